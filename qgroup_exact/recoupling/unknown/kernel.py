"""Evaluate a `Formula` at an unknown level, for symbols whose sum has a single term."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.unknown.inequalities import Form, shifted
from qgroup_exact.recoupling.unknown.integers import Polynomial, Undecided
from qgroup_exact.recoupling.unknown.surds import Surd, Term


class SymbolicKernel:
    """Stands in for a `Kernel` whose level and doubled spins are `Polynomial`s.

    The fusion rules are the very methods of `Kernel`.
    """

    admissible: Any = Kernel.admissible
    allowed: Any = Kernel.allowed

    def __init__(self, k: Polynomial, deformed: bool = True) -> None:
        self.k = k
        self.deformed = deformed
        self.zero = Surd(k, [])
        self.one = self.phase(0)

    def _form(self, n: Any) -> Form:
        return (0 * self.k + n).form

    def phase(self, n: Any) -> Surd:
        """i^n."""
        return Surd(self.k, [Term(self._form(n), ())])

    def bracket(self, n: Any) -> Surd:
        """[n], of either sign or zero."""
        return Surd(self.k, [Term(self._form(0), ((self._form(n), 2),))])

    def root(self, above: Iterable[Any], below: Iterable[Any] = ()) -> Surd:
        """The positive root of a ratio of q-numbers, each of which must be proved positive."""
        pairs = [(n, 1) for n in above] + [(n, -1) for n in below]
        return self._factorials([x for n, power in pairs for x in ((n, power), (n - 1, -power))])

    def _factorials(self, factors: Iterable[tuple[Any, int]]) -> Surd:
        """The product of [n]!^(p/2) over the pairs (n, p), cancelled down to q-numbers.

        Every n must lie in 0..k+1, where [n]! is a product of positive q-numbers.
        """
        families: dict[Form, Counter[int]] = defaultdict(Counter)
        for n, power in factors:
            if not all(self.k.region.implies(self._form(x)) for x in (n, self.k + 1 - n)):
                raise Undecided("a q-number under a root or in a denominator may not be positive")
            *direction, constant = self._form(n)
            families[(*direction, 0)][constant] += power
        constants = families[self._form(0)]
        constants[0] -= constants.total()  # [0]! = 1
        powers = []
        for base, family in families.items():
            if family.total():
                raise Undecided("the q-factorials do not cancel")
            for step in range(min(family) + 1, max(family) + 1):
                if power := sum(p for constant, p in family.items() if constant >= step):
                    powers.append((shifted(base, step), power))
        return Surd(self.k, [Term(self._form(0), tuple(powers))])

    def f(self, *labels: Any) -> Surd:
        if not self.allowed(*labels):
            return self.zero
        formula = definition.f_symbol(*(0 * self.k + x for x in labels))
        # If a lower end of the sum equals an upper one, that value z is its only term;
        # `_factorials` checks that z is in the range.
        tops = set(map(self._form, formula.series.upper))
        z = next((x for x in formula.series.lower if self._form(x) in tops), None)
        if z is None:
            raise Undecided("the Racah sum may have more than one term")
        factors = [*formula.under_root(), *((n, 2 * p) for n, p in formula.series.term(z))]
        return self.phase(2 * (formula.sign + z)) * self._factorials(factors)
