"""Hand a gate list to Cirq, MQT Qudits or OpenQASM. Floats first appear here."""

import cmath
import math
import numbers
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from typing import Any

from qgroup_exact._extras import require
from qgroup_exact.circuits.gates import AUXILIARY, Gate
from qgroup_exact.circuits.matrices import BallMatrices
from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.number import Number

_BITS = 192
_NEGLIGIBLE = 1e-30  # A ball's midpoint below this stands for a zero.


def _checked_tau(tau: Any) -> float:
    if isinstance(tau, bool | str) or not (
        isinstance(tau, numbers.Real | Decimal | Number) or getattr(tau, "is_real", None) is True
    ):
        raise TypeError(f"tau = {tau!r} is not a real number; pass one such as 0.1")
    if not math.isfinite(value := float(tau)):
        raise ValueError(f"tau = {tau!r} is not finite; pass a number such as 0.1")
    return value


def _unitaries(qudits: Mapping[str, int], tau: float) -> Callable[[Gate], Any]:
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
    unitary, cirq = _unitaries(qudits, _checked_tau(tau)), require("cirq", "cirq")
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


def to_mqt(qudits: Mapping[str, int], gates: Sequence[Gate], tau: float) -> Any:
    unitary = _unitaries(qudits, _checked_tau(tau))
    mqt = require("mqt.qudits.quantum_circuit", "mqt")
    # MQT Qudits checks a control's level against the first qudit, so the largest goes first.
    names = sorted(qudits, key=lambda name: name != AUXILIARY)
    line = {name: n for n, name in enumerate(names)}
    circuit = mqt.QuantumCircuit(len(names), [qudits[name] for name in names], 0)
    for gate in gates:
        controls = sorted((line[name], level) for name, level in gate.controls)
        operation = circuit.cu_one(line[gate.target], unitary(gate))
        operation.control([n for n, _ in controls], [level for _, level in controls])
    return circuit


def to_qasm(qudits: Mapping[str, int], gates: Sequence[Gate], tau: float | None) -> str:
    for name, size in qudits.items():
        if size != 2:
            raise ValueError(
                f"OpenQASM has only qubits, and {name} has {size} levels; "
                "use k = 1 with the scheme 'best', 'parity' or 'sectors'"
            )
    time = "tau" if tau is None else f"({_checked_tau(tau)!r})"
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";']
    lines += ["input float[64] tau;"] * (tau is None)
    wire = {name: f"q[{n}]" for n, name in enumerate(qudits)}
    lines += [f"// {wire[name]}: {name}" for name in qudits] + [f"qubit[{len(qudits)}] q;"]
    unitary = _unitaries(qudits, 0)
    for gate in gates:
        controls = [wire[name] for name, _ in gate.controls]
        prefix = "".join("ctrl @ " if level else "negctrl @ " for _, level in gate.controls)
        for call in _qubit_calls(gate, time, unitary):
            wires = controls if call.startswith("gphase") else [*controls, wire[gate.target]]
            statement = "cx" if prefix + call == "ctrl @ x" else prefix + call
            lines.append(f"{statement} {', '.join(wires)}".rstrip() + ";")
    return "\n".join(lines) + "\n"


def _qubit_calls(gate: Gate, time: str, unitary: Callable[[Gate], Any]) -> Iterator[str]:
    """A qubit gate as x, p, ry and gphase, whose phases are the same in every OpenQASM tool."""
    if gate.kind == "x":
        yield "x"
        return
    if gate.kind == "evolve":
        rates = dict(zip(gate.levels, gate.values, strict=True))
        low, high = (rates.get(n, Number(0)) * (-1 if gate.inverse else 1) for n in (0, 1))
        angles = [("gphase", float(low)), ("p", float(high - low))]
        yield from (f"{name}({rate!r} * {time})" for name, rate in angles if rate)
        return
    (a, b), (c, d) = unitary(gate)
    common = cmath.phase(a or c)
    after = cmath.phase(c or d) - common
    before = cmath.phase(-b) - common if b else 0
    tilt = 2 * math.atan2(abs(c), abs(a))
    angles = [("gphase", common), ("p", before), ("ry", tilt), ("p", after)]
    yield from (f"{name}({angle!r})" for name, angle in angles if angle)
