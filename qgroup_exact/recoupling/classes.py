"""Find which of many symbols have the same formula, so that it is evaluated once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from qgroup_exact._arrays import distinct
from qgroup_exact.recoupling import exact
from qgroup_exact.recoupling.definition import Formula


def classes(formula: Formula, *more: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """`distinct` of a formula on arrays: of its sum and roots, and of `more`, but not its sign."""
    names: dict[int, int] = {}
    roots = []
    for function, *spins in formula.roots:
        first, which = distinct(rows := np.column_stack(spins))
        powers = (exact.powers((function, *row)) for row in rows[first].tolist())
        roots.append(np.array([names.setdefault(x, len(names)) for x in powers], np.int64)[which])
    parts = np.broadcast_arrays(roots[0], *formula.series.above)[1:], *formula.series[1:], roots
    return distinct(np.column_stack([*more, *(np.sort(np.column_stack(x)) for x in parts if x)]))
