"""Call the audited function, so that whatever it does is a finding."""

import contextlib
import inspect
import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import numpy as np
from flint import arb

from qgroup_exact.audit.entries import Value, failed
from qgroup_exact.audit.reading.cells import of_fraction
from qgroup_exact.numbers.balls import bounds
from qgroup_exact.numbers.number import Number, exact_fraction

HUNG = "gave no answer"
FATAL = HUNG, "crashed", "exited"
WIDTHS = 6, 9, 3


class Setting(NamedTuple):
    """What a function is told beside its labels, in types that JSON has."""

    k: int | None
    q: Sequence[float] | None  # its real and imaginary part
    floats: bool  # whether half-integers are passed as floats


class Caller(Protocol):
    """A function to audit, in this process or in another."""

    # For each number of labels that it accepts, what else it takes: "k", "q", either or nothing.
    takes: Mapping[int, str]

    def values(self, rows: Sequence[Sequence[int]], setting: Setting) -> Iterator[Value]:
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


def _callers(function: Callable[..., Any], width: int) -> dict[str, Callable[..., Any]]:
    """The function as f(x, *labels), where x is "k", "q", or "" for nothing."""
    plain = {"": lambda _, *labels: function(*labels)}
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return plain  # Compiled functions often have no signature.

    def accepts(count: int, *keywords: str) -> bool:
        try:
            signature.bind(*range(count), **dict.fromkeys(keywords))
        except TypeError:
            return False
        return True

    def passing(name: str) -> Callable[..., Any] | None:
        if name not in names or name in getattr(function, "keywords", {}):
            return None  # The level of functools.partial(f, k=3) stays as its author bound it.
        if accepts(width, name):
            return lambda x, *labels: function(*labels, **{name: x})
        if accepts(width + 1) and name == names[0]:
            return function
        last = name == names[-1] and accepts(width + 1) and not accepts(width)
        return (lambda x, *labels: function(*labels, x)) if last else None

    names = list(signature.parameters)
    found = {
        name[0].lower().replace("l", "k"): x
        for name in ("level", "K", "k", "Q", "q")
        if (x := passing(name))
    }
    if not found and accepts(width + 1) and not accepts(width):
        return {"k": function, "q": function}
    return found | (plain if accepts(width) else {})


class Local:
    """A function in this process. What it prints goes to standard error."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._callers = {width: x for width in WIDTHS if (x := _callers(function, width))}
        self.takes: Mapping[int, str] = {n: "".join(x) for n, x in self._callers.items()}
        if not self.takes:
            raise ValueError(
                f"the function takes {inspect.signature(function)}; an audit calls it with six "
                "labels (three for R, nine for 9j), perhaps with k or q, as in f(a, b, e, c, d, f) "
                "or f(k, a, b, e, c, d, f), so wrap it in one of those"
            )

    def values(self, rows: Sequence[Sequence[int]], setting: Setting) -> Iterator[Value]:
        k, q, floats = setting
        half = (lambda n: n / 2) if floats else (lambda n: Fraction(n, 2))
        given = {"k": k, "q": q and (complex(*q) if q[1] else q[0])}
        for row in rows:
            callers = self._callers[len(row)]
            name = next((x for x in "kq" if x in callers and given[x] is not None), None)
            if name is None:  # The undeformed group has no level, and q = 1.
                name = next(x for x in ("", "k", "q") if x in callers)
            labels = [half(n) if n % 2 else n // 2 for n in row]
            yield self._value(callers[name], given.get(name) or (1.0 if name == "q" else k), labels)

    def _value(self, call: Callable[..., Any], parameter: Any, labels: list[Any]) -> Value:
        with contextlib.redirect_stdout(sys.stderr):
            try:
                result = call(parameter, *labels)
            except (Exception, SystemExit) as error:
                return failed(f"raised {describe(error)}", refused=isinstance(error, ValueError))
        try:
            return value_of(result)
        except Exception:
            return failed(f"returned the type {type(result).__name__}, not a number")
