"""Correctly rounded decimal digits of a symbol, without its exact value."""

import decimal
from decimal import Decimal
from fractions import Fraction

from qgroup_exact.numbers.balls import bounds
from qgroup_exact.recoupling import balls, brackets, definition
from qgroup_exact.recoupling.kernel import Kernel, Labels
from qgroup_exact.recoupling.numeric import scalars


def context(digits: int) -> decimal.Context:
    return decimal.Context(
        digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=[]
    )


def part(
    kernel: Kernel, name: str, labels: Labels, digits: int, imaginary: bool = False
) -> Decimal:
    """A part of the admissible symbol `name` of `definition`, as `Number.to_decimal` gives it.

    That writes a value such as 1/2 with no trailing zeros, which only exact arithmetic can justify.
    """
    order, symbol = kernel.field.order, getattr(definition, name)(*labels)
    for accuracy in 64 + digits * 10 // 3, 256 + 4 * digits:
        if (ball := balls.value(order, symbol, accuracy, imaginary)).is_zero():
            return Decimal(0)
        ends = bounds(ball)
        low, high = (context(digits).divide(*end.as_integer_ratio()) for end in ends)
        if low == high:
            short = Fraction(low)
            if short.denominator.bit_count() > 1 or not ends[0] <= short <= ends[1]:
                return low
            if abs(short) == 1 and brackets.named(kernel.field, name, labels).text() == str(short):
                return Decimal(int(short))  # Its q-numbers cancel.
    return scalars.exact_part(order, symbol, imaginary).to_decimal(digits)
