"""`qgroup-exact audit`."""

import argparse
import json
from typing import Any

from qgroup_exact.audit import audit, select_labels
from qgroup_exact.audit.api import FORBIDDEN
from qgroup_exact.audit.judging.conventions import Space
from qgroup_exact.audit.kinds import KINDS, split
from qgroup_exact.audit.reading.cells import MAX_LEVEL
from qgroup_exact.cli import options
from qgroup_exact.recoupling import SU2, Group, SU2k

_SELECTION = "symbol spins order transposed whole gauge max_spin samples seed forbidden"
_COMPARISON = "signed rtol atol timeout labels complete accept_relatives f_table q q_power"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("target", nargs="?", help="a table file, - for standard input, or module:function")
    add("--k", help=f"a level or a range, up to {MAX_LEVEL}; a table mostly shows its own")
    add("--undeformed", action="store_true", help="use SU(2), truncated at k/2 if --k is given")
    add("--q", help="a real q > 0 in place of a level, with [2] = q^(1/2) + q^(-1/2)")
    add("--f-table", metavar="FILE", help="the F-symbols whose gauge a table of R-symbols has")
    add("--complete", action="store_true", help="fail if any row is missing")
    add(
        "--accept-relatives",
        action="store_true",
        help="pass other solutions of the pentagon or hexagon",
    )
    add("--json", action="store_true", help="write the report as JSON")
    add("--rtol", type=float, help="relative tolerance (default: 1e-10, plus printed rounding)")
    add("--atol", type=float, help="absolute tolerance; either option replaces the default")

    add = parser.add_argument_group("conventions, searched for unless pinned").add_argument
    switch = argparse.BooleanOptionalAction
    add("--symbol", choices=list(KINDS), help="which symbol it is; cg is Clebsch-Gordan")
    add("--labels", metavar="MAP", help="the spin j of each label, as in 1=0,sigma=1/2,psi=1")
    add("--whole", action=switch, help="there are only whole spins, as in the Fibonacci model")
    add("--spins", choices=["j", "2j"], help="whether labels are spins or doubled spins")
    add("--order", help="the labels from left to right: abecdf, abcdef, j1,m1,j2,m2,j3,m3, ...")
    add("--transposed", action=switch, help="e and f are exchanged, or a and b in R")
    add("--signed", action=switch, help="values have an extra sign, such as (-1)^(a+b+c+d)")
    add(
        "--q-power",
        metavar="P",
        help="our q is the library's to this power: 1, 2, 1/2, or minus those",
    )
    add("--gauge", action=switch, help="allow a nonzero factor on each vertex")

    add = parser.add_argument_group("labels for a function").add_argument
    add(
        "--max-spin",
        metavar="J",
        help="the largest spin (default: k/2, or 200 if undeformed; less for 9j or --q)",
    )
    add("--samples", type=int, metavar="N", help="symbols to sample at a level (default: 2000)")
    add("--seed", type=int, help="the seed of the sample (default: 0)")
    add("--forbidden", choices=FORBIDDEN, help="what forbidden labels must give (default: first)")
    add("--timeout", type=float, metavar="S", help="seconds allowed for one call (default: 60)")
    add("--write-labels", metavar="FILE", help="write the labels as CSV (- to print), and stop")


def _given(arguments: argparse.Namespace, names: str) -> dict[str, Any]:
    return {
        name: value for name in names.split() if (value := getattr(arguments, name)) is not None
    }


def _labels(groups: list[Group], chosen: dict[str, Any]) -> str:
    several = len(groups) > 1
    order = Space({name: chosen.get(name) for name in ("symbol", "order")}).plain.order
    lines = ["k," * several + ",".join(split(order))]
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
        groups = groups or [SU2()] * (arguments.q is not None)
        if not 0 < len(groups) <= 100:
            raise ValueError("--write-labels needs --undeformed, or --k with up to 100 levels")
        options.emit(_labels(groups, _given(arguments, _SELECTION)), arguments.write_labels)
        return 0
    report = audit(
        arguments.target, groups or None, **_given(arguments, f"{_SELECTION} {_COMPARISON}")
    )
    print(json.dumps(report.to_dict(), indent=2, allow_nan=False) if arguments.json else report)
    return 0 if report else 1
