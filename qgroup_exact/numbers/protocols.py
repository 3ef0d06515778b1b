"""How a `Number` meets Python's numeric protocols, NumPy, mpmath and SymPy.

Everything here is written in the number's own arithmetic, and knows nothing of its representation.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any


def approximate(x: Any) -> float | complex:
    """The nearest float, or the nearest complex if the number is not real."""
    return float(x) if x.is_real() else complex(x)


class Protocols:
    """The methods that `Number` has because `Fraction` has them, or a library looks for them."""

    __slots__ = ()

    def __ceil__(self: Any) -> int:
        return -math.floor(-self)

    def __trunc__(self: Any) -> int:
        return math.floor(self) if self >= 0 else math.ceil(self)

    __int__ = __trunc__

    def __floordiv__(self: Any, other: Any) -> Any:
        return _divide(operator.floordiv, self, other)

    def __rfloordiv__(self: Any, other: Any) -> Any:
        return _divide(operator.floordiv, other, self)

    def __mod__(self: Any, other: Any) -> Any:
        return _divide(operator.mod, self, other)

    def __rmod__(self: Any, other: Any) -> Any:
        return _divide(operator.mod, other, self)

    def __divmod__(self: Any, other: Any) -> Any:
        return self // other, self % other

    def __rdivmod__(self: Any, other: Any) -> Any:
        return other // self, other % self

    def is_integer(self: Any) -> bool:
        """Whether the number is exactly an integer."""
        return self.is_real() and self == math.floor(self)

    def as_integer_ratio(self: Any) -> tuple[int, int]:
        """The numerator and denominator of a rational number."""
        return self.to_fraction().as_integer_ratio()

    def sqrt(self: Any) -> Any:
        """What `numpy.sqrt` calls: `x ** Fraction(1, 2)`, a float if no `Number` is the root."""
        return self ** Fraction(1, 2)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        """NumPy's rounding and its tests of closeness. Its other functions see a plain object."""
        import numpy as np

        def rounded(x: Any) -> Any:
            if isinstance(x, Protocols):
                return approximate(x)
            values = np.asarray(x)
            return values.astype(complex) if values.dtype == object else x

        if function in (np.round, np.around) and len(arguments) + len(keywords) <= 2:
            return round(self, *arguments[1:] or [keywords.get("decimals", 0)])  # type: ignore
        if function in (np.isclose, np.allclose):
            arguments = tuple(map(rounded, arguments))
            keywords = {name: rounded(x) for name, x in keywords.items()}
        return np.empty(0).__array_function__(function, (np.ndarray,), arguments, keywords)

    def _mpmath_(self: Any, bits: int, rounding: str) -> Any:
        return self._to_mpmath(bits, rounding)

    def _sympy_(self: Any) -> Any:
        return self.to_sympy()

    def _latex(self: Any, printer: object) -> str:
        return self.latex()

    def _repr_latex_(self: Any) -> str:
        return f"${self.latex()}$"


def _divide(operation: Callable[[Any, Any], Any], x: Any, y: Any) -> Any:
    """x // y or x % y, where one of the two is a `Number`."""
    if isinstance(x, float) or isinstance(y, float):
        return operation(float(x), float(y))
    number: Any = x if isinstance(x, Protocols) else y
    quotient = number.__truediv__(y) if number is x else number.__rtruediv__(x)
    if quotient is NotImplemented:
        return quotient
    if not (number.is_real() and quotient.is_real()):
        raise TypeError(f"{x} and {y} are not both real, so they have no // or %; use /")
    return math.floor(quotient) if operation is operator.floordiv else x - y * math.floor(quotient)


def read_sympy(expression: Any, number: Callable[[Any], Any], circle: Callable[..., Any]) -> Any:
    """The value of a SymPy surd. `circle(r)` is exp(i pi r)."""
    import sympy

    def read(x: Any) -> Any:
        if x.is_Rational:
            return number(x)
        if x.is_Add or x.is_Mul:
            return (sum if x.is_Add else math.prod)(map(read, x.args))
        if x is sympy.I:
            return number(-1).sqrt()
        if x is sympy.GoldenRatio:
            return (1 + number(5).sqrt()) / 2
        if x.is_Pow and x.exp.is_Rational:
            if x.base == -1:
                return circle(Fraction(x.exp.p, x.exp.q))
            if isinstance(power := read(x.base) ** Fraction(x.exp.p, x.exp.q), Protocols):
                return power
        elif x.func in (sympy.cos, sympy.sin, sympy.tan, sympy.exp):
            angle = x.args[0] / sympy.pi / (sympy.I if x.func is sympy.exp else 1)
            if angle.is_Rational:
                z = circle(Fraction(angle.p, angle.q))
                if x.func is sympy.tan:
                    return z.imag / z.real
                return z.real if x.func is sympy.cos else z.imag if x.func is sympy.sin else z
        raise (TypeError if x.is_Float or x.free_symbols else ValueError)(
            f"{x} is not an exact number that a Number holds; use rationals, i, square roots, "
            "and sines and cosines of rational multiples of pi"
        )

    return read(expression)
