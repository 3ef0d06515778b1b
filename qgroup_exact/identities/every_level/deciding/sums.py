"""Steps that remove whole sums: by telescoping, by induction, and term by term."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from qgroup_exact.identities.every_level.deciding.cases import bound_names, fixed, require, tidied
from qgroup_exact.identities.every_level.expressions import latex, products
from qgroup_exact.identities.every_level.expressions.facts import facts
from qgroup_exact.identities.every_level.expressions.polys import K, Poly, unknown
from qgroup_exact.identities.every_level.expressions.steps import Reduction
from qgroup_exact.identities.every_level.expressions.terms import (
    Condition,
    Goal,
    Term,
    nonnegative,
    whole,
)


def fresh(goal: Goal, bound: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """A new free name for each bound one."""
    used = {*goal.names, *taken}
    names = []
    for old in bound:
        new = old.split("#")[1]
        new = f"x{new}" if new[0].isdigit() else new
        while new in used:
            new += "'"
        used.add(new)
        names.append(new)
    return names


def _require_stride(stride: int) -> None:
    require(stride > 0 and stride % 1 == 0, "a stride does not go up from integer to integer")


class Span(NamedTuple):
    """The values first, first + stride, ..., last of a free unknown."""

    name: str
    first: Poly
    last: Poly
    stride: int

    def holding(self, x: Poly) -> tuple[Condition, ...]:
        steps = (x - self.first) / self.stride
        return whole(steps), nonnegative(steps), nonnegative(self.last - x)


class Part(NamedTuple):
    """The term at a `place`, summed over `name`, which is slope * x + offset for the span's x."""

    place: int
    name: str
    slope: int
    offset: Poly

    def summand(self, goal: Goal, x: Poly) -> Term:
        return fixed(goal.terms[self.place], self.name, self.slope * x + self.offset)


class Telescope(NamedTuple):
    """The parts' summands add up to f(x) = H(x) - H(x - stride), for H = `front` times `rest`.

    So their sum is H(last) - H(first) + f(first), and H is needed only inside the span. The parts
    may have other bound unknowns, if they have the same, and all meet the conditions `context`.
    """

    parts: tuple[Part, ...]
    span: Span
    context: tuple[Condition, ...]
    front: Term
    rest: tuple[Term, ...]

    def _outer(self, goal: Goal) -> tuple[str, ...]:
        """Check that the sums run within the span, and return the other bound names."""
        (name, first, last, stride), places = self.span, [x.place for x in self.parts]
        everything = goal.names
        require(name not in everything and name[0] != "#", "the span is malformed")
        _require_stride(stride)
        require(places == sorted({*places}) and places[0] >= 0, "a sum is taken twice")
        outer, *others = {
            tuple(n for n in goal.terms[x.place].bound if n != x.name) for x in self.parts
        }
        allowed = everything - bound_names(goal) | {*outer}
        data: list[Poly | Condition] = [first, last, *self.context, *(x.offset for x in self.parts)]
        require(not others and all(x.names <= allowed for x in data), "a bound spin is misplaced")
        for x in (self.front, *self.rest):
            require(x.names <= allowed | {name} and not x.bound, "the certificate is malformed")
        ends = facts(goal.region + self.context).implies(whole(first), *self.span.holding(last))
        finite = (nonnegative(y) for n in outer for y in (unknown(n), K - unknown(n)))
        require(facts(goal.region + self.context).implies(*finite), "an outer sum has no end")
        require(ends, "the ends of a sum may not be terms of it")
        for place, old, slope, offset in self.parts:
            term = goal.terms[place]
            inside = self.span.holding((unknown(old) - offset) / slope)
            within = facts(goal.region + term.conditions).implies(*self.context, *inside)
            require(old in term.bound and within, "a sum may leave its span")
        return outer

    def apply(self, goal: Goal) -> Reduction:
        outer, (name, first, last, stride) = self._outer(goal), self.span
        x = unknown(name)
        inside = goal.region + self.context + self.span.holding(x)
        whole_sum = [self.front * y for y in self.rest]
        require(
            all(products.defined(y, facts(inside)) for y in whole_sum),
            "the certificate of a sum may divide by zero",
        )

        def partial(at: Poly) -> list[Term]:
            return [y.substitute({name: at}) for y in whole_sum]

        def summand(at: Poly) -> list[Term]:
            return [replace(part.summand(goal, at), bound=()) for part in self.parts]

        step = *summand(x + stride), *partial(x), *(-y for y in partial(x + stride))
        freed = dict(zip(outer, map(unknown, fresh(goal, outer, [name])), strict=True))
        region = tuple(c.substitute(freed) for c in (*inside, nonnegative(last - x - stride)))
        total = [
            replace(y, conditions=(*dict.fromkeys(self.context + y.conditions),), bound=outer)
            for y in (*partial(last), *(-y for y in partial(first)), *summand(first))
        ]
        total += [y for n, y in enumerate(goal.terms) if all(n != x.place for x in self.parts)]
        recurrence = tidied(region, (y.substitute(freed) for y in step))
        return Reduction([recurrence, tidied(goal.region, total)])

    def latex(self, goal: Goal) -> str:
        name, first, last, stride = self.span
        x, size = latex.name(name), latex.spin(Poly() + stride)
        region = goal.region + self.context + self.span.holding(unknown(name))
        terms = [replace(part.summand(goal, unknown(name)), bound=()) for part in self.parts]
        partial = latex.total([self.front * y for y in self.rest[:1]], region)
        if self.rest[1:]:
            partial = rf"{latex.term(self.front, region)}\,\bigl({latex.total(self.rest)}\bigr)"
        first_spin, last_spin = latex.spin(first), latex.spin(last)
        return (
            f"From ${x}={first_spin}$ to ${last_spin}$ in steps of ${size}$, the sum of"
            + latex.display(f"f({x})={latex.total(terms, region)}")
            + "telescopes, with the certificate"
            + latex.display(f"H({x})={partial}.")
            + f"First, $H({x}+{size})-H({x})=f({x}+{size})$. "
            + f"Then the sum is $H({last_spin})-H({first_spin})+f({first_spin})$."
        )


class Induction(NamedTuple):
    """Induct on a free spin: the goal's total is `factor` times that one `stride` lower.

    That is where the lower point meets the `earlier` conditions, which must put it in the region.
    """

    name: str
    stride: int
    earlier: tuple[Condition, ...]
    factor: Term

    def apply(self, goal: Goal) -> Reduction:
        n, region = unknown(self.name), goal.region
        lower, inside = {self.name: n - self.stride}, region + self.earlier
        names = self.factor.names.union({self.name}, *(x.names for x in self.earlier))
        free = self.name != "k" and names.isdisjoint(bound_names(goal)) and not self.factor.bound
        require(free, "the induction is malformed")
        _require_stride(self.stride)
        require(facts(region).implies(nonnegative(n)), "an induction has no start")
        stays = facts(inside).implies(*(x.substitute(lower) for x in region))
        require(stays, "an induction leaves its region")
        require(products.defined(self.factor, facts(inside)), "an induction may divide by zero")
        step = *goal.terms, *(-self.factor * x.substitute(lower) for x in goal.terms)
        starts = (
            tidied((*region, *self.earlier[:m], x.negated()), goal.terms)
            for m, x in enumerate(self.earlier)
        )
        return Reduction([tidied(inside, step), *starts])

    def latex(self, goal: Goal) -> str:
        n, size = latex.name(self.name), latex.spin(Poly() + self.stride)
        return (
            f"Induct on ${n}$. Where {latex.conditions(self.earlier)}, the difference of the two "
            f"sides is ${latex.term(self.factor, goal.region + self.earlier)}$ times that at "
            f"${n}-{size}$. The other cases are the start."
        )


class Termwise(NamedTuple):
    """The sums at some places cancel term by term, if the spins `mirrored` go to k/2 - x."""

    places: tuple[int, ...]
    mirrored: tuple[tuple[int, str], ...] = ()

    def apply(self, goal: Goal) -> Reduction:
        chosen = {n: x for n, x in enumerate(goal.terms) if n in self.places}
        require(len({len(x.bound) for x in chosen.values()}) == 1, "the sums differ in depth")
        names, terms = [*map(unknown, fresh(goal, chosen[min(chosen)].bound))], []
        for place, term in chosen.items():
            for old, new in zip(term.bound, names, strict=True):
                term = fixed(term, old, K - new if (place, old) in self.mirrored else new)
            terms.append(term)
        ranges = tuple(nonnegative(y) for x in names for y in (x, K - x))
        inside = all(facts(goal.region + x.conditions).implies(*ranges) for x in terms)
        require(inside, "a summed spin may leave 0..k/2")
        rest = tuple(x for n, x in enumerate(goal.terms) if n not in chosen)
        return Reduction([tidied(goal.region + ranges, terms), Goal(goal.region, rest)])

    def latex(self, goal: Goal) -> str:
        turned = ", ".join(sorted({f"${latex.name(name)}$" for _, name in self.mirrored}))
        after = f", once {turned} is taken from $k/2$ in some of them" * bool(turned)
        return f"The sums cancel term by term{after}."
