"""Array routines that several layers share."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]


def _packed(rows: NDArray[Any]) -> list[NDArray[Any]]:
    """Columns that sort as these do. Small integers are joined, as few keys sort much faster."""
    if rows.dtype.kind not in "iu" or not rows.size:
        return list(rows.T) or [np.zeros(len(rows), np.int64)]
    keys, room = list[NDArray[Any]](), 0
    for column in np.ascontiguousarray(rows.T):
        low, high = int(column.min()), int(column.max())
        if high >= 1 << 62 or low < -1 << 62:
            return list(rows.T)
        digit, bits = column.astype(np.int64) - low, (high - low).bit_length()
        if keys and bits <= room:
            keys[-1] <<= bits
            keys[-1] |= digit
            room -= bits
        else:
            keys.append(digit)
            room = 63 - bits
    return keys


def _order(keys: list[NDArray[Any]]) -> NDArray[Any]:
    if len(keys) == 1 and keys[0].dtype == np.int64 and len(key := keys[0]):
        bits = len(key).bit_length()
        if key.min() >= 0 and key.max() < 1 << 63 - bits:  # Sorting values beats sorting indices.
            return np.sort(key << bits | np.arange(len(key), dtype=np.int64)) & (1 << bits) - 1
    return np.lexsort(keys[::-1])


def row_order(rows: NDArray[Any]) -> NDArray[Any]:
    """The stable order that sorts the rows lexicographically."""
    return _order(_packed(rows))


def distinct(rows: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Each distinct row's first occurrence, in lexicographic order, and which one each row is."""
    order, fresh = _order(keys := _packed(rows)), np.zeros(len(rows), bool)
    fresh[:1] = True
    for key in keys:
        ordered = key[order]
        fresh[1:] |= ordered[1:] != ordered[:-1]
    which = np.empty(len(rows), np.int64)
    which[order] = np.cumsum(fresh, dtype=np.int64) - 1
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
