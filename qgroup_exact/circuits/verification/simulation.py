"""Sparse simulation for all tau at once, in exact arithmetic or in balls.

A vector maps keys to amplitudes. A key packs a basis state, four bits a link, under the
index of an exact rate r, and its amplitude is the coefficient of exp(i r tau). These functions
are linearly independent, so two vectors agree for all tau exactly if their entries agree.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import compress
from typing import Any, NamedTuple

from flint import acb, arb

from qgroup_exact.circuits.gates import Gate, matrix
from qgroup_exact.circuits.matrices import BallMatrices, Rows, exact_matrix, turn, turned
from qgroup_exact.circuits.verification.words import Angles, Run, runs, simplified
from qgroup_exact.numbers.number import Number, ball

BITS = 4
DIGIT = (1 << BITS) - 1
LOST = -1  # In balls, the key of a bound on the norm of all that was dropped as negligible.
MAX_TERMS = 300_000
_MAX_ROOTS = 64
_MAX_CHARACTERS = 20_000
_SEGMENT_LINKS = 5

Vector = dict[int, Any]
Matrix = dict[int, Vector]  # by column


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
        forms: dict[Number, Value] = {}
        self.canonical = cache(lambda x: forms.setdefault(x.number, x))
        self.conjugate = cache(lambda x: self.of(x.number.conjugate()))

    def of(self, x: Number) -> Value:
        if x._field is not self._zero._field:
            x += self._zero
        form = frozenset((radical, c.repr()) for radical, c in x._terms.items())
        # A root can lead to a larger field, in which the same coefficients mean another number.
        if (key := (x._field if form else None, form)) not in self._values:
            if len(form) > _MAX_ROOTS or any(len(text) > _MAX_CHARACTERS for _, text in form):
                raise ArithmeticError("an amplitude grows too long for exact simulation")
            self._values[key] = Value(x, self.of)
        return self._values[key]

    def matrix(self, gate: Gate) -> Rows:
        return [list(map(self.of, row)) for row in exact_matrix(gate)]

    def tidy(self, vector: Vector) -> Vector:
        zero = self.zero
        return {key: x for key, x in vector.items() if x is not zero}

    def combine(self, columns: Matrix, vector: Vector, total: Vector) -> Vector:
        """total + columns * vector."""
        for column, x in vector.items():
            for row, y in columns[column].items():
                total[row] = total[row] + x * y if row in total else x * y
        return self.tidy(total)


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


class Step(NamedTuple):
    """A run as an operator, with the growing set of states known to pass through unchanged."""

    operator: Operator
    idle: set[int]
    target: int  # a mask


class Space:
    """Some links, each with its wires, some auxiliaries, and the rates that have occurred."""

    def __init__(self, links: Mapping[str, Sequence[str]], auxiliaries: Sequence[str]) -> None:
        self.slots = {name: BITS * n for n, name in enumerate([*links, *auxiliaries])}
        self.links = [DIGIT << self.slots[name] for name in links]
        self.auxiliaries = [self.slots[name] for name in auxiliaries]
        self.shifts, self.masks = {}, {}
        for name, slot in self.slots.items():
            wires = links.get(name, [name])
            for shift, wire in enumerate(wires, slot):
                self.shifts[wire], self.masks[wire] = shift, (1 if wires[1:] else DIGIT) << shift
        self.rate_unit = 1 << BITS * len(self.slots)
        self.rates = [Number(0)]
        self._indices = {Number(0): 0}
        self.add_rates = cache(self._add_rates)

    def pack(self, levels: Mapping[str, int]) -> int:
        return sum(level << self.slots[name] for name, level in levels.items())

    def unpack(self, key: int) -> dict[str, int]:
        return {name: key >> slot & DIGIT for name, slot in self.slots.items()}

    def mask(self, gates: Sequence[Gate]) -> int:
        return sum({self.masks[name] for gate in gates for name in gate.qudits})

    def width(self, mask: int) -> int:
        """The number of links that a mask touches."""
        return sum(bool(mask & slot) for slot in self.links)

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
        self._gates: dict[object, tuple[Gate, Operator]] = {}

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

    def segment(self, gates: Sequence[Gate]) -> list[Operator]:
        """The gates as stretches on a few links each, so that their columns are often reused."""
        stretches: list[list[Step]] = []
        masks: list[int] = []
        for step in map(self.step, runs(gates)):
            if not masks or self.space.width(masks[-1] | step.operator.mask) > _SEGMENT_LINKS:
                stretches.append([])
                masks.append(0)
            stretches[-1].append(step)
            masks[-1] |= step.operator.mask
        return list(map(self._stretch, stretches, masks))

    def _stretch(self, steps: Sequence[Step], touched: int) -> Operator:
        def column(state: int) -> Vector:
            vector, support = {state: self.arithmetic.one}, [state]
            for operator, idle, _ in steps:
                mask = operator.mask
                for key in support:
                    if key & mask not in idle:
                        vector = self.apply(operator, vector)
                        support = [key for key in vector if key != LOST]
                        break
            return vector

        return Operator(touched, column)

    def step(self, run: Run) -> Step:
        """A run's gates leave their controls alone, so each state meets a fixed word of them."""
        shifts, masks, one = self.space.shifts, self.space.masks, self.arithmetic.one
        target = masks[run[0].target]
        tests = [
            (
                sum(masks[name] for name, _ in gate.controls),
                sum(level << shifts[name] for name, level in gate.controls),
            )
            for gate in run
        ]
        idle: set[int] = set()

        @cache
        def operators(active: tuple[int, ...]) -> list[Operator]:
            return [self._gate(gate) for gate in simplified([run[n] for n in active])]

        angles = cache(lambda: Angles(run))
        turns = isinstance(self.arithmetic, Exact) and any(g.kind == "rotation" for g in run)

        @cache
        def summed(angle: tuple[tuple[Number, Fraction], ...], exchange: bool) -> list[Operator]:
            rows = turned(turn(angle))[:: -1 if exchange else 1]
            return [self._gate(matrix(run[0].target, sorted(run[0].levels), rows))]

        @cache
        def word(controls: int) -> list[Operator]:
            active = [controls & m == v for m, v in tests]
            if turns:
                return summed(*angles().total(active))
            return operators(tuple(compress(range(len(run)), active)))

        def column(state: int) -> Vector:
            vector = {state: one}
            for operator in word(state & ~target):
                vector = self.apply(operator, vector)
            if len(vector) == 1 and vector.get(state) is one:
                idle.add(state)
            return vector

        return Step(Operator(self.space.mask(run), column), idle, target)

    def _gate(self, gate: Gate) -> Operator:
        # Numbers are slow to hash. Their identities are safe keys, since the gate is kept.
        key = gate._replace(values=(), controls=()), *map(id, gate.values)
        if key not in self._gates:
            self._gates[key] = gate, self._new_gate(gate)
        return self._gates[key][1]

    def _new_gate(self, gate: Gate) -> Operator:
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

        return Operator(self.space.masks[gate.target], column)
