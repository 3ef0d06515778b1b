"""The paper check notices a wrong statement, and its page tells its result."""

import importlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent.parent


@pytest.fixture
def load(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "proofs")
    return importlib.import_module


def test_the_page_gives_the_tally(load, capsys):
    assert load("paper_check").main() == 0
    page = (ROOT / "docs" / "paper-check.md").read_text(encoding="utf-8")
    tally = capsys.readouterr().out.splitlines()[-1]
    stated = re.findall(r"^\| ([a-z ]+) \| (\d+) \|", page, re.M)
    assert ", ".join(f"{count} {verdict}" for verdict, count in stated) == tally


@pytest.mark.parametrize(
    ("data", "name", "change", "module", "check"),
    [
        ("tables", "QUTRIT_F3", lambda t: t.replace("1 -i", "1 i"), "gates", "qutrit_amplitudes"),
        ("tables", "QUTRIT_F3", lambda t: t.rpartition(";")[0], "gates", "qutrit_amplitudes"),
        ("tables", "QUTRIT_F12", lambda t: t.replace("-H", "H"), "gates", "qutrit_gates"),
        ("tables", "QUBIT_F12", lambda t: t.replace("Rx", "X"), "gates", "qubit_figure_gates"),
        ("gates", "B", lambda b: -b, "gates", "off_centre"),
        ("levels", "N_1", lambda t: t[:-1] + "0", "levels", "table_of_g"),
        ("dimensions", "RETENTION", lambda x: 2 * x, "dimensions", "retention"),
        ("dimensions", "EVEN_SHIFT", lambda x: 0, "dimensions", "polynomial"),
        ("costs", "QUBIT", lambda d: d | {"trimmed": 222}, "costs", "trimmed"),
        ("costs", "QUBIT", lambda d: d | {"parity": 62}, "costs", "advantage"),
        ("costs", "moved", lambda _: lambda k: 0, "costs", "centring"),
        ("gates", "GATES", lambda d: d | {"Z": [[-1, 0], [0, 1]]}, "gates", "phased_sectors"),
        (
            "diagonalization",
            "STEPS",
            lambda d: d | {"F1": d["F1"] | {"after": "1/2 b b' L' t t'"}},
            "diagonalization",
            "first_move",
        ),
    ],
)
def test_a_changed_statement_fails(load, monkeypatch, data, name, change, module, check):
    holder = load(f"paper.{data}")
    monkeypatch.setattr(holder, name, change(getattr(holder, name)))
    assert getattr(load(f"paper.{module}"), check)().verdict == "FAILED"


def test_verdicts_follow_from_the_comparisons(load):
    judge = load("paper.claims").judge
    assert judge([True], correction=[False]).verdict == "confirmed"
    assert judge([True], sharper=[True]).verdict == "sharpened"
    assert judge([True, False], correction=[True]).verdict == "corrected"
    for finding in judge([]), judge([False], correction=[]), judge([True], sharper=[False]):
        assert finding.verdict == "FAILED"
