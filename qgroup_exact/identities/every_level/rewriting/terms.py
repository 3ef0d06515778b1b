"""A term: a sum over some spins of a product of symbols. Spins are doubled.

Every factor has a value at all integers, and is zero where a label is no spin of the level. So a
summed spin runs over all integers, and a rule holds with no condition on its labels.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import permutations
from typing import Any, NamedTuple

from qgroup_exact.identities.every_level.expressions.polys import (
    ZERO,
    Poly,
    Rational,
    unknown,
)

Labels = tuple[Poly, ...]
BRACKET = "q_number"
SUMMED = "#"  # the first character of a summed spin's name


@lru_cache(maxsize=1 << 14)
def names_in(x: Poly) -> frozenset[str]:
    return x.names


@lru_cache(maxsize=1 << 14)
def is_summed(x: Poly) -> bool:
    return any(name.startswith(SUMMED) for name in names_in(x))


def is_label(x: Poly) -> bool:
    """Whether x is of degree at most 1, with whole coefficients."""
    return all(len(m) < 2 and c.denominator == 1 for m, c in x.terms)


class Other(NamedTuple):
    """A power of any function of some forms. Only a `BRACKET`, [n], means anything here."""

    name: str
    arguments: Labels
    power: Rational = 1


class Term(NamedTuple):
    """The `coefficient` times the sum over the `summed` names of the product of all the rest."""

    coefficient: Rational = 1
    summed: tuple[str, ...] = ()
    symbols: tuple[Labels, ...] = ()  # {a b e; c d f}
    triads: tuple[Labels, ...] = ()  # 1 if admissible, else 0
    dimensions: tuple[tuple[Poly, int], ...] = ()  # D(j)^(p/2) if 0 <= j <= k, else 0
    sign: Poly = ZERO  # i^sign
    twist: Poly = ZERO  # q^(twist/8)
    equal: Labels = ()  # 1 if the form is 0, else 0
    guards: Labels = ()  # 1 if the form is at least 0, else 0
    others: tuple[Other, ...] = ()

    def times(self, *factors: Term) -> Term:
        """The product under all the sums: a name that one factor sums is summed in the others."""
        term: Any = self
        for factor in factors:
            rest = (x + y for x, y in zip(term[1:], factor[1:], strict=True))  # type: ignore[operator]
            term = Term(term.coefficient * factor.coefficient, *rest)
        return term  # type: ignore[no-any-return]

    def scaled(self, factor: Rational) -> Term:
        return self._replace(coefficient=self.coefficient * factor)

    def unweighted(self) -> Term:
        """What cancels the coefficient, dimensions and phases, wherever the labels are spins."""
        dimensions = tuple([(j, -p) for j, p in self.dimensions])
        return Term(dimensions=dimensions, sign=-self.sign, twist=-self.twist)

    def replaced(self, images: Mapping[str, Poly]) -> Term:
        """The summand with its names replaced, under the same sums."""

        known = {unknown(name): image for name, image in images.items()}

        def one(x: Poly) -> Poly:
            if x in known:
                return known[x]
            return x if names_in(x).isdisjoint(images) else x.substitute(images)

        def each(labels: Labels) -> Labels:
            return tuple(map(one, labels))

        return Term(
            self.coefficient,
            self.summed,
            tuple(map(each, self.symbols)),
            tuple(map(each, self.triads)),
            tuple([(one(j), p) for j, p in self.dimensions]),
            one(self.sign),
            one(self.twist),
            each(self.equal),
            each(self.guards),
            tuple([x._replace(arguments=each(x.arguments)) for x in self.others]),
        )

    def is_total(self) -> bool:
        """Whether the `others` have values without the term's conditions, as 1/[n] has not."""
        return all(
            not x.arguments or (x.name == BRACKET and x.power > 0 and x.power.denominator == 1)
            for x in self.others
        )

    def vertices(self) -> list[Labels]:
        """Every triad that is admissible wherever the summand is not zero."""
        return [*self.triads, *(t for symbol in self.symbols for t in triads_of(symbol))]

    def spins(self) -> set[Poly]:
        """The labels that lie in 0..k wherever the summand is not zero."""
        groups = *self.symbols, *self.triads
        return {*(j for labels in groups for j in labels), *(j for j, _ in self.dimensions)}

    def labels(self) -> Iterator[Poly]:
        """The forms that must be of degree 1 with whole coefficients."""
        yield from self.spins()
        yield from self.equal
        yield from self.guards

    def names(self) -> set[str]:
        arguments = (x for other in self.others for x in other.arguments)
        return set().union(*map(names_in, (*self.labels(), self.sign, self.twist, *arguments)))


@lru_cache(maxsize=1 << 14)
def triads_of(symbol: Labels) -> tuple[Labels, ...]:
    a, b, e, c, d, f = symbol
    return tuple(tuple(sorted(t)) for t in ((a, b, e), (c, d, e), (a, d, f), (c, b, f)))


# The columns in any order, with none or two of them upside down.
TETRAHEDRAL = tuple(
    tuple(n + 3 * (flip ^ row) for row in (0, 1) for n, flip in zip(order, flips, strict=True))
    for order in permutations(range(3))
    for flips in ((0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0))
)


@lru_cache(maxsize=1 << 14)
def arrangements(symbol: Labels) -> tuple[Labels, ...]:
    """The distinct ways to write a 6j symbol, in order."""
    return tuple(sorted({tuple([symbol[n] for n in order]) for order in TETRAHEDRAL}))


def six_j(*labels: Poly) -> Term:
    return Term(symbols=(labels,))


def admissible(*labels: Poly) -> Term:
    return Term(triads=(labels,))


def dimension(j: Poly, halves: int = 2) -> Term:
    return Term(dimensions=((j, halves),))


def delta(a: Poly, b: Poly | int) -> Term:
    return Term(equal=(a - b,))


def f_symbol(a: Poly, b: Poly, e: Poly, c: Poly, d: Poly, f: Poly) -> Term:
    """(-1)^(a+b+c+d) sqrt(D(e) D(f)) {a b e; c d f}; `premises` compares it with the definition."""
    return Term(symbols=((a, b, e, c, d, f),), dimensions=((e, 1), (f, 1)), sign=a + b + c + d)


def casimir(j: Poly) -> Poly:
    """4 j(j+1), so that the twist of j is q^(2 casimir / 8)."""
    return j * (j + 2)


def r_symbol(a: Poly, b: Poly, c: Poly, chirality: int = 1) -> Term:
    """The R-symbol or its inverse; `premises` compares it with the definition."""
    twist = casimir(c) - casimir(a) - casimir(b)
    return Term(triads=((a, b, c),), sign=chirality * (a + b - c), twist=chirality * twist)
