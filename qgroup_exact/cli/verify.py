"""`qgroup-exact verify`."""

import argparse
import json
import sys

from qgroup_exact.circuits.circuit import Circuit
from qgroup_exact.circuits.storage import MAX_BYTES
from qgroup_exact.circuits.verification import verify


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a saved circuit, or - for standard input")
    parser.add_argument("--json", action="store_true", help="write the result as JSON")


def run(arguments: argparse.Namespace) -> int:
    if arguments.file == "-":
        circuit = Circuit.from_json(sys.stdin.buffer.read(MAX_BYTES + 1))
    else:
        circuit = Circuit.load(arguments.file)
    result = verify(circuit)
    counts = {
        "gcx": circuit.gcx_count,
        "other_controlled": circuit.other_count,
        "single_qudit": circuit.single_qudit_count,
        "depth": circuit.depth,
    }
    if arguments.json:
        witness = {name: str(j) for name, j in (result.witness or {}).items()} or None
        print(json.dumps({**vars(result), "witness": witness, "counts": counts}, indent=2))
    else:
        print(f"{str(circuit).strip('<>')}\n{result}")
    return 0 if result else 1
