"""Decide the equations of a method, here or on an executor, with the same outcome."""

from __future__ import annotations

import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

from qgroup_exact._progress import progress
from qgroup_exact.identities.statement import Case, Method
from qgroup_exact.recoupling.kernel import Kernel

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

_BATCHES = 256
_AHEAD = 32  # batches submitted before the first result; each result adds two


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
    # One opaque callable, because Dask takes apart the arguments that it is given.
    work = (
        partial(_batch, method, kernel, tasks[n : n + size]) for n in range(0, len(tasks), size)
    )
    futures: list[Future[Outcome | Exception]] = []
    total = Outcome(0, 0)
    result: Outcome | Exception = total
    try:
        for done in progress(range(-(-len(tasks) // size)), label):
            futures += map(executor.submit, islice(work, 2 if done else _AHEAD))
            result = futures[done].result()
            if isinstance(result, Exception):
                break
            total = Outcome(
                total.cases + result.cases, total.skipped + result.skipped, result.failure
            )
            if total.failure:
                break
    except Exception as error:
        total = total._replace(lost=f"{type(error).__name__}: {error}".removesuffix(": "))
    except BaseException:
        for future in futures:
            future.cancel()
        raise
    _withdraw(futures, executor)
    if isinstance(result, Exception):
        raise result
    return total


def _withdraw(futures: Iterable[Future[Any]], executor: Executor) -> None:
    """Dask lets a finished task be cancelled and then logs errors, so its few are awaited."""
    for future in futures:
        if type(executor).__module__.startswith("distributed."):
            with suppress(Exception):
                future.exception()
        else:
            future.cancel()


def _cases(method: Method, kernel: Kernel, tasks: Iterable[Any]) -> Iterator[Case | int | None]:
    return chain.from_iterable(method.cases(kernel, task) for task in tasks)


def _batch(method: Method, kernel: Kernel, tasks: Sequence[Any]) -> Outcome | Exception:
    """An error in the work is returned, so that whatever a future raises is the executor's."""
    try:
        return decide(_cases(method, kernel, tasks))
    except Exception as error:
        error.add_note(f"In the worker:\n{traceback.format_exc()}")
        return error
