"""Compare the gates of one factor with the exponential that they claim to apply."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import arb

from qgroup_exact._progress import progress
from qgroup_exact.circuits.claim import Factor
from qgroup_exact.circuits.gates import Gate, around, unfolded
from qgroup_exact.circuits.matrices import InexactError
from qgroup_exact.circuits.register import Register
from qgroup_exact.circuits.verification.peeling import Local, Peeler, TooWideError, product
from qgroup_exact.circuits.verification.simulation import (
    DIGIT,
    LOST,
    Balls,
    Exact,
    Matrix,
    Operator,
    Simulator,
    Space,
    Value,
    Vector,
)
from qgroup_exact.circuits.verification.words import runs
from qgroup_exact.lattice.energy.hamiltonian import casimir_values
from qgroup_exact.lattice.operators.box import Corner, product_action
from qgroup_exact.lattice.operators.plaquette import Plaquette, box_action, corners
from qgroup_exact.lattice.states.dimension import dimension
from qgroup_exact.lattice.states.labellings import labellings
from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.number import ball
from qgroup_exact.recoupling.kernel import Labels

MAX_BALL_STATES = 4000

Action = Callable[[Labels], dict[Labels, Value]]


class RefutedError(Exception):
    """Its arguments are the input state and what went wrong."""


def spell(state: Mapping[str, Fraction]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in state.items())


class Check:
    """One factor against its gates, on every state that is physical at its ring.

    The `links` are those of the factor, and any others that the gates touch. The `held` ones have
    wires of their own.
    """

    def __init__(self, register: Register, factor: Factor, gates: Sequence[Gate]) -> None:
        self.register, self.factor, self.gates = register, factor, gates
        self.kernel, self.k = register.kernel, register.k
        self.plaquette = None
        self.triads: list[Corner] = []
        if factor.operator == "box":
            self.plaquette = Plaquette(register.lattice, factor.links)
            self.triads = corners(self.plaquette)
        own = list(dict.fromkeys([*factor.links, *(triad[0] for triad in self.triads)]))
        wires = {name for gate in gates for name in gate.qudits}
        touched = {register.owner[wire] for wire in wires if wire in register.owner}
        self.extra = sorted(touched - {*self.holders(own)})
        self.links = own + self.extra
        self.held = self.holders(self.links)
        self.auxiliaries = register.auxiliaries(wires)
        self.defines_balls = any(gate.kind.startswith("eigen") for gate in gates)

    def holders(self, links: Sequence[str]) -> list[str]:
        holder = self.register.holder
        return list(dict.fromkeys(holder[link] for link in links if link in holder))

    @cached_property
    def size(self) -> int:
        """The number of input states."""
        if not self.plaquette:
            return (self.k + 1) ** len(self.held)
        ring, fixed = self.register.contracted(self.plaquette)
        return dimension(self.kernel, ring.lattice.graph, fixed) * (self.k + 1) ** len(self.extra)


class Comparison:
    """Carries out a `Check`."""

    def __init__(self, check: Check) -> None:
        self.check, self.kernel, self.k = check, check.kernel, check.k
        self.space = Space({n: check.register.wires(n) for n in check.held}, check.auxiliaries)
        self.numbers = Exact(self.kernel.zero)
        self.exact = Simulator(self.space, self.numbers)
        self.done = self.enclosed = 0
        self.bound: arb | None = None
        self._cores: dict[int, list[Operator]] = {}  # what is left after so many runs

    def holds_by_peeling(self, known: Mapping[str, int]) -> bool:
        """A shortcut that can prove the claim where some legs are `known`, but never refute it."""
        if not self.check.plaquette or self.check.defines_balls:
            return False
        mask = sum(DIGIT << self.space.slots[name] for name in known)
        value = self.space.pack(known)
        factors = [
            Local(own, {s: column for s, column in columns.items() if s & mask == value & own})
            for own, columns in self._factors
        ]
        outer, steps, inner = self._halves
        peeler = Peeler(self.exact, self.numbers, factors)
        try:
            done = peeler.peel(steps, self.space.mask(inner))
            operator = product(peeler.factors).columns
            if done not in self._cores:
                left = [gate for run in outer[done:] for gate in run]
                self._cores[done] = self.exact.segment(around(left, inner))
            core = self._cores[done]
            return all(
                self._difference(self._image(self.exact, core, s), self._expected(operator, s))
                is None
                for s in operator
            )
        except (InexactError, TooWideError, ArithmeticError):
            return False

    def search(self, known: Mapping[str, int]) -> None:
        """Return if no state with some `known` spins fails, leaving `bound` set if it took balls.

        The links that the factor does not change are fixed one by one, and each case that the
        shortcut cannot settle is simulated in the end.
        """
        active = self.check.holders(self.check.factor.links)
        if free := [name for name in self.check.held if name not in (*active, *known)]:
            levels = self.kernel.levels()
            for level in progress(levels, "verifying", len(levels)) if not known else levels:
                more = {**known, free[0]: level}
                if not self.holds_by_peeling(more):
                    self.search(more)
            return
        operator = self._matrix(self.check.links, self.check.triads, self._action, known)
        try:
            self._compare(self.exact, self._gates, operator)
        except InexactError:
            self.enclosed += len(operator)
            if self.enclosed > MAX_BALL_STATES:
                raise ArithmeticError(
                    "some gates have no exact product, and balls have found no fault within "
                    f"their limit of {MAX_BALL_STATES:,} states"
                ) from None
            bits, balls, gates = self._enclosures
            with precision(bits):
                self._compare(balls, gates, operator)
        self.done += len(operator)

    @cached_property
    def _halves(self) -> tuple[Any, Any, Sequence[Gate]]:
        outer, inner = unfolded(self.check.gates)
        return runs(outer), list(map(self.exact.step, runs(outer))), inner

    @cached_property
    def _gates(self) -> list[Operator]:
        return self.exact.segment(self.check.gates)

    @cached_property
    def _enclosures(self) -> tuple[int, Simulator, list[Operator]]:
        bits = 256 if self.check.defines_balls else 2048
        balls = Simulator(self.space, Balls(bits))
        return bits, balls, balls.segment(self.check.gates)

    @cached_property
    def _action(self) -> Action:
        check, of = self.check, self.numbers.of
        if check.plaquette:
            return box_action(check.plaquette, self.kernel, check.links, of)
        values = casimir_values(check.factor.operator, self.k)
        return lambda state: {state: of(values[state[0]])}

    @cached_property
    def _factors(self) -> list[Local]:
        """Box as its corners, the first with the ring's sign, and the identity on other wires."""
        check, one, of = self.check, self.numbers.one, self.numbers.of
        assert check.plaquette
        factors = []
        # If the whole ring is merged, only its corners together keep its links equal.
        merged = len(check.holders(check.factor.links)) == 1
        for n, arc in enumerate([check.triads] if merged else [[x] for x in check.triads]):
            links = list(dict.fromkeys(link for corner in arc for link in corner))
            if n:
                action = product_action(self.kernel, links, arc, 1, of)
            else:
                action = box_action(check.plaquette, self.kernel, links, of, arc)
            mask = sum(DIGIT << self.space.slots[name] for name in check.holders(links))
            factors.append(Local(mask, self._matrix(links, arc, action, {})))
        for name in [*check.extra, *check.auxiliaries]:
            shift = self.space.slots[name]
            levels = self.kernel.levels() if name in check.extra else [0]
            factors.append(Local(DIGIT << shift, {n << shift: {n << shift: one} for n in levels}))
        return factors

    def _matrix(
        self, links: list[str], triads: list[Corner], action: Action, known: Mapping[str, int]
    ) -> Matrix:
        """An action on the spins of `links`, between the admissible states of their wires."""
        register, pack = self.check.register, self.space.pack
        names = [register.holder.get(link, link) for link in links]
        rename = dict(zip(links, names, strict=True)).__getitem__
        triads = [(rename(a), rename(b), rename(c)) for a, b, c in triads]
        distinct = list(dict.fromkeys(names))

        def key(state: Labels) -> int:
            spins = {n: x for n, x in zip(names, state, strict=True) if n not in register.fixed}
            if register.spins(spins, links) != state:
                raise ArithmeticError("Box changes a link that the boundary fixes or merges")
            return pack(spins)

        def states() -> Iterator[Labels]:
            for spins in labellings(self.kernel, distinct, triads, {**register.fixed, **known}):
                yield tuple(spins[distinct.index(name)] for name in names)

        return {key(s): {key(new): x for new, x in action(s).items()} for s in sorted(states())}

    @cached_property
    def _weights(self) -> dict[int, list[Value]]:
        """For each root r = 2cos(n pi/(k+2)) of U(k+1), the w in its projector sum(w[j] U(j)).

        U(j) is the Chebyshev polynomial with U(j+1) = x U(j) - U(j-1).
        """
        weights = {}
        for n in range(1, self.k + 2):
            root = self.kernel.bracket(n + 1) - self.kernel.bracket(n - 1)
            row = [self.kernel.zero, (4 - root * root) / (2 * self.k + 4)]
            for _ in range(self.k):
                row.append(root * row[-1] - row[-2])
            rate = self.space.rate_key(root * self.check.factor.coefficient)
            weights[rate] = list(map(self.numbers.of, row[1:]))
        return weights

    def _expected(self, operator: Matrix, state: int) -> Vector:
        """The exponential on a basis state, split exactly into eigenvectors."""
        numbers = self.numbers
        if not self.check.plaquette:
            rate = operator[state][state].number * self.check.factor.coefficient
            return {state + self.space.rate_key(rate): numbers.one}
        terms: list[Vector] = [{}, {state: numbers.one}]
        for _ in range(self.k + 1):
            behind = {key: -x for key, x in terms[-2].items()}
            terms.append(numbers.combine(operator, terms[-1], behind))
        if terms.pop():
            raise ArithmeticError("Box has an eigenvalue that is not 2cos(n pi/(k+2))")
        basis = dict(enumerate(terms[1:]))
        return {
            key + rate: x
            for rate, row in self._weights.items()
            for key, x in numbers.combine(basis, dict(enumerate(row)), {}).items()
        }

    def _image(self, simulator: Simulator, gates: list[Operator], state: int) -> Vector:
        vector: Vector = {state: simulator.arithmetic.one}
        for operator in gates:
            vector = simulator.apply(operator, vector)
        return vector

    def _difference(self, got: Vector, expected: Vector) -> int | None:
        """The first key at which two exact vectors differ."""
        zero = self.numbers.zero
        for key in sorted({*got, *expected}):
            x, y = got.get(key, zero), expected.get(key, zero)
            if x is not y and x.number != y.number:
                return key
        return None

    def _compare(self, simulator: Simulator, gates: list[Operator], operator: Matrix) -> None:
        """Run every gate on every state of a block."""
        zero = self.numbers.zero
        for state in operator:
            expected, got = self._expected(operator, state), self._image(simulator, gates, state)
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
        check = self.check

        def spins(key: int) -> dict[str, Fraction]:
            levels = check.register.spins(self.space.unpack(key), check.links)
            return {name: Fraction(n, 2) for name, n in zip(check.links, levels, strict=True)}

        rate, levels = self.space.rates[key // self.space.rate_unit], self.space.unpack(key)
        raise RefutedError(
            spins(state),
            f"In its image, at\n  {spell(spins(key))}"
            + "".join(f", with {n} at level {levels[n]}" for n in check.auxiliaries if levels[n])
            + f"\nthe coefficient of exp(i tau ({rate})) should be {expected.number}"
            + f", but is {got}.",
        )
