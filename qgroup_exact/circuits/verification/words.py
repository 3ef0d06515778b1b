"""Exact rules that shorten a product of gates on one wire."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from qgroup_exact.circuits.gates import Gate
from qgroup_exact.numbers.number import Number

Run = Sequence[Gate]  # gates with one target


def runs(gates: Sequence[Gate]) -> list[Run]:
    """The gates in runs. Rotations are kept apart, with the exchanges of the same two levels."""

    def plane(gate: Gate) -> object:
        return gate.kind in ("x", "rotation") and sorted(gate.levels)

    def split(run: list[Gate]) -> Iterator[Run]:
        if any(gate.kind == "rotation" for gate in run):
            yield from (list(piece) for _, piece in groupby(run, plane))
        else:
            yield run

    return [each for _, run in groupby(gates, lambda g: g.target) for each in split(list(run))]


class Angles:
    """Adds up the rotations of a run. An exchange reverses them, as X R(t) = R(-t) X."""

    def __init__(self, run: Run) -> None:
        import numpy as np

        self._exchanges = np.array([gate.kind == "x" for gate in run])
        columns: dict[Number, int] = {}
        distinct = {id(value): value for gate in run for value in gate.values}
        column = {key: columns.setdefault(x, len(columns)) for key, x in distinct.items()}
        self._values = list(columns)
        self._scale = math.lcm(*{w.denominator for gate in run for w in gate.weights})
        rows = [[0] * len(columns) for _ in run]
        for row, gate in zip(rows, run, strict=True):
            sign = -1 if gate.inverse != (gate.levels[0] > gate.levels[1]) else 1
            for value, w in zip(gate.values, gate.weights, strict=True):
                row[column[id(value)]] += sign * w.numerator * (self._scale // w.denominator)
        small = sum(abs(n) for row in rows for n in row) < 2**62
        self._weights = np.array(rows, np.int64 if small else object)

    def total(self, active: Sequence[bool]) -> tuple[tuple[tuple[Number, Fraction], ...], bool]:
        """The one angle of the gates that are `active`, and whether an exchange follows it."""
        import numpy as np

        acting = np.asarray(active, bool)
        flips = np.cumsum(acting & self._exchanges, dtype=np.int64) % 2
        signs = ((1 - 2 * flips) * acting).astype(self._weights.dtype)
        sums = zip(self._values, (signs @ self._weights).tolist(), strict=True)
        return tuple((x, Fraction(n, self._scale)) for x, n in sums if n), bool(flips[-1])


def simplified(word: Sequence[Gate]) -> list[Gate]:
    """An equal product of gates on one qudit, by two exact rules. Controls are ignored.

    A sign between rotations that gather a vector into its level is the reflection in that
    vector, and a gate next to its own inverse cancels.
    """
    word = [gate._replace(controls=()) for gate in word]
    product: list[Gate] = []
    position = 0
    while position < len(word):
        gate, length = _reflection_at(word, position) or (word[position], 1)
        position += length
        if product and product[-1] == gate.adjoint():
            product.pop()
        else:
            product.append(gate)
    return product


def _reflection_at(word: Sequence[Gate], start: int) -> tuple[Gate, int] | None:
    """The reflection 1 - 2 v v^T / v^T v that the gates from `start` spell, and their number.

    The rotations g(n) on (l0, ln) with the values v0 ... vn satisfy g(1) ... g(m) |l0> = v/|v|.
    """
    target, levels, normal = word[start].target, word[start].levels[:1], word[start].values[:1]
    end = start
    while end < len(word):
        gate = word[end]
        continues = gate.levels[0] == levels[0] and gate.values[:-1] == normal
        if gate.kind != "givens" or not gate.inverse or not continues or gate.levels[1] in levels:
            break
        levels, normal, end = (*levels, gate.levels[1]), gate.values, end + 1
    if end in (start, len(word)):
        return None
    pair, one = word[end].levels, Number(1)
    sign = [Gate("phase", target, levels[:1], (-one,))]
    if word[end].kind == "givens" and pair[0] == levels[0]:
        # This rotation takes |l0> to the normal of the exchange.
        split = Gate("givens", target, pair, (one, -one))
        sign = [split, Gate("x", target, tuple(sorted(pair))), split.adjoint()]
    elif word[end].inverse:
        sign = [sign[0].adjoint()]
    expected = sign + [gate.adjoint() for gate in reversed(word[start:end])]
    if list(word[end : end + len(expected)]) != expected:
        return None
    scale = 2 / sum((x * x for x in normal), Number(0))
    entries = (
        int(m == n) - scale * x * y for m, x in enumerate(normal) for n, y in enumerate(normal)
    )
    return Gate("matrix", target, levels, tuple(entries)), end - start + len(expected)
