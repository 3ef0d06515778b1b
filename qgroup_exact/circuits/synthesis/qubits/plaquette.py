"""The scheme `qubits`: exp(i tau Box) with each link's doubled spin in binary."""

from fractions import Fraction

from qgroup_exact.circuits.gates import (
    Gate,
    around,
    cnot,
    cz,
    gcx_count,
    hadamard,
    phase,
    renamed,
    specialised,
)
from qgroup_exact.circuits.register import bits
from qgroup_exact.circuits.synthesis import blocks, level_one, parities
from qgroup_exact.circuits.synthesis.blocks import Fixed
from qgroup_exact.circuits.synthesis.parities import digit, parity
from qgroup_exact.circuits.synthesis.qubits import codes, mirrors
from qgroup_exact.circuits.synthesis.qubits.multiplexer import evolutions
from qgroup_exact.lattice.operators import tadpole
from qgroup_exact.lattice.operators.moves import FMove
from qgroup_exact.lattice.operators.plaquette import Plaquette
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.kernel import Kernel

MAX_LEVEL = 7


def qubits(plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed) -> list[Gate]:
    """Gates after which Box is Z on the last link's parity, times a rate that its digits set."""
    k = kernel.levels()[-1]
    outer, rates = (_odd if k % 2 else _even)(plaquette, kernel, scale, fixed)
    pivot, *upper = bits(plaquette.stages[-1].ring[0], k)
    options = [around(outer, evolutions(pivot, upper, rates))]
    if k == 1 and len(plaquette.ring) <= level_one.MAX_SIDES:
        names = {link: parity(link) for link in plaquette.ring}
        options.append(renamed(level_one.multiplexed(plaquette, kernel, scale, fixed), names))
    known = {
        bit: codes.code(n, k) >> at & 1
        for link, n in fixed.items()
        for at, bit in enumerate(bits(link, k))
    }
    return min((specialised(gates, known) for gates in options), key=gcx_count)


def _recoded(plaquette: Plaquette, k: int, fixed: Fixed) -> list[Gate]:
    links = (link for link in plaquette.lattice.links if link not in fixed)
    return [gate for link in links for gate in codes.recoded(link, k)]


def _even(
    plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed
) -> tuple[list[Gate], dict[int, Number]]:
    k, gates, loop = kernel.levels()[-1], [], blocks.of_loop(plaquette, kernel, fixed)
    for link, rate in blocks.phase_rates(plaquette).items():
        gates += phase(parity(link), {1: kernel.phase(rate)}) + phase(digit(link), {1: -1})
    gates += _recoded(plaquette, k, fixed)
    for move in plaquette.moves:
        gates += _move(move, kernel, fixed)
    gates += [*codes.applied(loop, k, coded=False), hadamard(parity(loop.link))]
    scale *= plaquette.stages[-1].sign
    return gates, {n: tadpole.eigenvalue(kernel, n) * scale for n in range(k // 2 + 1)}


def _odd(
    plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed
) -> tuple[list[Gate], dict[int, Number]]:
    k, ring = kernel.levels()[-1], parities.from_loop(plaquette)
    gates = _recoded(plaquette, k, fixed)
    if k > 1:
        gates += [gate for link in ring for gate in phase(digit(link), {1: -1})]
        signs = {
            link: [gate for pair in pairs for gate in cz(*pair)]
            for link, pairs in parities.corner_signs(plaquette).items()
        }
        for move in plaquette.moves:
            gates += signs[move.link] + _move(move, kernel, fixed)
        gates += signs[ring[0]] + codes.applied(blocks.of_loop(plaquette, kernel, fixed), k)
    unit, rates = parities.spectrum(plaquette, kernel, scale)
    return gates + parities.ladder(ring) + parities.diagonal(ring, unit), rates


def _move(move: FMove, kernel: Kernel, fixed: Fixed) -> list[Gate]:
    """The real part of a move, up to signs that depend on its legs and the new spin alone."""
    k, (_, b, _, d) = kernel.levels()[-1], move.controls
    gates = [] if k % 2 else [cnot(parity(name), parity(move.link)) for name in (d, b)]
    options = [mirrors.folded(move, kernel, fixed)] if k in (4, 6) else []
    if not options or fixed or len({*move.controls}) < 3:
        options.append(codes.applied(blocks.of_move(move, kernel, fixed), k) + gates)
    return min(options, key=gcx_count)
