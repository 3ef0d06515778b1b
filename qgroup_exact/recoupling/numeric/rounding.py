"""Round a ball correctly, whatever its size."""

import math
from fractions import Fraction

from flint import arb

from qgroup_exact.numbers.balls import bounds, precision

SMALLEST = math.ulp(0.0)
# The good bits asked of a ball in turn. A value that none of them decides is all but surely a tie.
ACCURACIES = 64, 320


def nearest(x: Fraction) -> float:
    """The nearest double, ties to even, except that only zero gives zero."""
    sign = -1 if x < 0 else 1
    try:
        return float(x) or (sign * SMALLEST if x else 0.0)
    except OverflowError:
        return sign * math.inf


def decided(ball: arb) -> float | None:
    """The double that is `nearest` to every point of a ball, if there is one."""
    if ball.is_zero():
        return 0.0
    if not ball.is_finite():
        return None
    if ball.rel_accuracy_bits() > 60:
        # FLINT rounds to nearest among the normal doubles, and the ends outwards.
        with precision(2 * ACCURACIES[0]):
            low, high = float(ball.lower()), float(ball.upper())
        if low == high and 1e-300 < abs(low) < 1e300:
            return low
    low, high = map(nearest, bounds(ball))
    return low if low == high else None


def remainder(ball: arb, high: float) -> tuple[float, float]:
    """The double nearest to ball - high, and a bound on what the two leave."""
    if ball.is_zero() or math.isinf(high):
        return 0.0, abs(high)
    with precision(128):
        rest = ball - high
        low = float(rest)
        return low, 2 * float((rest - low).abs_upper()) + SMALLEST
