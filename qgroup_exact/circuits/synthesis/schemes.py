"""The schemes: each turns one plaquette into gates."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from qgroup_exact._progress import progress
from qgroup_exact.circuits.claim import MAX_LEVEL
from qgroup_exact.circuits.gates import Gate, around, gcx_count, specialised
from qgroup_exact.circuits.synthesis import level_one, paper_schemes, tadpole
from qgroup_exact.circuits.synthesis.blocks import Fixed
from qgroup_exact.circuits.synthesis.folding import move_gates
from qgroup_exact.circuits.synthesis.qubits import plaquette as binary
from qgroup_exact.circuits.synthesis.tree import Multiplexer
from qgroup_exact.circuits.synthesis.whole_spins import factorized
from qgroup_exact.lattice import Plaquette
from qgroup_exact.recoupling.kernel import Kernel

_MAX_FACTORIZED_LEVEL = 9  # Its cost grows faster than that of folding, and is 0.95 of it here.

Builder = Callable[[Plaquette, Kernel, Fraction, Fixed], list[Gate]]


def _folded(plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed) -> list[Gate]:
    multiplexer = Multiplexer()
    moves = progress(plaquette.moves, "F-moves", len(plaquette.moves))
    outer = [gate for move in moves for gate in move_gates(move, kernel, multiplexer, fixed)]
    sectors = tadpole.loop_sectors(plaquette, kernel, scale)
    return around(outer, [gate for each in sectors for gate in tadpole.interleaved(each)])


def _best(plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed) -> list[Gate]:
    k, options = kernel.levels()[-1], [_folded(plaquette, kernel, scale, fixed)]
    if k == 1 and len(plaquette.ring) <= level_one.MAX_SIDES:
        options.append(level_one.multiplexed(plaquette, kernel, scale, fixed))
    if k % 2 and k <= _MAX_FACTORIZED_LEVEL:
        options.append(factorized(plaquette, kernel, scale, fixed))
    return min((specialised(each, fixed) if fixed else each for each in options), key=gcx_count)


def _paper(build: Callable[[Plaquette, Kernel, Fraction], list[Gate]]) -> Builder:
    """A scheme of the paper, whose gates only read the legs."""

    def gates(plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed) -> list[Gate]:
        full = build(plaquette, kernel, scale)
        return specialised(full, fixed) if fixed else full

    return gates


class Scheme(NamedTuple):
    build: Builder
    limit: int
    gates_per_sector: Callable[[int], int]  # roughly, so as to refuse a huge circuit at once
    qubits: bool = False


SCHEMES = {
    "best": Scheme(_best, MAX_LEVEL, lambda k: 2),
    "qubits": Scheme(binary.qubits, binary.MAX_LEVEL, lambda k: 3 - k % 2, qubits=True),
    "sectors": Scheme(_paper(paper_schemes.sectors), 8, lambda k: 1),
    "baseline": Scheme(_paper(paper_schemes.baseline), 8, lambda k: 11 + 4 * k),
    "reduced": Scheme(_paper(paper_schemes.reduced), 8, lambda k: 14),
    "parity": Scheme(level_one.parity, 1, lambda k: 9),
}
