"""The LaTeX compiles with pdflatex and stays on the page."""

import re
import shlex

import pytest
import reference

from qgroup_exact import SU2k
from qgroup_exact.reports import table
from qgroup_exact.reports.typeset.formulas import breakable, slashed, width

# Name, levels, options and style. The later ones are there to be too wide.
CASES = [
    ("f-symbols", 4, {}, {}),
    ("f-moves", 3, {}, {}),
    ("g-move", 4, {}, {}),
    ("f-moves", 1, {}, {}),
    ("q-numbers", 10, {}, {}),
    ("levels", range(9), {}, {}),
    ("dimensions", range(1, 9), {}, {}),
    ("gcx", range(1, 9), {"circuits_up_to": 2}, {}),
    ("convergence", range(3), {}, {}),
    ("f-matrices", range(5), {}, {}),
    ("f-moves", range(1, 5), {"compact": True}, {}),
    ("f-matrices", 15, {"classes": True, "max_spin": 1}, {"values": "radicals"}),
    ("g-move", 13, {}, {}),
    ("g-move", 7, {}, {"values": "both", "digits": 30}),
    ("six-j", 30, {"classes": True, "max_spin": 2}, {"values": "brackets"}),
    ("six-j", 2, {}, {"values": "decimal", "digits": 100}),
    ("dimensions", range(99_999, 100_001), {}, {"values": "exact"}),
    ("dimensions", range(999_997, 10**6), {}, {"values": "both", "digits": 40}),
    ("gcx", 10**6, {}, {}),
]


@pytest.fixture(scope="module")
def tables():
    return [(table(name, k, **options), style) for name, k, options, style in CASES]


@pytest.mark.parametrize("n", range(len(CASES)), ids=[f"{c[0]}-{c[1]}" for c in CASES])
def test_standalone_has_no_overfull_box(pdflatex, tables, n):
    made, style = tables[n]
    log = pdflatex(made.render(standalone=True, **style), passes=2)
    assert "Overfull" not in log and "Float too large" not in log


@pytest.mark.parametrize(
    "opening",
    [
        r"\documentclass[aps,prd,reprint,floatfix]{revtex4-2}",
        r"\documentclass[aps,prd,preprint]{revtex4-2}",
        r"\documentclass[12pt]{article}\usepackage{array,calc}",
    ],
)
def test_fragments_need_only_the_packages_they_name(pdflatex, tables, opening):
    fragments = [made.render(**style) for made, style in tables]
    (packages,) = {re.search("% Needs: (.*)", fragment)[1] for fragment in fragments}
    body = ("Some text. " * 40 + "\n\n").join(["", *fragments, ""])
    log = pdflatex(rf"{opening}{packages}\begin{{document}}{body}\end{{document}}", passes=2)
    assert "Overfull" not in log and "Float too large" not in log


def test_the_test_sees_an_overfull_box(pdflatex):
    source = table("levels", 1).render(standalone=True)
    assert "Overfull" in pdflatex(source.replace(r"\text{total}", "x" * 200))


def test_long_tables_repeat_their_header(tables):
    source = tables[0][0].render()
    assert source.count("$a$ & $b$") == source.count(r"\begin{tabular*}") > 2
    source = table("q-numbers", 40).render(digits=60)
    assert r"\begin{longtable}" in source and source.count(r"\toprule") == 2
    assert r"\begin{tabular}" in table("levels", 2).render()


def test_a_short_wide_table_stays_in_one_piece():
    assert r"\begin{table*}" in table("gcx", range(1, 9), circuits_up_to=1).render()


def test_the_caption_defines_brackets_once_and_only_if_they_occur():
    made = [table("six-j", 5), table("q-numbers", 5), table("six-j", 2)]
    assert [x.render().count("$[n] =") for x in made] == [1, 1, 0]


def test_the_comment_remakes_the_table(cli):
    source = table("six-j", range(2, 4), classes=True, max_spin=" 1/2\n").render(values="both")
    words = shlex.split(source.splitlines()[0].removeprefix("% Made by: qgroup-exact"))
    assert cli(*words).stdout == source


def evaluated(latex, k):
    code = re.sub(r"\\allowbreak |\\penalty500\{\}|\\left|\\right|\\cdot ", "", latex)
    code = re.sub(r"\[(\d+)\]!", r"F(\1)", code)
    code = re.sub(r"\[(\d+)\]", r"Q(\1)", code).replace(r"\frac{", "D(").replace("}{", ",")
    code = code.replace(r"\sqrt", "S").replace("^", "**").replace("{", "(").replace("}", ")")
    # A product by juxtaposition binds tighter than the slash, which is followed by one bracket.
    code = re.sub(r"(?<=[\d)])(?=[(A-Z])|(?<=\))(?=\d)", "*", code)
    names = {"Q": lambda n: reference.q_number(k, n), "F": lambda n: reference.q_factorial(k, n)}
    return float(eval(code, {"D": lambda a, b: a / b, "S": reference.mp.sqrt, **names}))


@pytest.mark.parametrize("k", [8, 10, 13])
def test_rewriting_a_formula_keeps_its_value(k):
    broken = 0
    for _, x in list(SU2k(k).f_symbols())[:: 97 if k < 13 else 499]:
        loose = breakable(latex := x.latex(), 4)
        broken += latex.count(r"\frac") > loose.count(r"\frac")
        assert evaluated(loose, k) == pytest.approx(float(x), abs=1e-12)
        assert evaluated(slashed(latex), k) == pytest.approx(float(x), abs=1e-12)
    assert broken > 10


def test_widths_are_not_underestimated(pdflatex):
    values = [x for k in (5, 8, 13) for _, x in list(SU2k(k).f_symbols())[::211]]
    forms = sorted({x.latex() for x in values})
    boxes = "".join(rf"\sbox0{{$\displaystyle {form}$}}\typeout{{W=\the\wd0}}" for form in forms)
    log = pdflatex(rf"\documentclass{{article}}\begin{{document}}{boxes}x\end{{document}}")
    measured = [float(points) / 10 for points in re.findall(r"^W=([\d.]+)pt", log, re.M)]
    for form, true in zip(forms, measured, strict=True):
        assert true <= width(form) <= 1.5 * true + 1, form
