"""`qgroup-exact symbol`."""

import argparse

from qgroup_exact.cli import options
from qgroup_exact.recoupling import SU2, Group, SU2k
from qgroup_exact.recoupling.spins import doubled, halves

MAX_LEVEL = 1000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=["6j", "f"], help="{A B E; C D F} or [A B E; C D F]")
    for name in "ABECDF":
        parser.add_argument(name, help="the six spins, such as 1, 3/2 or 0.5" * (name == "A"))
    parser.add_argument("--k", help=f"the level, up to {MAX_LEVEL}")
    parser.add_argument(
        "--undeformed", action="store_true", help="use SU(2), truncated at k/2 if --k is given"
    )
    parser.add_argument("--digits", type=int, default=17, help="significant digits (default 17)")
    parser.add_argument("--latex", action="store_true", help="write the exact form as LaTeX")


def run(arguments: argparse.Namespace) -> int:
    k = None if arguments.k is None else options.level(arguments.k, MAX_LEVEL, "symbol")
    group: Group
    if arguments.undeformed:
        group = SU2(k)
    elif k is not None:
        group = SU2k(k)
    else:
        raise ValueError("symbol needs a group; give a level, as in --k 3, or --undeformed")
    a, b, e, c, d, f = spins = halves(tuple(doubled(getattr(arguments, x)) for x in "ABECDF"))
    if arguments.kind == "f":
        name, value = f"[{a} {b} {e}; {c} {d} {f}]", group.f_symbol(*spins)
    else:
        name, value = f"{{{a} {b} {e}; {c} {d} {f}}}", group.six_j(*spins)
    decimal = value.to_decimal(arguments.digits)
    print(f"{name} in {group!r}")
    print(f"exact:   {value.latex() if arguments.latex else value}")
    print(f"decimal: {decimal:g}")
    for x, y, z in (a, b, e), (c, d, e), (a, d, f), (c, b, f):
        if not group.admissible(x, y, z):
            print(f"The triad ({x}, {y}, {z}) is not admissible.")
            break
    return 0
