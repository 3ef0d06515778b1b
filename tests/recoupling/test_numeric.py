"""`g.numeric` against mpmath at 200 digits and more, and against the exact values."""

import itertools
import math
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
from flint import arb
from sympy import Rational
from sympy.physics import wigner

from qgroup_exact import SU2, SU2k
from qgroup_exact.numbers.balls import precision
from qgroup_exact.recoupling import balls, contractions, definition, exact, zeros
from qgroup_exact.recoupling.groups import kernel_of
from qgroup_exact.recoupling.numeric import arrays, labels, logarithms, rounding, sums

TINY = math.ulp(0.0)
ACCIDENTAL = 130, 269, 397, 267, 132, 132  # at k = 400, from sin 2x sin(pi/6) = sin x cos x

mp = mpmath.mp.clone()
mp.dps = 320  # 200 are left after the worst cancellation here


@cache
def factorials(k):
    if k is None:
        return list(itertools.accumulate(range(1, 4003), mp.fmul, initial=mp.one))
    angle = mp.pi / (k + 2)
    brackets = [mp.zero, mp.one]
    for _ in range(k):
        brackets.append(2 * mp.cos(angle) * brackets[-1] - brackets[-2])
    return list(itertools.accumulate(brackets[1:], mp.fmul, initial=mp.one))


@cache
def racah(k, low, high):
    f = factorials(k)
    terms = [
        (-1) ** z * f[z + 1] / mp.fprod(f[abs(z - end)] for end in low + high)
        for z in range(low[-1], min(high[0], len(f) - 2) + 1)
    ]
    total = mp.fsum(terms)
    return total if abs(total) > 1e-280 * max(map(abs, terms)) else mp.zero


@cache
def delta(k, *triad):
    f, s = factorials(k), sum(triad) // 2
    return mp.sqrt(mp.fprod(f[s - x] for x in triad) / f[s + 1])


def six_j(k, a, b, e, c, d, f):
    """Racah's formula on doubled spins."""
    triads = (a, b, e), (a, d, f), (c, b, f), (c, d, e)
    low = tuple(sorted(sum(triad) // 2 for triad in triads))
    high = tuple(sorted([(a + b + c + d) // 2, (a + c + e + f) // 2, (b + d + e + f) // 2]))
    return racah(k, low, high) * mp.fprod(delta(k, *sorted(triad)) for triad in triads)


def f_symbol(k, a, b, e, c, d, f):
    table = factorials(k)
    size = mp.sqrt(table[e + 1] / table[e] * table[f + 1] / table[f])
    return (-1) ** ((a + b + c + d) // 2) * size * six_j(k, a, b, e, c, d, f)


def nearest(x):
    """Python divides integers with one rounding, subnormals included."""
    return float(mp.sign(x)) * float(int(x.man) * Fraction(2) ** int(x.exp))


def drawn(group, name, count, top, size, seed=0):
    """Random doubled spins that the symbol allows, as rows."""
    random = np.random.default_rng(seed)
    rows = random.integers(0, top + 1, (count, 60_000), np.int64)
    for n in {"three_j": (3, 4, 5), "clebsch_gordan": (1, 3, 5)}.get(name, ()):
        rows[n] -= top // 2
    if name == "three_j":
        rows[5] = -rows[3] - rows[4]
    if name == "clebsch_gordan":
        rows[5] = rows[1] + rows[3]
    rows = rows[:, labels.nonzero(kernel_of(group), name, rows)].T[:size]
    assert len(rows) == size
    return rows


@pytest.mark.parametrize("group", [*map(SU2k, (0, 1, 2, 3, 6, 10)), SU2(5)], ids=repr)
def test_whole_tables_are_correctly_rounded(group):
    spins, values = group.numeric.f_symbols()
    rows, k = (2 * spins).astype(int).tolist(), group.k if group.deformed else None
    assert list(map(tuple, rows)) == list(kernel_of(group).symbols())
    assert values.tolist() == [nearest(f_symbol(k, *row)) for row in rows]
    assert not np.signbit(values[values == 0]).any()


@pytest.mark.parametrize("k", [40, 400, 2000, None])
def test_the_worst_cancellations(k):
    """Equal spins have the longest sums. Random ones mix short sums with those."""
    group, top = (SU2k(k), k // 2) if k else (SU2(), 500)
    rows = [[n // 2 * 2] * 6 for n in (top, top - 2, top * 9 // 10, top // 3)]
    rows += drawn(group, "six_j", 6, top, 25).tolist()
    expected = [nearest(six_j(k, *row)) for row in rows]
    spins = np.array(rows) / 2
    assert group.numeric.six_j(*spins.T).tolist() == expected
    assert [group.numeric.six_j(*row) for row in spins.tolist()] == expected


@pytest.mark.parametrize("group", [SU2k(2), SU2k(6), SU2k(7), SU2(4), SU2()], ids=repr)
@pytest.mark.parametrize(
    ("name", "count"),
    [("triangle", 3), ("r_symbol", 3), ("three_j", 6), ("clebsch_gordan", 6), ("nine_j", 9)],
)
def test_each_symbol_rounds_its_exact_value(group, name, count):
    rows = drawn(group, name, count, 3 if count == 9 else 7, 20)
    spins = np.vstack([rows, abs(rows[:8] + np.eye(8, count, dtype=int))]) / 2  # and forbidden ones
    expected = [complex(getattr(group, name)(*row)) for row in spins.tolist()]
    method = getattr(group.numeric, name)
    kind = complex if group.deformed and name != "triangle" else float
    assert (found := method(*spins.T)).dtype == kind and found.tolist() == expected
    scalars = [method(*row) for row in spins.tolist()]
    assert scalars == expected and set(map(type, scalars)) == {kind}


def test_undeformed_symbols_against_sympy():
    for name, theirs, count, top in [
        ("three_j", wigner.wigner_3j, 6, 40),
        ("nine_j", wigner.wigner_9j, 9, 4),
    ]:
        rows = drawn(SU2(), name, count, top, 8)
        expected = [theirs(*(Rational(int(n), 2) for n in row)).evalf(200) for row in rows]
        found = getattr(SU2().numeric, name)(*rows.T / 2)
        assert found.tolist() == [nearest(mp.mpf(str(x))) for x in expected]
    published = pytest.approx(1.979857166e-18, rel=1e-9, abs=0)
    assert SU2().numeric.three_j(529, 992, 1243, 196, -901, 705) == published


def test_long_undeformed_sums_take_the_exact_route(monkeypatch):
    spins = 1100, 1101, 1102, 3, -1, -2
    quick = SU2().numeric.three_j(*spins)
    monkeypatch.setattr(balls, "_LONG", (10**6, 10**6))
    assert SU2().numeric.three_j(*spins) == quick != 0


def test_long_complex_sums():
    group = SU2k(46)
    spins = drawn(group, "clebsch_gordan", 6, 30, 12) / 2
    expected = [complex(group.clebsch_gordan(*row)) for row in spins.tolist()]
    assert group.numeric.clebsch_gordan(*spins.T).tolist() == expected


@pytest.mark.parametrize("group", [SU2k(0), SU2k(4), SU2k(5), SU2(3), SU2()], ids=repr)
def test_q_numbers_and_their_like(group):
    n, numeric = np.arange(16), group.numeric
    for name, given in [
        ("q_number", n / 2 - 3),
        ("sign", n / 2 - 3),
        ("q_factorial", n),
        ("dimension", n / 2),
        ("twist", n / 2),
        ("q_power", n / 4 - 1),
    ]:
        expected = [complex(getattr(group, name)(x)) for x in given.tolist()]
        assert getattr(numeric, name)(given).tolist() == expected
    expected = [[float(group.q_binomial(a, b - 1)) for b in range(16)] for a in range(16)]
    assert numeric.q_binomial(n[:, None], n - 1).tolist() == expected
    if group.deformed:
        assert numeric.s_matrix().tolist() == [list(map(float, row)) for row in group.s_matrix()]
        assert numeric.total_dimension() == float(group.total_dimension())
        angle = 2 * mp.pi / 7 / (group.k + 2)
        assert numeric.q_power("1/7") == complex(nearest(mp.cos(angle)), nearest(mp.sin(angle)))


def test_factorials_overflow_only_when_the_result_does():
    assert SU2().numeric.q_factorial([170, 171, 10**30]).tolist() == [
        float(math.factorial(170)),
        math.inf,
        math.inf,
    ]
    f, numeric = factorials(2000), SU2k(2000).numeric
    assert numeric.q_factorial([150, 2001, 2002]).tolist() == [nearest(f[150]), math.inf, 0]
    assert numeric.q_binomial(2001, 1000) == 1 and numeric.q_binomial(1000, 500) > 1e200


def test_exact_ties_go_to_even():
    ties = [(n, m) for n in range(57, 66) for m in range(n // 2) if is_tie(math.comb(n, m))]
    assert len(ties) > 5
    for n, m in ties:
        assert SU2().numeric.q_binomial(n, m) == float(math.comb(n, m))
    columns = np.array(ties).T
    found = arrays.evaluate(0, definition.q_binomial, columns).high
    assert found.tolist() == [float(math.comb(*pair)) for pair in ties]


def is_tie(n):
    return (n // (n & -n)).bit_length() == 54


def test_subnormals_and_underflow():
    """{j j 2j; j j 2j} falls like 16^-j."""
    j = np.arange(246, 274)
    expected = [nearest(six_j(None, *[2 * n, 2 * n, 4 * n] * 2)) or TINY for n in j.tolist()]
    assert expected[0] > 1e-300 and TINY < expected[12] < 1e-308 and expected[-1] == TINY
    with np.errstate(all="raise"):
        assert SU2().numeric.six_j(j, j, 2 * j, j, j, 2 * j).tolist() == expected
    assert [SU2().numeric.six_j(*[n, n, 2 * n] * 2) for n in j.tolist()] == expected
    negative = 400, 400.5, 800.5, 400, 400.5, 800.5
    assert SU2().six_j(*negative) < 0 and SU2().numeric.six_j(*negative) == -TINY


def test_a_ball_that_holds_a_tie_is_undecided():
    for below in 1.0, 1 + 2**-52, 2.0**-900, 3 * TINY, -1.5, 1e305:
        above = math.nextafter(below, math.inf)
        with precision(300):
            middle, nudge = (arb(below) + above) / 2, abs(arb(below)) * 2.0**-120
            cases = middle - nudge, middle + nudge * arb(0, 1), middle + nudge
        assert list(map(rounding.decided, cases)) == [below, None, above]
    high, low = np.ones(3), 2.0**-53 * np.array([1 - 2**-20, 1 - 2**-40, -0.5])
    found = arrays.undecided(sums.Enclosure(high, low, np.full(3, 2.0**-89)))
    assert found.tolist() == [False, True, True]


def test_the_exponential_meets_its_bound():
    random = np.random.default_rng(1)
    rows = random.integers(-(2**62), 2**62, (400, 2), np.int64)
    rows[:200, 0] |= 2**20 - 1  # the longest remainders
    rows[:200, 1] |= 2**56 - 2**40
    (high, low), exponents = logarithms.exponential(rows)
    for (a, b), x, y, n in zip(rows.tolist(), high, low, exponents.tolist(), strict=True):
        with mp.workprec(200):
            true = mp.power(2, mp.ldexp(a, -42) + mp.ldexp(b, -98) - n)
            assert abs((mp.mpf(x) + y) / true - 1) < 2.0**-92


@pytest.mark.parametrize("bits", [0, 100])
def test_the_stated_errors_hold(bits):
    rows = drawn(SU2k(90), "f_symbol", 6, 60, 60)
    found = arrays.evaluate(92, definition.f_symbol, rows.T, bits)
    for row, high, low, error in zip(rows.tolist(), *found, strict=True):
        assert abs(f_symbol(90, *row) - high - low) <= error <= abs(high) * 2.0 ** -max(bits, 53)


def test_an_accidental_zero_needs_no_exact_sum(monkeypatch):
    monkeypatch.delattr(exact, "total")
    series = definition.six_j(*ACCIDENTAL).series
    assert six_j(400, *ACCIDENTAL) == 0 and not zeros.cancels_in_pairs(402, series)
    assert SU2k(400).numeric.six_j(*np.array(ACCIDENTAL) / 2) == 0
    assert not zeros.by_residue(403, series)
    long = definition.six_j(*[30] * 6).series
    assert (
        zeros.by_residue(62, long) and six_j(60, *[30] * 6) == 0 and not zeros.by_residue(63, long)
    )


@pytest.mark.parametrize("k", [2, 4, 7, 10, None])
def test_residues_agree_with_exact_parts(k):
    group, order, seen = SU2k(k) if k else SU2(), k + 2 if k else 0, set()
    for row in map(tuple, drawn(group, "three_j", 6, k or 6, 80).tolist()):
        value = kernel_of(group).symbol("three_j", row)
        formula, power, slope = definition.three_j(*row)
        for part, turn in [(value.real, 0), (value.imag, -2 * order)][: 2 if k else 1]:
            seen.add(found := zeros.by_residue(order, formula.series, power + turn, slope))
            assert found == (part == 0)
    assert seen == {True, False}


def test_zero_parts_of_nine_j_symbols(monkeypatch):
    group, seen = SU2k(4), set()
    for row in map(tuple, drawn(group, "nine_j", 9, 3, 25).tolist()):
        value = kernel_of(group).symbol("nine_j", row)
        found = [contractions.vanishes(6, definition.nine_j(*row), turn) for turn in (0, -12)]
        assert found == [value.real == 0, value.imag == 0]
        seen.update(found)
    assert seen == {True, False}
    monkeypatch.delattr(exact, "evaluate")
    value = SU2k(400).numeric.nine_j(2, 2, 3, 2, 4, 4, 2, 4, 4)
    assert value.real == 0 != value.imag


def test_a_fault_in_the_definition_reaches_every_route(plant):
    right = SU2k(9).numeric.f_symbol(1, 1, 1, 1, 1, 1)
    plant(definition, "dimensions", lambda good: lambda e, f: good(e + 1, f))
    group = SU2k(9)
    wrong = float(group.f_symbol(1, 1, 1, 1, 1, 1))
    assert group.numeric.f_symbol(1, 1, 1, 1, 1, 1) == wrong != right
    assert group.numeric.f_symbol([1], 1, 1, 1, 1, 1) == wrong
