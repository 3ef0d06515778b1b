"""Sums over free spins, for every k: rules, a search for steps, and a checker of them."""

from functools import lru_cache
from typing import NamedTuple

from qgroup_exact.identities.every_level.expressions.steps import Reduction
from qgroup_exact.identities.every_level.expressions.terms import Goal
from qgroup_exact.identities.every_level.rewriting import (
    checker,
    goals,
    latex,
    premises,
    search,
    standard,
)
from qgroup_exact.recoupling.unknown.integers import Undecided


class Rewriting(NamedTuple):
    """One step of a certificate, which holds a chain of rules."""

    steps: tuple[checker.Step, ...]

    def apply(self, goal: Goal) -> Reduction:
        if claim := premises.failure(step.rule for step in self.steps):
            raise Undecided(f"the rules for sums need that {claim}, and the definition differs")
        rest, theorems = checker.replay(goals.terms_of(goal), self.steps)
        return Reduction([goals.goal_of(rest, goal.region)] if rest else [], theorems)

    def latex(self, goal: Goal) -> str:
        return latex.chain(goal, self.steps)


# A goal is often met again in standard form, and a search that fails is the slowest.
_searched = lru_cache(maxsize=16)(search.Search)


def find(goal: Goal) -> Rewriting | None:
    """A step that removes sums from a goal or puts them in standard form, if there is one."""
    found = _searched(tuple(standard.total(goals.terms_of(goal))))
    before, after = [x.bound for x in goal.terms if x.bound], [x for x in found.terms if x.summed]
    renamed = any(not name[1:].isdigit() for names in before for name in names)
    if found.steps or renamed or len(after) < len(before):
        return Rewriting(tuple(found.steps))
    if found.exhausted:
        raise Undecided(f"no rule removed a sum within the limit of {search.MAX_MOVES} moves")
    return None
