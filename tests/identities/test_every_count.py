"""The counting formulas for every level."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import gcd

import numpy as np
import pytest
from flint import fmpz_mat

from qgroup_exact import SU2k
from qgroup_exact.circuits import formulas
from qgroup_exact.identities.every_level.theorems import counts, ehrhart, polytopes
from qgroup_exact.lattice import polygon, square_plaquette
from qgroup_exact.lattice.operators import plaquette
from qgroup_exact.lattice.states import paper_counts
from qgroup_exact.recoupling.kernel import Kernel


def witness_of(proof):
    assert (proof.verdict, bool(proof)) == ("refuted", False)
    assert proof.witness.lhs != proof.witness.rhs
    return proof.witness


def test_dimensions_hold_past_the_levels_that_fixed_them():
    for k in 18, 19, 40, 61:
        assert polytopes.states(True)(k) == paper_counts.transfer_dimension(k, True)
        assert counts.UNDEFORMED_DIMENSION(k) == paper_counts.transfer_dimension(k, False)
    assert [polytopes.states(True)(k) for k in (1, 2, 3, 8)] == [16, 136, 752, 174305]
    assert [counts.UNDEFORMED_DIMENSION(k) for k in (1, 2, 3, 8)] == [16, 195, 1273, 451371]


@pytest.mark.parametrize("k", [5, 10])
def test_sector_polytope_gives_the_levels_on_the_graph(k):
    for move in square_plaquette().moves[1:]:
        for lattice in move.before, move.after:
            gaps, [even] = polytopes.sector_cone(lattice, move.link)
            box = np.array([(k, *x) for x in product(range(k + 1), repeat=len(even) - 1)])
            least = (box[box @ even % 2 == 0] @ np.array(gaps).T).min(axis=1)
            found = Counter(map(len, lattice.sectors(SU2k(k), [move.link]).values()))
            assert Counter((least[least >= 0] // 2 + 1).tolist()) == found
            assert polytopes.sectors(lattice, move.link)(k) == found.total()


def test_gcx_polynomials_are_the_formulas_of_the_circuits():
    for k in range(1, 60):
        assert counts.BASELINE_GCX(k) == formulas.baseline_formula(k)
        assert counts.REDUCED_GCX(k) == formulas.reduced_formula(k)
        assert counts.UNDEFORMED_GCX(k) == formulas.undeformed_formula(k)
    assert [counts.REDUCED_GCX(k) for k in (1, 2, 3, 8)] == [306, 1202, 3446, 84160]


@pytest.mark.parametrize(
    "name, wrong",
    [
        ("closed_dimension", lambda k: polytopes.states(True)(k) + (k == 1001)),
        ("total_4", lambda k: Fraction(3 + 8 * k + 8 * k**2 + 5 * k**3, 3)),
        ("total_3", lambda k: (k + 1) ** 2),
        ("total_1", lambda k: k // 2),
        ("n_4", lambda m, k: paper_counts.n_4(m, k) + (m == 50 and k == 3)),
        ("n_3", lambda m, k: paper_counts.n_3(m, k) - 2 * (k + 3 - 2 * m == 1)),
        ("n_1", lambda m, k: paper_counts.n_1(m, k) + (m == 1 and k == 2)),
    ],
)
def test_wrong_count_is_refuted(name, wrong):
    witness = witness_of(counts.counts(**{name: wrong}))
    point = {label: int(value) for label, value in witness.labels.items()}
    assert (witness.lhs, witness.rhs) == (getattr(paper_counts, name)(**point), wrong(**point))


def test_wrong_quasi_polynomials_and_limit_are_refuted():
    def even_part(x):
        return ehrhart.QuasiPolynomial(x.parts[:1])

    witness = witness_of(counts.retention(even_part(counts.UNDEFORMED_DIMENSION)))
    assert (witness.labels, witness.lhs) == ({"k": 1}, 16)
    assert witness_of(counts.retention(limit=Fraction("0.2563"))).lhs == Fraction(272, 1061)
    assert witness_of(counts.gcx(baseline=even_part(counts.BASELINE_GCX))).lhs == 390
    witness = witness_of(counts.gcx(reduced=even_part(counts.REDUCED_GCX)))
    assert witness.lhs == formulas.reduced_formula(int(witness.labels["k"]))
    assert witness_of(counts.gcx(undeformed=counts.BASELINE_GCX)).labels == {"k": 0}


def test_the_states_are_those_of_the_plaquette(plant):
    plant(plaquette, "square_plaquette", lambda _: lambda: polygon(3))
    assert witness_of(counts.retention()).rhs > 0
    assert witness_of(counts.counts()).equation == "Tr A^4 = h(k)"


def last_spin_lost(g, a, b):
    top = min(a + b, 2 * g.k - a - b if g.deformed else g.k)
    return range(abs(a - b), top + 1 - 2 * (top > 60 and not g.deformed), 2)


def one_row_more(k, deformed):
    def entry(x, y):
        ceiling = 2 * k - x - y if deformed else k - (x + y + k) % 2
        return (min(x + y, ceiling) - abs(x - y)) // 2 + 1

    return [[entry(x, y) for y in range(k + 1)] for x in range(k + 1 + (k > 30))]


@pytest.mark.parametrize(
    ("where", "reason"),
    [
        ((Kernel, "fuse", last_spin_lost), "c is in a x b"),
        ((paper_counts, "vertex_adjacency", one_row_more), "k + 1 rows"),
    ],
)
def test_a_premise_that_fails_far_out_neither_proves_nor_refutes(monkeypatch, where, reason):
    monkeypatch.setattr(*where)
    proof = counts.retention()
    assert proof.verdict == "undecided" and reason in proof.reason


def test_rays_equal_those_of_all_subsets_of_constraints():
    rng = random.Random(2)
    for _ in range(40):
        rows = [(rng.randint(0, 2), *(rng.randint(-2, 1) for _ in range(3))) for _ in range(5)]
        every, expected = [*rows, *np.eye(4, dtype=int).tolist()], set()
        for subset in combinations(every, 3):
            basis, nullity = fmpz_mat(list(map(list, subset))).nullspace()
            line = [int(basis[n, 0]) for n in range(4)]
            for sign in (1, -1) * (nullity == 1):
                ray = tuple(sign * x // gcd(*line) for x in line)
                if (np.array(every) @ ray >= 0).all():
                    expected.add(ray)
        assert ehrhart.rays(rows) == sorted(expected)


def test_ehrhart_finds_a_long_period():
    def count(k):
        return sum(2 * x + 3 * y <= k for x in range(k + 1) for y in range(0, k + 1, 2))

    function = ehrhart.counting_function([(1, -2, -3)], [(0, 0, 1)], count)
    assert function.period == 6
    assert all(function(k) == count(k) for k in range(50))
