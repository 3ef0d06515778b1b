"""Correctly rounded decimal digits of a symbol, without its exact value."""

import decimal
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

from qgroup_exact.numbers.balls import bounds
from qgroup_exact.recoupling import balls, definition
from qgroup_exact.recoupling.definition import Formula
from qgroup_exact.recoupling.kernel import Kernel, Labels
from qgroup_exact.recoupling.numeric import scalars


def context(digits: int) -> decimal.Context:
    return decimal.Context(
        digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=[]
    )


def _unit(order: int, formula: Formula) -> int:
    """1 or -1 if that is the one term, because [n]! [k+1-n]! = [k+1]! cancels the rest; else 0."""
    if len(span := formula.series.span(order)) != 1:
        return 0
    powers: dict[int, int] = defaultdict(int)
    for n, p in (*formula.under_root(), *formula.series.term(span[0]) * 2):
        if 0 < order < 2 * n:
            powers[order // 2] += p
            powers[(order - 1) // 2] += p
            n, p = order - 1 - n, -p
        powers[n] += p
    return (
        0 if any(p for n, p in powers.items() if n > 1) else (-1) ** ((formula.sign + span[0]) % 2)
    )


def part(
    kernel: Kernel, name: str, labels: Labels, digits: int, imaginary: bool = False
) -> Decimal:
    """A part of the admissible symbol `name` of `definition`, as `Number.to_decimal` gives it.

    That writes a value such as 1/2 with no trailing zeros, which only exact arithmetic can justify.
    """
    order, symbol = kernel.field.order, getattr(definition, name)(*labels)
    if not imaginary and isinstance(symbol, Formula) and (unit := _unit(order, symbol)):
        return Decimal(unit)
    for accuracy in 64 + digits * 10 // 3, 256 + 4 * digits:
        if (ball := balls.value(order, symbol, accuracy, imaginary)).is_zero():
            return Decimal(0)
        ends = bounds(ball)
        low, high = (context(digits).divide(*end.as_integer_ratio()) for end in ends)
        if low == high:
            short = Fraction(low)
            if short.denominator.bit_count() > 1 or not ends[0] <= short <= ends[1]:
                return low
    return scalars.exact_part(order, symbol, imaginary).to_decimal(digits)
