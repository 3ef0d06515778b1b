"""Fusion rules and the Racah formula on doubled spins. Nothing here validates its input."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import product

from flint import fmpq_poly

from qgroup_exact.numbers.field import ONE, ZERO, Field, field
from qgroup_exact.numbers.number import I, Number, from_element, lift, make, sqrt
from qgroup_exact.numbers.radicals import Terms
from qgroup_exact.recoupling import brackets

Labels = tuple[int, ...]


@lru_cache(maxsize=1 << 13)
def _inverse_bracket(field: Field, n: int) -> fmpq_poly:
    """1/[n], from 1/(w - 1) = sum(j w^j)/N for an N-th root of unity w; quicker than a gcd."""
    order = field.order
    if not order:
        return ONE / n
    weights = [0] * (2 * order)  # of 2cos(m pi/N) = [m+1] - [m-1]
    for j in range(order):
        weights[(n * (2 * j + 1) + 1) % (2 * order)] += j
        weights[(n * (2 * j + 1) - 1) % (2 * order)] -= j
    total = ZERO
    for m in range(1, order // 2 + 1):
        for image in {m, order - m}:
            weight = weights[image - 1] - weights[(image + 1) % (2 * order)]
            mirror = weights[-image - 1] - weights[(1 - image) % (2 * order)]
            if weight != mirror:
                total = total + field.bracket(m) * (weight - mirror)
    return total / (2 * order)


class Factorials:
    """[n]!, its inverse and the roots of both, each filled in as far as it is asked for."""

    def __init__(self, field: Field) -> None:
        self.field = field
        one = from_element(field, ONE)
        self._plain = {1: {0: ONE}, -1: {0: ONE}}
        self._roots = {1: {0: one}, -1: {0: one}}

    def power(self, n: int, sign: int) -> fmpq_poly:
        """[n]! to the power 1 or -1."""
        table = self._plain[sign]
        for m in range(len(table), n + 1):
            factor = self.field.bracket(m) if sign > 0 else _inverse_bracket(self.field, m)
            table[m] = self.field.multiply(table[m - 1], factor)
        return table[n]

    def root(self, n: int, sign: int) -> Number:
        """[n]! to the power 1/2 or -1/2."""
        table = self._roots[sign]
        for m in range(len(table), n + 1):
            factor = root_of_brackets(self.field, m)
            if sign < 0:
                factor *= from_element(self.field, _inverse_bracket(self.field, m))
            table[m] = table[m - 1] * factor
        return table[n]


factorials = lru_cache(maxsize=16)(Factorials)


@lru_cache(maxsize=1 << 13)
def root_of_brackets(field: Field, m: int, n: int = 1) -> Number:
    """sqrt([m][n])."""
    if n != 1:
        return root_of_brackets(field, m) * root_of_brackets(field, n)
    return sqrt(from_element(field, field.bracket(m)))


@lru_cache(maxsize=1 << 14)
def triangle_root(field: Field, a: int, b: int, c: int) -> Number:
    """The positive root of the triangle coefficient of an admissible triad."""
    root, total = factorials(field).root, (a + b + c) // 2
    return root(total - a, 1) * root(total - b, 1) * root(total - c, 1) * root(total + 1, -1)


def racah_sum(field: Field, labels: Labels) -> fmpq_poly:
    """The alternating sum in the Racah formula, for admissible labels."""
    triads, tetrads = brackets.racah_bounds(labels)
    power, modulus = factorials(field).power, field.modulus
    total = ZERO
    for z in brackets.racah_range(field, triads, tetrads):
        term = power(z + 1, 1)
        for n in (*(z - triad for triad in triads), *(tetrad - z for tetrad in tetrads)):
            if n > 1:
                term = term * power(n, -1) % modulus
        total = total - term if z % 2 else total + term
    return total


def _six_j(field: Field, labels: Labels) -> Number:
    a, b, e, c, d, f = labels
    left = triangle_root(field, a, b, e) * triangle_root(field, c, d, e)
    right = triangle_root(field, a, d, f) * triangle_root(field, c, b, f)
    return left * right * from_element(field, racah_sum(field, labels))


def _f_terms(field: Field, six_j: Number, e: int, f: int, negative: int) -> Terms:
    value = six_j * root_of_brackets(field, e + 1, f + 1)
    return (-value if negative else value)._terms


def _sums(a: int, b: int, e: int, c: int, d: int, f: int) -> Labels:
    """The sorted triad sums, then the sorted tetrad sums: all that a 6j symbol depends on."""
    triads = [a + b + e, a + d + f, c + b + f, c + d + e]
    tetrads = [a + b + c + d, a + c + e + f, b + d + e + f]
    triads.sort()
    tetrads.sort()
    return tuple(triads + tetrads)


@lru_cache(maxsize=1 << 15)
def _shared_six_j(field: Field, sums: Labels) -> Number:
    p, q, r, s, x, y, z = sums
    doubles = p + q - z, p + r - y, p + s - x, r + s - z, q + s - y, q + r - x
    return _six_j(field, tuple(n // 2 for n in doubles))


@lru_cache(maxsize=1 << 17)
def _shared_f_terms(field: Field, sums: Labels, e: int, f: int, negative: int) -> Terms:
    return _f_terms(field, _shared_six_j(field, sums), e, f, negative)


class Kernel:
    """One group's recoupling data on doubled spins, in the order a, b, e, c, d, f.

    `k` is the largest doubled spin, or None for no truncation. `altered` replaces single
    F-symbols, which is how provers are shown to refute a corrupted table. Symbols related by a
    symmetry share one Racah sum, unless the kernel is `direct`, as every prover's is.
    """

    def __init__(
        self,
        k: int | None,
        deformed: bool,
        altered: Mapping[Labels, Number] | None = None,
        direct: bool = False,
    ) -> None:
        self.k = k
        self.deformed = deformed
        self.altered = dict(altered or {})
        self.direct = direct
        self.field = field(k + 2 if deformed and k is not None else 0)
        self.zero = from_element(self.field, ZERO)
        self.one = from_element(self.field, ONE)
        i = lift(I, self.field)
        self._phases = self.one, i, -self.one, -i
        self.f = lru_cache(maxsize=1 << 18)(self._f)

    def __reduce__(self) -> tuple[object, ...]:
        return Kernel, (self.k, self.deformed, self.altered, self.direct)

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
        field = self.field
        if not self.allowed(*labels):
            return self.zero
        value = _six_j(field, labels) if self.direct else _shared_six_j(field, _sums(*labels))
        return make(field, value._terms, (brackets.symbol, labels, False))

    def _f(self, *labels: int) -> Number:
        """The F-symbol, cached by its labels as `f`."""
        return self.admissible_f(labels) if self.allowed(*labels) else self.zero

    def admissible_f(self, labels: Labels) -> Number:
        """The F-symbol of labels known to be admissible, for one pass over many."""
        if self.altered and labels in self.altered:
            return self.altered[labels]
        field = self.field
        a, b, e, c, d, f = labels
        negative = (a + b + c + d) % 4
        if self.direct:
            terms = _f_terms(field, _six_j(field, labels), e, f, negative)
        elif e < f:
            terms = _shared_f_terms(field, _sums(a, b, e, c, d, f), e, f, negative)
        else:
            terms = _shared_f_terms(field, _sums(a, b, e, c, d, f), f, e, negative)
        return make(field, terms, (brackets.symbol, labels, True))
