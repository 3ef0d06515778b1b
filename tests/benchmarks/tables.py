"""CPU time of whole `qgroup-exact table` processes."""

import resource
import subprocess
import sys

CASES = (
    "dimensions --k 1000",
    "dimensions --k 1..1000",
    "gcx --k 1000000",
    "gcx --k 1..8",
    "f-symbols --k 5",
    "f-symbols --k 12 --format csv",
    "f-symbols --k 20 --format csv",
    "f-moves --k 8",
    "g-move --k 16",
    "convergence --k 1..8",
    "six-j --k 40",
)


def cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    for case in CASES:
        start = cpu_seconds()
        command = [sys.executable, "-m", "qgroup_exact", "table", *case.split()]
        result = subprocess.run(command, capture_output=True, text=True)
        lines = result.stdout.count("\n")
        outcome = result.stderr.strip() if result.returncode else f"{lines:,} lines"
        print(f"table {case:32}{cpu_seconds() - start:7.2f} s  {outcome}", flush=True)
