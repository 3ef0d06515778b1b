"""States, sectors and dimensions, against a filter over all labellings."""

import pickle
import random
import subprocess
import sys
from fractions import Fraction
from itertools import product

import networkx as nx
import pytest
import reference

from qgroup_exact import SU2, SU2k
from qgroup_exact.lattice import Lattice, honeycomb, polygon, square_plaquette


def filtered(lattice, group):
    """Every physical state in doubled spins, in lexicographic order."""
    level = group.k if group.deformed else None
    triads = [[lattice.links.index(name) for name in v] for v in lattice.vertices.values()]
    return [
        state
        for state in product(range(group.k + 1), repeat=len(lattice.links))
        if all(reference.admissible(level, *(state[n] for n in triad)) for triad in triads)
    ]


def doubled(state):
    return tuple(int(2 * spin) for spin in state)


def random_lattice(seed):
    """Up to four vertices with their ends paired at random: loops, double links and all."""
    rng = random.Random(seed)
    size = rng.randint(1, 4)
    pairs = rng.randint(max(0, 3 * size - 7), 3 * size // 2)
    names = [f"inner{n // 2}" for n in range(2 * pairs)]
    names += [f"outer{n}" for n in range(3 * size - 2 * pairs)]
    rng.shuffle(names)
    return Lattice({n: names[3 * n : 3 * n + 3] for n in range(size)})


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("group", [SU2k(0), SU2k(2), SU2(2), SU2k(3)], ids=repr)
def test_states_and_dimension_of_random_lattices(seed, group):
    lattice = random_lattice(seed)
    expected = filtered(lattice, group)
    assert sorted(map(doubled, lattice.states(group))) == expected
    assert lattice.dimension(group) == len(expected)


@pytest.mark.parametrize(
    ("k", "deformed", "undeformed"),
    [(1, 16, 16), (2, 136, 195), (3, 752, 1273), (5, 10400, 22423), (8, 174305, 451371)],
)
def test_dimension_of_the_square(k, deformed, undeformed):
    lattice = square_plaquette().lattice
    assert (lattice.dimension(SU2k(k)), lattice.dimension(SU2(k))) == (deformed, undeformed)


@pytest.mark.parametrize("group", [SU2k(2), SU2(2)], ids=repr)
def test_states_and_sectors_of_each_modified_lattice(group):
    for move in square_plaquette().moves:
        assert sorted(map(doubled, move.after.states(group))) == filtered(move.after, group)
        for lattice in move.before, move.after:
            patch = lattice.patch([move.link])
            at, expected = patch.links.index(move.link), {}
            for state in filtered(patch, group):
                expected.setdefault(state[:at] + state[at + 1 :], []).append((state[at],))
            found = lattice.sectors(group, [move.link])
            assert {doubled(c): list(map(doubled, x)) for c, x in found.items()} == expected


def test_states_are_lazy_and_are_spins():
    states = polygon(200).lattice.states(SU2k(1000))
    assert set(next(states)) == {0}
    assert Fraction(1, 2) in next(states)


def test_an_f_move_rewrites_the_graph():
    before = Lattice({"left": ("a", "d", "j"), "right": ("b", "c", "j")})
    after = before.f_move("j", "a", "b")
    assert set(map(frozenset, after.vertices.values())) == {frozenset("abj"), frozenset("cdj")}
    assert before.vertices["left"] == ("a", "d", "j")
    assert nx.is_frozen(after.graph)
    assert sorted(degree for _, degree in after.graph.degree) == [1, 1, 1, 1, 3, 3]
    assert sorted(key for *_, key in after.graph.edges(keys=True)) == list("abcdj")


def test_a_lattice_pickles():
    lattice = square_plaquette().lattice
    assert repr(pickle.loads(pickle.dumps(lattice))) == repr(lattice)


def test_heavy_libraries_are_imported_late():
    code = (
        "import sys, qgroup_exact.lattice; print({'networkx', 'numpy', 'scipy'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    "words",
    [
        "--help",
        "symbol f --k 5 1 1 1 1 1 1",
        "audit --k 1 --write-labels labels.csv",
        "table f-symbols --k 1",
        "prove pentagon --k 1",
    ],
)
def test_commands_without_a_lattice_do_not_import_networkx(words, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "qgroup_exact", *words.split()]
    imported = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "flint" in imported.stderr and "networkx" not in imported.stderr


def test_everything_is_read_from_the_graph():
    lattice, group = Lattice({0: ("a", "d", "j"), 1: ("b", "c", "j")}), SU2k(2)
    patch, before = lattice.patch("j"), sorted(lattice.states(group))
    lattice.graph.nodes[0]["links"] = "d", "a", "j"
    assert lattice.vertices[0] == patch.vertices[0] == ("d", "a", "j")
    lattice.graph.nodes[0]["links"] = "a", "a", "j"
    assert sorted(lattice.states(group)) != before


@pytest.mark.parametrize("seed", range(10))
def test_a_patch_is_the_lattice_of_its_vertices(seed):
    lattice = random_lattice(seed)
    patch = lattice.patch(lattice.links[:2]).patch(lattice.links[:1])
    fresh = Lattice(patch.vertices, patch.links)
    assert list(map(patch.ends, patch.links)) == list(map(fresh.ends, fresh.links))
    assert nx.utils.graphs_equal(patch.graph, fresh.graph)
    assert sorted(map(doubled, patch.states(SU2k(2)))) == filtered(fresh, SU2k(2))


def test_the_order_of_states_is_stable():
    lattice = Lattice({0: ("a", "d", "j"), 1: ("b", "c", "j")}, "abcdj")
    found = ["".join(map(str, doubled(state))) for state in lattice.states(SU2k(1))]
    assert found == ["00000", "01100", "00111", "01011", "10101", "11001", "10010", "11110"]


@pytest.mark.parametrize("shape", [(2, 9), (6, 6), (4, 4, True)])
def test_a_contraction_counts_the_cycles_at_level_one(shape):
    """At k = 1 a state is a set of closed loops, and of paths between open ends."""
    lattice = honeycomb(*shape).lattice
    free = len(nx.cycle_basis(nx.Graph(lattice.graph))) + max(len(lattice.external_links) - 1, 0)
    assert lattice.dimension(SU2(1)) == lattice.dimension(SU2k(1)) == 2**free


SQUARE = square_plaquette()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Lattice({0: ("a", "b")}), "trivalent"),
        (lambda: Lattice({0: "abc"}), "trivalent"),
        (lambda: Lattice({0: ("a", "a", "b"), 1: ("a", "c", "d")}), "two ends"),
        (lambda: Lattice({0: ("a", "b", "c")}, ["a", "b"]), "each link once"),
        (lambda: SQUARE.lattice.f_move("j_l_t", "q_l", "j_a_t"), "external or a loop"),
        (lambda: SQUARE.lattice.f_move("q_l", "j_l_t", "j_a_t"), "opposite ends"),
        (lambda: SQUARE.lattice.sectors(SU2k(1), ["x"]), "not a link"),
        (lambda: SQUARE.lattice.sectors(SU2k(1), ["q_l", "q_l"]), "repeat"),
        (lambda: SQUARE.lattice.states(SU2()), "truncate"),
        (lambda: SQUARE.lattice.sectors(SU2k(2000), ["q_l"]), r"dimension [\d,]+, and the limit"),
        (lambda: SQUARE.blocks(SU2k(2000)), r"dimension [\d,]+, and the limit"),
        (lambda: SQUARE.moves[0].blocks(SU2(2000)), "dimension at least"),
        (lambda: SQUARE.lattice.dimension(SU2(2000)), "too large to count"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("name", [None, ("open end", "a")])
@pytest.mark.parametrize("group", [SU2k(2), SU2(2)], ids=repr)
def test_a_vertex_may_have_any_name(name, group):
    odd, plain = (Lattice({v: ("a", "d", "j"), 1: ("b", "c", "j")}) for v in (name, 0))
    assert odd.dimension(group) == plain.dimension(group)
    assert odd.sectors(group, "j") == plain.sectors(group, "j")
    assert odd.f_move("j", "a", "b").vertices[name] == ("a", "b", "j")
