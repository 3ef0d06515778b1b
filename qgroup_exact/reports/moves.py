"""The tables of the phased F-moves and of the G-move."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from qgroup_exact.circuits.synthesis.completion import completed_unitary
from qgroup_exact.lattice import Block, square_plaquette, tadpoles
from qgroup_exact.lattice.states.paper_counts import n_3, n_4
from qgroup_exact.numbers.number import I, Number, sqrt
from qgroup_exact.recoupling.groups import SU2k
from qgroup_exact.reports.content import (
    Band,
    Cell,
    Column,
    Content,
    Name,
    Row,
    Section,
    bands_by_level,
    by_level,
    check_size,
    group_name,
    span,
)

MAX_LEVEL = 13  # The last with no more transitions than this:
_MAX_TRANSITIONS = 100_000
_F12, _F3 = Name("F1/F2", "F_{1,2}"), Name("F3", "F_3")
_TITLES = {_F12: "$F_1$ and $F_2$", _F3: "$F_3$"}
_LOOP = Name("spins", "j"), Name("box", r"\Box'''"), Name("g", "G"), Name("eigenvalues", r"\lambda")
_DIAGONAL = (
    "For each control $J$, the transformed plaquette operator acts on the spins $j$ as "
    r"$\Box''' = G^\dagger \mathrm{diag}(\lambda) G$."
)
_ROOT = sqrt(Fraction(1, 2))
_GATES: dict[str, tuple[tuple[Number | int, ...], ...]] = {
    "I": ((1, 0), (0, 1)),
    "X": ((0, 1), (1, 0)),
    "Y": ((0, -I), (I, 0)),
    "H": ((_ROOT, _ROOT), (_ROOT, -_ROOT)),
}


def _named_gate(block: Block) -> Name | None:
    """The gate on two levels that has the block's amplitudes, if one of the named ones does."""
    rows, columns = _levels(block.rows), _levels(block.columns)
    levels = sorted({*rows, *columns})
    dense, at = block.dense(), levels.index
    for name, gate in _GATES.items() if len(levels) <= 2 else ():
        for sign, text in (1, ""), (-1, "-"):
            if dense != [[sign * gate[at(m)][at(n)] for n in columns] for m in rows]:
                continue
            if name == "I":
                return Name(text + name, text + r"\mathbb{I}")
            index = ("," * (levels[1] > 9)).join(map(str, levels))
            return Name(f"{text}{name}_{index}", f"{text}{name}_{{{index}}}")
    return None


def _levels(states: Iterable[tuple[Fraction, ...]]) -> tuple[int, ...]:
    return tuple(int(2 * j) for state in states for j in state)


def _sectors(k: int) -> Iterator[tuple[Name, tuple[Fraction, ...], Block]]:
    """Each move's name, the controls a, b, c, d of each of its sectors, and the block there."""
    first, _, last = square_plaquette().moves
    # F2 has the amplitudes of F1. The paper lists F3 with its repeated link first.
    moves = (_F12, first, first.controls), (_F3, last, last.controls[2:] + last.controls[:2])
    for name, move, links in moves:
        sectors = {tuple(x.controls[link] for link in links): x for x in move.blocks(SU2k(k))}
        yield from ((name, controls, block) for controls, block in sorted(sectors.items()))


def _count(levels: range, power: int) -> int:
    """The sum over all sectors of this power of their size."""
    return sum(m**power * (n_4(m, k) + n_3(m, k)) for k in levels for m in range(1, k // 2 + 2))


def f_moves(levels: range, compact: bool = False) -> Content:
    def rows(k: int) -> Iterator[Row]:
        for name, controls, block in _sectors(k):
            gate = _named_gate(block) or tuple(map(tuple, completed_unitary(block, k)))
            dense = block.dense()
            for n, old in enumerate(block.columns):
                for m, new in enumerate(block.rows):
                    yield name, *controls, *old, *new, dense[m][n], None if m or n else gate

    size = _count(levels, 2)
    what = f"f-moves at k = {span(levels)}"
    check_size(what, size, _MAX_TRANSITIONS, "ask for fewer levels", "{:,} transitions")
    if compact:
        return _compact(levels)
    columns = (
        Column("move", "Move", divides=True),
        *(Column(key, f"${key}$", spaced=key == "j") for key in "abcdjJ"),
        Column("amplitude", "Amplitude", spaced=True),
        Column("gate", "Gate", spaced=True),
    )

    def bands(k: int, rows: Sequence[Row]) -> Iterator[Band]:
        yield [
            Section(title, columns[1:], [row[1:] for row in rows if row[0] == name])
            for name, title in _TITLES.items()
        ]

    every, make = by_level(levels, columns, rows)
    caption = (
        rf"The phased $F$-moves of {group_name(levels)}. With the controls $a, b, c, d$, the "
        r"transition $j \to J$ has the amplitude $(-1)^{\mp(j+J)} [a~b~J;~c~d~j]$, with the lower "
        "sign for $F_3$. The gate is a unitary with the amplitudes of that sector; its level $n$ "
        "holds the spin $n/2$."
    )
    narrow = "ask for fewer or lower levels, or for one row to a sector with --compact"
    title, arrange = f"phased F-moves, k = {span(levels)}", bands_by_level(levels, bands)
    return Content(title, caption, every, size, make, narrow=narrow, bands=arrange)


def _compact(levels: range) -> Content:
    """The paper's layout: doubled labels, a row for each sector, and the G-move too."""

    def rows(k: int) -> Iterator[Row]:
        for name, controls, block in _sectors(k):
            labels = _levels([controls[name is _F3 :]])
            matrix = tuple(map(tuple, block.dense()))
            amplitudes = matrix if len(matrix) > 1 else matrix[0][0]
            gate = _named_gate(block) or Name("U", "U")
            yield name, labels, _levels(block.columns), _levels(block.rows), amplitudes, gate
        for loop in tadpoles(SU2k(k)):
            spins = _levels([loop.spins])
            values: Row = loop.box, loop.g, loop.eigenvalues
            for name, value in zip(_LOOP[1:], values, strict=True):
                yield name, (int(2 * loop.control),), spins, spins, value, None

    def bands(k: int, rows: Sequence[Any]) -> Iterator[Band]:
        sections = []
        for name, controls in (_F12, "a,b,c,d"), (_F3, "a,c,d"):
            columns = (
                Column("controls", rf"$2\{{{controls}\}}$"),
                Column("transition", r"$2j\to 2J$"),
                Column("amplitude", r"$\langle J|F|j\rangle$"),
                Column("gate", "Gate"),
            )
            lines = [
                (_typeset(r"\{%s\}", labels), _typeset(r"%s\to %s", old, new), *rest)
                for move, labels, old, new, *rest in rows
                if move == name
            ]
            sections.append(Section(_TITLES[name], columns, lines))
        loops = [row for row in rows if row[0] in _LOOP]
        lines = [
            (box[1], box[2], box[4], _column(eigenvalues[4]), g[4])
            for box, g, eigenvalues in zip(*[iter(loops)] * 3, strict=True)
        ]
        sections.append(Section("$G$-move", _loop_columns("2"), lines, half=k <= 3))
        yield from [sections] if k <= 3 else [sections[:2], sections[2:]]

    columns = (
        Column("move", "Move", divides=True),
        Column("controls", "Controls"),
        Column("from", "$2j$"),
        Column("to", "$2J$"),
        Column("amplitude", "Amplitude"),
        Column("gate", "Gate"),
    )
    every, make = by_level(levels, columns, rows)
    caption = (
        rf"The phased $F$-moves and the $G$-move of {group_name(levels)}, by control sector. "
        r"Labels are twice the spins. The amplitude is $(-1)^{-(j+J)} [a~b~J;~c~d~j]$ for $F_1$ "
        r"and $F_2$, and $(-1)^{j+J} [a~a~J;~c~d~j]$ for $F_3$; a matrix has a row for each $J$. "
        "A gate acts on the levels in its subscript."
        + (
            " $U$ exchanges the levels that the sector leaves with those that it enters, in "
            "rising order, and then mixes its levels $2J$ to give the amplitudes."
        )
        * (levels[-1] > 2)
        + rf" {_DIAGONAL}"
    )
    size = _count(levels, 0) + sum(3 * (k // 2 + 1) for k in levels)
    title = f"phased F-moves and G-move in doubled spins, k = {span(levels)}"
    return Content(title, caption, every, size, make, bands=bands_by_level(levels, bands))


def _typeset(pattern: str, *labels: tuple[int, ...]) -> Name:
    latex = pattern % tuple(",".join(map(str, each)) for each in labels)
    return Name(latex, latex)


def _column(values: Row) -> Cell:
    return tuple((x,) for x in values)


def _loop_columns(factor: str) -> tuple[Column, ...]:
    headers = f"{factor}J", f"{factor}j", *(_LOOP[n].latex for n in (1, 3, 2))
    return tuple(Column(header, f"${header}$", spaced=True) for header in headers)


def g_move(levels: range) -> Content:
    def rows(k: int) -> Iterator[Row]:
        for loop in tadpoles(SU2k(k)):
            values: Row = loop.spins, loop.box, loop.g, loop.eigenvalues
            yield from ((loop.control, *pair) for pair in zip(_LOOP, values, strict=True))

    def bands(k: int, rows: Sequence[Any]) -> Iterator[Band]:
        lines = [
            (spins[0], spins[2], box[2], _column(eigenvalues[2]), g[2])
            for spins, box, g, eigenvalues in zip(*[iter(rows)] * len(_LOOP), strict=True)
        ]
        yield [Section("", _loop_columns(""), lines)]

    columns = Column("J", "$J$", divides=True), Column("quantity", "Quantity")
    every, make = by_level(levels, (*columns, Column("value", "Value", "l")), rows)
    caption = rf"The $G$-move of {group_name(levels)}. {_DIAGONAL}"
    size = sum(len(_LOOP) * (k // 2 + 1) for k in levels)
    arrange = bands_by_level(levels, bands)
    return Content(f"G-move, k = {span(levels)}", caption, every, size, make, bands=arrange)
