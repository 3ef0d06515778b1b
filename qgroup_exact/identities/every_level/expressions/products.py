"""The zeros and the sign of one product."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from flint import fmpq, fmpq_mpoly_ctx, fmpz

from qgroup_exact.identities.every_level.expressions.facts import Facts
from qgroup_exact.identities.every_level.expressions.polys import K, Poly, collected, poly
from qgroup_exact.identities.every_level.expressions.terms import (
    Condition,
    Factor,
    Term,
    merged,
    nonnegative,
    zero,
)

ORDER = K + 2
_TURNS = range(-2, 4)  # [n] is followed while n/(k+2) is between the first and the last of these


class UnknownSign(Exception):
    """A factor that is not known to be positive, negative or zero."""


def _irreducible(x: Poly) -> tuple[Fraction, list[tuple[Poly, int]]]:
    names = sorted(x.names)
    ring = fmpq_mpoly_ctx.get(("x", len(names)))
    raw = {tuple(map(m.count, names)): fmpq(c.numerator, c.denominator) for m, c in x.terms}
    front, parts = ring.from_dict(raw).factor()

    def monomial(powers: tuple[int, ...]) -> tuple[str, ...]:
        return tuple(n for n, p in zip(names, powers, strict=True) for _ in range(p))

    return Fraction(str(front)), [
        (collected((monomial(m), Fraction(str(c))) for m, c in part.terms()), power)
        for part, power in parts
    ]


def factored(x: Term) -> Term:
    """The same term with a rational coefficient, and only primes under its constant roots."""
    size, factors = x.coefficient, []
    if size.degree:
        front, parts = _irreducible(size)
        size, factors = poly(front), [(Factor("number", (n,)), Fraction(p)) for n, p in parts]
    primes = []
    for factor, power in x.factors:
        if factor.kind != "number" or (n := factor.arguments[0]).degree or n.constant <= 0:
            factors.append((factor, Fraction(power)))
            continue
        for whole, sign in (n.constant.numerator, 1), (n.constant.denominator, -1):
            for prime, count in fmpz(whole).factor():
                primes.append((Factor("number", (poly(int(prime)),)), sign * count * power))
    for factor, power in merged(primes):
        size *= Fraction(factor.arguments[0].constant) ** (power // 1)
        factors.append((factor, Fraction(power % 1)))
    return replace(x, coefficient=size, factors=merged(factors))


def vanishing(factor: Factor) -> Iterator[tuple[Condition, ...]]:
    """Cases of at most one condition each, outside which the factor is not zero."""
    if factor.kind == "gap":
        return
    if factor.triads() or (n := factor.arguments[0]).degree > 1:
        yield ()
    elif factor.kind == "number":
        yield (zero(n),)
    elif factor.kind == "q_factorial":
        yield (nonnegative(n - ORDER),)
    else:
        yield from ((zero(n - m * ORDER),) for m in _TURNS[1:-1])
        yield (nonnegative(_TURNS[0] * ORDER - n),)
        yield (nonnegative(n - _TURNS[-1] * ORDER),)


def zeros(x: Term) -> Iterator[tuple[Condition, ...]]:
    """The same for a product with a rational coefficient."""
    return (case for factor, power in x.factors if power > 0 for case in vanishing(factor))


def inverse(x: Term) -> Term:
    """1/x, for a rational coefficient, where x is not zero."""
    size = poly(1 / Fraction(x.coefficient.constant))
    return Term(size, -x.phase, -x.exponent, tuple((f, -p) for f, p in x.factors))


def defined(x: Term, known: Facts) -> bool:
    """True only if a term makes sense wherever the facts and its own conditions hold."""
    known = known.also(*x.conditions)
    for factor, power in x.factors:
        if power < 0 and not all(known.also(*case).is_empty for case in vanishing(factor)):
            return False
        if factor.kind == "gap":
            continue
        n = factor.arguments[0]
        if factor.kind == "q_factorial":
            needs = [nonnegative(n), Condition("whole", (n,))]
        elif power.denominator == 1:
            needs = []
        elif factor.triads():
            return False
        else:
            needs = [nonnegative(n), *[nonnegative(ORDER - n)] * (factor.kind == "q_number")]
        if power.denominator > 2 or not known.implies(*needs):
            return False
    return True


def positive(x: Term, holds: Callable[[Condition], bool]) -> Term | None:
    """The same product with a positive coefficient and positive factors, or None if it is zero."""
    turns, factors = Fraction(2 * (x.coefficient.constant < 0)), []
    for factor, power in x.factors:
        if factor.triads() or any(n.degree > 1 for n in factor.arguments):
            raise UnknownSign("the sign of a factor is not known; square both sides")
        if factor.kind == "q_factorial" and holds(nonnegative(factor.arguments[0] - ORDER)):
            return None
        if factor.kind == "number":
            if holds(zero(n := factor.arguments[0])):
                return None
            if not holds(nonnegative(n)):
                factor, turns = Factor("number", (-n,)), turns + 2 * power
        elif factor.kind == "q_number":
            for m in sorted(_TURNS[:-1], key=abs):
                n = factor.arguments[0] - m * ORDER
                if not holds(nonnegative(-n)) and not holds(nonnegative(n - ORDER)):
                    factor, turns = Factor("q_number", (n,)), turns + 2 * m * power
                    break
                if holds(zero(n)):
                    return None
            else:
                raise UnknownSign("the sign of a q-number far outside 0..k+2 is not known")
        factors.append((factor, power))
    size = poly(abs(Fraction(x.coefficient.constant)))
    return Term(size, x.phase + turns, x.exponent, merged(factors))
