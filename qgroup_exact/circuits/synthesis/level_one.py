"""Circuits for k = 1, where links are qubits and Box flips the whole ring."""

from fractions import Fraction

from qgroup_exact.circuits.gates import (
    Gate,
    around,
    ccz,
    cnot,
    evolve,
    hadamard,
    phase,
    swap,
)
from qgroup_exact.circuits.synthesis import tadpole
from qgroup_exact.circuits.synthesis.blocks import Fixed
from qgroup_exact.lattice.operators.plaquette import Plaquette, box_action
from qgroup_exact.lattice.states.graph import physical
from qgroup_exact.numbers.number import I, Number
from qgroup_exact.recoupling.kernel import Kernel

MAX_SIDES = 7  # The cost of `multiplexed` doubles with each side.


def multiplexed(plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed) -> list[Gate]:
    """Confine the flip to one link with CNOTs, and rotate it by an angle that the others set.

    The angle is a sum of parities of the others, which are visited in Gray-code order.
    """
    ring, links = plaquette.ring, plaquette.lattice.links
    pivot, sources = ring[0], {n: max(n - 2, 0) for n in range(len(ring) - 1, 0, -1)}
    box, amplitudes = box_action(plaquette, kernel, links), {}
    for state in physical(plaquette.lattice, kernel, fixed):
        bits = [state[links.index(name)] for name in ring]
        if not bits[0]:
            others = sum((bits[n] ^ bits[source]) << n for n, source in sources.items())
            (amplitudes[others],) = box(state).values()
    unit = amplitudes[min(amplitudes)]  # The others are the same up to sign.
    signs = {others: (value / unit).to_fraction() for others, value in amplitudes.items()}
    order = [n for n in sources if n != 2] + [2] * (len(ring) > 2)
    masks = [0]
    for n in order:
        masks += [mask | 1 << n for mask in reversed(masks)]
    middle, held = [], 0

    def reach(mask: int) -> list[Gate]:
        return [cnot(ring[n], pivot) for n in order if (held ^ mask) >> n & 1]

    for mask in masks:
        total = sum((-1) ** (mask & others).bit_count() * sign for others, sign in signs.items())
        if rate := Number(total * scale / len(masks)):
            middle += [*reach(mask), evolve(pivot, {0: rate, 1: -rate})]
            held = mask
    spread = [cnot(ring[source], ring[n]) for n, source in sources.items()]
    basis = [*phase(pivot, {1: unit.conjugate()}), hadamard(pivot)]
    gates = [*spread, *around(basis, middle + reach(held & 4))]
    for gate in reversed(spread):
        if held & 4 and gate.target == ring[2]:
            # The last CNOT of the rotation is a CZ on this pair, and XZ = -iY is one gate.
            gates += [*phase(pivot, {1: -I}), *around(phase(gate.target, {1: -I}), [gate])]
        else:
            gates.append(gate)
    return gates


def parity(plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed) -> list[Gate]:
    """The paper's circuit for the square: each move, times -1, controlled by parities."""
    if len(plaquette.ring) != 4:
        raise ValueError(
            f"the scheme 'parity' is for squares, and this ring has {len(plaquette.ring)} links; "
            "use 'best'"
        )
    if fixed:
        raise ValueError("the scheme 'parity' needs a wire for each leg; use 'best'")
    first, second, third = plaquette.moves
    bottom, top = first.controls[2:]
    rungs = []
    for move, leg in (first, first.controls[1]), (second, second.controls[0]):
        turn = [cnot(leg, move.link), *phase(leg, {1: I})]
        rungs += around([cnot(top, leg)], turn + _negate_zeros(leg, bottom, top))
    rung = third.controls[0]
    controlled_y = around(phase(top, {1: -I}), [cnot(rung, top)])
    minus_z = around([swap(bottom, 0, 1), hadamard(bottom)], [cnot(rung, bottom, 0)])
    gates = around([cnot(top, bottom)], rungs)
    gates += around([cnot(bottom, rung)], controlled_y + minus_z)
    ((_, g, rates),) = tadpole.loop_sectors(plaquette, kernel, scale)
    return around([*gates, g], [evolve(bottom, rates)])


def _negate_zeros(x: str, y: str, z: str) -> list[Gate]:
    """The sign -1 on the state 000."""
    return around([swap(name, 0, 1) for name in (x, y, z)], ccz(x, y, z))
