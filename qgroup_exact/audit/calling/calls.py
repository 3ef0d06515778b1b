"""Call the audited function, so that whatever it does is a finding."""

import contextlib
import inspect
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol

import numpy as np
from flint import arb

from qgroup_exact.audit.entries import Value, failed
from qgroup_exact.audit.reading.cells import of_fraction
from qgroup_exact.numbers.balls import bounds
from qgroup_exact.numbers.number import Number, exact_fraction

HUNG = "gave no answer"


class Caller(Protocol):
    """A function to audit, in this process or in another."""

    takes_level: bool

    def values(self, rows: Sequence[Sequence[int]], k: int | None, floats: bool) -> Iterator[Value]:
        """The results at the labels `rows` / 2. It stops early if the function keeps crashing."""


def _precise(real: Any) -> Fraction | None:
    """A real number of a type that can hold more digits than a double, to at least 40."""
    if (exact := exact_fraction(real)) is not None:
        return exact
    if isinstance(real, Number):
        return Fraction(real.to_decimal(40))
    if isinstance(real, Decimal | np.longdouble):
        return Fraction(*real.as_integer_ratio())
    if isinstance(real, arb):
        return bounds(real.mid())[0]
    if hasattr(real, "_mpf_"):  # mpmath and SymPy
        sign, mantissa, exponent, _ = real._mpf_
        return (-1) ** sign * int(mantissa) * Fraction(2) ** max(int(exponent), -5000)
    return None


def value_of(result: Any) -> Value:
    """What a function returned, as a value."""
    if type(result) is float:
        return Value(result)
    if isinstance(result, np.ndarray) and result.size == 1:
        result = result.ravel()[0]
    if result is None or isinstance(result, str | bytes | tuple | list | np.ndarray):
        return failed(f"returned {result!r}"[:100])
    if isinstance(result, int | Fraction):
        return of_fraction(Fraction(result))
    if hasattr(result, "evalf"):
        result = result.evalf(40)
    number = complex(result)
    if not number.imag and math.isfinite(number.real) and (real := _precise(result)) is not None:
        return of_fraction(real)
    return Value(number.real, number.imag, single=isinstance(result, np.float32 | np.complex64))


def describe(error: BaseException) -> str:
    message = " ".join(str(error).split())
    return f"{type(error).__name__}{': ' * bool(message)}{message}"[:200]


def _with_level(function: Callable[..., Any]) -> Callable[..., Any] | None:
    """The function as f(k, *labels), or None if it takes six labels alone."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return None  # Compiled functions often have no signature.

    def accepts(count: int, **keywords: int) -> bool:
        try:
            signature.bind(*range(count), **keywords)
        except TypeError:
            return False
        return True

    names = list(signature.parameters)
    name = next((name for name in ("k", "level") if name in names), None)
    # The level of functools.partial(f, k=3) stays as its author bound it.
    if name and name not in getattr(function, "keywords", {}) and accepts(6, **{name: 0}):
        return lambda k, *labels: (
            function(*labels) if k is None and accepts(6) else function(*labels, **{name: k})
        )
    if accepts(7) and (name == names[0] or not accepts(6)):
        last = names[-1].lower() in ("k", "level")
        return (lambda k, *labels: function(*labels, k)) if last else function
    if accepts(6):
        return None
    raise ValueError(
        f"the function takes {signature}; an audit calls f(a, b, e, c, d, f), "
        "f(k, a, b, e, c, d, f) or f(a, b, e, c, d, f, k=k), so wrap it in one of those"
    )


class Local:
    """A function in this process. What it prints goes to standard error."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._with_level = function, _with_level(function)
        self.takes_level = self._with_level is not None

    def values(self, rows: Sequence[Sequence[int]], k: int | None, floats: bool) -> Iterator[Value]:
        half = (lambda n: n / 2) if floats else (lambda n: Fraction(n, 2))
        for row in rows:
            yield self._value([half(n) if n % 2 else n // 2 for n in row], k)

    def _value(self, labels: list[Any], k: int | None) -> Value:
        with contextlib.redirect_stdout(sys.stderr):
            try:
                call = self._with_level
                result = call(k, *labels) if call else self._function(*labels)
            except (Exception, SystemExit) as error:
                return failed(f"raised {describe(error)}", refused=isinstance(error, ValueError))
        try:
            return value_of(result)
        except Exception:
            return failed(f"returned the type {type(result).__name__}, not a number")
