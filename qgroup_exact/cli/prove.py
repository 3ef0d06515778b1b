"""`qgroup-exact prove`."""

import argparse
import json
import sys
import textwrap
from collections.abc import Generator, Iterable
from contextlib import AbstractContextManager, closing, nullcontext, redirect_stdout
from typing import Any

from qgroup_exact._progress import waiting
from qgroup_exact.cli import options
from qgroup_exact.identities import IDENTITIES, Identity, Proof, prove
from qgroup_exact.identities.at_level.prover import METHODS, limited, widest_method
from qgroup_exact.identities.catalogue import NAMED, lookup
from qgroup_exact.identities.every_level import THEOREMS, prove_every_level
from qgroup_exact.identities.loading import is_target, load
from qgroup_exact.recoupling import SU2, SU2k


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "identities",
        nargs="*",
        metavar="IDENTITY",
        help=f"{', '.join(NAMED)} (default: the paper's, which are the first nine); "
        f"with --k all: {', '.join(THEOREMS)} (default: all); "
        "or your own, as file.py:name, or file.py for all that it holds",
    )
    parser.add_argument(
        "--k", default="1..4", help="a level, a range, or all for k symbolic (default: 1..4)"
    )
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="auto",
        help="exhaustive decides every equation as it stands, and fast uses a lemma where there "
        "is one (default: auto, which proves the paper's identities exhaustively up to k = 4)",
    )
    parser.add_argument(
        "--jobs", type=int, default=1, metavar="N", help="use up to N processes (default: 1)"
    )
    parser.add_argument(
        "--undeformed", action="store_true", help="use the ordinary SU(2), truncated at k/2"
    )
    parser.add_argument("--json", action="store_true", help="write a list of results as JSON")
    parser.add_argument(
        "--explain",
        action="store_true",
        help="with --k all, write each step and certificate as a LaTeX appendix",
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="the file for --explain (default: standard output)"
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.jobs < 1:
        raise ValueError(f"--jobs {arguments.jobs} is not a number of processes; use 1 or more")
    if arguments.explain and arguments.k != "all":
        raise ValueError("--explain writes out proofs for every level; add --k all")
    if arguments.output and not arguments.explain:
        raise ValueError("-o names the file for --explain; add that, or redirect the output")
    alone = arguments.explain and arguments.output in (None, "-")
    if alone and arguments.json:
        raise ValueError("--json and --explain would share standard output; add -o FILE")
    proofs: list[Proof] = []
    with closing((_every_level if arguments.k == "all" else _at_levels)(arguments)) as results:
        for proof in results:
            if not (arguments.json or alone):
                _report(proof, proofs[-1] if proofs else None)
            proofs.append(proof)
    proved = sum(map(bool, proofs))
    if arguments.explain:
        from qgroup_exact.reports.appendix import appendix

        options.emit(appendix(proofs), arguments.output)
    if arguments.json:
        print(json.dumps([proof.to_dict() for proof in proofs], indent=2))
    elif not alone:
        print(f"\n{proved} of {len(proofs)} proved, in exact arithmetic.")
    return 0 if proved == len(proofs) else 1


def _chosen(words: Iterable[str]) -> list[str | Identity]:
    return [x for word in dict.fromkeys(words) for x in (load(word) if is_target(word) else [word])]


def _at_levels(arguments: argparse.Namespace) -> Generator[Proof, None, None]:
    deformed = not arguments.undeformed
    default = (name for name in IDENTITIES if deformed or not lookup(name)._deformed_only)
    statements = list(map(lookup, _chosen(arguments.identities or default)))
    methods = [(s, widest_method(s, deformed, arguments.method)) for s in statements]
    tightest, method = min(methods, key=lambda pair: pair[1].limit)
    levels = options.levels(arguments.k, method.limit, limited(tightest, method))
    with _workers(arguments.jobs) as executor:
        for statement in statements:
            for k in levels:
                group = SU2k(k) if deformed else SU2(k)
                yield prove(statement, group, method=arguments.method, executor=executor)


def _workers(jobs: int) -> AbstractContextManager[Any]:
    if jobs == 1:
        return nullcontext()
    from qgroup_exact.identities.at_level.workers import worker_pool

    return worker_pool(jobs)


def _every_level(arguments: argparse.Namespace) -> Generator[Proof, None, None]:
    if arguments.undeformed or arguments.method != "auto":
        option = "--undeformed" if arguments.undeformed else f"--method {arguments.method}"
        raise ValueError(f"{option} is for given levels; leave it out, or use --k such as 1..4")
    names = _chosen(arguments.identities or THEOREMS)
    for name in names:
        if isinstance(name, str) and name not in THEOREMS:
            other = ", or give a level such as --k 8" * (name in NAMED)
            raise ValueError(
                f"there is no proof of {name!r} for every level; "
                f"choose from {', '.join(THEOREMS)}{other}, or name your own as file.py:name"
            )
    for name in names:
        with redirect_stdout(sys.stderr), waiting("proving"):
            proof = prove_every_level(name)
        yield proof


def _report(proof: Proof, previous: Proof | None) -> None:
    """Print one result, under its claim and method unless those were just printed."""
    fresh = previous is None or (previous.identity, previous.claim) != (proof.identity, proof.claim)
    if fresh:
        print(proof.identity if previous is None else f"\n{proof.identity}")
        print(_paragraph("claim:  ", proof.claim))
    if fresh or (previous is not None and previous.method != proof.method):
        print(_paragraph("method: ", proof.method))
    if proof.lemmas:
        print(_paragraph("lemmas: ", ", ".join(proof.lemmas)))
    count = f"{proof.cases:>11,} case{'s' * (proof.cases != 1)}"
    print(f"  k = {proof.k:<3} {proof.verdict:<9} {count:<17} in {proof.group}", flush=True)
    for detail in filter(None, (proof.reason, proof.witness)):
        print(textwrap.indent(str(detail), " " * 4), flush=True)


def _paragraph(label: str, text: str) -> str:
    return textwrap.fill(text, 100, initial_indent=f"  {label}", subsequent_indent=" " * 10)
