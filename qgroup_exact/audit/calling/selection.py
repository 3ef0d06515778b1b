"""Which labels to evaluate: all of them where that is feasible, else where libraries break."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from qgroup_exact._arrays import distinct
from qgroup_exact.audit.entries import UNBOUNDED, Array, spin_text
from qgroup_exact.audit.judging.reference import admissible, sums, violations
from qgroup_exact.recoupling.census import count, fusion_range, symbols
from qgroup_exact.recoupling.kernel import Labels

EXHAUSTIVE = 50_000
SAMPLES = 2_000
UNDEFORMED_TOP = 400
_SMALL = 4  # Every symbol up to this doubled spin is in every selection.


class _Sampler:
    """Seeded random symbols of one level, with doubled spins up to `top`."""

    def __init__(self, k: int, deformed: bool, top: int, seed: int) -> None:
        self.k, self.deformed, self.top = k if deformed else UNBOUNDED, deformed, top
        self.random = np.random.RandomState(seed)  # Its stream is the same in every NumPy.

    def admissible(self, labels: Array) -> Array:
        inside = ((labels >= 0) & (labels <= self.top)).all(axis=1)
        return labels[inside & admissible(labels, self.k, self.deformed)]

    def generic(self, n: int, edge: float = 0.0) -> Array:
        """Symbols at every scale. With probability `edge` a fusion takes an extreme channel."""
        uniform = self.random.random_sample

        def between(low: Array, high: Array) -> Array:
            where = np.where(uniform(n) < edge, uniform(n) < 0.7, uniform(n))
            steps = (high - low) // 2
            return low + 2 * np.minimum((where * (steps + 1)).astype(int), steps)

        scale = np.where(uniform(n) < 0.5, self.top + 1, (self.top + 1) ** uniform(n) + 1)
        a, b, c = (uniform((3, n)) * scale).astype(int)
        e = between(*fusion_range(a, b, self.k, self.top))
        d = between(*fusion_range(c, e, self.k, self.top))
        (low, high), (left, right) = (
            fusion_range(a, d, self.k, self.top),
            fusion_range(c, b, self.k, self.top),
        )
        f = between(np.maximum(low, left), np.minimum(high, right))
        return self.admissible(np.column_stack([a, b, e, c, d, f]))

    def equal(self) -> Array:
        """Six equal spins, which give the longest sums: every j, or past 200 every tenth."""
        spins = [n for n in range(0, self.top + 1, 2) if n <= 400 or n % 20 == 0]
        return self.admissible(np.repeat(spins, 6).reshape(-1, 6))

    def cancelling(self, n: int) -> Array:
        """Large, nearly equal spins."""
        largest = min(self.top, 2 * self.k // 3)
        centre = self.random.randint(largest // 4, largest + 1, (20 * n, 1))
        spread = largest // 10 + 1
        return self.admissible(centre + self.random.randint(-spread, spread + 1, (20 * n, 6)))[:n]

    def zeros(self, n: int) -> Array:
        """Likely accidental zeros: short sums that cancel in floats, and those at spin k/4."""
        pool = self.generic(200_000, edge=0.2)
        triads, tetrads = sums(pool)
        last = np.minimum(tetrads[:, 0], self.k)
        short = (last > triads[:, 3]) & (last < triads[:, 3] + 6)
        pool, triads, tetrads, last = pool[short], triads[short], tetrads[short], last[short]
        angle = np.pi / (self.k + 2) if self.deformed else 1e-30
        term, total, size = np.ones((3, len(pool)))
        for z in triads[:, 3] + np.arange(5)[:, None]:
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
        near = self.generic(30 * n, edge=0.5)
        steps = self.random.choice([-2, -1, 1, 2, 2], len(near))
        near[np.arange(len(near)), self.random.randint(6, size=len(near))] += steps
        if self.deformed:  # Some of these break the fusion constraint alone.
            free = _Sampler(UNBOUNDED, False, self.top, int(self.random.randint(1 << 30)))
            near = np.concatenate([near, free.generic(10 * n, edge=0.3)])
        highest = self.top + 2 * (self.top == self.k)
        near = near[((near >= 0) & (near <= highest)).all(axis=1)]
        near = near[np.sort(distinct(near)[0])]
        odd, unclosed, beyond = violations(near, self.k, self.deformed)
        kinds = odd, unclosed & ~odd, beyond & ~odd & ~unclosed
        return np.concatenate([near[kind][: n // 3 + 1] for kind in kinds])


def select(
    k: int, deformed: bool, top: int, samples: int, seed: int, forbidden: bool
) -> tuple[Array, str]:
    """Doubled labels a, b, e, c, d, f with spins up to `top` / 2, and how they were chosen."""
    sampler = _Sampler(k, deformed, top, seed)
    total = count(k, deformed, top)
    if total is not None and total <= max(EXHAUSTIVE, samples):
        parts = {f"every symbol with j <= {spin_text(top)}": _array(symbols(k, deformed, top))}
    else:
        share = samples // 5 + 1
        parts = {
            f"every symbol with j <= {spin_text(_SMALL)}": _array(symbols(k, deformed, _SMALL)),
            "six equal spins": sampler.equal(),
            "likely accidental zeros": sampler.zeros(min(share, 1000)),
            "extreme fusion channels": sampler.generic(2 * share, edge=0.6)[:share],
            "large spins with heavy cancellation": sampler.cancelling(share),
            "random": sampler.generic(4 * share)[: 2 * share],
        }
    if forbidden and top <= 2:
        box = _array(product(range(top + 1 + (top == sampler.k)), repeat=6))
        parts["every forbidden label"] = box[~admissible(box, k, deformed)]
    elif forbidden:
        parts["forbidden labels"] = sampler.forbidden(min(samples, EXHAUSTIVE) // 4)
    labels = np.concatenate(list(parts.values()))
    first = np.sort(distinct(labels)[0])
    ends = np.searchsorted(first, np.cumsum([0, *map(len, parts.values())]))
    sizes = zip(parts, np.diff(ends).tolist(), strict=True)
    return labels[first], ", ".join(f"{name} ({size:,})" for name, size in sizes if size)


def probes(k: int, deformed: bool, top: int) -> Array:
    """A few small symbols, enough to tell the argument conventions apart."""
    small = _array(symbols(k, deformed, min(top, 3)))
    return np.random.RandomState(0).permutation(small)[:40]


def _array(rows: Iterator[Labels]) -> Array:
    return np.array(list(rows), int).reshape(-1, 6)
