"""Decimals that are printed without exact values have the digits of the exact values."""

import csv
import io
import json
from dataclasses import replace
from itertools import accumulate
from operator import mul

import pytest
import reference

from qgroup_exact import SU2k
from qgroup_exact.cli.main import main
from qgroup_exact.recoupling import exact
from qgroup_exact.reports import table


@pytest.mark.parametrize(
    ("name", "k", "options", "form", "digits"),
    [
        ("f-symbols", range(5), {}, "csv", 17),
        ("f-symbols", 4, {}, "csv", 1),
        ("six-j", 4, {}, "csv", 1),  # 1/4 is a tie
        ("six-j", 6, {"classes": True}, "json", 40),
        ("f-symbols", 100, {"max_spin": "1/2"}, "text", 12),
        ("six-j", 2, {}, "markdown", 5),
        ("six-j", 3, {}, "latex", 5),
    ],
)
def test_decimal_tables_round_the_exact_values(name, k, options, form, digits):
    quick, slow = table(name, k, **options), table(name, k, **options)
    slow._content = replace(slow._content, rounded=None)
    expected = slow.render(form, values="decimal", digits=digits)
    assert quick.render(form, values="decimal", digits=digits) == expected


def test_decimal_tables_need_no_exact_sums(monkeypatch):
    monkeypatch.delattr(exact, "total")
    listed = table("f-symbols", 999, max_spin=1)
    rows = list(csv.reader(io.StringIO(listed.render("csv"))))[1:]
    assert (
        len(rows) == len(listed) == len(json.loads(listed.render("json", values="decimal"))["rows"])
    )
    for *spins, value in rows:
        true = reference.f_symbol(999, *(int(2 * float(j)) for j in spins))
        assert abs(reference.mp.mpf(value) / true - 1) <= 5e-17


def symbol(capsys, words):
    assert main(["symbol", *words.split()]) == 0
    return dict(line.split(":", 1) for line in capsys.readouterr().out.splitlines()[1:3])


def test_a_large_symbol_is_printed_without_expanding_it(capsys, monkeypatch):
    monkeypatch.delattr(exact, "total")
    brackets = (reference.q_number(995, n) for n in range(1, 802))
    factorials = list(accumulate(brackets, mul, initial=reference.mp.one))
    monkeypatch.setattr(reference, "q_factorial", lambda k, n: factorials[n])
    found = symbol(capsys, "6j --k 995 200 200 200 200 200 200 --digits 30")
    assert "z=600..800" in found["exact"]
    assert found["decimal"].strip() == reference.mp.nstr(reference.six_j(995, *[400] * 6), 30)
    assert symbol(capsys, "6j --k 400 65 134.5 198.5 133.5 66 66")["exact"].strip() == "0"
    assert symbol(capsys, "f --k 995 200 0 200 200 200 200")["decimal"].strip() == "1"


@pytest.mark.parametrize(
    ("kind", "method", "spins"),
    [("cg", "clebsch_gordan", (2, 1, 2, 0, 3, 1)), ("binomial", "q_binomial", (9, 4))],
)
def test_unexpanded_digits_are_those_of_the_exact_value(capsys, kind, method, spins):
    found = symbol(capsys, f"{kind} --k 61 {' '.join(map(str, spins))} --digits 25")["decimal"]
    value = getattr(SU2k(61), method)(*spins)
    parts = f"{value.real.to_decimal(25):g}", f"{value.imag.to_decimal(25):+g}i" * bool(value.imag)
    assert found.strip() == "".join(parts)
