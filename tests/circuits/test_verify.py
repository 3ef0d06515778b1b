import copy
import json
import random
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from circuits.oracle import Model

from qgroup_exact import Number, SU2k, sqrt
from qgroup_exact.circuits import Circuit, Factor, Gate, plaquette_step, trotter_step
from qgroup_exact.circuits.gates import renamed
from qgroup_exact.circuits.verification import comparison
from qgroup_exact.circuits.verification.simulation import Exact
from qgroup_exact.lattice import Chain, Hamiltonian, polygon


def verdict(data):
    return Circuit.from_json(json.dumps(data)).verify()


def with_gates(circuit, gates):
    return Circuit(circuit.k, circuit.lattice, [(circuit.parts[0][0], gates)])


@pytest.mark.parametrize(
    ("k", "scheme", "sides", "states"),
    [(1, "best", 4, 16), (2, "best", 4, 136), (3, "best", 4, 752), (4, "best", 4, 3105)]
    + [(3, "sectors", 4, 752), (1, "parity", 4, 16), (2, "best", 6, 1584), (7, "best", 2, 280)]
    + [(2, "best", 1, 4)],
)
def test_exact_schemes_are_proved(k, scheme, sides, states):
    step = plaquette_step(k, scheme, None if sides == 4 else polygon(sides))
    result = step.verify()
    assert (result.verdict, result.bound) == ("proved", None)
    assert result.states == states == step.lattice.dimension(SU2k(k))


def test_the_shortcut_is_not_needed_for_a_proof(monkeypatch):
    monkeypatch.setattr(comparison.Comparison, "holds_by_peeling", lambda self, known: False)
    assert plaquette_step(3).verify().verdict == "proved"


@pytest.mark.parametrize("scheme", ["baseline", "reduced"])
def test_a_verdict_from_balls_says_so(scheme):
    result = plaquette_step(2, scheme).verify()
    assert result and result.verdict == "bounded" and 0 < result.bound < 1e-50
    assert "not an exact proof" in str(result) and f"{result.bound:g}" in str(result)


def mutate(data, position, rng):
    """Delete one gate, or change one of its fields, so that the file stays well formed."""
    gates = copy.deepcopy(data["gates"])
    gate = gates[position]
    changes = ["delete", "repeat"] + ["control", "free"] * ("controls" in gate)
    changes += ["inverse", "levels"] * (gate["gate"] != "x")
    match rng.choice(changes):
        case "delete":
            del gates[position]
        case "repeat":
            gates.insert(position, gate)
        case "control":
            gate["controls"][0][1] = int(not gate["controls"][0][1])
        case "free":
            gate["controls"].pop()
        case "inverse":
            gate["inverse"] = not gate.get("inverse")
        case "levels":
            gate["levels"] = gate["levels"][::-1]
    return gates


@pytest.mark.parametrize(
    ("k", "scheme", "sides", "trials"),
    [(1, "best", 4, 18), (1, "parity", 4, 40), (2, "best", 4, 20), (2, "sectors", 4, 10)]
    + [(3, "best", 3, 12), (2, "reduced", 2, 15), (1, "baseline", 3, 15)],
)
def test_a_changed_gate_is_refuted_exactly_if_it_matters(k, scheme, sides, trials):
    model = Model(plaquette_step(k, scheme, None if sides == 4 else polygon(sides)).to_json())
    rng, vector, refuted = random.Random(k), model.sample(), 0
    expected = model.evolved(0.83, vector)
    for position in rng.sample(range(len(model.data["gates"])), trials):
        gates = mutate(model.data, position, rng)
        result = verdict(model.data | {"gates": gates})
        wrong = not np.allclose(model.run(gates, 0.83, vector), expected, rtol=0, atol=1e-10)
        assert (result.verdict == "refuted") == wrong, (position, str(result))
        if wrong and (refuted := refuted + 1) <= 3:
            witness = tuple(2 * result.witness[name] for name in model.links)
            basis = np.eye(len(model.states), dtype=complex)[model.states.index(witness)]
            assert not np.allclose(model.run(gates, 0.83, basis), model.evolved(0.83, basis))
    assert refuted > trials / 3


def test_deleting_any_gate_at_level_1_is_refuted():
    step = plaquette_step(1)
    for n in range(len(step.gates)):
        assert with_gates(step, step.gates[:n] + step.gates[n + 1 :]).verify().verdict == "refuted"


def test_a_fault_mirrored_in_both_halves_is_refuted():
    step = plaquette_step(3)
    gates = list(step.gates)
    for n in [n for n, gate in enumerate(gates[:300]) if gate.target == "q_l"][::9]:
        mirrored = gates[:n] + gates[n + 1 : len(gates) - n - 1] + gates[len(gates) - n :]
        if gates[n].kind == "x":
            assert with_gates(step, mirrored).verify().verdict == "refuted", n


@pytest.mark.parametrize("kind", ["evolve", "givens"])
def test_an_error_of_1e_minus_100_is_refuted(kind):
    step = plaquette_step(3)
    gates = list(step.gates)
    n = next(n for n, gate in enumerate(gates) if gate.kind == kind)
    first, *rest = gates[n].values
    gates[n] = gates[n]._replace(values=(first + Fraction(1, 10**100), *rest))
    assert with_gates(step, gates).verify().verdict == "refuted"


def test_the_global_phase_and_the_auxiliary_count():
    step = plaquette_step(1)
    minus = Gate("phase", "q_l", (0, 1), (Number(-1), Number(-1)))
    assert with_gates(step, [*step.gates, minus]).verify().verdict == "refuted"
    left_on = Gate("x", "aux", (0, 3), controls=(("j_l_t", 1), ("q_r", 1)))
    result = with_gates(step, [*step.gates, left_on]).verify()
    assert result.verdict == "refuted" and result.witness["j_l_t"] == Fraction(1, 2)


def test_a_gate_on_unphysical_states_alone_changes_nothing():
    step = plaquette_step(1)
    idle = Gate("x", "aux", (0, 1), controls=(("j_l_t", 1), ("q_l", 0), ("j_a_t", 0)))
    assert with_gates(step, [idle, *step.gates]).verify().verdict == "proved"


def test_what_only_balls_can_see_is_undecided():
    step = plaquette_step(1)
    turn = Gate("givens", "q_l", (0, 1), (Number(1), 1 + sqrt(2)))
    back = turn._replace(values=(Number(1), -1 - sqrt(2)))
    result = with_gates(step, [turn, back, *step.gates]).verify()
    assert result.verdict == "undecided" and not result


def test_amplitudes_of_two_fields_are_kept_apart():
    numbers = Exact(SU2k(2).q_number(0))
    values = [numbers.of(SU2k(k).q_number(2)) for k in (2, 6)]
    assert [value.number for value in values] == [sqrt(2), SU2k(6).q_number(2)]
    assert values[1] + -values[1] is numbers.zero


def test_an_inexact_gate_that_no_physical_state_reaches_is_no_obstacle():
    step = plaquette_step(1)
    turn = Gate("givens", "aux", (1, 2), (Number(1), 1 + sqrt(2)))
    assert with_gates(step, [turn, *step.gates]).verify().verdict == "proved"


def test_link_names_cannot_make_two_links_read_as_the_square():
    text = plaquette_step(1, plaquette=polygon(2)).to_json()
    circuit = Circuit.from_json(text.replace("r0", "j_a_t, q_l").replace("r1", "j_a_b, q_r"))
    assert circuit.claim.endswith("the ring ('j_a_t, q_l', 'j_a_b, q_r')")


def test_a_claim_says_so_if_it_covers_more_than_the_physical_states():
    tadpole = polygon(1).lattice  # Its leg has the spin 0 in every physical state at k = 1.
    result = Circuit(1, tadpole, [(Factor("ordinary", ("l0",), Fraction(1)), [])]).verify()
    assert result.witness == {"l0": Fraction(1, 2)}
    assert result.claim.endswith("on all states physical at its ring")


def test_gates_built_by_hand_get_clear_errors():
    step = plaquette_step(1)
    with pytest.raises(ValueError, match="'q', which is not a link"):
        with_gates(step, [Gate("x", "q", (0, 1))])
    with pytest.raises(TypeError, match="must be a Number"):
        with_gates(step, [Gate("phase", "q_l", (0,), (-1.0,))])
    with pytest.raises(ValueError, match="not yet used"):
        with_gates(step, [Gate("x", "q_l", (0, 1), controls=(("q_l", 1),))]).verify()


@pytest.mark.parametrize(
    "edit",
    [
        lambda data: data.update(gates=[]),
        lambda data: data.update(k=2),
        lambda data: data["factors"][0].update(coefficient="-1"),
        lambda data: data["factors"].append(data["factors"][0]),
        lambda data: data["factors"][0].update(operator="ordinary", links=["q_l"]),
    ],
)
def test_another_claim_is_refuted(edit):
    data = json.loads(plaquette_step(1).to_json())
    edit(data)
    assert verdict(data).verdict == "refuted"


def test_every_factor_of_a_trotter_step_is_checked():
    data = json.loads(trotter_step(Hamiltonian(Chain(3), SU2k(1), g2="1/5"), order=2).to_json())
    assert verdict(data).verdict == "proved"
    last = {gate.get("factor", 0): n for n, gate in enumerate(data["gates"])}
    assert len(last) == len(data["factors"])
    for n in last.values():
        result = verdict(data | {"gates": data["gates"][:n] + data["gates"][n + 1 :]})
        assert result.verdict == "refuted"


def test_a_link_in_place_of_the_auxiliary_is_refuted():
    step = trotter_step(Hamiltonian(Chain(3), SU2k(2), g2=1))
    *others, (factor, gates) = step.parts
    names = {name: name for gate in gates for name in gate.qudits}
    assert "q1" not in names
    borrowing = renamed(gates, names | {"aux": "q1"})
    result = Circuit(2, step.lattice, [*others, (factor, borrowing)]).verify()
    assert result.verdict == "refuted" and result.witness["q1"] > 0


def test_a_huge_claim_is_refused():
    data = json.loads(plaquette_step(1, plaquette=polygon(8)).to_json())
    with pytest.raises(ValueError, match="past the limit of 800,000"):
        verdict(data | {"k": 12})


def test_verifying_does_not_load_the_synthesiser(tmp_path):
    plaquette_step(2).save(tmp_path / "c.json")
    script = (
        "import sys; from qgroup_exact.cli.main import main\n"
        "assert main(['verify', 'c.json']) == 0\n"
        "assert 'qgroup_exact.circuits.synthesis' not in sys.modules\n"
        "from qgroup_exact.circuits import plaquette_step\n"
        "assert 'qgroup_exact.circuits.synthesis' in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, capture_output=True)
