"""The plaquette shrunk to one loop: Box''' for each control, and the G that diagonalizes it."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import prod
from typing import Any

from qgroup_exact.lattice.operators.plaquette import box_action, polygon
from qgroup_exact.lattice.operators.sparse import Action
from qgroup_exact.numbers.number import Number, sqrt
from qgroup_exact.recoupling.exact import root_of_brackets
from qgroup_exact.recoupling.groups import Group, kernel_of
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.spins import checked_level, halves

MAX_LEVEL = 120

Matrix = tuple[tuple[Number, ...], ...]
# The positive root of a ratio of q-numbers: the arguments of those above, and of those below.
Root = tuple[list[Any], list[Any]]

_polygon = cache(polygon)


@dataclass(frozen=True)
class Tadpole:
    """Box''' on the loop's `spins` for one `control` spin J: box = g^dagger diag(eigenvalues) g.

    The eigenvalues descend, and the first column of `g` is positive.
    """

    control: Fraction
    spins: tuple[Fraction, ...]
    box: Matrix
    g: Matrix
    eigenvalues: tuple[Number, ...]


def tadpoles(group: Group) -> tuple[Tadpole, ...]:
    """Box''', G and the eigenvalues for each control J = 0, 1, ... up to k/2.

    >>> from qgroup_exact import SU2k
    >>> tadpoles(SU2k(2))[0].eigenvalues
    (sqrt(2), 0, -sqrt(2))
    """
    kernel = kernel_of(group)
    checked_level(kernel.levels()[-1], MAX_LEVEL, "the matrices of every control")
    return tuple(
        Tadpole(
            Fraction(control, 2),
            halves(tuple(loop_levels(kernel, control))),
            box_matrix(kernel, control),
            g_matrix(kernel, control),
            eigenvalues(kernel, control),
        )
        for control in kernel.levels()[::2]
    )


def loop_levels(kernel: Kernel, control: int) -> list[int]:
    """The doubled spins j for which (j, j, J) is admissible; `control` is 2J."""
    return [n for n in kernel.levels() if kernel.admissible(n, n, control)]


def loop_action(kernel: Kernel) -> Action:
    """Box''' on the states (2J, 2j): it is Box on a ring of one link."""
    loop = _polygon(1)
    return box_action(loop, kernel, loop.legs + loop.ring)


def box_matrix(kernel: Kernel, control: int) -> Matrix:
    states = [(control, n) for n in loop_levels(kernel, control)]
    columns = list(map(loop_action(kernel), states))
    return tuple(tuple(column.get(row, kernel.zero) for column in columns) for row in states)


def eigenvalue(kernel: Kernel, n: int) -> Number:
    """2cos(pi (n+1)/(k+2)) = [n+2] - [n], which belongs to the row of G at the level n."""
    return kernel.bracket(n + 2) - kernel.bracket(n)


def hop(spin: int, n: int) -> Root:
    """The element between the levels n and n + 1 of the real matrix whose eigenvectors make G."""
    return [n + 1 - spin, n + 2 + spin], [n + 1, n + 2]


def growth(spin: int, n: int) -> Root:
    """The ratio of the entries of G's first column at the levels n + 1 and n."""
    return [n + 2, n + 2 + spin], [n + 1, n + 1 - spin]


def column_phase(kernel: Kernel, spin: int, n: int) -> Number:
    """The phase of G's column at the level n."""
    return kernel.phase(n - spin)


def eigenvalues(kernel: Kernel, control: int) -> tuple[Number, ...]:
    """The eigenvalue of each row of G."""
    if not kernel.deformed:
        raise ValueError(
            f"G and the eigenvalues are known exactly only for SU(2)_k, not for SU2({kernel.k}); "
            f"use SU2k({kernel.k})"
        )
    return tuple(eigenvalue(kernel, n) for n in loop_levels(kernel, control))


def g_matrix(kernel: Kernel, control: int) -> Matrix:
    """G in closed form, with no use of F-symbols.

    Its first column is the unit vector that `growth` gives. But for `column_phase`, each row
    follows from its first entry by the three-term recurrence of `hop` and its `eigenvalue`.
    """
    spectrum = eigenvalues(kernel, control)
    spin, levels = control // 2, loop_levels(kernel, control)

    def root(ratio: Root) -> Number:
        above, below = ([root_of_brackets(kernel.field, n) for n in side] for side in ratio)
        return prod(above, start=kernel.one) / prod(below, start=kernel.one)

    first = [kernel.one]
    for n in levels[:-1]:
        first.append(first[-1] * root(growth(spin, n)))
    scale = 1 / sqrt(sum((x * x for x in first), kernel.zero))
    hops = [root(hop(spin, n)) for n in levels[:-1]]
    inverses = [1 / hop for hop in hops]
    rows = []
    for value, start in zip(spectrum, first, strict=True):
        row = [start * scale]
        for c, inverse in enumerate(inverses):
            behind = hops[c - 1] * row[c - 1] if c else kernel.zero
            row.append((value * row[c] - behind) * inverse)
        rows.append(tuple(column_phase(kernel, spin, n) * x for n, x in enumerate(row, spin)))
    return tuple(rows)
