"""Time `qgroup-exact spectrum` as a whole process. The target is k = 3, L = 6 in 60 s and 2 GB.

Run it with no arguments for the standard cases, or with K and L for one case.
"""

import json
import os
import subprocess
import sys
import time

CASES = [(3, 3, []), (3, 6, []), (3, 6, ["--undeformed"])]


def measure(k, length, flags):
    words = ["spectrum", "--k", str(k), "--plaquettes", str(length), "--g2", "1", *flags]
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "qgroup_exact", *words, "--json"], stdout=subprocess.PIPE
    )
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(words)} failed")
    wall, result = time.perf_counter() - start, json.loads(output)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(
        f"{' '.join(words)}: {result['dimension']:,} states, "
        f"{'certified' if result['certified'] else 'numerical'}, E0 = {result['energies'][0]:.9f}, "
        f"{wall:.1f} s wall, {usage.ru_utime + usage.ru_stime:.1f} s CPU, {megabytes:.0f} MB",
        flush=True,
    )


if __name__ == "__main__":
    for case in [(*sys.argv[1:3], sys.argv[3:])] if len(sys.argv) > 2 else CASES:
        measure(*case)
