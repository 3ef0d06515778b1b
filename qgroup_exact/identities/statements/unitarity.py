"""Orthogonality of F, and unitarity of the phased moves between physical spaces."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, product
from operator import itemgetter, mul

from qgroup_exact.identities.statement import (
    Case,
    Identity,
    Method,
    Shortcut,
    equal_operators,
    level_pairs,
)
from qgroup_exact.lattice.operators.moves import FMove, move_action
from qgroup_exact.lattice.operators.plaquette import square_plaquette
from qgroup_exact.lattice.operators.sparse import Operator, adjoint, compose, matrix
from qgroup_exact.lattice.states.graph import physical
from qgroup_exact.recoupling.kernel import Kernel, Labels

_SQUARE = square_plaquette()
_NAMES = "j1", "j2", "j3", "j4", "j", "j'"
_ORTHOGONALITY = "Sum_J [j1 j2 J; j3 j4 j'] [j1 j2 J; j3 j4 j] = delta(j, j')"


def orthogonality(kernel: Kernel, a: int, b: int) -> Iterator[Case]:
    """The relation for admissible j and j'. For any other, the sum is empty."""
    for c, d in product(kernel.levels(), repeat=2):
        rows = kernel.channels(a, b, c, d)
        for x, y in product(kernel.channels(a, d, c, b), repeat=2):
            terms = (kernel.f(a, b, e, c, d, y) * kernel.f(a, b, e, c, d, x) for e in rows)
            yield _ORTHOGONALITY, _NAMES, (a, b, c, d, x, y), sum(terms, kernel.zero), int(x == y)


def unitary(
    kernel: Kernel,
    name: str,
    links: Sequence[str],
    move: Operator,
    before: list[Labels],
    after: list[Labels],
) -> Iterator[Case]:
    """The equations for a move to map the states `before` unitarily onto those `after`."""
    back = adjoint(move)
    for equation, states, left in (
        (f"{name}^dagger {name} = 1", before, compose(back, move)),
        (f"{name} {name}^dagger = 1", after, compose(move, back)),
    ):
        yield from equal_operators(equation, links, left, {s: {s: kernel.one} for s in states})


def _moves(kernel: Kernel, task: Labels) -> Iterator[Case]:
    links, fixed = _SQUARE.lattice.links, dict(zip(_SQUARE.legs, task, strict=False))
    for move in _SQUARE.moves:
        before, after = (list(physical(x, kernel, fixed)) for x in (move.before, move.after))
        forward = matrix(move_action(move, kernel, links), before)
        yield from unitary(kernel, move.name, links, forward, before, after)


def _tasks(kernel: Kernel) -> list[tuple[bool, Labels]]:
    return list(product((False, True), level_pairs(kernel)))


def _cases(kernel: Kernel, task: tuple[bool, Labels]) -> Iterator[Case]:
    moves, pair = task
    return _moves(kernel, pair) if moves else orthogonality(kernel, *pair)


def _blocks(kernel: Kernel, pair: Labels) -> Iterator[Case]:
    """A real, square F with orthonormal columns is unitary; see lemma_patches.py."""
    a, b = pair
    for c, d in product(kernel.levels(), repeat=2):
        rows, levels = kernel.channels(a, b, c, d), kernel.channels(a, d, c, b)
        columns = {x: [kernel.admissible_f((a, b, e, c, d, x)) for e in rows] for x in levels}
        for x, y in combinations_with_replacement(levels, 2):
            total = sum(map(mul, columns[x], columns[y]), kernel.zero)
            yield _ORTHOGONALITY, _NAMES, (a, b, c, d, x, y), total, int(x == y)
        if rows or levels:
            real = all(entry.is_real() for column in columns.values() for entry in column)
            shape = int(real and len(rows) == len(levels))
            yield "every F-matrix is real and square", _NAMES[:4], (a, b, c, d), shape, 1
    for move in _SQUARE.moves:
        yield from _sectors(kernel, move, pair)


def _sectors(kernel: Kernel, move: FMove, pair: Labels) -> Iterator[Case]:
    """On the graph, the moved link takes just the spins that label the F-matrix."""
    names = *move.controls, move.link
    fixed = dict(zip(names, pair, strict=False))
    a, b = pair
    for lattice, old in (move.before, True), (move.after, False):
        patch = lattice.patch([move.link])
        found = set(map(itemgetter(*map(patch.links.index, names)), physical(patch, kernel, fixed)))
        expected = {
            (a, b, c, d, n)
            for c, d in product(kernel.levels(), repeat=2)
            if c == d or names[2] != names[3]
            for n in (kernel.channels(a, d, c, b) if old else kernel.channels(a, b, c, d))
        }
        equation = f"the blocks of {move.name} are F-matrices"
        yield equation, names[:2], pair, len(found ^ expected), 0


def _suspects(kernel: Kernel, failure: Case) -> Iterator[Case]:
    """If a matrix has more rows than columns, its transpose is not orthogonal."""
    equation, _, labels, _, _ = failure
    if equation == _ORTHOGONALITY:
        yield failure
    else:
        yield from orthogonality(kernel, labels[0], labels[-1])


UNITARITY = Identity(
    "unitarity",
    "Every F-matrix is orthogonal, and each of F1, F2 and F3 maps the physical space unitarily "
    "onto that of its modified lattice.",
    Method("exhaustive: every matrix element, on the whole plaquette", _tasks, _cases, 12),
    Shortcut(
        "fast: every F-matrix is real, square and orthogonal, and those are the moves' blocks",
        level_pairs,
        _blocks,
        30,
        _suspects,
    ),
)
