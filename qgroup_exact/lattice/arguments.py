"""Checks on the sizes and couplings that users pass in."""

import numbers
import re
from decimal import Decimal
from fractions import Fraction

from qgroup_exact.numbers.number import Number, exact_fraction

_NUMERAL = re.compile(
    r"[+-]?(\d{1,40}/0*[1-9]\d{0,39}|(\d{1,40}(\.\d{0,40})?|\.\d{1,40})([eE][+-]?\d{1,2})?)",
    re.ASCII,
)


def checked_count(value: object, what: str, least: int, most: int) -> int:
    """An integer from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{what} is {value!r}, not an integer; use one from {least} to {most:,}")
    if not least <= int(value) <= most:
        raise ValueError(f"{what} is {value}, which is out of range; use {least} to {most:,}")
    return int(value)


def checked_flag(value: object, what: str) -> bool:
    """True or False; a word such as "open" would otherwise count as True."""
    if value not in (True, False):
        raise TypeError(f"{what} is {value!r}, not a flag; use True or False")
    return bool(value)


def checked_rational(value: object, what: str) -> Fraction:
    """An exact rational. A float means the decimal that it prints as, so 0.2 is 1/5."""
    remedy = "write it like 1, 0.2 or 1/5"
    if isinstance(value, Number):
        try:
            return value.to_fraction()
        except ValueError:
            raise ValueError(f"{what} is {value}, not a rational number; {remedy}") from None
    if not isinstance(value, bool) and (exact := exact_fraction(value)) is not None:
        return exact
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
        raise TypeError(f"{what} is {value!r}, not a rational number; {remedy}")
    if not _NUMERAL.fullmatch(text := str(value).strip()):
        raise ValueError(f"{what} is {value!r}, not a rational number; {remedy}")
    return Fraction(text)
