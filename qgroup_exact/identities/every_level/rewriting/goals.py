"""Between the goals that tracing makes and the terms that are rewritten, with equal values."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import product

from qgroup_exact.identities.every_level.expressions import products
from qgroup_exact.identities.every_level.expressions import terms as traced
from qgroup_exact.identities.every_level.expressions.facts import facts
from qgroup_exact.identities.every_level.expressions.polys import K, Poly, Rational, poly, unknown
from qgroup_exact.identities.every_level.expressions.terms import Condition, Factor, Goal
from qgroup_exact.identities.every_level.rewriting import terms
from qgroup_exact.identities.every_level.rewriting.standard import tidy
from qgroup_exact.identities.every_level.rewriting.terms import (
    Other,
    Term,
    is_label,
    is_summed,
)
from qgroup_exact.recoupling.unknown.integers import Undecided

Powers = tuple[tuple[Factor, Rational], ...]

_SYMBOLS: dict[str, Callable[..., Term]] = {"six_j": terms.six_j, "f_symbol": terms.f_symbol}
_HOLDS, _FAILS, _UNKNOWN = "holds ", "fails ", "unknown"
_MAX_POWER = 8  # of a symbol, or q-numbers in a ratio of factorials; more is carried along unread
_MAX_OPENED = 4  # conditions of one term that are written as two terms each


def terms_of(goal: Goal) -> list[Term]:
    """Terms whose total is that of the goal, on its region."""
    if any(is_summed(form) for x in goal.region for form in x.arguments):
        raise Undecided("the rules for sums do not apply inside another sum")
    return [term for x in goal.terms for term in _read(x, goal.region)]


def _read(term: traced.Term, region: tuple[Condition, ...]) -> list[Term]:
    conditions = [*filter(_is_plain, region), *(x for x in term.conditions if x not in region)]
    factors = [_factor(factor, power) for factor, power in _cancelled(term.factors)]
    base = Term(summed=term.bound, sign=term.phase, twist=8 * term.exponent).times(*factors)
    base = _with_ranges(base.times(*map(_condition, filter(_is_plain, conditions))))
    # A factor that may have no value where a condition fails must stay under that condition.
    defined = (tidy(base) or base).is_total()
    choices = [
        [Term(c, others=tuple(Other(_UNKNOWN, (unknown(x),)) for x in monomial))
         for monomial, c in term.coefficient.terms]
    ]  # fmt: skip
    for x in conditions:
        if not _is_plain(x):
            opened = _opened(x) if defined and len(choices) <= _MAX_OPENED else None
            name = (_HOLDS if x.holds else _FAILS) + x.kind
            choices.append(opened or [Term(others=(Other(name, x.arguments),))])
    choices += [_mean(x) for x in region if _is_parity(x)][:_MAX_OPENED]
    return [base.times(*parts) for parts in product(*choices)]


def _cancelled(factors: Powers) -> Powers:
    """The factors with [0]! = 1, and with [n+1]!/[n]! as [n+1] where all such factorials cancel."""
    families: dict[Poly, dict[int, Rational]] = defaultdict(dict)
    result = []
    for factor, power in traced.merged(factors):
        if factor.kind == "q_factorial" and (n := factor.arguments[0]).constant.denominator == 1:
            families[n - n.constant][int(n.constant)] = power
        else:
            result.append((factor, power))
    for base, family in families.items():
        low = min(family) if base else 0
        if (base and sum(family.values(), Fraction())) or max(family) - low > _MAX_POWER:
            result += [(Factor("q_factorial", (base + n,)), p) for n, p in family.items()]
            continue
        for step in range(low + 1, max(family) + 1):
            power = sum(p for n, p in family.items() if n >= step)
            result.append((Factor("q_number", (base + step,)), power))
    return traced.merged(result)


def _factor(factor: Factor, power: Rational) -> Term:
    kind, arguments = factor
    if kind in _SYMBOLS and power in range(1, _MAX_POWER + 1) and all(map(is_label, arguments)):
        return Term().times(*[_SYMBOLS[kind](*arguments)] * int(power))
    if (2 * power).denominator != 1:
        raise Undecided(f"the power {power} is not a multiple of 1/2")
    return Term(others=(Other(kind, arguments, power),))


def _whole_multiple(x: Poly) -> Poly:
    for _, c in x.terms:
        if c.denominator != 1:
            return _whole_multiple(x * c.denominator)
    return x


def _is_plain(x: Condition) -> bool:
    """Whether a condition is one factor of a term."""
    if x.kind == "admissible":
        return x.holds and all(map(is_label, x.arguments))
    linear = x.arguments[0].degree < 2
    return linear and (x.kind == "nonnegative" or (x.kind == "zero" and x.holds))


def _condition(x: Condition) -> Term:
    if x.kind == "admissible":
        return terms.admissible(*x.arguments)
    form = _whole_multiple(x.arguments[0])
    if x.kind == "zero":
        return Term(equal=(form,))
    return Term(guards=(form if x.holds else -form - 1,))


def _opened(x: Condition) -> list[Term] | None:
    """A condition on a summed spin as two terms: 1 less its negation, or a mean of two signs."""
    if not any(map(is_summed, x.arguments)):
        return None
    if _is_plain(x.negated()):
        return [Term(), _condition(x.negated()).scaled(-1)]
    return _mean(x) if _is_parity(x) else None


def _is_parity(x: Condition) -> bool:
    return x.kind == "whole" and is_label(2 * x.arguments[0])


def _mean(parity: Condition) -> list[Term]:
    half = Fraction(1, 2)
    return [Term(half), Term(half if parity.holds else -half, sign=4 * parity.arguments[0])]


def _with_ranges(term: Term) -> Term:
    """The guards 0 <= j <= k, as the power 0 of D(j)."""
    spins = [j for j in term.guards if K - j in term.guards]
    guards = tuple(x for x in term.guards if x not in spins)
    return term._replace(guards=guards).times(*(terms.dimension(j, 0) for j in spins))


def goal_of(rest: list[Term], region: tuple[Condition, ...]) -> Goal:
    if not all(unknown(name) in x.spins() for x in rest for name in x.summed):
        raise Undecided("a summed spin is not itself a label")
    goal = Goal(region, tuple(map(written, rest)))
    for term, result in zip(rest, goal.terms, strict=True):
        # Each factor by itself, since [n] times 1/[n] is written as 1.
        if not products.defined(replace(result, factors=_carried(term)), facts(region)):
            raise Undecided("a rule leaves a factor that may have no value")
    return goal


def _carried(term: Term) -> Powers:
    """Those of the `others` that are factors."""
    others = (x for x in term.others if not x.name.startswith((_UNKNOWN, _HOLDS, _FAILS)))
    return tuple((Factor(name, arguments), p) for name, arguments, p in others)  # type: ignore[arg-type]


def written(term: Term) -> traced.Term:
    """A term as tracing would have made it."""
    held = {j for labels in term.vertices() for j in labels}
    spins = [j for j, _ in term.dimensions if j not in held]
    conditions = [traced.admissible(*triad) for triad in term.vertices()]
    conditions += map(traced.zero, term.equal)
    conditions += map(traced.nonnegative, (*term.guards, *spins, *(K - j for j in spins)))
    factors: list[tuple[Factor, Rational]] = [(Factor("six_j", x), 1) for x in term.symbols]
    factors += [(Factor("q_number", (j + 1,)), Fraction(p, 2)) for j, p in term.dimensions]
    coefficient = poly(term.coefficient)
    for name, arguments, _ in term.others:
        if name == _UNKNOWN:
            coefficient *= arguments[0]
        elif name.startswith((_HOLDS, _FAILS)):
            kind = name.split()[1]
            conditions.append(Condition(kind, arguments, name.startswith(_HOLDS)))  # type: ignore[arg-type]
    return traced.Term(
        coefficient,
        term.sign,
        term.twist / 8,
        traced.merged((*factors, *_carried(term))),
        tuple(dict.fromkeys(conditions)),
        term.summed,
    )
