import networkx as nx
import numpy as np
import pytest
from circuits.oracle import Model, run_in_cirq
from scipy.linalg import expm

from qgroup_exact import SU2k
from qgroup_exact.circuits import trotter_step
from qgroup_exact.lattice import Chain, Hamiltonian, Tiling
from qgroup_exact.reports import plot

PRISM = Tiling.from_networkx(nx.circular_ladder_graph(3))


@pytest.mark.parametrize(("tiling", "k"), [(Chain(2), 2), (PRISM, 1), (Chain(2, False), 3)])
def test_the_exact_curve_is_that_of_the_matrix(tiling, k):
    hamiltonian = Hamiltonian(tiling, SU2k(k), "4/5")
    matrix, found = hamiltonian.to_scipy().toarray(), hamiltonian.evolution(2, steps=4)
    expected = [np.diag(matrix).real @ abs(expm(-1j * t * matrix)[:, 0]) ** 2 for t in found.times]
    assert found.times[-1] == 2 and np.allclose(found.electric_energies, expected, atol=1e-12)


@pytest.mark.parametrize("order", [1, 2])
def test_the_trotter_curve_is_the_circuits_in_cirq(order):
    hamiltonian = Hamiltonian(Chain(3), SU2k(1), 1)
    step = trotter_step(hamiltonian, order)
    model = Model(step.to_json())
    state = np.eye(len(model.sample()), dtype=complex)[0]
    places = [abs(model.embed(column)).argmax() for column in np.eye(len(state))]
    for energy in hamiltonian.evolution("3/2", 3, order).electric_energies[1:]:
        state = run_in_cirq(step, model, 0.5, state).ravel()[places]
        assert energy == pytest.approx(np.vdot(state, model.casimir(False) @ state).real / 2)


@pytest.mark.parametrize(
    ("tiling", "k", "winding"), [(PRISM, 2, None), (Chain(3), 1, 1), (Chain(4), 3, 0)]
)
def test_eigenstates(tiling, k, winding):
    hamiltonian = Hamiltonian(tiling, SU2k(k), 1)
    energies, vectors = hamiltonian.eigenstates(4, winding)
    assert np.allclose(energies, hamiltonian.spectrum(4, winding).energies)
    assert np.allclose(hamiltonian.to_scipy(winding) @ vectors, vectors * energies, atol=1e-8)
    assert np.allclose(vectors.conj().T @ vectors, np.eye(4), atol=1e-8)


def test_refusals():
    hamiltonian = Hamiltonian(Chain(2, periodic=False), SU2k(2), 1)
    for arguments, message in [((0,), "time"), ((1, 0), "steps"), ((1, 1, 3), "order")]:
        with pytest.raises(ValueError, match=message):
            hamiltonian.evolution(*arguments)
    with pytest.raises(ValueError, match="past the limit"):
        hamiltonian.evolution(10**6)
    boundary = dict.fromkeys(hamiltonian.boundary, 1)
    with pytest.raises(ValueError, match="holds flux"):
        Hamiltonian(hamiltonian.tiling, SU2k(2), 1, boundary=boundary).evolution(1)
    with pytest.raises(ValueError, match="states times energies; ask for at most 7"):
        Hamiltonian(Chain(20), SU2k(1), 1).spectrum(100)


def test_the_figure_shows_the_same_numbers(cli, tmp_path):
    top, bottom = plot("evolution", k=1, plaquettes=3, time=2, steps=5, order=1).axes
    hamiltonian = Hamiltonian(Chain(3), SU2k(1), 1)
    exact, trotter = (hamiltonian.evolution(2, 5, n).electric_energies for n in (None, 1))
    assert np.allclose(top.lines[1].get_ydata(), trotter)
    assert np.allclose(bottom.lines[1].get_ydata(), np.subtract(trotter, exact))
    assert cli("plot", "evolution", "--k", 1, "--open", "-o", "e.pdf").returncode == 0
    assert (tmp_path / "e.pdf").read_bytes().startswith(b"%PDF")
    assert "no option" in cli("plot", "evolution", "--circuits-up-to", 2, "-o", "e.pdf").stderr
