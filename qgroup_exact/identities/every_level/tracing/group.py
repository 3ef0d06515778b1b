"""The group that a user's function gets at an unknown level.

It runs the code of `Group` and `Kernel` themselves, and reads `definition`. Only the primitives are
its own: the fusion rule, [n], [n]!, phases, and the 6j and F-symbols, which stay unopened.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from inspect import unwrap
from types import FunctionType, SimpleNamespace
from typing import Any

from qgroup_exact.identities.every_level.expressions.polys import K, Poly, poly, unknown
from qgroup_exact.identities.every_level.expressions.terms import (
    Factor,
    Term,
    admissible,
    nonnegative,
    whole,
)
from qgroup_exact.identities.every_level.tracing import spins
from qgroup_exact.identities.every_level.tracing.paths import (
    NO_TEXT,
    Conditions,
    Opaque,
    Untraceable,
    refusal,
    tracer,
)
from qgroup_exact.identities.every_level.tracing.sandbox import unchanging
from qgroup_exact.identities.every_level.tracing.spins import Unknown, exact, level
from qgroup_exact.identities.every_level.tracing.values import NEVER, Hole, Value, lifted, not_whole
from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.definition import Contraction, Formula, Phased
from qgroup_exact.recoupling.groups import Group
from qgroup_exact.recoupling.kernel import Kernel, broken_projection
from qgroup_exact.recoupling.spins import rational

_SYMBOLS = "dimension", "triangle", "six_j", "f_symbol", "r_symbol", "twist"
_SYMBOLS += "clebsch_gordan", "three_j", "nine_j"  # type: ignore[assignment]
_FACTORS = "sign", "q_power", "q_binomial", "total_dimension", "central_charge"
_OTHERS = "admissible", "_level", "_labels"
_LISTS = "spins", "fuse", "f_symbols", "f_matrix"


def _rational(x: Any, what: str = "the argument") -> Any:
    return spins.made(poly(rational(x, what)) if isinstance(x, str) else exact(x), Fraction)


def _half_integer(x: Any, what: str = "the spin") -> Any:
    """Twice x. A negative spin is let through, and no triad admits it."""
    n = 2 * exact(_rational(x))
    if not (tracer().facts.implies(whole(n)) or tracer().holds(whole(n))):
        raise ValueError(f"{what} is not known to be a multiple of 1/2")
    return level(n)


def _shared(function: Any, **scope: Any) -> Callable[..., Any]:
    """The same code, with stand-ins for some of its globals."""
    code = unwrap(function)
    copy = FunctionType(code.__code__, code.__globals__ | scope, None, code.__defaults__)
    copy.__kwdefaults__ = code.__kwdefaults__
    return copy


# What a method of `Group` validates its arguments with.
_READERS: dict[str, Any] = {"doubled": _half_integer, "half_integer": _half_integer}
_READERS |= {"rational": _rational, "int": spins.integer, "Fraction": spins.fraction}


def merged(run: Callable[[], Any], symbol: str = "", given: Conditions = (), *bound: str) -> Value:
    """One value for all the paths of some code. In a `symbol`, a path that fails is a hole."""

    def attempt() -> Value:
        try:
            result = lifted(run())
        except (ValueError, ZeroDivisionError, Untraceable) as error:
            if not symbol:
                raise
            # An error message that shows an unknown cannot be written.
            detail = f" ({error})" * (str(error) != NO_TEXT)
            return Value([], [Hole((), f"g.{symbol} may not be defined for its arguments{detail}")])
        if result is NotImplemented:
            raise Untraceable("a term of g.sum must be a number; return 0 to leave it out")
        return result  # type: ignore[no-any-return]

    terms, holes, supports = [], [], []
    for path, value in tracer().paths(attempt, given):
        for x in value._terms:
            conditions = tuple(dict.fromkeys(path + x.conditions))
            terms.append(replace(x, conditions=conditions, bound=(*bound, *x.bound)))
        holes += [Hole(path + x.conditions, x.reason) for x in value._holes]
        if not symbol:
            supports += [] if NEVER[0] in value._support else [path + value._support]
        else:
            supports += [path + x.conditions for x in value._terms]
            supports += [path + x.conditions for x in value._holes]
    common = [x for x in (supports or [NEVER])[0] if all(x in other for other in supports)]
    support = tuple(x for x in common if not any(name[0] == "#" for name in x.names - _free()))
    return Value(terms, holes, support if tracer().sums else ())


def _free() -> set[str]:
    return {name for x in tracer().path for name in x.names}


def _sum(term: Callable[[Poly], Any], name: str) -> Value:
    x = unknown(name := tracer().bound(name))
    return merged(lambda: term(x), "", (nonnegative(x), nonnegative(K - x)), name)


def _where(*conditions: Any, **parts: Any) -> Value:
    """One term, under those conditions that the path does not decide."""
    known = tracer().facts
    if any(known.decides(x) is False for x in conditions):
        return Value([])
    return Value([Term(conditions=tuple(x for x in conditions if not known.implies(x)), **parts)])


def _factorial(n: Poly) -> Value:
    if n.degree > 1:
        raise Untraceable("the argument of a q-factorial must be linear in the spins")
    needs = whole(n), nonnegative(n)
    value = _where(*needs, nonnegative(K + 1 - n), factors=((Factor("q_factorial", (n,)), 1),))
    for x in needs:
        value = value._unless((x.negated(),), "the argument of [n]! may not be 0, 1, 2, ...")
    return value


def _factorials(powers: Iterable[tuple[Any, int]]) -> Any:
    return math.prod((_factorial(exact(n)) ** p for n, p in powers), start=lifted(1))


class TracingKernel(Kernel):
    """A `Kernel` on unknown doubled spins."""

    def __init__(self) -> None:
        self.k, self.deformed, self.altered = level(K), True, {}
        self.field: Any = SimpleNamespace(order=self.k + 2)
        self.zero: Any = Value([])
        self.r: Any = self._r
        self.f: Any = lambda *labels: self._unopened("f_symbol", labels)

    def admissible(self, *triad: Any) -> bool:  # type: ignore[override]
        a, b, c = map(exact, triad)
        if a == b and not c:
            return tracer().holds(nonnegative(a)) and tracer().holds(nonnegative(K - a))
        return tracer().holds(admissible(a, b, c))

    def nonzero(self, name: str, labels: Any) -> Any:
        unworded = _shared(broken_projection, Fraction=lambda *_: "")  # An unknown has no text.
        return _shared(Kernel.nonzero, broken_projection=unworded)(self, name, labels)

    def triangle(self, *triad: Any) -> Any:
        return _factorials(definition.triangle(*triad))

    def phase(self, n: Any) -> Any:
        return Value([Term(phase=exact(n))])

    def q_power(self, x: Any) -> Any:
        return Value([Term(exponent=exact(x))])

    def bracket(self, n: Any) -> Any:
        return Value([Term(factors=((Factor("q_number", (exact(n),)), 1),))])

    def six_j(self, *labels: Any) -> Any:
        return self._unopened("six_j", labels)

    def s(self, a: Any, b: Any) -> Any:
        return self.bracket(definition.hopf_link(a, b)) * self._normalization

    @property
    def _normalization(self) -> Any:  # type: ignore[override]
        return vars(Kernel)["_normalization"].func(self)

    def total_dimension(self) -> Any:
        return 1 / self._normalization

    def _unopened(self, name: Any, labels: Iterable[Any]) -> Value:
        factor = Factor(name, tuple(map(exact, labels)))
        if any(x.degree > 1 for x in factor.arguments):
            raise Untraceable("the spins of a symbol must be linear in the unknowns")
        return Value([Term(factors=((factor, 1),), conditions=(*dict.fromkeys(factor.triads()),))])

    def _evaluated(self, name: str, labels: Any) -> Any:
        return self._read(getattr(definition, name)(*labels))

    def _read(self, symbol: Any) -> Any:
        """The value of what `definition` gives."""
        if isinstance(symbol, Contraction):

            def product(x: Poly) -> Any:
                if not all(self.admissible(*pair, level(x)) for pair in symbol.pairs):
                    return 0
                return math.prod(map(self._read, symbol.factors(level(x))))

            return _sum(product, "x")
        formula, power, slope = symbol if isinstance(symbol, Phased) else Phased(symbol)
        front = self.q_power(level(exact(power)) / 8)
        if not exact(slope) and (labels := _labels_of_six_j(formula)):
            return front * self.six_j(*labels)
        series = formula.series

        def term(z: Poly) -> Any:
            inside = [z - exact(t) for t in series.lower] + [exact(t) - z for t in series.upper]
            if not all(tracer().holds(nonnegative(n)) for n in inside):
                return 0
            phase = self.phase(level(2 * z)) * self.q_power(level(z * exact(slope)) / 8)
            return phase * _factorials(series.term(level(z)))

        front *= self.phase(2 * formula.sign)
        front *= _factorials(formula.under_root())._sqrt_()
        if only := {*map(exact, series.lower)} & {*map(exact, series.upper)}:
            return front * term(min(only))
        if not (max(series.lower) >= 0 and min(series.upper) <= self.k):
            raise Untraceable("the sum in a symbol may leave 0..k")
        return front * _sum(term, "z")


def _labels_of_six_j(formula: Formula) -> tuple[Any, ...] | None:
    """The spins of the 6j symbol that this formula is, if it is one."""

    def plain(x: Any) -> Any:
        return tuple(map(plain, x)) if isinstance(x, tuple) else x if callable(x) else exact(x)

    if [len(root) for root in formula.roots] != [4] * 4:
        return None
    (_, a, b, e), (_, c, d, _), (*_, f), _ = formula.roots
    labels = a, b, e, c, d, f
    return labels if plain(definition.six_j(*labels)) == plain(formula) else None


class _SMatrix(Opaque):
    def __init__(self, kernel: TracingKernel, *row: Any) -> None:
        self._kernel, self._row = kernel, row

    def __getitem__(self, n: Any) -> Any:
        if not issubclass(n._kind if isinstance(n, Unknown) else type(n), int):
            raise Untraceable("index the S-matrix with int(2 * j)")
        if not 0 <= n <= self._kernel.k:
            raise Untraceable("an index of the S-matrix may be outside 0..k")
        return self._kernel.s(self._row[0], n) if self._row else _SMatrix(self._kernel, n)

    __iter__ = __len__ = __contains__ = __eq__ = refusal("index the S-matrix inside g.sum")


class TracingGroup(Opaque):
    """`SU2k(k)` for an unknown k."""

    deformed = True

    def __init__(self) -> None:
        self._kernel, self.k = TracingKernel(), level(K)
        self._limits: dict[str, float] = defaultdict(lambda: math.inf)

    def __getattr__(self, name: str) -> Any:
        if name in _LISTS:
            raise Untraceable(
                f"g.{name}() needs a known level; use g.sum(lambda x: ...), with g.admissible"
            )
        if name not in (*_SYMBOLS, *_FACTORS, *_OTHERS):
            raise Untraceable(f"g.{name} is not available at an unknown level")
        method = _shared(getattr(Group, name), **_READERS)

        def call(*arguments: Any, **named: Any) -> Any:
            def run() -> Any:
                return method(self, *arguments, **named)

            if name not in (*_SYMBOLS, *_FACTORS):
                return run()
            value = merged(run, name)
            return value if name in _SYMBOLS else Value(value._terms, value._holes)

        setattr(self, name, call)  # so that g.six_j == g.six_j
        return call

    def q_factorial(self, n: Any) -> Value:
        return _factorial(exact(_rational(n)))

    def q_number(self, n: Any) -> Any:
        n = _rational(n)
        hole = not_whole(2 * exact(n), "the argument of [n] may not be a multiple of 1/2")
        return self._kernel.bracket(n)._unless(*hole)

    def s_matrix(self) -> _SMatrix:
        return _SMatrix(self._kernel)

    def sum(self, term: Callable[[Any], Any]) -> Value:
        code = getattr(term, "__code__", None)
        name = code.co_varnames[0] if code and code.co_argcount else "x"
        tracer().sums += 1
        try:
            value = _sum(lambda x: unchanging(term, Unknown(x / 2)), name)
        finally:
            tracer().sums -= 1
        return value if tracer().sums else Value(value._terms, value._holes)
