"""Sums of square roots over the rational functions of q, and the evaluator that gives them.

An *atom* is n > 1 for the root of [n], -1 for i, or -p for the root of a prime p. No product of
atoms is a rational function, since [n] is the first bracket to hold the n-th cyclotomic
polynomial. So products of atoms are linearly independent, and equal sums have equal terms.
"""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from math import prod

from qgroup_exact.recoupling.arithmetic import Arithmetic
from qgroup_exact.recoupling.definition import Series
from qgroup_exact.recoupling.generic import ratios
from qgroup_exact.recoupling.generic.ratios import Ratio

Atoms = frozenset[int]
Terms = dict[Atoms, Ratio]

NO_ROOT: Atoms = frozenset()
IMAGINARY = -1
MAX_DIVISOR_TERMS = 6


def rational(x: Ratio) -> Terms:
    return {NO_ROOT: x} if x else {}


def square(atoms: Atoms) -> Ratio:
    whole = prod(n if n == IMAGINARY else -n for n in atoms if n < 0)
    return ratios.brackets({n: 1 for n in atoms if n > 0}) * whole


def add(*sums: Terms) -> Terms:
    total: Terms = {}
    for terms in sums:
        for atoms, x in terms.items():
            total[atoms] = total[atoms] + x if atoms in total else x
    return {atoms: x for atoms, x in total.items() if x}


def multiply(left: Terms, right: Terms) -> Terms:
    return add(
        *(
            {r ^ s: x * y * square(r & s) if r & s else x * y}
            for r, x in left.items()
            for s, y in right.items()
        )
    )


def invert(terms: Terms) -> Terms:
    """1/x, by multiplying with conjugates until one term is left."""
    if not terms:
        raise ZeroDivisionError("division by an exact zero")
    if len(terms) > MAX_DIVISOR_TERMS:
        raise ValueError(
            f"this divisor has {len(terms)} different square roots, past the limit of "
            f"{MAX_DIVISOR_TERMS}; multiply through instead"
        )
    top = rational(ratios.constant(1))
    while len(terms) > 1:
        first, second, *_ = terms
        atom = min(first ^ second)
        conjugate = {atoms: -x if atom in atoms else x for atoms, x in terms.items()}
        top, terms = multiply(top, conjugate), multiply(terms, conjugate)
    ((atoms, x),) = terms.items()
    return multiply(top, {atoms: (x * square(atoms)).inverse()})


def in_brackets(factorials: Iterable[tuple[int, int]]) -> Counter[int]:
    """The power of each bracket in a product of factorials."""
    powers: Counter[int] = Counter()
    for n, p in factorials:
        powers.update(dict.fromkeys(range(2, n + 1), p))
    return powers


class Generic(Arithmetic):
    """Rational functions, until `times_root` makes `Terms`."""

    def factorials(self, powers: Iterable[tuple[int, int]]) -> Ratio:
        return ratios.brackets(in_brackets(powers))

    def q_power(self, eighths: int) -> Ratio:
        return ratios.q_power(Fraction(eighths, 8))

    def total(self, series: Series, slope: int) -> Ratio:
        """By Horner's rule in the ratios of the terms, which needs a single division."""
        if not (span := series.span(0)):
            return ratios.constant(0)
        top = bottom = ratios.constant(1)
        for z in reversed(span[:-1]):
            above, below = (prod(map(ratios.bracket, ns), start=1) for ns in series.step(z))
            bottom = bottom * below
            top = bottom + top * -self.q_power(slope) * above
        first = self.factorials(series.term(span[0])) * self.q_power(slope * span[0])
        return first * bottom.inverse() * top * (-1) ** (span[0] % 2)

    def times_root(self, x: Ratio, odd: Iterable[int]) -> Terms:
        powers = in_brackets((n, 1) for n in odd)
        outside = ratios.brackets({n: p // 2 for n, p in powers.items()})
        return {frozenset(n for n, p in powers.items() if p % 2): x * outside} if x else {}

    def add(self, values: list[Terms]) -> Terms:
        return add(*values)
