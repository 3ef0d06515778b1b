"""The stand-in for a spin, for the level, and for what arithmetic makes of them."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from qgroup_exact.identities.every_level.expressions.facts import denominator
from qgroup_exact.identities.every_level.expressions.polys import Poly, poly
from qgroup_exact.identities.every_level.expressions.terms import nonnegative, whole, zero
from qgroup_exact.identities.every_level.tracing import values
from qgroup_exact.identities.every_level.tracing.paths import Opaque, Untraceable, tracer
from qgroup_exact.identities.every_level.tracing.values import FLOAT, Value
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.groups import MAX_LEVEL
from qgroup_exact.recoupling.summands import Level

_MAX_RESIDUES = 24
_MAX_TURNS = 2  # of a quotient by an unknown


def exact(x: Any) -> Poly:
    """The value of an unknown or a number. A float must be one that nothing has rounded."""
    if isinstance(x, Unknown):
        return x._poly
    if isinstance(x, Value):
        return x._polynomial()
    if not isinstance(x, int | Fraction | float):
        raise TypeError(f"a {type(x).__name__} is not a number")
    return _unrounded(poly(Fraction(x)), type(x))


def _unrounded(x: Poly, kind: type) -> Poly:
    """x, unless it is a float that may need more than 53 bits at a level that can be run."""
    if kind is float:
        size = sum(max(c, -c) * MAX_LEVEL ** len(m) for m, c in x.terms)
        if 1024 % denominator(x) or size * 1024 > 1 << 53:
            raise Untraceable(FLOAT)
    return x


def made(x: Poly, kind: type) -> Any:
    """An unknown that has this type at a level, or the plain number if it is constant."""
    return Unknown(x, kind) if _unrounded(x, kind).degree else kind(x.constant)


def _binary(operation: Callable[[Any, Any], Any], work: Callable[[Poly, Poly, type], Any]) -> Any:
    """A method and its reflection. Python itself tells which type the result has at a level."""

    def method(x: Any, y: Any) -> Any:
        if not all(isinstance(z, Unknown | int | Fraction | float) for z in (x, y)):
            return NotImplemented
        kind = type(
            operation(*((z._kind if isinstance(z, Unknown) else type(z))(1) for z in (x, y)))
        )
        return work(_unrounded(exact(x), kind), _unrounded(exact(y), kind), kind)

    return method, lambda x, y: method(y, x)


def _quotient(x: Poly, y: Poly, kind: type) -> Any:
    if not y.degree:
        return made(x / y.constant, kind)
    if kind is float:
        raise Untraceable(FLOAT)
    if y.degree == 1 and tracer().holds(zero(y)):
        raise ZeroDivisionError("division by zero")
    return values.constant(x) / values.constant(y)


def _floor(x: Poly, y: Poly) -> Poly:
    """x // y."""
    holds = tracer().holds
    if y.degree:
        if holds(nonnegative(x)) and not holds(nonnegative(-y)):
            for n in range(_MAX_TURNS + 1):
                if not holds(nonnegative(x - (n + 1) * y)):
                    return poly(n)
        raise Untraceable("a quotient by an unknown has too many cases; bound it with if")
    x /= y.constant
    if (size := denominator(x)) > _MAX_RESIDUES:
        raise Untraceable(f"a remainder has more than {_MAX_RESIDUES} cases")
    options = [x - Fraction(r, size) for r in range(size)]
    return next((n for n in options[:-1] if holds(whole(n))), options[-1])


def _compared(test: Callable[[Poly], Any], wanted: bool = True) -> Callable[[Any, Any], Any]:
    def method(x: Unknown, y: Any) -> Any:
        if isinstance(y, float) and math.isinf(y):
            return tracer().holds(test(poly(-1 if y > 0 else 1))) == wanted
        if not isinstance(y, Unknown | int | Fraction | float | Value):
            if isinstance(y, numbers.Number | Number):
                raise Untraceable("a spin is compared with a value; compare it with a Fraction")
            return NotImplemented
        return tracer().holds(test(x._poly - exact(y))) == wanted

    return method


class Unknown(Opaque):
    """A polynomial in the unknowns. Comparing it, or rounding it, splits the path."""

    def __init__(self, value: Poly, kind: type = Fraction) -> None:
        self._poly, self._kind = value, kind

    __add__, __radd__ = _binary(operator.add, lambda x, y, kind: made(x + y, kind))
    __sub__, __rsub__ = _binary(operator.sub, lambda x, y, kind: made(x - y, kind))
    __mul__, __rmul__ = _binary(operator.mul, lambda x, y, kind: made(x * y, kind))
    __truediv__, __rtruediv__ = _binary(operator.truediv, _quotient)
    __floordiv__, __rfloordiv__ = _binary(operator.floordiv, lambda x, y, t: made(_floor(x, y), t))
    __mod__, __rmod__ = _binary(operator.mod, lambda x, y, t: made(x - y * _floor(x, y), t))
    __eq__, __ne__ = _compared(zero), _compared(zero, False)
    __ge__, __lt__ = _compared(nonnegative), _compared(nonnegative, False)
    __le__ = _compared(lambda x: nonnegative(-x))
    __gt__ = _compared(lambda x: nonnegative(-x), False)
    __hash__ = Opaque.__hash__

    def __divmod__(self, other: Any) -> Any:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> Any:
        return other // self, other % self

    def __neg__(self) -> Unknown:
        return Unknown(-self._poly, self._kind)

    def __pos__(self) -> Unknown:
        return self

    def __abs__(self) -> Unknown:
        return self if self >= 0 else -self

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __floor__(self) -> Any:
        return made(_floor(self._poly, poly(1)), int)

    def __ceil__(self) -> Any:
        return -math.floor(-self)

    def __trunc__(self) -> Any:
        low = math.floor(self)
        return low if low == self or self >= 0 else low + 1

    def __pow__(self, power: Any) -> Any:
        if not isinstance(power, int | Fraction) or power.denominator > 1:
            raise Untraceable("a spin can be raised only to a fixed whole power; or use sqrt")
        if power >= 0:
            return made(self._poly ** int(power), self._kind)
        if self._kind is int:
            raise Untraceable(FLOAT)
        return 1 / self**-power

    def __rpow__(self, base: Any) -> Value:
        """Fraction(-1) ** x arrives here with a float for its base."""
        if not isinstance(base, int | Fraction | float) or abs(base) != 1:
            raise Untraceable("only a phase has an unknown power; use g.sign or g.q_power")
        power = values.constant(int(base)) ** self
        if self._kind is int and isinstance(base, int):
            return power._unless((nonnegative(self._poly).negated(),), values.SIGN)
        return power

    @property
    def denominator(self) -> int:
        if self._kind is float:
            raise Untraceable(FLOAT)
        size = denominator(self._poly)
        return next((n for n in range(1, size) if tracer().holds(whole(n * self._poly))), size)

    @property
    def numerator(self) -> Any:
        return made(self._poly * self.denominator, int)

    def _value(self) -> Value:
        if self._kind is float:
            raise Untraceable(FLOAT)
        return values.constant(self._poly)

    def _sqrt_(self) -> Value:
        return self._value()._sqrt_()


def integer(x: Any = 0) -> Any:
    """`int`."""
    return math.trunc(x) if isinstance(x, Unknown) else int(x)


def fraction(x: Any = 0, y: Any = None) -> Any:
    """`Fraction`."""
    if isinstance(x, Unknown) or isinstance(y, Unknown):
        one = Fraction(1)
        return made(exact(x), Fraction) / (one if y is None else made(exact(y), Fraction))
    return Fraction(x, y)


def level(x: Poly) -> Any:
    """An integer whose quotients are exact."""
    return made(x, Level)
