"""Evaluate a `Symbol` exactly at q = 1, in integers, which reaches spins in the thousands."""

from collections.abc import Iterable
from functools import lru_cache
from math import prod

from flint import fmpq, fmpq_poly, fmpz

from qgroup_exact.numbers.field import RATIONALS
from qgroup_exact.numbers.number import Number, make
from qgroup_exact.recoupling.arithmetic import Arithmetic
from qgroup_exact.recoupling.definition import Series


@lru_cache(maxsize=4)
def _primes(bits: int) -> list[int]:
    return [n for n in range(2, 1 << bits) if fmpz(n).is_prime()]


def _multiplicity(p: int, n: int) -> int:
    """The power of the prime p in n!, by Legendre's formula."""
    return n // p + _multiplicity(p, n // p) if n >= p else 0


def _split(series: Series, start: int, stop: int) -> tuple[fmpz, fmpz, fmpz]:
    """(a, b, c) with term(stop)/term(start) = a/b, and the terms after `start` c/b of its own."""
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


class Undeformed(Arithmetic):
    """Rationals, until `times_root` makes a `Number`."""

    def factorials(self, powers: Iterable[tuple[int, int]]) -> fmpq:
        sides = [fmpz(1), fmpz(1)]
        for n, p in powers:
            sides[p < 0] *= fmpz.fac_ui(n) ** abs(p)
        return fmpq(*sides)

    def q_power(self, eighths: int) -> int:
        return 1

    def total(self, series: Series, slope: int) -> fmpq:
        if not (span := series.span(0)):
            return fmpq(0)
        _, bottom, rest = _split(series, span[0], span[-1])
        first = self.factorials(series.term(span[0]))
        return (-first if span[0] % 2 else first) * fmpq(bottom + rest, bottom)

    def times_root(self, x: fmpq, odd: Iterable[int]) -> Number:
        odd, outside, inside = list(odd), fmpz(1), []
        for p in _primes(max(odd, default=1).bit_length()):
            half, left = divmod(sum(_multiplicity(p, n) for n in odd), 2)
            outside *= fmpz(p) ** half
            inside += [(p,)] * left
        return make(RATIONALS, {frozenset(inside): fmpq_poly([x * outside])} if x else {})
