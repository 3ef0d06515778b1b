"""A `Number`'s value as floats, digits, polynomials and formulas."""

from __future__ import annotations

import decimal
import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from qgroup_exact.numbers import convert, formatting
from qgroup_exact.numbers.expression import Expression
from qgroup_exact.numbers.field import Field
from qgroup_exact.numbers.forms import Origin, best_form
from qgroup_exact.numbers.protocols import approximate
from qgroup_exact.numbers.radicals import Terms

if TYPE_CHECKING:
    import mpmath
    import sympy

_LONGEST = 100
_SHOWN_DIGITS = 16


class Readout:
    """The data of a `Number`, and those of its methods that give something other than one."""

    __slots__ = ("_field", "_origin", "_terms")
    _field: Field
    _terms: Terms
    _origin: Origin | None

    def __float__(self: Any) -> float:
        return convert.rounded(self._field, self._real()._terms, float)

    def __complex__(self: Any) -> complex:
        return complex(float(self.real), float(self.imag))

    def __floor__(self: Any) -> int:
        return convert.rounded(self._field, self._real()._terms, math.floor)

    def __round__(self: Any, places: int | None = None) -> Any:
        value = convert.rounded(self._field, self._real()._terms, lambda x: round(x, places))
        return value if places is None else 0 * self + value

    def to_fraction(self: Any) -> Fraction:
        """The value of a rational number."""
        value = convert.rational(self._field, self._terms)
        if value is None:
            raise ValueError(f"{self} is not rational; use float() or to_mpmath() to round it")
        return value

    def to_decimal(self: Any, digits: int = 17) -> decimal.Decimal:
        """A real number, correctly rounded to `digits` significant digits."""
        return convert.significant(self._field, self._real()._terms, convert.checked_digits(digits))

    def to_mpmath(self: Any, digits: int = 15) -> mpmath.mpf | mpmath.mpc:
        """An `mpf`, or an `mpc` if not real, correctly rounded whatever `mpmath.mp.dps` is."""
        from mpmath.libmp import dps_to_prec

        return self._to_mpmath(dps_to_prec(convert.checked_digits(digits)), "n")

    def _to_mpmath(self: Any, bits: int, mode: str) -> Any:
        return convert.to_mpmath(self._field, self.real._terms, self.imag._terms, bits, mode)

    def to_sympy(self: Any) -> sympy.Expr:
        """The same value as an exact SymPy expression."""
        return self._expression().to_sympy()

    def minimal_polynomial(self: Any) -> sympy.Poly:
        """The minimal polynomial over Q, in x, with coprime integer coefficients."""
        import sympy

        coefficients = convert.minimal_polynomial(self._field, self._terms).coeffs()
        return sympy.Poly([int(c) for c in reversed(coefficients)], sympy.Symbol("x"))

    def _expression(self: Any, brackets: bool = False) -> Expression:
        return best_form(self._field, self._terms, self._origin, brackets)

    def formula(self: Any) -> str:
        """The exact value as text, however long. `str` gives a decimal in place of a long one."""
        return self._expression().text()

    def latex(self: Any, exact: bool = False) -> str:
        """LaTeX for math mode, without the dollar signs: of `str`, or if `exact` of `formula`."""
        return self._expression().latex() if exact else self._shown(latex=True)

    def __repr__(self: Any) -> str:
        return self._shown(latex=False)

    def __format__(self: Any, spec: str) -> str:
        if match := formatting.PLACEMENT.fullmatch(spec):
            return format(str(self), spec if match[1] or match[3] else ">" + spec)
        text = formatting.format_parts(self._field, self.real._terms, self.imag._terms, spec)
        return format(approximate(self), spec) if text is None else text

    def _shown(self: Any, latex: bool) -> str:
        """The formula, or a marked decimal if arithmetic has left a screen of brackets."""
        form = self._expression()
        text = form.text()
        if self._origin is not None or len(text) <= _LONGEST or "[" not in text:
            return form.latex() if latex else text
        return (r"\approx " if latex else "~") + rounded_text(self, _SHOWN_DIGITS, latex)


def rounded_text(x: Any, digits: int, latex: bool) -> str:
    """A `Number`'s real and imaginary parts, each correctly rounded."""
    real, imaginary = (decimal_text(part.to_decimal(digits), latex) for part in (x.real, x.imag))
    if imaginary == "0":
        return real
    return (real + "+" * (imaginary[0] != "-")) * (real != "0") + imaginary + "i"


def decimal_text(x: decimal.Decimal, latex: bool) -> str:
    mantissa, _, exponent = format(x, "g" if x else "f").partition("e")
    if not exponent:
        return mantissa
    return mantissa + (rf"\times 10^{{{int(exponent)}}}" if latex else f"e{int(exponent)}")
