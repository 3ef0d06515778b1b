"""Find which of many symbols have the same formula, so that it is evaluated once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from qgroup_exact._arrays import distinct
from qgroup_exact.recoupling import exact
from qgroup_exact.recoupling.definition import Formula


def classes(formula: Formula, *more: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """`distinct` of a formula on arrays: of its sum and roots, and of one or `more` columns."""
    names: dict[int, int] = {}
    roots = []
    for function, *spins in formula.roots:
        first, which = distinct(rows := np.column_stack(spins))
        powers = (exact.powers((function, *row)) for row in rows[first].tolist())
        roots.append(np.array([names.setdefault(x, len(names)) for x in powers], np.int64)[which])
    parts = [np.broadcast_arrays(more[0], *x)[1:] for x in (*formula.series, roots) if x]
    return distinct(np.column_stack([*more, *(np.sort(np.column_stack(x)) for x in parts)]))
