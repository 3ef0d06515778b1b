"""From a table to a report."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

import numpy as np

from qgroup_exact._arrays import distinct
from qgroup_exact.audit.entries import UNBOUNDED, Array, Table, counted, spin_text
from qgroup_exact.audit.judging import conventions, faults
from qgroup_exact.audit.judging.best_fit import Fit, Search, expected_rows, extents
from qgroup_exact.audit.judging.conventions import Space
from qgroup_exact.audit.judging.reference import TRIADS
from qgroup_exact.audit.report import SHOWN, Errors, Mismatch, Report, Verdict
from qgroup_exact.recoupling import brackets, census
from qgroup_exact.recoupling.kernel import Kernel, Labels
from qgroup_exact.recoupling.spins import halves

MAX_LISTED = 10_000
_MAX_EXACT_LEVEL = 40
_MAX_EXACT_LENGTH = 120


def _exact(labels: Labels, k: int | None, f_symbol: bool, negated: bool) -> str | None:
    """The exact value of a nonzero symbol, if it is quick to find and short enough to read."""
    kernel = Kernel(k, deformed=k is not None)
    if k is None or k <= _MAX_EXACT_LEVEL:
        if max(labels) > 400:
            return None
        text = str((kernel.f if f_symbol else kernel.six_j)(*labels))
    elif min(labels) < 12:
        text = brackets.symbol(kernel.field, labels, f_symbol).text()
    else:
        return None
    return (f"-({text})" if negated else text) if len(text) <= _MAX_EXACT_LENGTH else None


def _real_if_possible(number: complex) -> complex:
    return complex(number) if number.imag else float(number.real)


def _mismatches(fit: Fit, table: Table, kinds: Array, deformed: bool) -> Iterator[Mismatch]:
    for rank, n in enumerate(faults.worst_first(fit, kinds)[:MAX_LISTED].tolist()):
        labels, k = tuple(fit.labels[n].tolist()), int(fit.levels[n]) if deformed else None
        exact = "0" if fit.truth.zero[n] else None
        if exact is None and rank < SHOWN and not fit.factors[n].imag:
            exact = _exact(labels, k, fit.convention.symbol == "f", fit.factors[n].real < 0)
        given = ", ".join(map(spin_text, table.labels[n].tolist()))
        source = (
            f"called with ({given})" if table.lines is None else f"{table.unit} {table.lines[n]}"
        )
        got = table.values[table.index[n]].failure or _real_if_possible(fit.got[n])
        expected = _real_if_possible(fit.expected[n])
        yield Mismatch(halves(labels), k, got, expected, exact, faults.FAULTS[kinds[n]], source)


def _errors(fit: Fit, rows: Array, top: int) -> Errors:
    finite = rows & np.isfinite(fit.error)
    nonzero = finite & (fit.truth.high != 0)
    error, size = fit.error[nonzero], abs(fit.truth.high[nonzero])
    sizes = fit.error[finite], error / size, error / np.spacing(size)
    largest = (float(each.max(initial=0)) for each in sizes)
    return Errors(Fraction(top, 2), int(rows.sum()), int((rows & fit.wrong).sum()), *largest)


def _growth(fit: Fit) -> Iterator[Errors]:
    """The errors in bands of spin that double in width."""
    largest = np.where(fit.truth.admissible, fit.labels.max(axis=1), -1)
    low, high, top = -1, 2, int(largest.max())
    while low < top:
        if (rows := (largest > low) & (largest <= high)).any():
            yield _errors(fit, rows, min(high, top))
        low, high = high, 2 * high


def _coverage(fit: Fit, deformed: bool, total: int | None) -> str:
    inside = fit.truth.admissible & fit.once
    present, top = int(inside.sum()), int(fit.labels[inside].max(initial=0))
    share = f"{present:,}" if total is None else f"{present:,} of the {total:,}"
    parts = [
        f"{f'all {total:,}' if present == total else share} admissible symbols",
        f"reaching j = {spin_text(top)}",
        f"with {counted((inside & fit.truth.zero).sum(), 'accidental zero')}",
    ]
    if deformed:
        boundary = fit.labels[:, TRIADS].sum(axis=2).max(axis=1) == 2 * fit.levels
        parts[-1] += f" and {(inside & boundary).sum():,} on the fusion boundary"
    forbidden = counted((~fit.truth.admissible & fit.once).sum(), "forbidden label")
    return f"{', '.join(parts)}; {forbidden}"


def _absent(fit: Fit, deformed: bool) -> Iterator[str]:
    """The labels of the admissible symbols that have no row, in ascending order."""
    for k, top in extents(fit):
        present = {row.tobytes() for row in fit.labels[fit.levels == k].astype(int)}
        for labels in census.symbols(k, deformed, top):
            if np.array(labels, int).tobytes() not in present:
                yield (
                    "[{} {} {}; {} {} {}]".format(*map(spin_text, labels))
                    + f" at k = {k}" * deformed
                )


def _row_notes(fit: Fit, table: Table, deformed: bool, missing: int | None) -> Iterator[str]:
    if table.lines is not None and missing != 0:
        examples = ", ".join(islice(_absent(fit, deformed), 3))
        amount = "most symbols" if missing is None else counted(missing, "symbol")
        yield f"Missing, and so not audited: {amount}, starting with {examples}."
    if table.lines is not None and not fit.once.all():
        first, which = distinct(np.column_stack([fit.levels, fit.labels]))
        twin = first[which]
        clash = ~fit.once & ~(abs(fit.got - fit.got[twin]) <= 2 * fit.allowed)
        n = np.argmax(clash if clash.any() else ~fit.once)
        yield (
            f"Duplicates: {counted((~fit.once).sum(), 'row')}, {clash.sum():,} with another value; "
            f"{table.unit} {table.lines[n]} repeats {table.unit} {table.lines[twin[n]]}. "
            "Every copy was checked."
        )
    if (refused := fit.excused & ~fit.truth.admissible).any():
        yield (
            f"At {counted(refused.sum(), 'forbidden label')} the function did not return 0, but "
            f"{table.values[table.index[refused][0]].failure}. With --forbidden zero that is wrong."
        )
    if faint := (~fit.truth.zero & ~fit.telling & ~fit.wrong).sum():
        yield f"Too small for this tolerance to tell from zero: {counted(faint, 'value')}."


def judge(
    table: Table, search: Search, space: Space, gauges: bool, subject: str, selected: str
) -> Report:
    """Audit a table. `selected` says how its labels were chosen, if we chose them."""
    outcome = search.best(space, gauges)
    fit, deformed = outcome.fit, search.reference.deformed
    if not fit.wrong.any() and not fit.right.any():
        raise ValueError(
            f"nothing was checked: none of the {counted(len(fit.got), 'row')} is an admissible "
            "symbol that the tolerance can tell from zero; check k, the labels and the tolerance"
        )
    names = conventions.departures(fit.convention, space.plain)
    verdict: Verdict = "gauge" if fit.gauge else "convention" if names else "agrees"
    mismatches: tuple[Mismatch, ...] = ()
    patterns: tuple[str, ...] = ()
    if fit.wrong.any():
        verdict, kinds = "wrong", faults.classify(fit, table)
        mismatches = tuple(_mismatches(fit, table, kinds, deformed))
        patterns = tuple(faults.patterns(search, fit, table, kinds))
    gauge, tolerance = None, search.tolerance.text
    if fit.gauge:
        pairs = zip(fit.gauge.vertices.tolist(), fit.gauge.phases.tolist(), strict=True)
        gauge = {(k if k < UNBOUNDED else None, *halves(spins)): u for (k, *spins), u in pairs}
        tolerance += ", all doubled for the fitted phases" * (not fit.gauge.real)
    total = expected_rows(fit, deformed)
    missing = None if total is None else total - int((fit.truth.admissible & fit.once).sum())
    growth = tuple(_growth(fit))
    kind = "F-symbols" if fit.convention.symbol == "f" else "6j symbols"
    return Report(
        verdict=verdict,
        undecided=outcome.undecided,
        subject=f"{subject}, as {kind} of {_groups(fit, deformed)}",
        checked=len(fit.got),
        wrong_count=int(fit.wrong.sum()),
        wrong=mismatches,
        patterns=patterns,
        convention=fit.convention,
        departures=tuple(conventions.describe(fit.convention, name) for name in names),
        gauge=gauge,  # type: ignore[arg-type]
        tolerance=tolerance,
        errors=_errors(fit, fit.truth.admissible, int(2 * growth[-1].spin) if growth else 0),
        growth=growth,
        coverage=_coverage(fit, deformed, total) + f". Chosen: {selected}" * bool(selected),
        missing=missing,
        duplicates=int((~fit.once).sum()),
        notes=(*outcome.notes, *table.notes, *_row_notes(fit, table, deformed, missing)),
    )


def _groups(fit: Fit, deformed: bool) -> str:
    levels = ", ".join(str(k) for k, _ in extents(fit) if k < UNBOUNDED)
    if deformed:
        return f"SU(2)_k at k = {levels}"
    return "SU(2)" + f" truncated at 2j = {levels}" * bool(levels)
