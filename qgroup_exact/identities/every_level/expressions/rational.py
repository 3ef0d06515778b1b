"""Terms as rational functions of the unknowns and of powers of q, and back again.

This serves searches only. Whatever it finds becomes a goal, so a mistake here proves nothing.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import combinations_with_replacement
from math import gcd, lcm, prod
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from qgroup_exact.identities.every_level.expressions import products
from qgroup_exact.identities.every_level.expressions.facts import Facts, denominator, parts
from qgroup_exact.identities.every_level.expressions.polys import (
    ONE,
    Poly,
    Rational,
    collected,
    poly,
    unknown,
)
from qgroup_exact.identities.every_level.expressions.products import ORDER
from qgroup_exact.identities.every_level.expressions.terms import (
    HALF,
    Factor,
    Term,
    merged,
    whole,
    zero,
)
from qgroup_exact.recoupling import definition

MAX_DEGREE = 200  # in one power of q, of a polynomial that is factored
GAP = Factor("gap", ())


class NotRational(Exception):
    """A term is no rational function. If only its `phase` is in the way, that is given."""

    def __init__(self, phase: Poly | None = None) -> None:
        self.phase = phase


@dataclass(frozen=True)
class Ratio:
    """A quotient of two `fmpq_mpoly` in lowest terms; make one with `ratio`."""

    top: Any
    bottom: Any

    def __add__(self, other: Ratio) -> Ratio:
        common = self.bottom.gcd(other.bottom)
        left, right = self.bottom / common, other.bottom / common
        return ratio(self.top * right + other.top * left, left * other.bottom)

    def __neg__(self) -> Ratio:
        return Ratio(-self.top, self.bottom)

    def __mul__(self, other: Ratio) -> Ratio:
        return ratio(self.top * other.top, self.bottom * other.bottom)

    def __pow__(self, n: int) -> Ratio:
        top, bottom = (self.top, self.bottom)[:: 1 if n > 0 else -1]
        return ratio(top ** abs(n), bottom ** abs(n))

    def __truediv__(self, other: Ratio) -> Ratio:
        return self * other**-1

    def __bool__(self) -> bool:
        return not self.top.is_zero()


def ratio(top: Any, bottom: Any = None) -> Ratio:
    if bottom is None:
        return Ratio(top, top**0)
    common = top.gcd(bottom) * bottom.leading_coefficient()
    return Ratio(top / common, bottom / common)


@lru_cache(maxsize=256)
def equalities(known: Facts, kept: str = "k") -> dict[str, Poly]:
    """Some unknowns in terms of the others, by the conditions that hold with equality."""
    images: dict[str, Poly] = {}
    for x in (part for condition in known.conditions for part in parts(condition)):
        form = x.arguments[0].substitute(images)
        if x.holds and x.kind != "whole" and form.names - {kept} and known.implies(zero(form)):
            name = min(form.names - {kept}, key=lambda n: (n == "k", n))
            change = {name: unknown(name) - form / form.coefficient(name)}
            images = {n: y.substitute(change) for n, y in images.items()} | change
    return images


def opened(term: Term, known: Facts) -> Term:
    """The term with Racah's formula in the place of each symbol whose sum has a single term."""
    result = replace(term, factors=(), conditions=())
    for factor, power in term.factors:
        part = Term(factors=((factor, power),))
        if factor.triads():
            try:
                formula = getattr(definition, factor.kind)(*factor.arguments)
                roots = [(n, p * HALF) for n, p in formula.under_root()]
            except TypeError:  # The definition tells cases apart, which a `Poly` cannot follow.
                return term
            lower, upper = (list(map(poly, ends)) for ends in formula.series[1:3])
            if (
                z := next((x for x in lower for y in upper if known.equal(x, y)), None)
            ) is not None:
                factors = (
                    (Factor("q_factorial", (poly(n),)), p * power)
                    for n, p in (*roots, *formula.series.term(z))
                )
                part = Term(phase=2 * power * (z + formula.sign), factors=merged(factors))
        result *= part
    return result


def cancelled(factors: Iterable[tuple[Factor, Rational]]) -> Iterator[tuple[Factor, Rational]]:
    """Each factorial as q-numbers times the lowest that differs from it by a whole number."""
    families = defaultdict(list)
    for factor, power in factors:
        if factor.kind == "q_factorial":
            n = factor.arguments[0]
            families[n - n.constant // 1].append((n.constant // 1, power))
        else:
            yield factor, power
    for base, members in families.items():
        low = min(c for c, _ in members) if base else 0
        for c, power in members:
            yield from [(Factor("q_factorial", (base + low,)), power)] * bool(base)
            yield from ((Factor("q_number", (base + s,)), power) for s in range(low + 1, c + 1))


class Field:
    """Rational functions that hold some terms, on the region of some facts.

    The generators are q^(m/scale) for each monomial m of degree up to 2, and then each unknown.
    """

    def __init__(self, terms: Sequence[Term], known: Facts, kept: str = "k") -> None:
        self.known, self.images = known, equalities(known, kept)
        self.order = ORDER.substitute(self.images)
        terms = [x.substitute(self.images) for x in terms]
        self.names = sorted(self.order.names.union({kept}, *(x.names for x in terms)))
        self.monomials = [m for n in range(3) for m in combinations_with_replacement(self.names, n)]
        halves = (n / 2 for x in terms for f, _ in x.factors for n in f.arguments)
        powers = (*halves, self.order / 2, *(x.exponent for x in terms))
        self.scale = lcm(2, *map(denominator, powers))
        self.ring = fmpq_mpoly_ctx.get(("g", len(self.monomials) + len(self.names)))
        self._angles: dict[Poly, Ratio] = {}
        self.one = ratio(self.ring.constant(1))

    def monomial(self, powers: Sequence[int]) -> Ratio:
        up, down = (tuple([s * n if s * n > 0 else 0 for n in powers]) for s in (1, -1))
        return Ratio(self.ring.term(1, up), self.ring.term(1, down))

    def power(self, x: Poly) -> Ratio:
        """q^x, with q^((k+2)/2) = -1."""
        pivot = sorted(self.order.names)[-1:]
        turns = round(2 * Fraction(x.coefficient(*pivot)) / self.order.coefficient(*pivot))
        x = (x - turns * bool(pivot) * self.order / 2) * self.scale
        if x.degree > 2 or denominator(x) > 1:
            raise NotRational
        terms = dict(x.terms)
        powers = [int(terms.get(m, 0)) for m in self.monomials]
        result = self.monomial(powers + [0] * len(self.names))
        return -result if pivot and turns % 2 else result

    def _angle(self, n: Poly) -> Ratio:
        if n not in self._angles:
            self._angles[n] = self.power(n / 2) + -self.power(-n / 2)
        return self._angles[n]

    def number(self, x: Poly) -> Ratio:
        plain = {n: self.ring.gen(len(self.monomials) + self.names.index(n)) for n in x.names}
        terms = (fmpq(c.numerator, c.denominator) * prod(map(plain.get, m)) for m, c in x.terms)  # type: ignore[arg-type]
        return ratio(sum(terms, self.ring.constant(0)))

    def of(self, term: Term) -> Ratio:
        """A term whose factorials and roots cancel, and whose phase is a fixed sign."""
        x, phase = term.substitute(self.images), term.phase
        result = self.number(x.coefficient) * self.power(x.exponent)
        for factor, power in merged(cancelled(x.factors)):
            if factor == Factor("q_number", (ONE,)):
                continue
            if power % 1 or factor.kind not in ("number", "gap", "q_number"):
                raise NotRational
            if factor.kind == "gap":
                part, phase = self._angle(ONE), phase - power
            elif factor.kind == "number":
                part = self.number(*factor.arguments)
            else:
                part = self._angle(*factor.arguments) / self._angle(ONE)
            if not part and power < 0:
                raise NotRational
            result *= part ** int(power)
        if self.known.implies(whole(phase / 4)):
            return result
        if self.known.implies(whole((phase + 2) / 4)):
            return -result
        raise NotRational(phase)

    def _exponent(self, powers: Sequence[int]) -> Poly:
        return collected(zip(self.monomials, map(int, powers), strict=False)) / self.scale

    def terms(self, raw: Any) -> list[Term]:
        """A polynomial, with one term for each power of q."""
        total: dict[Poly, Poly] = defaultdict(Poly)
        for powers, c in raw.terms():
            plain = zip(self.names, powers[len(self.monomials) :], strict=True)
            size = prod((unknown(n) ** int(p) for n, p in plain), start=poly(Fraction(str(c))))
            total[self._exponent(powers)] += size
        return [Term(c, exponent=x) for x, c in total.items()]

    def _binomial(self, powers: Sequence[int], sign: int) -> tuple[Any, Term]:
        """The ratio of two monomials, plus or minus 1, with its denominator cleared."""
        x, n = self.monomial(powers), self._exponent(powers)
        middle = self._exponent([abs(p) for p in powers]) / 2
        # q^(n/2) + q^(-n/2) is the gap times [n + (k+2)/2].
        bracket = Factor("q_number", (n + ORDER / 2 if sign > 0 else n,))
        term = Term(ONE, poly(int(sign < 0)), middle, merged([(GAP, 1), (bracket, 1)]))
        return x.top + sign * x.bottom, term

    def product(self, raw: Any, divide: bool) -> tuple[Term, Any]:
        """A polynomial as a product of q-numbers times the rest. They may `divide` if need be."""
        result = Term()
        if raw.is_zero() or max(raw.degrees()) > MAX_DEGREE:
            return result, raw
        for factor, _ in raw.factor()[1]:
            first, *_, last = [*factor.monoms()] * 2
            if factor.coeffs()[0] != abs(factor.coeffs()[-1]) or len(factor) > 16:
                continue
            span = [int(a - b) for a, b in zip(first, last, strict=True)]
            if len(factor) == 1 or any(span[len(self.monomials) :]):
                continue
            step = [n // gcd(*span) for n in span]
            if (n := self._exponent(step)) != max(n, -n, key=lambda y: y.terms[-1][1]):
                step = [-p for p in step]
            most = max(4 * gcd(*span), int(max(raw.degrees())) // max(map(abs, step)))
            found = (self._binomial([m * p for p in step], -1) for m in range(1, most + 1))
            holding = [x for x in found if _divides(factor, x[0])]
            while holding and _divides(factor, raw):
                dividing = [x for x in holding if _divides(x[0], raw)]
                if not dividing and not divide:
                    break
                plus = self._binomial([gcd(*span) * p for p in step], 1)
                if not dividing and n.degree and _divides(plus[0], raw):
                    dividing = [plus]
                binomial, term = dividing[-1] if dividing else holding[0]
                common = raw.gcd(binomial)
                extra = self.whole_product(binomial / common)
                raw, result = raw / common, result * term * products.inverse(extra)
        content = raw.term_content()
        return result * self.terms(content)[0], raw / content

    def whole_product(self, raw: Any) -> Term:
        """A polynomial as one term with a rational coefficient."""
        result, rest = self.product(raw, divide=True)
        if len(left := self.terms(rest)) != 1:
            raise NotRational
        return products.factored(result * left[0])


def _divides(part: Any, raw: Any) -> bool:
    return bool(raw.gcd(part).total_degree() == part.total_degree())


def as_product(terms: Sequence[Term], known: Facts) -> Term | None:
    """A guess at one product that equals a sum, such as 4 - [2]^2, or a symbol with one term."""
    first, *_ = terms = [opened(x, known) for x in terms]
    if any(factor.triads() for x in terms for factor, _ in x.factors):
        return None
    if len(terms) == 1:
        return products.factored(first)
    shared = Term(phase=first.phase, factors=tuple(x for x in first.factors if not is_plain(*x)))
    try:
        field = Field(terms, known)
        total = reduce(Ratio.__add__, (field.of(x * products.inverse(shared)) for x in terms))
        top, bottom = map(field.whole_product, (total.top, total.bottom))
    except NotRational:
        return None
    return shared * top * products.inverse(bottom)


def is_plain(factor: Factor, power: Rational) -> bool:
    """Whether a factor is a polynomial in the unknowns and the powers of q."""
    return factor.kind in ("number", "q_number") and power > 0 and not power % 1
