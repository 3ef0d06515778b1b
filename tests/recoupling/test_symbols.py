import itertools
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import reference
import sympy
from sympy.physics.wigner import wigner_6j

from qgroup_exact import SU2, SU2k, sqrt

mp = reference.mp
HALF = Fraction(1, 2)


def close(value, rough):
    return abs(mp.mpf(value.to_mpmath(50)) - rough) < 1e-45


@pytest.mark.parametrize("k", range(4))
def test_every_labelling_agrees_with_mpmath(k):
    group = SU2k(k)
    for labels in itertools.product(range(k + 2), repeat=6):
        spins = [n / 2 for n in labels]
        assert close(group.f_symbol(*spins), reference.f_symbol(k, *labels))


@pytest.mark.parametrize("k", [5, 6, 8, 10, 12])
def test_sampled_symbols_agree_with_mpmath(k):
    group = SU2k(k)
    for spins, value in random.Random(k).sample(list(group.f_symbols()), 100):
        labels = [int(2 * j) for j in spins]
        assert close(value, reference.f_symbol(k, *labels))
        assert close(group.six_j(*spins), reference.six_j(k, *labels))


@pytest.mark.parametrize(
    ("k", "symbols", "zeros"),
    [(0, 1, 0), (1, 8, 0), (3, 120, 0), (4, 329, 1), (8, 6105, 52), (12, 43953, 341)],
)
def test_counts_of_symbols_and_accidental_zeros(k, symbols, zeros):
    values = [value for _, value in SU2k(k).f_symbols()]
    assert (len(values), values.count(0)) == (symbols, zeros)


def test_undeformed_agrees_with_sympy():
    for spins, _ in random.Random(0).sample(list(SU2(7).f_symbols()), 200):
        assert SU2().six_j(*spins).to_sympy() == wigner_6j(*map(sympy.Rational, spins))
    assert SU2().six_j(*[80] * 6).to_sympy() == wigner_6j(*[80] * 6)


def test_truncation_limits_spins_and_not_their_sum():
    assert SU2(2).six_j(*[1] * 6) == Fraction(1, 6) and SU2k(2).six_j(*[1] * 6) == 0
    assert SU2(1).six_j(*[1] * 6) == 0 == SU2(1).dimension(1)
    assert SU2(3).fuse(1, 1.5) == (HALF, 3 * HALF) and SU2k(3).fuse(1, 1.5) == (HALF,)
    with pytest.raises(ValueError, match="truncate"):
        SU2().spins()


@pytest.mark.parametrize("k", [0, 3, 10, None])
def test_q_numbers_factorials_and_triangles(k):
    group = SU2() if k is None else SU2k(k)
    for n in range(-30, 31):
        assert close(group.q_number(Fraction(n, 2)), reference.q_number(k, n / 2))
    for n in range(14):
        assert close(group.q_factorial(n) / 10**10, reference.q_factorial(k, n) / 10**10)
    expected = group.q_factorial(1) / group.q_factorial(3) if k != 0 else 0
    assert group.triangle(HALF, HALF, 1) == expected


def test_f_matrix():
    phi = SU2k(3).q_number(2)
    rows, columns, entries = SU2k(3).f_matrix(1, 1, 1, 1)
    assert rows == columns == (0, 1)
    assert entries == ((1 / phi, -1 / sqrt(phi)), (-1 / sqrt(phi), -1 / phi))
    assert SU2k(3).f_matrix(1, 1, 1, HALF) == ((), (), ())


@pytest.mark.parametrize(
    "half",
    [
        "1/2", " 0.5 ", ".5", 0.5, HALF, Decimal("0.5"), sympy.S.Half, sympy.Float(0.5),
        np.float64(0.5), np.float32(0.5), flint.fmpq(1, 2), flint.arb(0.5), mpmath.mpf(0.5),
    ],
    ids=repr,
)  # fmt: skip
def test_spin_types(half):
    for one in 1, "1", 1.0, np.int64(1), np.uint8(1), sympy.Integer(1), flint.fmpz(1):
        assert SU2k(2).f_symbol(half, half, one, half, half, one) == 1 / sqrt(2)


@pytest.mark.parametrize(
    "spin",
    [
        Fraction(1, 3), -1, -0.5, "-1/2", 0.3, float("nan"), float("inf"), True, np.True_, None,
        "x", "", "1/0", "1e999999999", 1j, [1], sympy.sqrt(2), sympy.nan, sympy.oo,
        Decimal("0.5000000000000000000001"), Decimal("NaN"),
        sympy.Float("0.5" + "0" * 30 + "1", 50), flint.arb(0.5, 0.1), sqrt(2),
    ],
    ids=repr,
)  # fmt: skip
def test_malformed_spins_raise_even_after_a_lookalike(spin):
    group = SU2k(4)
    assert group.f_symbol(1, 0, 1, 1, 0, 1) == 1
    with pytest.raises((ValueError, TypeError)):
        group.f_symbol(spin, 0, 1, 1, 0, 1)


def test_forbidden_spins_give_zero():
    group = SU2k(3)
    assert group.f_symbol(*[HALF] * 6) == group.six_j(*[10**9] * 6) == group.dimension(2.5) == 0
    assert not group.admissible(1.5, 1.5, 1) and group.admissible(1, 1, 1)


@pytest.mark.parametrize("k", [-1, 2.5, "3", True, None, 10**9])
def test_bad_levels(k):
    with pytest.raises((ValueError, TypeError), match="k = "):
        SU2k(k)


def test_threads_and_history_change_nothing():
    def table(k):
        flint.ctx.prec = 8 + k  # A careless neighbour.
        group = SU2k(k)
        spins = [(j, j, 1, j, j, j) for j in range(1, k // 3)]
        return [(float(x), str(x)) for x in itertools.starmap(group.f_symbol, spins)]

    levels, saved = [23, 26, 23, 29, 26, 29] * 2, flint.ctx.prec
    try:
        with ThreadPoolExecutor(6) as pool:
            threaded = list(pool.map(table, levels))
    finally:
        flint.ctx.prec = saved
    for k, rows in zip(levels, threaded, strict=True):
        assert rows == threaded[levels.index(k)]
        for j, (value, _) in enumerate(rows, start=1):
            rough = reference.f_symbol(k, 2 * j, 2 * j, 2, 2 * j, 2 * j, 2 * j)
            assert value == float(Decimal(str(rough)))


def test_altering_a_symbol_leaves_the_original():
    group = SU2k(3)
    altered = pickle.loads(pickle.dumps(group.with_f_symbol((1,) * 6, 7)))
    assert altered.f_symbol(*[1] * 6) == 7 != group.f_symbol(*[1] * 6)
    assert altered != group == SU2k(3) != SU2(3)
    with pytest.raises(ValueError, match="admissible"):
        group.with_f_symbol((HALF,) * 6, 1)
