"""Decide exactly whether a sum vanishes, which no ball can. An `order` is k + 2, or 0.

The argument is in proofs/6_floats/zeros.py.
"""

from math import gcd, prod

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
    """Z[w] modulo w - 2^bits, for w^fine = q^(1/2): integers, on which w acts as a shift.

    An element is zero if its residue is, provided that no conjugate reaches 2^bits - 1 in size.
    """

    def __init__(self, order: int, fine: int, bits: int) -> None:
        self.half_turn, self.fine, self.bits = order * fine, fine, bits
        self.mask = (fmpz(1) << self.half_turn * bits) - 1

    def turned(self, x: fmpz, n: int) -> fmpz:
        """x w^n, kept short by w^half_turn = -1."""
        half_turns, n = divmod(n, self.half_turn)
        x <<= n * self.bits
        low, high = x & self.mask, x >> self.half_turn * self.bits
        return high - low if half_turns % 2 else low - high

    def times(self, x: fmpz, factors: list[int], n: int = 0) -> fmpz:
        """x w^n times each q^(m/2) - q^(-m/2), which is [m] times a constant and at most 2."""
        for m in factors:
            x = self.turned(x, 2 * m * self.fine) - x
        return self.turned(x, n - sum(factors) * self.fine)

    def is_zero(self, x: fmpz) -> bool:
        return x % fmpz_poly.cyclotomic(2 * self.half_turn)(fmpz(1) << self.bits) == 0


class _Integers:
    """The same for q = 1."""

    def times(self, x: fmpz, factors: list[int], n: int = 0) -> fmpz:
        return x * prod(factors)

    def is_zero(self, x: fmpz) -> bool:
        return x == 0


def by_residue(order: int, series: Series, power: int = 0, slope: int = 0) -> bool:
    """Whether the real part of a series is zero, if term z has the factor q^((power + slope z)/8).

    With its denominators cleared the sum is an algebraic integer, and one residue decides.
    """
    span = series.span(order)
    ratios = [ratio(series, z) for z in span[:-1]]
    twice = 2 * (power + slope * span[0])  # the angle between the first term and its conjugate
    unit = gcd(4, twice, slope)
    bound = 2 * len(span) << sum(len(above) for above, _ in ratios)
    ring = _Ring(order, 4 // unit, (bound + 1).bit_length()) if order else _Integers()
    denominator, totals = fmpz(1), dict.fromkeys((slope, -slope), fmpz(1))
    for above, below in progress(ratios[::-1], "zero test"):
        denominator = ring.times(denominator, below)
        totals = {s: denominator - ring.times(x, above, s // unit) for s, x in totals.items()}
    return ring.is_zero(ring.times(totals[slope], [], twice // unit) + totals[-slope])
