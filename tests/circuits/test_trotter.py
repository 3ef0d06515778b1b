import networkx as nx
import numpy as np
import pytest
from circuits.oracle import Model, run_in_cirq
from scipy.sparse.linalg import expm_multiply

from qgroup_exact import SU2, SU2k
from qgroup_exact.circuits import plaquette_step, trotter_step
from qgroup_exact.lattice import Chain, Hamiltonian, Tiling, honeycomb

G2 = 0.8


def setting(k, chain, order, casimir="ordinary"):
    """A step, its model, and the terms of H in the order that the first-order step uses."""
    step = trotter_step(Hamiltonian(chain, SU2k(k), "4/5", casimir), order)
    model = Model(step.to_json())
    terms = [G2 / 2 * model.casimir(casimir == "deformed")]
    return step, model, terms + [-model.box(list(each.ring)) / G2 for each in chain.plaquettes]


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(
    ("k", "chain", "casimir"),
    [(1, Chain(3), "ordinary"), (2, Chain(2), "deformed"), (1, Chain(2, False), "deformed")],
)
def test_in_cirq_a_step_is_the_product_of_the_exponentials(k, chain, casimir, order):
    step, model, terms = setting(k, chain, order, casimir)
    expected = vector = model.sample()
    for term in terms if order == 1 else terms + terms[::-1]:
        expected = expm_multiply(-0.3j / order * term, expected)
    got = run_in_cirq(step, model, 0.3, vector)
    assert np.allclose(got, model.embed(expected), rtol=0, atol=1e-11)
    assert step.verify().verdict == "proved"


def with_leaves(edges):
    """A planar patch, with an external link at each node of degree two."""
    graph = nx.Graph(edges)
    graph.add_edges_from([(n, 100 + n) for n, degree in graph.degree if degree == 2])
    return Tiling.from_networkx(graph)


TILINGS = {
    "periodic chain": lambda: Chain(3),
    "shortest periodic chain": lambda: Chain(2),
    "open chain": lambda: Chain(2, periodic=False),
    "hexagon": lambda: honeycomb(1, 1),
    "torus": lambda: honeycomb(2, 2, periodic=True),
    "twisted torus": lambda: honeycomb(1, 3, periodic=True, twist=2),
    "tetrahedron": lambda: Tiling.from_networkx(nx.tetrahedral_graph()),
    "triangular prism": lambda: Tiling.from_networkx(nx.circular_ladder_graph(3)),
    "cube": lambda: Tiling.from_networkx(nx.cubical_graph()),
    "pentagonal prism": lambda: Tiling.from_networkx(nx.circular_ladder_graph(5)),
    "house": lambda: with_leaves(nx.house_graph().edges),
    "pentagon": lambda: with_leaves(nx.cycle_graph(5).edges),
}


def assert_error_has_its_order(hamiltonian, order, scheme="best"):
    """Run the saved gates in NumPy on a superposition of the whole basis, at two time steps."""
    step = trotter_step(hamiltonian, order, scheme)
    states = [tuple(int(2 * j) for j in state) for state in hamiltonian.basis()]
    model, matrix = Model(step.to_json(), states), hamiltonian.to_scipy()
    vector, errors = model.sample(), []
    for time in 0.004, 0.002:
        exact = model.embed(expm_multiply(-1j * time * matrix, vector))
        errors.append(np.linalg.norm(model.run(model.data["gates"], time, vector) - exact))
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order + 1, abs=0.02)
    return step


@pytest.mark.parametrize(
    ("k", "name", "order"),
    [(1, name, order) for name in TILINGS for order in (1, 2)]
    + [(2, "shortest periodic chain", 2), (2, "tetrahedron", 2), (2, "triangular prism", 1)],
)
def test_a_step_follows_the_hamiltonian_to_its_order(k, name, order):
    assert_error_has_its_order(Hamiltonian(TILINGS[name](), SU2k(k), "4/5"), order)


@pytest.mark.parametrize("scheme", ["best", "sectors"])
def test_the_sign_of_a_face_is_claimed_and_proved(scheme):
    prism = TILINGS["triangular prism"]()
    assert [each.sign for each in prism.plaquettes].count(-1) == 1
    step = assert_error_has_its_order(Hamiltonian(prism, SU2k(1), 1), 1, scheme)
    assert step.verify().verdict == "proved" and step.claim.count("(-1) Box") == 1


def test_boundary_spins_weights_and_the_deformed_casimir_reach_the_step():
    chain, boundary = Chain(1, periodic=False), {"t_in": "1/2", "b_out": "1/2"}
    hamiltonian = Hamiltonian(chain, SU2k(2), 2, "deformed", boundary=boundary, weights={"q0": 3})
    assert_error_has_its_order(hamiltonian, 2)


def test_counts_add_up_over_the_plaquettes():
    hamiltonian, one = Hamiltonian(Chain(4), SU2k(2), 1), plaquette_step(2).gcx_count
    assert [trotter_step(hamiltonian, order).gcx_count for order in (1, 2)] == [4 * one, 7 * one]


@pytest.mark.parametrize(
    ("k", "tiling", "scheme"),
    [
        (2, honeycomb(2, 2, periodic=True), "best"),
        (2, honeycomb(1, 3, periodic=True, twist=2), "best"),
        (1, honeycomb(1, 2), "best"),
        (1, Chain(2), "parity"),
        (2, Chain(3), "sectors"),
    ],
)
def test_other_tilings_and_schemes_are_proved(k, tiling, scheme):
    step = trotter_step(Hamiltonian(tiling, SU2k(k), 2), 2, scheme)
    assert step.verify().verdict == "proved"


def test_weights_scale_the_electric_factors():
    hamiltonian = Hamiltonian(Chain(2), SU2k(1), 1, weights={"q0": 0, "t0": 3})
    scales = {factor.links: factor.coefficient for factor, _ in trotter_step(hamiltonian).parts}
    assert ("q0",) not in scales and (scales["t0",], scales["b0",]) == (-1.5, -0.5)


def test_bad_arguments():
    with pytest.raises(TypeError, match="not a Hamiltonian"):
        trotter_step(Chain(2))
    for order in 3, 2.0:
        with pytest.raises(ValueError, match=f"order {order}"):
            trotter_step(Hamiltonian(Chain(2), SU2k(1), 1), order)
    with pytest.raises(ValueError, match="not unitary"):
        trotter_step(Hamiltonian(Chain(2), SU2(2), 1))
    with pytest.raises(ValueError, match="past the limit"):
        trotter_step(Hamiltonian(Chain(500), SU2k(8), 1))
