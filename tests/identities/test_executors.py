"""Proofs on executors: the same result as without one, and never "proved" after lost work."""

import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor

import pytest

from qgroup_exact import SU2, SU2k
from qgroup_exact.identities import IDENTITIES, identity, prove

# Run as a user's script, since workers must be able to import what they run.
SCRIPT = """
import os
from qgroup_exact import I, SU2k
from qgroup_exact.identities import identity, prove

@identity()
def fusion(g, a, b):
    if a <= b:
        return g.dimension(a) * g.dimension(b), sum(map(g.dimension, g.fuse(a, b)))

@identity()
def fatal(g, j):
    if j == 1:
        os._exit(1)
    return 0, 0

def check(executor):
    corrupted = SU2k(6).with_f_symbol((2, 1, 1, 2, 1, 1), I)
    for name, group, verdict in [
        ("pentagon", SU2k(6), "proved"),
        ("pentagon", corrupted, "refuted"),
        ("unitarity", SU2k(2), "proved"),
        ("counts", SU2k(5), "proved"),
        (fusion, SU2k(4), "proved"),
    ]:
        proof = prove(name, group, executor=executor)
        assert proof == prove(name, group) and proof.verdict == verdict, proof
    print(prove(fatal, SU2k(3), executor=executor))

if __name__ == "__main__":
"""
PROCESSES = """
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        local = prove(identity()(lambda g, j: (0, 0)), SU2k(2), executor=pool)
        assert local.verdict == "undecided" and "pickle" in local.reason, local
        true = fusion

        @identity()
        def fusion(g, a, b):
            return g.dimension(a) * g.dimension(b), 0

        try:
            raise SystemExit(prove(fusion, SU2k(2), executor=pool))
        except ValueError as error:
            assert "another definition of fusion" in str(error)
        fusion = true
        check(pool)
"""
DASK = """
    import sys

    from dask.distributed import Client, LocalCluster

    from qgroup_exact import SU2

    with LocalCluster(
        host="127.0.0.1",
        n_workers=2,
        threads_per_worker=1,
        dashboard_address=None,
        scheduler_kwargs={"allowed_failures": 0, "dashboard_address": "127.0.0.1:0"},
    ) as cluster, Client(cluster) as client:
        assert not prove("unitarity", SU2(6), method="exhaustive", executor=client.get_executor())
        client.submit(int).result()
        print("REFUTED", file=sys.stderr, flush=True)
        check(client.get_executor())
"""


@pytest.mark.parametrize(
    ("main", "loss"),
    # Which error Dask raises depends on whether the dead worker still held an earlier result.
    [(PROCESSES, "BrokenProcessPool"), (DASK, "the executor did not finish the work")],
    ids=["pool", "dask"],
)
def test_real_workers_and_a_dead_one(tmp_path, main, loss):
    if main is DASK:
        pytest.importorskip("distributed")
    (tmp_path / "script.py").write_text(SCRIPT + main)
    command = [sys.executable, "script.py"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stderr
    assert main is not DASK or "Traceback" not in result.stderr.partition("REFUTED")[0]
    assert "fatal, k = 3: undecided" in result.stdout and loss in result.stdout


@pytest.mark.parametrize("name", IDENTITIES)
@pytest.mark.parametrize("method", ["fast", "exhaustive"])
def test_threads(name, method):
    with ThreadPoolExecutor(3) as pool:
        for group in [SU2k(2)] + [SU2(2)] * (name != "spectrum"):
            proof = prove(name, group, method=method, executor=pool)
            assert proof == prove(name, group, method=method)


def test_more_tasks_than_batches():
    with ThreadPoolExecutor(2) as pool:
        assert prove(identity()(lambda g, j: (j, j)), SU2(700), executor=pool).cases == 701


@pytest.mark.parametrize(("wrong", "counts"), [(-1, (301, 300)), (200, (201, 200))])
def test_skipped_cases_are_counted_as_without_an_executor(wrong, counts):
    whole = identity()(lambda g, j: None if j % 1 else (j, j + (j == wrong)))
    with ThreadPoolExecutor(2) as pool:
        proof = prove(whole, SU2(600), executor=pool)
    assert (proof.cases, proof.skipped) == counts and proof == prove(whole, SU2(600))


def test_an_error_in_the_identity_is_raised():
    with ThreadPoolExecutor(2) as pool, pytest.raises(ZeroDivisionError):
        prove(identity()(lambda g, j: (1 / j, 1)), SU2k(2), executor=pool)


def test_cancelled_work_is_undecided():
    class Forgetful(ThreadPoolExecutor):
        submitted = 0

        def submit(self, work):
            self.submitted += 1
            if self.submitted != 9:
                return super().submit(work)
            future = Future()
            future.cancel()
            return future

    with Forgetful(1) as pool:
        proof = prove("pentagon", SU2k(2), executor=pool)
    assert proof.verdict == "undecided" and proof.cases and "CancelledError" in proof.reason


def test_a_closed_executor_is_undecided():
    pool = ThreadPoolExecutor(1)
    pool.shutdown()
    assert prove("pentagon", SU2k(2), executor=pool).verdict == "undecided"
