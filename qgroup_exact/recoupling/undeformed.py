"""Evaluate a `Symbol` exactly at q = 1, in integers, which reaches spins in the thousands."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import pairwise
from math import prod
from typing import Any

from flint import fmpq, fmpq_poly, fmpz

from qgroup_exact.numbers.field import RATIONALS
from qgroup_exact.numbers.number import Number, make
from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.arithmetic import Arithmetic, counted
from qgroup_exact.recoupling.definition import Contraction, Series, Symbol

_SHORT_RUN = 6  # Fewer sums than this are each added up.


@lru_cache(maxsize=4)
def _primes(bits: int) -> list[int]:
    return [n for n in range(2, 1 << bits) if fmpz(n).is_prime()]


def _multiplicity(p: int, n: int) -> int:
    """The power of the prime p in n!, by Legendre's formula."""
    return n // p + _multiplicity(p, n // p) if n >= p else 0


def _product(powers: Mapping[int, int]) -> fmpq:
    """The product of n!^p, by the runs between the n, so that what cancels is never formed."""
    sides, power = [fmpz(1), fmpz(1)], 0
    for n, below in pairwise([*sorted(powers, reverse=True), 0]):
        if power := power + powers[n]:
            sides[power < 0] *= fmpz(below + 1).rising(n - below) ** abs(power)
    return fmpq(*sides)


def _split(series: Series, start: int, stop: int) -> tuple[fmpz, fmpz, fmpz]:
    """(a, b, c): the term `stop` is a/b of the term `start`, and those after `start` c/b of it."""
    if stop - start > 16:
        middle = (start + stop) // 2
        (a, b, c), (d, e, f) = _split(series, start, middle), _split(series, middle, stop)
        return a * d, b * e, c * e + a * f
    top, bottom, total = 1, 1, 0
    for z in range(start, stop):
        above, below = map(prod, series.step(z))
        top *= -above
        bottom, total = bottom * below, total * below + top
    return fmpz(top), fmpz(bottom), fmpz(total)


def _total(series: Series) -> fmpq:
    if not (span := series.span(0)):
        return fmpq(0)
    _, bottom, rest = _split(series, span[0], span[-1])
    first = _product(counted(series.term(span[0])))
    return (-first if span[0] % 2 else first) * fmpq(bottom + rest, bottom)


def _next_total(run: list[Series], before: fmpq, here: fmpq) -> fmpq | None:
    """The last of three Racah sums from the other two, if one spin x grows by 1 along them.

    This is Schulten and Gordon's recurrence for {x j2 j3; l1 l2 l3}, with the roots cancelled;
    see proofs/1_recoupling/lemma_recurrence.py. The spins, doubled here, are read off the ends.
    """
    ends: dict[tuple[bool, int, int], list[int]] = {}
    for upper, rows in enumerate(zip(*(series[1:] for series in run), strict=True)):
        for low, middle, high in zip(*rows, strict=True):
            ends.setdefault((bool(upper), middle - low, high - middle), []).append(middle)
    shape = [ends.pop((upper, n, n), []) for upper in (False, True) for n in (0, 1)]
    if ends or [*map(len, shape)] != [2, 2, 1, 2] or {series.above for series in run} != {(1,)}:
        return None
    (t1, t2), (t3, t4), (top1,), (top2, top3) = shape
    if t1 + t2 + t3 + t4 != top1 + top2 + top3:
        return None
    x, l1 = t3 + t4 - top1, t1 + t2 - top1
    j2, j3, l2, l3 = t1 + t3 - top3, t2 + t3 - top2, t2 + t4 - top3, t1 + t4 - top2
    rise, middle, fall = recurrence(x, j2, j3, l1, l2, l3)
    return -(middle * here + fall * before) / rise if rise else None


def recurrence(x: Any, j2: Any, j3: Any, l1: Any, l2: Any, l3: Any) -> tuple[Any, Any, Any]:
    """The weights with which the Racah sums at x + 1, x and x - 1 add up to zero."""
    X, J2, J3, L1, L2, L3 = (n * (n + 2) for n in (x, j2, j3, l1, l2, l3))
    pairs = (j2, j3), (l2, l3)
    rise = x * prod((x + 2) ** 2 - (a - b) ** 2 for a, b in pairs)
    fall = (x + 2) * prod((a + b + 2) ** 2 - x**2 for a, b in pairs)
    middle = X * (J2 + J3 - X - 2 * L1) + L2 * (X + J2 - J3) + L3 * (X - J2 + J3)
    return rise, 2 * (x + 1) * middle, fall


def _totals(run: list[Series]) -> dict[Series, fmpq]:
    """The sums of one factor of a contraction, each from the two before it where it can be."""
    values: list[fmpq] = []
    for n, series in enumerate(run):
        value = _next_total(run[n - 2 : n + 1], *values[-2:]) if n > 1 else None
        values.append(_total(series) if value is None else value)
    if values[-1] != _total(run[-1]):
        raise ArithmeticError("the recurrence left the Racah sums; please report it")
    return dict(zip(run, values, strict=True))


class Undeformed(Arithmetic):
    """Rationals, until `times_root` makes a `Number`. An instance serves one symbol."""

    def __init__(self) -> None:
        self._sums: dict[Series, fmpq] = {}

    def parts(self, symbol: Symbol) -> dict[frozenset[int], Any]:
        if isinstance(symbol, Contraction) and len(symbol.span(0)) >= _SHORT_RUN:
            for factors in zip(*definition.products(symbol, 0), strict=True):
                self._sums |= _totals([factor.formula.series for factor in factors])
        return super().parts(symbol)

    def factorials(self, powers: Iterable[tuple[int, int]]) -> fmpq:
        return _product(counted(powers))

    def weighted(self, terms: list[tuple[Counter[int], fmpq]]) -> fmpq:
        """Neighbours' weights have small ratios, and halving keeps the long divisions few."""

        def relative(start: int, stop: int) -> fmpq:
            if stop - start == 1:
                return terms[start][1]
            middle = (start + stop) // 2
            change = terms[middle][0].copy()
            change.subtract(terms[start][0])
            return relative(start, middle) + _product(change) * relative(middle, stop)

        return _product(terms[0][0]) * relative(0, len(terms))

    def q_power(self, eighths: int) -> int:
        return 1

    def total(self, series: Series, slope: int) -> fmpq:
        return self._sums[series] if series in self._sums else _total(series)

    def times_root(self, x: fmpq, odd: Iterable[int]) -> Number:
        odd, outside, inside = list(odd), fmpz(1), []
        for p in _primes(max(odd, default=1).bit_length()):
            half, left = divmod(sum(_multiplicity(p, n) for n in odd), 2)
            outside *= fmpz(p) ** half
            inside += [(p,)] * left
        return make(RATIONALS, {frozenset(inside): fmpq_poly([x * outside])} if x else {})
