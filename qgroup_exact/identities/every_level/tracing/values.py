"""The stand-in for a `Number`: a sum of terms, and the places where it is not defined."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from qgroup_exact.identities.every_level.expressions import products, rational
from qgroup_exact.identities.every_level.expressions.polys import ZERO, Poly, poly
from qgroup_exact.identities.every_level.expressions.terms import (
    HALF,
    Factor,
    Goal,
    Term,
    nonnegative,
    whole,
)
from qgroup_exact.identities.every_level.tracing.paths import (
    Conditions,
    Opaque,
    Untraceable,
    refusal,
    tracer,
)
from qgroup_exact.numbers.number import Number
from qgroup_exact.numbers.radicals import MINUS_ONE

MAX_TERMS = 2000
FLOAT = "a float is not exact; use Fraction, g.sign for a sign, and sqrt for a root"
SIGN = "(-1) ** x may be a float; use g.sign(x)"
NEVER: Conditions = (nonnegative(-1),)


class Hole(NamedTuple):
    """Where all the conditions hold, a value may be undefined, or not what its terms say."""

    conditions: Conditions
    reason: str


def constant(x: Poly | int | Fraction) -> Value:
    return Value([Term(poly(x))])


def lifted(x: Any) -> Any:
    """A number or an unknown as a `Value`, or NotImplemented for what is neither."""
    if isinstance(x, Value):
        return x
    if isinstance(x, float | complex):
        raise Untraceable(FLOAT)
    if isinstance(x, int | Fraction):
        absorbs = isinstance(x, int) and not x and tracer().sums
        return Value([Term(poly(Fraction(x)))], support=NEVER if absorbs else ())
    if isinstance(x, Number):
        return Value(_of_number(x))
    return x._value() if hasattr(type(x), "_value") else NotImplemented


def _of_number(x: Number) -> Iterator[Term]:
    for radical, c in x._terms.items():
        if c.degree() > 0 or any(len(atom) > 1 for atom in radical):
            raise Untraceable("a number of one level is used; compute it from g")
        roots = ((Factor("number", (poly(int(n)),)), HALF) for (n,) in radical - {MINUS_ONE})
        size = poly(Fraction(int(c[0].p), int(c[0].q)))
        yield Term(size, poly(int(MINUS_ONE in radical)), factors=tuple(sorted(roots)))


def _lifting(method: Any) -> Any:
    return lambda x, y: NotImplemented if (y := lifted(y)) is NotImplemented else method(x, y)


class Value(Opaque):
    """Outside its `holes`, the sum of its terms.

    Where a condition of the `support` fails, it is a vanishing symbol inside a sum, so that a
    product with it has no hole there. That is the rule of `recoupling.summands`.
    """

    def __init__(
        self, terms: Iterable[Term], holes: Iterable[Hole] = (), support: Conditions = ()
    ) -> None:
        like: dict[Term, Poly] = {}
        for x in terms:
            key = replace(x, coefficient=ZERO)
            like[key] = like.get(key, ZERO) + x.coefficient
            if len(like) > MAX_TERMS:
                raise Untraceable(f"a side has more than {MAX_TERMS} terms")
        self._terms = tuple(replace(x, coefficient=c) for x, c in like.items() if c)
        self._holes, self._support = tuple(dict.fromkeys(holes)), support

    def _unless(self, conditions: Conditions, reason: str) -> Value:
        """The same, with one more hole."""
        if tracer().facts.also(*conditions).is_empty:
            return self
        return Value(self._terms, (*self._holes, Hole(conditions, reason)), self._support)

    def _with(self, terms: Iterable[Term]) -> Value:
        return Value(terms, self._holes, self._support)

    def _polynomial(self) -> Poly:
        """The value of a plain rational, such as a `Number` that a user made of one."""
        if self._holes or any(x != Term(x.coefficient) for x in self._terms):
            raise Untraceable(
                "a symbol or a quotient of unknowns is compared, or taken as a spin or an "
                "exponent; test spins, with g.admissible or ==, and divide them only by numbers"
            )
        return sum((x.coefficient for x in self._terms), ZERO)

    def _plus(self, other: Value) -> Value:
        supports = [x._support for x in (self, other) if x._support != NEVER] or [NEVER]
        support = tuple(x for x in supports[0] if x in supports[-1])
        return Value(self._terms + other._terms, self._holes + other._holes, support)

    def _times(self, other: Value) -> Value:
        holes = (
            Hole(hole.conditions + y._support, hole.reason)
            for x, y in ((self, other), (other, self))
            for hole in x._holes
        )
        terms = (x * y for x in self._terms for y in other._terms)
        if len(self._terms) > 1 < len(other._terms):
            terms = (x for x in terms if not tracer().facts.also(*x.conditions).is_empty)
        return Value(terms, holes, tuple(dict.fromkeys(self._support + other._support)))

    __add__ = __radd__ = _lifting(_plus)
    __mul__ = __rmul__ = _lifting(_times)
    __sub__ = _lifting(lambda x, y: x + -y)
    __rsub__ = _lifting(lambda x, y: y + -x)
    __truediv__ = _lifting(lambda x, y: x * y._inverse())
    __rtruediv__ = _lifting(lambda x, y: y * x._inverse())
    __bool__ = __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = refusal(
        "the value of a symbol cannot be tested; test its spins, with g.admissible or =="
    )
    __hash__ = Opaque.__hash__

    def __neg__(self) -> Value:
        return self._with(-x for x in self._terms)

    def __pos__(self) -> Value:
        return self

    def conjugate(self) -> Value:
        return self._with(replace(x, phase=-x.phase, exponent=-x.exponent) for x in self._terms)

    @property
    def real(self) -> Any:
        return Value((self + self.conjugate())._terms, self._holes) / 2

    @property
    def imag(self) -> Any:
        return (self * Value([Term(phase=poly(-1))])).real

    def __pow__(self, power: Any) -> Value:
        if hasattr(type(power), "_value") or isinstance(power, Value):
            return self._phase_power(lifted(power)._polynomial())
        if not isinstance(power, int | Fraction) or power.denominator > 2:
            raise Untraceable(FLOAT if isinstance(power, float) else "use g.q_power or sqrt")
        base = self._sqrt_() if power.denominator == 2 else self
        if abs(power.numerator) > 64:
            return base._phase_power(poly(power.numerator))
        base, result = base._inverse() if power < 0 else base, Value([Term()], self._holes)
        for _ in range(abs(power.numerator)):
            result *= base
        return result

    def _phase_power(self, n: Poly) -> Value:
        x = self._terms[0] if len(self._terms) == 1 else Term(ZERO)
        if x.coefficient not in (poly(1), poly(-1)) or x.factors or x.conditions or x.bound:
            raise Untraceable("only a phase has an unknown power; use g.sign or g.q_power")
        phase = x.phase + 1 - x.coefficient
        power = Value([Term(phase=phase * n, exponent=x.exponent * n)], self._holes)
        return power._unless(*not_whole(n, SIGN))

    def _pieces(self, action: str) -> Iterator[tuple[Conditions, Term | None]]:
        """Disjoint cases that cover the path, and in each the value as one product, or zero."""
        if any(x.bound for x in self._terms):
            raise Untraceable(f"{action} of a g.sum is not known; multiply out, or square")
        now = tracer()

        def piece() -> Term | None:
            live = [x for x in self._terms if all(map(now.holds, x.conditions))]
            terms = Value(replace(x, conditions=()) for x in live)._terms
            if len(terms) < 2 and not any(f.triads() for x in terms for f, _ in x.factors):
                return products.factored(terms[0]) if terms else None
            product = rational.as_product(terms, now.facts)
            if product is None or not products.defined(product, now.facts):
                raise Untraceable(f"{action} of this value is not known; multiply out, or square")
            now.lemmas.append(Goal(now.path, (*terms, -product)))
            return product

        return iter(now.paths(piece))

    def _mapped(self, action: str, change: Any) -> Value:
        """`change(product)` on each case in which the product's factors are positive."""
        now, terms, holes = tracer(), [], list(self._holes)
        for case, product in self._pieces(action):
            signed = now.paths(lambda x=product: _attempt(x, change), case)  # type: ignore[misc]
            for conditions, result in signed:
                if isinstance(result, Term):
                    terms.append(replace(result, conditions=conditions))
                elif result:
                    holes.append(Hole(conditions, result))
        return Value(terms, holes, self._support)

    def _inverse(self) -> Value:
        now, terms, holes = tracer(), [], list(self._holes)
        for case, x in self._pieces("the inverse"):
            zeros = [()] if x is None else list(products.zeros(x))
            zeros = [z for z in zeros if not now.facts.also(*case, *z).is_empty]
            holes += [Hole(case + z, "a divisor may be zero") for z in zeros]
            if x is not None and () not in zeros:
                # The term is left out of the holes, so that it is defined wherever it counts.
                outside = (z[0].negated() for z in zeros)
                terms.append(replace(products.inverse(x), conditions=(*case, *outside)))
        return Value(terms, holes)

    def _sqrt_(self) -> Value:
        def root(x: Term) -> Term | str:
            if x.exponent or any(p.denominator > 1 for _, p in x.factors):
                return "the root of a root or of a power of q is not known; use g.q_power"
            if x.phase.degree > 1 or not tracer().holds(whole(x.phase / 2)):
                return "the root of a phase is not known; use g.sign"
            size = Factor("number", (x.coefficient,)), HALF
            halves = (size, *((f, p * HALF) for f, p in x.factors))
            negative = not tracer().holds(whole(x.phase / 4))
            return Term(phase=poly(int(negative))) * products.factored(Term(factors=halves))

        return self._mapped("the root", root)

    def __abs__(self) -> Value:
        return self._mapped("the size", lambda x: Term(x.coefficient, factors=x.factors))


def _attempt(product: Term | None, change: Any) -> Any:
    """The changed product, None where it is zero, or the reason why it is not known."""
    try:
        positive = product and products.positive(product, tracer().holds)
    except products.UnknownSign as error:
        return str(error)
    return positive and change(positive)


def not_whole(x: Poly, reason: str) -> Hole:
    """The hole in which x is not an integer."""
    if x.degree < 2:
        return Hole((whole(x).negated(),), reason)
    return Hole(NEVER if tracer().facts.implies(whole(x)) else (), reason)
