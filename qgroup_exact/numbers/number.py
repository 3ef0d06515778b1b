"""`Number`: the one exact number type."""

from __future__ import annotations

import decimal
import math
import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import acb, fmpq, fmpq_poly, fmpz

from qgroup_exact.numbers import convert, mixing, radicals
from qgroup_exact.numbers.expression import Expression
from qgroup_exact.numbers.field import ONE, RATIONALS, Field
from qgroup_exact.numbers.forms import Origin, best_form
from qgroup_exact.numbers.radicals import MINUS_ONE, NO_ROOT, Terms

if TYPE_CHECKING:
    import mpmath
    import sympy


class Number:
    """A sum of terms c sqrt(r), with c and r in Q(2cos(pi/(k+2))) and r of either sign.

    Numbers are immutable, and combine with each other, `int` and `Fraction`. Equality, sign
    and order are decided exactly. Floats are refused in arithmetic, since they are not exact.

    >>> x = (sqrt(5) - 1) / 2
    >>> x, 1 / x - x, float(x)
    ((sqrt(5)-1)/2, 1, 0.6180339887498949)
    """

    __slots__ = ("_field", "_origin", "_terms")
    _field: Field
    _terms: Terms
    _origin: Origin | None

    def __new__(cls, value: Number | int | Fraction = 0) -> Number:
        number = _coerce(value, RATIONALS)
        if number is None:
            raise TypeError(
                f"{value!r} is a {type(value).__name__}, not an exact number; "
                "use an int, a Fraction or a Number"
            )
        return number

    def __reduce__(self) -> tuple[object, ...]:
        terms = [
            (sorted(radical), [int(c) for c in x.numer().coeffs()], int(x.denom()))
            for radical, x in self._terms.items()
        ]
        return _restore, (self._field, terms, self._origin)

    def __add__(self, other: Number | int | Fraction) -> Number:
        if type(other) is not Number or other._field is not self._field:
            return _mixed(operator.add, self, other)
        terms = self._terms.copy()
        for radical, x in other._terms.items():
            radicals.accumulate(self._field, terms, radical, x)
        return make(self._field, terms)

    __radd__ = __add__

    def __mul__(self, other: Number | int | Fraction) -> Number:
        if type(other) is not Number or other._field is not self._field:
            return _mixed(operator.mul, self, other)
        return make(self._field, radicals.multiply(self._field, self._terms, other._terms))

    __rmul__ = __mul__

    def __neg__(self) -> Number:
        return make(self._field, {radical: -x for radical, x in self._terms.items()})

    def __pos__(self) -> Number:
        return self

    def __sub__(self, other: Number | int | Fraction) -> Number:
        return _mixed(lambda x, y: x + -y, self, other)

    def __rsub__(self, other: int | Fraction) -> Number:
        return _mixed(lambda x, y: y + -x, self, other)

    def __truediv__(self, other: Number | int | Fraction) -> Number:
        return _mixed(lambda x, y: x * y**-1, self, other)

    def __rtruediv__(self, other: int | Fraction) -> Number:
        return _mixed(lambda x, y: y * x**-1, self, other)

    def __pow__(self, exponent: int | Fraction) -> Number:
        power = exact_fraction(exponent)
        if power is None or power.denominator != 1:
            raise TypeError(f"the exponent {exponent!r} is not an integer; for a root, use sqrt")
        base = self if power >= 0 else make(self._field, radicals.invert(self._field, self._terms))
        result = from_element(self._field, ONE)
        for bit in f"{abs(power.numerator):b}":
            result = result * result * base if bit == "1" else result * result
        return result

    def __abs__(self) -> Number:
        return self * self.sign() if self.is_real() else sqrt(self * self.conjugate())

    def conjugate(self) -> Number:
        """The complex conjugate."""
        return make(self._field, {r: -x if MINUS_ONE in r else x for r, x in self._terms.items()})

    @property
    def real(self) -> Number:
        """The real part."""
        return make(self._field, {r: x for r, x in self._terms.items() if MINUS_ONE not in r})

    @property
    def imag(self) -> Number:
        """The imaginary part, a real number."""
        terms = self._terms.items()
        return make(self._field, {r - {MINUS_ONE}: x for r, x in terms if MINUS_ONE in r})

    def is_real(self) -> bool:
        """Whether the imaginary part is exactly zero."""
        return all(MINUS_ONE not in radical for radical in self._terms)

    def sign(self) -> int:
        """-1, 0 or 1, for a real number."""
        return convert.rounded(self._field, self._real()._terms, lambda x: (x > 0) - (x < 0))

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __eq__(self, other: object) -> bool:
        if type(other) is Number and other._field is self._field:
            return self._terms == other._terms or not self + -other
        if isinstance(other, complex):
            return self.real == other.real and self.imag == other.imag
        if isinstance(other, float):
            return math.isfinite(other) and self == Fraction(other)
        two_levels = isinstance(other, Number) and self._field.order and other._field.order
        if two_levels and hash(self) != hash(other):
            return False  # Settled without a field that holds both levels.
        return _mixed(operator.eq, self, other)

    def __hash__(self) -> int:
        # Correct rounding depends on the value alone, whatever its level or form.
        if (value := convert.rational(self._field, self._terms)) is not None:
            return hash(value)
        try:
            return hash(complex(self))
        except OverflowError:
            return 0

    def _compare(self, other: object, relation: Callable[[int, int], bool]) -> bool:
        if isinstance(other, float):
            if not math.isfinite(other):
                return relation(self.sign(), other)  # type: ignore[arg-type]
            other = Fraction(other)
        return _mixed(lambda x, y: relation((x._real() - y._real()).sign(), 0), self, other)

    def __lt__(self, other: Number | float | Fraction) -> bool:
        return self._compare(other, operator.lt)

    def __le__(self, other: Number | float | Fraction) -> bool:
        return self._compare(other, operator.le)

    def __gt__(self, other: Number | float | Fraction) -> bool:
        return self._compare(other, operator.gt)

    def __ge__(self, other: Number | float | Fraction) -> bool:
        return self._compare(other, operator.ge)

    def _real(self) -> Number:
        if not self.is_real():
            raise TypeError(
                f"{self} is not real, so it has no sign, order or float; "
                "use .real, .imag or complex()"
            )
        return self

    def __float__(self) -> float:
        return convert.rounded(self._field, self._real()._terms, float)

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def __floor__(self) -> int:
        return convert.rounded(self._field, self._real()._terms, math.floor)

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def to_fraction(self) -> Fraction:
        """The value of a rational number."""
        value = convert.rational(self._field, self._terms)
        if value is None:
            raise ValueError(f"{self} is not rational; use float() or to_mpmath() to round it")
        return value

    def to_decimal(self, digits: int = 17) -> decimal.Decimal:
        """A real number, correctly rounded to `digits` significant digits."""
        return convert.to_decimal(self._field, self._real()._terms, digits)

    def to_mpmath(self, digits: int = 15) -> mpmath.mpf | mpmath.mpc:
        """An `mpf`, or an `mpc` if not real, correctly rounded whatever `mpmath.mp.dps` is."""
        return convert.to_mpmath(self._field, self.real._terms, self.imag._terms, digits)

    def to_sympy(self) -> sympy.Expr:
        """The same value as an exact SymPy expression."""
        return self._expression().to_sympy()

    def to_cyclotomic(self) -> sympy.Poly:
        """The reduced polynomial in zeta = exp(i pi/(k+2)) that equals this number."""
        import sympy

        theta = from_element(self._field, self._field.theta)
        sine = sqrt(4 - theta * theta)  # (zeta - 1/zeta) / i
        parts = self.real, self.imag / sine if sine else self.imag * I
        real, imaginary = (convert.element(self._field, part._terms) for part in parts)
        if real is None or imaginary is None:
            raise ValueError(f"{self} is not in Q(zeta) at its level; try its square")
        coefficients = convert.in_zeta(self._field, real, imaginary).coeffs()
        values = [sympy.Rational(int(c.p), int(c.q)) for c in reversed(coefficients)]
        return sympy.Poly(values or [0], sympy.Symbol("zeta"), domain="QQ")

    def minimal_polynomial(self) -> sympy.Poly:
        """The minimal polynomial over Q, in x, with coprime integer coefficients."""
        import sympy

        coefficients = convert.minimal_polynomial(self._field, self._terms).coeffs()
        return sympy.Poly([int(c) for c in reversed(coefficients)], sympy.Symbol("x"))

    def _expression(self, brackets: bool = False) -> Expression:
        return best_form(self._field, self._terms, self._origin, brackets)

    def latex(self) -> str:
        """LaTeX for math mode, without the dollar signs."""
        return self._expression().latex()

    def __repr__(self) -> str:
        return self._expression().text()

    def __format__(self, spec: str) -> str:
        if spec[-1:] not in tuple("eEfFgG%"):
            return format(str(self), spec)
        if not self.is_real():
            return format(complex(self), spec)
        return convert.format_real(self._field, self._terms, spec)

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def _sympy_(self) -> sympy.Expr:
        return self.to_sympy()


def sqrt(x: Number | int | Fraction) -> Number:
    """The principal square root of a rational combination of q-numbers, such as [2]/[3] - 1.

    >>> sqrt(Fraction(1, 2)), sqrt(-4)
    (sqrt(2)/2, 2*i)
    """
    if hasattr(x, "_sqrt_"):  # a stand-in for a number, in an identity
        return x._sqrt_()  # type: ignore[no-any-return]
    x = Number(x)
    value = convert.element(x._field, x._terms)
    if value is None:
        raise ValueError(
            f"{x} is not in the field of its level's q-numbers, and roots are taken over that "
            "field only; work with the square, or use to_sympy()"
        )
    return make(x._field, radicals.root_terms(x._field, value))


def make(field: Field, terms: Terms, origin: Origin | None = None) -> Number:
    """Wrap terms that already obey the rules of `radicals`. They must not change afterwards."""
    number = object.__new__(Number)
    number._field = field
    number._terms = terms
    number._origin = origin
    return number


def from_element(field: Field, x: fmpq_poly, origin: Origin | None = None) -> Number:
    """The number for a reduced element of K."""
    return make(field, {} if x.is_zero() else {NO_ROOT: x}, origin)


def ball(x: Number) -> acb:
    """A ball around x at the current precision; see `balls.precision`."""
    return acb(convert.enclose(x._field, x.real._terms), convert.enclose(x._field, x.imag._terms))


def exact_fraction(value: object) -> Fraction | None:
    """The value of a Python, NumPy, SymPy or FLINT rational; None for anything else."""
    if isinstance(value, fmpz | fmpq):
        return convert.to_fraction(fmpq(value))
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return None


def lift(x: Number, target: Field) -> Number:
    """The same value in a field that contains x's coefficients and radicands."""
    if x._field is target:
        return x
    return make(target, mixing.lift(x._field, x._terms, target))


def _coerce(value: object, field: Field) -> Number | None:
    if isinstance(value, Number):
        return value
    if type(value) is int:
        return from_element(field, fmpq_poly([value]))
    fraction = exact_fraction(value)
    if fraction is None:
        return None
    return from_element(field, fmpq_poly([fraction.numerator], fraction.denominator))


def _mixed(operation: Callable[[Number, Number], Any], x: Number, other: object) -> Any:
    """Apply `operation` once both operands are numbers over one field."""
    y = _coerce(other, x._field)
    if y is None:
        if isinstance(other, float | complex):
            raise TypeError(
                f"{other!r} is not exact, so it does not combine with a Number; "
                "use a Fraction and qgroup_exact.I, or convert with float() or complex() first"
            )
        return NotImplemented
    if x._field is y._field:
        return operation(x, y)
    common = mixing.common_field(x._field, x._terms, y._field, y._terms)
    return operation(lift(x, common), lift(y, common))


def _restore(field: Field, terms: list[Any], origin: Origin | None) -> Number:
    return make(field, {frozenset(r): fmpq_poly(top, bottom) for r, top, bottom in terms}, origin)


I = sqrt(-1)  # noqa: E741
