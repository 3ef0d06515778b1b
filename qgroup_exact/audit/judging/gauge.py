"""Find a factor u(x, y; z) on each vertex that turns our symbols into the audited ones.

An F-symbol gains u(a,b;e) u(e,c;d) / (u(b,c;f) u(a,f;d)), and an R-symbol u(a,b;c) / u(b,a;c).
In logarithms that is one linear equation over the integers for each row. A wrong row that fixes a
factor spoils many others, so a second attempt puts last the rows on which failed checks rest.
"""

from typing import Literal, NamedTuple

import numpy as np

from qgroup_exact._progress import progress
from qgroup_exact.audit.entries import Array
from qgroup_exact.audit.judging.echelon import Echelon

Mode = Literal["signs", "phases", "any"]

_SIGNS = np.array([1, 1, -1, -1], np.int64)
_NEAR = 0.05  # turns
_PER_VERTEX = 24  # In a large table, so many rows are eliminated and the rest only checked.
_SMALL = 3000


class Gauge(NamedTuple):
    vertices: Array  # rows of k, x, y, z
    values: Array  # for each vertex
    factors: Array  # for each row of the table
    mode: Mode
    missed: Array  # the rows that it leaves unexplained
    checks: int  # rows beyond those that it took to fix the factors
    unconfirmed: int  # rows whose sign could be flipped without any other row noticing


def _vertices(labels: Array) -> Array:
    """The four vertices of each row, two above the line and two below it."""
    if labels.shape[1] == 6:
        return labels[:, [[0, 1, 2], [2, 3, 4], [1, 3, 5], [0, 5, 4]]]
    return labels[:, [[0, 1, 2], [0, 1, 2], [1, 0, 2], [0, 1, 2]]] * [[1], [0], [1], [0]]


def _residuals(x: Array, rows: Array, turns: Array) -> Array:
    difference = turns - x[rows] @ _SIGNS
    return difference - difference.real.round()


def _refine(x: Array, rows: Array, turns: Array, weights: Array) -> Array:
    """Spread the rounding errors by weighted least squares, with conjugate gradients."""

    def gather(values: Array, signs: Array = _SIGNS) -> Array:
        return np.bincount(rows.ravel(), np.outer(weights * values, signs).ravel(), len(x))

    scale, residuals = gather(np.ones(len(rows)), abs(_SIGNS)) + 1e-300, _residuals(x, rows, turns)
    for unit, part in (1, residuals.real), (1j, residuals.imag):
        gradient = gather(part)
        step = gradient / scale
        # Steps past this floor follow rounding noise along the gauges that change no row.
        size, floor = gradient @ step, 1e-16 * (weights @ part**2)
        for _ in range(200):
            image = gather(step[rows] @ _SIGNS)
            if size <= floor or step @ image <= 0:
                break
            length = size / (step @ image)
            x, gradient = x + unit * length * step, gradient - length * image
            size, previous = gradient @ (gradient / scale), size
            step = gradient / scale + size / previous * step
    return x


class Problem:
    """The `ratios` of the rows numbered `usable`, each uncertain by its `noise`.

    `implied` are further rows of k and labels, which the gauge must leave unchanged.
    """

    def __init__(
        self,
        labels: Array,
        levels: Array,
        usable: Array,
        ratios: Array,
        noise: Array,
        implied: Array,
    ) -> None:
        triads = _vertices(np.concatenate([implied[:, 1:], labels])).reshape(-1, 3)
        levels = np.repeat(np.concatenate([implied[:, 0], levels]), 4)
        code = levels.astype(np.int64)
        for part in triads.max(axis=1), triads.sum(axis=1), triads[:, 0], triads[:, 1]:
            code = np.unique(code << 16 | part, return_inverse=True)[1]
        _, first, which = np.unique(code, return_index=True, return_inverse=True)
        self.keys = np.column_stack([levels[first], triads[first]])
        self.firm, every = len(implied), which.reshape(-1, 4)
        self.every, self.usable = every[self.firm :], usable
        self.rows = np.concatenate([every[: self.firm], self.every[usable]])
        self.ratios = np.concatenate([np.ones(self.firm), ratios]).astype(complex)
        self.noise = np.concatenate([np.full(self.firm, noise.min()), noise]) / (2 * np.pi)

    def _order(self, late: Array, seed: int) -> Array:
        """Taken in the order of their largest vertex, rows fix one new factor at a time."""
        ranked, random = np.sort(self.rows), np.random.RandomState(seed)
        jitter = random.random_sample(len(late))
        share = _PER_VERTEX / np.bincount(ranked[:, 3])[ranked[:, 3]]
        taken = np.flatnonzero((jitter < share) | (late != 0) | (len(late) < _SMALL))
        keys = jitter if seed else ranked[:, 2], ranked[:, 3], late
        return taken[np.lexsort([key[taken] for key in keys])]

    def _attempt(self, mode: Mode, late: Array, seed: int) -> tuple[Gauge, Array]:
        """A gauge in which the `late` rows fix as little as can be, and the blame on each row."""
        rows, noise = self.rows, self.noise
        turns = np.log(self.ratios) / (2j * np.pi)
        turns = {"signs": (self.ratios.real < 0) / 2, "phases": turns.real, "any": turns}[mode]
        slack = np.minimum(100 * (noise + np.median(noise)), 0.02)
        echelon, order = (
            Echelon(mode == "signs", 200 * len(rows) + 1_000_000),
            self._order(late, seed),
        )
        equations = zip(
            *(x.tolist() for x in (order, rows[order], turns[order], slack[order])), strict=True
        )
        for equation in progress(equations, "gauge", len(order)):
            echelon.add(*equation)
        x = echelon.solution(len(self.keys))
        for _ in range(2):
            distance = abs(_residuals(x, rows, turns))
            near = distance < np.minimum(noise + 30 * np.quantile(distance, 0.75), _NEAR)
            if near.mean() > 0.7 and (distance[near] > noise[near] / 4).any():
                x = _refine(x, rows[near], turns[near], (noise.min() / noise[near]) ** 2)
        missed = (abs(_residuals(x, rows, turns)) > 2 * noise)[self.firm :]
        values, factors = (np.exp(2j * np.pi * y) for y in (x, x[self.every] @ _SIGNS))
        if mode == "signs":
            values, factors = values.real.round(), factors.real.round()
        used, blame = np.unique(rows), np.zeros(len(rows))
        blame[echelon.installed] = echelon.blame()
        blame[: self.firm] = 0
        checks = len(echelon.checks) + len(rows) - len(order)
        found = self.keys[used], values[used], factors, mode, self.usable[missed]
        return Gauge(*found, checks, echelon.unconfirmed()), blame

    def solve(self, mode: Mode, tries: int) -> list[Gauge]:
        """The gauge that misses the fewest rows or, if one row will do, one for each such row.

        There is none if the rows are too thinly connected to solve for.
        """
        first = -(np.arange(len(self.rows), dtype=np.int64) < self.firm).astype(float)
        late, found = first.copy(), []
        try:
            for seed in range(tries):
                gauge, blame = self._attempt(mode, late, seed)
                found.append(gauge)
                if len(gauge.missed) <= 1 or (
                    seed and len(gauge.missed) == len(found[-2].missed) < 20
                ):
                    break
                if (blame > 0.5).sum() > 8 + len(gauge.values) / 4:
                    break  # This is no gauge with a few wrong rows.
                late += np.where(blame > 0.5, blame, 0)
                if len(late) >= _SMALL:  # A row that was only checked may have something to fix.
                    late[
                        self.firm
                        + np.searchsorted(self.usable, gauge.missed[:: len(gauge.missed) // 50 + 1])
                    ] += 1e-3
            best = [min(found, key=lambda gauge: len(gauge.missed))]
            if len(best[0].missed) == 1 and len(late) < _SMALL:
                for row in np.flatnonzero(blame == 1)[:8]:
                    twin, _ = self._attempt(
                        mode, first + (np.arange(len(late), dtype=np.int64) == row), 0
                    )
                    if len(twin.missed) == 1 and all(twin.missed != x.missed for x in best):
                        best.append(twin)
        except OverflowError:
            return sorted(found, key=lambda gauge: len(gauge.missed))[:1]
        return best
