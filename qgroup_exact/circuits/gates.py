"""Gates, each held by an exact definition. docs/circuit-format.md gives their matrices."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from qgroup_exact.numbers.number import I, Number, sqrt

AUXILIARY = "aux"
AUXILIARY_LEVELS = 5
KINDS = "x", "phase", "evolve", "matrix", "givens", "eigenbasis", "eigenphase", "rotation"

ROOT_HALF = sqrt(Fraction(1, 2))
EIGHTH_TURN = (1 + I) * ROOT_HALF

Control = tuple[str, int]


class Gate(NamedTuple):
    """An operation on some `levels` of the qudit `target`, applied if all `controls` hold.

    A control is a qudit and a level. `kind` says how the exact `values` and `weights` define
    the matrix, and `inverse` takes its adjoint. A GCX is an "x" with one control.
    """

    kind: str
    target: str
    levels: tuple[int, ...]
    values: tuple[Number, ...] = ()
    controls: tuple[Control, ...] = ()
    inverse: bool = False
    weights: tuple[Fraction, ...] = ()

    @property
    def qudits(self) -> tuple[str, ...]:
        """The controls' names, then the target."""
        return (*(name for name, _ in self.controls), self.target)

    def adjoint(self) -> Gate:
        """The gate that undoes this one."""
        return self if self.kind == "x" else self._replace(inverse=not self.inverse)


def swap(target: str, a: int, b: int, *controls: Control) -> Gate:
    return Gate("x", target, (min(a, b), max(a, b)), controls=controls)


def phase(target: str, factors: Mapping[int, Number | int], *controls: Control) -> list[Gate]:
    """The gate that multiplies levels by factors of modulus 1, or none if they are all 1."""
    levels = tuple(level for level in sorted(factors) if factors[level] != 1)
    values = tuple(Number(factors[level]) for level in levels)
    return [Gate("phase", target, levels, values, controls)] if levels else []


def evolve(target: str, rates: Mapping[int, Number], *controls: Control) -> Gate:
    return Gate("evolve", target, tuple(rates), tuple(rates.values()), controls)


def matrix(
    target: str, levels: Iterable[int], rows: Sequence[Sequence[Number]], *controls: Control
) -> Gate:
    return Gate("matrix", target, tuple(levels), tuple(x for row in rows for x in row), controls)


def cnot(control: str, target: str, level: int = 1) -> Gate:
    return swap(target, 0, 1, (control, level))


def hadamard(target: str) -> Gate:
    return matrix(target, (0, 1), [[ROOT_HALF, ROOT_HALF], [ROOT_HALF, -ROOT_HALF]])


def cz(control: str, target: str) -> list[Gate]:
    return around([hadamard(target)], [cnot(control, target)])


def ccz(x: str, y: str, z: str) -> list[Gate]:
    """The sign -1 on the state 111, in six CNOTs."""
    gates = [gate for name in (x, y, z) for gate in phase(name, {1: EIGHTH_TURN})]
    for control, power in (y, -1), (x, 1), (y, -1), (x, 0):
        gates += [cnot(control, z), *phase(z, {1: EIGHTH_TURN**power})]
    return gates + around([cnot(x, y)], phase(y, {1: EIGHTH_TURN**-1}))


def rows_of(values: tuple[Number, ...]) -> list[tuple[Number, ...]]:
    """The square matrix that a gate's values list row by row."""
    size = math.isqrt(len(values))
    return [values[n : n + size] for n in range(0, len(values), size)]


def adjoint(gates: Sequence[Gate]) -> list[Gate]:
    return [gate.adjoint() for gate in reversed(gates)]


def around(outer: Sequence[Gate], inner: Iterable[Gate]) -> list[Gate]:
    """`outer`, then `inner`, then `outer` undone."""
    return [*outer, *inner, *adjoint(outer)]


def gcx_count(gates: Iterable[Gate]) -> int:
    return sum(gate.kind == "x" and len(gate.controls) == 1 for gate in gates)


def renamed(gates: Iterable[Gate], names: Mapping[str, str]) -> list[Gate]:
    return [
        gate._replace(
            target=names[gate.target], controls=tuple((names[q], n) for q, n in gate.controls)
        )
        for gate in gates
    ]


def cancelled(gates: Iterable[Gate]) -> list[Gate]:
    """An equal list, without the pairs of inverse gates that have nothing between them."""
    kept: list[Gate | None] = []
    history: dict[str, list[int]] = {}
    for gate in gates:
        stacks = [history.setdefault(name, [-1]) for name in gate.qudits]
        last = max(stack[-1] for stack in stacks)
        if last >= 0 and kept[last] == gate.adjoint():
            kept[last] = None
            for stack in stacks:
                stack.pop()
        else:
            for stack in stacks:
                stack.append(len(kept))
            kept.append(gate)
    return [gate for gate in kept if gate]


def unfolded(gates: Sequence[Gate]) -> tuple[Sequence[Gate], Sequence[Gate]]:
    """The longest `outer` without tau, and the `inner`, that `around` makes this list from."""
    size = 0
    while 2 * size + 1 < len(gates) and gates[size].kind != "evolve":
        if gates[size].adjoint() != gates[-1 - size]:
            break
        size += 1
    return gates[:size], gates[size : len(gates) - size]


def specialised(gates: Sequence[Gate], known: Mapping[str, int]) -> list[Gate]:
    """The same operator where some wires have `known` levels, without those wires.

    They may be controls, and the targets of phases that are undone later.
    """

    def kept(half: Sequence[Gate]) -> list[Gate]:
        return cancelled(
            gate._replace(controls=tuple(pair for pair in gate.controls if pair[0] not in known))
            for gate in half
            if gate.target not in known and all(known.get(q, n) == n for q, n in gate.controls)
        )

    return around(*map(kept, unfolded(gates)))
