"""Time `qgroup-exact spectrum` as a whole process.

Run it with no arguments for the standard cases, or with K and L for one case.
"""

import json
import sys

import timer

CASES = [(3, 3, []), (3, 6, []), (3, 6, ["--undeformed"])]


def measure(k, length, flags):
    words = ["spectrum", "--k", str(k), "--plaquettes", str(length), "--g2", "1", *flags]
    run = timer.command(*words, "--json")
    result = json.loads(run.output)
    print(
        f"{' '.join(words)}: {result['dimension']:,} states, "
        f"{'certified' if result['certified'] else 'numerical'}, E0 = {result['energies'][0]:.9f}, "
        f"{run}",
        flush=True,
    )


if __name__ == "__main__":
    for case in [(*sys.argv[1:3], sys.argv[3:])] if len(sys.argv) > 2 else CASES:
        measure(*case)
