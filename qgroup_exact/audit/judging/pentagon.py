"""Judge a small, complete table of whole spins by the pentagon equation alone.

This finds the solutions that belong to no root of unity, such as the two other categories with
the fusion rules of the representations of S3, which are the whole spins of k = 4.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from qgroup_exact.audit.entries import Array
from qgroup_exact.audit.judging.coverage import Coverage
from qgroup_exact.audit.judging.fit import Fit, Outcome
from qgroup_exact.audit.judging.relatives import ANOTHER

MAX_SYMBOLS = 130


class _Pentagon:
    """The equations among `labels`. Row `len(labels)` stands for 1, and a row not listed is 0."""

    def __init__(self, labels: list[tuple[int, ...]]) -> None:
        row = {x: n for n, x in enumerate(labels)}
        spins = sorted({x for each in labels for x in each})
        fuse, blocks = defaultdict(set), defaultdict(list)
        for a, b, e, c, d, f in labels:
            fuse[a, b].add(e)
            blocks[a, b, c, d].append((e, f, row[a, b, e, c, d, f]))
        self.blocks, terms, count = list(blocks.values()), [], 0
        for a, b, c, d in product(spins, repeat=4):
            trees = ((f, g, e) for f in fuse[a, b] for g in fuse[f, c] for e in fuse[g, d])
            others = [(n, m) for n in fuse[c, d] for m in fuse[b, n]]
            for (f, g, e), (n, m) in product(trees, others):
                sides: list[Any] = [(-1, (f, c, g, d, e, n), (a, b, f, n, e, m))]
                for h in fuse[b, c]:
                    sides.append((1, (a, b, f, c, g, h), (a, h, g, d, e, m), (b, c, h, d, m, n)))
                for sign, *factors in sides:
                    if all(x in row for x in factors):
                        terms.append((count, sign, *map(row.get, factors), len(labels))[:5])
                count += 1
        self.equation, self.sign, *factors = np.array(terms, np.int64).T
        self.factors, self.count = np.array(factors, np.int64), count

    def _sums(self, values: Array, signs: Array | int) -> Array:
        terms = np.append(values, 1)[self.factors].prod(axis=0) * signs
        real, imag = (np.bincount(self.equation, x, self.count) for x in (terms.real, terms.imag))
        return real + 1j * imag

    def failures(self, values: Array, noise: Array) -> Array:
        """The equations that are missed by more than the `noise` of their values explains."""
        slack = (self._sums(abs(values) * (1 + 1e-15) + noise, 1) - self._sums(abs(values), 1)).real
        return np.flatnonzero(~(abs(self._sums(values, self.sign)) <= 2 * slack))

    def solved_by(self, values: Array, noise: Array) -> bool:
        """Whether every equation holds and every F-matrix is invertible."""
        if len(self.failures(values, noise)):
            return False
        for block in self.blocks:
            e, f, rows = np.array(block, np.int64).T
            (_, left), (_, right) = (np.unique(x, return_inverse=True) for x in (e, f))
            matrix = np.zeros((max(*left, *right) + 1,) * 2, complex)
            matrix[left, right] = values[rows]
            if np.linalg.svd(matrix, compute_uv=False).min() <= 4 * noise[rows].sum():
                return False
        return True

    def repairs(self, values: Array, noise: Array, rows: int) -> Iterator[tuple[int, complex]]:
        """Each of the first `rows` that a new value would mend the table with, and that value."""
        failures = self.failures(values, noise)
        held = np.zeros((self.count, len(values) + 1), bool)
        held[self.equation, self.factors] = True
        for row in (
            np.flatnonzero(held[failures, :rows].all(axis=0)).tolist() if len(failures) else ()
        ):
            trial, samples = values.copy(), []
            for trial[row] in 1, 1j, -1, -1j:
                samples.append(self._sums(trial, self.sign)[failures])
            cubics = np.fft.fft(samples, axis=0).T[:, ::-1] / 4
            cubics[abs(cubics) < 1e-13] = 0
            # The equation that is nearest to linear gives the fewest and best roots.
            cubic = max(cubics, key=lambda x: abs(x[2]) - abs(x[:2]).sum())
            for trial[row] in np.roots(cubic):
                if self.solved_by(trial, noise + 4 * noise.max() * (trial != values)):
                    yield row, trial[row]
                    break


def another_solution(fit: Fit, coverage: Coverage) -> Outcome | None:
    """The table as a solution of its own, with at most one wrong value, if it is one."""
    if (
        not coverage.whole
        or not coverage.complete
        or (coverage.total or 0) > MAX_SYMBOLS
        or len(coverage.extents) > 1
    ):
        return None
    rows, ones = np.flatnonzero(coverage.inside), len(coverage.implied)
    labels = np.concatenate([fit.labels[rows], coverage.implied[:, 1:]])
    values = np.append(np.where(np.isfinite(fit.got[rows]), fit.got[rows], 7), np.ones(ones))
    noise = np.append(fit.atol[rows], np.zeros(ones)) + fit.rtol * np.maximum(abs(values), 0.1)
    pentagon = _Pentagon(list(map(tuple, labels.tolist())))
    repairs = (
        {}
        if pentagon.solved_by(values, noise)
        else dict(pentagon.repairs(values, noise, len(rows)))
    )
    if not repairs and not pentagon.solved_by(values, noise):
        return None
    values[list(repairs)] = list(repairs.values())
    place = dict(zip(map(tuple, labels.tolist()), values, strict=True))
    high = np.array([place.get(tuple(x), 0) for x in fit.labels.tolist()], complex)
    truth = fit.truth._replace(high=high, low=fit.low * (high == fit.got), zero=high == 0)
    note = "No root of unity gives these values, so they were checked against the pentagon itself."
    twins = tuple(rows[list(repairs)].tolist()) if len(repairs) > 1 else ()
    return Outcome(replace(fit, truth=truth), (note,), relative=ANOTHER, twins=twins)
