"""The symbols that every public group has. They validate their input, and ask the kernel."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, ClassVar, Generic, TypeVar

from qgroup_exact.recoupling import definition, summands
from qgroup_exact.recoupling.kernel import Labels
from qgroup_exact.recoupling.matrix import FMatrix
from qgroup_exact.recoupling.spins import (
    Spin,
    checked_level,
    doubled,
    half_integer,
    halves,
    rational,
)

MAX_S_MATRIX_LEVEL = 1000

Value = TypeVar("Value")


class Symbols(Generic[Value]):
    """A malformed spin or projection raises an error. A forbidden one gives an exact zero."""

    _kernel: Any
    # The largest spin of each kind of symbol where no level bounds it, and a binomial's largest n.
    _limits: ClassVar[Mapping[str, int]]

    def _labels(self, *spins: Spin, kind: str = "six_j") -> Labels:
        labels = tuple(map(doubled, spins))
        if self._kernel.k is None and max(labels) > 2 * (limit := self._limits[kind]):
            raise ValueError(
                f"the spin {Fraction(max(labels), 2)} is past the limit for exact values of this "
                f"kind in {self!r}; use spins up to {limit}"
            )
        return labels

    @summands.rule
    def admissible(self, a: Spin, b: Spin, c: Spin) -> bool:
        """Whether a + b + c is an integer, the triangle rule holds and, deformed, a + b + c <= k.

        >>> from qgroup_exact import SU2, SU2k
        >>> SU2k(2).admissible(1, 1, 1), SU2(2).admissible(1, 1, 1)
        (False, True)
        """
        return self._kernel.admissible(doubled(a), doubled(b), doubled(c))

    def fuse(self, a: Spin, b: Spin) -> tuple[Fraction, ...]:
        """Every spin c for which (a, b, c) is admissible."""
        return halves(tuple(self._kernel.fuse(*self._labels(a, b))))

    @summands.factor
    def sign(self, x: Spin) -> Value:
        """(-1)^x = exp(i pi x), for a multiple of 1/2."""
        return self._kernel.phase(half_integer(x, "the exponent"))

    @summands.factor
    def q_power(self, x: Spin) -> Value:
        """q^x = exp(2 pi i x/(k+2)) for a rational x, or 1 if undeformed.

        Any multiple of 1/4 will do. Otherwise k + 2 times the denominator of 4x may be 2002.
        """
        return self._kernel.q_power(rational(x, "the exponent"))

    @summands.factor
    def q_number(self, n: Spin) -> Value:
        """[n] = sin(n pi/(k+2)) / sin(pi/(k+2)), or n if undeformed, for any multiple of 1/2.

        >>> from qgroup_exact import SU2k
        >>> SU2k(3).q_number(2)
        (sqrt(5)+1)/2
        """
        whole, half = divmod(half_integer(n, "the argument"), 2)
        return self._kernel.half_bracket(whole) if half else self._kernel.bracket(whole)

    @summands.factor
    def q_factorial(self, n: Spin) -> Value:
        """[n]! = [1][2]...[n], which is zero from n = k + 2 on."""
        whole, half = divmod(half_integer(n, "the argument"), 2)
        if half or whole < 0:
            raise ValueError(f"[n]! is not defined at n = {n!r}; use 0, 1, 2 and so on")
        if self._kernel.deformed and self._kernel.k is not None and whole >= self._kernel.k + 2:
            return self._kernel.zero
        if whole > (limit := 4 * self._limits["six_j"] + 1):
            raise ValueError(f"n = {n!r} is past the limit for [n]!; use n <= {limit}")
        return self._kernel.factorial(whole)

    @summands.factor
    def q_binomial(self, n: Spin, m: Spin) -> Value:
        """[n]! / ([m]! [n-m]!), as a polynomial in q^(1/2) and its inverse; 0 unless 0 <= m <= n.

        >>> from qgroup_exact import SU2, SU2k
        >>> SU2k(4).q_binomial(4, 2), SU2k(4).q_binomial(12, 6), SU2().q_binomial(4, 2)
        (2, 2, 6)
        """
        top, bottom = rational(n, "the argument"), rational(m, "the argument")
        if top < 0 or top.denominator > 1 or bottom.denominator > 1:
            raise ValueError(
                f"there is no q-binomial at n = {top}, m = {bottom}; use integers, with n >= 0"
            )
        if top > (limit := self._limits["q_binomial"]):
            raise ValueError(f"n = {top} is past the limit for a q-binomial; use n <= {limit}")
        return self._kernel.binomial(int(top), int(bottom))

    @summands.symbol
    def dimension(self, j: Spin) -> Value:
        """The quantum dimension D(j) = [2j+1], or zero for a spin above k/2."""
        n = doubled(j)
        return (
            self._kernel.bracket(n + 1) if self._kernel.admissible(n, n, 0) else self._kernel.zero
        )

    @summands.symbol
    def triangle(self, a: Spin, b: Spin, c: Spin) -> Value:
        """The triangle coefficient [a+b-c]! [a-b+c]! [-a+b+c]! / [a+b+c+1]!, with no root."""
        triad = self._labels(a, b, c)
        if not self._kernel.admissible(*triad):
            return self._kernel.zero
        return self._kernel.triangle(*triad)

    @summands.symbol
    def six_j(self, a: Spin, b: Spin, e: Spin, c: Spin, d: Spin, f: Spin) -> Value:
        """{a b e; c d f}, with the triads (a,b,e), (c,d,e), (a,d,f) and (c,b,f).

        >>> from qgroup_exact import SU2, SU2k
        >>> SU2k(10).six_j(1, 1, 1, 1, 1, 1), SU2().six_j(5, 5, 5, 5, 5, 5)
        ((2*sqrt(3)-3)/3, 1/52)
        """
        return self._kernel.six_j(*self._labels(a, b, e, c, d, f))

    @summands.symbol
    def f_symbol(self, a: Spin, b: Spin, e: Spin, c: Spin, d: Spin, f: Spin) -> Value:
        """[a b e; c d f] = (-1)^(a+b+c+d) sqrt(D(e) D(f)) {a b e; c d f}.

        >>> from qgroup_exact import SU2k
        >>> SU2k(2).f_symbol("1/2", "1/2", 0, "1/2", "1/2", 0)
        -sqrt(2)/2
        """
        return self._kernel.f(*self._labels(a, b, e, c, d, f))

    def f_matrix(self, a: Spin, b: Spin, c: Spin, d: Spin) -> FMatrix:
        """The matrix [a b e; c d f] over the admissible e (rows) and f (columns).

        >>> from qgroup_exact import SU2k
        >>> SU2k(2).f_matrix(0.5, 0.5, 0.5, 0.5).entries
        ((-sqrt(2)/2, sqrt(2)/2), (sqrt(2)/2, sqrt(2)/2))
        """
        a, b, c, d = self._labels(a, b, c, d)
        kernel = self._kernel
        rows, columns = tuple(kernel.channels(a, b, c, d)), tuple(kernel.channels(a, d, c, b))
        entries = tuple(tuple(kernel.f(a, b, e, c, d, f) for f in columns) for e in rows)
        return FMatrix(halves(rows), halves(columns), entries)

    @summands.symbol
    def r_symbol(self, a: Spin, b: Spin, c: Spin) -> Value:
        """The phase (-1)^(a+b-c) q^((c(c+1) - a(a+1) - b(b+1))/2) of a crossing of a over b."""
        return self._kernel.r(doubled(a), doubled(b), doubled(c))

    @summands.symbol
    def twist(self, j: Spin) -> Value:
        """q^(j(j+1)), or zero for a spin above k/2."""
        return self._kernel.twist(doubled(j))

    @summands.symbol
    def clebsch_gordan(self, j1: Spin, m1: Spin, j2: Spin, m2: Spin, j: Spin, m: Spin) -> Value:
        """<j1 m1; j2 m2 | j m>, with Condon and Shortley's signs."""
        a, b, c = self._labels(j1, j2, j, kind="three_j")
        ma, mb, mc = (half_integer(x, "the projection") for x in (m1, m2, m))
        return self._kernel.symbol("clebsch_gordan", (a, ma, b, mb, c, mc))

    @summands.symbol
    def three_j(self, j1: Spin, j2: Spin, j3: Spin, m1: Spin, m2: Spin, m3: Spin) -> Value:
        """(j1 j2 j3; m1 m2 m3) = (-1)^(j1-j2-m3) <j1 m1; j2 m2 | j3 -m3> / sqrt(D(j3))."""
        spins = self._labels(j1, j2, j3, kind="three_j")
        projections = (half_integer(x, "the projection") for x in (m1, m2, m3))
        return self._kernel.symbol("three_j", (*spins, *projections))

    @summands.symbol
    def nine_j(
        self, a: Spin, b: Spin, c: Spin, d: Spin, e: Spin, f: Spin, g: Spin, h: Spin, i: Spin
    ) -> Value:
        """{a b c; d e f; g h i}, whose rows and columns are triads. Deformed, b crosses over d."""
        labels = self._labels(a, b, c, d, e, f, g, h, i, kind="nine_j")
        return self._kernel.symbol("nine_j", labels)

    def _level(self, what: str) -> int:
        k: int | None = self._kernel.k
        if not self._kernel.deformed or k is None:
            raise ValueError(f"{self!r} is not modular, so it has no {what}; use SU2k(k)")
        return k

    def s_matrix(self) -> tuple[tuple[Value, ...], ...]:
        """The rows of S(a, b) = [(2a+1)(2b+1)] / total_dimension(), indexed by 2a and 2b."""
        checked_level(self._level("S-matrix"), MAX_S_MATRIX_LEVEL, "the S-matrix")
        levels = self._kernel.levels()
        return tuple(tuple(self._kernel.s(a, b) for b in levels) for a in levels)

    def total_dimension(self) -> Value:
        """The root of the sum of every D(j)^2, which is sqrt((k+2)/2) / sin(pi/(k+2))."""
        self._level("total dimension")
        return self._kernel.total_dimension()

    def central_charge(self) -> Fraction:
        """c = 3k/(k+2)."""
        return Fraction(*definition.central_charge(self._level("central charge")))
