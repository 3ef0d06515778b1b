"""An F-move at k = 4 or 6, with the sectors that mirror one another folded together.

Replacing n by k - n on two of the controls a, b, c, d, and on the old or the new spin to match,
changes an F-symbol by a sign at most. So one block serves all sectors that differ by an even
number of mirrors, and the signs are found as a polynomial of degree three in the digits.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations

from qgroup_exact.circuits.gates import Gate, around, ccz, cnot, cz, phase
from qgroup_exact.circuits.reflections import Vector
from qgroup_exact.circuits.register import bits
from qgroup_exact.circuits.synthesis import blocks
from qgroup_exact.circuits.synthesis.qubits.codes import code, packed
from qgroup_exact.circuits.synthesis.qubits.isometries import isometries
from qgroup_exact.circuits.synthesis.qubits.multiplexer import rotations
from qgroup_exact.lattice.operators import moves
from qgroup_exact.numbers.number import I, Number
from qgroup_exact.recoupling.kernel import Kernel

_SUM = ""  # A control that stands for the sum of some links' mirror digits.


def folded(move: moves.FMove, kernel: Kernel, fixed: blocks.Fixed) -> list[Gate]:
    """The real part of the move on the link's upper digits, up to a sign on the legs and itself."""
    k, step = kernel.levels()[-1], blocks.of_move(move, kernel, fixed)
    table: dict[int, dict[int, Vector]] = defaultdict(dict)
    signs: dict[tuple[int, int], bool] = {}

    def mirror(n: int, flag: int) -> int:
        return k - n if flag else n

    for spins, columns in step.table.items():
        named = {**fixed, **dict(zip(step.controls, spins, strict=True))}
        fa, fb, fc, fd = flags = [2 * named[name] > k for name in move.controls]
        a, b, c, d = (mirror(named[n], f) for n, f in zip(move.controls, flags, strict=True))
        odd, digits = fa ^ fb ^ fc ^ fd, [code(n, k) for n in spins]
        pattern = packed([n % 4 for n in digits], 2) << 1 | odd << 2 * len(digits) + 1
        for old, column in columns.items():
            rows, low = {}, mirror(old, fa ^ fd)
            for new, x in column.items():
                high = mirror(new, fa ^ fb)
                y = moves.amplitude(kernel, 0, (a, b, mirror(c, odd), d), high, low)
                rows[code(high, k) // 2] = y
                # A quarter turn is a mirror with a sign where it starts above the middle.
                turns = (fa ^ fd and 2 * old > k) ^ (fa ^ fb and 2 * high > k)
                start, end = (packed([code(n, k), *digits], 3) for n in (old, new))
                signs[start, end] = (x != y) ^ turns
            table[pattern | old % 2][code(low, k) // 2] = dict(sorted(rows.items()))
    left, right, ahead, behind = move.controls
    lowest, *upper = bits(move.link, k)
    classes = [bit for name in step.controls for bit in bits(name, k)[:2]]
    wires = [bit for name in (move.link, *step.controls) for bit in bits(name, k)]
    before, after = _polynomials(signs, wires, {*bits(ahead, k), *bits(behind, k)})
    if ahead == behind:
        turned = _expanded(isometries(upper, [lowest, *classes, _SUM], table), move.controls, k)
    else:  # The sum is kept for a while in a link of the ring.
        total = bits(ahead, k)[2]
        summing = [cnot(bits(name, k)[2], total) for name in (left, right, behind)]
        turned = around(summing, isometries(upper, [lowest, *classes, total], table))
    return [
        *before,
        *_mirrored(move.link, [left, behind], k),
        *turned,
        *(cnot(bits(name, k)[0], lowest) for name in (behind, right)),
        *_mirrored(move.link, [left, right], k),
        *after,
    ]


def _expanded(gates: Sequence[Gate], links: Sequence[str], k: int) -> list[Gate]:
    summed = [bits(link, k)[2] for link in dict.fromkeys(links) if links.count(link) % 2]
    return [
        each
        for gate in gates
        for each in ([cnot(bit, gate.target) for bit in summed] if _SUM in gate.qudits else [gate])
    ]


def _mirrored(link: str, controls: Sequence[str], k: int) -> list[Gate]:
    """Mirror a link if just one of two others is mirrored. The middle spin has one code only."""
    *lower, flag = bits(link, k)
    lesser = range(k // 2 + 1)
    units = {n + 4 * odd: I if odd and 2 * n < k else Number(1) for n in lesser for odd in (0, 1)}
    return _expanded(rotations(flag, [*lower, _SUM], units), controls, k)


def _polynomials(
    signs: Mapping[tuple[int, int], bool], wires: Sequence[str], ring: set[str]
) -> tuple[list[Gate], list[Gate]]:
    """Gates before and after a move that give the `signs` of the digits before and after it.

    A sign afterwards that depends on no wire of the `ring` does not matter, and so has no gate.
    """
    terms = [
        (side, digits)
        for degree in range(4)
        for side in (0, 1)
        for digits in combinations(range(len(wires)), degree)
    ]

    def matters(term: tuple[int, tuple[int, ...]]) -> bool:
        side, digits = term
        return bool(digits) and (not side or any(wires[n] in ring for n in digits))

    terms.sort(key=matters)
    # Elimination modulo 2, with the cheapest terms first. An integer holds a bit for each sign.
    values = [
        [packed([x[side] >> n & 1 for x in signs], 1) for n in range(len(wires))] for side in (0, 1)
    ]
    basis: dict[int, tuple[int, int]] = {}
    relations = []

    def reduced(vector: int, used: int) -> tuple[int, int]:
        while (top := vector.bit_length()) in basis:
            vector, used = vector ^ basis[top][0], used ^ basis[top][1]
        return vector, used

    for at, (side, digits) in enumerate(terms):
        vector = (1 << len(signs)) - 1
        for n in digits:
            vector &= values[side][n]
        if (row := reduced(vector, 1 << at))[0]:
            basis[row[0].bit_length()] = row
        else:
            relations.append(row[1])
    rest, used = reduced(packed(list(signs.values()), 1), 0)
    if rest:
        raise ArithmeticError("the signs of mirrored F-symbols are not cubic; please report it")
    sized = [packed([matters(x) and len(x[1]) == n for x in terms], 1) for n in (2, 3)]

    def cost(used: int) -> int:
        return (used & sized[0]).bit_count() + 6 * (used & sized[1]).bit_count()

    while cost(cheaper := min((used ^ x for x in relations), key=cost, default=used)) < cost(used):
        used = cheaper
    gates: tuple[list[Gate], list[Gate]] = [], []
    for at, (side, digits) in enumerate(terms):
        if used >> at & 1 and matters((side, digits)):
            names = [wires[n] for n in reversed(digits)]
            makers: list[Callable[..., list[Gate]]] = [lambda x: phase(x, {1: -1}), cz, ccz]
            gates[side].extend(makers[len(names) - 1](*names))
    return gates
