"""The plaquette operator on a ring of links, and the F-sequence that shrinks the ring."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from numbers import Integral
from typing import Any

from qgroup_exact.lattice.arguments import checked_count
from qgroup_exact.lattice.operators.box import Corner, product_action, ring_sign
from qgroup_exact.lattice.operators.moves import FMove
from qgroup_exact.lattice.operators.sparse import Block, blocks
from qgroup_exact.lattice.states.graph import Lattice
from qgroup_exact.recoupling.groups import Group, kernel_of
from qgroup_exact.recoupling.kernel import Kernel, Labels

MAX_SIDES = 200


@dataclass(frozen=True, eq=False, repr=False)
class Plaquette:
    """A closed `ring` of links of a lattice, in order, with its operator Box.

    Box changes each ring spin by 1/2. Its element is `sign` times a phase times one factor
    [leg x y; 1/2 y' x'] for each vertex, where y follows x on the ring. The phase is
    (-1)^(-+ Delta j) with signs that alternate along the ring, starting with minus. Only the
    number of minus signs matters, so Box is the same from any start and in either direction.

    The `legs` are the control links: `legs[n]` meets `ring[n]` and the ring link after it.
    The plaquette's `lattice` keeps the ring's own vertices, with the ring and the legs as links.
    """

    lattice: Lattice
    ring: tuple[str, ...]
    sign: int
    legs: tuple[str, ...]

    def __init__(self, lattice: Lattice, ring: Sequence[str], sign: int = 1) -> None:
        if not isinstance(lattice, Lattice):
            raise TypeError(f"{lattice!r} is not a Lattice; pass one, then the ring's link names")
        if isinstance(sign, bool) or not isinstance(sign, Integral) or sign not in (1, -1):
            raise ValueError(f"{sign!r} is not the sign of a plaquette; pass 1 or -1")
        ring = tuple(ring)
        patch = lattice.patch(ring)
        vars(self).update(lattice=patch, ring=ring, sign=int(sign), legs=_legs(patch, ring))

    def __repr__(self) -> str:
        sign = " and sign -1" * (self.sign < 0)
        return f"<Plaquette with ring {self.ring} and legs {self.legs}{sign}>"

    def blocks(self, group: Group) -> Iterator[Block]:
        """Box as one exact sparse block for each control sector of the legs."""
        kernel, lattice = kernel_of(group), self.lattice
        active = [link for link in lattice.links if link in self.ring]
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
        order = self.ring[1::2] + self.ring[::2]
        signs = {link: 1 if n % 2 else -1 for n, link in enumerate(self.ring)}
        signs[order[0]] *= self.sign  # so the first move takes the plaquette's sign away
        sequence = []
        stage, after = self, self.lattice
        for number, link in enumerate(order[:-1], start=1):
            at = stage.ring.index(link)
            a, b = stage.legs[at - 1], stage.legs[at]
            before, after = after, after.f_move(link, a, b)
            following = stage.ring[(at + 1) % len(stage.ring)]
            controls = a, b, following, stage.ring[at - 1]
            move = FMove(f"F{number}", link, controls, -signs[link], before, after)
            ring = [name for name in stage.ring if name != link]
            sign = prod(signs[name] for name in ring) * ring_sign(len(ring), 1)
            stage = Plaquette(after, ring, sign)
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


def corners(plaquette: Plaquette) -> list[Corner]:
    """The ring's vertices, in order."""
    ring = plaquette.ring
    return list(zip(plaquette.legs, ring, ring[1:] + ring[:1], strict=True))


def box_action(
    plaquette: Plaquette,
    kernel: Kernel,
    links: Sequence[str],
    convert: Callable[[Any], Any] = lambda value: value,
    arc: Sequence[Corner] = (),
) -> Callable[[Labels], dict[Labels, Any]]:
    """Box on physical states that list their doubled spins in the order of `links`.

    Each factor passes through `convert`, such as `complex`. With an `arc` of consecutive
    corners, the factors at the others are left out.
    """
    sign = ring_sign(len(plaquette.ring), plaquette.sign)
    return product_action(kernel, links, arc or corners(plaquette), sign, convert)


def polygon(sides: int) -> Plaquette:
    """A plaquette with the ring r0, r1, ... and the legs l0, l1, ..., where ln follows rn.

    >>> [move.link for move in polygon(6).moves]
    ['r1', 'r3', 'r5', 'r0', 'r2']
    """
    count = checked_count(sides, "the number of sides", 1, MAX_SIDES)
    ring, legs = ([f"{letter}{n}" for n in range(count)] for letter in "rl")
    vertices: dict[Hashable, Sequence[str]] = {
        n: (legs[n], ring[n], ring[(n + 1) % count]) for n in range(count)
    }
    return Plaquette(Lattice(vertices, ring + legs), ring)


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
