"""The values of symbols at an unknown level: sums of products of q-numbers, roots and Racah sums.

Here Q = exp(i pi/(k+2)), which is the root of the paper's q. The q-number of a form L is
[L] = <L>/<1>, where <L> = Q^L - Q^-L.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from math import isqrt, prod
from operator import add
from typing import NamedTuple

from flint import fmpq_mpoly

from qgroup_exact.numbers.number import Number, from_element
from qgroup_exact.recoupling import exact
from qgroup_exact.recoupling.definition import Series
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.unknown import inequalities as linear
from qgroup_exact.recoupling.unknown.inequalities import ZERO, Form
from qgroup_exact.recoupling.unknown.integers import RING, Polynomial, Undecided

Powers = tuple[tuple[Form, int], ...]


class Term(NamedTuple):
    """A product. Whoever makes one proves the conditions below on its region."""

    coefficient: Fraction | int = 1
    phase: Form = ZERO  # i to this power
    exponent: fmpq_mpoly = RING.constant(0)  # Q to this power
    gap: int = 0  # <1> to this power
    brackets: Powers = ()  # each [L]^p, where [L] is not 0 if p < 0
    factorials: Powers = ()  # each [L]!^(p/2), where 0 <= L <= k+1
    sums: tuple[Series, ...] = ()  # of forms, each of which `series.check` has passed
    symbols: tuple[tuple[Form, ...], ...] = ()  # F-symbols by their labels, taken as any numbers
    weights: tuple[fmpq_mpoly, ...] = ()  # polynomials in the unknowns

    def times(self, other: Term) -> Term:
        phase = linear.plus(self.phase, other.phase)
        return Term(self.coefficient * other.coefficient, phase, *map(add, self[2:], other[2:]))


def merged(powers: Iterable[tuple[Form, int]]) -> Powers:
    total: dict[Form, int] = {}
    for form, power in powers:
        total[form] = total.get(form, 0) + power
    return tuple([item for item in total.items() if item[1]])


class Surd:
    """A sum of terms at the level k. `SymbolicKernel` makes them, and proves their conditions."""

    def __init__(self, k: Polynomial, terms: Iterable[Term]) -> None:
        self.k = k
        self.terms = tuple(terms)

    def _lifted(self, x: Surd | int | Fraction) -> Surd:
        if not isinstance(x, Surd | int | Fraction):
            raise Undecided(f"a {type(x).__name__} cannot be a factor or a term beside q-numbers")
        return x if isinstance(x, Surd) else Surd(self.k, [Term(x)] if x else [])

    def __add__(self, other: Surd | int | Fraction) -> Surd:
        return Surd(self.k, self.terms + self._lifted(other).terms)

    def __neg__(self) -> Surd:
        return Surd(self.k, (x._replace(coefficient=-x.coefficient) for x in self.terms))

    def __sub__(self, other: Surd | int | Fraction) -> Surd:
        return self + -other

    def __rsub__(self, other: int | Fraction) -> Surd:
        return -self + other

    def __mul__(self, other: Surd | int | Fraction) -> Surd:
        return Surd(self.k, (x.times(y) for y in self._lifted(other).terms for x in self.terms))

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Surd | int | Fraction) -> Surd:
        return self * self._lifted(other) ** -1

    def __rtruediv__(self, other: int | Fraction) -> Surd:
        return self**-1 * other

    def __pow__(self, power: int) -> Surd:
        return prod(
            [self if power > 0 else self._inverse()] * abs(power) if power else [],
            start=self._lifted(1),
        )

    def __bool__(self) -> bool:
        """False only if this is zero; so code may skip a term by it, and do nothing else."""
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        raise Undecided("values at an unknown level cannot be compared")

    def _product(self, wanted: str) -> Term:
        if len(self.terms) != 1 or any(self.terms[0][-3:]):
            raise Undecided(f"only a nonzero product of q-numbers has {wanted} at an unknown level")
        return self.terms[0]

    def _positive(self, form: Form) -> bool:
        """True only if 1 <= form <= k+1, so that its q-number is positive."""
        implies = self.k.region.implies
        return implies(linear.shifted(form, -1)) and implies(linear.minus((self.k + 1).form, form))

    def _inverse(self) -> Surd:
        x = self._product("an inverse")
        for form, power in (brackets := merged(x.brackets)):
            periods = (linear.combine(1, form, m, (self.k + 2).form) for m in (0, 1, -1, 2, -2, -3))
            if power > 0 and not any(map(self._positive, periods)):
                raise Undecided("a q-number in a denominator may be zero")
        brackets, factorials = (
            tuple((n, -p) for n, p in part) for part in (brackets, x.factorials)
        )
        front = 1 / Fraction(x.coefficient), linear.opposite(x.phase), -x.exponent, -x.gap
        return Surd(self.k, [Term(*front, brackets, factorials)])

    def sqrt(self) -> Surd:
        """The positive root of a product of positive q-numbers and factorials."""
        if not self.terms:
            return self
        x = self._product("a root")
        brackets, factorials = merged(x.brackets), merged(x.factorials)
        size = Fraction(x.coefficient) * (-1 if x.phase[-1] % 4 else 1)
        root = Fraction(isqrt(abs(size.numerator)), isqrt(size.denominator))
        real = not any(a % 4 for a in x.phase[:-1]) and x.phase[-1] % 2 == 0
        if root**2 != size or not real or x.gap or x.exponent or any(p % 2 for _, p in factorials):
            raise Undecided("only a product of positive q-numbers has a root at an unknown level")
        if not all(self._positive(form) for form, _ in brackets):
            raise Undecided("a q-number under a root may not be positive")
        halves = [(n, p // 2) for n, p in factorials]
        halves += [*brackets, *((linear.shifted(n, -1), -p) for n, p in brackets)]
        return Surd(self.k, [Term(root, factorials=merged(halves))])

    def conjugate(self) -> Surd:
        if any(x.symbols for x in self.terms):
            raise Undecided("a symbol that is left unopened has no conjugate")
        terms = (
            x._replace(
                coefficient=-x.coefficient if x.gap % 2 else x.coefficient,
                phase=linear.opposite(x.phase),
                exponent=-x.exponent,
            )
            for x in self.terms
        )
        return Surd(self.k, terms)

    def at(self, point: tuple[int, ...]) -> Number:
        """The exact value at one point of the region."""
        kernel = Kernel(int(self.k.at(point)), deformed=True)
        return sum((_value(kernel, term, point) for term in self.terms), kernel.zero)


def _rational(raw: fmpq_mpoly, point: tuple[int, ...]) -> Fraction:
    value = raw(*point)
    return Fraction(int(value.p), int(value.q))


def _value(kernel: Kernel, term: Term, point: tuple[int, ...]) -> Number:
    def at(forms: Iterable[Form]) -> tuple[int, ...]:
        return tuple(linear.value_at(form, point) for form in forms)

    field = kernel.field
    value = kernel.phase(*at([term.phase])) * term.coefficient
    value *= prod(_rational(x, point) for x in term.weights)
    if term.exponent:
        value *= kernel.q_power(_rational(term.exponent, point) / 2)
    if term.gap:
        value *= (kernel.q_power(Fraction(1, 2)) - kernel.q_power(Fraction(-1, 2))) ** term.gap
    for form, power in term.brackets:
        value *= kernel.bracket(*at([form])) ** power
    powers: Counter[int] = Counter()
    for form, power in term.factorials:
        powers[linear.value_at(form, point)] += power
    for n, power in powers.items():
        value *= exact.factorials(field).root(n, 1 if power > 0 else -1) ** abs(power)
    for series in term.sums:
        value *= from_element(field, exact.total(field, Series(*map(at, series[:3]))))
    return prod((kernel.f(*at(labels)) for labels in term.symbols), start=value)
