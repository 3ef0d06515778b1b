"""Evaluate a symbol on arrays of admissible doubled spins, correctly rounded.

`sums` encloses every row. The few rows that this does not decide go to ball arithmetic, and so to
the exact zero test.
"""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qgroup_exact._arrays import Floats, Integers, distinct
from qgroup_exact._progress import progress
from qgroup_exact.recoupling import balls, definition
from qgroup_exact.recoupling.classes import classes
from qgroup_exact.recoupling.definition import Formula, Symbol
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.numeric import decimals, rounding, scalars, sums
from qgroup_exact.recoupling.numeric.sums import Enclosure

_ROWS = 1 << 13  # at a time, so that the working arrays stay in the processor's cache


class Values(NamedTuple):
    """`high` is correctly rounded, and the true value is within `error` of `high + low`."""

    high: NDArray[Any]
    low: NDArray[Any]
    error: Floats

    @property
    def zero(self) -> NDArray[np.bool_]:
        """The values that vanish exactly: one that underflows has the smallest `high` instead."""
        return self.high == 0


def undecided(values: Enclosure, bits: int = 0) -> NDArray[np.bool_]:
    """The rows with fewer good `bits`, or with two candidates for the nearest double."""
    high, low, error = values
    margin = 2 * error  # which covers the rounding of low + margin
    rounded = (high + (low + margin) == high) & (high + (low - margin) == high)
    return ~rounded | (error > abs(high) * 2.0**-bits) if bits else ~rounded


def _by_balls(order: int, symbol: Symbol, imaginary: bool, bits: int) -> tuple[float, float, float]:
    ball = balls.value(order, symbol, max(bits + 8, rounding.ACCURACIES[0]), imaginary)
    if (high := rounding.decided(ball)) is None:
        high = scalars.part(order, symbol, imaginary)
    return high, *rounding.remainder(ball, high)


def _distinct(
    function: Callable[..., Symbol], columns: Sequence[Integers], rows: Integers
) -> tuple[Iterator[list[int]], Integers]:
    """The labels of each distinct formula in these rows, and which of them each row has."""
    labels = np.column_stack([x[rows] for x in columns])
    symbol = function(*labels.T)
    if isinstance(symbol, Formula):
        first, which = classes(symbol, np.broadcast_to(symbol.sign % 2, len(labels)))
    else:
        first, which = distinct(labels)
    return progress(labels[first].tolist(), "values by balls"), which


def evaluate(
    order: int, function: Callable[..., Symbol], columns: Sequence[Integers], bits: int = 0
) -> Values:
    """A function of `definition` on each row of spins, with high + low good to at least `bits`.

    The values are complex if the symbol has powers of q and `order`, which is k + 2, is not 0.
    """
    columns = [np.asarray(column, np.int64) for column in columns]
    size, count = (
        len(columns[0]),
        1 + scalars.is_complex(order, function(*(x[:0] for x in columns))),
    )
    parts, left = np.empty((count, 3, size)), np.empty((count, size), bool)
    with np.errstate(under="ignore"):
        for start in progress(range(0, size, _ROWS), "floats"):
            rows = slice(start, start + _ROWS)
            for n, found in enumerate(sums.enclose(order, function, [x[rows] for x in columns])):
                parts[n, 0, rows] = found.high + 0.0  # never -0.0
                parts[n, 1, rows], parts[n, 2, rows] = found.low, found.error
                left[n, rows] = undecided(found, bits)
    for n, doubtful in enumerate(map(np.flatnonzero, left)):
        if len(doubtful):
            labels, which = _distinct(function, columns, doubtful)
            settled = [_by_balls(order, function(*row), bool(n), bits) for row in labels]
            parts[n][:, doubtful] = np.array(settled)[which].T
    if count == 1:
        return Values(*parts[0])
    pair = parts[0, :2].astype(np.complex128)
    pair.imag = parts[1, :2]
    return Values(pair[0], pair[1], (parts[0, 2] + parts[1, 2]) * (1 + 2.0**-50))


def digits(
    kernel: Kernel, name: str, columns: Sequence[Integers], count: int
) -> tuple[list[Decimal], Integers]:
    """`decimals.part` of a real symbol on each row: the values, and each row's place among them."""
    function, add = getattr(definition, name), decimals.context(count).add
    high, low, error = evaluate(kernel.field.order, function, columns)
    first, which = distinct(np.column_stack([high, low, error]).view(np.int64))
    high, low, error = high[first], low[first], error[first]
    ends = (np.nextafter(low + side * error, side * np.inf).tolist() for side in (-1, 1))
    values, decided = [], []
    for middle, below, above in zip(map(Decimal.from_float, high.tolist()), *ends, strict=True):
        value = add(middle, Decimal.from_float(below))
        values.append(value if middle else Decimal(0))
        decided.append(
            not middle or (below * above > 0 and value == add(middle, Decimal.from_float(above)))
        )
    if len(doubtful := np.flatnonzero(~np.array(decided, bool)[which])):
        labels, places = _distinct(function, columns, doubtful)
        which[doubtful] = len(values) + places
        values += [decimals.part(kernel, name, tuple(row), count) for row in labels]
    return values, which
