"""Square roots of sums of roots.

A root of x is again a sum of roots over K exactly if x is an element of K times a square. Where it
is not, a higher level may help: K then takes in those of x's own roots that are cyclotomic, as
sqrt(5) is at k = 3. Either way the result obeys the rules of `radicals`, so its zero test is exact.
"""

import math
from functools import lru_cache
from itertools import islice

from flint import fmpq, fmpq_poly

from qgroup_exact.numbers import convert, mixing, radicals
from qgroup_exact.numbers.field import ONE, RATIONALS, Field, field
from qgroup_exact.numbers.radicals import MINUS_ONE, NO_ROOT, Radical, Terms

MAX_ROOT_LEVEL = 500
_WITNESSES = 24
_I: Terms = {frozenset([MINUS_ONE]): ONE}
_HALF: Terms = {NO_ROOT: fmpq_poly([fmpq(1, 2)])}


def root(home: Field, terms: Terms) -> tuple[Field, Terms] | None:
    """The principal square root and its field, or None if no level up to the limit has it."""
    if (value := convert.element(home, terms)) is not None:
        return home, radicals.root_terms(home, value)
    real = {r: x for r, x in terms.items() if MINUS_ONE not in r}
    imaginary = {r - {MINUS_ONE}: x for r, x in terms.items() if MINUS_ONE in r}
    if imaginary:
        return _complex_root(home, real, imaginary)
    if convert.sign(home, terms) < 0:
        found = root(home, radicals.negate(terms))
        return found and (found[0], radicals.multiply(found[0], found[1], _I))
    if (denested := _denest(home, terms)) is not None:
        return home, denested
    source = RATIONALS if mixing.has_no_level(terms) else home
    order = math.lcm(*(_least_order(source, radical) for radical in terms))
    if order <= max(source.order, 1) or order - 2 > MAX_ROOT_LEVEL:
        return None
    target = field(order, mixed=True)
    denested = _denest(target, mixing.lift(source, terms, target))
    return None if denested is None else (target, denested)


def _complex_root(home: Field, a: Terms, b: Terms) -> tuple[Field, Terms] | None:
    """sqrt(a + ib) = u + ib/(2u), where u^2 = (|a + ib| + a)/2."""
    squares = (radicals.multiply(home, part, part) for part in (a, b))
    if not (found := root(home, radicals.add(home, *squares))):
        return None
    middle, modulus = _holding(home, *found)
    total = radicals.add(middle, modulus, mixing.lift(home, a, middle))
    if not (found := root(middle, radicals.multiply(middle, total, _HALF))):
        return None
    top, u = _holding(middle, *found)
    return top, _complete(top, u, radicals.multiply(top, mixing.lift(home, b, top), _I))


def _holding(home: Field, source: Field, terms: Terms) -> tuple[Field, Terms]:
    """The same sum in a field that also contains `home`."""
    if source is home or not home.order:
        return source, terms
    target = field(math.lcm(home.order, source.order), mixed=True)
    return target, mixing.lift(source, terms, target)


def _complete(home: Field, u: Terms, b: Terms) -> Terms:
    """u + b/(2u)."""
    half = radicals.multiply(home, b, _HALF)
    return radicals.add(home, u, radicals.multiply(home, half, radicals.invert(home, u)))


def _denest(home: Field, terms: Terms) -> Terms | None:
    """The root of a positive sum, if it is a sum of roots over the same field.

    Split the sum as a + b, where a does without one of its roots. The norm a^2 - b^2 must be the
    square of an n that does without it too, and then the root is u + b/(2u) with u^2 = (a + n)/2.
    """
    if (value := convert.element(home, terms)) is not None:
        return radicals.root_terms(home, value)
    basis = radicals.span(home, terms)
    fixed = basis[: len(basis) // 2]
    a = {r: x for r, x in terms.items() if radicals.among(home, r, fixed)}
    b = {r: x for r, x in terms.items() if r not in a}
    norm = radicals.multiply(home, terms, a | radicals.negate(b))
    n = _denest(home, norm) if convert.sign(home, norm) > 0 else None
    if n is None or not all(radicals.among(home, r, fixed) for r in n):
        return None
    u = _denest(home, radicals.multiply(home, radicals.add(home, a, n), _HALF))
    return None if u is None else _complete(home, u, b)


@lru_cache(maxsize=1 << 10)
def _least_order(home: Field, radical: Radical) -> int:
    """The least order whose field holds both `home` and the radical, or 1 if there is none.

    It is one at whose split primes the radicand is a square. Residues only suggest this order:
    whether the radical lies in that field is decided there, exactly.
    """
    square = [int(c) for c in radicals.radicand(home, radical).numer().coeffs()]
    step = max(home.order, 1)
    for order in range(step, MAX_ROOT_LEVEL + 3, step):
        pairs = islice(radicals.split_primes(home, order), _WITNESSES)
        if all(radicals.residue_symbol(square, p, t) >= 0 for p, t in pairs):
            return order
    return 1
