"""The tables of the phased F-moves and of the G-move."""

from collections.abc import Iterator
from fractions import Fraction

from qgroup_exact.circuits.synthesis.completion import completed_unitary
from qgroup_exact.lattice import Block, square_plaquette, tadpoles
from qgroup_exact.lattice.states.paper_counts import n_3, n_4
from qgroup_exact.numbers.number import I, Number, sqrt
from qgroup_exact.recoupling.groups import SU2k
from qgroup_exact.reports.content import (
    Cell,
    Column,
    Content,
    Name,
    Row,
    by_level,
    check_size,
    group_name,
    span,
)

_MAX_TRANSITIONS = 100_000
_ROOT = sqrt(Fraction(1, 2))
_GATES: dict[str, tuple[tuple[Number | int, ...], ...]] = {
    "I": ((1, 0), (0, 1)),
    "X": ((0, 1), (1, 0)),
    "Y": ((0, -I), (I, 0)),
    "H": ((_ROOT, _ROOT), (_ROOT, -_ROOT)),
}


def _gate(block: Block, k: int) -> Cell:
    """A named gate that has the block's amplitudes, or else the block completed to a unitary."""
    rows, columns = ([int(2 * j) for (j,) in spins] for spins in (block.rows, block.columns))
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
    return tuple(map(tuple, completed_unitary(block, k)))


def f_moves(levels: range) -> Content:
    first, _, last = square_plaquette().moves
    # F2 has the amplitudes of F1. The paper lists F3 with its repeated link first.
    moves = (
        (Name("F1/F2", "F_{1,2}"), first, first.controls),
        (Name("F3", "F_3"), last, last.controls[2:] + last.controls[:2]),
    )

    def rows(k: int) -> Iterator[Row]:
        for name, move, links in moves:
            blocks = move.blocks(SU2k(k))
            sectors = {tuple(block.controls[link] for link in links): block for block in blocks}
            for controls, block in sorted(sectors.items()):
                gate, dense = _gate(block, k), block.dense()
                for n, old in enumerate(block.columns):
                    for m, new in enumerate(block.rows):
                        yield name, *controls, *old, *new, dense[m][n], None if m or n else gate

    size = sum(m * m * (n_4(m, k) + n_3(m, k)) for k in levels for m in range(1, k // 2 + 2))
    narrow = "ask for fewer levels, and none above 13"
    check_size(f"f-moves at k = {span(levels)}", size, _MAX_TRANSITIONS, narrow)
    columns = (
        Column("move", "Move", divides=True),
        *(Column(key, f"${key}$") for key in "abcdjJ"),
        Column("amplitude", "Amplitude"),
        Column("gate", "Gate", "l"),
    )
    every, make = by_level(levels, columns, rows)
    caption = (
        rf"The phased $F$-moves of {group_name(levels)}. With the controls $a, b, c, d$, the "
        r"transition $j \to J$ has the amplitude $(-1)^{\mp(j+J)} [a~b~J;~c~d~j]$, with the lower "
        "sign for $F_3$. The gate is a unitary with the amplitudes of that sector; its level $n$ "
        "holds the spin $n/2$."
    )
    return Content(f"phased F-moves, k = {span(levels)}", caption, every, size, make)


def g_move(levels: range) -> Content:
    names = (
        Name("spins", "j"),
        Name("box", r"\Box'''"),
        Name("g", "G"),
        Name("eigenvalues", r"\lambda"),
    )

    def rows(k: int) -> Iterator[Row]:
        for loop in tadpoles(SU2k(k)):
            values: Row = loop.spins, loop.box, loop.g, loop.eigenvalues
            yield from ((loop.control, *pair) for pair in zip(names, values, strict=True))

    columns = Column("J", "$J$", divides=True), Column("quantity", "Quantity")
    every, make = by_level(levels, (*columns, Column("value", "Value", "l")), rows)
    caption = (
        rf"The $G$-move of {group_name(levels)}. For each control $J$, the transformed plaquette "
        r"operator acts on the spins $j$ as $\Box''' = G^\dagger \mathrm{diag}(\lambda) G$."
    )
    size = sum(len(names) * (k // 2 + 1) for k in levels)
    return Content(f"G-move, k = {span(levels)}", caption, every, size, make)
