"""Decide exactly whether a sum vanishes, which no ball can. An `order` is k + 2, or 0.

The argument is in proofs/6_floats/zeros.py.
"""

from flint import fmpz, fmpz_poly

from qgroup_exact._progress import progress
from qgroup_exact.recoupling.definition import Series


def cancels_in_pairs(order: int, series: Series) -> bool:
    """Whether a reflection of z turns a series into its negative, so that it is zero.

    As [n]! [k+1-n]! = [k+1]!, each factorial above is one more upper end. If z -> m - z exchanges
    the lower ends with the upper ones and m is odd, the terms cancel in pairs.
    """
    upper = sorted([*series.upper, *(order - 1 - n for n in series.above)], reverse=True)
    m, *others = {low + high for low, high in zip(sorted(series.lower), upper, strict=False)}
    return bool(order) and len(upper) == len(series.lower) and not others and m % 2 == 1


def ratio(series: Series, z: int) -> tuple[list[int], list[int]]:
    """The q-numbers above and below in term z + 1 over term z, padded with [1] to one length."""
    above, below = list[int](), list[int]()
    for (old, p), (new, _) in zip(series.term(z), series.term(z + 1), strict=True):
        factors = range(min(old, new) + 1, max(old, new) + 1)
        (above if (new - old) * p > 0 else below).extend([*factors] * abs(p))
    return above + [1] * (len(below) - len(above)), below + [1] * (len(above) - len(below))


class _Ring:
    """Z[w] modulo w - 2^bits, for w = exp(i pi/order): integers, on which w acts as a shift.

    An element is zero if its residue is, provided that no conjugate reaches 2^bits - 1 in size.
    """

    def __init__(self, order: int, bits: int) -> None:
        self.order, self.bits = order, bits
        self.mask = (fmpz(1) << order * bits) - 1

    def turned(self, x: fmpz, n: int) -> fmpz:
        """x w^n, kept short by w^order = -1."""
        half_turns, n = divmod(n, self.order)
        x <<= n * self.bits
        low, high = x & self.mask, x >> self.order * self.bits
        return high - low if half_turns % 2 else low - high

    def times(self, x: fmpz, factors: list[int]) -> fmpz:
        """x times each w^n - w^-n, which is [n] times a constant and at most 2 in size."""
        for n in factors:
            x = self.turned(x, 2 * n) - x
        return self.turned(x, -sum(factors))

    def is_zero(self, x: fmpz) -> bool:
        return x % fmpz_poly.cyclotomic(2 * self.order)(fmpz(1) << self.bits) == 0


class _Integers:
    """The same for q = 1."""

    def times(self, x: fmpz, factors: list[int]) -> fmpz:
        for n in factors:
            x *= n
        return x

    def is_zero(self, x: fmpz) -> bool:
        return x == 0


def by_residue(order: int, series: Series) -> bool:
    """Whether a series is zero, from one residue of it with its denominators cleared."""
    ratios = [ratio(series, z) for z in series.span(order)[:-1]]
    bound = len(ratios) + 1 << sum(len(above) for above, _ in ratios)
    ring = _Ring(order, (bound + 1).bit_length()) if order else _Integers()
    total = denominator = fmpz(1)
    for above, below in progress(ratios[::-1], "zero test"):
        denominator = ring.times(denominator, below)
        total = denominator - ring.times(total, above)
    return ring.is_zero(total)


def vanishes(order: int, series: Series) -> bool:
    return not series.span(order) or cancels_in_pairs(order, series) or by_residue(order, series)
