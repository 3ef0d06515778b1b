"""What a group's methods mean inside an identity, and inside `Group.sum`.

In both, a symbol with a negative spin is zero, and `k` divides exactly. In a sum, an error waits:
a product with a symbol that vanishes is zero, whatever its other factors are.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from fractions import Fraction
from functools import wraps
from typing import Any, NoReturn, TypeVar, cast

from qgroup_exact.numbers.number import Number, exact_fraction
from qgroup_exact.recoupling.spins import NegativeSpin

F = TypeVar("F", bound=Callable[..., Any])


class OutOfTime(BaseException):
    """A statement is past its `deadline`, in processor time."""


class Statement:
    """One evaluation of a user's function. `work` counts its calls to the group."""

    def __init__(self) -> None:
        self.work = self.sums = 0
        self.deadline: float | None = None

    def step(self) -> None:
        self.work += 1
        if self.deadline is not None and time.process_time() > self.deadline:
            raise OutOfTime

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        token = _CURRENT.set(self)
        try:
            return function(*arguments)
        finally:
            _CURRENT.reset(token)


_CURRENT: ContextVar[Statement | None] = ContextVar("statement", default=None)


def _closed(name: str) -> Callable[..., Any]:
    def method(*arguments: Any) -> Any:
        result = getattr(int, name)(*arguments)
        return Level(result) if type(result) is int else result

    return method


class Level(int):
    """An int whose quotients are `Fraction`s, so that (k + 2) / 3 is as exact as a spin."""

    __add__ = __radd__ = _closed("__add__")
    __mul__ = __rmul__ = _closed("__mul__")
    __sub__, __rsub__, __mod__ = map(_closed, ("__sub__", "__rsub__", "__mod__"))
    __neg__, __pos__, __abs__ = map(_closed, ("__neg__", "__pos__", "__abs__"))

    def __divmod__(self, other: Any) -> Any:
        return self // other, self % other

    def __truediv__(self, other: Any) -> Any:
        return Fraction(int(self), int(other)) if isinstance(other, int) else NotImplemented

    def __rtruediv__(self, other: Any) -> Any:
        return Fraction(int(other), int(self)) if isinstance(other, int) else NotImplemented

    def __pow__(self, other: Any, modulus: Any = None) -> Any:
        if isinstance(other, int) and other < 0 and modulus is None:
            return Fraction(int(self)) ** int(other)
        return _closed("__pow__")(self, other, modulus)

    def __rpow__(self, other: Any, modulus: Any = None) -> Any:
        return Level(other) ** int(self) if isinstance(other, int) else NotImplemented


def level(k: int | None) -> int | None:
    return k if k is None or _CURRENT.get() is None else Level(k)


def _absorbs(value: Any) -> bool:
    """Whether a value is a symbol that vanishes, or the int 0, which counts as one."""
    return value is _VANISHED or (isinstance(value, int) and not value)


class Undefined:
    """An error in a term of a sum, which is raised unless a vanishing symbol multiplies it."""

    def __init__(self, error: Exception) -> None:
        self.error = error

    def _spread(self, *_: Any) -> Undefined:
        return self

    def __mul__(self, other: Any) -> Any:
        return other if _absorbs(other) else self

    def __rtruediv__(self, other: Any) -> Any:
        return self * other

    def _raise(self, *_: Any) -> NoReturn:
        raise self.error

    __rmul__ = __mul__
    __add__ = __radd__ = __sub__ = __rsub__ = __truediv__ = __pow__ = _spread
    __neg__ = __pos__ = __abs__ = conjugate = _sqrt_ = _spread
    __bool__ = __eq__ = __lt__ = __le__ = __gt__ = __ge__ = __float__ = __complex__ = _raise


class Zero(Number):
    """A zero in a term of a sum, to divide by which is `Undefined`. A symbol's absorbs errors."""

    __slots__ = ()

    def __mul__(self, other: Any) -> Any:
        return other if self is _ZERO and isinstance(other, Zero | Undefined) else self

    def __truediv__(self, other: Any) -> Any:
        if self is _VANISHED or isinstance(other, Undefined):
            return self * other
        return self if other else _BY_ZERO

    def __rtruediv__(self, other: Any) -> Any:
        return _BY_ZERO * other

    def __add__(self, other: Any) -> Any:
        if _absorbs(other):
            return self
        return other if isinstance(other, Number | Undefined) else Number(0) + other

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __pow__(self, power: Any) -> Any:
        return self if power > 0 else _BY_ZERO if power else Number(1)

    def _same(self) -> Zero:
        return self

    __rmul__ = __mul__
    __radd__ = __rsub__ = __add__
    __neg__ = __abs__ = conjugate = _sqrt_ = _same


def _zero() -> Zero:
    zero, value = object.__new__(Zero), Number(0)
    zero._field, zero._terms, zero._origin = value._field, value._terms, None
    return zero


_BY_ZERO = Undefined(ZeroDivisionError("a term of a sum divides by zero"))
_VANISHED, _ZERO = _zero(), _zero()  # of a symbol, and of any other factor


def _forgiving(zero: Zero | None, negative: Any = None) -> Callable[[F], F]:
    def decorate(method: F) -> F:
        @wraps(method)
        def call(*arguments: Any, **named: Any) -> Any:
            if (statement := _CURRENT.get()) is None:
                return method(*arguments, **named)
            statement.step()
            try:
                value = method(*arguments, **named)
            except NegativeSpin:
                value = negative
            except ValueError as error:
                if zero is None or not statement.sums:
                    raise
                return Undefined(error)
            return value if value or zero is None or not statement.sums else zero

        return cast(F, call)

    return decorate


# Decorators for a group's methods: those of spins, those of other numbers, and the fusion rule.
symbol = _forgiving(_VANISHED, Number(0))
factor = _forgiving(_ZERO)
rule = _forgiving(None, False)


def plain(value: Any) -> Any:
    """A value as it is outside a sum. A user's cache may carry one out of a term."""
    if isinstance(value, Undefined):
        raise value.error
    return Number(0) if isinstance(value, Zero) else value


def total(term: Callable[[Fraction], Any], spins: Iterable[Fraction], zero: Number) -> Any:
    """The sum of a term over the spins, which is `zero` if they all vanish."""
    if (statement := _CURRENT.get()) is None:
        return Statement().run(total, term, spins, zero)
    result: Any = _VANISHED
    statement.sums += 1
    try:
        for x in spins:
            statement.step()
            value = term(x)
            if isinstance(value, Undefined) and statement.sums == 1:
                raise type(value.error)(f"{value.error} (in the term at the spin {x})")
            if not isinstance(value, Number | Undefined) and exact_fraction(value) is None:
                raise TypeError(
                    f"the term of a sum at the spin {x} is {value!r}, which is not exact; return "
                    "a Number, an int or a Fraction, and write signs with g.sign"
                )
            result = result if _absorbs(value) else result + value
    finally:
        statement.sums -= 1
    return result if statement.sums and isinstance(result, Zero | Undefined) else zero + result
