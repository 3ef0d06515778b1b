"""Array routines that several layers share."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]


def distinct(rows: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Each distinct row's first occurrence, in lexicographic order, and which one each row is."""
    order = np.lexsort(rows.T[::-1])
    ordered = rows[order]
    fresh = np.ones(len(rows), bool)
    fresh[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    which = np.empty(len(rows), np.intp)
    which[order] = np.cumsum(fresh) - 1
    return order[fresh], which


def extend(columns: list[Integers], low: Integers, high: Integers, step: int) -> list[Integers]:
    """Repeat each row for every value from `low` to `high`, which make one more column."""
    counts = np.maximum((high - low) // step + 1, 0)
    rows = np.repeat(np.arange(len(counts), dtype=np.int64), counts)
    start = low - step * (np.cumsum(counts, dtype=np.int64) - counts)
    last = start[rows] + step * np.arange(len(rows), dtype=np.int64)
    return [*(column[rows] for column in columns), last]


def batches(costs: Integers, budget: int) -> Iterator[slice]:
    """Runs of rows, each as long as the `budget` allows and of one row at least."""
    spent, start = np.cumsum(costs, dtype=np.int64), 0
    while start < len(costs):
        allowed = spent[start] - costs[start] + budget
        stop = max(start + 1, int(np.searchsorted(spent, allowed, "right")))
        yield slice(start, stop)
        start = stop
