"""A qudit circuit for odd k, in which the F-moves act on whole spins only. See `parities`."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import product

from qgroup_exact.circuits.gates import Gate, around, cancelled, cnot, cz, evolve, gcx_count, phase
from qgroup_exact.circuits.synthesis import blocks, parities
from qgroup_exact.circuits.synthesis.blocks import Blocks, Fixed, whole
from qgroup_exact.circuits.synthesis.parities import parity
from qgroup_exact.circuits.synthesis.tree import Multiplexer, Table
from qgroup_exact.lattice.operators.plaquette import Plaquette, corners
from qgroup_exact.recoupling.kernel import Kernel


def factorized(plaquette: Plaquette, kernel: Kernel, scale: Fraction, fixed: Fixed) -> list[Gate]:
    k, multiplexer = kernel.levels()[-1], Multiplexer()
    gates: list[Gate] = []
    signs = parities.corner_signs(plaquette)
    steps = [blocks.of_move(move, kernel, fixed) for move in plaquette.moves]
    for step in [*steps, blocks.of_loop(plaquette, kernel, fixed)] if k > 1 else ():
        pairs = (sorted(pair, key=lambda bit: bit[-1], reverse=True) for pair in signs[step.link])
        gates += _lifted(cancelled(gate for pair in pairs for gate in cz(*pair)), k)
        gates += phase(step.link, {n: kernel.phase(whole(n, k)) for n in kernel.levels()})
        # The other two parities of a corner clear this one, which halves the levels to mix.
        corner = next(each for each in corners(plaquette) if step.link in each)
        clear = [cnot(parity(name), parity(step.link)) for name in corner if name != step.link]
        options = []
        if len(clear) == 2:
            options.append(around(_lifted(clear, k), _applied(step, k, multiplexer, (0,))))
        if k <= 5 or len(step.controls) < 4:  # In a larger move, clearing always pays.
            options.append(_applied(step, k, multiplexer, (0, 1)))
        gates += min(options, key=gcx_count)
    ring = parities.from_loop(plaquette)
    unit, rates = parities.spectrum(plaquette, kernel, scale)
    gates += _lifted(parities.ladder(ring) + parities.diagonal(ring, unit), k)
    levels = {n: rates[whole(n, k) // 2] * (-1) ** n for n in kernel.levels()}
    return around(gates, [evolve(ring[0], levels)])


def _applied(step: Blocks, k: int, multiplexer: Multiplexer, own: tuple[int, ...]) -> list[Gate]:
    """The same blocks for every parity of the controls, and for the `own` ones of the link."""
    table: Table = {}
    for spins, columns in step.table.items():
        isometry = {
            abs(k * p - old): multiplexer.column({abs(k * p - n): x for n, x in column.items()})
            for old, column in columns.items()
            for p in own
        }
        table |= dict.fromkeys(product(*((n, k - n) for n in spins)), isometry)
    return multiplexer.gates(step.link, step.controls, table)


def _lifted(gates: Iterable[Gate], k: int) -> list[Gate]:
    """Gates on parities as gates on qudits. Each control is a parity or the lowest digit of m."""
    lifted = []
    for gate in gates:
        link, _ = gate.target.rsplit("_", 1)
        controls: list[tuple[tuple[str, int], ...]] = [()]
        for wire, _ in gate.controls:
            name, digit = wire.rsplit("_", 1)
            codes = {n: whole(n, k) + n % 2 for n in range(k + 1)}
            controls = [((name, n),) for n, code in codes.items() if code >> int(digit) & 1]
        for control, even in product(controls, range(0, k, 2)):
            levels = tuple(k - even if p else even for p in gate.levels)
            levels = tuple(sorted(levels)) if gate.kind == "x" else levels
            lifted.append(gate._replace(target=link, levels=levels, controls=control))
    return lifted
