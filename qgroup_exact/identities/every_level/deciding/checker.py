"""Replay a certificate. Nothing else proves a goal, and nothing that a search did is trusted."""

from collections.abc import Iterator
from typing import NamedTuple

from qgroup_exact.identities.every_level import rewriting
from qgroup_exact.identities.every_level.deciding.cancel import Cancel
from qgroup_exact.identities.every_level.deciding.cases import Cases, Cut, Unroll, require
from qgroup_exact.identities.every_level.deciding.sums import Induction, Telescope, Termwise
from qgroup_exact.identities.every_level.expressions.steps import Certificate, Step
from qgroup_exact.identities.every_level.expressions.terms import Goal

STEPS = Cases, Cut, Unroll, Telescope, Induction, Termwise, rewriting.Rewriting, Cancel


class Line(NamedTuple):
    """A step that holds, its goal, the theorems that it uses, and the lines of what it leaves."""

    goal: Goal
    step: Step
    theorems: tuple[str, ...]
    rest: tuple["Line", ...]

    def walk(self) -> Iterator["Line"]:
        yield self
        for line in self.rest:
            yield from line.walk()


def check(goal: Goal, certificate: Certificate) -> Line:
    """The goal follows from the lines' theorems, unless this raises `Undecided`."""
    step, rest = certificate
    require(type(step) in STEPS, f"{type(step).__name__} is not a kind of step")
    goals, theorems = step.apply(goal)
    require(len(goals) == len(rest), "a case has no certificate")
    return Line(goal, step, tuple(theorems), tuple(map(check, goals, rest)))
