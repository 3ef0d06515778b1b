"""Polynomials in unknown integers: their sums in closed form, and code that computes them."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from types import FunctionType
from typing import Any

from flint import fmpq_poly

from qgroup_exact.recoupling.unknown.integers import (
    RING,
    Polynomial,
    Region,
    Undecided,
    expanded,
    explore,
)


def horner(coefficients: Sequence[Any], x: Any) -> Any:
    """The polynomial with these coefficients, constant first, at a number or a `Polynomial`."""
    total = 0 * x
    for c in reversed(coefficients):
        total = total * x + Fraction(int(c.numerator), int(c.denominator))
    return total


def summed(term: Callable[..., Any], first: int, last: Polynomial, *arguments: Polynomial) -> Any:
    """The sum of term(m, *arguments) over first <= m <= last, in closed form.

    Even and odd m = 2u + r are taken apart. On each of the term's own regions it is a
    polynomial in u between linear bounds, and powers of u sum to Bernoulli polynomials.
    """
    outer, total = last.region, 0 * last
    u = outer.unknowns

    def piece(inner: Region) -> Polynomial | None:
        inner.unknowns = u
        m = inner.integer(2)
        if not first <= m <= Polynomial(inner, last.raw):
            return None
        return 0 * m + term(m, *(Polynomial(inner, x.raw) for x in arguments))

    for inner, value in list(explore(piece, outer)):
        forms = sorted(inner.system)
        if value is None or not all(outer.holds(form) for form in forms if not form[u]):
            continue
        if any(abs(form[u]) > 1 for form in forms):
            raise Undecided("a bound of a sum is not an integer")
        rests = [(f[u], Polynomial(outer, expanded(f) - f[u] * RING.gen(u))) for f in forms]
        low = max(-rest for sign, rest in rests if sign > 0)
        high = min(rest for sign, rest in rests if sign < 0)
        if low <= high:
            for powers, c in value.raw.to_dict().items():
                factor = Polynomial(outer, RING.from_dict({(*powers[:u], 0, *powers[u + 1 :]): c}))
                primitive = fmpq_poly.bernoulli_poly(powers[u]).integral().coeffs()
                total += factor * (horner(primitive, high + 1) - horner(primitive, low))
    return total


def symbolic(function: Callable[..., Any], **names: Any) -> Callable[..., Any]:
    """The function's own code, with Fraction(x, y) as x / y so that x can be a `Polynomial`."""
    scope = {**function.__globals__, "Fraction": lambda x, y: x * Fraction(1, y), **names}
    return FunctionType(function.__code__, scope, None, function.__defaults__, function.__closure__)
