"""Neighbouring plaquettes commute, because their factors at the two ends of a shared link do."""

from collections.abc import Iterator
from itertools import combinations

from qgroup_exact.identities.statement import Case, Identity, equal_operators
from qgroup_exact.identities.statements import patches
from qgroup_exact.identities.statements.patches import MAX_LEVEL, Arc, Pairs, Part, arc_at
from qgroup_exact.lattice.operators.plaquette import Plaquette
from qgroup_exact.lattice.operators.sparse import compose
from qgroup_exact.lattice.states.graph import physical
from qgroup_exact.lattice.tilings.tiling import Chain, Tiling, honeycomb
from qgroup_exact.recoupling.kernel import Kernel


def commuting(tiling: Tiling) -> Identity:
    """The claim that all the plaquettes of a tiling commute."""
    pairs = _link_pairs(patches.checked(tiling, Tiling, "Chain(3) or honeycomb(2, 2)"))
    if not pairs:
        raise ValueError(f"no two plaquettes of {tiling!r} are neighbours; use a larger lattice")
    return _identity(f"Neighbouring plaquettes of {tiling!r} commute.", pairs.copy, MAX_LEVEL)


def _identity(claim: str, pairs: patches.Source, limit: int) -> Identity:
    methods = patches.exhaustive(pairs, limit), patches.fast(pairs, MAX_LEVEL)
    return Identity("commuting", claim, *methods, _small=0)


def _link_pairs(tiling: Tiling) -> Pairs:
    sides: dict[str, list[Plaquette]] = {}
    for plaquette in tiling.plaquettes:
        for link in plaquette.ring:
            sides.setdefault(link, []).append(plaquette)
    patch = tiling.lattice.patch
    return [
        (
            Part(_commute, patch([link]), [arc_at(p, link), arc_at(q, link)]),
            Part(_commute, patch(p.ring + q.ring), [Arc(p), Arc(q)]),
        )
        for link, faces in sides.items()
        for p, q in combinations(faces, 2)
    ]


def _commute(kernel: Kernel, part: Part, fixed: dict[str, int]) -> Iterator[Case]:
    links, states = part.lattice.links, list(physical(part.lattice, kernel, fixed))
    p, q = (arc.on(kernel, links, states) for arc in part.arcs)
    return equal_operators("Box_p Box_q = Box_q Box_p", links, compose(p, q), compose(q, p))


def examples() -> Pairs:
    return _link_pairs(Chain(3)) + _link_pairs(honeycomb(2, 2))


COMMUTING = _identity(
    "Neighbouring plaquettes commute, on a chain of 3 and on a honeycomb patch of 2 by 2.",
    examples,
    1,
)
