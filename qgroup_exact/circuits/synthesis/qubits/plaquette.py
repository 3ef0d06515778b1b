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
from qgroup_exact.circuits.synthesis.blocks import Blocks, Fixed, whole
from qgroup_exact.circuits.synthesis.parities import parity
from qgroup_exact.circuits.synthesis.qubits.isometries import isometries
from qgroup_exact.circuits.synthesis.qubits.multiplexer import evolutions
from qgroup_exact.lattice.operators import tadpole
from qgroup_exact.lattice.operators.plaquette import Plaquette
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.kernel import Kernel

MAX_LEVEL = 7


def qubits(plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed) -> list[Gate]:
    k = kernel.levels()[-1]
    outer, rates = (_odd if k % 2 else _even)(plaquette, kernel, scale, fixed)
    pivot, *upper = bits(plaquette.stages[-1].ring[0], k)
    codes = {link: whole(n, k) + n % 2 if k % 2 else n for link, n in fixed.items()}
    known = {bit: n >> at & 1 for link, n in codes.items() for at, bit in enumerate(bits(link, k))}
    options = [around(outer, evolutions(pivot, upper, rates))]
    if k == 1 and len(plaquette.ring) <= level_one.MAX_SIDES:
        names = {link: parity(link) for link in plaquette.ring}
        options.append(renamed(level_one.multiplexed(plaquette, kernel, scale, fixed), names))
    return min((specialised(gates, known) for gates in options), key=gcx_count)


def _even(
    plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed
) -> tuple[list[Gate], dict[int, Number]]:
    k, gates = kernel.levels()[-1], []
    for move in plaquette.moves:
        _, b, _, d = move.controls
        gates += _applied(blocks.of_move(move, kernel, fixed), kernel)
        gates += [cnot(parity(name), parity(move.link)) for name in (d, b)]
    loop = blocks.of_loop(plaquette, kernel, fixed)
    gates += [*_applied(loop, kernel), hadamard(parity(loop.link))]
    scale *= plaquette.stages[-1].sign
    return gates, {n: tadpole.eigenvalue(kernel, n) * scale for n in range(k // 2 + 1)}


def _odd(
    plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed
) -> tuple[list[Gate], dict[int, Number]]:
    k, ring = kernel.levels()[-1], parities.from_loop(plaquette)
    links = [link for link in plaquette.lattice.links if link not in fixed]
    gates = [gate for link in links for gate in _split(link, k)]
    if k > 1:
        signs = parities.corner_signs(plaquette)
        for step in blocks.of_plaquette(plaquette, kernel, fixed):
            gates += [gate for pair in signs[step.link] for gate in cz(*pair)]
            gates += _applied(step, kernel)
    unit, rates = parities.spectrum(plaquette, kernel, scale)
    return gates + parities.ladder(ring) + parities.diagonal(ring, unit), rates


def _split(link: str, k: int) -> list[Gate]:
    """From the binary digits of 2j to its parity and the digits of its whole spin."""
    lowest, *upper = bits(link, k)
    if k & (k + 1) == 0:
        return [cnot(lowest, bit) for bit in upper]
    table = {p: {n // 2: {whole(n, k) // 2: Number(1)} for n in range(p, k + 1, 2)} for p in (0, 1)}
    return isometries(upper, [lowest], table)


def _applied(step: Blocks, kernel: Kernel) -> list[Gate]:
    """Blocks on all digits of their link but the lowest, which is one more control at even k."""
    k = kernel.levels()[-1]
    own, first, width = bits(step.link, k), k % 2, k.bit_length() - k % 2
    gates = [
        gate for n in range(first, 2) for gate in phase(own[n], {1: kernel.phase(step.rate << n)})
    ]
    controls = [bit for name in step.controls for bit in bits(name, k)[first:]]
    table: dict[int, dict[int, dict[int, Number]]] = {}
    for spins, columns in step.table.items():
        pattern = sum(n >> first << width * at for at, n in enumerate(spins))
        for old, column in columns.items():
            sector = table.setdefault(pattern | old % 2 << len(controls), {})
            sector[old // 2] = {new // 2: x for new, x in column.items()}
    return gates + isometries(own[1:], [*controls, own[0]], table)
