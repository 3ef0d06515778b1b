import io
import os
import re
import signal
import subprocess
import sys
import threading

import pytest

from qgroup_exact import _progress
from qgroup_exact._extras import require
from qgroup_exact._files import write_file
from qgroup_exact.cli.main import COMMANDS


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(cli, command):
    result = cli(command, "--help")
    assert result.returncode == 0 and f"qgroup-exact {command}" in result.stdout


def test_help_imports_nothing_heavy():
    script = "import sys, qgroup_exact.cli.main; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"sympy", "numpy", "networkx", "mpmath"} & set(loaded)


def test_symbol(cli):
    assert "(2*sqrt(3)-3)/3" in cli("symbol", "6j", "--k", 10, *"111111").stdout
    assert "0.198062264195162\n" in cli("symbol", "f", "--k", 5, "--digits", 15, *"111111").stdout
    assert r"\frac{1}{52}" in cli("symbol", "6j", "--undeformed", "--latex", *"555555").stdout
    assert "(1, 1, 1) is not admissible" in cli("symbol", "f", "--k", 2, *"111111").stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("symbol f --k 3 1/3 1 1 1 1 1", "'1/3' is not a multiple of 1/2"),
        ("symbol f --k 3 -1/2 1 1 1 1 1", "'-1/2' is negative"),
        ("symbol f --k 100000 1 1 1 1 1 1", "past the limit"),
        ("symbol f --k 1..3 1 1 1 1 1 1", "not a level"),
        ("symbol f 1 1 1 1 1 1", "--undeformed"),
        ("symbol f --k 3 --digits 0 1 1 1 1 1 1", "digits"),
        ("", "COMMAND"),
    ],
)
def test_bad_input(cli, words, message):
    result = cli(*words.split())
    assert (result.returncode, result.stdout) == (2, "") and message in result.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_progress_bar_on_a_terminal_and_clean_interrupt():
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    words = ["-m", "qgroup_exact", "prove", "pentagon", "--k", "12", "--method", "exhaustive"]
    process = subprocess.Popen(
        [sys.executable, *words],
        stderr=theirs,
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(theirs)
    screen = b""
    try:
        while b"%|" not in screen:
            screen += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        while b"interrupted" not in screen:
            screen += os.read(ours, 4096)
        assert process.wait(60) == 130
        assert b"Traceback" not in screen and b"proved" not in process.stdout.read()
    finally:
        process.kill()
        process.stdout.close()
        os.close(ours)


def test_a_failed_write_loses_nothing(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "kept.txt"
    write_file(path, "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="kept.txt.*No space"):
        write_file(path, "new")
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_a_missing_extra_is_named():
    with pytest.raises(ImportError, match=r"pip install \".\[plot\]\""):
        require("no_such_module", "plot")


def test_work_with_no_steps_shows_its_time_and_then_clears_the_line(monkeypatch):
    shown = threading.Event()

    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def flush(self):
            if re.search(r"proving: \d+ s", self.getvalue()):
                shown.set()

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(_progress, "DELAY", 1e6)
    with _progress.waiting("proving"):
        pass
    assert not terminal.getvalue()
    monkeypatch.setattr(_progress, "DELAY", 0)
    with _progress.waiting("proving"):
        assert shown.wait(60)
    assert terminal.getvalue().endswith(" \r")
