"""Replay steps. Nothing here searches or matches, and no step is trusted.

A step names an instance of a rule and a factor to multiply it by. That makes an equation which is
true whatever the step says, and the checker subtracts it from the claim. A wrong step can only
leave terms over.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from qgroup_exact.identities.every_level.expressions.polys import (
    Poly,
    unknown,
)
from qgroup_exact.identities.every_level.rewriting.rules import OWN, rules
from qgroup_exact.identities.every_level.rewriting.standard import total
from qgroup_exact.identities.every_level.rewriting.terms import SUMMED, Term, is_label
from qgroup_exact.recoupling.unknown.integers import Undecided

RENAMING = "renaming"


class Step(NamedTuple):
    """`rest` times one side of a rule becomes `rest` times the other.

    `labels` gives the rule's variables. In a `RENAMING` it gives one summed spin of `rest` instead.
    """

    rule: str
    labels: tuple[tuple[str, Poly], ...]
    rest: Term
    backward: bool = False


def sides(step: Step) -> tuple[list[Term], list[Term]]:
    """The terms before a step and after it, whose totals are equal."""
    labels = dict(step.labels)
    if not all(is_label(x) for x in labels.values()):
        raise Undecided(f"a label of {step.rule} is not linear with whole coefficients")
    if step.rule == RENAMING:
        if len(labels) != 1 or not labels.keys() <= set(step.rest.summed):
            raise Undecided("a renaming must be of one summed spin")
        ((name, image),) = labels.items()
        if name in (image - unknown(name)).names and name in (image + unknown(name)).names:
            raise Undecided("a renaming must take the integers onto themselves")
        left, right = [step.rest], [step.rest.replaced(labels)]
    else:
        rule = rules().get(step.rule)
        if rule is None or sorted(labels) != rule.variables:
            raise Undecided(f"there is no rule {step.rule!r} with the variables {sorted(labels)}")
        if OWN in step.rest.names().union(step.rest.summed, *(x.names for x in labels.values())):
            raise Undecided(f"the spin that {step.rule} sums occurs outside its sum")
        if step.rule == "end" and not step.rest.is_total():
            raise Undecided("a sum is extended to where a factor may have no value")
        instance = rule.at(labels, step.rest)
        left, right = [instance.left], list(instance.right)
    return (right, left) if step.backward else (left, right)


def replay(terms: Iterable[Term], steps: Sequence[Step]) -> tuple[list[Term], list[str]]:
    """Terms with the same total as the given ones, and the theorems on which that rests."""
    pool = list(terms)
    for step in steps:
        before, after = sides(step)
        pool += [term.scaled(-1) for term in before] + after
    for term in pool:
        _validate(term)
    used = [rules()[step.rule] for step in steps if step.rule != RENAMING]
    return total(pool), sorted({name for rule in used for name in rule.theorems})


def _validate(term: Term) -> None:
    """The labels are integers, and each sum has finitely many terms."""
    if not all(is_label(x) for x in term.labels()):
        raise Undecided("a label is not linear with whole coefficients")
    if sorted(term.summed) != sorted(x for x in term.names() if x.startswith(SUMMED)):
        raise Undecided("the summed spins are not those that the summand names")
    unbounded = set(term.summed)
    while unbounded:
        bounded = [names for j in term.spins() if len(names := j.names & unbounded) == 1]
        if not bounded:
            raise Undecided("a sum has no end")
        unbounded.difference_update(*bounded)
