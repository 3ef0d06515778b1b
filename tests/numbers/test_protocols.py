"""A Number among Python's numbers and other libraries. Fraction and float are the references."""

import math
import numbers
import operator
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import reference
import sympy

from qgroup_exact import SU2, I, Number, SU2k, sqrt
from qgroup_exact.identities import identity, prove

PHI = (1 + sqrt(5)) / 2
X = SU2k(3).f_symbol(1, 1, 0, 1, 1, 1)  # -PHI^(-1/2)
BINARY = operator.add, operator.sub, operator.mul, operator.truediv, operator.floordiv, operator.mod


def test_a_rational_number_does_what_its_fraction_does():
    rng = random.Random(1)
    for _ in range(60):
        x = Fraction(rng.randint(-60, 60) or 1, rng.choice([1, 2, 3, 4, 8, 20]))
        number = SU2k(3).q_number(1) * x
        for function in round, int, math.trunc, math.floor, math.ceil:
            assert function(number) == function(x) and type(function(number)) is int
        for places in -1, 0, 1, 2:
            assert round(number, places) == round(x, places)
            assert type(round(number, places)) is Number
        assert number.as_integer_ratio() == x.as_integer_ratio()
        assert number.is_integer() == (x.denominator == 1)
        for other in rng.randint(1, 5), Fraction(-7, 3), 1.75, -2.0:
            for operation in [*BINARY, divmod]:
                for ours, theirs in ((number, other), (x, other)), ((other, number), (other, x)):
                    got, wanted = operation(*ours), operation(*theirs)
                    assert got == wanted and isinstance(got, float) == isinstance(wanted, float)
        assert number**0.5 == x**0.5 and 1.5**number == 1.5**x and number + 1j == x + 1j


def test_irrational_numbers_round_and_divide_exactly():
    near = 10**30 + Fraction(1, 2) + sqrt(2) / 10**30
    assert (round(near), int(near), int(-near)) == (10**30 + 1, 10**30, -(10**30))
    assert round(X, 20) == Fraction("-0.78615137775742328607")
    assert divmod(7, PHI) == (4, 5 - 2 * sqrt(5)) and PHI % 1 == 1 / PHI and PHI**2 // PHI**2 == 1
    for action in int, round, lambda z: z // 2, lambda z: (1 + I) % z, lambda z: z < 1j:
        with pytest.raises(TypeError):
            action(1 + I)


def test_powers_are_exact_where_square_roots_give_them():
    assert PHI ** Fraction(-1, 2) == -X and 4 ** Number(Fraction(3, 2)) == 8
    assert Number(2) ** Fraction(3, 4) == sqrt(2 * sqrt(2)) and PHI ** Number(2) == PHI + 1
    assert Number(-4) ** Fraction(1, 4) == 1 + I
    for power in PHI ** Fraction(1, 4), PHI ** Fraction(1, 3), 2**PHI, PHI**2.0:
        assert type(power) is float
    assert PHI ** Fraction(1, 4) == float(PHI) ** 0.25


def test_a_number_is_real_exactly_if_its_value_is():
    kinds = numbers.Number, numbers.Complex, numbers.Real
    for value, real in (X, True), (I * I, True), (I, False), (X + I / 10**400, False):
        assert [isinstance(value, kind) for kind in kinds] == [True, True, real]
        assert type(value) is Number and not isinstance(value, numbers.Rational)


@pytest.mark.parametrize(
    "sides",
    [
        lambda d: (d, float(d)),
        lambda d: (d * 1.0, d),
        lambda d: (d + 0.5 - 0.5, d),
        lambda d: (0.0 * d, 0),
        lambda d: (d**0.0, 1),
        lambda d: (np.float64(1) * d, d),
        lambda d: (d * 1j, I * d),
        lambda d: ((d + 1) ** Fraction(1, 3), (d + 1) ** Fraction(1, 3)),
        lambda d: (mpmath.mpf(1) * d, d),
    ],
)
def test_an_identity_refuses_a_float(sides):
    @identity()
    def claim(g, a):
        return sides(g.dimension(a))

    with pytest.raises(TypeError, match="exact"):
        prove(claim, SU2k(1))


def test_numpy():
    rough = -(((1 + 5**0.5) / 2) ** -0.5)
    assert np.isclose(X, rough) and np.isclose(rough, X) and np.isclose(a=I * X, b=1j * rough)
    assert np.allclose([X, X], X) and not np.isclose(X, PHI, atol=Number(1))
    assert np.sqrt(PHI) == -1 / X and np.sqrt(-X) == pytest.approx((-rough) ** 0.5)
    assert np.array([X, PHI]).dtype == object and np.array([X], float)[0] == float(X)
    assert np.round(X, 2) == Fraction(-79, 100) and np.sum(X) == X and np.shape(X) == ()
    assert type(np.int64(2) * X) is Number and np.float64(2) * X == 2 * float(X)


def test_mpmath_gets_its_own_precision():
    mp = reference.mp
    assert abs(mp.mpf(X) + 1 / mp.sqrt(mp.phi)) < 4 * mp.eps
    assert abs(mp.exp(I * X) - mp.expj(-1 / mp.sqrt(mp.phi))) < 4 * mp.eps
    assert mpmath.mpf(X) == float(X) and type(X * mpmath.mpf(2)) is mpmath.mpf


def test_sympy_surds_and_sines():
    s, pi = sympy.sqrt, sympy.pi
    assert sympy.latex(X) == X.latex() and Number(sympy.GoldenRatio) == PHI
    for surd in [
        (1 + s(5)) / 2,
        1 / s(s(2) + s(3) + 1),
        s(2 + s(2 + s(2))),
        2 ** sympy.Rational(-3, 4) - sympy.I * s(7),
        s(1 + sympy.I),
        sympy.sin(9 * pi / 7) * sympy.tan(pi / 14) + sympy.cos(3 * pi / 7),
        sympy.exp(-2 * sympy.I * pi / 9),
        (-1) ** sympy.Rational(2, 7),
    ]:
        assert abs(reference.mp.mpmathify(Number(surd)) - surd._to_mpmath(200)) < 1e-45
    for k in 3, 6, 9:
        value = SU2k(k).f_symbol(1, 0.5, 1.5, 0.5, 1, 1)
        assert Number(value.to_sympy()) == value


def random_spec(rng, real):
    pieces = [
        ["", "", "<", ">", "^", "*^", *["0>", "=", "0=", "_="] * real],
        ["", "", "+", "-", " "],
        ["", "", "z"],
        ["", "", "#"],
        ["", "", "0"] if real else [""],
        ["", *map(str, range(1, 25))],
        ["", "", ",", "_"],
        ["", ".30", *(f".{n}" for n in range(10))],
        ["", "", *"eEfFgG", *"%" * real],
    ]
    return "".join(map(rng.choice, pieces))


def test_every_format_is_that_of_the_equal_float():
    rng = random.Random(2)
    edges = [0, 1, 0.5, 2.5, 0.125, 9.9999999, 99999.5, 1e-4, 9.99999e-5, 123456, 1e16, 1e22, 100]
    for _ in range(6000):
        parts = [
            rng.choice([1, -1]) * rng.choice([rng.choice(edges), 10 ** rng.uniform(-9, 12)]) + 0.0
            for _ in range(2)
        ]
        real = rng.random() < 0.8 or not parts[1]
        spec = random_spec(rng, real)
        if "%" in spec:  # A float would round once more, when it is multiplied by 100.
            parts[0] = round(parts[0] % 1e6 * 2**20) / 2**20
        rough = parts[0] if real else complex(*parts)
        exact = Number(Fraction(rough.real)) + I * Fraction(rough.imag)
        if set(spec) & set(".eEfFgG%+- z#,_="):
            assert format(exact, spec) == format(rough, spec), (rough, spec)


def test_formats_give_the_digits_of_the_number_itself():
    assert f"{SU2().six_j(2, 2, 2, 2, 2, 2):.4}" == "-0.04286"
    assert f"{Number(123456):.3}" == "1.23e+05" and f"{Number(0):.3e}" == "0.000e+00"
    assert f"{sqrt(2):.30f}" == "1.414213562373095048801688724210"
    assert f"{I * sqrt(2):.25}" == "1.414213562373095048801689j"
    assert f"{Number(Fraction(15, 100)):.1f} {sqrt(2) * 10**400:.2e}" == "0.2 1.41e+400"
    assert f"{sqrt(2):9}|{sqrt(2):<9}|{sqrt(2)}" == "  sqrt(2)|sqrt(2)  |sqrt(2)"
    for spec in ".4s", "d", ".200000f":
        with pytest.raises(ValueError, match="format"):
            format(sqrt(2), spec)


def test_an_f_matrix_converts_and_multiplies():
    f = SU2k(5).f_matrix(0.5, 1.5, 1, 1)
    rows, columns, entries = f
    assert f == (rows, columns, entries) and rows != columns and f.shape == (2, 2)
    rough = [
        [float(reference.f_symbol(5, 1, 3, int(2 * e), 2, 2, int(2 * x))) for x in columns]
        for e in rows
    ]
    assert np.array(f).dtype == float and np.array_equal(f, rough)
    assert not sympy.Matrix(f).has(sympy.Float) and sympy.Matrix(f) == f.to_sympy()
    assert [Number(x) for x in f.to_sympy()] == [x for row in entries for x in row]
    assert f @ f.T == (rows, rows, ((1, 0), (0, 1)))
    other = [[1, 2], [3, 5]]
    for product, wanted in (f @ other, np.dot(rough, other)), (other @ f, np.dot(other, rough)):
        assert type(product[0][0]) is Number and np.allclose(np.array(product, float), wanted)
    assert np.allclose(f @ np.array(other), np.dot(rough, other))
    assert np.allclose(np.array(other) @ f, np.dot(other, rough))
    assert f @ sympy.eye(2) == f.to_sympy() and [0, 1] @ f == entries[1]
    assert all(x.latex() in f._repr_latex_() for x in entries[0]) and sympy.latex(f) == f.latex()
    with pytest.raises(ValueError, match="2 columns does not multiply one of 1 rows"):
        f @ SU2k(5).f_matrix(0, 0, 0, 0)
