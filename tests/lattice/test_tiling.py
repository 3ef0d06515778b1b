"""The chain, the honeycomb and users' graphs."""

from collections import Counter

import networkx as nx
import pytest

from qgroup_exact import SU2k
from qgroup_exact.lattice import Chain, Hamiltonian, Lattice, Tiling, honeycomb, polygon


def sides(tiling):
    return Counter(len(plaquette.ring) for plaquette in tiling.plaquettes)


def inner_graph(tiling):
    return nx.Graph(tiling.lattice.graph.subgraph(tiling.lattice.vertices))


@pytest.mark.parametrize("length", [3, 4, 7])
def test_a_chain_is_a_ladder(length):
    assert nx.is_isomorphic(inner_graph(Chain(length)), nx.circular_ladder_graph(length))
    assert nx.is_isomorphic(inner_graph(Chain(length, False)), nx.ladder_graph(length + 1))
    assert sides(Chain(length)) == sides(Chain(length, False)) == {4: length}
    assert not Chain(length).closed


def test_an_open_honeycomb_is_that_of_networkx():
    assert nx.is_isomorphic(inner_graph(honeycomb(2, 2)), nx.hexagonal_lattice_graph(2, 2))
    patch = honeycomb(3, 4)
    assert sides(patch) == {6: 12}
    assert Hamiltonian(patch, SU2k(1), 1).dimension == 2**12


@pytest.mark.parametrize(
    ("rows", "columns", "twist", "graph"),
    [(1, 3, 2, nx.complete_bipartite_graph(3, 3)), (2, 2, 0, nx.cubical_graph())]
    + [(1, 7, 3, nx.heawood_graph()), (3, 3, 0, nx.pappus_graph())],
)
def test_small_tori_are_the_known_graphs(rows, columns, twist, graph):
    torus = honeycomb(rows, columns, periodic=True, twist=twist)
    assert nx.is_isomorphic(inner_graph(torus), graph)
    assert torus.closed and sides(torus) == {6: rows * columns}
    hamiltonian = Hamiltonian(torus, SU2k(1), 1)
    sizes = [len(hamiltonian.basis(winding)) for winding in hamiltonian.windings]
    assert sizes == [2 ** (rows * columns - 1)] * 4


@pytest.mark.parametrize(
    ("graph", "faces"),
    [
        (nx.tetrahedral_graph(), {3: 4}),
        (nx.dodecahedral_graph(), {5: 12}),
        (nx.truncated_tetrahedron_graph(), {3: 4, 6: 4}),
        (nx.MultiGraph([(0, 1)] * 3), {2: 3}),
        (nx.MultiGraph([(0, 0), (0, 1), (1, 1)]), {1: 2}),
        (polygon(7).lattice.graph, {7: 1}),
        (honeycomb(3, 3).lattice.graph, {6: 9}),
        (Chain(4, periodic=False).lattice.graph, {4: 4}),
    ],
)
def test_faces_of_planar_graphs(graph, faces):
    assert sides(Tiling.from_networkx(graph)) == faces


def test_link_names_come_from_the_graph():
    graph = nx.tetrahedral_graph()
    graph.edges[0, 1]["name"] = "mine"
    assert Tiling.from_networkx(graph).lattice.links[:2] == ("mine", "0-2")
    lattice = honeycomb(1, 2).lattice
    assert set(Tiling.from_networkx(lattice.graph).lattice.links) == set(lattice.links)


@pytest.mark.parametrize("length", [2, 3])
def test_listed_faces_give_the_chain(length):
    graph = nx.MultiGraph()
    faces = []
    for n in range(length):
        m = (n + 1) % length
        graph.add_edges_from([((0, n), (0, m)), ((1, n), (1, m)), ((0, n), (1, n))])
        faces.append([(0, n), (0, m), (1, m), (1, n)])
    own, chain = (
        Hamiltonian(tiling, SU2k(2), 1).spectrum(8).energies
        for tiling in (Tiling.from_networkx(graph, faces), Chain(length))
    )
    assert own == pytest.approx(chain, abs=1e-12)


def two_sided_legs():
    """A cube with legs on two opposite faces, which no drawing has both outside."""
    graph = nx.circular_ladder_graph(4)
    for u, v in (0, 1), (6, 7):
        graph.remove_edge(u, v)
        graph.add_edges_from([(u, f"m{u}"), (v, f"m{u}"), (f"m{u}", f"leaf{u}")])
    return graph


CUBE, CHAIN = nx.cubical_graph(), Chain(3)
RINGS = [plaquette.ring for plaquette in CHAIN.plaquettes]
TWICE_NAMED = nx.Graph([(u, v, {"name": "a"}) for u, v in CUBE.edges])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Chain(1), "both its left and its right side"),
        (lambda: Chain(0, periodic=False), "1 to 1,000"),
        (lambda: Chain(10**9), "1 to 1,000"),
        (lambda: Chain(3, "open"), "True or False"),
        (lambda: Chain(True), "not an integer"),
        (lambda: honeycomb(1, 4, periodic=True), "borders itself"),
        (lambda: honeycomb(3, 1, periodic=True), "borders itself"),
        (lambda: honeycomb(2, 2, twist=1), "no twist"),
        (lambda: honeycomb(100, 100), "10000, which is out of range"),
        (lambda: Tiling.from_networkx(nx.petersen_graph()), "not planar"),
        (lambda: Tiling.from_networkx(nx.octahedral_graph()), "degree 4"),
        (lambda: Tiling.from_networkx(nx.cycle_graph(4)), "degree 2.*attach a leaf"),
        (lambda: Tiling.from_networkx(nx.star_graph(3)), "no face"),
        (lambda: Tiling.from_networkx(nx.path_graph(2)), "no face"),
        (lambda: Tiling.from_networkx(nx.Graph()), "0 connected parts"),
        (lambda: Tiling.from_networkx(nx.disjoint_union(CUBE, CUBE)), "2 connected parts"),
        (lambda: Tiling.from_networkx(nx.DiGraph(CUBE)), "not an undirected"),
        (lambda: Tiling.from_networkx([(0, 1)]), "not an undirected"),
        (lambda: Tiling.from_networkx(TWICE_NAMED), "named 'a'"),
        (lambda: Tiling.from_networkx(two_sided_legs()), "leaves outside"),
        (lambda: Tiling.from_networkx(CUBE, [[0, 1, 2]]), "from 2 to 0"),
        (lambda: Tiling(CHAIN.lattice, RINGS + RINGS[:1]), "share a corner"),
        (lambda: Tiling(CHAIN.lattice, RINGS, [["t0"]]), "odd number of times"),
        (lambda: Tiling(CHAIN.lattice, RINGS, [["nowhere"]]), "not a link"),
        (lambda: Tiling(Lattice({0: tuple("aab"), 1: tuple("ccd")}), [["a"]]), "disconnected"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
