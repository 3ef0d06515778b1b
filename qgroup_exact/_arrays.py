"""Array routines that several layers share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def distinct(rows: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Each distinct row's first occurrence, in lexicographic order, and which one each row is."""
    order = np.lexsort(rows.T[::-1])
    ordered = rows[order]
    fresh = np.ones(len(rows), bool)
    fresh[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    which = np.empty(len(rows), np.intp)
    which[order] = np.cumsum(fresh) - 1
    return order[fresh], which
