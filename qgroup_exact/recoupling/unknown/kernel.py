"""Evaluate a `Formula` at an unknown level."""

from collections import Counter
from collections.abc import Callable, Iterable
from fractions import Fraction
from math import prod
from typing import Any

from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.definition import NO_SUM, Formula, Phased, Series
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.unknown import series
from qgroup_exact.recoupling.unknown.inequalities import UNITS, Form, System, constant
from qgroup_exact.recoupling.unknown.integers import Polynomial, Region, Undecided
from qgroup_exact.recoupling.unknown.surds import Surd, Term, merged


class SymbolicKernel:
    """Stands in for a `Kernel` whose level and doubled spins are `Polynomial`s.

    The fusion rules are the very methods of `Kernel`.
    """

    def __init__(self, k: Polynomial, deformed: bool = True) -> None:
        self.k = k
        self.deformed = deformed
        self.zero = Surd(k, [])
        self.one = Surd(k, [Term()])
        self.gap = self._term(phase=constant(-1), gap=1)  # 2 sin(pi/(k+2))

    def admissible(self: Any, *spins: Any) -> bool:
        return Kernel.admissible(self, *spins)

    def allowed(self: Any, *labels: Any) -> bool:
        return Kernel.allowed(self, *labels)

    def _form(self, n: Any) -> Form:
        if isinstance(n, Polynomial):
            return n.form
        return constant(n) if isinstance(n, int) else (0 * self.k + n).form

    def _term(self, **parts: Any) -> Surd:
        return Surd(self.k, [Term(**parts)])

    def number(self, x: Polynomial | int | Fraction) -> Surd:
        return self._term(weights=(x.raw,)) if isinstance(x, Polynomial) else self.one * x

    def phase(self, n: Any) -> Surd:
        """i^n."""
        if (0 * self.k + n).is_form():
            return self._term(phase=self._form(n))
        return self.q_power((self.k + 2) * n / 4)

    def q_power(self, x: Any) -> Surd:
        """q^x for the paper's q = exp(2 pi i/(k+2)), and any polynomial x."""
        return self._term(exponent=(0 * self.k + 2 * x).raw)

    def bracket(self, n: Any) -> Surd:
        """[n], of either sign or zero."""
        if (n := 0 * self.k + n).is_form():
            return self._term(brackets=((n.form, 1),))
        return (self.q_power(n / 2) - self.q_power(-n / 2)) * self._term(gap=-1)

    def factorial(self, n: Any) -> Surd:
        """[n]!, which is 0 from n = k+2 on."""
        if n < 0:
            raise Undecided("a q-factorial may have a negative argument")
        return self.zero if n > self.k + 1 else self._factorials([(n, 2)])

    def root(self, above: Iterable[Any], below: Iterable[Any] = ()) -> Surd:
        """The positive root of a ratio of q-numbers, each of which must be proved positive."""
        pairs = [(n, 1) for n in above] + [(n, -1) for n in below]
        return self._factorials([x for n, power in pairs for x in ((n, power), (n - 1, -power))])

    def _factorials(self, factors: Iterable[tuple[Any, int]]) -> Surd:
        """The product of [n]!^(p/2) over the pairs (n, p)."""
        powers = [(self._form(n), power) for n, power in factors]
        if not all(series.in_range(self.k, form) for form, _ in powers):
            raise Undecided("a q-number under a root or in a denominator may not be positive")
        return self._term(factorials=merged(powers))

    def value(self, formula: Formula | Phased) -> Surd:
        """The value of a symbol whose spins are known to be admissible."""
        if isinstance(formula, Phased):
            if formula.slope != 0:
                raise Undecided("the terms of a sum hold powers of q")
            return self.q_power((0 * self.k + formula.power) / 8) * self.value(formula.formula)
        factors = self.phase(2 * formula.sign), self._factorials(formula.under_root())
        total = prod(factors, start=self._sum(formula.series))
        return Surd(self.k, (x._replace(factorials=merged(x.factorials)) for x in total.terms))

    def _sum(self, given: Series) -> Surd:
        if given is NO_SUM:
            return self.one
        ends = Series(*(tuple(map(self._form, part)) for part in given[:3]))
        series.check(self.k, ends)
        # The checker knows a sum by its ends, so they must give the term that it takes them to.
        z = Polynomial(self.k.region, UNITS[-1])
        below = [z - t for t in given.lower] + [t - z for t in given.upper]
        expected = [(z + given.above[0], 1), *((n, -1) for n in below)]
        terms = given.term(z), expected
        found, wanted = (Counter((self._form(n), p) for n, p in x) for x in terms)
        if found != wanted or self.k.region.unknowns == len(UNITS):
            raise Undecided("the term of a sum is not that of Racah's formula")
        short = series.written_out(self.k.form, ends)
        return self._term(sums=(ends,)) if short is None else Surd(self.k, short)

    def six_j(self, *labels: Any) -> Surd:
        return self._symbol(definition.six_j, labels)

    def f(self, *labels: Any) -> Surd:
        return self._symbol(definition.f_symbol, labels)

    def r(self, a: Any, b: Any, c: Any) -> Surd:
        spins = [Polynomial(self.k.region, self._form(x)) for x in (a, b, c)]
        return self.value(definition.r_symbol(*spins)) if self.admissible(*spins) else self.zero

    def twist(self, a: Any) -> Surd:
        a = Polynomial(self.k.region, self._form(a))
        return self.value(definition.twist(a)) if self.admissible(a, a, 0) else self.zero

    def _symbol(self, define: Callable[..., Formula], labels: tuple[Any, ...]) -> Surd:
        """A symbol is evaluated once for all the regions on which its own triads are admissible.

        If its definition tells cases apart, it is evaluated on each region instead.
        """
        region, forms = self.k.region, tuple(map(self._form, labels))
        spins = [Polynomial(region, form) for form in forms]
        key = define, self.k.form, forms
        if key not in region.shared:
            if not self.allowed(*spins):
                return self.zero
            region.shared[key] = self._alone(define, forms)
        if (known := region.shared[key]) and all(map(region.implies, known[0])):
            return Surd(self.k, known[1])
        return self.value(define(*spins)) if self.allowed(*spins) else self.zero

    def _alone(
        self, define: Callable[..., Formula], forms: tuple[Form, ...]
    ) -> tuple[System, tuple[Term, ...]] | None:
        """Some constraints, and the symbol's terms wherever those hold."""
        region = Region()
        region.unknowns = self.k.region.unknowns
        kernel = SymbolicKernel(Polynomial(region, self.k.form))
        spins = [Polynomial(region, form) for form in forms]
        try:
            terms = kernel.allowed(*spins) and kernel.value(define(*spins)).terms
        except Undecided:
            return None
        return (region.system, terms) if terms else None
