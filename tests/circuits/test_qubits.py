"""The scheme `qubits`: its gates, counts, file and exports."""

import json
import math
import pickle
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from circuits.oracle import Model, run_in_cirq

from qgroup_exact import I, Number, sqrt
from qgroup_exact.circuits import Circuit, Gate, plaquette_step
from qgroup_exact.lattice import Chain, Plaquette, polygon
from qgroup_exact.lattice.operators import box

# It holds a rotation, a fixed boundary and qubits. It must never be regenerated.
VERSION_2 = Path(__file__).with_name("version-2.json")


def step_of(k, sides=4):
    return plaquette_step(k, "qubits", None if sides == 4 else polygon(sides))


@pytest.mark.parametrize(
    ("k", "sides"), [(1, 4), (1, 7), (2, 1), (2, 3), (3, 2), (3, 3), (4, 2), (5, 2), (6, 1), (7, 1)]
)
def test_the_saved_gates_are_the_matrix_exponential(k, sides):
    step = step_of(k, sides)
    model = Model(step.to_json())
    vector = model.sample()
    got = model.run(model.data["gates"], 0.83, vector)
    assert np.allclose(got, model.evolved(0.83, vector), rtol=0, atol=1e-11)
    assert step.verify().verdict == "proved"


@pytest.mark.parametrize(("k", "most"), {1: 9, 2: 90, 3: 94, 4: 1648}.items())
def test_the_square_is_proved_with_few_cnots(k, most):
    step = step_of(k)
    assert step.gcx_count <= most and step.other_count == 0
    assert list(step.qudits) == [
        f"{x}_{n}" for x in step.lattice.links for n in range(k.bit_length())
    ]
    assert set(step.qudits.values()) == {2}
    assert step.verify().verdict == "proved"


@pytest.mark.parametrize(("k", "sides"), [(2, 6), (3, 7), (6, 2)])
def test_other_rings_are_proved(k, sides):
    assert step_of(k, sides).verify().verdict == "proved"


@pytest.mark.parametrize("k", [1, 2, 3])
def test_a_sign_and_repeated_legs(k):
    ring = Chain(2).plaquettes[0]
    step = plaquette_step(k, "qubits", Plaquette(ring.lattice, ring.ring, -1))
    assert "(-1) Box" in step.claim and step.verify().verdict == "proved"


def test_level_8_is_refused():
    with pytest.raises(ValueError, match="k <= 7"):
        plaquette_step(8, "qubits")


def test_cirq_has_named_qubits():
    step = step_of(3, 3)
    model = Model(step.to_json())
    assert {(q.name, q.dimension) for q in step.to_cirq(0).all_qubits()} == {
        (name, 2) for name in model.names
    }
    vector = model.sample()
    assert np.allclose(run_in_cirq(step, model, -1.3, vector), model.evolved(-1.3, vector))


def run_in_qiskit(circuit, model, vector):
    from qiskit.quantum_info import Statevector

    start = Statevector(model.embed(vector)).reverse_qargs()
    return start.evolve(circuit).reverse_qargs().data


@pytest.mark.parametrize(("k", "scheme"), [(2, "qubits"), (3, "qubits"), (1, "sectors")])
def test_qiskit_keeps_tau_a_parameter(k, scheme):
    step = plaquette_step(k, scheme)
    model, circuit = Model(step.to_json()), step.to_qiskit()
    assert [parameter.name for parameter in circuit.parameters] == ["tau"]
    assert [register.name for register in circuit.qregs] == model.names
    assert circuit.count_ops().get("cx", 0) == step.gcx_count
    vector = model.sample()
    got = run_in_qiskit(circuit.assign_parameters([0.7]), model, vector)
    assert np.allclose(got, model.evolved(0.7, vector), rtol=0, atol=1e-11)


def test_qiskit_takes_numbers_expressions_and_our_openqasm():
    from qiskit import qasm3
    from qiskit.circuit import Parameter

    step = step_of(3, 2)
    model = Model(step.to_json())
    vector = model.sample()
    for circuit in (
        step.to_qiskit(Fraction(3, 5)),
        step.to_qiskit(2 * Parameter("t")).assign_parameters([0.3]),
        qasm3.loads(step.to_qasm()).assign_parameters([0.6]),
    ):
        assert np.allclose(run_in_qiskit(circuit, model, vector), model.evolved(0.6, vector))
    with pytest.raises(ValueError, match="scheme 'qubits'"):
        plaquette_step(2).to_qiskit()


def test_the_circuit_survives_transpiling_to_a_line():
    from qiskit import transpile
    from qiskit.quantum_info import Operator
    from qiskit.transpiler import CouplingMap

    circuit = step_of(3, 1).to_qiskit()
    line = CouplingMap.from_line(circuit.num_qubits)
    routed = transpile(
        circuit, coupling_map=line, basis_gates=["cx", "rz", "sx"], seed_transpiler=0
    )
    assert Operator.from_circuit(routed.assign_parameters([0.4])) == Operator(
        circuit.assign_parameters([0.4])
    )


def test_version_2_loads_and_is_written_only_when_needed():
    circuit = Circuit.load(VERSION_2)
    assert circuit.qubits and circuit.boundary["t_in"] == Fraction(1, 2)
    assert "rotation" in {gate.kind for gate in circuit.gates}
    assert circuit.verify().verdict == "proved"
    assert pickle.loads(pickle.dumps(circuit)).to_json() == circuit.to_json()
    assert json.loads(step_of(1).to_json())["version"] == 2
    assert json.loads(plaquette_step(3).to_json())["version"] == 1


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda data: data.update(version=1), "unknown key"),
        (lambda data: data.update(qubits=1), "true or false"),
        (lambda data: data.update(qubits=False), "one of the links"),
        (lambda data: data["boundary"].update(q0=0), "external links"),
        (lambda data: data["boundary"].update(t_in=9), "from 0 to 3"),
        (lambda data: data["fixed"].update(q0=0), "as the boundary implies"),
        (lambda data: data["fixed"].update(b_in=float(data["fixed"]["b_in"])), "an integer"),
        (lambda data: data["equal"].update(t0="b0"), "as the boundary implies"),
        (lambda data: data.pop("boundary"), "as the boundary implies"),
        (lambda data: data["gates"][-1].update(target="t_in_0"), "one of the qubits"),
        (lambda data: data["gates"][-1].update(levels=[0, 2]), "from 0 to 1"),
        (lambda data: data.update(numbers=[[]] * len(data["numbers"])), "modulus 1|unitary"),
    ],
)
def test_a_malformed_version_2_names_its_fault(edit, message):
    data = json.loads(VERSION_2.read_text())
    edit(data)
    with pytest.raises(ValueError, match=message):
        Circuit.from_json(json.dumps(data))


def test_version_1_has_no_rotation():
    step = plaquette_step(1)
    turn = Gate("rotation", "q_l", (0, 1), (Number(-1),), weights=(Fraction(2),))
    text = Circuit(1, step.lattice, [(step.parts[0][0], [turn, *step.gates])]).to_json()
    assert Circuit.from_json(text).verify().verdict == "proved"
    with pytest.raises(ValueError, match="in version 1"):
        Circuit.from_json(text.replace('"version": 2', '"version": 1'))


def with_gates(step, gates):
    return Circuit(step.k, step.lattice, [(step.parts[0][0], gates)], qubits=True)


@pytest.mark.parametrize(("k", "sides"), [(2, 3), (3, 2)])
def test_a_fault_in_both_halves_is_never_proved(k, sides):
    step = step_of(k, sides)
    model = Model(step.to_json())
    vector, rng, wrong = model.sample(), random.Random(k), 0
    expected = model.evolved(0.83, vector)
    for n in rng.sample(range(len(step.gates) // 2 - 3), 8):
        gates = list(step.gates)
        gate = gates[n]
        changes = [gate._replace(inverse=True, levels=gate.levels), gate._replace(controls=())]
        gates[n] = changes[gate.kind == "x"]
        gates[-1 - n] = gates[n].adjoint()
        faulty = with_gates(step, gates)
        saved = Model(faulty.to_json(), model.states)
        same = np.allclose(saved.run(saved.data["gates"], 0.83, vector), expected, 0, 1e-10)
        assert faulty.verify().verdict == ("proved" if same else "refuted"), n
        wrong += not same
    assert wrong > 3


@pytest.mark.parametrize("error", [Fraction(1, 10**60), Fraction(1, 2), Fraction(1)])
def test_a_wrong_weight_is_refuted(error):
    step = step_of(3, 2)
    gates = list(step.gates)
    n = next(n for n, gate in enumerate(gates) if len(gate.weights) == 2)
    gates[n] = gates[n]._replace(weights=(gates[n].weights[0], gates[n].weights[1] + error))
    gates[-1 - n] = gates[n].adjoint()
    assert with_gates(step, gates).verify().verdict == "refuted"


def test_angles_that_cancel_only_by_a_hidden_relation_are_undecided():
    step, unit = step_of(1), (3 + 4 * I) / 5
    turn = Gate(
        "rotation", "q_l_0", (0, 1), (unit, unit**2), weights=(Fraction(2, 3), Fraction(-1, 3))
    )
    assert with_gates(step, [turn, *step.gates]).verify().verdict == "undecided"


def test_half_of_a_full_turn_is_not_nothing():
    step = step_of(1)
    turn = Gate("rotation", "q_l_0", (0, 1), (Number(-1),) * 2, weights=(Fraction(1, 2),) * 2)
    assert with_gates(step, [turn, *step.gates]).verify().verdict == "refuted"


def test_a_fault_in_box_stops_the_proof(plant):
    text = step_of(3, 3).to_json()
    plant(
        box,
        "corner_factor",
        lambda f: lambda kernel, leg, *x: f(kernel, leg, *x) * (-1) ** (leg == 3),
    )
    assert Circuit.from_json(text).verify().verdict == "refuted"


def test_counts_agree_with_qiskit():
    from qiskit.quantum_info import Operator, Pauli

    step = step_of(3)
    circuit = step.to_qiskit(0.123)
    assert step.two_qudit_depth == circuit.depth(lambda x: len(x.qubits) == 2)
    names = [sorted(circuit.find_bit(q).index for q in x.qubits) for x in circuit.data]
    wires = list(step.qudits)
    pairs = [(wires[x[0]], wires[x[1]]) for x in names if len(x) == 2]
    assert step.pairs == {pair: pairs.count(pair) for pair in pairs}

    def is_clifford(gate):
        u, paulis = Operator(gate).data, [Pauli(name).to_matrix() for name in "XYZ"]
        overlaps = [abs(np.trace(u @ x @ u.conj().T @ y)) for x in paulis for y in paulis]
        return all(math.isclose(x, 2) or x < 1e-9 for x in overlaps)

    singles = [x.operation for x in circuit.data if len(x.qubits) == 1]
    assert step.non_clifford_count == sum(not is_clifford(gate) for gate in singles)


def test_rotations_of_qudits_are_counted_by_their_two_levels():
    step, half = plaquette_step(2), sqrt(Fraction(1, 2))
    gates = {
        Gate("x", "q_l", (0, 2)): 0,
        Gate("phase", "q_l", (1, 2), (I, (1 + I) * half)): 1,
        Gate("givens", "q_l", (0, 1), (Number(1), Number(1))): 0,
        Gate("givens", "q_l", (0, 1), (Number(1), Number(2))): 1,
        Gate("evolve", "q_l", (0, 2), (half, -half)): 1,
        Gate("evolve", "q_l", (1, 2), (half, Number(2))): 2,
        Gate("evolve", "q_l", (0, 1, 2), (half,) * 3): 0,
    }
    for gate, count in gates.items():
        assert Circuit(2, step.lattice, [(step.parts[0][0], [gate])]).non_clifford_count == count


def test_rotations_are_drawn_with_their_exact_angles():
    drawing = step_of(3, 1).draw(width=400)
    assert "Ry(1/2*pi-alpha1)" in drawing and "alpha1 = acos(" in drawing
