"""Users' sums over free spins, from the function to the verdict and the appendix."""

import contextlib
import runpy
from fractions import Fraction
from pathlib import Path

import pytest

from qgroup_exact.identities import identity, prove_every_level
from qgroup_exact.identities.every_level import rewriting
from qgroup_exact.identities.every_level.tracing.trace import trace
from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.unknown.integers import Undecided
from qgroup_exact.reports.appendix import appendix

GALLERY = runpy.run_path(str(Path(__file__).parents[2] / "proofs" / "7_gallery" / "sums.py"))
HALF = Fraction(1, 2)


def test_a_proof_names_its_theorems_and_its_steps_compile(pdflatex):
    proofs = [prove_every_level(GALLERY[name]) for name in ("shifted_bubble", "yang_baxter")]
    assert all(proofs)
    first, second = (" ".join(proof.lemmas) for proof in proofs)
    assert "unitarity" in first and "lemma_rewriting" in first and "braiding" not in first
    assert "pentagon" in second and "braiding" in second
    source = appendix(proofs)
    assert "By the pentagon rule from right to left" in source and "Extend a sum" in source
    assert "Overfull" not in pdflatex(source)


def rewritten(statement):
    """What rewriting makes of the first goal, without the search for a counterexample."""
    goal = trace(statement._sides).goals[0]
    return rewriting.find(goal).apply(goal)


@pytest.mark.parametrize(
    ("statement", "name", "fault"),
    [
        ("five_moves", "f_symbol", lambda right, *j: flipped(right(*j), j[0] > 40)),
        ("hopf_link", "r_symbol", lambda right, *j: right(*j)._replace(power=right(*j).power * 3)),
    ],
)
def test_a_fault_in_a_definition_stops_the_rewriting(plant, statement, name, fault):
    assert not rewritten(GALLERY[statement]).goals
    plant(definition, name, lambda right: lambda *j: fault(right, *j))
    with contextlib.suppress(Undecided):
        assert rewritten(GALLERY[statement]).goals


def flipped(formula, wrong):
    return formula._replace(sign=formula.sign + 1) if wrong else formula


@identity("a b e", "c d e")
def row_up_to_spin_30(g, a, b, c, d, e):
    return g.sum(lambda x: g.f_symbol(a, b, e, c, d, x) ** 2 if x <= 30 else 0), 1


@identity("a b e", "c d e")
def row_from_below(g, a, b, c, d, e):
    """The shift loses the channel k/2."""
    return g.sum(lambda x: g.f_symbol(a, b, e, c, d, x - HALF) ** 2 if x > 0 else 0), 1


@pytest.mark.parametrize("statement", [row_up_to_spin_30, row_from_below], ids=lambda x: x.name)
def test_a_sum_that_stops_short_is_not_proved(statement):
    assert rewritten(statement).goals
