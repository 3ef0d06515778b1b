"""Which symbols a table has, which it leaves out by custom, and which are missing."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import islice

import numpy as np

from qgroup_exact._arrays import distinct
from qgroup_exact.audit.entries import UNBOUNDED, Array, counted
from qgroup_exact.audit.judging.fit import Fit
from qgroup_exact.audit.kinds import KINDS, Kind
from qgroup_exact.recoupling import census

_LISTABLE = 200_000


@lru_cache(maxsize=16)
def _every(kind: Kind, k: int, deformed: bool, top: int, whole: bool) -> Array | None:
    return kind.every(k, deformed, top, 1 + whole)


def count(kind: Kind, k: int, deformed: bool, top: int, whole: bool) -> int | None:
    """How many symbols there are up to `top`, or None if they are too many to count."""
    if kind.tetrahedral and not whole:
        return census.count(k, deformed, top)
    rows = _every(kind, k, deformed, top, whole)
    return None if rows is None else len(rows)


def _unit_rows(symbol: str, triads: Array) -> list[Array]:
    """The rows that tables leave out because they are 1: a unit among a, b, c, and then as d."""
    x, y, z = triads.T
    o = 0 * x
    if symbol == "r":
        return [triads[(x == 0) | (y == 0)]]
    legs = (o, x, x, y, z, z), (x, o, x, y, z, y), (x, y, z, o, z, y)
    rows = np.concatenate([np.column_stack(row) for row in legs])
    closed = np.column_stack([x, y, z, z, o, x])[(triads > 0).all(axis=1)]
    return [rows[distinct(rows)[0]], closed]


def _outside(rows: Array, others: Array) -> Array:
    """The rows that are not among the others."""
    _, which = distinct(np.concatenate([rows, others]))
    return rows[~np.isin(which[: len(rows)], which[len(rows) :])]


class Coverage:
    """The admissible rows of a fit, measured against a full table."""

    def __init__(self, fit: Fit, whole: bool | None = None) -> None:
        self.fit, self.deformed = fit, fit.reference.deformed
        self.inside = fit.truth.admissible & fit.once
        self.present, self.top = (
            int(self.inside.sum()),
            int(fit.largest[self.inside].max(initial=0)),
        )
        halves = (fit.labels[self.inside] % 2).any()
        self.whole = bool(self.top and not halves) if whole is None else whole
        # Each level, with the largest doubled spin that a full table would have there.
        self.extents = [
            (k, k if k < UNBOUNDED else self.top) for k in np.unique(fit.levels).tolist()
        ]

    def _rows(self, k: int) -> Array:
        return self.fit.labels[self.inside & (self.fit.levels == k)].astype(np.int64)

    @cached_property
    def total(self) -> int | None:
        counts = [
            count(self.fit.kind, k, self.deformed, top, self.whole) for k, top in self.extents
        ]
        return None if None in counts else sum(filter(None, counts))

    @cached_property
    def implied(self) -> Array:
        """The level and labels of the rows with a unit, if the table has only the others."""
        symbol, _, _, _, signed = self.fit.convention
        found = [np.zeros((0, 1 + self.fit.labels.shape[1]), np.int64)]
        for k, _ in self.extents if symbol in ("f", "r") and not signed else ():
            rows, top = self._rows(k), min(k, self.top)
            groups = [[0, 1]] if symbol == "r" else [[0, 1, 3], [4]]
            absent = [not (rows[:, columns] == 0).any() for columns in groups]
            if not absent[0] or not (
                total := count(self.fit.kind, k, self.deformed, top, self.whole)
            ):
                continue
            units = _unit_rows(symbol, _every(KINDS["r"], k, self.deformed, top, self.whole))  # type: ignore[arg-type]
            left = np.concatenate([part for part, none in zip(units, absent, strict=True) if none])
            if len(rows) and 4 * len(rows) >= 3 * (total - len(left)):
                found.append(np.column_stack([np.full(len(left), k, np.int64), left]))
        return np.concatenate(found)

    def _absent(self, k: int, top: int) -> Array | None:
        every = _every(self.fit.kind, k, self.deformed, top, self.whole)
        implied = self.implied[self.implied[:, 0] == k, 1:]
        return None if every is None else _outside(every, np.concatenate([self._rows(k), implied]))

    @cached_property
    def _gap(self) -> int | None:
        return None if self.total is None else self.total - self.present - len(self.implied)

    @cached_property
    def zeros(self) -> int:
        """How many exact zeros are left out, if the table has all other rows and none of these."""
        fit = self.fit
        if not self._gap or 5 * self._gap > self.present or (self.inside & fit.truth.zero).any():
            return 0
        for k, top in self.extents:
            if (rows := self._absent(k, top)) is None:
                return 0
            levels = np.full(len(rows), k, np.int64)
            if not fit.reference.truth(rows, levels, fit.convention.symbol).zero.all():
                return 0
        return self._gap

    @property
    def missing(self) -> int | None:
        return None if self._gap is None else self._gap - self.zeros

    @property
    def complete(self) -> bool:
        return self.present > 0 and self.missing == 0

    def _examples(self) -> Iterator[str]:
        kind = self.fit.kind
        for k, top in self.extents:
            listable = (count(kind, k, self.deformed, top, self.whole) or _LISTABLE) < _LISTABLE
            rows = self._absent(k, top if listable else min(top, 4))
            if not listable and kind.tetrahedral and not self.whole and not len(rows):  # type: ignore[arg-type]
                present = {row.tobytes() for row in self._rows(k)}
                every = (np.array(x, np.int64) for x in census.symbols(k, self.deformed, top))
                rows = np.array(
                    list(islice((x for x in every if x.tobytes() not in present), 3)), np.int64
                )
            for labels in [] if rows is None else rows[:3].tolist():
                yield kind.text(labels) + f" at k = {k}" * self.deformed

    def notes(self) -> Iterator[str]:
        """What a table's report says about the rows that it lacks."""
        if self.missing != 0:
            examples = ", ".join(islice(self._examples(), 3))
            amount = "most symbols" if self.missing is None else counted(self.missing, "symbol")
            start = f", starting with {examples}" * bool(examples)
            yield f"Missing, and so not audited: {amount}{start}."
        if len(self.implied):
            rows = counted(len(self.implied), "row")
            yield f"Left out, and taken to be 1: {rows} with a unit label."
        if self.zeros:
            yield f"Left out, and rightly taken to be 0: {counted(self.zeros, 'row')}."
