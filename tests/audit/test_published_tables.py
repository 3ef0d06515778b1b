"""Tables with labels, gauges and solutions of their own, in the layouts that are published."""

import cmath
import json
import math
import random
import zipfile
from fractions import Fraction
from itertools import permutations

import pytest
from solutions import f_table, gauge, gauged, lines, r_table, write

from qgroup_exact import SU2, SU2k
from qgroup_exact.audit import assert_agrees, audit
from qgroup_exact.cli.main import main

GOLDEN = (1 + 5**0.5) / 2


def without_units(table):
    return {x: value for x, value in table.items() if x[0] and x[1] and x[3]}


def sources(report):
    return [each.source for each in report.wrong]


@pytest.mark.parametrize("seed", range(16))
def test_any_labels_gauge_and_relative(tmp_path, seed):
    choose = random.Random(seed)
    k = 1 + seed % 8
    whole = k > 2 and choose.random() < (0.3 if k < 7 or seed < 8 else 1)
    m = choose.choice([m for m in range(1, k + 2) if math.gcd(m, k + 2) == 1] + [1])
    kind = choose.choice(["none", "signs", "phases", "any"])
    table = gauged(f_table(k, m, whole), gauge(choose, kind))
    table = without_units(table) if choose.random() < 0.3 and k > 1 else table
    spins = range(0, k + 1, 1 + whole)
    names = choose.choice(["012345678", "123456789", "1pqrstuvw"])[: len(spins)]
    name = dict(zip(spins, choose.sample(names, len(names)), strict=True))
    order = choose.choice(["abcdef", "abecdf", "abcdfe", "dabcef", "efabcd"])
    rows = choose.sample(lines(table, name.get, order), len(table))
    report = audit(write(tmp_path / "table", rows))
    ours = m == 1 or (whole and m == k + 1)
    assert (report.wrong_count, report.verdict == "relative") == (0, not ours)
    assert (report.levels, report.whole, report.missing) == ((k,), whole, 0)
    if report.labels and k % 2:  # At an even k, the fusion rules have a symmetry.
        assert report.labels == {x: Fraction(n, 2) for n, x in name.items()}
    if not ours and not whole:
        named = "Galois" in report.relative, "Frobenius" in report.relative
        assert named == (m != k + 1, m == k + 1 or m % 2 == 0)

    line = choose.randrange(len(rows))
    value = complex(*map(float, rows[line][6:])) * choose.choice([1.01, 1j, -1 if k > 1 else 3])
    rows[line][6:] = repr(value.real or 0.5 * (not value)), repr(value.imag)
    slip = audit(write(tmp_path / "table", rows))
    assert (slip.verdict, slip.undecided) == ("wrong", False)
    assert f"line {line + 1}" in sources(slip)
    assert slip.wrong_count == 1 or "any one of these" in slip.patterns[-1]
    assert k == 1 or slip.relative == report.relative


def test_every_slip_in_ising_is_found_alone(tmp_path):
    table = gauged(f_table(2, 3), gauge(random.Random(0), "signs"))
    for line, labels in list(enumerate(table, 1))[::5]:
        report = audit(write(tmp_path / "ising", lines({**table, labels: -table[labels]})))
        assert (sources(report), "Ising" in report.relative) == ([f"line {line}"], True)


def test_several_slips_in_a_gauge(tmp_path):
    choose = random.Random(1)
    table = gauged(f_table(5, 3), gauge(choose, "any"))
    slips = choose.sample(range(60), 2) + choose.sample(range(60, len(table)), 4)
    for n in slips:
        table[list(table)[n]] *= choose.choice([-1, 2, 1j])
    report = audit(write(tmp_path / "table", lines(table)))
    assert set(sources(report)) == {f"line {n + 1}" for n in slips}


def test_a_gauge_that_changes_the_unit_rows_too(tmp_path):
    u = gauge(random.Random(2), "any")
    table = gauged(f_table(6, 7), lambda x, y, z: u(x + 1, y + 1, z))
    table[(4,) * 6] *= -1
    report = audit(write(tmp_path / "table", lines(table)))
    assert ([x.labels for x in report.wrong], report.unitary) == ([(2,) * 6], False)


@pytest.mark.parametrize(("k", "whole", "seed"), [(2, False, 3), (3, True, 5), (3, False, 2)])
def test_a_gauge_printed_to_five_digits(tmp_path, k, whole, seed):
    table = gauged(f_table(k, 1, whole), gauge(random.Random(seed), "any"))
    rows = [[*row[:6], *(f"{float(x):.4e}" for x in row[6:])] for row in lines(table)]
    report = audit(write(tmp_path / "table", rows))
    assert (report.verdict, report.unitary) == ("gauge", False)


def test_textbook_fibonacci(tmp_path):
    matrix = [1 / GOLDEN, GOLDEN**-0.5, GOLDEN**-0.5, -1 / GOLDEN]
    pairs = ["1,1", "1,tau", "tau,1", "tau,tau"]

    def run(values, **options):
        rows = [f"tau,tau,tau,tau,{x},{value}\n" for x, value in zip(pairs, values, strict=True)]
        (path := tmp_path / "fibonacci.csv").write_text("a,b,c,d,x,y,value\n" + "".join(rows))
        return audit(path, **options)

    report = run(matrix)
    assert (report.verdict, report.levels, report.missing) == ("gauge", (3,), 0)
    assert report.labels == {"1": 0, "tau": 1}
    rescaled = run([1 / GOLDEN, 1, 1 / GOLDEN, -1 / GOLDEN])
    assert (rescaled.verdict, rescaled.unitary) == ("gauge", False)
    assert "not unitary" in str(rescaled).splitlines()[0]
    assert "Yang-Lee" in run([-GOLDEN, 1, -GOLDEN, GOLDEN]).relative
    assert sources(run([*matrix[:3], 1 / GOLDEN])) == ["line 5"]
    assert sources(run([matrix[0], 0.8, *matrix[2:]])) == ["line 3"]
    assert set(sources(run([matrix[0], -matrix[1], *matrix[2:]]))) == {"line 3", "line 4"}
    assert run(matrix, labels="1=0,tau=1", group=SU2k(3)).departures == ()
    with pytest.raises(ValueError, match="tau has no spin"):
        run(matrix, labels={1: 0})


def test_rows_that_are_left_out_bind_the_gauge(tmp_path):
    """This gauge solves the rows that are there, but not with 1 in those that are not."""
    table = without_units(gauged(f_table(2), lambda *vertex: 1j if vertex == (0, 1, 1) else 1))
    assert audit(write(tmp_path / "table", lines(table))).verdict == "wrong"


def twisted_s3():
    """The whole spins of k = 4, with a cube root of unity in four symbols."""
    w, table = cmath.exp(2j * math.pi / 3), dict(f_table(4, 1, True))
    table |= {(2, 2, 2, 2, d, 2): w * table[2, 2, 2, 2, d, 2] for d in (0, 4)}
    for e in 0, 4:
        table[2, 2, 2, 2, 2, e] /= w
    return table


def test_another_solution_is_checked_by_the_pentagon(tmp_path):
    table = twisted_s3()
    report = audit(write(tmp_path / "table", lines(table)))
    assert (report.verdict, report.relative) == ("relative", "another solution of the pentagon")
    labels = (2, 2, 0, 2, 2, 4)
    slip = audit(write(tmp_path / "table", lines({**table, labels: 0.4})))
    assert sources(slip) == [f"line {list(table).index(labels) + 1}"]
    assert slip.wrong[0].expected == pytest.approx(table[labels])


def test_a_singular_solution_is_no_relative(tmp_path):
    table = dict.fromkeys(f_table(3, 1, True), 0) | {(0,) * 6: 1}
    assert audit(write(tmp_path / "table", lines(table)), SU2k(3)).verdict == "wrong"


def test_the_trivial_z2(tmp_path):
    path = write(tmp_path / "table", lines(f_table(1, 2), lambda n: str(n + 1)))
    assert (audit(path).verdict, audit(path, SU2k(1)).verdict) == ("relative", "relative")
    assert audit(path, SU2k(2)).verdict == "convention"


def test_a_wrong_level_gets_a_hint(tmp_path):
    path = write(tmp_path / "table", lines(f_table(2), lambda n: str(n + 1)))
    assert "those of k = 2" in " ".join(audit(path, SU2k(4)).notes)


def test_exit_codes(tmp_path, capsys):
    ising = str(write(tmp_path / "ising", lines(f_table(2, 3))))
    assert (main(["audit", ising]), main(["audit", ising, "--accept-relatives"])) == (1, 0)
    assert capsys.readouterr().out.startswith(
        "relative: 36 values checked, none wrong as the other"
    )
    main(["audit", ising, "--json"])
    assert json.loads(capsys.readouterr().out)["levels"] == [2]
    with pytest.raises(AssertionError, match="Ising"):
        assert_agrees(ising, spins="2j", order="abcdef", gauge=True)
    part = str(write(tmp_path / "part", lines(f_table(3))[2:]))
    assert (main(["audit", part]), main(["audit", part, "--complete"])) == (0, 1)
    assert capsys.readouterr().out.splitlines()[0].endswith("; 2 rows missing")


def test_zeros_may_be_left_out(tmp_path):
    table = {x: value for x, value in f_table(4).items() if value}
    assert audit(write(tmp_path / "table", lines(table)), complete=True).missing == 0


def test_the_level_of_a_part_comes_from_its_values(tmp_path, symbols):
    small = {x: value for x, value in f_table(8).items() if max(x) <= 2}
    assert audit(write(tmp_path / "table", lines(small))).levels == (8,)
    flat = {tuple(int(2 * j) for j in x): float(value) for x, value in SU2(2).f_symbols()}
    assert audit(write(tmp_path / "table", lines(flat))).subject.endswith("of SU(2)")
    with pytest.raises(ValueError, match="give --k"):
        audit(write(tmp_path / "table", lines(f_table(8))[1500:1510]))


def test_phases_are_printed_plainly(tmp_path):
    table = gauged(f_table(2), lambda *vertex: 1j if vertex == (1, 2, 1) else 1)
    text = str(audit(write(tmp_path / "table", lines(table)))).split("Largest errors")[0]
    assert "= i" in text or "= -i" in text
    assert "e-1" not in text.replace("1e-10", "")


def test_imaginary_noise_and_forbidden_rows(tmp_path):
    noise = random.Random(0)
    table = {x: value + 1e-7j * noise.random() for x, value in f_table(4).items()}
    report = audit(write(tmp_path / "table", lines(table)))
    assert {each.fault for each in report.wrong} == {"lost digits"}
    path = write(tmp_path / "table", lines(f_table(3) | {(1,) * 6: 1}))
    assert "--forbidden skip" in str(audit(path))
    assert audit(path, forbidden="skip")


@pytest.mark.parametrize("order", ["".join(x) for x in permutations("abcdef")][5::241])
def test_any_order_of_the_columns(tmp_path, order):
    table = gauged(f_table(3), gauge(random.Random(0), "phases"))
    assert audit(write(tmp_path / "table", lines(table, order=order))).verdict == "gauge"


def sage(n):
    return f"A12({n})"


def zeta(value):
    """A value of k = 2 in Sage's notation."""
    sign = round(value / abs(value))
    return str(sign) if abs(value) > 0.9 else f"{-sign}/2*zeta32^12 + {sign}/2*zeta32^4"


def wolfram(value):
    return "-" * (value < 0) + ("1" if abs(value) > 0.9 else "(1/Sqrt[2])")


def commas(labels, name=str):
    return ", ".join(map(name, labels))


def index(n):
    return "132"[n]


def ten(x, pattern):
    return [index(x["abcdef".index(n)]) if n != "1" else "1" for n in pattern]


def each_row(form, glue="\n", start="", end=""):
    return lambda rows: start + glue.join(form(x, value) for x, value in rows) + end


LAYOUTS = {
    "indices": each_row(lambda x, v: "\t".join([*map(index, x), f"{v:.20f}", "0"])),
    "multiplicities": each_row(lambda x, v: " ".join([*ten(x, "abcd1e11f1"), repr(v), "0"])),
    "named multiplicities": each_row(
        lambda x, v: ",".join([*ten(x, "abcd1e11f1"), repr(v), "0"]),
        start="a,b,c,d,α,e,β,μ,f,ν,re,im\n",
    ),
    "ten-index keys": lambda r: json.dumps({"_".join(ten(x, "abcde11f11")): [v, 0] for x, v in r}),
    "sage": each_row(lambda x, v: f"({commas(x, sage)}): {zeta(v)}", ", ", "{", "}"),
    "sage pretty": each_row(lambda x, v: f"({commas(x, sage)}): {v:.15f}?", ",\n ", "{", "}"),
    "sage csv": each_row(
        lambda x, v: f"{commas(x, sage)},{v + 1e-20j}", start="a,b,c,d,x,y,value\n"
    ),
    "python list": lambda r: repr([(*x, v) for x, v in r]),
    "python names": lambda r: repr({tuple(["1", "s", "psi"][n] for n in x): v for x, v in r}),
    "rules": each_row(lambda x, v: f"F[{commas(x, index)}] -> {wolfram(v)}", ", \n", "{", "}"),
    "script rules": each_row(
        lambda x, v: f"\\[ScriptCapitalF][{commas(x)}] -> {v}`16.",
        ",",
        "(* k = 2 *)\nsol = {",
        "};",
    ),
    "association": each_row(lambda x, v: f"{{{commas(x)}}} -> {wolfram(v)}", ", ", "<|", "|>"),
    "assignments": each_row(lambda x, v: f"F[{commas(x[:4])}][{commas(x[4:])}] = {wolfram(v)};"),
    "lists": each_row(lambda x, v: f"{{{commas(x)}, {wolfram(v)}}}", ",\n", "{", "}"),
    "nested lists": each_row(lambda x, v: f"{{{{{commas(x)}}}, {{{v}, 0}}}}", ", ", "{", "}"),
    "julia": each_row(lambda x, v: f"({commas(x)}) => {v} + 0.0im", ", ", "Dict(", ")"),
    "greek": each_row(lambda x, v: f"{commas(x, '1σψ'.__getitem__)}, {v}"),
    "other letters": each_row(lambda x, v: f"{commas(x)}, {v}", start="i,j,k,l,m,n,F\n"),
}


@pytest.fixture
def rows():
    """Level 2 in the order a, b, c, d, e, f, with one wrong sign."""
    table = f_table(2) | {(1, 1, 2, 1, 1, 2): -f_table(2)[1, 1, 2, 1, 1, 2]}
    return [((a, b, c, d, e, f), v.real) for (a, b, e, c, d, f), v in table.items()]


def check(report):
    assert (report.checked, report.missing, report.levels) == (36, 0, (2,))
    assert [tuple(2 * j for j in x.labels) for x in report.wrong] == [(1, 1, 2, 1, 1, 2)]


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(tmp_path, rows, name):
    (path := tmp_path / "table").write_text(LAYOUTS[name](rows), encoding="utf-8")
    check(audit(path))


@pytest.mark.parametrize(
    ("name", "edit", "message"),
    [
        ("sage", lambda text: text[:-40], "not closed|no rule"),
        ("rules", lambda text: text[: text.rindex(", \n")], "not closed"),
        ("rules", lambda text: text + text, "more follows"),
        ("rules", lambda text: text.replace("-> 1", '-> Run["ls"]', 1), "line 1: the value"),
        ("sage", lambda text: text.replace(": 1", ": __import__('os')", 1), "entry 1: the value"),
        ("multiplicities", lambda text: "1 1 1 1 2" + text[9:], "line 1: the multiplicity"),
        ("sage csv", lambda text: text.replace("j)", "j) units"), "line 2: the value"),
        ("greek", lambda text: "".join(x + " ?!\n" for x in text.split("\n")), "line \\d+"),
    ],
)
def test_unusable_rows_say_why(tmp_path, rows, name, edit, message):
    (path := tmp_path / "table").write_text(edit(LAYOUTS[name](rows)), encoding="utf-8")
    with pytest.raises(ValueError, match=message):
        audit(path)


def test_workbooks(tmp_path, rows):
    openpyxl = pytest.importorskip("openpyxl")
    book, path = openpyxl.Workbook(), tmp_path / "table.xlsx"
    book.active.append(["Read me"])
    sheet = book.create_sheet("F")
    for row in [["Level 2"], [], [*"abcdef", "value"], *([*map(sage, x), v] for x, v in rows)]:
        sheet.append(row)
    book.save(path)
    check(audit(path))
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for old, new, message in [
        (b"</row>", b"<c/>" * 30_000 + b"</row>", "too much"),
        (b'<row r="3"', b'<row r="999999999"', "more than 200,000 rows"),
        (b"<worksheet", b'<!DOCTYPE x [<!ENTITY a "b">]><worksheet', "entities"),
        (b"</sheetData>", b"<", "cannot be read"),
    ]:
        with zipfile.ZipFile(path, "w") as archive:
            for name, part in parts.items():
                archive.writestr(name, part.replace(old, new, 1))
        with pytest.raises(ValueError, match=message):
            audit(path)


def test_our_own_json_needs_no_level(tmp_path):
    path = str(tmp_path / "table")
    assert main(["table", "f-symbols", "--k", "3", "--format", "json", "-o", path]) == 0
    assert (audit(path).verdict, audit(path).notes) == ("agrees", ())


@pytest.mark.parametrize(
    ("k", "s", "whole", "name"),
    [
        (3, 1, False, None),
        (3, -1, False, "the mirror braiding"),
        (3, 11, False, "our braiding times -1"),
        (3, -1, True, "the mirror braiding"),
        (3, 2, True, "Yang-Lee"),
        (2, 3, False, "Ising"),
        (5, 3, False, "Galois"),
        (4, 3, True, "symmetric"),
    ],
)
def test_braidings_are_named(tmp_path, k, s, whole, name):
    u = gauge(random.Random(k), "phases")
    table, label = gauged(r_table(k, s, whole), u), "pqrstu".__getitem__
    path = write(tmp_path / "r", lines(table, label))
    f_path = write(tmp_path / "f", lines(gauged(f_table(k, 1 if k == 4 else s, whole), u), label))
    for report in audit(path), audit(path, f_table=f_path):
        assert (report.wrong_count, report.levels, report.missing) == (0, (k,), 0)
        assert name in report.relative if name else report.verdict == "gauge"
    last = list(table)[-1]
    write(path, lines(table | {last: 1.1 * table[last]}, label))
    for report in audit(path), audit(path, f_table=f_path):
        assert sources(report) == [f"line {len(table)}"]


@pytest.mark.parametrize("names", ["spqr", "sqpr"])
def test_our_braiding_is_not_taken_for_its_mirror_under_other_labels(tmp_path, names):
    rows = lines(r_table(6, 1, True), lambda n: names[n // 2])
    report = audit(write(tmp_path / "r", sorted(rows)))
    assert (report.relative, report.labels) == (None, {x: n for n, x in enumerate(names)})


def test_a_braiding_must_have_the_gauge_and_the_root_of_its_f_symbols(tmp_path):
    u, other = (gauge(random.Random(n), "any") for n in (0, 1))
    f_path = write(tmp_path / "f", lines(gauged(f_table(3), u)))
    for table in gauged(r_table(3), other), gauged(r_table(3, 3), u):
        path = write(tmp_path / "r", lines(table))
        assert (audit(path).wrong_count, audit(path, f_table=f_path).verdict) == (0, "wrong")
    swapped = {(b, a, c): value for (a, b, c), value in gauged(r_table(3), u).items()}
    rows = [[*row[:3], "1", "1", *row[3:]] for row in lines(swapped)]
    report = audit(write(tmp_path / "r", rows), f_table=f_path)
    assert (report.verdict, report.convention.transposed) == ("gauge", True)
    write(f_path, lines(f_table(3) | {(0,) * 6: 2}))
    assert "was not audited" in audit(tmp_path / "r", f_table=f_path).notes[0]
