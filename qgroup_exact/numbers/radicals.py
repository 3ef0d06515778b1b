"""Square roots over K, and sums of them in which the zero test is exact.

An *atom* is an element of Z[theta], written as its coefficients: -1, or a positive number.
A *radical* is a set of atoms and stands for the product of their principal roots, so the
atom -1 gives i. *Terms* map radicals to nonzero coefficients in K, and no two radicals of
one sum have a ratio in K. Such roots are linearly independent over K (Kummer theory), so a
sum is zero exactly if it has no terms.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count, islice

from flint import fmpq, fmpq_poly, fmpz, nmod_poly

from qgroup_exact.numbers.field import ONE, Field

Atom = tuple[int, ...]
Radical = frozenset[Atom]
Terms = dict[Radical, fmpq_poly]

MINUS_ONE: Atom = (-1,)
NO_ROOT: Radical = frozenset()
MAX_INDEPENDENT_ROOTS = 12
_CHARACTERS = 32


def split_square(n: int) -> tuple[int, list[int]]:
    """(m, factors) with n = m^2 prod(factors); large factors may stay composite."""
    outside, inside = 1, []
    for factor, power in fmpz(n).factor_smooth(15, proved=0):
        if factor.is_square():
            factor, power = factor.isqrt(), 2 * power
        outside *= int(factor) ** (power // 2)
        if power % 2:
            inside.append(int(factor))
    return outside, inside


def root_terms(field: Field, x: fmpq_poly) -> Terms:
    """The principal square root of an element of K."""
    sign = field.sign(x)
    if not sign:
        return {}
    numerator, denominator = x.numer() * sign, x.denom()
    content = numerator.content()
    outside, factors = split_square(int(content * denominator))
    atoms: list[Atom] = [(factor,) for factor in factors]
    if numerator.degree() > 0:
        atoms.append(tuple(int(c // content) for c in numerator.coeffs()))
    if sign < 0:
        atoms.append(MINUS_ONE)
    terms = {NO_ROOT: fmpq_poly([fmpq(outside, denominator)])}
    for atom in atoms:
        terms = multiply(field, terms, {frozenset([atom]): ONE})
    return terms


@lru_cache(maxsize=1 << 14)
def radicand(field: Field, radical: Radical) -> fmpq_poly:
    """The square of a radical."""
    product = ONE
    for atom in radical:
        product = field.multiply(product, fmpq_poly(list(atom)))
    return product


def split_primes(field: Field, order: int) -> Iterator[tuple[int, int]]:
    """Pairs (p, t) for which theta -> t is a ring map from Z[theta] onto Z/p.

    Each p also splits at `order`, a multiple of the field's.
    """
    step, turn = 2 * order, 2 * (field.order or 1)
    for p in count((1 << 30) // step * step + 1, step):
        if fmpz(p).is_prime():
            modulus = nmod_poly(field.modulus.numer().coeffs(), p)
            roots = (pow(base, (p - 1) // turn, p) for base in count(1))
            images = ((z + pow(z, -1, p)) % p for z in roots)
            yield p, next(t for t in images if modulus(t) == 0)


@lru_cache(maxsize=64)
def _split_primes(field: Field) -> list[tuple[int, int]]:
    return list(islice(split_primes(field, field.order or 1), _CHARACTERS))


def residue_symbol(coefficients: Sequence[int], p: int, t: int) -> int:
    """1, -1 or 0, as a polynomial at t is a square modulo p, is not, or vanishes."""
    value = 0
    for coefficient in reversed(coefficients):
        value = (value * t + coefficient) % p
    return (pow(value, p // 2, p) + 1) % p - 1


@lru_cache(maxsize=1 << 14)
def _characters(field: Field, atom: Atom) -> tuple[int, int]:
    """Bit masks of the split primes at which the atom is a non-residue, and is zero."""
    non_residue = vanishes = 0
    for bit, (p, t) in enumerate(_split_primes(field)):
        symbol = residue_symbol(atom, p, t)
        vanishes |= (symbol == 0) << bit
        non_residue |= (symbol < 0) << bit
    return non_residue, vanishes


@lru_cache(maxsize=1 << 16)
def in_field(field: Field, radical: Radical) -> fmpq_poly | None:
    """The radical as an element of K, or None if it is outside K.

    A non-residue at one split prime proves that it is outside. Otherwise the root is sought.
    """
    if not radical:
        return ONE
    if MINUS_ONE in radical:
        return None
    non_residue = vanishes = 0
    for atom in radical:
        signs, zeros = _characters(field, atom)
        non_residue ^= signs
        vanishes |= zeros
    if non_residue & ~vanishes:
        return None
    return field.square_root(radicand(field, radical))


@lru_cache(maxsize=1 << 16)
def ratio(field: Field, top: Radical, bottom: Radical) -> fmpq_poly | None:
    """top / bottom as an element of K, or None if it is outside K."""
    root = in_field(field, top ^ bottom)
    if root is None:
        return None
    return field.multiply(root, field.invert(radicand(field, bottom - top)))


def accumulate(field: Field, terms: Terms, radical: Radical, coefficient: fmpq_poly) -> None:
    """Add one nonzero term to `terms`, in place."""
    if radical not in terms:
        for other in terms:
            factor = ratio(field, radical, other)
            if factor is not None:
                radical, coefficient = other, field.multiply(coefficient, factor)
                break
        else:
            terms[radical] = coefficient
            return
    total = terms[radical] + coefficient
    if total.is_zero():
        del terms[radical]
    else:
        terms[radical] = total


def add(field: Field, left: Terms, right: Terms) -> Terms:
    total = left.copy()
    for radical, x in right.items():
        accumulate(field, total, radical, x)
    return total


def negate(terms: Terms) -> Terms:
    return {radical: -x for radical, x in terms.items()}


def multiply(field: Field, left: Terms, right: Terms) -> Terms:
    product: Terms = {}
    modulus = field.modulus
    for r, x in left.items():
        for s, y in right.items():
            shared = r & s
            coefficient = (x * y * radicand(field, shared) if shared else x * y) % modulus
            if product:
                accumulate(field, product, r ^ s, coefficient)
            else:
                product[r ^ s] = coefficient
    return product


def among(field: Field, radical: Radical, others: list[Radical]) -> bool:
    """Whether the radical is one of the others, up to a factor in K."""
    return any(in_field(field, radical ^ other) is not None for other in others)


def span(field: Field, terms: Terms) -> list[Radical]:
    """A basis over K of the field that the terms' radicals generate.

    The first half of the list spans a subfield, and the second half is the first times one
    more root.
    """
    basis = [NO_ROOT]
    for radical in terms:
        if not among(field, radical, basis):
            if len(basis) >> MAX_INDEPENDENT_ROOTS:
                raise ValueError(
                    f"this sum has more than {MAX_INDEPENDENT_ROOTS} independent square roots, "
                    "the limit for an inverse, a root or a minimal polynomial; "
                    "multiply through instead"
                )
            basis += [other ^ radical for other in basis]
    return basis


def invert(field: Field, terms: Terms) -> Terms:
    """1/x, by multiplying with conjugates until one term is left."""
    if not terms:
        raise ZeroDivisionError("division by an exact zero")
    if len(terms) == 1:
        ((radical, x),) = terms.items()
        return {radical: field.invert(field.multiply(x, radicand(field, radical)))}
    basis = span(field, terms)
    fixed = basis[: len(basis) // 2]
    conjugate = {r: x if among(field, r, fixed) else -x for r, x in terms.items()}
    return multiply(field, conjugate, invert(field, multiply(field, terms, conjugate)))
