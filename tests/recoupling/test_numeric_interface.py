"""What `g.numeric` accepts, refuses and returns."""

import io
import itertools
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import sympy

from qgroup_exact import SU2, I, SU2k, _progress, sqrt
from qgroup_exact._arrays import distinct, row_order
from qgroup_exact.recoupling.groups import kernel_of
from qgroup_exact.recoupling.numeric import grids, labels

ONES = [1] * 5


@pytest.mark.parametrize(
    "spins",
    [
        [0, 1, 2],
        (0, "1", Fraction(2)),
        range(3),
        [sympy.Integer(0), np.float32(1), 2.0],
        np.array(["0", "1", "4/2"]),
        *(np.arange(3).astype(kind) for kind in ("u1", ">i4", "f2", np.longdouble, object)),
        np.arange(6)[::2] / 2,
    ],
    ids=repr,
)
def test_any_array_of_spins(spins):
    group = SU2k(5)
    expected = [float(group.six_j(j, *ONES)) for j in range(3)]
    assert group.numeric.six_j(spins, *ONES).tolist() == expected
    assert group.numeric.dimension(spins).tolist() == [float(group.dimension(j)) for j in range(3)]


def test_shapes_follow_broadcasting(monkeypatch):
    monkeypatch.setattr(grids, "BLOCK", 7)
    numeric, j = SU2k(4).numeric, np.arange(6) / 2
    found = numeric.f_symbol(j[:, None, None], 1, j[:, None], 1, 1, np.asfortranarray([j] * 6))
    expected = [numeric.f_symbol(a, 1, e, 1, 1, f) for a, e, f in itertools.product(j, repeat=3)]
    assert found.shape == (6, 6, 6) and found.ravel().tolist() == expected
    assert numeric.six_j(np.zeros((0, 3)), *ONES).shape == (0, 3)
    assert numeric.r_symbol([], 1, 1).dtype == complex and numeric.q_number([]).shape == (0,)
    assert type(numeric.six_j(np.float64(1), *ONES)) is float
    assert numeric.six_j(np.array(1), *ONES) == numeric.six_j(1, *ONES)
    for huge in [10**30], np.array([1e308]), np.array([2**64 - 1], np.uint64):
        assert numeric.six_j(huge, huge, 1, 1, 1, huge).tolist() == [0]


@pytest.mark.parametrize("group", [SU2k(0), SU2k(3), SU2(3), SU2()], ids=repr)
def test_the_rules_on_arrays_are_the_kernels(group):
    kernel, random = kernel_of(group), np.random.default_rng(0)
    j = np.arange(9) / 2
    expected = [group.admissible(*triad) for triad in itertools.product(j.tolist(), repeat=3)]
    assert group.numeric.admissible(*np.ix_(j, j, j)).ravel().tolist() == expected
    for name, places in ("six_j", []), ("three_j", [3, 4, 5]), ("clebsch_gordan", [1, 3, 5]):
        rows = random.integers(0, 4, (6, 3000), np.int64)
        rows[places] -= 1
        expected = [kernel.nonzero(name, tuple(row)) for row in rows.T.tolist()]
        assert labels.nonzero(kernel, name, rows).tolist() == expected


@pytest.mark.parametrize("bad", [0.3, -1, float("nan"), float("inf"), "x", True, None, 1j])
def test_bad_spins_get_the_exact_methods_errors(bad):
    group = SU2k(3)
    with pytest.raises((TypeError, ValueError)) as exact:
        group.six_j(bad, *ONES)
    given = [
        (bad, ""),
        ([[1, 1], [bad, 1]], "at index [1, 0], "),
        (np.array([bad]), "at index [0], "),
    ]
    if isinstance(bad, float):
        given.append((np.array([0, bad, 2]), "at index [1], "))
    for spins, place in given:
        with pytest.raises(exact.type) as error:
            group.numeric.six_j(spins, *ONES)
        assert str(error.value) == place + str(exact.value)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda n: n.six_j([1, 2], [1, 2, 3], 1, 1, 1, 1), r"\(2,\), \(3,\).*do not broadcast"),
        (lambda n: n.six_j([[1], [1, 2]], *ONES), "different lengths"),
        (lambda n: n.six_j(np.ma.array([1, 2], mask=[0, 1]), *ONES), "masked"),
        (lambda n: n.six_j(*np.ix_(*[np.arange(40)] * 6)), "4,096,000,000 values"),
        (lambda n: n.six_j(np.array([1, 10_001]), *ONES), r"\[1\], the spin 10001 is past"),
        (lambda n: n.nine_j(*[4001] * 9), "up to 4000"),
        (lambda n: n.three_j(1, 1, 1, [0.25], 0, 0), "the projection 0.25"),
        (lambda n: n.q_factorial([1, -1]), r"\[1\], \[n\]! is not defined at -1"),
        (lambda n: n.q_binomial(4, 0.5), "use an integer"),
        (lambda n: n.q_binomial(10**6, 2), "n <= 100000"),
        (lambda n: n.s_matrix(), r"SU2\(\) is not modular"),
        (lambda n: n.f_symbols(), "infinitely many"),
        (lambda n: n.f_symbol_blocks(), "infinitely many"),
        (lambda n: SU2k(3).numeric.f_symbol_blocks(0), "not positive"),
        (lambda n: SU2k(60).numeric.f_symbols(), "f_symbol_blocks"),
        (lambda n: SU2(60).numeric.f_symbols(), "too many"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call(SU2().numeric)


@pytest.mark.parametrize("rows", [1, 50, 10**12])
def test_blocks_join_to_the_table(rows):
    numeric = SU2k(2 if rows == 1 else 5).numeric
    blocks = list(numeric.f_symbol_blocks(rows))
    assert all(0 < len(values) <= rows for _, values in blocks)
    for whole, parts in zip(numeric.f_symbols(), zip(*blocks, strict=True), strict=True):
        assert np.array_equal(whole, np.concatenate(parts))


def test_blocks_start_at_once_at_any_level():
    spins, values = next(SU2k(2000).numeric.f_symbol_blocks(100))
    assert spins.shape == (100, 6) and set(abs(values)) == {1}


def test_f_matrix():
    group = SU2k(7)
    rows, columns, entries = found = group.numeric.f_matrix(1, "3/2", 2, 1.5)
    expected = group.f_matrix(1, "3/2", 2, 1.5)
    assert (tuple(rows), tuple(columns)) == (expected.rows, expected.columns)
    assert entries.tolist() == [list(map(float, row)) for row in expected.entries]
    assert np.array_equal(np.asarray(found), entries)
    assert group.numeric.f_matrix(10**30, 1, 1, 1).entries.shape == (0, 0)


@pytest.mark.parametrize("value", [sqrt(2), 0, I / 3])
def test_altered_groups(value):
    group = SU2k(3)
    assert group.numeric.f_symbol(1, *ONES) < 0
    altered = group.with_f_symbol((1, *ONES), value)
    assert altered.numeric.f_symbols()[1].tolist() == [complex(x) for _, x in altered.f_symbols()]
    assert altered.numeric.f_symbol(1, *ONES) == complex(value)
    assert altered.numeric.f_matrix(1, 1, 1, 1).entries[1, 1] == complex(value)
    assert altered.numeric.six_j(1, *ONES) == group.numeric.six_j(1, *ONES)
    assert "altered" in repr(altered.numeric)


def test_scalars_do_without_numpy():
    code = "import sys, qgroup_exact as q; q.SU2k(9).numeric.six_j(*[1] * 6); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "flint" in modules and "numpy" not in modules


def test_long_work_shows_progress_on_a_terminal(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(_progress, "DELAY", 1e9)
    quiet = list(SU2k(3).numeric.f_symbol_blocks(50))
    assert not terminal.getvalue()
    monkeypatch.setattr(_progress, "DELAY", 0)
    assert len(list(SU2k(3).numeric.f_symbol_blocks(50))) == len(quiet)
    assert "F-symbols" in terminal.getvalue() and "/120" in terminal.getvalue()


@pytest.mark.parametrize("size", [3, 2**20, 2**61, 2**63 - 1])
@pytest.mark.parametrize("width", [1, 2, 9])
def test_rows_sort_as_tuples_do(size, width):
    random = np.random.default_rng(0)
    rows = random.choice(random.integers(-size, size, 4, np.int64), (60, width))
    listed = list(map(tuple, rows.tolist()))
    assert row_order(rows).tolist() == sorted(range(60), key=listed.__getitem__)
    first, which = distinct(rows)
    assert first.tolist() == list(map(listed.index, sorted(set(listed))))
    assert np.array_equal(rows[first][which], rows)
