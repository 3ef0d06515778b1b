"""Spins and values as other languages and spreadsheets write them."""

import math
import re
from decimal import Decimal
from fractions import Fraction

from qgroup_exact.audit.entries import UNBOUNDED, Value, failed
from qgroup_exact.audit.reading import formulas

MAX_LABEL = 2000
MAX_LEVEL = 1000
_MAX_LENGTH = 5000

_MONTH = "(jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz]|ene|gen|f[eé]v)[a-z]*"
DATE = re.compile(
    rf"\d+[-./ ]+{_MONTH}\b.*|{_MONTH}[-./ ]+\d.*|\d+([-./])\d+\3\d+([ T].*)?|0\d/\d\d?|\d/0\d"
    r"|\d+\.\d+\.|\d+月\d+日",
    re.IGNORECASE,
)
# Fortran drops the E before an exponent of three digits, and Mathematica adds `precision.
_DECIMAL = re.compile(
    r"([+-]?)(?=[.,]?\d)(\d*)(?:[.,](\d*))?(?:`+[\d.]*)?"
    r"(?:(?:[edqf]|\*\^|\s*[*x×]\s*10\^|(?=[+-]\d{3}$))\(?([+-]?\d{1,6})\)?)?",
    re.IGNORECASE | re.ASCII,
)
_RATIO = re.compile(r"(?:(\d+) +)?([+-]?\d+) *//? *(0*[1-9]\d*)", re.ASCII)
_NOT_FINITE = re.compile(r"[+-]?(nan(\(\w*\))?|inf(inity)?)", re.IGNORECASE)
_NO_VALUE = {"", "na", "n/a", "null", "none", "missing", "indeterminate", "complexinfinity"}
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|\*{3,}|-?1[.,]#[A-Z]+0*")  # of spreadsheets, Fortran and C
_NUMPY = re.compile(r"(?:np|numpy)\.[a-z]+\d*\((.*)\)")
_NO_IMAGINARY_PART = re.compile(r"\((.*)[+-]0(?:\.0*)?(?:e\+00)?j\)")
_PAIR = re.compile(r"(?:[({\[]|[Cc]omplex[(\[])([^,]+),([^,]+)[)}\]]")
_COMPLEX = re.compile(r"\(?(?:(.*[^edq^`(\s])\s*(?=[+-]))?(.+?) ?\*? ?(?:im|[ij])\)?", re.I)
_NAME = re.compile(r"(?=.*[^-:.=|_*])[^\0]{1,40}")
_LOOKALIKES = {
    **dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2212\ufe63"), "-"),
    **dict.fromkeys(map(ord, "\u00a0\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"), ""),
    **{code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)},  # full-width forms
    0x2044: "/",
}


def plain_characters(text: str) -> str:
    """Text with typographic minus signs, spaces and digits replaced by the plain ones."""
    return text if text.isascii() else text.translate(_LOOKALIKES)


def _bare(text: str) -> str:
    """A cell without the marks that keep a spreadsheet from converting it, or NumPy's type."""
    if len(text) > _MAX_LENGTH:
        raise ValueError(f"a cell has {len(text):,} characters, past the limit of {_MAX_LENGTH:,}")
    text = text.strip().lstrip("=").strip("'\" ")
    return match[1] if (match := _NUMPY.fullmatch(text)) else text


def _rational(text: str) -> Fraction | None:
    if match := _NO_IMAGINARY_PART.fullmatch(text):  # a label in a complex matrix
        text = match[1]
    if match := _RATIO.fullmatch(text.replace("½", " 1/2").strip()):
        return int(match[1] or 0) + Fraction(int(match[2]), int(match[3]))
    if (match := _DECIMAL.fullmatch(text)) and abs(int(match[4] or 0)) < 100:
        return Fraction(_plain(match))
    return None


def _plain(match: re.Match[str]) -> str:
    return f"{match[1]}{match[2] or 0}.{match[3] or 0}e{match[4] or 0}"


def spin(cell: str) -> int:
    """Twice the number in a label's cell. It may be negative, as a projection is."""
    text = _bare(cell)
    number = _rational(text)
    if DATE.fullmatch(text) or (number is not None and 30_000 < number < 60_000):
        raise ValueError(
            f"the spin {text!r} looks like a date, which a spreadsheet makes of a fraction such "
            "as 1/2; write the spins as 0.5, or import the column as text"
        )
    if number is None or number.denominator > 2:
        raise ValueError(no_spin(text))
    if abs(number) > MAX_LABEL:
        raise ValueError(f"the spin {text} is past the limit of {MAX_LABEL}; leave that row out")
    return int(2 * number)


def no_spin(text: str) -> str:
    return f"{text[:60]!r} is not a spin; write it like 1, 1/2, 0.5 or 1//2"


def name(cell: str) -> str | None:
    """The name in a label's cell, such as tau or A12(1), or None if it is none."""
    text = "".join(_bare(cell).split()) + "'" * bool(re.search(r"^\s*[^'\s].*'\s*$", cell))
    numeric = _rational(text) is not None or DATE.fullmatch(cell.strip())
    return text if _NAME.fullmatch(text) and not numeric else None


def level(cell: str) -> int:
    """The level in a cell of the k column."""
    text = _bare(cell)
    if text.lower() in ("", "inf", "infinity", "none", "null", "∞"):
        return UNBOUNDED
    number = _rational(text)
    if number is None or number.denominator > 1 or not 0 <= number <= MAX_LEVEL:
        raise ValueError(f"{text[:60]!r} is not a level; k is an integer from 0 to {MAX_LEVEL}")
    return int(number)


def of_fraction(number: Fraction) -> Value:
    if abs(number) > 1e308:
        return Value(math.inf if number > 0 else -math.inf)
    return Value(float(number), low=float(number - Fraction(float(number))))


def of_parts(real: Value, imag: Value) -> Value:
    """real + i imag, to as many digits as the longer part has, counted in the larger part."""
    if real.failure or imag.failure:
        return real if real.failure else imag
    printed = max(real, imag, key=lambda part: part.digits)
    if printed.digits:
        first = max(part.place + part.digits for part in (real, imag) if part.digits)
        printed = printed._replace(place=first - printed.digits)
    return printed._replace(real=real.real - imag.imag, imag=real.imag + imag.real, low=real.low)


def _real(text: str) -> Value | None:
    if match := _DECIMAL.fullmatch(text):
        plain, decimals = _plain(match), match[3] or ""
        number, digits = float(plain), len((match[2] + decimals).lstrip("0"))
        # Up to 17 digits name a double. More than that name a number of their own.
        long = digits > 17 and math.isfinite(number)
        low = float(Decimal(plain) - Decimal(number)) if long else 0.0
        return Value(number, 0.0, low, digits, int(match[4] or 0) - len(decimals))
    if _NOT_FINITE.fullmatch(text):
        return Value(float(text.partition("(")[0]))
    return None


def value(cell: str) -> Value:
    """The number in a value's cell."""
    text = _bare(cell)
    if "?" in text:  # Sage marks the last digit of an algebraic number so.
        text = re.sub(r"(?<=\d)\?", "", text)
    if (number := _real(text)) is not None:
        return number
    if text.lower() in _NO_VALUE or _ERROR.fullmatch(text):
        return failed(f"no value ({text or 'an empty cell'})")
    if match := len(text) < 1000 and (_PAIR.fullmatch(text) or _COMPLEX.fullmatch(text)):
        parts = [(part or "0").replace(" ", "") for part in match.groups()]
        real, imag = map(_real, parts)
        if match.re is _PAIR:
            real, imag = (_real(x) or formulas.evaluate(x, 0) for x in parts)
        if real is not None and imag is not None:
            return of_parts(real, imag)
    if (number := _real(text.rpartition(" ~ ")[2])) is not None:
        return number  # Our own tables can give a formula and then its decimal.
    if not DATE.fullmatch(text) and (number := formulas.evaluate(text, 0)) is not None:
        return number
    fault = "looks like a date" if DATE.fullmatch(text) else "is not a number"
    raise ValueError(
        f"the value {text[:60]!r} {fault}; write it like -0.25, 1.0D-3, 0.5+0.0im, 1/6 or sqrt(3)/6"
    )
