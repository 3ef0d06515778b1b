"""Evaluate a `Formula` on arrays, correctly rounded. Spins are doubled and admissible.

Every row is summed in fixed point, with the error bound of proofs/6_floats/rounding.py. The few
rows that this does not decide go to ball arithmetic, and so to the exact zero test.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qgroup_exact._arrays import Floats, Integers, batches, distinct
from qgroup_exact._progress import progress
from qgroup_exact.recoupling import balls
from qgroup_exact.recoupling.definition import Formula, Series
from qgroup_exact.recoupling.numeric import logarithms, pairs, rounding, scalars
from qgroup_exact.recoupling.numeric.pairs import Pair

Symbol = Callable[..., Formula]

TERM_ERROR = 2.0**-89  # of each term, in units of the power of two below its sum's largest term
_ROWS = 1 << 13  # at a time, so that the working arrays stay in the processor's cache
_TERMS = 1 << 14
_POINT = 48  # bits after the point in each of the two integers of a sum
_RANGE = 800  # Sums whose exponent is past this are left to ball arithmetic.


class Values(NamedTuple):
    """`high` is correctly rounded, and the true value is within `error` of `high + low`."""

    high: NDArray[Any]
    low: NDArray[Any]
    error: Floats

    @property
    def zero(self) -> NDArray[np.bool_]:
        """The values that vanish exactly: one that underflows has the smallest `high` instead."""
        return self.high == 0


def _rows(series: Series, rows: Any) -> Series:
    """Some rows of a series on arrays."""
    return Series._make(tuple(x[rows] if np.ndim(x) else x for x in part) for part in series)


def _span(order: int, series: Series) -> tuple[Integers, Integers]:
    """`Series.span` on arrays: the first z, and the number of terms."""
    first = reduce(np.maximum, series.lower)
    last = reduce(np.minimum, [*series.upper, *(order - 1 - n for n in series.above if order)])
    return first, last - first + 1


def _add(terms: Pair, scale: Floats, starts: Integers) -> Pair:
    """The sum of each run of `terms` times `scale`, by way of integers, whose sums are exact."""
    high = terms[0] * scale
    whole = np.rint(high)
    fraction = ((high - whole) + terms[1] * scale) * 2.0**_POINT
    upper, lower = (np.add.reduceat(x.astype(np.int64), starts) for x in (whole, fraction))
    upper += lower >> _POINT
    head = upper.astype(np.float64)
    rest = (lower & (1 << _POINT) - 1).astype(np.float64) * 2.0**-_POINT
    return pairs.two_sum(head, (upper - head.astype(np.int64)).astype(np.float64) + rest)


def _sums(
    order: int, series: Series, outside: Integers, sign: Integers, first: Integers, count: Integers
) -> tuple[Floats, Floats, Floats]:
    """Each series times 2^outside and (-1)^sign: as high and low, with its error."""
    starts = np.cumsum(count, dtype=np.int64) - count
    rows = np.repeat(np.arange(len(count), dtype=np.int64), count)
    z = (first - starts).take(rows) + np.arange(len(rows), dtype=np.int64)
    logarithm = outside.take(rows, axis=0)
    logarithms.logarithms(order).add(logarithm, _rows(series, rows).term(z), 2)
    terms, exponents = logarithms.exponential(logarithm)
    largest = np.maximum.reduceat(exponents, starts)
    scale = logarithms.power_of_two(np.maximum(exponents - largest.take(rows), -200) + _POINT)
    high, low = _add(terms, scale * (1 - 2 * (z & 1)), starts)
    unit = logarithms.power_of_two(np.clip(largest, -_RANGE, _RANGE) - _POINT)
    error = np.where(abs(largest) < _RANGE, count * (TERM_ERROR * 2.0**_POINT) * unit, np.inf)
    unit *= 1 - 2 * (sign & 1)
    return high * unit, low * unit, error


def _suited(formula: Formula, first: Integers, count: Integers) -> bool:
    """Whether the premises of the error bound hold."""
    ends = [*formula.series.term(first), *formula.series.term(first + count - 1)]
    factorials = [*formula.under_root(), *ends]
    weight = sum(abs(p) for _, p in factorials)  # Each term counts twice, as it has no root.
    within = all(np.min(n) >= 0 and np.max(n) <= logarithms.MAX_FACTORIAL for n, _ in factorials)
    return weight <= logarithms.MAX_WEIGHT and within and count.min() > 0


def enclose(order: int, formula: Formula, size: int) -> Values:
    """The values with their errors, not yet known to be correctly rounded."""
    first, count, sign = (
        np.broadcast_to(x, size) for x in (*_span(order, formula.series), formula.sign)
    )
    values = Values(np.zeros(size), np.zeros(size), np.full(size, np.inf))
    if _suited(formula, first, count):
        outside = np.zeros((size, 2), np.int64)
        logarithms.logarithms(order).add(outside, formula.under_root(), 1)
        for part in batches(count, _TERMS):
            rows = (x[part] for x in (outside, sign, first, count))
            found = _sums(order, _rows(formula.series, part), *rows)
            values.high[part], values.low[part], values.error[part] = found
    return values


def undecided(values: Values, bits: int) -> NDArray[np.bool_]:
    """The rows with fewer good `bits`, or with two candidates for the nearest double."""
    high, low, error = values
    margin = 2 * error  # which covers the rounding of low + margin
    rounded = (high + (low + margin) == high) & (high + (low - margin) == high)
    return ~rounded | (error * 2.0**bits > abs(high))


def _by_balls(order: int, formula: Formula, bits: int) -> tuple[float, float, float]:
    ball = balls.value(order, formula, max(bits + 8, rounding.ACCURACIES[0]))
    if ball.is_zero():
        return 0.0, 0.0, 0.0
    if (high := rounding.decided(ball)) is None:
        high = scalars.evaluate(order, formula)
    return high, *rounding.remainder(ball, high)


def evaluate(order: int, symbol: Symbol, columns: Sequence[Integers], bits: int = 0) -> Values:
    """A function of `definition` on each row of spins, with high + low good to at least `bits`."""
    columns = [np.asarray(column, np.int64) for column in columns]
    size = len(columns[0])
    values = Values(np.empty(size), np.empty(size), np.empty(size))
    left = np.empty(size, bool)
    for start in progress(range(0, size, _ROWS), "floats"):
        part = slice(start, start + _ROWS)
        found = enclose(order, symbol(*(x[part] for x in columns)), len(left[part]))
        values.high[part], values.low[part], values.error[part] = found
        left[part] = undecided(found, bits)
    if left.any():
        labels = np.column_stack([x[left] for x in columns])
        first, which = distinct(labels)
        rows = progress(labels[first].tolist(), "floats by balls")
        settled = np.array([_by_balls(order, symbol(*row), bits) for row in rows])[which]
        values.high[left], values.low[left], values.error[left] = settled.T
    return values
