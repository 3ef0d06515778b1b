"""Decide the equations of a method, here or on an executor, with the same outcome."""

from __future__ import annotations

import traceback
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from qgroup_exact._progress import progress
from qgroup_exact.identities.statement import Case, Method
from qgroup_exact.recoupling.kernel import Kernel

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

_BATCHES = 256


class Outcome(NamedTuple):
    """How many equations were decided or skipped, the first to fail, and why work was `lost`."""

    cases: int
    skipped: int
    failure: Case | None = None
    lost: str | None = None


def decide(cases: Iterable[Case | int | None]) -> Outcome:
    """Compare the two sides of each equation, up to the first that fails."""
    count = skipped = 0
    for case in cases:
        if case is None:
            skipped += 1
        elif isinstance(case, int):
            count += case
        elif case[3] != case[4]:
            return Outcome(count + 1, skipped, case)
        else:
            count += 1
    return Outcome(count, skipped)


def run(method: Method, kernel: Kernel, label: str, executor: Executor | None) -> Outcome:
    """Decide every task. Outcomes are read in order, so the first failure is always the same."""
    tasks = method.tasks(kernel)
    if executor is None:
        return decide(_cases(method, kernel, progress(tasks, label)))
    size = len(tasks) // _BATCHES + 1
    futures: list[Future[Outcome | Exception]] = []
    count, skipped, result = 0, 0, None
    try:
        for start in range(0, len(tasks), size):
            # One opaque callable, because Dask takes apart the arguments that it is given.
            futures.append(executor.submit(partial(_batch, method, kernel, tasks[start:][:size])))
        for future in progress(futures, label):
            result = future.result()
            if isinstance(result, Exception):
                break
            count, skipped = count + result.cases, skipped + result.skipped
            if result.failure:
                return Outcome(count, skipped, result.failure)
    except Exception as error:
        return Outcome(count, skipped, lost=f"{type(error).__name__}: {error}".removesuffix(": "))
    finally:
        for future in futures:
            future.cancel()
    if isinstance(result, Exception):
        raise result
    return Outcome(count, skipped)


def _cases(method: Method, kernel: Kernel, tasks: Iterable[Any]) -> Iterator[Case | int | None]:
    return chain.from_iterable(method.cases(kernel, task) for task in tasks)


def _batch(method: Method, kernel: Kernel, tasks: Sequence[Any]) -> Outcome | Exception:
    """An error in the work is returned, so that whatever a future raises is the executor's."""
    try:
        return decide(_cases(method, kernel, tasks))
    except Exception as error:
        error.add_note(f"In the worker:\n{traceback.format_exc()}")
        return error
