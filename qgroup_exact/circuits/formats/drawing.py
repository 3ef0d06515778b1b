"""Lay a diagram out, as text or for LaTeX's quantikz."""

import re
from collections.abc import Callable, Sequence

from qgroup_exact.circuits.formats.diagram import Diagram, Operation

MAX_GATES = 600
WIDTH = 100
_LINE = 178  # millimetres
_SPECIALS = {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
_SPECIALS |= {c: f"\\{c}" for c in "#$%_{}"} | {"&": r"\char38{}"}
_SYMBOL = re.compile(r"(aux|[A-Za-z])(\d*)((?:_(?:[A-Za-z]|\d+))*)", re.ASCII)

Column = list[Operation]


def check_size(gates: int, hedge: str = "") -> None:
    if gates > MAX_GATES:
        raise ValueError(
            f"this circuit has {hedge}{gates:,} gates, and a drawing is limited to {MAX_GATES}; "
            "draw its blocks, a smaller lattice or a lower k, or save the gate list"
        )


def _wires(operation: Operation) -> list[str]:
    return [operation.target, *(name for name, _ in operation.controls)]


class _Layout:
    """The wires that are used, and each operation in the first column that has room for it."""

    def __init__(self, diagram: Diagram) -> None:
        check_size(len(diagram.operations))
        used = {name for operation in diagram.operations for name in _wires(operation)}
        self.line = {name: n for n, name in enumerate(x for x in diagram.wires if x in used)}
        self.columns: list[Column] = []
        free = [0] * len(used)
        for operation in diagram.operations:
            span = self.span(operation)
            column = max(free[n] for n in span)
            free[span.start : span.stop] = [column + 1] * len(span)
            self.columns += [[]] * (column == len(self.columns))
            self.columns[column].append(operation)

    def span(self, operation: Operation) -> range:
        lines = [self.line[name] for name in _wires(operation)]
        return range(min(lines), max(lines) + 1)

    def panels(self, room: float, width: Callable[[Operation], float]) -> list[list[Column]]:
        """The columns, folded into lines that each fit the room."""
        panels: list[list[Column]] = []
        left = 0.0
        for column in self.columns:
            if (size := max(map(width, column))) > left:
                panels.append([])
                left = room
            panels[-1].append(column)
            left -= size
        return panels


def text(diagram: Diagram, width: int) -> str:
    layout = _Layout(diagram)
    margin, paragraphs = max(map(len, layout.line), default=0) + 1, []
    for panel in layout.panels(width - margin, lambda x: len(x.label.text) + 4):
        lines = [line for name in layout.line for line in (name.ljust(margin), " " * margin)][:-1]
        for column in panel:
            cells = [""] * len(lines)
            for operation in column:
                span = layout.span(operation)
                cells[2 * span.start : 2 * span.stop - 1] = "|" * (2 * len(span) - 1)
                for name, level in operation.controls:
                    cells[2 * layout.line[name]] = f"({'*' if level is None else level})"
                cells[2 * layout.line[operation.target]] = f"[{operation.label.text}]"
            size = max(len(x.label.text) for x in column) + 4
            drawn = (cell.center(size, " " if n % 2 else "-") for n, cell in enumerate(cells))
            lines = [line + cell for line, cell in zip(lines, drawn, strict=True)]
        paragraphs.append(lines)
    key = ["(n): a control on level n.  ': the inverse.", *(line.text for line in diagram.key)]
    return "\n\n".join("\n".join(map(str.rstrip, lines)) for lines in [*paragraphs, key]) + "\n"


def _millimetres(operation: Operation) -> float:
    """A little more than the width of a box, with its gap."""
    if operation.label.latex == "X" and operation.controls:
        return 5.5
    formula = re.sub(
        r"\\sqrt|\\[a-z]+", lambda m: "xx"[: 1 + (m[0] == r"\sqrt")], operation.label[1]
    )
    return 5.5 + 1.9 * len(re.sub(r"[{}^_]", "", formula))


def quantikz(diagram: Diagram, standalone: bool) -> str:
    layout, paragraphs = _Layout(diagram), []
    panels = layout.panels(_LINE - 2 * max(map(len, layout.line), default=0), _millimetres)
    for panel in panels:
        rows = [[rf"\lstick{{{name}}}"] for name in _typeset(list(layout.line))]
        for column in panel:
            cells = {n: cell for x in column for n, cell in _cells(layout, diagram, x).items()}
            for n, row in enumerate(rows):
                row.append(cells.get(n, r"\qw"))
        body = " \\\\\n".join(" & ".join([*row, r"\qw"]) for row in rows)
        options = "[row sep={8mm,between origins}, column sep=2mm]"
        paragraphs.append(f"\\begin{{quantikz}}{options}\n{body}\n\\end{{quantikz}}")
    paragraphs += [line.latex for line in diagram.key]
    source = "\n\n".join(rf"\medskip\noindent {each}" for each in paragraphs) + "\n"
    if not standalone:
        return "% Needs \\usepackage{amsmath,tikz} and \\usetikzlibrary{quantikz}.\n" + source
    height = max(297, 8 * len(layout.line) + 50)
    page = f"{{article}}\n\\usepackage[margin=15mm,papersize={{210mm,{height}mm}}]{{geometry}}"
    if len(panels) * len(layout.line) + len(diagram.key) <= 30:  # Crop the page to a small figure.
        page = "[varwidth=180mm,border=3mm]{standalone}"
    return (
        f"\\documentclass{page}\n\\usepackage{{amsmath,tikz}}\n\\usetikzlibrary{{quantikz}}\n"
        f"\\pagestyle{{empty}}\n\\begin{{document}}\n\\raggedright\n{source}\\end{{document}}\n"
    )


def _typeset(names: Sequence[str]) -> list[str]:
    """A letter with indices as mathematics, like the paper's j_a^t, and any other name as text."""

    def symbol(name: str) -> str:
        if not (match := _SYMBOL.fullmatch(name)):
            return _verbatim(name)
        letter, indices = match[1], [*filter(None, (match[2], *match[3].split("_")))]
        above = f"^{indices.pop(1)}" if indices[1:2] in (["t"], ["b"]) else ""
        below = f"_{{{','.join(indices)}}}" * bool(indices)
        return "$" + (r"\mathrm{aux}" if letter == "aux" else letter) + above + below + "$"

    symbols = list(map(symbol, names))
    return symbols if len(set(symbols)) == len(names) else list(map(_verbatim, names))


def _verbatim(name: str) -> str:
    escaped = (_SPECIALS.get(c, c if c.isascii() else f"<{ord(c):X}>") for c in name)
    return rf"\texttt{{{''.join(escaped)}}}"


def _cells(layout: _Layout, diagram: Diagram, operation: Operation) -> dict[int, str]:
    name = operation.label.latex
    box = r"\targ{}" if name == "X" and operation.controls else rf"\gate{{{name}}}"
    cells = {layout.line[operation.target]: box}
    for control, level in operation.controls:
        mark = rf"\gate[style={{circle, inner sep=-2pt}}]{{\scriptstyle {level}}}"
        if level is None:
            mark = r"|[draw, fill=white, minimum size=2mm, inner sep=0pt]| {} \qw"
        elif diagram.wires[control] == 2:
            mark = r"\control{}" if level else r"\ocontrol{}"
        cells[layout.line[control]] = mark
    lines = sorted(cells)
    for upper, lower in zip(lines, lines[1:], strict=False):
        cells[upper] += rf"\vqw{{{lower - upper}}}"
    return cells
