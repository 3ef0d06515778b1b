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
    others, threads = set(multiprocessing.active_children()), set(threading.enumerate())
    pool = ProcessPoolExecutor(size, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        with _interrupt_deferred():
            for _ in range(size):
                pool.submit(int)
        yield pool
    finally:
        workers = set(multiprocessing.active_children()) - others
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.kill()
        # The pool's thread drops cancelled work only while the pool exists. In Python 3.11,
        # it crashes if any is left when it finds the workers dead.
        for thread in set(threading.enumerate()) - threads:
            if not thread.daemon:
                thread.join()


@contextmanager
def _interrupt_deferred() -> Iterator[None]:
    """Ctrl-C reaches the whole process group. Workers started here are deaf to it from birth."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _follow_parent() -> None:
    """Exit with the parent, even if that is killed."""

    def wait() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()
