from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
import reference

from qgroup_exact import SU2, SU2k
from qgroup_exact.audit import select_labels
from qgroup_exact.audit.calling import selection
from qgroup_exact.audit.entries import UNBOUNDED
from qgroup_exact.audit.judging.reference import Reference
from qgroup_exact.recoupling import balls, census, definition, exact, zeros
from qgroup_exact.recoupling.kernel import Kernel


def truth(k, rows, f_symbols=True):
    levels = np.full(len(rows), UNBOUNDED if k is None else k)
    return Reference(k is not None).truth(np.array(rows), levels, "f" if f_symbols else "6j")


@pytest.mark.parametrize("k", [1, 4, 7, 30, 200, None])
@pytest.mark.parametrize("f_symbols", [True, False])
def test_values_match_mpmath_to_thirty_digits(k, f_symbols):
    labels, _ = selection.select(
        selection.Selection("f", k or UNBOUNDED, k is not None, min(k or 90, 90)), 60, 1, True
    )
    rows = np.random.RandomState(0).permutation(labels[-150:])[:50].tolist() + labels[:5].tolist()
    found = truth(k, rows, f_symbols)
    for row, high, low, zero in zip(rows, found.high, found.low, found.zero, strict=True):
        expected = (reference.f_symbol if f_symbols else reference.six_j)(k, *row)
        assert zero == (abs(expected) < 1e-90)
        assert zero or abs((reference.mp.mpf(high) + low) / expected - 1) < 1e-30


def test_published_values():
    assert float(balls.value(202, definition.six_j(*[100] * 6))) == -0.00218831103303706085
    assert float(balls.value(0, definition.six_j(*[160] * 6))) == pytest.approx(
        6.568357503646e-4, rel=1e-12
    )


@pytest.mark.parametrize(("k", "count"), [(4, 1), (6, 16), (8, 52), (10, 224), (12, 341)])
def test_accidental_zeros_are_exact(k, count):
    assert truth(k, list(Kernel(k, True).symbols())).zero.sum() == count


def test_pairwise_cancellation_claims_only_true_zeros():
    claimed = 0
    for k in range(11):
        kernel = Kernel(k, True)
        for labels in kernel.symbols():
            if zeros.cancels_in_pairs(k + 2, series := definition.six_j(*labels).series):
                claimed += 1
                assert exact.total(kernel.field, series).is_zero()
    assert claimed > 50


def test_a_tiny_value_is_not_taken_for_zero():
    found = truth(None, [(2000, 2000, 4000, 2000, 2000, 4000)], False)
    assert abs(found.high[0]) < 1e-320  # It underflows.
    assert not found.zero[0]


@pytest.mark.parametrize(("k", "deformed"), [(0, True), (7, True), (UNBOUNDED, False)])
@pytest.mark.parametrize("top", [0, 3, 4, 7])
def test_counts_match_enumeration(k, deformed, top):
    rows = list(census.symbols(k, deformed, top))
    assert census.count(k, deformed, top) == len(rows) == len(set(rows))


def test_small_levels_are_exhaustive(symbols):
    doubled = {tuple(int(2 * j) for j in row) for row in select_labels(SU2k(4))}
    assert doubled > set(symbols(4))
    assert census.count(20, True, 20) == 642_873


@pytest.mark.parametrize("k", [40, 101, 400])
def test_a_selection_aims_at_weak_spots(k):
    labels, description = selection.select(selection.Selection("f", k, True, k), 500, 0, True)
    found = truth(k, labels)
    triads = labels[:, [[0, 1, 2], [3, 4, 2], [0, 4, 5], [3, 1, 5]]].sum(axis=2)
    assert (found.zero & found.admissible).sum() >= (k % 2 == 0) * 5
    assert (found.admissible & (triads.max(axis=1) == 2 * k)).sum() > 20
    assert ((triads % 2 == 0).all(axis=1) & (triads.max(axis=1) == 2 * k + 2)).any()
    assert (triads % 2).any(axis=1).sum() > 20
    assert (found.admissible & (labels.min(axis=1) > k // 4)).sum() > 20
    assert "heavy cancellation" in description


def test_the_selection_depends_on_the_seed_alone():
    first, again, other = (select_labels(SU2(), samples=50, seed=n) for n in (1, 1, 2))
    assert first == again != other
    assert (Fraction(80),) * 6 in first
    assert all(type(j) is Fraction for row in islice(first, 50) for j in row)
