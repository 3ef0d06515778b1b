"""Spins and levels from users. Inside the package a spin j is the integer 2j."""

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import arb

from qgroup_exact.numbers.balls import bounds
from qgroup_exact.numbers.number import Number, exact_fraction

# An int, a string such as "1/2", a float, a Fraction, or a SymPy, NumPy or FLINT number.
Spin = Any

_TEXT = re.compile(r"[+-]?(\d{1,30}(/0*[1-9]\d{0,29}|\.\d{0,30})?|\.\d{1,30})", re.ASCII)
_REMEDY = 'write it like 1, "3/2" or 0.5'


class NegativeSpin(ValueError):
    """Inside an identity this is no error, and the symbol is zero."""


def _fraction(value: object, what: str) -> Fraction | None:
    """The exact value of a number or numeral, or None if it has no finite rational value."""
    if not isinstance(value, bool) and (exact := exact_fraction(value)) is not None:
        return exact
    if isinstance(value, str):
        return Fraction(value.strip()) if _TEXT.fullmatch(value.strip()) else None
    if isinstance(value, Number):
        return value.to_fraction()
    if isinstance(value, arb):
        return bounds(value)[0] if value.is_exact() and value.is_finite() else None
    if not isinstance(value, bool) and isinstance(value, numbers.Real | Decimal):
        rounded = float(value)
        # SymPy's == also compares precisions, so subtract.
        exact_float = math.isfinite(rounded) and not abs(type(value)(rounded) - value) > 0  # type: ignore
        return Fraction(rounded) if exact_float else None
    raise TypeError(f"{what} {value!r} is a {type(value).__name__}, not a number; {_REMEDY}")


def half_integer(value: object, what: str) -> int:
    """Twice a multiple of 1/2, of either sign."""
    fraction = _fraction(value, what)
    if fraction is None or fraction.denominator > 2:
        raise ValueError(f"{what} {value!r} is not a multiple of 1/2; {_REMEDY}")
    return int(2 * fraction)


def rational(value: object, what: str) -> Fraction:
    """The exact value of any rational number."""
    if (fraction := _fraction(value, what)) is None:
        raise ValueError(f"{what} {value!r} is not a rational number; {_REMEDY}")
    return fraction


def doubled(spin: Spin) -> int:
    """2j for a well-formed spin j."""
    kind = type(spin)
    if kind is int:
        n = 2 * spin
    elif kind is Fraction and (ratio := spin.as_integer_ratio())[1] <= 2:
        n = 2 * ratio[0] // ratio[1]
    elif kind is float and (2 * spin).is_integer():
        n = int(2 * spin)
    else:
        n = half_integer(spin, "the spin")
    if n < 0:
        raise NegativeSpin(f"the spin {spin!r} is negative; spins are 0, 1/2, 1, 3/2 and so on")
    return n


def halves(levels: tuple[int, ...]) -> tuple[Fraction, ...]:
    """The spins j of doubled labels."""
    return tuple(Fraction(n, 2) for n in levels)


def checked_level(k: Any, limit: int, what: str) -> int:
    """The level k as an int, refused past the `limit` of `what`, such as "a circuit"."""
    value = None if isinstance(k, bool) else exact_fraction(k)
    if value is None or value.denominator != 1:
        raise TypeError(f"the level k = {k!r} is not an integer; use 0, 1, 2 and so on")
    if value < 0:
        raise ValueError(f"the level k = {k} is negative; use 0, 1, 2 and so on")
    if value > limit:
        raise ValueError(f"k = {k} is past the limit for {what}; use k <= {limit}")
    return int(value)
