"""Gates, each held by an exact definition. docs/circuit-format.md gives their matrices."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from qgroup_exact.numbers.number import Number

AUXILIARY = "aux"
AUXILIARY_LEVELS = 5
KINDS = "x", "phase", "evolve", "matrix", "givens", "eigenbasis", "eigenphase"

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
