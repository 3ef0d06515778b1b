"""The lowest energies of a Hamiltonian, merged over its winding sectors."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Winding = tuple[int, ...]
Interval = tuple[float, float]
Levels = Sequence[tuple[float, Interval | None]]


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


def merged(sectors: Mapping[Winding, Levels], count: int, dimension: int, method: str) -> Spectrum:
    """The lowest `count` of the levels that a solver found in each sector."""
    levels = sorted((energy, w, enclosure) for w in sectors for energy, enclosure in sectors[w])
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
    lowest = energies[:count], windings[:count], enclosures and enclosures[:count]
    return Spectrum(*lowest, gap, gap_enclosure, dimension, method)


def _ordered(intervals: tuple[Interval, ...]) -> tuple[Interval, ...]:
    """Widen each interval so that the nth also holds the nth lowest energy of all sectors.

    That energy lies between the nth lowest of the lower ends and the nth lowest of the upper.
    """
    lows, highs = (sorted(ends) for ends in zip(*intervals, strict=True))
    return tuple(
        (min(low, own[0]), max(high, own[1]))
        for own, low, high in zip(intervals, lows, highs, strict=True)
    )
