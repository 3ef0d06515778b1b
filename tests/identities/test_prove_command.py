"""`qgroup-exact prove`."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from qgroup_exact.cli.main import main
from qgroup_exact.identities import IDENTITIES


@pytest.fixture
def run(capsys):
    def call(words):
        return main(["prove", *words.split()]), *capsys.readouterr()

    return call


def test_the_default_proves_everything_up_to_four(cli):
    result = cli("prove")
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.endswith("36 of 36 proved, in exact arithmetic.\n")
    assert all(f"{name}\n  claim: " in result.stdout for name in IDENTITIES)


def test_json(run):
    code, out, _ = run("pentagon counts pentagon --k 4..5 --json")
    proofs = json.loads(out)
    assert code == 0 and {"identity", "k", "verdict", "method", "cases", "witness"} <= {*proofs[0]}
    assert [(p["identity"], p["k"], p["method"].split(":")[0]) for p in proofs] == [
        ("pentagon", 4, "exhaustive"),
        ("pentagon", 5, "fast"),
        ("counts", 4, "exhaustive"),
        ("counts", 5, "fast"),
    ]


def test_the_method_is_obeyed_and_shown(run):
    assert "13,328 cases" in run("pentagon --k 5 --method exhaustive")[1]
    assert run("pentagon --k 4..5")[1].count("method:") == 2


def test_the_lattice_proofs_run_when_named(run):
    code, out, _ = run("hexagon commuting --k 0..2")
    assert code == 0 and "6 of 6 proved" in out


def test_a_refutation(run):
    code, out, _ = run("--undeformed --k 1")
    assert code == 1 and "left side:  1/4" in out and "spectrum" not in out
    witness = json.loads(run("unitarity --undeformed --k 1 --json")[1])[0]["witness"]
    assert (witness["labels"]["j1"], witness["lhs"], witness["rhs"]) == ("1/2", "1/4", "1")


@pytest.mark.parametrize(
    ("words", "group"),
    [("--k 2", "SU2k(2)"), ("--k 2 --undeformed", "SU2(2)"), ("--k all", "SU2k(k)")],
)
def test_results_name_their_group(run, words, group):
    assert f" in {group}\n" in run(f"hermiticity {words}")[1]
    (proof,) = json.loads(run(f"hermiticity {words} --json")[1])
    assert (proof["group"], proof["skipped"]) == (group, 0)


def test_every_level(run):
    code, out, _ = run("persymmetry --k all --json")
    assert code == 0 and [(p["k"], p["verdict"]) for p in json.loads(out)] == [("all", "proved")]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("pentagon octagon", "no identity 'octagon'"),
        ("hexagon --method exhaustive", "use k <= 3"),
        ("retention", "--k all"),
        ("--k -1", "not a level"),
        ("--k 4..2", "empty range"),
        ("pentagon --k 1..51", "use k <= 50"),
        ("--k 1..21", "limit for diagonalization; use k <= 20"),
        ("pentagon --k 15 --method exhaustive", "use k <= 14"),
        ("pentagon --jobs 0", "1 or more"),
        ("counts spectrum --undeformed", "only for SU(2)_k"),
        ("persymmetry heptagon --k all", "no proof of 'heptagon' for every level"),
        ("--k all --undeformed", "for given levels"),
        ("--k all --method exhaustive", "for given levels"),
    ],
)
def test_bad_input_is_refused_before_any_work(run, words, message):
    code, out, err = run(words)
    assert (code, out) == (2, "") and message in err


def test_jobs_change_nothing(cli, run):
    words = "pentagon unitarity --k 4..5 --json"
    result = cli("prove", *words.split(), "--jobs", 2)
    assert (result.returncode, result.stdout, result.stderr) == run(words)


@pytest.mark.parametrize(("k", "absent"), [(5, "networkx sympy"), (2, "numpy sympy")])
def test_heavy_libraries_load_only_when_needed(k, absent):
    code = (
        "import sys; from qgroup_exact.cli.main import main; "
        f"main(['prove', 'pentagon', '--k={k}']); "
        f"assert not {set(absent.split())} & {{*sys.modules}}"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)


def living(process):
    """The process and its descendants, which have a session to themselves, by command line."""
    found = {}
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if os.getsid(int(folder.name)) == process.pid:
                found[int(folder.name)] = (folder / "cmdline").read_text()
    return {pid: command for pid, command in found.items() if command}


def until(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("event", ["Ctrl-C", "dead worker", "dead parent"])
def test_no_worker_is_left(event):
    words = ["-m", "qgroup_exact", "prove", "counts", "diagonalization", "--k=9", "--jobs=2"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, *words],
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **pipes,
    ) as process:
        try:
            until(lambda: "proved" in process.stdout.readline())
            workers = [pid for pid, command in living(process).items() if "spawn_main" in command]
            assert workers
            if event == "Ctrl-C":
                os.killpg(process.pid, signal.SIGINT)
            else:
                os.kill(workers[0] if event == "dead worker" else process.pid, signal.SIGKILL)
            until(lambda: not living(process))
            out, err = process.stdout.read(), process.stderr.read()
        finally:
            process.kill()
    assert "Traceback" not in err and "2 of 2" not in out
    if event == "Ctrl-C":
        assert (process.returncode, err.strip()) == (130, "qgroup-exact: interrupted")
    if event == "dead worker":
        assert process.returncode == 1 and "undecided" in out
