"""`Number`: the one exact number type."""

from __future__ import annotations

import math
import numbers
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import acb, fmpq, fmpq_poly, fmpz

from qgroup_exact.numbers import convert, mixing, radicals, roots, unity
from qgroup_exact.numbers.field import ONE, RATIONALS, Field
from qgroup_exact.numbers.forms import Origin, negated
from qgroup_exact.numbers.protocols import Protocols, approximate, read_sympy
from qgroup_exact.numbers.radicals import MINUS_ONE, NO_ROOT, Terms
from qgroup_exact.numbers.readout import Readout

if TYPE_CHECKING:
    import sympy


class Number(Readout, Protocols):
    """A sum of terms c sqrt(r), with c and r in Q(2cos(pi/(k+2))) and r of either sign.

    Numbers are immutable, and combine with each other, `int` and `Fraction`. Equality, sign
    and order are decided exactly. Arithmetic with a float gives a float, as for `Fraction`.

    >>> x = (sqrt(5) - 1) / 2
    >>> x, 1 / x - x, float(x)
    ((sqrt(5)-1)/2, 1, 0.6180339887498949)
    """

    __slots__ = ()

    def __new__(cls, value: Number | int | Fraction | sympy.Expr = 0) -> Number:
        number = _coerce(value, RATIONALS)
        if number is None:
            if "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Expr):
                return read_sympy(value, Number, _on_circle)
            raise TypeError(
                f"{value!r} is a {type(value).__name__}, not an exact number; "
                "use an int, a Fraction, a SymPy surd or a Number"
            )
        return number

    @property  # type: ignore[misc]
    def __class__(self) -> type:  # type: ignore[override]
        """`isinstance` reads this, so that a number is a `numbers.Real` exactly if it is real."""
        return _Real if self.is_real() else Number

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
        return make(
            self._field, radicals.negate(self._terms), self._origin and negated(self._origin)
        )

    def __pos__(self) -> Number:
        return self

    def __sub__(self, other: Number | int | Fraction) -> Number:
        if type(other) is not Number or other._field is not self._field:
            return _mixed(operator.sub, self, other)
        terms = self._terms.copy()
        for radical, x in other._terms.items():
            radicals.accumulate(self._field, terms, radical, -x)
        return make(self._field, terms)

    def __rsub__(self, other: int | Fraction) -> Number:
        return _mixed(lambda x, y: y - x, self, other)

    def __truediv__(self, other: Number | int | Fraction) -> Number:
        if type(other) is not Number or other._field is not self._field:
            return _mixed(operator.truediv, self, other)
        inverse = radicals.invert(self._field, other._terms)
        return make(self._field, radicals.multiply(self._field, self._terms, inverse))

    def __rtruediv__(self, other: int | Fraction) -> Number:
        return _mixed(lambda x, y: y / x, self, other)

    def __pow__(self, exponent: int | Fraction) -> Number:
        power = exact_fraction(exponent)
        if power is None or power.denominator != 1:
            return _mixed(_power, self, exponent)
        base = self if power >= 0 else make(self._field, radicals.invert(self._field, self._terms))
        result = from_element(self._field, ONE)
        for bit in f"{abs(power.numerator):b}":
            result = result * result * base if bit == "1" else result * result
        return result

    def __rpow__(self, base: int | Fraction) -> Number:
        return _mixed(lambda x, y: _power(y, x), self, base)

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
        return convert.sign(self._field, self._real()._terms)

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __eq__(self, other: object) -> bool:
        if type(other) is Number and other._field is self._field:
            return self._terms == other._terms or not self - other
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
        elif isinstance(other, complex):
            return NotImplemented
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


class _Real(Number):
    """What a real `Number` says that its class is. It has no instances."""

    __slots__ = ()


numbers.Complex.register(Number)
numbers.Real.register(_Real)


def sqrt(x: Number | int | Fraction) -> Number:
    """The principal square root of a real cyclotomic number, or of one times a square.

    >>> sqrt(Fraction(1, 2)), sqrt(-4), sqrt((1 + sqrt(5)) / 2), sqrt(5 + 2 * sqrt(6))
    (sqrt(2)/2, 2*i, sqrt((sqrt(5)+1)/2), sqrt(2)+sqrt(3))
    """
    if hasattr(x, "_sqrt_"):  # a stand-in for a number, in an identity
        return x._sqrt_()  # type: ignore[no-any-return]
    x = Number(x)
    if (found := roots.root(x._field, x._terms)) is None:
        raise ValueError(
            f"{x} is not a square times a combination of q-numbers, at its own level or any up to "
            f"{roots.MAX_ROOT_LEVEL}, so no Number is its root; work with the square, or use "
            "x ** 0.5 or to_sympy()"
        )
    return make(*found)


def _power(x: Any, y: Any) -> Any:
    """x ** y: exact if square roots give it, and otherwise a float, as for `Fraction`."""
    if not isinstance(x, Number):
        return x**y
    base, power = x, convert.rational(y._field, y._terms)
    while power is not None and power.denominator % 2 == 0:
        if (found := roots.root(base._field, base._terms)) is None:
            break
        base, power = make(*found), 2 * power
    if power is not None and power.denominator == 1:
        return base**power
    return approximate(x) ** approximate(y)


def _on_circle(angle: Fraction) -> Number:
    """exp(i pi angle)."""
    return make(*unity.root_of_unity(mixing.level_field(max(angle.denominator, 2)), angle / 2))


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
    """Apply `operation` once both operands are numbers over one field, or both are floats."""
    y = _coerce(other, x._field)
    if y is None:
        if isinstance(other, float | complex):
            return operation(approximate(x), other)  # type: ignore[arg-type]
        return NotImplemented
    if x._field is y._field:
        return operation(x, y)
    common = mixing.common_field(x._field, x._terms, y._field, y._terms)
    return operation(lift(x, common), lift(y, common))


def _restore(field: Field, terms: list[Any], origin: Origin | None) -> Number:
    return make(field, {frozenset(r): fmpq_poly(top, bottom) for r, top, bottom in terms}, origin)


I = sqrt(-1)  # noqa: E741
