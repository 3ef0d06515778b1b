"""Circuits read the definitions that users get, so a fault there stops the proof."""

import pytest

from qgroup_exact import I
from qgroup_exact.circuits import Circuit, plaquette_step
from qgroup_exact.lattice import polygon
from qgroup_exact.lattice.operators import box, moves, tadpole


@pytest.mark.parametrize(
    ("k", "sides", "fault", "verdict"),
    [
        (2, 3, lambda leg: -1, "refuted"),
        (2, 1, lambda leg: I, "undecided"),
        (1, 4, lambda leg: 2, "undecided"),
        (5, 2, lambda leg: I if leg == 5 else 1, "undecided"),
    ],
    ids=["negated", "times i", "doubled", "only at a leg of spin 5/2"],
)
def test_a_fault_in_box_stops_the_proof_of_a_good_file(
    monkeypatch, tmp_path, k, sides, fault, verdict
):
    path, good = tmp_path / "good.json", box.corner_factor
    plaquette_step(k, plaquette=polygon(sides)).save(path)
    assert Circuit.load(path).verify().verdict == "proved"
    monkeypatch.setattr(
        box, "corner_factor", lambda kernel, leg, *ring: good(kernel, leg, *ring) * fault(leg)
    )
    assert Circuit.load(path).verify().verdict == verdict


@pytest.mark.parametrize("scheme", ["best", "sectors", "baseline", "reduced"])
@pytest.mark.parametrize(("module", "name"), [(moves, "amplitude"), (tadpole, "column_phase")])
def test_a_fault_in_a_move_or_in_g_reaches_the_gates(monkeypatch, module, name, scheme):
    good = getattr(module, name)
    # The last argument of both is the doubled spin that the operator acts on.
    monkeypatch.setattr(module, name, lambda *labels: good(*labels) * (-1) ** (labels[-1] == 1))
    assert plaquette_step(2, scheme, polygon(2)).verify().verdict == "refuted"
