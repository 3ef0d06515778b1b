"""Look for a counterexample by running the user's own function at given levels."""

import random
import time
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from qgroup_exact.identities.custom import evaluate
from qgroup_exact.identities.every_level.deciding.cancel import Place
from qgroup_exact.identities.every_level.expressions.facts import facts, parts, primitive
from qgroup_exact.identities.every_level.expressions.polys import K, unknown
from qgroup_exact.identities.every_level.expressions.terms import Condition, Goal
from qgroup_exact.identities.every_level.tracing.trace import unknowns
from qgroup_exact.identities.result import Witness, with_level, witness_of
from qgroup_exact.identities.statement import Sides
from qgroup_exact.lattice.states.labellings import labellings
from qgroup_exact.recoupling.groups import MAX_LEVEL, SU2k, kernel_of
from qgroup_exact.recoupling.kernel import Labels
from qgroup_exact.recoupling.spins import halves
from qgroup_exact.recoupling.summands import OutOfTime, Statement
from qgroup_exact.recoupling.unknown import inequalities as linear
from qgroup_exact.recoupling.unknown.inequalities import UNITS, Tableau
from qgroup_exact.recoupling.unknown.integers import Undecided, explore

# The highest level, and the most calls to the group: before a proof, and after a failed one.
QUICK, THOROUGH = (6, 4000), (40, 30_000)
MAX_SECONDS = 10  # of processor time, at points of the regions in which a proof failed
_ABOVE = 0, 1, 2, 3, 5, 8, 13, 21, 55, 144  # the levels of those points, above a region's lowest
_POINTS = 4  # at each of those levels
_SAMPLED, _SUPPORTS = (
    3,
    2,
)  # the highest level sampled before a proof, and for how many terms
_GUESSES = 500  # of one spin, in looking for a sample


class Refuter:
    """Every case holds below the level `checked`, except where the function raised `error`."""

    def __init__(self, name: str, sides: Sides) -> None:
        self.name, self.sides = name, sides
        self.checked = self.cases = 0
        self.error: str | None = None
        self._statement = Statement()

    def _at(self, group: SU2k, labels: Labels) -> Witness | None:
        try:
            case = evaluate(self.name, self.sides, group, labels, self._statement)
            self._statement.step()  # in case the function caught an `OutOfTime` itself
            self.cases += case is not None
            fails = case and case[3] != case[4]
            return with_level(witness_of(case), group.k or 0) if case and fails else None
        except Exception as error:
            spins = (f"{n} = {j}" for n, j in zip(self.sides.names, halves(labels), strict=True))
            where = ", ".join([f"k = {group.k}", *spins])
            self.error = self.error or f"at {where} it raises {type(error).__name__}: {error}"
            return None

    def levels(self, highest: int, work: int) -> Witness | None:
        """Go on through whole levels, until the work is spent."""
        while self.checked <= highest:
            group, before = SU2k(self.checked), self.cases
            for labels in labellings(kernel_of(group), self.sides.names, self.sides.triads):
                if self._statement.work > work:
                    self.cases = before
                    return None
                if witness := self._at(group, labels):
                    return witness
            self.checked += 1
        return None

    def samples(self, goals: Iterable[Goal]) -> Witness | None:
        """Try the next levels where a term is not zero. With many spins, most cases are 0 = 0."""
        names, chance = unknowns(self.sides), random.Random(0)
        supports = [*islice((x.region + y.conditions for x in goals for y in x.terms), _SUPPORTS)]
        for k in range(self.checked, _SAMPLED + 1):
            group = SU2k(k)
            for conditions in supports * _POINTS:
                point = _sample(conditions, k, chance)
                if point and (witness := self._at(group, tuple(point[n] for n in names))):
                    return witness
        return None

    def points(self, places: Iterable[Place], share: float = 1) -> Witness | None:
        """Try some points of each place, the lowest levels first."""
        self._statement.deadline = time.process_time() + share * MAX_SECONDS
        try:
            return self._points(places)
        except OutOfTime:
            return None
        finally:
            self._statement.deadline = None

    def _points(self, places: Iterable[Place]) -> Witness | None:
        names = unknowns(self.sides)
        found = {point for place in islice(places, 24) for point in _points(place, names)}
        group = SU2k(0)
        for k, *labels in sorted(found):
            self._statement.step()
            group = group if group.k == k else SU2k(k)
            spins = dict(zip(self.sides.names, labels, strict=True))
            valid = all(0 <= n <= k for n in labels) and all(
                kernel_of(group).admissible(*(spins[n] for n in x)) for x in self.sides.triads
            )
            if valid and (witness := self._at(group, tuple(labels))):
                return witness
        return None


def _sample(
    conditions: Sequence[Condition], k: int, chance: random.Random
) -> dict[str, int] | None:
    """Doubled spins that meet the conditions at the level k, if a short search finds some."""
    names = [*dict.fromkeys(n for x in conditions for n in sorted(x.names) if n != "k")]
    due = [[x for x in conditions if name in x.names] for name in names]
    stack = [{"k": k}]
    for _ in range(_GUESSES):
        if not stack:
            break
        point = stack.pop()
        n = len(point) - 1
        if all(_holds(x, point) for x in (due[n - 1] if n else ()) if x.names <= point.keys()):
            if n == len(names):
                return point
            stack += [{**point, names[n]: x} for x in chance.sample(range(k + 1), k + 1)]
    return None


def _holds(condition: Condition, point: dict[str, int]) -> bool:
    if not condition.holds:
        return not _holds(condition.negated(), point)
    if condition.kind == "admissible":
        return all(_holds(x, point) for x in parts(condition))
    x = condition.arguments[0].at(point)
    return {"nonnegative": x >= 0, "zero": not x, "whole": x.denominator == 1}[condition.kind]


def thresholds(goals: Iterable[Goal], checked: int) -> Iterator[tuple[Condition, ...]]:
    """The regions on both sides of each condition with a number past the levels checked."""

    def is_far(x: Condition) -> bool:
        sizes = (abs(int(c)) for form in x.arguments for _, c in primitive(form).terms)
        return max(sizes, default=0) > max(checked, 4)

    for goal in goals:
        if any(map(is_far, goal.region)):
            yield goal.region
        for term in goal.terms:
            for x in filter(is_far, term.conditions):
                others = tuple(y for y in term.conditions if y != x)
                yield from ((*goal.region, *others, y) for y in (x.negated(), x))


def places(region: Sequence[Condition]) -> Iterator[Place]:
    """A few parts of a region."""
    from_facts = facts(tuple(region)).pieces()
    for piece in islice(from_facts, 4):
        goal = Goal(tuple(x for x in piece.conditions), ())
        try:
            runs = explore(lambda part, goal=goal: Place(part, goal))  # type: ignore[misc]
            yield from islice((place for _, place in islice(runs, 200) if place.is_inside), 2)
        except Undecided:
            continue


def lowest_level(place: Place) -> int | None:
    """No point of the place has a lower level."""
    table, k = linear.solved(place.region.system), place.value(K).form

    def reached(level: int) -> bool:
        return bool(table and table.added(linear.shifted(linear.opposite(k), level)))

    high = next((1 << n for n in range(64) if reached(1 << n)), None)
    return None if high is None else bisect_left(range(high), True, key=reached)


def _equal(table: Tableau | None, form: linear.Form, value: int) -> Tableau | None:
    for x in linear.shifted(form, -value), linear.shifted(linear.opposite(form), value):
        table = table and table.added(linear.tightened(x))
    return table


def _points(place: Place, names: list[str]) -> Iterator[Labels]:
    """The level and the doubled spins of some points, scattered in the same way each time."""
    lowest, chance = lowest_level(place), random.Random(0)
    start = linear.solved(place.region.system)
    for level in (lowest + n for n in _ABOVE if lowest is not None and lowest + n <= MAX_LEVEL):
        for attempt in range(_POINTS):
            table, point = _equal(start, place.value(K).form, level), []
            for n in range(place.region.unknowns):
                if table is None:
                    break
                here, reach = table.unknowns[n][-1] // table.scale, chance.randint(0, level)
                steps = [reach >> m for m in range(reach.bit_length())] * bool(attempt)
                values = [here + sign * step for step in (*steps, 0, 1, 2) for sign in (1, -1)]
                value = next((x for x in values if _equal(table, UNITS[n], x)), here)
                table = _equal(table, UNITS[n], value)
                point.append(value)
            if table is not None:
                full = (*point, *[0] * (len(UNITS) - len(point)))
                yield level, *(int(place.value(unknown(x)).at(full)) for x in names)
