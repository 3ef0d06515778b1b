"""Exact sparse operators on labelled states, and their blocks."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from qgroup_exact.lattice.states.dimension import check_size
from qgroup_exact.lattice.states.graph import Lattice, State, control_sectors
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.kernel import Kernel, Labels
from qgroup_exact.recoupling.spins import halves

Vector = dict[Labels, Number]
Action = Callable[[Labels], Vector]  # from a basis state to its image
Operator = dict[Labels, Vector]  # operator[column][row]; a missing entry is zero

MAX_DENSE_ENTRIES = 10**8


@dataclass(frozen=True)
class Block:
    """An operator within one control sector.

    `rows` and `columns` hold the spins of the `active` links, in ascending order, and
    `entries` maps (row index, column index) to each nonzero element.
    """

    controls: Mapping[str, Fraction]
    active: tuple[str, ...]
    rows: tuple[State, ...]
    columns: tuple[State, ...]
    entries: Mapping[tuple[int, int], Number]

    def dense(self) -> list[list[Number]]:
        """The matrix as a list of rows."""
        if len(self.rows) * len(self.columns) > MAX_DENSE_ENTRIES:
            raise ValueError(
                f"a dense {len(self.rows):,} by {len(self.columns):,} matrix is past the limit of "
                f"{MAX_DENSE_ENTRIES:,} elements; use the sparse `entries`"
            )
        zero, width = Number(0), range(len(self.columns))
        return [[self.entries.get((m, n), zero) for n in width] for m in range(len(self.rows))]


def blocks(
    kernel: Kernel, action: Action, before: Lattice, after: Lattice, active: Sequence[str]
) -> Iterator[Block]:
    """The blocks of an action from one patch to another that changes only the `active` links."""
    check_size(kernel, before.graph, {}, "a list of blocks")
    return _blocks(kernel, action, before, after, active)


def _blocks(
    kernel: Kernel, action: Action, before: Lattice, after: Lattice, active: Sequence[str]
) -> Iterator[Block]:
    controls = [name for name in before.links if name not in active]
    order = [[*controls, *active].index(name) for name in before.links]
    inside = [before.links.index(name) for name in active]
    sources = control_sectors(before, kernel, active)
    targets = sources if after is before else control_sectors(after, kernel, active)
    for sector in sorted({*sources, *targets}):
        columns = sources.get(sector, [])
        rows = {levels: m for m, levels in enumerate(targets.get(sector, []))}
        entries = {
            (rows[tuple(image[i] for i in inside)], n): value
            for n, levels in enumerate(columns)
            for image, value in action(tuple((sector + levels)[i] for i in order)).items()
        }
        yield Block(
            dict(zip(controls, halves(sector), strict=True)),
            tuple(active),
            tuple(map(halves, rows)),
            tuple(map(halves, columns)),
            entries,
        )


def matrix(action: Action, states: Iterable[Labels]) -> Operator:
    return {state: action(state) for state in states}


def compose(left: Operator, right: Operator) -> Operator:
    """The product left * right. Entries that cancel stay, as exact zeros."""
    product: Operator = {}
    for column, vector in right.items():
        total = product[column] = {}
        for middle, x in vector.items():
            for row, y in left.get(middle, {}).items():
                total[row] = total[row] + y * x if row in total else y * x
    return product


def adjoint(operator: Operator) -> Operator:
    flipped: Operator = {}
    for column, vector in operator.items():
        for row, value in vector.items():
            flipped.setdefault(row, {})[column] = value.conjugate()
    return flipped
