"""Steps that tell cases apart: of a region, of one term, and of a short sum."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from qgroup_exact.identities.every_level.expressions import latex
from qgroup_exact.identities.every_level.expressions.facts import facts
from qgroup_exact.identities.every_level.expressions.polys import ZERO, K, Poly, unknown
from qgroup_exact.identities.every_level.expressions.steps import Reduction
from qgroup_exact.identities.every_level.expressions.terms import (
    Condition,
    Goal,
    Term,
    nonnegative,
    whole,
    zero,
)
from qgroup_exact.recoupling.unknown.integers import Undecided


def require(premise: object, reason: str) -> None:
    if not premise:
        raise Undecided(reason)


def bound_names(goal: Goal) -> set[str]:
    return {name for x in goal.terms for name in x.bound}


def tidied(region: tuple[Condition, ...], terms: Iterable[Term]) -> Goal:
    """The same goal without empty terms or idle inequalities, and with like terms together."""
    like: dict[Term, Poly] = {}
    for x in terms:
        ranges = [nonnegative(y) for n in x.bound for y in (unknown(n), K - unknown(n))]
        kept = [c for c in x.conditions if (c.kind == "admissible" and c.holds) or c in ranges]
        for c in x.conditions:
            kept += [] if facts((*region, *kept)).implies(c) else [c]
        if facts((*region, *kept)).is_empty:
            continue
        key = replace(x, coefficient=ZERO, conditions=tuple(kept))
        like[key] = like.get(key, ZERO) + x.coefficient
    return Goal(region, tuple(replace(x, coefficient=c) for x, c in like.items() if c))


def _replaced(goal: Goal, index: int, terms: Iterable[Term]) -> Reduction:
    before, after = goal.terms[:index], goal.terms[index + 1 :]
    return Reduction([tidied(goal.region, (*before, *terms, *after))])


def _under(term: Term, condition: Condition) -> Term:
    return replace(term, conditions=tuple(dict.fromkeys((*term.conditions, condition))))


class Cases(NamedTuple):
    """Prove the goal where a condition on the free spins holds, and where it fails."""

    condition: Condition

    def apply(self, goal: Goal) -> Reduction:
        require(self.condition.names.isdisjoint(bound_names(goal)), "a case names a summed spin")
        both = self.condition, self.condition.negated()
        return Reduction([tidied((*goal.region, x), goal.terms) for x in both])

    def latex(self, goal: Goal) -> str:
        yes, no = map(latex.condition, (self.condition, self.condition.negated()))
        return f"Either ${yes}$ or ${no}$."


class Cut(NamedTuple):
    """Write one term as its part where a condition holds, plus the rest."""

    place: int
    condition: Condition

    def apply(self, goal: Goal) -> Reduction:
        x = goal.terms[self.place]
        require(self.condition.names <= x.names | _free(goal), "a cut names a stranger")
        both = self.condition, self.condition.negated()
        return _replaced(goal, self.place, (_under(x, c) for c in both))

    def latex(self, goal: Goal) -> str:
        return f"Part the terms of a sum by whether ${latex.condition(self.condition)}$."


def _free(goal: Goal) -> set[str]:
    return {*goal.names} - bound_names(goal)


def fixed(term: Term, name: str, value: Poly) -> Term:
    """The one term of a sum in which a bound unknown has this value; zero unless that is whole."""
    rest = tuple(n for n in term.bound if n != name)
    return replace(_under(term.substitute({name: value}), whole(value)), bound=rest)


class Unroll(NamedTuple):
    """Write out a sum whose spin has only these values, which differ by constants."""

    place: int
    name: str
    values: tuple[Poly, ...]

    def apply(self, goal: Goal) -> Reduction:
        x, values = goal.terms[self.place], self.values
        require(self.name in x.bound, "the sum to write out is not there")
        allowed = ({*x.bound} | _free(goal)) - {self.name}
        apart = all(not (y - values[0]).degree and y.names <= allowed for y in values)
        require(apart and len({*values}) == len(values), "two terms of a short sum may be one")
        elsewhere = (zero(unknown(self.name) - y).negated() for y in values)
        require(facts((*goal.region, *x.conditions, *elsewhere)).is_empty, "a term is left out")
        return _replaced(goal, self.place, (fixed(x, self.name, y) for y in values))

    def latex(self, goal: Goal) -> str:
        values = ", ".join(f"${latex.spin(y)}$" for y in self.values) or "none"
        return f"In one sum, the only possible values of ${latex.name(self.name)}$ are: {values}."
