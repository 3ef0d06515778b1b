"""`qgroup-exact audit`."""

import argparse
import json
from typing import Any

from qgroup_exact.audit import audit, select_labels
from qgroup_exact.audit.api import FORBIDDEN
from qgroup_exact.audit.judging.conventions import Space
from qgroup_exact.audit.reading.cells import MAX_LEVEL
from qgroup_exact.cli import options
from qgroup_exact.recoupling import SU2, Group, SU2k

_SELECTION = "spins", "order", "transposed", "max_spin", "samples", "seed", "forbidden"
_COMPARISON = "symbol", "signed", "gauge", "rtol", "atol", "timeout"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("target", nargs="?", help="a table file, - for standard input, or module:function")
    add("--k", help=f"a level or a range, up to {MAX_LEVEL}; a table may have a k column instead")
    add("--undeformed", action="store_true", help="use SU(2), truncated at k/2 if --k is given")
    add("--json", action="store_true", help="write the report as JSON")
    add("--rtol", type=float, help="relative tolerance (default: 1e-10, plus printed rounding)")
    add("--atol", type=float, help="absolute tolerance; either option replaces the default")

    add = parser.add_argument_group("conventions, searched for unless pinned").add_argument
    switch = argparse.BooleanOptionalAction
    add("--symbol", choices=["f", "6j"], help="F-symbols or 6j symbols")
    add("--spins", choices=["j", "2j"], help="whether labels are spins or doubled spins")
    add("--order", help="the labels from left to right: abecdf, or abcdef for F^{abc}_{d;ef}")
    add("--transposed", action=switch, help="e and f are exchanged")
    add("--signed", action=switch, help="values have an extra sign (-1)^(a+b+c+d)")
    add("--gauge", action=switch, help="allow a sign or phase on each vertex")

    add = parser.add_argument_group("labels for a function").add_argument
    add("--max-spin", metavar="J", help="the largest spin (default: k/2, or 200 if undeformed)")
    add("--samples", type=int, metavar="N", help="symbols to sample at a level (default: 2000)")
    add("--seed", type=int, help="the seed of the sample (default: 0)")
    add("--forbidden", choices=FORBIDDEN, help="what forbidden labels must give (default: first)")
    add("--timeout", type=float, metavar="S", help="seconds allowed for one call (default: 60)")
    add("--write-labels", metavar="FILE", help="write the labels as CSV (- to print), and stop")


def _given(arguments: argparse.Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _labels(groups: list[Group], chosen: dict[str, Any]) -> str:
    several = len(groups) > 1
    lines = ["k," * several + ",".join(Space({"order": chosen.get("order")}).plain.order)]
    for group in groups:
        for row in select_labels(group, **chosen):
            lines.append(f"{group.k}," * several + ",".join(f"{float(j):g}" for j in row))
    return "\n".join([*lines, ""])


def run(arguments: argparse.Namespace) -> int:
    groups: list[Group] = [SU2()] * arguments.undeformed
    if arguments.k is not None:
        levels = options.levels(arguments.k, MAX_LEVEL, "an audit")
        groups = [SU2(k) if arguments.undeformed else SU2k(k) for k in levels]
    if (arguments.target is None) == (arguments.write_labels is None):
        raise ValueError(
            "give either a target (a table file, - for standard input, or module:function) "
            "or --write-labels FILE"
        )
    if arguments.target is None:
        if not 0 < len(groups) <= 100:
            raise ValueError("--write-labels needs --undeformed, or --k with up to 100 levels")
        options.emit(_labels(groups, _given(arguments, _SELECTION)), arguments.write_labels)
        return 0
    report = audit(arguments.target, groups or None, **_given(arguments, _SELECTION + _COMPARISON))
    print(json.dumps(report.to_dict(), indent=2, allow_nan=False) if arguments.json else report)
    return 0 if report else 1
