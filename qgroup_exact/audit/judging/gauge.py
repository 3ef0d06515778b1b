"""Find a phase u(x, y; z) on each vertex that turns our symbols into the audited ones.

A symbol gains the factor u(a,b;e) u(e,c;d) / (u(b,c;f) u(a,f;d)). In turns that is one linear
equation over the integers for each row, which elimination solves.
"""

from typing import NamedTuple

import numpy as np

from qgroup_exact._arrays import distinct
from qgroup_exact._progress import progress
from qgroup_exact.audit.entries import Array
from qgroup_exact.audit.judging.reference import TRIADS

_SIGNS = np.array([1, 1, -1, -1])
_NEAR = 0.05  # turns
_LARGEST = 1 << 20


class Gauge(NamedTuple):
    vertices: Array  # rows of k, x, y, z
    phases: Array  # for each vertex
    factors: Array  # for each row of the table
    real: bool
    misses: int  # rows that it leaves unexplained
    checks: int  # rows beyond those that it took to fix the phases
    unconfirmed: int  # rows whose sign could be flipped without any other row noticing


class _Equation:
    """sum(terms[v] x[v]) = turns, modulo 1. `sources` has a bit for each row used an odd time."""

    __slots__ = ("sources", "terms", "turns")

    def __init__(self, terms: dict[int, int], turns: float, sources: int) -> None:
        self.terms, self.turns, self.sources = terms, turns, sources


class _Echelon:
    """A reduced echelon form over the integers or, for signs, modulo 2."""

    def __init__(self, real: bool, budget: int) -> None:
        self.real, self.budget = real, budget
        self.pivots: dict[int, _Equation] = {}
        self.seen: set[int] = set()
        self.installed = self.checks = self.confirmed = 0

    def _subtract(self, equation: _Equation, variable: int) -> None:
        pivot, terms = self.pivots[variable], equation.terms
        times = terms.get(variable, 0) // pivot.terms[variable]
        if not times:
            return
        for v, coefficient in pivot.terms.items():
            left = terms.pop(v, 0) - times * coefficient
            if left := left % 2 if self.real else left:
                terms[v] = left
        equation.turns = (equation.turns - times * pivot.turns) % 1
        equation.sources ^= pivot.sources * (times % 2)
        self.budget -= len(pivot.terms)
        if self.budget < 0 or abs(times) > _LARGEST:
            raise OverflowError

    def _reduce(self, equation: _Equation) -> None:
        pivots, terms = self.pivots, equation.terms
        while found := [v for v, n in terms.items() if v in pivots and n // pivots[v].terms[v]]:
            for variable in sorted(found, reverse=True):
                self._subtract(equation, variable)

    def add(self, vertices: list[int], turns: float) -> None:
        terms: dict[int, int] = {}
        for vertex, sign in zip(vertices, (1, 1, -1, -1), strict=True):
            if total := terms.pop(vertex, 0) + sign:
                terms[vertex] = total
        if self.real:
            terms = {vertex: 1 for vertex, n in terms.items() if n % 2}
        equation = _Equation(terms, turns, 0)
        self._reduce(equation)
        if equation.terms:
            equation.sources ^= 1 << self.installed
            self.installed += 1
        while equation.terms:  # Euclid's algorithm, if the leading vertex has a pivot already
            top = max(equation.terms)
            if equation.terms[top] < 0:
                equation.terms = {v: -n for v, n in equation.terms.items()}
                equation.turns = -equation.turns
            displaced, self.pivots[top] = self.pivots.get(top), equation
            if top in self.seen:
                self.budget -= len(self.pivots) // 4
                for other in self.pivots.values():
                    if top in other.terms and other is not equation:
                        self._subtract(other, top)
            self.seen.update(equation.terms)
            if displaced is None:
                return
            equation = displaced
            self._reduce(equation)
        self.checks += 1
        self.confirmed |= equation.sources

    def solution(self, size: int) -> Array:
        x = [0.0] * size
        for top, pivot in sorted(self.pivots.items()):
            rest = sum(n * x[v] for v, n in pivot.terms.items() if v != top)
            x[top] = (pivot.turns - rest) % 1 / pivot.terms[top]
        return np.array(x)


def _residuals(x: Array, rows: Array, turns: Array) -> Array:
    return (turns - x[rows] @ _SIGNS + 0.5) % 1 - 0.5


def _refine(x: Array, rows: Array, turns: Array, weights: Array) -> Array:
    """Spread the rounding errors by weighted least squares, with conjugate gradients."""

    def gather(values: Array, signs: Array = _SIGNS) -> Array:
        return np.bincount(rows.ravel(), np.outer(weights * values, signs).ravel(), len(x))

    scale = gather(np.ones(len(rows)), abs(_SIGNS)) + 1e-300
    gradient = gather(_residuals(x, rows, turns))
    step = gradient / scale
    size = first = gradient @ step
    for _ in range(100):
        image = gather(step[rows] @ _SIGNS)
        if size <= 1e-20 * first or step @ image <= 0:
            break
        length = size / (step @ image)
        x, gradient = x + length * step, gradient - length * image
        size, previous = gradient @ (gradient / scale), size
        step = gradient / scale + size / previous * step
    return x


def find_gauge(
    labels: Array, levels: Array, usable: Array, ratios: Array, noise: Array, real: bool, seed: int
) -> Gauge | None:
    """A gauge of signs or phases for the `ratios` of the rows numbered `usable`.

    `noise` is the uncertainty of each ratio. None means that the rows are too thinly connected
    to solve for. Each `seed` fixes the phases from other rows.
    """
    triads = labels[:, TRIADS].reshape(-1, 3)
    keys = np.column_stack([np.repeat(levels, 4), triads.max(axis=1), triads.sum(axis=1), triads])
    first, which = distinct(keys)
    every = which.reshape(-1, 4)
    rows = every[usable]
    turns = (ratios.real < 0) / 2 if real else np.angle(ratios) / (2 * np.pi) % 1
    # Taken in the order of their largest vertex, rows fix one new phase at a time.
    ranked = np.sort(rows)
    jitter = np.random.RandomState(seed).random_sample(len(rows)) if seed else ranked[:, 2]
    order = np.lexsort([jitter, ranked[:, 3]])
    echelon = _Echelon(real, 200 * len(rows) + 1_000_000)
    try:
        for n in progress(order, "gauge"):
            echelon.add(rows[n].tolist(), turns.item(n))
    except OverflowError:
        return None
    x = echelon.solution(len(first))
    distance = abs(_residuals(x, rows, turns))
    near = distance < np.minimum(noise + 30 * np.quantile(distance, 0.75), _NEAR)
    if not real and near.mean() > 0.9:
        x = _refine(x, rows[near], turns[near], (noise.min() / noise[near]) ** 2)
    misses = int((2 * np.pi * abs(_residuals(x, rows, turns)) > 2 * noise).sum())
    phases = np.where(x % 1, -1.0, 1.0) if real else np.exp(2j * np.pi * x)
    factors = phases[every[:, :2]].prod(axis=1) * phases[every[:, 2:]].prod(axis=1).conj()
    used = np.unique(rows)
    unconfirmed = echelon.installed - echelon.confirmed.bit_count()
    vertices = keys[first[used]][:, [0, 3, 4, 5]]
    return Gauge(vertices, phases[used], factors, real, misses, echelon.checks, unconfirmed)
