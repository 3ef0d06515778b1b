"""The one reading of a `Symbol`, in whichever arithmetic supplies factorials and powers of q."""

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.definition import Series, Symbol


def counted(factorials: Iterable[tuple[int, int]]) -> Counter[int]:
    """The power of each factorial in a product."""
    powers: Counter[int] = Counter()
    for n, p in factorials:
        powers[n] += p
    return powers


class Arithmetic(ABC):
    """Values that add and multiply. `order` is k + 2 at a level, and otherwise 0."""

    order = 0

    @abstractmethod
    def factorials(self, powers: Iterable[tuple[int, int]]) -> Any:
        """The product of [n]!^p over the pairs (n, p)."""

    @abstractmethod
    def q_power(self, eighths: int) -> Any:
        """q^(eighths/8)."""

    @abstractmethod
    def times_root(self, x: Any, odd: Iterable[int]) -> Any:
        """x times the root of [n]! for each n in `odd`."""

    def total(self, series: Series, slope: int) -> Any:
        """The sum of a series whose term z has the further factor q^(slope z/8)."""
        result = 0 * self.factorials(())
        for z in series.span(self.order):
            term = self.factorials(series.term(z))
            if slope:
                term = term * self.q_power(slope * z)
            result = result - term if z % 2 else result + term
        return result

    def weighted(self, terms: list[tuple[Counter[int], Any]]) -> Any:
        """The sum of one or more values, each times its powers of factorials."""
        first, *rest = (self.factorials(powers.items()) * x for powers, x in terms)
        return sum(rest, first)

    def parts(self, symbol: Symbol) -> dict[frozenset[int], Any]:
        """The coefficient of each product of roots of factorials. Every symbol has just one."""
        parts = defaultdict(list)
        for factors in definition.products(symbol, self.order):
            under = counted(pair for factor in factors for pair in factor.formula.under_root())
            term = self.q_power(sum(factor.power for factor in factors))
            for formula, _, slope in factors:
                total = self.total(formula.series, slope)
                term = (-total if formula.sign % 2 else total) * term
            odd = frozenset(n for n, p in under.items() if p % 2 and n > 1)
            parts[odd].append((Counter({n: p // 2 for n, p in under.items() if p // 2}), term))
        return {odd: self.weighted(terms) for odd, terms in parts.items()}

    def value(self, symbol: Symbol) -> Any:
        parts = self.parts(symbol) or {frozenset(): 0 * self.factorials(())}
        return self.add([self.times_root(x, odd) for odd, x in parts.items()])

    def add(self, values: list[Any]) -> Any:
        """The sum of one or more results of `times_root`."""
        return sum(values[1:], values[0])
