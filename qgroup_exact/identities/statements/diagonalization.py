"""The phased moves take Box to Box''', one link of the ring at a time."""

from collections.abc import Iterator
from functools import partial

from qgroup_exact.identities.statement import Case, Identity, equal_operators
from qgroup_exact.identities.statements import patches
from qgroup_exact.identities.statements.hermiticity import corner_pairs
from qgroup_exact.identities.statements.paper_forms import as_in_paper
from qgroup_exact.identities.statements.patches import MAX_LEVEL, Arc, Pairs, Part
from qgroup_exact.identities.statements.tadpole import diagonal
from qgroup_exact.identities.statements.unitarity import unitary
from qgroup_exact.lattice.operators.moves import move_action
from qgroup_exact.lattice.operators.plaquette import Plaquette, corners, polygon, square_plaquette
from qgroup_exact.lattice.operators.sparse import compose, matrix
from qgroup_exact.lattice.states.graph import Lattice, physical
from qgroup_exact.recoupling.kernel import Kernel


def diagonalized(plaquette: Plaquette) -> Identity:
    """The claim that a plaquette's F-sequence is unitary and, followed by G, diagonalizes Box."""
    sides = len(patches.checked(plaquette, Plaquette, "polygon(6)").ring)
    claim = (
        f"The {sides - 1} phased F-moves of a ring of {sides} links are unitary, and each takes "
        "Box to that of the smaller ring. So they take Box to Box''', which G diagonalizes."
    )
    pairs = partial(_sequence, plaquette)
    methods = patches.exhaustive(pairs, MAX_LEVEL), patches.fast(pairs, MAX_LEVEL)
    return Identity("diagonalized", claim, *methods, _small=0)


def _sequence(plaquette: Plaquette) -> Pairs:
    last = plaquette.stages[-1]
    # A ring of one link has no move to take its sign away, and G diagonalizes -Box''' as well.
    stage = last if plaquette.moves else Plaquette(last.lattice, last.ring)
    loop = Part(_loop, Lattice({0: corners(stage)[0]}), [Arc(stage)])
    return [*move_pairs(plaquette), (loop, loop)]


def move_pairs(plaquette: Plaquette) -> Pairs:
    pairs, stages = [], plaquette.stages
    for move, larger, smaller in zip(plaquette.moves, stages, stages[1:], strict=False):
        old = patches.arc_at(larger, move.link)
        new = Arc(smaller, [(move.link, old.corners[0][1], old.corners[1][2])])
        whole = [Arc(larger), Arc(smaller)]
        # The other factors must be the same on both sides, but a ring of two may run either way.
        local = {*corners(larger)} - {*old.corners} | {*new.corners} == {*corners(smaller)}
        arcs, active = ([old, new], (move.link,)) if local else (whole, larger.ring)
        small = Part(_moved, move.before.patch(active), arcs, move, move.after.patch(active))
        pairs.append((small, Part(_moved, move.before, whole, move, move.after)))
    return pairs


def _moved(kernel: Kernel, part: Part, fixed: dict[str, int]) -> Iterator[Case]:
    _, lattice, arcs, move, after, _ = part
    assert move is not None and after is not None
    links, name = lattice.links, move.name
    sources, targets = (list(physical(x, kernel, fixed)) for x in (lattice, after))
    forward = matrix(move_action(move, kernel, links), sources)
    yield from unitary(kernel, name, links, forward, sources, targets)
    larger, smaller = arcs[0].on(kernel, links, sources), arcs[1].on(kernel, links, targets)
    equation = f"{name} Box = Box' {name}, for the move on {move.link}"
    yield from equal_operators(equation, links, compose(forward, larger), compose(smaller, forward))


def _loop(kernel: Kernel, part: Part, fixed: dict[str, int]) -> Iterator[Case]:
    """The last ring, on the links (control, loop), for one control."""
    links, (control,) = part.lattice.links, fixed.values()
    box = part.arcs[0].on(kernel, links, physical(part.lattice, kernel, fixed))
    return diagonal(kernel, control, links, box)


def _square() -> Pairs:
    square = square_plaquette()
    pairs = move_pairs(square)
    for stage in square.stages:
        whole = Part(as_in_paper, stage.lattice, [Arc(stage)], named=True)
        for corner in corners(stage):
            small = whole._replace(lattice=Lattice({0: corner}), arcs=[Arc(stage, [corner])])
            pairs.append((small if len(stage.ring) > 2 else whole, whole))
    return pairs


def _hexagon() -> Pairs:
    return corner_pairs(polygon(6)) + _sequence(polygon(6))


DIAGONALIZATION = Identity(
    "diagonalization",
    "F3 F2 F1 Box F1^dagger F2^dagger F3^dagger = Box''', by unitary moves and by way of the "
    "paper's forms.",
    patches.exhaustive(_square, 10, None),
    patches.fast(_square, 20),
)
HEXAGON = Identity(
    "hexagon",
    "The hexagon's Box is Hermitian, and five unitary F-moves take it to Box''', which G "
    "diagonalizes.",
    patches.exhaustive(_hexagon, 3),
    patches.fast(_hexagon, MAX_LEVEL),
    _small=0,
)
