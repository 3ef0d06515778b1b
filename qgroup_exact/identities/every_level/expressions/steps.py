"""What a step of a certificate is.

A search proposes a step for a goal, and may be wrong. The checker calls `apply`, which trusts
nothing in the step, and goes on with the goals that it leaves.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from qgroup_exact.identities.every_level.expressions.terms import Goal


class Reduction(NamedTuple):
    """A goal follows from these `goals` and from these `theorems` of `prove_every_level`."""

    goals: Sequence[Goal] = ()
    theorems: Sequence[str] = ()


class Step(Protocol):
    """Plain, immutable data."""

    def apply(self, goal: Goal) -> Reduction:
        """Check the step, without searching. Raise `Undecided` if it does not hold."""

    def latex(self, goal: Goal) -> str:
        """The step and its certificate, as text-mode LaTeX that needs only amsmath."""


class Certificate(NamedTuple):
    """A step, and one certificate for each goal that it leaves."""

    step: Step
    rest: tuple[Certificate, ...] = ()
