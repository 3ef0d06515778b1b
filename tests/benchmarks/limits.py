"""The cost of each command at its limit, as rows for docs/limits.md.

The next size must be refused. A proof climbs towards its limit until the next level would take
too long; then a power of k + 2 is fitted to the last two runs. Arguments choose the rows whose
command holds one of them.
"""

import math
import os
import sys
import tempfile

import timer

FAST = {"unitarity": 30, "pentagon": 50, "symmetries": 30, "hermiticity": 100}
FAST |= {"diagonalization": 20, "persymmetry": 200, "antisymmetry": 200, "spectrum": 60}
FAST |= {"counts": 40, "hexagon": 10, "commuting": 10, "braiding": 20, "modular": 60}
EXHAUSTIVE = {"unitarity": 12, "pentagon": 14, "hermiticity": 12, "diagonalization": 10}
EXHAUSTIVE |= {"counts": 22, "hexagon": 3, "commuting": 1}
SECONDS = 240
# The command, and the largest size that it accepts.
ROWS = [
    *((f"prove {name} --k {{}}", k) for name, k in FAST.items()),
    *((f"prove {name} --k {{}} --method exhaustive", k) for name, k in EXHAUSTIVE.items()),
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
    ("plot evolution --k 3 --plaquettes {} --g2 1 -o figure.pdf", 5),
]


def shown(seconds, megabytes):
    time = f"{seconds / 60:.0f} min" if seconds > 150 else f"{float(f'{seconds:.2g}'):g} s"
    return f"{time}, {float(f'{megabytes:.2g}'):,.0f} MB"


def fitted(costs, k):
    """The seconds and megabytes at level k, from those at the last two levels."""
    low, high = list(costs)[-2:]
    power = math.log((k + 2) / (high + 2), (high + 2) / (low + 2))
    return [y * max(y / x, 1) ** power for x, y in zip(costs[low], costs[high], strict=True)]


def measure(words, limit):
    if limit:
        timer.command(*words.format(limit + 1).split(), expect=2)
    sizes, costs = [limit], {}
    if words.startswith("prove"):
        sizes = sorted({math.ceil(limit * share) for share in (0.3, 0.45, 0.6, 0.8, 1)})
    for size in sizes:
        if len(costs) > 1 and fitted(costs, size)[0] > SECONDS:
            last, estimate = max(costs), shown(*fitted(costs, limit))
            return f"about {estimate}, from {shown(*costs[last])} at k = {last}"
        run = timer.command(*words.format(size).split())
        costs[size] = run.cpu, run.megabytes
    return shown(*costs[limit])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for words, limit in ROWS:
            if any(word in words for word in sys.argv[1:] or [""]):
                print(f"| `{words.format(limit)}` | {measure(words, limit)} |", flush=True)
