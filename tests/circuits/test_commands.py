import json

import pytest


def test_write_verify_edit_and_refute(cli, tmp_path):
    written = cli("circuit", "--k", 2, "-o", "c.json")
    assert (written.returncode, written.stdout) == (0, "") and "GCX" in written.stderr
    result = cli("verify", "c.json")
    assert result.returncode == 0
    assert "exp(i tau Box) on the ring (j_a_t, q_l, j_a_b, q_r)\nproved: exact" in result.stdout

    data = json.loads((tmp_path / "c.json").read_text())
    del data["gates"][7]
    result = cli("verify", "-", "--json", input=json.dumps(data))
    report = json.loads(result.stdout)
    assert (result.returncode, report["verdict"]) == (1, "refuted")
    assert set(report["witness"]) == set(data["links"])


@pytest.mark.parametrize(
    ("scheme", "verdict", "code"), [("best", "proved", 0), ("reduced", "bounded", 1)]
)
def test_exact_accepts_only_a_proof(cli, scheme, verdict, code):
    text = cli("circuit", "--k", 2, "--sides", 2, "--scheme", scheme).stdout
    assert cli("verify", "-", input=text).returncode == 0
    result = cli("verify", "-", "--exact", "--json", input=text)
    assert (result.returncode, json.loads(result.stdout)["verdict"]) == (code, verdict)
    assert ("drop --exact" in result.stderr) == bool(code)


def test_a_trotter_step(cli):
    step = cli("circuit", "--k", 1, "--plaquettes", 2, "--open", "--g2", "0.2", "--order", 2)
    result = cli("verify", "-", input=step.stdout)
    assert result.returncode == 0
    assert "(5/2) Box" in result.stdout and "(-1/20) j(j+1)" in result.stdout


def test_a_true_claim_that_is_not_the_expected_one_is_refused(cli, tmp_path):
    words = ["circuit", "--k", "1", "--plaquettes", "2", "--g2", "1"]
    cli(*words, "--scheme", "parity", "-o", "c.json")
    ours = cli(*words).stdout
    assert cli("verify", "c.json", "--claim-of", "-", input=ours).returncode == 0

    data = json.loads((tmp_path / "c.json").read_text())
    data["factors"].pop()
    data["gates"] = [g for g in data["gates"] if g.get("factor", 0) < len(data["factors"])]
    (tmp_path / "c.json").write_text(json.dumps(data))
    assert cli("verify", "c.json").returncode == 0
    result = cli("verify", "c.json", "--claim-of", "-", input=ours)
    assert (result.returncode, result.stdout) == (2, "") and "asks for" in result.stderr


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("--format counts", "formula, reduced"),
        ("--format qasm --tau 0.5", "OPENQASM 3.0;"),
        ("--format text --sides 6 --givens", "Ry("),
        ("--format quantikz --standalone", "\\documentclass"),
    ],
)
def test_formats(cli, words, expected):
    assert expected in cli("circuit", "--k", 1, *words.split()).stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("circuit --k 99 -o kept", "k <= 12"),
        ("circuit --k 12 --format qasm -o kept", "only qubits"),
        ("circuit --k 1 --order 2", "--plaquettes"),
        ("circuit --k 1 --plaquettes 2", "--g2"),
        ("circuit --k 1 --tau 1", "symbolic"),
        ("verify - --claim-of -", "both"),
        ("verify missing.json", "cannot read"),
        ("verify kept", "kept: this is not complete, valid JSON"),
    ],
)
def test_bad_input(cli, tmp_path, words, message):
    (tmp_path / "kept").write_text("old")
    result = cli(*words.split())
    assert (result.returncode, result.stdout) == (2, "") and message in result.stderr
    assert (tmp_path / "kept").read_text() == "old"
