"""`prove file.py:name`, and `--explain`."""

import json

import pytest

from qgroup_exact.cli.main import main

SOURCE = r'''
from qgroup_exact.identities import identity

print("loading")

@identity()
def odd_numbers(g, j_1):
    r"""100% of $x_1^2$ & \input{missing} #1 ~ é 漢"""
    print("working")
    return g.sum(lambda x: g.q_number(4 * x + 1) if x <= j_1 else 0), g.q_number(2 * j_1 + 1) ** 2

classical = identity()(lambda g, j: (g.dimension(j), 2 * j + 1))
broken = identity()(lambda g, j: (1 / j, 1 / j))

def plain(g):
    return 0, 0
'''


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """The file has the name of a module that the package itself imports."""
    (tmp_path / "fractions.py").write_text(SOURCE, encoding="utf-8")
    (tmp_path / "bad.py").write_text("1 +")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.path", list(__import__("sys").path))
    return lambda line: (main(["prove", *line.split()]), *capsys.readouterr())


def test_a_file_at_levels_and_for_every_level(run):
    code, out, _ = run("fractions.py:odd_numbers --k 1..2 --json")
    assert code == 0 and [x["group"] for x in json.loads(out)] == ["SU2k(1)", "SU2k(2)"]
    code, out, _ = run("fractions.py --k all --json")
    results = json.loads(out)
    assert code == 1 and [x["verdict"] for x in results] == ["proved", "refuted", "undecided"]
    assert results[1]["witness"]["labels"] == {"k": "1", "j": "1/2"}


def test_workers_find_the_identity(cli, tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "my-rules.py").write_text(SOURCE, encoding="utf-8")
    names = "sub/my-rules.py:odd_numbers", "sub/my-rules.py:classical"
    result = cli("prove", *names, "--k", "2", "--jobs", "2", "--json")
    assert [x["verdict"] for x in json.loads(result.stdout)] == ["proved", "refuted"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("missing.py:x", "there is no file"),
        ("fractions.py:x", "it has odd_numbers, classical, broken"),
        ("fractions.py:plain --k all", "lacks the decorator"),
        ("bad.py:x", "SyntaxError"),
        ("no_such_module:x", "ModuleNotFoundError"),
        ("fractions.py:broken", "ZeroDivisionError at k = 1"),
        ("pentagon --explain", "add --k all"),
        ("pentagon --k all -o x.tex", "--explain"),
        ("pentagon --k all --explain --json", "add -o FILE"),
    ],
)
def test_bad_input(line, message, run):
    code, _, error = run(line)
    assert code == 2 and message in error


def test_the_appendix_compiles_and_text_stays_text(run, pdflatex, tmp_path):
    code, source, _ = run(
        "fractions.py:odd_numbers fractions.py:classical antisymmetry --k all --explain"
    )
    assert code == 1 and "Overfull" not in pdflatex(source) and r"\input" not in source
    assert "telescopes, with the certificate" in source and "The verdict is refuted" in source
    code, out, _ = run("fractions.py:odd_numbers --k all --explain -o proof.tex")
    assert code == 0 and "1 of 1 proved" in out and "H(x)=" in (tmp_path / "proof.tex").read_text()
