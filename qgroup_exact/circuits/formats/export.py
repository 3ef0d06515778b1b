"""Hand a gate list to Cirq or MQT Qudits. Floats first appear here."""

import cmath
import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import cache
from itertools import combinations
from typing import Any

from flint import fmpq, fmpz

from qgroup_exact._extras import require
from qgroup_exact.circuits.gates import Gate, gcx_count
from qgroup_exact.circuits.matrices import BallMatrices
from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.number import Number

_BITS = 192
_MAX_TAU = 10**15  # Past this, a float says nothing of a phase.
_NEGLIGIBLE = 1e-30  # A ball's midpoint below this stands for a zero.


def checked_tau(tau: Any) -> float:
    if getattr(tau, "free_symbols", None):
        raise TypeError(
            f"tau = {tau!r} is symbolic, but an export holds numbers; export once for each value, "
            "such as 0.1"
        )
    real = tau.is_real() if isinstance(tau, Number) else getattr(tau, "is_real", None) is True
    if isinstance(tau, bool) or not (real or isinstance(tau, numbers.Real | Decimal | fmpq | fmpz)):
        raise TypeError(f"tau = {tau!r} is not a real number; pass one such as 0.1")
    if tau != tau or not -_MAX_TAU <= tau <= _MAX_TAU:
        raise ValueError(f"tau = {tau!r} is not between -1e15 and 1e15; pass a number such as 0.1")
    return float(tau)


def unitaries(qudits: Mapping[str, int], tau: float) -> Callable[[Gate], Any]:
    """A function from a gate to its NumPy matrix on the whole target, without the controls."""
    import numpy as np

    enclose = BallMatrices()

    def unitary(gate: Gate) -> Any:
        matrix = np.eye(qudits[gate.target], dtype=complex)
        if gate.kind == "evolve":
            angle = -tau if gate.inverse else tau
            block = np.diag([cmath.exp(1j * angle * float(rate)) for rate in gate.values])
        else:
            with precision(_BITS):
                block = np.array([list(map(complex, row)) for row in enclose(gate)])
            for part in block.real, block.imag:
                part[abs(part) < _NEGLIGIBLE] = 0
        matrix[np.ix_(gate.levels, gate.levels)] = block
        return matrix

    return unitary


def to_cirq(qudits: Mapping[str, int], gates: Sequence[Gate], tau: float) -> Any:
    unitary, cirq = unitaries(qudits, checked_tau(tau)), require("cirq", "cirq")
    qids = {name: cirq.NamedQid(name, dimension=size) for name, size in qudits.items()}

    def local(gate: Gate) -> Any:
        name = "X" if gate.kind == "x" else gate.kind + "^-1" * gate.inverse
        label = f"{name}({','.join(map(str, gate.levels))})"
        return cirq.MatrixGate(unitary(gate), name=label, qid_shape=(qudits[gate.target],))

    exchange = cache(local)
    operations = []
    for gate in gates:
        operation = exchange(gate._replace(controls=())) if gate.kind == "x" else local(gate)
        if gate.controls:
            operation = cirq.ControlledGate(
                operation,
                control_values=[level for _, level in gate.controls],
                control_qid_shape=[qudits[name] for name, _ in gate.controls],
            )
        operations.append(operation.on(*(qids[name] for name in gate.qudits)))
    # Cirq knows only the qudits that an operation touches, so idle links get an identity.
    used = {name for gate in gates for name in gate.qudits}
    idle = [qid for name, qid in qids.items() if name not in used]
    identities = [cirq.IdentityGate(qid_shape=(qid.dimension,)).on(qid) for qid in idle]
    return cirq.Circuit(identities + operations)


def to_mqt(qudits: Mapping[str, int], gates: Sequence[Gate], tau: float, native: bool) -> Any:
    import numpy as np

    unitary = unitaries(qudits, checked_tau(tau))
    mqt = require("mqt.qudits.quantum_circuit", "mqt")
    line = {name: n for n, name in enumerate(qudits)}
    circuit = mqt.QuantumCircuit(len(qudits), list(qudits.values()), 0)
    for gate in gates:
        target = line[gate.target]
        if not gate.controls and native:
            _mqt_single(circuit, target, unitary(gate))
        elif not gate.controls:
            circuit.cu_one(target, unitary(gate))
        elif native and gcx_count([gate]):
            ((name, level),) = gate.controls
            _mqt_gcx(circuit, line[name], level, target, gate.levels)
        elif native:
            raise ValueError(
                "MQT Qudits has no native form for a controlled gate other than GCX; "
                "pass native=False, or use the scheme 'best'"
            )
        else:
            # Its simulators mishandle `control`, so the controls go into the matrix.
            names, levels = sorted(gate.qudits, key=line.__getitem__), dict(gate.controls)
            change = np.eye(1)
            for name in names:
                identity = np.eye(qudits[name])
                local = (
                    np.diag(identity[levels[name]]) if name in levels else unitary(gate) - identity
                )
                change = np.kron(change, local)
            add = circuit.cu_two if len(names) == 2 else circuit.cu_multi
            add([line[name] for name in names], np.eye(len(change)) + change)
    return circuit


def _mqt_single(circuit: Any, line: int, matrix: Any) -> None:
    """A single-qudit unitary as `virtrz` and `r` gates, by Givens elimination."""
    rotations = []
    for a, b in combinations(range(len(matrix)), 2):
        x, y = matrix[a, a], matrix[b, a]
        if abs(y) > 1e-15:
            half, phi = math.atan2(abs(y), abs(x)), cmath.phase(y) - cmath.phase(x) - math.pi / 2
            cosine, sine = math.cos(half), -1j * math.sin(half) * cmath.exp(1j * phi)
            matrix[[a, b]] = [[cosine, -sine.conjugate()], [sine, cosine]] @ matrix[[a, b]]
            rotations.append([a, b, -2 * half, phi])
    for level, value in enumerate(matrix.diagonal()):
        if angle := cmath.phase(value):
            circuit.virtrz(line, [level, -angle])
    for rotation in reversed(rotations):
        circuit.r(line, rotation)


def _mqt_gcx(circuit: Any, control: int, level: int, target: int, pair: Sequence[int]) -> None:
    """A GCX from MQT's `cx`, which is -i X on two levels and so has the wrong determinant.

    Beyond qubits, X is rotated into a sign on one level. That is a phase on the control times
    one z-rotation for each other level, and each z-rotation is two `cx` about different axes.
    """
    (a, b), size = sorted(pair), circuit.dimensions[target]
    circuit.virtrz(control, [level, -math.pi / size])
    if size == 2:
        circuit.cx([control, target], [a, b, level, 0.0])
        return
    circuit.r(target, [a, b, -math.pi / 2, math.pi / 2])
    for n in sorted({*range(size)} - {b}):
        for axis in 0.0, math.pi + math.copysign(math.pi / size, b - n):
            circuit.cx([control, target], [min(n, b), max(n, b), level, axis])
    circuit.r(target, [a, b, math.pi / 2, math.pi / 2])
