"""Trotter steps with a fixed boundary or in layers, and their states."""

import json
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from circuits.oracle import Model
from scipy.sparse.linalg import expm_multiply

from qgroup_exact import SU2k
from qgroup_exact.circuits import Circuit, plaquette_step, trotter_step
from qgroup_exact.circuits.gates import renamed
from qgroup_exact.circuits.synthesis.steps import plaquette_plan, trotter_plan
from qgroup_exact.lattice import Chain, Hamiltonian, Lattice, Tiling, honeycomb, polygon

HALF = Fraction(1, 2)


def whiskered():
    """A triangle, one of whose legs forks before it ends."""
    vertices = [("a", "x", "y"), ("b", "y", "z"), ("stem", "z", "x"), ("stem", "c", "d")]
    return Tiling(Lattice(dict(enumerate(vertices))), [("x", "y", "z")])


CASES = {
    "one square": (lambda: Chain(1, False), {}),
    "two squares": (lambda: Chain(2, False), {}),
    "a string": (lambda: Chain(2, False), {"t_in": HALF, "b_out": HALF}),
    "four legs": (lambda: Chain(1, False), {"t_in": HALF, "b_in": 1, "t_out": 1, "b_out": HALF}),
    "one leg": (lambda: Chain(1, False), {"t_in": 1}),
    "two hexagons": (lambda: honeycomb(1, 2), {}),
    "a fork": (whiskered, {"a": HALF, "c": HALF}),
    "an open fork": (whiskered, {"a": HALF, "b": HALF, "c": HALF, "d": HALF}),
}


@pytest.mark.parametrize(
    ("name", "k", "scheme"),
    [(name, k, scheme) for name in CASES for k, scheme in ((2, "best"), (3, "qubits"))]
    + [("a string", 1, "qubits"), ("a string", 2, "qubits"), ("a string", 3, "best")]
    + [("a fork", 4, "qubits"), ("a fork", 5, "qubits"), ("a fork", 2, "sectors")],
)
def test_a_step_with_its_boundary_fixed_is_the_product_formula(name, k, scheme):
    tiling, boundary = CASES[name]
    hamiltonian = Hamiltonian(tiling(), SU2k(k), "4/5", "deformed", boundary=boundary)
    step = trotter_step(hamiltonian, 2, scheme, fix_boundary=True, layers=True)
    basis = hamiltonian.basis()
    model = Model(step.to_json(), [tuple(int(2 * j) for j in state) for state in basis])
    electric = 0.4 * model.casimir(deformed=True)
    magnetic = -sum(model.box(list(each.ring)) for each in hamiltonian.tiling.plaquettes) / 0.8
    expected = vector = model.sample()
    for term in electric / 2, magnetic, electric / 2:
        expected = expm_multiply(-0.3j * term, expected)
    got = model.run(model.data["gates"], 0.3, vector)
    assert np.allclose(got, model.embed(expected), rtol=0, atol=1e-11)
    assert np.allclose(got[list(map(step.index, basis))], expected)
    assert [step.state(step.index(state, True), True) for state in basis] == basis
    assert step.verify().verdict == "proved"


def test_one_open_plaquette_is_one_qutrit():
    hamiltonian = Hamiltonian(Chain(1, periodic=False), SU2k(2), 1)
    plain, step = trotter_step(hamiltonian), trotter_step(hamiltonian, fix_boundary=True)
    assert (len(plain.qudits), plain.gcx_count, plain.boundary) == (9, 230, None)
    assert (dict(step.qudits), step.gcx_count) == ({"q0": 3}, 0)
    loaded = Circuit.from_json(step.to_json())
    assert "t_in = 0, b_in = 0" in loaded.claim and "q0 = t0 = b0 = q1" in loaded.claim
    assert loaded.index({"q0": 1}) == 2


def test_gates_for_one_boundary_fail_on_another():
    boundary = CASES["four legs"][1]
    hamiltonian = Hamiltonian(Chain(1, False), SU2k(3), 1, boundary=boundary)
    data = json.loads(trotter_step(hamiltonian, fix_boundary=True).to_json())
    for key in "boundary", "fixed":
        data[key].update(t_in=2, b_in=1)
    assert Circuit.from_json(json.dumps(data)).verify().verdict == "refuted"


@pytest.mark.parametrize("length", [1, 3])
def test_a_boundary_without_states_is_refused(length):
    """Each ring of the longer chain has states by itself."""
    chain = Chain(length, False)
    with pytest.raises(ValueError, match="t_in = 1/2, as it breaks Gauss's law"):
        trotter_step(Hamiltonian(chain, SU2k(2), 1, boundary={"t_in": HALF}), fix_boundary=True)
    string = Hamiltonian(chain, SU2k(2), 1, boundary={"t_in": HALF, "t_out": HALF})
    data = json.loads(trotter_step(string, fix_boundary=True).to_json())
    for key in "boundary", "fixed":
        data[key].update(t_out=2)
    with pytest.raises(ValueError, match="Gauss's law"):
        Circuit.from_json(json.dumps(data))


def test_without_a_boundary_there_is_nothing_to_fix():
    hamiltonian = Hamiltonian(Chain(2), SU2k(1), 1)
    fixed = trotter_step(hamiltonian, fix_boundary=True)
    assert fixed.to_json() == trotter_step(hamiltonian).to_json()


@pytest.mark.parametrize("scheme", ["best", "qubits"])
def test_layers_stop_the_depth_from_growing(scheme):
    steps = [
        trotter_step(Hamiltonian(Chain(length), SU2k(2), 1), scheme=scheme, layers=True)
        for length in (4, 8, 16, 41)
    ]
    one = plaquette_step(2, scheme)
    assert [step.gcx_count // one.gcx_count for step in steps] == [4, 8, 16, 41]
    assert all(step.depth <= 4 * one.depth + 10 for step in steps)
    assert steps[2].verify().verdict == "proved"
    auxiliaries = [name for name in steps[2].qudits if name.startswith("aux")]
    assert len(auxiliaries) > 3 if scheme == "best" else not auxiliaries


def test_layers_apply_the_same_operator():
    prism = Tiling.from_networkx(nx.circular_ladder_graph(3))
    for tiling in Chain(6), prism:
        hamiltonian = Hamiltonian(tiling, SU2k(1), 1)
        states = [tuple(int(2 * j) for j in state) for state in hamiltonian.basis()]
        images = []
        for layers in False, True:
            model = Model(
                trotter_step(hamiltonian, 1 + (tiling is prism), layers=layers).to_json(), states
            )
            images.append(model.run(model.data["gates"], 0.4, model.sample()))
        assert np.allclose(*images)


def test_an_auxiliary_is_never_named_as_a_link():
    chain = Chain(6)
    names = {link: link for link in chain.lattice.links} | {"q0": "aux_1"}
    vertices = {v: [names[x] for x in links] for v, links in chain.lattice.vertices.items()}
    tiling = Tiling(Lattice(vertices), [[names[x] for x in p.ring] for p in chain.plaquettes])
    step = trotter_step(Hamiltonian(tiling, SU2k(2), 1), layers=True)
    assert (step.qudits["aux_1"], step.qudits["aux_2"]) == (3, 5)
    assert step.verify().verdict == "proved"
    *others, (factor, gates) = step.parts
    wires = {name: name for name in step.qudits} | {"aux": "aux_1", "aux_2": "aux_1"}
    borrowing = [gate for gate in renamed(gates, wires) if len({*gate.qudits}) == len(gate.qudits)]
    assert Circuit(2, step.lattice, [*others, (factor, borrowing)]).verify().verdict == "refuted"


def test_indices_follow_cirq_and_qiskit():
    step = plaquette_step(3, "qubits", polygon(1))
    assert list(step.qudits) == ["r0_0", "r0_1", "l0_0", "l0_1"]
    assert step.index([HALF, 1]) == step.index({"l0": 1, "r0": "1/2"}) == 0b1001
    assert step.index([1, 0]) == 0b0100 and step.index([1, 0], little_endian=True) == 0b0010
    assert step.state(0b0100) == (1, 0)


def test_what_is_no_physical_state_has_no_index():
    step = plaquette_step(2)
    fixed = trotter_step(Hamiltonian(Chain(1, False), SU2k(2), 1), fix_boundary=True)
    for call, message in [
        (lambda: step.index([0] * 7), "one spin for each"),
        (lambda: step.index({"q_l": 0}), "one spin for each"),
        (lambda: step.index([HALF] + [0] * 7), "not physical"),
        (lambda: step.index([5] * 4 + [0] * 4), "not physical"),
        (lambda: step.state(1), "aux is not at 0"),
        (lambda: step.state(5), "not physical"),
        (lambda: step.state(-1), "out of range"),
        (lambda: fixed.index({"q0": 1, "t_in": 1}), "boundary makes it 0"),
        (lambda: plaquette_step(2, "qubits", polygon(1)).state(0b1100), "not physical"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


def test_no_drawing_that_fits_is_refused_early():
    plans = [
        plaquette_plan(k, s, polygon(n)) for k in (1, 3) for s in ("best", "qubits") for n in (2, 5)
    ]
    plans += [plaquette_plan(k, "qubits", polygon(n)) for k, n in [(5, 2)]]
    plans.append(trotter_plan(Hamiltonian(Chain(5, False), SU2k(1), 1), 1, "best", True, False))
    assert all(plan.fewest_gates() <= len(plan.circuit().gates) for plan in plans)


@pytest.mark.parametrize(
    "words",
    [
        "--k 12 --format text",
        "--k 7 --scheme qubits --format quantikz",
        "--k 8 --scheme baseline --givens",
        "--k 7 --scheme qubits --format qasm --tau inf",
        "--k 6 --scheme qubits --plaquettes 900 --g2 1",
        "--k 12 --blocks",
        "--k 12 --layers",
    ],
)
def test_a_refusal_comes_before_the_work(words, monkeypatch, capsys):
    from qgroup_exact.cli.main import main

    monkeypatch.setattr("qgroup_exact.circuits.synthesis.plan.Plan.circuit", None)
    assert main(["circuit", *words.split()]) == 2
    assert capsys.readouterr().err


def test_the_flags_and_the_counts(capsys, tmp_path):
    from qgroup_exact.cli.main import main

    words = "circuit --k 3 --scheme qubits --plaquettes 2 --g2 1 --open --fix-boundary --layers"
    assert main([*words.split(), "-o", str(tmp_path / "c.json")]) == 0
    step = Circuit.load(tmp_path / "c.json")
    assert len(step.qudits) == 6 and main(["verify", str(tmp_path / "c.json"), "--exact"]) == 0
    capsys.readouterr()
    assert main([*words.split(), "--format", "counts"]) == 0
    counts = dict(line.strip().rsplit(None, 1) for line in capsys.readouterr().out.splitlines())
    assert int(counts["CNOT gates"]) == step.gcx_count
    assert int(counts["two-qubit depth"]) == step.two_qudit_depth
    assert int(counts["interacting pairs"]) == len(step.pairs)
    assert main(["circuit", "--k", "500", "--blocks", "--format", "text"]) == 0
    assert capsys.readouterr().out == plaquette_step(1).draw(blocks=True)
