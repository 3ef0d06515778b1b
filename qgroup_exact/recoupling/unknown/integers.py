"""Ordinary Python arithmetic on unknown integers.

A `Polynomial` stands in for an int. A comparison that the current `Region` does not decide
splits it in two, and `explore` runs the code again on the other half. So the regions that
`explore` returns cover every value of the unknowns, each exactly once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import product
from types import FunctionType
from typing import Any, TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from qgroup_exact.recoupling.unknown import inequalities as linear
from qgroup_exact.recoupling.unknown.inequalities import UNKNOWNS, Form, System

T = TypeVar("T")

_RING = fmpq_mpoly_ctx.get(("x", UNKNOWNS))
_MONOMIALS = [linear.unit(n)[:-1] for n in range(UNKNOWNS + 1)]
_THIN = 2  # a form confined to 0.._THIN is split into its single values


class Undecided(Exception):
    """A step that the symbolic procedure could not justify."""


class Region:
    """The integer points that satisfy a `system`, under one sequence of finite choices."""

    def __init__(self, system: System, choices: tuple[int, ...], pending: list[Region]) -> None:
        self.system = system
        self.choices = choices
        self.unknowns = 0
        self._chosen = 0
        self._pending = pending

    def choose(self, options: Sequence[T]) -> T:
        """One of the options; `explore` comes back for each of the others."""
        if self._chosen == len(self.choices):
            for n in range(len(options) - 1, 0, -1):
                self._pending.append(Region(self.system, (*self.choices, n), self._pending))
            self.choices += (0,)
        self._chosen += 1
        return options[self.choices[self._chosen - 1]]

    def integer(self, modulus: int = 1) -> Any:
        """Any integer, as modulus * x + r with a new unknown x and each residue r in turn."""
        self.unknowns += 1
        return Polynomial(self, modulus * _RING.gen(self.unknowns - 1)) + self.choose(
            range(modulus)
        )

    def implies(self, form: Form) -> bool:
        """True only if form >= 0 on the whole region."""
        if not any(form[:-1]):
            return form[-1] >= 0
        form = linear.tightened(form)
        return form in self.system or linear.is_empty(self.system | {linear.negated(form)})

    def holds(self, form: Form) -> bool:
        """Whether form >= 0. If that varies, go on where it does and leave the rest for later."""
        form = linear.tightened(form)
        opposite = linear.negated(form)
        if opposite in self.system:
            return False
        if self.implies(form):
            return True
        if self.implies(opposite):
            return False
        self._pending.append(Region(self.system | {opposite}, self.choices, self._pending))
        self.system |= {form}
        return True

    def pinned(self) -> Callable[[Form], Form]:
        """A map that uses the region's equalities to eliminate unknowns from a form."""
        pivots: list[tuple[int, Form]] = []

        def reduce(form: Form) -> Form:
            for n, zero in pivots:
                form = linear.combine(1, form, -form[n] * zero[n], zero)
            return form

        for form in sorted(self.system):
            if self.implies(linear.negated(linear.shifted(form, -_THIN - 1))):
                while self.holds(linear.shifted(form, -1)):
                    form = linear.shifted(form, -1)
                zero = linear.tightened(reduce(form))
                pivots += [(n, zero) for n in range(UNKNOWNS) if abs(zero[n]) == 1][-1:]
        return reduce


def explore(run: Callable[[Region], T], system: System = frozenset()) -> Iterator[tuple[Region, T]]:
    """Run the code once on each region on which its comparisons have fixed outcomes."""
    pending: list[Region] = []
    pending.append(Region(system, (), pending))
    while pending:
        region = pending.pop()
        yield region, run(region)


def _polynomial(form: Form) -> fmpq_mpoly:
    return _RING.from_dict(dict(zip(_MONOMIALS, form, strict=True)))


def _raw(x: Polynomial | int | Fraction) -> fmpq_mpoly | fmpq:
    return x.raw if isinstance(x, Polynomial) else fmpq(x.numerator, x.denominator)


class Polynomial:
    """A polynomial over Q in the unknowns of a region."""

    def __init__(self, region: Region, raw: fmpq_mpoly) -> None:
        self.region = region
        self.raw = raw

    def __add__(self, other: Any) -> Polynomial:
        return Polynomial(self.region, self.raw + _raw(other))

    def __sub__(self, other: Any) -> Polynomial:
        return Polynomial(self.region, self.raw - _raw(other))

    def __rsub__(self, other: Any) -> Polynomial:
        return -self + other

    def __mul__(self, other: Any) -> Polynomial:
        return Polynomial(self.region, self.raw * _raw(other))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Polynomial:
        return Polynomial(self.region, -self.raw)

    def __pow__(self, exponent: int) -> Polynomial:
        return Polynomial(self.region, self.raw**exponent)

    def __truediv__(self, divisor: int) -> Polynomial:
        return self * Fraction(1, divisor)

    def __floordiv__(self, divisor: int) -> Polynomial:
        return (self - self % divisor) / divisor

    def __mod__(self, modulus: int) -> int:
        """The residue, which must be the same for all values of the unknowns.

        A polynomial of degree d that is an integer at 0..d is one at every integer, by
        Newton's difference formula; in several unknowns, apply that to each.
        """
        grid = product(*(range(max(degree, 0) + 1) for degree in self.raw.degrees()))
        residue, *others = {self.at(point) % modulus for point in grid}
        if others or residue.denominator != 1:
            raise Undecided(f"a residue modulo {modulus} varies within one case")
        return int(residue)

    def __ge__(self, other: Any) -> bool:
        return self.region.holds((self - other).form)

    def __le__(self, other: Any) -> bool:
        return self.region.holds((other - self).form)

    def __gt__(self, other: Any) -> bool:
        return not self <= other

    def __lt__(self, other: Any) -> bool:
        return not self >= other

    def __eq__(self, other: Any) -> bool:
        return self >= other and self <= other

    def __hash__(self) -> int:
        return 0  # only `==`, which may split the region, can tell two apart

    def __bool__(self) -> bool:
        return self != 0

    def __abs__(self) -> Polynomial:
        return self if self >= 0 else -self

    @cached_property
    def form(self) -> Form:
        terms = self.raw.to_dict()
        if self.raw.total_degree() > 1 or any(c.q != 1 for c in terms.values()):
            raise Undecided("a condition is not linear with integer coefficients")
        return tuple([int(terms.get(monomial, 0)) for monomial in _MONOMIALS])

    def at(self, point: tuple[int, ...]) -> Fraction:
        value = self.raw(*point)
        return Fraction(int(value.p), int(value.q))

    def vanishes(self) -> bool:
        """True only if this is zero on the whole region."""
        if self.raw.is_zero():
            return True
        reduce = self.region.pinned()
        images = (_polynomial(reduce(linear.unit(n))) for n in range(UNKNOWNS))
        return bool(self.raw.compose(*images).is_zero())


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

    for inner, value in list(explore(piece, outer.system)):
        forms = sorted(inner.system)
        if value is None or not all(outer.holds(form) for form in forms if not form[u]):
            continue
        if any(abs(form[u]) > 1 for form in forms):
            raise Undecided("a bound of a sum is not an integer")
        rests = [(f[u], Polynomial(outer, _polynomial(f) - f[u] * _RING.gen(u))) for f in forms]
        low = max(-rest for sign, rest in rests if sign > 0)
        high = min(rest for sign, rest in rests if sign < 0)
        if low <= high:
            for powers, c in value.raw.to_dict().items():
                factor = Polynomial(outer, _RING.from_dict({(*powers[:u], 0, *powers[u + 1 :]): c}))
                primitive = fmpq_poly.bernoulli_poly(powers[u]).integral().coeffs()
                total += factor * (horner(primitive, high + 1) - horner(primitive, low))
    return total


def symbolic(function: Callable[..., Any], **names: Any) -> Callable[..., Any]:
    """The function's own code, with Fraction(x, y) as x / y so that x can be a `Polynomial`."""
    scope = {**function.__globals__, "Fraction": lambda x, y: x * Fraction(1, y), **names}
    return FunctionType(function.__code__, scope, None, function.__defaults__, function.__closure__)
