"""The cost of each command at its limit, as rows for docs/limits.md.

The next size must be refused. A command that is too slow to run at its limit is run at two smaller
levels, and a power of k + 2 is fitted. Arguments choose the rows whose command holds one of them.
"""

import math
import os
import sys
import tempfile

import timer

FAST = {"unitarity": 30, "pentagon": 50, "symmetries": 30, "hermiticity": 100}
FAST |= {"diagonalization": 20, "persymmetry": 200, "antisymmetry": 200, "spectrum": 60}
FAST |= {"counts": 40, "hexagon": 10, "commuting": 10, "braiding": 20, "modular": 60}
EXHAUSTIVE = {"unitarity": (12, 6, 9), "pentagon": (14, 8, 11), "hermiticity": (12, 6, 9)}
EXHAUSTIVE |= {"diagonalization": (10, 5, 7), "counts": (22, 12, 17)}
EXHAUSTIVE |= {"hexagon": (3,), "commuting": (1,)}
# The command, the largest size that it accepts, and any two sizes to run in its place.
ROWS = [
    *((f"prove {name} --k {{}}", k) for name, k in FAST.items()),
    *((f"prove {name} --k {{}} --method exhaustive", *k) for name, k in EXHAUSTIVE.items()),
    ("symbol 6j --k {} 250 250 250 250 250 250", 1000),
    ("table q-numbers --k {} --format csv", 400),
    ("table six-j --k {} --format csv", 21),
    ("table f-symbols --k {} --format csv", 21),
    ("table f-matrices --k {}", 12),
    ("table r-symbols --k {} --format csv", 60),
    ("table modular --k {} --format csv", 200),
    ("table f-moves --k {} --format csv", 13),
    ("table f-moves --k {} --compact", 13),
    ("table g-move --k {}", 24),
    ("table dimensions --k {}", 1000000),
    ("table gcx --k 1..8 --circuits-up-to {}", 8),
    ("plot retention --k 1..{} -o figure.pdf", 1000),
    ("circuit --k {} --scheme qubits -o qubits.json", 7),
    ("verify qubits.json", None),
    ("circuit --k {} -o step.json", 12),
    ("verify step.json", None),
    ("spectrum --k 1 --plaquettes {} --g2 1", 20),
    ("spectrum --k 1 --plaquettes {} --g2 1 --count 100", 16),
    ("spectrum --k 3 --plaquettes {} --g2 1", 7),
    ("plot evolution --k 3 --plaquettes {} --g2 1 -o figure.pdf", 6),
]


def shown(seconds, megabytes):
    time = f"{seconds / 60:.0f} min" if seconds > 150 else f"{float(f'{seconds:.2g}'):g} s"
    return f"{time}, {float(f'{megabytes:.2g}'):,.0f} MB"


def measure(words, limit, *sizes):
    if limit:
        timer.command(*words.format(limit + 1).split(), expect=2)
    runs = [timer.command(*words.format(n).split()) for n in sizes or [limit]]
    cost = shown(runs[-1].cpu, runs[-1].megabytes)
    if not sizes:
        return cost
    low, high, top = (n + 2 for n in (*sizes, limit))

    def fitted(first, second):
        return second * (top / high) ** max(math.log(second / first, high / low), 0)

    estimate = shown(*(fitted(*(run[n] for run in runs)) for n in (1, 2)))
    return f"about {estimate}, from {cost} at k = {sizes[-1]}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for words, *sizes in ROWS:
            if any(word in words for word in sys.argv[1:] or [""]):
                print(f"| `{words.format(sizes[0])}` | {measure(words, *sizes)} |", flush=True)
