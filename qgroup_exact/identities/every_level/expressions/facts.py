"""What follows from a list of conditions. Every "yes" is proved; a "no" may be ignorance."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from math import gcd, lcm

from qgroup_exact.identities.every_level.expressions.polys import K, Poly, collected, unknown
from qgroup_exact.identities.every_level.expressions.terms import (
    Condition,
    nonnegative,
    whole,
    zero,
)
from qgroup_exact.recoupling.unknown.inequalities import is_empty


def parts(condition: Condition) -> tuple[Condition, ...]:
    """Simple conditions that together say the same as an "admissible" that holds."""
    if condition.kind != "admissible" or not condition.holds:
        return (condition,)
    half = sum(condition.arguments, Poly()) / 2
    gaps = [half - x for x in condition.arguments]
    return *map(whole, gaps), *map(nonnegative, (*gaps, K - half))


def alternatives(condition: Condition) -> list[tuple[Condition, ...]]:
    """The ways in which a negation can hold. No two overlap."""
    x = condition.arguments[0]
    if condition.kind == "admissible":
        each = parts(condition.negated())
        return [(*each[:n], part.negated()) for n, part in enumerate(each)]
    size = denominator(x)
    if condition.kind == "whole":
        return [(whole(x - Fraction(r, size)),) for r in range(1, size)]
    below, above = nonnegative(-x - Fraction(1, size)), nonnegative(x - Fraction(1, size))
    return [(below,), (above,)] if condition.kind == "zero" else [(below,)]


def denominator(x: Poly) -> int:
    return lcm(*(c.denominator for _, c in x.terms))


def primitive(x: Poly) -> Poly:
    """A form with coprime integer coefficients that is >= 0 at the same integer points as x."""
    x *= denominator(x)
    common = gcd(*(int(c) for m, c in x.terms if m)) or 1
    return collected((m, c // common) for m, c in x.terms)


class Facts:
    """The integer points that meet some conditions; get one from `facts`.

    Equations and congruences are solved, which writes each unknown in free integer parameters:
    `reduce` does that. The `bounds` are then inequalities in the parameters. Negations that leave
    several alternatives wait in `open` until an answer depends on them.
    """

    def __init__(self, conditions: Iterable[Condition]) -> None:
        self.conditions = tuple(conditions)
        self.images: dict[str, Poly] = {}
        self.open: list[Condition] = []
        self._solvable = True
        self._parameters = 0
        forms, waiting = [], [part for x in self.conditions for part in parts(x)]
        for x in waiting:
            if any(form.degree > 1 for form in x.arguments):
                raise ValueError(f"{x} is not linear")
            if not x.holds and len(ways := alternatives(x)) == 1:
                waiting += ways[0]
            elif not x.holds:
                self.open.append(x)
            elif x.kind == "nonnegative":
                forms.append(x.arguments[0])
            elif x.kind == "zero":
                self._solve(self.reduce(x.arguments[0]))
            elif rest := collected((m, c % 1) for m, c in self.reduce(x.arguments[0]).terms):
                self._solve(rest - self._parameter())
        self.bounds = frozenset(primitive(self.reduce(x)) for x in forms)
        self._answers: dict[Condition, bool] = {}

    def _parameter(self) -> Poly:
        self._parameters += 1
        return unknown(f"~{self._parameters}")

    def _solve(self, x: Poly) -> None:
        """Impose x = 0 by Euclid's algorithm, whose changes of unknown are invertible over Z."""
        while x.degree:
            x *= denominator(x)
            x /= gcd(*(int(c) for _, c in x.terms))
            # Bound unknowns go first and the level last, so that it keeps its name.
            (name,), lead = min(
                ((m, c) for m, c in x.terms if m),
                key=lambda t: (abs(t[1]), t[0] == ("k",), t[0][0][0] != "#"),
            )
            if abs(lead) > 1 and len(x.names) == 1:
                break
            image = -collected((m, c // lead) for m, c in x.terms if m != (name,))
            change = {name: image if abs(lead) == 1 else image + self._parameter()}
            self.images = {n: y.substitute(change) for n, y in self.images.items()}
            if name[0] != "~":
                self.images |= change
            x = x.substitute(change)
        self._solvable &= not x

    def reduce(self, x: Poly) -> Poly:
        """x in the parameters. It takes the same values as x."""
        return x if x.names.isdisjoint(self.images) else x.substitute(self.images)

    def also(self, *conditions: Condition) -> Facts:
        return facts((*self.conditions, *conditions))

    def _infeasible(self, *more: Poly) -> bool:
        forms = [*self.bounds, *more]
        columns = [*sorted({m for x in forms for m, _ in x.terms if m}), ()]
        rows = (dict(x.terms) for x in forms)
        return is_empty(frozenset(tuple([int(row.get(m, 0)) for m in columns]) for row in rows))

    @cached_property
    def is_empty(self) -> bool:
        """True only if there is no point."""
        if not self._solvable or self._infeasible():
            return True
        return bool(self.open) and not any(True for _ in self.pieces())

    def pieces(self) -> Iterator[Facts]:
        """Disjoint regions with nothing `open`, which together hold every point."""
        if not self._solvable or self._infeasible():
            return
        if not self.open:
            yield self
            return
        rest = [x for x in self.conditions if x != self.open[0]]
        for way in alternatives(self.open[0]):
            yield from facts((*rest, *way)).pieces()

    def implies(self, *conditions: Condition) -> bool:
        """True only if each condition holds at every point."""
        for x in conditions:
            if x not in self._answers:
                self._answers[x] = x in self.conditions or self._implies(x) or self.is_empty
            if not self._answers[x]:
                return False
        return True

    def _implies(self, condition: Condition) -> bool:
        if condition.kind == "admissible" and condition.holds:
            return self.implies(*parts(condition))
        x = self.reduce(condition.arguments[0])
        if condition.holds and condition.kind == "whole" and integer_valued(x):
            return True
        if condition.holds and condition.kind == "zero" and not x:
            return True
        if x.degree > 1:
            return False
        if condition.holds and condition.kind == "nonnegative":
            x = primitive(x)
            if any(not (gap := x - y).degree and gap.constant >= 0 for y in (Poly(), *self.bounds)):
                return True
            if not self.open:
                return self._infeasible(-x - 1)
        return self.also(condition.negated()).is_empty

    def decides(self, condition: Condition) -> bool | None:
        """Whether the condition holds, or None if that is not known to be the same throughout."""
        if self.implies(condition):
            return True
        return False if self.implies(condition.negated()) else None

    def equal(self, x: Poly, y: Poly) -> bool:
        return self.implies(zero(x - y))


def integer_valued(x: Poly) -> bool:
    """Whether x is an integer at every integer point: so is its constant, and each difference."""
    if denominator(x) == 1:
        return True
    steps = (x.substitute({name: unknown(name) + 1}) - x for name in x.names)
    return x.constant.denominator == 1 and all(map(integer_valued, steps))


@lru_cache(maxsize=1 << 12)
def facts(conditions: tuple[Condition, ...]) -> Facts:
    return Facts(dict.fromkeys(conditions))
