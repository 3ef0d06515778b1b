"""Systems of linear inequalities over the integers, by the simplex method in exact arithmetic.

A form lists the coefficient of each unknown and then a constant; as a constraint it says
that its value is at least 0. A system is called empty only once a positive combination of its
constraints is seen to be a negative constant. An empty one can go unnoticed, which does no harm.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from math import gcd
from operator import add, neg, sub
from typing import NamedTuple

UNKNOWNS = 16
_BRANCHES = 4

Form = tuple[int, ...]
System = frozenset[Form]


@cache
def unit(index: int, unknowns: int = UNKNOWNS) -> Form:
    """One unknown, or the constant 1 if the index is their number."""
    return tuple(int(n == index) for n in range(unknowns + 1))


UNITS = tuple(map(unit, range(UNKNOWNS)))
ZERO, ONE = unit(-1), unit(UNKNOWNS)


def constant(value: int) -> Form:
    return (*ZERO[:-1], value)


def is_constant(form: Form) -> bool:
    return not any(form[:-1])


def plus(left: Form, right: Form) -> Form:
    return tuple(map(add, left, right))


def minus(left: Form, right: Form) -> Form:
    return tuple(map(sub, left, right))


def opposite(form: Form) -> Form:
    return tuple(map(neg, form))


def combine(x: int, left: Form, y: int, right: Form) -> Form:
    """x left + y right."""
    if x == 1 and y in (1, -1):
        return tuple(map(add if y > 0 else sub, left, right))
    return tuple([x * a + y * b for a, b in zip(left, right, strict=True)])


def shifted(form: Form, constant: int) -> Form:
    return (*form[:-1], form[-1] + constant)


def negated(form: Form) -> Form:
    """The constraint that holds at exactly those integer points where this one fails."""
    return shifted(opposite(form), -1)


def value_at(form: Form, point: tuple[int, ...]) -> int:
    return sum(a * x for a, x in zip(form, (*point, 1), strict=True))


def tightened(form: Form) -> Form:
    """The same constraint on integers with coprime coefficients: 2x - 1 becomes x - 1."""
    common = gcd(*form[:-1])
    return tuple([a // common for a in form]) if common > 1 else form


@lru_cache(maxsize=16)
def eliminator(zeros: tuple[Form, ...]) -> Callable[[Form], Form]:
    """A map that removes unknowns from a form, and keeps its value where the `zeros` are 0."""
    pivots: list[tuple[int, Form]] = []

    def reduce(form: Form) -> Form:
        for n, zero in pivots:
            if form[n]:
                form = combine(1, form, -form[n] * zero[n], zero)
        return form

    for zero in zeros:
        zero = tightened(reduce(zero))
        pivots += [(n, zero) for n in range(UNKNOWNS) if abs(zero[n]) == 1][-1:]
    return lru_cache(maxsize=1 << 12)(reduce)


class Tableau(NamedTuple):
    """A system with a rational solution, namely the point at which each of `columns` is 0.

    A column is a constraint, by its place in `forms`, or None for an unknown that is still free.
    Each row gives `scale` times an unknown, or times another constraint, in terms of the columns.
    """

    forms: tuple[Form, ...] = ()
    columns: tuple[int | None, ...] = (None,) * UNKNOWNS
    unknowns: tuple[Form, ...] = UNITS
    rows: tuple[tuple[int, Form], ...] = ()
    scale: int = 1

    def added(self, form: Form) -> Tableau | None:
        """The system with one more constraint, or None if that is empty."""
        row = (0,) * len(self.columns) + (form[-1] * self.scale,)
        for a, unknown in zip(form, self.unknowns, strict=False):
            if a:
                row = combine(1, row, a, unknown)
        new = len(self.forms), row
        table = self._replace(forms=(*self.forms, form), rows=(*self.rows, new))
        for column, held in enumerate(self.columns):
            if held is None and row[column]:
                table = table._pivot(*new, column)
                break
        # Taking the first row and the first column each time rules out cycles.
        while failing := [entry for entry in table.rows if entry[1][-1] < 0]:
            index, row = min(failing)
            rising = [(held, n) for n, held in enumerate(table.columns) if row[n] > 0]
            if not rising:
                table._confirm(index, row)
                return None
            table = table._pivot(index, row, min(rising)[1])
        return table

    def slack(self) -> set[Form]:
        """The constraints that are at least 1 at the solution."""
        return {self.forms[n] for n, row in self.rows if row[-1] >= self.scale}

    def _pivot(self, index: int, pivot: Form, column: int) -> Tableau:
        scale, size, sign = self.scale, abs(pivot[column]), 1 if pivot[column] > 0 else -1
        # The old column, in terms of the new ones, times `size`.
        solved = tuple([sign * (scale if n == column else -a) for n, a in enumerate(pivot)])
        step = (*solved[:column], solved[column] - size, *solved[column + 1 :])

        def changed(row: Form) -> Form:
            factor = row[column]
            if size == scale and factor % scale == 0:
                return combine(1, row, factor // scale, step) if factor else row
            return tuple([(size * a + factor * b) // scale for a, b in zip(row, step, strict=True)])

        rows = [(n, changed(row)) for n, row in self.rows if n != index]
        if (held := self.columns[column]) is not None:
            rows.append((held, solved))
        columns = (*self.columns[:column], index, *self.columns[column + 1 :])
        return Tableau(self.forms, columns, tuple(map(changed, self.unknowns)), tuple(rows), size)

    def _confirm(self, index: int, row: Form) -> None:
        """Check the contradiction on the constraints themselves, so that no pivot is trusted."""
        total = tuple(abs(self.scale) * a for a in self.forms[index])
        for a, held in zip(row, self.columns, strict=False):
            if a < 0 and held is not None:
                total = combine(1, total, -a, self.forms[held])
        if not is_constant(total) or total[-1] >= 0:
            raise ArithmeticError("the simplex method gave a false contradiction")


def solved(system: Iterable[Form], unknowns: int = UNKNOWNS) -> Tableau | None:
    """The tableau of a system, or None if it has no integer solution."""
    units = tuple(unit(n, unknowns) for n in range(unknowns))
    table: Tableau | None = Tableau((), (None,) * unknowns, units)
    for form in sorted(system):
        table = table and table.added(tightened(form))
    return table


@lru_cache(maxsize=1 << 14)
def is_empty(table: Tableau | None, depth: int = _BRANCHES) -> bool:
    """True only if the system that was `solved` has no integer solution."""
    if table is None:
        return True
    values = [divmod(row[-1], table.scale) for row in table.unknowns]
    n = next((n for n, (_, rest) in enumerate(values) if rest), None)
    if n is None or not depth:
        return False
    above = shifted(unit(n, len(values)), -values[n][0] - 1)
    return all(is_empty(table.added(side), depth - 1) for side in (above, negated(above)))


def points(system: System, unknowns: int) -> Iterator[tuple[int, ...]]:
    """Some solutions in the first `unknowns` unknowns, starting from the lowest."""
    width = 12  # more values than any polynomial here has roots

    def extend(table: Tableau | None, fixed: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        if table is None:
            return
        if (n := len(fixed)) == unknowns:
            yield fixed + (0,) * (UNKNOWNS - n)
            return
        start = table.unknowns[n][-1] // table.scale
        while start > -width // 2 and table.added(shifted(opposite(UNITS[n]), start - 1)):
            start -= 1
        for x in range(start, start + width):
            if not (above := table.added(shifted(UNITS[n], -x))):
                break
            yield from extend(above.added(shifted(opposite(UNITS[n]), x)), (*fixed, x))

    return extend(solved(system), ())
