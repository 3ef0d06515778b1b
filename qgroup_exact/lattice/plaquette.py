"""The plaquette operator on a ring of links, and the F-sequence that shrinks the ring."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property

from qgroup_exact.lattice.graph import Lattice
from qgroup_exact.lattice.moves import FMove
from qgroup_exact.lattice.operators import Action, Block, Vector, blocks
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.groups import Group, kernel_of
from qgroup_exact.recoupling.kernel import Kernel, Labels


class Plaquette:
    """A closed `ring` of links of a lattice, in order, with its operator Box.

    Box changes each ring spin by 1/2. Its element is a phase times one factor
    [leg x y; 1/2 y' x'] for each vertex, where y follows x on the ring. The phase is
    (-1)^(-+ Delta j) with signs that alternate along the ring, starting with minus.
    """

    def __init__(self, lattice: Lattice, ring: Sequence[str]) -> None:
        self._ring = tuple(ring)
        self._lattice = lattice.patch(self._ring)
        self._legs = _legs(self._lattice, self._ring)
        self._signs = {link: 1 if n % 2 else -1 for n, link in enumerate(self._ring)}

    @property
    def ring(self) -> tuple[str, ...]:
        """The active links."""
        return self._ring

    @property
    def legs(self) -> tuple[str, ...]:
        """The control links: `legs[n]` meets `ring[n]` and the ring link after it."""
        return self._legs

    @property
    def lattice(self) -> Lattice:
        """The ring's own vertices, with the ring and the legs as links."""
        return self._lattice

    def __repr__(self) -> str:
        return f"<Plaquette with ring {self._ring} and legs {self._legs}>"

    def blocks(self, group: Group) -> Iterator[Block]:
        """Box as one exact sparse block for each control sector of the legs."""
        kernel, lattice = kernel_of(group), self._lattice
        active = [link for link in lattice.links if link in self._ring]
        return blocks(kernel, box_action(self, kernel, lattice.links), lattice, lattice, active)

    @property
    def moves(self) -> tuple[FMove, ...]:
        """The phased F-moves that shrink the ring to one link: F1, F2 and F3 for the square."""
        return tuple(move for move, _ in self._sequence)

    @property
    def stages(self) -> tuple[Plaquette, ...]:
        """This plaquette, then the smaller one after each move: Box, Box', Box'' and so on."""
        return (self, *(stage for _, stage in self._sequence))

    @cached_property
    def _sequence(self) -> list[tuple[FMove, Plaquette]]:
        # Alternate links go first, as in the square, where they are the two rungs.
        order = self._ring[1::2] + self._ring[::2]
        sequence = []
        stage, after = self, self._lattice
        for number, link in enumerate(order[:-1], start=1):
            at = stage.ring.index(link)
            a, b = stage.legs[at - 1], stage.legs[at]
            before, after = after, after.f_move(link, a, b)
            following = stage.ring[(at + 1) % len(stage.ring)]
            controls = a, b, following, stage.ring[at - 1]
            move = FMove(f"F{number}", link, controls, -self._signs[link], before, after)
            stage = Plaquette(after, [name for name in stage.ring if name != link])
            stage._signs = self._signs
            sequence.append((move, stage))
        return sequence


def _legs(patch: Lattice, ring: tuple[str, ...]) -> tuple[str, ...]:
    """Walk round the ring and collect the third link at each vertex."""
    vertices = patch.vertices
    if ring and len(set(ring)) == len(ring) == len(vertices):
        for vertex in patch.ends(ring[0]):
            legs = []
            for link, following in zip(ring, ring[1:] + ring[:1], strict=True):
                rest = [name for name in vertices[vertex] if name not in (link, following)]
                ends = patch.ends(following)
                if len(rest) != 1 or rest[0] in ring or len(ends) != 2 or vertex not in ends:
                    break
                legs.append(rest[0])
                vertex = ends[1 - ends.index(vertex)]
            else:
                return tuple(legs)
    raise ValueError(
        f"{ring} is not a plaquette: its links must form one closed loop that meets no vertex "
        "twice; list them in order round the loop"
    )


def box_action(plaquette: Plaquette, kernel: Kernel, links: Sequence[str]) -> Action:
    """Box on physical states that list their doubled spins in the order of `links`."""
    ring = [links.index(name) for name in plaquette.ring]
    legs = [links.index(name) for name in plaquette.legs]
    signs = [plaquette._signs[name] for name in plaquette.ring]

    def act(state: Labels) -> Vector:
        old = [state[n] for n in ring]
        paths: list[tuple[Labels, Number]]
        paths = [((x,), kernel.phase(signs[0] * (x - old[0]))) for x in kernel.fuse(old[0], 1)]
        for n in range(1, len(ring)):
            leg, x, y = state[legs[n - 1]], old[n - 1], old[n]
            paths = [
                ((*new, moved), value * factor * kernel.phase(signs[n] * (moved - y)))
                for new, value in paths
                for moved in kernel.fuse(y, 1)
                if (factor := kernel.f(leg, x, y, 1, moved, new[-1]))
            ]
        image = {}
        for new, value in paths:
            if factor := kernel.f(state[legs[-1]], old[-1], old[0], 1, new[0], new[-1]):
                changed = list(state)
                for n, level in zip(ring, new, strict=True):
                    changed[n] = level
                image[tuple(changed)] = value * factor
        return image

    return act


def square_plaquette() -> Plaquette:
    """The paper's plaquette, with its eight link names.

    >>> [move.link for move in square_plaquette().moves]
    ['q_l', 'q_r', 'j_a_t']
    """
    vertices: dict[Hashable, Sequence[str]] = {
        "top left": ("j_l_t", "j_a_t", "q_l"),
        "bottom left": ("j_l_b", "q_l", "j_a_b"),
        "bottom right": ("j_r_b", "j_a_b", "q_r"),
        "top right": ("j_r_t", "q_r", "j_a_t"),
    }
    links = "q_l", "j_a_t", "j_a_b", "q_r", "j_l_t", "j_l_b", "j_r_t", "j_r_b"
    return Plaquette(Lattice(vertices, links), ("j_a_t", "q_l", "j_a_b", "q_r"))
