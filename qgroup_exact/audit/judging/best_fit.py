"""Compare a table with the true values, and find the convention and gauge that fit it best."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from qgroup_exact._arrays import distinct
from qgroup_exact.audit.entries import UNBOUNDED, Array, Table, counted
from qgroup_exact.audit.judging import conventions
from qgroup_exact.audit.judging.conventions import Convention, Space
from qgroup_exact.audit.judging.gauge import Gauge, find_gauge
from qgroup_exact.audit.judging.reference import Reference, Truth, odd_sign
from qgroup_exact.audit.judging.tolerance import Tolerance
from qgroup_exact.recoupling import census

_RESOLUTION = 1e-31  # of a number held in two doubles
_SCREENED = 300
_LEAST_SIGNS = 4  # symbols that a convention must put right, or
_LEAST_SIZES = 2  # different magnitudes that it must
_LEAST_CHECKS = 20


@dataclass(frozen=True)
class Fit:
    """Rows of a table beside their true values, under one convention and perhaps a gauge."""

    convention: Convention
    labels: Array
    levels: Array
    got: Array
    low: Array
    excused: Array  # rows that need no value if their labels are forbidden
    truth: Truth
    allowed: Array
    gauge: Gauge | None = None

    @cached_property
    def factors(self) -> Array:
        """The sign or phase between our symbol and the expected value."""
        sign = np.where(odd_sign(self.labels) & self.convention.signed, -1.0, 1.0)
        return sign if self.gauge is None else sign * self.gauge.factors

    @cached_property
    def expected(self) -> Array:
        return self.factors * self.truth.high + 0.0

    @cached_property
    def error(self) -> Array:
        error = abs((self.got - self.expected) + (self.low - self.factors * self.truth.low))
        return np.where(error < _RESOLUTION * abs(self.truth.high), 0, error)

    @cached_property
    def wrong(self) -> Array:
        return ~(self.error <= self.allowed) & ~(self.excused & ~self.truth.admissible)

    @cached_property
    def telling(self) -> Array:
        """The rows in which a zero would be noticed. Only these can speak for a table."""
        return abs(self.truth.high) > self.allowed

    @cached_property
    def right(self) -> Array:
        return self.telling & ~self.wrong

    @cached_property
    def right_size(self) -> Array:
        return self.telling & (abs(abs(self.got) - abs(self.truth.high)) <= self.allowed)

    @cached_property
    def turned(self) -> Array:
        """The rows with the right size and a clearly different sign or phase."""
        return self.right_size & (self.error > np.minimum(4 * self.allowed, abs(self.expected)))

    @cached_property
    def roughly(self) -> int:
        """How many magnitudes are right to two digits, which a poor tolerance cannot hide."""
        size = abs(self.truth.high)
        return int(((size > 0) & (abs(abs(self.got) - size) <= 0.01 * size + self.allowed)).sum())

    @cached_property
    def once(self) -> Array:
        """The first row with each set of labels."""
        first = np.zeros(len(self.got), bool)
        first[distinct(np.column_stack([self.levels, self.labels]))[0]] = True
        return first


@dataclass
class Outcome:
    fit: Fit
    notes: list[str]
    undecided: bool = False


class Search:
    """One table, compared under every convention that is worth a look."""

    def __init__(
        self, table: Table, tolerance: Tolerance, reference: Reference, refusals: bool
    ) -> None:
        assert table.levels is not None
        self.given, self.levels = table.labels, table.levels
        self.tolerance, self.reference = tolerance, reference
        self.got, self.low = table.numbers(), table.column("low")
        self.excused = table.column("refused") & refusals
        self._unsigned: dict[Convention, Fit] = {}

    def compare(self, convention: Convention, rows: Array | slice) -> Fit:
        labels, levels = conventions.to_ours(convention, self.given[rows]), self.levels[rows]
        truth = self.reference.truth(labels, levels, convention.symbol == "f")
        allowed = self.tolerance.allowed(truth, rows)
        values = self.got[rows], self.low[rows], self.excused[rows]
        return Fit(convention, labels, levels, *values, truth, allowed)

    def fit(self, convention: Convention) -> Fit:
        """Every row under a convention."""
        unsigned = convention._replace(signed=False)
        if unsigned not in self._unsigned:
            self._unsigned[unsigned] = self.compare(unsigned, slice(None))
        fit = self._unsigned[unsigned]
        return replace(fit, convention=convention) if convention.signed else fit

    def sample(self) -> Array:
        """Some rows that claim a nonzero value, half of them those with the smallest labels."""
        rows = np.flatnonzero(np.isfinite(self.got) & (abs(self.got) > 0))
        rows = np.random.RandomState(0).permutation(rows)
        rest = rows[_SCREENED // 2 :]
        smallest = rest[np.argsort(self.given[rest].max(axis=1), kind="stable")]
        return np.concatenate([rows[: _SCREENED // 2], smallest[: _SCREENED // 2]])

    def candidates(self, space: Space) -> list[Convention]:
        """The conventions under which a sample has the most magnitudes right, plainest first."""
        integers = not (self.given % 2).any()
        if space.plain.spins == "2j" and not integers:
            raise ValueError("the labels are pinned as 2j, but not all of them are integers")
        rows = self.sample()
        possible = [each for each in space if integers or each.spins == "j"]
        unsigned = {each._replace(signed=False) for each in possible}
        scores = {each: self.compare(each, rows).roughly for each in unsigned}
        best = max(scores.values())
        found = [each for each in possible if scores[each._replace(signed=False)] == best]
        return found if best else [space.plain]

    def unsupported(self, fit: Fit, plain: Convention) -> list[str]:
        """The departures that so few rows call for that a bug or luck would look the same."""
        weak = []
        for name in conventions.departures(fit.convention, plain):
            without = self.fit(fit.convention._replace(**{name: getattr(plain, name)}))
            resized = fit.right_size & ~without.right_size
            mended = (fit.right & without.wrong | resized) & fit.once
            sizes = len(np.unique(abs(fit.truth.high[resized])))
            # A sign that changes every row may as well be a stray factor of -1.
            one_sided = name == "signed" and not (fit.right & without.right).any()
            scant = mended.sum() < _LEAST_SIGNS and sizes < _LEAST_SIZES
            if one_sided or scant or 4 * (fit.wrong & without.right).sum() > mended.sum():
                weak.append(name)
        return weak

    def best(self, space: Space, gauges: bool) -> Outcome:
        """The plainest reading in which nothing is wrong, or else the one with the least wrong."""
        plain = self.fit(space.plain)
        if not plain.wrong.any():
            return Outcome(plain, [])
        fits = [self.fit(each) for each in self.candidates(space)]
        fits.sort(key=lambda fit: (-fit.roughly, fit.wrong.sum()))
        fit = next((each for each in fits if not self.unsupported(each, space.plain)), plain)
        if not fit.wrong.any():
            return Outcome(fit, _equivalents(fit, fits, space.plain))
        if not fits[0].wrong.any():
            names = conventions.departures(fits[0].convention, space.plain)
            reading = "; ".join(conventions.describe(fits[0].convention, name) for name in names)
            note = (
                "The table is too small to tell a convention from an error. It would fit this "
                f"one, which you can pin if it is meant: {reading}."
            )
            return Outcome(fit, [note], undecided=True)
        if gauges and fit.turned.any():
            rivals = [each for each in fits if each.roughly == fit.roughly and each is not fit]
            rivals = [each for each in rivals if not self.unsupported(each, space.plain)]
            # A gauge hides which sign convention is meant, so the other one is tried regardless.
            signs = [fit.convention._replace(signed=x) for x in space.choices["signed"]]  # type: ignore
            tried = dict.fromkeys([*signs, *(each.convention for each in rivals[:3])])
            return self._gauged(fit, [self.fit(each) for each in tried])
        return Outcome(fit, [])

    def _gauged(self, ungauged: Fit, readings: list[Fit]) -> Outcome:
        misfits = int((ungauged.right_size & ungauged.wrong & ungauged.once).sum())
        best, sparse = None, ""
        for fit in readings:
            found = _best_gauge(fit, persist=20 * misfits > ungauged.right_size.sum())
            if found is None:
                sparse = sparse or "its rows share too few vertices"
            elif doubt := self._doubt(fit, found):
                # Thinly tied phases magnify rounding errors, so there a miss proves nothing.
                refuted = found.misses and not fit.got.imag.any()
                sparse = sparse or ("" if refuted else doubt)
            elif best is None or found.misses < best[1].misses:
                best = fit, found
                if not found.misses:
                    break
        if best and 4 * best[1].misses < misfits:
            fit, found = best
            # Fitted phases carry rounding errors of their own.
            return Outcome(replace(fit, gauge=found, allowed=fit.allowed * (2 - found.real)), [])
        if 2 * ungauged.right_size.sum() < ungauged.telling.sum():
            return Outcome(ungauged, [])  # Most sizes are wrong, which no gauge would mend.
        if sparse:
            note = (
                f"The table is too sparse to tell a gauge from an error: {sparse}. Audit every "
                "symbol up to some spin; for a function, lower --max-spin."
            )
            return Outcome(ungauged, [note], not (ungauged.wrong & ~ungauged.right_size).any())
        return Outcome(ungauged, ["No sign or phase on the vertices explains the differences."])

    def _doubt(self, fit: Fit, found: Gauge) -> str:
        """Why a gauge that fits could be hiding an error, if it could."""
        if found.unconfirmed:
            return f"a gauge could absorb a wrong sign in {counted(found.unconfirmed, 'row')}"
        present = (fit.truth.admissible & fit.once).sum()
        complete = present == expected_rows(fit, self.reference.deformed)
        if found.checks < max(_LEAST_CHECKS, len(found.vertices)) and not complete:
            return f"a gauge fits, but it is tested by only {counted(found.checks, 'row')}"
        return ""


def extents(fit: Fit) -> list[tuple[int, int]]:
    """Each level of a table, with the largest doubled spin that a full table would have there."""
    top = int(fit.labels[fit.truth.admissible].max(initial=0))
    levels = np.unique(fit.levels).tolist()
    return [(k, k if k < UNBOUNDED else top) for k in levels]


def expected_rows(fit: Fit, deformed: bool) -> int | None:
    """How many symbols a full table has, or None if they are too many to count."""
    counts = [census.count(k, deformed, top) for k, top in extents(fit)]
    return None if None in counts else sum(filter(None, counts))


def _best_gauge(fit: Fit, persist: bool) -> Gauge | None:
    """A gauge of signs if one fits, else of phases.

    A wrong row spoils the gauge if a phase is fixed from it. With `persist`, other rows are tried.
    """
    usable = np.flatnonzero(fit.right_size & fit.once)
    if not len(usable):
        return None
    ratios = fit.got[usable] / fit.expected[usable]
    noise = np.maximum(fit.allowed[usable] / abs(fit.expected[usable]), 1e-14)
    mostly_real = (abs(ratios.imag) <= noise).mean() > 0.9
    tries = [(True, 0)] * bool(mostly_real) + [(False, 0)]
    tries += [(mostly_real, n + 1) for n in range(min(20, 50_000 // len(usable)) * persist)]
    best = None
    for real, seed in tries:
        found = find_gauge(fit.labels, fit.levels, usable, ratios, noise, real, seed)
        if found and (best is None or found.misses < best.misses):
            best = found
        if best and best.misses <= bool(seed):
            break
    return best


def _equivalents(fit: Fit, fits: list[Fit], plain: Convention) -> list[str]:
    """A note on a convention that is as simple as the one chosen and fits as well."""
    size = len(conventions.departures(fit.convention, plain))
    for other in fits:
        names = conventions.departures(other.convention, plain)
        if other.convention != fit.convention and len(names) == size and not other.wrong.any():
            reading = "; ".join(conventions.describe(other.convention, name) for name in names)
            return [f"These rows fit another reading equally well: {reading}."]
    return []
