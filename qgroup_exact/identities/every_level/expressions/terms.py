"""Conditions, terms and goals. Spins are doubled, and q = exp(2 pi i/(k+2))."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, NamedTuple

from qgroup_exact.identities.every_level.expressions.polys import ONE, ZERO, Poly, Rational, poly

Images = Mapping[str, Poly | Rational]


class Condition(NamedTuple):
    """A statement about linear forms or, if not `holds`, its negation.

    One form is "nonnegative", "zero" or "whole". Three doubled spins are "admissible" if they
    are integers that obey the fusion rules of the level, which puts each in 0..k.
    """

    kind: Literal["nonnegative", "zero", "whole", "admissible"]
    arguments: tuple[Poly, ...]
    holds: bool = True

    def negated(self) -> Condition:
        return self._replace(holds=not self.holds)

    def substitute(self, images: Images) -> Condition:
        return self._replace(arguments=tuple([x.substitute(images) for x in self.arguments]))

    @property
    def names(self) -> frozenset[str]:
        return frozenset().union(*(x.names for x in self.arguments))


def nonnegative(x: Poly | Rational) -> Condition:
    return Condition("nonnegative", (poly(x),))


def zero(x: Poly | Rational) -> Condition:
    return Condition("zero", (max(poly(x), -poly(x)),))


def whole(x: Poly | Rational) -> Condition:
    return Condition("whole", (poly(x),))


def admissible(*spins: Poly | Rational) -> Condition:
    return Condition("admissible", tuple(sorted(map(poly, spins))))


class Factor(NamedTuple):
    """One function of the unknowns.

    | kind                | arguments                                                          |
    | "number"            | n itself, for the roots and quotients that are not coefficients    |
    | "gap"               | none: (q^(1/2) - q^(-1/2))/i = 2 sin(pi/(k+2)), which is positive  |
    | "q_number"          | n, of any degree, for [n]; a dimension is [2j+1]                   |
    | "q_factorial"       | a whole n >= 0, for [n]!, which is zero from n = k+2 on            |
    | "six_j", "f_symbol" | a, b, e, c, d, f; zero unless its four triads are admissible       |
    """

    kind: Literal["number", "gap", "q_number", "q_factorial", "six_j", "f_symbol"]
    arguments: tuple[Poly, ...]

    def substitute(self, images: Images) -> Factor:
        return Factor(self.kind, tuple([x.substitute(images) for x in self.arguments]))

    def triads(self) -> tuple[Condition, ...]:
        if self.kind not in ("six_j", "f_symbol"):
            return ()
        a, b, e, c, d, f = self.arguments
        return admissible(a, b, e), admissible(c, d, e), admissible(a, d, f), admissible(c, b, f)


@dataclass(frozen=True)
class Term:
    """The sum of coefficient * i^phase * q^exponent * factors, over the `bound` unknowns.

    They run over all integers that meet the `conditions`, which confine each to 0..k. Where a
    condition fails the term is zero, and its other parts need not make sense. Where all hold,
    they do: a factor with a negative power is not zero, and one with a fractional power, which
    is a multiple of 1/2, is not negative. A traced term's conditions include its symbols' triads.
    i^phase is exp(i pi phase/2). A bound name starts with "#".
    """

    coefficient: Poly = ONE
    phase: Poly = ZERO
    exponent: Poly = ZERO
    factors: tuple[tuple[Factor, Rational], ...] = ()
    conditions: tuple[Condition, ...] = ()
    bound: tuple[str, ...] = ()

    def __neg__(self) -> Term:
        return replace(self, coefficient=-self.coefficient)

    def __mul__(self, other: Term) -> Term:
        """The product. A bound name that the other term also uses is changed first."""
        left = self.apart_from(other)
        right = other.apart_from(left)
        return Term(
            left.coefficient * right.coefficient,
            left.phase + right.phase,
            left.exponent + right.exponent,
            merged(left.factors + right.factors),
            tuple(dict.fromkeys(left.conditions + right.conditions)),
            left.bound + right.bound,
        )

    def apart_from(self, other: Term) -> Term:
        term = self
        for name in self.bound:
            if name in other.names:
                new = name
                while new in other.names | term.names:
                    new += "'"
                bound = tuple([new if x == name else x for x in term.bound])
                term = replace(term.substitute({name: Poly((((new,), 1),))}), bound=bound)
        return term

    def substitute(self, images: Images) -> Term:
        """Replace unknowns throughout. The caller sees to `bound`."""
        return Term(
            self.coefficient.substitute(images),
            self.phase.substitute(images),
            self.exponent.substitute(images),
            merged((factor.substitute(images), power) for factor, power in self.factors),
            tuple(dict.fromkeys(x.substitute(images) for x in self.conditions)),
            self.bound,
        )

    def polys(self) -> Iterator[Poly]:
        yield from (self.coefficient, self.phase, self.exponent)
        yield from (x for factor, _ in self.factors for x in factor.arguments)
        yield from (x for condition in self.conditions for x in condition.arguments)

    @property
    def names(self) -> frozenset[str]:
        """Every unknown, bound or free."""
        return frozenset(self.bound).union(*(x.names for x in self.polys()))


def merged(factors: Iterable[tuple[Factor, Rational]]) -> tuple[tuple[Factor, Rational], ...]:
    powers: dict[Factor, Rational] = {}
    for factor, power in factors:
        powers[factor] = powers.get(factor, 0) + power
    return tuple(sorted((factor, power) for factor, power in powers.items() if power))


HALF = Fraction(1, 2)


class Goal(NamedTuple):
    """The claim that the `terms` add up to zero at each integer point of the `region`."""

    region: tuple[Condition, ...]
    terms: tuple[Term, ...]

    @property
    def names(self) -> frozenset[str]:
        """Every unknown, bound or free."""
        parts = [x.names for x in self.region] + [x.names for x in self.terms]
        return frozenset("k").union(*parts)
