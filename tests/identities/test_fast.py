"""The fast methods give the exhaustive verdict, and witnesses from the claim itself."""

import random
from fractions import Fraction
from math import prod

import pytest
import reference

from qgroup_exact import SU2, I, SU2k, sqrt
from qgroup_exact.identities import prove
from qgroup_exact.identities.at_level.running import decide
from qgroup_exact.identities.catalogue import lookup
from qgroup_exact.identities.statements import pentagon
from qgroup_exact.identities.statements.pentagon_residues import tables_of
from qgroup_exact.recoupling.groups import kernel_of

FAST = "unitarity", "pentagon", "hermiticity", "diagonalization"
HALF = Fraction(1, 2)


def primes(group):
    return prod({p for p, _ in tables_of(kernel_of(group).field).residues.ideals})


CORRUPTIONS = {
    "sign": lambda x, group: -x,
    "tiny": lambda x, group: x + Fraction(1, 10**60),
    "zero": lambda x, group: 0,
    "irrational": lambda x, group: x + sqrt(7),
    "complex": lambda x, group: x * I,
    "times primes": lambda x, group: x * (1 + primes(group)),
    "plus primes": lambda x, group: x + primes(group),
    "over primes": lambda x, group: x / primes(group),
    "none": lambda x, group: x,
}


def doubled(witness):
    return tuple(int(2 * spin) for spin in witness.labels.values())


def agreed(name, group):
    """The fast proof, once its verdict and its witness are checked against the exhaustive one."""
    fast = prove(name, group, method="fast")
    assert fast.verdict == prove(name, group, method="exhaustive").verdict
    if witness := fast.witness:
        labels, method, kernel = doubled(witness), lookup(name)._exhaustive, kernel_of(group)
        case = witness.equation, labels, witness.lhs, witness.rhs
        tasks = {"pentagon": [labels[:2]], "unitarity": [(False, labels[:2])]}.get(name) or [
            task
            for task in method.tasks(kernel)
            if all(2 * witness.labels.get(link, -1) == n for link, n in task[1].items())
        ]
        claim = (case for task in tasks for case in method.cases(kernel, task))
        assert any((equation, at, *sides) == case for equation, _, at, *sides in claim)
    return fast


@pytest.mark.parametrize("name", [*FAST, "counts"])
@pytest.mark.parametrize("k", range(7))
def test_holds(name, k):
    proof = prove(name, SU2k(k), method="fast")
    assert proof and proof.reason is None
    assert proof.method.startswith("fast" if k else "exhaustive")


@pytest.mark.parametrize("k", [7, 8, 9, 10, 11, 12, 13, 14, 16])
def test_pentagon_at_prime_and_composite_orders(k):
    assert prove("pentagon", SU2k(k))


def test_auto_says_which_method_ran():
    assert prove("pentagon", SU2k(4)).method.startswith("exhaustive")
    assert prove("pentagon", SU2k(5)).method.startswith("fast")
    assert prove("symmetries", SU2k(2), method="fast").method.startswith("exhaustive")


@pytest.mark.parametrize("name", FAST)
def test_every_single_sign(name):
    group = SU2k(2)
    proofs = [agreed(name, group.with_f_symbol(at, -x)) for at, x in group.f_symbols()]
    assert not all(proofs)


@pytest.mark.parametrize("name", FAST)
@pytest.mark.parametrize("kind", CORRUPTIONS)
def test_each_kind_of_corruption(name, kind):
    group = SU2k(3)
    symbols = list(group.f_symbols())
    without_half = [(at, x) for at, x in symbols if HALF not in at]
    chance = random.Random(name + kind)
    for at, x in [*chance.sample(symbols, 2), chance.choice(without_half)]:
        proof = agreed(name, group.with_f_symbol(at, CORRUPTIONS[kind](x, group)))
        if kind == "none":
            assert proof and proof.method.startswith("fast")


@pytest.mark.parametrize("kind", [kind for kind in CORRUPTIONS if kind != "none"])
@pytest.mark.parametrize("at", [(1, 1, 1, 1, 1, 1), (2, 2, 2, 2, 1, 1), (0, 0, 0, 0, 0, 0)])
def test_a_spin_half_equation_catches_an_entry_with_no_spin_half(kind, at):
    group = SU2k(7)
    proof = prove(
        "pentagon", group.with_f_symbol(at, CORRUPTIONS[kind](group.f_symbol(*at), group))
    )
    assert proof.verdict == "refuted" and proof.method.startswith("fast")
    assert proof.witness.labels["j7"] == HALF


def test_an_accidental_zero_made_nonzero():
    assert SU2k(4).f_symbol(*[1] * 6) == 0
    for name in "pentagon", "unitarity", "diagonalization":
        assert agreed(name, SU2k(4).with_f_symbol((1,) * 6, 1)).verdict == "refuted"


def test_the_witness_against_mpmath():
    k, at = 20, (1, 1, 1, 1, 1, 1)
    witness = prove("pentagon", SU2k(k).with_f_symbol(at, 3)).witness
    j1, j2, j3, j4, j5, j6, j7, j8, j9 = doubled(witness)

    def f(*labels):
        return 3 if labels == (2,) * 6 else reference.f_symbol(k, *labels)

    lhs = sum(
        f(j1, j2, j5, j3, j4, j) * f(j6, j7, j4, j, j1, j8) * f(j8, j7, j, j3, j2, j9)
        for j in range(k + 1)
    )
    rhs = f(j1, j2, j5, j9, j6, j8) * f(j6, j7, j4, j3, j5, j9)
    assert [float(witness.lhs), float(witness.rhs)] == pytest.approx([lhs, rhs], abs=1e-14)
    assert abs(lhs - rhs) > 1e-3


@pytest.mark.parametrize(
    ("name", "k", "at"),
    [
        ("unitarity", 13, (0, 2, 2, 2, 1, 1)),
        ("hermiticity", 13, (2, 3, 2, HALF, 2.5, 2.5)),
        ("diagonalization", 11, (0, 1, 1, 2, 2, 2)),
    ],
)
def test_refuted_past_the_exhaustive_limit(name, k, at):
    assert prove(name, SU2k(k).with_f_symbol(at, 3)).verdict == "refuted"


@pytest.mark.parametrize("name", ["unitarity", "diagonalization"])
def test_truncation_is_refuted_past_the_exhaustive_limit(name):
    assert prove(name, SU2(13)).verdict == "refuted"


def replaced(group, value):
    for at, x in list(group.f_symbols()):
        group = group.with_f_symbol(at, value(at, x))
    return group


def test_a_singular_table_falls_back():
    """Zero satisfies every pentagon equation, but the induction cannot cancel it."""
    proof = agreed("pentagon", replaced(SU2k(2), lambda at, x: 0))
    assert proof and proof.method.startswith("exhaustive") and "premise" in proof.reason


def test_a_failed_premise_is_no_refutation():
    """At k = 1 this sign is wrong at one vertex, but cancels round the ring."""
    proof = agreed("hermiticity", SU2k(1).with_f_symbol((0, 0, 0, HALF, HALF, HALF), -1))
    assert proof and proof.method.startswith("exhaustive") and "premise" in proof.reason


def test_another_gauge_is_still_proved():
    def u(*triad):
        return -1 if sorted(triad) == [HALF, HALF, 1] else 1

    def gauged(at, x):
        a, b, e, c, d, f = at
        return x * u(a, b, e) * u(c, d, e) * u(a, d, f) * u(c, b, f)

    group = replaced(SU2k(3), gauged)
    assert list(group.f_symbols()) != list(SU2k(3).f_symbols())
    for name in "pentagon", "unitarity":
        proof = agreed(name, group)
        assert proof and proof.method.startswith("fast")


@pytest.mark.parametrize(
    ("at", "value", "premise"),
    [
        ((1, 1, 1, 0, 1, 1), -1, "0 e b] = 1"),
        ((1, 1, 0, HALF, HALF, 1.5), 0, "[d c e; b a f]"),
        ((1, 1, 2, HALF, 2.5, 1.5), 0, "invertible"),
    ],
)
def test_each_premise_of_the_induction_can_fail(at, value, premise):
    kernel = kernel_of(SU2k(6).with_f_symbol(at, value))
    assert premise in decide(pentagon._premises(kernel, 2, 2)).failure[0]


def test_a_complex_orthogonal_matrix_is_not_unitary():
    group = SU2k(2)
    cosh, sinh = Fraction(5, 4), I * Fraction(3, 4)
    for (e, f), value in {(0, 0): cosh, (0, 1): sinh, (1, 0): -sinh, (1, 1): cosh}.items():
        group = group.with_f_symbol((HALF, HALF, e, HALF, HALF, f), value)
    proof = prove("unitarity", group, method="fast")
    assert proof.verdict == "refuted" and "real and square" in proof.reason
    assert "dagger" in proof.witness.equation


def test_a_failed_premise_past_the_exhaustive_limit_is_undecided(monkeypatch):
    monkeypatch.setattr(pentagon, "_premises", lambda *_: [("a premise", (), (), 0, 1)])
    proof = prove("pentagon", SU2k(15))
    assert proof.verdict == "undecided" and proof.witness is None and not proof
    assert "stops at k = 14" in proof.reason


@pytest.mark.parametrize("name", [*FAST, "counts"])
@pytest.mark.parametrize("k", [1, 2, 3])
def test_truncated_groups(name, k):
    assert bool(agreed(name, SU2(k))) == (name in ("hermiticity", "counts"))
