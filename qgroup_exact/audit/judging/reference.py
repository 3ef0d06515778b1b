"""The true values of audited rows, certified by ball arithmetic. Spins are doubled."""

from typing import NamedTuple

import numpy as np

from qgroup_exact._arrays import distinct
from qgroup_exact._progress import progress
from qgroup_exact.audit.entries import Array
from qgroup_exact.numbers.balls import precision
from qgroup_exact.recoupling import balls, definition
from qgroup_exact.recoupling.classes import classes

MAX_TERMS = 20_000_000
TRIADS = [[0, 1, 2], [2, 3, 4], [1, 3, 5], [0, 5, 4]]  # (a,b,e), (e,c,d), (b,c,f), (a,f,d)


class Truth(NamedTuple):
    """True values as `high + low`. `zero` marks those that vanish exactly."""

    high: Array
    low: Array
    zero: Array
    admissible: Array


def violations(labels: Array, levels: Array | int, deformed: bool) -> tuple[Array, Array, Array]:
    """Which rows break the integer rule, the triangle rule, and the bound that k sets."""
    triads = labels[:, TRIADS]
    sums, largest = triads.sum(axis=2), triads.max(axis=2)
    beyond = sums.max(axis=1) > 2 * levels if deformed else largest.max(axis=1) > levels
    return (sums % 2 == 1).any(axis=1), (2 * largest > sums).any(axis=1), beyond


def admissible(labels: Array, levels: Array | int, deformed: bool) -> Array:
    odd, unclosed, beyond = violations(labels, levels, deformed)
    return ~(odd | unclosed | beyond)


def sums(labels: Array) -> tuple[Array, Array]:
    """The sorted lower and upper ends of each row's Racah sum."""
    _, lower, upper = definition.six_j(*labels.T).series
    return np.sort(np.column_stack(lower)), np.sort(np.column_stack(upper))


def odd_sign(labels: Array) -> Array:
    """The rows in which F and the 6j symbol differ in sign."""
    return (definition.f_symbol(*labels.T).sign - definition.six_j(*labels.T).sign) % 2 == 1


class Reference:
    """The certified values of one audit."""

    def __init__(self, deformed: bool) -> None:
        self.deformed = deformed

    def truth(self, labels: Array, levels: Array, f_symbols: bool) -> Truth:
        """The 6j or F-symbols of rows a, b, e, c, d, f."""
        allowed = admissible(labels, levels, self.deformed)
        truth = Truth(np.zeros(len(labels)), np.zeros(len(labels)), ~allowed, allowed)
        if not allowed.any():
            return truth
        labels = labels[allowed]
        orders = levels[allowed] + 2 if self.deformed else np.zeros(len(labels), int)
        symbol = definition.f_symbol if f_symbols else definition.six_j
        formula, ends = symbol(*labels.T), np.column_stack([orders, *sums(labels)])
        first, _ = distinct(ends)
        if (terms := int((ends[first, 5] - ends[first, 4] + 1).sum())) > MAX_TERMS:
            raise ValueError(
                f"the Racah sums of these symbols have {terms:,} terms, past the limit of "
                f"{MAX_TERMS:,} for one audit; audit them in several parts"
            )
        first, which = classes(formula, orders)
        values, rows = [], zip(orders[first].tolist(), labels[first].tolist(), strict=True)
        with precision(balls.BITS):
            for order, row in progress(rows, "reference values", len(first)):
                ball = balls.value(order, symbol(*row)._replace(sign=0))
                values.append((high := float(ball), float(ball - high), ball.is_zero()))
        high, low, zero = np.array(values)[which].T
        sign = np.where((formula.sign % 2 == 1) & (zero == 0), -1, 1)
        truth.high[allowed], truth.low[allowed], truth.zero[allowed] = sign * high, sign * low, zero
        return truth
