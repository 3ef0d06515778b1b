"""Find the certificates that `checker` replays. A mistake here can lose a proof, but not make one.

Among Racah sums whose ends differ by constants, any three obey a linear relation. Relations are
found as in Zeilberger's method: by linear algebra on the coefficients of the polynomial X.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from math import gcd
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from qgroup_exact.recoupling.definition import Series
from qgroup_exact.recoupling.unknown import checker, laurent, normal
from qgroup_exact.recoupling.unknown import inequalities as linear
from qgroup_exact.recoupling.unknown.checker import Certificate, Combination, InZ, Relation
from qgroup_exact.recoupling.unknown.inequalities import ZERO, Form
from qgroup_exact.recoupling.unknown.integers import Polynomial, Undecided
from qgroup_exact.recoupling.unknown.laurent import Laurent, collected, from_plain, times
from qgroup_exact.recoupling.unknown.normal import InSums
from qgroup_exact.recoupling.unknown.series import family
from qgroup_exact.recoupling.unknown.surds import Surd

MAX_DEGREE = 6  # of the polynomials in Q^z: the total by which the ends of related sums differ
MAX_ELIMINATED = 4  # the same, where a product of sums has no linear factor that telescopes
_MAX_MULTIPLE = 60

Multiple = tuple[Laurent, tuple[Series, ...], Relation]


def certify(value: Surd) -> Certificate | None:
    """A certificate that the checker has accepted, or None. This may split the value's region."""
    region = value.k.region
    while True:
        before = region.system
        plain = Certificate(region.zeros() if value.terms else (), (), ())
        if checker.vanishes(value, plain):
            return plain
        # Near a boundary the sums are short, once the distance from it is fixed.
        if not checker.single_point(value.k, plain.zeros) and region.narrow():
            continue
        if (found := _attempt(value, plain.zeros)) and checker.vanishes(value, found):
            return found
        if before == region.system:
            return None


def _attempt(value: Surd, zeros: tuple[Form, ...]) -> Certificate | None:
    if checker.single_point(value.k, zeros):
        return Certificate(zeros, (), None)
    order = linear.eliminator(zeros)((value.k + 2).form)
    relations: dict[Relation, int] = {}
    combinations = []
    for polynomial in normal.polynomials(value, zeros):
        if (found := _combination(value.k, order, polynomial)) is None:
            return None
        multiples = (
            (x.plain(), sums, relations.setdefault(relation, len(relations)))
            for x, sums, relation in found[1]
        )
        combinations.append(Combination(tuple(found[0]), tuple(multiples)))
    return Certificate(zeros, tuple(relations), tuple(combinations))


def _combination(
    k: Polynomial, order: Form, polynomial: InSums
) -> tuple[list[Form], list[Multiple]] | None:
    if all(x.is_zero_at(order) for x in polynomial.values()):
        return [], []
    if not any(polynomial):
        return None
    for method in _at_once, _by_elimination:
        if found := method(k, polynomial):
            multiplier, multiples, rest = found
            if all(x.is_zero_at(order) for x in rest.values()):
                for form in multiplier:  # set aside the cases in which a factor vanishes
                    size = Polynomial(k.region, form)
                    if size == 0 or (rest and abs(size) > k + 1):
                        return None
                return multiplier, multiples
    return None


Found = tuple[list[Form], list[Multiple], InSums] | None


def _families(polynomial: InSums) -> list[list[Series]]:
    members = defaultdict(list)
    for one in sorted({one for sums in polynomial for one in sums}):
        members[family(one)].append(one)
    return list(members.values())


def _at_once(k: Polynomial, polynomial: InSums) -> Found:
    """A polynomial with a factor that is linear in one family, and telescopes as it stands."""
    for factor, rest in _linear_factors(polynomial):
        members, coefficients = [one for (one,) in factor], list(factor.values())
        if len(members) < 2 or len(set(map(family, members))) > 1:
            continue
        parts = zip(coefficients, _ratios(members, MAX_DEGREE), strict=True)
        target = collected(item for c, ratio in parts for item in times({0: c}, ratio).items())
        if (found := _solve(members, [target])) and (cover := _covering(found[0][0])):
            relation = _relation(members, [found[0][0] * c for c in coefficients], found[1])
            return cover[0], [(cover[1] * c, sums, relation) for sums, c in rest.items()], {}
    return None


def _linear_factors(polynomial: InSums) -> Iterator[tuple[InSums, InSums]]:
    """Each factor that is linear in the sums, with the rest of the polynomial."""
    if set(map(len, polynomial)) == {1}:
        yield polynomial, {(): laurent.power(ZERO)}
        return
    members, size = [x for some in _families(polynomial) for x in some], len(ZERO)
    ring = fmpq_mpoly_ctx.get(("q", size + len(members)))
    shift = tuple(map(min, zip(*(c.shift for c in polynomial.values()), strict=True)))
    whole = ring.from_dict(
        {
            (*powers, *map(sums.count, members)): a
            for sums, c in polynomial.items()
            for powers, a in c.over(shift).terms()
        }
    )

    def split(raw: fmpq_mpoly, shift: Form) -> InSums:
        parts: dict[Any, dict[Any, Any]] = defaultdict(dict)
        for powers, a in raw.terms():
            parts[powers[size:]][powers[:size]] = a
        return {
            tuple(sorted(x for x, n in zip(members, counts, strict=True) for _ in range(n))): (
                Laurent(laurent.RING.from_dict(terms), shift)
            )
            for counts, terms in parts.items()
        }

    for factor, _ in whole.factor()[1]:
        if set(map(len, found := split(factor, ZERO))) == {1}:
            yield found, split(whole / factor, shift)


def _by_elimination(k: Polynomial, polynomial: InSums) -> Found:
    """Write each sum in terms of two neighbours in its family, which are independent."""
    multiplier: list[Form] = []
    multiples: list[Multiple] = []
    for members in _families(polynomial):
        if len(members) < 2:
            continue
        pair = _neighbours(members)
        for one in (x for x in members if x not in pair):
            sums = [*pair, one]
            if (key := ("relation", *sums)) not in k.region.shared:
                k.region.shared[key] = _solve(sums, _ratios(sums, MAX_ELIMINATED))
            if not (found := k.region.shared[key]) or not (cover := _covering(found[0][-1])):
                return None
            relation, scale = _relation(sums, *found), laurent.angles(cover[0])
            while degree := max((x.count(one) for x in polynomial), default=0):
                new = [
                    (c * cover[1], _without(x, [one]), relation)
                    for x, c in polynomial.items()
                    if x.count(one) == degree
                ]
                scaled = [(x, c * scale) for x, c in polynomial.items()]
                polynomial = collected([*scaled, *_negatives(new)])
                multiples = [(c * scale, *rest) for c, *rest in multiples] + new  # type: ignore
                multiplier += cover[0]
    return multiplier, multiples, polynomial


def _negatives(multiples: Iterable[Multiple]) -> Iterator[tuple[tuple[Series, ...], Laurent]]:
    for factor, others, relation in multiples:
        for one, c in zip(relation.sums, relation.coefficients, strict=True):
            yield tuple(sorted((*others, one))), -factor * from_plain(c)


def _without(sums: Iterable[Series], some: Iterable[Series]) -> tuple[Series, ...]:
    rest = list(sums)
    for one in some:
        rest.remove(one)
    return tuple(rest)


def _distance(x: Series, y: Series) -> int:
    ends = zip(x.lower + x.upper, y.lower + y.upper, strict=True)
    return sum(abs(a[-1] - b[-1]) for a, b in ends)


def _neighbours(members: Sequence[Series]) -> tuple[Series, Series]:
    """The central sum of a family, and one that a step of spin 1/2 reaches from it."""

    def spread(x: Series) -> int:
        return sum(_distance(x, y) for y in members)

    centre = min(members, key=spread)
    steps = []
    for m in range(len(centre.lower)):
        for n in range(len(centre.upper)):
            for s in 1, -1:
                lower, upper = list(centre.lower), list(centre.upper)
                lower[m], upper[n] = linear.shifted(lower[m], s), linear.shifted(upper[n], s)
                steps.append(Series(centre.above, tuple(sorted(lower)), tuple(sorted(upper))))
    return centre, min(steps, key=lambda x: (x not in members, spread(x)))


def _ratios(sums: Sequence[Series], limit: int) -> list[InZ]:
    if _distance(checker.base(sums), sums[0]) > limit:
        raise Undecided(f"the ends of some Racah sums differ by more than {limit} in all")
    return checker.ratios(sums)


def _relation(sums: Iterable[Series], coefficients: Iterable[Laurent], x: InZ) -> Relation:
    plain = tuple(c.plain() for c in coefficients)
    return Relation(tuple(sums), plain, tuple((m, c.plain()) for m, c in sorted(x.items())))


def _solve(sums: Sequence[Series], targets: Sequence[InZ]) -> tuple[list[Laurent], InZ] | None:
    """Coefficients of the targets, the last not 0, and an X whose difference is their total."""
    wide = checker.base(sums)
    degree = max(_distance(wide, one) for one in sums)
    # The two outermost powers of X lose their leading terms, so they are used last.
    powers = sorted(range(2 - degree, degree - 1, 2), key=lambda m: (abs(m) == degree - 2, -abs(m)))
    unit = laurent.power(ZERO)
    vectors: list[dict[Any, Laurent]] = [
        {**checker.difference(wide, {m: -unit}), ("x", m): unit} for m in powers
    ]
    vectors += [{**target, ("c", n): unit} for n, target in enumerate(targets)]
    shift = reduce(
        lambda a, b: tuple(map(min, a, b)), (c.shift for v in vectors for c in v.values())
    )
    pivots: list[tuple[int, dict[Any, fmpq_mpoly]]] = []
    for vector in vectors:
        row = {key: c.over(shift) for key, c in vector.items()}
        for key, pivot in pivots:
            if key in row:
                common = row[key].gcd(pivot[key])
                a, b = pivot[key] / common, row[key] / common
                row = {n: a * row.get(n, 0) - b * pivot.get(n, 0) for n in row | pivot}
                row = {n: c for n, c in row.items() if not c.is_zero()}
                row = _primitive(row) if len(pivot[key]) > 2 else row
        row = _primitive(row)
        if left := [key for key in row if isinstance(key, int)]:
            pivots.append((min(left, key=lambda key: (len(row[key]), -abs(key))), row))
    if left:
        return None
    coefficients = [row.get(("c", n), laurent.RING.constant(0)) for n in range(len(targets))]
    x = {m: Laurent(row["x", m]) for m in powers if ("x", m) in row}
    return list(map(Laurent, coefficients)), x


def _primitive(row: dict[Any, fmpq_mpoly]) -> dict[Any, fmpq_mpoly]:
    common = reduce(fmpq_mpoly.gcd, sorted(row.values(), key=len))
    return {key: c / common for key, c in row.items()}


def _covering(divisor: Laurent) -> tuple[list[Form], Laurent] | None:
    """Some L such that the product of the <L> is a multiple of the divisor, and the quotient."""
    forms, rest = [], divisor.raw
    for factor, _ in rest.factor()[1]:
        while len(factor) > 1 and (rest % factor).is_zero():
            first, *_, last = (tuple(map(int, x)) for x in factor.monoms())
            span = linear.minus(first, last)
            options = (tuple(a // gcd(*span) * m for a in span) for m in range(1, _MAX_MULTIPLE))
            form = next((x for x in options if (laurent.angle(x).raw % factor).is_zero()), None)
            if form is None:
                return None
            forms.append(form)
            rest = rest / rest.gcd(laurent.angle(form).raw)
    whole = laurent.angles(forms)
    [(monomial, _)] = Laurent(rest, divisor.shift).plain()
    quotient = whole.raw * laurent.RING.term(1, linear.minus(monomial, divisor.shift)) / divisor.raw
    return forms, Laurent(quotient, linear.minus(whole.shift, monomial))
