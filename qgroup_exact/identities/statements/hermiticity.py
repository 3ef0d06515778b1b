"""Box is Hermitian: at each corner it is so up to factors v_j, which cancel round the ring."""

from collections.abc import Iterator
from functools import cache

from qgroup_exact.identities.statement import Case, Identity, equal_operators
from qgroup_exact.identities.statements.patches import (
    MAX_LEVEL,
    Arc,
    Pairs,
    Part,
    checked,
    exhaustive,
    fast,
)
from qgroup_exact.identities.statements.symmetries import v
from qgroup_exact.lattice.operators.plaquette import Plaquette, corners, square_plaquette
from qgroup_exact.lattice.operators.sparse import adjoint
from qgroup_exact.lattice.states.graph import Lattice, physical
from qgroup_exact.recoupling.kernel import Kernel


def hermitian(plaquette: Plaquette) -> Identity:
    """The claim that a plaquette's Box is Hermitian.

    >>> from qgroup_exact import SU2k
    >>> from qgroup_exact.identities import prove
    >>> from qgroup_exact.lattice import polygon
    >>> prove(hermitian(polygon(6)), SU2k(3)).verdict
    'proved'
    """
    pairs = corner_pairs(checked(plaquette, Plaquette, "polygon(6)"))
    claim = f"Box on a ring of {len(plaquette.ring)} links is Hermitian."
    return Identity("hermitian", claim, exhaustive(pairs, MAX_LEVEL), fast(pairs, 40), _small=0)


def corner_pairs(plaquette: Plaquette) -> Pairs:
    whole = Part(_whole, plaquette.lattice, [Arc(plaquette)])
    return [
        (Part(_corner, Lattice({0: corner}), [Arc(plaquette, [corner])]), whole)
        for corner in corners(plaquette)
    ]


def _whole(kernel: Kernel, part: Part, fixed: dict[str, int]) -> Iterator[Case]:
    links = part.lattice.links
    box = part.arcs[0].on(kernel, links, physical(part.lattice, kernel, fixed))
    return equal_operators("Box = Box^dagger", links, box, adjoint(box))


def _corner(kernel: Kernel, part: Part, fixed: dict[str, int]) -> Iterator[Case]:
    links, (arc,) = part.lattice.links, part.arcs
    x, y = map(links.index, arc.corners[0][1:])
    weight = cache(lambda m, n: v(kernel, m) * v(kernel, n).conjugate())
    weighted = {
        old: {new: weight(old[x], new[y]) * value for new, value in image.items()}
        for old, image in arc.on(kernel, links, physical(part.lattice, kernel, fixed)).items()
    }
    equation = f"v_x conj(v_y') V is Hermitian at the corner of x = {links[x]} and y = {links[y]}"
    return equal_operators(equation, links, weighted, adjoint(weighted))


_PAIRS = corner_pairs(square_plaquette())
HERMITICITY = Identity(
    "hermiticity",
    "The plaquette operator Box, defined by four F-symbols, is Hermitian on the physical space.",
    exhaustive(_PAIRS, 12, None),
    fast(_PAIRS, 100),
)
