"""`qgroup-exact symbol`."""

import argparse
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from qgroup_exact._progress import waiting
from qgroup_exact.cli import options
from qgroup_exact.numbers import Number
from qgroup_exact.numbers.expression import Expression, product
from qgroup_exact.recoupling import SU2, Group, QFormula, SU2k, SU2q, brackets
from qgroup_exact.recoupling.groups import kernel_of
from qgroup_exact.recoupling.kernel import TRIADS, Labels, broken_projection, triads
from qgroup_exact.recoupling.numeric import decimals
from qgroup_exact.recoupling.spins import doubled, half_integer, halves

MAX_LEVEL = 1000
_MAX_EXPANDED = 60  # the highest level at which a sum is searched for a shorter form


class Kind(NamedTuple):
    """A group's `method`, the names of its arguments, and how they are written."""

    method: str
    names: str
    layout: str
    summary: str


KINDS = {
    "6j": Kind("six_j", "A B E C D F", "{{{} {} {}; {} {} {}}}", "a 6j symbol"),
    "f": Kind("f_symbol", "A B E C D F", "[{} {} {}; {} {} {}]", "an F-symbol"),
    "r": Kind("r_symbol", "A B C", "R({}, {}; {})", "an R-symbol"),
    "twist": Kind("twist", "J", "twist({})", "a twist"),
    "s": Kind("s_matrix", "A B", "S({}, {})", "an entry of the S-matrix"),
    "cg": Kind("clebsch_gordan", "J1 M1 J2 M2 J M", "<{} {}; {} {} | {} {}>", "Clebsch-Gordan"),
    "3j": Kind("three_j", "J1 J2 J3 M1 M2 M3", "({} {} {}; {} {} {})", "a 3j symbol"),
    "9j": Kind("nine_j", "A B C D E F G H I", "{{{} {} {}; {} {} {}; {} {} {}}}", "a 9j symbol"),
    "binomial": Kind("q_binomial", "N M", "[{} choose {}]", "a q-binomial"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _add_options(parser)
    kinds = parser.add_subparsers(dest="kind", metavar="KIND", required=True)
    for name, kind in KINDS.items():
        summary = f"{kind.summary}: {kind.layout.format(*kind.names.split())}"
        command = kinds.add_parser(
            name,
            help=summary,
            description=f"Print {summary}. Write spins like 1, 3/2 or 0.5.",
            allow_abbrev=False,
            argument_default=argparse.SUPPRESS,  # so that options may come before the kind too
        )
        command._negative_number_matcher = parser._negative_number_matcher
        for argument in kind.names.split():
            command.add_argument(argument)
        _add_options(command)


def _add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--k", help=f"the level, up to {MAX_LEVEL}")
    add("--undeformed", action="store_true", help="use SU(2), truncated at k/2 if --k is given")
    add("--generic", action="store_true", help="give the formula for every q")
    add("--q", help="give that formula's value at a real or complex q, such as 0.64 or 0.3+0.4i")
    add("--digits", type=int, help="significant digits (default 17)")
    add("--latex", action="store_true", help="write the exact form as LaTeX")


def run(arguments: argparse.Namespace) -> int:
    kind, group = KINDS[arguments.kind], _group(arguments)
    digits = 17 if arguments.digits is None else arguments.digits
    Number(1).to_decimal(digits)  # refuses a bad count before any work
    labels = tuple(_label(kind, name, getattr(arguments, name)) for name in kind.names.split())
    with waiting("evaluating"):
        lines = _lines(arguments, group, kind, labels, digits)
    print(*lines, *_remarks(group, kind, labels)[:1], sep="\n")
    return 0


def _lines(
    arguments: argparse.Namespace, group: Group | SU2q, kind: Kind, labels: Labels, digits: int
) -> list[str]:
    quick = _unexpanded(group, kind.method, labels, digits)
    value = None if quick else _value(group, kind, halves(labels))

    def written(x: Number | QFormula) -> str:
        return x.latex() if arguments.latex else str(x)

    lines = [f"{kind.layout.format(*halves(labels))} in {group!r}"]
    if isinstance(value, QFormula):
        lines.append(f"formula: {written(value)}")
        if arguments.q is not None:
            decimal = _complex(*value._decimals(arguments.q, digits))
            lines.append(f"decimal: {decimal} at q = {arguments.q}")
        elif arguments.k is not None:
            value = value.at(k=(k := _level(arguments)))
            lines.append(f"at k = {k}")
    if quick:
        lines += f"exact:   {quick[0].render(arguments.latex)}", f"decimal: {quick[1]}"
    elif isinstance(value, Number):
        decimal = _complex(value.real.to_decimal(digits), value.imag.to_decimal(digits))
        lines += f"exact:   {written(value)}", f"decimal: {decimal}"
    return lines


def _unexpanded(
    group: Group | SU2q, name: str, labels: Labels, digits: int
) -> tuple[Expression, str] | None:
    """A sum's defining formula and its digits, at a level where its exact value would be slow."""
    if not isinstance(group, SU2k) or (order := kernel_of(group).field.order) - 2 <= _MAX_EXPANDED:
        return None
    kernel = kernel_of(group)
    if name == "q_binomial":
        n, m = labels
        if n % 2 or m % 2 or not 0 <= m <= n < 2 * order:
            return None
        labels = n // 2, m // 2
    elif name not in TRIADS or name == "r_symbol" or not kernel.nonzero(name, labels):
        return None
    parts = [decimals.part(kernel, name, labels, digits, imaginary) for imaginary in (False, True)]
    return brackets.named(kernel.field, name, labels) if any(parts) else product(0), _complex(
        *parts
    )


def _level(arguments: argparse.Namespace) -> int:
    return options.level(arguments.k, MAX_LEVEL, "symbol")


def _group(arguments: argparse.Namespace) -> Group | SU2q:
    k = None if arguments.k is None else _level(arguments)
    if arguments.q is not None and (k is not None or arguments.undeformed):
        raise ValueError("--k and --undeformed each fix q, so they exclude --q; give one of them")
    if arguments.generic and arguments.undeformed:
        raise ValueError("--undeformed excludes --generic; for the formula at q = 1, use --q 1")
    if arguments.generic or arguments.q is not None:
        return SU2q()
    if arguments.undeformed:
        return SU2(k)
    if k is None:
        raise ValueError(
            "symbol needs a group; give a level, as in --k 3, or --undeformed, --generic or --q"
        )
    return SU2k(k)


def _label(kind: Kind, name: str, text: str) -> int:
    if kind.method == "q_binomial":
        return half_integer(text, "the argument")
    return half_integer(text, "the projection") if name[0] == "M" else doubled(text)


def _value(group: Group | SU2q, kind: Kind, spins: tuple[Fraction, ...]) -> Any:
    if kind.method != "s_matrix":
        return getattr(group, kind.method)(*spins)
    if not isinstance(group, SU2k):
        raise ValueError(f"{group!r} has no S-matrix; give only a level, as in --k 3")
    a, b = map(doubled, spins)
    return kernel_of(group).s(a, b) if max(a, b) < len(group.spins()) else Number(0)


def _complex(real: Decimal, imaginary: Decimal) -> str:
    if not imaginary:
        return f"{real:g}"
    return f"{real:g}{imaginary:+g}i" if real else f"{imaginary:g}i"


def _remarks(group: Group | SU2q, kind: Kind, labels: Labels) -> list[str]:
    """The rules that make the symbol zero."""
    if kind.method == "q_binomial":
        return []
    if kind.method not in TRIADS:
        beyond = (j for j in halves(labels) if not group.admissible(j, j, 0))
        return [f"The spin {j} is above k/2." for j in beyond]
    remarks = [
        "The triad ({}, {}, {}) is not admissible.".format(*triad)
        for triad in map(halves, triads(kind.method, labels))
        if not group.admissible(*triad)
    ]
    rule = broken_projection(kind.method, labels)
    return remarks + [f"It is zero because {rule}."] * bool(rule)
