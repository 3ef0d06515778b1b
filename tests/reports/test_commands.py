"""`table` and `plot` as a user runs them."""

import json
import subprocess
import sys

import pytest

from qgroup_exact.circuits import plaquette_step
from qgroup_exact.reports import plot, table


def test_the_suffix_chooses_the_format(cli, tmp_path):
    assert cli("table", "levels", "--k", "1..3", "-o", "t.JSON").stdout == ""
    assert json.loads((tmp_path / "t.JSON").read_text())["rows"][-1]["n_4"] == 96
    assert cli("table", "levels", "--k", 2).stdout == table("levels", 2).render()


@pytest.mark.parametrize(("name", "flags"), [("f-symbols", []), ("six-j", ["--symbol", "6j"])])
def test_audit_reads_the_csv(cli, name, flags):
    cli("table", name, "--k", 4, "-o", "symbols.csv")
    report = json.loads(cli("audit", "symbols.csv", "--k", 4, "--json", *flags).stdout)
    assert (report["verdict"], report["checked"]) == ("agrees", 329)


def test_a_closed_pipe_is_quiet():
    command = [
        sys.executable,
        "-m",
        "qgroup_exact",
        "table",
        "six-j",
        "--k",
        "8",
        "--format",
        "csv",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"a,b,e,c,d,f,value\n"
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("table f-symbols --k 14 -o kept.tex", "rows to typeset"),
        ("table levels --k 3..1 -o kept.tex", "empty range"),
        ("table levels --k 3 --max-spin 1 -o kept.tex", "does not take"),
        ("table levels --k 3 -o table.pdf", "--standalone"),
        ("table levels --k 3 -o missing/table.tex", "cannot write"),
        ("plot gcx -o kept.tex", ".pdf, .svg or .png"),
        ("plot retention --k 5 -o figure.png", "two or more levels"),
    ],
)
def test_bad_input_loses_nothing(cli, tmp_path, words, message):
    (tmp_path / "kept.tex").write_text("old")
    result = cli(*words.split())
    assert (result.returncode, result.stdout) == (2, "") and message in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_plot_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"\[plot\]"):
        plot("retention")


@pytest.mark.parametrize(
    ("suffix", "start"), [("pdf", b"%PDF"), ("svg", b"<?xml"), ("png", b"\x89PNG")]
)
def test_figures_are_reproducible(tmp_path, suffix, start):
    pytest.importorskip("matplotlib")
    paths = [tmp_path / f"{n}.{suffix}" for n in range(2)]
    for path in paths:
        plot("gcx", path, circuits_up_to=1)
    assert paths[0].read_bytes().startswith(start)
    assert paths[0].read_bytes() == paths[1].read_bytes()


def curves(axes):
    return {line.get_label(): list(line.get_ydata()) for line in axes.lines}


def test_figures_draw_the_numbers(cli, tmp_path):
    pytest.importorskip("matplotlib")
    ratio, sizes, matrix, _ = plot("retention", k=range(1, 4)).axes
    assert curves(ratio)["limit 272/1061"][0] == 272 / 1061
    assert curves(ratio)["deformed / undeformed"] == [1, 136 / 195, 752 / 1273]
    assert curves(sizes) == {"undeformed": [16, 195, 1273], "deformed": [16, 136, 752]}
    assert matrix.images[0].get_array()[1].tolist() == [1, 2, 2, 1]
    costs = curves(plot("gcx", k=range(1, 4), circuits_up_to=2).axes[0])
    assert costs["reduced: the paper's formula"] == [306, 1202, 3446]
    assert costs["best: counted from the circuit"] == [plaquette_step(k).gcx_count for k in (1, 2)]
    ground = curves(plot("convergence", k=range(2, 4)).axes[0])
    assert ground["deformed"] == pytest.approx([-1.15751816, -1.1326978]) != ground["undeformed"]
    assert cli("plot", "retention", "--k", "1..9", "-o", "r.svg").returncode == 0
    assert "limit 272/1061" in (tmp_path / "r.svg").read_text()
