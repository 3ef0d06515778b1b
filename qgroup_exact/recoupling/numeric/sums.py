"""Enclose a `Symbol` on arrays of admissible doubled spins, in about 89 bits.

Terms are added as integers, so the result does not depend on their order or on other rows. The
error bounds are proved in proofs/6_floats/rounding.py.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from qgroup_exact._arrays import Floats, Integers, batches, extend
from qgroup_exact._progress import progress
from qgroup_exact.recoupling.definition import Contraction, Phased, Series, Symbol
from qgroup_exact.recoupling.numeric import logarithms, pairs
from qgroup_exact.recoupling.numeric.logarithms import OutOfRange, power_of_two
from qgroup_exact.recoupling.numeric.pairs import Pair
from qgroup_exact.recoupling.numeric.scalars import is_complex

TERM_ERROR = 2.0**-89  # of each term, in units of the power of two below its sum's largest term
_TERMS = 1 << 14  # at a time, so that the working arrays stay in the processor's cache
_POINT = 48  # bits after the point in each of the two integers of a sum
_MAX_TERMS = 1 << 12  # in one sum, so that those integers cannot overflow
_RANGE = 800  # A sum whose exponent is past this gets only a crude bound.


class Enclosure(NamedTuple):
    """Each real value is within `error` of `high + low`."""

    high: Floats
    low: Floats
    error: Floats


class _Runs:
    """The terms of many sums, laid end to end."""

    def __init__(self, count: Integers) -> None:
        if count.min() < 1 or count.max() > _MAX_TERMS:
            raise OutOfRange
        self.count = count
        self.starts = np.cumsum(count, dtype=np.int64) - count
        self.rows = np.repeat(np.arange(len(count), dtype=np.int64), count)

    def spread(self, x: Any) -> Any:
        """For each term, its sum's entry of x."""
        return x.take(self.rows, axis=0) if isinstance(x, np.ndarray) else x

    def index(self, first: Integers, step: int) -> Integers:
        """For each term, its index in a sum that counts from `first`."""
        last = step * len(self.rows)
        return self.spread(first - step * self.starts) + np.arange(0, last, step, dtype=np.int64)

    def add(self, terms: Pair, exponents: Integers, signs: Integers, count: Any) -> Enclosure:
        """The sums of (-1)^signs 2^exponents `terms`, of which `count` are not exactly zero."""
        largest = np.maximum.reduceat(exponents, self.starts)
        scale = power_of_two(np.maximum(exponents - self.spread(largest), -200) + _POINT, signs)
        high = terms[0] * scale
        whole = np.rint(high)
        fraction = ((high - whole) + terms[1] * scale) * 2.0**_POINT
        upper, lower = (np.add.reduceat(x.astype(np.int64), self.starts) for x in (whole, fraction))
        upper += lower >> _POINT
        head = upper.astype(np.float64)
        rest = (lower & (1 << _POINT) - 1).astype(np.float64) * 2.0**-_POINT
        high, low = pairs.two_sum(head, (upper - head.astype(np.int64)).astype(np.float64) + rest)
        unit = power_of_two(np.clip(largest, -_RANGE, _RANGE) - _POINT)
        error = count * (TERM_ERROR * 2.0**_POINT) * unit
        if (beyond := abs(largest) > _RANGE).any():
            error[beyond] = np.where(largest[beyond] > 0, np.inf, 2.0 ** (16 - _RANGE))
            unit[beyond] = 0
        return Enclosure(high * unit, low * unit, error)

    def parts(
        self, order: int, terms: Pair, exponents: Integers, signs: Integers, power: Any
    ) -> list[Enclosure]:
        """`add`; or its real and imaginary parts, if each term has a factor q^(`power`/8)."""
        if power is None:
            return [self.add(terms, exponents, signs, self.count)]
        found, (high, low) = [], logarithms.cosines(order)
        for turn in 0, 2 * order:
            angle = np.broadcast_to((power - turn) % (8 * order), len(self.rows))
            cosine = high.take(angle), low.take(angle)
            count = np.add.reduceat(cosine[0] != 0, self.starts, dtype=np.int64)
            found.append(self.add(pairs.multiply(terms, cosine), exponents, signs, count))
        return found


def _joined(blocks: list[list[Enclosure]]) -> list[Enclosure]:
    if len(blocks) == 1:
        return blocks[0]
    parts = zip(*blocks, strict=True)
    return [Enclosure._make(map(np.concatenate, zip(*part, strict=True))) for part in parts]


def _series(order: int, symbol: Phased, size: int, phased: bool) -> list[Enclosure]:
    formula, power, slope = symbol
    series, table = formula.series, logarithms.logarithms(order)
    # `Series.span`, on arrays
    first = np.broadcast_to(reduce(np.maximum, series.lower), size)
    last = reduce(np.minimum, [*series.upper, *(order - 1 - n for n in series.above if order)])
    count, outside, blocks = last - first + 1, table.of(formula.under_root(), 1, size), []
    for part in batches(count, _TERMS):
        runs = _Runs(count[part])

        def spread(x: Any, runs: _Runs = runs, part: slice = part) -> Any:
            return runs.spread(x[part]) if isinstance(x, np.ndarray) else x

        z = runs.index(first[part], 1)
        inside = Series._make(tuple(map(spread, ends)) for ends in series).term(z)
        terms, exponents = logarithms.exponential(table.of(inside, 2, len(z)) + spread(outside))
        angle = spread(power) + spread(slope) * z if phased else None
        blocks.append(runs.parts(order, terms, exponents, z + spread(formula.sign), angle))
    return _joined(blocks)


def _times(x: Enclosure, y: Enclosure) -> Enclosure:
    """The product, whose error also covers the roundings in its own sum, and any underflow."""
    high, low = pairs.multiply(x[:2], y[:2])
    error = x.error * (abs(y.high) + y.error) + abs(x.high) * y.error + abs(high) * 2.0**-101
    return Enclosure(high, low, error * (1 + 2.0**-40) + 2.0**-900)


def _contraction(
    order: int, function: Callable[..., Any], columns: Sequence[Integers]
) -> list[Enclosure]:
    # `Contraction.span`, on arrays
    legs = function(*columns).pairs
    tops = [a + b for a, b in legs]
    first = reduce(np.maximum, [abs(a - b) for a, b in legs])
    last = reduce(np.minimum, tops + [2 * (order - 2) - top for top in tops if order])
    count, blocks = (last - first) // 2 + 1, []
    for part in progress(list(batches(count, _TERMS // 4)), "9j"):
        runs = _Runs(count[part])
        *spins, x = extend([column[part] for column in columns], first[part], last[part], 2)
        factors = function(*spins).factors(x)
        if any(np.any(factor.slope) for factor in factors):
            raise OutOfRange
        reals = [_series(order, factor, len(x), False)[0] for factor in factors]
        if not all((abs(real.high) + real.error < 2.0**100).all() for real in reals):
            raise OutOfRange
        high, low, error = reduce(_times, reals)
        exponents = np.frexp(abs(high) + error)[1].astype(np.int64) - 1
        terms = high * power_of_two(-exponents), low * power_of_two(-exponents)
        power = sum(factor.power for factor in factors) if order else None
        inherited = np.add.reduceat(error, runs.starts)
        parts = runs.parts(order, terms, exponents, 0 * x, power)
        # A part with no error has only terms whose phase makes them exactly zero.
        errors = [(p.error + inherited * (p.error > 0)) * (1 + 2.0**-40) for p in parts]
        blocks.append([p._replace(error=e) for p, e in zip(parts, errors, strict=True)])
    return _joined(blocks)


def enclose(
    order: int, function: Callable[..., Symbol], columns: Sequence[Integers]
) -> list[Enclosure]:
    """A function of `definition` on each row: the real part, then any imaginary part."""
    symbol, size = function(*columns), len(columns[0])
    try:
        with np.errstate(under="ignore"):
            if isinstance(symbol, Contraction):
                return _contraction(order, function, columns)
            phased = symbol if isinstance(symbol, Phased) else Phased(symbol)
            return _series(order, phased, size, is_complex(order, symbol))
    except OutOfRange:
        unknown = Enclosure(np.zeros(size), np.zeros(size), np.full(size, np.inf))
        return [unknown] * (1 + is_complex(order, symbol))
