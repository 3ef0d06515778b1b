"""From statements about unknown integers to a verdict."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from qgroup_exact.identities.every_level.record import Case, Step
from qgroup_exact.identities.result import Proof, Witness
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.unknown.inequalities import points
from qgroup_exact.recoupling.unknown.integers import Polynomial, Region, Undecided, explore
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel
from qgroup_exact.recoupling.unknown.surds import Surd
from qgroup_exact.recoupling.unknown.telescoping import certify

_WITNESS_POINTS = 500
_WITNESS_LEVEL = 120  # exact values above this level are too slow to search with
_DOUBTS = 10  # failing equations that are searched for a witness


class Equation(NamedTuple):
    """Two `Surd`s, or two `Polynomial`s or numbers. The labels, k first, name a failing point."""

    text: str
    labels: Mapping[str, Any]
    lhs: Any
    rhs: Any


Statement = Callable[[Region], Iterable[Equation]]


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
    cases: dict[str, list[Case]] = {}
    doubts: list[str] = []

    def count() -> int:
        return sum(map(len, cases.values())) + len(doubts)

    for n, statement in enumerate((*statements, *premises)):
        before = count()
        for region, equation, outcome in _outcomes(statement):
            if isinstance(outcome, Case) and equation:
                cases.setdefault(equation.text, []).append(outcome)
                continue
            doubts.append(str(outcome))
            if equation and (witness := _witness(region, equation)):
                if n < len(statements):
                    return result("refuted", method, count(), witness)
                return result("undecided", method, count(), reason=f"the premise {witness}")
            if len(doubts) >= _DOUBTS:
                break
        if count() == before:
            doubts.append("no case arose")
        if len(doubts) >= _DOUBTS:
            break
    if doubts or not cases:
        return result("undecided", method, count(), reason=doubts[0] if doubts else "no case arose")
    steps = tuple(Step(text, tuple(some)) for text, some in cases.items())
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
    for point in islice(points(region.system, region.unknowns), _WITNESS_POINTS):
        if not all(0 <= k.at(point) <= _WITNESS_LEVEL for k in levels):
            continue
        lhs, rhs = Number(_at(equation.lhs, point)), Number(_at(equation.rhs, point))
        if lhs != rhs:
            labels = {name: _at(x, point) for name, x in equation.labels.items()}
            return Witness(equation.text, labels, lhs, rhs)
    return None


def half_steps(region: Region) -> Iterable[Equation]:
    """A lemma: fusing with spin 1/2 changes a spin by exactly 1/2."""
    k, x, step = region.integer(), region.integer(), region.integer(2)
    y = x + step
    if SymbolicKernel(k).admissible(*region.choose([(x, 1, y), (1, x, y)])):
        labels = {"k": k, "j": x / 2, "j'": y / 2}
        yield Equation("|2j' - 2j| = 1 beside a spin 1/2", labels, abs(step), 1)
