"""One value at a time, correctly rounded from balls. Spins are doubled; NumPy is not needed."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import Any

from flint import arb, fmpq

from qgroup_exact.numbers import convert
from qgroup_exact.numbers.balls import precision, round_correctly
from qgroup_exact.numbers.field import field
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling import balls, definition, exact
from qgroup_exact.recoupling.definition import NO_SUM, Formula, Series, Symbol
from qgroup_exact.recoupling.kernel import Kernel, Labels
from qgroup_exact.recoupling.numeric import rounding


def _triangle(*triad: Any) -> Formula:
    return Formula(0, ((definition.triangle, *triad),) * 2, NO_SUM)


def function(name: str) -> Callable[..., Symbol]:
    """The definition of a symbol of `kernel.TRIADS`, or of the triangle coefficient."""
    return _triangle if name == "triangle" else getattr(definition, name)


def is_complex(order: int, symbol: Symbol) -> bool:
    return bool(order) and not isinstance(symbol, Formula)


def _of_real(x: Number) -> float:
    return convert.rounded(x._field, x._terms, rounding.nearest)


def of_number(x: Number) -> float | complex:
    return _of_real(x) if x.is_real() else complex(_of_real(x.real), _of_real(x.imag))


def _rounded(enclose: Callable[[int], arb], number: Callable[[], Number]) -> float:
    """The real `number`, which `enclose` gives to any accuracy. Only a tie needs it exactly."""
    for accuracy in rounding.ACCURACIES:
        if (result := rounding.decided(enclose(accuracy))) is not None:
            return result
    return _of_real(number())


def _at(enclose: Callable[[], arb], accuracy: int) -> arb:
    with precision(accuracy + 32):
        return enclose()


def exact_part(order: int, symbol: Symbol, imaginary: bool) -> Number:
    number = exact.evaluate(field(order), symbol)
    return number.imag if imaginary else number.real


def part(order: int, symbol: Symbol, imaginary: bool = False) -> float:
    enclose = partial(balls.value, order, symbol, imaginary=imaginary)
    return _rounded(enclose, partial(exact_part, order, symbol, imaginary))


def evaluate(order: int, symbol: Symbol) -> Any:
    real = part(order, symbol)
    return complex(real, part(order, symbol, True)) if is_complex(order, symbol) else real


def symbol(kernel: Kernel, name: str, labels: Labels) -> Any:
    """The symbol `name`, which is zero where the rules forbid it."""
    order, formula = kernel.field.order, function(name)(*labels)
    if name == "f_symbol" and labels in kernel.altered:
        return of_number(kernel.altered[labels])
    if kernel.admissible(*labels) if name == "triangle" else kernel.nonzero(name, labels):
        return evaluate(order, formula)
    return 0j if is_complex(order, formula) else 0.0


class RoundedKernel:
    """What Box asks of a `Kernel`, in floats."""

    def __init__(self, kernel: Kernel) -> None:
        self.admissible = kernel.admissible
        self.f = cache(lambda *labels: symbol(kernel, "f_symbol", labels))
        self.phase = cache(lambda n: of_number(kernel.phase(n)))


def twist(kernel: Kernel, a: int) -> Any:
    value = evaluate(kernel.field.order, definition.twist(a))
    return value if kernel.admissible(a, a, 0) else type(value)(0)


def _irrational(enclose: Callable[[], arb]) -> float:
    """A number whose ball is exact if it is zero, and which is never a tie."""
    if _at(enclose, 32).is_zero():
        return 0.0
    return round_correctly(enclose, rounding.nearest, 96)


def _bracket(order: int, twice: int) -> arb:
    angle = fmpq(twice % (4 * order), 2 * order)
    return arb.sin_pi_fmpq(angle) / arb.sin_pi_fmpq(fmpq(1, order))


def q_number(kernel: Kernel, twice: int) -> float:
    """[twice/2]. A ratio of two such sines is rational only at 0, 1/2, 1 and 2 in size."""
    if not (order := kernel.field.order):
        return rounding.nearest(Fraction(twice, 2))
    return _irrational(partial(_bracket, order, twice))


def q_power(kernel: Kernel, x: Fraction) -> Any:
    """By Niven's theorem, its parts are rational only at 0, 1/2 and 1 in size."""
    if not (order := kernel.field.order):
        return 1.0
    angle = fmpq(*(2 * x / order % 2).as_integer_ratio())
    return complex(*(_irrational(partial(f, angle)) for f in (arb.cos_pi_fmpq, arb.sin_pi_fmpq)))


def q_factorial(kernel: Kernel, n: int) -> float:
    if not kernel.deformed and n > 170:
        return math.inf  # 171! is past the largest float.
    return part(kernel.field.order, Formula(0, (), Series((n,), *NO_SUM[1:])))


def q_binomial(kernel: Kernel, n: int, m: int) -> float:
    factor, *reduced = kernel.lucas(n, m)
    formula = definition.q_binomial(*reduced)

    def enclose(accuracy: int) -> arb:
        return _at(lambda: factor * balls.value(kernel.field.order, formula, accuracy), accuracy)

    return _rounded(enclose, partial(kernel.binomial, n, m))


def _total_dimension(kernel: Kernel) -> arb:
    top, bottom = definition.total_dimension_squared(kernel.k, _bracket(kernel.field.order, 4))
    return (top / bottom).sqrt()


def total_dimension(kernel: Kernel) -> float:
    enclose = partial(_total_dimension, kernel)
    return _rounded(partial(_at, enclose), kernel.total_dimension)


def s_entry(kernel: Kernel, n: int) -> float:
    """[n] over the total dimension."""

    def enclose() -> arb:
        return _bracket(kernel.field.order, 2 * n) / _total_dimension(kernel)

    return _rounded(partial(_at, enclose), lambda: kernel.bracket(n) / kernel.total_dimension())
