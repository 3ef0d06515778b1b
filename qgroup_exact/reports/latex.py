"""A table as LaTeX that fits the page it is pasted into.

A narrow table keeps its natural width. In a wide one, the widest columns become paragraphs that
share what is left of the line; formulas break there, and matrices name their entries or shrink.
"""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from qgroup_exact.numbers.number import I, Number
from qgroup_exact.reports.cells import Style, is_matrix
from qgroup_exact.reports.content import Cell, Column, Content, Row
from qgroup_exact.reports.formulas import breakable, width

# Lengths in em: one of two columns, the narrowest and the usual page, and a gap between columns.
_COLUMN, _NARROW_PAGE, _USUAL_PAGE, _GAP = 25.5, 33.0, 47.0, 1.2
_FLOAT_LINES = 28  # A taller table must be able to break across pages.
_FORMULA_LINES = 20  # A longer formula gives way to its decimal.

_PACKAGES = r"\usepackage{amsmath,amssymb,booktabs,graphicx,longtable}"
_MACROS = {
    # Shrink a box that is wider than the line.
    r"\qgroupfit": r"[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}",
    # The share #1 of what #2 leaves of the line, but no more than #3.
    r"\qgroupshare": r"[3]{\dimexpr\ifdim#1\dimexpr\linewidth-#2\relax>#3 #3"
    r"\else#1\dimexpr\linewidth-#2\relax\fi\relax}",
}
# REVTeX puts a page's closing rule below the depth of its last row, so that depth must count.
_NO_DEPTH = r"\maxdepth=0pt\csname @maxdepth\endcsname=0pt"
_Q_NUMBER = re.compile(r"\[\d+\]")
_BRACKETS = r" Here $[n] = \sin\frac{n\pi}{k+2} / \sin\frac{\pi}{k+2}$."
_WIDEN = (
    r"% In two-column REVTeX, the table takes the width of the page.",
    r"\def\qgroupresume{}\ifdefined\onecolumngrid\ifdim\columnwidth<0.6\textwidth",
    r"\onecolumngrid\def\qgroupresume{\twocolumngrid}\fi\fi",
)


class _Room(NamedTuple):
    """A paragraph column: its LaTeX width, and its width in em on two pages."""

    length: str
    narrow: float
    usual: float


def render(content: Content, rows: Sequence[Row], style: Style, label: str) -> list[str]:
    """The lines of a fragment."""
    columns = content.columns
    widths = [
        max(width(column.header), *(_cell_width(row[n], style) for row in rows))
        for n, column in enumerate(columns)
    ]
    rooms = _rooms(widths)
    total = sum(widths) + _GAP * (len(widths) - 1)
    body = _body(columns, rows, style, rooms)
    spec = "".join(
        f"p{{{room.length}}}" if room else column.align
        for column, room in zip(columns, rooms, strict=True)
    )
    titles = [
        rf"\qgroupfit{{{column.header}}}"
        if room and width(column.header) > room.narrow
        else column.header
        for column, room in zip(columns, rooms, strict=True)
    ]
    headers = _line(titles, columns, rooms)
    head = [r"\toprule", *_groups(columns), headers, r"\midrule"]
    unexplained = "$[n]" not in content.caption and any(map(_Q_NUMBER.search, body))
    caption = rf"\caption{{{content.caption}{_BRACKETS * unexplained}}}\label{{tab:{label}}}"
    macros = [
        rf"\providecommand{{{name}}}{definition}"
        for name, definition in _MACROS.items()
        if any(name in line for line in (spec, headers, *body))
    ]
    height = sum(1 + line.count(r"\noalign") + (r"\frac" in line) for line in body)
    tight = any(room and size > 2 * room.narrow for size, room in zip(widths, rooms, strict=True))
    wide = total > _COLUMN
    if height * (1 + any(rooms)) <= _FLOAT_LINES and not tight:
        kind = "table*" if wide else "table"
        tabular = [rf"\begin{{tabular}}{{@{{}}{spec}@{{}}}}", *head, *body, r"\bottomrule"]
        opening = [rf"\begin{{{kind}}}[htbp]", r"\centering\setlength{\tabcolsep}{0.6em}", *macros]
        return [*opening, caption, r"\smallskip", *tabular, r"\end{tabular}", rf"\end{{{kind}}}"]
    return [
        *(_WIDEN if wide else ()),
        r"\begingroup\setlength{\tabcolsep}{0.6em}\setlength{\LTcapwidth}{\columnwidth}",
        _NO_DEPTH,
        *macros,
        rf"\begin{{longtable}}{{@{{}}{spec}@{{}}}}",
        caption + r"\\",
        *head,
        r"\endfirsthead",
        r"\caption[]{(continued)}\\",
        *head,
        r"\endhead",
        r"\bottomrule",
        r"\endfoot",
        *body,
        r"\end{longtable}",
        r"\endgroup" + r"\qgroupresume" * wide,
    ]


def document(lines: list[str], command: str, standalone: bool) -> str:
    """A fragment under its comment, alone or inside a document."""
    comment = [f"% Made by: {command}", f"% Needs: {_PACKAGES}"]
    if standalone:
        preamble = [r"\documentclass{article}", r"\usepackage[margin=1in]{geometry}", _PACKAGES]
        lines = [*preamble, r"\begin{document}", *lines, r"\end{document}"]
    return "\n".join([*comment, *lines, ""])


def _groups(columns: Sequence[Column]) -> list[str]:
    """The line of common headings and the rules under them, if there are any."""
    cells, rules, first = [], "", 1
    for group, members in groupby(columns, key=lambda column: column.group):
        size = len(list(members))
        spec = "c@{}" if first + size > len(columns) else "c"
        cells += [rf"\multicolumn{{{size}}}{{{spec}}}{{{group}}}"] if group else [""] * size
        rules += rf"\cmidrule(l){{{first}-{first + size - 1}}}" if group else ""
        first += size
    return [" & ".join(cells) + r" \\", rules] if rules else []


def _rooms(widths: list[float]) -> list[_Room | None]:
    """Turn the widest columns into paragraphs, until each other one has less than a fair share."""
    used = _GAP * (len(widths) - 0.25)  # REVTeX adds a little at each end.
    loose = sorted(range(len(widths)), key=widths.__getitem__)
    if used + sum(widths) <= _NARROW_PAGE:
        loose = []
    while loose and widths[loose[0]] <= (_NARROW_PAGE - used) / len(loose):
        used += widths[loose.pop(0)]
    weights = {n: min(widths[n], _COLUMN) for n in loose}
    rooms: list[_Room | None] = [None] * len(widths)
    for n, weight in weights.items():
        share = 0.999 * weight / sum(weights.values())
        length = rf"\qgroupshare{{{share:.4f}}}{{{used:.2f}em}}{{{widths[n] + 0.5:.2f}em}}"
        rooms[n] = _Room(length, share * (_NARROW_PAGE - used), share * (_USUAL_PAGE - used))
    return rooms


def _body(
    columns: Sequence[Column], rows: Sequence[Row], style: Style, rooms: list[_Room | None]
) -> list[str]:
    """The rows, with a further line wherever a cell has several paragraphs."""
    dividers = [n for n, column in enumerate(columns) if column.divides]
    cells = [
        [_paragraphs(cell, style, room) for cell, room in zip(row, rooms, strict=True)]
        for row in rows
    ]
    tall = any(r"\displaystyle" in text for row in cells for cell in row for text in cell)
    lines: list[str] = []
    for at, row in enumerate(cells):
        for depth in range(max(map(len, row))):
            if at and not depth and any(rows[at][n] != rows[at - 1][n] for n in dividers):
                lines.append(r"\midrule")
            elif lines and tall:
                lines[-1] += r" \addlinespace[0.9ex]"
            texts = [cell[depth] if depth < len(cell) else "" for cell in row]
            lines.append(_line(texts, columns, rooms))
    return lines


def _line(texts: list[str], columns: Sequence[Column], rooms: list[_Room | None]) -> str:
    ragged = {"l": r"\raggedright ", "c": r"\centering ", "r": r"\raggedleft "}
    cells = (
        ragged[column.align] + text if room and text else text
        for text, column, room in zip(texts, columns, rooms, strict=True)
    )
    return " & ".join(cells) + (r" \tabularnewline" if rooms[-1] else r" \\")


def _math(cell: Cell, style: Style) -> str:
    if type(cell) is int and cell > 9999:
        return f"{cell:,}".replace(",", r"\,")
    return style.math(cell)


def _entries(matrix: Any, style: Style) -> list[list[str]]:
    return [[style.math(entry) for entry in row] for row in matrix]


def _matrix_width(entries: list[list[str]]) -> float:
    return 1 + sum(1 + max(map(width, column)) for column in zip(*entries, strict=True))


def _cell_width(cell: Cell, style: Style) -> float:
    return _matrix_width(_entries(cell, style)) if is_matrix(cell) else width(_math(cell, style))


def _displayed(math: str) -> str:
    return r"\displaystyle " + math if r"\frac" in math else math


def _array(entries: list[list[str]]) -> str:
    rows = r" \\ \noalign{\smallskip} ".join(" & ".join(map(_displayed, row)) for row in entries)
    opening = rf"\left[\begin{{array}}{{@{{}}{'c' * len(entries[0])}@{{}}}}"
    return rf"$\displaystyle{opening} {rows} \end{{array}}\right]$"


def _paragraphs(cell: Cell, style: Style, room: _Room | None) -> list[str]:
    if cell is None:
        return [""]
    if not is_matrix(cell):
        if isinstance(cell, tuple) and room and _cell_width(cell, style) > 4 * room.narrow:
            commas = [","] * (len(cell) - 1) + [""]
            return [_formula(x, style, room) + end for x, end in zip(cell, commas, strict=True)]
        return [_formula(cell, style, room)]
    entries = _entries(cell, style)
    if room is None:
        return [_array(entries)]
    legend = []
    if _matrix_width(entries) > room.usual:
        entries, values = _named(cell, style)
        legend = [_formula(x, style, room, f"x_{{{n}}}=") for n, x in enumerate(values, 1)]
    return [rf"\qgroupfit{{{_array(entries)}}}", *legend]


def _formula(cell: Cell, style: Style, room: _Room | None, prefix: str = "") -> str:
    math = prefix + _math(cell, style)
    if room and width(math) > room.narrow:
        if isinstance(cell, Number) and width(math) > _FORMULA_LINES * room.narrow:
            math = prefix.rstrip("=") + r"\approx " + style.decimal(cell, latex=True)
        math = breakable(math, room.narrow)
    return f"${_displayed(math)}$"


def _named(matrix: Any, style: Style) -> tuple[list[list[str]], list[Number]]:
    """The entries as 0, 1 or x_n times a power of i, and the positive x_n."""
    names: dict[Number, str] = {}

    def name(x: Number) -> str:
        unit, part = ("", x) if x.real else ("i", x / I)
        sign, part = ("-", -part) if part.real < 0 else ("", part)
        if not part or part == 1:
            return sign + (unit or "1") if part else "0"
        return sign + unit + names.setdefault(part, f"x_{{{len(names) + 1}}}")

    return [[name(entry) for entry in row] for row in matrix], list(names)
