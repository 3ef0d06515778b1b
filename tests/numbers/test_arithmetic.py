import copy
import pickle
import random
from fractions import Fraction

import pytest
import reference
import sympy
from flint import fmpq, fmpz

from qgroup_exact import SU2, I, Number, SU2k, sqrt
from qgroup_exact.numbers import radicals

mp = reference.mp


def random_pair(rng, k):
    """A random sum of roots, and the same sum in mpmath."""
    group, exact, rough = SU2k(k), Number(0), mp.mpc(0)
    for _ in range(rng.randint(1, 3)):
        a, b, c = (rng.randint(1, k + 1) for _ in range(3))
        scale, sign = rng.randint(-3, 3), rng.choice([1, 1, 2, -1])
        exact += scale * group.q_number(a) * sqrt(sign * group.q_number(b) * group.q_number(c))
        q = [reference.q_number(k, n) for n in (a, b, c)]
        rough += scale * q[0] * mp.sqrt(sign * q[1] * q[2])
    return exact, rough


def close(x, rough):
    return abs(mp.mpmathify(x.to_mpmath(80)) - rough) < mp.mpf(10) ** -70 * (1 + abs(rough))


@pytest.mark.parametrize("k", [0, 1, 2, 3, 4, 5, 6, 8, 10, 16])
def test_field_operations_agree_with_mpmath(k):
    rng = random.Random(k)
    for _ in range(15):
        (x, u), (y, v) = random_pair(rng, k), random_pair(rng, k)
        assert close(x + y, u + v) and close(x - y, u - v) and close(x * y, u * v)
        assert close(x.conjugate(), u.conjugate()) and close(x.imag, u.imag)
        assert bool(y) == (abs(v) > 1e-60)
        if y:
            assert close(x / y, u / v)
            assert x / y * y == x and hash(x / y * y) == hash(x)
        assert (x + y) ** 2 == x * x + 2 * x * y + y * y


@pytest.mark.parametrize(("k", "rank"), [(6, 2), (8, 3), (10, 3), (12, 4), (16, 4)])
def test_q_numbers_are_dependent_modulo_squares(k, rank):
    group = SU2k(k)
    roots = [sqrt(group.q_number(n)) for n in range(2, k // 2 + 2)]
    terms = {radical: None for root in roots for radical in root._terms}
    assert len(radicals.span(group._kernel.field, terms)) == 2**rank


def test_hidden_zero_is_found():
    q = SU2k(6).q_number  # [2][4] = sqrt(2) [2]^2 and [3] = [2]^2 / sqrt(2)
    left, right = sqrt(q(2) * q(3) * q(4)), q(2) ** 2
    assert left._terms.keys() != right._terms.keys()
    assert left == right and hash(left) == hash(right) and not left - right
    assert repr(float(left - right)) == "0.0"
    assert left != right + Fraction(1, 10**200)


def test_characters_alone_never_make_a_square():
    field = SU2k(3)._kernel.field
    primes = [p for p, _ in radicals._split_primes(field)]
    residue_everywhere = 1 + 4 * sympy.prod(primes)
    for n in residue_everywhere, primes[0] * primes[1]:
        assert radicals.in_field(field, frozenset([(int(n),)])) is None
    assert sqrt(SU2k(3).q_number(1) * 5 * primes[0] ** 2) == primes[0] * (
        2 * SU2k(3).q_number(2) - 1
    )


def test_large_prime_squares_under_a_root():
    p, q = 2**89 - 1, 2**107 - 1
    assert sqrt(p * p * q) == p * sqrt(q)
    assert sqrt(p * q) - sqrt(p) * sqrt(q) == 0


def test_rationals_compare_and_hash_as_python_does():
    half = SU2k(2).q_number(2) ** -2
    for same in Fraction(1, 2), 0.5, complex(0.5), fmpq(1, 2), sympy.Rational(1, 2):
        assert half == same
    assert {half, Fraction(1, 2), 0.5} == {0.5}
    assert hash(Number(Fraction(1, 3))) == hash(Fraction(1, 3)) and Number(Fraction(1, 3)) != 1 / 3
    assert I == 1j and hash(I) == hash(1j)
    assert sqrt(2) != 2**0.5 and half != "1/2" and half != float("nan")
    assert 1 - half == half and 2 / half == fmpz(4) and half.to_fraction() == Fraction(1, 2)


def test_order_is_exact():
    x = (1 + sqrt(2)) ** -200
    assert x > 0 and x.sign() == 1 and (-x).sign() == -1 and Number(0).sign() == 0
    assert 1 + x > 1 and not 1 + x <= 1 and abs(-x) == x and x < float("inf")
    assert sorted([sqrt(3), Fraction(3, 2), sqrt(2), 2]) == [sqrt(2), Fraction(3, 2), sqrt(3), 2]
    assert abs(3 + 4 * I) == 5
    with pytest.raises(TypeError, match="not real"):
        sorted([I, I])


def test_mixed_levels():
    assert SU2k(2).q_number(2) == sqrt(2) == SU2k(6).q_number(3) - 1
    assert len({SU2k(2).q_number(2), sqrt(2), SU2k(6).q_number(3) - 1}) == 1
    assert SU2k(3).q_number(2) == SU2k(8).q_number(3) - SU2().q_number(1)
    total = sqrt(SU2k(3).q_number(2)) + sqrt(SU2k(5).q_number(3))
    assert close(total, mp.sqrt(reference.q_number(3, 2)) + mp.sqrt(reference.q_number(5, 3)))
    assert "]_33" in str(total)
    far, apart = SU2k(99).q_number(2), SU2k(101).q_number(2)
    assert far != apart
    with pytest.raises(ValueError, match="levels 99 and 101"):
        far + apart


def test_numbers_are_immutable_and_pickle():
    x = SU2k(5).f_symbol(1, 0.5, 0.5, 1, 0.5, 1.5)
    for value in x, x + I, Number(0):
        for twin in pickle.loads(pickle.dumps(value)), copy.deepcopy(value):
            assert twin == value and hash(twin) == hash(value) and str(twin) == str(value)
    with pytest.raises(AttributeError):
        x.real = 1
    y = x
    y += 1
    assert y - x == 1


@pytest.mark.parametrize(
    ("action", "error", "words"),
    [
        (lambda: Number(0.5), TypeError, "not an exact number"),
        (lambda: Number(sympy.sqrt(2) * 0.5), TypeError, "not an exact number"),
        (lambda: Number(sympy.Symbol("x")), TypeError, "not an exact number"),
        (lambda: Number(sympy.cbrt(2)), ValueError, "use rationals, i, square roots"),
        (lambda: Number(sympy.cos(sympy.pi / 5003)), ValueError, "level 5001, past the limit"),
        (lambda: 1 / SU2k(3).q_number(5), ZeroDivisionError, "exact zero"),
        (lambda: sqrt(sqrt(sqrt(2))), ValueError, "no Number is its root"),
        (lambda: sqrt(2).to_fraction(), ValueError, "not rational"),
        (lambda: sqrt(2).to_mpmath(0), ValueError, "digits"),
        (lambda: float(I), TypeError, "not real"),
    ],
)
def test_errors(action, error, words):
    with pytest.raises(error, match=words):
        action()
