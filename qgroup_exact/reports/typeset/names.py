"""Names for the values that recur in a table: the golden ratio, and x_1, x_2 and so on."""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from qgroup_exact.numbers.number import Number, sqrt
from qgroup_exact.reports.cells import Style, is_matrix
from qgroup_exact.reports.content import Cell
from qgroup_exact.reports.typeset.formulas import slashed, width

_GOLDEN = r"$\varphi = (1+\sqrt{5})/2$"

# Widths in em, past which a value is named: if it recurs in matrices; if it recurs often in a
# list; if its matrix would not fit a page; and wherever it stands.
_IN_MATRIX, _IN_LIST, _CROWDED, _ANYWHERE = 6.0, 10.0, 2.5, 28.0
_OFTEN = 4
_WIDEST_MATRIX = 44.0
_MAX_GOLDEN_POWER, _MAX_SCALE = 8, 5

Key = tuple[object, Number]


def numbers_in(cell: Cell) -> Iterator[Number]:
    if isinstance(cell, tuple):
        for part in cell:
            yield from numbers_in(part)
    elif isinstance(cell, Number):
        yield cell


def _split(x: Number) -> tuple[str, Number]:
    """A sign, perhaps with i, and what is left of x, whose real part is positive."""
    unit, part = ("", x) if x.real or not x else ("i", x.imag)
    return ("-" + unit, -part) if part.real < 0 else (unit, part)


def _golden(x: Number) -> str | None:
    """x > 0 as a power of the golden ratio, times the root of a small fraction."""
    if not 1e-3 < x < 1e3:
        return None
    phi, rough = (1 + sqrt(5) + 0 * x) / 2, float(x) ** 2
    for n in range(-2 * _MAX_GOLDEN_POWER, 2 * _MAX_GOLDEN_POWER + 1):
        rest = rough / ((1 + 5**0.5) / 2) ** n
        scale = Fraction(rest).limit_denominator(_MAX_SCALE)
        near = n and 0 < scale.numerator <= _MAX_SCALE and abs(scale / rest - 1) < 1e-9
        if near and x * x == phi**n * scale:
            above, below = (sqrt(m).latex() for m in scale.as_integer_ratio())
            power = r"\varphi" + f"^{{{Fraction(n, 2)}}}" * (n != 2)
            return above * (above != "1") + power + f"/{below}" * (below != "1")
    return None


class Names:
    """Writes the numbers of one table, in `Style` or by name.

    The golden ratio is used if more than one cell gains by it. `shorten` adds the x_n.
    """

    def __init__(self, style: Style, cells: Iterable[Cell]) -> None:
        self.style = style
        self.legend: list[tuple[str, Number]] = []
        self._cells = list(cells)
        self._parts: dict[int, tuple[str, Key, Number]] = {}
        self._names: dict[Key, str] = {}
        self._slash = False
        if style.values in ("exact", "both"):
            fives = (x for cell in self._cells for x in numbers_in(cell) if x._field.order % 5 == 0)
            counts = Counter(self._part(x)[1] for x in fives if x and x._field.order)
            found = {key: text for key in counts if key[1].is_real() and (text := _golden(key[1]))}
            self._names = found if sum(map(counts.__getitem__, found)) > 1 else {}
        self._golden = set(self._names)

    @property
    def definitions(self) -> list[str]:
        """That of the golden ratio, if it is used."""
        return [_GOLDEN] * bool(self._golden)

    def _part(self, x: Number) -> tuple[str, Key, Number]:
        """Symbols of one value share their terms, and hashing those is what takes the time."""
        if (found := self._parts.get(id(x._terms))) is None:
            unit, part = _split(x)
            found = self._parts[id(x._terms)] = unit, _Key((x._field, part)), x
        return found

    def shorten(self, always: bool) -> None:
        """Write fractions on one line, and name long values that recur or, if `always`, jut out."""
        self._slash = True
        exact = self.style.values != "decimal"
        counts = Counter(self._part(x)[1] for cell in self._cells for x in numbers_in(cell))
        sizes = {key: width(self.number(key[1])) for key in counts}
        chosen = {
            key for key, n in counts.items() if exact and n >= _OFTEN and sizes[key] > _IN_LIST
        }
        chosen |= {key for key in counts if always and sizes[key] > _ANYWHERE}
        for cell in filter(is_matrix, self._cells):
            grid: Any = cell
            keys = [[self._part(x)[1] for x in row if isinstance(x, Number)] for row in grid]
            every = {key for row in keys for key in row}
            chosen |= {
                key for key in every if exact and counts[key] > 1 and sizes[key] > _IN_MATRIX
            }
            widths = ([1.2 if key in chosen else sizes[key] for key in row] for row in keys)
            if sum(max(column) + 1.6 for column in zip(*widths, strict=True)) > _WIDEST_MATRIX:
                chosen |= {key for key in every if sizes[key] > _CROWDED}
        for key in counts:
            if key in chosen and key not in self._names:
                self._names[key] = name = f"x_{{{len(self.legend) + 1}}}"
                self.legend.append((name, key[1]))

    def number(self, x: Number) -> str:
        if self._names and x:
            unit, key, _ = self._part(x)
            if (name := self._names.get(key)) is not None:
                shown = self.style.values == "both" and key in self._golden
                return unit + name + (r"\approx " + self.style.decimal(x, True) if shown else "")
        text = self.style.number(x, latex=True)
        return slashed(text) if self._slash else text

    def math(self, cell: Cell) -> str:
        if type(cell) is int and cell > 9999:
            return f"{cell:,}".replace(",", r"\,")
        return self.style.math(cell, self.number)


class _Key(tuple[object, Number]):
    """A level and a value, hashed once."""

    _hash: int

    def __new__(cls, pair: Key) -> "_Key":
        key = super().__new__(cls, pair)
        key._hash = hash(pair)
        return key

    def __hash__(self) -> int:
        return self._hash
