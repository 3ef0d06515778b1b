"""The lowest eigenpairs of a large sparse symmetric matrix, with every degenerate copy.

ARPACK spends twice as long on keeping its basis orthogonal as on the matrix. The plain Lanczos
recurrence does without: lost orthogonality only repeats converged values (Paige), and a repeat is
told by its lack of weight in the start vector (Cullum and Willoughby). Each vector found is then
checked by its true residual. Energies here are in units of the matrix's norm.
"""

import math
from collections.abc import Iterator
from itertools import chain, count, islice
from typing import Any

import numpy as np

from qgroup_exact._arrays import Floats
from qgroup_exact._extras import require
from qgroup_exact._progress import progress

TOLERANCE = 1e-12  # of the residuals
_MISS = 1e-6  # the chance that the last random start hides a level
_MAX_STEPS = 10_000  # in one run
_KEPT_BYTES = 1 << 28  # of Lanczos vectors; later ones are computed again when they are needed
_STALLED = (
    "the sparse solver did not converge, because the levels lie too close together; "
    "bring g2 closer to 1"
)


class _Search:
    """The eigenpairs found so far, and the runs that look for more."""

    def __init__(self, matrix: Any, wanted: int, ceiling: float) -> None:
        # SciPy's own norm fails on sparse arrays before version 1.15.
        self.norm = float(abs(matrix).sum(axis=1).max()) or 1.0
        self.matrix, self.wanted, self.ceiling = matrix, wanted, ceiling / self.norm
        self.energies: list[float] = []
        self.vectors = np.empty((0, matrix.shape[0]))

    def apply(self, x: Floats) -> Floats:
        image = self.matrix @ x
        image *= 1 / self.norm
        return image

    def project(self, x: Floats) -> float:
        """Take the known vectors out of x, and give its length. Unlike BLAS, einsum repeats."""
        if self.energies:
            x -= np.einsum("i,ij->j", np.einsum("ij,j->i", self.vectors, x), self.vectors)
        return math.sqrt(np.einsum("i,i", x, x))

    def steps(
        self, previous: Floats, vector: Floats, beta: float
    ) -> Iterator[tuple[Floats, float, float]]:
        """Each Lanczos vector from `vector` on, with its diagonal entry and the one beside it."""
        while True:
            image = self.apply(vector)
            image -= beta * previous
            image -= (alpha := float(np.einsum("i,i", vector, image))) * vector
            yield vector, alpha, (beta := self.project(image))
            image *= 1 / beta
            previous, vector = vector, image

    def cut(self, more: list[float]) -> float:
        """The energy above which nothing is wanted, given upper bounds on `more` levels."""
        return min([self.ceiling, *sorted(self.energies + more)[self.wanted - 1 :]])

    def settled(self, alphas: list[float], betas: list[float], found: dict[float, Floats]) -> bool:
        """Whether a run has done its work. Converged Ritz values are entered in `found`."""
        if not found and (cut := self.cut([])) < math.inf:
            # A random start has a weight of about 1/size on each level.
            weight = _weight_below(alphas, betas, cut - TOLERANCE)
            if weight * self.vectors.shape[1] < _MISS**2:
                return True
        below: list[float] = []
        pending = False
        for energy, residual, coefficients in _ritz(alphas, betas):
            if residual > TOLERANCE and energy - residual > self.cut(below) and below:
                break
            if not any(abs(energy - x) <= TOLERANCE for x in found):
                if residual > TOLERANCE:
                    pending = True
                elif energy < self.cut(below) - TOLERANCE:
                    found[energy] = coefficients
            below.append(energy)
            if energy >= self.cut(below) - TOLERANCE:
                break
        return not pending and (betas[-1] <= TOLERANCE or len(below) < len(alphas))

    def run(self, start: Floats) -> Floats:
        """As rows, the wanted eigenvectors that one start adds."""
        start /= self.project(start)
        alphas, betas, kept = list[float](), list[float](), list[Floats]()
        found: dict[float, Floats] = {}
        check = 10
        for vector, alpha, beta in progress(self.steps(start, start, 0.0), "Lanczos steps"):
            alphas.append(alpha)
            betas.append(beta)
            if len(kept) < max(2, _KEPT_BYTES // start.nbytes):
                kept.append(vector)
            if len(alphas) >= check or beta <= TOLERANCE:
                if self.settled(alphas, betas, found):
                    break
                if len(alphas) >= _MAX_STEPS:
                    if not found:
                        raise ValueError(_STALLED)
                    break
                # A test costs as much as a step on a matrix of 500 entries for each Ritz entry.
                cost = 500 * self.wanted * check // max(self.matrix.nnz, 1)
                check += 4 + min(check // 4, check // 64 + 4 * cost)
        length = max(map(len, found.values()), default=0)
        basis: Iterator[Floats] = iter(kept)
        if length > len(kept):
            again = islice(self.steps(*kept[-2:], betas[len(kept) - 2]), 1, None)  # type: ignore
            basis = chain(basis, (vector for vector, _, _ in progress(again, "eigenvectors")))
        weights = np.array([np.pad(x, (0, length - len(x))) for x in found.values()])
        vectors = np.zeros((len(found), len(start)))
        for n in range(0, length, 16):
            part = weights[:, n : n + 16]
            vectors += part @ np.array(list(islice(basis, part.shape[1])))
        return vectors

    def accept(self, vector: Floats) -> bool:
        """Keep a vector if it is new and its true residual is small."""
        vector = vector / np.linalg.norm(vector)
        if (length := self.project(vector)) < 0.5:
            return False
        image = self.apply(vector := vector / length)
        energy = float(vector @ image)
        if not np.linalg.norm(image - energy * vector) <= 10 * TOLERANCE:
            return False
        self.energies.append(energy)
        self.vectors = np.vstack([self.vectors, vector])
        return True


def _weight_below(alphas: list[float], betas: list[float], energy: float) -> float:
    """A bound on the start vector's weight on the levels up to `energy` (Chebyshev and Markov)."""
    total, size, pivot, last = 1.0, 1.0, 1.0, 0.0
    for alpha, beta in zip(alphas, betas, strict=True):
        if (pivot := alpha - energy - last * last / pivot) <= 0:
            return 1.0  # A Ritz value lies below it.
        size = min(size * pivot / max(beta, 1e-100), 1e100)
        total, last = total + size * size, beta
    return 1 / total


def _ritz(alphas: list[float], betas: list[float]) -> Iterator[tuple[float, float, Floats]]:
    """The Ritz values in order, less repeats, each with its residual and its coefficients."""
    solve = require("scipy.linalg", "scipy").eigh_tridiagonal
    size, done, top = len(alphas), 0, 16
    if size == 1:
        yield alphas[0], betas[0], np.ones(1)
    while done < size > 1:
        top = min(top, size)
        values, vectors = solve(alphas, betas[:-1], select="i", select_range=(done, top - 1))
        clusters = np.split(np.arange(len(values)), np.flatnonzero(np.diff(values) > TOLERANCE) + 1)
        for copies in clusters if top == size else clusters[:-1]:  # The last may go on.
            weights = vectors[0, copies]
            if (weight := math.hypot(*weights)) > 1e-9 or (not done and weight):
                coefficients = vectors[:, copies] @ (weights / weight)
                yield float(values[copies[0]]), abs(betas[-1] * coefficients[-1]), coefficients
            done += len(copies)
        top *= 2


def lowest(matrix: Any, wanted: int, ceiling: float = math.inf) -> tuple[Floats, Floats]:
    """The `wanted` lowest eigenvalues below the `ceiling`, and their vectors as columns.

    One run sees one direction in each eigenspace, and so misses degenerate copies. The vectors
    found are therefore projected out, and runs from new starts follow until one finds nothing.
    """
    search, random, failures = _Search(matrix, wanted, ceiling), np.random.default_rng(0), 0
    for _ in progress(count(), "Lanczos runs"):
        if not len(vectors := search.run(random.standard_normal(matrix.shape[0]))):
            break
        failures += not sum(map(search.accept, vectors))
        if failures > 3:
            raise ValueError(_STALLED)
    order = np.argsort(search.energies, kind="stable")[:wanted]
    return np.array(search.energies)[order] * search.norm, search.vectors[order].T
