"""Audit a file: find its symbol, its labels and its level."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from qgroup_exact._arrays import distinct
from qgroup_exact.audit.entries import NAMED, UNBOUNDED, Array, Table, counted, spin_text
from qgroup_exact.audit.judging import conventions, labels
from qgroup_exact.audit.judging.conventions import Space
from qgroup_exact.audit.judging.coverage import Coverage
from qgroup_exact.audit.judging.labels import Labelling
from qgroup_exact.audit.judging.relatives import ANOTHER
from qgroup_exact.audit.judging.solutions import Solver
from qgroup_exact.audit.judging.verdict import Case
from qgroup_exact.audit.kinds import KINDS, split
from qgroup_exact.audit.reading import cells, files, formulas
from qgroup_exact.audit.request import Request

Path = str | os.PathLike[str]
_TRIED = 4  # labellings


def _family(table: Table, request: Request) -> tuple[str, ...]:
    """The symbols that have such labels. Projections show by their names or by their signs."""
    width = table.labels.shape[1]
    found = [x for x in conventions.families(request.pins) if len(KINDS[x[0]].names) == width]
    if table.header and "m1" in table.header:
        found = [family for family in found if "cg" in family]
    if not found:
        kind = Space(request.pins).plain.kind
        names = ", ".join(split(table.header)) if table.header else f"{width} labels"
        raise ValueError(f"the table has {names}, but {kind.title} have {', '.join(kind.names)}")
    return (
        found[-1]
        if (table.labels < 0).any(axis=1).mean() > 0.1 and len(table.labels) > 1
        else found[0]
    )


def _refuse_strays(table: Table, family: Sequence[str], request: Request) -> None:
    """A name in a few rows of a table of numbers is a slip of the pen."""
    projections = KINDS[family[0]].projections
    stray = (table.labels >= NAMED) | ((table.labels < 0) & (not projections))
    rows = np.flatnonzero(stray.any(axis=1))
    literal = family[0] not in ("f", "r") or (table.levels is not None and np.ptp(table.levels) > 0)
    if (
        len(rows)
        and request.labels is None
        and (literal or 20 * len(rows) < len(stray) + 15 and not stray.all())
    ):
        assert table.lines is not None
        name = table.name(int(table.labels[rows[0]][stray[rows[0]]][0]))
        raise ValueError(f"{table.unit} {table.lines[rows[0]]}: {cells.no_spin(name)}")


def _at_levels(table: Table, levels: Sequence[int]) -> Table:
    """The rows at the given levels or, if none is given, at those of the k column."""
    if table.levels is None or list(levels) == [UNBOUNDED]:
        if len(levels) > 1:
            raise ValueError("the table has no k column; give one level, as in --k 3, or none")
        if table.levels is not None:
            table.notes.append("The k column was not used, since the group is the whole SU(2).")
        table.levels = np.full(len(table.labels), levels[0], np.int64) if levels else None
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
    if (keep := np.isin(table.levels, levels or present)).all():
        return table
    table.notes.append(f"Not audited: {counted((~keep).sum(), 'row')} at other levels.")
    return table.rows(keep)


def _evaluated(table: Table, request: Request) -> Table:
    """The table with the q-numbers in its values taken at each row's level."""
    if not any(value.formula for value in table.values):
        return table
    if request.q is not None:
        raise ValueError("values with q-numbers have no q of their own; audit them at a level")
    if not request.deformed:
        return table
    pairs = np.column_stack([np.asarray(table.levels) + 2, table.index])
    first, index = distinct(pairs)
    found = ((order, table.values[n]) for order, n in pairs[first].tolist())
    values = [x.formula and formulas.evaluate(x.formula, order) or x for order, x in found]
    return replace(table, values=values, index=index)


def _labellings(table: Table, family: Sequence[str], request: Request) -> list[Labelling]:
    known = None if request.labels is None else labels.pinned(table, request.labels)
    present = [] if table.levels is None else np.unique(table.levels).tolist()
    if family[0] not in ("f", "r") or len(present) > 1:
        k = present[0] if present else UNBOUNDED
        return [Labelling(known, k, request.deformed and k < UNBOUNDED)]
    k = present[0] if present else None
    found = labels.labellings(table, k, request.deformed, request.pins["spins"], known)
    if found:
        return found
    codes = np.unique(table.labels).tolist()
    names = ", ".join(map(table.name, codes[:12])) + ", ..." * (len(codes) > 12)
    level = "SU(2) at any level" if k is None else "SU(2)" if k == UNBOUNDED else f"k = {k}"
    raise ValueError(
        f"{'the table has no k column, and ' * (k is None)}the {counted(len(table.labels), 'row')} "
        f"with the labels {names} do not show the fusion rules of {level}; if it is part of a "
        "table, give --k (or --undeformed) and, unless the labels are spins, --labels"
    )


def _under(
    table: Table, family: Sequence[str], labelling: Labelling, request: Request
) -> tuple[Table, Space, Request]:
    """A table under one labelling, with the conventions and the request that go with that."""
    request = replace(request, deformed=labelling.deformed)
    spun = _evaluated(labelling.applied(table), request)
    pins = request.pins | ({} if labelling.spins is None else {"spins": "j"})
    spun.notes = list(table.notes)
    if table.levels is None:
        note = "With no level given, the group is the undeformed one"
        if family[0] in ("f", "r"):
            found = (
                f"The level k = {labelling.k}" if labelling.deformed else "That it is undeformed"
            )
            source = "fusion rules" if labelling.dense and labelling.deformed else "values"
            note = f"{found} was found from the table's {source}"
        spun.notes.insert(0, f"{note} (--k sets a level).")
    return spun, Space(pins, family, table.header), request


def _named(case: Case, table: Table, labelling: Labelling, request: Request) -> Case:
    """The case with the map from its labels to spins, which is a departure unless it was given."""
    if labelling.spins is None:
        return case
    named = labelling.named(table)
    pairs = ",".join(f"{name}={spin_text(spin)}" for name, spin in named.items())
    words = (f"the labels stand for these spins j (--labels '{pairs}')",) * (request.labels is None)
    return case._replace(labels=named, departures=(*words, *case.departures))


def _read(path: Path, request: Request) -> tuple[Table, tuple[str, ...]]:
    table = _at_levels(files.read(path, request.pins["symbol"]), request.levels)
    family = _family(table, request)
    _refuse_strays(table, family, request)
    return table, family


def _cases(
    table: Table, family: Sequence[str], request: Request, subject: str, alike: bool
) -> Iterator[Case]:
    """With `alike`, also under labellings that differ by a symmetry of the fusion rules."""
    seen: set[tuple[Any, ...]] = set()
    for labelling in _labellings(table, family, request):
        spins = labelling.spins and tuple(labelling.spins.values())
        keys = {(spins, labelling.k), *[labelling[1:]] * (labelling.dense and not alike)}
        if not keys & seen and len(seen) < 2 * _TRIED:
            seen |= keys
            spun, space, own = _under(table, family, labelling, request)
            yield _named(own.case(spun, space, subject), table, labelling, request)


def _rank(case: Case) -> tuple[int, int]:
    """The wrong values, and the departures of a braiding that other labels might undo."""
    reference = case.outcome.fit.reference
    departures = 2 * reference.turns + (reference.power != 1)
    return case.outcome.count, departures if case.plain.symbol == "r" and case.labels else 0


def examine(path: Path, request: Request, subject: str) -> Case:
    """The file under the likeliest labelling, or under another if most of that one is wrong."""
    cases, (table, family) = [], _read(path, request)
    for case in _cases(table, family, request, subject, alike="r" in family):
        cases.append(case)
        wrong, departures = _rank(case)
        if (4 * wrong <= len(case.table.labels) or case.outcome.undecided) and not departures:
            break
    best = min(cases, key=_rank)
    if best.outcome.count and 2 * best.outcome.count > cases[0].outcome.count:
        best = cases[0]
    if request.levels and family[0] in ("f", "r") and 4 * best.outcome.count > len(table.labels):
        own = [x.k for x in labels.labellings(table, None, True, None, None) if x.dense]
        if own and own[0] not in request.levels:
            note = f"The table's own fusion rules are those of k = {own[0]}; try it without --k."
            best.table.notes.insert(0, note)
    return _finished(best, request)


def _finished(case: Case, request: Request) -> Case:
    fit, outcome = case.outcome.fit, case.outcome
    if request.whole and (halves := (fit.labels % 2).any(axis=1) & fit.truth.admissible).any():
        assert case.table.lines is not None
        place = f"{case.table.unit} {case.table.lines[halves][0]}"
        raise ValueError(f"{place} has a half-integer spin; leave out --whole, or that row")
    if request.forbidden == "skip":
        outcome = replace(outcome, fit=replace(fit, excused=np.ones(len(fit.got), bool)))
    if "Z2" in (outcome.relative or "") and not request.levels:
        note = "The same table is the whole spins of k = 2, as which it passes with --k 2."
        outcome = replace(outcome, notes=(*outcome.notes, note))
    return case._replace(outcome=outcome)


def _braided(table: Table, fusion: Case, request: Request, subject: str) -> Case:
    """The R-symbols of `table`, in the labels, the solution and the gauge of their F-symbols."""
    fit = fusion.outcome.fit
    gauge = (
        {}
        if fit.gauge is None
        else dict(
            zip(map(tuple, fit.gauge.vertices[:, 1:].tolist()), fit.gauge.values, strict=True)
        )
    )

    def frame(rows: Array) -> Array:
        return np.array(
            [gauge.get((a, b, c), 1) / gauge.get((b, a, c), 1) for a, b, c in rows.tolist()]
        )

    spins = fusion.labels and labels.pinned(table, {x: n / 2 for x, n in fusion.labels.items()})
    labelling = Labelling(spins or None, int(fit.levels[0]), fit.reference.deformed)
    request = replace(request, pins=request.pins | {"spins": fit.convention.spins})
    table = _at_levels(table, [labelling.k])
    spun, space, own = _under(table, ("r",), labelling, request)
    search = own.search(
        spun, frame, slack=8 * float(np.median((fit.allowed / fit.size)[fit.telling])) * bool(gauge)
    )
    outcome = Solver(space, False, request.whole, of=fit.reference).solve(search)
    case = Case(spun, search, outcome, space.plain, subject, gauge_of=fusion.subject * bool(gauge))
    return _named(case, table, labelling, request)


def examine_braiding(path: Path, f_path: Path, request: Request, subject: str) -> Case:
    """R-symbols together with their F-symbols. If those are wrong, the case is theirs."""
    if request.pins["symbol"] not in (None, "r"):
        raise ValueError(
            "--f-table goes with a table of R-symbols; leave it out, or use --symbol r"
        )
    request = replace(request, pins=request.pins | {"symbol": "r"})
    table, _ = _read(path, request)
    pins = dict.fromkeys(request.pins) | {"symbol": "f", "spins": request.pins["spins"]}
    of_f, name = replace(request, pins=pins), os.fspath(f_path)
    cases: list[Case] = []
    for fusion in _cases(*_read(f_path, of_f), of_f, name, alike=True):
        fit = fusion.outcome.fit
        if fit.wrong.any() or (cases and fit.levels[0] != cases[0].outcome.fit.levels[0]):
            if cases:
                continue
            fusion.table.notes.insert(0, f"{subject} was not audited, as its F-symbols are wrong.")
            return fusion
        coverage = Coverage(fit)
        if len(coverage.extents) > 1 or (fit.gauge and not coverage.complete):
            raise ValueError(f"{name} does not fix a gauge; give a complete table of one level")
        if fusion.outcome.relative == ANOTHER:
            raise ValueError(
                f"{name} belongs to no root of unity, so no braiding is known for it; "
                "audit the R-symbols alone"
            )
        cases.append(_braided(table, fusion, request, subject))
        solution = fusion.outcome.relative or "ours"
        shared = ", in a gauge that the R-symbols must share" * bool(fit.gauge)
        note = f"The F-symbols in {name} are {solution}{shared}."
        cases[-1].table.notes.insert(0, note)
        if fusion.labels is None or _rank(cases[-1]) == (0, 0):
            break
    return _finished(min(cases, key=_rank), request)
