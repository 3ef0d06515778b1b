"""From statements about unknown integers to a verdict."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from qgroup_exact.identities.result import Proof, Witness
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.unknown.inequalities import points
from qgroup_exact.recoupling.unknown.integers import Region, Undecided, explore
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel

_WITNESS_POINTS = 500


class Equation(NamedTuple):
    """Two `Surd`s, or two `Polynomial`s or numbers. The labels, k first, name a failing point."""

    text: str
    labels: Mapping[str, Any]
    lhs: Any
    rhs: Any


Statement = Callable[[Region], Iterable[Equation]]


def settle(name: str, claim: str, method: str, *statements: Statement) -> Proof:
    """Prove every equation that the statements yield, on every region.

    An equation that does not reduce to 0 = 0 is refuted only by a point at which the exact
    values of its sides differ. With no such point, the verdict is "undecided".
    """
    result = partial(Proof, name, "all", claim, group="SU2k(k)")
    cases, doubts = 0, []
    for statement in statements:
        for region, (equations, doubt) in explore(partial(_collect, statement)):
            doubts += doubt
            for equation in equations:
                cases += 1
                difference = equation.lhs - equation.rhs
                if not difference if _is_number(difference) else difference.vanishes():
                    continue
                if witness := _witness(region, equation):
                    return result("refuted", method, cases, witness)
                doubts.append(f"{equation.text} does not reduce to 0 = 0")
    if doubts or not cases:
        return result("undecided", method, cases, reason=doubts[0] if doubts else "no case arose")
    return result("proved", method, cases)


def _collect(statement: Statement, region: Region) -> tuple[list[Equation], list[str]]:
    try:
        return list(statement(region)), []
    except Undecided as error:
        return [], [str(error)]


def _is_number(x: Any) -> bool:
    return isinstance(x, int | Fraction)


def _at(x: Any, point: tuple[int, ...]) -> Any:
    return Fraction(x) if _is_number(x) else x.at(point)


def _witness(region: Region, equation: Equation) -> Witness | None:
    for point in islice(points(region.system, region.unknowns), _WITNESS_POINTS):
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
