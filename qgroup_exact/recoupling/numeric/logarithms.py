"""Products of factorials on arrays, as base-2 logarithms in fixed point.

A logarithm is a row of two 64-bit integers, in units of 2^-42 and 2^-98. Adding them is exact and
nothing overflows, however large the factorials. The error bounds are proved in
proofs/6_floats/rounding.py.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from flint import arb, fmpq

from qgroup_exact._arrays import Floats, Integers
from qgroup_exact.numbers.balls import precision
from qgroup_exact.recoupling import balls
from qgroup_exact.recoupling.numeric import pairs
from qgroup_exact.recoupling.numeric.pairs import Pair

HIGH, LOW = 42, 56  # bits after the point in the first integer, and further bits in the second
# Two logarithms within these limits can be added with no overflow.
MAX_WEIGHT = 32  # table entries
MAX_LOGARITHM = 10**6
_INDEX = 11  # bits that choose an entry in each of the two tables of powers
_REST = HIGH - 2 * _INDEX


def nearest(x: arb, bits: int) -> int:
    """An integer that is within 1 of x 2^bits."""
    scaled = x * (1 << bits)
    if not scaled.rad() < 0.25:
        raise ArithmeticError("a table for floats is too coarse; was FLINT's precision changed?")
    mantissa, exponent = map(int, scaled.mid().man_exp())
    return mantissa << exponent if exponent >= 0 else ((mantissa >> -exponent - 1) + 1) >> 1


class OutOfRange(ArithmeticError):
    """A product is outside the premises of the error bound."""


class Logarithms:
    """log2 sqrt([n]!), filled in as far as it is asked for."""

    def __init__(self, order: int) -> None:
        self._order = order
        self._table = np.zeros((1, 2), np.int64)

    def _as_far_as(self, last: int) -> Integers:
        if last >= len(table := self._table):
            with precision(balls.BITS):
                unit = 1 / arb(4).log()
                values = balls.factorials(self._order, balls.BITS)(last)[len(table) : last + 1]
                rows = [divmod(nearest(x.log() * unit, HIGH + LOW), 1 << LOW) for x in values]
            self._table = table = np.vstack([table, np.array(rows, np.int64)])
        return table

    def of(self, factorials: Iterable[tuple[Any, int]], halves: int, size: int) -> Integers:
        """The logarithms of `size` products of factorials, to the power `halves` / 2."""
        total, weight, reach = np.zeros((size, 2), np.int64), 0, 0
        for n, p in factorials:
            n = np.asarray(n, np.int64)
            last = int(n.view(np.uint64).max())  # A negative n shows as a huge one.
            weight += halves * abs(p)
            reach += halves * abs(p) * last * last.bit_length() // 2  # as [n]! <= n^n
            if weight > MAX_WEIGHT or reach >= MAX_LOGARITHM or 0 < self._order <= last:
                raise OutOfRange
            entries = self._as_far_as(last).take(n, axis=0)
            for _ in range(abs(p)):
                (np.add if p > 0 else np.subtract)(total, entries, out=total)
        return total * halves if halves > 1 else total


logarithms = lru_cache(maxsize=32)(Logarithms)


def as_pairs(integers: list[int], bits: int) -> Pair:
    """Integers over 2^bits, with a relative error of at most 2^-106."""
    high = [float(x) for x in integers]
    low = [float(x - int(h)) for x, h in zip(integers, high, strict=True)]
    return np.array(high, np.float64) / 2.0**bits, np.array(low, np.float64) / 2.0**bits


@lru_cache(maxsize=2)
def _powers(bits: int) -> Pair:
    """2^(i / 2^bits) for each index i."""
    with precision(balls.BITS):
        step = nearest((arb(2).log() / (1 << bits)).exp(), 128)
    values = [1 << 128]
    for _ in range((1 << _INDEX) - 1):
        values.append(values[-1] * step >> 128)
    return as_pairs(values, 128)


@lru_cache(maxsize=8)
def cosines(order: int) -> Pair:
    """The real part of q^(n/8), for each n below 8 `order`, with an error below 2^-105."""
    with precision(balls.BITS):
        angles = (fmpq(n, 4 * order) for n in range(2 * order + 1))
        quarter = [nearest(arb.cos_pi_fmpq(angle), 128) for angle in angles]
    half = quarter + [-x for x in quarter[-2::-1]]
    return as_pairs(half + half[-2:0:-1], 128)


@lru_cache(maxsize=1)
def _log_two() -> tuple[float, float]:
    """ln 2 as 33 bits, so that its product with `_REST` bits is exact, and the remainder."""
    with precision(balls.BITS):
        whole = nearest(arb(2).log(), 128)
    head = whole >> 95 << 95
    return math.ldexp(head, -128), math.ldexp(whole - head, -128)


def power_of_two(exponent: Integers, sign: Integers | None = None) -> Floats:
    """(-1)^sign 2^exponent, exactly, for exponents from -1022 to 1023."""
    field = exponent + 1023 if sign is None else exponent + 1023 - 2048 * (sign & 1)
    return (field << 52).view(np.float64)


def exponential(logarithm: Integers) -> tuple[Pair, Integers]:
    """2 to these powers, as a pair from 1 to 2 with a relative error below 2^-92, and exponents."""
    high, low = logarithm[:, 0] + (logarithm[:, 1] >> LOW), logarithm[:, 1] & (1 << LOW) - 1
    i, j = (high >> HIGH - _INDEX) & (1 << _INDEX) - 1, (high >> _REST) & (1 << _INDEX) - 1
    (a, b), (c, d) = _powers(_INDEX), _powers(2 * _INDEX)
    coarse = pairs.multiply((a.take(i), b.take(i)), (c.take(j), d.take(j)))
    # What is left is exp(t), for t = head + tail below 2^-22.
    rest = (high & (1 << _REST) - 1).astype(np.float64)
    first, second = (math.ldexp(x, -HIGH) for x in _log_two())
    head = rest * first
    tail = rest * second + low.astype(np.float64) * math.ldexp(first + second, -LOW)
    t = head + tail
    one, small = pairs.ordered_sum(1.0, head)
    fine = pairs.ordered_sum(one, small + (tail + t * t * (0.5 + t * (1 / 6))))
    return pairs.multiply(coarse, fine), high >> HIGH
