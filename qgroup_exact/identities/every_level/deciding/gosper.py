"""Gosper's algorithm for terms that are hypergeometric in x and in q^x. It only finds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from math import gcd
from typing import Any

from qgroup_exact.identities.every_level.expressions import products
from qgroup_exact.identities.every_level.expressions.facts import Facts
from qgroup_exact.identities.every_level.expressions.polys import ONE, unknown
from qgroup_exact.identities.every_level.expressions.rational import (
    Field,
    NotRational,
    Ratio,
    is_plain,
    opened,
    ratio,
)
from qgroup_exact.identities.every_level.expressions.terms import Term

MAX_SHIFT = 24  # steps between two factors of a term's ratio that cancel
MAX_COEFFICIENTS = 60  # of the polynomial that is solved for

Powers = tuple[int, ...]


def core(term: Term) -> Term:
    """The term without those factors that are polynomials."""
    factors = tuple(x for x in term.factors if not is_plain(*x))
    return Term(ONE, term.phase, term.exponent, factors)


class Summation:
    """Rational functions of a summed unknown, which goes up by `stride`."""

    def __init__(self, terms: Sequence[Term], known: Facts, name: str, stride: int) -> None:
        self.known, self.name, self.stride = known, name, stride
        self.field = field = Field([opened(x, known) for x in terms], known, name)
        self._moving = [n for n, m in enumerate(field.monomials) if name in m]
        self._plain = len(field.monomials) + field.names.index(name)

    def quotient(self, term: Term, base: Term) -> Ratio:
        """A term over a `core`."""
        return self.field.of(opened(term, self.known) * products.inverse(opened(base, self.known)))

    def _shifted(self, raw: Any, steps: int) -> Ratio:
        field, jump = self.field, steps * self.stride
        lower = []
        for n in self._moving:
            rest = list(field.monomials[n])
            rest.remove(self.name)
            if self.name in rest and raw.degrees()[n] > 0:
                raise NotRational
            lower.append((n, field.monomials.index(tuple(rest))))
        moved = {}
        for powers, c in raw.terms():
            new = list(map(int, powers))
            for n, m in lower:
                new[m] += jump * new[n]
            moved[tuple(new)] = c
        low = [min(0, *column) for column in zip(*moved, strict=True)]
        top = field.ring.from_dict(
            {tuple(a - b for a, b in zip(m, low, strict=True)): c for m, c in moved.items()}
        )
        if top.degrees()[self._plain] > 0:
            gens = list(field.ring.gens())
            gens[self._plain] += jump
            top = top.compose(*gens)
        return ratio(top) * field.monomial(low)

    def shifted(self, x: Ratio, steps: int) -> Ratio:
        return self._shifted(x.top, steps) / self._shifted(x.bottom, steps)

    def _by_power(self, x: Ratio) -> dict[Powers, Ratio]:
        """The coefficients of a Laurent polynomial, by the powers that depend on the unknown."""
        places, parts = [*self._moving, self._plain], defaultdict(dict)  # type: ignore[var-annotated]
        below = x.bottom.monomial(0)
        for powers, c in x.top.terms():
            key = tuple(int(powers[n] - below[n]) for n in places)
            parts[key][tuple(0 if n in places else p for n, p in enumerate(powers))] = c
        bottom = x.bottom / self._monomial(tuple(int(below[n]) for n in places)).top
        return {key: ratio(self.field.ring.from_dict(c), bottom) for key, c in parts.items()}

    def _monomial(self, key: Powers) -> Ratio:
        powers = dict(zip([*self._moving, self._plain], key, strict=True))
        return self.field.monomial([powers.get(n, 0) for n in range(self.field.ring.nvars())])

    def _varies(self, raw: Any) -> bool:
        """Whether a polynomial depends on the unknown by more than a power of q."""
        degrees, lowest = raw.degrees(), raw.term_content().degrees()
        return degrees[self._plain] > 0 or any(degrees[n] > lowest[n] for n in self._moving)

    def _normal(self, step: Ratio) -> tuple[Ratio, Ratio]:
        """C, and A/B = step C(x)/C(x+1), such that A(x) and B(x+n) share no factor for n >= 0."""
        c = self.field.one
        for n in range(1, MAX_SHIFT + 1):
            if not (self._varies(step.top) and self._varies(step.bottom)):
                break
            if self._varies(common := step.top.gcd(self._shifted(step.bottom, n).top)):
                for back in range(1, n + 1):
                    c *= self._shifted(common, -back)
                step = step / ratio(common) * self._shifted(common, -n)
        return c, step

    def _candidates(self, a: Ratio, b: Ratio, target: Ratio) -> Iterator[list[Powers]]:
        """Monomials among which a solution Y of A(x) Y(x+1) - B(x-1) Y(x) = target may lie."""
        left, right, wanted = map(self._by_power, (a, b, target))
        at = self._moving.index(self.field.monomials.index((self.name,)))
        if any(p for key in (*left, *right, *wanted) for n, p in enumerate(key[:-1]) if n != at):
            pairs = ((x, y) for x in wanted for y in (*left, *right))
            found = {tuple(m - n for m, n in zip(x[:-1], y[:-1], strict=True)) for x, y in pairs}
        else:
            ends = []
            for end in min, max:
                x, y, z = (end(keys, key=lambda key: key[at]) for keys in (left, right, wanted))
                ends.append([z[at] - end(x[at], y[at])])
                if x[at] == y[at]:  # the two outermost terms cancel at one power
                    lead = right[y] / left[x]
                    jump = lead.top.monomial(0)[0] - lead.bottom.monomial(0)[0]
                    ends[-1] += [int(jump) // self.stride] * (len(lead.top * lead.bottom) == 1)
            low, high = min(ends[0]), max(ends[1])
            sides = [key[at] for key in (*left, *right)]
            gaps = [n - sides[0] for n in sides] + [key[at] - sides[0] - low for key in wanted]
            span = range(low, high + 1, gcd(*gaps) or 1)
            found = {tuple(p * (n == at) for n in range(len(self._moving))) for p in span}
        for degree in range(top := max(key[-1] for key in wanted), top + 3):
            keys = [(*key, n) for n in range(degree + 1) for key in sorted(found, key=_size)]
            if len(keys) <= MAX_COEFFICIENTS:
                yield keys

    def _solve(self, a: Ratio, b: Ratio, target: Ratio, keys: list[Powers]) -> Ratio | None:
        """Gaussian elimination. Each row carries the Y that gives it."""
        pivots: list[tuple[Powers, dict[Powers, Ratio], Ratio]] = []
        nothing = ratio(self.field.ring.constant(0))

        def reduced(row: dict[Powers, Ratio], y: Ratio) -> tuple[dict[Powers, Ratio], Ratio]:
            for key, pivot, source in pivots:
                if key in row:
                    scale = -row[key] / pivot[key]
                    sums = {n: row.get(n, nothing) + scale * c for n, c in pivot.items()}
                    row, y = {n: c for n, c in (row | sums).items() if c}, y + scale * source
            return row, y

        for y in map(self._monomial, keys):
            row, y = reduced(self._by_power(a * self.shifted(y, 1) + -(b * y)), y)
            if row:
                pivots.append((min(row, key=lambda n: (len(row[n].top), -_size(n))), row, y))
        row, y = reduced(self._by_power(-target), nothing)
        return None if row else y

    def partial_sum(self, terms: Sequence[Term]) -> tuple[Term, tuple[Term, ...]] | None:
        """A product and a sum whose product H has H(x) - H(x - stride) = the terms, if found."""
        field, base = self.field, core(terms[0])
        total = reduce(Ratio.__add__, (self.quotient(x, base) for x in terms))
        if not total:
            return Term(), ()
        later = base.substitute({self.name: unknown(self.name) + self.stride})
        below = ratio(total.bottom)
        c, step = self._normal(self.quotient(later, base) * below / self.shifted(below, 1))
        a, b, target = ratio(step.top), self._shifted(step.bottom, -1), ratio(total.top) * c
        for keys in self._candidates(a, b, target):
            if (y := self._solve(a, b, target, keys)) is not None:
                result = a * self.shifted(y, 1) / (c * below)
                front, rest = field.product(result.top, divide=False)
                front *= products.inverse(field.whole_product(result.bottom))
                return products.factored(base * front), tuple(field.terms(rest))
        return None


def _size(key: Powers) -> int:
    return sum(map(abs, key))
