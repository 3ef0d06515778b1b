"""Write numbers in square roots of rationals, nested as deeply as they need.

An element of K has such a form exactly if its degree is a power of two, which is when every
automorphism of odd order fixes it.
"""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import fmpq_poly

from qgroup_exact.numbers import radicals
from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.convert import to_fraction
from qgroup_exact.numbers.expression import (
    ImaginaryUnit,
    Power,
    Product,
    Root,
    Sum,
    add,
    inverse,
    product,
    rational_root,
    root,
    shortest,
)
from qgroup_exact.numbers.field import Field
from qgroup_exact.numbers.radicals import Radical

_HOPELESS = 300  # No other way to write a formula of so many characters would be readable.


def _quadratic(field: Field, x: fmpq_poly) -> tuple[Fraction, int, Fraction] | None:
    """(a, s, d) with x = a + s sqrt(d), if x is rational or quadratic."""
    top = x.degree()
    if top < 1:
        return to_fraction(x[0]), 0, Fraction(0)
    centred = x - field.multiply(x, x)[top] / x[top] / 2
    square = field.multiply(centred, centred)
    if square.degree() > 0:
        return None
    return to_fraction((x - centred)[0]), field.sign(centred), to_fraction(square[0])


def quadratic_root(field: Field, square: fmpq_poly) -> Product | None:
    """sqrt(square), if the square is rational or quadratic."""
    if (found := _quadratic(field, square)) is None:
        return None
    a, sign, d = found
    if not sign:
        return rational_root(a)
    if a * a > d and not (norm := rational_root(a * a - d)).powers:
        larger, smaller = (rational_root((a + s * norm.coefficient) / 2) for s in (1, -1))
        return _sum([larger, product(sign, smaller)])
    return root(add([product(sign, rational_root(d)), product(a)]))


def _sum(parts: list[Product]) -> Product:
    return add(sorted(parts, key=lambda part: not part.powers))


def nested_root(field: Field, radical: Radical, x: fmpq_poly, square: fmpq_poly) -> Product | None:
    """x sqrt(radical) > 0, given its square; None if no real square roots express it."""
    outside = radicals.in_field(field, radical)
    value = square if outside is None else field.multiply(x, outside)
    if (form := _nested(field, value)) is None:
        return None
    best = root(form) if outside is None else form
    if len(best.text()) > _HOPELESS:
        return best
    below = _certain(field, field.invert(value))
    if outside is None:
        below = root(below)
    else:
        best = shortest([best, root(_certain(field, square))])
    return inverse(below) if 3 * len(below.text()) < 2 * len(best.text()) else best


def shallow_first(x: Any) -> Any:
    """The same formula with each sum in rising depth, as in sqrt(2+sqrt(2)), if it can open so."""
    match x:
        case Product(coefficient, powers):
            return Product(coefficient, tuple((shallow_first(base), n) for base, n in powers))
        case Root(inside):
            return Root(shallow_first(inside))
        case Power(base, exponent):
            return Power(shallow_first(base), exponent)
        case Sum(terms):
            parts = sorted(map(shallow_first, terms), key=_depth)
            first = next(n for n, part in enumerate(parts) if part.coefficient > 0)
            return Sum((parts.pop(first), *parts))
    return x


def _depth(x: Product) -> tuple[bool, int]:
    return any(base == ImaginaryUnit() for base, _ in x.powers), x.text().count("(")


def _certain(field: Field, x: fmpq_poly) -> Product:
    if (form := _nested(field, x)) is None:
        raise ArithmeticError(f"{x} should have a degree that is a power of two; please report it")
    return form


def _nested(field: Field, x: fmpq_poly) -> Product | None:
    return _nested_form(field, tuple(map(int, x.numer().coeffs())), int(x.denom()))


@lru_cache(maxsize=1 << 12)
def _nested_form(field: Field, top: tuple[int, ...], bottom: int) -> Product | None:
    """An automorphism that swaps x with a conjugate splits it into a fixed part and a root.

    Balls choose the automorphism. Each step is then an exact identity, whichever was chosen.
    """
    x = fmpq_poly(list(top), bottom)
    if (found := _quadratic(field, x)) is not None:
        return _sum([product(found[1], rational_root(found[2])), product(found[0])])
    turn, bits = 2 * field.order, 128 + 2 * field.guard_bits(x)
    two_power = field.degree & -field.degree
    while True:
        with precision(bits):
            value = field.enclose(x)
            odd = {pow(n, two_power, turn) for n in field.embeddings}
            if not all(field.enclose(x, n).overlaps(value) for n in odd):
                return None
            even = {pow(n, field.degree // two_power, turn) for n in field.embeddings}
            images = {n: field.enclose(x, n) for n in {1, *even, *(n * n % turn for n in even)}}
            swaps = [
                (images[n].overlaps(-value), n)
                for n in even
                if not images[n].overlaps(value) and images[n * n % turn].overlaps(value)
            ]
        if swaps:
            n = min(swaps)[1]
            if field.conjugate(image := field.conjugate(x, n), n) == x:
                break
        bits *= 2
    if image == -x:
        return product(field.sign(x), root(_certain(field, field.multiply(x, x))))
    return _sum([_certain(field, (x + image) / 2), _certain(field, (x - image) / 2)])
