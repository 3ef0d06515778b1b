"""The tables of R-symbols and of the modular data."""

import cmath
import csv
import json

import pytest

from qgroup_exact import SU2k
from qgroup_exact.reports import table


def records(name, k):
    return list(csv.DictReader(table(name, k).render("csv").splitlines()))


def value(record):
    return complex(record["value"].replace("i", "j"))


def test_r_symbols():
    rows = records("r-symbols", range(5))
    assert len(rows) == len(table("r-symbols", range(5))) == 1 + 4 + 10 + 20 + 35
    for row in rows:
        k, a, b, c = (float(row[key]) for key in "kabc")
        turns = (a + b - c) + (c * (c + 1) - a * (a + 1) - b * (b + 1)) / (k + 2)
        assert value(row) == pytest.approx(cmath.exp(1j * cmath.pi * turns), abs=1e-14)


def test_the_modular_data_of_level_two():
    found = {}
    for row in json.loads(table("modular", 2).render("json"))["rows"]:
        found.setdefault(row["quantity"], []).append(row["value"]["exact"])
    assert found.pop("s_matrix") == [str(x) for row in SU2k(2).s_matrix() for x in row]
    assert found == {
        "central_charge": ["3/2"],
        "total_dimension": ["2"],
        "dimension": ["1", "sqrt(2)", "1"],
        "conformal_weight": ["0", "3/16", "1/2"],
        "twist": ["1", "exp(3*pi*i/8)", "-1"],
    }
    assert len(records("modular", range(1, 6))) == len(table("modular", range(1, 6)))


@pytest.mark.parametrize("name", ["r-symbols", "modular"])
def test_every_format(name, pdflatex):
    assert r"\pi i/10}$" in table(name, 3).render("markdown")
    assert "q^(3/4)" in table(name, 5).render("text", values="brackets").replace("(-", "(")
    log = pdflatex(table(name, range(4, 6)).render(values="both", standalone=True))
    assert "Overfull" not in log


@pytest.mark.parametrize(("name", "k"), [("r-symbols", range(60)), ("modular", range(200))])
def test_a_table_past_its_limit_is_refused(name, k):
    with pytest.raises(ValueError, match="past the limit"):
        table(name, k)
