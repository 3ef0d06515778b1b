"""A group's fusion rules and exact symbols, on doubled spins. Nothing here validates its input."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import islice, product
from math import comb

from qgroup_exact.numbers.field import ONE, ZERO, field
from qgroup_exact.numbers.number import I, Number, from_element, lift, make, sqrt
from qgroup_exact.recoupling import brackets, definition, exact

Labels = tuple[int, ...]

MAX_WORK = 500_000_000  # the terms of a 3j or 9j symbol, times (k + 2)^2

# For each function of `definition` that takes spins, the places of its triads among them.
TRIADS: dict[str, tuple[Labels, ...]] = {
    "six_j": ((0, 1, 2), (3, 4, 2), (0, 4, 5), (3, 1, 5)),
    "f_symbol": ((0, 1, 2), (3, 4, 2), (0, 4, 5), (3, 1, 5)),
    "r_symbol": ((0, 1, 2),),
    "three_j": ((0, 1, 2),),
    "clebsch_gordan": ((0, 2, 4),),
    "nine_j": ((0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6), (1, 4, 7), (2, 5, 8)),
}


def triads(name: str, labels: Labels) -> list[Labels]:
    return [tuple(labels[n] for n in places) for places in TRIADS[name]]


def broken_projection(name: str, labels: Labels) -> str | None:
    """The rule on projections that a symbol breaks, if any, as a clause."""
    if name == "three_j":
        spins, projections, excess = labels[:3], labels[3:], sum(labels[3:])
    elif name == "clebsch_gordan":
        spins, projections, excess = labels[::2], labels[1::2], labels[1] + labels[3] - labels[5]
    else:
        return None
    for a, m in zip(spins, projections, strict=True):
        if abs(m) > a or (a + m) % 2:
            return f"the spin {Fraction(a, 2)} has no projection {Fraction(m, 2)}"
    rule = "m1 + m2 + m3 is not 0" if name == "three_j" else "m1 + m2 is not m"
    return rule if excess else None


class Rules:
    """The fusion rules. `k` is the largest doubled spin, or None for no truncation."""

    k: int | None
    deformed: bool

    def levels(self) -> range:
        """Every doubled spin."""
        if self.k is None:
            raise ValueError("SU2() has infinitely many spins; truncate it, as in SU2(3)")
        return range(self.k + 1)

    def fuse(self, a: int, b: int) -> range:
        """Every c for which (a, b, c) is admissible."""
        k, top = self.k, a + b
        if k is not None:
            if a > k or b > k:
                return range(0)
            top = min(top, 2 * k - top if self.deformed else k)
        return range(abs(a - b), top + 1, 2)

    def admissible(self, a: int, b: int, c: int) -> bool:
        k, total = self.k, a + b + c
        if total % 2 or a > b + c or b > a + c or c > a + b:
            return False
        return k is None or (total <= 2 * k if self.deformed else max(a, b, c) <= k)

    def allowed(self, a: int, b: int, e: int, c: int, d: int, f: int) -> bool:
        """Whether all four triads of a symbol are admissible."""
        ok = self.admissible
        return ok(a, b, e) and ok(c, d, e) and ok(a, d, f) and ok(c, b, f)

    def channels(self, a: int, b: int, c: int, d: int) -> range:
        """Every e for which (a, b, e) and (c, d, e) are admissible."""
        left, right = self.fuse(a, b), self.fuse(c, d)
        if (a + b + c + d) % 2:
            return range(0)
        return range(max(left.start, right.start), min(left.stop, right.stop), 2)

    def symbols(self) -> Iterator[Labels]:
        """The labels of every admissible symbol, in lexicographic order."""
        levels = self.levels()
        fuse = [[self.fuse(a, b) for b in levels] for a in levels]
        for a, b in product(levels, repeat=2):
            for e, c in product(fuse[a][b], levels):
                right = fuse[c][b]
                for d in fuse[c][e]:
                    for f in fuse[a][d]:
                        if f in right:
                            yield a, b, e, c, d, f

    def nonzero(self, name: str, labels: Labels) -> bool:
        """Whether the rules on triads and projections allow the symbol `name` of `TRIADS`."""
        fused = all(self.admissible(*triad) for triad in triads(name, labels))
        return fused and not broken_projection(name, labels)


class Kernel(Rules):
    """One group's recoupling data on doubled spins, in the order a, b, e, c, d, f.

    `altered` replaces single F-symbols, which is how provers are shown to refute a corrupted table.
    """

    def __init__(
        self, k: int | None, deformed: bool, altered: Mapping[Labels, Number] | None = None
    ) -> None:
        self.k = k
        self.deformed = deformed
        self.altered = dict(altered or {})
        self.field = field(k + 2 if deformed and k is not None else 0)
        self.zero = from_element(self.field, ZERO)
        self.one = from_element(self.field, ONE)
        i = lift(I, self.field)
        self._phases = self.one, i, -self.one, -i
        self.f = lru_cache(maxsize=1 << 18)(self._f)
        self.r = lru_cache(maxsize=1 << 16)(self._r)
        self._s = lru_cache(maxsize=None)(self._link)

    def __reduce__(self) -> tuple[object, ...]:
        return Kernel, (self.k, self.deformed, self.altered)

    def phase(self, n: int) -> Number:
        """(-1)^(n/2) = i^n."""
        return self._phases[n % 4]

    def bracket(self, n: int) -> Number:
        return from_element(self.field, self.field.bracket(n), (brackets.q_number, n))

    def half_bracket(self, n: int) -> Number:
        """[n + 1/2]."""
        return (self.bracket(n) + self.bracket(n + 1)) / sqrt(self.bracket(2) + 2)

    def factorial(self, n: int) -> Number:
        value = exact.factorials(self.field).power(n, 1)
        return from_element(self.field, value, (brackets.q_factorial, n))

    def triangle(self, *triad: int) -> Number:
        return exact.root(self.field, (definition.triangle, *triad)) ** 2

    def q_power(self, x: Fraction | int) -> Number:
        return exact.q_power(self.field, Fraction(x))

    def _evaluated(self, name: str, labels: Labels) -> Number:
        symbol, order = getattr(definition, name)(*labels), self.field.order
        if order and (terms := definition.length(symbol, order)) > (limit := MAX_WORK // order**2):
            raise ValueError(
                f"this symbol has {terms:,} terms, past the limit of {limit:,} for an exact value "
                f"at k = {self.k}; use smaller spins, or the group's numeric methods for a float"
            )
        value = exact.evaluate(self.field, symbol)
        return make(value._field, value._terms, (brackets.named, name, labels))

    def symbol(self, name: str, labels: Labels) -> Number:
        """The symbol `name` of `TRIADS`."""
        if name in ("six_j", "f_symbol"):
            return self.six_j(*labels) if name == "six_j" else self.f(*labels)
        return self._evaluated(name, labels) if self.nonzero(name, labels) else self.zero

    def _r(self, a: int, b: int, c: int) -> Number:
        """The R-symbol, cached by its labels as `r`."""
        return self.symbol("r_symbol", (a, b, c))

    def twist(self, a: int) -> Number:
        return self._evaluated("twist", (a,)) if self.admissible(a, a, 0) else self.zero

    def lucas(self, n: int, m: int) -> tuple[int, int, int]:
        """(factor, n', m'): the q-binomial of n and m is `factor` times that of n' < k + 2 and m'.

        From n = k + 2 on, the ratio of factorials is 0/0, and the q-Lucas theorem gives its limit.
        """
        if not 0 <= m <= n:
            return 0, 0, 0
        if not (order := self.field.order):
            return 1, n, m
        (n_turns, n), (m_turns, m) = divmod(n, order), divmod(m, order)
        sign = (n_turns - m_turns) * (order * m_turns + m) + m_turns * (n - m)
        return ((-1) ** (sign % 2) * comb(n_turns, m_turns), n, m) if m <= n else (0, 0, 0)

    def binomial(self, n: int, m: int) -> Number:
        factor, n, m = self.lucas(n, m)
        value = self._evaluated("q_binomial", (n, m))
        return value if factor == 1 else value * factor

    @cached_property
    def _normalization(self) -> Number:
        top, bottom = definition.total_dimension_squared(self.k, self.bracket(2))
        return sqrt(bottom / top)

    def total_dimension(self) -> Number:
        return make(self.field, (1 / self._normalization)._terms, (brackets.total_dimension,))

    def _link(self, n: int) -> Number:
        """[n] over the total dimension, cached as `_s`."""
        value = self.bracket(n) * self._normalization
        return make(self.field, value._terms, (brackets.s_entry, n))

    def s(self, a: int, b: int) -> Number:
        """An entry of the S-matrix of SU(2)_k."""
        return self._s(definition.hopf_link(a, b) % (2 * self.field.order))

    def six_j(self, *labels: int) -> Number:
        if not self.allowed(*labels):
            return self.zero
        value = exact.value(self.field, definition.six_j(*labels))
        return make(self.field, value._terms, (brackets.symbol, labels, False))

    def _f(self, *labels: int) -> Number:
        """The F-symbol, cached by its labels as `f`."""
        return self.admissible_f(labels) if self.allowed(*labels) else self.zero

    def every_f(self) -> Iterator[tuple[Labels, Number]]:
        """Every admissible F-symbol, with the definition read for many at a time."""
        import numpy as np

        from qgroup_exact.recoupling.classes import classes

        symbols = self.symbols()
        while block := list(islice(symbols, 1 << 16)):
            formula = definition.f_symbol(*np.array(block, np.int64).T)
            first, which = classes(formula, formula.sign % 2)
            values: list[Number | None] = [None] * len(first)
            for labels, n in zip(block, which.tolist(), strict=True):
                if (value := values[n]) is None:
                    value = values[n] = exact.value(self.field, definition.f_symbol(*labels))
                value = make(self.field, value._terms, (brackets.symbol, labels, True))
                yield labels, self.altered.get(labels, value)

    def admissible_f(self, labels: Labels) -> Number:
        """The F-symbol of labels known to be admissible, for one pass over many."""
        if self.altered and labels in self.altered:
            return self.altered[labels]
        value = exact.value(self.field, definition.f_symbol(*labels))
        return make(self.field, value._terms, (brackets.symbol, labels, True))
