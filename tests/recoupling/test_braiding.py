"""Powers of q, R-symbols, twists, q-binomials and the modular data."""

import pickle
from fractions import Fraction
from itertools import product
from math import comb

import pytest
import reference
import sympy

from qgroup_exact import SU2, I, SU2k, sqrt

mp = reference.mp


def power(k, x):
    x = Fraction(x)
    return mp.expjpi(mp.mpf(2 * x.numerator) / (x.denominator * (k + 2)))


def close(value, expected):
    return abs(expected - value.to_mpmath(60)) < 1e-50


@pytest.mark.parametrize("k", [0, 1, 2, 3, 4, 7, 10])
def test_powers_of_q(k):
    g = SU2k(k)
    exponents = [Fraction(n, d) for d in (1, 2, 4, 8, 3, 5) for n in (-7, 1, 11)]
    for x in exponents:
        assert close(g.q_power(x), power(k, x))
    for x, y in zip(exponents, exponents[4:], strict=False):
        assert g.q_power(x) * g.q_power(y) == g.q_power(x + y)
    assert g.q_power(10**30 * (k + 2)) == 1
    assert g.q_power("1/2") + g.q_power(-0.5) == g.q_number(2)


def test_signs_and_the_undeformed_group():
    g = SU2()
    assert [g.sign(Fraction(n, 2)) for n in range(-1, 4)] == [-I, 1, I, -1, -I]
    assert (g.q_power("1/7"), g.twist(1.5), g.r_symbol(1, 1, 1), g.r_symbol(1, 1, 3)) == (
        1,
        1,
        -1,
        0,
    )


@pytest.mark.parametrize("k", [1, 2, 3, 6])
def test_r_symbols_twists_and_s(k):
    g = SU2k(k)
    for a, b, c in product(range(k + 2), repeat=3):
        phase = power(k, Fraction(c * (c + 2) - a * (a + 2) - b * (b + 2), 8))
        expected = reference.admissible(k, a, b, c) * (-1) ** ((a + b - c) // 2) * phase
        assert close(g.r_symbol(a / 2, b / 2, c / 2), expected)
    for a, row in enumerate(g.s_matrix()):
        assert close(g.twist(a / 2), power(k, Fraction(a * (a + 2), 4)))
        for b, x in enumerate(row):
            assert close(
                x, mp.sqrt(mp.mpf(2) / (k + 2)) * mp.sinpi(mp.mpf(a + 1) * (b + 1) / (k + 2))
            )
    assert g.twist((k + 1) / 2) == 0
    assert g.total_dimension() > 0
    assert g.total_dimension() ** 2 == sum(g.dimension(j) ** 2 for j in g.spins())
    gauss = sum(g.dimension(j) ** 2 * g.twist(j) for j in g.spins())
    assert gauss == g.total_dimension() * g.q_power(g.central_charge() * (k + 2) / 8)


@pytest.mark.parametrize("k", [0, 1, 2, 5])
def test_q_binomials_obey_pascals_rule_past_the_level(k):
    g = SU2k(k)
    for n in range(1, 3 * k + 9):
        for m in range(-1, n + 2):
            left = g.q_power(Fraction(m, 2)) * g.q_binomial(n - 1, m)
            assert g.q_binomial(n, m) == left + g.q_power((m - n) / 2) * g.q_binomial(n - 1, m - 1)
    assert g.q_binomial(0, 0) == 1 and SU2().q_binomial(300, 100) == comb(300, 100)


def test_roots_of_unity_print_as_exponentials():
    g = SU2k(2)
    assert (str(g.twist(0.5)), g.twist(0.5).latex()) == ("exp(3*pi*i/8)", r"e^{3\pi i/8}")
    assert str(g.twist(0.5) ** 3) == "exp(-7*pi*i/8)"
    assert str(g.q_power("1/5")) == "exp(pi*i/10)"
    assert str(SU2k(5).twist(1) * (sqrt(3) + I) / 2) == "exp(31*pi*i/42)"
    assert str(2 * g.twist(0.5) / sqrt(3)) == "2*sqrt(3)*exp(3*pi*i/8)/3"
    assert str(SU2k(3).twist(1) * -SU2k(3).dimension(1)) == "(sqrt(5)+1)*exp(-pi*i/5)/2"
    assert str(1 + g.q_power(1)) == "1+i"
    assert [str(g.q_power(n)) for n in range(4)] == ["1", "i", "-1", "-i"]
    assert str(SU2k(500).r_symbol(1, 1, 2)) == "exp(pi*i/251)"
    assert g.twist(0.5).to_sympy() == sympy.exp(3 * sympy.pi * sympy.I / 8)


def test_what_is_only_near_a_root_of_unity_does_not_print_as_one():
    twist, tiny = SU2k(2).twist(0.5), Fraction(1, 10**40)
    assert (twist * (1 + tiny)).formula() == f"{10**40 + 1}*exp(3*pi*i/8)/{10**40}"
    for x in twist * (3 + 4 * I) / 5, twist * (1 + I * tiny) / (1 - I * tiny):
        assert "exp" not in x.formula()


@pytest.mark.parametrize("k", [5, 9, 140])
def test_the_printed_modular_data_have_their_values(k):
    g = SU2k(k)
    for x in *g.s_matrix()[3][:12], g.total_dimension(), g.q_binomial(5, 2), g.twist(2):
        assert complex(x.to_sympy()) == pytest.approx(complex(x), abs=1e-13)
        assert str(pickle.loads(pickle.dumps(x))) == str(x)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: SU2k(3).sign("1/4"), "not a multiple of 1/2"),
        (lambda: SU2k(3).q_power("pi"), "not a rational"),
        (lambda: SU2k(3).q_power(0.1), "smaller denominator"),
        (lambda: SU2k(3).q_binomial(-1, 0), "n >= 0"),
        (lambda: SU2k(3).q_binomial(3, 0.5), "use integers"),
        (lambda: SU2().q_binomial(10**6, 3), "past the limit"),
        (lambda: SU2k(3).twist(-1), "negative"),
        (lambda: SU2k(1001).s_matrix(), "k <= 1000"),
        (lambda: SU2(3).s_matrix(), "not modular"),
        (lambda: SU2().central_charge(), "not modular"),
        (lambda: SU2().total_dimension(), "not modular"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
