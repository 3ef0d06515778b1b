"""The true values of audited rows, certified. Spins are doubled."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import isqrt, prod
from typing import Any, NamedTuple

import numpy as np
from flint import acb, arb, fmpq

from qgroup_exact._arrays import distinct
from qgroup_exact._progress import progress
from qgroup_exact.audit.entries import Array
from qgroup_exact.audit.kinds import KINDS
from qgroup_exact.numbers.balls import precision
from qgroup_exact.recoupling import analytic, definition
from qgroup_exact.recoupling.arithmetic import Arithmetic
from qgroup_exact.recoupling.classes import classes
from qgroup_exact.recoupling.numeric import arrays

MAX_TERMS = 20_000_000
QUICK, FULL = 64, 104  # good bits of a true value
_QUARTERS = np.array([1, 1j, -1, -1j])


class Truth(NamedTuple):
    """True values as `high + low`, which may be complex. `zero` marks those that vanish exactly."""

    high: Array
    low: Array
    zero: Array
    admissible: Array


def sums(labels: Array) -> tuple[Array, Array]:
    """The sorted lower and upper ends of each row's Racah sum."""
    _, lower, upper = definition.six_j(*labels.T).series
    return np.sort(np.column_stack(lower)), np.sort(np.column_stack(upper))


class _Conjugate(Arithmetic):
    """Balls at q^(1/2) = exp(i pi power/order). Each instance serves one precision, `bits`.

    The root of a negative q-number is i times that of its size. Another choice would be a gauge.
    """

    def __init__(self, order: int, power: int, bits: int) -> None:
        self.order, self.power = order, power
        self._factorials, self._roots = [arb(1)], [acb(1)]
        for n in range(1, order):
            bracket = arb.sin_pi_fmpq(fmpq(n * power, order)) / arb.sin_pi_fmpq(fmpq(power, order))
            self._factorials.append(self._factorials[-1] * bracket)
            self._roots.append(self._roots[-1] * acb(bracket).sqrt())

    def factorials(self, powers: Iterable[tuple[int, int]]) -> arb:
        return prod((self._factorials[n] ** p for n, p in powers), start=arb(1))

    def q_power(self, eighths: int) -> acb:
        return acb(fmpq(eighths * self.power, 4 * self.order)).exp_pi_i()

    def times_root(self, x: Any, odd: Iterable[int]) -> acb:
        return prod((self._roots[n] for n in odd), start=acb(x))


_conjugates = lru_cache(maxsize=32)(_Conjugate)


def _conjugate(order: int, power: int, symbol: definition.Symbol) -> acb:
    """A symbol that is known not to vanish, at another root of unity."""
    bits = analytic.BITS
    while True:
        with precision(bits):
            ball: acb = _conjugates(order, power, bits).value(symbol)
        if ball.rel_accuracy_bits() >= analytic.ACCURACY:
            return ball
        bits *= 2


def _halves(balls: Iterable[Any], count: int) -> tuple[Array, Array]:
    """Each ball as the nearest double and the rest. A nonzero value never becomes 0."""
    pairs = []
    for ball in progress(balls, "reference values", count):
        with precision(analytic.BITS):
            high = complex(ball)
            pairs.append((high or 5e-324 * (not ball.is_zero()), complex(acb(ball) - acb(high))))
    high_parts, low_parts = np.array(pairs, complex).reshape(-1, 2).T
    return high_parts, low_parts


@dataclass(frozen=True)
class Reference:
    """What a table is compared with: SU(2)_k, SU(2), a real `q`, or a variant of one of them.

    The variant has our q raised to `power`. At a level, `turns` multiplies an F-symbol by -1 for
    each turn if a, b and c are all half-integers, and an R-symbol by i if a and b are.
    """

    deformed: bool
    q: Fraction | None = None
    power: Fraction | int = 1
    turns: int = 0
    bits: int = FULL

    def truth(self, labels: Array, levels: Array, symbol: str) -> Truth:
        allowed = KINDS[symbol].admissible(labels, levels, self.deformed)
        high, low = np.zeros((2, len(labels)), complex)
        for k in (
            np.unique(levels[allowed]).tolist() if self.deformed else [-2] * bool(allowed.any())
        ):
            rows = allowed & (levels == k) if self.deformed else allowed
            high[rows], low[rows] = self._values(labels[rows].astype(np.int64), k + 2, symbol)
        if not high.imag.any():
            high, low = high.real.copy(), low.real.copy()
        return Truth(high, low, high == 0, allowed)

    def _values(self, labels: Array, order: int, symbol: str) -> tuple[Array, Array]:
        function = getattr(definition, KINDS[symbol].function)
        if KINDS[symbol].tetrahedral and labels.max() > 30:
            _check_work(labels)
        if self.q is not None and self.q != 1:
            q = _power(self.q, self.power)
            first, which = _alike(labels, symbol)
            balls = (analytic.at_real(q, function(*x)) for x in labels[first].tolist())
            high, low = _halves(balls, len(first))
            return high[which], low[which]
        high, low, _ = arrays.evaluate(order, function, list(labels.T), self.bits)
        power = order - self.power if symbol == "6j" and self.turns else self.power
        if power == -1 or not order:
            high, low = high.conj(), low.conj()
        elif power != 1:  # A conjugate vanishes exactly where our symbol does.
            rows = np.flatnonzero(high)
            first, which = _alike(labels[rows], symbol)
            chosen = labels[rows[first]].tolist()
            found = _halves(
                (_conjugate(order, int(power), function(*x)) for x in chosen), len(first)
            )
            high, low = np.zeros((2, len(labels)), complex)
            high[rows], low[rows] = (part[which] for part in found)
        if self.turns and symbol != "6j":
            odd = (labels[:, [0, 1, 3] if symbol == "f" else [0, 1]] % 2).all(axis=1)
            factor = _QUARTERS[odd * self.turns * (2 if symbol == "f" else 1) % 4]
            high, low = high * factor, low * factor
        return high, low


def _power(q: Fraction, power: Fraction | int) -> Fraction:
    """q^power, which is rounded to a double if it is irrational."""
    square = q ** int(2 * power)
    root = Fraction(isqrt(square.numerator), isqrt(square.denominator))
    return root if root**2 == square else Fraction(float(square) ** 0.5)


def _alike(labels: Array, symbol: str) -> tuple[Array, Array]:
    """`distinct` of the rows by their formulas."""
    if not KINDS[symbol].tetrahedral or not len(labels):
        return distinct(labels)
    formula = getattr(definition, KINDS[symbol].function)(*labels.T)
    return classes(formula, formula.sign % 2 + np.zeros(len(labels), np.int64))


def _check_work(labels: Array) -> None:
    lower, upper = sums(labels)
    if (terms := int((upper[:, 0] - lower[:, -1] + 1).sum())) > MAX_TERMS:
        first, _ = distinct(np.column_stack([lower, upper]))
        terms = int((upper[first, 0] - lower[first, -1] + 1).sum())
    if terms > MAX_TERMS:
        raise ValueError(
            f"the Racah sums of these symbols have {terms:,} terms, past the limit of "
            f"{MAX_TERMS:,} for one audit; audit them in several parts"
        )
