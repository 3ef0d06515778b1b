"""A table as LaTeX that fits the page it is pasted into.

Matrices and long narrow lists fill `sheets` of several columns. Any other table is one tabular: a
narrow one keeps its natural width, and in a wide one the widest columns become paragraphs that
share what is left of the line, where formulas break.
"""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from qgroup_exact.numbers.number import Number
from qgroup_exact.reports.cells import Style, is_matrix
from qgroup_exact.reports.content import Band, Cell, Column, Content, Row, Section
from qgroup_exact.reports.typeset.formulas import breakable, width
from qgroup_exact.reports.typeset.names import Names
from qgroup_exact.reports.typeset.panels import Panel, definition, legend, panels
from qgroup_exact.reports.typeset.sheets import WIDTHS, sheets

# Lengths in em: one of two columns, the narrowest page, and a gap between columns.
_COLUMN, _NARROW_PAGE, _GAP = 25.5, 33.0, 1.2
_FLOAT_LINES = 28  # A taller table must be able to break across pages.
_FORMULA_LINES = 20  # A longer formula gives way to its decimal.
_DEFINED_IN_CAPTION = 80.0  # The width of the definitions that a caption can hold.

_PACKAGES = r"\usepackage{amsmath,amssymb,booktabs,graphicx,longtable}"
_MACROS = {
    # Shrink a box that is wider than the line.
    r"\qgroupfit": r"[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}",
    # The share #1 of what #2 leaves of the line, but no more than #3.
    r"\qgroupshare": r"[3]{\dimexpr\ifdim#1\dimexpr\linewidth-#2\relax>#3 #3"
    r"\else#1\dimexpr\linewidth-#2\relax\fi\relax}",
    # The sheet #3 of width #2, shrunk if the page has no room for it below a caption of length #1.
    r"\qgroupsheet": r"[3]{\sbox0{\qgroupfit{\begin{minipage}[b]{#2}"
    r"\linespread{1}\selectfont\def\arraystretch{1.2}\setlength{\arraycolsep}{0.45em}"
    r"\setlength{\tabcolsep}{0pt}#3\par\kern0pt\end{minipage}}}"
    r"\dimen0=\dimexpr\textheight-\numexpr\dimexpr#1\relax/\linewidth+3\relax\baselineskip\relax"
    r"\centerline{\ifdim\ht0>\dimen0\resizebox{!}{\dimen0}{\usebox0}\else\usebox0\fi}}",
}
# REVTeX puts a page's closing rule below the depth of its last row, so that depth must count.
_NO_DEPTH = r"\maxdepth=0pt\csname @maxdepth\endcsname=0pt"
_Q_NUMBER = re.compile(r"\[\d+\]")
_BRACKETS = r"$[n] = \sin\frac{n\pi}{k+2} / \sin\frac{\pi}{k+2}$"
_CONTINUED = r"\centerline{\tablename~\thetable{} (continued)}"
_WIDEN = (
    r"% In two-column REVTeX, the table takes the width of the page.",
    r"\def\qgroupresume{}\ifdefined\onecolumngrid\ifdim\columnwidth<0.6\textwidth",
    r"\onecolumngrid\def\qgroupresume{\twocolumngrid}\fi\fi",
)


class _Room(NamedTuple):
    """A paragraph column: its LaTeX width, and its width in em on the narrowest page."""

    length: str
    narrow: float


def render(content: Content, rows: Sequence[Row], style: Style, label: str) -> list[str]:
    """The lines of a fragment."""
    listed = content.bands is None and not any(is_matrix(cell) for row in rows for cell in row)
    if not listed or len(rows) > _FLOAT_LINES and not any(x.group for x in content.columns):
        # Labels stand close together, and apart from their value.
        labelled = content.columns[-1].key == "value"
        columns = (x._replace(spaced=x.key == "value" or not labelled) for x in content.columns)
        plain = [Section("", tuple(columns), rows)]
        bands: list[Band] = list(content.bands(rows)) if content.bands else [plain]
        sections = [x for band in bands if not isinstance(band, str) for x in band]
        names = Names(style, (cell for x in sections for row in x.rows for cell in row))
        names.shorten(always=not listed)
        poured = [
            band if isinstance(band, str) else [x for each in band for x in panels(each, names)]
            for band in bands
        ]
        if not listed or _is_narrow(poured[0]):  # type: ignore[arg-type]
            return _sheets(content.caption, poured, names, label)
    return _tabular(content, rows, Names(style, (cell for row in rows for cell in row)), label)


def _is_narrow(band: list[Panel]) -> bool:
    """Whether most of a list can stand in two columns, and the rest in one."""
    widths = sorted(band[0].width([line]) for line in band[0].lines)
    return len(band) == 1 and band[0].headed and widths[len(widths) * 9 // 10] < WIDTHS[-1] / 2 - 1


def _caption(text: str, body: list[str], names: Names, named: Sequence[str] = ()) -> str:
    """The caption, with a definition of whatever the body uses."""
    unexplained = "$[n]" not in text and any(map(_Q_NUMBER.search, [*named, *body]))
    defined = [*names.definitions, *named, *[_BRACKETS] * unexplained]
    if defined:
        *rest, last = defined
        text += f" Here {', '.join(rest)}{' and ' * bool(rest)}{last}."
    return f"{text} {names.style.note}".rstrip()


def _macros(lines: list[str]) -> list[str]:
    """The definitions of the macros that these lines use."""
    used = [name for name in _MACROS if any(name in line for line in lines)]
    return [
        rf"\providecommand{{{name}}}{body}"
        for name, body in _MACROS.items()
        if name in used or any(name in _MACROS[other] for other in used)
    ]


def _sheets(text: str, bands: list[str | list[Panel]], names: Names, label: str) -> list[str]:
    """One sheet as a float, or several that follow each other in the text."""
    defined = [f"${name} {definition(x, names)}$" for name, x in names.legend]
    sizes, levels = list(map(width, defined)), {x._field for _, x in names.legend}
    if len(levels) > 1 or sum(sizes) > _DEFINED_IN_CAPTION or max(sizes, default=0) > _COLUMN:
        text += " The values $x_n$ are listed at the end."
        bands, defined = [*bands, [legend(names)]], []
    every = (x for band in bands if not isinstance(band, str) for x in band)
    text = _caption(text, [line.latex() for x in every for line in x.lines], names, defined)
    caption = rf"\caption{{{text}}}\label{{tab:{label}}}"
    wide, bodies = sheets(bands, text)
    pages = [
        [rf"\qgroupsheet{{{0.9 * width(text) * (n == 0):.0f}em}}{{{wide:.2f}em}}{{%", *body, "}"]
        for n, body in enumerate(bodies or [[r"\mbox{}"]])
    ]
    macros = _macros(pages[0])
    if len(pages) == 1:
        return [
            r"\begin{table*}[htbp]",
            *macros,
            caption,
            r"\medskip",
            *pages[0],
            r"\end{table*}",
        ]
    # A waiting float would take room that the sheets need.
    lines = [*_WIDEN, r"\clearpage\begingroup", *macros]
    for n, page in enumerate(pages):
        heading = (
            _CONTINUED if n else r"\expandafter\def\csname @captype\endcsname{table}" + caption
        )
        opening = r"\par\bigskip\noindent\begin{minipage}{\linewidth}"
        lines += [opening, heading, r"\medskip", *page, r"\end{minipage}"]
    return [*lines, r"\par\bigskip\endgroup\qgroupresume"]


def _tabular(content: Content, rows: Sequence[Row], names: Names, label: str) -> list[str]:
    columns = content.columns
    widths = [
        max(width(column.header), *(width(names.math(row[n])) for row in rows))
        for n, column in enumerate(columns)
    ]
    rooms = _rooms(widths)
    total = sum(widths) + _GAP * (len(widths) - 1)
    body = _body(columns, rows, names, rooms)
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
    caption = rf"\caption{{{_caption(content.caption, body, names)}}}\label{{tab:{label}}}"
    macros = _macros([spec, headers])
    height = sum(1 + (r"\frac" in line) for line in body)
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
        rooms[n] = _Room(length, share * (_NARROW_PAGE - used))
    return rooms


def _body(
    columns: Sequence[Column], rows: Sequence[Row], names: Names, rooms: list[_Room | None]
) -> list[str]:
    dividers = [n for n, column in enumerate(columns) if column.divides]
    cells = [
        [_formula(cell, names, room) for cell, room in zip(row, rooms, strict=True)] for row in rows
    ]
    tall = any(r"\displaystyle" in text for row in cells for text in row)
    lines: list[str] = []
    for at, row in enumerate(cells):
        if at and any(rows[at][n] != rows[at - 1][n] for n in dividers):
            lines.append(r"\midrule")
        elif lines and tall:
            lines[-1] += r" \addlinespace[0.9ex]"
        lines.append(_line(row, columns, rooms))
    return lines


def _line(texts: list[str], columns: Sequence[Column], rooms: list[_Room | None]) -> str:
    ragged = {"l": r"\raggedright ", "c": r"\centering ", "r": r"\raggedleft "}
    cells = (
        ragged[column.align] + text if room and text else text
        for text, column, room in zip(texts, columns, rooms, strict=True)
    )
    return " & ".join(cells) + (r" \tabularnewline" if rooms[-1] else r" \\")


def _formula(cell: Cell, names: Names, room: _Room | None) -> str:
    if cell is None:
        return ""
    math = names.math(cell)
    if room and width(math) > room.narrow:
        if isinstance(cell, Number) and width(math) > _FORMULA_LINES * room.narrow:
            math = r"\approx " + names.style.decimal(cell, latex=True)
        math = breakable(math, room.narrow)
    return rf"$\displaystyle {math}$" if r"\frac" in math else f"${math}$"
