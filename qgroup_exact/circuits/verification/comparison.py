"""Compare the gates of one factor with the exponential that they claim to apply."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import groupby
from typing import Any

from flint import arb

from qgroup_exact._progress import progress
from qgroup_exact.circuits.claim import Factor
from qgroup_exact.circuits.gates import AUXILIARY, Gate
from qgroup_exact.circuits.matrices import InexactError
from qgroup_exact.circuits.verification.simulation import (
    LOST,
    Balls,
    Exact,
    Operator,
    Simulator,
    Space,
    Value,
    Vector,
)
from qgroup_exact.lattice.energy.hamiltonian import casimir_values
from qgroup_exact.lattice.operators.plaquette import Plaquette, box_action, corners
from qgroup_exact.lattice.states.graph import Lattice
from qgroup_exact.lattice.states.labellings import labellings
from qgroup_exact.lattice.states.paper_counts import transfer_dimension
from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.number import Number, ball
from qgroup_exact.recoupling.kernel import Kernel

MAX_BALL_STATES = 4000
_SEGMENT_LINKS = 5

Matrix = dict[int, Vector]  # by column
Runs = list[list[Gate]]


class RefutedError(Exception):
    """Its arguments are the input state and what went wrong."""


def spell(state: Mapping[str, Fraction]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in state.items())


class Check:
    """One factor against its gates, on every state that is physical at its ring."""

    def __init__(
        self, lattice: Lattice, kernel: Kernel, factor: Factor, gates: Sequence[Gate]
    ) -> None:
        self.kernel, self.factor, self.gates = kernel, factor, gates
        self.k, self.done, self.enclosed = kernel.levels()[-1], 0, 0
        self.bound: arb | None = None
        self.defines_balls = any(gate.kind.startswith("eigen") for gate in gates)
        self.plaquette = None
        self.triads, self.size = [], self.k + 1
        if factor.operator == "box":
            self.plaquette = Plaquette(lattice, factor.links)
            self.triads = corners(self.plaquette)
            self.size = transfer_dimension(self.k, True, len(factor.links))
        own = dict.fromkeys([*factor.links, *(triad[0] for triad in self.triads)])
        touched = {name for gate in gates for name in gate.qudits} - {AUXILIARY, *own}
        self.size *= (self.k + 1) ** len(touched)
        self.links = [*own, *sorted(touched)]

    def run(self) -> None:
        """Return if no state fails, leaving `bound` set if any needed balls."""
        self.space, self.numbers = Space([*self.links, AUXILIARY]), Exact(self.kernel.zero)
        self.exact = Simulator(self.space, self.numbers)
        self.weights = self._projector_weights()
        runs = [list(run) for _, run in groupby(self.gates, lambda gate: gate.target)]
        cuts = _segments(runs)
        self.segments = list(map(self.exact.segment, cuts))
        self.undone: dict[tuple[int, int], bool] = {}
        self.cores: dict[object, bool] = {}
        forms: dict[Number, Value] = {}
        self.canonical = cache(lambda x: forms.setdefault(x.number, x))
        bits = 256 if self.defines_balls else 2048
        balls = Simulator(self.space, Balls(bits))
        enclosures = cache(lambda: list(map(balls.segment, cuts)))
        for operator in self._sectors():
            try:
                if not self._holds_by_peeling(operator):
                    self._compare(self.exact, self.segments, operator)
            except InexactError:
                self.enclosed += len(operator)
                if self.enclosed > MAX_BALL_STATES:
                    raise ArithmeticError(
                        "some gates have no exact product, and balls have found no fault within "
                        f"their limit of {MAX_BALL_STATES:,} states"
                    ) from None
                with precision(bits):
                    self._compare(balls, enclosures(), operator)
            self.done += len(operator)
        del self.numbers, self.exact, self.segments, self.cores, self.canonical

    def _sectors(self) -> Iterator[Matrix]:
        """The claimed operator, in blocks that it does not connect."""
        sectors, active = defaultdict(list), len(self.factor.links)
        for state in labellings(self.kernel, self.links, self.triads):
            sectors[state[active:]].append(state)
        pack, of = self.space.pack, self.numbers.of
        if self.plaquette:
            action = box_action(self.plaquette, self.kernel, self.links, of)
        else:
            values = casimir_values(self.factor.operator, self.k)
            action = lambda state: {state: of(values[state[0]])}  # noqa: E731
        for key in progress(sorted(sectors), "verifying", len(sectors)):
            yield {
                pack(state): {pack(new): x for new, x in action(state).items()}
                for state in sorted(sectors[key])
            }

    def _projector_weights(self) -> dict[int, list[Value]]:
        """For each root r = 2cos(n pi/(k+2)) of U(k+1), the w in its projector sum(w[j] U(j)).

        U(j) is the Chebyshev polynomial with U(j+1) = x U(j) - U(j-1).
        """
        weights = {}
        for n in range(1, self.k + 2):
            root = self.kernel.bracket(n + 1) - self.kernel.bracket(n - 1)
            row = [self.kernel.zero, (4 - root * root) / (2 * self.k + 4)]
            for _ in range(self.k):
                row.append(root * row[-1] - row[-2])
            rate = self.space.rate_key(root * self.factor.coefficient)
            weights[rate] = list(map(self.numbers.of, row[1:]))
        return weights

    def _expected(self, operator: Matrix, state: int) -> Vector:
        """The exponential on a basis state, split exactly into eigenvectors."""
        numbers = self.numbers
        if not self.plaquette:
            rate = operator[state][state].number * self.factor.coefficient
            return {state + self.space.rate_key(rate): numbers.one}
        terms: list[Vector] = [{}, {state: numbers.one}]
        for _ in range(self.k + 1):
            behind = {key: -x for key, x in terms[-2].items()}
            terms.append(self._combine(operator, terms[-1], behind))
        if terms.pop():
            raise ArithmeticError("Box has an eigenvalue that is not 2cos(n pi/(k+2))")
        basis = dict(enumerate(terms[1:]))
        return {
            key + rate: x
            for rate, row in self.weights.items()
            for key, x in self._combine(basis, dict(enumerate(row)), {}).items()
        }

    def _combine(self, matrix: Matrix, vector: Vector, total: Vector) -> Vector:
        """total + matrix * vector."""
        for column, x in vector.items():
            for row, y in matrix[column].items():
                total[row] = total[row] + x * y if row in total else x * y
        return self.numbers.tidy(total)

    def _holds_by_peeling(self, operator: Matrix) -> bool:
        """A shortcut that can prove a block, but never refute it.

        If the last segment undoes the first, S, and S takes the block's span onto that of as
        many basis states, then the gates between need only give exp(i tau S Box S^dagger).
        """
        apply, one, segments = self.exact.apply, self.numbers.one, self.segments
        if not self.plaquette:
            return False
        for depth in range(len(segments) // 2):
            first, last = segments[depth], segments[-1 - depth]
            for local in {state & (first.mask | last.mask) for state in operator}:
                if (depth, local) not in self.undone:
                    back = apply(last, apply(first, {local: one}))
                    self.undone[depth, local] = self._difference(back, {local: one}) is None
                if not self.undone[depth, local]:
                    return False
            forward = {state: apply(first, {state: one}) for state in operator}
            images = {key for vector in forward.values() for key in vector}
            if len(images) != len(operator) or max(images) >= self.space.rate_unit:
                return False
            moved = {s: self._combine(forward, column, {}) for s, column in operator.items()}
            operator = {key: self._combine(moved, apply(last, {key: one}), {}) for key in images}
        # The gates that are left see a few qudits, so most of these cores have been met before.
        core = segments[len(segments) // 2]
        blocks: dict[int, Matrix] = defaultdict(dict)
        for state, column in operator.items():
            rest = state & ~core.mask if len(segments) > 1 else 0
            blocks[rest][state ^ rest] = {r ^ rest: self.canonical(x) for r, x in column.items()}
        return all(self._core_holds(core, block) for block in blocks.values())

    def _core_holds(self, core: Operator, block: Matrix) -> bool:
        form = frozenset((state, frozenset(column.items())) for state, column in block.items())
        if form not in self.cores:
            closed = all(row in block for column in block.values() for row in column)
            images = ((s, self.exact.apply(core, {s: self.numbers.one})) for s in block)
            self.cores[form] = closed and all(
                self._difference(image, self._expected(block, s)) is None for s, image in images
            )
        return self.cores[form]

    def _difference(self, got: Vector, expected: Vector) -> int | None:
        """The first key at which two exact vectors differ."""
        zero = self.numbers.zero
        for key in sorted({*got, *expected}):
            x, y = got.get(key, zero), expected.get(key, zero)
            if x is not y and x.number != y.number:
                return key
        return None

    def _compare(self, simulator: Simulator, segments: list[Operator], operator: Matrix) -> None:
        """Run every gate on every state of a block."""
        zero = self.numbers.zero
        for state in operator:
            got: Vector = {state: simulator.arithmetic.one}
            expected = self._expected(operator, state)
            for segment in segments:
                got = simulator.apply(segment, got)
            if simulator is self.exact:
                if (key := self._difference(got, expected)) is not None:
                    self._refute(state, key, got.get(key, zero).number, expected.get(key, zero))
                continue
            total = lost = got.pop(LOST, arb(0))
            for key in sorted({*got, *expected}):
                gap = abs(got.get(key, 0) - ball(expected.get(key, zero).number))
                if gap > lost:
                    near = f"about {complex(got.get(key, 0)):.12g}, {float(gap):.2g} away"
                    self._refute(state, key, near, expected.get(key, zero))
                total += gap
            if not total.is_finite():
                raise ArithmeticError("the balls grow without bound")
            self.bound = total if self.bound is None else self.bound.max(total)

    def _refute(self, state: int, key: int, got: Any, expected: Value) -> None:
        def spins(key: int) -> dict[str, Fraction]:
            levels = self.space.unpack(key)
            return {name: Fraction(n, 2) for name, n in zip(self.links, levels, strict=False)}

        rate, level = self.space.rates[key // self.space.rate_unit], self.space.unpack(key)[-1]
        raise RefutedError(
            spins(state),
            f"In its image, at\n  {spell(spins(key))}"
            + f", with the auxiliary at level {level}" * bool(level)
            + f"\nthe coefficient of exp(i tau ({rate})) should be {expected.number}"
            + f", but is {got}.",
        )


def _segments(runs: Runs) -> list[Runs]:
    """An odd number of stretches on a few links each, cut alike from both ends."""

    def reach(positions: range) -> int:
        links: set[str] = set()
        for count, n in enumerate(positions):
            links.update(name for gate in runs[n] for name in gate.qudits if name != AUXILIARY)
            if count and len(links) > _SEGMENT_LINKS:
                return count
        return len(positions)

    front: list[Runs] = []
    back: list[Runs] = []
    left = range(len(runs))
    while left and (start := reach(left)) + (end := reach(left[::-1])) <= len(left):
        front.append(runs[left.start : left.start + start])
        back.append(runs[left.stop - end : left.stop])
        left = left[start : len(left) - end]
    return [*front, runs[left.start : left.stop], *reversed(back)]
