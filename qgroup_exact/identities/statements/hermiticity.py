"""Box is Hermitian: at each corner it is so up to factors v_j, which cancel round the ring."""

from collections.abc import Iterator
from functools import cache, partial

from qgroup_exact.identities.statement import Case, Identity, equal_operators
from qgroup_exact.identities.statements import patches
from qgroup_exact.identities.statements.patches import MAX_LEVEL, Arc, Pairs, Part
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
    pairs = partial(corner_pairs, patches.checked(plaquette, Plaquette, "polygon(6)"))
    claim = f"Box on a ring of {len(plaquette.ring)} links is Hermitian."
    methods = patches.exhaustive(pairs, MAX_LEVEL), patches.fast(pairs, 40)
    return Identity("hermitian", claim, *methods, _small=0)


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
    phase = kernel.phase(fixed[links[0]] + 1)
    weight = cache(lambda m, n: phase * v(kernel, m) * v(kernel, n))
    weighted = {
        old: {new: weight(old[x], new[y]) * value for new, value in image.items()}
        for old, image in arc.on(kernel, links, physical(part.lattice, kernel, fixed)).items()
    }
    equation = f"i^(2l+1) v_x v_y' V is Hermitian, for (l, x, y) = ({', '.join(arc.corners[0])})"
    return equal_operators(equation, links, weighted, adjoint(weighted))


def _square() -> Pairs:
    return corner_pairs(square_plaquette())


HERMITICITY = Identity(
    "hermiticity",
    "The plaquette operator Box, defined by four F-symbols, is Hermitian on the physical space.",
    patches.exhaustive(_square, 12, None),
    patches.fast(_square, 100),
)
