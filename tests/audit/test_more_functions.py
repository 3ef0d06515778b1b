"""Functions in other gauges and at other q, and those of other symbols."""

import cmath
import math
import random
from fractions import Fraction

import pytest
import solutions
from sympy.physics import wigner

from qgroup_exact import SU2, SU2k
from qgroup_exact.audit import assert_agrees, audit, select_labels
from qgroup_exact.cli.main import main

PINS = {"spins": "2j", "order": "abecdf", "transposed": False, "forbidden": "skip"}


def at_q(q, *doubled):
    """F where [n] = (q^n - q^-n)/(q - 1/q), so that this q is the root of ours."""
    if not all(solutions.fuses(999, *(doubled[n] for n in x)) for x in TRIADS):
        return 0
    return solutions.racah(lambda n: (q**n - q**-n) / (q - 1 / q), *doubled)


TRIADS = (0, 1, 2), (2, 3, 4), (1, 3, 5), (0, 5, 4)


def test_racahs_w_is_found():
    report = audit(wigner.racah, SU2(), max_spin=1, forbidden="skip")
    assert report.convention == ("6j", "j", "abdcef", False, True)
    assert (report.verdict, "Racah's W" in str(report)) == ("convention", True)


@pytest.mark.parametrize("kind", ["signs", "any"])
def test_a_gauge_is_decided_at_a_large_level(kind):
    u = solutions.gauge(random.Random(0), kind)

    def f(*doubled, k):
        value = solutions.f_symbol(k, 1, *doubled)
        return value and value * solutions.factor(u, *doubled)

    def faulty(*doubled, k):
        return f(*doubled, k=k) * (-1 if doubled == (8,) * 6 else 1)

    report = audit(f, SU2k(16), samples=30, **PINS)
    assert (report.verdict, report.unitary) == ("gauge", kind == "signs")
    assert "labels that close up" in report.coverage
    report = audit(faulty, SU2k(16), samples=30, **PINS)
    assert ([x.labels for x in report.wrong], report.undecided) == ([(4,) * 6], False)


def test_written_labels_can_close_up(tmp_path):
    u, verdicts = solutions.gauge(random.Random(0), "signs"), []
    for closed in False, True:
        rows = select_labels(SU2k(16), samples=30, forbidden="skip", gauge=closed)
        rows = [tuple(int(2 * j) for j in row) for row in rows]
        table = solutions.gauged({x: solutions.f_symbol(16, 1, *x) for x in rows}, u)
        report = audit(solutions.write(tmp_path / "table", solutions.lines(table)), SU2k(16))
        verdicts.append((report.verdict, report.undecided))
    assert verdicts == [("wrong", True), ("gauge", False)]


def test_a_function_at_the_square_of_q():
    report = audit(lambda *doubled, k: solutions.f_symbol(k, 2, *doubled), SU2k(5), **PINS)
    assert (report.verdict, "q^2 in place of q" in report.relative) == ("relative", True)


def test_a_function_of_the_whole_spins():
    table = solutions.f_table(3, 1, True)

    def fibonacci(a, b, c, d, e, f):
        if not {a, b, c, d, e, f} <= {0, 1}:
            raise KeyError("no such anyon")
        return table.get((2 * a, 2 * b, 2 * e, 2 * c, 2 * d, 2 * f), 0)

    report = audit(fibonacci, SU2k(3))
    assert (report.verdict, report.whole, report.missing) == ("convention", True, 0)
    assert_agrees(fibonacci, SU2k(3), whole=True, order="abcdef")
    assert not audit(fibonacci, SU2k(3), whole=False)


def test_a_real_q(tmp_path):
    report = audit(at_q, q=0.64, max_spin=1.5)
    assert (report.verdict, report.subject.endswith("q = 0.4096")) == ("convention", True)
    assert "--q-power 2" in report.departures[0]
    assert_agrees(at_q, q=0.64, q_power=2, max_spin=1.5, **PINS)
    assert_agrees(lambda *x: at_q(0.8, *x), q="16/25", max_spin=1.5, **PINS)
    assert not audit(lambda *x: at_q(0.7, *x), q=0.64, max_spin=1, **PINS)
    table = {x: at_q(0.8, *x) for x in solutions.f_table(3)}
    path = solutions.write(tmp_path / "table", solutions.lines(table))
    assert [main(["audit", str(path), "--q", q]) for q in ("0.64", "0.8", "0.7", "-1")] == [
        0,
        0,
        1,
        2,
    ]


def test_a_function_of_q_at_a_level():
    def f(q, *doubled):
        k = round(math.pi / cmath.phase(q)) - 2
        return solutions.f_symbol(k, 1, *doubled)

    assert "--q-power 2" in audit(f, SU2k(4), **PINS).departures[0]


def test_a_braiding_function():
    def r(a, b, c, k):
        return solutions.r_table(k, -1).get((a, b, c), 0)

    assert audit(r, SU2k(4)).relative == "the mirror braiding"


def float_three_j(a, b, c, x, y, z):
    """Racah's formula in doubles, on doubled labels."""
    spins = (a, x), (b, y), (c, z)
    if (
        x + y + z
        or not solutions.fuses(9999, a, b, c)
        or any(abs(m) > j or (j + m) % 2 for j, m in spins)
    ):
        return 0.0

    def factorial(*doubled):
        return math.prod(float(math.factorial(n // 2)) if n < 342 else math.inf for n in doubled)

    low, high = (0, b - c - x, a - c + y), (a + b - c, a - x, b + y)
    total = sum(
        (-1) ** (t // 2) / factorial(*(abs(t - n) for n in low + high))
        for t in range(max(low), min(high) + 1, 2)
    )
    triangle = factorial(a + b - c, a - b + c, b + c - a) / factorial(a + b + c + 2)
    root = math.sqrt(triangle * factorial(*(j + s * m for j, m in spins for s in (1, -1))))
    return (-1) ** ((a - b - z) // 2) * root * total


def test_a_float_3j_cancels_and_overflows():
    assert_agrees(float_three_j, SU2(), symbol="3j", spins="2j", max_spin=3)
    report = audit(float_three_j, SU2(), samples=50, max_spin=80)
    assert report.convention[:2] == ("3j", "2j")
    assert {"NaN", "infinity"} & {x.fault for x in report.wrong}
    assert (report.growth[0].wrong, report.growth[-1].wrong > 0) == (0, True)


@pytest.mark.parametrize(
    ("function", "symbol", "order", "top"),
    [
        (wigner.wigner_3j, "3j", "j1,j2,j3,m1,m2,m3", 1),
        (wigner.clebsch_gordan, "cg", "j1,j2,j3,m1,m2,m3", 1),
        (
            lambda a, x, b, y, c, z: wigner.clebsch_gordan(a, b, c, x, y, z),
            "cg",
            "j1,m1,j2,m2,j3,m3",
            1,
        ),
        (wigner.wigner_9j, "9j", "abcdefghi", 0.5),
    ],
)
def test_sympys_symbols_are_recognised(function, symbol, order, top):
    report = audit(function, SU2(), max_spin=top, samples=40, rtol=1e-25)
    assert (report.wrong_count, report.convention[:3]) == (0, (symbol, "j", order))


def test_a_fault_in_a_9j():
    def faulty(*spins):
        return float(SU2().nine_j(*spins)) * (-1 if spins == (2,) * 9 else 1)

    report = audit(faulty, SU2(), max_spin=3, samples=40, forbidden="skip")
    assert [(x.labels, x.exact) for x in report.wrong] == [
        ((2,) * 9, str(wigner.wigner_9j(*[2] * 9)))
    ]


def test_the_inverse_q_in_a_clebsch_gordan_function():
    group = SU2k(3)
    report = audit(
        lambda *x: complex(group.clebsch_gordan(*x)).conjugate(), group, forbidden="skip"
    )
    assert (report.verdict, "1/q" in report.departures[0]) == ("convention", True)


@pytest.mark.parametrize("header", ["j1,j2,j,m1,m2,m,value\n", "2j1 2j2 2J 2m1 2m2 2M CG\n", ""])
def test_clebsch_gordan_tables(tmp_path, header):
    rows = [
        (a, b, c, x, y, z)
        for a, x, b, y, c, z in select_labels(SU2(2), symbol="cg", forbidden="skip")
    ]
    values = [str(wigner.clebsch_gordan(*row)) for row in rows]
    values[20] = "0.123"
    scale, comma = (2, " ") if " " in header else (1, ",")
    body = "".join(
        comma.join([*(str(scale * Fraction(j)) for j in row), x]) + "\n"
        for row, x in zip(rows, values, strict=True)
    )
    (path := tmp_path / "table").write_text(header + body)
    report = audit(path)
    assert (report.convention.symbol, report.missing) == ("cg", 0)
    assert [x.source for x in report.wrong] == [f"line {21 + bool(header)}"]


@pytest.mark.parametrize("header", ["a,b,c,d,e,f,g,h,i,value\n", ""])
def test_9j_tables(tmp_path, header):
    rows = select_labels(SU2(1), symbol="9j", forbidden="skip")
    body = "".join(",".join(map(str, [*row, wigner.wigner_9j(*row)])) + "\n" for row in rows)
    (path := tmp_path / "table").write_text(header + body)
    assert assert_agrees(path, complete=True).convention.symbol == "9j"
