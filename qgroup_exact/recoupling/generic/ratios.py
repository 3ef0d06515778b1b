"""Rational functions of the rational powers of q, each in one normal form."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm
from typing import Any

from flint import fmpz_poly

MAX_DEGREE = 200_000
_ONE = fmpz_poly([1])

cyclotomic = lru_cache(maxsize=1 << 11)(fmpz_poly.cyclotomic)


def check_degree(degree: Fraction | int) -> None:
    if degree > MAX_DEGREE:
        raise ValueError(
            f"this formula needs a polynomial of degree {int(degree):,} in a power of q, past the "
            f"limit of {MAX_DEGREE:,}; use smaller spins or exponents, or work at a level"
        )


@dataclass(frozen=True)
class Ratio:
    """q^shift top(t) / bottom(t), where t = q^(1/steps). Get one from `ratio`.

    The polynomials are coprime and have constant terms, `bottom` has a positive lead, and `steps`
    is as small as can be. So equal functions have equal fields.
    """

    shift: Fraction
    steps: int
    top: fmpz_poly
    bottom: fmpz_poly

    def __hash__(self) -> int:
        return hash((self.shift, self.steps, self.top.degree(), int(self.top[0])))

    def __reduce__(self) -> tuple[object, ...]:
        top, bottom = ([int(c) for c in x.coeffs()] for x in (self.top, self.bottom))
        return ratio, (top, bottom, self.shift, self.steps)

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def _finer(self, steps: int) -> tuple[fmpz_poly, fmpz_poly]:
        if (n := steps // self.steps) == 1:
            return self.top, self.bottom
        check_degree(n * max(self.top.degree(), self.bottom.degree()))
        return self.top.inflate(n), self.bottom.inflate(n)

    def __add__(self, other: Ratio) -> Ratio:
        if not (self and other):
            return self or other
        low, high = sorted((self, other), key=lambda x: x.shift)
        gap = high.shift - low.shift
        steps = lcm(low.steps, high.steps, gap.denominator)
        check_degree(gap * steps)
        (a, b), (c, d) = low._finer(steps), high._finer(steps)
        common = b.gcd(d)
        b, d = b // common, d // common
        return ratio(a * d + (c * b).left_shift(int(gap * steps)), b * d * common, low.shift, steps)

    def __neg__(self) -> Ratio:
        return Ratio(self.shift, self.steps, -self.top, self.bottom)

    def __mul__(self, other: Ratio | int) -> Ratio:
        if isinstance(other, int):
            other = constant(other)
        steps = lcm(self.steps, other.steps)
        (a, b), (c, d) = self._finer(steps), other._finer(steps)
        check_degree(max(a.degree() + c.degree(), b.degree() + d.degree()))
        return ratio(a * c, b * d, self.shift + other.shift, steps)

    __rmul__ = __mul__

    def inverse(self) -> Ratio:
        if not self:
            raise ZeroDivisionError("division by an exact zero")
        sign = 1 if self.top.leading_coefficient() > 0 else -1
        return Ratio(-self.shift, self.steps, sign * self.bottom, sign * self.top)

    def mirrored(self) -> Ratio:
        """The function of 1/q."""
        excess = Fraction(self.top.degree() - self.bottom.degree(), self.steps)
        top, bottom = (x.coeffs()[::-1] for x in (self.top, self.bottom))
        return ratio(top, bottom, -self.shift - excess, self.steps)


def ratio(top: Any, bottom: Any = 1, shift: Fraction | int = 0, steps: int = 1) -> Ratio:
    """The normal form, from polynomials or their coefficients. `bottom` has a constant term."""
    above, below = fmpz_poly(top), fmpz_poly(bottom)
    if above.is_zero():
        return Ratio(Fraction(0), 1, above, _ONE)
    if lowest := next(n for n in range(above.length()) if above[n]):
        above = above.right_shift(lowest)
    if not below.is_one():
        common = above.gcd(below) * (1 if below.leading_coefficient() > 0 else -1)
        above, below = above // common, below // common
    shift += Fraction(lowest, steps)
    if steps > 1:
        n = gcd(steps, *(x.deflation()[1] for x in (above, below) if x.degree() > 0))
        above, below, steps = (
            fmpz_poly(above.coeffs()[::n]),
            fmpz_poly(below.coeffs()[::n]),
            steps // n,
        )
    return Ratio(Fraction(shift), steps, above, below)


def constant(x: Fraction | int) -> Ratio:
    return ratio(x.numerator, x.denominator)


def q_power(x: Fraction | int) -> Ratio:
    return Ratio(Fraction(x), 1, _ONE, _ONE)


def bracket(n: int) -> Ratio:
    """[n], for any integer."""
    check_degree(abs(n))
    return ratio([1 if n > 0 else -1] * abs(n), 1, Fraction(1 - abs(n), 2))


def brackets(powers: Mapping[int, int]) -> Ratio:
    """The product of [n]^p. [n] is a power of q times the d-th cyclotomic for each d > 1 in n."""
    last = max(powers, default=0)
    counts = {d: sum(powers.get(n, 0) for n in range(d, last + 1, d)) for d in range(2, last + 1)}
    sides = [{d: sign * n for d, n in counts.items() if sign * n > 0} for sign in (1, -1)]
    check_degree(max(sum(cyclotomic(d).degree() * n for d, n in x.items()) for x in sides))
    top, bottom = (_product(cyclotomic(d) ** n for d, n in side.items()) for side in sides)
    return Ratio(Fraction(sum((1 - n) * p for n, p in powers.items()), 2), 1, top, bottom)


def _product(factors: Iterable[fmpz_poly]) -> fmpz_poly:
    """In a balanced tree, which keeps the factors of each product alike in size."""
    row = [*factors, _ONE]
    while len(row) > 1:
        row = [*row[2:], row[0] * row[1]]
    return row[0]
