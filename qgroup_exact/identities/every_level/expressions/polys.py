"""Polynomials over Q in named integer unknowns: the level "k" and the doubled spins."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import prod
from typing import NamedTuple

Monomial = tuple[str, ...]  # sorted, with a name once for each power
Rational = int | Fraction


class Poly(NamedTuple):
    """Plain data: `==`, `<` and `hash` compare the coefficients, and say nothing of values."""

    terms: tuple[tuple[Monomial, Rational], ...] = ()

    def __add__(self, other: Poly | Rational) -> Poly:  # type: ignore[override]
        return collected((*self.terms, *poly(other).terms))

    def __mul__(self, other: Poly | Rational) -> Poly:  # type: ignore[override]
        pairs = ((m, x, n, y) for m, x in self.terms for n, y in poly(other).terms)
        return collected((tuple(sorted(m + n)), x * y) for m, x, n, y in pairs)

    def __radd__(self, other: Rational) -> Poly:
        return self + other

    def __rmul__(self, other: Rational) -> Poly:  # type: ignore[override]
        return self * other

    def __neg__(self) -> Poly:
        return Poly(tuple([(m, -x) for m, x in self.terms]))

    def __sub__(self, other: Poly | Rational) -> Poly:
        return self + -other

    def __rsub__(self, other: Rational) -> Poly:
        return -self + other

    def __truediv__(self, divisor: Rational) -> Poly:
        return self * Fraction(1, divisor)

    # `definition` writes // only where the fusion rules make the division exact.
    def __floordiv__(self, divisor: Rational) -> Poly:
        return self / divisor

    def __pow__(self, exponent: int) -> Poly:
        if exponent < 0:
            raise ValueError("a polynomial has no negative power")
        return prod([self] * exponent, start=ONE)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __repr__(self) -> str:
        return " + ".join("*".join((str(x), *m)) for m, x in self.terms) or "0"

    @property
    def degree(self) -> int:
        return max((len(m) for m, _ in self.terms), default=0)

    @property
    def names(self) -> frozenset[str]:
        return frozenset(name for m, _ in self.terms for name in m)

    @property
    def constant(self) -> Rational:
        return self.coefficient()

    def coefficient(self, *monomial: str) -> Rational:
        return dict(self.terms).get(tuple(sorted(monomial)), 0)

    def substitute(self, images: Mapping[str, Poly | Rational]) -> Poly:
        """Replace the named unknowns, all at once."""
        terms: list[tuple[Monomial, Rational]] = []
        for m, x in self.terms:
            part = [(tuple([name for name in m if name not in images]), x)]
            for name in m:
                if name in images:
                    image = poly(images[name]).terms
                    part = [(tuple(sorted(a + b)), y * z) for a, y in part for b, z in image]
            terms += part
        return collected(terms)

    def at(self, point: Mapping[str, int]) -> Fraction:
        return Fraction(sum(x * prod(point[name] for name in m) for m, x in self.terms))


def collected(terms: Iterable[tuple[Monomial, Rational]]) -> Poly:
    total: dict[Monomial, Rational] = {}
    for m, x in terms:
        total[m] = total[m] + x if m in total else x
    kept = [(m, x.numerator if x.denominator == 1 else x) for m, x in total.items() if x]
    return Poly(tuple(sorted(kept)))


def poly(x: Poly | Rational) -> Poly:
    return x if isinstance(x, Poly) else Poly((((), x),) if x else ())


def unknown(name: str) -> Poly:
    return Poly((((name,), 1),))


ZERO, ONE, K = poly(0), poly(1), unknown("k")
