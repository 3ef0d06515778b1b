"""The step that ends a branch: a goal with no sum is a `Surd`, and that is zero."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from math import floor, prod
from typing import Any, NamedTuple

from qgroup_exact.identities.every_level.deciding.cases import require
from qgroup_exact.identities.every_level.expressions import latex, products
from qgroup_exact.identities.every_level.expressions.facts import facts, parts
from qgroup_exact.identities.every_level.expressions.polys import K, Poly, collected, unknown
from qgroup_exact.identities.every_level.expressions.steps import Reduction
from qgroup_exact.identities.every_level.expressions.terms import Condition, Factor, Goal, Term
from qgroup_exact.recoupling.unknown import checker
from qgroup_exact.recoupling.unknown import latex as certificates
from qgroup_exact.recoupling.unknown.inequalities import Form
from qgroup_exact.recoupling.unknown.integers import Region, Undecided, explore
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel
from qgroup_exact.recoupling.unknown.surds import Surd


class Place:
    """The unknowns of a goal as those of a `Region`. It `is_inside` if its conditions hold."""

    def __init__(self, region: Region, goal: Goal) -> None:
        self.region, self._facts = region, facts(goal.region)
        self.names = sorted(goal.names)
        used = {n for name in self.names for n in self._facts.reduce(unknown(name)).names}
        self._unknowns = {n: region.integer() for n in sorted(used, key=lambda n: (n != "k", n))}
        self._zero = 0 * (next(iter(self._unknowns.values())) if used else region.integer())
        self._values: dict[Poly, Any] = {}
        self.kernel = SymbolicKernel(self.value(K))
        self.is_inside = not self._facts.is_empty and all(map(self.holds, goal.region))

    def value(self, x: Poly) -> Any:
        if x not in self._values:
            self._values[x] = self._in_parameters(self._facts.reduce(x))
        return self._values[x]

    def _in_parameters(self, x: Poly) -> Any:
        return sum((c * prod(self._unknowns[n] for n in m) for m, c in x.terms), self._zero)

    def holds(self, condition: Condition) -> bool:
        if not condition.holds:
            return not self.holds(condition.negated())
        if condition.kind == "admissible":
            return all(map(self.holds, parts(condition)))
        x = self.value(*condition.arguments)
        if condition.kind == "whole":
            return bool(x % 1 == 0)
        return bool(x >= 0 if condition.kind == "nonnegative" else x == 0)

    def surds(self, terms: tuple[Term, ...]) -> list[Surd]:
        """Values that are all zero only if the terms add up to zero.

        A `Surd` holds no root or inverse of a plain number, of the gap or of [n + 1/2]. So terms
        are multiplied by such divisors, which are not zero, and sorted by such roots.
        """
        live = [x for x in terms if self.is_inside and all(map(self.holds, x.conditions))]
        live = [products.factored(x) for x in live]
        lowest: dict[Factor, int] = {}
        for factor, power in (item for x in live for item in x.factors if self._is_hard(item[0])):
            lowest[factor] = min(floor(power), lowest.get(factor, 0))
            if power < 0 and factor.kind != "gap":
                self._nonzero(factor)
        groups: dict[tuple[Factor, ...], Surd] = defaultdict(lambda: self.kernel.zero)
        for x in live:
            powers = dict(x.factors)
            value = self._phase(x.phase) * self.kernel.q_power(self.value(x.exponent))
            value *= Fraction(x.coefficient.constant)
            for factor in {**powers, **lowest}:
                power = powers.get(factor, 0)
                require(power.denominator <= 2, "only square roots are known")
                power = floor(power) - lowest[factor] if factor in lowest else power
                value *= self._factor(factor, power)
            groups[tuple(f for f in lowest if powers.get(f, 0) % 1)] += value
        return list(groups.values())

    def _is_hard(self, factor: Factor) -> bool:
        if factor.kind == "q_number":
            return not self.value(*factor.arguments).is_form()
        return factor.kind in ("number", "gap")

    def _nonzero(self, factor: Factor) -> None:
        """Split the region until a divisor is seen not to vanish."""
        for case in products.vanishing(factor):
            require(not all(map(self.holds, case)), "a divisor may be zero")

    def _phase(self, x: Poly) -> Surd:
        """i^x. For an integer t, 2t^2 and 2t differ by a multiple of 4."""
        terms = self._facts.reduce(x).terms
        terms = tuple((tuple(sorted({*m})) if c % 2 == 0 else m, c) for m, c in terms)
        reduced = collected((m, c % 4) for m, c in collected(terms).terms)
        return self.kernel.phase(self._in_parameters(reduced))

    def _factor(self, factor: Factor, power: int | Fraction) -> Surd:
        kernel, arguments = self.kernel, [*map(self.value, factor.arguments)]
        if not power:
            return kernel.one
        if factor.kind == "gap":
            base = kernel.q_power(Fraction(1, 2)) - kernel.q_power(Fraction(-1, 2))
            base *= kernel.phase(-1)
        elif factor.kind == "q_number":
            if power < 0:
                self._nonzero(factor)
            vanishes = power % 1 and any(arguments[0] == n for n in (0, kernel.k + 2))
            base = kernel.zero if vanishes else kernel.bracket(*arguments)
        else:
            methods: dict[str, Any] = {"number": kernel.number, "q_factorial": kernel.factorial}
            methods |= {"six_j": kernel.six_j, "f_symbol": kernel.f}
            base = methods[factor.kind](*arguments)
        return base.sqrt() ** int(2 * power) if power % 1 else base ** int(power)


class Piece(NamedTuple):
    """On one region: the forms by which it is split further, and why each `Surd` is zero there."""

    splits: tuple[Form, ...]
    certificates: tuple[checker.Certificate, ...]


class Cancel(NamedTuple):
    """One piece for each region, in the order in which `explore` finds them."""

    pieces: tuple[Piece, ...]

    def _replayed(self, goal: Goal) -> Iterator[tuple[Place, list[Surd], Piece]]:
        require(not any(x.bound for x in goal.terms), "a sum is left")
        pieces = iter(self.pieces)

        def run(region: Region) -> tuple[Place, list[Surd], Piece]:
            place = Place(region, goal)
            values = place.surds(goal.terms)
            if (piece := next(pieces, None)) is None or len(piece.certificates) != len(values):
                raise Undecided("a region has no certificate")
            for form in piece.splits:
                region.holds(form)
            return place, values, piece

        return (result for _, result in (explore(run) if goal.terms else ()))

    def apply(self, goal: Goal) -> Reduction:
        for _, values, piece in self._replayed(goal):
            require(all(map(checker.vanishes, values, piece.certificates)), "a certificate fails")
        return Reduction()

    def latex(self, goal: Goal) -> str:
        if not goal.terms:
            return "Nothing is left."
        plain, lines = 0, []
        for place, values, piece in self._replayed(goal):
            long = [x for x in piece.certificates if x.relations]
            plain += bool(values) and not long
            names = {
                latex.name(n): (place.value(unknown(n)) * (1 + (n == "k"))).form
                for n in sorted(place.names, key=lambda n: n != "k")
            }
            where = certificates.conditions(sorted(place.region.system), r"\ge", names)
            lines += [f"Where {where}: {certificates.certificate(x, names)}" for x in long]
        if plain or not lines:
            symbols = any(f.triads() for x in goal.terms for f, _ in x.factors)
            where = "In the other cases, " if lines else f"In each of {plain} cases, " * (plain > 1)
            words = where + "Racah's formula is put in, and " * symbols
            words += "the terms cancel as rational functions of powers of $q$, with $q^{k/2+1}=-1$."
            lines.append(words[0].upper() + words[1:])
        return "\n\n".join(lines)
