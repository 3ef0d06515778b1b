"""Properties of Box''', each from its F-symbol definition."""

from collections.abc import Iterator
from itertools import product

from qgroup_exact.identities.statement import Case, Identity, Method, equal_operators
from qgroup_exact.lattice.operators import tadpole
from qgroup_exact.lattice.operators.sparse import Operator, adjoint, compose
from qgroup_exact.recoupling.kernel import Kernel, Labels

_NAMES = "J", "j", "j'"


def _persymmetry(kernel: Kernel, control: int) -> Iterator[Case]:
    k = kernel.levels()[-1]
    for old, new in product(kernel.levels(), repeat=2):
        yield (
            "<j'|Box'''|j> = <k/2-j|Box'''|k/2-j'>",
            _NAMES,
            (control, old, new),
            tadpole.box_element(kernel, control, new, old),
            tadpole.box_element(kernel, control, k - old, k - new),
        )


def _antisymmetry(kernel: Kernel, control: int) -> Iterator[Case]:
    for old, new in product(kernel.levels(), repeat=2):
        yield (
            "<j'|Box'''|j> = -<j|Box'''|j'>",
            _NAMES,
            (control, old, new),
            tadpole.box_element(kernel, control, new, old),
            -tadpole.box_element(kernel, control, old, new),
        )


def _spectrum(kernel: Kernel, control: int) -> Iterator[Case]:
    states: list[Labels] = [(control, n) for n in tadpole.loop_levels(kernel, control)]
    if not states:
        return

    def operator(rows: tadpole.Matrix) -> Operator:
        return {
            column: {state: row[n] for state, row in zip(states, rows, strict=True) if row[n]}
            for n, column in enumerate(states)
        }

    g, box = (
        operator(tadpole.g_matrix(kernel, control)),
        operator(tadpole.box_matrix(kernel, control)),
    )
    values = tadpole.eigenvalues(kernel, control)
    diagonal = {state: {state: value} for state, value in zip(states, values, strict=True)}
    one = {state: {state: kernel.one} for state in states}
    yield from equal_operators("G G^dagger = 1", _NAMES[:2], compose(g, adjoint(g)), one)
    sides = compose(g, box), compose(diagonal, g)
    yield from equal_operators("G Box''' = diag(eigenvalues) G", _NAMES[:2], *sides)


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
