"""The pool of processes behind `prove --jobs`, which never outlives its owner."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager


@contextmanager
def worker_pool(jobs: int) -> Iterator[ProcessPoolExecutor]:
    """Up to `jobs` processes, and no more than there are cores. Leaving ends them at once."""
    size = min(jobs, os.cpu_count() or 1)
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(size, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        # Ctrl-C reaches the whole process group. Workers inherit that it is ignored, so none
        # prints a traceback, even while it starts.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            for _ in range(size):
                pool.submit(int)
        finally:
            signal.signal(signal.SIGINT, handler)
        yield pool
    finally:
        workers = set(multiprocessing.active_children()) - others
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.kill()


def _follow_parent() -> None:
    """Exit with the parent, even if that is killed."""

    def wait() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()
