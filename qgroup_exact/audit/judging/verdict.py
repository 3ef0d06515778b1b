"""From a table to a report."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from qgroup_exact._arrays import distinct
from qgroup_exact.audit.entries import UNBOUNDED, Array, Table, counted, spin_text
from qgroup_exact.audit.judging import conventions, faults
from qgroup_exact.audit.judging.best_fit import Search
from qgroup_exact.audit.judging.conventions import Convention
from qgroup_exact.audit.judging.coverage import Coverage
from qgroup_exact.audit.judging.fit import Fit, Outcome
from qgroup_exact.audit.report import SHOWN, Errors, Mismatch, Report, Verdict
from qgroup_exact.recoupling import brackets
from qgroup_exact.recoupling.kernel import Kernel, Labels
from qgroup_exact.recoupling.spins import halves

MAX_LISTED = 10_000
_MAX_EXACT_LEVEL = 40
_MAX_EXACT_LENGTH = 120


class Case(NamedTuple):
    """A table, what was found about it, and how it came to be read so."""

    table: Table
    search: Search
    outcome: Outcome
    plain: Convention
    subject: str
    departures: tuple[str, ...] = ()  # beyond those of the convention
    labels: Mapping[str, int] | None = None  # the doubled spin of each label, if they are no spins
    selected: str = ""  # how the labels were chosen, if we chose them
    whole: bool | None = None
    gauge_of: str = ""  # the F table whose gauge the R-symbols have, if it has one


def _exact(labels: Labels, k: int | None, convention: Convention, negated: bool) -> str | None:
    """The exact value of a nonzero symbol, if it is quick to find and short enough to read."""
    kernel, kind = Kernel(k, deformed=k is not None), convention.kind
    if k is None or k <= _MAX_EXACT_LEVEL:
        if max(labels) > (40 if convention.symbol == "9j" else 400):
            return None
        text = str(kernel.symbol(kind.function, labels))
    elif min(labels) < 12 and kind.tetrahedral:
        text = brackets.symbol(kernel.field, labels, convention.symbol == "f").text()
    else:
        return None
    return (
        (f"-({text})" if negated else text)
        if len(text) <= _MAX_EXACT_LENGTH and text[0] != "~"
        else None
    )


def _real_if_possible(number: complex) -> complex:
    return complex(number) if number.imag else float(number.real)


def _mismatches(case: Case, kinds: Array) -> Iterator[Mismatch]:
    table, fit, deformed = case.table, case.outcome.fit, case.search.reference.deformed
    ours = (
        not (case.outcome.relative or case.search.frame or fit.reference.q)
        and fit.reference.power == 1
    )
    names = {spin: name for name, spin in (case.labels or {}).items()}
    for rank, n in enumerate(faults.worst_first(fit, kinds)[:MAX_LISTED].tolist()):
        labels, k = tuple(fit.labels[n].tolist()), int(fit.levels[n]) if deformed else None
        exact = "0" if fit.truth.zero[n] else None
        if exact is None and rank < SHOWN and ours and fit.factors[n] in (1, -1):
            exact = _exact(labels, k, fit.convention, fit.factors[n].real < 0)
        given = ", ".join(map(spin_text, table.labels[n].tolist()))
        source = (
            f"called with ({given})" if table.lines is None else f"{table.unit} {table.lines[n]}"
        )
        got = table.values[table.index[n]].failure or _real_if_possible(fit.got[n])
        expected = _real_if_possible(fit.expected[n])
        named = tuple(names[x] for x in table.labels[n].tolist()) if names else ()
        yield Mismatch(
            halves(labels), k, got, expected, exact, faults.FAULTS[kinds[n]], source, named
        )


def _errors(fit: Fit, rows: Array, top: int) -> Errors:
    finite = rows & np.isfinite(fit.error)
    nonzero = finite & (fit.truth.high != 0)
    error, size = fit.error[nonzero], fit.size[nonzero]
    sizes = fit.error[finite], error / size, error / np.spacing(size)
    largest = (float(each.max(initial=0)) for each in sizes)
    return Errors(Fraction(top, 2), int(rows.sum()), int((rows & fit.wrong).sum()), *largest)


def _growth(fit: Fit) -> Iterator[Errors]:
    """The errors in bands of spin that double in width."""
    largest = np.where(fit.truth.admissible, fit.largest, -1)
    low, high, top = -1, 2, int(largest.max())
    while low < top:
        if (rows := (largest > low) & (largest <= high)).any():
            yield _errors(fit, rows, min(high, top))
        low, high = high, 2 * high


def _coverage(fit: Fit, coverage: Coverage) -> str:
    inside, present, total = coverage.inside, coverage.present, coverage.total
    share = f"{present:,}" if total is None else f"{present:,} of the {total:,}"
    parts = [
        f"{f'all {total:,}' if present == total else share} admissible symbols",
        f"reaching j = {spin_text(coverage.top)}",
        f"with {counted((inside & fit.truth.zero).sum(), 'accidental zero')}",
    ]
    if coverage.deformed:
        parts[-1] += f" and {(inside & faults.on_boundary(fit)).sum():,} on the fusion boundary"
    forbidden = counted((~fit.truth.admissible & fit.once).sum(), "forbidden label")
    return f"{', '.join(parts)}; {forbidden}"


def _twins(case: Case) -> Iterator[str]:
    """Rows that a gauge ties so closely that the fault may be in any of them."""
    table, twins = case.table, sorted(case.outcome.twins)
    if len(twins) > 1 and case.outcome.fit.wrong.any():
        if table.lines is None:
            places = [
                case.outcome.fit.kind.text(x) for x in case.outcome.fit.labels[twins].tolist()
            ]
        else:
            places = [f"{table.unit} {line}" for line in table.lines[twins].tolist()]
        yield (
            f"A change to any one of these would mend it, in some gauge: {', '.join(places)}. "
            "The values cannot show which was meant."
        )


def _row_notes(fit: Fit, table: Table, coverage: Coverage) -> Iterator[str]:
    if table.lines is not None:
        yield from coverage.notes()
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
    if (refused := fit.excused & ~fit.truth.admissible).any() and table.lines is not None:
        yield f"Not audited: {counted(refused.sum(), 'row')} with forbidden labels."
    elif refused.any():
        yield (
            f"At {counted(refused.sum(), 'forbidden label')} the function did not return 0, but "
            f"{table.values[table.index[refused][0]].failure}. With --forbidden zero that is wrong."
        )
    if faint := (~fit.truth.zero & ~fit.telling & ~fit.wrong).sum():
        yield f"Too small for this tolerance to tell from zero: {counted(faint, 'value')}."


def judge(case: Case, complete: bool, accept_relatives: bool) -> Report:
    """The report on a case. With `complete`, a missing row makes it wrong."""
    table, search, outcome = case.table, case.search, case.outcome
    fit, reference = outcome.fit, outcome.fit.reference
    if not fit.wrong.any() and not fit.right.any():
        raise ValueError(
            f"nothing was checked: none of the {counted(len(fit.got), 'row')} is an admissible "
            "symbol that the tolerance can tell from zero; check k, the labels and the tolerance"
        )
    coverage = Coverage(fit, case.whole)
    departures = (*case.departures, *conventions.describe(fit.convention, case.plain))
    verdict: Verdict = "convention" if departures else "agrees"
    verdict = "relative" if outcome.relative else "gauge" if fit.gauge or case.gauge_of else verdict
    mismatches: tuple[Mismatch, ...] = ()
    patterns: tuple[str, ...] = ()
    if fit.wrong.any():
        verdict, kinds = "wrong", faults.classify(fit, table)
        mismatches = tuple(_mismatches(case, kinds))
        patterns = (
            *faults.patterns(search.under(reference) if reference.q else search, fit, table, kinds),
            *_twins(case),
        )
    if complete and not coverage.complete:
        verdict = "wrong"
    gauge, tolerance = None, search.tolerance.text
    if fit.gauge and (abs(fit.gauge.values - 1) > 1e-12).any():
        pairs = zip(fit.gauge.vertices.tolist(), fit.gauge.values.tolist(), strict=True)
        gauge = {(k if k < UNBOUNDED else None, *halves(spins)): u for (k, *spins), u in pairs}
        tolerance += ", all doubled for the fitted gauge" * (fit.gauge.mode != "signs")
    growth = tuple(_growth(fit))
    return Report(
        verdict=verdict,
        undecided=outcome.undecided,
        subject=f"{case.subject}, as {fit.kind.title} of {_groups(fit, coverage)}",
        checked=len(fit.got),
        wrong_count=int(fit.wrong.sum()),
        wrong=mismatches,
        patterns=patterns,
        convention=fit.convention,
        departures=departures,
        gauge=gauge,  # type: ignore[arg-type]
        tolerance=tolerance,
        errors=_errors(fit, fit.truth.admissible, int(2 * growth[-1].spin) if growth else 0),
        growth=growth,
        coverage=_coverage(fit, coverage) + f". Chosen: {case.selected}" * bool(case.selected),
        missing=coverage.missing,
        duplicates=int((~fit.once).sum()),
        notes=(*outcome.notes, *table.notes, *_row_notes(fit, table, coverage)),
        relative=outcome.relative,
        unitary=not fit.gauge or fit.gauge.mode != "any",
        levels=tuple(k for k, _ in coverage.extents if k < UNBOUNDED),
        labels=case.labels and {name: Fraction(n, 2) for name, n in case.labels.items()},  # type: ignore
        whole=coverage.whole,
        partial=(table.lines is not None or complete) and not coverage.complete,
        accept_relatives=accept_relatives,
    )


def _groups(fit: Fit, coverage: Coverage) -> str:
    levels = ", ".join(str(k) for k, _ in coverage.extents if k < UNBOUNDED)
    whole = "the whole spins of " * coverage.whole
    if fit.reference.deformed:
        return f"{whole}SU(2)_k at k = {levels}"
    if (q := fit.reference.q) is not None:
        return f"{whole}SU(2)_q at q = {float(q) ** float(fit.reference.power):.12g}"
    return f"{whole}SU(2)" + f" truncated at 2j = {levels}" * bool(levels)
