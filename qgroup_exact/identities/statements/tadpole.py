"""Properties of Box''', which is Box on a ring of one link."""

from collections.abc import Iterator, Sequence

from qgroup_exact.identities.statement import Case, Identity, Method, equal_operators
from qgroup_exact.lattice.operators import tadpole
from qgroup_exact.lattice.operators.sparse import Operator, adjoint, compose
from qgroup_exact.recoupling.kernel import Kernel, Labels

_LINKS = "J", "j"


def _states(kernel: Kernel, control: int) -> list[Labels]:
    return [(control, n) for n in tadpole.loop_levels(kernel, control)]


def _sparse(states: list[Labels], rows: tadpole.Matrix) -> Operator:
    return {
        state: {row: x for row, x in zip(states, column, strict=True) if x}
        for state, column in zip(states, zip(*rows, strict=True), strict=True)
    }


def _box(kernel: Kernel, control: int) -> Operator:
    """The matrix that `tadpoles` gives, and zero on the spins that are not levels of the loop."""
    zero: Operator = {(control, n): {} for n in kernel.levels()}
    return zero | _sparse(_states(kernel, control), tadpole.box_matrix(kernel, control))


def _mirrored(kernel: Kernel, control: int, equation: str, flip: bool, sign: int) -> Iterator[Case]:
    """Box''' is `sign` times its transpose, about the antidiagonal if `flip`."""
    box, levels = _box(kernel, control), kernel.levels()[:: -1 if flip else 1]
    mirror: Operator = {}
    for (_, old), image in box.items():
        for (_, new), value in image.items():
            mirror.setdefault((control, levels[new]), {})[control, levels[old]] = sign * value
    return equal_operators(equation, _LINKS, box, mirror)


def _persymmetry(kernel: Kernel, control: int) -> Iterator[Case]:
    return _mirrored(kernel, control, "<j'|Box'''|j> = <k/2-j|Box'''|k/2-j'>", True, 1)


def _antisymmetry(kernel: Kernel, control: int) -> Iterator[Case]:
    return _mirrored(kernel, control, "<j'|Box'''|j> = -<j|Box'''|j'>", False, -1)


def diagonal(kernel: Kernel, control: int, links: Sequence[str], box: Operator) -> Iterator[Case]:
    """G is unitary and diagonalizes `box`, an operator on the states (2J, 2j) of one control."""
    if not (states := _states(kernel, control)):
        return
    g = _sparse(states, tadpole.g_matrix(kernel, control))
    values = zip(states, tadpole.eigenvalues(kernel, control), strict=True)
    yield from equal_operators(
        "G G^dagger = 1", links, compose(g, adjoint(g)), {s: {s: kernel.one} for s in states}
    )
    sides = compose(g, box), compose({state: {state: value} for state, value in values}, g)
    yield from equal_operators("G Box''' = diag(eigenvalues) G", links, *sides)


def _spectrum(kernel: Kernel, control: int) -> Iterator[Case]:
    return diagonal(kernel, control, _LINKS, _box(kernel, control))


_METHOD = "exhaustive: every matrix element for every control, from the F-symbols"

PERSYMMETRY = Identity(
    "persymmetry",
    "<j'|Box'''|j> is unchanged by j -> k/2 - j', j' -> k/2 - j.",
    Method(_METHOD, Kernel.levels, _persymmetry, 200),
)
ANTISYMMETRY = Identity(
    "antisymmetry",
    "The transpose of Box''' is -Box'''.",
    Method(_METHOD, Kernel.levels, _antisymmetry, 200),
)
SPECTRUM = Identity(
    "spectrum",
    "G is unitary and diagonalizes Box''', with the eigenvalues 2cos(pi (2j+1)/(k+2)).",
    Method(_METHOD, Kernel.levels, _spectrum, 60),
    _deformed_only=True,
)
