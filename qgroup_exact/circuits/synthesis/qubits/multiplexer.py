"""Turn one qubit by an angle that other qubits select, with few CNOTs.

A CNOT reverses every turn after it, so a list of turns and CNOTs adds up angles with the signs
of parities of the controls. Patterns that no physical state has are unconstrained, and so no
more parities are needed than there are patterns.
"""

import cmath
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq_poly

from qgroup_exact.circuits.gates import Gate, cnot, evolve
from qgroup_exact.numbers.convert import to_fraction
from qgroup_exact.numbers.number import I, Number

HALF_TURN = Number(-1)  # Its argument is pi.


def rotation(target: str, angle: Iterable[tuple[Number, Fraction]]) -> list[Gate]:
    """The rotation by sum(w Arg v) over some pairs (v, w), or none if no term is left."""
    pairs = list(angle)
    turns = sum((w for v, w in pairs if v is HALF_TURN), Fraction(1)) % 2 - 1
    pairs = [(HALF_TURN, turns), *((v, w) for v, w in pairs if v is not HALF_TURN)]
    if not (terms := [(v, w) for v, w in pairs if w]):
        return []
    values, weights = zip(*terms, strict=True)
    return [Gate("rotation", target, (0, 1), values, weights=weights)]


def rotations(target: str, controls: Sequence[str], units: Mapping[int, Number]) -> list[Gate]:
    """Rotate by Arg(units[x]) if the controls hold the binary digits of x."""
    basis = {HALF_TURN: 0}
    angles = {}
    for unit in set(units.values()):  # Only the angles below pi/4 are new.
        quarters = round(cmath.phase(complex(unit)) * 2 / math.pi)
        rest = unit * I**-quarters
        sign = rest.imag.sign()
        rest = rest.conjugate() if sign < 0 else rest
        eighths = sign * (rest.real == rest.imag)
        angles[unit] = (2 * quarters + eighths, 0 if eighths else sign, rest)
    vectors = {}  # A polynomial serves as a vector of rationals: the weight of each basis angle.
    for x, unit in sorted(units.items()):
        eighths, sign, rest = angles[unit]
        vectors[x] = fmpq_poly([eighths], 4)
        if sign:
            vectors[x] += fmpq_poly([sign]).left_shift(basis.setdefault(rest, len(basis)))

    def turn(target: str, vector: fmpq_poly) -> list[Gate]:
        pairs = zip(basis, vector.coeffs(), strict=False)
        return rotation(target, ((v, to_fraction(w)) for v, w in pairs if w))

    return _walk(target, controls, _parities(vectors), turn)


def evolutions(target: str, controls: Sequence[str], rates: Mapping[int, Number]) -> list[Gate]:
    """exp(i tau rates[x] Z) if the controls hold the binary digits of x."""
    return _walk(target, controls, _parities(rates), _z_turn)


def diagonal_evolution(wires: Sequence[str], rates: Sequence[Number]) -> list[Gate]:
    """exp(i tau rates[x]) if the wires hold the binary digits of x."""
    terms = _parities(dict(enumerate(rates)))
    mean, lowest = terms.get(0, Number(0)), terms.get(1, Number(0))
    gates = [evolve(wires[0], {n: x for n, x in enumerate([mean + lowest, mean - lowest]) if x})]
    for n in range(1, len(wires)):
        own = {mask ^ 1 << n: c for mask, c in terms.items() if mask >> n == 1}
        gates += _walk(wires[n], wires[:n], own, _z_turn)
    return [gate for gate in gates if gate.levels]


def _z_turn(target: str, rate: Number) -> list[Gate]:
    return [evolve(target, {0: rate, 1: -rate})]


def _parities(values: Mapping[int, Any]) -> dict[int, Any]:
    """A few terms c[m] with values[x] = sum((-1)^(x . m) c[m]), in exact arithmetic."""
    first = next(iter(values.values()), 0)
    if all(value == first for value in values.values()):
        return {0: first} if first else {}

    def halved(bit: int) -> dict[int, Any]:
        pairs = ((x, values.get(x | bit)) for x in values if not x & bit)
        return {x: (values[x] - other) / 2 for x, other in pairs if other is not None}

    def cost(bit: int) -> tuple[int, int]:
        differ = [values[x] != values[x | bit] for x in values if not x & bit and x | bit in values]
        return sum(differ), -len(differ)

    some = next(iter(values))
    varying = [1 << n for n in range(max(values).bit_length())]
    bit = min((b for b in varying if any((x ^ some) & b for x in values)), key=cost)
    odd = {mask | bit: c for mask, c in _parities(halved(bit)).items()}
    rest = {}
    for x, value in values.items():
        if x & ~bit not in rest:
            for mask, c in odd.items():
                value = value + c if (x & mask).bit_count() % 2 else value - c
            rest[x & ~bit] = value
    return _parities(rest) | odd


def _walk(
    target: str,
    controls: Sequence[str],
    terms: Mapping[int, Any],
    turn: Callable[[str, Any], list[Gate]],
) -> list[Gate]:
    """Bring each term's parity to the target in turn, and then take the last one away."""
    turns = {mask: gates for mask, c in terms.items() if (gates := turn(target, c))}
    gates, held = [], 0
    for mask in [*_tour(list(turns)), 0]:
        gates += [cnot(name, target) for n, name in enumerate(controls) if (held ^ mask) >> n & 1]
        gates += turns.pop(mask, [])
        held = mask
    return gates


def _tour(masks: list[int]) -> list[int]:
    """A short closed path from 0 through the masks: the nearest first, then uncrossed."""
    left, path = sorted({*masks} - {0}), [0]
    while left:
        path.append(min(left, key=lambda mask: (mask ^ path[-1]).bit_count()))
        left.remove(path[-1])
    path.append(0)
    shorter = True
    while shorter:
        shorter = False
        for m in range(len(path) - 1):
            a, b = path[m : m + 2]
            if (gap := (a ^ b).bit_count()) < 2:
                continue
            for n in range(len(path) - 1):
                c, d = path[n : n + 2]
                new = (a ^ c).bit_count() + (b ^ d).bit_count()
                if n != m and new < gap + (c ^ d).bit_count():
                    low, high = sorted((m, n))
                    path[low + 1 : high + 1] = path[high:low:-1]
                    shorter = True
                    break
    return path[:-1]
