"""Orthogonality of F, and unitarity of the phased moves between physical spaces."""

from collections.abc import Iterator, Sequence
from functools import cache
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
from qgroup_exact.identities.statements.patches import Part
from qgroup_exact.lattice.operators.moves import move_action
from qgroup_exact.lattice.operators.plaquette import square_plaquette
from qgroup_exact.lattice.operators.sparse import Operator, adjoint, compose, matrix
from qgroup_exact.lattice.states.graph import physical
from qgroup_exact.recoupling.kernel import Kernel, Labels

_square = cache(square_plaquette)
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
    links, fixed = _square().lattice.links, dict(zip(_square().legs, task, strict=False))
    for move in _square().moves:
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
        columns = {x: [kernel.f(a, b, e, c, d, x) for e in rows] for x in levels}
        for x, y in combinations_with_replacement(levels, 2):
            total = sum(map(mul, columns[x], columns[y]), kernel.zero)
            yield _ORTHOGONALITY, _NAMES, (a, b, c, d, x, y), total, int(x == y)
        if rows or levels:
            real = all(entry.is_real() for column in columns.values() for entry in column)
            shape = int(real and len(rows) == len(levels))
            yield "every F-matrix is real and square", _NAMES[:4], (a, b, c, d), shape, 1
    for part in _patches():
        assert part.move is not None
        yield from _phased(kernel, part, dict(zip(part.move.controls, pair, strict=False)))
    if a == b == kernel.k:  # last of all, each move on the whole plaquette in the lowest sectors
        for legs in (0, 0, 0, 0), (1, 0, 1, 0), (1, 1, 1, 1):
            yield from _moves(kernel, legs)


def _phased(kernel: Kernel, part: Part, fixed: dict[str, int]) -> Iterator[Case]:
    """On its own patch, the move that users get is F-matrices with phases on rows and columns."""
    _, before, _, move, after, _ = part
    assert move is not None and after is not None
    links = move.link, *dict.fromkeys(move.controls)
    act, (a, b) = move_action(move, kernel, links), fixed.values()
    equation, names = f"the blocks of {move.name} are F-matrices", [*links, f"{move.link}'"]
    sources: set[Labels] = set()
    targets: set[Labels] = set()
    for c, d in product(kernel.levels(), repeat=2):
        if c == d or len(links) == 5:
            spins, rows = (a, b, c, d)[: len(links) - 1], kernel.channels(a, b, c, d)
            targets.update((new, *spins) for new in rows)
            for old in kernel.channels(a, d, c, b):
                sources.add((old, *spins))
                image = act((old, *spins))
                for new in rows:
                    phased = kernel.phase(move.phase * (old + new)) * kernel.f(a, b, new, c, d, old)
                    yield equation, names, (old, *spins, new), image.pop((new, *spins), 0), phased
                yield equation, links, (old, *spins), len(image), 0
    for patch, expected in (before, sources), (after, targets):
        found = set(map(itemgetter(*map(patch.links.index, links)), physical(patch, kernel, fixed)))
        yield equation, links[:3], (0, a, b), len(found ^ expected), 0


@cache
def _patches() -> list[Part]:
    """The moves on their own patches, one of each shape."""
    moves = reversed(_square().moves)
    parts = (Part(_phased, m.before.patch([m.link]), [], m, m.after.patch([m.link])) for m in moves)
    return list({part.shape(): part for part in parts}.values())


def _suspects(kernel: Kernel, failure: Case) -> Iterator[Case]:
    """Equations of the claim near the failing one: of F and its transpose, or of the moves."""
    equation, names, labels, _, _ = failure
    if equation == _ORTHOGONALITY or "dagger" in equation:
        yield failure
    elif names[0] == _NAMES[0]:
        yield from orthogonality(kernel, labels[0], labels[-1])
    else:
        for legs in product(kernel.levels(), (0, labels[-1])):
            yield from _moves(kernel, (*labels[1:3], *legs))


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
