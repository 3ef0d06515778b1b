"""The lowest energies of a Hamiltonian, merged over its winding sectors."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qgroup_exact.lattice.energy.assembly import States
    from qgroup_exact.lattice.energy.hamiltonian import Hamiltonian

Winding = tuple[int, ...]
Interval = tuple[float, float]


@dataclass(frozen=True)
class Spectrum:
    """The lowest `energies` of a space of some `dimension`, ascending and with multiplicity.

    `windings` names each one's sector. The `gap` is the second energy minus the first, or None
    if there is only one state. The enclosures are intervals proved to contain the energies and
    the gap; they are None if the result is numerical.
    """

    energies: tuple[float, ...]
    windings: tuple[Winding, ...]
    enclosures: tuple[Interval, ...] | None
    gap: float | None
    gap_enclosure: Interval | None
    dimension: int
    method: str

    @property
    def certified(self) -> bool:
        """Whether the energies come with proved enclosures."""
        return self.enclosures is not None

    def to_dict(self) -> dict[str, Any]:
        """The result in JSON's types, as `spectrum --json` writes it."""
        return {
            "energies": list(self.energies),
            "windings": list(map(list, self.windings)),
            "certified": self.certified,
            "enclosures": self.enclosures and list(map(list, self.enclosures)),
            "gap": self.gap,
            "gap_enclosure": self.gap_enclosure and list(self.gap_enclosure),
            "dimension": self.dimension,
            "method": self.method,
        }


def lowest_energies(
    hamiltonian: Hamiltonian, sectors: Mapping[Winding, States], count: int
) -> Spectrum:
    from qgroup_exact.lattice.energy.solvers import choose_solver

    solve, method = choose_solver(max(map(len, sectors.values())))
    levels = sorted(
        (energy, winding, enclosure)
        for winding, states in sectors.items()
        for energy, enclosure in solve(hamiltonian, states, min(max(count, 2), len(states)))
    )
    energies, windings, found = zip(*levels, strict=True)
    enclosures = None if None in found else _ordered(found)
    gap = gap_enclosure = None
    if len(levels) > 1:
        gap = energies[1] - energies[0]
        if enclosures:
            ground, excited = enclosures[:2]
            gap_enclosure = (
                max(0.0, math.nextafter(excited[0] - ground[1], -math.inf)),
                math.nextafter(excited[1] - ground[0], math.inf),
            )
    return Spectrum(
        energies[:count],
        windings[:count],
        enclosures and enclosures[:count],
        gap,
        gap_enclosure,
        sum(map(len, sectors.values())),
        method,
    )


def _ordered(intervals: tuple[Interval, ...]) -> tuple[Interval, ...]:
    """Widen each interval so that the nth also holds the nth lowest energy of all sectors.

    That energy lies between the nth lowest of the lower ends and the nth lowest of the upper.
    """
    lows, highs = (sorted(ends) for ends in zip(*intervals, strict=True))
    return tuple(
        (min(low, own[0]), max(high, own[1]))
        for own, low, high in zip(intervals, lows, highs, strict=True)
    )
