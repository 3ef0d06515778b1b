"""Large labels at which routines for Clebsch-Gordan, 3j, 9j and R-symbols tend to break."""

from collections.abc import Callable

import numpy as np

from qgroup_exact.audit.entries import UNBOUNDED, Array
from qgroup_exact.audit.kinds import Kind
from qgroup_exact.recoupling.census import fusion_range


class Sampler:
    """Seeded random symbols of one kind and level, with doubled spins up to `top`."""

    def __init__(self, kind: Kind, k: int, deformed: bool, top: int, seed: int) -> None:
        self.kind, self.deformed, self.top = kind, deformed, top
        self.k = k if deformed else UNBOUNDED
        self.random = np.random.RandomState(seed)  # Its stream is the same in every NumPy.

    def admissible(self, labels: Array) -> Array:
        inside = (abs(labels) <= self.top).all(axis=1)
        return labels[inside & self.kind.admissible(labels, self.k, self.deformed)]

    def between(self, low: Array, high: Array, edge: float) -> Array:
        """From `low` to `high` in steps of 2, and with probability `edge` one of the two."""
        uniform, n = self.random.random_sample, len(low)
        where = np.where(uniform(n) < edge, uniform(n) < 0.7, uniform(n))
        steps = (high - low) // 2
        return low + 2 * np.minimum((where * (steps + 1)).astype(np.int64), steps)

    def free(self, count: int, n: int) -> Array:
        """`count` columns of spins, with rows at every scale."""
        uniform = self.random.random_sample
        scale = np.where(uniform(n) < 0.5, self.top + 1, (self.top + 1) ** uniform(n) + 1)
        return (uniform((count, n)) * scale).astype(np.int64)

    def fused(self, edge: float, *pairs: tuple[Array, Array]) -> Array:
        """A spin that each of the pairs can fuse to, if there is one."""
        lows, highs = zip(*(fusion_range(*pair, self.k, self.top) for pair in pairs), strict=True)
        return self.between(np.max(lows, axis=0), np.min(highs, axis=0), edge)

    def _projected(self, spins: Array, m1: Array, m2: Array) -> Array:
        labels = np.zeros((len(spins), 6), np.int64)
        labels[:, self.kind.spins] = spins
        labels[:, self.kind.projections[:2]] = np.column_stack([m1, m2])
        labels[:, self.kind.projections[2]] = self.kind.last_projection(labels)
        return self.admissible(labels)

    def generic(self, n: int, edge: float = 0.0) -> Array:
        """Symbols at every scale. With probability `edge` a label takes an extreme value."""
        if self.kind.tetrahedral:
            a, b, c = self.free(3, n)
            e = self.fused(edge, (a, b))
            d = self.fused(edge, (c, e))
            return self.admissible(
                np.column_stack([a, b, e, c, d, self.fused(edge, (a, d), (c, b))])
            )
        if len(self.kind.names) == 9:
            a, b, d, e = self.free(4, n)
            c, f, g, h = (self.fused(edge, pair) for pair in ((a, b), (d, e), (a, d), (b, e)))
            i = self.fused(edge, (c, f), (g, h))
            return self.admissible(np.column_stack([a, b, c, d, e, f, g, h, i]))
        a, b = self.free(2, n)
        c = self.fused(edge, (a, b))
        if not self.kind.projections:
            return self.admissible(np.column_stack([a, b, c]))
        m1 = self.between(-a, a, edge)
        m2 = self.between(np.maximum(-b, -c - m1), np.minimum(b, c - m1), edge)
        return self._projected(np.column_stack([a, b, c]), m1, m2)

    def equal(self) -> Array:
        """Equal spins, which give the longest sums: every j, or past 200 every tenth."""
        j = np.array([n for n in range(0, self.top + 1, 2) if n <= 400 or n % 20 == 0], np.int64)
        if not self.kind.projections:
            return self.admissible(np.repeat(j, len(self.kind.names)).reshape(len(j), -1))
        return self._projected(np.column_stack([j, j, j]), 0 * j, 0 * j)

    def stretched(self) -> Array:
        """Short sums of large factorials, which overflow though nothing cancels."""
        j = np.arange(0, self.top + 1, 1 + self.top // 100, dtype=np.int64)
        o = 0 * j
        if not self.kind.projections:
            rows = (j, j, o, j, j, o, o, o, o), (j, j, 2 * j, j, j, 2 * j, 2 * j, 2 * j, 4 * j)
            return self.admissible(np.concatenate([np.column_stack(row) for row in rows]))
        rows = (o, j, -j), (2 * j, j % 2, -(j % 2)), (2 * j, j, -j)  # type: ignore[assignment]
        return np.concatenate([self._projected(np.column_stack([j, j, c]), *m) for c, *m in rows])

    def cancelling(self, n: int) -> Array:
        """Large, nearly equal spins, with small projections."""
        largest, count = min(self.top, 2 * self.k // 3), len(self.kind.spins)
        tries, spread = n * (60 if count == 9 else 20), largest // 10 + 1
        centre = self.random.randint(largest // 4, largest + 1, (tries, 1), np.int64)
        spins = centre + self.random.randint(-spread, spread + 1, (tries, count), np.int64)
        if not self.kind.projections:
            return self.admissible(spins)[:n]
        m1, m2 = (
            2 * self.random.randint(-spread, spread + 1, (2, tries), np.int64) + spins.T[:2] % 2
        )
        return self._projected(spins, m1, m2)[:n]

    def zeros(self, n: int, vanishing: Callable[[Array], Array]) -> Array:
        """Small symbols that vanish though no rule forbids them."""
        top = min(self.top, 12 if self.kind.projections else 3)
        pool = self.random.permutation(self.kind.every(self.k, self.deformed, top))[: 10 * n]  # type: ignore
        return pool[vanishing(pool)][:n]
