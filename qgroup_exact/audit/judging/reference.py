"""Certified values, from ball arithmetic on the Racah formula. Spins are doubled."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq

from qgroup_exact._arrays import distinct
from qgroup_exact._progress import progress
from qgroup_exact.audit.entries import Array
from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.field import field
from qgroup_exact.recoupling.brackets import racah_bounds, racah_range
from qgroup_exact.recoupling.kernel import Labels, racah_sum

MAX_TERMS = 20_000_000
TRIADS = [[0, 1, 2], [2, 3, 4], [1, 3, 5], [0, 5, 4]]  # (a,b,e), (e,c,d), (b,c,f), (a,f,d)
_TETRADS = [[0, 1, 3, 4], [0, 2, 3, 5], [1, 2, 4, 5]]
_ACCURACY = 110  # bits, a little more than the two doubles that hold a value
_FIRST_BITS = 192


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
    """`racah_bounds` of every row, sorted. A 6j symbol depends on nothing else."""
    triads, tetrads = (np.sort(labels[:, parts].sum(axis=2) // 2) for parts in (TRIADS, _TETRADS))
    return triads, tetrads


def odd_sign(labels: Array) -> Array:
    """The rows in which (-1)^(a+b+c+d) is -1."""
    return labels[:, _TETRADS[0]].sum(axis=1) % 4 == 2


@lru_cache(maxsize=32)
def factorials(order: int, bits: int) -> Callable[[int], list[arb]]:
    """A function that gives [0]!, [1]!, ... at least as far as it is asked to, at `bits`."""
    table = [arb(1)]
    unit = arb.sin_pi_fmpq(fmpq(1, order or 2))

    def as_far_as(last: int) -> list[arb]:
        for n in range(len(table), last + 1):
            table.append(table[-1] * (arb.sin_pi_fmpq(fmpq(n, order)) / unit if order else n))
        return table

    return as_far_as


def _enclose(order: int, labels: Labels, bits: int) -> arb:
    triads, tetrads = racah_bounds(labels)
    (p, q, r, s), (x, y, w) = triads, tetrads
    with precision(bits):
        f = factorials(order, bits)(max(tetrads) + 1)
        total, square = arb(0), arb(1)
        for z in racah_range(field(order), triads, tetrads):
            below = f[z - p] * f[z - q] * f[z - r] * f[z - s] * f[x - z] * f[y - z] * f[w - z]
            total = total - f[z + 1] / below if z % 2 else total + f[z + 1] / below
        for t in triads:
            square = square * f[x - t] * f[y - t] * f[w - t] / f[t + 1]
        return total * square.sqrt()


def _cancels_in_pairs(k: int, labels: Labels) -> bool:
    """Whether a reflection of z turns the Racah sum into its negative, so that it is zero.

    As [z+1]! [k-z]! = [k+1]!, a term is (-1)^z [k+1]! over the product of [z-t]! for the four
    triad sums t and of [T-z]! for T the three tetrad sums and k. If z -> m - z exchanges the t
    with the T and m is odd, the terms cancel in pairs.
    """
    triads, tetrads = racah_bounds(labels)
    pairs = zip(sorted(triads), sorted((*tetrads, k), reverse=True), strict=True)
    m, *others = {low + high for low, high in pairs}
    return not others and m % 2 == 1


def six_j_ball(order: int, labels: Labels) -> arb:
    """A narrow ball around an admissible 6j symbol, with `order` k + 2, or 0 if undeformed.

    No ball proves that a symbol vanishes, so one that keeps holding zero is summed exactly.
    """
    if order and _cancels_in_pairs(order - 2, labels):
        return arb(0)
    # Cancellation costs less than 2 bits for each unit of the smallest doubled spin.
    bits, suspicious = _FIRST_BITS, 2 * _FIRST_BITS + 2 * min(labels)
    nonzero = False
    while (ball := _enclose(order, labels, bits)).rel_accuracy_bits() < _ACCURACY:
        if bits >= suspicious and not nonzero and ball.contains(0):
            if racah_sum(field(order), labels).is_zero():
                return arb(0)
            nonzero = True
        bits *= 2
    return ball


class Reference:
    """The certified values of one audit, each Racah sum computed once."""

    def __init__(self, deformed: bool) -> None:
        self.deformed = deformed
        self._balls: dict[tuple[int, ...], arb] = {}

    def truth(self, labels: Array, levels: Array, f_symbols: bool) -> Truth:
        """The 6j or F-symbols of rows a, b, e, c, d, f."""
        allowed = admissible(labels, levels, self.deformed)
        truth = Truth(np.zeros(len(labels)), np.zeros(len(labels)), ~allowed, allowed)
        if not allowed.any():
            return truth
        labels = labels[allowed]
        orders = levels[allowed] + 2 if self.deformed else np.zeros(len(labels), int)
        balls, classes = self._six_j(labels, orders)
        scales = np.sort(labels[:, [2, 5]]) * f_symbols + 1
        keys = np.column_stack([classes, orders, scales])
        first, which = distinct(keys)
        values = []
        with precision(_FIRST_BITS):
            for n, order, e, f in keys[first].tolist():
                ball = balls[n] * _root(order, e, f)
                high = float(ball)
                values.append((high, float(ball - high), ball.is_zero()))
        high, low, zero = np.array(values)[which].T
        sign = np.where(odd_sign(labels) & f_symbols & (zero == 0), -1, 1)
        truth.high[allowed], truth.low[allowed], truth.zero[allowed] = sign * high, sign * low, zero
        return truth

    def _six_j(self, labels: Array, orders: Array) -> tuple[list[arb], Array]:
        """A ball for each symmetry class, and the class of each row."""
        keys = np.column_stack([orders, *sums(labels)])
        first, classes = distinct(keys)
        if (terms := int((keys[first, 5] - keys[first, 4] + 1).sum())) > MAX_TERMS:
            raise ValueError(
                f"the Racah sums of these symbols have {terms:,} terms, past the limit of "
                f"{MAX_TERMS:,} for one audit; audit them in several parts"
            )
        balls = []
        cases = zip(map(tuple, keys[first].tolist()), labels[first].tolist(), strict=True)
        for key, row in progress(cases, "reference values", len(first)):
            if key not in self._balls:
                self._balls[key] = six_j_ball(key[0], tuple(row))
            balls.append(self._balls[key])
        return balls, classes


@lru_cache(maxsize=1 << 12)
def _root(order: int, m: int, n: int) -> arb:
    """sqrt([m][n])."""
    f = factorials(order, _FIRST_BITS)(max(m, n))
    return (f[m] / f[m - 1] * f[n] / f[n - 1]).sqrt()
