"""The tables of R-symbols and of the modular data."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import comb

from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.groups import SU2k, kernel_of
from qgroup_exact.recoupling.spins import halves
from qgroup_exact.reports.content import (
    Column,
    Content,
    Name,
    Row,
    by_level,
    check_size,
    group_name,
    span,
)

_MAX_ROWS = 50_000

_CHARGE = Name("central_charge", "c")
_TOTAL = Name("total_dimension", r"\mathcal{D}")
_DIMENSION = Name("dimension", "D(a)")
_WEIGHT = Name("conformal_weight", "h(a)")
_TWIST = Name("twist", r"\theta(a)")
_S = Name("s_matrix", "S(a,b)")


def r_symbols(levels: range) -> Content:
    def rows(k: int) -> Iterator[Row]:
        kernel = kernel_of(SU2k(k))
        for a, b in product(kernel.levels(), repeat=2):
            for c in kernel.fuse(a, b):
                yield *halves((a, b, c)), kernel.r(a, b, c)

    columns = (*(Column(key, f"${key}$") for key in "abc"), Column("value", "Value"))
    every, make = by_level(levels, columns, rows)
    caption = (
        r"The admissible $R$-symbols $R^{ab}_c = (-1)^{a+b-c} q^{(c(c+1)-a(a+1)-b(b+1))/2}$ of "
        rf"{group_name(levels)}, where $q = e^{{2\pi i/(k+2)}}$."
    )
    size = sum(comb(k + 3, 3) for k in levels)
    check_size(f"r-symbols at k = {span(levels)}", size, _MAX_ROWS, Content.narrow)
    return Content(f"R-symbols, k = {span(levels)}", caption, every, size, make)


def modular(levels: range) -> Content:
    """One value to a row, so that every format holds all of them."""

    def rows(k: int) -> Iterator[Row]:
        group = SU2k(k)
        spins = group.spins()
        yield _CHARGE, None, None, Number(group.central_charge())
        yield _TOTAL, None, None, group.total_dimension()
        yield from ((_DIMENSION, a, None, group.dimension(a)) for a in spins)
        for n, a in enumerate(spins):
            yield _WEIGHT, a, None, Number(Fraction(definition.twist(n).power, 8 * (k + 2)))
        yield from ((_TWIST, a, None, group.twist(a)) for a in spins)
        for a, row in zip(spins, group.s_matrix(), strict=True):
            yield from ((_S, a, b, x) for b, x in zip(spins, row, strict=True))

    size = sum((k + 2) * (k + 3) for k in levels)
    check_size(f"modular at k = {span(levels)}", size, _MAX_ROWS, Content.narrow)
    quantity = Column("quantity", "Quantity", "l", divides=len(levels) == 1)
    columns = quantity, Column("a", "$a$"), Column("b", "$b$"), Column("value", "Value")
    every, make = by_level(levels, columns, rows)
    caption = (
        rf"The modular data of {group_name(levels)}: the central charge $c$, the total dimension "
        r"$\mathcal{D}$, each spin's dimension $D$, conformal weight $h$ and twist "
        r"$\theta = e^{2\pi i h}$, and the $S$-matrix."
    )
    return Content(f"Modular data, k = {span(levels)}", caption, every, size, make)
