"""The parts of a numerical spectrum: its basis, its rounded elements and the Lanczos method."""

import numpy as np
import pytest
import scipy.sparse

from qgroup_exact import SU2, SU2k
from qgroup_exact.lattice import Chain, Hamiltonian, honeycomb
from qgroup_exact.lattice.energy import assembly, lanczos
from qgroup_exact.lattice.states.graph import physical
from qgroup_exact.recoupling import exact
from qgroup_exact.recoupling.groups import kernel_of


@pytest.mark.parametrize("group", [SU2k(0), SU2k(3), SU2(2)], ids=repr)
def test_states_on_arrays_are_those_of_the_walk(group, monkeypatch):
    monkeypatch.setattr(assembly, "_BYTES", 500)
    kernel = kernel_of(group)
    for tiling, fixed in (
        (Chain(2), {}),
        (Chain(1, False), {"t_in": group.k}),
        (honeycomb(1, 1), {}),
    ):
        fixed = {**dict.fromkeys(tiling.lattice.external_links[:3], 0), **fixed}
        found = assembly.sorted_states(tiling.lattice, kernel, fixed, 0).tolist()
        assert list(map(tuple, found)) == sorted(physical(tiling.lattice, kernel, fixed))


def test_the_rounded_matrix_needs_no_exact_symbol(monkeypatch):
    hamiltonian = Hamiltonian(Chain(2), SU2k(3), 1)
    expected = np.zeros((hamiltonian.dimension,) * 2, complex)
    for place, value in assembly.exact_entries(hamiltonian._sector(None)).items():
        expected[place] = complex(value)
    monkeypatch.delattr(exact, "value")
    assert abs(Hamiltonian(Chain(2), SU2k(3), 1).to_scipy().toarray() - expected).max() < 1e-15


def ring(size):
    """Hopping on a ring, whose levels come in pairs, with one deep well."""
    diagonal = np.where(np.arange(size) == 0, -5.0, 0)
    shift = np.roll(np.eye(size), 1, axis=0)
    return np.kron(np.eye(2), np.diag(diagonal) - shift - shift.T)


@pytest.mark.parametrize("kept", [0, 1 << 28])
def test_eigenvectors_are_orthonormal_whether_stored_or_recomputed(kept, monkeypatch):
    monkeypatch.setattr(lanczos, "_KEPT_BYTES", kept)
    matrix = ring(60)
    energies, vectors = lanczos.lowest(scipy.sparse.csr_array(matrix), 7)
    assert energies == pytest.approx(np.linalg.eigvalsh(matrix)[:7], abs=1e-11)
    assert abs(matrix @ vectors - vectors * energies).max() < 1e-10
    assert abs(vectors.T @ vectors - np.eye(7)).max() < 1e-12


@pytest.mark.parametrize(("ceiling", "count"), [(-9, 0), (-3, 2), (9, 5)])
def test_levels_above_the_ceiling_are_left_out(ceiling, count):
    energies, _ = lanczos.lowest(scipy.sparse.csr_array(ring(60)), 5, ceiling)
    assert energies == pytest.approx(np.linalg.eigvalsh(ring(60))[:count], abs=1e-11)


@pytest.mark.parametrize("diagonal", [[0.0] * 40, [2.0] * 40, [-1.0, 3.0] * 20])
def test_a_run_that_ends_at_once(diagonal):
    energies, _ = lanczos.lowest(scipy.sparse.csr_array(np.diag(diagonal)), 4)
    assert energies == pytest.approx(sorted(diagonal)[:4], abs=1e-12)


def test_a_stalled_run_says_so(monkeypatch):
    monkeypatch.setattr(lanczos, "_MAX_STEPS", 10)
    with pytest.raises(ValueError, match="did not converge"):
        lanczos.lowest(scipy.sparse.csr_array(ring(60)), 3)
