"""`qgroup-exact prove`."""

import argparse
import json
import textwrap

from qgroup_exact.cli import options
from qgroup_exact.identities import IDENTITIES, Proof, prove
from qgroup_exact.identities.catalogue import lookup
from qgroup_exact.recoupling import SU2, SU2k


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "identities", nargs="*", metavar="IDENTITY", help=f"{', '.join(IDENTITIES)} (default: all)"
    )
    parser.add_argument("--k", default="1..4", help="a level or a range (default: 1..4)")
    parser.add_argument(
        "--undeformed", action="store_true", help="use the ordinary SU(2), truncated at k/2"
    )
    parser.add_argument("--json", action="store_true", help="write a list of results as JSON")


def run(arguments: argparse.Namespace) -> int:
    default = [name for name in IDENTITIES if not (arguments.undeformed and name == "spectrum")]
    statements = [lookup(name) for name in dict.fromkeys(arguments.identities or default)]
    tightest = min(statements, key=lambda statement: statement._exhaustive.limit)
    levels = options.levels(arguments.k, tightest._exhaustive.limit, tightest.name)
    proofs: list[Proof] = []
    for statement in statements:
        for k in levels:
            proof = prove(statement, SU2(k) if arguments.undeformed else SU2k(k))
            if not arguments.json:
                _report(proof, proofs[-1] if proofs else None)
            proofs.append(proof)
    proved = sum(map(bool, proofs))
    if arguments.json:
        print(json.dumps([proof.to_dict() for proof in proofs], indent=2))
    else:
        print(f"\n{proved} of {len(proofs)} proved, in exact arithmetic.")
    return 0 if proved == len(proofs) else 1


def _report(proof: Proof, previous: Proof | None) -> None:
    """Print one result, under its claim and method unless those were just printed."""
    fresh = previous is None or previous.identity != proof.identity
    if fresh:
        print(proof.identity if previous is None else f"\n{proof.identity}")
        print(_paragraph("claim:  ", proof.claim))
    if fresh or (previous is not None and previous.method != proof.method):
        print(_paragraph("method: ", proof.method))
    print(f"  k = {proof.k:<3} {proof.verdict:<9} {proof.cases:>11,} cases", flush=True)
    if proof.witness:
        print(textwrap.indent(str(proof.witness), " " * 4))


def _paragraph(label: str, text: str) -> str:
    return textwrap.fill(text, 100, initial_indent=f"  {label}", subsequent_indent=" " * 10)
