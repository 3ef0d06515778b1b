"""Verdicts on users' identities for every level, and the checker behind them."""

import math
import random
import runpy
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from qgroup_exact import SU2k
from qgroup_exact.identities import commuting, identity, prove, prove_every_level
from qgroup_exact.identities.every_level.deciding import refuting, search
from qgroup_exact.identities.every_level.deciding.cancel import Cancel
from qgroup_exact.identities.every_level.deciding.cases import Cases, Unroll
from qgroup_exact.identities.every_level.deciding.checker import check
from qgroup_exact.identities.every_level.deciding.sums import (
    Induction,
    Part,
    Span,
    Telescope,
    Termwise,
)
from qgroup_exact.identities.every_level.expressions.facts import facts
from qgroup_exact.identities.every_level.expressions.polys import ZERO, unknown
from qgroup_exact.identities.every_level.expressions.steps import Certificate, Reduction
from qgroup_exact.identities.every_level.expressions.terms import (
    Factor,
    Term,
    admissible,
    nonnegative,
    whole,
    zero,
)
from qgroup_exact.identities.every_level.rewriting import Rewriting, rules
from qgroup_exact.identities.every_level.rewriting import search as moves
from qgroup_exact.identities.every_level.rewriting.checker import Step
from qgroup_exact.identities.every_level.tracing.trace import trace
from qgroup_exact.lattice import Chain
from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.unknown.integers import Undecided

HALF = Fraction(1, 2)
FOLDER = Path(__file__).parents[2] / "proofs" / "7_gallery"
PAGES = [runpy.run_path(str(FOLDER / f"{name}.py")) for name in ("products", "relations")]
GALLERY = {x.name: x for page in PAGES for x in page["TRUE"] + page["FALSE"]}


@pytest.fixture
def blind(monkeypatch):
    """No search for a counterexample, so that only the prover stands in the way of "proved"."""
    monkeypatch.setattr(refuting.Refuter, "_at", lambda self, *_: setattr(self, "cases", 1))
    monkeypatch.setattr(refuting.Refuter, "points", lambda *_, **__: None)
    monkeypatch.setattr(moves, "MAX_MOVES", 30)
    monkeypatch.setattr(refuting, "QUICK", (0, 1))
    monkeypatch.setattr(refuting, "THOROUGH", (0, 1))


def telescoping(chance, slip):
    """The sum of G(x + step) - G(x) for a random product G, perhaps with a slip at an end."""
    step, a, b, c = chance.choice([HALF, HALF, 1]), *(chance.randint(0, 2) for _ in range(3))
    kinds = chance.sample(range(6), 2)

    def partial(g, j, x):
        factors = [
            lambda: g.q_number(2 * x * (a + 1) + b),
            lambda: g.q_factorial(2 * x + a),
            lambda: g.q_power(x * (c + 1) + a * x * x),
            lambda: g.sign(2 * x) * (x + c),
            lambda: g.dimension(x + b * HALF),
            lambda: g.q_number(2 * j - 2 * x + c),
        ]
        return math.prod(factors[n]() for n in kinds)

    def sides(g, j):
        def term(x):
            inside = x <= j and x % step == 0
            return partial(g, j, x + step) - partial(g, j, x) if inside else 0

        last = j - j % step + step
        return g.sum(term), partial(g, j, min(last, g.k / 2) if slip else last) - partial(g, j, 0)

    return identity()(sides)


def product(chance, slip):
    """[m][n] as a sum of q-numbers, or of dimensions, which forgets the ceiling."""
    m, n = chance.randint(1, 3), chance.randint(-1, 2)

    def sides(g, j):
        bracket = (lambda x: g.dimension((x - 1) / 2)) if slip else g.q_number
        total = sum(bracket(2 * j + n + m - 1 - 2 * i) for i in range(m))
        return g.q_number(m) * g.q_number(2 * j + n), total

    return identity()(sides)


def symmetry(chance, slip):
    """A random word in the symmetries of the 6j symbol, perhaps with two labels exchanged."""
    word, (m, n) = [chance.randrange(3) for _ in range(4)], chance.sample(range(6), 2)

    def sides(g, a, b, e, c, d, f):
        left = g.six_j(a, b, e, c, d, f)
        for move in word:
            s = (a + b + c + d) / 2
            moves = (b, e, a, d, f, c), (c, d, e, a, b, f), (s - a, s - b, e, s - c, s - d, f)
            a, b, e, c, d, f = moves[move]
        labels = [a, b, e, c, d, f]
        if slip:
            labels[m], labels[n] = labels[n], labels[m]
        return left, g.six_j(*labels)

    return identity("a b e", "c d e", "a d f", "c b f")(sides)


def sum_rule(chance, slip):
    """Orthogonality in a random arrangement, perhaps with a wrong weight."""
    m, n, weight = chance.randrange(3), chance.randrange(3), chance.randrange(3) if slip else 3

    def turned(g, top, bottom, by):
        return g.six_j(*top[by:], *top[:by], *bottom[by:], *bottom[:by])

    def sides(g, a, b, c, e, h):
        def term(x):
            extra = [g.sign(2 * x), g.twist(x), int(x < 1), 1][weight]
            pair = turned(g, (a, b, e), (c, a, x), m) * turned(g, (a, b, h), (c, a, x), n)
            return extra * g.dimension(x) * g.dimension(e) * pair

        return g.sum(term), int(e == h)

    return identity("a b e", "c a e", "a b h", "c a h")(sides)


@pytest.mark.parametrize(
    ("family", "count", "levels"),
    [(telescoping, 6, 7), (product, 8, 6), (symmetry, 6, 4), (sum_rule, 4, 4)],
)
def test_the_prover_alone_agrees_with_the_exhaustive_method(family, count, levels, blind):
    chance, outcomes = random.Random(11), Counter()
    for n in range(count):
        statement = family(chance, slip=n % 2)
        exhaustive = prove(statement, range(levels))
        assert bool(prove_every_level(statement)) == bool(exhaustive), (n, exhaustive)
        outcomes[exhaustive.verdict] += 1
    assert outcomes["proved"] >= count // 2 and outcomes["refuted"]


@pytest.mark.parametrize("statement", [x for p in PAGES for x in p["FALSE"]], ids=lambda x: x.name)
def test_the_prover_alone_proves_no_near_miss(statement, blind):
    assert prove_every_level(statement).verdict == "undecided"


def test_a_late_failure_is_refuted_where_it_starts():
    statement = GALLERY["odd_numbers_cut_short"]
    witness = prove_every_level(statement).witness
    assert witness.labels == {"k": 100, "j": 50} and witness.lhs != witness.rhs
    assert witness.rhs == SU2k(100).q_number(101) ** 2


def test_a_near_miss_with_many_spins_is_refuted_before_any_search(monkeypatch):
    monkeypatch.setattr(refuting, "QUICK", (0, 4000))
    monkeypatch.setattr(search.Search, "certificate", None)
    statement = runpy.run_path(str(FOLDER / "unseen.py"))["four_to_one_with_no_weight"]
    witness = prove_every_level(statement).witness
    assert witness.labels["k"] in (2, 3) and witness.lhs != witness.rhs


def test_a_failure_past_every_exact_level_is_named():
    proof = prove_every_level(identity()(lambda g: (int(g.k >= 10**6), 0)))
    assert proof.verdict == "undecided" and "k >= 1000000" in proof.reason


def test_an_identity_with_cases_only_at_large_levels():
    assert prove_every_level(identity()(lambda g: (g.q_number(g.k + 2), 0) if g.k > 50 else None))


def test_the_search_stops_at_its_limit(monkeypatch, blind):
    monkeypatch.setattr(search, "MAX_STEPS", 1)
    assert "limit of 1 steps" in prove_every_level(GALLERY["cubes"]).reason


def late_sign(right):
    def wrong(a, *others):
        symbol = right(a, *others)
        formula = getattr(symbol, "formula", symbol)
        formula = formula._replace(sign=formula.sign + (1 if a > 40 else 0))
        return symbol._replace(formula=formula) if hasattr(symbol, "formula") else formula

    return wrong


@pytest.mark.parametrize(("name", "statement"), [("twist", "ribbon"), ("six_j", "spin_zero")])
def test_a_fault_in_a_definition_at_large_spins_stops_the_proof(name, statement, plant, blind):
    assert prove_every_level(GALLERY[statement])
    plant(definition, name, late_sign)
    assert not prove_every_level(GALLERY[statement])


def test_a_root_that_tells_cases_apart_stops_the_proof(plant, blind):
    @identity()
    def count(g):
        return g.sum(lambda x: g.dimension(x) * g.six_j(x, x, 0, x, x, 0) * g.sign(2 * x)), g.k + 1

    @identity()
    def inverse(g, j):
        return 1 / g.six_j(j, j, 0, j, j, 0), g.sign(2 * j) * g.dimension(j)

    assert prove_every_level(count)
    plant(definition, "triangle", lambda right: lambda *j: right(*j) + ((2, 1),) * (j[0] > 40))
    for statement in count, inverse:
        proof = prove_every_level(statement)
        assert proof.verdict == "undecided" and "TypeError" not in proof.reason


def test_a_search_that_breaks_off_is_undecided(monkeypatch, blind):
    monkeypatch.setattr(search, "certify", lambda value: {}[-1])
    assert "broke off with KeyError" in prove_every_level(GALLERY["cubes"]).reason


def found(name):
    goal = trace(GALLERY[name]._sides).goals[0]
    return goal, search.Search().certificate(goal)


def test_the_checker_refuses_a_wrong_telescoping_certificate():
    goal, certificate = found("cubes")
    step, x = certificate.step, unknown(certificate.step.span.name)
    assert isinstance(step, Telescope) and check(goal, certificate)
    pole = Term(factors=((Factor("q_number", (x,)), -1),))
    for wrong in (
        step._replace(front=-step.front),
        step._replace(front=step.front * pole),
        step._replace(parts=step.parts * 2),
        step._replace(span=step.span._replace(last=step.span.last - 1)),
        step._replace(span=step.span._replace(stride=2)),
        step._replace(span=step.span._replace(name="j")),
        step._replace(context=(nonnegative(unknown("j") - 3),)),
    ):
        with pytest.raises(Undecided):
            check(goal, certificate._replace(step=wrong))


def test_the_checker_refuses_other_wrong_steps():
    class Trusting:
        def apply(self, goal):
            return Reduction()

    goal, certificate = found("cubes")
    (bound,), j = goal.terms[0].bound, unknown("j")
    for step in Cancel(()), Trusting(), certificate.step:
        with pytest.raises(Undecided):
            check(goal, Certificate(step))
    for step in (
        Cases(nonnegative(unknown(bound) - 1)),
        Unroll(0, bound, (ZERO, ZERO + 1)),
        Induction("j", 1, (), Term()),
        Induction("j", 0, (), Term()),
        Termwise((0, 1)),
    ):
        with pytest.raises(Undecided):
            step.apply(goal)
    goal, certificate = found("mirror")
    changed = goal._replace(terms=(replace(goal.terms[0], phase=2 * j), *goal.terms[1:]))
    with pytest.raises(Undecided):
        check(changed, certificate)


def test_a_stride_of_one_half_is_refused():
    """Such a stride meets no other term of a sum, and no case of an induction."""
    goal = trace(identity()(lambda g, j: (g.sum(lambda x: int(x <= j)), 1))._sides).goals[0]
    j, part = unknown("j"), Part(0, *goal.terms[0].bound, 1, ZERO)
    for step in (
        Telescope((part,), Span("y", ZERO, j, HALF), (), Term(), ()),
        Induction("j", HALF, (nonnegative(j - 1),), Term()),
    ):
        with pytest.raises(Undecided, match="stride"):
            step.apply(goal)


def test_a_rule_brings_in_no_factor_without_a_value():
    j = unknown("j")
    goal = trace(identity()(lambda g, j: (g.dimension(j), 1))._sides).goals[0]
    thirds = rules.Term(others=(rules.Other("q_number", (j + 3,), Fraction(1, 3)),) * 3)
    with pytest.raises(Undecided, match="no value"):
        Rewriting((Step("range", (("a", j + 2),), thirds),)).apply(goal)


def test_facts_never_claim_what_a_point_contradicts():
    chance, names = random.Random(1), "kab"
    points = [
        dict(zip(names, (k, a, b), strict=True))
        for k in range(4)
        for a in range(4)
        for b in range(4)
    ]
    box = tuple(nonnegative(x) for n in names for x in (unknown(n), 3 - unknown(n)))

    def condition():
        form = sum(chance.randint(-2, 2) * unknown(n) for n in names) + chance.randint(-3, 3)
        make = chance.choice([nonnegative, zero, whole, lambda x: admissible(unknown("a"), x, 1)])
        return make(form / chance.choice([1, 1, 2, 3]))._replace(holds=chance.random() < 0.6)

    def holds(condition, point):
        x = [form.at(point) for form in condition.arguments]
        fused = all(n % 1 == 0 for n in (*x, sum(x) / 2)) and max(x) <= sum(x) / 2 <= point["k"]
        truth = {"nonnegative": x[0] >= 0, "zero": x[0] == 0, "whole": x[0] % 1 == 0}
        return truth.get(condition.kind, fused) == condition.holds

    outcomes = Counter()
    for _ in range(150):
        *given, claim = (condition() for _ in range(4))
        truth = all(holds(claim, p) for p in points if all(holds(x, p) for x in given))
        outcomes[truth, facts((*box, *given)).implies(claim)] += 1
    assert not outcomes[False, True] and outcomes[True, True] > 10 * outcomes[True, False]
    assert outcomes[False, False] > 20


def test_a_statement_about_one_lattice_does_not_borrow_a_theorem():
    with pytest.raises(ValueError, match="given levels only"):
        prove_every_level(commuting(Chain(2)))


def test_a_range_of_levels():
    proof = prove(GALLERY["mirror"], range(1, 4))
    assert (proof.verdict, proof.k, proof.cases) == ("proved", "1..3", 9)
    assert [x.group for x in proof.levels] == ["SU2k(1)", "SU2k(2)", "SU2k(3)"]
    proof = prove(GALLERY["fusion_with_no_ceiling"], range(9))
    assert not proof and proof.witness.labels == {"k": 2, "a": 1, "b": 1} and len(proof.levels) == 3
    assert prove("pentagon", range(3)) and not prove(identity()(lambda g: None), range(3))
    for levels, message in (range(0), "no level"), (range(-1, 2), "negative"), (range(99), "limit"):
        with pytest.raises(ValueError, match=message):
            prove("pentagon", levels)
