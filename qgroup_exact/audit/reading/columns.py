"""From rows of text cells to a table."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import TypeVar

import numpy as np

from qgroup_exact._progress import progress
from qgroup_exact.audit.entries import NAMED, Array, Table, Value
from qgroup_exact.audit.reading import cells
from qgroup_exact.audit.reading.layouts import MULTIPLICITIES, USUAL, Layout

T = TypeVar("T")
Row = tuple[int, Sequence[str]]  # a position in the file, and the cells there

MAX_ROWS = 2_000_000
MAX_NAMES = 200


class _Memo(dict[str, T]):
    """Parses each distinct cell once."""

    def __init__(self, parse: Callable[[str], T]) -> None:
        self.parse = parse

    def __missing__(self, cell: str) -> T:
        parsed = self[cell] = self.parse(cell)
        return parsed


def build(
    layout: Layout,
    rows: Iterable[Row],
    unit: str,
    skip: Callable[[Row], bool] = lambda row: False,
) -> Table:
    """Read every row. One that cannot be read is an error, unless `skip` accounts for it."""
    values: list[Value] = []

    def add(cell: str) -> int:
        real, joined, imag = cell.partition("\0")
        value = cells.value(real)
        values.append(cells.of_parts(value, cells.value(imag)) if joined else value)
        return len(values) - 1

    def label(cell: str) -> int:
        try:
            return cells.spin(cell)
        except ValueError:
            if (name := cells.name(cell)) is None or len(names) >= MAX_NAMES:
                raise
        return NAMED + names.setdefault(name, len(names))

    names: dict[str, int] = {}
    reason = ""  # why the first row was passed over
    spins, levels, numbers = _Memo(label).__getitem__, _Memo(cells.level), _Memo(add)
    _, _, value, imag, k, width, note, spare = layout
    needed = max(*layout.labels, value, imag or 0, k or 0) + 1
    data, labels_of = array("i"), itemgetter(*layout.labels)
    for n, row in enumerate(progress(rows, "reading")):
        if n >= MAX_ROWS:
            raise too_many_rows()
        position, x = row
        try:
            if len(x) != width and (len(x) < needed or any(map(str.strip, x[width:]))):
                hint = "; does a decimal comma split a number?" if len(x) > width else ""
                raise ValueError(f"the row has {len(x)} cells where {width} are expected{hint}")
            number = numbers[x[value] if imag is None else f"{x[value]}\0{x[imag]}"]
            level = 0 if k is None else levels[x[k]]
            data.extend((*map(spins, labels_of(x)), level, number, position))
        except ValueError as error:
            if not skip(row):
                raise ValueError(f"{unit} {position}: {error}") from None
            reason = reason or f"{unit} {position}: {error}"
    if not data:
        raise ValueError(
            f"no row can be read; {reason}" if reason else f"there are no rows; {USUAL}"
        )
    grid = np.frombuffer(data, np.intc).reshape(-1, len(layout.labels) + 3)
    found, notes = None if k is None else grid[:, -3], [note] * bool(note)
    table = Table(grid[:, :-3], found, values, grid[:, -2], grid[:, -1], unit, layout.header, notes)
    table.names = list(names)
    if spare or len(layout.labels) in MULTIPLICITIES:
        table.labels = _without_multiplicities(table, spare)
    return table


def too_many_rows() -> ValueError:
    return ValueError(f"there are more than {MAX_ROWS:,} rows; audit them in several parts")


def _without_multiplicities(table: Table, spare: int) -> Array:
    """The labels alone. No fusion of SU(2) has more than one channel of a spin."""
    labels, width = table.labels, table.labels.shape[1]
    single = 0 if 2 * (labels == 0).all(axis=0).sum() >= (spare or 2 * width // 5) else 2
    others = (labels != single).sum(axis=0)
    quietest = tuple(np.argsort(others, kind="stable")[: 2 * width // 5].tolist())
    places = [tuple(range(width - spare, width))] if spare else [*MULTIPLICITIES[width], quietest]
    columns = list(min(places, key=lambda columns: others[list(columns)].sum()))
    if others[columns].any():
        row = np.argmax((labels[:, columns] != single).any(axis=1))
        given = ", ".join(map(table.name, labels[row, columns].tolist()))
        assert table.lines is not None
        raise ValueError(
            f"{table.unit} {table.lines[row]}: the multiplicity indices are {given}, but in SU(2) "
            f"each is {single // 2}; only fusion rules without multiplicities can be audited"
        )
    return np.delete(labels, columns, axis=1)
