"""Diagrams of small circuits, as text and for LaTeX's quantikz."""

from collections.abc import Iterable, Mapping, Sequence

from qgroup_exact.circuits.gates import Gate, rows_of

MAX_GATES = 600
_COLUMNS = 14  # in one line of a LaTeX diagram
_LETTERS = {"phase": "P", "evolve": "E", "matrix": "U", "givens": "R"}
_LETTERS |= {"eigenbasis": "V", "eigenphase": "Z"}
_SPECIALS = {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
_SPECIALS |= {c: f"\\{c}" for c in "#$%_{}"} | {"&": r"\char38{}"}


class _Layout:
    """Gates in columns, with a name such as U1 for each distinct one that is not an exchange."""

    def __init__(self, qudits: Mapping[str, int], gates: Sequence[Gate]) -> None:
        if len(gates) > MAX_GATES:
            raise ValueError(
                f"this circuit has {len(gates):,} gates, and a drawing is limited to {MAX_GATES}; "
                "draw a lower k, or save the gate list"
            )
        self.line = {name: n for n, name in enumerate(qudits)}
        self.columns: list[list[Gate]] = []
        self.names: dict[Gate, tuple[str, int]] = {}
        free = [0] * len(qudits)
        for gate in gates:
            span = self.span(gate)
            column = max(free[n] for n in span)
            free[span.start : span.stop] = [column + 1] * len(span)
            self.columns += [[]] * (column == len(self.columns))
            self.columns[column].append(gate)
            if gate.kind != "x" and _bare(gate) not in self.names:
                number = 1 + sum(other.kind == gate.kind for other in self.names)
                self.names[_bare(gate)] = _LETTERS[gate.kind], number

    def span(self, gate: Gate) -> range:
        lines = [self.line[name] for name in gate.qudits]
        return range(min(lines), max(lines) + 1)


def _bare(gate: Gate) -> Gate:
    return gate._replace(target="", controls=(), inverse=False)


def _join(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))


def text(qudits: Mapping[str, int], gates: Sequence[Gate], width: int) -> str:
    layout, margin = _Layout(qudits, gates), max(map(len, qudits)) + 1
    start = [line for name in qudits for line in (name.ljust(margin), " " * margin)][:-1]
    panels = [start]
    for column in layout.columns:
        cells = [""] * len(start)
        for gate in column:
            span = layout.span(gate)
            cells[2 * span.start : 2 * span.stop - 1] = "|" * (2 * len(span) - 1)
            for name, level in gate.controls:
                cells[2 * layout.line[name]] = f"({level})"
            label = "X" + ",".join(map(str, gate.levels)) * (qudits[gate.target] > 2)
            if gate.kind != "x":
                label = "{}{}".format(*layout.names[_bare(gate)]) + "'" * gate.inverse
            cells[2 * layout.line[gate.target]] = f"[{label}]"
        size = max(map(len, cells)) + 2
        if len(panels[-1][0]) + size > width and panels[-1] is not start:
            panels.append(start)
        drawn = (cell.center(size, " " if n % 2 else "-") for n, cell in enumerate(cells))
        panels[-1] = [line + cell for line, cell in zip(panels[-1], drawn, strict=True)]
    key = ["(n): a control on level n.  X: an exchange of two levels.  ': the inverse."]
    for gate, (letter, number) in layout.names.items():
        square = gate.kind in ("matrix", "eigenbasis", "eigenphase")
        values = _join(f"[{_join(row)}]" for row in rows_of(gate.values)) if square else ""
        weights = f", weights ({_join(gate.weights)})" * bool(gate.weights)
        key.append(
            f"{letter}{number}: {gate.kind} on levels ({_join(gate.levels)}), "
            f"values [{values or _join(gate.values)}]{weights}"
        )
    return "\n\n".join("\n".join(map(str.rstrip, lines)) for lines in [*panels, key]) + "\n"


def quantikz(qudits: Mapping[str, int], gates: Sequence[Gate], standalone: bool) -> str:
    layout = _Layout(qudits, gates)
    paragraphs = []
    for first in range(0, len(layout.columns), _COLUMNS):
        rows = [[rf"\lstick{{\texttt{{{_escaped(name)}}}}}"] for name in qudits]
        for column in layout.columns[first : first + _COLUMNS]:
            cells = {n: cell for gate in column for n, cell in _cells(layout, qudits, gate).items()}
            for n, row in enumerate(rows):
                row.append(cells.get(n, r"\qw"))
        body = " \\\\\n".join(" & ".join([*row, r"\qw"]) for row in rows)
        options = "[row sep={7mm,between origins}, column sep=2mm]"
        paragraphs.append(f"\\begin{{quantikz}}{options}\n{body}\n\\end{{quantikz}}")
    for gate, (letter, number) in layout.names.items():
        paragraphs.append(f"${letter}_{{{number}}}$: {_definition(gate)}")
    source = "\n\n".join(rf"\medskip\noindent {each}" for each in paragraphs) + "\n"
    if not standalone:
        return "% Needs \\usepackage{amsmath,tikz} and \\usetikzlibrary{quantikz}.\n" + source
    return (
        "\\documentclass{article}\n\\usepackage[margin=15mm]{geometry}\n"
        "\\usepackage{amsmath,tikz}\n\\usetikzlibrary{quantikz}\n\\pagestyle{empty}\n"
        f"\\begin{{document}}\n\\raggedright\n{source}\\end{{document}}\n"
    )


def _escaped(name: str) -> str:
    return "".join(_SPECIALS.get(c, c if c.isascii() else f"<{ord(c):X}>") for c in name)


def _cells(layout: _Layout, qudits: Mapping[str, int], gate: Gate) -> dict[int, str]:
    target = layout.line[gate.target]
    if gate.kind != "x":
        name = "{}_{{{}}}".format(*layout.names[_bare(gate)]) + r"^\dagger" * gate.inverse
    else:
        name = "X_{{{},{}}}".format(*gate.levels) if qudits[gate.target] > 2 else "X"
    cells = {target: r"\targ{}" if name == "X" and gate.controls else rf"\gate{{{name}}}"}
    for control, level in gate.controls:
        dot = r"\control{}" if level else r"\ocontrol{}"
        circle = rf"\gate[style={{circle, inner sep=-2pt}}]{{\scriptstyle {level}}}"
        cells[layout.line[control]] = dot if qudits[control] == 2 else circle
    lines = sorted(cells)
    for upper, lower in zip(lines, lines[1:], strict=False):
        cells[upper] += rf"\vqw{{{lower - upper}}}"
    return cells


def _definition(gate: Gate) -> str:
    if gate.kind in ("matrix", "eigenbasis", "eigenphase"):
        rows = r" \\ ".join(" & ".join(x.latex() for x in row) for row in rows_of(gate.values))
        values = rf"\left(\begin{{smallmatrix}} {rows} \end{{smallmatrix}}\right)"
    else:
        values = rf"({_join(x.latex() for x in gate.values)})"
    weights = f", weights $({_join(gate.weights)})$" * bool(gate.weights)
    return f"{gate.kind} on levels $({_join(gate.levels)})$, values ${values}${weights}"
