"""The exhaustive provers: what they cover, and that each can fail."""

import pickle
from fractions import Fraction

import pytest
import reference

from qgroup_exact import SU2, I, SU2k
from qgroup_exact.identities import IDENTITIES, prove
from qgroup_exact.lattice.operators import tadpole
from qgroup_exact.lattice.states import paper_counts

HALF = Fraction(1, 2)
LOOP = 1, HALF, HALF, HALF, 1, 1  # a factor of Box, and also the symbol in <1/2|Box'''|1> at J = 1


def exhaustive(name, group):
    return prove(name, group, method="exhaustive")


@pytest.mark.parametrize("name", IDENTITIES)
@pytest.mark.parametrize("k", range(4))
def test_holds(name, k):
    proof = exhaustive(name, SU2k(k))
    assert (proof.identity, proof.k, proof.verdict) == (name, k, "proved")
    assert proof and proof.cases and proof.witness is None and proof.reason is None
    assert proof.method.startswith("exhaustive")


def test_every_case_is_counted():
    levels = [SU2k(k) for k in range(1, 6)]
    assert [exhaustive("pentagon", g).cases for g in levels] == [16, 136, 800, 3611, 13328]
    assert [exhaustive("symmetries", g).cases / 5 for g in levels] == [8, 36, 120, 329, 784]


@pytest.mark.parametrize("name", [name for name in IDENTITIES if name != "counts"])
@pytest.mark.parametrize("factor", [-1, 0, 1 + Fraction(1, 10**40), I])
def test_a_corrupted_symbol_is_refuted(name, factor):
    group = SU2k(4)
    proof = exhaustive(name, group.with_f_symbol(LOOP, group.f_symbol(*LOOP) * factor))
    assert proof.verdict == "refuted" and not proof
    assert proof.witness.lhs != proof.witness.rhs


@pytest.mark.parametrize("method", ["exhaustive", "fast"])
@pytest.mark.parametrize("formula", ["transfer_dimension", "closed_dimension"])
def test_a_wrong_count_is_refuted(monkeypatch, method, formula):
    right = getattr(paper_counts, formula)
    monkeypatch.setattr(paper_counts, formula, lambda *arguments: right(*arguments) + 1)
    witness = prove("counts", SU2k(3), method=method).witness
    assert (witness.lhs, witness.rhs) == (752, 753)


@pytest.mark.parametrize("index", "431")
def test_a_wrong_sector_formula_is_refuted(monkeypatch, index):
    from qgroup_exact.identities.statements.counts import _FORMULAS

    right, total = _FORMULAS[index]
    monkeypatch.setitem(_FORMULAS, index, (lambda m, k: right(m, k) + (m == 2), total))
    assert f"n_{index}(2, k)" in exhaustive("counts", SU2k(3)).witness.equation


def test_a_wrong_g_is_refuted(monkeypatch):
    right = tadpole.g_matrix
    monkeypatch.setattr(tadpole, "g_matrix", lambda *arguments: right(*arguments)[::-1])
    assert exhaustive("spectrum", SU2k(3)).witness.equation.startswith("G Box'''")


def test_truncation_breaks_orthogonality():
    witness = exhaustive("unitarity", SU2(1)).witness
    a, b, c, d, x, y = (int(2 * spin) for spin in witness.labels.values())
    terms = (
        reference.f_symbol(None, a, b, e, c, d, x) * reference.f_symbol(None, a, b, e, c, d, y)
        for e in range(2)
    )
    assert float(sum(terms)) == float(witness.lhs) == 0.25 and witness.rhs == 1


@pytest.mark.parametrize("name", ["symmetries", "hermiticity", "antisymmetry", "counts"])
def test_what_survives_truncation(name):
    assert exhaustive(name, SU2(2))


def test_undeformed_claims_say_only_what_is_checked():
    assert "h(k)" in prove("counts", SU2k(1)).claim
    assert prove("counts", SU2(1)).claim == "The physical states of the plaquette number Tr A^4."


def test_the_result_prints_and_pickles():
    proof = exhaustive("unitarity", SU2(1))
    assert pickle.loads(pickle.dumps(proof)) == proof
    for part in "refuted", proof.claim, proof.method, "j1 = 1/2", "left side:  1/4":
        assert part in str(proof)


@pytest.mark.parametrize(
    ("name", "group", "options", "error", "message"),
    [
        ("octagon", SU2k(1), {}, ValueError, "choose from unitarity"),
        (len, SU2k(1), {}, TypeError, "not an identity"),
        ("pentagon", 3, {}, TypeError, "not a group"),
        ("pentagon", SU2(), {}, ValueError, "truncate"),
        ("pentagon", SU2k(51), {}, ValueError, "limit for pentagon; use k <= 50"),
        ("pentagon", SU2k(15), {"method": "exhaustive"}, ValueError, "exhaustive method; use"),
        ("pentagon", SU2(15), {}, ValueError, "exhaustive method; use"),
        ("pentagon", SU2k(1), {"method": "quick"}, ValueError, "no method 'quick'"),
        ("pentagon", SU2k(1), {"executor": 4}, TypeError, "ProcessPoolExecutor"),
        ("spectrum", SU2(1), {}, ValueError, "only for SU"),
    ],
)
def test_bad_input(name, group, options, error, message):
    with pytest.raises(error, match=message):
        prove(name, group, **options)
