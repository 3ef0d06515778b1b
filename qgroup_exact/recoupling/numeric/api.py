"""`Group.numeric`. A call with scalars only does not import NumPy."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from types import ModuleType
from typing import Any, NamedTuple

from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.numeric import scalars
from qgroup_exact.recoupling.spins import Spin, doubled, half_integer, rational

MAX_SPIN = 10_000  # in SU(2), where no level bounds the spins
MAX_NINE_J_SPIN = 4000
MAX_BINOMIAL = 100_000

Spins = Any  # one `Spin`, or an array or nested list of them
Result = Any  # a float or a complex, or an array of them


class FloatMatrix(NamedTuple):
    """One block of an F-move, as arrays: `entries[m, n]` is [a b rows[m]; c d columns[n]]."""

    rows: Any
    columns: Any
    entries: Any

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return self.entries.astype(dtype or self.entries.dtype, copy=bool(copy))


def _grids() -> ModuleType:
    from qgroup_exact.recoupling.numeric import grids

    return grids


def _has_arrays(arguments: Sequence[Any]) -> bool:
    for x in arguments:
        if type(x) not in (int, float, Fraction) and not isinstance(x, str | bytes):
            scalar = not hasattr(x, "ndim") or not hasattr(x, "__len__")
            if isinstance(x, list | tuple | range) or not scalar:
                return True
    return False


def _projection(m: Spin) -> int:
    return half_integer(m, "the projection")


def _whole(n: Spin, what: str, least: int | None = 0) -> int:
    value = rational(n, "the argument")
    if value.denominator > 1 or (least is not None and value < least):
        allowed = "0, 1, 2 and so on" if least == 0 else "an integer"
        raise ValueError(f"{what} is not defined at {n!r}; use {allowed}")
    return int(value)


class Numeric:
    """A group's symbols as correctly rounded floats, from scalars or from broadcast arrays.

    Each method takes the arguments of the exact one. Only an exact zero gives 0.0: a value too
    small for a float gives the smallest float of its sign, and one too large gives an infinity.
    Symbols with powers of q are complex in SU(2)_k, with each part rounded, and real in SU(2).

    >>> from qgroup_exact import SU2k
    >>> SU2k(10).numeric.six_j(1, 1, 1, 1, 1, 1)
    0.15470053837925152
    """

    def __init__(self, kernel: Kernel, name: Callable[[], str]) -> None:
        self._kernel, self._name = kernel, name
        self._phase = complex if kernel.deformed else float

    def __repr__(self) -> str:
        return f"{self._name()}.numeric"

    def _spin(self, j: Spin, limit: int = MAX_SPIN) -> int:
        n = doubled(j)
        if n > 2 * limit and self._kernel.k is None:
            raise ValueError(
                f"the spin {Fraction(n, 2)} is past the limit for floats of this kind in SU(2); "
                f"use spins up to {limit}"
            )
        return n

    def _symbol(self, name: str, arguments: Sequence[Any], projections: Sequence[int] = ()) -> Any:
        spin = partial(self._spin, limit=MAX_NINE_J_SPIN) if name == "nine_j" else self._spin
        readers = [_projection if n in projections else spin for n in range(len(arguments))]
        if _has_arrays(arguments):
            return _grids().symbol(self._kernel, name, arguments, readers)
        labels = tuple([read(x) for read, x in zip(readers, arguments, strict=True)])
        return scalars.symbol(self._kernel, name, labels)

    def _each(self, function: Callable[..., Any], dtype: type, *arguments: Any) -> Any:
        if _has_arrays(arguments):
            return _grids().each(function, arguments, dtype)
        return function(*arguments)

    def _modular(self, what: str) -> Kernel:
        if not self._kernel.deformed:
            raise ValueError(f"{self._name()} is not modular, so it has no {what}; use SU2k(k)")
        return self._kernel

    def admissible(self, a: Spins, b: Spins, c: Spins) -> Any:
        """Whether (a, b, c) is admissible: a bool, or an array of them."""
        if _has_arrays((a, b, c)):
            return _grids().admissible(self._kernel, (a, b, c), self._spin)
        return self._kernel.admissible(*map(self._spin, (a, b, c)))

    def q_number(self, n: Spins) -> Result:
        """[n], for any multiple of 1/2."""
        kernel = self._kernel
        return self._each(
            lambda n: scalars.q_number(kernel, half_integer(n, "the argument")), float, n
        )

    def q_factorial(self, n: Spins) -> Result:
        """[n]!, which is zero from n = k + 2 on."""
        return self._each(lambda n: scalars.q_factorial(self._kernel, _whole(n, "[n]!")), float, n)

    def q_binomial(self, n: Spins, m: Spins) -> Result:
        """[n]! / ([m]! [n-m]!), as a polynomial in q^(1/2) and its inverse."""

        def one(n: Spin, m: Spin) -> float:
            if (top := _whole(n, "the q-binomial")) > MAX_BINOMIAL:
                raise ValueError(
                    f"n = {n!r} is past the limit for a q-binomial; use n <= {MAX_BINOMIAL}"
                )
            return scalars.q_binomial(self._kernel, top, _whole(m, "the q-binomial", None))

        return self._each(one, float, n, m)

    def sign(self, x: Spins) -> Result:
        """(-1)^x, for any multiple of 1/2. It is complex in every group."""
        phase = self._kernel.phase
        return self._each(lambda x: complex(phase(half_integer(x, "the exponent"))), complex, x)

    def q_power(self, x: Spins) -> Result:
        """q^x, for any rational x."""
        kernel = self._kernel
        return self._each(
            lambda x: scalars.q_power(kernel, rational(x, "the exponent")), self._phase, x
        )

    def dimension(self, j: Spins) -> Result:
        """D(j) = [2j+1], or zero for a spin above k/2."""
        kernel = self._kernel

        def one(j: Spin) -> float:
            n = doubled(j)
            return scalars.q_number(kernel, 2 * n + 2) if kernel.admissible(n, n, 0) else 0.0

        return self._each(one, float, j)

    def twist(self, j: Spins) -> Result:
        """q^(j(j+1)), or zero for a spin above k/2."""
        return self._each(lambda j: scalars.twist(self._kernel, doubled(j)), self._phase, j)

    def triangle(self, a: Spins, b: Spins, c: Spins) -> Result:
        """The triangle coefficient, with no root."""
        return self._symbol("triangle", (a, b, c))

    def six_j(self, a: Spins, b: Spins, e: Spins, c: Spins, d: Spins, f: Spins) -> Result:
        """{a b e; c d f}."""
        return self._symbol("six_j", (a, b, e, c, d, f))

    def f_symbol(self, a: Spins, b: Spins, e: Spins, c: Spins, d: Spins, f: Spins) -> Result:
        """[a b e; c d f]."""
        return self._symbol("f_symbol", (a, b, e, c, d, f))

    def r_symbol(self, a: Spins, b: Spins, c: Spins) -> Result:
        """The phase of a crossing of a over b in the channel c."""
        return self._symbol("r_symbol", (a, b, c))

    def clebsch_gordan(
        self, j1: Spins, m1: Spins, j2: Spins, m2: Spins, j: Spins, m: Spins
    ) -> Result:
        """<j1 m1; j2 m2 | j m>."""
        return self._symbol("clebsch_gordan", (j1, m1, j2, m2, j, m), (1, 3, 5))

    def three_j(self, j1: Spins, j2: Spins, j3: Spins, m1: Spins, m2: Spins, m3: Spins) -> Result:
        """(j1 j2 j3; m1 m2 m3)."""
        return self._symbol("three_j", (j1, j2, j3, m1, m2, m3), (3, 4, 5))

    def nine_j(
        self,
        a: Spins,
        b: Spins,
        c: Spins,
        d: Spins,
        e: Spins,
        f: Spins,
        g: Spins,
        h: Spins,
        i: Spins,
    ) -> Result:
        """{a b c; d e f; g h i}."""
        return self._symbol("nine_j", (a, b, c, d, e, f, g, h, i))

    def total_dimension(self) -> float:
        """The root of the sum of every D(j)^2."""
        return scalars.total_dimension(self._modular("total dimension"))

    def s_matrix(self) -> Any:
        """The S-matrix, as an array indexed by 2a and 2b."""
        return _grids().s_matrix(self._modular("S-matrix"))

    def f_matrix(self, a: Spin, b: Spin, c: Spin, d: Spin) -> FloatMatrix:
        """The matrix [a b e; c d f] over the admissible e (rows) and f (columns)."""
        return FloatMatrix(*_grids().f_matrix(self._kernel, *map(self._spin, (a, b, c, d))))

    def f_symbols(self) -> tuple[Any, Any]:
        """Spins of shape (N, 6) and values of shape (N,), in the order of `Group.f_symbols`."""
        return _grids().table(self._kernel)

    def f_symbol_blocks(self, rows: int = 1 << 17) -> Iterator[tuple[Any, Any]]:
        """The same spins and values in parts of at most that many `rows`, for any level."""
        self._kernel.levels()
        if isinstance(rows, bool) or not hasattr(rows, "__index__"):
            raise TypeError(f"rows = {rows!r} is not an integer; try 100_000")
        if rows < 1:
            raise ValueError(f"rows = {rows} is not positive; try 100_000")
        return _grids().blocks(self._kernel, int(rows))
