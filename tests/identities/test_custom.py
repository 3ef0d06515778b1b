"""Identities that users state."""

from fractions import Fraction

import pytest

from qgroup_exact import SU2, SU2k
from qgroup_exact.identities import identity, prove


@identity("a b e", "c d e", "a d f", "c, b, f")
def transpose(g, a, b, e, c, d, f):
    """Transposing an F-matrix
    exchanges b and d."""
    return g.f_symbol(a, b, e, c, d, f), g.f_symbol(a, d, f, c, b, e)


def test_proved_over_every_admissible_labelling():
    proof = prove(transpose, SU2k(4))
    assert (proof.identity, proof.verdict, proof.cases) == ("transpose", "proved", 329)
    assert proof.claim == "Transposing an F-matrix exchanges b and d."


def test_a_corrupted_table_is_refuted():
    at = 1, 1, 0, 1, 1, 1
    witness = prove(transpose, SU2k(4).with_f_symbol(at, 5)).witness
    assert tuple(witness.labels.values()) == at and witness.lhs == 5


def test_a_false_identity_is_refuted():
    @identity()
    def classical(g, j):
        return g.dimension(j), 2 * j + 1

    assert prove(classical, SU2(6))
    witness = prove(classical, SU2k(6)).witness
    assert witness.labels == {"j": Fraction(1, 2)} and witness.rhs == 2


def test_no_case_is_not_a_proof():
    proof = prove(identity()(lambda g, j: None), SU2k(3))
    assert proof.verdict == "undecided" and not proof and "no case" in proof.reason


def test_skipped_cases_are_counted():
    proof = prove(identity()(lambda g, j: None if j % 1 else (j, j)), SU2k(4))
    assert (proof.verdict, proof.cases, proof.skipped) == ("proved", 3, 2)
    assert "proved (3 cases, 2 skipped)" in str(proof) and proof.to_dict()["skipped"] == 2
    assert "skipped" not in str(prove(transpose, SU2k(1)))


def test_a_result_names_its_group():
    for group, name in {
        SU2k(2): "SU2k(2)",
        SU2(2): "SU2(2)",
        SU2k(2).with_f_symbol((0,) * 6, 2): "<SU2k(2) with 1 altered F-symbol(s)>",
    }.items():
        proof = prove(transpose, group)
        assert proof and proof.group == proof.to_dict()["group"] == name
        assert f"group:  {name}\n" in str(proof)


@pytest.mark.parametrize("group", [SU2k(3), SU2(3), SU2k(3).with_f_symbol((0,) * 6, 2)], ids=repr)
def test_the_identity_gets_the_group_that_was_given(group):
    seen = []
    assert prove(identity()(lambda g: seen.append(g) or (0, 0)), group)
    assert seen == [group] and {*seen} == {group} and (seen[0] == SU2k(3)) == (group == SU2k(3))


def test_no_spins():
    assert prove(identity()(lambda g: (g.q_number(g.k + 2), 0)), SU2k(3)).cases == 1


@pytest.mark.parametrize("result", [True, (1.0, 1), (1, 1, 1), ("1", "1")])
def test_sides_must_be_exact(result):
    with pytest.raises(TypeError, match="two exact sides"):
        prove(identity()(lambda g, j: result), SU2k(1))


@pytest.mark.parametrize("triad", ["a b", "a b x", "g a b"])
def test_bad_triads(triad):
    with pytest.raises(ValueError, match="three of the function's spins"):
        identity(triad)(lambda g, a, b, c: (0, 0))


def test_the_decorator_needs_its_parentheses():
    with pytest.raises(TypeError, match=r"@identity\(\)"):
        identity(lambda g: (0, 0))


def test_the_limit_falls_with_the_number_of_spins():
    with pytest.raises(ValueError, match="limit for transpose; use k <= 49"):
        prove(transpose, SU2k(50))


@pytest.mark.parametrize(
    "sides", [lambda: 0, lambda g, *j: 0, lambda g, j, n=2: 0, lambda g, *, j: 0, lambda g, **j: 0]
)
def test_every_parameter_is_the_group_or_one_spin(sides):
    with pytest.raises(TypeError, match="the group first and then each spin"):
        identity()(sides)
