"""Ball arithmetic at a chosen precision, and correct rounding from it."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import TypeVar

from flint import acb_poly, arb, arb_poly, ctx, fmpz_poly

T = TypeVar("T")

_LOCK = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work at `bits` of precision.

    FLINT has one precision for all threads, hence the lock. Foreign code that changes it
    meanwhile can widen a ball but never falsify it, so callers test the width they get.
    """
    with _LOCK:
        saved = ctx.prec
        ctx.prec = bits
        try:
            yield
        finally:
            ctx.prec = saved


def bounds(ball: arb) -> tuple[Fraction, Fraction]:
    """The exact ends of a finite ball."""
    middle, radius = (
        int(mantissa) * Fraction(2) ** int(exponent)
        for mantissa, exponent in (ball.mid().man_exp(), ball.rad().man_exp())
    )
    return middle - radius, middle + radius


def round_correctly(
    enclose: Callable[[], arb],
    rounding: Callable[[Fraction], T],
    bits: int,
    rational: Callable[[], Fraction | None] = lambda: None,
) -> T:
    """Apply a monotone `rounding` to the nonzero real number that `enclose` encloses.

    The precision doubles until both ends of the ball round alike. Only a rational can sit
    on a rounding boundary for ever, so `rational` is asked for the value when a try fails.
    """
    while True:
        with precision(bits):
            ball = enclose()
            ends = bounds(ball) if ball.is_finite() and not ball.contains(0) else None
        if ends is not None:
            low = rounding(ends[0])
            if low == rounding(ends[1]):
                return low
            if (exact := rational()) is not None:
                return rounding(exact)
        bits *= 2


def integer_polynomial(enclose: Callable[[], arb_poly | acb_poly]) -> fmpz_poly:
    """The polynomial that `enclose` encloses, which must be known to have integer coefficients."""
    bits = 128
    while True:
        with precision(bits):
            if (polynomial := enclose().unique_fmpz_poly()) is not None:
                return polynomial
        bits *= 2
