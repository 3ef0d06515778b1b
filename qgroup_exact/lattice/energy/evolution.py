"""The electric energy against time, under H itself or under a product formula."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeVar

from qgroup_exact._extras import require
from qgroup_exact._progress import progress

if TYPE_CHECKING:
    from qgroup_exact.lattice.energy.assembly import Sector

T = TypeVar("T")

MAX_STEPS = 2000
MAX_WORK = 10**10  # in products of a matrix element and an amplitude, by estimate


@dataclass(frozen=True)
class Evolution:
    """The expectation of the electric term at each of the `times`. It is numerical."""

    times: tuple[float, ...]
    electric_energies: tuple[float, ...]
    method: str


def product_formula(terms: Sequence[T], order: int) -> list[tuple[T, Fraction]]:
    """The factors of one Trotter step in time order, each with its share of the time step.

    The second order is symmetric: half of each term, and back, with the last one once.
    """
    *outer, last = terms
    forth = [(term, Fraction(1, order)) for term in outer]
    return [*forth, (last, Fraction(1)), *(reversed(forth) if order == 2 else [])]


def evolve(sector: Sector, time: float, steps: int, order: int | None) -> Evolution:
    """From the sector's first state. Without an `order`, each step is exp(-i tau H)."""
    import numpy as np

    from qgroup_exact.lattice.energy.assembly import rounded_terms

    sparse, linalg = (require(name, "scipy") for name in ("scipy.sparse", "scipy.sparse.linalg"))
    size, tau = len(sector.states), time / steps
    terms: list[Any] = [
        sparse.csr_array((values, (rows, columns)), shape=(size, size))
        for rows, columns, values in rounded_terms(sector, real_gauge=True)
    ]
    electric = terms[0].diagonal()
    factors = product_formula(terms if order else [sum(terms[1:], terms[0])], order or 1)
    generators = [term * (-1j * tau * float(share)) for term, share in factors]
    # A Taylor series takes about 15 terms, and 3 more for each unit of its argument's norm.
    work = steps * sum((x.nnz + 10**4) * (15 + 3 * abs(x).sum(axis=0).max()) for x in generators)
    if work > MAX_WORK:
        raise ValueError(
            f"{steps} steps to the time {time:g} would take about {work:.3g} operations, past the "
            f"limit of {MAX_WORK:.0g}; use a shorter time, fewer steps or a smaller lattice"
        )
    state = np.zeros(size, complex)
    state[0] = 1
    energies = [float(electric[0])]
    for _ in progress(range(steps), "time steps"):
        for generator in generators:
            state = linalg.expm_multiply(generator, state)
        energies.append(float(electric @ abs(state) ** 2))
    method = f"a Trotter step of order {order}" if order else "exp(-i tau H)"
    times = tuple(time * n / steps for n in range(steps + 1))
    return Evolution(times, tuple(energies), f"numerical: {method}, on the physical states")
