"""What follows from a list of conditions. Every "yes" is proved; a "no" may be ignorance."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from math import gcd, lcm
from typing import NamedTuple

from qgroup_exact.identities.every_level.expressions.polys import K, Poly, collected, unknown
from qgroup_exact.identities.every_level.expressions.terms import (
    Condition,
    nonnegative,
    whole,
    zero,
)
from qgroup_exact.recoupling.unknown.inequalities import Tableau, is_empty, solved


@lru_cache(maxsize=1 << 12)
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


@lru_cache(maxsize=1 << 13)
def primitive(x: Poly) -> Poly:
    """A form with coprime integer coefficients that is >= 0 at the same integer points as x."""
    x *= denominator(x)
    common = gcd(*(int(c) for m, c in x.terms if m)) or 1
    return collected((m, c // common) for m, c in x.terms)


class _System(NamedTuple):
    """Inequalities, with the name of each of the tableau's unknowns that is in use."""

    forms: tuple[Poly, ...] = ()
    names: tuple[str, ...] = ()
    table: Tableau | None = solved((), 4)

    def added(self, more: Iterable[Poly]) -> _System:
        new = [x for x in dict.fromkeys(more) if x not in self.forms]
        names = tuple(dict.fromkeys((*self.names, *(m[0] for x in new for m, _ in x.terms if m))))
        if (table := self.table) is None:
            return self
        forms, width = (*self.forms, *new), len(table.unknowns)
        if len(names) > width:
            width = len(names) + 1
            table, new = solved((), width), list(forms)
        for x in new:
            row = [0] * (width + 1)
            for m, c in x.terms:
                row[names.index(m[0]) if m else width] = int(c)
            table = table and table.added(tuple(row))
        return _System(forms, names, table)


class Facts:
    """The integer points that meet some conditions; get one from `facts`.

    Equations and congruences are solved, which writes each unknown in free integer parameters:
    `reduce` does that. What is left are inequalities in the parameters. Negations that leave
    several alternatives wait in `open` until an answer depends on them.
    """

    def __init__(self, parent: Facts | None = None, *more: Condition) -> None:
        """The points of the parent that meet one more condition; with neither, all points."""
        self.conditions: tuple[Condition, ...] = (*parent.conditions, *more) if parent else ()
        self.images: dict[str, Poly] = parent.images if parent else {}
        self.open: list[Condition] = list(parent.open) if parent else []
        self._solvable: bool = parent._solvable if parent else True
        self._parameters: int = parent._parameters if parent else 0
        self._forms: list[Poly] = list(parent._forms) if parent else []
        self._answers: dict[Condition, bool] = {}
        waiting = [part for x in more for part in parts(x)]
        for x in waiting:
            if any(form.degree > 1 for form in x.arguments):
                raise ValueError(f"{x} is not linear")
            if not x.holds and len(ways := alternatives(x)) == 1:
                waiting += ways[0]
            elif not x.holds:
                self.open.append(x)
            elif x.kind == "nonnegative":
                self._forms.append(x.arguments[0])
                # Two opposite inequalities are an equation, which may fix a parity.
                form = primitive(self.reduce(x.arguments[0]))
                if parent and parent.images is self.images and -form in parent._reduced:
                    self._solve(form)
            elif x.kind == "zero":
                self._solve(self.reduce(x.arguments[0]))
            elif rest := collected((m, c % 1) for m, c in self.reduce(x.arguments[0]).terms):
                self._solve(rest - self._parameter())
        # With the same parameters, the work that was done on the parent's inequalities stands.
        self._parent = parent if parent and parent.images is self.images else None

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
                key=lambda t: (abs(int(t[1])), t[0] == ("k",), t[0][0][0] != "#"),
            )
            if abs(int(lead)) > 1 and len(x.names) == 1:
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

    @cached_property
    def _reduced(self) -> tuple[Poly, ...]:
        done = self._parent._reduced if self._parent else ()
        return *done, *(primitive(self.reduce(x)) for x in self._forms[len(done) :])

    @cached_property
    def _system(self) -> _System:
        if self._parent is None:
            return _System().added(self._reduced)
        return self._parent._system.added(self._reduced[len(self._parent._reduced) :])

    @cached_property
    def _is_void(self) -> bool:
        """Whether there is no point even if the `open` conditions are ignored."""
        return not self._solvable or is_empty(self._system.table)

    @cached_property
    def is_empty(self) -> bool:
        """True only if there is no point."""
        if self._is_void:
            return True
        return bool(self.open) and not any(True for _ in self.pieces())

    def pieces(self) -> Iterator[Facts]:
        """Disjoint regions with nothing `open`, which together hold every point."""
        stack: list[tuple[Facts, list[Condition]]] = [(self, [])]
        while stack:
            part, waiting = stack.pop()
            if part._is_void:
                continue
            if not (waiting := waiting + part.open[::-1]):
                yield part
                continue
            base = facts(tuple(x for x in part.conditions if x not in part.open))
            stack += [(base.also(*way), waiting[:-1]) for way in alternatives(waiting[-1])[::-1]]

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
            fails = self._system.added([-primitive(x) - 1])
            if (answer := is_empty(fails.table)) or not self.open:
                return answer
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


@lru_cache(maxsize=1 << 13)
def facts(conditions: tuple[Condition, ...]) -> Facts:
    if not conditions:
        return Facts()
    parent = facts(conditions[:-1])
    return parent if conditions[-1] in parent.conditions else Facts(parent, conditions[-1])
