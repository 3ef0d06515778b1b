"""Audit a function: find which symbol it is and how it wants its labels, and call it."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from qgroup_exact._arrays import distinct
from qgroup_exact._progress import progress
from qgroup_exact.audit.calling import selection
from qgroup_exact.audit.calling.calls import FATAL, HUNG, Caller, Setting
from qgroup_exact.audit.calling.selection import Selection
from qgroup_exact.audit.entries import UNBOUNDED, Array, Table, Value, counted
from qgroup_exact.audit.judging import conventions
from qgroup_exact.audit.judging.conventions import Convention, Space
from qgroup_exact.audit.judging.reference import QUICK, Reference
from qgroup_exact.audit.judging.solutions import POWERS
from qgroup_exact.audit.judging.verdict import Case
from qgroup_exact.audit.kinds import KINDS
from qgroup_exact.audit.request import Request, power_departure

GAUGED = "f", "6j", "r"
MAX_SPIN_9J = 200
# The largest doubled spin by default: undeformed, at a real q, for 9j, and for 9j at a real q.
_TOPS = {(False, False): 400, (False, True): 100, (True, False): 120, (True, True): 30}


@dataclass(frozen=True)
class Plan:
    """Which labels a function is asked for."""

    request: Request
    top: int | None
    samples: int
    seed: int

    def selection(self, symbol: str, k: int, whole: bool) -> Selection:
        default = _TOPS[symbol == "9j", self.request.q is not None]
        top = min(
            k,
            (default if k == UNBOUNDED or symbol == "9j" else k) if self.top is None else self.top,
        )
        if symbol == "9j" and top > 2 * MAX_SPIN_9J:
            raise ValueError(
                f"that spin is past the limit for 9j symbols; use spins up to {MAX_SPIN_9J}"
            )
        return Selection(symbol, k, self.request.deformed, top, whole)

    def labels(self, symbol: str, whole: bool) -> Iterator[tuple[Selection, Array, str]]:
        """For each level its doubled labels in our order, and how they were chosen."""
        for k in self.request.levels:
            which = self.selection(symbol, k, whole)
            yield (
                which,
                *selection.select(which, self.samples, self.seed, self.request.forbidden != "skip"),
            )


class _Reading(NamedTuple):
    """One way to call a function. At a level it is passed our q to the power 1/`power`."""

    convention: Convention
    floats: bool
    whole: bool
    power: Fraction | int

    def call(
        self, caller: Caller, request: Request, k: int, labels: Array
    ) -> tuple[Array, list[Value]]:
        """The labels as they were passed, and the values, as far as the function got."""
        q: complex | None = None if request.q is None else float(request.q)
        if request.deformed:
            q = cmath.exp(2j * cmath.pi / (k + 2) / self.power)
        setting = Setting(k if request.deformed else None, q and (q.real, q.imag), self.floats)  # type: ignore
        rows = conventions.to_given(self.convention, labels)
        values = list(progress(caller.values(rows.tolist(), setting), "calling", len(rows)))
        return rows[: len(values)], values


def _readings(
    caller: Caller, request: Request, family: tuple[str, ...], whole: bool
) -> Iterator[_Reading]:
    space = Space(request.pins, family)
    rooted = request.deformed and caller.takes[len(space.plain.kind.names)] == "q"
    powers = [request.power or 1, 2][: 1 + (request.power is None)] if rooted else [1]
    # F and 6j take the same labels, but Clebsch-Gordan and 3j differ in the sign of one.
    same = {"symbol": space.plain.symbol} if space.plain.kind.tetrahedral else {}
    plainer = dict.fromkeys(each._replace(signed=False, **same) for each in space)  # type: ignore
    for floats, power, each in product((False, True), powers, plainer):
        if not (floats and (each.spins == "2j" or whole)):
            yield _Reading(each, floats, whole, power)


@lru_cache(maxsize=8)
def _probes(which: Selection, q: Fraction | None) -> tuple[Array, list[Array]]:
    """A few small symbols, and their sizes under each normalisation and each power of q."""
    labels = selection.probes(which)
    levels = np.full(len(labels), which.k, np.int64)
    symbols = ("f", "6j") if KINDS[which.symbol].tetrahedral else [which.symbol]
    references = [Reference(which.deformed, q, x, bits=QUICK) for x in (POWERS if q else [1])]
    return labels, [
        abs(x.truth(labels, levels, symbol).high) for x in references for symbol in symbols
    ]


def _score(caller: Caller, plan: Plan, reading: _Reading) -> tuple[float, float, float, bool]:
    """The shares of the probes that are right in size, nonzero and finite; and whether it hung."""
    request, symbol = plan.request, reading.convention.symbol
    k = next((k for k in sorted(request.levels) if k >= 3), max(request.levels))
    labels, sizes = _probes(plan.selection(symbol, k, reading.whole), request.q)
    values: list[Value] = []
    # Labels in the wrong order can crash compiled code, and each restart takes time.
    for start in range(0, len(labels), 2):
        values += reading.call(caller, request, k, labels[start : start + 2])[1]
        if sum(value.failure.startswith(FATAL) for value in values) > 1:
            break
    got = np.full(len(labels), np.nan)
    got[: len(values)] = [abs(complex(value.real, value.imag)) for value in values]
    near = max((abs(got - size) <= 0.01 * size + 1e-9).mean() for size in sizes)
    hangs = sum(value.failure.startswith(HUNG) for value in values)
    return near, (np.isfinite(got) & (got > 0)).mean(), np.isfinite(got).mean(), hangs > 1


def _probe(caller: Caller, plan: Plan) -> _Reading:
    """How the function wants its labels. In another gauge only its nonzero values show that."""
    request = plan.request
    families = [
        x for x in conventions.families(request.pins) if len(KINDS[x[0]].names) in caller.takes
    ]
    if not families:
        kind = Space(request.pins).plain.kind
        raise ValueError(
            f"{kind.title} have {len(kind.names)} labels, "
            f"but the function takes {min(caller.takes)}; wrap it, or change --symbol"
        )
    best, found = (-1.0, 0.0, 0.0, 0.0), None
    for family in families:
        for whole in [False, True] if request.whole is None else [request.whole]:
            if (
                whole
                and request.whole is None
                and (best[1] > 0.5 or max(request.levels) < 2 or plan.top in (0, 1))
            ):
                continue
            for reading in _readings(caller, request, family, whole):
                near, nonzero, finite, hangs = _score(caller, plan, reading)
                score = near * (near > 0.75), nonzero, near, finite
                if whole and request.whole is None and nonzero < 0.9:
                    continue
                if score > best and (family == families[0] or score[0] or best[1] < 0.5 < nonzero):
                    best, found = score, reading
                if near == 1 or hangs:
                    return found or reading
        if best[0] or best[1] > 0.9:
            break
    assert found is not None
    return found


def closing(which: Selection, labels: Array) -> tuple[Array, Array]:
    """`selection.closing`, less the labels that are there already."""
    more, loose = selection.closing(which, labels)
    first = np.sort(distinct(np.concatenate([labels[~loose], more]))[0]) - int((~loose).sum())
    return more[first[first >= 0]], loose


def _table(parts: list[tuple[int, Array, list[Value]]], notes: list[str]) -> Table:
    values = [value for *_, results in parts for value in results]
    levels = np.concatenate([np.full(len(rows), k, np.int64) for k, rows, _ in parts])
    given = np.concatenate([rows for _, rows, _ in parts])
    return Table(given, levels, values, np.arange(len(values), dtype=np.int64), notes=notes)


def _closed(caller: Caller, plan: Plan, reading: _Reading, case: Case) -> Table | None:
    """The table with labels that close up, if it is a sample and may be in another gauge."""
    table, search, fit = case.table, case.search, case.outcome.fit
    which = [plan.selection(fit.convention.symbol, k, reading.whole) for k in plan.request.levels]
    if not (plan.request.gauges and fit.faults and fit.convention.symbol in GAUGED):
        return None
    if all(each.exhaustive(plan.samples) for each in which):
        return None
    core = plan.request.solver(Space(plan.request.pins, _family(reading))).solve(search.core).fit
    if core.gauge is None and not case.outcome.undecided:
        return None
    reading, parts = reading._replace(convention=core.convention), []
    for each in which:
        rows = np.flatnonzero(table.levels == each.k)
        if not each.exhaustive(plan.samples):
            more, loose = closing(each, conventions.to_ours(core.convention, table.labels[rows]))
            rows = rows[~loose | ~np.isfinite(search.got[rows])]
            parts.append((each.k, *reading.call(caller, plan.request, each.k, more)))
        parts.append((each.k, table.labels[rows], [table.values[n] for n in rows.tolist()]))
    return _table(parts, table.notes)


def _family(reading: _Reading) -> tuple[str, ...]:
    return conventions.families({"symbol": reading.convention.symbol})[0]


def examine(caller: Caller, plan: Plan, subject: str) -> Case:
    request = plan.request
    reading = _probe(caller, plan)
    takes = caller.takes[len(reading.convention.kind.names)]
    if len(request.levels) > 1 and request.deformed and not takes:
        raise ValueError(
            "the function takes its labels and no level; audit it at one level, or give it a "
            "parameter named k"
        )
    parts, chosen, notes = [], [], []
    for which, labels, how in plan.labels(reading.convention.symbol, reading.whole):
        rows, values = reading.call(caller, request, which.k, labels)
        if left := len(labels) - len(rows):
            notes.append(f"After repeated crashes, {counted(left, 'chosen label')} went untried.")
        parts.append((which.k, rows, values))
        chosen.append(f"at k = {which.k}, " * (len(request.levels) > 1) + how)
    if reading.floats:
        notes.append("Half-integer spins were passed as floats, since Fractions did worse.")
    departures = [power_departure(reading.power)] * (reading.power != 1 and request.power is None)
    departures += ["only the whole spins (--whole)"] * (reading.whole and request.whole is None)
    own = replace(request, whole=reading.whole)
    if request.q is not None and "q" in takes:
        own = replace(own, q=Fraction(float(request.q)))  # the double that it was passed
    elif request.deformed and takes == "q":
        own = replace(own, power=None)
    space = Space(request.pins, _family(reading))
    case = own.case(_table(parts, notes), space, subject)
    if table := _closed(caller, replace(plan, request=own), reading, case):
        added = len(table.labels) - len(case.table.labels)
        chosen.append(f"labels that close up, to test a gauge ({added:,} more)")
        case = own.case(table, space, subject)
        if case.outcome.fit.gauge and case.outcome.fit.wrong.any():
            table.notes.append(
                "In a gauge, a wrong value may be another of the five that close up with it."
            )
    selected = f"{'; '.join(chosen)}; seed {plan.seed}"
    return case._replace(selected=selected, departures=(*departures, *case.departures))
