"""Roots of sums of roots, and the forms that numbers print in."""

import pickle
import random
import re
from fractions import Fraction

import pytest
import reference
import sympy

from qgroup_exact import I, Number, SU2k, sqrt
from qgroup_exact.numbers import roots
from qgroup_exact.numbers.forms import radical_form

mp = reference.mp


def close(x, rough):
    return abs(mp.mpmathify(x) - rough) < mp.mpf(10) ** -60


def test_equal_numbers_have_equal_roots():
    for surd, twin in [
        ((1 + sqrt(5)) / 2, SU2k(3).q_number(2)),
        (1 + sqrt(2), SU2k(6).q_number(3)),
        (sqrt(2 + sqrt(2)), SU2k(6).q_number(2)),
        ((sqrt(6) + sqrt(2)) / 2, SU2k(10).q_number(2)),
        (sqrt(SU2k(5).q_number(2) + 2), SU2k(12).q_number(2)),
        (SU2k(5).q_number(1) * sqrt(3), SU2k(4).q_number(2)),
    ]:
        ours, theirs = sqrt(surd), sqrt(twin)
        assert ours == theirs and hash(ours) == hash(theirs) and not ours - theirs
        assert ours != theirs + Fraction(1, 10**100) and ours * ours == surd
        assert pickle.loads(pickle.dumps(ours)) == theirs
        assert close(ours, mp.sqrt(mp.mpf(twin)))


def test_hidden_zeros_among_nested_roots():
    assert sqrt(5 + 2 * sqrt(6)) - sqrt(2) - sqrt(3) == 0
    assert sqrt(2 + sqrt(2)) * sqrt(2 - sqrt(2)) == sqrt(2)
    assert sqrt(sqrt(5) + 2) + sqrt(sqrt(5) - 2) == sqrt(2 * sqrt(5) + 2)
    assert sqrt(1 + sqrt(2)) + sqrt(sqrt(2) - 1) != sqrt(2 * sqrt(2) + 2) + Fraction(1, 10**90)


def test_random_roots_are_the_principal_ones():
    rng = random.Random(5)
    for _ in range(40):
        x = rng.randint(-4, 4) + sum(rng.randint(-3, 3) * sqrt(d) for d in rng.sample([2, 3, 5], 2))
        assert sqrt(x) ** 2 == x and close(sqrt(x), mp.sqrt(mp.mpf(x)))
    for k in 3, 4, 5:
        q = SU2k(k).q_number
        for _ in range(8):
            z = rng.randint(-2, 2) + rng.randint(-2, 2) * sqrt(q(2)) + rng.choice([1, I]) * sqrt(7)
            assert sqrt(z * z) in (z, -z) and close(sqrt(z * z), mp.sqrt(mp.mpmathify(z * z)))
            assert sqrt(q(3) * z.real**2) == sqrt(q(3)) * abs(z.real)


def test_a_wrongly_suggested_level_gives_no_root(monkeypatch):
    monkeypatch.setattr(roots, "_least_order", lambda home, radical: 7)
    with pytest.raises(ValueError, match="no Number is its root"):
        sqrt(1 + sqrt(13))


@pytest.mark.parametrize(
    ("value", "text", "latex"),
    [
        (sqrt(sqrt(2) / 2), "2^(-1/4)", "2^{-1/4}"),
        (-sqrt(9 * sqrt(3)), "-3*3^(1/4)", r"-3\cdot 3^{1/4}"),
        (
            sqrt(9 * (5 - 2 * sqrt(5)) / 20),
            "3*sqrt((5-2*sqrt(5))/5)/2",
            r"\frac{3\sqrt{\frac{5-2\sqrt{5}}{5}}}{2}",
        ),
        (sqrt(SU2k(6).q_number(2)), "sqrt([2])", r"\sqrt{[2]}"),
        (sqrt(4 * SU2k(9).q_number(2) ** 3), "2*[2]*sqrt([2])", r"2[2]\sqrt{[2]}"),
    ],
)
def test_closed_forms(value, text, latex):
    assert (str(value), value.latex()) == (text, latex)


def squares_under_roots(text):
    """The square factors and the powers that stand in a product directly under a root."""
    for start in re.finditer(r"sqrt\(", text):
        depth, outer = 1, ""
        for character in text[start.end() :]:
            depth += (character == "(") - (character == ")")
            if not depth:
                break
            outer += character * (depth == 1)
        if not re.search(r"[-+]", outer):
            numbers = map(int, re.findall(r"(?<![\[\d])\d+", outer))
            yield from (n for n in numbers if max(sympy.factorint(n).values(), default=1) > 1)
            yield from re.findall(r"\^", outer)


@pytest.mark.parametrize("k", [4, 6, 7, 8])
def test_no_square_stays_under_a_root(k):
    assert list(squares_under_roots("sqrt(9*(5-2*sqrt(5))/20)+sqrt([2]^3)")) == [9, 20, "^"]
    values = {abs(float(x)): x for spins, x in SU2k(k).f_symbols() if x and spins[0] <= 1.5}
    for value in values.values():
        assert not list(squares_under_roots(str(value))), value


@pytest.mark.parametrize("k", [5, 6, 7, 10, 13, 14, 15, 18])
def test_radicals_are_given_exactly_where_the_degree_is_a_power_of_two(k):
    group, rng = SU2k(k), random.Random(k)
    values = [group.q_number(n) for n in range(2, 6)]
    while len(values) < 10:
        values += filter(None, [group.f_symbol(*(rng.randint(1, 3) for _ in range(6)))])
        values += [group.f_symbol(1, 1, 1, 1, 1, 0) - I * values[-1]] * (len(values) == 9)
    for value in values:
        form = radical_form(value._field, value._terms)
        assert (form is not None) == (value.minimal_polynomial().degree().bit_count() == 1)
        if form is not None:
            assert re.fullmatch(r"(sqrt|[-+*/^()\di])+", form.text())
            parsed = sympy.sympify(form.text(), {"i": sympy.I})
            assert close(value, mp.mpmathify(parsed.evalf(90)._to_mpmath(300)))


def test_radicals_as_a_person_writes_them():
    x = SU2k(14).q_number(2)
    assert radical_form(x._field, x._terms).text() == "sqrt(2+sqrt(2+sqrt(2)))"


def test_arithmetic_at_a_high_level_prints_briefly():
    g = SU2k(200)
    q = g.q_number
    assert str(q(50) * q(60) / q(77) ** 2) == "[50]*[60]/[77]^2"
    assert str(sqrt(q(3) / q(5))) == "sqrt([3]/[5])" and str(1 / (q(9) + 1)) == "1/([9]+1)"
    assert str(2 * g.six_j(*[1] * 6)) == "2*([4]-[2])/([3]*[4])"
    assert 2 * g.six_j(*[1] * 6) == 2 * (q(4) - q(2)) / (q(3) * q(4))
    assert str(SU2k(103).q_number(50) + 1) == "[50]+1"
    symbol = g.six_j(*[20] * 6)
    assert str(-symbol) == "-" + str(symbol) and str(-(-symbol)) == str(symbol)  # noqa: B002
    assert str(pickle.loads(pickle.dumps(-symbol))) == str(-symbol)


def test_a_long_formula_gives_way_to_a_marked_decimal():
    x = SU2k(60).f_symbol(*[5] * 6) + 1
    digits = mp.nstr(reference.f_symbol(60, *[10] * 6) + 1, 16)
    assert (str(x), x.latex()) == ("~" + digits, r"\approx " + digits)
    assert "[" in x.formula() and "[" in x.latex(exact=True)
    assert str(Number(10**200)) == "1" + "0" * 200
