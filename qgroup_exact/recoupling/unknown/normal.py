"""Bring a `Surd` to polynomials in Racah sums, such that it is zero if each of them is.

Every step keeps the value: a short sum is written out, a long one is turned, [n]! becomes
[k+1]!/[k+1-n]!, factorials that differ by a constant cancel, and Q^(k+2) becomes -1. Terms with
the same roots, factorials and phase are then put over a common denominator, which is not zero.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from math import floor, prod
from typing import NamedTuple

from flint import fmpq_mpoly

from qgroup_exact.recoupling.definition import Series
from qgroup_exact.recoupling.unknown import inequalities as linear
from qgroup_exact.recoupling.unknown import laurent, series
from qgroup_exact.recoupling.unknown.inequalities import ONE, ZERO, Form
from qgroup_exact.recoupling.unknown.integers import (
    RING,
    Undecided,
    expanded,
    linear_part,
    substituted,
)
from qgroup_exact.recoupling.unknown.laurent import Laurent
from qgroup_exact.recoupling.unknown.surds import Powers, Surd, Term, merged

MAX_BRACKETS = 300  # between two factorials that differ by a constant

# The coefficient of each product of sums.
InSums = dict[tuple[Series, ...], Laurent]


class Monomial(NamedTuple):
    """`front` times each <L>^p of `angles` times the `sums`, apart from a shared factor."""

    front: Laurent
    angles: dict[Form, int]
    sums: tuple[Series, ...]


def polynomials(value: Surd, zeros: tuple[Form, ...] = ()) -> list[InSums]:
    """The polynomials of a value, on a region where the `zeros` are 0."""
    return [_cleared(group)[0] for group in _groups(value, linear.eliminator(zeros)).values()]


def fraction(value: Surd) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The numerator and the denominator, in Q^x and Q, of a value that is a rational function."""
    groups = _groups(value, lambda form: form)
    if not groups:
        return laurent.RING.constant(0), laurent.RING.constant(1)
    (key, group), *others = groups.items()
    if others or key not in _groups(Surd(value.k, [Term()]), lambda form: form):
        raise Undecided("a value is not a rational function of powers of q")
    total, common = _cleared(group)
    if set(total) - {()}:
        raise Undecided("a value holds a Racah sum")
    top, bottom = (
        laurent.angles(x for x, p in common.items() for _ in range(s * p)) for s in (1, -1)
    )
    top *= total.get((), laurent.power(ZERO, 0))
    shift = tuple(map(min, top.shift, bottom.shift))
    return top.over(shift), bottom.over(shift)


def _cleared(group: list[Monomial]) -> tuple[InSums, dict[Form, int]]:
    """The sum of a group over its common factor, and that factor."""
    forms = dict.fromkeys(form for x in group for form in x.angles)
    common = {form: min(x.angles.get(form, 0) for x in group) for form in forms}

    def rest(x: Monomial) -> Iterator[Form]:
        return (form for form, p in common.items() for _ in range(x.angles.get(form, 0) - p))

    return laurent.collected((x.sums, x.front * laurent.angles(rest(x))) for x in group), common


def _groups(value: Surd, reduce: Callable[[Form], Form]) -> dict[Hashable, list[Monomial]]:
    level = _level(reduce(value.k.form))
    terms = [x for term in value.terms for x in level.standard(term, reduce)]
    bases = {ZERO[:-1]: 0}
    for term in terms:
        for form, _ in term.factorials:
            bases[form[:-1]] = min(form[-1], bases.get(form[:-1], form[-1]))
    groups = defaultdict(list)
    for term in terms:
        if found := level.monomial(term, bases):
            groups[found[0]].append(found[1])
    return groups


class _Level:
    """The relations that Q^(k+2) = -1 gives. Of two equal things, the one with less k is kept."""

    def __init__(self, k: Form) -> None:
        self.k, self.order = k, linear.shifted(k, 2)
        self.at = next((n for n, a in enumerate(k[:-1]) if a), None)
        self._positive, self._reduced = cache(self._find_positive), cache(self._find_reduced)
        self._mirror = cache(self._find_mirror)

    def _weight(self, form: Form) -> tuple[int, Form]:
        return abs(form[self.at or 0]), form[:-1]

    def standard(self, term: Term, reduce: Callable[[Form], Form]) -> Iterator[Term]:
        """The term with its sums and its factorials in standard form."""
        front = term._replace(
            phase=reduce(term.phase),
            exponent=substituted(term.exponent, reduce),
            brackets=tuple((reduce(form), p) for form, p in term.brackets),
            factorials=tuple((reduce(form), p) for form, p in merged(term.factorials)),
            sums=(),
            symbols=tuple(sorted(tuple(map(reduce, labels)) for labels in term.symbols)),
        )
        sums = (Series(*(tuple(map(reduce, part)) for part in x[:3])) for x in term.sums)
        for factors in product(*(series.standard(self.k, x) for x in sums)):
            x = front
            for factor in factors:
                x = x.times(factor)
            x = x._replace(factorials=merged(self._reflected(merged(x.factorials))))
            if not x.weights:
                yield x
                continue
            for powers, c in substituted(prod(x.weights, start=RING.constant(1)), reduce).terms():
                size = x.coefficient * Fraction(int(c.p), int(c.q))
                yield x._replace(coefficient=size, weights=(RING.term(1, powers),) * any(powers))

    def _find_mirror(self, form: Form) -> Form | None:
        mirror = linear.minus(linear.shifted(self.k, 1), form)
        return mirror if self._weight(mirror) < self._weight(form) else None

    def _reflected(self, factorials: Powers) -> Iterator[tuple[Form, int]]:
        full, count = linear.shifted(self.k, 1), 0
        for form, power in factorials:
            if mirror := self._mirror(form):
                form, power, count = mirror, -power, count + power
            yield form, power
        if any(a % 2 for a in full[:-1]):
            yield full, count
        else:
            half = tuple(a // 2 for a in full)
            yield from ((half, count), (linear.minus(full, half), count))

    def monomial(self, term: Term, bases: dict[Form, int]) -> tuple[Hashable, Monomial] | None:
        """A term's shared factor and the rest of it, unless one of its q-numbers is [0]."""
        halves = []
        for form, power in term.factorials:
            if (steps := form[-1] - bases[form[:-1]]) > MAX_BRACKETS:
                raise Undecided(f"two factorials differ by more than {MAX_BRACKETS} q-numbers")
            halves += [(linear.shifted(form, -s), power) for s in range(steps)]
        whole = merged((form[:-1], p) for form, p in term.factorials if any(form[:-1]))
        roots = merged((self._positive(form), power) for form, power in merged(halves))
        phase, shift, rest = self._exponential(term.phase, term.exponent)
        turns, powers = phase[-1], [(ONE, term.gap)]
        for form, power in (*term.brackets, *((x, p // 2) for x, p in roots if p != 1)):
            form, flips = self._reduced(form)
            if form == ZERO:
                return None
            turns += 2 * flips * power
            powers += (form, power), (ONE, -power)
        front = laurent.power(shift, -term.coefficient if turns % 4 > 1 else term.coefficient)
        odd = frozenset(form for form, power in roots if power % 2 and form != ONE)
        key = tuple(a % 4 for a in phase[:-1]), turns % 2, rest, frozenset(whole), odd
        return (key, term.symbols, str(term.weights)), Monomial(
            front, dict(merged(powers)), tuple(sorted(term.sums))
        )

    def _find_positive(self, form: Form) -> Form:
        return min(form, linear.minus(self.order, form), key=lambda x: (self._weight(x), x))

    def _find_reduced(self, form: Form) -> tuple[Form, int]:
        """A standard L and an s for which the q-number is (-1)^s [L]."""
        at, options = -1 if self.at is None else self.at, []
        for flips, x in enumerate((form, linear.opposite(form))):
            if m := x[at] // self.order[at]:
                x = linear.combine(1, x, -m, self.order)
            options.append((abs(x[at]), linear.opposite(x), x, flips + m))
        return min(options)[2:]

    def _exponential(self, phase: Form, exponent: fmpq_mpoly) -> tuple[Form, Form, str]:
        """i^phase Q^exponent as i^a Q^b Q^c, where a and b are forms and c is given as text."""
        if exponent.is_zero():
            return phase, ZERO, "0"
        if self.at is not None:
            order = expanded(self.order)
            *slopes, offset = linear_part(2 * (exponent // order))
            # Q^(order/2) = i is used only where it is no monomial.
            step = 1 if self.order[self.at] % 2 else 2
            turns = (*map(floor, slopes), floor(offset / step) * step)
            phase, exponent = linear.plus(phase, turns), exponent - order * expanded(turns) / 2
        shift = tuple(floor(Fraction(a)) for a in linear_part(exponent))
        return phase, shift, str(exponent - expanded(shift))


_level = lru_cache(maxsize=16)(_Level)
