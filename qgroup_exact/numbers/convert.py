"""From exact sums of roots to balls, rounded values and polynomials."""

import decimal
import math
import numbers
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

from flint import acb, acb_poly, arb, fmpq, fmpq_poly, fmpz_poly

from qgroup_exact.numbers import radicals
from qgroup_exact.numbers.balls import integer_polynomial, round_correctly
from qgroup_exact.numbers.field import ONE, ZERO, Field
from qgroup_exact.numbers.radicals import NO_ROOT, Terms

T = TypeVar("T")

MAX_ALGEBRAIC_DEGREE = 1024
MAX_DIGITS = 100_000


def to_fraction(x: fmpq) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def element(field: Field, terms: Terms) -> fmpq_poly | None:
    """The sum as an element of K, or None if it is outside K."""
    if len(terms) != 1:
        return None if terms else ZERO
    ((radical, x),) = terms.items()
    root = radicals.in_field(field, radical)
    return None if root is None else field.multiply(x, root)


def rational(field: Field, terms: Terms) -> Fraction | None:
    """The sum as a fraction, or None if it is not rational."""
    if len(terms) == 1:
        ((radical, x),) = terms.items()
        if radical and field.multiply(x * x, radicals.radicand(field, radical)).degree() > 0:
            return None  # Not even its square is rational, which saves seeking a root.
    value = element(field, terms)
    return None if value is None or value.degree() > 0 else to_fraction(value[0])


def enclose(field: Field, terms: Terms) -> arb:
    """A ball around a real sum, at the current precision."""
    total = arb(0)
    for radical, x in terms.items():
        total += field.enclose(x) * field.enclose(radicals.radicand(field, radical)).sqrt()
    return total


def rounded(field: Field, terms: Terms, rounding: Callable[[Fraction], T], bits: int = 53) -> T:
    """A monotone `rounding` of a real sum, to about `bits` bits, applied as if exactly."""
    if not terms:
        return rounding(Fraction(0))
    return round_correctly(
        lambda: enclose(field, terms),
        rounding,
        bits + 40 + max(field.guard_bits(x) for x in terms.values()),
        lambda: rational(field, terms),
    )


def sign(field: Field, terms: Terms) -> int:
    """-1, 0 or 1, for a real sum."""
    return rounded(field, terms, lambda x: (x > 0) - (x < 0))


def checked_digits(digits: int) -> int:
    if isinstance(digits, bool) or not isinstance(digits, numbers.Integral):
        raise TypeError(f"digits must be an integer, not {digits!r}; try 30")
    if not 1 <= digits <= MAX_DIGITS:
        raise ValueError(f"digits must be from 1 to {MAX_DIGITS}, not {digits}; try 30")
    return int(digits)


def significant(field: Field, terms: Terms, digits: int) -> decimal.Decimal:
    """A real sum, correctly rounded to so many significant digits."""
    context = decimal.Context(digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX)
    return rounded(field, terms, lambda x: context.divide(x.numerator, x.denominator), 4 * digits)


def to_mpmath(field: Field, real: Terms, imaginary: Terms, bits: int, mode: str) -> Any:
    from mpmath import libmp, mp

    def nearest(x: Fraction) -> Any:
        return libmp.from_rational(x.numerator, x.denominator, bits, mode)

    x, y = (rounded(field, part, nearest, bits) for part in (real, imaginary))
    return mp.make_mpc((x, y)) if imaginary else mp.make_mpf(x)


def minimal_polynomial(field: Field, terms: Terms) -> fmpz_poly:
    """The minimal polynomial over Q: from the sum's conjugates in a field that holds it."""
    basis = radicals.span(field, terms)
    size = len(basis) * field.degree
    if size > MAX_ALGEBRAIC_DEGREE:
        raise ValueError(
            f"this number lies in a field of degree {size}, and minimal polynomials are limited "
            f"to degree {MAX_ALGEBRAIC_DEGREE}; use a lower level or fewer square roots"
        )
    generators = [basis[1 << n] for n in range(len(basis).bit_length() - 1)]
    products = [{NO_ROOT: ONE}]
    for generator in generators:
        products += [radicals.multiply(field, each, {generator: ONE}) for each in products]
    # Times `scale` the sum is an algebraic integer. Write that in the products of generators.
    scale = math.lcm(*(int(x.denom()) for x in terms.values()))
    coordinates = [ZERO] * len(basis)
    for radical, x in terms.items():
        for n, target in enumerate(basis):
            if (factor := radicals.ratio(field, radical, target)) is not None:
                factor = field.multiply(factor, field.invert(products[n][target]))
                coordinates[n] = field.multiply(x * scale, factor)

    def characteristic() -> acb_poly:
        roots = []
        for n in field.embeddings:
            values = [acb(field.enclose(x, n)) for x in coordinates]
            for generator in generators:
                root = acb(field.enclose(radicals.radicand(field, generator), n)).sqrt()
                pairs = list(zip(values[::2], values[1::2], strict=True))
                values = [x + s * root * y for s in (1, -1) for x, y in pairs]
            roots += values
        return acb_poly.from_roots(roots)

    power = integer_polynomial(characteristic)
    minimal = fmpq_poly(power // power.gcd(power.derivative()))(fmpq_poly([0, scale]))
    return (minimal / minimal.leading_coefficient()).numer()


def in_zeta(field: Field, real: fmpq_poly, imaginary: fmpq_poly) -> fmpq_poly:
    """real + imaginary (zeta - 1/zeta) as a reduced polynomial in zeta = exp(i pi/N)."""
    if not field.order:
        return real
    modulus = fmpq_poly(fmpz_poly.cyclotomic(2 * field.order))
    zeta = fmpq_poly([0, 1])
    inverse = -(zeta ** (field.order - 1)) % modulus
    value = ZERO
    for n in reversed(range(field.degree)):
        value = (value * (zeta + inverse) + real[n] + imaginary[n] * (zeta - inverse)) % modulus
    return value
