"""One value of a `Formula`, correctly rounded. This module does without NumPy."""

from qgroup_exact.numbers import convert
from qgroup_exact.numbers.field import field
from qgroup_exact.recoupling import balls, exact
from qgroup_exact.recoupling.definition import Formula
from qgroup_exact.recoupling.numeric import rounding


def evaluate(order: int, formula: Formula) -> float:
    for accuracy in rounding.ACCURACIES:
        if (result := rounding.decided(balls.value(order, formula, accuracy))) is not None:
            return result
    number = exact.value(field(order), formula)
    return convert.rounded(number._field, number._terms, rounding.nearest)
