"""Identities of any plaquette and of whole lattices, to pass to `prove`.

Box is a product of one factor for each corner of its ring, so each claim follows from equations
on one or two vertices; the scripts in proofs/4_lattices/ argue why. Those are
the fast method. The exhaustive one compares the whole operators, which needs no such argument.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations, islice, product
from typing import Any, NamedTuple, TypeVar

from qgroup_exact.identities.statement import Case, Identity, Method, Shortcut, equal_operators
from qgroup_exact.identities.statements.symmetries import v
from qgroup_exact.identities.statements.unitarity import unitary
from qgroup_exact.lattice.operators import tadpole
from qgroup_exact.lattice.operators.moves import FMove, move_action
from qgroup_exact.lattice.operators.plaquette import Corner, Plaquette, arc_action, corners, polygon
from qgroup_exact.lattice.operators.sparse import Operator, adjoint, compose, matrix
from qgroup_exact.lattice.states.dimension import check_size
from qgroup_exact.lattice.states.graph import Lattice, physical
from qgroup_exact.lattice.tilings.tiling import Chain, Tiling, honeycomb
from qgroup_exact.recoupling.kernel import Kernel, Labels

T = TypeVar("T")

MAX_WHOLE_STATES = 50_000
_MAX_LEVEL = 10
_SUSPECT_BLOCKS, _SUSPECT_STATES = 20, 1000


class _Arc(NamedTuple):
    """The factors of a plaquette's Box at some consecutive corners."""

    plaquette: Plaquette
    corners: Sequence[Corner]

    def on(self, kernel: Kernel, links: Sequence[str], states: Iterable[Labels]) -> Operator:
        return matrix(arc_action(self.plaquette, self.corners, kernel, links), states)


class _Part(NamedTuple):
    """Operators to compare on a patch of the lattice, which `move` turns into `after`."""

    check: Callable[[Kernel, "_Part", dict[str, int]], Iterator[Case]]
    lattice: Lattice
    arcs: Sequence[_Arc]
    move: FMove | None = None
    after: Lattice | None = None

    def shape(self) -> Hashable:
        """Equal for two parts whose equations differ only in the names of the links."""
        groups: list[Sequence[str]] = [corner for arc in self.arcs for corner in arc.corners]
        signs = [arc.plaquette._signs[x] for arc in self.arcs for c in arc.corners for x in c[1:]]
        if self.move:
            groups.append((self.move.link, *self.move.controls))
            signs.append(self.move.phase)
        for lattice in self.lattice, self.after or self.lattice:
            groups += lattice.vertices.values()
        numbers: dict[str, int] = {}
        pattern = [tuple(numbers.setdefault(x, len(numbers)) for x in group) for group in groups]
        return self.check, tuple(pattern), tuple(signs), tuple(len(x.corners) for x in self.arcs)

    def still(self) -> list[str]:
        """The links that the operators leave unchanged."""
        moving = {name for arc in self.arcs for corner in arc.corners for name in corner[1:]}
        return [name for name in self.lattice.links if name not in moving]


# A part of the claim itself, after the small one that the fast method checks in its place.
_Pairs = list[tuple[_Part, _Part]]


def _identity(name: str, claim: str, pairs: _Pairs, limit: int, whole_limit: int) -> Identity:
    local = {pair[0].shape(): pair for pair in pairs}.values()
    small, around = map(list, zip(*local, strict=True))
    wholes = list({whole.shape(): whole for _, whole in pairs}.values())
    return Identity(
        name,
        claim,
        Method(
            "exhaustive: every matrix element, on whole plaquettes",
            partial(_whole_tasks, wholes),
            _cases,
            whole_limit,
        ),
        Shortcut(
            "fast: every matrix element of the factors of Box at one or two vertices",
            partial(_tasks, small),
            _cases,
            limit,
            partial(_suspects, around),
        ),
        _small=0,
    )


def _tasks(parts: Sequence[_Part], kernel: Kernel) -> list[tuple[_Part, dict[str, int]]]:
    """Each part, split by the spins of up to two links that it leaves unchanged."""
    return [
        (part, dict(zip(still, spins, strict=True)))
        for part in parts
        for still in [part.still()[:2]]
        for spins in product(kernel.levels(), repeat=len(still))
    ]


def _whole_tasks(parts: Sequence[_Part], kernel: Kernel) -> Sequence[Any]:
    for part in parts:
        triads = part.lattice.vertices.values()
        check_size(kernel, triads, {}, "an exhaustive proof", MAX_WHOLE_STATES)
    return _tasks(parts, kernel)


def _cases(kernel: Kernel, task: tuple[_Part, dict[str, int]]) -> Iterator[Case]:
    return task[0].check(kernel, *task)


def _suspects(wholes: Sequence[_Part], kernel: Kernel, failure: Case) -> Iterator[Case]:
    """Small blocks of the whole operators that hold the failing state."""
    _, names, labels, _, _ = failure
    spins = dict(zip(names[: len(names) // 2], labels, strict=False))
    for part in wholes:
        links = part.lattice.links
        if not spins.keys() <= set(links):
            continue
        for lattice in filter(None, (part.lattice, part.after)):
            for state in islice(physical(lattice, kernel, spins), _SUSPECT_BLOCKS):
                fixed = {name: state[links.index(name)] for name in part.still()}
                if not any(islice(physical(lattice, kernel, fixed), _SUSPECT_STATES, None)):
                    yield from part.check(kernel, part, fixed)


def _checked(value: object, kind: type[T], example: str) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{value!r} is not a {kind.__name__}; pass one such as {example}")
    return value


def _at(ring: Sequence[Corner], link: str) -> list[Corner]:
    """The corners at the start and at the end of a ring link."""
    return [next(c for c in ring if c[2] == link), next(c for c in ring if c[1] == link)]


def hermitian(plaquette: Plaquette) -> Identity:
    """The claim that a plaquette's Box is Hermitian.

    >>> from qgroup_exact import SU2k
    >>> from qgroup_exact.identities import prove
    >>> from qgroup_exact.lattice import polygon
    >>> prove(hermitian(polygon(6)), SU2k(3)).verdict
    'proved'
    """
    sides = len(_checked(plaquette, Plaquette, "polygon(6)").ring)
    claim = f"Box on a ring of {sides} links is Hermitian."
    return _identity("hermitian", claim, _corner_pairs(plaquette), 40, _MAX_LEVEL)


def _corner_pairs(plaquette: Plaquette) -> _Pairs:
    ring = corners(plaquette)
    whole = _Part(_hermitian_whole, plaquette.lattice, [_Arc(plaquette, ring)])
    return [
        (_Part(_hermitian_corner, Lattice({0: corner}), [_Arc(plaquette, [corner])]), whole)
        for corner in ring
    ]


def _hermitian_whole(kernel: Kernel, part: _Part, fixed: dict[str, int]) -> Iterator[Case]:
    links = part.lattice.links
    box = part.arcs[0].on(kernel, links, physical(part.lattice, kernel, fixed))
    return equal_operators("Box = Box^dagger", links, box, adjoint(box))


def _hermitian_corner(kernel: Kernel, part: _Part, fixed: dict[str, int]) -> Iterator[Case]:
    links, (arc,) = part.lattice.links, part.arcs
    x, y = map(links.index, arc.corners[0][1:])
    factor = arc.on(kernel, links, physical(part.lattice, kernel, fixed))
    weights = [v(kernel, n) for n in kernel.levels()]

    def weighted(operator: Operator, first: int, second: int) -> Operator:
        return {
            old: {new: weights[old[first]] * weights[new[second]] * c for new, c in image.items()}
            for old, image in operator.items()
        }

    equation = f"v_x v_y' V = v_y v_x' V^dagger at the corner of x = {links[x]} and y = {links[y]}"
    return equal_operators(equation, links, weighted(factor, x, y), weighted(adjoint(factor), y, x))


def diagonalized(plaquette: Plaquette) -> Identity:
    """The claim that a plaquette's F-sequence is unitary and, followed by G, diagonalizes Box."""
    sides = len(_checked(plaquette, Plaquette, "polygon(6)").ring)
    claim = (
        f"The {sides - 1} phased F-moves of a ring of {sides} links are unitary, and each takes "
        "Box to that of the smaller ring. So they take Box to Box''', which G diagonalizes."
    )
    return _identity("diagonalized", claim, _move_pairs(plaquette), _MAX_LEVEL, _MAX_LEVEL)


def _move_pairs(plaquette: Plaquette) -> _Pairs:
    ring = corners(plaquette)
    boxes = [_Arc(stage, corners(stage)) for stage in plaquette.stages]
    pairs = []
    for n, move in enumerate(plaquette.moves):
        old = _at(ring, move.link)
        new = move.link, old[0][1], old[1][2]
        ring = [new if corner == old[0] else corner for corner in ring if corner != old[1]]
        before, after = (lattice.patch([move.link]) for lattice in (move.before, move.after))
        local = _Part(_moved, before, [_Arc(plaquette, old), _Arc(plaquette, [new])], move, after)
        pairs.append((local, _Part(_moved, move.before, boxes[n : n + 2], move, move.after)))
    loop = _Part(_loop, Lattice({0: boxes[-1].corners[0]}), boxes[-1:])
    return [*pairs, (loop._replace(arcs=[_Arc(plaquette, ring)]), loop)]


def _moved(kernel: Kernel, part: _Part, fixed: dict[str, int]) -> Iterator[Case]:
    _, lattice, arcs, move, after = part
    assert move is not None and after is not None
    links, name = lattice.links, move.name
    sources, targets = (list(physical(x, kernel, fixed)) for x in (lattice, after))
    forward = matrix(move_action(move, kernel, links), sources)
    yield from unitary(kernel, name, links, forward, sources, targets)
    larger, smaller = arcs[0].on(kernel, links, sources), arcs[1].on(kernel, links, targets)
    equation = f"{name} Box = Box' {name}, for the move on {move.link}"
    yield from equal_operators(equation, links, compose(forward, larger), compose(smaller, forward))


def _loop(kernel: Kernel, part: _Part, fixed: dict[str, int]) -> Iterator[Case]:
    """The last ring, on the links (control, loop), for one control."""
    links, states = part.lattice.links, sorted(physical(part.lattice, kernel, fixed))
    if not states:
        return
    control = states[0][0]

    def operator(rows: tadpole.Matrix) -> Operator:
        columns = zip(states, zip(*rows, strict=True), strict=True)
        return {old: dict(zip(states, column, strict=True)) for old, column in columns}

    box, stated = part.arcs[0].on(kernel, links, states), tadpole.box_matrix(kernel, control)
    yield from equal_operators("Box on the last ring = Box'''", links, box, operator(stated))
    g = operator(tadpole.g_matrix(kernel, control))
    values = dict(zip(states, tadpole.eigenvalues(kernel, control), strict=True))
    for equation, left, right in (
        ("G G^dagger = 1", compose(g, adjoint(g)), dict.fromkeys(states, 1)),
        ("G Box''' G^dagger = diag(eigenvalues)", compose(compose(g, box), adjoint(g)), values),
    ):
        yield from equal_operators(equation, links, left, _diagonal(right))


def _diagonal(values: dict[Labels, Any]) -> Operator:
    return {state: {state: value} for state, value in values.items()}


def commuting(tiling: Tiling) -> Identity:
    """The claim that all the plaquettes of a tiling commute."""
    pairs = _link_pairs(_checked(tiling, Tiling, "Chain(3) or honeycomb(2, 2)"))
    if not pairs:
        raise ValueError(f"no two plaquettes of {tiling!r} are neighbours; use a larger lattice")
    claim = f"Neighbouring plaquettes of {tiling!r} commute."
    return _identity("commuting", claim, pairs, _MAX_LEVEL, _MAX_LEVEL)


def _link_pairs(tiling: Tiling) -> _Pairs:
    sides: dict[str, list[Plaquette]] = {}
    for plaquette in tiling.plaquettes:
        for link in plaquette.ring:
            sides.setdefault(link, []).append(plaquette)
    patch = tiling.lattice.patch
    return [
        (
            _Part(_commuting, patch([link]), [_Arc(x, _at(corners(x), link)) for x in (p, q)]),
            _Part(_commuting, patch(p.ring + q.ring), [_Arc(x, corners(x)) for x in (p, q)]),
        )
        for link, faces in sides.items()
        for p, q in combinations(faces, 2)
    ]


def _commuting(kernel: Kernel, part: _Part, fixed: dict[str, int]) -> Iterator[Case]:
    links, states = part.lattice.links, list(physical(part.lattice, kernel, fixed))
    p, q = (arc.on(kernel, links, states) for arc in part.arcs)
    return equal_operators("Box_p Box_q = Box_q Box_p", links, compose(p, q), compose(q, p))


HEXAGON = _identity(
    "hexagon",
    "The hexagon's Box is Hermitian, and five unitary F-moves take it to Box''', which G "
    "diagonalizes.",
    _corner_pairs(polygon(6)) + _move_pairs(polygon(6)),
    _MAX_LEVEL,
    3,
)
COMMUTING = _identity(
    "commuting",
    "Neighbouring plaquettes commute, on a chain of 3 and on a honeycomb patch of 2 by 2.",
    _link_pairs(Chain(3)) + _link_pairs(honeycomb(2, 2)),
    _MAX_LEVEL,
    1,
)
