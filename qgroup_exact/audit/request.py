"""What an audit was asked to do, and the step that files and functions have in common."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from qgroup_exact.audit.entries import Array, Table
from qgroup_exact.audit.judging import tolerance
from qgroup_exact.audit.judging.best_fit import Search
from qgroup_exact.audit.judging.conventions import Space
from qgroup_exact.audit.judging.reference import FULL, QUICK, Reference
from qgroup_exact.audit.judging.solutions import Solver
from qgroup_exact.audit.judging.verdict import Case


def power_departure(power: Fraction | int) -> str:
    """A q that is not ours, in words."""
    bracket = {"1": "q^(1/2) + q^(-1/2)", "2": "q + 1/q", "1/2": "q^(1/4) + q^(-1/4)"}[
        str(abs(power))
    ]
    ours = {"2": "q^2", "-1": "1/q", "-2": "1/q^2"}.get(str(power), f"q^({power})")
    return f"our q is its {ours}, so that its [2] is {bracket} (--q-power {power})"


@dataclass(frozen=True)
class Request:
    """The validated options of `audit`. No `levels` means that a table is to show its own."""

    levels: Sequence[int]
    deformed: bool
    pins: dict[str, Any]
    q: Fraction | None
    power: Fraction | None
    forbidden: str
    gauges: bool = True
    rtol: float | None = None
    atol: float | None = None
    whole: bool | None = None
    labels: str | Mapping[Any, Any] | None = None

    def search(
        self, table: Table, frame: Callable[[Array], Array] | None = None, slack: float = 0
    ) -> Search:
        """`slack` is the relative error of the `frame`."""
        bounds = tolerance.choose(table, self.rtol, self.atol)
        if slack:
            text = f"{bounds.text}, plus {slack:.0e} for the gauge of the F-symbols"
            bounds = bounds._replace(relative=bounds.relative + slack, text=text)
        bits = FULL if max(bounds.relative, self.atol or 0) < 1e-15 else QUICK
        reference = Reference(self.deformed, self.q, bits=bits)
        return Search(table, bounds, reference, self.forbidden != "zero", frame)

    def solver(self, space: Space) -> Solver:
        return Solver(space, self.gauges, self.whole, self.power)

    def case(self, table: Table, space: Space, subject: str) -> Case:
        search = self.search(table)
        outcome = self.solver(space).solve(search)
        power = outcome.fit.reference.power
        departs = power != 1 and self.power is None and not outcome.relative
        departures = (power_departure(power),) if departs else ()
        return Case(table, search, outcome, space.plain, subject, departures, whole=self.whole)
