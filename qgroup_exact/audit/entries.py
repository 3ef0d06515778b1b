"""The values under audit, in the one form that files and functions are both brought to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

UNBOUNDED = 1 << 20  # Stands for the level of the untruncated SU(2).
NAMED = 1 << 16  # The label NAMED + n is the nth name of a table.


class Value(NamedTuple):
    """One audited value: `real + low + i imag`, where `low` is what a double cannot hold."""

    real: float
    imag: float = 0.0
    low: float = 0.0
    digits: int = 0  # significant digits printed, or 0 if it was not printed as a decimal
    place: float = -math.inf  # the power of ten of the last printed digit
    single: bool = False  # whether it came as a 32-bit float
    failure: str = ""  # what happened in place of a number
    refused: bool = False  # whether that was a ValueError
    formula: str = ""  # its text, if that has q-numbers and so depends on the level


def failed(what: str, refused: bool = False) -> Value:
    return Value(math.nan, failure=what, refused=refused)


@dataclass
class Table:
    """Row n has the numbers `labels[n] / 2` as given, and the value `values[index[n]]`."""

    labels: Array
    levels: Array | None
    values: Sequence[Value]
    index: Array
    lines: Array | None = None
    unit: str = "line"  # what `lines` counts
    header: str | None = None  # the names that head the label columns, from left to right
    notes: list[str] = field(default_factory=list)
    names: Sequence[str] = ()  # the labels that are no numbers

    def name(self, label: int) -> str:
        """A label as it was given."""
        return self.names[label - NAMED] if label >= NAMED else spin_text(label)

    def rows(self, keep: Array) -> "Table":
        levels, lines = (None if x is None else x[keep] for x in (self.levels, self.lines))
        labels, index = self.labels[keep], self.index[keep]
        return replace(self, labels=labels, levels=levels, index=index, lines=lines)

    def column(self, name: str) -> Array:
        """One field of `Value`, for every row."""
        return np.array([getattr(value, name) for value in self.values])[self.index]

    def numbers(self) -> Array:
        numbers = self.column("real").astype(complex)
        numbers.imag = self.column("imag")
        return numbers


def counted(n: int, noun: str) -> str:
    return f"{n:,} {noun}{'s' * (int(n) != 1)}"


def spin_text(doubled: int) -> str:
    return f"{doubled}/2" if doubled % 2 else str(doubled // 2)
