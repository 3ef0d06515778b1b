"""The rules. Each is an equation between terms that holds at every level, for all integer labels.

Orthogonality, the pentagon and the hexagons are the theorems for every k, written with F and R
and multiplied by their hypotheses. The bubble, tadpole and kink are those with a spin 0 put in.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from qgroup_exact.identities.every_level.expressions.polys import (
    ZERO,
    K,
    Poly,
    unknown,
)
from qgroup_exact.identities.every_level.rewriting.standard import total
from qgroup_exact.identities.every_level.rewriting.terms import (
    BRACKET,
    SUMMED,
    Other,
    Term,
    admissible,
    casimir,
    delta,
    dimension,
    f_symbol,
    is_summed,
    r_symbol,
    six_j,
)

OWN = SUMMED + "y"  # the spin that a rule sums, which no term in standard form names

_X, _SUM = unknown(OWN), Term(summed=(OWN,))
_A, _B, _C, _D, _E, _F, _P, _S, _R = map(unknown, "abcdefpsr")


class Rule(NamedTuple):
    """`left` is the sum of the terms on the `right`, given the named theorems for every k."""

    left: Term
    right: tuple[Term, ...]
    theorems: tuple[str, ...] = ()

    @property
    def variables(self) -> list[str]:
        return sorted(x for x in self.left.names() if x not in ("k", OWN))

    def at(self, images: Mapping[str, Poly], factor: Term = Term()) -> Rule:  # noqa: B008
        """The rule with other labels, and both sides multiplied by a factor."""
        left, *right = (factor.times(x.replaced(images)) for x in (self.left, *self.right))
        return Rule(left, tuple(right), self.theorems)

    def tidied(self) -> Rule:
        """The rule with its phases on the left, and its free dimensions on the right."""
        (left,), (right,) = total([self.left]), total(self.right)
        free = tuple((j, p) for j, p in left.dimensions if not is_summed(j))
        phases = Term() if right.equal else right
        rule = self.at({}, phases._replace(dimensions=free).unweighted())
        (left,) = total([rule.left])
        left = left.replaced({left.summed[0]: _X})._replace(summed=(OWN,))
        return Rule(left, tuple(total(rule.right)), self.theorems)


def _theorem(name: str, summand: list[Term], right: list[Term], *triads: tuple[Poly, ...]) -> Rule:
    given = Term(triads=triads)
    return Rule(_SUM.times(given, *summand), (given.times(*right),), (name,)).tidied()


def _orthogonality() -> Rule:
    a, b, c, d, p, s, x = _A, _B, _C, _D, _P, _S, _X
    summand = [f_symbol(a, d, p, c, b, x), f_symbol(a, d, s, c, b, x)]
    return _theorem("unitarity", summand, [delta(p, s)], (a, d, p), (c, b, p), (a, d, s), (c, b, s))


def _pentagon() -> Rule:
    j1, j2, j3, j4, j5, j6, j7, j8, j9, j = _A, _B, _C, _D, _P, _S, _E, _F, _R, _X
    summand = [
        f_symbol(j1, j2, j5, j3, j4, j),
        f_symbol(j6, j7, j4, j, j1, j8),
        f_symbol(j8, j7, j, j3, j2, j9),
    ]
    right = [f_symbol(j1, j2, j5, j9, j6, j8), f_symbol(j6, j7, j4, j3, j5, j9)]
    trees = (j1, j2, j5), (j3, j4, j5), (j6, j7, j4), (j6, j1, j8), (j8, j2, j9), (j3, j7, j9)
    return _theorem("pentagon", summand, right, *trees)


def _hexagon(chirality: int) -> Rule:
    a, b, c, d, p, s, x = _A, _B, _C, _D, _P, _S, _X
    summand = [f_symbol(c, a, p, b, d, x), r_symbol(c, x, d, chirality), f_symbol(a, b, x, c, d, s)]
    right = [r_symbol(c, a, p, chirality), f_symbol(a, c, p, b, d, s), r_symbol(c, b, s, chirality)]
    return _theorem("braiding", summand, right, (c, a, p), (p, b, d), (b, c, s), (a, s, d))


def _hopf(chirality: int) -> Rule:
    """The entries of the S-matrix. The sum telescopes, which `premises` checks."""
    twist = 2 * chirality * (casimir(_X) - casimir(_A) - casimir(_B))
    left = _SUM.times(admissible(_A, _B, _X), dimension(_X), Term(twist=twist))
    entry = Term(others=(Other(BRACKET, ((_A + 1) * (_B + 1),)),))
    return Rule(left, (entry.times(dimension(_A, 0), dimension(_B, 0)),))


@cache
def rules() -> dict[str, Rule]:
    """Every rule by its name."""
    orthogonality = _orthogonality()
    tadpole = orthogonality.at({"s": ZERO, "d": _A, "c": _B}).tidied()
    table = {
        "bubble": tadpole.at({"p": ZERO}).tidied(),
        "tadpole": tadpole,
        "orthogonality": orthogonality,
        "pentagon": _pentagon(),
    }
    for prefix, chirality in ("", 1), ("mirror ", -1):
        hexagon = _hexagon(chirality)
        kink = hexagon.at({"s": ZERO, "d": _A, "c": _B}).tidied()
        table[prefix + "hexagon"] = hexagon
        table[prefix + "kink"] = kink
        table[prefix + "loop"] = kink.at({"p": ZERO, "b": _A}).tidied()
        table[prefix + "Hopf link"] = _hopf(chirality)
    reflected = six_j(K - _A, K - _B, _E, _C, _D, K - _F).times(Term(sign=2 * K + _C + _D + _E))
    table["reflection"] = Rule(six_j(_A, _B, _E, _C, _D, _F), (reflected,))
    table["range"] = Rule(dimension(_A, 0), (Term(guards=(_A, K - _A)),))
    table["end"] = Rule(Term(guards=(_A,)), (Term(guards=(_A + 1,)), delta(_A, -1).scaled(-1)))
    return table
