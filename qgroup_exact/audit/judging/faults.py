"""Sort wrong values into kinds, and say what they have in common."""

from collections.abc import Iterator

import numpy as np

from qgroup_exact._arrays import distinct
from qgroup_exact.audit.entries import Array, Table, counted, spin_text
from qgroup_exact.audit.judging.best_fit import Search
from qgroup_exact.audit.judging.fit import Fit
from qgroup_exact.audit.judging.reference import QUICK, Reference
from qgroup_exact.audit.kinds import RULES

FAULTS = (
    "failure in place of a number",
    "NaN",
    "infinity",
    "nonzero at forbidden labels",
    "nonzero at an accidental zero",
    "zero for a nonzero symbol",
    "right size, wrong sign",
    "right size, wrong phase",
    "wrong value",
    "lost digits",
)


def classify(fit: Fit, table: Table) -> Array:
    """For each row the first of `FAULTS` that would describe it, were it wrong."""
    unit = fit.size + fit.truth.zero
    noisy = (abs((fit.got - fit.expected).real) <= fit.allowed) & (fit.error < 1e-3 * unit)
    tests = [
        np.array([bool(value.failure) for value in table.values])[table.index],
        np.isnan(fit.got),
        np.isinf(fit.got),
        ~fit.truth.admissible,
        fit.truth.zero,
        fit.got == 0,
        abs(fit.got + fit.expected) <= fit.allowed,
        fit.turned,
        fit.error > 0.01 * abs(fit.expected),
    ]
    faults = np.select(tests, range(len(tests)), len(tests)).astype(np.int64)
    # Noise in an imaginary part is lost digits, even at a zero.
    return np.where(noisy & fit.truth.admissible & (fit.got.imag != 0), len(tests), faults)


def on_boundary(fit: Fit) -> Array:
    """The rows with a triad whose sum is k."""
    sums = [fit.labels[:, triad].sum(axis=1) for triad in fit.kind.triads]
    return (np.max(sums, axis=0) == 2 * fit.levels) & fit.reference.deformed


def worst_first(fit: Fit, faults: Array) -> Array:
    """The wrong rows: the worst of each kind, then the second worst of each, and so on."""
    rows = np.flatnonzero(fit.wrong)
    labels = fit.labels[rows][:, fit.kind.spins]
    relative = np.nan_to_num(fit.error[rows] / (abs(fit.expected[rows]) + fit.truth.zero[rows]))
    # Among equally bad rows the simplest is the best witness: equal spins, or else small ones.
    unequal = np.ptp(labels, axis=1) > 0
    badness = np.round(np.log10(relative + 1e-300), 3)
    rows = rows[np.lexsort([labels.sum(axis=1), unequal, -badness, faults[rows]])]
    rank = np.arange(len(rows), dtype=np.int64) - np.searchsorted(faults[rows], faults[rows])
    return rows[np.argsort(rank, kind="stable")]


def _where(fit: Fit, rows: Array, deformed: bool) -> str:
    """Where one kind of fault occurs."""
    labels = fit.labels[rows]
    if not fit.truth.admissible[rows].any():
        broken = fit.kind.violations(labels, fit.levels[rows], deformed)
        rule = next((x for x, each in zip(RULES, broken, strict=True) if each.all()), None)
        return f"only where {rule}" if rule else "only at forbidden labels"
    labels, largest = labels[:, fit.kind.spins], fit.largest[rows]
    low, high = spin_text(largest.min()), spin_text(largest.max())
    where = f"largest spin {low}" + f" to {high}" * (low != high)
    equal = largest[(np.ptp(labels, axis=1) == 0)]
    return where + (
        f"; with {'six ' * fit.kind.tetrahedral}equal spins from j = {spin_text(equal.min())}"
        if len(equal)
        else ""
    )


def _shared(fit: Fit) -> Iterator[str]:
    """Features that all wrong rows have, and that too many right rows lack for it to be chance."""
    wrong, inside = fit.wrong, fit.truth.admissible
    if (wrong & ~inside).any():
        return
    features = {
        "a half-integer spin": (fit.labels % 2).any(axis=1),
        "a spin 0": (fit.labels[:, fit.kind.spins] == 0).any(axis=1),
        "e different from f": fit.kind.tetrahedral & (fit.labels[:, 2] != fit.labels[:, -1]),
        "a triad on the fusion boundary, with the sum k": on_boundary(fit),
        "a negative true value": fit.expected.real < 0,
    }
    for n, name in enumerate(fit.kind.names):
        spin = fit.labels[wrong, n][0]
        features[f"{name} = {spin_text(spin)}"] = fit.labels[:, n] == spin
    for feature, rows in features.items():
        if rows[wrong].all() and rows[inside].mean() ** (wrong & fit.once).sum() < 1e-4:
            yield f"Every wrong symbol has {feature}."
            if feature == "a half-integer spin" and 2 * wrong[rows].sum() > rows.sum():
                yield "If only the whole spins are meant, pass --whole."


def _causes(fit: Fit, table: Table, faults: Array) -> Iterator[str]:
    rows = fit.wrong & np.isfinite(fit.got)
    if not rows.any():
        return
    sized = rows & ~fit.truth.zero & (fit.got != 0) & (fit.expected != 0)
    ratios = fit.got[sized] / fit.expected[sized]
    if len(ratios) > 2 and (abs(ratios / ratios[0] - 1) < 1e-3 * min(1, abs(ratios[0] - 1))).all():
        ratio = ratios[0] + 0 if ratios[0].imag else ratios[0].real
        if abs(ratio + 1) > 1e-3:
            yield f"Every wrong nonzero value is the true one times {ratio:.9g}."
    # Digits that were cut off, or too few to be taken for rounded ones, are off by one unit.
    unit = 10.0 ** np.minimum(table.column("place")[rows], -2)
    small = (fit.error[rows] <= np.maximum(unit, 1e-4)).all()
    if small and (faults[rows] >= FAULTS.index("wrong value")).any():
        yield (
            f"No finite value is off by more than {fit.error[rows].max():.1e}. If that will do, "
            "set --atol or --rtol."
        )


def _branches(fit: Fit) -> Iterator[str]:
    """How square roots on the wrong branch could have turned the values of the right size."""
    turned, rows = fit.turned, np.flatnonzero((fit.turned | fit.right) & fit.once)
    if (
        not fit.kind.tetrahedral
        or (turned & fit.once).sum() < 4
        or 2 * fit.right_size.sum() < fit.telling.sum()
    ):
        return
    quarters = np.angle(fit.got[rows] / fit.expected[rows]) / (np.pi / 2)
    if (abs(quarters - quarters.round()) > 0.01).any():
        return
    quarters = quarters.round() % 4

    def decided_by(*columns: Array) -> bool:
        """Whether rows alike in these columns are turned alike, and often enough to mean it."""
        first, which = distinct(np.column_stack([fit.levels, *columns])[rows])
        repeats = (quarters > 0).sum() - (quarters[first] > 0).sum()
        return bool(repeats > 2 and (quarters == quarters[first][which]).all())

    f_symbols = fit.convention.symbol == "f"
    if (quarters == 2).all():
        root = "sqrt([2e+1][2f+1])" if f_symbols else "a square root"
        yield f"Every sign is reversed, as when {root} is taken to be negative."
    elif f_symbols and decided_by(fit.labels[:, [2, 5]]):
        yield "The wrong factor depends on e and f alone; check the branch of sqrt([2e+1][2f+1])."
    elif decided_by(abs(fit.truth.high).view(np.int64)) and 10 * fit.right.sum() > turned.sum():
        yield (
            "Symbols of the same size all have the wrong sign or phase together, as when a "
            "square root is taken on the other branch."
        )
    if (quarters % 2).any():
        yield (
            "Some values are off by a factor i or -i, as when a square root is taken of a negative "
            "number. Every q-number under a root is positive here."
        )
    whole = ~(fit.labels % 2).any(axis=1)
    if not turned[whole].any() and (1 - turned[rows].mean()) ** fit.right[whole].sum() < 0.1:
        yield (
            "Signs are right where all spins are whole. A negative [2], at another root of unity, "
            "or a sign (-1)^(2j) under a root would do that."
        )


def _other_root(fit: Fit) -> Iterator[str]:
    """Whether the values belong to another root of unity, judged by the closed form at e = 0."""
    rows = fit.truth.admissible & (fit.labels[:, 2] == 0) & np.isfinite(fit.got)
    if not fit.kind.tetrahedral or (rows & ~fit.right_size).sum() < 3:
        return
    angles = np.pi / (fit.levels[rows] + 2)
    for power in range(2, min(int(fit.levels.max()) // 2 + 2, 50)):
        a, c, f = abs(np.sin(power * angles * (fit.labels[rows][:, [0, 3, 5]].T + 1)))
        one, regular = abs(np.sin(power * angles)), np.minimum(a, c) > 1e-9
        for size in np.sqrt(f * one / (a * c)), one / np.sqrt(a * c):  # F and 6j
            near = abs(abs(fit.got[rows]) - size) <= fit.allowed[rows] + 1e-6 * (size + 1)
            if near[regular].all() and (regular & ~fit.right_size[rows]).sum() >= 3:
                yield (
                    "The sizes at e = 0 fit another root of unity, where [n] has the angle "
                    f"{power} pi n/(k+2) in place of pi n/(k+2) and can be negative."
                    + " That is q^2 in place of q."
                    * (power == 2)
                )
                return


def _other_group(search: Search, fit: Fit) -> Iterator[str]:
    """Whether the values belong to a nearby level, or to the undeformed group."""
    fit = search.sample.fit(fit.convention)
    if 4 * fit.wrong.sum() <= len(fit.got) or len(fit.got) < 8:
        return
    shifts = (-2, -1, 1, 2) if search.reference.deformed else ()
    options = {f"level k {'-+'[n > 0]} {abs(n)}": (True, fit.levels + n) for n in shifts}
    if shifts or search.reference.q:
        options["the undeformed SU(2) (--undeformed)"] = False, fit.levels
    for name, (deformed, levels) in options.items():
        for symbol in ("f", "6j") if fit.kind.tetrahedral else [fit.convention.symbol]:
            size = abs(Reference(deformed, bits=QUICK).truth(fit.labels, levels, symbol).high)
            if symbol != "r" and (abs(abs(fit.got) - size) <= fit.allowed + 1e-8 * size).all():
                yield f"The sizes of {counted(len(size), 'sampled value')} all fit {name}."
                return


def patterns(search: Search, fit: Fit, table: Table, faults: Array) -> Iterator[str]:
    """Sentences on the wrong rows."""
    deformed = search.reference.deformed
    for n, fault in enumerate(FAULTS):
        if (rows := fit.wrong & (faults == n)).any():
            if n == 0:
                failures = {table.values[i].failure.partition(":")[0] for i in table.index[rows]}
                fault = ", ".join(sorted(failures)[:4])
            yield f"{fault}: {counted(rows.sum(), 'value')}, {_where(fit, rows, deformed)}."
    if not fit.faults:
        yield (
            "Every admissible symbol is right, and only forbidden labels fail. To leave those out, "
            "pass --forbidden skip."
        )
    levels, affected = np.unique(fit.levels), np.unique(fit.levels[fit.wrong])
    if len(affected) < len(levels):
        yield f"Only at k = {', '.join(map(str, affected))}, of the {len(levels)} levels audited."
    yield from _shared(fit)
    yield from _causes(fit, table, faults)
    yield from _branches(fit)
    if fit.gauge is None and fit.reference == search.reference:
        yield from list(_other_group(search, fit)) or (_other_root(fit) if deformed else ())
