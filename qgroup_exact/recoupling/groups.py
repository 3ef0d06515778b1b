"""The public groups. They validate their input and leave the mathematics to the kernel."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Self

from qgroup_exact.numbers.number import Number, from_element, sqrt
from qgroup_exact.recoupling import brackets, definition, exact, summands
from qgroup_exact.recoupling.kernel import Kernel, Labels
from qgroup_exact.recoupling.matrix import FMatrix
from qgroup_exact.recoupling.numeric.api import Numeric
from qgroup_exact.recoupling.spins import (
    Spin,
    checked_level,
    doubled,
    half_integer,
    halves,
    rational,
)

MAX_LEVEL = 2000
MAX_UNDEFORMED_SPIN = 1000
MAX_COUPLED_SPIN = 4000  # in a Clebsch-Gordan coefficient, 3j or 9j symbol of SU(2)
MAX_BINOMIAL = 100_000
MAX_S_MATRIX_LEVEL = 1000


class Group:
    """What `SU2k` and `SU2` share; construct one of those.

    Spins are j, as `1`, `"1/2"`, `0.5`, `Fraction`, or SymPy, NumPy or FLINT numbers.
    A malformed spin raises an error. A forbidden fusion gives an exact zero.
    """

    _kernel: Kernel

    @property
    def k(self) -> int | None:
        """Twice the largest spin, or None for the untruncated SU(2)."""
        return summands.level(self._kernel.k)

    @property
    def deformed(self) -> bool:
        """True for SU(2)_k and False for SU(2)."""
        return self._kernel.deformed

    @property
    def numeric(self) -> Numeric:
        """The same symbols as correctly rounded floats, from scalars or NumPy arrays."""
        return Numeric(self._kernel, self.__repr__)

    def __repr__(self) -> str:
        name = f"{type(self).__name__}({'' if self.k is None else self.k})"
        altered = len(self._kernel.altered)
        return f"<{name} with {altered} altered F-symbol(s)>" if altered else name

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Group):
            return NotImplemented
        return self._kernel.__reduce__() == other._kernel.__reduce__()

    def __hash__(self) -> int:
        return hash((self.k, self.deformed))

    def _labels(self, *spins: Spin, limit: int = MAX_UNDEFORMED_SPIN) -> Labels:
        labels = tuple(map(doubled, spins))
        if self._kernel.k is None and max(labels) > 2 * limit:
            raise ValueError(
                f"the spin {Fraction(max(labels), 2)} is past the limit for exact values in "
                f"SU(2); use spins up to {limit}"
            )
        return labels

    def spins(self) -> tuple[Fraction, ...]:
        """Every spin: 0, 1/2, ..., k/2."""
        return halves(tuple(self._kernel.levels()))

    def sum(self, term: Callable[[Fraction], Number | int | Fraction]) -> Number:
        """The sum of term(x) over every spin x. Sums may be nested.

        In a term, a symbol with a negative spin is zero, and a product with a symbol that
        vanishes is zero even if its other factors are not defined.

        >>> g = SU2k(2)
        >>> g.sum(lambda x: g.dimension(x) ** 2)
        4
        """
        if not callable(term):
            raise TypeError(f"{term!r} is not a function of a spin; write g.sum(lambda x: ...)")
        total: Number = summands.total(term, self.spins(), self._kernel.zero)
        return total

    @summands.rule
    def admissible(self, a: Spin, b: Spin, c: Spin) -> bool:
        """Whether a + b + c is an integer, the triangle rule holds and, deformed, a + b + c <= k.

        >>> SU2k(2).admissible(1, 1, 1), SU2(2).admissible(1, 1, 1)
        (False, True)
        """
        return self._kernel.admissible(doubled(a), doubled(b), doubled(c))

    def fuse(self, a: Spin, b: Spin) -> tuple[Fraction, ...]:
        """Every spin c for which (a, b, c) is admissible."""
        return halves(tuple(self._kernel.fuse(*self._labels(a, b))))

    @summands.factor
    def q_number(self, n: Spin) -> Number:
        """[n] = sin(n pi/(k+2)) / sin(pi/(k+2)), or n if undeformed, for any multiple of 1/2.

        >>> SU2k(3).q_number(2)
        (sqrt(5)+1)/2
        """
        whole, half = divmod(half_integer(n, "the argument"), 2)
        bracket = self._kernel.bracket
        if half:
            return (bracket(whole) + bracket(whole + 1)) / sqrt(bracket(2) + 2)
        return bracket(whole)

    @summands.factor
    def q_factorial(self, n: Spin) -> Number:
        """[n]! = [1][2]...[n], which is zero from n = k + 2 on."""
        whole, half = divmod(half_integer(n, "the argument"), 2)
        if half or whole < 0:
            raise ValueError(f"[n]! is not defined at n = {n!r}; use 0, 1, 2 and so on")
        field = self._kernel.field
        if field.order and whole >= field.order:
            return self._kernel.zero
        if whole > (limit := 4 * MAX_UNDEFORMED_SPIN + 1):
            raise ValueError(f"n = {n!r} is past the limit for [n]!; use n <= {limit}")
        value = exact.factorials(field).power(whole, 1)
        return from_element(field, value, (brackets.q_factorial, whole))

    @summands.symbol
    def dimension(self, j: Spin) -> Number:
        """The quantum dimension D(j) = [2j+1], or zero for a spin above k/2."""
        n, k = doubled(j), self._kernel.k
        return self._kernel.bracket(n + 1) if k is None or n <= k else self._kernel.zero

    @summands.symbol
    def triangle(self, a: Spin, b: Spin, c: Spin) -> Number:
        """The triangle coefficient [a+b-c]! [a-b+c]! [-a+b+c]! / [a+b+c+1]!, with no root."""
        triad = self._labels(a, b, c)
        if not self._kernel.admissible(*triad):
            return self._kernel.zero
        return exact.root(self._kernel.field, (definition.triangle, *triad)) ** 2

    @summands.symbol
    def six_j(self, a: Spin, b: Spin, e: Spin, c: Spin, d: Spin, f: Spin) -> Number:
        """{a b e; c d f}, with the triads (a,b,e), (c,d,e), (a,d,f) and (c,b,f).

        >>> SU2k(10).six_j(1, 1, 1, 1, 1, 1), SU2().six_j(5, 5, 5, 5, 5, 5)
        ((2*sqrt(3)-3)/3, 1/52)
        """
        return self._kernel.six_j(*self._labels(a, b, e, c, d, f))

    @summands.symbol
    def f_symbol(self, a: Spin, b: Spin, e: Spin, c: Spin, d: Spin, f: Spin) -> Number:
        """[a b e; c d f] = (-1)^(a+b+c+d) sqrt(D(e) D(f)) {a b e; c d f}.

        >>> SU2k(2).f_symbol("1/2", "1/2", 0, "1/2", "1/2", 0)
        -sqrt(2)/2
        """
        return self._kernel.f(*self._labels(a, b, e, c, d, f))

    def f_symbols(self) -> Iterator[tuple[tuple[Fraction, ...], Number]]:
        """Every admissible F-symbol as ((a, b, e, c, d, f), value), in lexicographic order."""
        j = self.spins()
        return (
            ((j[a], j[b], j[e], j[c], j[d], j[f]), value)
            for (a, b, e, c, d, f), value in self._kernel.every_f()
        )

    def f_matrix(self, a: Spin, b: Spin, c: Spin, d: Spin) -> FMatrix:
        """The matrix [a b e; c d f] over the admissible e (rows) and f (columns).

        >>> SU2k(2).f_matrix(0.5, 0.5, 0.5, 0.5).entries
        ((-sqrt(2)/2, sqrt(2)/2), (sqrt(2)/2, sqrt(2)/2))
        """
        a, b, c, d = self._labels(a, b, c, d)
        kernel = self._kernel
        rows, columns = tuple(kernel.channels(a, b, c, d)), tuple(kernel.channels(a, d, c, b))
        entries = tuple(tuple(kernel.f(a, b, e, c, d, f) for f in columns) for e in rows)
        return FMatrix(halves(rows), halves(columns), entries)

    @summands.factor
    def sign(self, x: Spin) -> Number:
        """(-1)^x = exp(i pi x), for a multiple of 1/2."""
        return self._kernel.phase(half_integer(x, "the exponent"))

    @summands.factor
    def q_power(self, x: Spin) -> Number:
        """q^x = exp(2 pi i x/(k+2)) for a rational x, or 1 if undeformed.

        Any multiple of 1/4 will do. Otherwise k + 2 times the denominator of 4x may be 2002.
        """
        return self._kernel.q_power(rational(x, "the exponent"))

    @summands.factor
    def q_binomial(self, n: Spin, m: Spin) -> Number:
        """[n]! / ([m]! [n-m]!), as a polynomial in q^(1/2) and its inverse; 0 unless 0 <= m <= n.

        >>> SU2k(4).q_binomial(4, 2), SU2k(4).q_binomial(12, 6), SU2().q_binomial(4, 2)
        (2, 2, 6)
        """
        top, bottom = rational(n, "the argument"), rational(m, "the argument")
        if top < 0 or top.denominator > 1 or bottom.denominator > 1:
            raise ValueError(
                f"the q-binomial is not defined at n = {n!r}, m = {m!r}; use integers, with n >= 0"
            )
        if top > MAX_BINOMIAL:
            raise ValueError(
                f"n = {n!r} is past the limit for a q-binomial; use n <= {MAX_BINOMIAL}"
            )
        return self._kernel.binomial(int(top), int(bottom))

    @summands.symbol
    def r_symbol(self, a: Spin, b: Spin, c: Spin) -> Number:
        """The phase (-1)^(a+b-c) q^((c(c+1) - a(a+1) - b(b+1))/2) of a crossing of a over b."""
        return self._kernel.r(doubled(a), doubled(b), doubled(c))

    @summands.symbol
    def twist(self, j: Spin) -> Number:
        """q^(j(j+1)), or zero for a spin above k/2."""
        return self._kernel.twist(doubled(j))

    def _level(self, what: str) -> int:
        if not self.deformed or self.k is None:
            raise ValueError(f"{self!r} is not modular, so it has no {what}; use SU2k(k)")
        return self.k

    def s_matrix(self) -> tuple[tuple[Number, ...], ...]:
        """The rows of S(a, b) = [(2a+1)(2b+1)] / total_dimension(), indexed by 2a and 2b."""
        checked_level(self._level("S-matrix"), MAX_S_MATRIX_LEVEL, "the S-matrix")
        levels = self._kernel.levels()
        return tuple(tuple(self._kernel.s(a, b) for b in levels) for a in levels)

    def total_dimension(self) -> Number:
        """The root of the sum of every D(j)^2, which is sqrt((k+2)/2) / sin(pi/(k+2))."""
        self._level("total dimension")
        return 1 / self._kernel.over_total_dimension

    def central_charge(self) -> Fraction:
        """c = 3k/(k+2)."""
        return Fraction(*definition.central_charge(self._level("central charge")))

    @summands.symbol
    def clebsch_gordan(self, j1: Spin, m1: Spin, j2: Spin, m2: Spin, j: Spin, m: Spin) -> Number:
        """<j1 m1; j2 m2 | j m>, with Condon and Shortley's signs."""
        a, b, c = self._labels(j1, j2, j, limit=MAX_COUPLED_SPIN)
        ma, mb, mc = (half_integer(x, "the projection") for x in (m1, m2, m))
        return self._kernel.symbol("clebsch_gordan", (a, ma, b, mb, c, mc))

    @summands.symbol
    def three_j(self, j1: Spin, j2: Spin, j3: Spin, m1: Spin, m2: Spin, m3: Spin) -> Number:
        """(j1 j2 j3; m1 m2 m3) = (-1)^(j1-j2-m3) <j1 m1; j2 m2 | j3 -m3> / sqrt(D(j3))."""
        spins = self._labels(j1, j2, j3, limit=MAX_COUPLED_SPIN)
        projections = (half_integer(x, "the projection") for x in (m1, m2, m3))
        return self._kernel.symbol("three_j", (*spins, *projections))

    @summands.symbol
    def nine_j(
        self, a: Spin, b: Spin, c: Spin, d: Spin, e: Spin, f: Spin, g: Spin, h: Spin, i: Spin
    ) -> Number:
        """{a b c; d e f; g h i}, whose rows and columns are triads. Deformed, b crosses over d."""
        labels = self._labels(a, b, c, d, e, f, g, h, i, limit=MAX_COUPLED_SPIN)
        return self._kernel.symbol("nine_j", labels)

    def with_f_symbol(self, spins: tuple[Spin, ...], value: Number | int | Fraction) -> Self:
        """A copy of the group in which the one F-symbol [a b e; c d f] has another value.

        Use it to see which identities notice a wrong entry. `six_j` is unchanged.
        """
        labels = self._labels(*spins) if len(spins) == 6 else None
        if labels is None or not self._kernel.allowed(*labels):
            raise ValueError(
                f"{spins!r} are not the six spins a, b, e, c, d, f of an admissible symbol of "
                f"{self!r}; f_symbols() lists those"
            )
        altered = {**self._kernel.altered, labels: self._kernel.zero + Number(value)}
        group = copy.copy(self)
        group._kernel = Kernel(self._kernel.k, self.deformed, altered)
        return group


class SU2k(Group):
    """The quantum group SU(2)_k, at q = exp(2 pi i/(k+2)), with spins up to k/2."""

    def __init__(self, k: int) -> None:
        self._kernel = Kernel(checked_level(k, MAX_LEVEL, "exact values"), deformed=True)


class SU2(Group):
    """The undeformed SU(2): all of it, or with `k` truncated to spins up to k/2."""

    def __init__(self, k: int | None = None) -> None:
        level = None if k is None else checked_level(k, MAX_LEVEL, "exact values")
        self._kernel = Kernel(level, deformed=False)


def kernel_of(group: Group) -> Kernel:
    """The doubled-spin kernel of a group that a user passed in."""
    if not isinstance(group, Group):
        raise TypeError(f"{group!r} is not a group; pass one such as SU2k(3) or SU2(3)")
    return group._kernel


def group_of(kernel: Kernel) -> Group:
    """The public group around a kernel, to hand to a user's function."""
    group: Group = object.__new__(SU2k if kernel.deformed else SU2)
    group._kernel = kernel
    return group
