"""Clebsch-Gordan coefficients, 3j and 9j symbols, by routes that share no code with them."""

import cmath
import pickle
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import reference
import sympy
from sympy.physics import wigner

from qgroup_exact import SU2, SU2k, SU2q, sqrt
from qgroup_exact.recoupling import analytic, definition, undeformed

HALF = Fraction(1, 2)


def halves(labels):
    return [Fraction(n, 2) for n in labels]


def projections(j):
    return [j - n for n in range(int(2 * j) + 1)]


def third(chance, a, b):
    return chance.randrange(abs(a - b), a + b + 1, 2)


def three_js(count, top, seed=0):
    chance = random.Random(seed)
    while count:
        a, b = chance.choices(range(top + 1), k=2)
        c, ma, mb = third(chance, a, b), *(chance.randrange(-n, n + 1, 2) for n in (a, b))
        if abs(ma + mb) <= c:
            count -= 1
            yield a, b, c, ma, mb, -ma - mb


def nine_js(count, top, k=None, seed=0):
    chance = random.Random(seed)
    while count:
        a, b, d, e = chance.choices(range(top + 1), k=4)
        c, f, g, h = (third(chance, *pair) for pair in [(a, b), (d, e), (a, d), (b, e)])
        i = third(chance, c, f)
        triads = (a, b, c), (d, e, f), (g, h, i), (a, d, g), (b, e, h), (c, f, i)
        if all(reference.admissible(k, *triad) for triad in triads):
            count -= 1
            yield a, b, c, d, e, f, g, h, i


def test_known_values():
    g = SU2()
    assert g.nine_j(HALF, HALF, 0, HALF, "3/2", 1, 0, 1, 1) == Fraction(1, 6)
    assert g.nine_j(0, 0, 0, 0, HALF, HALF, 0, HALF, HALF) == HALF
    assert f"{g.clebsch_gordan(15, 0, 15, 0, 30, 0):.15f}" == "0.451059155966909"
    assert g.three_j(50, HALF, "99/2", 50, -HALF, "-99/2") == -1 / sqrt(101)
    assert g.three_j(48, 48, 0, -48, 48, 0) == 1 / sqrt(97)
    assert f"{g.three_j(529, 992, 1243, 196, -901, 705):.9e}" == "1.979857166e-18"
    for g in SU2k(2), SU2k(7), SU2q():
        expected = g.q_power("-1/4") / sqrt(g.q_number(2))
        assert g.clebsch_gordan(HALF, HALF, HALF, -HALF, 1, 0) == expected


def test_sympy_agrees_exactly():
    for labels in three_js(60, 14):
        a, b, c, ma, mb, mc = spins = [sympy.Rational(n, 2) for n in labels]
        assert SU2().three_j(*spins).to_sympy() == wigner.wigner_3j(*spins)
        value = SU2().clebsch_gordan(a, ma, b, mb, c, -mc)
        assert value.to_sympy() == wigner.clebsch_gordan(a, b, c, ma, mb, -mc)
    for labels in nine_js(15, 9):
        spins = [sympy.Rational(n, 2) for n in labels]
        assert (SU2().nine_j(*spins).to_sympy() - wigner.wigner_9j(*spins)).expand() == 0


def test_wigxjpf_agrees_at_large_spins():
    other = pytest.importorskip("pywigxjpf")
    other.wig_table_init(8000, 9)
    other.wig_temp_init(8000)
    try:
        for labels in [*three_js(4, 4000), (4000, 4000, 4000, 2, -2, 0)]:
            expected = pytest.approx(other.wig3jj(*labels), rel=1e-14, abs=1e-300)
            assert float(SU2().three_j(*halves(labels))) == expected
        lopsided = 4000, 3996, 20, 3990, 4000, 30, 40, 24, 28
        for labels in [*nine_js(40, 30), *nine_js(4, 200), lopsided, (40,) * 9]:
            expected = pytest.approx(other.wig9jj(*labels), rel=1e-14, abs=1e-300)
            assert float(SU2().nine_j(*halves(labels))) == expected
    finally:
        other.wig_temp_free()
        other.wig_table_free()


def test_the_recurrence_is_used_and_a_wrong_one_is_caught(plant):
    plant(undeformed, "recurrence", lambda right: lambda *spins: (*right(*spins)[:2], 1))
    with pytest.raises(ArithmeticError, match="recurrence"):
        SU2().nine_j(*[6] * 9)


def multiplets(q, a, b):
    """Each state |c m> of a x b, by lowering the top one with the coproduct of U_q(sl2)."""

    def bracket(n):
        return (q ** (n / 2) - q ** (-n / 2)) / (q**0.5 - q**-0.5)

    def step(j, m):
        return cmath.sqrt(bracket(j + m).real * bracket(j - m + 1).real)

    def lowering(j):
        return np.diag([step(j, m) for m in projections(j)[:-1]], -1)

    def weight(j, sign):
        return np.diag([q ** (sign * m / 2) for m in projections(j)])

    up, down = (
        np.kron(turn(lowering(a)), weight(b, 1)) + np.kron(weight(a, -1), turn(lowering(b)))
        for turn in (np.transpose, np.array)
    )
    pairs = list(product(projections(a), projections(b)))
    for c in np.arange(abs(a - b), a + b + 1):
        places = [n for n, pair in enumerate(pairs) if sum(pair) == c]
        state = np.zeros(len(pairs), complex)
        state[places] = np.linalg.svd(up[:, places])[2][-1].conj()
        state /= state[places[0]]
        state /= np.sqrt(state @ state)
        for m in projections(c):
            yield c, m, pairs, state
            state = down @ state / (step(c, m) or 1)


@pytest.mark.parametrize(("a", "b"), [(0.5, 0.5), (1, 0.5), (1, 1.5), (2, 2)])
def test_clebsch_gordan_coefficients_come_from_the_coproduct(a, b):
    for c, m, pairs, state in multiplets(0.64, a, b):
        values = [SU2q().clebsch_gordan(a, x, b, y, c, m).at(q=0.64) for x, y in pairs]
        assert np.allclose(values, state, atol=1e-12)
    # At a level the top state's norm has a complex root, so one sign for each c is free.
    signs = {}
    for c, m, pairs, state in multiplets(cmath.exp(2j * cmath.pi / 11), a, b):
        values = np.array([complex(SU2k(9).clebsch_gordan(a, x, b, y, c, m)) for x, y in pairs])
        assert np.allclose(values, state * signs.setdefault(c, round((values @ state).real)))


@pytest.mark.parametrize("g", [SU2(), SU2k(4), SU2k(5), SU2q()], ids=repr)
def test_four_coefficients_contract_to_an_f_symbol(g):
    cg, checked = g.clebsch_gordan, 0
    for a, b, c, d in (HALF, HALF, HALF, HALF), (1, HALF, 1, "3/2"), (1, 1, 1, 1), (1, 1.5, 1, 0.5):
        rows, columns, entries = g.f_matrix(a, b, c, d)
        a, b, m = Fraction(a), Fraction(b), Fraction(d)
        for (e, row), (n, f) in product(zip(rows, entries, strict=True), enumerate(columns)):
            assert row[n] == sum(
                cg(a, x, b, y, e, x + y)
                * cg(e, x + y, c, m - x - y, d, m)
                * cg(b, y, c, m - x - y, f, m - x)
                * cg(a, x, f, m - x, d, m)
                for x, y in product(projections(a), projections(b))
            )
            checked += 1
    assert checked > 15


def test_the_three_j_symbol_turns_with_powers_of_q():
    g = SU2q()
    for labels in three_js(20, 5):
        a, b, c, x, y, z = halves(labels)
        value = g.three_j(a, b, c, x, y, z)
        assert g.three_j(b, a, c, -y, -x, -z) == value
        assert g.three_j(b, a, c, y, x, z) == g.sign(a + b + c) * value.conjugate()
        assert g.three_j(b, c, a, y, z, x) == g.q_power(y / 2) * value


def crossed(k, a, b, c, d, e, f, g, h, i):
    """<((a d)g (b e)h)i| b over d |((a b)c (d e)f)i>, by four F-moves and one R, in mpmath."""
    mp, symbol = reference.mp, reference.f_symbol
    total = 0
    for x, y in product(range(k + 1), repeat=2):
        if outer := symbol(k, a, b, c, f, i, x) * symbol(k, a, d, g, h, i, x):
            inner = symbol(k, b, d, y, e, x, f) * symbol(k, d, b, y, e, x, h)
            turns = mp.mpf(y * (y + 2) - b * (b + 2) - d * (d + 2)) / (4 * (k + 2))
            total += outer * inner * (-1) ** ((b + d - y) // 2) * mp.expjpi(turns)
    return total / mp.sqrt(mp.fprod(reference.q_number(k, n + 1) for n in (c, f, g, h)))


@pytest.mark.parametrize("k", [1, 2, 3, 6, 9])
def test_the_nine_j_symbol_recouples_through_one_crossing(k):
    for labels in nine_js(12, k, k):
        value = SU2k(k).nine_j(*halves(labels))
        assert abs(crossed(k, *labels) - value.to_mpmath(60)) < 1e-50
        assert value == SU2k(k).nine_j(*halves(np.reshape(labels, (3, 3)).T.ravel().tolist()))


@pytest.mark.parametrize("k", [3, 30])
def test_the_printed_formula_and_the_pickle_keep_the_value(k):
    g = SU2k(k)
    values = [g.nine_j(*halves(x)) for x in nine_js(3, 3, k)]
    values += [g.three_j(*halves(x)) for x in three_js(8, min(k, 6))]
    if k == 30:
        values += [SU2k(40).three_j(12, 12, 12, 0, 0, 0)]
        assert "sum(" in str(values[-1])
    for x in values:
        assert complex(x.to_sympy().n(30)) == pytest.approx(complex(x), abs=1e-13)
        copy = pickle.loads(pickle.dumps(x))
        assert (copy, str(copy)) == (x, str(x))


def test_balls_at_a_real_q_hold_the_generic_value():
    cases = [("three_j", x) for x in three_js(15, 8)] + [("nine_j", x) for x in nine_js(5, 4)]
    for (name, labels), q in product(cases, map(Fraction, ("0.64", "1", "7/2"))):
        ball = analytic.at_real(q, getattr(definition, name)(*labels))
        assert float(ball) == getattr(SU2q(), name)(*halves(labels)).at(q=q)


def test_a_zero_at_a_real_q_is_found_exactly():
    assert analytic.at_real(Fraction(1), definition.three_j(2, 2, 2, 0, 0, 0)).is_zero()
    sums = definition.Series((), (0,), (5,))  # Its terms cancel in pairs at every q.
    assert analytic.at_real(Fraction(3), definition.Formula(0, (), sums)).is_zero()
    assert not analytic._vanishes(Fraction(3), definition.three_j(2, 2, 2, 0, 0, 0))


@pytest.mark.parametrize("g", [SU2(), SU2(2), SU2k(2), SU2q()], ids=repr)
def test_a_forbidden_symbol_is_zero(g):
    assert g.clebsch_gordan(1, 1, 1, -1, 0, 0)
    assert g.clebsch_gordan(1, 1, 1, 0, 0, 0) == g.clebsch_gordan(1, 2, 1, -2, 0, 0) == 0
    assert g.three_j(1, 1, 0, HALF, -HALF, 0) == g.three_j(1, 1, 3, 0, 0, 0) == 0
    assert g.three_j(1, 1, 0, 10**30, -(10**30), 0) == 0
    assert g.nine_j(1, 1, 0, 1, 1, 0, 0, 0, 1) == g.nine_j(*[HALF] * 9) == 0


def test_the_level_forbids_and_a_truncation_does_not_cut_the_sum():
    assert SU2k(2).three_j(1, 1, 1, 1, -1, 0) == SU2k(2).nine_j(*[1] * 9) == 0
    assert SU2(2).nine_j(1, 1, 0, 1, 1, 1, 1, 1, 1) == SU2().nine_j(1, 1, 0, 1, 1, 1, 1, 1, 1) != 0
    assert SU2(2).nine_j(1, 1, 1, 1, 1, 1, 1, 1, 1) == SU2().nine_j(*[1] * 9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: SU2().three_j(1, 1, 1, "1/3", 0, 0), "projection '1/3' is not a multiple of 1/2"),
        (lambda: SU2().clebsch_gordan(1, 0, -1, 0, 1, 0), "spin -1 is negative"),
        (lambda: SU2k(3).clebsch_gordan(1, float("nan"), 1, 0, 1, 0), "projection nan"),
        (lambda: SU2().three_j(10_001, 10_001, 0, 0, 0, 0), "up to 10000"),
        (lambda: SU2().nine_j(*[4001] * 9), "up to 4000"),
        (lambda: SU2k(1000).nine_j(*[200] * 9), "terms, past the limit"),
        (lambda: SU2q().nine_j(*[16] * 9), "up to 15"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("k", [39, 46, 61])
def test_long_sums_agree_with_mpmath(k):
    chance, long = random.Random(k), 0
    while long < 4:
        labels = [chance.randrange(k // 3, 2 * k // 3) for _ in range(6)]
        if len(definition.six_j(*labels).series.span(k + 2)) > 7:
            value = SU2k(k).six_j(*halves(labels)).to_mpmath(60)
            assert abs(reference.six_j(k, *labels) - value) < 1e-50
            long += 1
