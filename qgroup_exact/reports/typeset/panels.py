"""A section of a table as measured lines of LaTeX, ready to be poured into columns."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from qgroup_exact.numbers.number import Number
from qgroup_exact.reports.cells import is_matrix
from qgroup_exact.reports.content import Cell, Column, Row, Section
from qgroup_exact.reports.typeset.formulas import breakable, height, slashed, width
from qgroup_exact.reports.typeset.names import Names

# Lengths in em: a sheet's width, a plain line's height, and the gaps beside and below a cell.
WIDTH, LINE, _GAP, _AIR = 52.0, 1.44, 0.7, 0.45
_WIDE_GAP = 0.6  # More, before a column that is `spaced`.
_ENTRY_GAP = 0.9  # Between the columns of a matrix.
_APART = 1.5  # Between equations on one line.
_TALLEST = 50.0
_FORMULA_LINES = 20  # A longer formula gives way to its decimal.


class Box(NamedTuple):
    latex: str
    width: float
    height: float


class Line(NamedTuple):
    """One row, which is never split. `rule` asks for a rule above it."""

    cells: tuple[Box, ...]
    height: float
    rule: bool = False

    def latex(self) -> str:
        return " & ".join(cell.latex for cell in self.cells) + r" \\"


class Panel(NamedTuple):
    """Lines under one title and one header, which both repeat in each column."""

    title: str
    columns: Sequence[Column]
    lines: list[Line]

    @property
    def headed(self) -> bool:
        return any(column.header for column in self.columns)

    @property
    def frame(self) -> float:
        """The height of the title, the header and the rules."""
        return 1.5 * bool(self.title) + (LINE + 0.55) * self.headed + 1.1

    def width(self, lines: Sequence[Line]) -> float:
        cells = zip(self.columns, *(line.cells for line in lines), strict=True)
        sizes = (
            max(width(column.header), *(box.width for box in boxes)) for column, *boxes in cells
        )
        return sum(sizes) + sum(map(_gap, self.columns[1:]))

    def latex(self, lines: Sequence[Line], size: float) -> list[str]:
        """A tabular of these lines, `size` em wide."""
        first, *rest = self.columns
        spec, even = "@{}" + first.align, not any(column.spaced for column in rest)
        for column in rest:
            slack = r"\fill" if even or column.spaced else "0pt"
            spec += rf"@{{\hspace{{{_gap(column):g}em}}\extracolsep{{{slack}}}}}{column.align}"
        spec += r"@{\extracolsep{\fill}}l" * (not rest)  # An empty column takes up the slack.
        text = [rf"\begin{{tabular*}}{{{size:.2f}em}}[t]{{{spec}@{{}}}}"]
        if self.title:
            text.append(
                rf"\multicolumn{{{len(self.columns)}}}{{@{{}}l@{{}}}}{{\rlap{{{self.title}}}}} \\"
            )
        text.append(r"\toprule")
        if self.headed:
            text += [" & ".join(column.header for column in self.columns) + r" \\", r"\midrule"]
        for at, line in enumerate(lines):
            if at and line.rule:
                text.append(r"\midrule")
            elif at and max(line.height, lines[at - 1].height) > LINE:
                text[-1] += rf" \addlinespace[{_AIR}em]"
            text.append(line.latex())
        return [*text, r"\bottomrule", r"\end{tabular*}"]


def _gap(column: Column) -> float:
    return _GAP + _WIDE_GAP * column.spaced


def _line(cells: Sequence[Box], rule: bool = False) -> Line:
    tallest = max(cell.height for cell in cells)
    return Line(tuple(cells), LINE if tallest <= LINE else tallest + 1.1 * _AIR, rule)


def _math(cell: Cell, names: Names) -> Box:
    """A cell, for math mode."""
    if not is_matrix(cell):
        latex = names.math(cell)
        return Box(latex, width(latex), max(LINE, height(latex)))
    matrix: Any = cell
    grid = [[_math(x, names) for x in row] for row in matrix]
    if len(grid) == len(grid[0]) == 1:
        return Box(f"({grid[0][0].latex})", grid[0][0].width + 0.8, grid[0][0].height)
    rows = r" \\ ".join(" & ".join(box.latex for box in row) for row in grid)
    rows = rows.replace(r"\\ [", r"\\ {}[")  # LaTeX would read [n] as a length.
    spec = "c" * len(grid[0])
    return Box(
        rf"\left(\begin{{array}}{{@{{}}{spec}@{{}}}} {rows} \end{{array}}\right)",
        0.9
        + sum(_ENTRY_GAP + max(box.width for box in column) for column in zip(*grid, strict=True)),
        0.05 + sum(max(box.height for box in row) for row in grid),
    )


def _cell(cell: Cell, names: Names) -> Box:
    box = _math(cell, names)
    return box._replace(latex=f"${box.latex}$" if box.latex else "")


def panels(section: Section, names: Names) -> Iterator[Panel]:
    """The section's rows under their header. One too wide for that is set as equations."""
    columns, rows = section.columns, section.rows
    dividers = [n for n, column in enumerate(columns) if column.divides]
    lines = [
        _line([_cell(cell, names) for cell in row], any(row[n] != before[n] for n in dividers))
        for before, row in zip([*rows[:1], *rows], rows, strict=False)
    ]
    whole = Panel(section.title, columns, lines)
    room = WIDTH / 2 - 1 if section.half else WIDTH
    wide = [whole.width([line]) > room for line in lines]
    most = 8 * sum(wide) > len(wide)  # Then the others are set alike.
    for apart, run in groupby(range(len(rows)), key=lambda n: most or wide[n]):
        if not apart:
            yield whole._replace(lines=[lines[n] for n in run])
        else:
            blocks = [_equations(columns, rows[n], names, room) for n in run]
            yield Panel(section.title, [Column("", "", "l")], blocks)


def _equations(columns: Sequence[Column], row: Row, names: Names, room: float) -> Line:
    """A row as `header = value`, with as many to a line as fit. It shrinks to fit a page."""
    lines: list[list[Box]] = [[]]
    for column, cell in zip(columns, row, strict=True):
        if cell is not None:
            box, label = _math(cell, names), column.header
            label = label[1:-1] + " = " if label.startswith("$") else ""
            box = Box(f"${label}{box.latex}$", width(label) + box.width + _APART, box.height + 0.6)
            if lines[-1] and sum(x.width for x in lines[-1]) + box.width > room + _APART:
                lines.append([])
            lines[-1].append(box)
    wide = max(sum(box.width for box in line) for line in lines) - _APART
    tall = sum(max(box.height for box in line) for line in lines)
    text = " \\\\ \\addlinespace[0.6em]\n".join(
        rf"\hspace{{{_APART}em}}".join(x.latex for x in y) for y in lines
    )
    text = rf"\begin{{tabular}}{{@{{}}l@{{}}}} {text} \end{{tabular}}"
    scale = min(1, room / wide, _TALLEST / tall)
    text = rf"\scalebox{{{scale:.3f}}}{{{text}}}" if scale < 1 else text
    return _line([Box(text, min(room, wide * scale), tall * scale)], rule=True)


def definition(x: Number, names: Names) -> str:
    """What follows a value's name: its formula, or its decimal if that would fill a page."""
    text = slashed(names.style.number(x, latex=True))
    if width(text) > _FORMULA_LINES * WIDTH:
        return r"\approx " + names.style.decimal(x, latex=True)
    return (r"\approx " if names.style.values == "decimal" else "= ") + text


def legend(names: Names) -> Panel:
    """The value of each x_n."""
    levels = {x._field for _, x in names.legend}
    lines = []
    for name, x in names.legend:
        text = f"{name} {definition(x, names)}"
        text += rf"\quad(k = {x._field.order - 2})" * (len(levels) > 1)
        box, room = Box(f"${text}$", width(text), height(text)), WIDTH - 1
        if box.width > room:
            text = breakable(text, room / 2)
            tall = (math.ceil(box.width / (0.75 * room)) + 0.3) * max(LINE, height(text))
            box = Box(rf"\parbox[t]{{{room:g}em}}{{\raggedright ${text}$\strut}}", room, tall)
        lines.append(_line([box]))
    return Panel("Named values", [Column("", "", "l")], lines)
