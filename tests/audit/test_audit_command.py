import json

import pytest

from qgroup_exact.cli.main import main

LIBRARY = """
import os, signal, sys, time
from qgroup_exact import SU2k

print("loading")

def f(*spins, k):
    print("python noise")
    os.write(1, b"compiled noise")
    if spins == (0,) * 6:
        ACTION
    return float(SU2k(k).f_symbol(*spins))
"""


def test_exit_codes_and_json(cli, symbols, save):
    table = symbols(3)
    result = cli("audit", save(table), "--k", 3)
    assert (result.returncode, result.stdout.split(":")[0]) == (0, "agrees")
    table[2, 2, 0, 2, 2, 0] = float("nan")
    result = cli("audit", "-", "--k", 3, "--json", input=save(table).read_text())
    report = json.loads(result.stdout, parse_constant=pytest.fail)
    assert (result.returncode, report["verdict"], report["checked"]) == (1, "wrong", 120)
    (wrong,) = report["wrong"]
    assert (wrong["labels"], wrong["got"]) == ([1, 1, 0, 1, 1, 0], "nan")
    assert (wrong["expected"], wrong["exact"]) == (0.6180339887498949, "(sqrt(5)-1)/2")


@pytest.mark.parametrize(
    ("action", "got"),
    [
        ("pass", None),
        ("sys.exit(0)", "raised SystemExit: 0"),
        ("os._exit(0)", "exited with status 0"),
        ("signal.raise_signal(signal.SIGTERM)", "crashed: Terminated"),
        ("time.sleep(100)", "gave no answer in 1 s"),
    ],
)
def test_audited_code_cannot_corrupt_the_report(cli, tmp_path, action, got):
    (tmp_path / "library.py").write_text(LIBRARY.replace("ACTION", action))
    pins = "--spins", "j", "--order", "abecdf", "--no-transposed", "--forbidden", "skip"
    timeout = "--timeout", 1 if "sleep" in action else 60
    result = cli("audit", "library:f", "--k", 3, "--json", *pins, *timeout)
    report = json.loads(result.stdout)
    assert (result.returncode, report["checked"]) == (got is not None, 120)
    assert [each["got"].partition(": 15")[0] for each in report["wrong"]] == [got] * bool(got)
    assert "compiled noise" in result.stderr


def test_labels_go_out_and_values_come_back(cli, tmp_path, symbols):
    options = "--k", "2..3", "--spins", "2j", "--order", "abcdef"
    assert cli("audit", "--write-labels", "labels.csv", *options).returncode == 0
    header, *lines = (tmp_path / "labels.csv").read_text().splitlines()
    tables, filled = {2: symbols(2), 3: symbols(3)}, [header + ",value"]
    for line in lines:
        k, a, b, c, d, e, f = map(int, line.split(","))
        filled.append(f"{line},{tables[k].get((a, b, e, c, d, f), 0)}")
    report = json.loads(cli("audit", "-", "--json", *options, input="\n".join(filled)).stdout)
    assert (report["verdict"], report["checked"], report["missing"]) == ("agrees", len(lines), 0)


@pytest.mark.parametrize("form", ["csv", "json", "csv --values brackets", "csv --values both"])
def test_our_own_tables_audit_unedited(tmp_path, capsys, form):
    path = str(tmp_path / "table")
    assert main(["table", "f-symbols", "--k", "3..5", "-o", path, "--format", *form.split()]) == 0
    assert main(["audit", path, "--rtol", "1e-15"]) == 0
    assert capsys.readouterr().out.startswith("agrees: 1,233 values")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--k", 3], "give either a target"),
        (["absent.csv", "--k", 3], "cannot read 'absent.csv'"),
        (["absent:f", "--k", 3], "No module named 'absent'"),
        (["quits:f", "--k", 3], "SystemExit"),
        (["math:pi", "--k", 3], "not a function"),
        (["math:hypot", "--k", 5000], "past the limit"),
        (["table.csv", "--k", "1..2"], "no k column"),
    ],
)
def test_bad_input(tmp_path, monkeypatch, capsys, symbols, save, words, message):
    monkeypatch.chdir(tmp_path)
    save(symbols(1))
    (tmp_path / "quits.py").write_text("raise SystemExit(0)")
    assert main(["audit", *map(str, words)]) == 2
    output = capsys.readouterr()
    assert (output.out, message in output.err) == ("", True)
