"""Laurent polynomials in Q and in Q^x for each unknown x, in which Q^L is a monomial."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_poly

from qgroup_exact.recoupling.unknown import inequalities as linear
from qgroup_exact.recoupling.unknown.inequalities import UNKNOWNS, ZERO, Form
from qgroup_exact.recoupling.unknown.integers import Undecided

K = TypeVar("K", bound=Hashable)

RING = fmpq_mpoly_ctx.get(("q", UNKNOWNS + 1))  # Q^x for each unknown x, then Q
MAX_MONOMIALS = 200_000  # in a product of q-numbers

# A Laurent polynomial as plain data: each power of Q, with its coefficient.
Plain = tuple[tuple[Form, Fraction], ...]


class Laurent:
    """Q^shift times an ordinary polynomial."""

    __slots__ = "raw", "shift"

    def __init__(self, raw: fmpq_mpoly, shift: Form = ZERO) -> None:
        self.raw, self.shift = raw, shift

    def over(self, shift: Form) -> fmpq_mpoly:
        """This over Q^shift, which must leave no negative power."""
        extra = linear.minus(self.shift, shift)
        return self.raw * RING.term(1, extra) if any(extra) else self.raw

    def __add__(self, other: Laurent) -> Laurent:
        shift = tuple(map(min, self.shift, other.shift))
        return Laurent(self.over(shift) + other.over(shift), shift)

    def __neg__(self) -> Laurent:
        return Laurent(-self.raw, self.shift)

    def __mul__(self, other: Laurent) -> Laurent:
        return Laurent(self.raw * other.raw, linear.plus(self.shift, other.shift))

    def __bool__(self) -> bool:
        return not self.raw.is_zero()

    def plain(self) -> Plain:
        return tuple(
            (linear.plus(tuple(map(int, x)), self.shift), Fraction(int(c.p), int(c.q)))
            for x, c in self.raw.terms()
        )

    def is_zero_at(self, order: Form) -> bool:
        """True only if this is zero for Q = exp(i pi/order)."""
        if linear.is_constant(order):
            coefficients = fmpz_poly.cyclotomic(2 * order[-1]).coeffs()
            modulus = RING.from_dict({linear.constant(n): c for n, c in enumerate(coefficients)})
        else:
            modulus = (power(order) + power(ZERO)).raw
        return bool((self.raw % modulus).is_zero())


def power(form: Form, coefficient: int | Fraction = 1) -> Laurent:
    return Laurent(RING.constant(fmpq(coefficient.numerator, coefficient.denominator)), form)


def from_plain(terms: Plain) -> Laurent:
    shift = tuple(map(min, zip(ZERO, *(form for form, _ in terms), strict=True)))
    raw = {linear.minus(x, shift): fmpq(c.numerator, c.denominator) for x, c in terms}
    return Laurent(RING.from_dict(raw), shift)


@lru_cache(maxsize=1 << 12)
def angle(form: Form) -> Laurent:
    """<L> = Q^L - Q^-L."""
    return power(form) + power(linear.opposite(form), -1)


def angles(forms: Iterable[Form]) -> Laurent:
    total = power(ZERO)
    for form in forms:
        total *= angle(form)
        if len(total.raw) > MAX_MONOMIALS:
            raise Undecided(f"a product of q-numbers has more than {MAX_MONOMIALS:,} terms")
    return total


def collected(terms: Iterable[tuple[K, Laurent]]) -> dict[K, Laurent]:
    """The nonzero sums of the terms with each key."""
    total: dict[K, Laurent] = {}
    for key, x in terms:
        total[key] = total[key] + x if key in total else x
    return {key: x for key, x in total.items() if x}


def times(left: Mapping[int, Laurent], right: Mapping[int, Laurent]) -> dict[int, Laurent]:
    """The product of two Laurent polynomials in Q^z, each given by its coefficients."""
    return collected((m + n, x * y) for m, x in left.items() for n, y in right.items())
