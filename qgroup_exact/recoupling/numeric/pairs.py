"""Arithmetic on unevaluated sums high + low of two doubles, which hold about 106 bits.

It needs only IEEE addition and multiplication, rounded to nearest, one NumPy call at a time.
Callers keep the numbers far from overflow and underflow.
"""

from qgroup_exact._arrays import Floats

Pair = tuple[Floats, Floats]


def two_sum(x: Floats, y: Floats) -> Pair:
    """x + y exactly (Knuth)."""
    high = x + y
    part = high - x
    return high, (x - (high - part)) + (y - part)


def ordered_sum(x: Floats | float, y: Floats) -> Pair:
    """x + y exactly, if |x| >= |y| (Dekker)."""
    high = x + y
    return high, y - (high - x)


def _halves(x: Floats) -> Pair:
    """Two numbers of 26 bits that add up to x (Veltkamp)."""
    spread = x * (2.0**27 + 1)
    upper = spread - (spread - x)
    return upper, x - upper


def multiply(x: Pair, y: Pair) -> Pair:
    """x y, with a relative error below 2^-102."""
    (a, b), (c, d) = _halves(x[0]), _halves(y[0])
    high = x[0] * y[0]
    low = (((a * c - high) + a * d) + b * c) + b * d  # exactly x[0] y[0] - high (Dekker)
    return ordered_sum(high, low + (x[0] * y[1] + x[1] * y[0]))
