"""Phased F-moves: a graph rewrite together with its amplitudes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from qgroup_exact.lattice.operators.sparse import Action, Block, Vector, blocks
from qgroup_exact.lattice.states.graph import Lattice
from qgroup_exact.recoupling.groups import Group, kernel_of
from qgroup_exact.recoupling.kernel import Kernel, Labels


@dataclass(frozen=True)
class FMove:
    """The move j -> J on `link`, with amplitude (-1)^(phase (j + J)) [a b J; c d j].

    `controls` names the links a, b, c, d, which need not be distinct. The link keeps its name
    on the modified lattice, as a qudit does. Get moves from `Plaquette.moves`.
    """

    name: str
    link: str
    controls: tuple[str, str, str, str]
    phase: int
    before: Lattice
    after: Lattice

    def blocks(self, group: Group) -> Iterator[Block]:
        """The matrix from the spins j (columns) to the spins J (rows), in each control sector."""
        kernel = kernel_of(group)
        before, after = self.before.patch([self.link]), self.after.patch([self.link])
        return blocks(kernel, move_action(self, kernel, before.links), before, after, [self.link])


def amplitude(kernel: Kernel, phase: int, controls: Labels, new: int, old: int) -> Any:
    """<J|move|j> = (-1)^(phase (j + J)) [a b J; c d j], at a known level or an unknown one."""
    a, b, c, d = controls
    return kernel.phase(phase * (old + new)) * kernel.f(a, b, new, c, d, old)


def move_action(move: FMove, kernel: Kernel, links: Sequence[str]) -> Action:
    """The move on physical states that list their doubled spins in the order of `links`."""
    at = links.index(move.link)
    controls = [links.index(name) for name in move.controls]

    def act(state: Labels) -> Vector:
        spins = tuple(state[n] for n in controls)
        return {
            (*state[:at], new, *state[at + 1 :]): value
            for new in kernel.channels(*spins)
            if (value := amplitude(kernel, move.phase, spins, new, state[at]))
        }

    return act
