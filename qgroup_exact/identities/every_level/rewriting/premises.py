"""What the standard form and the rules take from the definitions, checked with unknown spins."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from qgroup_exact.identities.every_level.expressions.polys import ZERO, K, Poly, poly, unknown
from qgroup_exact.identities.every_level.rewriting import standard, terms
from qgroup_exact.identities.every_level.rewriting.rules import OWN, rules
from qgroup_exact.identities.every_level.rewriting.terms import Term
from qgroup_exact.identities.every_level.theorem import Equation, settle
from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.unknown.integers import Region
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel

_LABELS = tuple(map(unknown, "abecdf"))


def failure(used: Iterable[str] = ()) -> str | None:
    """The first premise that does not hold, of the standard form or of the rules `used`."""
    checks = {
        "the 6j symbol has the symmetries of a tetrahedron": _tetrahedral,
        "F is (-1)^(a+b+c+d) sqrt(D(e) D(f)) times the 6j symbol": _f_symbol,
        "a 6j symbol with a spin 0 is a sign over the root of two dimensions": _spin_zero,
    }
    for name in used:
        if name in rules() and "braiding" in rules()[name].theorems:
            checks["R is (-1)^(a+b-c) q^((c(c+1) - a(a+1) - b(b+1))/2)"] = _r_symbol
        elif name.endswith("Hopf link"):
            checks["the sum for the Hopf link telescopes"] = _hopf
        elif name == "reflection":
            checks["j -> k/2 - j on three spins changes a 6j symbol by a sign"] = _reflection
    return next((claim for claim, check in checks.items() if not check()), None)


def _powers(*factorials: Iterable[tuple[Any, int]]) -> dict[Poly, int]:
    powers: Counter[Poly] = Counter()
    for n, p in (pair for pairs in factorials for pair in pairs):
        powers[poly(n)] += p
    return {n: p for n, p in powers.items() if n and p}


def _factorials(term: Term) -> list[tuple[Poly, int]]:
    """The square of a term's dimensions, as powers of q-factorials."""
    return [pair for j, p in term.dimensions for pair in ((j + 1, p), (j, -p))]


def _ends(series: definition.Series) -> list[list[Poly]]:
    return [sorted(map(poly, ends)) for ends in series]


def _is_one(sign: Any, support: Term) -> bool:
    """Whether i^sign = 1 wherever the support is not zero."""
    return standard.standard(support.times(Term(sign=poly(sign)))) == standard.standard(support)


def _is_multiple(x: definition.Formula, weight: Term, y: definition.Formula) -> bool:
    """Whether x is y times a sign and dimensions, wherever the `_LABELS` are admissible."""
    return (
        _ends(x.series) == _ends(y.series)
        and _powers(x.under_root()) == _powers(y.under_root(), _factorials(weight))
        and _is_one(weight.sign + 2 * y.sign - 2 * x.sign, terms.six_j(*_LABELS))
    )


@cache
def _tetrahedral() -> bool:
    symbol, triads = definition.six_j(*_LABELS), sorted(terms.triads_of(_LABELS))
    return all(
        _is_multiple(definition.six_j(*labels), Term(), symbol)
        and sorted(terms.triads_of(labels)) == triads
        for labels in terms.arrangements(_LABELS)
    )


@cache
def _f_symbol() -> bool:
    weight = terms.f_symbol(*_LABELS)
    return _is_multiple(definition.f_symbol(*_LABELS), weight, definition.six_j(*_LABELS))


@cache
def _spin_zero() -> bool:
    """In {a b e; b a 0}, z = a + b + e is a lower and an upper end, so it is the only term."""
    a, b, e = _LABELS[:3]
    formula, claim = definition.six_j(a, b, e, b, a, ZERO), standard.with_spin_zero(a, b, e, b, a)
    z = (a + b + e) / 2
    factorials = [*formula.under_root(), *((n, 2 * p) for n, p in formula.series.term(z))]
    positive = {ZERO, a, b, a + 1, b + 1, z - a, z - b, z - e, z + 1}  # each in 0..k+1
    return (
        z in formula.series.lower
        and z in formula.series.upper
        and all(poly(n) in positive for n, _ in factorials)
        and _powers(factorials) == _powers(_factorials(claim))
        and _is_one(claim.sign - 2 * (z + formula.sign), terms.admissible(a, b, e))
    )


@cache
def _r_symbol() -> bool:
    a, b, c = _LABELS[:3]
    ((sign, roots, series), power, _), claim = definition.r_symbol(a, b, c), terms.r_symbol(a, b, c)
    return (
        not roots
        and series == ((), (0,), (0,))
        and claim.twist == power
        and _is_one(claim.sign - 2 * sign, terms.admissible(a, b, c))
    )


@cache
def _hopf() -> bool:
    """Times q^(1/2) - q^(-1/2), each term is G(x+2) - G(x), and G at the ends gives the right."""
    a, b, x = unknown("a"), unknown("b"), unknown(OWN)
    triad = terms.admissible(a, b, x)

    def spread(n: Poly, twist: Poly = ZERO) -> list[Term]:
        return [Term(twist=twist + 4 * n), Term(-1, twist=twist - 4 * n)]

    claims = []
    for name, turn in ("Hopf link", 1), ("mirror Hopf link", -1):
        left, (right,), _ = rules()[name]

        def g(y: Poly, scale: int, turn: int = turn) -> Term:
            return Term(scale * turn, twist=2 * turn * (y * y - 2 - a * (a + 2) - b * (b + 2)))

        claims.append([*spread(x + 1, left.twist), g(x + 2, -1), g(x, 1)])
        (entry,) = right.others[0].arguments
        claims += [[*spread(entry), g(top + 2, -1), g(a - b, 1)] for top in (a + b, 2 * K - a - b)]
    return not any(standard.total(map(triad.times, claim)) for claim in claims)


@cache
def _reflection() -> bool:
    """The two Racah sums are compared as in any other relation among symbols."""
    left, (right,), _ = rules()["reflection"]

    def statement(region: Region) -> Iterator[Equation]:
        point = {name: region.integer() for name in ("k", *"abecdf")}
        kernel = SymbolicKernel(point["k"])

        def at(x: Poly) -> Any:
            return sum((c * point[name] for (name,), c in x.terms), 0 * kernel.k)

        def value(term: Term) -> Any:
            return kernel.phase(at(term.sign)) * kernel.six_j(*map(at, term.symbols[0]))

        if any(kernel.allowed(*map(at, term.symbols[0])) for term in (left, right)):
            yield Equation("the reflection", point, value(left), value(right))

    return bool(settle("reflection", "", "", statement))
