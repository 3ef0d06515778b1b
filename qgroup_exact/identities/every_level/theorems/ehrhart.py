"""Counting lattice points in a polytope that grows with k.

By Ehrhart's theorem, if P has dimension at most n and D times each of its vertices is a
lattice point, then the number of lattice points in kP is, for k >= 0 in each residue class
modulo D, a polynomial in k of degree at most n. So D (n + 1) counts determine them all.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import gcd, lcm
from operator import mul
from typing import Any

from flint import fmpq_mat, fmpz_poly

from qgroup_exact.recoupling.unknown.integers import Undecided
from qgroup_exact.recoupling.unknown.summation import horner

Vector = tuple[int, ...]


@dataclass(frozen=True)
class QuasiPolynomial:
    """For each residue of k, the coefficients of a polynomial, constant first."""

    parts: tuple[Sequence[Any], ...]

    @property
    def period(self) -> int:
        return len(self.parts)

    def __call__(self, k: Any) -> Any:
        return horner(self.parts[k % self.period], k)

    def __str__(self) -> str:
        scale = lcm(*(int(c.denominator) for part in self.parts for c in part))
        texts = []
        for residue, part in enumerate(self.parts):
            top = fmpz_poly([int(c * scale) for c in part]).str(var="k").replace("*", "")
            text = top if scale == 1 else f"({top})/{scale}"
            texts.append(text + f" for k = {residue} mod {self.period}" * (self.period > 1))
        return ", and ".join(texts)


def _dot(row: Vector, ray: Vector) -> int:
    return sum(map(mul, row, ray))


def rays(rows: Sequence[Vector]) -> list[Vector]:
    """The extreme rays of the cone of all x >= 0 with row . x >= 0, by double description.

    Each ray is kept with the set of constraints that it meets, as bits. Two rays span an edge
    exactly if no third one meets every constraint that both do.
    """
    size = len(rows[0])
    found = {tuple(int(m == n) for m in range(size)): 2**size - 1 - 2**n for n in range(size)}
    for bit, row in enumerate(rows, start=size):
        side = {ray: _dot(row, ray) for ray in found}
        kept = {ray: met | (side[ray] == 0) << bit for ray, met in found.items() if side[ray] >= 0}
        outside = [ray for ray in found if side[ray] < 0]
        for x in (ray for ray in found if side[ray] > 0):
            for y in outside:
                shared = found[x] & found[y]
                if sum(met & shared == shared for met in found.values()) == 2:
                    ray = tuple(side[x] * b - side[y] * a for a, b in zip(x, y, strict=True))
                    kept[tuple(a // gcd(*ray) for a in ray)] = shared | 1 << bit
        found = kept
    return sorted(found)


def period(rows: Sequence[Vector], even: Sequence[Vector]) -> int:
    """D for the points (k, x) of the cone of `rows` whose products with `even` are all even."""
    levels = [ray[0] * (1 + any(_dot(row, ray) % 2 for row in even)) for ray in rays(rows)]
    if not all(levels):
        raise Undecided("the polytope is unbounded")
    return lcm(*levels)


def counting_function(
    rows: Sequence[Vector], even: Sequence[Vector], count: Callable[[int], int]
) -> QuasiPolynomial:
    """The number of such points at every k >= 0, from `count` at the first few."""
    size, step = len(rows[0]), period(rows, even)
    parts = []
    for residue in range(step):
        levels = range(residue, size * step, step)
        powers = fmpq_mat([[k**n for n in range(size)] for k in levels])
        parts.append(powers.solve(fmpq_mat([[count(k)] for k in levels])).entries())
    return QuasiPolynomial(tuple(parts))
