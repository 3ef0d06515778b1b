"""What the standard form and the rules take from the definitions, checked with unknown spins."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from math import prod
from typing import Any

from qgroup_exact.identities.every_level.expressions.polys import ZERO, K, Poly, unknown
from qgroup_exact.identities.every_level.rewriting import standard, terms
from qgroup_exact.identities.every_level.rewriting.rules import OWN, rules
from qgroup_exact.identities.every_level.rewriting.terms import Term
from qgroup_exact.identities.every_level.theorem import Equation, settle
from qgroup_exact.recoupling.unknown.integers import Region
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel

_LABELS = tuple(map(unknown, "abecdf"))
# An exchange of two columns, a cycle of all three, and two columns turned upside down.
_GENERATORS = (1, 0, 2, 4, 3, 5), (1, 2, 0, 4, 5, 3), (3, 4, 2, 0, 1, 5)


def failure(used: Iterable[str] = ()) -> str | None:
    """The first premise that does not hold, of the standard form or of the rules `used`."""
    checks = {
        "a triad is admissible by its parity, the triangle rule and the ceiling": _fusion,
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


def _holds(names: str, equations: Callable[..., Iterable[tuple[Any, Any]]]) -> bool:
    """Whether each pair of sides is equal, at every level and for all integers of these names."""

    def statement(region: Region) -> Iterator[Equation]:
        point = {name: region.integer() for name in "k" + names}
        if point["k"] >= 0:
            for lhs, rhs in equations(_Values(point), *map(point.get, names)):
                yield Equation("a premise", point, lhs, rhs)

    return bool(settle("premise", "", "", statement))


class _Values:
    """Terms with no sum, read with the definitions at an unknown level."""

    def __init__(self, point: dict[str, Any]) -> None:
        self.point, self.kernel = point, SymbolicKernel(point["k"])

    def at(self, x: Poly) -> Any:
        monomials = (prod(self.point[name] for name in m) * c for m, c in x.terms)
        return sum(monomials, 0 * self.kernel.k)

    def supports(self, term: Term) -> bool:
        triads = term.vertices()
        forms = (x for triad in triads for x in standard.fusion_rules(*triad))
        return all(self.at(sum(triad, ZERO)) % 2 == 0 for triad in triads) and all(
            self.at(x) >= 0 for x in forms
        )

    def __call__(self, term: Term) -> Any:
        kernel, at = self.kernel, self.at
        if not self.supports(term):
            return kernel.zero
        above = [at(j) + 1 for j, p in term.dimensions for _ in range(p)]
        below = [at(j) + 1 for j, p in term.dimensions for _ in range(-p)]
        weight = kernel.phase(at(term.sign)) * kernel.q_power(at(term.twist) / 8)
        symbols = (kernel.six_j(*map(at, symbol)) for symbol in term.symbols)
        return prod(symbols, start=weight * kernel.root(above, below) * term.coefficient)


@cache
def _fusion() -> bool:
    def sides(value: _Values, *j: Any) -> Iterator[tuple[int, int]]:
        yield int(value.kernel.admissible(*j)), int(value.supports(terms.admissible(*_LABELS[:3])))

    return _holds("abe", sides)


@cache
def _tetrahedral() -> bool:
    def sides(value: _Values, *j: Any) -> Iterator[tuple[Any, Any]]:
        six_j = value.kernel.six_j
        if value.supports(terms.six_j(*_LABELS)):
            yield from ((six_j(*j), six_j(*(j[n] for n in order))) for order in _GENERATORS)

    return _holds("abecdf", sides)


@cache
def _f_symbol() -> bool:
    def sides(value: _Values, *j: Any) -> Iterator[tuple[Any, Any]]:
        yield value.kernel.f(*j), value(terms.f_symbol(*_LABELS))
        yield value.kernel.six_j(*j), value(terms.six_j(*_LABELS))

    return _holds("abecdf", sides)


@cache
def _spin_zero() -> bool:
    a, b, e = _LABELS[:3]
    claim = standard.with_spin_zero(a, b, e, b, a)

    def sides(value: _Values, a: Any, b: Any, e: Any) -> Iterator[tuple[Any, Any]]:
        yield value.kernel.six_j(a, b, e, b, a, 0), value(claim)

    def unit(value: _Values, a: Any, b: Any) -> Iterator[tuple[int, int]]:
        yield int(value.kernel.admissible(a, b, 0)), int(0 <= a == b <= value.kernel.k)

    return _holds("abe", sides) and _holds("ab", unit)


@cache
def _r_symbol() -> bool:
    claim = terms.r_symbol(unknown("a"), unknown("b"), unknown("c"))
    return _holds("abc", lambda value, *j: [(value.kernel.r(*j), value(claim))])


@cache
def _reflection() -> bool:
    left, (right,), _ = rules()["reflection"]
    return _holds("abecdf", lambda value, *j: [(value(left), value(right))])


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
