"""The tables of q-numbers, 6j symbols and F-symbols."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations
from operator import itemgetter
from typing import Any

from qgroup_exact._progress import progress
from qgroup_exact.recoupling import census
from qgroup_exact.recoupling.groups import SU2k, kernel_of
from qgroup_exact.recoupling.kernel import Labels
from qgroup_exact.recoupling.spins import Spin, doubled, halves
from qgroup_exact.reports.content import (
    Coded,
    Column,
    Content,
    Rounded,
    Row,
    by_level,
    check_size,
    group_name,
    span,
    spin_latex,
)

_MAX_SYMBOLS = 1_000_000  # Up to the level below; past it, each symbol costs more.
_CHEAP_LEVEL = 21
_BLOCK = 1 << 18  # rows that are rounded together
_MAX_Q_NUMBERS = 5_500


def q_numbers(levels: range) -> Content:
    def rows(k: int) -> Iterator[Row]:
        group = SU2k(k)
        return ((n, group.q_number(n), group.q_factorial(n)) for n in range(k + 3))

    size = sum(k + 3 for k in levels)
    limit = _MAX_Q_NUMBERS * 100 // max(100, levels[-1])
    check_size(f"q-numbers at k = {span(levels)}", size, limit, Content.narrow)
    columns = Column("n", "$n$", "r"), Column("q_number", "$[n]$", "l")
    every, make = by_level(levels, (*columns, Column("q_factorial", "$[n]!$", "l")), rows)
    caption = (
        r"The $q$-numbers $[n] = \sin\frac{n\pi}{k+2} / \sin\frac{\pi}{k+2}$ and their factorials "
        f"in {group_name(levels)}. The spin $j$ has the dimension $[2j+1]$."
    )
    return Content(f"q-numbers, k = {span(levels)}", caption, every, size, make, values="both")


def _symmetries(name: str) -> list[Labels]:
    """The orders of a, b, e, c, d, f that keep the value. An F-symbol's last column must stay."""
    flips = (0, 0, 0), (3, 3, 0), (3, 0, 3), (0, 3, 3)
    return [
        tuple((n + row + shift) % 6 for row in (0, 3) for n, shift in zip(order, flip, strict=True))
        for order in permutations(range(3))
        for flip in flips
        if name == "six-j" or order[2] == 2
    ]


def _rounded(
    symbol: str, levels: range, top: int, chosen: dict[int, list[Labels]], digits: int
) -> Iterator[list[tuple[list[Any], Any]]]:
    """`Coded` blocks of the `chosen` symbols, or of all up to `top`, without exact values."""
    import numpy as np

    from qgroup_exact.recoupling.numeric import arrays, labels

    for k in levels:
        kernel, spins = kernel_of(SU2k(k)), list(halves(tuple(range(min(k, top) + 1))))
        listed = labels.symbols(kernel, _BLOCK, top)
        for columns in [list(np.array(chosen[k], np.int64).T)] if chosen else listed:
            values, places = arrays.digits(kernel, symbol, columns, digits)
            level = [([k], 0 * places)] * (len(levels) > 1)
            yield [*level, *((spins, x) for x in columns), (list(map(Rounded.of, values)), places)]


def symbols(
    name: str, levels: range, classes: bool = False, max_spin: Spin | None = None
) -> Content:
    top = levels[-1] if max_spin is None else doubled(max_spin)
    counted = min(top, census.COUNTABLE)  # A table that reaches further is past every limit.
    size = sum(
        census.whole_count(k) if top >= k else census.capped_count(k, counted) for k in levels
    )
    narrow = "ask for lower levels, or keep small spins with --max-spin"
    limit = _MAX_SYMBOLS * _CHEAP_LEVEL**2 // max(_CHEAP_LEVEL, levels[-1]) ** 2
    count = "at least " * (counted < top < levels[-1]) + "{:,} rows"
    count += " before classes are merged" * bool(classes)
    check_size(f"{name} at k = {span(levels)}", size, limit, narrow, count)
    chosen = {}
    if classes:
        images = [itemgetter(*order) for order in _symmetries(name)[1:]]
        for k in levels:
            listed = census.symbols(k, True, top)
            chosen[k] = [x for x in listed if all(x <= image(x) for image in images)]
        size = sum(map(len, chosen.values()))
    else:
        narrow = "keep one symbol of each symmetry class with --classes, " + narrow

    def rows(k: int) -> Iterator[Row]:
        group = SU2k(k)
        kernel, spin = kernel_of(group), group.spins().__getitem__
        value = kernel.six_j if name == "six-j" else kernel.f
        for labels in chosen[k] if classes else census.symbols(k, True, top):
            yield (*map(spin, labels), value(*labels))

    def rounded(digits: int) -> Coded:
        blocks = _rounded("six_j" if name == "six-j" else "f_symbol", levels, top, chosen, digits)
        return Coded(progress(blocks, name, size, lambda block: len(block[0][1])))

    if name == "six-j":
        title, kind, symbol = "6j symbols", "$6j$ symbols", r"$\lbrace a~b~e;~c~d~f\rbrace$"
    else:
        title, kind, symbol = "F-symbols", "$F$-symbols", "$[a~b~e;~c~d~f]$"
    caption = f"The admissible {kind} {symbol} of {group_name(levels)}"
    caption += rf", with spins up to ${spin_latex(Fraction(top, 2))}$" * (top < levels[-1])
    caption += ", one from each symmetry class" * bool(classes)
    columns = (*(Column(key, f"${key}$") for key in "abecdf"), Column("value", "Value"))
    every, make = by_level(levels, columns, rows)
    title = f"{title}, k = {span(levels)}"
    return Content(title, caption + ".", every, size, make, rounded, narrow=narrow)
