"""A different real isometry on one or two qubits for each pattern of some controls.

Each isometry is taken apart into Givens rotations along the edges of the square of basis states.
Those of all patterns are then applied together, in stages that turn the two qubits alternately.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import permutations

from qgroup_exact.circuits.gates import Gate, adjoint, cz, phase
from qgroup_exact.circuits.reflections import Vector
from qgroup_exact.circuits.synthesis.qubits.multiplexer import rotations
from qgroup_exact.numbers.number import I, Number, sqrt

Columns = Mapping[int, Vector]  # by input state
# In each stage, the angle as a unit for each value of the other qubit that some state has.
Plan = list[dict[int, Number]]

_ZERO, _ONE = Number(0), Number(1)


def isometries(
    targets: Sequence[str], controls: Sequence[str], table: Mapping[int, Columns]
) -> list[Gate]:
    """Apply table[x] if the controls hold the binary digits of x. Lower digits come first."""
    size, gates = 1 << len(targets), []
    if any(len(each) == size and _plan(each, len(targets)) is None for each in table.values()):
        # Rotations cannot make a reflection, so the last state takes a sign in every pattern.
        gates = cz(*targets) if targets[1:] else phase(targets[0], {1: -1})
        table = {
            x: {
                n: {m: -v for m, v in column.items()} if n == size - 1 else column
                for n, column in columns.items()
            }
            for x, columns in table.items()
        }
    keys = {x: tuple((n, *c.items()) for n, c in columns.items()) for x, columns in table.items()}
    distinct = {key: table[x] for x, key in keys.items()}
    known = {key: _plan(columns, len(targets)) for key, columns in distinct.items()}
    plans = {x: plan for x, key in keys.items() if (plan := known[key]) is not None}
    if len(plans) < len(table):
        raise ArithmeticError("two isometries have opposite determinants; please report it")
    undo = []
    for stage in range(max(map(len, plans.values()))):
        bit, units = stage % len(targets), {}
        for x, plan in plans.items():
            idle = dict.fromkeys((n >> (1 - bit) & 1 for n in table[x]), _ONE)
            for other, unit in (plan[stage] if stage < len(plan) else idle).items():
                units[x | other << len(controls)] = unit
        others = [name for name in targets if name != targets[bit]]
        undo += rotations(targets[bit], [*controls, *others], units)
    return gates + adjoint(undo)


def _plan(columns: Columns, qubits: int) -> Plan | None:
    """The fewest stages found that take each column back to its input state."""
    plans = (_undone(columns, order, qubits) for order in permutations(sorted(columns)))
    return min((plan for plan in plans if plan is not None), key=len, default=None)


def _undone(columns: Columns, order: Sequence[int], qubits: int) -> Plan | None:
    """Gather each column in turn, without moving those that are done."""
    rows = {m: [columns[n].get(m, _ZERO) for n in order] for m in range(1 << qubits)}
    occupied = {m: any(row) for m, row in rows.items()}
    ready = dict.fromkeys(rows, 0)
    turns = defaultdict(list)

    def gather(column: int, source: int, sink: int) -> None:
        x, y = rows[sink][column], rows[source][column]
        norm = sqrt(x * x + y * y)
        c, s = x / norm, y / norm
        pairs = list(zip(rows[sink], rows[source], strict=True))
        rows[sink] = [c * x + s * y for x, y in pairs]
        rows[source] = [c * y - s * x for x, y in pairs]
        stage = max(ready[sink], ready[source])
        stage += (stage + ((sink ^ source) >> 1)) % qubits
        ready[sink] = ready[source] = stage
        unit = c + I * (s if sink > source else -s)
        turns[stage].append((sink, unit, {m: any(rows[m]) for m in (sink, source)}))

    for column, n in enumerate(order):
        free = [m for m in (n ^ 1, n ^ 2) if m in rows]
        if free and n ^ 3 in rows and rows[n ^ 3][column]:
            gather(column, n ^ 3, free[-1])
        for source in free:
            if rows[source][column]:
                gather(column, source, n)
        if free and rows[n][column] == -1:
            gather(column, free[0], n)
        if rows.pop(n)[column] != 1:
            return None
    plan = []
    for stage in range(max(turns, default=-1) + 1):
        shift = 1 - stage % qubits
        plan.append({m >> shift & 1: _ONE for m in occupied if occupied[m]})
        for sink, unit, after in turns[stage]:
            plan[-1][sink >> shift & 1] *= unit
            occupied |= after
    return plan
