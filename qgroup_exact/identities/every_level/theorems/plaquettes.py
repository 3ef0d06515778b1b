"""The moves are unitary, and plaquettes are Hermitian, shrink and commute, for every k."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from qgroup_exact.identities.every_level.theorem import Equation, Statement, reused, settle
from qgroup_exact.identities.every_level.theorems import operators, recoupling, tadpole
from qgroup_exact.identities.every_level.theorems.foundations import (
    GROUNDS,
    admissible,
    channels,
    checked,
    level,
    shown,
    unknowns,
)
from qgroup_exact.identities.every_level.theorems.operators import (
    amplitude,
    corner,
    factors,
    one_of,
    physical,
    sign,
    stepped,
)
from qgroup_exact.identities.every_level.theorems.recoupling import ORTHOGONALITY, SPIN_HALF, v
from qgroup_exact.identities.result import Proof
from qgroup_exact.identities.statements import commutation, paper_forms
from qgroup_exact.identities.statements.diagonalization import DIAGONALIZATION, HEXAGON, move_pairs
from qgroup_exact.identities.statements.hermiticity import HERMITICITY
from qgroup_exact.identities.statements.patches import Part
from qgroup_exact.identities.statements.tadpole import SPECTRUM
from qgroup_exact.identities.statements.unitarity import UNITARITY
from qgroup_exact.lattice.operators import plaquette
from qgroup_exact.lattice.operators.plaquette import Plaquette
from qgroup_exact.recoupling.unknown.integers import Region

_PATCHES = "1_recoupling/lemma_patches.py"
_VERTEX = "2_plaquette/lemma_vertex.py"
_SHARED_LINK = "4_lattices/commuting_plaquettes.py"


def _square() -> Plaquette:
    return plaquette.square_plaquette()


def _hexagon() -> Plaquette:
    return plaquette.polygon(6)


_SQUARE_BOXES = operators.boxes(lambda: _square().stages)
_SQUARE_MOVES = operators.f_moves(lambda: _square().moves)
_UNITARY = *recoupling.PREMISES, channels
_UNITARY_LEMMAS = SPIN_HALF, ORTHOGONALITY, _PATCHES
_MOVED = 4  # the first level at which a move has three channels, and an amplitude that is zero


def unitarity() -> Proof:
    proof = settle(
        "unitarity",
        UNITARITY.claim,
        "symbolic: the F-matrices with a leg of spin 1/2 are orthogonal, and the pentagon makes "
        "every other one a block of their products; each move's own code gives such blocks",
        recoupling.orthogonal,
        premises=(_SQUARE_MOVES, *_UNITARY),
        lemmas=_UNITARY_LEMMAS,
    )
    return checked(proof, UNITARITY, _MOVED)


@reused
def _vertex(region: Region) -> Iterator[Equation]:
    kernel, old = level(region), unknowns(region, "lxy")
    new = stepped(region, old, "xy")
    if admissible(kernel, old, ["lxy"]) and admissible(kernel, new, ["lxy"]):
        there, back = (
            kernel.phase(old["l"] + 1)
            * v(kernel, start["x"])
            * v(kernel, end["y"])
            * factors(kernel, [("l", "x", "y")], start, end)
            for start, end in ((old, new), (new, old))
        )
        text = "i^(2l+1) v_x v_y' V is Hermitian"
        yield Equation(text, shown(kernel, old, new), there, back.conjugate())


def hermiticity() -> Proof:
    proof = settle(
        "hermiticity",
        f"{HERMITICITY.claim} So are Box', Box'' and Box''', which it becomes after each move.",
        "symbolic: one relation at a corner, with k and three spins unknown; Box's own code gives "
        "the product of those corners",
        tadpole.hermitian,
        premises=(corner, _vertex, _SQUARE_BOXES, *GROUNDS),
        lemmas=[_VERTEX],
    )
    return checked(proof, HERMITICITY, 2)


def _pattern(part: Part) -> tuple[Any, ...]:
    """Equal for two parts whose equations differ only in names and in a common sign."""
    groups: list[Sequence[str]] = [x for arc in part.arcs for x in (*arc.spanned(), ())]
    numbers: dict[str, int] = {}
    if move := part.move:
        groups.append((move.link, *move.controls))
    signs = move and (move.phase, sign(part.arcs[0].plaquette) * sign(part.arcs[1].plaquette))
    return signs, *(tuple(numbers.setdefault(x, len(numbers)) for x in some) for some in groups)


def _distinct(parts: Sequence[Part]) -> list[Part]:
    return list({_pattern(part): part for part in parts}.values())


def _moving(corners: Sequence[Sequence[str]]) -> list[str]:
    return list(dict.fromkeys(name for _, *links in corners for name in links))


def _shrinks(make: Callable[[], Plaquette]) -> tuple[Statement, ...]:
    """Each move takes the factors at its link to those that replace them, and ends at Box'''."""

    def parts() -> list[Part]:
        return _distinct([small for small, _ in move_pairs(make())])

    @reused
    def patches(region: Region) -> Iterator[Equation]:
        ring = make()
        lattice, pairs = ring.lattice, move_pairs(ring)
        yield Equation("each move has two stages", {}, len(ring.stages), len(pairs) + 1)
        for part, _ in pairs:
            assert part.move is not None
            left, right = ({*plaquette.corners(x.plaquette)} - {*x.spanned()} for x in part.arcs)
            apart = left == right and all(part.move.link not in x for x in left)
            yield Equation("a move leaves the other corners alone", {}, apart, True)
            follows = part.move.before.vertices == lattice.vertices
            yield Equation("a move starts where the last one ended", {}, follows, True)
            lattice = part.move.after

    @reused
    def intertwined(region: Region) -> Iterator[Equation]:
        (_, lattice, arcs, move, after, _), kernel = one_of(region, parts), level(region)
        larger, smaller = (arc.spanned() for arc in arcs)
        old, spin = unknowns(region, lattice.links), region.integer()
        if not physical(kernel, old, lattice):
            return
        new = stepped(region, old, (x for x in _moving(larger) if x != move.link))
        if not physical(kernel, new | {move.link: spin}, after):
            return
        lhs = kernel.zero
        for between in (new | {move.link: old[move.link] + step} for step in (1, -1)):
            if value := factors(kernel, larger, old, between):
                lhs += amplitude(kernel, move, between, spin) * value
        moved, target = (x | {move.link: spin} for x in (old, new))
        rhs = amplitude(kernel, move, old, spin)
        rhs = rhs and rhs * factors(kernel, smaller, moved, target)
        sides = (sign(arc.plaquette) * x for arc, x in zip(arcs, (lhs, rhs), strict=True))
        yield Equation("F Box = Box' F, on a move's patch", shown(kernel, old, target), *sides)

    @reused
    def last(region: Region) -> Iterator[Equation]:
        stage, kernel = one_of(region, stages)[-1], level(region)
        [(leg, loop, _)] = corners = plaquette.corners(stage)
        old = unknowns(region, (leg, loop))
        if admissible(kernel, old, corners):
            new = stepped(region, old, [loop])
            sides = (
                sign(stage) * factors(kernel, corners, old, new),
                tadpole.box_element(kernel, old[leg], new[loop], old[loop]),
            )
            yield Equation("the last stage is Box'''", shown(kernel, old, new), *sides)

    def stages() -> list[Sequence[Plaquette]]:
        return [make().stages]

    return patches, last, intertwined


def _square_stages() -> Sequence[Plaquette]:
    return _square().stages


@reused
def _as_in_paper(region: Region) -> Iterator[Equation]:
    stage, kernel = one_of(region, _square_stages), level(region)
    old = unknowns(region, stage.lattice.links)
    if not physical(kernel, old, stage.lattice):
        return
    new = stepped(region, old, stage.ring)
    spins = {**old, **{f"{name}'": new[name] for name in stage.ring}, "1/2": 1}
    form = kernel.phase(sum(paper_forms.PHASES[x] * (new[x] - old[x]) for x in stage.ring))
    for leg in stage.legs:
        form = form and form * kernel.f(*map(spins.get, paper_forms.SYMBOLS[leg].split()))
    value = sign(stage) * factors(kernel, plaquette.corners(stage), old, new)
    text = f"Box on a ring of {len(stage.ring)} = the paper's form"
    yield Equation(text, shown(kernel, old, new), value, form)


_SQUARE: list[Statement] = [corner, _SQUARE_MOVES, _SQUARE_BOXES, *_shrinks(_square), _as_in_paper]
_HEXAGON: tuple[Statement, ...] = (
    corner,
    operators.boxes(lambda: _hexagon().stages),
    operators.f_moves(lambda: _hexagon().moves),
    *_shrinks(_hexagon),
)
_SHRINKING = (
    "symbolic: each move is a pentagon with a spin 1/2 on its own patch, which telescopes; the "
    "operators' own code gives the products of those factors"
)


def diagonalization() -> Proof:
    proof = settle(
        "diagonalization",
        DIAGONALIZATION.claim,
        _SHRINKING,
        premises=(*_SQUARE, *_UNITARY),
        lemmas=_UNITARY_LEMMAS,
    )
    return checked(checked(proof, DIAGONALIZATION, 2), UNITARITY, _MOVED)


def hexagon() -> Proof:
    proof = settle(
        "hexagon",
        HEXAGON.claim,
        _SHRINKING,
        premises=(_vertex, *tadpole.PREMISES, *_HEXAGON, *_UNITARY),
        lemmas=(*_UNITARY_LEMMAS, _VERTEX, *tadpole.LEMMAS),
    )
    for identity, top in (HEXAGON, 2), (SPECTRUM, tadpole.ASSEMBLED), (UNITARITY, _MOVED):
        proof = checked(proof, identity, top)
    return proof


def _shared_links() -> list[Part]:
    return _distinct([small for small, _ in commutation.examples()])


def _faces() -> list[Plaquette]:
    return list({arc.plaquette: None for part, _ in commutation.examples() for arc in part.arcs})


@reused
def _shared_link(region: Region) -> Iterator[Equation]:
    """The factors of two plaquettes at the two ends of a link that they share."""
    part, kernel = one_of(region, _shared_links), level(region)
    p, q = (arc.spanned() for arc in part.arcs)
    old, link = unknowns(region, part.lattice.links), p[0][2]
    if not physical(kernel, old, part.lattice):
        return
    apart = set(_moving(p)) & set(_moving(q)) == {link}
    new = stepped(region, old, (name for name in old if name != link))
    change = region.choose([0, 2, -2])
    new[link] += change
    if not physical(kernel, new, part.lattice):
        return
    sides = []
    for first, second in (p, q), (q, p):
        sides.append(kernel.zero)
        for step in (x for x in (1, -1) if abs(change - x) == 1):
            between = old | {name: new[name] for name in _moving(first)} | {link: old[link] + step}
            if value := factors(kernel, first, old, between):
                sides[-1] += value * factors(kernel, second, between, new)
    yield Equation("two plaquettes share no corner", {}, apart, True)
    yield Equation("P Q = Q P round a shared link", shown(kernel, old, new), *sides)


_FACES = operators.boxes(_faces)


def commuting() -> Proof:
    proof = settle(
        "commuting",
        commutation.COMMUTING.claim,
        "symbolic: the factors at the two ends of a shared link commute, with k and five spins "
        "unknown; Box's own code gives the product of those factors",
        premises=(corner, _shared_link, _FACES, *GROUNDS),
        lemmas=[_SHARED_LINK],
    )
    return checked(proof, commutation.COMMUTING, 2)
