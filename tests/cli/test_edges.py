"""Streams, devices, crashes and signals."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from qgroup_exact._files import write_file
from qgroup_exact.cli import main, symbol, table

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's devices and /proc")
TABLE = "table q-numbers --k 2 --format csv"
SYMBOL = "symbol f --k 2 0 0 0 0 0 0"


@pytest.fixture
def shell(tmp_path):
    def run(line, **environment):
        command = f'q() {{ "{sys.executable}" -m qgroup_exact "$@"; }}; {line}'
        options = {"cwd": tmp_path, "capture_output": True, "text": True}
        result = subprocess.run(["bash", "-c", command], env=os.environ | environment, **options)
        assert "Traceback" not in result.stderr and "Exception ignored" not in result.stderr
        return result

    return run


@linux
@pytest.mark.parametrize(
    "target", ["/dev/stdout >> log", "/dev/stderr 2>> log", "/dev/fd/7 7>> log", "link >> log"]
)
def test_a_stream_is_added_to(shell, tmp_path, target):
    (tmp_path / "link").symlink_to("/proc/self/fd/1")
    (log := tmp_path / "log").write_text("kept\n")
    assert shell(f"q {TABLE} -o {target}").returncode == 0
    assert log.read_text().startswith("kept\n") and "1.414" in log.read_text()


@linux
def test_a_stream_keeps_its_place(shell, tmp_path):
    shell(f"(echo first; q {TABLE} -o /dev/stdout; echo last) > log")
    first, header, *_, last = (tmp_path / "log").read_text().splitlines()
    assert (first, last) == ("first", "last") and "," in header


def test_a_read_only_file_is_kept(tmp_path):
    (path := tmp_path / "kept").write_text("old")
    path.chmod(0o444)
    with pytest.raises(PermissionError, match="kept.*read-only"):
        write_file(path, "new")
    assert path.read_text() == "old"


@pytest.mark.parametrize(("name", "message"), [("missing/t.csv", "no folder"), ("", "a folder")])
def test_a_bad_output_is_refused_before_the_work(monkeypatch, capsys, tmp_path, name, message):
    monkeypatch.setattr(table, "run", lambda arguments: pytest.fail("the work was started"))
    assert main.main([*TABLE.split(), "-o", str(tmp_path / name)]) == 2
    assert message in capsys.readouterr().err


@linux
@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        (f"q {SYMBOL} > /dev/full", 2, "No space left"),
        ("q table f-symbols --k 5 --format csv > /dev/full", 2, "No space left"),
        ("q --help > /dev/full", 2, "No space left"),
        (f"q {TABLE} -o /dev/full", 2, "No space left"),
        (f"q {SYMBOL} >&-", 2, "standard output is closed"),
        ("q verify - <&-", 2, "standard input is closed"),
        (f"q {TABLE} -o t.csv >&- <&- 2>&- && cat t.csv >&2", 0, "1.414"),
        ("q symbol f --k x 0 0 0 0 0 0 2> /dev/full", 2, ""),
        ("q symbol f --k x 0 0 0 0 0 0 2>&-", 2, ""),
    ],
)
def test_full_and_closed_streams(shell, line, code, message):
    result = shell(line)
    assert (result.returncode, result.stdout) == (code, "") and message in result.stderr


@pytest.mark.parametrize(
    ("error", "code"), [(KeyError("x"), 3), (RecursionError(), 3), (SystemExit(1), 2)]
)
def test_no_crash_looks_like_a_verdict(monkeypatch, capsys, error, code):
    def run(arguments):
        raise error

    monkeypatch.setattr(symbol, "run", run)
    assert main.main(SYMBOL.split()) == code
    assert capsys.readouterr().err.count("\n") == 1


@linux
def test_a_plot_whose_tex_fails(shell, tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\ntext.latex.preamble: \\nonsense\n")
    result = shell("q plot retention --k 1..3 -o figure.png")
    assert result.returncode == 2 and "text.usetex" in result.stderr
    assert not (tmp_path / "figure.png").exists()


@linux
@pytest.mark.parametrize("hang", ["time.sleep(600)", "ctypes.PyDLL(None).sleep(600)"])
def test_the_audits_worker_ends_with_its_parent(tmp_path, hang):
    (tmp_path / "slow.py").write_text(
        "import ctypes, os, sys, time\n"
        "def f(a, b, e, c, d, f):\n"
        f"    print(os.getpid(), file=sys.stderr, flush=True); {hang}\n"
    )
    command = [sys.executable, "-m", "qgroup_exact", "audit", "slow.py:f", "--k", "2"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE) as parent:
        status = Path(f"/proc/{int(parent.stderr.readline())}/status")
        parent.terminate()

    def alive():
        try:
            return "zombie" not in status.read_text()
        except OSError:
            return False

    deadline = time.monotonic() + 60
    while alive() and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not alive()


@linux
@pytest.mark.parametrize("item", ["[]", "{}", '"ab"', "1e1"])
def test_a_file_too_large_for_memory_is_refused_unparsed(shell, tmp_path, item):
    (tmp_path / "big.json").write_text(f"[{f'{item},' * 15_000_000}0]")
    result = shell("ulimit -v 700000; q verify big.json", OPENBLAS_NUM_THREADS="1")
    assert result.returncode == 2 and "so many items" in result.stderr
