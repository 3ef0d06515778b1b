"""Sums over free spins: each rule, the standard form and the search, against exact values."""

import random
from fractions import Fraction
from functools import cache
from itertools import product

import pytest

from qgroup_exact import SU2k
from qgroup_exact.identities.every_level.expressions.polys import ZERO, K, poly, unknown
from qgroup_exact.identities.every_level.rewriting import moves, premises, terms
from qgroup_exact.identities.every_level.rewriting.checker import RENAMING, Step, replay, sides
from qgroup_exact.identities.every_level.rewriting.rules import OWN, rules
from qgroup_exact.identities.every_level.rewriting.search import Search
from qgroup_exact.identities.every_level.rewriting.standard import standard, total
from qgroup_exact.identities.every_level.rewriting.terms import Other, Term
from qgroup_exact.numbers import sqrt
from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.groups import kernel_of
from qgroup_exact.recoupling.unknown.integers import Undecided

A, B, C, X, Y = map(unknown, ["a", "b", "c", "#x", "#y"])


@cache
def group(k):
    return SU2k(k)


def at(x, point):
    value = 0
    for monomial, c in x.terms:
        for name in monomial:
            c *= point[name]
        value += c
    return value


def triads(term):
    inside = (((a, b, e), (c, d, e), (a, d, f), (c, b, f)) for a, b, e, c, d, f in term.symbols)
    return [*term.triads, *(triad for four in inside for triad in four)]


def value(summands, point):
    """The exact total, straight from what each field of a term is said to mean."""
    k = point["k"]
    g, result = group(k), 0
    admissible = kernel_of(g).admissible
    for term in summands:
        for spins in product(range(-2, k + 3), repeat=len(term.summed)):
            p = point | dict(zip(term.summed, spins, strict=True))
            if (
                all(0 <= at(j, p) <= k for j, _ in term.dimensions)
                and all(admissible(*(at(j, p) for j in triad)) for triad in triads(term))
                and all(at(x, p) == 0 for x in term.equal)
                and all(at(x, p) >= 0 for x in term.guards)
            ):
                x = g.sign(Fraction(at(term.sign, p), 2)) * term.coefficient
                x *= g.q_power(Fraction(at(term.twist, p), 8))
                for symbol in term.symbols:
                    x *= g.six_j(*(Fraction(at(j, p), 2) for j in symbol))
                for j, halves in term.dimensions:
                    x *= root_of_dimension(k, at(j, p)) ** halves
                for other in term.others:
                    x *= g.q_number(at(other.arguments[0], p)) ** other.power
                result += x
    return result


@cache
def root_of_dimension(k, n):
    return sqrt(group(k).q_number(n + 1))


def points(rng, summands, count, levels=(1, 2, 3, 4)):
    """Most make the triads of one term admissible; the others are any integers."""
    names = sorted(set().union(*(x.names() for x in summands)) - {"k"})
    for n in range(count):
        k = rng.choice(levels)
        point = {"k": k} | {name: rng.randint(-1, k + 1) for name in names}
        wanted, admissible = triads(rng.choice(summands)), kernel_of(group(k)).admissible
        for _ in range(150 if n % 4 else 0):
            bad = [t for t in wanted if not admissible(*(at(j, point) for j in t))]
            free = sorted({x for j in rng.choice(bad) for x in j.names} - {"k"}) if bad else []
            if not free:
                break
            point[rng.choice(free)] = rng.randint(0, k)
        yield point


@pytest.mark.parametrize("name", list(rules()))
def test_each_rule_holds_at_all_integers(name):
    left, right, _ = rules()[name]
    seen = set()
    for point in points(random.Random(name), [left, *right], 60, levels=(0, 1, 2, 3, 4, 5)):
        seen.add(bool(lhs := value([left], point)))
        assert lhs == value(right, point), point
    assert seen == {False, True}


def any_term(rng):
    """A term with repeated, constant, shifted and reflected labels, and every kind of factor."""
    summed = rng.sample([X, Y], rng.choice([0, 1, 1, 2]))
    plain = [A, B, C, *summed]

    def label():
        j = rng.choice(plain)
        return rng.choice([j] * 14 + [K - j, j + 1, j - 2, ZERO, poly(1), poly(2), K])

    def some(make, most):
        return [make() for _ in range(rng.randint(0, most))]

    return Term(rng.choice([1, -2]), tuple(min(x.names) for x in summed)).times(
        *(terms.dimension(x, 0) for x in summed),
        *some(lambda: terms.six_j(*(label() for _ in range(6))), 1),
        *some(lambda: terms.admissible(label(), label(), label()), 2),
        *some(lambda: terms.dimension(label(), rng.randint(-2, 2)), 2),
        *some(lambda: Term(sign=rng.randint(1, 3) * label()), 3),
        *some(lambda: Term(twist=2 * label() * label()), 2),
        *some(lambda: Term(others=(Other("q_number", (rng.choice([1, -1]) * (label() + 1),)),)), 1),
        *some(
            lambda: Term(guards=(rng.choice([1, 2]) * label() - label() + rng.randint(-1, 1),)), 1
        ),
        *some(lambda: Term(equal=(rng.choice([1, 1, 2]) * label() - label(),)), rng.randint(0, 1)),
    )


def test_the_standard_form_keeps_every_value():
    rng, nonzero = random.Random(1), 0
    for _ in range(100):
        term = any_term(rng)
        tidied = total([term])
        for point in points(rng, [term, terms.dimension(A + B + C)], 6, levels=(0, 1, 2, 3, 4)):
            nonzero += bool(before := value([term], point))
            assert before == value(tidied, point), (term, point)
    assert nonzero > 40


def disguised(rng, term):
    """The same term with its symbols rearranged, and its summed spins renamed or reflected."""
    symbols = [rng.choice(terms.arrangements(symbol)) for symbol in term.symbols]
    if symbols and rng.random() < 0.2:
        a, b, e, c, d, f = symbols.pop()
        symbols.append((K - a, K - b, e, c, d, K - f))
        term = term.times(Term(sign=2 * K + c + d + e))
    rng.shuffle(symbols)
    names = [f"#{name}" for name in rng.sample("uvwxyz", len(term.summed))]
    images = {
        old: rng.choice([unknown(new), unknown(new), K - unknown(new), unknown(new) + 1])
        for old, new in zip(term.summed, names, strict=True)
    }
    ones = 2 * sum(rng.choice(triads(term) or [()]), ZERO)
    term = term._replace(symbols=tuple(symbols), sign=term.sign + ones)
    return term.replaced(images)._replace(summed=tuple(names))


def expanded(rng, term):
    """An equal term with one more sum, by a rule from right to left at any place."""
    name = rng.choice(["pentagon", "pentagon", "hexagon", "mirror hexagon", "orthogonality"])
    symbols = rng.sample(term.symbols, len(term.symbols))
    if not symbols:
        return term
    rule = rules()[name]
    if name == "orthogonality":
        first = rng.sample(rng.choice(triads(term)), 3)
        second = list(rng.choice([t for t in triads(term) if first[0] in t]))
        second.remove(first[0])
        labels = dict(zip("psadbc", [first[0], *first, *rng.sample(second, 2)], strict=True))
    else:
        patterns = rule.right[0].symbols
        options = [rng.sample(x, len(x)) for x in map(terms.arrangements, symbols[: len(patterns)])]
        for chosen in product(*options):
            pairs = {
                x for both in zip(patterns, chosen, strict=False) for x in zip(*both, strict=True)
            }
            if len(pairs) == len(rule.variables) == len(dict(pairs)):
                break
        else:
            return term
        labels, symbols = {min(x.names): j for x, j in pairs}, symbols[len(patterns) :]
    rest = term._replace(symbols=tuple(symbols)).times(rule.right[0].unweighted().replaced(labels))
    return standard(sides(Step(name, tuple(labels.items()), rest, True))[1][0])


def ring(rng):
    """A sum over one spin that two to four symbols share, with any twist. Few can be done."""
    size, turns = rng.choice([2, 3, 3, 4, 4]), rng.choice([-2, -1, -1, 0, 0, 1, 1, 2])
    rungs = [(unknown(a), unknown(b)) for a, b in ("ab", "cd", "ef", "uv")[:size]]
    rungs.append(rungs[0][:: -1 if turns % 2 else 1])
    symbols = [(*rungs[n], X, *rungs[n + 1][::-1], unknown("prst"[n])) for n in range(size)]
    weights = Term(sign=(size + turns) * X, twist=turns * terms.casimir(X))
    return standard(Term(1, ("#x",), tuple(symbols)).times(terms.dimension(X), weights))


def wandered(rng, term, length):
    """An equal term with at most two sums and five symbols, after some random steps."""
    for _ in range(length):
        wider = expanded(rng, term)
        options = [sides(x)[1][0] for name in wider.summed for x in moves.reductions(wider, name)]
        options = [x for x in map(standard, [wider, *options]) if x != term]
        term = rng.choice(
            [x for x in options if len(x.summed) < 3 and len(x.symbols) < 6] or [term]
        )
    return term


def true_identity(rng):
    """Two forms of one product or sum, with some labels made equal or constant."""
    a, b, c, d, e, f, p, r, s, t, u, v = map(unknown, "abcdefprstuv")
    symbols = ((p, r, s, a, b, c), (p, r, s, d, e, f), (p, b, c, t, u, v))[: rng.randint(1, 3)]
    start = rng.choice([Term(symbols=symbols), ring(rng), ring(rng)])
    names = sorted(start.names() - set(start.summed))
    images = {
        name: rng.choice([*map(unknown, names[:4]), K - unknown(name), ZERO, poly(1), poly(2), K])
        for name in rng.sample(names, rng.choice([0, 0, 1, 2, 4]))
    }
    lhs, rhs = (wandered(rng, start, n).replaced(images) for n in (4, rng.choice([0, 4])))
    return [disguised(rng, lhs), disguised(rng, rhs).scaled(-1)]


def near_miss(rng, term):
    j = rng.choice(sorted(term.spins()))
    faults = Term(sign=j), Term(sign=2 * j), Term(twist=terms.casimir(j)), terms.dimension(j, 1)
    return rng.choice([*map(term.times, faults), term._replace(twist=-term.twist)])


def test_true_identities_are_proved_in_any_arrangement():
    rng, nonzero = random.Random(2), 0
    for _ in range(20):
        claim = true_identity(rng)
        # Where a delta ties a spin to k, j and k - j may be one spin in two guises.
        for term in replay(claim, Search(claim).steps)[0]:
            assert any("k" in x.names for x in term.equal), claim
        for point in points(rng, claim, 2, levels=(2, 3)):
            nonzero += bool(lhs := value(claim[:1], point))
            assert lhs == -value(claim[1:], point)
    assert nonzero > 5


def test_a_near_miss_keeps_its_value_and_is_not_proved():
    rng, false = random.Random(3), 0
    for _ in range(12):
        lhs, rhs = true_identity(rng)
        claim = [near_miss(rng, lhs), rhs]
        rest, _ = replay(claim, Search(claim, limit=20).steps)
        values = [(value(claim, x), value(rest, x)) for x in points(rng, claim, 4, levels=(2, 3))]
        assert all(before == after for before, after in values), claim
        false += any(before for before, _ in values)
    assert false > 3


def bubble(weight=2):
    return Term(summed=("#x",)).times(terms.admissible(A, B, X), terms.dimension(X, weight))


def test_the_checker_trusts_no_step():
    claim = [bubble(), terms.dimension(A).times(terms.dimension(B)).scaled(-1)]
    step = Step("bubble", (("a", A), ("b", B)), Term())
    assert replay(claim, [step]) == ([], ["unitarity"])
    for wrong in (
        step._replace(backward=True),
        step._replace(rest=Term(2)),
        step._replace(labels=(("a", A), ("b", A))),
        step._replace(rule="Hopf link"),
    ):
        assert replay(claim, [wrong])[0]
    assert replay([bubble(4), claim[1]], [step])[0]


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (Step("bubble", (("a", A), ("b", B)), terms.dimension(unknown(OWN))), "outside its sum"),
        (Step("bubble", (("a", A), ("b", unknown(OWN))), Term()), "outside its sum"),
        (Step("bubble", (("a", A), ("b", X)), Term()), "not those that the summand names"),
        (Step("bubble", (("a", A), ("b", B / 2)), Term()), "whole coefficients"),
        (Step("bubble", (("a", A), ("b", B), ("k", C)), Term()), "no rule"),
        (Step("guess", (), Term()), "no rule"),
        (Step("end", (("a", X),), Term(summed=("#x",))), "no end"),
        (Step("end", (("a", A),), Term(others=(Other("q_number", (A + 1,), -1),))), "no value"),
        (Step(RENAMING, (("#x", 2 * X),), bubble()), "onto themselves"),
        (Step(RENAMING, (("#x", A),), bubble()), "onto themselves"),
        (Step(RENAMING, (("a", A + 1),), bubble()), "one summed spin"),
    ],
)
def test_a_step_with_no_meaning_is_refused(step, message):
    with pytest.raises(Undecided, match=message):
        replay([], [step])


def test_the_search_stops_at_its_limit():
    claim = [bubble().times(terms.admissible(C, C, X), terms.dimension(X, -2))]
    claim += [Term(-1, ("#x",)).times(terms.admissible(A, C, X), terms.admissible(B, C, X))]
    assert not replay(claim, Search(claim).steps)[0]
    assert Search(claim, limit=1).exhausted
    assert replay(claim, Search(claim, limit=1).steps)[0]


def test_the_definitions_meet_every_premise():
    assert premises.failure(rules()) is None


def signed(sign):
    def fault(right):
        return lambda *j: right(*j)._replace(sign=right(*j).sign + sign(*j))

    return fault


@pytest.mark.parametrize(
    ("name", "fault", "premise"),
    [
        ("f_symbol", signed(lambda a, b, e, *_: (a + b) // 2 + e // 2 - (a + b + e) // 2), "F is"),
        ("dimensions", lambda right: lambda e, f: right(e, e), "F is"),
        ("six_j", signed(lambda a, b, e, c, d, f: a), "tetrahedron"),
        ("six_j", signed(lambda *j: 1), "spin 0"),
        ("r_symbol", lambda right: lambda *j: right(*j)._replace(power=-right(*j).power), "R is"),
    ],
)
def test_a_fault_in_the_definition_fails_a_premise(plant, name, fault, premise):
    plant(definition, name, fault)
    assert premise in premises.failure(rules())
