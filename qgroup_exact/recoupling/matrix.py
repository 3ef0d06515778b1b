"""One block of an F-move, as a matrix."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from qgroup_exact.numbers.number import Number


class FMatrix(NamedTuple):
    """One block of an F-move: `entries[m][n]` is [a b rows[m]; c d columns[n]]."""

    rows: tuple[Fraction, ...]
    columns: tuple[Fraction, ...]
    entries: tuple[tuple[Number, ...], ...]
