"""Roots of unity: building them exactly, recognising them, and printing them as exponentials.

The roots of unity among sums of square roots over K are the powers of q^(1/4), times those of
order 24. Any other lives at a higher level.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import acb, arb, fmpq, fmpq_poly

from qgroup_exact.numbers import convert, radicals
from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.expression import Expression
from qgroup_exact.numbers.field import ONE, Field, field
from qgroup_exact.numbers.mixing import MAX_MIXED_LEVEL
from qgroup_exact.numbers.radicals import MINUS_ONE, NO_ROOT, Terms

_HALF = fmpq_poly([fmpq(1, 2)])
_EIGHTH: Terms = {frozenset([(2,)]): _HALF, frozenset([(2,), MINUS_ONE]): _HALF}
_THIRD: Terms = {NO_ROOT: -_HALF, frozenset([(3,), MINUS_ONE]): _HALF}
_MOST_TERMS = 8  # of the product of an eighth root, a third root and a power of q^(1/4)


@dataclass(frozen=True)
class Exponential(Expression):
    """exp(i pi `angle`)."""

    angle: Fraction

    def render(self, latex: bool) -> str:
        top, bottom = self.angle.as_integer_ratio()
        sign, size = "-" * (top < 0), abs(top)
        if latex:
            return rf"e^{{{sign}{size if size > 1 else ''}\pi i/{bottom}}}"
        return f"exp({sign}{f'{size}*' * (size > 1)}pi*i/{bottom})"

    def to_sympy(self) -> Any:
        import sympy

        return sympy.exp(sympy.pi * sympy.I * sympy.Rational(*self.angle.as_integer_ratio()))


@lru_cache(maxsize=64)
def _units(level: Field) -> tuple[tuple[Terms, Terms], tuple[Terms, Terms]]:
    """1 and 2i sin(t); then 2cos(t/2) and 2i sin(t/2), where t = pi/N."""
    cosine, sine = (radicals.root_terms(level, level.theta + n) for n in (2, -2))
    return ({NO_ROOT: ONE}, radicals.multiply(level, cosine, sine)), (cosine, sine)


@lru_cache(maxsize=1 << 13)
def _quarters(level: Field, n: int) -> Terms:
    """q^(n/4) = exp(i n t/2), whose parts are q-numbers times those of n = 0, 2 or of n = 1."""
    if not n % level.order:
        right_angles = n // level.order
        return {frozenset([MINUS_ONE] * (right_angles % 2)): ONE if right_angles < 2 else -ONE}
    m, odd = divmod(n, 2)
    here, above, below = level.bracket(m), level.bracket(m + 1), level.bracket(m - 1)
    parts = (above - here, above + here) if odd else (above - below, here)
    terms: Terms = {}
    for unit, x in zip(_units(level)[odd], parts, strict=True):
        if not x.is_zero():
            terms |= radicals.multiply(level, unit, {NO_ROOT: x / 2})
    return terms


def _within(level: Field, turns: Fraction) -> Terms | None:
    """exp(2 pi i turns), if sums of roots over this field hold it."""
    for thirds in range(3):
        for eighths in range(2):
            rest = (turns - Fraction(thirds, 3) - Fraction(eighths, 8)) % 1
            if (quarters := rest * 4 * level.order).denominator == 1:
                terms = _quarters(level, int(quarters))
                for factor in [_THIRD] * thirds + [_EIGHTH] * eighths:
                    terms = radicals.multiply(level, terms, factor)
                return terms
    return None


def root_of_unity(level: Field, turns: Fraction) -> tuple[Field, Terms]:
    """exp(2 pi i turns), over `level` if it can be, and else over a multiple of its order."""
    if (terms := _within(level, turns)) is not None:
        return level, terms
    if (order := level.order * (4 * level.order * turns).denominator) - 2 > MAX_MIXED_LEVEL:
        raise ValueError(
            f"q^({turns * level.order}) at level {level.order - 2} is a number of level "
            f"{order - 2}, past the limit of {MAX_MIXED_LEVEL}; use a multiple of 1/4, or an "
            'exponent with a smaller denominator, given as a Fraction or like "1/3"'
        )
    return root_of_unity(field(order, mixed=True), turns)


def has_both_parts(terms: Terms) -> bool:
    """Whether a sum is neither real nor imaginary."""
    return len({MINUS_ONE in radical for radical in terms}) == 2


def polar(level: Field, terms: Terms) -> tuple[Exponential, Terms] | None:
    """A number of some level as a root of unity other than 1, -1, i and -i, and its modulus.

    A ball suggests the angle, and exact arithmetic confirms it.
    """
    if not level.order or len(terms) > _MOST_TERMS or not has_both_parts(terms):
        return None
    steps = 12 * level.order  # in half a turn
    real = {r: x for r, x in terms.items() if MINUS_ONE not in r}
    imaginary = {r - {MINUS_ONE}: x for r, x in terms.items() if MINUS_ONE in r}
    bits = 96 + max(map(level.guard_bits, terms.values()))
    while True:
        with precision(bits):
            ball = acb(convert.enclose(level, real), convert.enclose(level, imaginary))
            if ball.rel_accuracy_bits() > 64:
                count = (ball.arg() * steps / arb.pi()).unique_fmpz()
                break
        bits *= 2
    if count is None or (inverse := _within(level, Fraction(-int(count), 2 * steps))) is None:
        return None
    modulus = radicals.multiply(level, terms, inverse)
    if any(MINUS_ONE in radical for radical in modulus):
        return None
    return Exponential(Fraction(int(count), steps)), modulus
