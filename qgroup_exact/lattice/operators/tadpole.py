"""The plaquette shrunk to one loop: Box''' for each control, and the G that diagonalizes it."""

from dataclasses import dataclass
from fractions import Fraction

from qgroup_exact.numbers.number import Number, sqrt
from qgroup_exact.recoupling.exact import factorials, root_of_brackets
from qgroup_exact.recoupling.groups import Group, kernel_of
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.spins import checked_level, halves

MAX_LEVEL = 120

Matrix = tuple[tuple[Number, ...], ...]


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


def box_element(kernel: Kernel, control: int, new: int, old: int) -> Number:
    """<j'|Box'''|j> = (-1)^(j - j') [j 1/2 j'; j' J j], from the F-symbol."""
    return kernel.phase(old - new) * kernel.f(old, 1, new, new, control, old)


def box_matrix(kernel: Kernel, control: int) -> Matrix:
    levels = loop_levels(kernel, control)
    return tuple(tuple(box_element(kernel, control, m, n) for n in levels) for m in levels)


def eigenvalues(kernel: Kernel, control: int) -> tuple[Number, ...]:
    """2cos(pi (n+1)/(k+2)) = [n+2] - [n], over the loop's levels n."""
    if not kernel.deformed:
        raise ValueError(
            f"G and the eigenvalues are known exactly only for SU(2)_k, not for SU2({kernel.k}); "
            f"use SU2k({kernel.k})"
        )
    return tuple(kernel.bracket(n + 2) - kernel.bracket(n) for n in loop_levels(kernel, control))


def g_matrix(kernel: Kernel, control: int) -> Matrix:
    """G in closed form, with no use of F-symbols.

    With the phase i^c taken off column c, each row is an eigenvector of a real tridiagonal
    matrix. It follows by the three-term recurrence from its first entry, whose square is
    proportional to [n+1] [n+1+J]! / [n-J]!.
    """
    spectrum = eigenvalues(kernel, control)
    field, spin, levels = kernel.field, control // 2, loop_levels(kernel, control)
    root = factorials(field).root
    first = [
        root_of_brackets(field, n + 1) * root(n + 1 + spin, 1) * root(n - spin, -1) for n in levels
    ]
    scale = 1 / sqrt(sum((x * x for x in first), kernel.zero))
    hops = [
        root_of_brackets(field, n + 1 - spin, n + 2 + spin) / root_of_brackets(field, n + 1, n + 2)
        for n in levels[:-1]
    ]
    inverses = [1 / hop for hop in hops]
    rows = []
    for value, start in zip(spectrum, first, strict=True):
        row = [start * scale]
        for c, inverse in enumerate(inverses):
            behind = hops[c - 1] * row[c - 1] if c else kernel.zero
            row.append((value * row[c] - behind) * inverse)
        rows.append(tuple(kernel.phase(c) * x for c, x in enumerate(row)))
    return tuple(rows)
