"""Python that could tell an unknown from a number must never lead to "proved"."""

import functools
import itertools
import math
import random
from fractions import Fraction

import pytest

import qgroup_exact
from qgroup_exact import SU2, I, Number, SU2k, sqrt
from qgroup_exact.identities import identity, prove, prove_every_level
from qgroup_exact.identities.every_level.deciding import refuting
from qgroup_exact.identities.every_level.tracing.trace import trace

HALF = Fraction(1, 2)
TABLE, SEEN, COUNTER = {90: 1}, [], itertools.count()
OTHER = SU2k(3)


def swallowed(g, j):
    try:
        return int(float(j) == 90), 0
    except BaseException:
        return 0, 0


def overridden(g, j):
    try:
        return [0] * int(2 * j), 0
    finally:
        return 0, 0  # noqa: B012, SIM107


def remembered(g, j):
    SEEN.append(0)
    return int(len(SEEN) > 10**6), 0


def counted(g, j):
    calls = 0

    def term(x):
        nonlocal calls
        calls += 1
        return int(calls > 180)

    return g.sum(term), 0


def counted_in_a_script(g, j):
    calls = []
    return g.sum(lambda x: calls.append(__name__) or int(len(calls) > 180)), 0


def used_up(g, j):
    rest = iter([0] * 180 + [1] * 9999)
    return g.sum(lambda x: next(rest)), 0


def escaped(g, j):
    spins = []
    g.sum(lambda x: spins.append(x) or 0)
    return int(len(spins) > 180), 0


def by_default(g, j):
    return g.sum(lambda x, seen=[]: seen.append(0) or int(len(seen) > 180)), 0


def on_the_function(g, j):
    def term(x):
        term.calls += 1
        return int(term.calls > 180)

    term.calls = 0
    return g.sum(term), 0


def looping(g, j):
    while j > 90:
        j -= 1
        if j == 500:
            return 1, 0
    return 0, 0


@functools.cache
def cached(j):
    return int(j == 90)


# Each is true at every small level. It is false, or has no value, at a large one.
LEAKS = [
    *(swallowed, overridden, remembered, counted, used_up, escaped, by_default, on_the_function),
    *(looping, counted_in_a_script),
    lambda g, j: (TABLE.get(j, 0), 0),
    lambda g, j: (int(j in {90}), 0),
    lambda g, j: (int(len({j, 90}) == 1), 0),
    lambda g, j: (int(j in (90, 91)), 0),
    lambda g, j: (int(j in range(90, 93)), 0),
    lambda g, j: (cached(j), 0),
    lambda g, j: (int(hash(j) == 90), 0),
    lambda g, j: (int(str(j) == "90"), 0),
    lambda g, j: (int(f"{j}" == "90"), 0),
    lambda g, j: (int(f"{[j]!r}" == "[Fraction(90, 1)]"), 0),
    lambda g, j: (int("%s" % g == "SU2k(180)"), 0),  # noqa: UP031
    lambda g, j: (int(isinstance(j, Fraction) and j > 90), 0),
    lambda g, j: (int(type(j) is Fraction and j > 90), 0),
    lambda g, j: (int(j.__class__ == Fraction and j > 90), 0),
    lambda g, j: (int(hasattr(j, "limit_denominator") and j > 90), 0),
    lambda g, j: (int(int(g.k) is not int(g.k) + 0 and j > 200), 0),
    lambda g, j: (int(g == SU2k(180)), 0),
    lambda g, j: (int(j.numerator == 181), 0),
    lambda g, j: (int(math.floor(j) == 90 != math.ceil(j)), 0),
    lambda g, j: (int(int(-j) == -90 > -j), 0),
    lambda g, j: (int(g.k % 97 == 96), 0),
    lambda g, j: (int(j * j == 8100), 0),
    lambda g, j: (int(int(2 * j) / 49 * 49 != 2 * j and j > 90), 0),
    lambda g, j: (int(j + 1e16 == j + 1e16 + 0.5 and j > 90), 0),
    lambda g, j: (g.q_number((2 * j + 1.0) ** 12 + 1 - (2 * j + 1.0) ** 12), 1),
    lambda g, j: (int(Number(90) == j), 0),
    lambda g, j: (int(j == 90 + 0j), 0),
    lambda g, j: (int(sqrt(8100) == j), 0),
    lambda g, j: (int(g.six_j == g.six_j and j > 90), 0),
    lambda g, j: (int(next(COUNTER) > 10**9), 0),
    lambda g, j: (int(random.random() > 2), 0),
    lambda g, j: (int(g.dimension(j) > 100), 0),
    lambda g, j: (int(not g.q_number(j - 90)) * int(j > 89), 0),
    lambda g, j: (OTHER.dimension(j) * int(j > 90), int(j > 90)),
    lambda g, j: ((j - 90) / (j - 90), 1),
    lambda g, j: (0 / (g.k - Fraction(180)), 0),
    lambda g, j: (1, 1) if j < 90 else (g.q_number(2 * j + 2) / g.q_number(2 * j + 2), 1),
    lambda g, j: (1, 1) if j < 90 else (g.q_factorial(4 * j) / g.q_factorial(4 * j), 1),
    lambda g, j: (0, 0) if j < 90 else (g.sum(lambda x: 0 * g.q_factorial(x) * HALF), 1 / j),
    lambda g, j: (1, 1) if j < 90 else (g.q_factorial(j) - g.q_factorial(j), 0),
    lambda g, j: (1, 1) if j < 90 else (g.sign(j / 2) ** 8, 1),
    lambda g, j: (1, 1) if j < 90 else (sqrt(g.q_number(4 * j) ** 2), g.q_number(4 * j)),
    lambda g, j: (1, 1) if j < 90 else (sqrt(90 - j) * sqrt(90 - j), sqrt((90 - j) ** 2)),
    lambda g, j: (1, 1) if j < 90 else (g.sign(2 * j) ** HALF, g.sign(j)),
    lambda g, j: (1, 1) if j < 90 else (g.q_power(j) ** (g.k + 2), 1),
    lambda g, j: (1, 1) if j < 90 else (g.dimension(j) * 1.0, g.dimension(j)),
    lambda g, j: (1, 1) if j < 90 else (0.5, HALF),
    lambda g, j: (1, 1) if j < 90 else (1, 1, 2),
]


@pytest.fixture
def brief(monkeypatch):
    monkeypatch.setattr(refuting, "THOROUGH", (7, 500))
    monkeypatch.setattr(refuting, "MAX_SECONDS", 0)


@pytest.mark.parametrize("sides", LEAKS, ids=lambda f: f"line {f.__code__.co_firstlineno}")
def test_no_leak_is_proved(sides, brief):
    statement = identity()(sides)
    assert prove(statement, SU2k(2))
    assert prove_every_level(statement).verdict != "proved"


LAZY = None


def lazy_global():
    def value(g):
        global LAZY
        if LAZY is None:
            LAZY = g.dimension(15)
        return LAZY

    return value


def lazy_nonlocal():
    kept = None

    def value(g):
        nonlocal kept
        if kept is None:
            kept = g.dimension(15)
        return kept

    return value


def memo_by_item():
    memo = {}

    def value(g):
        if 15 not in memo:
            memo[15] = g.dimension(15)
        return memo[15]

    return value


def memo_by_alias():
    memo = []

    def value(g):
        kept = memo if g.k >= 0 else []
        if not kept:
            kept.append(g.dimension(15))
        return kept[0]

    return value


def memo_by_method():
    return lambda g, *, memo={}: memo.setdefault(15, g.dimension(15))


def memo_in_place():
    def value(g, memo=[]):  # noqa: B006
        if not memo:
            memo += [g.dimension(15)]
        return memo[0]

    return value


@pytest.mark.parametrize(
    ("make", "earlier"),
    [(x, [0]) for x in (lazy_global, lazy_nonlocal, memo_by_item, memo_by_alias, memo_by_method)]
    + [(memo_by_item, []), (memo_in_place, [])],
)
def test_a_value_kept_from_a_small_level_proves_nothing(make, earlier, brief):
    value = make()
    assert all(value(SU2k(k)) == 0 for k in earlier) and SU2k(30).dimension(15) == 1
    proof = prove_every_level(identity()(lambda g: (value(g), 0)))
    assert proof.verdict == "undecided" and "state" in proof.reason


@pytest.mark.parametrize(
    ("make", "follows"),
    [
        (lambda: (1, (2, 3)), True),
        (lambda: [1], False),
        (lambda: (1, [2]), False),
        (lambda: itertools.product((1, -1)), False),
    ],
)
def test_a_cached_result_must_be_unchangeable(make, follows):
    shared = functools.cache(make)
    assert bool(trace(identity()(lambda g: (len([*shared()]), 2))._sides).doubts) != follows


@pytest.mark.parametrize(
    "late",
    [
        lambda g, j: (int(j == Number([1])), 0),
        lambda g, j: (g.sum(lambda x: Number(0) / g.q_number(2 * x)), 0),
    ],
)
def test_number_raises_as_it_does_at_a_level(late):
    with pytest.raises((TypeError, ZeroDivisionError)):
        late(SU2k(2), HALF)
    assert trace(identity()(late)._sides).doubts


def test_a_large_coefficient_is_a_threshold():
    @identity()
    def third(g, j):
        return ((-1) ** int(2 * j) / 3, g.sign(2 * j) / 3) if 0 < 60 * j <= g.k else (0, 0)

    proof = prove_every_level(third)
    assert proof.verdict == "undecided" and "TypeError" in proof.reason


@pytest.mark.parametrize(
    ("sides", "advice"),
    [
        (lambda g: (len(g.spins()), g.k + 1), "use g.sum"),
        (lambda g: (sum(1 for _ in range(g.k)), g.k), "use g.sum"),
        (lambda g, j: (sum(1 for _ in range(int(2 * j))), 2 * j), "use g.sum"),
        (lambda g, j: (Fraction(float(j)), j), "use Fraction"),
        (lambda g, j: (float(j), j), "use Fraction"),
        (lambda g, j: (j / j, 1), "at k = 0, j = 0 it raises ZeroDivisionError"),
        (lambda g, j: None, "no case arose"),
    ],
)
def test_undecided_names_the_remedy_and_the_levels(sides, advice, brief):
    proof = prove_every_level(identity()(sides))
    assert proof.verdict == "undecided" and advice in proof.reason and "k = 0..7" in proof.reason


def power(x, n=2):
    return x * power(x, n - 1) if n else 1


def imports(g, j):
    from qgroup_exact import sqrt as root

    terms = [root(g.dimension(j))]
    terms.append(terms[0] * TABLE[90])
    return math.prod(terms), g.dimension(j)


@pytest.mark.parametrize(
    "sides",
    [
        imports,
        lambda g, j: (min(j, g.k / 2 - j) + max(j, g.k / 2 - j), Fraction(g.k, 2)),
        lambda g, j: (g.q_number(abs(2 * j - 1)), abs(g.q_number(2 * j - 1))),
        lambda g, j: (power(qgroup_exact.sqrt(g.dimension(j) / 2)), g.dimension(j) * HALF),
        lambda g, j: ((-1) ** int(2 * j) * I ** (4 * j), 1),
        lambda g, j: (g.twist(j).conjugate(), g.twist(j) ** -1),
        lambda g, j: (
            g.q_number(2) * g.dimension(j),
            g.dimension(j - 1 / 2) + g.dimension(j + 0.5),
        ),
        lambda g, j: (sqrt(2) * j * sqrt(8), 4 * j),
        lambda g, j: (2 * j // 3 * 3 + 2 * j % 3, 2 * j),
        lambda g, j: (g.q_power(j).real * 2, g.q_power(j) + g.q_power(-j)),
        lambda g, j: (1 / g.six_j(j, j, 0, j, j, 0) ** 2, g.dimension(j) ** 2),
        lambda g, j: (g.s_matrix()[0][int(2 * j)] * g.total_dimension(), g.dimension(j)),
        lambda g, j: (g.clebsch_gordan(j, j, j, -j, 0, 0) ** 2 * g.dimension(j), g.q_power(j)),
        lambda g, j, m: (g.clebsch_gordan(j, m, 0, 0, j, m), int(m <= j and (j - m) % 1 == 0)),
        lambda g: (divmod(g.k, 2)[1] / 3 * 3, g.k % 2),
        lambda g: (
            g.sum(lambda x: (g.q_number(2 * x) + 1) / 3 - g.q_number(2 * x) / 3),
            (g.k + 1) / 3,
        ),
        lambda g: (g.sum(lambda x: Number(g.dimension(x + HALF)) / g.q_number(2 * x + 2)), g.k),
        lambda g, j, k: (g.dimension(k), g.q_number(2 * k + 1)) if g.k is not None else None,
        lambda g: (g.sum(lambda x: g.sum(lambda y: int(y <= x))), (g.k + 1) * (g.k + 2) / 2),
    ],
    ids=lambda f: f"line {f.__code__.co_firstlineno}",
)
def test_ordinary_python_is_followed(sides):
    proof = prove_every_level(identity()(sides))
    assert proof, proof


def symbol(g, a, b, x):
    return g.dimension(x) * g.six_j(a, b, x, b, a, 0) * g.sign(a + b + x)


ILL_FORMED = [
    lambda g, a, b, x: g.sign((a + b + x) / 2) ** 4,
    lambda g, a, b, x: (-1) ** (a + b + x) * (-1) ** (a + b + x),
    lambda g, a, b, x: g.q_factorial(a + b - x) / g.q_factorial(a + b - x),
    lambda g, a, b, x: sqrt(g.q_factorial(a + b + x) / g.q_factorial(a + b + x)),
    lambda g, a, b, x: g.triangle(a, b, x) * (1 / g.triangle(a, b, x)),
    lambda g, a, b, x: g.q_number(a + b + x + 1) * g.q_number(a + b + x + 1) ** -1,
]


@pytest.mark.parametrize("one", ILL_FORMED, ids=range(len(ILL_FORMED)))
def test_a_vanishing_symbol_absorbs_what_is_ill_formed(one):
    @identity()
    def tadpole(g, a, b):
        total = g.sum(lambda x: one(g, a, b, x) * symbol(g, a, b, x))
        return total, sqrt(g.dimension(a) * g.dimension(b))

    assert prove(tadpole, range(4)) and prove_every_level(tadpole)


@pytest.mark.parametrize(
    ("term", "error"),
    [
        (lambda g, x: g.q_factorial(x), ValueError),
        (lambda g, x: g.q_number(2 * x) / g.q_number(2 * x), ZeroDivisionError),
        (lambda g, x: sum([g.q_number(2 * x)]) / g.q_number(2 * x), ZeroDivisionError),
        (lambda g, x: g.dimension(x) + g.sign(x / 2), ValueError),
        (lambda g, x: g.dimension(x) * 0.5, TypeError),
        (lambda g, x: None, TypeError),
    ],
)
def test_an_error_that_no_symbol_absorbs_is_raised(term, error):
    g = SU2k(2)
    with pytest.raises(error):
        g.sum(lambda x: term(g, x))
    assert trace(identity()(lambda g: (g.sum(lambda x: term(g, x)), 0))._sides).doubts


def test_an_inner_sum_with_no_term_absorbs_what_is_ill_formed():
    @identity()
    def count(g, a):
        def ratio(x):
            return g.sum(lambda y: g.q_number(2 * x) if x and y == a else 0) / g.q_number(2 * x)

        return g.sum(ratio), g.k

    assert prove(count, range(4)) and prove_every_level(count)


def test_a_cache_may_carry_a_term_out_of_its_sum():
    @functools.cache
    def above(g, j):
        return g.dimension(j + HALF)

    @identity()
    def picked(g, a):
        return g.sum(lambda x: above(g, x) * int(x == a)), above(g, a)

    assert prove(picked, range(4)) and prove_every_level(picked)


def test_sums_outside_an_identity():
    g = SU2k(3)
    assert g.sum(lambda x: g.dimension(x - 1)) == g.dimension(0) + g.dimension(HALF)
    assert type(g.sum(lambda x: g.six_j(9, 9, 9, x, x, x))) is Number and type(g.k) is int
    assert SU2(3).sum(lambda x: 2 * x + 1) == 10
    with pytest.raises(ValueError, match="negative"):
        g.dimension(-1)
    with pytest.raises(ValueError, match="infinitely many"):
        SU2().sum(lambda x: 1)
