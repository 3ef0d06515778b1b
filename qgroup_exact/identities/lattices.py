"""Identities of any plaquette and of whole lattices, to pass to `prove`.

Box is a product of one factor for each corner of its ring, so each claim follows from equations
on one or two vertices; proofs/hexagon.py and proofs/commuting_plaquettes.py argue why. With
`whole=True` the whole operators are compared instead, which needs no such argument.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations, product
from typing import Any, NamedTuple, TypeVar

from qgroup_exact.identities.statement import Case, Identity, Method, equal_operators
from qgroup_exact.identities.symmetries import v
from qgroup_exact.lattice import tadpole
from qgroup_exact.lattice.dimension import check_size
from qgroup_exact.lattice.graph import Lattice, physical
from qgroup_exact.lattice.moves import FMove, move_action
from qgroup_exact.lattice.operators import Operator, adjoint, compose, matrix
from qgroup_exact.lattice.plaquette import Corner, Plaquette, arc_action, corners
from qgroup_exact.lattice.tiling import Tiling
from qgroup_exact.recoupling.kernel import Kernel, Labels

T = TypeVar("T")

MAX_WHOLE_STATES = 50_000
_MAX_LEVEL = 10
_WHOLE = "exhaustive: every matrix element, on whole plaquettes"


class _Arc(NamedTuple):
    """The factors of a plaquette's Box at some consecutive corners."""

    plaquette: Plaquette
    corners: Sequence[Corner]

    def on(self, kernel: Kernel, links: Sequence[str], states: Iterable[Labels]) -> Operator:
        return matrix(arc_action(self.plaquette, self.corners, kernel, links), states)


class _Part(NamedTuple):
    """Operators to compare on a patch of the lattice, which `move` turns into `after`."""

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
        return tuple(pattern), tuple(signs), tuple(len(arc.corners) for arc in self.arcs)


_Task = tuple[_Part, dict[str, int]]


def _tasks(parts: Sequence[_Part], whole: bool, kernel: Kernel) -> list[_Task]:
    """Each distinct part, split by the spins of up to two links that it leaves unchanged."""
    tasks = []
    for part in {part.shape(): part for part in parts}.values():
        if whole:
            triads = part.lattice.vertices.values()
            check_size(kernel, triads, {}, "a proof with whole=True", MAX_WHOLE_STATES)
        moving = {name for arc in part.arcs for corner in arc.corners for name in corner[1:]}
        still = [name for name in part.lattice.links if name not in moving][:2]
        for spins in product(kernel.levels(), repeat=len(still)):
            tasks.append((part, dict(zip(still, spins, strict=True))))
    return tasks


def _checked(value: object, kind: type[T], example: str) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{value!r} is not a {kind.__name__}; pass one such as {example}")
    return value


def _at(ring: Sequence[Corner], link: str) -> list[Corner]:
    """The corners at the start and at the end of a ring link."""
    return [next(c for c in ring if c[2] == link), next(c for c in ring if c[1] == link)]


def hermitian(plaquette: Plaquette, *, whole: bool = False) -> Identity:
    """The claim that a plaquette's Box is Hermitian.

    >>> from qgroup_exact import SU2k
    >>> from qgroup_exact.identities import prove
    >>> from qgroup_exact.lattice import polygon
    >>> prove(hermitian(polygon(6)), SU2k(3)).verdict
    'proved'
    """
    ring = corners(_checked(plaquette, Plaquette, "polygon(6)"))
    claim = f"Box on a ring of {len(ring)} links is Hermitian"
    if whole:
        parts = [_Part(plaquette.lattice, [_Arc(plaquette, ring)])]
        method = Method(_WHOLE, partial(_tasks, parts, True), _hermitian_whole, _MAX_LEVEL)
        return Identity("hermitian", f"{claim}.", method)
    parts = [_Part(Lattice({0: corner}), [_Arc(plaquette, [corner])]) for corner in ring]
    return Identity(
        "hermitian",
        f"{claim}, as each corner's factor is, up to weights v_j that cancel round the ring.",
        Method(
            "local: every matrix element at one corner",
            partial(_tasks, parts, False),
            _hermitian_corner,
            40,
        ),
    )


def _hermitian_whole(kernel: Kernel, task: _Task) -> Iterator[Case]:
    part, fixed = task
    links = part.lattice.links
    box = part.arcs[0].on(kernel, links, physical(part.lattice, kernel, fixed))
    return equal_operators("Box = Box^dagger", links, box, adjoint(box))


def _hermitian_corner(kernel: Kernel, task: _Task) -> Iterator[Case]:
    part, fixed = task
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


def diagonalized(plaquette: Plaquette, *, whole: bool = False) -> Identity:
    """The claim that a plaquette's F-sequence is unitary and, followed by G, diagonalizes Box."""
    ring = corners(_checked(plaquette, Plaquette, "polygon(6)"))
    claim = (
        f"The {len(ring) - 1} phased F-moves of a ring of {len(ring)} links are unitary, and each "
        f"takes {'Box' if whole else 'the two corners at its link'} to "
        f"{'that of the smaller ring' if whole else 'one corner of the smaller ring'}. "
        "So they take Box to Box''', which G diagonalizes."
    )
    parts = []
    for n, move in enumerate(plaquette.moves):
        if whole:
            arcs = [_Arc(stage, corners(stage)) for stage in plaquette.stages[n : n + 2]]
            parts.append(_Part(move.before, arcs, move, move.after))
            continue
        old = _at(ring, move.link)
        new = move.link, old[0][1], old[1][2]
        ring = [new if corner == old[0] else corner for corner in ring if corner != old[1]]
        before, after = (lattice.patch([move.link]) for lattice in (move.before, move.after))
        parts.append(_Part(before, [_Arc(plaquette, old), _Arc(plaquette, [new])], move, after))
    last = _Arc(plaquette.stages[-1], corners(plaquette.stages[-1]))
    parts.append(_Part(Lattice({0: last.corners[0]}), [last if whole else _Arc(plaquette, ring)]))
    description = _WHOLE if whole else "local: every matrix element on the two vertices of a move"
    method = Method(description, partial(_tasks, parts, whole), _diagonalized, _MAX_LEVEL)
    return Identity("diagonalized", claim, method)


def _diagonalized(kernel: Kernel, task: _Task) -> Iterator[Case]:
    (lattice, arcs, move, after), fixed = task
    if move is None or after is None:
        yield from _loop(kernel, task)
        return
    links, name = lattice.links, move.name
    sources, targets = (list(physical(x, kernel, fixed)) for x in (lattice, after))
    forward = matrix(move_action(move, kernel, links), sources)
    back = adjoint(forward)
    for equation, states, left in (
        (f"{name}^dagger {name} = 1", sources, compose(back, forward)),
        (f"{name} {name}^dagger = 1", targets, compose(forward, back)),
    ):
        yield from equal_operators(equation, links, left, _diagonal(dict.fromkeys(states, 1)))
    larger, smaller = arcs[0].on(kernel, links, sources), arcs[1].on(kernel, links, targets)
    equation = f"{name} Box = Box' {name}, for the move on {move.link}"
    yield from equal_operators(equation, links, compose(forward, larger), compose(smaller, forward))


def _loop(kernel: Kernel, task: _Task) -> Iterator[Case]:
    """The last ring, on the links (control, loop), for one control."""
    part, fixed = task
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


def commuting(tiling: Tiling, *, whole: bool = False) -> Identity:
    """The claim that all the plaquettes of a tiling commute."""
    sides: dict[str, list[Plaquette]] = {}
    for plaquette in _checked(tiling, Tiling, "Chain(3) or honeycomb(2, 2)").plaquettes:
        for link in plaquette.ring:
            sides.setdefault(link, []).append(plaquette)
    parts = []
    for link, faces in sides.items():
        for pair in combinations(faces, 2):
            arcs = [_Arc(x, corners(x) if whole else _at(corners(x), link)) for x in pair]
            links = pair[0].ring + pair[1].ring if whole else [link]
            parts.append(_Part(tiling.lattice.patch(links), arcs))
    if not parts:
        raise ValueError(f"no two plaquettes of {tiling!r} are neighbours; use a larger lattice")
    claim = f"Neighbouring plaquettes of {tiling!r} commute"
    claim += "." if whole else ", as their factors at the two ends of each shared link do."
    description = _WHOLE if whole else "local: every matrix element round each shared link"
    method = Method(description, partial(_tasks, parts, whole), _commuting, _MAX_LEVEL)
    return Identity("commuting", claim, method)


def _commuting(kernel: Kernel, task: _Task) -> Iterator[Case]:
    part, fixed = task
    links, states = part.lattice.links, list(physical(part.lattice, kernel, fixed))
    p, q = (arc.on(kernel, links, states) for arc in part.arcs)
    return equal_operators("Box_p Box_q = Box_q Box_p", links, compose(p, q), compose(q, p))
