"""From statements about unknown integers to a verdict."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from qgroup_exact.identities.every_level.record import Case, Step
from qgroup_exact.identities.result import Proof, Witness
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.unknown.inequalities import points
from qgroup_exact.recoupling.unknown.integers import Polynomial, Region, Undecided, explore
from qgroup_exact.recoupling.unknown.surds import Surd
from qgroup_exact.recoupling.unknown.telescoping import certify

_WITNESS_POINTS = 500  # at low levels; one at a high level counts as several
_WITNESS_LEVEL = 120  # exact values above this level are too slow to search with
_READ = "qgroup_exact.recoupling", "qgroup_exact.lattice", "qgroup_exact.identities"
_DOUBTS = 5  # failing equations that are searched for a witness


class Equation(NamedTuple):
    """Two `Surd`s, or two `Polynomial`s or numbers. The labels, k first, name a failing point."""

    text: str
    labels: Mapping[str, Any]
    lhs: Any
    rhs: Any


Statement = Callable[[Region], Iterable[Equation]]


class reused:  # a decorator
    """A statement that is proved once for all the theorems that rest on it.

    Its proof is kept only until any function or method that it may read is replaced.
    """

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self._code: list[Any] = []
        self._cases: list[tuple[str, Case]] = []

    def __call__(self, region: Region) -> Iterable[Equation]:
        return self.statement(region)

    def keep(self, cases: list[tuple[str, Case]]) -> None:
        spaces: list[Any] = [x for name, x in list(sys.modules.items()) if name.startswith(_READ)]
        spaces += [x for space in spaces for x in vars(space).values() if isinstance(x, type)]
        self._code = [(space, dict(vars(space))) for space in spaces]
        self._cases = cases

    def kept(self) -> list[tuple[str, Case]]:
        for space, then in self._code:
            now = vars(space)
            if isinstance(space, type) and len(now) != len(then):
                return []
            if any(now.get(name) is not value for name, value in then.items()):
                return []
        return self._cases


def settle(
    name: str,
    claim: str,
    method: str,
    *statements: Statement,
    premises: Sequence[Statement] = (),
    lemmas: Sequence[str] = (),
) -> Proof:
    """Prove every equation that the statements and the premises yield, on every region.

    The statements' equations are cases of the claim, so a point at which the exact values of two
    sides differ refutes it. The premises' are only what the `lemmas` need, so they refute nothing.
    """
    result = partial(Proof, name, "all", claim, group="SU2k(k)", lemmas=tuple(lemmas))
    cases: list[tuple[str, Case]] = []
    doubts: list[str] = []

    def count() -> int:
        return len(cases) + len(doubts)

    for statement in dict.fromkeys((*statements, *premises)):
        if doubts and statement not in statements:
            break
        before = len(cases)
        if isinstance(statement, reused) and (kept := statement.kept()):
            cases += kept
            continue
        for region, equation, outcome in _outcomes(statement):
            if isinstance(outcome, Case) and equation:
                cases.append((equation.text, outcome))
                continue
            doubts.append(str(outcome))
            witness = _witness(region, equation) if equation else None
            if witness and statement in statements:
                return result("refuted", method, count(), witness)
            if witness:
                doubts[0] = f"the premise {witness}"
            if len(doubts) >= _DOUBTS or statement not in statements:
                break
        if len(cases) == before:
            doubts.append("no case arose")
        if isinstance(statement, reused) and not doubts:
            statement.keep(cases[before:])
    if doubts or not cases:
        return result("undecided", method, count(), reason=doubts[0] if doubts else "no case arose")
    texts = dict.fromkeys(text for text, _ in cases)
    steps = tuple(Step(text, tuple(case for x, case in cases if x == text)) for text in texts)
    return result("proved", method, count(), steps=steps)


def _outcomes(statement: Statement) -> Iterator[tuple[Region, Equation | None, Case | str]]:
    """Each equation on each region, with its proof or the reason for having none."""

    def collect(region: Region) -> list[Equation] | Undecided:
        try:
            return list(statement(region))
        except Undecided as error:
            return error

    for region, equations in explore(collect):
        if isinstance(equations, Undecided):
            yield region, None, str(equations)
            continue
        for equation in equations:
            try:
                outcome = _decide(equation) or f"{equation.text} does not reduce to 0 = 0"
            except Undecided as error:
                outcome = f"in {equation.text}, {error}"
            yield region, equation, outcome


def _decide(equation: Equation) -> Case | None:
    difference = equation.lhs - equation.rhs
    if not isinstance(difference, Surd):
        return (
            Case()
            if (not difference if _is_number(difference) else difference.vanishes())
            else None
        )
    if not (certificate := certify(difference)):
        return None
    if not certificate.relations:
        return Case()
    doubled = {name: 2 * x for name, x in equation.labels.items() if isinstance(x, Polynomial)}
    names = {name: x.form for name, x in doubled.items() if x.is_form()}
    return Case(names, tuple(sorted(difference.k.region.system)), certificate)


def _is_number(x: Any) -> bool:
    return isinstance(x, int | Fraction)


def _at(x: Any, point: tuple[int, ...]) -> Any:
    return Fraction(x) if _is_number(x) else x.at(point)


def _witness(region: Region, equation: Equation) -> Witness | None:
    levels = [x.k for x in (equation.lhs, equation.rhs) if isinstance(x, Surd)]
    effort = 0
    for point in points(region.system, region.unknowns):
        k = min((int(x.at(point)) for x in levels), default=0)
        if effort > _WITNESS_POINTS or not 0 <= k <= _WITNESS_LEVEL:
            break
        effort += 1 + k * k // 16
        lhs, rhs = Number(_at(equation.lhs, point)), Number(_at(equation.rhs, point))
        if lhs != rhs:
            labels = {name: _at(x, point) for name, x in equation.labels.items()}
            return Witness(equation.text, labels, lhs, rhs)
    return None
