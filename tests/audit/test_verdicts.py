import cmath
import json
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import reference

from qgroup_exact import SU2, SU2k
from qgroup_exact.audit import assert_agrees, audit

HALF = Fraction(1, 2)


def spins(labels):
    return tuple(Fraction(n, 2) for n in labels)


def sign(a, b, e, c, d, f):
    return (-1) ** ((a + b + c + d) // 2)


def gauged(table, phases, seed=0):
    choose, u = random.Random(seed), {}

    def phase(*vertex):
        fresh = cmath.exp(7j * choose.random()) if phases is None else choose.choice(phases)
        return u.setdefault(vertex, fresh)

    return {
        (a, b, e, c, d, f): x * phase(a, b, e) * phase(e, c, d) / (phase(b, c, f) * phase(a, f, d))
        for (a, b, e, c, d, f), x in table.items()
    }


def test_a_right_table_agrees(symbols, save):
    report = audit(save(symbols(4)), SU2k(4))
    assert (report.verdict, report.checked, report.missing, report.wrong) == ("agrees", 329, 0, ())
    assert 0.3 < report.errors.ulp <= 0.5
    assert report.errors.absolute < 6e-17 < report.errors.relative < 1.2e-16
    assert sum(band.checked for band in report.growth) == 329
    assert "all 329 admissible symbols" in report.coverage


@pytest.mark.parametrize(
    ("six_j", "doubled", "tree", "transposed", "signed"), list(product([False, True], repeat=5))
)
def test_every_convention_is_named(symbols, save, six_j, doubled, tree, transposed, signed):
    rows = []
    for labels, x in symbols(4, six_j).items():
        a, b, e, c, d, f = labels
        e, f = (f, e) if transposed else (e, f)
        rows.append(
            ((a, b, c, d, e, f) if tree else (a, b, e, c, d, f), x * sign(*labels) ** signed)
        )
    path = save(rows, scale=1 if doubled else 0.5)
    pins = {
        "symbol": "6j" if six_j else "f",
        "spins": "2j" if doubled else "j",
        "order": "abcdef" if tree else "abecdf",
        "transposed": transposed,
        "signed": signed,
    }
    report = audit(path, SU2k(4))
    count = six_j + doubled + tree + transposed + signed
    assert report.verdict == ("convention" if count else "agrees")
    assert (report.convention._asdict(), len(report.departures)) == (pins, count)
    assert audit(path, SU2k(4), **pins).verdict == "agrees"


@pytest.mark.parametrize(
    "pin",
    [
        {"symbol": "6j"},
        {"spins": "2j"},
        {"order": "abcdef"},
        {"transposed": True},
        {"signed": True},
    ],
)
def test_a_pinned_convention_is_never_second_guessed(symbols, save, pin):
    whole = {labels: x for labels, x in symbols(6).items() if not any(n % 2 for n in labels)}
    report = audit(
        save(whole if "spins" in pin else symbols(4)), SU2k(6 if "spins" in pin else 4), **pin
    )
    assert report.verdict == "wrong"
    assert pin.items() <= report.convention._asdict().items()


def test_letters_in_a_header_may_be_names_or_positions(symbols, save):
    tree = {(a, b, c, d, e, f): x for (a, b, e, c, d, f), x in symbols(3).items()}
    header = "a,b,c,d,e,f,value"
    assert audit(save(tree, header=header), SU2k(3)).verdict == "agrees"
    assert audit(save(tree, header=header), SU2k(3), order="abcdef").verdict == "agrees"
    report = audit(save(symbols(3), header=header), SU2k(3))
    assert (report.verdict, report.convention.order) == ("convention", "abecdf")


def test_witnesses_come_under_the_best_convention(symbols, save):
    table = symbols(4, six_j=True)
    table[1, 1, 0, 1, 1, 0] *= 1.5
    table[2, 2, 2, 2, 2, 0] += 1e-7
    report = audit(save(table, scale=1), SU2k(4))
    assert (report.verdict, report.wrong_count) == ("wrong", 2)
    assert (report.convention.symbol, report.convention.spins) == ("6j", "2j")
    worst = report.wrong[0]
    assert (worst.labels, worst.exact) == ((HALF, HALF, 0, HALF, HALF, 0), "-sqrt(3)/3")
    assert worst.source == f"line {list(table).index((1, 1, 0, 1, 1, 0)) + 2}"
    assert json.loads(json.dumps(report.to_dict()))["wrong"][0]["labels"] == [0.5, 0.5, 0] * 2


@pytest.mark.parametrize("k", [1, 2, 3])
def test_no_single_flipped_sign_passes(symbols, save, k):
    for labels in list(symbols(k))[:: 1 + 2 * (k == 3)]:
        table = symbols(k)
        table[labels] *= -1
        report = audit(save(table), SU2k(k))
        if k == 1 and labels[0] and labels[3] and not labels[2] + labels[5] and labels[1]:
            assert (
                report.verdict == "relative"
            )  # This sign is all that the two solutions differ in.
            continue
        assert (report.verdict, report.undecided) == ("wrong", False)
        assert [each.labels for each in report.wrong] == [spins(labels)]


@pytest.mark.parametrize("k", [2, 3, 6])
@pytest.mark.parametrize("phases", [(1, -1), (1, 1j, -1, -1j), None])
def test_a_gauge_is_exhibited(symbols, save, k, phases):
    table = gauged(symbols(k), phases)
    report = audit(save(table), SU2k(k))
    assert report.verdict == "gauge"
    u = {tuple(int(2 * j) for j in key[1:]): phase for key, phase in report.gauge.items()}
    assert phases != (1, -1) or set(u.values()) == {1, -1}
    for (a, b, e, c, d, f), x in symbols(k).items():
        factor = u[a, b, e] * u[e, c, d] / (u[b, c, f] * u[a, f, d])
        assert table[a, b, e, c, d, f] == pytest.approx(x * factor, abs=1e-12)
    assert audit(save(table), SU2k(k), gauge=False).verdict == "wrong"
    json.dumps(report.to_dict())


def test_a_gauge_is_found_through_rounding_and_conventions(symbols, save):
    table = {(a, b, c, d, e, f): x for (a, b, e, c, d, f), x in gauged(symbols(6), None).items()}
    report = audit(save(table, "{:.6f}", scale=1), SU2k(6))
    assert (report.verdict, report.convention.order) == ("gauge", "abcdef")
    table = {labels: x * sign(*labels) for labels, x in gauged(symbols(4), (1, -1)).items()}
    report = audit(save(table), SU2k(4))
    assert (report.verdict, report.convention.signed) == ("gauge", True)


@pytest.mark.parametrize("phases", [(1, -1), None])
@pytest.mark.parametrize("factor", [-1, 1.01, cmath.exp(1e-5j)])
def test_an_error_inside_a_gauge_is_singled_out(symbols, save, phases, factor):
    for labels in [(0,) * 6, (1, 1, 0, 1, 1, 2), (2, 3, 1, 2, 3, 3)]:
        table = gauged(symbols(4), phases)
        table[labels] *= factor
        report = audit(save(table), SU2k(4))
        assert report.verdict == "wrong"
        assert [each.labels for each in report.wrong] == [spins(labels)]


@pytest.mark.parametrize("size", [1, 3, 12, 30])
def test_a_sparse_table_is_not_passed_off_as_a_gauge(symbols, save, size):
    rows = [row for row in symbols(6).items() if len(set(row[0])) > 4 and row[1]]
    rows = random.Random(size).sample(rows, size)
    rows[0] = rows[0][0], -rows[0][1]
    report = audit(save(rows * 5), SU2k(6))  # Copies confirm nothing.
    assert (report.verdict, report.undecided) == ("wrong", True)
    assert "too sparse to tell a gauge" in report.notes[0] or "too small" in report.notes[0]


def test_random_signs_are_no_gauge(symbols, save):
    flip = random.Random(0)
    report = audit(save({x: y * flip.choice([1, -1]) for x, y in symbols(4).items()}), SU2k(4))
    assert (report.verdict, report.undecided, report.gauge) == ("wrong", False, None)


def test_a_convention_that_fits_by_luck_does_not_pass(symbols, save):
    odd = [(labels, -x) for labels, x in symbols(4).items() if sign(*labels) < 0 and x]
    even = [(labels, x) for labels, x in symbols(4).items() if sign(*labels) > 0 and x]
    for rows in odd[:1], odd[:1] + even, odd:
        report = audit(save(rows), SU2k(4))
        assert (report.verdict, report.undecided) == ("wrong", True)
        assert audit(save(rows), SU2k(4), signed=True).verdict == "agrees"


@pytest.mark.parametrize("form", ["{:.3f}", "{:.6f}", "{:.4g}", "{:.8e}", "{:.15g}", "{:.25f}"])
def test_the_tolerance_follows_the_printed_digits(symbols, save, form):
    table = symbols(5)
    assert audit(save(table, form), SU2k(5)).verdict == "agrees"
    table[2, 2, 2, 2, 2, 2] += max(2 * 10.0 ** -int(form[3:-2]), 1e-9)
    assert audit(save(table, form), SU2k(5)).wrong_count == 1


def test_the_parts_of_a_complex_value_may_end_at_different_places(symbols, save):
    assert audit(save(gauged(symbols(4), None), "{:.5g}"), SU2k(4)).verdict == "gauge"


@pytest.mark.parametrize("k", [2, 5])
@pytest.mark.parametrize("form", ["{!s}", "{:.8f}", "{:.9g}", "{:.18e}"])
def test_printed_32_bit_floats_are_recognised(symbols, save, k, form):
    table = {labels: np.float32(x) for labels, x in symbols(k).items()}
    report = audit(save(table, form), SU2k(k))
    assert (report.verdict, "32-bit" in report.tolerance) == ("agrees", True)
    table = symbols(k)
    table[1, 1, 0, 1, 1, 0] = np.float32(table[1, 1, 0, 1, 1, 0] + 1e-6)
    assert audit(save(table, form), SU2k(k)).wrong_count == 1


def test_32_bit_floats_in_a_gauge_of_phases(symbols, save):
    table = {labels: np.complex64(x) for labels, x in gauged(symbols(4), None).items()}
    assert audit(save(table, "{!s}"), SU2k(4)).verdict == "gauge"


@pytest.mark.parametrize(
    ("factor", "pattern"),
    [
        (lambda e, f: -1, "Every sign is reversed"),
        (lambda e, f: -1 if e == 2 else 1, "depends on e and f alone"),
        (lambda e, f: cmath.sqrt((-1) ** (e + f)), "a factor i or -i"),
        (lambda e, f: cmath.sqrt((-1) ** e) * cmath.sqrt((-1) ** f), "all spins are whole"),
    ],
)
def test_a_wrong_root_of_the_dimensions_is_named(symbols, save, factor, pattern):
    table = {labels: x * factor(labels[2], labels[5]) for labels, x in symbols(4).items()}
    report = audit(save(table), SU2k(4))
    assert (report.verdict, report.undecided) == ("wrong", False)
    assert pattern in " ".join(report.patterns)


def test_another_root_of_unity_is_named(symbols, save):
    golden = (1 + 5**0.5) / 2  # At the angle 2 pi/5, the golden ratio turns into its inverse.
    table = {x: 1 / y for x, y in symbols(3).items()}
    assert table[2, 2, 0, 2, 2, 0] == pytest.approx(golden)
    assert "the angle 2 pi n/(k+2)" in " ".join(audit(save(table), SU2k(3)).patterns)


def test_one_long_value_does_not_tighten_the_rest(symbols, save):
    table = {labels: round(x, 6) for labels, x in symbols(5).items()}
    table[2, 2, 2, 2, 2, 2] = symbols(5)[2, 2, 2, 2, 2, 2]
    report = audit(save(table), SU2k(5))
    assert (report.verdict, "6 decimals" in report.tolerance) == ("agrees", True)


@pytest.mark.parametrize("short", [0, 1, 0.6, 0.62, 0.618])
def test_a_short_value_gets_no_loose_tolerance(symbols, save, short):
    table = symbols(3)
    table[2, 2, 0, 2, 2, 0] = short  # It is 0.6180339887...
    assert audit(save(table), SU2k(3)).wrong_count == 1


@pytest.mark.parametrize("form", ["{:.0f}", "{:.1f}"])
def test_a_table_of_short_values_is_taken_as_exact(symbols, save, form):
    assert audit(save(symbols(3), form), SU2k(3)).verdict == "wrong"


def test_digits_that_were_cut_off_get_a_hint(symbols, save):
    table = {labels: int(1000 * x) / 1000 for labels, x in symbols(5).items()}
    assert "set --atol" in " ".join(audit(save(table), SU2k(5)).patterns)


def test_a_tiny_value_is_not_lost_in_an_absolute_tolerance(symbols, save):
    tiny = (60, 60, 120, 60, 60, 120)
    table = {x: float(reference.f_symbol(None, *x)) for x in [*symbols(3), tiny]}
    assert 0 < abs(table[tiny]) < 1e-30
    assert audit(save(table), SU2())
    table[tiny] = 0.0
    assert audit(save(table), SU2()).wrong[0].fault == "zero for a nonzero symbol"
    assert "Too small for this tolerance" in str(audit(save(table), SU2(), atol=1e-14))


def test_the_tolerance_is_adjustable_beyond_doubles(symbols, save):
    table = {labels: reference.mp.nstr(reference.f_symbol(3, *labels), 35) for labels in symbols(3)}
    assert audit(save(table, "{}"), SU2k(3), rtol=1e-29)
    assert not audit(save(symbols(3)), SU2k(3), rtol=1e-18)
    assert audit(save({x: y * (1 + 1e-7) for x, y in symbols(3).items()}), SU2k(3), rtol=1e-6)


def test_an_audit_that_checked_nothing_never_passes(symbols, save):
    assert audit(save(dict.fromkeys(symbols(3), 0)), SU2k(3)).wrong_count == 120
    assert not audit(lambda *labels: 0, SU2k(3))
    for rows, options in [
        ({(1,) * 6: 0, (8,) * 6: 0}, {}),
        ({(2,) * 6: 0}, {}),
        ({(2, 2, 0, 2, 2, 0): 0.4}, {"atol": 0.9}),
    ]:
        with pytest.raises(ValueError, match="nothing was checked"):
            audit(save(rows), SU2k(4), **options)


def test_missing_and_duplicate_rows_are_reported(symbols, save):
    rows = list(symbols(3).items())
    report = audit(save(rows[2:] + rows[-1:]), SU2k(3))
    assert (report.verdict, report.missing, report.duplicates) == ("agrees", 2, 1)
    assert "starting with [0 0 0; 0 0 0] at k = 3" in report.notes[0]
    for position in 0, len(rows):
        report = audit(save([*rows[:position], (rows[5][0], -1), *rows[position:]]), SU2k(3))
        assert (report.verdict, report.wrong_count) == ("wrong", 1)
        assert "1 with another value" in report.notes[-1]


def test_patterns_are_named(symbols, save):
    table = symbols(5)
    scaled = {labels: 2 * x for labels, x in table.items()}
    assert "true one times 2" in " ".join(audit(save(scaled), SU2k(5)).patterns)
    assert "all fit level k - 2" in " ".join(audit(save(table), SU2k(7)).patterns)
    broken = {labels: x * (1 + (labels[2] == 3) * labels[0]) for labels, x in table.items()}
    assert "Every wrong symbol has e = 3/2." in audit(save(broken), SU2k(5)).patterns


def test_the_assertion_passes_only_what_it_is_told_of(symbols, save):
    for table, options in [
        (symbols(3, six_j=True), {"symbol": "6j"}),
        (gauged(symbols(3), (1, -1)), {"gauge": True}),
    ]:
        assert assert_agrees(save(table), SU2k(3), **options)
        with pytest.raises(AssertionError, match="checked, none wrong in the"):
            assert_agrees(save(table), SU2k(3))
    with pytest.raises(AssertionError, match="wrong: "):
        assert_agrees(lambda *labels: 1, SU2k(3))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rtol": -1}, "no tolerance"),
        ({"atol": float("nan")}, "no tolerance"),
        ({"rtol": 0}, "30 digits"),
        ({"order": "abcd"}, "each of a to f once"),
        ({"symbol": "12j"}, "not a convention"),
        ({"forbidden": "no"}, "unknown"),
        ({"samples": 10**9}, "from 0 to 50,000"),
        ({"max_spin": 5000}, "past the limit"),
        ({"group": None}, "needs a group"),
        ({"group": SU2k(1001)}, "past the limit"),
        ({"group": [SU2k(1), SU2k(2)]}, "no level"),
        ({"group": [SU2k(1), SU2(2)]}, "all SU2k or all SU2"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        audit(lambda *labels: 1, **{"group": SU2k(1), **options})
