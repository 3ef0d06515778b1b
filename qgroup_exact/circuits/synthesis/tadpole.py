"""The evolution of the one-link loop that is left when the F-moves have shrunk a plaquette."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from qgroup_exact.circuits.gates import Control, Gate, around, evolve, matrix, swap
from qgroup_exact.lattice.operators import tadpole
from qgroup_exact.lattice.operators.plaquette import Plaquette
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.kernel import Kernel


class LoopSector(NamedTuple):
    """Under one control, the uncontrolled G and the rate at which each level then evolves."""

    control: Control
    g: Gate
    rates: dict[int, Number]


def loop_sectors(plaquette: Plaquette, kernel: Kernel, scale: Fraction) -> Iterator[LoopSector]:
    """The sectors in which the shrunk Box, times `scale`, is not zero."""
    stage = plaquette.stages[-1]
    (link,), (leg,) = stage.ring, stage.legs
    for control in kernel.levels()[:-1:2]:
        levels = tadpole.loop_levels(kernel, control)
        g = tadpole.g_matrix(kernel, control)
        rates = (value * scale * stage.sign for value in tadpole.eigenvalues(kernel, control))
        yield LoopSector(
            (leg, control), matrix(link, levels, g), dict(zip(levels, rates, strict=True))
        )


def controlled_rotation(half: Gate, control: Control) -> list[Gate]:
    """Twice the z-rotation `half` under a control, with two GCX gates."""
    flip = swap(half.target, half.levels[0], half.levels[1], control)
    return [half, flip, half.adjoint(), flip]


def evolution(target: str, a: int, b: int, rate: Number, control: Control) -> list[Gate]:
    """exp(i tau rate) on level a and its conjugate on level b, under a control."""
    return controlled_rotation(evolve(target, {a: rate / 2, b: -rate / 2}), control)


def interleaved(sector: LoopSector) -> list[Gate]:
    """One sector's evolution, with G uncontrolled and opposite eigenvalues paired."""
    levels, gates = sector.g.levels, []
    for a, b in zip(levels[: len(levels) // 2], reversed(levels), strict=False):
        gates += evolution(sector.g.target, a, b, sector.rates[a], sector.control)
    return around([sector.g], gates)
