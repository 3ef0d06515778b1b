"""Add up a long `Series` at a level by Horner's rule, with no division and no product in K.

The work is in Z[w]/(w^N + 1), which maps to the field by w -> q^(1/2). There a q-number has
coefficients of at most 1, and reducing a product takes one subtraction.
"""

from collections.abc import Iterable
from functools import lru_cache

from flint import fmpq_poly, fmpz_poly

from qgroup_exact.numbers.field import ZERO, Field
from qgroup_exact.recoupling.definition import Factorials, Series


def _reduced(order: int, x: fmpz_poly) -> fmpz_poly:
    """For x of degree below 2N."""
    return x.truncate(order) - x.right_shift(order)


@lru_cache(maxsize=1 << 12)
def _bracket(order: int, n: int) -> fmpz_poly:
    """[n] = w^(1-n) + w^(3-n) + ... + w^(n-1), for 0 < n <= N. There w^(1-n) = -w^(N+1-n)."""
    return -_reduced(order, fmpz_poly([1, 0] * n).left_shift(order + 1 - n))


def _times(order: int, x: fmpz_poly, brackets: Iterable[int]) -> fmpz_poly:
    small = fmpz_poly([1])
    for n in brackets:
        small = _reduced(order, small * _bracket(order, n))
    return _reduced(order, x * small)


def common_factor(series: Series, span: range) -> Factorials:
    """The factorials that leave each term a product of q-numbers: the least above, most below."""
    pairs = zip(series.term(span[0]), series.term(span[-1]), strict=True)
    return tuple((min(m, n) if p > 0 else max(m, n), p) for (m, p), (n, _) in pairs)


def numerator(field: Field, series: Series, span: range) -> fmpq_poly:
    """The sum over its `common_factor`."""
    order, top = field.order, fmpz_poly([1])
    bottom = top
    for z in reversed(span[:-1]):
        above, below = series.step(z)
        bottom = _times(order, bottom, below)
        top = bottom - _times(order, top, above)
    # top is symmetric in w and 1/w = -w^(N-1), and w^n + w^-n = [n+1] - [n-1].
    weights = [top[n] if 2 * n < order else 0 for n in range((order + 1) // 2 + 2)]
    terms = (field.bracket(n + 1) * (weights[n] - weights[n + 2]) for n in range((order + 1) // 2))
    total = sum(terms, ZERO)
    return -total if span[0] % 2 else total
