"""Roots of unity: building them exactly, recognising them, and printing them as exponentials."""

from fractions import Fraction
from functools import lru_cache

from flint import fmpq, fmpq_poly

from qgroup_exact.numbers import radicals
from qgroup_exact.numbers.field import Field, field
from qgroup_exact.numbers.mixing import MAX_MIXED_LEVEL
from qgroup_exact.numbers.radicals import MINUS_ONE, NO_ROOT, Terms

_HALF = fmpq_poly([fmpq(1, 2)])
_EIGHTH_TURN: Terms = {frozenset([(2,)]): _HALF, frozenset([(2,), MINUS_ONE]): _HALF}


@lru_cache(maxsize=64)
def _units(level: Field) -> tuple[tuple[Terms, Terms], tuple[Terms, Terms]]:
    """1 and 2i sin(t); then 2cos(t/2) and 2i sin(t/2), where t = pi/N."""
    cosine, sine = (radicals.root_terms(level, level.theta + n) for n in (2, -2))
    return ({NO_ROOT: 2 * _HALF}, radicals.multiply(level, cosine, sine)), (cosine, sine)


@lru_cache(maxsize=1 << 13)
def _quarters(level: Field, n: int) -> Terms:
    """q^(n/4) = exp(i n t/2), whose parts are q-numbers times those of n = 0, 2 or of n = 1."""
    m, odd = divmod(n, 2)
    here, above, below = level.bracket(m), level.bracket(m + 1), level.bracket(m - 1)
    parts = (above - here, above + here) if odd else (above - below, here)
    terms: Terms = {}
    for unit, x in zip(_units(level)[odd], parts, strict=True):
        if not x.is_zero():
            terms |= radicals.multiply(level, unit, {NO_ROOT: x / 2})
    return terms


def root_of_unity(level: Field, turns: Fraction) -> tuple[Field, Terms]:
    """exp(2 pi i turns), over `level` if it can be, and else over a multiple of its order."""
    quarters = turns % 1 * 4 * level.order
    if quarters.denominator == 1:
        return level, _quarters(level, int(quarters))
    if (rest := quarters - Fraction(level.order, 2)).denominator == 1:
        return level, radicals.multiply(level, _quarters(level, int(rest)), _EIGHTH_TURN)
    if (order := level.order * quarters.denominator) - 2 > MAX_MIXED_LEVEL:
        raise ValueError(
            f"q^({turns * level.order}) at level {level.order - 2} is a number of level "
            f"{order - 2}, past the limit of {MAX_MIXED_LEVEL}; use a multiple of 1/4, or an "
            'exponent with a smaller denominator, given as a Fraction or like "1/3"'
        )
    return root_of_unity(field(order, mixed=True), turns)
