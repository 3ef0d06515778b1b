"""Formulas for every q."""

import cmath
import pickle
import random
import re
from fractions import Fraction
from itertools import product

import pytest
import reference
import sympy

from qgroup_exact import SU2, I, SU2k, SU2q, sqrt

g = SU2q()
bracket = g.q_number
TETRAHEDRON = g.six_j(1, 1, 1, 1, 1, 1)
SYMBOLS = [
    ("six_j", 1.5, 2, 2.5, 2, 1.5, 2),
    ("f_symbol", 1, 2, 3, 2, 1, 2),
    ("r_symbol", 1, 1.5, 0.5),
    ("twist", 1.5),
    ("triangle", 1, 2, 2),
    ("q_binomial", 7, 3),
    ("q_factorial", 5),
    ("q_number", 2.5),
    ("clebsch_gordan", 2, 1, 1.5, -0.5, 1.5, 0.5),
    ("three_j", 2, 2, 1, 0, 0, 0),
    ("nine_j", 1, 0.5, 1.5, 1, 1, 1, 1, 1.5, 0.5),
]


def samples(count, seed):
    """Sums and products of a few symbols and numbers."""
    chance = random.Random(seed)
    atoms = [
        bracket(2),
        bracket(3).sqrt(),
        bracket(0.5),
        g.q_power("-3/4"),
        TETRAHEDRON,
        I * sqrt(2),
    ]
    atoms += [g.clebsch_gordan(1, 0, 1, 0, 1, 0), g.q_power("1/3") - 2, Fraction(-2, 3)]
    for _ in range(count):
        x, y, z = chance.choices(atoms, k=3)
        yield bracket(1) * x * y + z


def read(text, q):
    """The value of a printed formula at q > 0, by Python's own arithmetic."""

    def number(n):
        return sum(q ** ((n - 1) / 2 - m) for m in range(n))

    def factorial(n):
        return number(n) * factorial(n - 1) if n else 1

    text = re.sub(r"\[(\d+)\]", r"number(\1)", re.sub(r"\[(\d+)\]!", r"factorial(\1)", text))
    names = {"number": number, "factorial": factorial, "sqrt": cmath.sqrt, "q": q, "i": 1j}
    return eval(text.replace("^", "**"), names)


def test_formulas_print_short():
    assert str(TETRAHEDRON) == str(TETRAHEDRON * bracket(7) / bracket(7)) == "([5]-1)/[4]!"
    assert TETRAHEDRON.latex() == r"\frac{[5]-1}{[4]!}"
    assert (bracket(5) - 1) / g.q_factorial(4) == TETRAHEDRON
    assert str(g.f_matrix(0.5, 0.5, 0.5, 0.5).entries[0]) == "(-1/[2], sqrt([3])/[2])"
    assert [str(x) for x in (g.r_symbol(0.5, 0.5, 0), bracket(2) ** 2 - 1, bracket(0))] == [
        "-q^(-3/4)",
        "[3]",
        "0",
    ]
    assert len(str(g.six_j(*[14] * 6))) < 100


def test_text_and_sympy_have_the_value():
    symbols = [getattr(g, name)(*spins) for name, *spins in SYMBOLS]
    for x in *symbols, *(x * 1 for x in symbols), *samples(15, 0):
        assert read(str(x), 0.64) == pytest.approx(x.at(q=0.64), rel=1e-9), x
        formula = sympy.lambdify(sympy.Symbol("q"), x.to_sympy(), "mpmath")
        for q in 0.64, -2.5, 0.3 + 0.4j, -3 - 0.5j:
            assert complex(formula(q)) == pytest.approx(x.at(q=q), rel=1e-9), (x, q)


@pytest.mark.parametrize("symbol", SYMBOLS, ids=lambda symbol: symbol[0])
def test_a_formula_gives_each_level_and_su2(symbol):
    name, *spins = symbol
    x = getattr(g, name)(*spins)
    for k in 7, 10:
        expected = getattr(SU2k(k), name)(*spins)
        # A product has lost its definition, so it is evaluated as a rational function.
        assert x.at(k=k) == (x * 1).at(k=k) == expected
        assert x.at(q=cmath.exp(2j * cmath.pi / (k + 2))) == pytest.approx(complex(expected))
        assert x.conjugate().at(k=k) == expected.conjugate()
    assert x.at(q=1) == float(getattr(SU2(), name)(*spins))
    assert pickle.loads(pickle.dumps(x)) == x


def test_six_j_symbols_agree_with_mpmath():
    for labels in product(range(1, 4), repeat=6):
        value = (g.six_j(*(n / 2 for n in labels)) * 1).at(k=6)
        assert abs(reference.six_j(6, *labels) - value.to_mpmath(40)) < 1e-35


def test_arithmetic_is_that_of_a_field():
    for x, y, z in zip(*(samples(12, seed) for seed in range(3)), strict=True):
        assert (x + y) * z == x * z + z * y and (x - y) + y == x != x + 1
        assert hash(x * y) == hash(y * x)
        assert y / x * x == y and x**-2 * x**3 == x
        assert (x * y - z).at(q=0.3 + 2j) == pytest.approx(
            x.at(q=0.3 + 2j) * y.at(q=0.3 + 2j) - z.at(q=0.3 + 2j)
        )
    half = bracket(2) / (2 * bracket(2))
    assert {half, Fraction(1, 2), 0.5} == {half} and {g.sign(0.5), I, 1j} == {I}
    assert sqrt(-8 * bracket(6) / bracket(2)) ** 2 == -8 * bracket(6) / bracket(2)
    assert g.q_power("1/2") + g.q_power("-1/2") == bracket(2) != SU2k(5).q_number(2)


@pytest.mark.parametrize("q", [-0.7, cmath.exp(2.5j), -1.2 - 0.4j])
def test_the_branch_keeps_an_f_matrix_orthogonal(q):
    rows = [[x.at(q=q) for x in row] for row in g.f_matrix(1, 1.5, 2, 1.5).entries]
    for (m, left), (n, right) in product(enumerate(rows), repeat=2):
        assert sum(map(complex.__mul__, left, right)) == pytest.approx(int(m == n), abs=1e-8)


def test_the_pentagon_holds_for_every_q():
    f = g.f_symbol
    j1, j2, j3, j4, j5, j6, j7, j8, j9 = 1, 1.5, 1, 1.5, 1.5, 1, 1.5, 2, 1.5
    terms = (
        f(j1, j2, j5, j3, j4, j) * f(j6, j7, j4, j, j1, j8) * f(j8, j7, j, j3, j2, j9)
        for j in g.fuse(j1, j4)
    )
    assert sum(terms) == f(j1, j2, j5, j9, j6, j8) * f(j6, j7, j4, j3, j5, j9) != 0


def test_a_pole_names_the_triad():
    for x, place in product((TETRAHEDRON, TETRAHEDRON + 1), ({"k": 2}, {"q": 1j}, {"q": -1j})):
        with pytest.raises(ValueError, match=r"the triad \(1, 1, 1\) is not admissible"):
            x.at(**place)
    with pytest.raises(ValueError, match=r"the triad \(1, 1, 2\) is not admissible"):
        g.r_symbol(1, 1, 2).at(k=3)
    with pytest.raises(ValueError, match="pole at k = 1;"):
        (1 / bracket(3)).at(k=1)
    with pytest.raises(ValueError, match="pole"):
        (1 / (2 * bracket(2) - 5)).at(q=4)


def test_a_limit_is_taken_where_there_is_no_pole():
    assert (TETRAHEDRON * bracket(4)).at(k=2) == -sqrt(2)
    assert g.q_binomial(12, 6).at(k=4) == SU2k(4).q_binomial(12, 6) == 2
    assert bracket(4).sqrt().at(k=2) == 0 and (2 * bracket(2) - 5).at(q=4) == 0
    x = (bracket(8) / bracket(4)).sqrt()
    near = x.at(q=cmath.exp(0.5j * cmath.pi * (1 - 1e-9)))
    assert x.at(k=2) == sqrt(-2) and near**2 == pytest.approx(-2)


def test_the_type_of_a_value():
    assert type(TETRAHEDRON.at(q=0.64)) is type(TETRAHEDRON.at(q="16/25")) is float
    assert type(TETRAHEDRON.at(q=-2)) is type(g.sign(0.5).at(q=2)) is complex
    assert TETRAHEDRON.at(q="0.5-2i") == TETRAHEDRON.at(q=0.5 - 2j)
    assert TETRAHEDRON.at(q=sympy.Rational(1, 2)) == TETRAHEDRON.at(q=0.5)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: TETRAHEDRON.at(), TypeError, "one of k and q"),
        (lambda: TETRAHEDRON.at(k=3, q=2), TypeError, "one of k and q"),
        (lambda: TETRAHEDRON.at(k=2.5), TypeError, "not an integer"),
        (lambda: TETRAHEDRON.at(k=10**6), ValueError, "past the limit"),
        (lambda: TETRAHEDRON.at(q=0), ValueError, "no inverse"),
        (lambda: TETRAHEDRON.at(q=float("inf")), ValueError, "not a finite number"),
        (lambda: TETRAHEDRON.at(q="1e99999"), ValueError, "not a finite number"),
        (lambda: TETRAHEDRON.at(q=[2]), TypeError, "not a number"),
        (lambda: TETRAHEDRON.at(q=sympy.Symbol("q")), TypeError, "not a number"),
        (lambda: g.twist(50).at(q=2), OverflowError, "too large"),
        (lambda: float(TETRAHEDRON), TypeError, "use at"),
        (lambda: g.s_matrix(), ValueError, "not modular"),
        (lambda: TETRAHEDRON + 0.5, TypeError, "not exact"),
        (lambda: TETRAHEDRON * SU2k(5).q_number(2), TypeError, "for every q"),
        (lambda: TETRAHEDRON / bracket(0), ZeroDivisionError, "exact zero"),
        (lambda: (bracket(3) + 2).sqrt(), ValueError, "not a product"),
        (lambda: TETRAHEDRON ** (10**9), ValueError, "past the limit"),
        (lambda: g.q_power(10**9) + 1, ValueError, "past the limit"),
        (lambda: g.q_power(0.1) + 1, ValueError, "past the limit"),
        (lambda: bracket(10**12), ValueError, "past the limit"),
        (lambda: g.six_j(*[51] * 6), ValueError, "up to 50"),
    ],
)
def test_bad_input_is_refused(call, error, message):
    with pytest.raises(error, match=message):
        call()
