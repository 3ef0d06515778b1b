"""The symbols that can be audited: their labels, usual orders and selection rules.

Labels are doubled, and come in the order of the symbol's function in `definition`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qgroup_exact.audit.entries import Array, spin_text
from qgroup_exact.recoupling.kernel import TRIADS

OURS = "abecdf"  # also the order of {j1 j2 j3; j4 j5 j6}
TREE = "abcdef"  # F^{abc}_{d;ef}
RACAH = "abdcef"  # W(abcd;ef)
_PAIRS, _ROWS = "j1,m1,j2,m2,j3,m3", "j1,j2,j3,m1,m2,m3"
_OTHER_COUPLINGS = "j1,j2,m1,m2,j3,m3", "j3,m3,j1,m1,j2,m2", "j3,j1,j2,m3,m1,m2"
_MAX_LISTED = 30_000_000


def split(order: str) -> list[str]:
    """The names of the labels in an order."""
    return order.split(",") if "," in order else list(order)


class Kind(NamedTuple):
    title: str
    function: str  # its name in `definition`
    orders: tuple[str, ...]  # the usual ones, ours first
    form: str
    sign: str = ""  # a factor by which conventions differ

    @property
    def names(self) -> list[str]:
        return split(self.orders[0])

    @property
    def triads(self) -> Array:
        return np.array(TRIADS[self.function], np.int64)

    @property
    def spins(self) -> list[int]:
        """The columns that are no projections."""
        return [n for n, name in enumerate(self.names) if name[0] != "m"]

    @property
    def projections(self) -> list[int]:
        return [n for n, name in enumerate(self.names) if name[0] == "m"]

    @property
    def tetrahedral(self) -> bool:
        return self.orders[0] == OURS

    def text(self, labels: Sequence[int]) -> str:
        return self.form.format(*map(spin_text, labels))

    def last_projection(self, labels: Array) -> Array:
        """The m3 that m1 and m2 call for."""
        total = labels[:, self.projections[:2]].sum(axis=1)
        return -total if self.function == "three_j" else total

    def violations(self, labels: Array, levels: Array | int, deformed: bool) -> list[Array]:
        """The rows that break each of `RULES`."""
        odd, unclosed, beyond, stray = np.zeros((4, len(labels)), bool)
        for x, y, z in (labels.T[triad] for triad in self.triads):
            total, largest = x + y + z, np.maximum(np.maximum(x, y), z)
            odd |= total % 2 == 1
            unclosed |= 2 * largest > total
            beyond |= total > 2 * levels if deformed else largest > levels
        if self.projections:
            j, m = labels[:, self.spins], labels[:, self.projections]
            stray = ((abs(m) > j) | ((j + m) % 2 == 1)).any(axis=1)
            stray |= m[:, 2] != self.last_projection(labels)
        return [odd, unclosed, beyond, stray]

    def admissible(self, labels: Array, levels: Array | int, deformed: bool) -> Array:
        return ~np.any(self.violations(labels, levels, deformed), axis=0)

    def every(self, k: int, deformed: bool, top: int, step: int = 1) -> Array | None:
        """The admissible labels up to `top`, in order, or None if they are too many to list.

        A `step` of 2 keeps to whole spins.
        """
        rows = np.zeros((1, 0), np.int16)
        for n in range(len(self.names)):
            new = np.arange(-top * (n in self.projections), top + 1, dtype=np.int16)
            new = new[new % step == 0]
            if len(rows) * len(new) * (n + 1) > _MAX_LISTED:
                return None
            rows = np.column_stack([np.repeat(rows, len(new), axis=0), np.tile(new, len(rows))])
            for triad in self.triads[self.triads.max(axis=1) == n]:
                rows = rows[KINDS["r"].admissible(rows[:, triad].astype(np.int32), k, deformed)]
            for j, m in zip(self.spins, self.projections, strict=False):
                if m == n:
                    rows = rows[
                        (abs(rows[:, m]) <= rows[:, j]) & ((rows[:, j] + rows[:, m]) % 2 == 0)
                    ]
        found = rows.astype(np.int64)
        return found[self.admissible(found, k, deformed)] if self.projections else found


RULES = (
    "a triad's sum is not an integer",
    "the triangle rule fails",
    "the bound set by k is broken",
    "a rule on the projections is broken",
)
_TETRAHEDRAL = OURS, TREE, RACAH
KINDS = {
    "f": Kind("F-symbols", "f_symbol", _TETRAHEDRAL, "[{} {} {}; {} {} {}]", "(-1)^(a+b+c+d)"),
    "6j": Kind("6j symbols", "six_j", _TETRAHEDRAL, "{{{} {} {}; {} {} {}}}", "(-1)^(a+b+c+d)"),
    "r": Kind("R-symbols", "r_symbol", ("abc", "cab"), "R({} {}; {})"),
    "cg": Kind(
        "Clebsch-Gordan coefficients",
        "clebsch_gordan",
        (_PAIRS, _ROWS, *_OTHER_COUPLINGS),
        "<{} {}; {} {} | {} {}>",
        "(-1)^(j1+j2-j3)",
    ),
    "3j": Kind("3j symbols", "three_j", (_ROWS, _PAIRS), "({} {} {}; {} {} {})", "(-1)^(j1+j2+j3)"),
    "9j": Kind(
        "9j symbols",
        "nine_j",
        ("abcdefghi", "adgbehcfi", "abdecfghi"),
        "{{{} {} {}; {} {} {}; {} {} {}}}",
    ),
}
# Symbols that have the same labels, and so are told apart by their values.
FAMILIES: tuple[tuple[str, ...], ...] = ("f", "6j"), ("cg", "3j"), ("9j",), ("r",)
