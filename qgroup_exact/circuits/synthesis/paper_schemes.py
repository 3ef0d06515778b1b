"""The paper's schemes `sectors`, `baseline` and `reduced`, as circuits."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from qgroup_exact.circuits.gates import (
    AUXILIARY,
    Control,
    Gate,
    around,
    evolve,
    matrix,
    phase,
    rows_of,
    swap,
)
from qgroup_exact.circuits.synthesis import tadpole
from qgroup_exact.circuits.synthesis.completion import centre, completed_unitary
from qgroup_exact.lattice.operators.plaquette import Plaquette
from qgroup_exact.lattice.operators.sparse import Block
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.groups import group_of
from qgroup_exact.recoupling.kernel import Kernel


def sectors(plaquette: Plaquette, kernel: Kernel, scale: Fraction) -> list[Gate]:
    """One multi-controlled unitary for each control sector, then G and the diagonal evolution."""
    gates = [
        _completed(block, kernel)._replace(controls=tuple(controls))
        for block, controls in _sectors(plaquette, kernel)
    ]
    loops = list(tadpole.loop_sectors(plaquette, kernel, scale))
    gates += [g._replace(controls=(control,)) for control, g, _ in loops]
    return around(gates, [evolve(g.target, rates, control) for control, g, rates in loops])


def baseline(plaquette: Plaquette, kernel: Kernel, scale: Fraction) -> list[Gate]:
    """Each gate of `sectors` lowered as a generic unitary on all k + 1 levels."""
    gates = _lowered(
        plaquette, kernel, lambda block, flag: _controlled(_completed(block, kernel), flag)
    )
    middle = []
    for control, g, rates in tadpole.loop_sectors(plaquette, kernel, scale):
        full = [[Number(int(m == n)) for n in kernel.levels()] for m in kernel.levels()]
        for m, row in zip(g.levels, rows_of(g.values), strict=True):
            full[m][g.levels[0] : g.levels[-1] + 1] = row
        gates += _controlled(matrix(g.target, kernel.levels(), full), control)
        for n in kernel.levels()[1:]:
            middle += tadpole.evolution(g.target, n, 0, rates.get(n, kernel.zero), control)
    return around(gates, middle)


def reduced(plaquette: Plaquette, kernel: Kernel, scale: Fraction) -> list[Gate]:
    """Each sector centred, then lowered on its own levels; G interleaved and uncontrolled."""

    def sector(block: Block, flag: Control) -> list[Gate]:
        (link,), (swaps, levels, rows) = block.active, centre(block)
        centring = [swap(link, a, b, flag) for a, b in swaps]
        return centring + _controlled(matrix(link, levels, rows), flag)

    loops = tadpole.loop_sectors(plaquette, kernel, scale)
    middle = [gate for each in loops for gate in tadpole.interleaved(each)]
    return around(_lowered(plaquette, kernel, sector), middle)


def _sectors(plaquette: Plaquette, kernel: Kernel) -> Iterator[tuple[Block, list[Control]]]:
    for move in plaquette.moves:
        for block in move.blocks(group_of(kernel)):
            names = dict.fromkeys(move.controls)
            yield block, [(name, int(2 * block.controls[name])) for name in names]


def _completed(block: Block, kernel: Kernel) -> Gate:
    return matrix(block.active[0], kernel.levels(), completed_unitary(block, kernel.levels()[-1]))


def _lowered(
    plaquette: Plaquette, kernel: Kernel, sector: Callable[[Block, Control], Sequence[Gate]]
) -> list[Gate]:
    """Every move, with the auxiliary counting the controls that hold in each sector."""
    gates = []
    for block, controls in _sectors(plaquette, kernel):
        tests = [swap(AUXILIARY, n, n + 1, control) for n, control in enumerate(controls)]
        gates += around(tests, sector(block, (AUXILIARY, len(tests))))
    return gates


def _controlled(unitary: Gate, control: Control) -> list[Gate]:
    """A unitary on m levels under one control, by its eigenbasis and 2(m - 1) GCX gates.

    The mean eigenphase goes on the control, and so onto the unitary's idle levels too.
    """
    (name, level), levels, size = control, unitary.levels, len(unitary.levels)
    if size == 1:
        return phase(name, {level: unitary.values[0]})
    mean = Fraction(1, size)
    rotations = []
    for n in range(1, size):
        weights = tuple(((m == n) - mean) / 2 for m in range(size))
        half = unitary._replace(kind="eigenphase", levels=(levels[n], levels[0]), weights=weights)
        rotations += tadpole.controlled_rotation(half, control)
    shared = Gate("eigenphase", name, (level,), unitary.values, weights=(mean,) * size)
    return [shared, *around([unitary._replace(kind="eigenbasis", inverse=True)], rotations)]
