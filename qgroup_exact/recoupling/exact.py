"""Evaluate a `Formula` as an exact number.

Results are kept under the factorials that a formula multiplies, whatever their order. So two
symbols share work only if their definitions agree, and no symmetry is assumed.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache, reduce
from operator import mul

from flint import fmpq_poly

from qgroup_exact.numbers import unity
from qgroup_exact.numbers.field import ONE, ZERO, Field
from qgroup_exact.numbers.number import Number, from_element, make, sqrt
from qgroup_exact.recoupling import long_sums
from qgroup_exact.recoupling.arithmetic import Arithmetic
from qgroup_exact.recoupling.definition import Formula, Root, Series, Symbol
from qgroup_exact.recoupling.undeformed import Undeformed

_LONG = 8  # From this many terms, in a field of this degree, Horner's rule is quicker.
_KEPT = 1 << 17
_DIGIT_BITS = 8  # Enough for the power of one factorial, with its sign.


@lru_cache(maxsize=1 << 13)
def _inverse_bracket(field: Field, n: int) -> fmpq_poly:
    """1/[n], from 1/(w - 1) = sum(j w^j)/N for an N-th root of unity w; quicker than a gcd."""
    order = field.order
    if not order:
        return ONE / n
    weights = [0] * (2 * order)  # of 2cos(m pi/N) = [m+1] - [m-1]
    for j in range(order):
        weights[(n * (2 * j + 1) + 1) % (2 * order)] += j
        weights[(n * (2 * j + 1) - 1) % (2 * order)] -= j
    total = ZERO
    for m in range(1, order // 2 + 1):
        for image in {m, order - m}:
            weight = weights[image - 1] - weights[(image + 1) % (2 * order)]
            mirror = weights[-image - 1] - weights[(1 - image) % (2 * order)]
            if weight != mirror:
                total = total + field.bracket(m) * (weight - mirror)
    return total / (2 * order)


class Factorials:
    """[n]!, its inverse and the roots of both, each filled in as far as it is asked for."""

    def __init__(self, field: Field) -> None:
        self.field = field
        one = from_element(field, ONE)
        self._plain = {1: {0: ONE}, -1: {0: ONE}}
        self._roots = {1: {0: one}, -1: {0: one}}

    def power(self, n: int, sign: int) -> fmpq_poly:
        """[n]! to the power 1 or -1."""
        table = self._plain[sign]
        for m in range(len(table), n + 1):
            factor = self.field.bracket(m) if sign > 0 else _inverse_bracket(self.field, m)
            table[m] = self.field.multiply(table[m - 1], factor)
        return table[n]

    def root(self, n: int, sign: int) -> Number:
        """[n]! to the power 1/2 or -1/2."""
        table = self._roots[sign]
        for m in range(len(table), n + 1):
            factor = root_of_brackets(self.field, m)
            if sign < 0:
                factor *= from_element(self.field, _inverse_bracket(self.field, m))
            table[m] = table[m - 1] * factor
        return table[n]


factorials = lru_cache(maxsize=16)(Factorials)


@lru_cache(maxsize=1 << 13)
def root_of_brackets(field: Field, m: int, n: int = 1) -> Number:
    """sqrt([m][n])."""
    if n != 1:
        return root_of_brackets(field, m) * root_of_brackets(field, n)
    return sqrt(from_element(field, field.bracket(m)))


@lru_cache(maxsize=1 << 14)
def root(field: Field, of: Root) -> Number:
    table = factorials(field).root
    return reduce(mul, (table(n, 1 if p > 0 else -1) ** abs(p) for n, p in of[0](*of[1:])))


@lru_cache(maxsize=1 << 14)
def powers(of: Root) -> int:
    """The power of each factorial under a root, as one digit. Products of roots add these."""
    return sum(p << _DIGIT_BITS * n for n, p in of[0](*of[1:]))


def total(field: Field, series: Series) -> fmpq_poly:
    """The sum of a series, which lies in K."""
    power, modulus = factorials(field).power, field.modulus
    span, result = series.span(field.order), ZERO
    if len(span) >= _LONG and field.degree >= _LONG:
        result = long_sums.numerator(field, series, span)
        for n, p in long_sums.common_factor(series, span):
            result = result * power(n, p) % modulus
        return result
    for z in span:
        term = ONE
        for n, p in series.term(z):
            if n > 1:
                term = term * power(n, p) % modulus
        result = result - term if z % 2 else result + term
    return result


@lru_cache(maxsize=_KEPT)
def _slot(*key: object) -> list[Number]:
    """Where the value of the formulas with this key is kept."""
    return []


def value(field: Field, formula: Formula) -> Number:
    return _value(field, formula.sign % 2, formula.roots, formula.series)


def _value(field: Field, negative: int, roots: tuple[Root, ...], series: Series) -> Number:
    """Leading factors are kept too: many F-symbols share those of one 6j symbol."""
    above, lower, upper = series
    key = sum(map(powers, roots)), above, len(lower), *sorted(lower), *sorted(upper)
    if not (slot := _slot(field, negative, key)):
        if roots:
            result = _value(field, 0, roots[:-1], series) * root(field, roots[-1])
        else:
            result = from_element(field, total(field, series))
        slot.append(-result if negative else result)
    return slot[0]


def q_power(field: Field, x: Fraction) -> Number:
    """q^x. It is a number of a higher level if this one does not hold it."""
    if not field.order:
        return from_element(field, ONE)
    return make(*unity.root_of_unity(field, x / field.order))


class _AtLevel(Arithmetic):
    def __init__(self, field: Field) -> None:
        self.field, self.order = field, field.order

    def factorials(self, powers: Iterable[tuple[int, int]]) -> Number:
        power = factorials(self.field).power
        factors = (power(n, 1 if p > 0 else -1) for n, p in powers for _ in range(abs(p)) if n > 1)
        return from_element(self.field, reduce(self.field.multiply, factors, ONE))

    def q_power(self, eighths: int) -> Number:
        return q_power(self.field, Fraction(eighths, 8))

    def total(self, series: Series, slope: int) -> Number:
        return super().total(series, slope) if slope else _value(self.field, 0, (), series)

    def times_root(self, x: Number, odd: Iterable[int]) -> Number:
        return reduce(mul, (factorials(self.field).root(n, 1) for n in sorted(odd)), x)


def evaluate(field: Field, symbol: Symbol) -> Number:
    """Any symbol. For many 6j or F-symbols, `value` is quicker."""
    return (_AtLevel(field) if field.order else Undeformed()).value(symbol)
