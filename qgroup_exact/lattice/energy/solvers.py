"""Eigenvalues of one sector: certified in ball arithmetic if it is small, else numerical."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from flint import arb, arb_mat
from numpy.typing import NDArray

from qgroup_exact._extras import require
from qgroup_exact._progress import progress
from qgroup_exact.lattice.energy import lanczos
from qgroup_exact.lattice.energy.assembly import (
    Sector,
    exact_entries,
    gauge,
    rounded_terms,
    sparse_matrix,
)
from qgroup_exact.lattice.energy.spectrum import Interval, Levels, Spectrum, Winding, merged
from qgroup_exact.numbers.balls import bounds, precision
from qgroup_exact.numbers.number import I, ball

MAX_CERTIFIED = 500
MAX_DENSE = 5000
_BITS = 96


def lowest_energies(sectors: Mapping[Winding, Sector], count: int) -> Spectrum:
    sizes = {winding: len(sector.states) for winding, sector in sectors.items()}
    solve, method = choose_solver(max(sizes.values()))
    wanted, levels = max(count, 2), dict[Winding, Levels]()
    for winding, sector in progress(sectors.items(), "sectors"):
        energies = sorted(energy for found in levels.values() for energy, _ in found)
        ceiling = min(energies[wanted - 1 :], default=math.inf)
        levels[winding] = solve(sector, min(wanted, sizes[winding]), ceiling)
    return merged(levels, count, sum(sizes.values()), method)


def choose_solver(size: int) -> tuple[Callable[[Sector, int, float], Levels], str]:
    """The solver for sectors of up to `size` states, and its description.

    It takes a sector, a count, and a ceiling above which it may leave levels out.
    """
    if size <= MAX_CERTIFIED:
        return _certified, "certified: a full eigenbasis checked in ball arithmetic"
    try:
        require("scipy.sparse", "scipy")
    except ImportError as error:
        if size > MAX_DENSE:
            raise ImportError(
                f"a sector has {size:,} states, and NumPy alone solves up to {MAX_DENSE:,}; {error}"
            ) from None
        return _dense, "numerical: NumPy's dense solver"
    return _sparse, "numerical: SciPy's sparse matrices in the Lanczos method, with deflation"


def _dense_matrix(sector: Sector) -> NDArray[Any]:
    matrix = np.zeros((len(sector.states),) * 2)
    for rows, columns, values in rounded_terms(sector, real_gauge=True):
        matrix[rows, columns] = values
    return matrix


def _dense(sector: Sector, count: int, ceiling: float) -> Levels:
    energies = np.linalg.eigvalsh(_dense_matrix(sector))
    return [(energy, None) for energy in energies[:count].tolist()]


def _certified(sector: Sector, count: int, ceiling: float) -> Levels:
    energies, vectors = np.linalg.eigh(_dense_matrix(sector))
    powers, phases = gauge(sector.states).tolist(), [I**n for n in range(4)]
    with precision(_BITS):
        matrix = arb_mat(*vectors.shape)
        for (row, column), value in exact_entries(sector).items():
            element = value * phases[(powers[column] - powers[row]) % 4]
            if not element.is_real():
                raise ArithmeticError(f"the element {element} of H is not real in the real gauge")
            matrix[row, column] = ball(element).real
        # H is defined with (Box + Box^dagger)/2, so the proof does not rest on Box's symmetry.
        enclosures = enclose((matrix + matrix.transpose()) / 2, energies, vectors)
    return list(zip(energies.tolist(), enclosures, strict=True))[:count]


def enclose(matrix: arb_mat, values: NDArray[Any], vectors: NDArray[Any]) -> list[Interval]:
    """Intervals that hold the eigenvalues of a real symmetric matrix H, in ascending order.

    `values` D, ascending, and `vectors` V are guesses; poor ones only widen the intervals.
    With |V^T H V - D| <= e, the nth eigenvalue of V^T H V is within e of the nth value (Weyl).
    With |V^T V - 1| <= d < 1, it is the nth eigenvalue of H times a number within d of 1
    (Ostrowski). Neither theorem needs the eigenvalues to be distinct.
    """
    # A common exponent keeps FLINT's matrix product on its fast path.
    basis = arb_mat((np.round(vectors * 2.0**52) / 2.0**52).tolist())
    transposed = basis.transpose()
    projected, overlap = transposed * (matrix * basis), transposed * basis
    for n, value in enumerate(values.tolist()):
        projected[n, n] -= value
        overlap[n, n] -= 1
    error, stretch = arb(0, _norm(projected)), arb(1, _norm(overlap))
    intervals = []
    for value in values.tolist():
        energy = (value + error) / stretch
        if not energy.is_finite():
            raise ArithmeticError("the approximate eigenvectors are not independent")
        low, high = map(float, bounds(energy))
        intervals.append((math.nextafter(low, -math.inf), math.nextafter(high, math.inf)))
    return intervals


def _norm(matrix: arb_mat) -> arb:
    """A bound on the spectral norm of a symmetric matrix: its largest absolute row sum."""
    return max(sum(map(abs, row), arb(0)).upper() for row in matrix.tolist())


def _sparse(sector: Sector, count: int, ceiling: float) -> Levels:
    if len(sector.states) <= MAX_CERTIFIED:
        return _dense(sector, count, ceiling)
    energies, _ = lanczos.lowest(sparse_matrix(sector, real_gauge=True), count, ceiling)
    return [(energy, None) for energy in energies.tolist()]


def eigenstates(sector: Sector, count: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The lowest energies and their vectors, each with its largest entry positive."""
    if choose_solver(len(sector.states))[0] is _sparse:
        energies, vectors = lanczos.lowest(sparse_matrix(sector, real_gauge=True), count)
    else:
        energies, vectors = np.linalg.eigh(_dense_matrix(sector))
    vectors = vectors[:, :count] * np.array([1, 1j, -1, -1j])[gauge(sector.states), None]
    largest = vectors[abs(vectors).argmax(axis=0), range(vectors.shape[1])]
    return energies[:count], vectors * (abs(largest) / largest)
