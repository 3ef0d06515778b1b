"""The paper's gauge-variant completion of an F-move: centre, then fill with the identity."""

from typing import NamedTuple

from qgroup_exact.lattice.operators.sparse import Block
from qgroup_exact.numbers.number import Number


class Centred(NamedTuple):
    """One sector of a move: first exchange the levels in `swaps`, then mix `levels` by `matrix`."""

    swaps: list[tuple[int, int]]
    levels: list[int]
    matrix: list[list[Number]]


def centre(block: Block) -> Centred:
    """Put one of `FMove.blocks` on the diagonal, with as few exchanges as possible."""
    rows, columns = ([int(2 * j) for (j,) in side] for side in (block.rows, block.columns))
    leaving, arriving = sorted({*columns} - {*rows}), sorted({*rows} - {*columns})
    source = dict(zip(arriving, leaving, strict=True))
    order = [columns.index(source.get(level, level)) for level in rows]
    swaps = [(min(pair), max(pair)) for pair in source.items()]
    return Centred(swaps, rows, [[row[n] for n in order] for row in block.dense()])


def completed_unitary(block: Block, k: int) -> list[list[Number]]:
    """The (k+1) x (k+1) unitary, as rows, that completes one of `FMove.blocks`.

    >>> from qgroup_exact import SU2k
    >>> from qgroup_exact.lattice import square_plaquette
    >>> blocks = square_plaquette().moves[0].blocks(SU2k(1))
    >>> [completed_unitary(block, 1) for block in blocks][1]
    [[0, -i], [1, 0]]
    """
    swaps, levels, matrix = centre(block)
    unitary = [[Number(int(m == n)) for n in range(k + 1)] for m in range(k + 1)]
    for m, row in zip(levels, matrix, strict=True):
        for n, value in zip(levels, row, strict=True):
            unitary[m][n] = value
    for row in unitary:
        for m, n in swaps:
            row[m], row[n] = row[n], row[m]
    return unitary
