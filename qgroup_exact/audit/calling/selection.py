"""Which labels to evaluate: all of them where that is feasible, else where libraries break."""

from itertools import product
from typing import NamedTuple

import numpy as np

from qgroup_exact._arrays import distinct
from qgroup_exact.audit.calling.couplings import Sampler
from qgroup_exact.audit.entries import UNBOUNDED, Array, spin_text
from qgroup_exact.audit.judging import coverage
from qgroup_exact.audit.judging.reference import QUICK, Reference, sums
from qgroup_exact.audit.kinds import KINDS

EXHAUSTIVE = 50_000
SAMPLES = 2_000
SMALL = 4  # Every symbol up to this doubled spin is in every selection, or up to half of it for 9j.
_CYCLES = 2
_FAINTEST = 1e-200


class Selection(NamedTuple):
    """The symbols of one kind and level, with doubled spins up to `top`."""

    symbol: str
    k: int
    deformed: bool
    top: int
    whole: bool = False

    def every(self, top: int) -> Array:
        rows = KINDS[self.symbol].every(self.k, self.deformed, min(top, self.top), 1 + self.whole)
        assert rows is not None
        return rows

    def sizes(self, labels: Array) -> Array:
        levels = np.full(len(labels), self.k, np.int64)
        return abs(Reference(self.deformed, bits=QUICK).truth(labels, levels, self.symbol).high)

    def exhaustive(self, samples: int) -> bool:
        total = coverage.count(KINDS[self.symbol], self.k, self.deformed, self.top, self.whole)
        return total is not None and total <= max(
            EXHAUSTIVE // (1 + 9 * (self.symbol == "9j")), samples
        )


class _Sampler(Sampler):
    whole = False

    def admissible(self, labels: Array) -> Array:
        """For the whole spins alone, each label is rounded down, and many symbols survive that."""
        return super().admissible(labels - labels % 2 * self.whole)

    def racah_zeros(self, n: int) -> Array:
        """Likely accidental zeros: short sums that cancel in floats, and those at spin k/4."""
        pool = self.generic(200_000, edge=0.2)
        triads, tetrads = sums(pool)
        last = np.minimum(tetrads[:, 0], self.k)
        short = (last > triads[:, 3]) & (last < triads[:, 3] + 6)
        pool, triads, tetrads, last = pool[short], triads[short], tetrads[short], last[short]
        angle = np.pi / (self.k + 2) if self.deformed else 1e-30
        term, total, size = np.ones((3, len(pool)))
        for z in triads[:, 3] + np.arange(5, dtype=np.int64)[:, None]:
            above = np.sin(angle * (z + 2)) * np.sin(angle * (tetrads.T - z)).prod(axis=0)
            term = -term * above / np.sin(angle * (z + 1 - triads.T)).prod(axis=0) * (z < last)
            total, size = total + term, size + abs(term)
        found = pool[abs(total) < 1e-11 * size]
        found = self.random.permutation(found[distinct(found)[0]])
        if not self.deformed or self.k % 2:
            return found[:n]
        # The symmetry j -> k/2 - j fixes the spin k/4, and for half of these it changes the sign.
        fixed = self.generic(4 * n)
        fixed[::2, 3:], fixed[1::2, [0, 1, 3, 4]] = self.k // 2, self.k // 2
        fixed = self.admissible(fixed)
        return np.concatenate([found[: n // 2], fixed[: n // 2]])

    def forbidden(self, n: int) -> Array:
        """Labels one small step from admissible ones, shared evenly among the rules they break."""
        near, kind = self.generic(30 * n, edge=0.5), self.kind
        steps = self.random.choice([-2, 2] if self.whole else [-2, -1, 1, 2, 2], len(near))
        places = self.random.randint(0, near.shape[1], len(near), np.int64)
        near[np.arange(len(near), dtype=np.int64), places] += steps
        if self.deformed:  # Some of these break the fusion constraint alone.
            free = _Sampler(kind, UNBOUNDED, False, self.top, int(self.random.randint(1 << 30)))
            free.whole = self.whole
            near = np.concatenate([near, free.generic(10 * n, edge=0.3)])
        highest = self.top + 2 * (self.top == self.k and not self.whole)
        near = near[(near[:, kind.spins] >= 0).all(axis=1) & (near <= highest).all(axis=1)]
        near = near[np.sort(distinct(near)[0])]
        broken = np.array(kind.violations(near, self.k, self.deformed))
        rules = range(3 + bool(kind.projections))
        first = np.where(broken.any(axis=0), broken.argmax(axis=0), -1)
        return np.concatenate([near[first == rule][: n // 3 + 1] for rule in rules])


def _sampled(which: Selection, sampler: _Sampler, samples: int) -> dict[str, Array]:
    kind, slow = sampler.kind, which.symbol == "9j"
    small, share = SMALL // (1 + (slow and not which.whole)), samples // (20 if slow else 5) + 1
    parts = {f"every symbol with j <= {spin_text(small)}": which.every(small)}
    parts[f"{'six ' * kind.tetrahedral}equal spins"] = sampler.equal()
    if kind.tetrahedral:
        parts["likely accidental zeros"] = sampler.racah_zeros(min(share, 1000))
    elif which.symbol != "r":
        zeros = sampler.zeros(min(share, 1000), lambda rows: which.sizes(rows) == 0)
        parts["accidental zeros"] = sampler.admissible(zeros) if not which.whole else zeros[:0]
        parts["short sums of large factorials"] = sampler.stretched()
    more = 1 + 3 * (which.whole or slow)
    parts["extreme fusion channels"] = sampler.generic(2 * share * more, edge=0.6)[:share]
    parts["large spins with heavy cancellation"] = sampler.cancelling(share)
    parts["random"] = sampler.generic(4 * share * more)[: 2 * share]
    return parts


def select(which: Selection, samples: int, seed: int, forbidden: bool) -> tuple[Array, str]:
    """Doubled labels in our order, and how they were chosen."""
    symbol, k, deformed, top, whole = which
    sampler = _Sampler(KINDS[symbol], k, deformed, top, seed)
    sampler.whole = whole
    if which.exhaustive(samples):
        parts = {f"every symbol with j <= {spin_text(top - top % 2 * whole)}": which.every(top)}
    else:
        parts = _sampled(which, sampler, samples)
    if forbidden and top <= 2 + whole and sampler.kind.tetrahedral:
        spins = range(0, top + 1 + (top == sampler.k and not whole), 1 + whole)
        box = np.array(list(product(spins, repeat=6)), np.int64)
        parts["every forbidden label"] = box[~sampler.kind.admissible(box, k, deformed)]
    elif forbidden:
        parts["forbidden labels"] = sampler.forbidden(min(samples, EXHAUSTIVE) // 4)
    labels = np.concatenate(list(parts.values()))
    first = np.sort(distinct(labels)[0])
    ends = np.searchsorted(first, np.cumsum([0, *map(len, parts.values())], dtype=np.int64))
    sizes = zip(parts, np.diff(ends).tolist(), strict=True)
    return labels[first], ", ".join(f"{name} ({size:,})" for name, size in sizes if size)


def probes(which: Selection) -> Array:
    """A few small nonzero symbols, enough to tell the argument conventions apart."""
    small = np.random.RandomState(0).permutation(which.every(3 + which.whole))[:60]
    return small[which.sizes(small) > 0][:40]


def closing(which: Selection, labels: Array) -> tuple[Array, Array]:
    """Further symbols that tie each of `labels` into cycles, and which of those got none.

    A cycle is the five symbols of one term of a pentagon, here one with the smallest spin on a
    new leg. Their gauge factors cancel, so they test each other in any gauge.
    """
    if which.symbol == "r":
        return labels[:, [1, 0, 2]], np.zeros(len(labels), bool)
    a, b, f, c, g, h = labels.T
    leg = np.full(len(labels), 1 + which.whole, np.int64)
    own, cycled, found = which.sizes(labels), np.zeros(len(labels), np.int64), []
    for steps in product((-1, 1, 0)[: 2 + which.whole], repeat=3):
        e, n, m = (x + step * leg for x, step in zip((g, c, h), steps, strict=True))
        others = (
            (f, c, g, leg, e, n),
            (a, b, f, n, e, m),
            (a, h, g, leg, e, m),
            (b, c, h, leg, m, n),
        )
        cycles = np.array([labels.T, *others], np.int64).transpose(2, 0, 1)
        same = (cycles[:, :, None] == cycles[:, None]).all(axis=3).sum(axis=(1, 2))
        rows = np.flatnonzero(
            (own > _FAINTEST)
            & (cycled < _CYCLES)
            & (same == 5)
            & (cycles.max(axis=(1, 2)) <= which.top)
        )
        sizes = which.sizes(cycles[rows, 1:].reshape(-1, 6)).reshape(-1, 4)
        rows = rows[(sizes > _FAINTEST).all(axis=1)]
        cycled[rows] += 1
        found.append(cycles[rows, 1:].reshape(-1, 6))
    return np.concatenate(found), (own > 0) & (cycled == 0) & (labels.max(axis=1) > SMALL)
