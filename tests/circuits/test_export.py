import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
import sympy
from circuits.oracle import Model, run_in_cirq
from flint import fmpq

from qgroup_exact import I
from qgroup_exact.circuits import plaquette_step
from qgroup_exact.lattice import polygon


@pytest.mark.parametrize(
    ("k", "scheme"),
    [(1, "best"), (1, "parity"), (1, "baseline"), (2, "best"), (2, "sectors"), (2, "reduced")],
)
def test_cirq_equals_the_matrix_exponential_with_its_phase(k, scheme):
    step = plaquette_step(k, scheme)
    model = Model(step.to_json())
    names = {qid.name: qid.dimension for qid in step.to_cirq(0).all_qubits()}
    assert names == dict(zip(model.names, model.shape, strict=True))
    vector = model.sample()
    got = run_in_cirq(step, model, -1.3, vector)
    assert np.allclose(got, model.evolved(-1.3, vector), rtol=0, atol=1e-11)


@pytest.mark.parametrize(
    ("k", "scheme", "sides", "backend", "native"),
    [
        (1, "best", 4, "tnsim", True),
        (2, "best", 4, "misim", True),
        (3, "best", 3, "misim", True),
        (1, "parity", 4, "tnsim", False),
        (1, "sectors", 3, "tnsim", False),
    ],
)
def test_mqt_equals_the_matrix_exponential(k, scheme, sides, backend, native):
    from mqt.qudits.simulation import MQTQuditProvider

    step = plaquette_step(k, scheme, polygon(sides))
    model = Model(step.to_json())
    box = model.box(model.data["factors"][0]["links"])
    busiest = np.argmax(np.diff(box.indptr) + [state.count(1) / 100 for state in model.states])
    circuit = step.to_mqt(0.7, native)
    gates, circuit.instructions = circuit.instructions, []
    for line, level in enumerate(model.states[busiest]):
        if level:
            circuit.r(line, [0, level, np.pi, np.pi / 2])
    circuit.instructions += gates
    got = MQTQuditProvider().get_backend(backend).run(circuit).result().get_state_vector()
    expected = model.evolved(0.7, np.eye(len(model.states), dtype=complex)[busiest])
    assert np.allclose(got.ravel(), expected, rtol=0, atol=1e-9)


def run_qasm(source, model, tau, vector):
    """An interpreter for the few statements of OpenQASM 3 that the export uses."""
    state = model.embed(vector).reshape(model.shape)
    body = source.split("] q;\n")[1].replace("cx ", "ctrl @ x ")
    for line in body.splitlines():
        match = re.fullmatch(r"((?:ctrl @ )*)(\w+)(?:\((.*)\))? ?((?:q\[\d+\],? ?)*);", line)
        modifiers, name, argument, wires = match.groups()
        factors = (argument or "0").replace("time_step", str(tau)).split(" * ")
        angle = np.prod([float(factor.strip("()")) for factor in factors])
        wires, where = list(map(int, re.findall(r"\d+", wires))), [slice(None)] * state.ndim
        for _ in range(modifiers.count("ctrl")):
            where[wires.pop(0)] = slice(1, 2)
        if name == "gphase":
            assert not wires and not modifiers
            state *= np.exp(1j * angle)
            continue
        rotation = scipy.linalg.expm([[0, -angle / 2], [angle / 2, 0]])
        fixed = {"x": [[0, 1], [1, 0]], "h": scipy.linalg.hadamard(2) / np.sqrt(2)}
        matrix = (fixed | {"p": np.diag([1, np.exp(1j * angle)]), "ry": rotation})[name]
        view = np.moveaxis(state[tuple(where)], *wires, 0)
        view[:] = np.tensordot(matrix, view, 1)
    return state.ravel()


@pytest.mark.parametrize("scheme", ["best", "parity", "sectors"])
@pytest.mark.parametrize("tau", [None, -0.4])
def test_openqasm_equals_the_matrix_exponential(scheme, tau):
    step = plaquette_step(1, scheme)
    model, source = Model(step.to_json()), step.to_qasm(tau)
    assert source.startswith("OPENQASM 3.0;") and "tau" not in source  # It would mean 2 pi.
    assert ("input float[64] time_step;" in source) == (not tau)
    vector = model.sample()
    got = run_qasm(source, model, -0.4, vector)
    assert np.allclose(got, model.evolved(-0.4, vector), rtol=0, atol=1e-12)


def test_what_cannot_be_exported_says_why():
    with pytest.raises(ValueError, match="only qubits"):
        plaquette_step(2).to_qasm()
    with pytest.raises(ValueError, match="native=False"):
        plaquette_step(1, "sectors").to_mqt(0.1)
    with pytest.raises(ValueError, match="limited to"):
        plaquette_step(4).draw()
    with pytest.raises(ValueError, match="eigenbasis"):
        plaquette_step(2, "baseline").lowered()
    for tau in "0.1", 1j, I, None, True, np.nan, -np.inf, 10**400, sympy.Symbol("t", real=True):
        with pytest.raises((TypeError, ValueError), match="tau = "):
            plaquette_step(1).to_cirq(tau)


def test_tau_may_be_any_real_number():
    step = plaquette_step(1)
    for half in Fraction(1, 2), Decimal("0.5"), np.float32(0.5), sympy.S.Half, fmpq(1, 2), I**4 / 2:
        assert step.to_qasm(half) == step.to_qasm(0.5)
