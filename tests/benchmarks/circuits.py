"""Emit and verify circuits, and print their counts, CPU time and peak memory.

Usage: python tests/benchmarks/circuits.py [LARGEST K, default 8]
Each step is a whole process of the command line, so start-up and the file are included.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from qgroup_exact.circuits.formulas import reduced_formula


def measure(*words):
    """The output of one command, and its CPU seconds and peak memory as text."""
    command = [sys.executable, "-m", "qgroup_exact", *map(str, words)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed:\n{output.decode()}")
    megabytes = usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    return output, f"{usage.ru_utime + usage.ru_stime:6.1f} s {megabytes:5} MB"


def main(largest):
    cases = [("best", 4, k) for k in range(1, largest + 1)]
    cases += [("best", 6, k) for k in range(1, min(largest, 4) + 1)]
    cases += [(scheme, 4, min(largest, 3)) for scheme in ("sectors", "reduced", "baseline")]
    print("scheme   sides  k     GCX  /reduced  single   depth  emit", " " * 12, "verify")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "circuit.json"
        for scheme, sides, k in cases:
            _, emit = measure("circuit", "--k", k, "--scheme", scheme, "--sides", sides, "-o", path)
            output, verify = measure("verify", path, "--json")
            result = json.loads(output)
            counts = result["counts"]
            ratio = f"{counts['gcx'] / reduced_formula(k):.3f}" if sides == 4 else ""
            print(
                f"{scheme:<9}{sides:>5}{k:>3}{counts['gcx']:>8}{ratio:>10}"
                f"{counts['single_qudit']:>8}{counts['depth']:>8} {emit} {verify}",
                result["verdict"],
                flush=True,
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 8)
