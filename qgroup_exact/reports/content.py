"""What a table holds, before any format is chosen."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple, Self

from qgroup_exact.numbers.number import Number
from qgroup_exact.numbers.readout import decimal_text


class Name(str):
    """A word that also has a form for math mode, such as -Y_01."""

    latex: str

    def __new__(cls, text: str, latex: str) -> Self:
        name = super().__new__(cls, text)
        name.latex = latex
        return name

    def __reduce__(self) -> tuple[object, ...]:
        return Name, (str(self), self.latex)


class Rounded(Name):
    """The digits of a number whose exact value was never computed."""

    @classmethod
    def of(cls, x: Decimal) -> Self:
        text = decimal_text(x, latex=False)
        return cls(text, decimal_text(x, latex=True) if "e" in text else text)


class Estimate(Decimal):
    """A value between two `ends`, rounded at the `place` 10^place or as near as they agree."""

    ends: tuple[float, float]
    place: int

    def __new__(cls, ends: tuple[float, float], place: int) -> Self:
        context = Context(prec=50)  # The caller's own context must not matter.
        while True:
            low, high = (context.quantize(Decimal(end), Decimal(f"1e{place}")) for end in ends)
            if low == high:
                break
            place += 1
        estimate = super().__new__(cls, low or low.copy_abs())
        estimate.ends, estimate.place = ends, place
        return estimate

    def shortened(self, digits: int) -> "Estimate":
        """At most `digits` significant digits, rounded from the ends and so only once."""
        return Estimate(self.ends, max(self.place, (self.adjusted() if self else 0) + 1 - digits))

    def __reduce__(self) -> tuple[Any, Any]:
        return Estimate, (self.ends, self.place)


# A Fraction is a spin, and a tuple of tuples is a matrix.
Cell = int | Fraction | Estimate | Number | Name | tuple["Cell", ...] | None
Row = tuple[Cell, ...]


class Coded:
    """Many rows, in `blocks`. A block's column is its distinct cells and an array of places."""

    def __init__(self, blocks: Iterator[list[tuple[list[Any], Any]]]) -> None:
        self._blocks = blocks

    def mapped(self, function: Callable[[Cell], Any]) -> Iterator[tuple[Any, ...]]:
        """The rows, with a function applied once to each distinct cell."""
        import numpy as np

        def rows(block: list[tuple[list[Any], Any]]) -> Iterator[tuple[Any, ...]]:
            columns = (np.fromiter(map(function, cells), object)[at] for cells, at in block)
            return zip(*(column.tolist() for column in columns), strict=True)

        return chain.from_iterable(map(rows, self._blocks))

    def __iter__(self) -> Iterator[Row]:
        return self.mapped(lambda cell: cell)


class Column(NamedTuple):
    """`key` heads the column in data formats, and `header`, text with $math$, in typeset ones.

    A rule is drawn where the value in a column that `divides` the table changes. Neighbours with
    one `group` stand under it as a common heading. One that is `spaced` has a wider gap before it.
    """

    key: str
    header: str
    align: str = "c"
    divides: bool = False
    group: str = ""
    spaced: bool = False


LEVEL = Column("k", "$k$", "r")


class Section(NamedTuple):
    """Rows that are typeset under a title and a header of their own, in `half` a page or all."""

    title: str
    columns: tuple[Column, ...]
    rows: Sequence[Row]
    half: bool = False


# A paragraph with $math$, or sections that follow each other through the columns of a page.
Band = str | list[Section]


@dataclass(frozen=True)
class Content:
    """The rows are made on demand, so that `size` can be judged before any work is done.

    `caption` is text with $math$, `values` is the form that suits the table's numbers, and
    `narrow` says how to ask for fewer rows. `printed` takes the table's place in formats for
    people, and `bands` arranges the rows for LaTeX.
    """

    title: str
    caption: str
    columns: tuple[Column, ...]
    size: int
    rows: Callable[[], Iterator[Row] | Coded]
    # The same rows with so many digits for each number, if those are quicker than exact values.
    rounded: Callable[[int], Coded] | None = None
    values: str = "exact"
    narrow: str = "ask for fewer or lower levels"
    printed: "Content | None" = None
    bands: Callable[[Sequence[Row]], Iterator[Band]] | None = None


def span(levels: range) -> str:
    """The levels as `--k` takes them."""
    return f"{levels[0]}..{levels[-1]}" if len(levels) > 1 else str(levels[0])


def by_level(
    levels: range, columns: tuple[Column, ...], rows: Callable[[int], Iterator[Row]]
) -> tuple[tuple[Column, ...], Callable[[], Iterator[Row]]]:
    """One level's columns and rows, or those of a range with k in front."""
    if len(levels) == 1:
        return columns, lambda: rows(levels[0])
    level = LEVEL._replace(divides=True)
    return (level, *columns), lambda: ((k, *row) for k in levels for row in rows(k))


def bands_by_level(
    levels: range, bands: Callable[[int, Sequence[Row]], Iterator[Band]]
) -> Callable[[Sequence[Row]], Iterator[Band]]:
    """The bands of one level, or those of a range, whose titles then begin with k."""

    def arrange(rows: Sequence[Row]) -> Iterator[Band]:
        for k in levels:
            for band in bands(k, [row[1:] for row in rows if row[0] == k]):
                if not isinstance(band, str):
                    band = [x._replace(title=f"$k = {k}$: {x.title}".strip(": ")) for x in band]
                yield band

    return arrange if len(levels) > 1 else lambda rows: bands(levels[0], rows)


def spin_latex(j: Fraction) -> str:
    return rf"\tfrac{{{j.numerator}}}{{{j.denominator}}}" if j.denominator > 1 else str(j)


def group_name(levels: range) -> str:
    """SU(2)_k for a caption."""
    if len(levels) == 1:
        return rf"$\mathrm{{SU}}(2)_{{{levels[0]}}}$"
    return rf"$\mathrm{{SU}}(2)_k$ for $k = {levels[0]}$ to ${levels[-1]}$"


def check_size(name: str, size: int, limit: int, narrow: str, count: str = "{:,} rows") -> None:
    """Refuse a table of more than `limit` rows."""
    if size > limit:
        raise ValueError(f"{name} has {count.format(size)}, past the limit of {limit:,}; {narrow}")
