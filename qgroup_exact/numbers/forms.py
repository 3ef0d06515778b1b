"""Choose how to write a number: in surds where it has a short form, else in q-number brackets."""

from functools import lru_cache
from typing import Any

from flint import fmpq_poly

from qgroup_exact.numbers import convert, products, radicals, surds, unity
from qgroup_exact.numbers.expression import (
    Expression,
    ImaginaryUnit,
    Product,
    add,
    product,
    root,
    shortest,
)
from qgroup_exact.numbers.field import Field
from qgroup_exact.numbers.products import MAX_REDUCED_ORDER
from qgroup_exact.numbers.radicals import MINUS_ONE, Atom, Radical, Terms

# A function and its arguments, which together give the formula that a number came from.
Origin = tuple[Any, ...]

_SHORT = 7  # A defining formula of so few characters needs no search for a better one.
_READABLE = 60  # Surds of so few characters beat brackets of a level that the user did not choose.
_MAX_UNASKED_DEGREE = 32


def best_form(field: Field, terms: Terms, origin: Origin | None, brackets: bool) -> Expression:
    """A short formula for the sum. With `brackets`, q-numbers are kept even if surds would do."""
    if not (brackets and origin) and (polar := unity.polar(field, terms)):
        phase, modulus = polar
        if convert.rational(field, modulus) == 1:
            return phase
        if not origin and 12 % phase.angle.denominator:  # 1+i is plainer as it stands.
            return product(1, best_form(field, modulus, None, brackets), phase)
    if origin and unity.has_both_parts(terms):  # Its formula has the phase as a power of q.
        return origin[0](field, *origin[1:])
    forms: dict[Radical, Product] = {}
    formula: Expression | None = None
    for radical, x in terms.items():
        inside, size, square, sign = _parts(field, radical, x)
        form = None if brackets and field.degree > 1 else surds.quadratic_root(field, square)
        if origin is not None and (form is None or brackets):
            formula = origin[0](field, *origin[1:])
            settled = len(formula.text()) <= _SHORT or field.order > MAX_REDUCED_ORDER
            if settled and square.degree() > 0:
                return formula
        if form is None and field.mixed and field.degree <= _MAX_UNASKED_DEGREE and not brackets:
            form = surds.nested_root(field, inside, size, square)
            form = form if form and len(form.text()) <= _READABLE else None
        forms[radical] = product(sign, form or _bracket_root(field, inside, size, square))
    total = _total(forms)
    # The defining formula holds at every level, so it says more and may be somewhat longer.
    return formula if formula and len(formula.text()) <= 2 * len(total.text()) + 1 else total


def negated(origin: Origin) -> Origin:
    """The origin of -x."""
    return origin[1] if origin[0] is _negative else (_negative, origin)


def _negative(field: Field, origin: Origin) -> Product:
    """Pickles name this function."""
    return product(-1, origin[0](field, *origin[1:]))


def radical_form(field: Field, terms: Terms) -> Expression | None:
    """The sum in i and nested real square roots of rationals, or None if it has no such form.

    The terms are independent, so the sum has one only if each of them has.
    """
    forms: dict[Radical, Product] = {}
    for radical, x in terms.items():
        inside, size, square, sign = _parts(field, radical, x)
        form = surds.quadratic_root(field, square) or surds.nested_root(field, inside, size, square)
        if form is None:
            return None
        forms[radical] = product(sign, form)
    return surds.shallow_first(_total(forms))


def _parts(
    field: Field, radical: Radical, x: fmpq_poly
) -> tuple[Radical, fmpq_poly, fmpq_poly, int]:
    """A term without its i: its radical, its positive coefficient, its square and its sign."""
    inside, sign = radical - {MINUS_ONE}, field.sign(x)
    return inside, x * sign, field.multiply(x * x, radicals.radicand(field, inside)), sign


def _total(forms: dict[Radical, Product]) -> Product:
    def order(form: Product) -> tuple[bool, str]:
        return not form.powers, product(1, *dict(form.powers)).text()

    real = sorted((form for r, form in forms.items() if MINUS_ONE not in r), key=order)
    imaginary = sorted((form for r, form in forms.items() if MINUS_ONE in r), key=order)
    return add([*real, product(1, ImaginaryUnit(), add(imaginary))] if imaginary else real)


@lru_cache(maxsize=1 << 10)
def _atom(field: Field, atom: Atom) -> Product:
    return products.element(field, fmpq_poly(list(atom)))


def _bracket_root(field: Field, radical: Radical, x: fmpq_poly, square: fmpq_poly) -> Product:
    """x sqrt(radical) > 0 in brackets, given its square."""
    outside = radicals.in_field(field, radical) if field.order <= MAX_REDUCED_ORDER else None
    if not radical or outside is not None:
        return products.element(field, x if outside is None else field.multiply(x, outside))
    atoms = sorted(radical, key=lambda atom: (len(atom), atom))
    inside = product(1, *(_atom(field, atom) for atom in atoms))
    forms = [
        product(1, products.element(field, x), root(inside)),
        root(products.element(field, square)),
    ]
    if factored := products.factor(field, square):
        forms.insert(0, root(product(*factored)))
    return shortest(forms)
