"""The cost of each command at its limit, as rows for docs/limits.md.

A command is run at the sizes listed. If the last is short of the limit, a power of the size is
fitted to the last two runs. Arguments choose the rows whose command holds one of them, and
`--whole` runs those at the limit itself.
"""

import math
import os
import sys
import tempfile

import timer

CHAIN = "spectrum --g2 1 --k 1 --plaquettes {}"
EXHAUSTIVE = "prove %s --method exhaustive --k {}"
# The command, the sizes to run, and the largest size that it accepts.
ROWS = [
    ("prove unitarity --k {}", [8, 13], 30),
    ("prove pentagon --k {}", [16, 23], 50),
    ("prove symmetries --k {}", [10, 15], 30),
    ("prove hermiticity --k {}", [16, 30], 100),
    ("prove diagonalization --k {}", [7, 11], 20),
    ("prove persymmetry --k {}", [40, 70], 200),
    ("prove antisymmetry --k {}", [40, 70], 200),
    ("prove spectrum --k {}", [16, 28], 60),
    ("prove counts --k {}", [12, 20], 40),
    ("prove hexagon --k {}", [4, 7], 10),
    ("prove commuting --k {}", [3, 5], 10),
    ("prove braiding --k {}", [6, 9], 20),
    ("prove modular --k {}", [12, 20], 60),
    (EXHAUSTIVE % "unitarity", [3, 5], 12),
    (EXHAUSTIVE % "pentagon", [5, 7], 14),
    (EXHAUSTIVE % "hermiticity", [4, 6], 12),
    (EXHAUSTIVE % "diagonalization", [3, 4], 10),
    (EXHAUSTIVE % "counts", [6, 10], 22),
    ("symbol 6j 250 250 250 250 250 250 --k {}", [1000], 1000),
    ("table q-numbers --format csv --k {}", [400], 400),
    ("table f-symbols --format csv --k {}", [21], 21),
    ("table f-moves --format csv --k {}", [5, 8], 13),
    ("table g-move --k {}", [24], 24),
    ("table dimensions --k {}", [1000000], 1000000),
    ("plot retention -o figure.pdf --k 1..{}", [1000], 1000),
    ("circuit --scheme qubits -o qubits.json --k {}", [7], 7),
    ("verify qubits.json", [7], 7),
    ("circuit -o step.json --k {}", [12], 12),
    ("verify step.json", [12], 12),
    (CHAIN, [14, 17], 20),
    (CHAIN + " --count 100", [11, 13], 16),
]


def size(words, n):
    """What the cost is a power of: the states of a chain, or k + 2."""
    return 2**n if words.startswith("spectrum") else n + 2


def shown(seconds, megabytes):
    time = f"{seconds / 60:.0f} min" if seconds > 150 else f"{float(f'{seconds:.2g}'):g} s"
    return f"{time}, {float(f'{megabytes:.2g}'):,.0f} MB"


def measure(words, sizes, limit):
    runs = [timer.command(*words.format(n).split()) for n in sizes]
    cost = shown(runs[-1].cpu, runs[-1].megabytes)
    if sizes[-1] == limit:
        return f"| `{words.format(limit)}` | {cost} | |"
    low, high, top = (size(words, n) for n in (*sizes, limit))
    start = timer.command(*words.format(2).split())

    def fitted(base, first, second):
        first, second = max(first - base, base / 20), max(second - base, base / 20)
        return base + second * (top / high) ** max(math.log(second / first, high / low), 0)

    estimate = shown(*(fitted(*(run[n] for run in (start, *runs))) for n in (1, 2)))
    return f"| `{words.format(limit)}` | about {estimate} | {cost} at {sizes[-1]} |"


if __name__ == "__main__":
    chosen = [word for word in sys.argv[1:] if word != "--whole"] or [""]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for words, sizes, limit in ROWS:
            if any(word in words for word in chosen):
                print(
                    measure(words, [limit] if "--whole" in sys.argv else sizes, limit), flush=True
                )
