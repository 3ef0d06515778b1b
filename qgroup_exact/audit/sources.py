"""Bring a file or a function to a table with a level for every row."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from qgroup_exact._arrays import distinct
from qgroup_exact._progress import progress
from qgroup_exact.audit.calling import selection
from qgroup_exact.audit.calling.calls import HUNG, Caller
from qgroup_exact.audit.entries import UNBOUNDED, Array, Table, Value, counted
from qgroup_exact.audit.judging import conventions
from qgroup_exact.audit.judging.conventions import Convention, Space
from qgroup_exact.audit.judging.reference import Reference
from qgroup_exact.audit.reading import files, formulas


def from_file(path: str | os.PathLike[str], levels: Sequence[int], deformed: bool) -> Table:
    """The rows of a file at the given levels or, if none is given, at those of its k column."""
    table = _at_levels(files.read(path), levels)
    if deformed and any(value.formula for value in table.values):
        pairs = np.column_stack([np.asarray(table.levels) + 2, table.index])
        first, table.index = distinct(pairs)
        found = ((order, table.values[n]) for order, n in pairs[first].tolist())
        table.values = [formulas.evaluate(x.formula, order) or x for order, x in found]
    return table


def _at_levels(table: Table, levels: Sequence[int]) -> Table:
    if table.levels is None or list(levels) == [UNBOUNDED]:
        if len(levels) != 1:
            raise ValueError(
                "the table has no k column; give one level, as in --k 3, or --undeformed"
            )
        if table.levels is not None:
            table.notes.append("The k column was not used, since the group is the whole SU(2).")
        table.levels = np.full(len(table.labels), levels[0])
        return table
    assert table.lines is not None
    if (unknown := table.levels == UNBOUNDED).any():
        raise ValueError(
            f"{table.unit} {table.lines[unknown][0]} has no finite k; give every row its level, "
            "or audit such rows alone with --undeformed"
        )
    present = np.unique(table.levels).tolist()
    if absent := sorted(set(levels) - set(present)):
        raise ValueError(
            f"the table has no row at k = {absent[0]}, and its k column holds "
            f"{', '.join(map(str, present[:20]))}; leave out --k to audit those"
        )
    keep = np.isin(table.levels, levels or present)
    if not keep.all():
        table.notes.append(f"Not audited: {counted((~keep).sum(), 'row')} at other levels.")
        table.labels, table.levels = table.labels[keep], table.levels[keep]
        table.index, table.lines = table.index[keep], table.lines[keep]
    return table


@dataclass(frozen=True)
class Plan:
    """Which labels a function is asked for."""

    levels: Sequence[int]
    deformed: bool
    top: int | None
    samples: int
    seed: int
    forbidden: bool

    def reach(self, k: int) -> int:
        """The largest doubled spin at a level."""
        default = selection.UNDEFORMED_TOP if k == UNBOUNDED else k
        return min(k, default if self.top is None else self.top)

    def labels(self) -> Iterator[tuple[int, Array, str]]:
        """Each level, its doubled labels a, b, e, c, d, f, and how they were chosen."""
        options = self.samples, self.seed, self.forbidden
        for k in self.levels:
            yield k, *selection.select(k, self.deformed, self.reach(k), *options)


def _probe(caller: Caller, plan: Plan, space: Space) -> tuple[Convention, bool]:
    """How the function wants its labels, and whether as floats, judged on a few small symbols."""
    k = next((k for k in sorted(plan.levels) if k >= 3), max(plan.levels))
    labels = selection.probes(k, plan.deformed, plan.reach(k))
    reference = Reference(plan.deformed)
    sizes = [abs(reference.truth(labels, np.full(len(labels), k), f).high) for f in (True, False)]
    readings = dict.fromkeys(each._replace(symbol="f", signed=False) for each in space)
    scores = {}
    for floats, reading in product((False, True), readings):
        if floats and reading.spins == "2j":
            continue
        rows = conventions.to_given(reading, labels).tolist()
        values = list(caller.values(rows, k if plan.deformed else None, floats))
        got = np.array([abs(complex(value.real, value.imag)) for value in values])
        near = (abs(got - size[: len(got)]) <= 0.01 * size[: len(got)] + 1e-9 for size in sizes)
        scores[reading, floats] = max(map(np.sum, near)), np.isfinite(got).sum()
        hangs = sum(value.failure.startswith(HUNG) for value in values)
        if scores[reading, floats][0] == len(labels) or hangs > 1:
            break
    return max(scores, key=scores.__getitem__)


def from_function(caller: Caller, plan: Plan, space: Space) -> tuple[Table, str]:
    """The function's values, and how their labels were chosen."""
    if len(plan.levels) > 1 and plan.deformed and not caller.takes_level:
        raise ValueError(
            "the function takes six labels and no level; audit it at one level, or give it a "
            "parameter named k"
        )
    reading, floats = _probe(caller, plan, space)
    given, levels, chosen, notes = [], [], [], []
    values: list[Value] = []
    for k, labels, how in plan.labels():
        rows = conventions.to_given(reading, labels)
        calls = caller.values(rows.tolist(), k if plan.deformed else None, floats)
        results = list(progress(calls, "calling", len(rows)))
        if left := len(rows) - len(results):
            notes.append(f"After repeated crashes, {counted(left, 'chosen label')} went untried.")
        values += results
        given.append(rows[: len(results)])
        levels.append(np.full(len(results), k))
        chosen.append(f"at k = {k}, " * (len(plan.levels) > 1) + how)
    if floats:
        notes.append("Half-integer spins were passed as floats, since Fractions did worse.")
    table = Table(np.concatenate(given), np.concatenate(levels), values, np.arange(len(values)))
    table.notes = notes
    return table, f"{'; '.join(chosen)}; seed {plan.seed}"
