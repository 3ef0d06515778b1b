import decimal
import math
import random
import re
from fractions import Fraction

import flint
import mpmath
import pytest
import reference
import sympy

from qgroup_exact import SU2, I, Number, SU2k, sqrt

mp = reference.mp


def read(text, k):
    """Evaluate a printed form with SymPy's parser and mpmath's q-numbers."""
    text = re.sub(r"\[(\d+)\]!", lambda m: f"({reference.q_factorial(k, int(m[1]))})", text)
    text = re.sub(r"\[(\d+)\]", lambda m: f"({reference.q_number(k, int(m[1]))})", text)
    real, imag = sympy.sympify(text, {"i": sympy.I}).evalf(60).as_real_imag()
    return mp.mpc(str(real), str(imag))


def sample(k, count):
    rng = random.Random(k)
    return rng.sample(list(SU2k(k).f_symbols()), count)


@pytest.mark.parametrize("k", [3, 4, 6, 7, 10])
def test_float_is_correctly_rounded(k):
    for spins, value in sample(k, 100):
        rough = reference.f_symbol(k, *(int(2 * j) for j in spins))
        assert float(value) == (float(decimal.Decimal(str(rough))) if abs(rough) > 1e-90 else 0.0)


def test_rounding_next_to_a_tie():
    tie, nudge = 1 + Fraction(1, 2**53), (sqrt(2) - 1) ** 300
    assert float(tie + nudge) == 1 + 2.0**-52 and float(tie - nudge) == 1.0
    q = SU2k(6).q_number
    one_in_disguise = sqrt(q(2) * q(3) * q(4)) / q(2) ** 2
    assert float(tie * one_in_disguise) == 1.0
    assert (one_in_disguise / 8).to_decimal(2) == decimal.Decimal("0.12")


def test_precision_is_local():
    before = mpmath.mp.dps, flint.ctx.prec
    x = SU2k(200).six_j(*[50] * 6)
    assert abs(mp.mpf(x.to_mpmath(60)) / reference.six_j(200, *[100] * 6) - 1) < 1e-59
    assert str(x.to_decimal(18)) == "-0.00218831103303706085"
    assert isinstance(I.to_mpmath(20), mpmath.mpc) and complex(1 + I / 2) == 1 + 0.5j
    assert (mpmath.mp.dps, flint.ctx.prec) == before


@pytest.mark.parametrize(
    ("value", "text", "latex"),
    [
        (1 / SU2k(2).q_number(2), "sqrt(2)/2", r"\frac{\sqrt{2}}{2}"),
        (1 / SU2k(3).q_number(2), "(sqrt(5)-1)/2", r"\frac{\sqrt{5}-1}{2}"),
        (SU2k(10).six_j(*[1] * 6), "(2*sqrt(3)-3)/3", r"\frac{2\sqrt{3}-3}{3}"),
        (SU2().six_j(0.5, 0.5, 1, 2, 1, 1.5), "sqrt(3)/6", r"\frac{\sqrt{3}}{6}"),
        (SU2k(20).q_number(3) / SU2k(20).q_number(4), "[3]/[4]", r"\frac{[3]}{[4]}"),
        (SU2k(20).f_symbol(*[1] * 6), "([5]-1)/([2]*[4])", r"\frac{[5]-1}{[2][4]}"),
        (-I, "-i", "-i"),
        (Number(0), "0", "0"),
    ],
)
def test_printing(value, text, latex):
    assert (str(value), repr(value), value.latex()) == (text, text, latex)
    assert value._repr_latex_() == f"${latex}$"


@pytest.mark.parametrize("k", [2, 3, 5, 6, 8, 10, 11])
def test_every_printed_form_has_the_value(k):
    values = [value for _, value in sample(k, 8)]
    values += [values[0] - I * values[1], values[2] * values[3], 1 / (3 + values[4]), -values[5]]
    for value in values:
        rough = mp.mpmathify(value.to_mpmath(60))
        assert abs(read(value.formula(), k) - rough) < 1e-40
        assert abs(read(value._expression(brackets=True).text(), k) - rough) < 1e-40
        assert abs(read(str(value.to_sympy().evalf(60)), k) - rough) < 1e-40


def test_long_symbols_print_as_their_racah_sum():
    value = SU2k(80).f_symbol(15, 14, 16, 15, 14.0, 13)
    expected = reference.f_symbol(80, 30, 28, 32, 30, 28, 26)
    factor, term, low, high = re.fullmatch(
        r"(.*)\*sum\((.*), z=(\d+)..(\d+)\)", str(value)
    ).groups()
    terms = (term.replace("z", str(z)) for z in range(int(low), int(high) + 1))
    total = sum(read(re.sub(r"\d+[-+]\d+", lambda m: str(sympy.S(m[0])), x), 80) for x in terms)
    assert abs(read(factor, 80) * total - expected) < 1e-40
    assert abs(read(str(value.to_sympy().evalf(60)), 80) - expected) < 1e-40
    assert SU2k(200).six_j(*[50] * 6).latex() == (
        r"\frac{[50]!^{6}}{[151]!^{2}}\sum_{z=150}^{200}\frac{(-1)^z[z+1]!}{[z-150]!^4[200-z]!^3}"
    )


def test_minimal_polynomial_agrees_with_sympy():
    x, phi = sympy.Symbol("x"), (1 + sympy.sqrt(5)) / 2
    q = SU2k(3).q_number(2)
    for value, expression in [
        (1 / sqrt(q), 1 / sympy.sqrt(phi)),
        (sqrt(q) + I / 3, sympy.sqrt(phi) + sympy.I / 3),
        (sqrt(2) + sqrt(3) + sqrt(6), sympy.sqrt(2) + sympy.sqrt(3) + sympy.sqrt(6)),
        (SU2k(5).q_number(2), 2 * sympy.cos(sympy.pi / 7)),
        (SU2k(10).q_number(3), 1 + sympy.sqrt(3)),
        (Number(Fraction(-2, 3)), sympy.Rational(-2, 3)),
        (Number(0), sympy.Integer(0)),
    ]:
        assert value.minimal_polynomial() == sympy.minimal_polynomial(
            expression, x, polys=True
        ).set_domain("ZZ")


def test_minimal_polynomial_of_a_high_degree():
    polynomial = SU2k(59).f_symbol(5, 4, 6, 5, 4, 3).minimal_polynomial()
    coefficients = [int(c) for c in polynomial.all_coeffs()]
    value = reference.f_symbol(59, 10, 8, 12, 10, 8, 6)
    size = mp.polyval(list(map(abs, coefficients)), abs(value))
    assert abs(mp.polyval(coefficients, value)) < 1e-40 * size
    assert polynomial.degree() == 60 and polynomial.is_irreducible


def test_floor_and_ceiling_are_exact():
    near = 10**30 - sqrt(2) / 10**30
    assert (math.floor(near), math.ceil(near)) == (10**30 - 1, 10**30)
    whole = -(SU2k(2).q_number(2) ** 2)
    assert math.floor(whole) == math.ceil(whole) == -2


def test_formats_ignore_the_decimal_context():
    with decimal.localcontext(prec=2, rounding=decimal.ROUND_DOWN):
        assert f"{sqrt(3):.4f}" == "1.7321"


@pytest.mark.parametrize("k", [0, 1, 2, 3, 6, 7])
def test_q_numbers_as_polynomials_in_zeta(k):
    zeta = sympy.Symbol("zeta")
    modulus = sympy.cyclotomic_poly(2 * k + 4, zeta)
    for n in range(k + 3):
        powers = sum(zeta ** ((n - 1 - 2 * m) % (2 * k + 4)) for m in range(n))
        expected = sympy.rem(powers, modulus, zeta)
        assert SU2k(k).q_number(n).to_cyclotomic().as_expr() == expected


def test_what_lies_outside_the_cyclotomic_field():
    assert (I * SU2k(2).q_number(1)).to_cyclotomic().all_coeffs() == [1, 0, 0]
    for value in I * SU2k(3).q_number(1), sqrt(SU2k(3).q_number(2)), I:
        with pytest.raises(ValueError, match="not in Q"):
            value.to_cyclotomic()
