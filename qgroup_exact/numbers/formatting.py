"""Format specifications: the layout is that of a float, and the digits are those of the number."""

import re
from fractions import Fraction
from functools import partial

from flint import fmpz

from qgroup_exact.numbers import convert
from qgroup_exact.numbers.field import Field
from qgroup_exact.numbers.radicals import Terms

# With nothing more than this, a specification places the exact formula.
PLACEMENT = re.compile(r"(.?[<>^])?([1-9]\d*)?(s?)", re.DOTALL)
_SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ]?)(?P<z>z?)(?P<alternate>#?)(?P<zeros>0?)"
    r"(?P<width>\d*)(?P<group>[,_]?)(?:\.(?P<precision>\d+))?(?P<kind>[eEfFgG%]?)",
    re.DOTALL,
)


def format_parts(field: Field, real: Terms, imaginary: Terms, spec: str) -> str | None:
    """real + i imaginary under `spec`, or None if it asks for the digits of a float itself."""
    match = _SPEC.fullmatch(spec)
    if match is None or not (match["precision"] or match["kind"]):
        return None
    if int(match["precision"] or 0) > convert.MAX_DIGITS:
        raise ValueError(f"the format {spec!r} has more than {convert.MAX_DIGITS} digits; try .30")
    format(1j if imaginary else 1.0, spec)  # What Python refuses is refused in its words.
    width, kind = int(match["width"] or 0), match["kind"]
    if imaginary:
        part = partial(_signed, field, match=match, kind=kind or "g")
        if real or kind:
            text = part(real, match["sign"]) + part(imaginary, "+") + "j"
            text = text if kind else f"({text})"
        else:
            text = part(imaginary, match["sign"]) + "j"
        return format(text, f"{match['fill'] or ' '}{match['align'] or '>'}{width or ''}")
    fill = match["fill"] or ("0" if match["zeros"] else " ")
    align = match["align"] or ("=" if match["zeros"] else ">")
    text = _signed(field, real, match["sign"], match, kind, width * (fill + align == "0="))
    if align == "=":
        sign = text[: not text[0].isdigit()]
        return sign + text[len(sign) :].rjust(width - len(sign), fill)
    return format(text, f"{fill}{align}{width or ''}")


def _signed(
    field: Field, terms: Terms, plus: str, match: re.Match[str], kind: str, width: int = 0
) -> str:
    """A real sum with its sign, filled to `width` with zeros, which are grouped like digits."""
    precision = int(match["precision"] or 6)
    whole, rest = _digits(field, terms, precision, kind, bool(match["alternate"]))
    vanishes = match["z"] and not re.search("[1-9]", whole + rest)
    sign = "-" if convert.sign(field, terms) < 0 and not vanishes else plus.strip("-")
    room, group = width - len(sign) - len(rest), match["group"]
    whole = whole.zfill(room - (room - 1) // 4 if group and room > 0 else room)
    return sign + group.join(re.findall(".{1,3}", whole[::-1]))[::-1] + rest


def _digits(
    field: Field, terms: Terms, precision: int, kind: str, alternate: bool
) -> tuple[str, str]:
    """The absolute value: the digits before its point, and all that follows them."""
    if kind in ("f", "F", "%"):
        scale = Fraction(10) ** (precision + 2 * (kind == "%"))
        units = convert.rounded(field, terms, lambda x: round(x * scale), 4 * precision + 16)
        digits, suffix = str(fmpz(abs(units))).zfill(precision + 1), "%" * (kind == "%")
        point = len(digits) - precision
    else:
        general = kind not in ("e", "E")
        count = max(precision, 1) if general else precision + 1
        value = convert.significant(field, terms, count)
        digits = "".join(map(str, value.as_tuple().digits))[:count].ljust(count, "0")
        exponent = value.adjusted() if value else 0
        point, suffix = 1, f"{'E' if kind.isupper() else 'e'}{exponent:+03d}"
        # With no type, a float keeps one digit after the point, and counts it.
        if general and -4 <= exponent < count - (not kind):
            digits, point, suffix = "0" * -exponent + digits, max(exponent, 0) + 1, ""
        if general and not alternate:
            digits = digits.rstrip("0").ljust(point + (not kind and not suffix), "0")
    fraction = digits[point:]
    return digits[:point], "." * bool(fraction or alternate) + fraction + suffix
