"""Short circuits for k = 2 and 3, where an F-move turns one qubit.

Each `_Word` lists the controls of the CNOTs onto that qubit, with a rotation before, between and
after them. Once the controls are chosen, the angles solve linear equations modulo a full turn, one
for each physical state. The words are the shortest solvable ones that simulated annealing found.
Nothing here is trusted: `verify` proves the circuits that they make.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from qgroup_exact.circuits.gates import Gate, cnot, cz, phase
from qgroup_exact.circuits.synthesis import blocks, parities
from qgroup_exact.circuits.synthesis.parities import digit, parity
from qgroup_exact.circuits.synthesis.qubits.multiplexer import HALF_TURN, rotation
from qgroup_exact.lattice.operators import moves
from qgroup_exact.lattice.operators.plaquette import Plaquette
from qgroup_exact.numbers.number import I
from qgroup_exact.recoupling.kernel import Kernel


class _Word(NamedTuple):
    """A small letter is the upper digit of a control or of the link j, a capital its parity."""

    controls: str
    turns: tuple[int, ...]  # in units of pi/32
    golden: tuple[int, ...] = ()  # in eighths of the angle of the Fibonacci model's F-matrix
    sign: bool = True  # whether Z comes first


# fmt: off
_MOVES = {
    2: _Word("ADABDacDBDCacdDbBdD",
             (13, -11, -1, -13, -3, -5, 8, -6, -2, -14, 14, 8, -8, 4, -15, 7, -4, 12, 12, 4)),
    3: _Word("dbcdabdbcd",
             (12, -16, 4, 8, -16, 8, 4, -8, 4, 8, -8), (-1, 1, 0, 1, -1, 0, -1, 1, 0, 1, -1)),
}
_LAST_MOVES = {  # on a ring of two links, where c and d are the same
    2: _Word("bCJCcaJ", (-16, -6, -6, 10, 2, 8, -4, 12)),
    3: _Word("babcb", (4, -4, -4, 4, 8, -8), (2, -2, 0, 0, 2, -2), sign=False),
}
# A square allows more. Its moves find the sum of c and d in the place of c: of their parities at
# k = 2, of their whole spins at k = 3. The first two may leave a sign on the new vertex, since
# their signs cancel, and at k = 2 they may leave the unused digit of a new spin 1/2 in any state.
_SQUARE_MOVES = {
    2: _Word("BAcaBDcabdBCBbJ", (10, 2, -6, 8, -4, 8, 4, 8, -6, -8, 13, 5, 5, -7, -14, 14)),
    3: _Word("dbcbadcbc",
             (-12, 8, 4, 0, 8, 4, 0, 0, -8, -4), (0, 1, -1, -1, 1, 0, 1, 1, -1, -1)),
}
_SQUARE_LAST_MOVES = {
    2: _Word("bcACacAab", (12, -6, 12, -10, -10, -16, -12, 4, 6, -12), sign=False),
    3: _Word("bcacb", (12, 4, -16, 0, 4, -4), (2, 0, 2, -2, 0, -2)),
}
# fmt: on


def _spelt(word: _Word, link: str, controls: Mapping[str, str], kernel: Kernel) -> list[Gate]:
    """`controls` gives the link that each small letter stands for."""
    target, unit = digit(link), kernel.one
    if word.golden:
        cosine, sine = (moves.amplitude(kernel, 0, (2, 2, 2, 2), new, 0) for new in (0, 2))
        unit = abs(cosine) + I * abs(sine)
    gates = phase(target, {1: -1}) if word.sign else []
    for n, turn in enumerate(word.turns):
        golden = Fraction(word.golden[n] if word.golden else 0, 8)
        gates += rotation(target, [(HALF_TURN, Fraction(turn, 32)), (unit, golden)])
        for letter in word.controls[n : n + 1]:
            name = {**controls, "j": link}[letter.lower()]
            gates.append(cnot(digit(name) if letter.islower() else parity(name), target))
    return gates


def move(move: moves.FMove, kernel: Kernel) -> list[Gate]:
    """The real part of a move on the link's upper digit, up to a sign on the legs and itself."""
    words = _LAST_MOVES if move.controls[2] == move.controls[3] else _MOVES
    controls = dict(zip("abcd", move.controls, strict=True))
    return _spelt(words[kernel.levels()[-1]], move.link, controls, kernel)


def square(plaquette: Plaquette, kernel: Kernel) -> list[Gate]:
    """The three moves of a square, with what its parities need. At k = 3 that is the `ladder`."""
    k, ring = kernel.levels()[-1], parities.from_loop(plaquette)
    loop, rung, last, _ = ring
    gates = [cnot(parity(loop), parity(last))]
    if k == 3:
        gates = [*parities.ladder(ring), cnot(digit(loop), digit(last))]
        # The ladder leaves the sum of the rungs' parities on one, and that of the others on `last`.
        gates += [gate for link in ring[1::2] for gate in cz(parity(last), digit(link))]
        signed = [leg for leg in plaquette.legs if plaquette.legs.count(leg) == 1]
        gates += cz(parity(rung), digit(last))
        gates += [gate for leg in signed for gate in cz(digit(leg), parity(loop))]
    *firsts, final = plaquette.moves
    for each in firsts:
        a, b, c, d = each.controls
        controls = dict(zip("abcd", (a, b, c, d) if d == loop else (b, a, d, c), strict=True))
        gates += _spelt(_SQUARE_MOVES[k], each.link, controls, kernel)
        gates += [cnot(parity(loop), parity(each.link))] * (k == 2)
    # The new legs have the parity that `last` now holds.
    controls = dict(zip("abc", final.controls, strict=False))
    spelt = phase(digit(loop), {1: -1}) * (k == 3)  # The old spin's Z is on both terms of the sum.
    spelt += _spelt(_SQUARE_LAST_MOVES[k], last, controls, kernel)
    held = ((parity(controls["a"]), 1),)
    return gates + [
        gate._replace(controls=((parity(last), 1),)) if gate.controls == held else gate
        for gate in spelt
    ]


def loop(plaquette: Plaquette, kernel: Kernel) -> list[Gate]:
    """G in one or two CNOTs: it turns the digit in one sector, and is undone in the others."""
    k, step = kernel.levels()[-1], blocks.of_loop(plaquette, kernel, {})
    target, columns, (leg,) = digit(step.link), step.table[0,], step.controls
    unit = columns[0][0] - I * columns[2][0]
    half = (
        (HALF_TURN, Fraction(-1 if unit.imag < 0 else 1, 8)) if k == 2 else (unit, Fraction(1, 2))
    )
    before, after = (rotation(target, [(HALF_TURN, Fraction(n, 4)), half]) for n in (1, -1))
    gates = [*before, cnot(digit(leg) if k == 3 else parity(step.link), target), *after]
    return gates + [cnot(digit(leg), target)] * (k == 2)
