"""Sums of products of q-numbers and their roots, at an unknown level.

With q = exp(i pi/(k+2)), the q-number of a linear form L is (q^L - q^-L)/(q - 1/q): a rational
function of q and of q^x for each unknown x. The only relation used is q^(k+2) = -1.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.exact import root_of_brackets
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.unknown import inequalities as linear
from qgroup_exact.recoupling.unknown.inequalities import UNKNOWNS, Form
from qgroup_exact.recoupling.unknown.integers import Polynomial

_RING = fmpz_mpoly_ctx.get(("q", UNKNOWNS + 1))  # q^x for each unknown x, then q
_ONE = linear.unit(UNKNOWNS)

Ratio = tuple[fmpz_mpoly, fmpz_mpoly]


class Term(NamedTuple):
    """i^phase times [L]^(p/2) for each (L, p). If p is odd or negative, [L] must be positive."""

    phase: Form
    powers: tuple[tuple[Form, int], ...]


class Surd:
    """A sum of terms at the level k. `SymbolicKernel` makes them, and proves their premises."""

    def __init__(self, k: Polynomial, terms: Iterable[Term]) -> None:
        self.k = k
        self.terms = tuple(terms)

    def __add__(self, other: Surd) -> Surd:
        return Surd(self.k, self.terms + other.terms)

    def __neg__(self) -> Surd:
        return Surd(self.k, (Term(linear.shifted(x.phase, 2), x.powers) for x in self.terms))

    def __sub__(self, other: Surd) -> Surd:
        return self + -other

    def __mul__(self, other: Surd) -> Surd:
        products = (
            Term(linear.combine(1, x.phase, 1, y.phase), x.powers + y.powers)
            for x in self.terms
            for y in other.terms
        )
        return Surd(self.k, products)

    def conjugate(self) -> Surd:
        return Surd(self.k, (Term(tuple(-a for a in x.phase), x.powers) for x in self.terms))

    def at(self, point: tuple[int, ...]) -> Number:
        """The exact value at one point of the region."""
        kernel = Kernel(int(self.k.at(point)), deformed=True)
        total = kernel.zero
        for term in self.terms:
            value = kernel.phase(linear.value_at(term.phase, point))
            for form, power in term.powers:
                n = linear.value_at(form, point)
                value *= kernel.bracket(n) ** (power // 2)
                if power % 2:
                    value *= root_of_brackets(kernel.field, n)
            total += value
        return total

    def vanishes(self) -> bool:
        """True only if this is zero on the whole region."""
        return self._cancels(lambda form: form) or self._cancels(self.k.region.pinned())

    def _cancels(self, reduce: Callable[[Form], Form]) -> bool:
        """Whether the terms that share each phase and root add up to zero."""
        order = reduce((self.k + 2).form)
        one = _ONE, linear.combine(1, order, -1, _ONE)
        sums: dict[object, Ratio] = defaultdict(lambda: (_RING.constant(0), _RING.constant(1)))
        for term in self.terms:
            powers: Counter[Form] = Counter()
            for form, power in term.powers:
                form = reduce(form)
                if form not in one:  # [L] = [k+2-L], and [1] = 1
                    powers[min(form, linear.combine(1, order, -1, form))] += power
            *phase, quarter_turns = (a % 4 for a in reduce(term.phase))
            top, bottom = _RING.constant(-1 if quarter_turns > 1 else 1), _RING.constant(1)
            for form, power in powers.items():
                x, y = _bracket(form)[:: 1 if power > 0 else -1]
                top, bottom = top * x ** abs(power // 2), bottom * y ** abs(power // 2)
            roots = frozenset(form for form, power in powers.items() if power % 2)
            key = *phase, quarter_turns % 2, roots
            x, y = sums[key]
            common = y.gcd(bottom)
            sums[key] = x * (bottom / common) + top * (y / common), y * (bottom / common)
        up, down = _power(order)
        return all((top % (up + down)).is_zero() for top, _ in sums.values())


def _power(form: Form) -> Ratio:
    """q^form, as a ratio of monomials."""
    up, down = (tuple(max(sign * a, 0) for a in form) for sign in (1, -1))
    return _RING.from_dict({up: 1}), _RING.from_dict({down: 1})


def _bracket(form: Form) -> Ratio:
    (up, down), q = _power(form), _RING.gen(UNKNOWNS)
    return (up**2 - down**2) * q, up * down * (q**2 - 1)
