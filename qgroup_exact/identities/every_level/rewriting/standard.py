"""The standard form of a term. It has the term's value at every level and all free spins.

Two terms are known to be equal only if their standard forms are the same. The facts used are
argued in proofs/5_every_level/lemma_rewriting.py, and `premises` checks those about symbols.
"""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain, groupby, islice, permutations, product
from math import gcd
from typing import TypeVar

from qgroup_exact.identities.every_level.expressions.polys import (
    ONE,
    ZERO,
    K,
    Monomial,
    Poly,
    Rational,
    collected,
    unknown,
)
from qgroup_exact.identities.every_level.rewriting.terms import (
    BRACKET,
    SUMMED,
    Labels,
    Other,
    Term,
    admissible,
    arrangements,
    is_summed,
    names_in,
    triads_of,
)

T = TypeVar("T")

_NAMINGS = 24  # of summed spins that look alike; any naming is correct


def standard(term: Term) -> Term | None:
    """The standard form, or None for zero."""
    return named(term)[0]


def named(term: Term) -> tuple[Term | None, dict[str, str]]:
    """The standard form, and the name that it gives to each spin that is still summed."""
    tidied = tidy(term)
    if tidied is None or not tidied.summed:
        return tidied, {}
    looks = {name: _look(tidied, name) for name in tidied.summed}
    alike = [list(g) for _, g in groupby(sorted(looks, key=looks.__getitem__), looks.__getitem__)]
    results = []
    for groups in islice(product(*map(permutations, alike)), _NAMINGS):
        names = {old: f"{SUMMED}{n}" for n, old in enumerate(chain(*groups))}
        renamed: Term | None = tidied
        if any(old != new for old, new in names.items()):
            images = {old: unknown(new) for old, new in names.items()}
            renamed = tidy(tidied.replaced(images)._replace(summed=tuple(names.values())))
        if renamed is None:
            return None, {}
        results.append((renamed, names))
    return min(results, key=lambda result: result[0][1:])


def _look(term: Term, name: str) -> tuple[object, ...]:
    """What can be said of a summed spin without naming any."""
    x = unknown(name)
    triads = (sorted(ZERO if is_summed(j) else j for j in t) for t in term.vertices() if x in t)
    return sorted(triads), term.twist.coefficient(name, name), dict(term.dimensions).get(x, 0)


def total(terms: Iterable[Term]) -> list[Term]:
    """A sum of terms, with like ones collected."""
    sums: dict[Term, Term] = {}
    for term in filter(None, map(standard, terms)):
        key = term._replace(coefficient=1)
        coefficient = term.coefficient + (sums[key].coefficient if key in sums else 0)
        sums[key] = term._replace(coefficient=coefficient)
    return [term for term in sums.values() if term.coefficient]


def tidy(term: Term) -> Term | None:
    """The standard form, but for the names of the summed spins."""
    solved = _solved(term) if term.coefficient else None
    if solved is None:
        return None
    term = solved._replace(symbols=tuple(sorted([arrangements(s)[0] for s in solved.symbols])))
    rows = _parities(term.vertices())
    weighed = None if () in rows else _weights(term)
    if weighed is None or (supported := _support(weighed)) is None:
        return None
    if supported.equal != term.equal:
        return tidy(supported)
    return _phase(supported._replace(summed=tuple(sorted(term.summed))), rows)


def with_spin_zero(a: Poly, b: Poly, e: Poly, c: Poly, d: Poly) -> Term:
    """{a b e; c d 0}."""
    weights = Term(dimensions=((a, -1), (b, -1)), sign=a + b + e, equal=(a - d, b - c))
    return weights.times(admissible(a, b, e))


def _solved(term: Term) -> Term | None:
    """The term with no label 0, and with each equality used to remove a name."""
    while True:
        if symbol := next((s for s in term.symbols if ZERO in s), None):
            labels = next(s for s in arrangements(symbol) if s[5] == ZERO)
            term = term._replace(symbols=without(term.symbols, symbol))
            term = term.times(with_spin_zero(*labels[:5]))
            continue
        term = term._replace(triads=tuple(map(_least_reflected, term.triads)))
        if triad := next((t for t in term.triads if ZERO in t), None):
            a, b = without(triad, ZERO)
            term = term._replace(triads=without(term.triads, triad))
            term = term.times(Term(dimensions=((a, 0),), equal=(a - b,)))
            continue
        equal = set()
        for zero in filter(None, term.equal):
            common = gcd(*(int(c) for m, c in zero.terms if m))
            if not common or zero.constant % common:
                return None
            equal.add(zero / (common if _leading(zero)[1] > 0 else -common))
        term = term._replace(equal=tuple(sorted(equal)))
        if (smaller := _eliminated(term)) is None:
            return term
        term = smaller


@lru_cache(maxsize=1 << 14)
def _least_reflected(triad: Labels) -> Labels:
    """The triad with a spin 0 or fewer k if it can: k - j for two of its spins changes nothing."""
    a, b, c = triad
    options = [triad, (a, K - b, K - c), (K - a, b, K - c), (K - a, K - b, c)]
    if not any(map(is_summed, triad)):
        options = sorted(tuple(sorted(t)) for t in options)
    return min(options, key=lambda t: (ZERO not in t, sum("k" in names_in(j) for j in t)))


def _eliminated(term: Term) -> Term | None:
    """A summed spin that an equality fixes goes. A free one stays in its equality alone."""
    for zero in term.equal:
        rest = term._replace(equal=without(term.equal, zero))
        for name in term.summed:
            if (c := zero.coefficient(name)) in (1, -1):
                rest = rest._replace(summed=without(term.summed, name))
                return rest.replaced({name: unknown(name) - c * zero})
        name, c = _leading(zero)
        if c == 1 and not is_summed(zero) and name in rest.names():
            return rest.replaced({name: unknown(name) - zero}).times(Term(equal=(zero,)))
    return None


def _leading(zero: Poly) -> tuple[str, Rational]:
    """The last name of a linear form, and its coefficient. The level comes first."""
    name = max(zero.names, key=lambda name: (name != "k", name))
    return name, zero.coefficient(name)


def without(items: tuple[T, ...], item: T) -> tuple[T, ...]:
    """The items less one copy of the item."""
    n = items.index(item)
    return items[:n] + items[n + 1 :]


Rows = dict[Monomial, frozenset[Monomial]]


@lru_cache(maxsize=1 << 14)
def _odd_part(triad: Labels) -> frozenset[Monomial]:
    return frozenset(m for m, c in sum(triad, ZERO).terms if c % 2)


def _reduced(row: frozenset[Monomial], rows: Rows) -> frozenset[Monomial]:
    for pivot in row & rows.keys():
        row ^= rows[pivot]
    return row


def _parities(triads: Iterable[Labels]) -> Rows:
    """Sums that are even if the triads are admissible, in reduced echelon form modulo 2."""
    rows: Rows = {}
    for triad in set(triads):
        if row := _reduced(_odd_part(triad), rows):
            pivot = min(row - {()}, default=())
            rows = {m: other ^ row if pivot in other else other for m, other in rows.items()}
            rows[pivot] = row
    return rows


@lru_cache(maxsize=1 << 12)
def unreflected(j: Poly) -> Poly:
    """Whichever of j and k - j has the lesser multiple of k. They have one dimension."""
    return K - j if j.coefficient("k") > 0 else j


def _weights(term: Term) -> Term | None:
    """One power of each dimension, which [2j+1] is if j is known to be a spin."""
    spins = set(map(unreflected, term.spins()))
    if any(not names_in(j) and j.constant < 0 for j in spins):
        return None
    powers: Counter[Poly] = Counter()
    for j, p in term.dimensions:
        powers[unreflected(j)] += p
    others = []
    for other in term.others:
        if other.name == BRACKET:
            (n,) = other.arguments
            falling = n and n.terms[-1][1] < 0 and unreflected(n - 1) not in spins
            if falling and other.power.denominator == 1:
                n, term = -n, term.scaled(-1 if other.power % 2 else 1)
            if n == ONE or unreflected(n - 1) in spins:
                powers[unreflected(n - 1)] += int(2 * other.power)
                continue
            other = Other(BRACKET, (n,), other.power)
        others.append(other)
    held = {unreflected(j) for labels in (*term.symbols, *term.triads) for j in labels}
    dimensions = sorted([(j, p) for j, p in powers.items() if j and (p or j not in held)])
    return term._replace(dimensions=tuple(dimensions), others=tuple(sorted(others)))


@lru_cache(maxsize=1 << 12)
def fusion_rules(a: Poly, b: Poly, c: Poly) -> Labels:
    """The four forms that are at least 0 if a triad is admissible."""
    return a + b - c, a + c - b, b + c - a, 2 * K - a - b - c


def floors(term: Term) -> dict[Poly, int]:
    """For some forms with no constant, a number that they reach wherever the summand is not 0."""
    forms = [K, *term.guards, *term.equal, *(-x for x in term.equal)]
    forms += [x for triad in term.vertices() for x in fusion_rules(*triad)]
    forms += [x for j in term.spins() for x in (j, K - j)]
    result = {ZERO: 0}
    for direction, floor in map(split, forms):
        result[direction] = max(floor, result.get(direction, floor))
    return result


@lru_cache(maxsize=1 << 14)
def split(guard: Poly) -> tuple[Poly, int]:
    """(d, n) such that guard >= 0 says d >= n, and the coefficients of d are coprime."""
    constant = int(guard.constant)
    common = gcd(*(int(c) for m, c in guard.terms if m)) or 1
    return (guard - constant) / common, -(constant // common)


def _follows(guard: Poly, known: dict[Poly, int]) -> bool:
    direction, floor = split(guard)
    return direction in known and known[direction] >= floor


def _support(term: Term) -> Term | None:
    """The term without each triad or guard that the other factors imply one by one."""
    inside = {t for symbol in term.symbols for t in triads_of(symbol)}
    triads = sorted({tuple(sorted(t)) for t in term.triads} - inside)
    term = term._replace(triads=tuple(triads))
    if not term.guards and all(len(j.terms) == len(names_in(j)) == 1 for j in term.spins()):
        return term
    known = floors(term)
    if any(floor + known[-d] > 0 for d, floor in known.items() if -d in known):
        return None
    term = term._replace(guards=tuple(sorted({d - n for d, n in map(split, term.guards)})))
    for guard in term.guards:
        rest = term._replace(guards=without(term.guards, guard))
        known = floors(rest)
        if _follows(guard, known):
            term = rest
        elif _follows(-guard, known):
            term = rest.times(Term(equal=(guard,)))
    for triad in term.triads:
        rest = term._replace(triads=without(term.triads, triad))
        known = floors(rest)
        even = not _reduced(_odd_part(triad), _parities(rest.vertices()))
        if even and all(_follows(x, known) for x in fusion_rules(*triad)):
            term = rest
    return term


def _phase(term: Term, rows: Rows) -> Term:
    """q^(k+2) = 1 takes k out of the twist, and i^4 = 1 and the parities reduce the sign."""
    sign, twist = term.sign, term.twist
    while multiple := collected((without(m, "k"), c) for m, c in twist.terms if "k" in m):
        sign, twist = sign + multiple / 2, twist - (K + 2) * multiple
    powers = {m: c % 4 for m, c in sign.terms}
    for pivot, row in rows.items():
        if powers.get(pivot, 0) >= 2:
            powers.update({m: (powers.get(m, 0) + 2) % 4 for m in row})
    turns, powers[()] = divmod(powers.get((), 0), 2)
    term = term._replace(sign=collected(powers.items()), twist=twist)
    return term.scaled(-1) if turns else term
