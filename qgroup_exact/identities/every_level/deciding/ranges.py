"""Propose steps for sums: find where each runs, and whether it is short or telescopes."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import lcm

from qgroup_exact.identities.every_level.deciding.cases import Cases, Cut, Unroll
from qgroup_exact.identities.every_level.deciding.gosper import Summation, core
from qgroup_exact.identities.every_level.deciding.sums import (
    Induction,
    Part,
    Span,
    Telescope,
    fresh,
)
from qgroup_exact.identities.every_level.expressions import products
from qgroup_exact.identities.every_level.expressions.facts import (
    alternatives,
    denominator,
    facts,
    parts,
)
from qgroup_exact.identities.every_level.expressions.polys import ZERO, Poly, unknown
from qgroup_exact.identities.every_level.expressions.rational import NotRational, cancelled
from qgroup_exact.identities.every_level.expressions.steps import Step
from qgroup_exact.identities.every_level.expressions.terms import (
    Condition,
    Goal,
    Term,
    merged,
    nonnegative,
    whole,
    zero,
)

MAX_WIDTH = 24  # of the doubled spin in a sum that is written out


class _First(Exception):
    """A step that must come before the one that was looked for."""

    def __init__(self, step: Step) -> None:
        self.step = step


def _simple(term: Term, name: str) -> list[Condition]:
    """The conditions on one unknown, with each negation that has one meaning spelt out."""
    found: list[Condition] = []
    for x in (part for c in term.conditions for part in parts(c) if name in part.names):
        found += ways[0] if not x.holds and len(ways := alternatives(x)) == 1 else [x]
    return found


def _bounds(term: Term, name: str) -> tuple[list[Poly], list[Poly]]:
    lower, upper = [], []
    for x in _simple(term, name):
        if x.holds and x.kind != "whole":
            slope = x.arguments[0].coefficient(name)
            bound = unknown(name) - x.arguments[0] / slope
            lower += [bound] * (slope > 0 or x.kind == "zero")
            upper += [bound] * (slope < 0 or x.kind == "zero")
    return lower, upper


def unrolling(goal: Goal, width: int) -> Unroll | None:
    """A sum whose doubled spin is at most `width` above some lower bound."""
    for place, term in enumerate(goal.terms):
        known = facts(goal.region + term.conditions)
        for name in reversed(term.bound):
            x = unknown(name)
            for low in _bounds(term, name)[0]:
                if known.implies(nonnegative(low + width - x)):
                    size = denominator(low)
                    grid = (low + Fraction(n, size) for n in range(size * width + 1))
                    values = (y for y in grid if not known.also(zero(x - y)).is_empty)
                    return Unroll(place, name, tuple(values))
    return None


class _Sum:
    """One term's sum over one unknown. What is not known of it raises `_First`."""

    def __init__(self, goal: Goal, place: int, name: str) -> None:
        self.goal, self.place, self.name, self.term = goal, place, name, goal.terms[place]
        self.outer = tuple(n for n in self.term.bound if n != name)
        conditions = (part for x in self.term.conditions for part in parts(x))
        self.context = tuple(x for x in conditions if name not in x.names)
        self.known = facts(goal.region + self.context)
        for x in self.context:
            if x.names.isdisjoint(self.outer) and not facts(goal.region).implies(x):
                raise _First(Cases(x))
        for x in _simple(self.term, name):
            if not x.holds:
                self.settle([part for way in alternatives(x) for part in way])
        lattice = [x for x in _simple(self.term, name) if x.holds and x.kind == "whole"]
        self.stride = lcm(*(x.arguments[0].coefficient(name).denominator for x in lattice))
        lower, upper = _bounds(self.term, name)
        self.first, self.last = self._end(lower, 1, lattice), self._end(upper, -1, lattice)
        self.holds(nonnegative(self.last - self.first))

    def settle(self, conditions: list[Condition]) -> None:
        """Split by the first condition that is open, if any is."""
        for x in conditions:
            self.holds(x)

    def holds(self, x: Condition) -> bool:
        summed = self.name in x.names
        known = facts(self.goal.region + self.term.conditions) if summed else self.known
        if (answer := known.decides(x)) is None:
            raise _First(Cases(x) if x.names.isdisjoint(self.term.bound) else Cut(self.place, x))
        return answer

    def _end(self, bounds: list[Poly], sign: int, lattice: list[Condition]) -> Poly:
        """The first value that the unknown takes, going in the direction of `sign`."""
        bounds = list(dict.fromkeys(bounds))
        for x in list(bounds):
            others = [y for y in bounds if y != x]
            beaten = self.known.also(*(nonnegative(sign * (y - x)).negated() for y in others))
            bounds = others if others and beaten.is_empty else bounds
        if not bounds:
            raise NotRational
        best = bounds[0]
        for x in bounds[1:]:
            best = best if self.holds(nonnegative(sign * (best - x))) else x
        size = denominator(best)
        for n in range(size * self.stride):
            value = best + Fraction(sign * n, size)
            needs = whole(value), *(x.substitute({self.name: value}) for x in lattice)
            if all(map(self.holds, needs)):
                return value
        raise NotRational


def _aligned(one: _Sum, other: _Sum, summation: Summation, base: Term) -> Part | None:
    """Another sum as a rational multiple of the first, perhaps shifted, scaled or reversed."""
    goal, x = one.goal, unknown(summation.name)
    if other.outer != one.outer or other.stride % one.stride:
        return None
    if one.outer and {*one.context} != {*other.context}:
        return None
    scale, found = other.stride // one.stride, None
    excess = (other.last - other.first) / other.stride - (one.last - one.first) / one.stride
    images = [(1, ZERO)] * (scale == 1)
    images += [(scale, other.first - scale * one.first), (-scale, other.last + scale * one.first)]
    for slope, offset in images:
        part = Part(other.place, other.name, slope, offset)
        try:
            summand = part.summand(goal, x)
            Summation([base, summand], summation.known, summation.name, 1).quotient(summand, base)
        except NotRational:
            continue
        ends = [slope * end + offset for end in (one.first, one.last)][:: 1 if slope > 0 else -1]
        if not excess and [other.first, other.last] == ends:
            return part
        found = found or (part, ends)
    if found is None:
        return None
    # Cut both sums down to the range that they share.
    part, (low, high) = found
    y, z = unknown(other.name), part.slope * unknown(one.name) + part.offset
    if not one.known.implies(whole((low - other.first) / other.stride)):
        return None
    shared = [other.holds(nonnegative(y - low)), other.holds(nonnegative(high - y))]
    shared += one.holds(nonnegative(z - other.first)), one.holds(nonnegative(other.last - z))
    return part if all(shared) else None


def _telescope(goal: Goal, place: int, name: str, together: bool) -> Step | None:
    one = _Sum(goal, place, name)
    span = Span(*fresh(goal, [name]), one.first, one.last, one.stride)  # type: ignore[call-arg, arg-type]
    x, back = unknown(span.name), {span.name: unknown(name)}
    inside = one.known.also(*span.holding(x))
    members = [Part(place, name, 1, ZERO)]
    terms = [members[0].summand(goal, x)]
    try:
        summation = Summation(terms, inside, span.name, span.stride)
        for n, term in enumerate(goal.terms if together else ()):
            if n > place and len(term.bound) == len(one.term.bound):
                other = _Sum(goal, n, name if name in term.bound else term.bound[-1])
                if part := _aligned(one, other, summation, core(terms[0])):
                    members.append(part)
        if together and len(members) == 1:
            return None
        terms = [replace(part.summand(goal, x), bound=()) for part in members]
        found = Summation(terms, inside, span.name, span.stride).partial_sum(terms)
    except NotRational as error:
        if error.phase is not None and error.phase.degree < 2:
            phase = error.phase.substitute(back)
            one.settle([whole(phase / 2), whole(phase / 4)])
            if one.stride < 8:  # A ratio of i is -1 over two steps.
                one.holds(whole((unknown(name) - one.first) / (2 * one.stride)))
        return None
    if found is None:
        return None
    front, rest = found
    for factor, power in front.factors:
        for case in products.vanishing(factor) if power < 0 else ():
            one.settle([c.substitute(back) for c in case])
    triads = tuple(c for factor, _ in front.factors for c in factor.triads())
    context = one.context if one.outer else ()
    return Telescope(tuple(members), span, context, replace(front, conditions=triads), rest)


def telescoping(goal: Goal) -> Iterator[Step]:
    """Steps towards telescoping the first sum: alone, or else together with others."""
    place, term = next((n, x) for n, x in enumerate(goal.terms) if x.bound)
    for name in reversed(term.bound):
        for together in False, True:
            try:
                step = _telescope(goal, place, name, together)
            except _First as first:
                step = first.step
            except NotRational:
                step = None
            if step is not None:
                yield step
                if not isinstance(step, Telescope):
                    return


def inductions(goal: Goal) -> Iterator[Step]:
    """Wilf and Zeilberger's method, for one sum that is claimed to be one product."""
    sums, closed = ([x for x in goal.terms if bool(x.bound) == kind] for kind in (True, False))
    if len(sums) != 1 or len(closed) != 1 or any(f.triads() for f, _ in sums[0].factors):
        return
    known, product = facts(goal.region), products.factored(replace(closed[0], conditions=()))
    for name in sorted(closed[0].names & sums[0].names - {"k"}):
        for stride in 1, 2:
            lower = {name: unknown(name) - stride}
            earlier = [part.substitute(lower) for x in goal.region for part in parts(x)]
            earlier = [x for x in dict.fromkeys(earlier) if not known.implies(x)]
            if known.also(*earlier).is_empty:
                continue
            factor = product * products.inverse(product.substitute(lower))
            factor = replace(factor, factors=merged(cancelled(factor.factors)))
            if not all(f.kind in ("q_number", "number") and not p % 1 for f, p in factor.factors):
                break
            for case in products.zeros(products.inverse(factor)):
                earlier += [x.negated() for x in case if not known.also(*earlier, x).is_empty]
            yield Induction(name, stride, tuple(earlier), factor)
            break
