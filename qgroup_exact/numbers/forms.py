"""Choose how to write a number: in surds where it has a short form, else in q-number brackets.

Floating point only suggests forms here. Each is confirmed exactly before it is used.
"""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import fmpq_poly, fmpz_mat

from qgroup_exact.numbers import radicals, unity
from qgroup_exact.numbers.balls import round_correctly
from qgroup_exact.numbers.convert import to_fraction
from qgroup_exact.numbers.expression import (
    Bracket,
    Expression,
    ImaginaryUnit,
    Product,
    Root,
    add,
    product,
    root_of_powers,
)
from qgroup_exact.numbers.field import Field
from qgroup_exact.numbers.radicals import MINUS_ONE, Radical, Terms

# A function and its arguments, which together give the formula that a number came from.
Origin = tuple[Any, ...]

_MAX_FACTORED_ORDER = 130  # Past this, the lattice reduction takes longer than a reader waits.
_LOG_SCALE = 1 << 36
_SHORT = 7  # A defining formula of so few characters needs no search for a better one.


def best_form(field: Field, terms: Terms, origin: Origin | None, brackets: bool) -> Expression:
    """A short formula for the sum. With `brackets`, q-numbers are kept even if surds would do."""
    if not (brackets and origin) and (root_of_unity := unity.exponential(field, terms)):
        return root_of_unity
    if origin and unity.has_both_parts(terms):  # Its formula has the phase as a power of q.
        return origin[0](field, *origin[1:])
    real: list[Product] = []
    imaginary: list[Product] = []
    formula: Expression | None = None
    for radical, x in terms.items():
        root = radical - {MINUS_ONE}
        square = field.multiply(x * x, radicals.radicand(field, root))
        sign = field.sign(x)
        form = None if brackets and field.degree > 1 else _surd_root(field, square)
        if origin is not None and (form is None or brackets):
            formula = origin[0](field, *origin[1:])
            settled = len(formula.text()) <= _SHORT or field.order > _MAX_FACTORED_ORDER
            if settled and square.degree() > 0:
                return formula
        form = form or _bracket_root(field, root, x * sign, square)
        (imaginary if MINUS_ONE in radical else real).append(product(sign, form))
    for part in real, imaginary:
        part.sort(key=lambda form: (not form.powers, product(1, *dict(form.powers)).text()))
    total = add([*real, product(1, ImaginaryUnit(), add(imaginary))] if imaginary else real)
    # The defining formula holds at every level, so it says more and may be somewhat longer.
    return formula if formula and len(formula.text()) <= 2 * len(total.text()) + 1 else total


def _rational_root(x: Fraction) -> Product:
    outside, factors = radicals.split_square(x.numerator * x.denominator)
    roots = [Root(product(math.prod(factors)))] if factors else []
    return product(Fraction(outside, x.denominator), *roots)


def _surd_root(field: Field, square: fmpq_poly) -> Product | None:
    """sqrt(square), if the square is rational or quadratic: a + b sqrt(d)."""
    top = square.degree()
    if top < 1:
        return _rational_root(to_fraction(square[0]))
    centred = square - field.multiply(square, square)[top] / square[top] / 2
    surd_squared = field.multiply(centred, centred)
    if surd_squared.degree() > 0:
        return None
    a, b2d = to_fraction((square - centred)[0]), to_fraction(surd_squared[0])
    sign = field.sign(centred)
    if a * a > b2d and not (norm := _rational_root(a * a - b2d)).powers:
        larger, smaller = (_rational_root((a + s * norm.coefficient) / 2) for s in (1, -1))
        parts = [larger, product(sign, smaller)]
        return add(sorted(parts, key=lambda part: not part.powers))
    inside = add([product(sign, _rational_root(b2d)), product(a)])
    top_root, bottom_root = (
        radicals.split_square(n)[0] for n in inside.coefficient.as_integer_ratio()
    )
    outside = Fraction(top_root, bottom_root)
    return _shortest(
        [product(outside, Root(product(outside**-2, inside))), product(1, Root(inside))]
    )


def _combination(field: Field, x: fmpq_poly) -> Product:
    """x as a rational combination of brackets. [n] has degree n - 1 in theta."""
    for n in range(2, field.order // 2 + 1):
        bracket = field.bracket(n)
        if x.degree() == bracket.degree() > 0:
            scale = x[x.degree()] / bracket[x.degree()]
            if x == bracket * scale:
                return product(to_fraction(scale), Bracket(field, n))
    terms = []
    while (degree := x.degree()) > 0:
        terms.append(product(to_fraction(x[degree]), Bracket(field, degree + 1)))
        x = x - field.bracket(degree + 1) * x[degree]
    return add([*terms, product(to_fraction(x[0]))])


def _shortest(forms: list[Product]) -> Product:
    return min(forms, key=lambda form: len(form.text()))


def _element(field: Field, x: fmpq_poly) -> Product:
    """x as a product of brackets, a combination of them, or one over a combination."""
    forms = [_combination(field, x)]
    if x.degree() > 1 and x.numer().height_bits() < 4 * field.degree:
        inverse = _combination(field, field.invert(x))
        forms.append(Product(1 / inverse.coefficient, tuple((b, -n) for b, n in inverse.powers)))
    if factored := _factor(field, x):
        forms.append(product(*factored))
    return _shortest(forms)


def _bracket_root(field: Field, radical: Radical, x: fmpq_poly, square: fmpq_poly) -> Product:
    """x sqrt(radical) > 0 in brackets, given its square."""
    root = radicals.in_field(field, radical) if field.order <= _MAX_FACTORED_ORDER else None
    if not radical or root is not None:
        return _element(field, x if root is None else field.multiply(x, root))
    atoms = sorted(radical, key=lambda atom: (len(atom), atom))
    inside = product(1, *(_combination(field, fmpq_poly(list(atom))) for atom in atoms))
    forms = [
        product(1, _element(field, x), Root(inside)),
        product(1, Root(_element(field, square))),
    ]
    if factored := _factor(field, square):
        forms.insert(0, product(1, _rational_root(factored[0]), root_of_powers(factored[1])))
    return _shortest(forms)


def _logarithms(field: Field, x: fmpq_poly) -> list[int]:
    """Scaled log|x| in each embedding less that in the first, so zero for a rational."""
    logs = [
        round_correctly(
            lambda n=n: abs(field.enclose(x, n)),  # type: ignore[misc]
            lambda end: round((math.log(end.numerator) - math.log(end.denominator)) * _LOG_SCALE),
            128 + field.guard_bits(x),
        )
        for n in field.embeddings
    ]
    return [value - logs[0] for value in logs[1:]]


@lru_cache(maxsize=16)
def _bracket_logarithms(field: Field) -> list[list[int]]:
    return [_logarithms(field, field.bracket(n)) for n in range(2, field.order // 2 + 1)]


def _factor(field: Field, x: fmpq_poly) -> tuple[Fraction, dict[Bracket, int]] | None:
    """x as a rational times powers of brackets, if a short relation among logarithms finds it."""
    if field.order > _MAX_FACTORED_ORDER:
        return None
    logs = [*_bracket_logarithms(field), _logarithms(field, x)]
    size = len(logs)
    # Weighting the last column makes the reduction use x once, in one row.
    weights = [1 << 8] * (size - 1) + [1 << 16]
    lattice = [[weights[i] * (i == j) for j in range(size)] + row for i, row in enumerate(logs)]
    for row in fmpz_mat(lattice).lll().tolist():
        if abs(row[size - 1]) != weights[-1] or any(abs(value) >> 12 for value in row[size:]):
            continue
        sign = -1 if row[size - 1] > 0 else 1
        powers = {n + 2: sign * int(row[n]) // weights[n] for n in range(size - 1) if row[n]}
        top, bottom = x, fmpq_poly([1])
        for n, power in powers.items():
            if power > 0:
                bottom = field.multiply(bottom, field.bracket(n) ** power)
            else:
                top = field.multiply(top, field.bracket(n) ** -power)
        scale = top[top.degree()] / bottom[bottom.degree()]
        if top == bottom * scale:
            return to_fraction(scale), {Bracket(field, n): power for n, power in powers.items()}
    return None
