"""The Racah formula at an unknown level, for symbols whose sum has a single term."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from qgroup_exact.recoupling.brackets import racah_bounds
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
        """[a b e; c d f] = (-1)^(a+b+c+d) sqrt([2e+1][2f+1]) {a b e; c d f}."""
        if not self.allowed(*labels):
            return self.zero
        a, b, e, c, d, f = labels
        triads, tetrads = racah_bounds(tuple(0 * self.k + x for x in labels))
        # The sum runs from the largest triad to the smallest tetrad. If a triad equals a
        # tetrad, that value z is its only term; `_factorials` checks that z is in the range.
        tops = set(map(self._form, tetrads))
        z = next((x for x in triads if self._form(x) in tops), None)
        if z is None:
            raise Undecided("the Racah sum may have more than one term")
        factors = [(z + 1, 2), *((z - x, -2) for x in triads), *((y - z, -2) for y in tetrads)]
        for triad in (a, b, e), (a, d, f), (c, b, f), (c, d, e):
            half = sum(triad) // 2
            factors += [*((half - x, 1) for x in triad), (half + 1, -1)]
        sign = self.phase(a + b + c + d + 2 * z)
        return sign * self.root([e + 1, f + 1]) * self._factorials(factors)
