"""Find which spin each label of a table stands for, and the level, from its own fusion rules.

The unit fuses only as (u, x, x). Fusing again and again with the spin 1/2, or with the spin 1 if
all spins are whole, then meets the labels one by one in the order of their spins.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from itertools import combinations, permutations
from typing import Any, NamedTuple

import numpy as np

from qgroup_exact._arrays import distinct
from qgroup_exact.audit.entries import NAMED, UNBOUNDED, Array, Table, spin_text
from qgroup_exact.audit.kinds import KINDS
from qgroup_exact.audit.reading import cells
from qgroup_exact.recoupling.spins import doubled

_SAMPLED = 60_000
_MAX_LABELS = 100
_TRIAD = KINDS["r"]


class Labelling(NamedTuple):
    """`spins` has the doubled spin of each label, or is None if labels are what they say."""

    spins: Mapping[int, int] | None
    k: int
    deformed: bool
    share: float = 1  # of the triads that are admissible
    density: float = 0  # the share of the level's triads that the table has

    @property
    def dense(self) -> bool:
        return self.density >= 0.6

    def applied(self, table: Table) -> Table:
        levels = (
            np.full(len(table.labels), self.k, np.int64) if table.levels is None else table.levels
        )
        if self.spins is None:
            return replace(table, levels=levels)
        codes, spins = np.array(sorted(self.spins.items()), np.int64).T
        return replace(table, labels=spins[np.searchsorted(codes, table.labels)], levels=levels)

    def named(self, table: Table) -> dict[str, int]:
        return {table.name(x): n for x, n in sorted((self.spins or {}).items(), key=lambda x: x[1])}


def pinned(table: Table, labels: str | Mapping[Any, Any]) -> dict[int, int]:
    """The doubled spin of each label, from a map or from a text such as `1=0,tau=1`."""
    if isinstance(labels, str):
        items = [x.partition("=") for x in re.split(r"[,;\s]+(?![^(]*\))", labels.strip()) if x]
        if not all(name and spin for name, _, spin in items):
            raise ValueError(f"--labels {labels!r} is no map to spins; write it like 1=0,sigma=1/2")
        labels = {name: spin for name, _, spin in items}
    given = {
        cells.name(str(x)) or spin_text(cells.spin(str(x))): doubled(j) for x, j in labels.items()
    }
    if (
        len(set(given.values())) < len(given)
        or max(given.values(), default=0) > 2 * cells.MAX_LABEL
    ):
        raise ValueError(f"each label needs a spin of its own, up to {cells.MAX_LABEL}")
    spins = {code: given.get(table.name(code)) for code in np.unique(table.labels).tolist()}
    if absent := [table.name(code) for code, spin in spins.items() if spin is None]:
        raise ValueError(
            f"the label {absent[0]} has no spin; add it to --labels, as {absent[0]}=1/2"
        )
    return spins  # type: ignore[return-value]


@cache
def _structures(width: int) -> list[tuple[tuple[int, ...], ...]]:
    """Each way in which the columns can form the triads of a symbol."""
    triads = KINDS["f" if width == 6 else "r"].triads.tolist()
    every = (
        sorted(tuple(sorted(p[n] for n in x)) for x in triads) for p in permutations(range(width))
    )
    return list(dict.fromkeys(map(tuple, every)))


@lru_cache(maxsize=256)
def _triad_count(k: int, deformed: bool, top: int, step: int) -> float:
    """How many admissible triads there are, whatever their order."""
    every = _TRIAD.every(k, deformed, top, step)
    return np.inf if every is None else int((np.diff(every, axis=1) >= 0).all(axis=1).sum())


class _Rules:
    """The triads that some columns hold, as sorted rows of label numbers, with their counts."""

    def __init__(self, triads: Array, counts: Array, size: int) -> None:
        first, which = distinct(triads)
        self.triads, self.counts, self.size = triads[first], np.bincount(which, counts), size

    def chains(self) -> Iterator[list[int]]:
        """Orders of the labels, each from a likely unit and one generator."""
        x, y, z = self.triads.T
        third = np.where(x == y, z, np.where(y == z, x, -1))
        holds = [(self.triads == n).any(axis=1) for n in range(self.size)]
        misfits = [
            self.counts[rows & (third != n)].sum() / (self.counts[rows].sum() + 1)
            for n, rows in enumerate(holds)
        ]
        for generator, rows in enumerate(holds):
            weights = np.zeros((self.size, self.size))
            for p, q, r in permutations(self.triads[rows].T):
                weights[q[p == generator], r[p == generator]] = self.counts[rows][p == generator]
            for unit in np.argsort(misfits, kind="stable")[:2].tolist():
                chain, left = [unit, generator], np.ones(self.size)
                left[chain] = 0
                while (reach := weights[chain[-1]] * left).any():
                    chain.append(int(reach.argmax()))
                    left[chain[-1]] = 0
                if unit != generator and len(chain) == self.size:
                    yield chain

    def measure(self, spins: Array, k: int, deformed: bool) -> tuple[float, float]:
        """`Labelling.share` and `Labelling.density`."""
        inside = _TRIAD.admissible(spins[self.triads], k, deformed)
        top, step = int(spins.max()) if k == UNBOUNDED else k, 1 if (spins % 2).any() else 2
        total = _triad_count(k, deformed, top, step) if top <= 2 * self.size else np.inf
        # A table without its unit rows has no triad (0, 0, 0).
        found = inside.sum() + (not (spins[self.triads] == 0).all(axis=1).any())
        return float(self.counts[inside].sum() / self.counts.sum()), float(found / total)


def _rules(numbers: Array, size: int) -> list[_Rules]:
    """The fusion rules under the groupings of the columns that give the fewest different triads."""
    found: dict[tuple[int, ...], tuple[Array, Array]] = {}
    for columns in combinations(range(numbers.shape[1]), 3):
        x, y, z = np.sort(numbers[:, columns]).T
        codes, counts = np.unique((x * size + y) * size + z, return_counts=True)
        found[columns] = (
            np.column_stack([codes // size**2, codes // size % size, codes % size]),
            counts,
        )
    every = []
    for structure in _structures(numbers.shape[1]):
        triads, counts = (np.concatenate([found[x][n] for x in structure]) for n in (0, 1))
        every.append(_Rules(triads, counts, size))
    every.sort(key=lambda rules: len(rules.triads))
    few = (x for x in every if len(x.triads) <= 1.1 * len(every[0].triads) + 4)
    return list({x.triads.tobytes() + np.sort(x.counts).tobytes(): x for x in few}.values())


def _level_of_values(table: Table, spins: Array, least: int) -> int | None:
    """The level at which the smallest [j j 0; j j 0] has its size, one over a dimension."""
    ordered, got = np.sort(spins), abs(table.numbers())
    rows = (ordered[:, 1] == 0) & (ordered[:, 2] == ordered[:, -1]) & (got > 0) & (got < 0.999)
    if spins.shape[1] != 6 or not rows.any():
        return None
    row = np.flatnonzero(rows)[ordered[rows, -1].argmin()]
    levels = np.append(np.arange(least, cells.MAX_LEVEL + 1, dtype=np.int64), UNBOUNDED)
    angles = np.pi / (levels + 2)
    errors = abs(got[row] * np.sin((ordered[row, -1] + 1) * angles) / np.sin(angles) - 1)
    return int(levels[errors.argmin()]) if errors.min() < 1e-3 else None


def _by_number(table: Table, codes: Array) -> Iterator[Array]:
    """Spins from the numbers that the labels are or end in, counted from 0 or 1 in their order."""
    ends = [re.fullmatch(r"(?:.*[^\d/])?(\d{1,3})\W?", table.name(code)) for code in codes.tolist()]
    if all(ends) and len(set(numbers := [int(x[1]) for x in ends if x])) == len(codes):
        for step in 1, 2:
            yield step * (np.array(numbers, np.int64) - min(min(numbers), 1))


def labellings(
    table: Table, k: int | None, deformed: bool, spins: str | None, known: Mapping[int, int] | None
) -> list[Labelling]:
    """The labellings under which nearly all rows are admissible, the likeliest first.

    `k` is None if the level is to be found, and `known` pins the spins of the labels.
    """
    got, codes = table.numbers(), np.unique(table.labels)
    rows = np.flatnonzero(np.isfinite(got) & (abs(got) > 1e-12))
    rows = np.random.RandomState(0).permutation(rows)[:_SAMPLED]
    literal = known is None and codes.min() >= 0 and codes.max() < NAMED
    if not len(rows):
        return [Labelling(known, k, deformed)] if k is not None and (literal or known) else []
    size = len(codes)
    every = _rules(np.searchsorted(codes, table.labels[rows]).astype(np.int64), size)
    maps: dict[tuple[int, ...], str] = {}
    if known is not None:
        maps[tuple(known[code] for code in codes.tolist())] = "pinned"
    elif literal:
        halved = [codes // 2] * (spins != "j" and not (codes % 2).any())
        maps |= {tuple(x.tolist()): "literal" for x in halved + [codes] * (spins != "2j")}
    if known is None and (spins is None or not literal) and size <= _MAX_LABELS:
        if not literal or len(rows) >= 20:
            for each in _by_number(table, codes):
                maps.setdefault(tuple(each.tolist()), "numbered")
        for rules in every[:6]:
            for chain, step in ((chain, step) for chain in rules.chains() for step in (1, 2)):
                maps.setdefault(tuple((step * np.argsort(chain)).tolist()), "fused")
    found = []
    for values, origin in maps.items():
        each, top = np.array(values, np.int64), max(values)
        mapped = None if origin == "literal" else dict(zip(codes.tolist(), values, strict=True))
        told = k
        if k is None and origin != "fused":
            told = _level_of_values(table, each[np.searchsorted(codes, table.labels)], top)
        full = [top, top + 1][: 1 + (not (each % 2).any())] * (k is None and top < cells.MAX_LEVEL)
        for level in dict.fromkeys(full if told is None else [*full, told]):
            at_root = deformed and level < UNBOUNDED
            measures = max(rules.measure(each, level, at_root) for rules in every)
            labelling = Labelling(mapped, level, at_root, *measures)
            # A sparse table fits many maps, so only those that its labels suggest are believed.
            believed = origin in ("pinned", "literal") or (
                origin == "numbered" and measures[0] > 0.9
            )
            if (labelling.dense and labelling.share > 0.75) or (believed and level == told):
                found.append(labelling)
    best = max((x.share for x in found), default=0)
    likely = [x for x in found if x.share >= best - 0.03 or (x.spins is None and k is not None)]
    return sorted(
        likely,
        key=lambda x: (
            x.share < best - 0.03,
            -round(min(x.density, 1) * x.dense, 2),
            x.spins is not None,
            -x.share,
            x.k,
        ),
    )
