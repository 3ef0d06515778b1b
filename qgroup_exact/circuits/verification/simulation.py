"""Sparse simulation for all tau at once, in exact arithmetic or in balls.

A vector maps keys to amplitudes. A key packs a basis state, four bits a qudit, under the
index of an exact rate r, and its amplitude is the coefficient of exp(i r tau). These functions
are linearly independent, so two vectors agree for all tau exactly if their entries agree.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from flint import acb, arb

from qgroup_exact.circuits.gates import Gate
from qgroup_exact.circuits.matrices import BallMatrices, Rows, exact_matrix
from qgroup_exact.numbers.number import Number, ball

BITS = 4
DIGIT = (1 << BITS) - 1
LOST = -1  # In balls, the key of a bound on the norm of all that was dropped as negligible.
MAX_TERMS = 300_000
_MAX_ROOTS = 64
_MAX_CHARACTERS = 20_000

Vector = dict[int, Any]


class Value:
    """An exact amplitude that remembers its sums and products. `Exact.of` makes them."""

    __slots__ = ("_negative", "_of", "_products", "_sums", "number")

    def __init__(self, number: Number, of: Callable[[Number], Value]) -> None:
        self.number, self._of = number, of
        self._negative: Value | None = None
        self._sums: dict[Value, Value] = {}
        self._products: dict[Value, Value] = {}

    def __add__(self, other: Value) -> Value:
        if (total := self._sums.get(other)) is None:
            total = self._sums[other] = other._sums[self] = self._of(self.number + other.number)
        return total

    def __mul__(self, other: Value) -> Value:
        if (product := self._products.get(other)) is None:
            product = self._of(self.number * other.number)
            self._products[other] = other._products[self] = product
        return product

    def __neg__(self) -> Value:
        if self._negative is None:
            self._negative = self._of(-self.number)
        return self._negative


class Exact:
    """Exact amplitudes. One written form has one `Value`, and zero has only one form."""

    def __init__(self, zero: Number) -> None:
        self._values: dict[object, Value] = {}
        self._zero = zero
        self.zero, self.one = self.of(zero), self.of(zero + 1)

    def of(self, x: Number) -> Value:
        if x._field is not self._zero._field:
            x += self._zero
        form = frozenset((radical, c.repr()) for radical, c in x._terms.items())
        if form not in self._values:
            if len(form) > _MAX_ROOTS or any(len(text) > _MAX_CHARACTERS for _, text in form):
                raise ArithmeticError("an amplitude grows too long for exact simulation")
            self._values[form] = Value(x, self.of)
        return self._values[form]

    def matrix(self, gate: Gate) -> Rows:
        return [list(map(self.of, row)) for row in exact_matrix(gate)]

    def tidy(self, vector: Vector) -> Vector:
        zero = self.zero
        return {key: x for key, x in vector.items() if x is not zero}


class Balls:
    """Amplitudes as balls at the current precision, which must be `bits`."""

    def __init__(self, bits: int) -> None:
        self.of, self.matrix, self.one = ball, BallMatrices(), acb(1)
        self._negligible = arb(2) ** -(bits // 2)

    def tidy(self, vector: Vector) -> Vector:
        kept, lost = {}, vector.pop(LOST, arb(0))
        for key, x in vector.items():
            if (size := x.abs_upper()) < self._negligible:
                lost += size
            else:
                kept[key] = x
        if not lost.is_zero():
            kept[LOST] = lost
        return kept


class Operator:
    """A linear map that reads and changes only the bits in `mask`, with cached columns."""

    def __init__(self, mask: int, column: Callable[[int], Vector]) -> None:
        self.mask, self.column = mask, cache(column)


class Space:
    """Some qudits, and the rates that have occurred on them."""

    def __init__(self, names: Sequence[str]) -> None:
        self.shifts = {name: BITS * n for n, name in enumerate(names)}
        self.rate_unit = 1 << BITS * len(names)
        self.rates = [Number(0)]
        self._indices = {Number(0): 0}
        self.add_rates = cache(self._add_rates)

    def pack(self, levels: Sequence[int]) -> int:
        return sum(level << BITS * n for n, level in enumerate(levels))

    def unpack(self, key: int) -> tuple[int, ...]:
        return tuple(key >> shift & DIGIT for shift in self.shifts.values())

    def mask(self, gates: Sequence[Gate]) -> int:
        return sum({DIGIT << self.shifts[name] for gate in gates for name in gate.qudits})

    def rate_key(self, rate: Number) -> int:
        if self._indices.setdefault(rate, len(self.rates)) == len(self.rates):
            self.rates.append(rate)
        return self._indices[rate] * self.rate_unit

    def _add_rates(self, m: int, n: int) -> int:
        return self.rate_key(self.rates[m] + self.rates[n])


class Simulator:
    """Applies gates to vectors, in one arithmetic."""

    def __init__(self, space: Space, arithmetic: Exact | Balls) -> None:
        self.space, self.arithmetic = space, arithmetic

    def apply(self, operator: Operator, vector: Vector) -> Vector:
        mask, column, unit = operator.mask, operator.column, self.space.rate_unit
        image: Vector = {}
        for key, x in vector.items():
            if key == LOST:
                image[LOST] = image.get(LOST, 0) + x
                continue
            rest = key & ~mask
            for new, y in column(key & mask).items():
                if 0 <= new < unit:
                    new += rest
                elif new == LOST:
                    image[LOST] = image.get(LOST, 0) + x.abs_upper() * y
                    continue
                else:
                    new = new % unit + rest % unit + self.space.add_rates(new // unit, rest // unit)
                image[new] = image[new] + x * y if new in image else x * y
        if len(image) > MAX_TERMS:
            raise ArithmeticError(f"one state spreads over more than {MAX_TERMS:,} terms")
        return self.arithmetic.tidy(image)

    def segment(self, runs: Sequence[Sequence[Gate]]) -> Operator:
        """Several runs as one operator. A run is a list of gates with one target."""
        steps = [self._run(run) for run in runs]

        def column(state: int) -> Vector:
            vector, support = {state: self.arithmetic.one}, [state]
            for operator, idle in steps:
                mask = operator.mask
                for key in support:
                    if key & mask not in idle:
                        vector = self.apply(operator, vector)
                        support = [key for key in vector if key != LOST]
                        break
            return vector

        return Operator(self.space.mask([gate for run in runs for gate in run]), column)

    def _run(self, run: Sequence[Gate]) -> tuple[Operator, set[int]]:
        """A run as an operator, with the growing set of states known to pass through unchanged.

        Its gates leave their controls alone, so each state meets a fixed word of them.
        """
        shifts, one = self.space.shifts, self.arithmetic.one
        target = DIGIT << shifts[run[0].target]
        tests = [
            (
                sum(DIGIT << shifts[name] for name, _ in gate.controls),
                sum(level << shifts[name] for name, level in gate.controls),
            )
            for gate in run
        ]
        idle: set[int] = set()

        @cache
        def operators(active: tuple[int, ...]) -> list[Operator]:
            return [self._gate(gate) for gate in simplified([run[n] for n in active])]

        @cache
        def word(controls: int) -> list[Operator]:
            return operators(tuple(n for n, (m, v) in enumerate(tests) if controls & m == v))

        def column(state: int) -> Vector:
            vector = {state: one}
            for operator in word(state & ~target):
                vector = self.apply(operator, vector)
            if len(vector) == 1 and vector.get(state) is one:
                idle.add(state)
            return vector

        return Operator(self.space.mask(run), column), idle

    def _gate(self, gate: Gate) -> Operator:
        """A gate without its controls.

        Its matrix is found on first use, so one without exact entries sends to balls only the
        states that reach its levels.
        """
        shift, one = self.space.shifts[gate.target], self.arithmetic.one
        keys = [level << shift for level in gate.levels]
        rows = cache(lambda: self.arithmetic.matrix(gate))

        def column(key: int) -> Vector:
            if key not in keys:
                return {key: one}
            n = keys.index(key)
            if gate.kind == "x":
                return {keys[1 - n]: one}
            if gate.kind == "evolve":
                rate = -gate.values[n] if gate.inverse else gate.values[n]
                return {key + self.space.rate_key(rate): one}
            return self.arithmetic.tidy(
                {new: row[n] for new, row in zip(keys, rows(), strict=True)}
            )

        return Operator(DIGIT << shift, column)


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
