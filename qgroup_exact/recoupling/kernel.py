"""A group's fusion rules and exact symbols, on doubled spins. Nothing here validates its input."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import islice, product

from qgroup_exact.numbers.field import ONE, ZERO, field
from qgroup_exact.numbers.number import I, Number, from_element, lift, make
from qgroup_exact.recoupling import brackets, definition, exact

Labels = tuple[int, ...]


class Kernel:
    """One group's recoupling data on doubled spins, in the order a, b, e, c, d, f.

    `k` is the largest doubled spin, or None for no truncation. `altered` replaces single
    F-symbols, which is how provers are shown to refute a corrupted table.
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

    def __reduce__(self) -> tuple[object, ...]:
        return Kernel, (self.k, self.deformed, self.altered)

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

    def phase(self, n: int) -> Number:
        """(-1)^(n/2) = i^n."""
        return self._phases[n % 4]

    def bracket(self, n: int) -> Number:
        return from_element(self.field, self.field.bracket(n), (brackets.q_number, n))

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
