"""What the tables hold, against routes that share no code with them."""

import csv
import io
import json
import pickle
import re
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pytest
import reference

from qgroup_exact import I, SU2k
from qgroup_exact.circuits import formulas, plaquette_step
from qgroup_exact.reports import table
from qgroup_exact.reports.content import Estimate
from qgroup_exact.reports.counts import retention_limit

ORACLES = {"six-j": reference.six_j, "f-symbols": reference.f_symbol}


def records(name, k, **options):
    made = table(name, k, **options)
    assert len(made) == len(made.rows)
    return [dict(zip(made.columns, row, strict=True)) for row in made.rows]


def admissible_labels(k, top):
    return [
        (a, b, e, c, d, f)
        for a, b, e, c, d, f in product(range(top + 1), repeat=6)
        if all(reference.admissible(k, *t) for t in [(a, b, e), (c, d, e), (a, d, f), (c, b, f)])
    ]


def doubled(row):
    return tuple(int(2 * Fraction(row[key])) for key in "abecdf")


@pytest.mark.parametrize("name", ORACLES)
@pytest.mark.parametrize(("k", "top", "digits"), [(4, 4, 17), (5, 5, 40), (7, 4, 6), (60, 3, 25)])
def test_every_digit_of_the_csv_is_right(name, k, top, digits):
    text = table(name, k, max_spin=Fraction(top, 2)).render("csv", digits=digits)
    assert text.startswith("a,b,e,c,d,f,value\n") and "/" not in text
    rows = list(csv.DictReader(io.StringIO(text)))
    assert list(map(doubled, rows)) == admissible_labels(k, top)
    for row in rows:
        true = reference.mp.chop(ORACLES[name](k, *doubled(row)), 1e-100)
        assert Decimal(row["value"]) == Context(digits).plus(Decimal(reference.mp.nstr(true, 90)))


def test_a_range_adds_the_level():
    rows = np.loadtxt(
        io.StringIO(table("six-j", range(3)).render("csv")), delimiter=",", skiprows=1
    )
    assert table("six-j", range(3)).columns == ("k", *"abecdf", "value")
    assert np.bincount(rows[:, 0].astype(int)).tolist() == [1, 8, 36]


@pytest.mark.parametrize("name", ORACLES)
def test_classes_hold_each_symbol_once(name):
    covered = []
    for row in records(name, 4, classes=True):
        labels, orbit = doubled(row), set()
        for columns in permutations(range(3)):
            for flips in product((0, 3), repeat=3):
                if flips.count(3) % 2 == 0 and (name == "six-j" or columns[2] == 2):
                    top = [n + flip for n, flip in zip(columns, flips, strict=True)]
                    orbit.add(tuple(labels[n] for n in top + [(n + 3) % 6 for n in top]))
        assert all(abs(ORACLES[name](4, *x) - float(row["value"])) < 1e-14 for x in orbit)
        covered += orbit
    assert sorted(covered) == admissible_labels(4, 4)


def evaluated(text, k):
    """The value of a formula as tables write it in plain text."""
    code = re.sub(r"\[(\d+)\]!", r"F(\1)", text)
    code = re.sub(r"\[(\d+)\]", r"Q(\1)", code).replace("^", "**")
    names = {"Q": lambda n: reference.q_number(k, n), "F": lambda n: reference.q_factorial(k, n)}
    return complex(eval(code, {"sqrt": reference.mp.sqrt, "i": 1j, **names}))


@pytest.mark.parametrize("values", ["exact", "brackets"])
def test_json_forms_have_their_values(values):
    data = json.loads(table("f-symbols", 6, classes=True).render("json", values=values))
    assert (data["format"], data["version"], data["levels"]) == ("qgroup-exact-table", 1, [6, 6])
    assert values == "exact" or any("[3]" in row["value"]["exact"] for row in data["rows"])
    for row in data["rows"]:
        true = float(reference.f_symbol(6, *doubled(row)))
        assert evaluated(row["value"]["exact"], 6) == pytest.approx(true, abs=1e-14)
        assert float(row["value"]["decimal"]) == pytest.approx(true, abs=1e-15)


def test_forms_are_not_shared_between_levels():
    for row in json.loads(table("q-numbers", range(13)).render("json", values="brackets"))["rows"]:
        k, n = row["k"], row["n"]
        for key in "q_number", "q_factorial":
            true = float(getattr(reference, key)(k, n))
            assert evaluated(row[key]["exact"], k) == pytest.approx(true, abs=1e-12)


def named_gate(name, size):
    sign, base, levels = re.fullmatch(r"(-?)([IXYH])(?:_(\d\d))?", name).groups()
    two = {"I": np.eye(2), "X": [[0, 1], [1, 0]], "Y": [[0, -1j], [1j, 0]]}
    two["H"] = np.array([[1, 1], [1, -1]]) / 2**0.5
    gate, at = np.eye(size, dtype=complex), [int(n) for n in levels or "01"]
    gate[np.ix_(at, at)] = two[base]
    return -gate if sign else gate


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_each_gate_is_unitary_and_has_the_amplitudes(k):
    seen = {"F1/F2": [], "F3": []}
    for row in records("f-moves", k):
        if row["gate"] is not None:
            named = isinstance(row["gate"], str)
            gate = named_gate(row["gate"], k + 1) if named else np.array(row["gate"], complex)
            assert np.allclose(gate @ gate.conj().T, np.eye(k + 1))
        a, b, new, c, d, old = labels = tuple(int(2 * row[key]) for key in "abJcdj")
        phase = (1j if row["move"] == "F3" else -1j) ** (old + new)
        true = phase * float(reference.f_symbol(k, *labels))
        assert complex(row["amplitude"]) == pytest.approx(true) == gate[new, old]
        seen[row["move"]].append(labels)
    assert sorted(seen["F1/F2"]) == admissible_labels(k, k)
    assert sorted(seen["F3"]) == [x for x in admissible_labels(k, k) if x[0] == x[1]]


def test_gates_have_the_papers_names():
    gates = [row["gate"] for row in records("f-moves", 2) if row["move"] == "F3" and row["gate"]]
    paper = "I -Y_01 -X_02 -Y_01 -Y_12 -H_02 -Y_12 Y_01 -X_02 Y_01 I"
    assert gates == paper.split() == pickle.loads(pickle.dumps(gates))


def test_a_matrix_is_the_papers_completion():
    half, b = Fraction(1, 2), (SU2k(3).q_number(2) - 1) * I
    rows = [r for r in records("f-moves", 3) if [r[x] for x in "abcd"] == [1, 1, half, half]]
    gate = rows[0]["gate"]
    assert (gate[0][3], gate[2][1], gate[1][0], gate[3][2]) == (b, b, 1, 1)


def test_g_diagonalizes_box():
    rows = records("g-move", 5)
    assert [row["J"] for row in rows[::4]] == [0, 1, 2]
    for at in range(0, len(rows), 4):
        cell = {row["quantity"]: row["value"] for row in rows[at : at + 4]}
        g, box, values = (np.array(cell[key], complex) for key in ("g", "box", "eigenvalues"))
        levels, control = [int(2 * j) for j in cell["spins"]], int(2 * rows[at]["J"])
        true = [
            [1j ** (n - m) * float(reference.f_symbol(5, n, 1, m, m, control, n)) for n in levels]
            for m in levels
        ]
        assert np.allclose(box, true) and np.allclose(g.conj().T @ np.diag(values) @ g, true)


def test_levels_match_the_paper():
    rows = table("levels", range(9)).rows
    assert [row[2] for row in rows if row[0] == 8][:6] == [1408, 608, 192, 32, 1, 0]
    assert rows[-1] == (8, "total", 2241, 249, 4)
    assert len(rows) == len(table("levels", range(9)))


def test_dimensions_by_both_routes():
    direct, closed = table("dimensions", range(40)), table("dimensions", range(2000))
    assert "quasi" in closed.render("markdown") and "quasi" not in direct.render("markdown")
    assert closed.rows[:40] == direct.rows
    assert direct.rows[8] == (8, 9, 174305, 451371, Fraction(174305, 451371))
    assert retention_limit() == Fraction(272, 1061)
    assert float(table("dimensions", 10**6).rows[0][-1]) == pytest.approx(272 / 1061, abs=1e-5)


def test_gcx_counts_come_from_circuits():
    rows = records("gcx", range(60), circuits_up_to=2)
    assert [row["reduced_formula"] for row in rows] == list(
        map(formulas.reduced_formula, range(60))
    )
    assert [rows[8][f"{name}_formula"] for name in ("undeformed", "baseline")] == [53870592, 226284]
    for scheme in "baseline", "reduced", "best", "qubits":
        counts = [None, *(plaquette_step(k, scheme).gcx_count for k in (1, 2)), None]
        assert [row[f"{scheme}_circuit"] for row in rows[:4]] == counts
    assert not any("circuit" in key for key in table("gcx", 1000).columns)
    assert "circuit" not in repr(table("gcx", 1000))


def test_convergence():
    two, three = records("convergence", range(2, 4))
    (weak,) = records("convergence", 1, g2="1/5")
    (longer,) = records("convergence", 2, plaquettes=3)
    found = two["deformed_gap"], *(row["deformed_ground"] for row in (two, three, longer))
    expected = [0.32409882, -1.15751816, -1.1326978, -1.72692278]
    assert list(map(float, found)) == pytest.approx(expected, abs=1e-8)
    assert two["deformed_method"] == "certified"
    assert float(weak["undeformed_ground"]) == pytest.approx(-7.131576, abs=1e-6)


def test_energies_have_the_digits_asked_for_as_far_as_they_are_known():
    made = table("convergence", 2)
    assert "\n2,-1.16,0.324," in made.render("csv", digits=3)
    assert "$-1.16$" in made.render(digits=3)
    assert len(made.render("csv", digits=50).split()[1].split(",")[1]) == len("-1.") + 11


def test_an_estimate_is_rounded_once_and_claims_no_doubtful_digit():
    with localcontext(prec=2):
        close = pickle.loads(pickle.dumps(Estimate((0.134996, 0.134997), -4)))
    assert (str(close), str(close.shortened(2))) == ("0.1350", "0.13")
    assert str(Estimate((0.12341, 0.12349), -9)) == "0.123"
    assert str(Estimate((-1e-9, 1e-9), -3).shortened(2)) == "0.0"


def test_markdown_and_jupyter():
    lines = table("g-move", 2).render("markdown").splitlines()[2:]
    assert {line.count("|") for line in lines} == {4} and len(lines) == 10
    assert r"\begin{pmatrix}0 & i & 0 \cr -i & 0 & i" in lines[3]
    large = table("six-j", 20)
    assert large._repr_markdown_().endswith("... and 642,813 more rows")
    assert "rows" not in vars(large) and len(repr(large).splitlines()) < 70


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: table("six-j", 40), "30,667,385 rows.*--max-spin"),
        (lambda: table("six-j", 900, max_spin=100), "at least [0-9,]+ rows"),
        (lambda: table("f-symbols", 30, classes=True), "before classes are merged"),
        (lambda: table("f-symbols", 12).render(), "43,953 rows to typeset.*--classes.*CSV"),
        (lambda: table("f-moves", 50), "k <= 13"),
        (lambda: table("levels", range(10**5)), "5,000,150,000 rows"),
        (lambda: table("q-numbers", range(400)), "81,000 rows"),
        (lambda: table("convergence", 30), "dimension 17,730,328"),
        (lambda: table("g-move", 25), "k <= 24"),
        (lambda: table("gcx", 3, circuits_up_to=99), "past the limit"),
        (lambda: table("6j", 3), "choose from q-numbers"),
        (lambda: table("levels", 3, classes=True), "does not take classes"),
        (lambda: table("levels", range(3, 1)), "run of levels"),
        (lambda: table("levels", [1, 2]), "run of levels"),
        (lambda: table("levels", range(-1, 2)), "negative"),
        (lambda: table("six-j", 3, max_spin="1/3"), "multiple of 1/2"),
        (lambda: table("levels", 3).render("html"), "choose from latex"),
        (lambda: table("levels", 3).render(values="float"), "choose from exact"),
        (lambda: table("levels", 3).render(digits=0), "from 1 to 100"),
        (lambda: table("levels", 3).render("csv", standalone=True), "only LaTeX"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_f_moves_name_the_highest_level_that_fits():
    assert len(table("f-moves", 13)) > 0
    with pytest.raises(ValueError, match="use k <= 13"):
        table("f-moves", 14)
