"""The scheme `qubits`: exp(i tau Box) with each link's doubled spin in binary."""

from fractions import Fraction
from typing import NamedTuple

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
from qgroup_exact.circuits.synthesis.qubits import codes, mirrors, short
from qgroup_exact.circuits.synthesis.qubits.multiplexer import evolutions
from qgroup_exact.lattice.operators import tadpole
from qgroup_exact.lattice.operators.moves import FMove
from qgroup_exact.lattice.operators.plaquette import Plaquette
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.kernel import Kernel

MAX_LEVEL = 7


class _Frame(NamedTuple):
    """The gates before the moves and after G, and the rate for each level that G leaves."""

    start: list[Gate]
    end: list[Gate]
    rates: dict[int, Number]


def qubits(plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed) -> list[Gate]:
    """Gates after which Box is Z on the last link's parity, times a rate that its digits set."""
    k, loop = kernel.levels()[-1], plaquette.stages[-1].ring[0]
    known = {
        bit: codes.code(n, k) >> at & 1
        for link, n in fixed.items()
        for at, bit in enumerate(bits(link, k))
    }
    pivot, *upper = bits(loop, k)
    start, end, rates = (_odd if k % 2 else _even)(plaquette, kernel, scale, fixed)
    if k > 1:
        ways = [codes.applied(blocks.of_loop(plaquette, kernel, fixed), k, coded=False)]
        ways += [short.loop(plaquette, kernel)] if k < 4 else []
        end = min(ways, key=gcx_count) + end
    middles = [_moves(plaquette, kernel, fixed)]
    if k in (2, 3) and len(plaquette.ring) == 4:
        middles.append(short.square(plaquette, kernel))
    core = evolutions(pivot, upper, rates)
    options = [around(start + middle + end, core) for middle in middles]
    if k == 1 and len(plaquette.ring) <= level_one.MAX_SIDES:
        names = {link: parity(link) for link in plaquette.ring}
        options.append(renamed(level_one.multiplexed(plaquette, kernel, scale, fixed), names))
    return min((specialised(gates, known) for gates in options), key=gcx_count)


def _recoded(plaquette: Plaquette, k: int, fixed: Fixed) -> list[Gate]:
    links = (link for link in plaquette.lattice.links if link not in fixed)
    return [gate for link in links for gate in codes.recoded(link, k)]


def _even(plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed) -> _Frame:
    k, loop, gates = kernel.levels()[-1], plaquette.stages[-1], []
    for link, rate in blocks.phase_rates(plaquette).items():
        gates += phase(parity(link), {1: kernel.phase(rate)}) + phase(digit(link), {1: -1})
    rates = {n: tadpole.eigenvalue(kernel, n) * scale * loop.sign for n in range(k // 2 + 1)}
    return _Frame(gates + _recoded(plaquette, k, fixed), [hadamard(parity(loop.ring[0]))], rates)


def _odd(plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed) -> _Frame:
    k, ring = kernel.levels()[-1], parities.from_loop(plaquette)
    gates = _recoded(plaquette, k, fixed)
    gates += [gate for link in ring for gate in phase(digit(link), {1: -1}) if k > 1]
    unit, rates = parities.spectrum(plaquette, kernel, scale)
    return _Frame(gates, parities.diagonal(ring, unit), rates)


def _moves(plaquette: Plaquette, kernel: Kernel, fixed: Fixed) -> list[Gate]:
    """Every move, with what the parities need."""
    k, ring = kernel.levels()[-1], parities.from_loop(plaquette)
    if k % 2 == 0:
        return [gate for move in plaquette.moves for gate in _move(move, kernel, fixed)]
    gates = []
    moves = {move.link: move for move in plaquette.moves}
    for link, pairs in parities.corner_signs(plaquette).items() if k > 1 else ():
        gates += [gate for pair in pairs for gate in cz(*pair)]
        gates += _move(moves[link], kernel, fixed) if link in moves else []
    return gates + parities.ladder(ring)


def _move(move: FMove, kernel: Kernel, fixed: Fixed) -> list[Gate]:
    """The real part of a move, up to signs that depend on its legs and the new spin alone."""
    k, (_, b, _, d) = kernel.levels()[-1], move.controls
    last = [] if k % 2 else [cnot(parity(name), parity(move.link)) for name in (d, b)]
    options = [mirrors.folded(move, kernel, fixed)] if k in (4, 6) else []
    options += [short.move(move, kernel) + last] if k < 4 else []
    if not options or {*fixed} & {*move.controls} or len({*move.controls}) < 3:
        options.append(codes.applied(blocks.of_move(move, kernel, fixed), k) + last)
    return min(options, key=gcx_count)
