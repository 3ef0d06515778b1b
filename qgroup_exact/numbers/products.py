"""Write an element of K in q-number brackets: as a sum, a product or a quotient.

Logarithms and residues only suggest forms here. Each is confirmed exactly before it is used.
"""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from flint import fmpq_poly, fmpz_mat, fmpz_poly, nmod_poly

from qgroup_exact.numbers.balls import round_correctly
from qgroup_exact.numbers.convert import to_fraction
from qgroup_exact.numbers.expression import Bracket, Product, add, inverse, product, shortest
from qgroup_exact.numbers.field import ONE, Field

Factors = tuple[Fraction, dict[Bracket, int]]

MAX_REDUCED_ORDER = 130  # Past this, the lattice reduction takes longer than a reader waits.
_LOG_SCALE = 1 << 36
_SAMPLES = 120  # Embeddings that a pursuit looks at,
_FACTORS = 24  # and the different brackets that it may find.
_PRIME = (1 << 61) - 1
_PLAIN_ORDER = 40  # Up to here a sum in the basis is short anyway.
_BRIEF = 12  # A sum of so few characters cannot be bettered by much.


def element(field: Field, x: fmpq_poly) -> Product:
    """The shortest form of x that any of the searches finds."""
    forms = [combination(field, x)]
    if field.order > MAX_REDUCED_ORDER and len(forms[0].text()) <= _BRIEF:
        return forms[0]
    small = x.degree() > 1 and x.numer().height_bits() < 4 * field.degree
    if small and (field.order <= MAX_REDUCED_ORDER or _denominator(field, x)[1] == 0):
        forms.append(inverse(combination(field, field.invert(x))))
    if factored := factor(field, x):
        forms.append(product(*factored))
    if len(shortest(forms).text()) > 2 * _BRIEF:
        forms += _quotients(field, x)
    return shortest(forms)


def combination(field: Field, x: fmpq_poly) -> Product:
    """x as a rational combination of brackets."""
    for n in range(2, field.order // 2 + 1):
        bracket = field.bracket(n)
        if x.degree() == bracket.degree() > 0:
            scale = x[x.degree()] / bracket[x.degree()]
            if x == bracket * scale:
                return product(to_fraction(scale), Bracket(field, n))
    weights = _coordinates(field, x)
    if (
        len(weights) > 2
        and field.order > _PLAIN_ORDER
        and x.numer().height_bits() < field.degree + 16
    ):
        weights = _thinned(field, weights)
    return add(
        product(weights[n], Bracket(field, n)) if n > 1 else product(weights[n])
        for n in sorted(weights, reverse=True)
    )


def _coordinates(field: Field, x: fmpq_poly) -> dict[int, Fraction]:
    """The nonzero weights of x in the basis [1] to [degree]. [n] has degree n - 1 in theta."""
    weights = {}
    while (degree := x.degree()) >= 0:
        weights[degree + 1] = to_fraction(x[degree])
        x = x - field.bracket(degree + 1) * x[degree]
    return weights


@lru_cache(maxsize=4)
def _past_the_basis(field: Field) -> dict[int, dict[int, Fraction]]:
    """The coordinates of each bracket that is not in the basis, by [2][n] = [n+1] + [n-1]."""
    size, last = field.degree, field.order // 2
    if last <= size:
        return {}
    first = {n: int(c) for n, c in _coordinates(field, field.bracket(size + 1)).items()}
    rows = [{size: 1}, first]
    while len(rows) <= last - size:
        row: Counter[int] = Counter()
        for n, c in rows[-1].items():
            row[n - 1] += c
            row.update({n + 1: c} if n < size else {m: c * d for m, d in first.items()})
        row.subtract(rows[-2])
        rows.append({n: c for n, c in row.items() if n and c})
    return {size + n: {m: Fraction(c) for m, c in row.items()} for n, row in enumerate(rows) if n}


def _thinned(field: Field, weights: dict[int, Fraction]) -> dict[int, Fraction]:
    """Trade several brackets of the basis for a larger one, while that shortens the sum."""
    for _ in range(4):
        best = 0, 0, Fraction(0)
        for n, row in _past_the_basis(field).items():
            shared = row.keys() & weights.keys()
            if n not in weights and 2 * len(shared) > len(row):
                ((scale, gone),) = Counter(weights[m] / row[m] for m in shared).most_common(1)
                best = max(best, (gone - (len(row) - len(shared)) - 1, n, scale))
        saved, n, scale = best
        if saved <= 0:
            break
        changed = {m: weights.get(m, 0) - scale * c for m, c in _past_the_basis(field)[n].items()}
        weights = {m: c for m, c in (weights | changed | {n: scale}).items() if c}
    return weights


def _residues(x: fmpq_poly) -> nmod_poly:
    return nmod_poly(x.numer().coeffs(), _PRIME)


def _denominator(field: Field, x: fmpq_poly) -> tuple[nmod_poly, int]:
    """(Q, deg P) for the x = P(theta)/Q(theta) of least degree, by Euclid modulo a prime."""
    before, top = _residues(field.modulus), _residues(x)
    earlier, bottom = nmod_poly([], _PRIME), nmod_poly([1], _PRIME)
    best = bottom, top.degree()
    while top.degree() > 0:
        quotient, remainder = divmod(before, top)
        before, top, earlier, bottom = top, remainder, bottom, earlier - quotient * bottom
        if top.degree() + bottom.degree() < best[0].degree() + best[1]:
            best = bottom, top.degree()
    return best


def _quotients(field: Field, x: fmpq_poly) -> list[Product]:
    """x as a sum times powers of brackets, which is what arithmetic on small symbols gives."""
    bottom, _ = _denominator(field, x)
    powers: Counter[int] = Counter()
    for n in range(min(field.degree, 6 * bottom.degree()), 1, -1):
        own = nmod_poly(fmpz_poly.cos_minpoly(2 * n).coeffs(), _PRIME)  # In no smaller bracket.
        while (bottom % own).is_zero():
            bottom //= bottom.gcd(_residues(field.bracket(n)))
            x = field.multiply(x, field.bracket(n))
            powers[n] -= 1
    if bottom.degree() > 0:
        return []

    def form() -> Product:
        brackets = {Bracket(field, n): power for n, power in sorted(powers.items())}
        return product(1, combination(field, x), brackets)

    forms = [form()]
    for n in range(x.degree() + 1, 1, -1):
        while x.degree() > 0 and (x % field.bracket(n)).is_zero():
            x //= field.bracket(n)
            powers[n] += 1
            forms.append(form())
    return forms


def factor(field: Field, x: fmpq_poly) -> Factors | None:
    """x as a rational times powers of brackets, if a relation among logarithms finds it."""
    if x.degree() < 1:
        return to_fraction(x[0]), {}
    return _factor(field, tuple(map(int, x.numer().coeffs())), int(x.denom()))


@lru_cache(maxsize=1 << 8)
def _factor(field: Field, numerator: tuple[int, ...], denominator: int) -> Factors | None:
    x = fmpq_poly(list(numerator), denominator)
    search = _reduce if field.order <= MAX_REDUCED_ORDER else _pursue
    for powers in search(field, x):
        sides = [ONE, x]
        for n, power in powers.items():
            sides[power < 0] = field.multiply(
                sides[power < 0], field.power(field.bracket(n), abs(power))
            )
        bottom, top = sides
        scale = top[top.degree()] / bottom[bottom.degree()]
        if top == bottom * scale:
            return to_fraction(scale), {Bracket(field, n): power for n, power in powers.items()}
    return None


def _logarithms(field: Field, x: fmpq_poly, embeddings: list[int]) -> list[int]:
    """Scaled log|x| in each embedding less that in the first, so zero for a rational."""
    logs = [
        round_correctly(
            lambda n=n: abs(field.enclose(x, n)),  # type: ignore[misc]
            lambda end: round((math.log(end.numerator) - math.log(end.denominator)) * _LOG_SCALE),
            128 + field.guard_bits(x),
        )
        for n in embeddings
    ]
    return [value - logs[0] for value in logs[1:]]


@lru_cache(maxsize=16)
def _bracket_logarithms(field: Field) -> list[list[int]]:
    brackets = map(field.bracket, range(2, field.order // 2 + 1))
    return [_logarithms(field, bracket, field.embeddings) for bracket in brackets]


def _reduce(field: Field, x: fmpq_poly) -> Iterator[dict[int, int]]:
    """Candidates for the power of each bracket, by lattice reduction."""
    logs = [*_bracket_logarithms(field), _logarithms(field, x, field.embeddings)]
    size = len(logs)
    # Weighting the last column makes the reduction use x once, in one row.
    weights = [1 << 8] * (size - 1) + [1 << 16]
    lattice = [[weights[i] * (i == j) for j in range(size)] + row for i, row in enumerate(logs)]
    for row in fmpz_mat(lattice).lll().tolist():
        if abs(row[size - 1]) == weights[-1] and not any(abs(value) >> 12 for value in row[size:]):
            sign = -1 if row[size - 1] > 0 else 1
            yield {n + 2: sign * int(row[n]) // weights[n] for n in range(size - 1) if row[n]}


def _pursue(field: Field, x: fmpq_poly) -> Iterator[dict[int, int]]:
    """Likewise if the brackets are few: the logarithms of their sines are nearly orthogonal."""
    import numpy as np

    # A fixed shuffle, since evenly spaced embeddings confuse brackets with one another.
    embeddings = sorted(field.embeddings, key=lambda n: pow(n + 1, 5, 1_000_003))[:_SAMPLES]
    target = np.array([0, *_logarithms(field, x, embeddings)], float) / _LOG_SCALE
    angles = np.outer(embeddings, range(1, field.order // 2 + 1)) % field.order / field.order
    sines = np.log(np.sin(np.pi * angles))
    chosen = [0]
    while len(chosen) <= min(_FACTORS, len(embeddings) // 2):
        known = np.column_stack([np.ones(len(target)), sines[:, chosen]])
        basis = np.linalg.qr(known)[0]
        rest, others = (part - basis @ (basis.T @ part) for part in (target, sines))
        if abs(rest).max() < 1e-7:
            powers = np.rint(np.linalg.lstsq(known, target, rcond=None)[0][1:])
            yield {n + 1: int(p) for n, p in sorted(zip(chosen, powers, strict=True)) if n and p}
            return
        chosen.append(int(np.argmax(abs(rest @ others) / (np.linalg.norm(others, axis=0) + 1e-6))))
