"""Replay a certificate. Nothing else says that a value at an unknown level is zero.

A `Relation` among Racah sums holds for every q. Let t(z) be the term of the sum with the lowest
of their lower ends a and the highest of their upper ends b. Each of their terms is t(z) times a
polynomial in Q^z, and the relation's term is G(z+1) - G(z), up to a power of <1>, with

    G(z) = t(z) X(z) Product <z - a>.

Here 1/[n]! = 0 for n < 0. So G is 0 at z = a and beyond z = b, and the relation sums to 0.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from qgroup_exact.recoupling.definition import Series
from qgroup_exact.recoupling.unknown import inequalities as linear
from qgroup_exact.recoupling.unknown import laurent, normal
from qgroup_exact.recoupling.unknown.inequalities import ONE, UNITS, ZERO, Form
from qgroup_exact.recoupling.unknown.integers import Polynomial
from qgroup_exact.recoupling.unknown.laurent import Laurent, Plain, collected, from_plain, times
from qgroup_exact.recoupling.unknown.series import family, in_range
from qgroup_exact.recoupling.unknown.surds import Surd

InZ = dict[int, Laurent]  # the coefficient of each power of Q^z


class Relation(NamedTuple):
    """The `sums` times their `coefficients` add up to 0, as X, given by powers of Q^z, shows."""

    sums: tuple[Series, ...]
    coefficients: tuple[Plain, ...]
    x: tuple[tuple[int, Plain], ...]


class Combination(NamedTuple):
    """A polynomial in sums, times <L> for each L in `multiplier`, is a total of multiples.

    Each multiple is a coefficient, times some sums, times the relation with that number.
    """

    multiplier: tuple[Form, ...] = ()
    multiples: tuple[tuple[Plain, tuple[Series, ...], int], ...] = ()


class Certificate(NamedTuple):
    """Why a value is 0 on a region where the `zeros` are 0.

    It has a combination for each of the value's `normal.polynomials`, unless none needs one.
    If `combinations` is None, the region is a single point, at which the value is computed exactly.
    """

    zeros: tuple[Form, ...]
    relations: tuple[Relation, ...]
    combinations: tuple[Combination, ...] | None


def vanishes(value: Surd, certificate: Certificate) -> bool:
    """True only if the value is zero on the whole of its region."""
    k, (zeros, relations, combinations) = value.k, certificate
    if not all(k.region.implies(x) and k.region.implies(linear.opposite(x)) for x in zeros):
        return False
    if not k.region.implies(k.form):
        return not value.terms
    reduce = linear.eliminator(zeros)
    if combinations is None:
        if any(linear.is_constant(x) and x[-1] < 0 for x in map(reduce, k.region.system)):
            return True  # the region has rational points, but no integer one
        point = single_point(k, zeros)
        return point is not None and not value.at(point)
    polynomials = normal.polynomials(value, zeros)
    combinations = combinations or (Combination(),) * len(polynomials)
    if len(polynomials) != len(combinations) or not all(telescopes(k, x) for x in relations):
        return False
    order = reduce((k + 2).form)
    for polynomial, combination in zip(polynomials, combinations, strict=True):
        rest = collected(_difference(polynomial, combination, relations))
        sizes = [x if k.region.implies(x) else linear.opposite(x) for x in combination.multiplier]
        # With nothing left, the polynomial times the multiplier is 0 for every q, and so the
        # polynomial is. Otherwise that is so only at this level, where no factor may vanish.
        if not all(k.region.implies(linear.shifted(x, -1)) for x in sizes):
            return False
        if rest and not all(in_range(k, x) for x in sizes):
            return False
        if not all(x.is_zero_at(order) for x in rest.values()):
            return False
    return True


def single_point(k: Polynomial, zeros: tuple[Form, ...]) -> tuple[int, ...] | None:
    """The values of the unknowns, if the zeros fix them all."""
    forms = list(map(linear.eliminator(zeros), UNITS))
    fixed = all(map(linear.is_constant, forms[: k.region.unknowns]))
    return tuple(form[-1] for form in forms) if fixed else None


def _difference(
    polynomial: normal.InSums, combination: Combination, relations: Sequence[Relation]
) -> Iterator[tuple[tuple[Series, ...], Laurent]]:
    multiplier = -laurent.angles(combination.multiplier)
    yield from ((sums, multiplier * x) for sums, x in polynomial.items())
    for coefficient, others, index in combination.multiples:
        factor, relation = from_plain(coefficient), relations[index]
        for one, x in zip(relation.sums, relation.coefficients, strict=True):
            yield tuple(sorted((*others, one))), factor * from_plain(x)


def telescopes(k: Polynomial, relation: Relation) -> bool:
    """Whether the relation holds for every q, among sums that have no pole at the level k."""
    sums, implies = relation.sums, k.region.implies
    for one in sums:
        shape = one.above, len(one.lower), len(one.lower) - len(one.upper), family(one)
        if shape != ((ONE,), len(sums[0].lower), 1, family(sums[0])):
            return False
        spans = [linear.minus(top, low) for top in one.upper for low in one.lower]
        if not all(implies(linear.minus((k + 1).form, span)) for span in spans):
            return False
        if not all(implies(linear.shifted(low, 1)) for low in one.lower):
            return False
    terms = [
        times({0: -from_plain(c)}, ratio)
        for c, ratio in zip(relation.coefficients, ratios(sums), strict=True)
    ]
    terms.append(difference(base(sums), collected((m, from_plain(c)) for m, c in relation.x)))
    return not collected(item for term in terms for item in term.items())


def base(sums: Sequence[Series]) -> Series:
    """The sum whose term is t(z)."""
    lower = map(min, zip(*(x.lower for x in sums), strict=True))
    upper = map(max, zip(*(x.upper for x in sums), strict=True))
    return Series((ONE,), tuple(lower), tuple(upper))


def ratios(sums: Sequence[Series]) -> list[InZ]:
    """Each sum's term over t(z), all times the same power of <1>."""
    wide, factors = base(sums), []
    for one in sums:
        lows, tops = (
            zip(wide.lower, one.lower, strict=True),
            zip(one.upper, wide.upper, strict=True),
        )
        factors.append(
            [
                (1, linear.shifted(linear.opposite(a), -s))
                for a, b in lows
                for s in range(b[-1] - a[-1])
            ]
            + [(-1, linear.shifted(b, -s)) for a, b in tops for s in range(b[-1] - a[-1])]
        )
    most = max(map(len, factors))
    return [_angles(some + [(0, ONE)] * (most - len(some))) for some in factors]


def difference(wide: Series, x: InZ) -> InZ:
    """(G(z+1) - G(z))/t(z) = -<z+2> Product <b - z> X(z+1) - Product <z - a> X(z)."""
    ahead = _angles([(1, linear.constant(2)), *((-1, b) for b in wide.upper)])
    here = _angles((1, linear.opposite(a)) for a in wide.lower)
    later = {m: c * laurent.power(linear.constant(m)) for m, c in x.items()}
    return collected(
        (m, -c) for part in (times(ahead, later), times(here, x)) for m, c in part.items()
    )


def _angles(factors: Iterable[tuple[int, Form]]) -> InZ:
    """The product of <s z + L> over the pairs (s, L)."""
    total = {0: laurent.power(ZERO)}
    for s, form in factors:
        both = (s, laurent.power(form)), (-s, laurent.power(linear.opposite(form), -1))
        total = times(total, collected(both))
    return total
