"""Enclose any `Symbol` in a narrow ball at a real q > 0.

A ball is exactly zero if the symbol is. No ball proves that, so exact arithmetic decides it.
"""

from abc import abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import arb, fmpq

from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.field import RATIONALS
from qgroup_exact.numbers.number import Number, sqrt
from qgroup_exact.recoupling import definition, exact
from qgroup_exact.recoupling.arithmetic import Arithmetic
from qgroup_exact.recoupling.definition import Symbol

BITS = 192
ACCURACY = 110  # bits, a little more than two doubles hold


class _Tabulated(Arithmetic):
    """Factorials from a table, which `bracket` fills as far as it is needed."""

    def __init__(self, one: Any) -> None:
        self._table = [one]

    @abstractmethod
    def bracket(self, n: int) -> Any:
        """[n]."""

    def factorials(self, powers: Iterable[tuple[int, int]]) -> Any:
        table = self._table
        result = table[0]
        for n, p in powers:
            while len(table) <= n:
                table.append(table[-1] * self.bracket(len(table)))
            result = result * table[n] ** p
        return result

    def times_root(self, x: Any, odd: Iterable[int]) -> Any:
        return x * self.factorials((n, 1) for n in odd).sqrt()


class _Balls(_Tabulated):
    """Balls at a real q. Each instance serves one precision, `bits`."""

    def __init__(self, q: Fraction, bits: int) -> None:
        super().__init__(arb(1))
        value = fmpq(*q.as_integer_ratio())
        self._log = arb(value - 1).log1p() if q > 0.5 else arb(value).log()

    def bracket(self, n: int) -> arb:
        if self._log.is_zero():
            return arb(n)
        return (n * self._log / 2).sinh() / (self._log / 2).sinh()

    def q_power(self, eighths: int) -> arb:
        return (eighths * self._log / 8).exp()


class _Rational(_Tabulated):
    """Exact numbers at a rational q other than 1, less a common factor q^(n/8) with n < 4."""

    def __init__(self, q: Fraction) -> None:
        super().__init__(Number(1))
        self._root = sqrt(q)

    def bracket(self, n: int) -> Number:
        return (self._root**n - self._root**-n) / (self._root - 1 / self._root)

    def q_power(self, eighths: int) -> Number:
        return self._root ** (eighths // 4)


_balls = lru_cache(maxsize=32)(_Balls)


def _vanishes(q: Fraction, symbol: Symbol) -> bool:
    """Whether a symbol is zero at q. Its terms' powers of q differ by powers of q^(1/2)."""
    if q == 1:
        return not exact.evaluate(RATIONALS, symbol)
    terms = list(definition.products(symbol, 0))
    offsets = {sum(factor.power for factor in factors) % 4 for factors in terms}
    parts = _Rational(q).parts(symbol)
    if len(offsets) > 1 or len(parts) > 1 or any(x.slope % 4 for xs in terms for x in xs):
        raise ArithmeticError("a symbol's terms have no common root; please report it")
    return not any(parts.values())


def at_real(q: Fraction, symbol: Symbol, accuracy: int = ACCURACY) -> arb:
    """A symbol that SU(2) allows, to `accuracy` bits. One that keeps holding zero is tested."""
    bits, doubts = max(BITS, accuracy + 64), 0
    while True:
        with precision(bits):
            ball = _balls(q, bits).value(symbol)
        if ball.is_zero() or ball.rel_accuracy_bits() >= accuracy:
            return ball
        # The exact test is slow for a q of many digits, and cancellation is likelier than a zero.
        doubts += 1
        if doubts == (2 if q == 1 else 8) and _vanishes(q, symbol):
            return arb(0)
        bits *= 2
