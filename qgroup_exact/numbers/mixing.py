"""Bring numbers of two levels into one field."""

import math

from flint import fmpq_poly

from qgroup_exact.numbers import radicals
from qgroup_exact.numbers.field import RATIONALS, Field, field
from qgroup_exact.numbers.radicals import NO_ROOT, Terms

MAX_MIXED_LEVEL = 2000


def has_no_level(terms: Terms) -> bool:
    """Whether a sum is written with rationals and their roots alone."""
    return all(x.degree() < 1 and all(len(atom) == 1 for atom in r) for r, x in terms.items())


def common_field(left: Field, left_terms: Terms, right: Field, right_terms: Terms) -> Field:
    """A field that holds the coefficients and radicands of both sums."""
    if left is not RATIONALS and has_no_level(right_terms):
        return left
    if has_no_level(left_terms):
        return right
    order = math.lcm(left.order, right.order)
    if order - 2 > MAX_MIXED_LEVEL:
        raise ValueError(
            f"numbers of levels {left.order - 2} and {right.order - 2} meet only at level "
            f"{order - 2}, past the limit of {MAX_MIXED_LEVEL}; "
            "combine their to_sympy() or to_mpmath() values instead"
        )
    return field(order, mixed=True)


def level_field(order: int) -> Field:
    """The field of cos(pi/order), whose brackets name their level."""
    if order - 2 > MAX_MIXED_LEVEL:
        raise ValueError(
            f"cos(pi/{order}) is a number of level {order - 2}, past the limit of "
            f"{MAX_MIXED_LEVEL}; use a smaller denominator"
        )
    return field(order, mixed=True)


def lift(source: Field, terms: Terms, target: Field) -> Terms:
    """The same sum over `target`, where roots that were independent may merge."""
    if source is target:
        return terms
    total: Terms = {}
    for radical, coefficient in terms.items():
        term = {NO_ROOT: target.embed(coefficient, source)}
        for atom in sorted(radical):
            root = radicals.root_terms(target, target.embed(fmpq_poly(list(atom)), source))
            term = radicals.multiply(target, term, root)
        radicals.accumulate(target, total, *term.popitem())
    return total
