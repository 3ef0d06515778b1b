"""Orthogonality of F, and unitarity of the phased moves between physical spaces."""

from collections.abc import Iterator
from itertools import product

from qgroup_exact.identities.statement import Case, Identity, Method, equal_operators, level_pairs
from qgroup_exact.lattice.graph import physical
from qgroup_exact.lattice.moves import move_action
from qgroup_exact.lattice.operators import adjoint, compose, matrix
from qgroup_exact.lattice.plaquette import square_plaquette
from qgroup_exact.recoupling.kernel import Kernel, Labels

_NAMES = "j1", "j2", "j3", "j4", "j", "j'"
_ORTHOGONALITY = "Sum_J [j1 j2 J; j3 j4 j'] [j1 j2 J; j3 j4 j] = delta(j, j')"


def orthogonality(kernel: Kernel, a: int, b: int) -> Iterator[Case]:
    """The relation for admissible j and j'. For any other, the sum is empty."""
    for c, d in product(kernel.levels(), repeat=2):
        rows = kernel.channels(a, b, c, d)
        for x, y in product(kernel.channels(a, d, c, b), repeat=2):
            terms = (kernel.f(a, b, e, c, d, y) * kernel.f(a, b, e, c, d, x) for e in rows)
            yield _ORTHOGONALITY, _NAMES, (a, b, c, d, x, y), sum(terms, kernel.zero), int(x == y)


def _moves(kernel: Kernel, task: Labels) -> Iterator[Case]:
    square = square_plaquette()
    links, fixed = square.lattice.links, dict(zip(square.legs, task, strict=False))
    for move in square.moves:
        before, after = (list(physical(x, kernel, fixed)) for x in (move.before, move.after))
        forward = matrix(move_action(move, kernel, links), before)
        back = adjoint(forward)
        for equation, states, left in (
            (f"{move.name}^dagger {move.name} = 1", before, compose(back, forward)),
            (f"{move.name} {move.name}^dagger = 1", after, compose(forward, back)),
        ):
            yield from equal_operators(equation, links, left, {s: {s: kernel.one} for s in states})


def _tasks(kernel: Kernel) -> list[tuple[bool, Labels]]:
    return list(product((False, True), level_pairs(kernel)))


def _cases(kernel: Kernel, task: tuple[bool, Labels]) -> Iterator[Case]:
    moves, pair = task
    return _moves(kernel, pair) if moves else orthogonality(kernel, *pair)


UNITARITY = Identity(
    "unitarity",
    "Every F-matrix is orthogonal, and each of F1, F2 and F3 maps the physical space unitarily "
    "onto that of its modified lattice.",
    Method("exhaustive: every matrix element, on the whole plaquette", _tasks, _cases, 12),
)
