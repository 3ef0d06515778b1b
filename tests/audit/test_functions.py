"""Faults that public libraries have had, and real libraries."""

import functools
import json
import math
import os
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import reference
from flint import arb

from qgroup_exact import SU2, SU2k
from qgroup_exact.audit import assert_agrees, audit


@functools.cache
def factorials(k):
    table = [1.0]
    for n in range(1, k + 2):
        table.append(table[-1] * math.sin(n * math.pi / (k + 2)) / math.sin(math.pi / (k + 2)))
    return table


def float_six_j(k, *spins):
    """The Racah sum in doubles, as many libraries have it."""
    a, b, e, c, d, f = (round(2 * j) for j in spins)
    triads = [(a, b, e), (a, d, f), (c, b, f), (c, d, e)]
    if not all(reference.admissible(k, *triad) for triad in triads):
        return 0.0
    fact = factorials(k)
    low = [sum(triad) // 2 for triad in triads]
    high = [(a + b + c + d) // 2, (a + c + e + f) // 2, (b + d + e + f) // 2]
    total = 0.0
    for z in range(max(low), min(*high, k) + 1):
        term = (-1) ** z * fact[z + 1]
        for bound in low + high:
            term /= fact[abs(z - bound)]
        total += term
    for t in low:
        total *= math.sqrt(fact[high[0] - t] * fact[high[1] - t] * fact[high[2] - t] / fact[t + 1])
    return total


def library(name):
    if os.environ.get("CI"):
        return __import__(name)
    return pytest.importorskip(name)


def test_a_float_sum_passes_at_small_levels():
    report = assert_agrees(float_six_j, [SU2k(k) for k in (0, 1, 2, 7, 20)], symbol="6j")
    assert "at k = 7, every symbol with j <= 7/2 (3,312)" in report.coverage


def test_one_returned_for_an_accidental_zero():
    def faulty(*spins, k):
        value = float_six_j(k, *spins)
        return 1.0 if k == 8 and sorted(spins) == [1, 2, 2, 2, 2, 2] else value

    report = audit(faulty, [SU2k(k) for k in (3, 8)])
    assert (report.verdict, report.wrong_count) == ("wrong", 6)
    assert {(x.k, x.got, x.exact, x.fault) for x in report.wrong} == {
        (8, 1.0, "0", "nonzero at an accidental zero")
    }
    assert "Only at k = 8, of the 2 levels audited." in report.patterns


def test_accidental_zeros_are_sought_beyond_the_exhaustive_levels():
    def faulty(k, *spins):
        value = float_six_j(k, *spins)
        return 1.0 if abs(value) < 1e-14 and SU2k(k).admissible(*spins[:3]) else value

    faults = {x.fault for x in audit(faulty, SU2k(28), samples=200, forbidden="skip").wrong}
    assert faults == {"nonzero at an accidental zero"}


def test_a_float_sum_loses_digits_and_then_overflows():
    report = audit(float_six_j, SU2k(200), samples=100)
    fifty = next(x for x in report.wrong if x.labels == (50,) * 6)
    assert (fifty.fault, fifty.expected) == ("lost digits", -0.00218831103303706085)
    assert report.growth[0].relative < 1e-14 < 1e-10 < report.growth[-1].relative
    report = audit(float_six_j, SU2k(400), samples=100)
    assert any(x.fault == "NaN" and x.labels == (100,) * 6 for x in report.wrong)
    assert json.dumps(report.to_dict(), allow_nan=False)


def test_the_wrong_branch_of_a_square_root(symbols):
    table = symbols(5)
    sizes = sorted({round(abs(x), 9) for x in table.values()})

    def faulty(*doubled):  # A root of the square, with the sign that an algebraic solver picks.
        value = table.get(doubled, 0)
        return -value if value and sizes.index(round(abs(value), 9)) % 2 else value

    report = audit(faulty, SU2k(5))
    assert (report.verdict, report.undecided) == ("wrong", False)
    assert {x.fault for x in report.wrong} == {"right size, wrong sign"}
    assert "other branch" in " ".join(report.patterns)


def test_a_wrong_branch_at_single_vertices_is_a_gauge():
    def faulty(k, a, b, e, c, d, f):
        triads = (a, b, e), (a, d, f), (c, b, f), (c, d, e)
        return float_six_j(k, a, b, e, c, d, f) * math.prod(-1 for t in triads if sum(t) == 2)

    report = audit(faulty, SU2k(4))
    assert (report.verdict, "other branch" in str(report)) == ("gauge", True)
    with pytest.raises(AssertionError):
        assert_agrees(faulty, SU2k(4), symbol="6j")


def test_nan_for_a_half_integer_triad_sum():
    def faulty(k, a, b, e, c, d, f):
        return math.nan if (a + b + e) % 1 else float_six_j(k, a, b, e, c, d, f)

    report = audit(faulty, SU2k(5))
    assert report.verdict == "wrong"
    assert report.patterns[0].endswith("only where a triad's sum is not an integer.")
    assert audit(faulty, SU2k(5), forbidden="skip")


def test_a_missing_fusion_constraint():
    def faulty(*spins):
        return SU2k(3).six_j(*spins) or float_six_j(10**3, *spins)

    assert "the bound set by k is broken" in audit(faulty, SU2k(3)).patterns[0]


@pytest.mark.parametrize(
    ("action", "got"),
    [
        (lambda: 1 / 0, "raised ZeroDivisionError: division by zero"),
        (lambda: math.sqrt(-1), "raised ValueError: math domain error"),
        (lambda: sys.exit(0), "raised SystemExit: 0"),
        (lambda: None, "returned None"),
        (lambda: "1", "returned '1'"),
        (object, "returned the type object, not a number"),
        (lambda: math.inf, math.inf),
        (lambda: 10**400, math.inf),
    ],
)
def test_whatever_a_function_does_is_a_finding(action, got, capsys):
    def faulty(*spins):
        print("noise")
        return SU2k(2).f_symbol(*spins) if any(spins) else action()

    assert [x.got for x in audit(faulty, SU2k(2), forbidden="skip").wrong] == [got]
    assert capsys.readouterr().out == ""


def test_a_value_error_may_refuse_forbidden_labels(symbols):
    table = symbols(2)

    def strict(*doubled, error=ValueError):
        if doubled not in table:
            raise error("forbidden")
        return table[doubled]

    assert "raised ValueError: forbidden" in audit(strict, SU2k(2)).notes[0]
    assert audit(strict, SU2k(2)).verdict == "convention"
    assert not audit(strict, SU2k(2), forbidden="zero")
    assert not audit(functools.partial(strict, error=IndexError), SU2k(2))


@pytest.mark.parametrize(
    ("convert", "rtol"),
    [
        (lambda x: x, 1e-29),
        (lambda x: x.to_mpmath(40), 1e-29),
        (lambda x: x.to_sympy(), 1e-29),
        (lambda x: x.to_decimal(40), 1e-29),
        (lambda x: Fraction(x.to_decimal(40)), 1e-29),
        (lambda x: arb(float(x)), None),
        (lambda x: mpmath.mpc(float(x)), None),
        (lambda x: np.float32(float(x)), None),
        (lambda x: np.array(float(x)), None),
        (complex, None),
    ],
)
def test_results_of_any_number_type(convert, rtol):
    group = SU2k(2)
    assert_agrees(lambda *j: convert(group.f_symbol(*j)), group, rtol=rtol, forbidden="skip")


def test_one_32_bit_result_does_not_loosen_the_rest(symbols):
    table = symbols(3)
    assert not audit(lambda *doubled: table.get(doubled, 0) * (1 + 1e-6) or np.float32(0), SU2k(3))


def test_the_level_may_come_last():
    def positional(a, b, e, c, d, f, k, /):
        return float_six_j(k, a, b, e, c, d, f)

    assert_agrees(positional, SU2k(3), symbol="6j")


def test_argument_conventions_are_probed():
    group = SU2k(3)

    def tree(a, b, c, d, f, e, level):
        return group.f_symbol(*(np.sqrt(j * j) for j in (a, b, e, c, d, f)))  # No Fractions here.

    report = audit(tree, group)
    assert (report.verdict, report.convention[2:4]) == ("convention", ("abcdef", True))
    assert "passed as floats" in report.notes[0]
    with pytest.raises(ValueError, match="wrap it"):
        audit(lambda labels: 1, group)


def test_sympy():
    from sympy.physics.wigner import wigner_6j

    assert_agrees(wigner_6j, SU2(), symbol="6j", max_spin=20, samples=100, rtol=1e-29)


def test_pywigxjpf():
    wigxjpf = library("pywigxjpf")
    wigxjpf.wig_table_init(400, 6)
    wigxjpf.wig_temp_init(400)
    report = audit(wigxjpf.wig6jj, SU2(), samples=500)
    assert (report.verdict, report.convention[:2]) == ("convention", ("6j", "2j"))
    assert report.errors.ulp < 6


def test_wigner_symbol_fails_at_large_spins():
    wigner = library("WignerSymbol")
    if wigner.__version__ != "0.1.2":
        pytest.skip("the fault is that of WignerSymbol 0.1.2")
    wigner.init(400, "Jmax", 6)
    wrong = {x.labels: x for x in audit(wigner.f6j, SU2()).wrong}
    assert wrong[(80,) * 6].got == 0
    assert wrong[(80,) * 6].expected == pytest.approx(6.568357503646e-4, rel=1e-12)
    assert math.isnan(wrong[(200,) * 6].got)
    assert audit(wigner.f6j, SU2(), max_spin=20, samples=200)
