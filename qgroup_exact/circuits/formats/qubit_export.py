"""Hand a list of qubit gates to OpenQASM or Qiskit, as x, h, p, ry and a global phase."""

import cmath
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from qgroup_exact._extras import require
from qgroup_exact.circuits.formats.export import checked_tau, unitaries
from qgroup_exact.circuits.gates import Gate, hadamard
from qgroup_exact.numbers.number import Number


class _Call(NamedTuple):
    """A gate whose phases are the same in every tool. If it is `timed`, tau scales its angle."""

    name: str
    wires: Sequence[int]  # the controls, then the target; "gphase" has none
    angle: float | None = None
    timed: bool = False


def check_qubits(qudits: Mapping[str, int], tool: str) -> None:
    for name, size in qudits.items():
        if size != 2:
            raise ValueError(
                f"{tool} has only qubits, and {name} has {size} levels; use the scheme 'qubits'"
            )


def _calls(qudits: Mapping[str, int], gates: Sequence[Gate]) -> Iterator[_Call]:
    """Some tools lack a control on 0 or a controlled global phase, so neither is used."""
    line, unitary = {name: n for n, name in enumerate(qudits)}, unitaries(qudits, 0)
    for gate in gates:
        wires = [line[name] for name in gate.qudits]
        flips = [_Call("x", [line[name]]) for name, level in gate.controls if not level]
        yield from flips
        for name, angle in _factors(gate, unitary):
            timed = gate.kind == "evolve"
            if name == "gphase" and angle:
                yield _Call("p" if gate.controls else name, wires[:-1], angle, timed)
            elif angle != 0:
                yield _Call(name, wires, angle, timed)
        yield from flips


def _factors(gate: Gate, unitary: Callable[[Gate], Any]) -> list[tuple[str, float | None]]:
    if gate.kind == "x":
        return [("x", None)]
    if gate.kind == "evolve":
        rates = dict(zip(gate.levels, gate.values, strict=True))
        low, high = (rates.get(n, Number(0)) * (-1 if gate.inverse else 1) for n in (0, 1))
        return [("gphase", float(low)), ("p", float(high - low))]
    if gate._replace(inverse=False) == hadamard(gate.target):
        return [("h", None)]
    (a, b), (c, d) = unitary(gate)
    if gate.kind in ("rotation", "givens"):
        return [("ry", 2 * math.atan2(c.real, a.real))]
    common = cmath.phase(a or c)
    after = cmath.phase(c or d) - common
    before = cmath.phase(-b) - common if b else 0
    return [("gphase", common), ("p", before), ("ry", 2 * math.atan2(abs(c), abs(a))), ("p", after)]


def to_qasm(qudits: Mapping[str, int], gates: Sequence[Gate], tau: float | None) -> str:
    check_qubits(qudits, "OpenQASM")
    # The name tau is taken: in OpenQASM 3 it is the constant 2 pi.
    time = "time_step" if tau is None else f"({checked_tau(tau)!r})"
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";']
    lines += [f"input float[64] {time};"] * (tau is None)
    lines += [f"// q[{n}]: {name}" for n, name in enumerate(qudits)] + [f"qubit[{len(qudits)}] q;"]
    for name, wires, angle, timed in _calls(qudits, gates):
        call = name if angle is None else f"{name}({angle!r}{f' * {time}' * timed})"
        statement = "ctrl @ " * (len(wires) - 1) + call
        statement = "cx" if statement == "ctrl @ x" else statement
        lines.append(f"{statement} {', '.join(f'q[{n}]' for n in wires)}".rstrip() + ";")
    return "\n".join(lines) + "\n"


def to_qiskit(qudits: Mapping[str, int], gates: Sequence[Gate], tau: Any) -> Any:
    check_qubits(qudits, "Qiskit")
    qiskit, library = (require(f"qiskit.circuit{name}", "qiskit") for name in ("", ".library"))
    if tau is None:
        tau = qiskit.Parameter("tau")
    elif not isinstance(tau, qiskit.ParameterExpression):
        tau = checked_tau(tau)
    makers = {"x": library.XGate, "h": library.HGate, "p": library.PhaseGate, "ry": library.RYGate}
    circuit = qiskit.QuantumCircuit(*(qiskit.QuantumRegister(1, name) for name in qudits))
    phases = {False: 0.0, True: 0.0}
    for name, wires, angle, timed in _calls(qudits, gates):
        if name == "gphase":
            phases[timed] += angle or 0
            continue
        gate = makers[name]() if angle is None else makers[name](angle * tau if timed else angle)
        circuit.append(gate.control(len(wires) - 1, annotated=False) if wires[1:] else gate, wires)
    circuit.global_phase = phases[False] + (phases[True] * tau if phases[True] else 0)
    return circuit
