"""Compare a table with the true values, and find the convention that fits it best."""

import copy
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from qgroup_exact._arrays import distinct
from qgroup_exact.audit.entries import Array, Table
from qgroup_exact.audit.judging import conventions
from qgroup_exact.audit.judging.conventions import Convention, Space
from qgroup_exact.audit.judging.coverage import Coverage
from qgroup_exact.audit.judging.fit import Fit, Outcome
from qgroup_exact.audit.judging.reference import Reference
from qgroup_exact.audit.judging.tolerance import Tolerance

_SCREENED = 300
_LARGE = 64  # Symbols with a label above half of this take long to evaluate.
_CORE = 200
_RIVALS = 8
_LEAST_SIGNS = 4  # symbols that a convention must put right, or
_LEAST_SIZES = 2  # different magnitudes that it must


def evident(fit: Fit, without: Fit) -> bool:
    """Whether so many rows speak for one fit against another that a bug or luck is ruled out."""
    resized = fit.right_size & ~without.right_size
    mended = ((fit.right & without.wrong | resized) & fit.once).sum()
    scant = mended < _LEAST_SIGNS and len(np.unique(fit.size[resized])) < _LEAST_SIZES
    return not scant and 4 * (fit.wrong & without.right).sum() <= mended


class Search:
    """One table, compared under every convention that is worth a look.

    `frame` gives the factor of each row in a gauge that is known beforehand.
    """

    def __init__(
        self,
        table: Table,
        tolerance: Tolerance,
        reference: Reference,
        refusals: bool,
        frame: Callable[[Array], Array] | None = None,
    ) -> None:
        assert table.levels is not None
        self.given, self.levels = table.labels, table.levels
        self.tolerance, self.reference, self.frame = tolerance, reference, frame
        self._integers = not (self.given % 2).any()
        once = np.zeros(len(self.given), bool)
        once[distinct(np.column_stack([self.levels, self.given]))[0]] = True
        self.got, excused = table.numbers(), table.column("refused") & refusals
        self._columns = tolerance.absolute, self.got, table.column("low"), excused, once
        self._unsigned: dict[tuple[Convention, Reference], Fit] = {}
        self._admitted: dict[Convention, int] = {}

    def part(self, rows: Array) -> "Search":
        """The search over some rows alone."""
        part = copy.copy(self)
        part.given, part.levels, part.got = self.given[rows], self.levels[rows], self.got[rows]
        part._columns, part._unsigned = tuple(x[rows] for x in self._columns), {}  # type: ignore
        part._admitted = {}
        for name in "core", "sample":
            vars(part).pop(name, None)
        return part

    def under(self, reference: Reference) -> "Search":
        other = copy.copy(self)
        other.reference = reference
        for name in "core", "sample":
            vars(other).pop(name, None)
        return other

    def fit(self, convention: Convention, reference: Reference | None = None) -> Fit:
        """Every row under a convention."""
        key = unsigned, reference = convention._replace(signed=False), reference or self.reference
        if key not in self._unsigned:
            labels = conventions.to_ours(unsigned, self.given)
            truth = reference.truth(labels, self.levels, convention.symbol)
            if self.frame:
                truth = truth._replace(high=truth.high * self.frame(labels), low=0 * truth.low)
            found: Any = labels, self.levels, truth, self.tolerance.relative, *self._columns
            if len(labels) * len(self._unsigned) > 1_000_000:
                self._unsigned.clear()
            self._unsigned[key] = Fit(unsigned, reference, *found)
        fit = self._unsigned[key]
        return replace(fit, convention=convention) if convention.signed else fit

    @property
    def _costly(self) -> bool:
        return len(self.got) > (_SCREENED if abs(self.given).max() > _LARGE else 5000)

    @cached_property
    def sample(self) -> "Search":
        """Some rows that claim a nonzero value: most of them those with the smallest labels."""
        rows = np.flatnonzero(np.isfinite(self.got) & (abs(self.got) > 0))
        rows = np.random.RandomState(0).permutation(rows)
        large = _SCREENED // 2 if abs(self.given).max() <= _LARGE else 0
        smallest = rows[large:][np.argsort(self.given[rows[large:]].max(axis=1), kind="stable")]
        return self.part(np.concatenate([rows[:large], smallest[: _SCREENED - large]]))

    @cached_property
    def core(self) -> "Search":
        """A few hundred rows that have every label up to some size, and so are closely tied."""
        claims = np.isfinite(self.got) & (abs(self.got) > 0)
        largest = self.given.max(axis=1)
        sizes, counts = np.unique(largest[claims], return_counts=True)
        if counts.sum() <= _CORE:
            return self
        fitting = max(int((counts.cumsum() <= _CORE).sum()), min(3, len(sizes)))
        return self.part(np.flatnonzero(claims & (largest <= sizes[fitting - 1])))

    def _open(self, space: Space) -> list[Convention]:
        if space.plain.spins == "2j" and not self._integers:
            raise ValueError("the labels are pinned as 2j, but not all of them are integers")
        return [each for each in space if self._integers or each.spins == "j"]

    def possible(self, space: Space) -> list[Convention]:
        """The conventions under which about the most rows of a sample are admissible."""
        every = self._open(space)
        counts = [self.sample.admitted(each) for each in every]
        least = 0.9 * max(counts)
        return [each for each, count in zip(every, counts, strict=True) if count >= least]

    def admitted(self, convention: Convention) -> int:
        """How many rows are admissible under a convention."""
        symbol = "f" if convention.kind.tetrahedral else convention.symbol
        if (key := convention._replace(symbol=symbol, signed=False)) not in self._admitted:
            labels = conventions.to_ours(key, self.given)
            rows = key.kind.admissible(labels, self.levels, self.reference.deformed)
            self._admitted[key] = int(rows.sum())
        return self._admitted[key]

    def candidates(self, space: Space) -> list[Convention]:
        """The conventions under which a sample has the most magnitudes right, the best first."""
        every = self.possible(space)
        # Values at forbidden labels can make the right reading seem impossible.
        if self.sample.admitted(every[0]) < len(self.sample.got):
            every = self._open(space)
        fits = [self.sample.fit(each) for each in every]
        best = max(fit.roughly for fit in fits)
        found = sorted(
            (fit for fit in fits if fit.roughly == best), key=lambda fit: fit.wrong.sum()
        )
        return [fit.convention for fit in found[:_RIVALS]] if best else [space.plain]

    def supported(self, fit: Fit, plain: Convention) -> bool:
        """Whether the rows call for each departure. A complete table always decides."""
        names = conventions.departures(fit.convention, plain)
        if not names or (Coverage(fit).complete and fit.right.sum() > 2 * fit.wrong.sum()):
            return True
        search = self.sample if self._costly else self
        for name in names:
            without = search.fit(fit.convention._replace(**{name: getattr(plain, name)}))
            chosen = search.fit(fit.convention)
            # A sign that changes every row may as well be a stray factor of -1.
            one_sided = name == "signed" and not (chosen.right & without.right).any()
            if one_sided or not evident(chosen, without):
                return False
        return True

    def best(self, space: Space) -> Outcome:
        """The plainest reading in which nothing is wrong, or else the one with the least wrong."""
        if not self.sample.fit(space.plain).wrong.any() and not self.fit(space.plain).wrong.any():
            return Outcome(self.fit(space.plain))
        names = self.candidates(space)
        if self._costly:  # A sample has sorted them, and each fit takes time and memory.
            names = names[:1]
        fits = sorted(map(self.fit, names), key=lambda fit: (-fit.roughly, fit.wrong.sum()))
        fit = next((x for x in fits if self.supported(x, space.plain)), None) or self.fit(
            space.plain
        )
        if not fit.wrong.any():
            return Outcome(fit, _equivalents(fit, fits, space.plain))
        if not fits[0].wrong.any():
            reading = "; ".join(conventions.describe(fits[0].convention, space.plain))
            note = (
                "The table is too small to tell a convention from an error. It would fit this "
                f"one, which you can pin if it is meant: {reading}."
            )
            return Outcome(fit, (note,), undecided=True)
        return Outcome(fit)


def _equivalents(fit: Fit, fits: list[Fit], plain: Convention) -> tuple[str, ...]:
    """A note on a convention that is as simple as the one chosen and fits as well."""
    size = len(conventions.departures(fit.convention, plain))
    for other in fits:
        words = conventions.describe(other.convention, plain)
        if other.convention != fit.convention and len(words) == size and not other.wrong.any():
            return (f"These rows fit another reading equally well: {'; '.join(words)}.",)
    return ()
