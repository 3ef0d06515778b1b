"""Box at odd k, as a product of one factor on whole spins and one on parities.

Write a spin as its parity p = 2j mod 2 and a whole spin m, which is j or k/2 - j. Up to the sign
(-1)^(m p' + m' p) at each corner of the ring, Box is an operator on the m, times a flip of every
p with the sign (-1)^(sum of p p' over the corners + sum of m over the legs). The F-moves of whole
spins diagonalize the first, and a few CNOTs confine the second to one link.

The gates here act on each link's `bits` as if the lowest held p and the others m.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import prod

from qgroup_exact.circuits.gates import EIGHTH_TURN, Gate, around, cnot, hadamard, phase
from qgroup_exact.circuits.synthesis import blocks
from qgroup_exact.lattice.operators import moves, tadpole
from qgroup_exact.lattice.operators.plaquette import Plaquette, box_action, corners
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.kernel import Kernel


def parity(link: str) -> str:
    return f"{link}_0"


def digit(link: str) -> str:
    """The lowest digit of m."""
    return f"{link}_1"


def corner_signs(plaquette: Plaquette) -> dict[str, list[tuple[str, str]]]:
    """For each link of the ring, the CZ gates that are due before its m is moved.

    Each is a bit of another link, and one of its own.
    """
    order = [*(move.link for move in plaquette.moves), plaquette.stages[-1].ring[0]]
    pairs: dict[str, list[tuple[str, str]]] = {link: [] for link in order}
    for leg, *pair in corners(plaquette):
        own, other = sorted(pair, key=order.index)
        if len(order) > 2:  # On a shorter ring these cancel.
            pairs[own] += [(parity(other), digit(own)), (digit(other), parity(own))]
        if plaquette.legs.count(leg) == 1:
            pairs[own].append((digit(leg), parity(own)))
    return pairs


def from_loop(plaquette: Plaquette) -> tuple[str, ...]:
    """The ring, starting at the link that the moves leave."""
    start = plaquette.ring.index(plaquette.stages[-1].ring[0])
    return plaquette.ring[start:] + plaquette.ring[:start]


def ladder(ring: Sequence[str]) -> list[Gate]:
    """CNOTs after which Box flips the parity of the first link alone."""
    bits = list(map(parity, ring))
    gates = [gate for x, y, c in _pairs(bits) for gate in (cnot(bits[0], y), cnot(c, x))]
    return gates + [cnot(bits[0], bits[-1])] * (len(ring) % 2 == 0)


def _pairs(bits: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    """Each x, y, c on a path d, x, y, c from the first bit: dx + xy + yc = dc + (d + y)(x + c)."""
    return zip(bits[1::2], bits[2::2], [*bits[3::2], bits[0]], strict=False)


def diagonal(ring: Sequence[str], unit: Number) -> list[Gate]:
    """After the `ladder`, turn the flip with its `unit` amplitude and its signs into Z."""
    bits = list(map(parity, ring))
    pivot = bits[0]
    t, h = phase(pivot, {1: EIGHTH_TURN})[0], hadamard(pivot)
    gates = [*phase(pivot, {1: unit.conjugate()}), h]
    for x, y, _ in _pairs(bits):  # Margolus's Toffoli gate, whose phases commute with Z
        gates += around([h, t, cnot(x, pivot), t.adjoint()], [cnot(y, pivot)])
    return gates


def spectrum(
    plaquette: Plaquette, kernel: Kernel, scale: Fraction
) -> tuple[Number, dict[int, Number]]:
    """The amplitude of the flip, and the rate for each whole spin that G leaves on the loop.

    The first is read off Box, in its one element from the vacuum.
    """
    k, links = kernel.levels()[-1], plaquette.lattice.links
    values = {m: tadpole.eigenvalue(kernel, m) * (-1) ** m for m in range((k + 1) // 2)}
    (element,) = box_action(plaquette, kernel, links)((0,) * len(links)).values()
    g, top = blocks.of_loop(plaquette, kernel, {}).table[0,], k - 1
    loop = sum((g[top].get(n, 0) * values[n // 2] * x for n, x in g[0].items()), kernel.zero)
    moved = (moves.amplitude(kernel, x.phase, (0, 0, top, top), 0, top) for x in plaquette.moves)
    unit = element * prod(moved, start=kernel.phase(top)) / loop
    return unit, {m: value * scale for m, value in values.items()}
