"""List and count the admissible symbols with no doubled spin above `top`."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qgroup_exact.recoupling.kernel import Kernel, Labels

COUNTABLE = 30  # Past this `top`, only a whole level can be counted.


def symbols(k: int, deformed: bool, top: int) -> Iterator[Labels]:
    """Their labels, in lexicographic order."""
    if deformed and top >= k:
        return Kernel(k, True).symbols()
    allowed = Kernel(k if deformed else None, deformed).allowed
    return (row for row in Kernel(min(top, k), False).symbols() if allowed(*row))


def count(k: int, deformed: bool, top: int) -> int | None:
    """How many `symbols` there are, or None if they are many millions and have no formula."""
    if deformed and top >= k:
        return whole_count(k)
    if top > COUNTABLE:
        return None
    return capped_count(k if deformed else 2 * top, top)


def whole_count(k: int) -> int:
    """The number in SU(2)_k, by Verlinde's formula for the tetrahedron's genus, 3."""
    n = (k + 2) ** 2
    return n * (n - 1) * (n + 11) // 180


def capped_count(k: int, top: int) -> int:
    """The number in SU(2)_k up to `top`. From k = 2 top on, the fusion constraint is idle."""
    return _summed(min(k, 2 * top), top)


@lru_cache(maxsize=64)
def _summed(k: int, top: int) -> int:
    a, b, c, d = np.ogrid[(slice(top + 1),) * 4]
    (low, high), (left, right) = fusion_range(a, b, k, top), fusion_range(c, d, k, top)
    channels = np.maximum((np.minimum(high, right) - np.maximum(low, left)) // 2 + 1, 0)
    return int((channels * channels.transpose(0, 3, 2, 1) * ((a + b + c + d + 1) % 2)).sum())


def fusion_range(
    a: NDArray[Any], b: NDArray[Any], k: int, top: int
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The least and the greatest spin in a x b."""
    return abs(a - b), np.minimum(np.minimum(a + b, 2 * k - a - b), top - (top + a + b) % 2)
