"""The identities of any plaquette and of whole lattices."""

import pickle
import random
from fractions import Fraction

import networkx as nx
import pytest
from flint import fmpz_mat

from qgroup_exact import SU2, Number, SU2k
from qgroup_exact.identities import commuting, diagonalized, flat_states, hermitian, prove
from qgroup_exact.identities.statements.flatness import rank
from qgroup_exact.lattice import Chain, Plaquette, Tiling, honeycomb, polygon, square_plaquette

HALF = Fraction(1, 2)
SMALL_TORUS, TORUS = honeycomb(1, 3, periodic=True, twist=2), honeycomb(2, 2, periodic=True)
PRISM = Tiling.from_networkx(nx.circular_ladder_graph(3))
THETA = Tiling.from_networkx(nx.MultiGraph([(0, 1)] * 3))
PLAQUETTES = [*map(polygon, (1, 2, 3, 5, 6)), square_plaquette(), *PRISM.plaquettes]
# In each of these, two legs are one link.
PLAQUETTES += [Chain(2).plaquettes[1], SMALL_TORUS.plaquettes[0], THETA.plaquettes[0]]


def negated(group, spins):
    return group.with_f_symbol(spins, -group.f_symbol(*spins))


@pytest.mark.parametrize("claim", [hermitian, diagonalized])
@pytest.mark.parametrize("plaquette", PLAQUETTES, ids=lambda x: "-".join(x.ring))
def test_any_plaquette(claim, plaquette):
    assert prove(claim(plaquette), SU2k(3))
    assert prove(claim(plaquette), SU2k(2), method="exhaustive")


@pytest.mark.parametrize("k", [0, 1, 2, 4])
def test_the_hexagon_at_other_levels(k):
    for claim in hermitian(polygon(6)), diagonalized(polygon(6)), commuting(honeycomb(2, 2)):
        assert prove(claim, SU2k(k))


@pytest.mark.parametrize(
    ("tiling", "k"),
    [(Chain(2), 3), (Chain(3), 2), (Chain(2, periodic=False), 2), (honeycomb(1, 2), 1)]
    + [(SMALL_TORUS, 2), (TORUS, 1), (PRISM, 2), (THETA, 3)],
    ids=repr,
)
def test_neighbours_commute(tiling, k):
    assert prove(commuting(tiling), SU2k(3))
    assert prove(commuting(tiling), SU2k(k), method="exhaustive")


@pytest.mark.parametrize("k", [0, 1, 2])
@pytest.mark.parametrize("tiling", [SMALL_TORUS, TORUS, PRISM, THETA], ids=repr)
def test_flat_states(tiling, k):
    assert prove(flat_states(tiling), SU2k(k))


@pytest.mark.parametrize("make", [lambda: honeycomb(1, 3, True, 2), lambda: honeycomb(2, 2, True)])
def test_one_plaquette_of_the_other_sign_leaves_no_flat_state(make):
    torus = make()
    first, *others = torus.plaquettes
    torus._plaquettes = Plaquette(torus.lattice, first.ring, -1), *others
    witness = prove(flat_states(torus), SU2k(1)).witness
    assert (witness.lhs, witness.rhs) == (0, 4)


@pytest.mark.parametrize("method", ["fast", "exhaustive"])
@pytest.mark.parametrize(
    ("claim", "subject"),
    [
        (hermitian, polygon(6)),
        (diagonalized, polygon(6)),
        (commuting, Chain(3)),
        (commuting, TORUS),
    ],
)
def test_a_corrupted_table_is_refuted(claim, subject, method):
    corrupted = negated(SU2k(2), (HALF, HALF, 0, HALF, HALF, 1))
    proof = prove(claim(subject), corrupted, method=method)
    assert proof.verdict == "refuted" and proof.witness.lhs != proof.witness.rhs


@pytest.mark.parametrize(
    "claim", [hermitian(polygon(4)), diagonalized(polygon(3)), commuting(Chain(3))]
)
def test_both_methods_agree_on_every_single_sign(claim):
    """A sign can be wrong at one vertex and cancel in the whole operator."""
    for spins, _ in SU2k(1).f_symbols():
        group = negated(SU2k(1), spins)
        assert prove(claim, group).verdict == prove(claim, group, method="exhaustive").verdict


def test_a_failed_local_equation_is_no_refutation():
    group = negated(SU2k(1), (0, 0, 0, HALF, HALF, HALF))
    proof = prove(hermitian(polygon(2)), group)
    assert proof and proof.method.startswith("exhaustive") and "premise" in proof.reason


def test_a_ring_too_large_for_the_exhaustive_method():
    claim = hermitian(polygon(40))
    proof = prove(claim, negated(SU2k(4), (1, 1, 1, HALF, HALF, 1.5)))
    assert proof.witness.equation == "Box = Box^dagger" and len(proof.witness.labels) == 160
    proof = prove(claim, negated(SU2k(1), (0, 0, 0, HALF, HALF, HALF)))
    assert proof.verdict in ("refuted", "undecided")


@pytest.mark.parametrize("name", ["hexagon", "commuting"])
def test_by_name(name):
    assert prove(name, SU2k(3)) and prove(name, SU2k(1), method="exhaustive")
    assert prove(name, negated(SU2k(4), (HALF, HALF, 0, HALF, HALF, 1))).verdict == "refuted"


def test_a_corrupted_table_changes_the_flat_states():
    witness = prove(flat_states(TORUS), negated(SU2k(2), (HALF, HALF, 0, HALF, HALF, 1))).witness
    assert witness.lhs < witness.rhs == 9


def test_every_single_wrong_sign_is_noticed():
    group, claim = SU2k(3), diagonalized(polygon(6))
    for spins, _ in group.f_symbols():
        assert prove(claim, negated(group, spins)).verdict == "refuted", spins


def test_a_wrong_phase_on_a_move_is_refuted():
    for number in range(5):
        hexagon = polygon(6)
        object.__setattr__(hexagon.moves[number], "phase", -hexagon.moves[number].phase)
        assert f"F{number + 1} Box" in prove(diagonalized(hexagon), SU2k(1)).witness.equation


def test_truncation_without_deformation():
    assert prove(hermitian(polygon(6)), SU2(2))
    assert prove(diagonalized(polygon(6)), SU2(2)).verdict == "refuted"
    assert prove(commuting(Chain(3)), SU2(2), method="exhaustive").verdict == "refuted"


def test_claims_pickle_for_executors():
    for claim in diagonalized(PRISM.plaquettes[0]), commuting(TORUS), flat_states(PRISM):
        assert prove(pickle.loads(pickle.dumps(claim)), SU2k(1)) == prove(claim, SU2k(1))


@pytest.mark.parametrize("seed", range(30))
def test_rank_is_flints(seed):
    rng = random.Random(seed)
    left, right = (
        fmpz_mat(m, n, rng.choices([0, 0, 0, 1, -1, 2], k=m * n)) for m, n in ((9, 7), (7, 10))
    )
    rows = [{n: Number(x) for n, x in enumerate(row) if x} for row in (left * right).tolist()]
    assert rank(rows) == (left * right).rank()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hermitian(6), "not a Plaquette"),
        (lambda: commuting(polygon(6)), "not a Tiling"),
        (lambda: commuting(honeycomb(1, 1)), "no two plaquettes"),
        (lambda: flat_states(Chain(3)), "neither a torus nor a sphere"),
        (lambda: prove(flat_states(TORUS), SU2(1)), "only for SU"),
        (lambda: prove(flat_states(honeycomb(3, 3, True)), SU2k(2)), "dimension 524,800"),
        (
            lambda: prove(hermitian(polygon(6)), SU2k(5), method="exhaustive"),
            "limit for an exhaustive proof",
        ),
        (lambda: prove(diagonalized(polygon(6)), SU2k(50)), "past the limit"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
