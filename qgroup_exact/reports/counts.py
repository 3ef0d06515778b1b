"""The tables of mixed levels, dimensions and GCX counts."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from math import comb, factorial

from qgroup_exact.circuits import formulas
from qgroup_exact.identities.every_level.theorems.counts import REDUCED_GCX, UNDEFORMED_DIMENSION
from qgroup_exact.lattice.states import paper_counts
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.spins import checked_level
from qgroup_exact.reports.content import (
    LEVEL,
    Column,
    Content,
    Name,
    Row,
    by_level,
    group_name,
    span,
)

SCHEMES = "baseline", "reduced", "best", "qubits"
CIRCUITS_UP_TO = 4
MAX_CIRCUIT_LEVEL = 8

_TRANSFER_WORK = 1100**3
_D = Column("d", "$d$", "r")


def retention_limit() -> Fraction:
    """The limit of the deformed over the undeformed dimension, from their leading terms."""
    degree = len(UNDEFORMED_DIMENSION.parts[0]) - 1
    difference = sum(
        (-1) ** n * comb(degree, n) * paper_counts.closed_dimension(2 * (degree - n))
        for n in range(degree + 1)
    )
    return difference / (2**degree * factorial(degree) * UNDEFORMED_DIMENSION.parts[0][-1])


def levels_mixed(levels: range) -> Content:
    total = Name("total", r"\text{total}")

    def rows(k: int) -> Iterator[Row]:
        for m in range(1, k + 2):
            yield m, paper_counts.n_4(m, k), paper_counts.n_3(m, k), paper_counts.n_1(m, k)
        yield (
            total,
            int(paper_counts.total_4(k)),
            int(paper_counts.total_3(k)),
            paper_counts.total_1(k),
        )

    columns = Column("m", "$m$", "r"), *(Column(f"n_{n}", f"$n_{n}$", "r") for n in "431")
    every, make = by_level(levels, columns, rows)
    caption = (
        f"The numbers of control sectors that mix $m$ levels in {group_name(levels)}: $n_4$ for "
        r"$F_1$ or $F_2$, $n_3$ for $F_3$, and $n_1$ for $G$, which needs no gate where $m = 1$."
    )
    size = len(levels) * (levels[0] + levels[-1] + 4) // 2
    return Content(f"mixed levels, k = {span(levels)}", caption, every, size, make)


def dimensions(levels: range) -> Content:
    counts: list[Callable[[int], int | Fraction]]
    counts = [partial(paper_counts.transfer_dimension, deformed=x) for x in (True, False)]
    method = r"as $\mathrm{Tr}~A^4$ for the vertex adjacency matrix $A$"
    if sum((k + 1) ** 3 for k in levels) > _TRANSFER_WORK:
        counts = [paper_counts.closed_dimension, UNDEFORMED_DIMENSION]
        method = r"from the quasi-polynomials that equal $\mathrm{Tr}~A^4$"

    def rows() -> Iterator[Row]:
        for k in levels:
            deformed, undeformed = (int(count(k)) for count in counts)
            yield k, k + 1, deformed, undeformed, Number(Fraction(deformed, undeformed))

    columns = (Column(key, key.title(), "r") for key in ("deformed", "undeformed"))
    limit = retention_limit()
    caption = (
        "The physical states of one plaquette with its four external links, at local dimension "
        f"$d = k+1$, counted {method}. The ratio tends to ${limit.numerator}/{limit.denominator}$."
    )
    every = LEVEL, _D, *columns, Column("ratio", "Ratio", "l")
    title = f"dimensions, k = {span(levels)}"
    return Content(title, caption, every, len(levels), rows, values="decimal")


@cache
def circuit_count(k: int, scheme: str) -> int | None:
    """The GCX gates of the square, if the scheme reaches this level."""
    from qgroup_exact.circuits.synthesis import schemes, steps

    return steps.plaquette_step(k, scheme).gcx_count if k <= schemes.SCHEMES[scheme].limit else None


def gcx(levels: range, circuits_up_to: int = CIRCUITS_UP_TO) -> Content:
    top = checked_level(circuits_up_to, MAX_CIRCUIT_LEVEL, "counting circuits")
    paper: dict[str, Callable[[int], int | Fraction]] = {
        "undeformed": formulas.undeformed_formula,
        "baseline": formulas.baseline_formula,
        "reduced": REDUCED_GCX,  # The sum over levels in closed form.
    }

    schemes = SCHEMES if max(1, levels[0]) <= min(top, levels[-1]) else ()

    def rows() -> Iterator[Row]:
        for k in levels:
            ours = (circuit_count(k, scheme) if 1 <= k <= top else None for scheme in schemes)
            yield k, k + 1, *(int(formula(k)) for formula in paper.values()), *ours

    columns = [Column(f"{name}_formula", name.title(), "r", group="Formula") for name in paper]
    columns += [Column(f"{name}_circuit", name.title(), "r", group="Circuit") for name in schemes]
    caption = (
        "GCX gates for one plaquette at local dimension $d = k+1$. The formulas are as given by "
        "Webb-Mack and Klco."
    )
    title = f"GCX gates, k = {span(levels)}"
    if schemes:
        title += f", with circuits counted up to k = {top}"
        caption += (
            rf" The circuits are counted from their gate lists, for $k \le {top}$. The reduced one "
            "includes the centring gates, which its formula leaves out. The last column counts "
            "CNOTs, with each link in binary."
        )
    return Content(title, caption, (LEVEL, _D, *columns), len(levels), rows)
