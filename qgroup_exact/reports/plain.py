"""A table as aligned text, Markdown, CSV or JSON."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from qgroup_exact.numbers.number import Number
from qgroup_exact.reports.cells import Style, is_matrix
from qgroup_exact.reports.content import Cell, Coded, Content, Rounded, Row

JSON_VERSION = 1
_PADDED = 40  # A longer cell does not widen its whole column.
_SPECIAL = re.compile(r'[",\r\n]')  # in CSV


def text(content: Content, rows: Iterable[Row], style: Style) -> str:
    """Columns aligned for a terminal, with a line for each row of a matrix."""
    grid = [[column.key for column in content.columns]]
    for row in rows:
        cells = [_lines(cell, style) for cell in row]
        for depth in range(max(map(len, cells))):
            grid.append([lines[depth] if depth < len(lines) else "" for lines in cells])
    lines = _aligned(grid, [column.align == "r" for column in content.columns])
    return "\n".join([content.title, *lines, ""])


def _lines(cell: Any, style: Style) -> list[str]:
    if not is_matrix(cell):
        return [style.text(cell)]
    grid = [[style.text(entry) for entry in row] for row in cell]
    if len(grid) == len(grid[0]) == 1:
        return [f"({grid[0][0]})"]  # [1] would be a q-number.
    return [f"[{line}]" for line in _aligned(grid, [True] * len(grid[0]))]


def _aligned(grid: list[list[str]], right: Sequence[bool]) -> list[str]:
    sizes = [min(_PADDED, max(map(len, column))) for column in zip(*grid, strict=True)]
    return [
        "  ".join(
            cell.rjust(size) if flush else cell.ljust(size)
            for cell, size, flush in zip(row, sizes, right, strict=True)
        ).rstrip()
        for row in grid
    ]


def markdown(content: Content, rows: Iterable[Row], style: Style) -> str:
    """A pipe table with $math$, as GitHub and Jupyter show it."""

    def write(cell: Cell) -> str:
        plain = cell is None or isinstance(cell, int | Fraction | Decimal)
        return style.text(cell) if plain else f"${style.math(cell)}$"

    rules = {"l": ":--", "c": ":-:", "r": "--:"}
    grid = [
        [f"{column.header} {column.group.lower()}".strip() for column in content.columns],
        [rules[column.align] for column in content.columns],
        *([write(cell) for cell in row] for row in rows),
    ]
    return "\n".join([content.caption, "", *(f"| {' | '.join(row)} |" for row in grid), ""])


def _spin(spin: Fraction) -> int | float:
    """0.5 and not 1/2, which a spreadsheet would take for a date."""
    top, bottom = spin.as_integer_ratio()
    return top if bottom == 1 else top / bottom


def _joined(rows: Iterable[Row], write: Callable[[Cell], str], layout: str) -> Iterator[str]:
    """Each row in a `layout` for the % operator."""
    cells = rows.mapped(write) if isinstance(rows, Coded) else (tuple(map(write, x)) for x in rows)
    return map(layout.__mod__, cells)


def comma_separated(content: Content, rows: Iterable[Row], style: Style) -> str:
    """A header and the rows, with nothing else, so that any reader takes it."""

    def write(cell: Cell) -> str:
        text = str(_spin(cell)) if type(cell) is Fraction else style.text(cell)
        return '"' + text.replace('"', '""') + '"' if _SPECIAL.search(text) else text

    keys = [column.key for column in content.columns]
    return (
        ",".join(keys) + "\n" + "".join(_joined(rows, write, ",".join(["%s"] * len(keys)) + "\n"))
    )


def json_text(
    content: Content, rows: Iterable[Row], style: Style, heading: dict[str, object]
) -> str:
    """One object, with each row on a line of its own."""

    def encode(cell: Cell) -> object:
        if isinstance(cell, Number):
            exact = {} if style.values == "decimal" else {"exact": style.form(cell).text()}
            return {**exact, "decimal": style.decimal(cell)}
        if isinstance(cell, Decimal | Rounded):
            return {"decimal": style.text(cell)}
        if isinstance(cell, tuple):
            return list(map(encode, cell))
        return _spin(cell) if type(cell) is Fraction else cell

    keys = [column.key for column in content.columns]
    fields = {"format": "qgroup-exact-table", "version": JSON_VERSION, **heading}
    fields |= {"title": content.title, "columns": keys}
    opening = "".join(f' "{name}": {json.dumps(value)},\n' for name, value in fields.items())
    layout = ", ".join(json.dumps(key).replace("%", "%%") + ": %s" for key in keys)
    lines = _joined(rows, lambda cell: json.dumps(encode(cell)), "{" + layout + "}")
    return "{\n" + opening + ' "rows": [\n  ' + ",\n  ".join(lines) + "\n ]\n}\n"
