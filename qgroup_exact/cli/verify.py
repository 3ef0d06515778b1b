"""`qgroup-exact verify`."""

import argparse
import json
import sys

from qgroup_exact._progress import waiting
from qgroup_exact.circuits.circuit import Circuit
from qgroup_exact.circuits.formats.storage import MAX_BYTES
from qgroup_exact.circuits.verification.verdict import verify


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a saved circuit, or - for standard input")
    parser.add_argument(
        "--claim-of",
        metavar="OTHER",
        help="refuse FILE unless it makes the same claim as this circuit file, or - as above",
    )
    parser.add_argument(
        "--exact", action="store_true", help='exit with 1 on "bounded" too: accept only "proved"'
    )
    parser.add_argument("--json", action="store_true", help="write the result as JSON")


def _load(path: str) -> Circuit:
    if path == "-":
        return Circuit.from_json(sys.stdin.buffer.read(MAX_BYTES + 1))
    return Circuit.load(path)


def run(arguments: argparse.Namespace) -> int:
    if arguments.file == arguments.claim_of == "-":
        raise ValueError("FILE and --claim-of cannot both be standard input; name a file for one")
    circuit = _load(arguments.file)
    claim = circuit.claim if arguments.claim_of is None else _load(arguments.claim_of).claim
    if circuit.claim != claim:
        raise ValueError(
            f"the file claims:\n{circuit.claim}\nbut --claim-of asks for:\n{claim}\n"
            "Write the file again, or drop --claim-of to check its own claim"
        )
    with waiting("checking the circuit"):
        result = verify(circuit._register, circuit.parts)
    if arguments.json:
        counts = {
            "gcx": circuit.gcx_count,
            "other_controlled": circuit.other_count,
            "single_qudit": circuit.single_qudit_count,
            "depth": circuit.depth,
            "two_qudit_depth": circuit.two_qudit_depth,
            "pairs": len(circuit.pairs),
            "non_clifford": circuit.non_clifford_count,
        }
        witness = {name: str(j) for name, j in (result.witness or {}).items()} or None
        print(json.dumps({**vars(result), "witness": witness, "counts": counts}, indent=2))
    else:
        print(f"{str(circuit).strip('<>')}\n{result}")
    if arguments.exact and result.verdict == "bounded":
        print(
            '--exact accepts only "proved", and gates defined by eigenvectors are only "bounded"; '
            "use the scheme 'best', 'qubits' or 'sectors', or drop --exact",
            file=sys.stderr,
        )
        return 1
    return 0 if result else 1
