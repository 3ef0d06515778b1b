"""Box is Hermitian."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from qgroup_exact.identities.statement import (
    Case,
    Identity,
    Method,
    Shortcut,
    equal_operators,
    level_pairs,
)
from qgroup_exact.identities.statements.paper_forms import four_symbols
from qgroup_exact.identities.statements.symmetries import v
from qgroup_exact.lattice.operators.plaquette import square_plaquette
from qgroup_exact.lattice.operators.sparse import adjoint, matrix
from qgroup_exact.lattice.states.graph import physical
from qgroup_exact.recoupling.kernel import Kernel, Labels

_VERTEX = "v_x v_y' [l x y; 1/2 y' x'] = v_x' v_y conj([l x' y'; 1/2 y x])"


def _elements(kernel: Kernel, legs: Labels) -> Iterator[Case]:
    """Box changes no leg, so fixing the first few leaves whole blocks."""
    square = square_plaquette()
    states = physical(square.lattice, kernel, dict(zip(square.legs, legs, strict=False)))
    box = matrix(partial(four_symbols, kernel), states)
    return equal_operators("Box = Box^dagger", square.lattice.links, box, adjoint(box))


def _vertices(kernel: Kernel, leg: int) -> Iterator[Case]:
    """The v_j cancel round the ring; see proofs/2_plaquette/lemma_vertex.py."""
    for x in kernel.levels():
        for y in kernel.fuse(leg, x):
            for X, Y in product(kernel.fuse(x, 1), kernel.fuse(y, 1)):
                forward, back = kernel.f(leg, x, y, 1, Y, X), kernel.f(leg, X, Y, 1, y, x)
                lhs = v(kernel, x) * v(kernel, Y) * forward
                rhs = v(kernel, X) * v(kernel, y) * back.conjugate()
                yield _VERTEX, ("l", "x", "y", "x'", "y'"), (leg, x, y, X, Y), lhs, rhs


def _suspects(kernel: Kernel, failure: Case) -> Iterator[Case]:
    """Small blocks that hold the failing vertex: two of the other legs are 0 or 1/2."""
    leg = failure[2][0]
    for second, third in product(kernel.levels()[:2], repeat=2):
        for last in kernel.levels()[max(leg - 2, 0) : leg + 3]:
            yield from _elements(kernel, (leg, second, third, last))


HERMITICITY = Identity(
    "hermiticity",
    "The plaquette operator Box, defined by four F-symbols, is Hermitian on the physical space.",
    Method("exhaustive: every matrix element, on the whole plaquette", level_pairs, _elements, 12),
    Shortcut(
        "fast: one vertex at a time, with factors that cancel round the ring",
        Kernel.levels,
        _vertices,
        100,
        _suspects,
    ),
)
