"""Look for a certificate of a goal. What is found counts only once the checker has replayed it."""

import time
from collections.abc import Iterator
from itertools import islice

from qgroup_exact.identities.every_level import rewriting
from qgroup_exact.identities.every_level.deciding import ranges
from qgroup_exact.identities.every_level.deciding.cancel import Cancel, Piece, Place
from qgroup_exact.identities.every_level.deciding.cases import Cases, Cut, Unroll
from qgroup_exact.identities.every_level.deciding.sums import Termwise
from qgroup_exact.identities.every_level.expressions.facts import (
    alternatives,
    denominator,
    facts,
    parts,
)
from qgroup_exact.identities.every_level.expressions.steps import Certificate, Step
from qgroup_exact.identities.every_level.expressions.terms import Goal
from qgroup_exact.recoupling.unknown.inequalities import Form, negated
from qgroup_exact.recoupling.unknown.integers import Region, Undecided, explore
from qgroup_exact.recoupling.unknown.telescoping import certify

MAX_STEPS = 2000
MAX_DEPTH = 120
MAX_REGIONS = 20_000
MAX_SECONDS = 60  # of processor time
_MAX_INDUCTIONS = 1  # inside each other
_SHORT = 4  # the width of a sum that is written out before anything is tried on it


class Exhausted(Exception):
    """The search has reached a limit."""


class Search:
    """A depth-first search. `suspects` are the places at which terms did not cancel."""

    def __init__(self) -> None:
        self.suspects: list[Place] = []
        self._steps = self._regions = self._inductions = 0
        self._deadline = time.process_time() + MAX_SECONDS

    def _spend(self, steps: int = 0, regions: int = 0) -> None:
        self._steps += steps
        self._regions += regions
        for past, limit in (
            (self._steps > MAX_STEPS, f"{MAX_STEPS:,} steps"),
            (self._regions > MAX_REGIONS, f"{MAX_REGIONS:,} regions"),
            (time.process_time() > self._deadline, f"{MAX_SECONDS} s"),
        ):
            if past:
                raise Exhausted(f"the search reached its limit of {limit}")

    def certificate(self, goal: Goal, above: tuple[Goal, ...] = ()) -> Certificate:
        """Raises `Undecided`, with the first step that failed, if it finds none."""
        if len(above) > MAX_DEPTH:
            raise Exhausted(f"the search reached its limit of {MAX_DEPTH} steps in a row")
        failures: list[Undecided] = []
        for step in self._proposals(goal, failures):
            self._spend(steps=1)
            try:
                goals = () if isinstance(step, Cancel) else step.apply(goal).goals
                if any(x == goal or x in above for x in goals):
                    continue
                return Certificate(step, tuple(self.certificate(x, (*above, goal)) for x in goals))
            except Undecided as error:
                failures.append(error)
                if isinstance(step, Cases | Cut | Unroll):
                    break  # These lose nothing, so what comes after them has been tried.
        raise failures[0] if failures else Undecided(_stuck(goal))

    def _proposals(self, goal: Goal, failures: list[Undecided]) -> Iterator[Step]:
        sums = {n: x for n, x in enumerate(goal.terms) if x.bound}
        if not sums:
            yield _residue(goal) or self._cancel(goal)
            return
        if step := ranges.unrolling(goal, 0):
            yield step
        if _has_symbols(goal):
            try:
                if rewritten := rewriting.find(goal):
                    yield rewritten
            except Undecided as error:
                failures.append(error)
        if step := ranges.unrolling(goal, _SHORT):
            yield step
        depth = max(len(x.bound) for x in sums.values())
        places = tuple(n for n, x in sums.items() if len(x.bound) == depth)
        if len(places) > 1:
            known = len(failures)
            yield Termwise(places)
            yield Termwise(places, tuple((places[-1], name) for name in sums[places[-1]].bound))
            del failures[known:]
        yield from islice(ranges.telescoping(goal), 4)
        if step := ranges.unrolling(goal, ranges.MAX_WIDTH):
            yield step
        if self._inductions < _MAX_INDUCTIONS:
            self._inductions += 1
            try:
                yield from ranges.inductions(goal)
            finally:
                self._inductions -= 1

    def _cancel(self, goal: Goal) -> Cancel:
        def run(region: Region) -> Piece:
            self._spend(regions=1)
            place = Place(region, goal)
            values = place.surds(goal.terms)
            system, waiting = region.system, len(region.pending)
            found = [certify(value) for value in values]
            if None in found:
                self.suspects.append(place)
                symbols = any(f.triads() for x in goal.terms for f, _ in x.factors)
                raise Undecided(
                    "no relation among the Racah sums makes the two sides cancel"
                    if symbols
                    else "the q-numbers of the two sides do not cancel"
                )
            splits: list[Form] = []
            for other in region.pending[waiting:]:
                splits += map(negated, other.system - system)
                system |= {splits[-1]}
            return Piece(tuple(splits), tuple(filter(None, found)))

        return Cancel(tuple(piece for _, piece in explore(run)) if goal.terms else ())


def _residue(goal: Goal) -> Cases | None:
    """A `Region` splits only by parity, so any other congruence is settled first."""
    known = facts(goal.region)
    options = [way[0] for x in known.open if x.kind == "whole" for way in alternatives(x)]
    options += [part for term in goal.terms for x in term.conditions for part in parts(x)]
    for x in options if goal.terms else ():
        size = denominator(known.reduce(x.arguments[0]))
        if x.kind == "whole" and size & (size - 1) and not known.also(x).is_empty:
            return Cases(x)
    return None


def _has_symbols(goal: Goal) -> bool:
    """Whether a summed spin is in a triad."""
    return any(
        c.kind == "admissible" and not c.names.isdisjoint(x.bound)
        for x in goal.terms
        for c in x.conditions
    )


def _stuck(goal: Goal) -> str:
    if any(f.triads() for x in goal.terms if x.bound for f, _ in x.factors):
        return "no rule removes a sum over symbols, and it does not telescope"
    return "Gosper's algorithm finds no closed form for a sum"
