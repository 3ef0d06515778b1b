"""Emit and verify circuits, and print their counts, time and peak memory.

Usage: python tests/benchmarks/circuits.py [LARGEST K, default 8]
Each step is a whole process of the command line, so start-up and the file are included.
"""

import json
import sys
import tempfile
from pathlib import Path

import timer

from qgroup_exact.circuits.formulas import reduced_formula


def main(largest):
    cases = [("best", 4, k) for k in range(1, largest + 1)]
    cases += [("best", 6, k) for k in range(1, min(largest, 4) + 1)]
    cases += [(scheme, 4, min(largest, 3)) for scheme in ("sectors", "reduced", "baseline")]
    cases += [("qubits", 4, k) for k in range(1, min(largest, 7) + 1)]
    print("scheme   sides  k     GCX  /reduced  single   depth  emit", " " * 32, "verify")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "circuit.json"
        for scheme, sides, k in cases:
            emit = timer.command(
                "circuit", "--k", k, "--scheme", scheme, "--sides", sides, "-o", path
            )
            verify = timer.command("verify", path, "--json")
            result = json.loads(verify.output)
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
