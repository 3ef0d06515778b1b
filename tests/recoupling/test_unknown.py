"""Regions, values and certificates at an unknown level, against brute force and mpmath."""

import random
from fractions import Fraction
from functools import cache
from itertools import islice, product
from math import prod

import numpy as np
import pytest
import reference

from qgroup_exact.identities.every_level.theorem import Equation, settle
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.unknown import checker, inequalities, normal
from qgroup_exact.recoupling.unknown.integers import explore
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel
from qgroup_exact.recoupling.unknown.summation import summed
from qgroup_exact.recoupling.unknown.telescoping import certify

ONE = inequalities.ONE


def padded(values):
    return (*values, *[0] * (inequalities.UNKNOWNS - len(values)))


def inside(system, *ranges):
    """The points of a box that satisfy a system, by brute force."""
    box = np.array([(*padded(values), 1) for values in product(*ranges)])
    forms = np.array([*system, inequalities.unit(inequalities.UNKNOWNS)])
    return [tuple(row[:-1]) for row in box[(box @ forms.T >= 0).all(axis=1)].tolist()]


def on_a_symbol(sides):
    """Settle `sides(kernel, *labels)` wherever the labels are those of a symbol."""

    def statement(region):
        k, *labels = (region.integer() for _ in range(7))
        if (kernel := SymbolicKernel(k)).allowed(*labels) and (pair := sides(kernel, *labels)):
            yield Equation("x = y", dict(zip("kabecdf", (k, *labels), strict=True)), *pair)

    return settle("test", "", "", statement)


# Regions.


def test_the_simplex_method_never_loses_a_solution():
    rng, empty = random.Random(1), 0
    for _ in range(150):
        rows = [[rng.randint(-3, 3) for _ in range(4)] for _ in range(6)]
        system = frozenset((*padded(row[:3]), row[3]) for row in rows)
        if inequalities.is_empty(inequalities.solved(system)):
            empty += 1
            assert not inside(system, *[range(-5, 6)] * 3)
        elif point := next(inequalities.points(system, 3), None):
            assert all(inequalities.value_at(form, point) >= 0 for form in system)
    assert 25 < empty < 125


def test_symbolic_sum_equals_the_loop():
    def term(m, k):
        return abs(2 * m - k) * (m // 2) ** 2 + (m == 3) + max(m, 5) * k

    found = {}
    for region, total in explore(lambda r: (k := r.integer(4), summed(term, 1, k + 1, k))):
        found.update({total[0].at(p): total[1].at(p) for p in inside(region.system, range(-2, 8))})
    assert found == {k: sum(term(m, k) for m in range(1, k + 2)) for k in range(-8, 32)}


def test_regions_cover_each_point_once_with_the_result_of_plain_integers():
    def code(x, y, z):
        return (x + y) % 2, abs(x - z) // 2 > y, (x + 3 * z) % 4, max(2 * y, z) == x

    def run(region):
        unknowns = [region.integer() for _ in range(3)]
        return unknowns, code(*unknowns)

    found = []
    for region, (unknowns, result) in explore(run):
        forms = np.array([x.form for x in unknowns])
        grid = inside(region.system, *[range(-6, 7)] * 3)
        values = np.array([(*p, 1) for p in grid]).reshape(-1, len(ONE)) @ forms.T
        found += [(tuple(p), result) for p in values.tolist() if max(map(abs, p)) <= 2]
    assert sorted(found) == [(p, code(*p)) for p in product(range(-2, 3), repeat=3)]


# Values.


@pytest.mark.parametrize("fixed", [{}, {3: 1}, {2: 2}, {0: 0}, {5: 3, 1: 2}])
def test_a_symbol_has_the_value_of_the_reference(fixed):
    def run(region):
        k = region.integer()
        labels = [0 * k + fixed[n] if n in fixed else region.integer() for n in range(6)]
        return k, labels, 3 < k < 7 and SymbolicKernel(k).f(*labels)

    seen = 0
    for region, (k, labels, value) in explore(run):
        points = list(
            islice(inequalities.points(region.system, region.unknowns), 200 * bool(value))
        )
        for point in random.Random(0).sample(points, min(len(points), 25)):
            expected = reference.f_symbol(*(int(x.at(point)) for x in (k, *labels)))
            assert float(value.at(point)) == pytest.approx(float(expected), abs=1e-13)
            seen += 1
    assert seen >= 25


def half(x):
    return x // 2


MOVES = [
    lambda k, a, b, e, c, d, f: (b, a, e, d, c, f),
    lambda k, a, b, e, c, d, f: (a, e, b, c, f, d),
    lambda k, a, b, e, c, d, f: (c, d, e, a, b, f),
    lambda k, a, b, e, c, d, f: (
        (*(half(a + b + c + d) - x for x in (a, b)), e)
        + (*(half(a + b + c + d) - x for x in (c, d)), f)
    ),
    lambda k, a, b, e, c, d, f: (k - a, k - b, e, k - c, k - d, f),
]


@cache
def table(k):
    kernel = Kernel(k, deformed=True)
    return {labels: float(reference.six_j(k, *labels)) for labels in kernel.symbols()}


def test_generated_symmetries_are_proved_exactly_if_they_are_true():
    chance, verdicts = random.Random(5), []
    for _ in range(30):
        word = chance.choices(MOVES, k=chance.randint(1, 4))
        power, slip = chance.choice([1, 1, 2]), chance.choice([None, None, None, 0, 2, 5])

        def image(k, labels, word=word):
            for move in word:
                labels = move(k, *labels)
            return labels

        def sign(k, *labels, word=word, slip=slip, power=power):
            """The sign that j -> k/2 - j brings, but perhaps for a slip."""
            total = 0
            for n, move in enumerate(word):
                a, b, e, c, d, f = image(k, labels, word[:n])
                total += (k + e + f + a + b + c + d) * (move is MOVES[-1])
            return power * total + (0 if slip is None else labels[slip])

        def sides(g, *x, sign=sign, power=power):
            return g.six_j(*x) ** power, g.phase(2 * sign(g.k, *x)) * g.six_j(
                *image(g.k, x)
            ) ** power

        true = all(
            abs(value**power - (-1) ** sign(k, *x) * table(k)[image(k, x)] ** power) < 1e-9
            for k in range(5)
            for x, value in table(k).items()
        )
        verdicts.append(on_a_symbol(sides).verdict)
        assert verdicts[-1] == ("proved" if true else "refuted")
    assert 5 < verdicts.count("proved") < 25


def recurrence(spin, up, over):
    """The pentagon whose j7, j6 - j4 and j9 - j3 are these doubled spins."""

    def sides(g, a, b, e, c, d, f):
        u, v = d + up, c + over
        if not all(g.admissible(*x) for x in ((u, spin, d), (c, spin, v), (a, u, f), (b, v, f))):
            return None
        terms = (
            g.f(a, b, e, c, d, x) * g.f(u, spin, d, x, a, f) * g.f(f, spin, x, c, b, v)
            for x in (f + step for step in range(-spin, spin + 1, 2))
        )
        return sum(terms), g.f(a, b, e, v, u, f) * g.f(u, spin, d, c, e, v)

    return sides


def on_a_half_step(change):
    def statement(region):
        k, a, b, e, c, d, f = (region.integer() for _ in range(7))
        g = SymbolicKernel(k)
        start = g.admissible(a, b, e) and g.admissible(c, d, e)
        if start and (sides := recurrence(1, 1, -1)(g, a, b, e, c, d, f)):
            yield Equation("x = y", {"k": k}, *change(g, *sides, a, b, e, c, d, f))

    return statement


def test_the_recurrence_of_schulten_and_gordon():
    proof = on_a_symbol(recurrence(2, 0, 0))
    assert proof and any(case.certificate for case in proof.steps[0].cases)


@pytest.mark.parametrize("sign, verdict", [(1, "proved"), (-1, "refuted")])
def test_a_product_of_symbols_with_no_linear_factor(sign, verdict):
    """Two recurrences, each with a factor of its own, far from any boundary."""

    def sides(g, a, b, e, c, d, f):
        triads = (a, b, e), (c, d, e), (a, d, f), (c, b, f)
        if not all(2 * x + 20 <= sum(t) for t in triads for x in t):
            return None
        if not all(sum(t) + 20 <= 2 * g.k for t in triads):
            return None
        (w, x), (y, z) = (recurrence(1, 1, s)(g, a, b, e, c, d, f + 1) for s in (1, -1))
        return w * w + y * z, x * x + sign * z * z

    assert on_a_symbol(sides).verdict == verdict


@pytest.mark.parametrize(
    "change, verdict",
    [
        (lambda g, x, y, *_: (x * x, y * y), "proved"),
        (lambda g, x, y, a, b, e, c, d, f: (x * g.f(a, b, e, c, d, f + 1), x * y), "refuted"),
        (lambda g, x, y, *_: (x * x, -y * y), "refuted"),
        (lambda g, x, y, a, b, e, c, d, f: (x, y * g.bracket(g.k + 1)), "proved"),
        (
            lambda g, x, y, a, b, e, *_: (x, -y if g.k > 25 and a + b + e == 2 * g.k else y),
            "refuted",
        ),
    ],
)
def test_products_of_general_symbols(change, verdict):
    assert settle("test", "", "", on_a_half_step(change)).verdict == verdict


@pytest.mark.parametrize(
    "sides, verdict",
    [
        (lambda g, n: (g.bracket(n) * g.bracket(2), g.bracket(n - 1) + g.bracket(n + 1)), "proved"),
        (lambda g, n: (g.factorial(n) * g.factorial(g.k + 1 - n), g.factorial(g.k + 1)), "proved"),
        (lambda g, n: (g.twist(g.k - n), g.twist(n) * g.twist(g.k) * g.phase(2 * n)), "proved"),
        (lambda g, n: (g.twist(g.k - n), g.twist(n) * g.twist(g.k)), "refuted"),
        (lambda g, n: (g.bracket(n * (g.k + 2)), g.zero), "proved"),
        (lambda g, n: (g.bracket(n + g.k + 3) / g.bracket(n + 1), -g.one), "proved"),
        (lambda g, n: (g.number(n + 1) * g.number(n - 1), g.number(n * n) - 1), "proved"),
        (lambda g, n: (g.number(n), g.bracket(n)), "refuted"),
        (lambda g, n: (g.gap**2, 4 - g.bracket(2) ** 2), "proved"),
        (lambda g, n: ((4 * g.bracket(n + 1) ** 2).sqrt(), 2 * g.bracket(n + 1)), "proved"),
        (lambda g, n: (g.q_power(Fraction(1, 3)) ** 3, g.q_power(1)), "proved"),
        # These hold for every q that is not a root of unity.
        (lambda g, n: (g.factorial(n + 2) * g.factorial(n) / g.bracket(n + 1), g.zero), "refuted"),
        (
            lambda g, n: (g.f(n, 1, n + 1, n, 1, n + 1) ** 2 * g.bracket(n + 1) ** 2, g.one),
            "refuted",
        ),
    ],
)
def test_arithmetic_up_to_the_ceiling(sides, verdict):
    def statement(region):
        k, n = region.integer(), region.integer()
        if 0 <= n <= k:
            yield Equation("x = y", {"k": k, "n": n}, *sides(SymbolicKernel(k), n))

    assert settle("test", "", "", statement).verdict == verdict


@pytest.mark.parametrize(
    "sides, reason",
    [
        (lambda g, n: (g.root([n], [n]), g.one), "may not be positive"),
        (lambda g, n: (g.root([g.k + 2], [g.k + 2]), g.one), "may not be positive"),
        (lambda g, n: (1 / g.bracket(n), g.one), "may be zero"),
        (lambda g, n: (g.bracket(n - 1).sqrt(), g.one), "may not be positive"),
        (lambda g, n: (1 / (g.bracket(n) + 1), g.one), "has an inverse"),
        (lambda g, n: (n in {1, 2}, False), "cannot be looked up"),
        (lambda g, n: (n % 3, 0), "residue modulo 3"),
        (lambda g, n: (n * n >= 0, True), "not linear"),
        (lambda g, n: (prod(n - x for x in range(40)), 0), "does not reduce"),
    ],
)
def test_unjustified_step_is_undecided(sides, reason):
    def statement(region):
        k, n = region.integer(), region.integer()
        if 0 <= 3 * n <= k:
            yield Equation("x = y", {}, *sides(SymbolicKernel(k), n))

    proof = settle("test", "", "", statement)
    assert proof.verdict == "undecided" and reason in proof.reason


@pytest.mark.parametrize(("top", "verdict"), [(1, "proved"), (2, "refuted")])
def test_a_region_with_no_integer_point_is_not_evaluated(top, verdict):
    def statement(region):
        k, a = region.integer(), region.integer()
        if k == 2 * a and 1 <= k <= top:
            g = SymbolicKernel(k)
            yield Equation("[k-a]! = 2", {"k": k}, g.factorial(k - a), 2 * g.one)

    assert settle("half", "", "", statement).verdict == verdict


def test_statement_with_no_case_is_undecided():
    assert settle("test", "", "", lambda region: []).verdict == "undecided"


# The checker.


@pytest.fixture(scope="module")
def certified():
    """A value that telescopes, and its certificate."""
    for _, equations in explore(lambda r: list(on_a_half_step(lambda g, x, y, *_: (x, y))(r))):
        for _, _, lhs, rhs in equations:
            if (certificate := certify(lhs - rhs)).relations:
                return lhs, rhs, certificate
    pytest.fail("no sum telescoped")


def test_a_certificate_is_plain_data(certified):
    def plain(x):
        return all(map(plain, x)) if isinstance(x, tuple) else isinstance(x, int | Fraction)

    assert plain(certified[2])


def test_the_checker_refuses_what_is_tampered_with(certified):
    lhs, rhs, good = certified
    [relation], [combination] = good.relations, good.combinations
    region = lhs.k.region
    assert checker.vanishes(lhs - rhs, good) and not checker.vanishes(lhs + rhs, good)
    may_vanish = next(x for x in sorted(region.system) if not region.implies((*x[:-1], x[-1] - 1)))
    for bad in (
        good._replace(relations=(relation._replace(x=()),)),
        good._replace(relations=(relation._replace(x=relation.x[1:]),)),
        good._replace(relations=(relation._replace(sums=relation.sums[::-1]),)),
        good._replace(zeros=(may_vanish,)),
        good._replace(combinations=None),
        good._replace(combinations=()),
        good._replace(combinations=(combination._replace(multiples=()),)),
    ):
        assert not checker.vanishes(lhs - rhs, bad)
    # Each of these would make any value zero.
    [polynomial] = normal.polynomials(lhs + rhs)
    claim = checker.Relation(
        tuple(x for (x,) in polynomial), tuple(c.plain() for c in polynomial.values()), ()
    )
    once = ((((inequalities.ZERO, Fraction(1)),), (), 0),)
    for relations, how in (
        ((claim,), checker.Combination((), once)),
        ((), checker.Combination((inequalities.ZERO,))),
        ((), checker.Combination(((lhs.k + 2).form,))),
    ):
        assert not checker.vanishes(lhs + rhs, checker.Certificate((), relations, (how,)))
