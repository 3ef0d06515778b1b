"""Enclose any `Symbol` in a narrow ball, at a level or at a real q > 0.

A ball is exactly zero if the symbol is. No ball proves that, so exact arithmetic decides it.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import acb, arb, fmpq

from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.field import field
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

    def bracket(self, n: int) -> Any:
        raise NotImplementedError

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


class _Level(_Tabulated):
    """Balls at a level. Each instance serves one precision, `bits`."""

    def __init__(self, order: int, bits: int) -> None:
        super().__init__(arb(1))
        self.order = order

    def bracket(self, n: int) -> arb:
        return arb.sin_pi_fmpq(fmpq(n, self.order)) / arb.sin_pi_fmpq(fmpq(1, self.order))

    def q_power(self, eighths: int) -> arb | acb:
        sine, cosine = arb.sin_cos_pi_fmpq(fmpq(eighths, 4 * self.order))
        return cosine if sine.is_zero() else acb(cosine, sine)


class _Real(_Tabulated):
    """Balls at a real q. Each instance serves one precision, `bits`."""

    def __init__(self, q: Fraction, bits: int) -> None:
        super().__init__(arb(1))
        self._log = arb(fmpq(*(q - 1).as_integer_ratio())).log1p() if q > 0.5 else _log(q)

    def bracket(self, n: int) -> arb:
        if self._log.is_zero():
            return arb(n)
        return (n * self._log / 2).sinh() / (self._log / 2).sinh()

    def q_power(self, eighths: int) -> arb:
        return (eighths * self._log / 8).exp()


def _log(q: Fraction) -> arb:
    return arb(fmpq(*q.as_integer_ratio())).log()


class _Rational(_Tabulated):
    """Exact numbers at a rational q other than 1, less a common factor q^(n/8) with n < 4."""

    def __init__(self, q: Fraction) -> None:
        super().__init__(Number(1))
        self._root = sqrt(q)

    def bracket(self, n: int) -> Number:
        return (self._root**n - self._root**-n) / (self._root - 1 / self._root)

    def q_power(self, eighths: int) -> Number:
        return self._root ** (eighths // 4)


_level, _real = lru_cache(maxsize=32)(_Level), lru_cache(maxsize=32)(_Real)


def _vanishes(q: Fraction, symbol: Symbol) -> bool:
    """Whether a symbol is zero at q. Its terms' powers of q differ by powers of q^(1/2)."""
    if q == 1:
        return not exact.evaluate(field(0), symbol)
    terms = list(definition.products(symbol, 0))
    offsets = {sum(factor.power for factor in factors) % 4 for factors in terms}
    parts = _Rational(q).parts(symbol)
    if len(offsets) > 1 or len(parts) > 1 or any(x.slope % 4 for xs in terms for x in xs):
        raise ArithmeticError("a symbol's terms have no common root; please report it")
    return not any(parts.values())


def _narrow(
    balls: Callable[[int], Arithmetic], symbol: Symbol, vanishes: Callable[[], bool], accuracy: int
) -> Any:
    """Double the precision until the ball is narrow. A persistent zero is tested exactly."""
    bits, patience = max(BITS, accuracy + 64), None
    while True:
        with precision(bits):
            arithmetic = balls(bits)
            ball = arithmetic.value(symbol)
            if ball.is_zero() or ball.rel_accuracy_bits() >= accuracy:
                return ball
        if patience is None:
            patience = 2 * bits + 8 * _length(symbol, arithmetic.order)
        if 0 < patience <= bits and ball.contains(0):
            if vanishes():
                return arb(0)
            patience = 0
        bits *= 2


def _length(symbol: Symbol, order: int) -> int:
    """About how many terms can cancel each other."""
    terms = list(definition.products(symbol, order))
    return len(terms) + max(sum(len(x.formula.series.span(order)) for x in xs) for xs in terms)


def at_level(order: int, symbol: Symbol, accuracy: int = ACCURACY) -> acb:
    """An admissible symbol at k = `order` - 2, or undeformed if that is 0.

    The radius is below 2^-`accuracy` of the modulus.
    """
    if not order:
        return acb(at_real(Fraction(1), symbol, accuracy))

    def vanishes() -> bool:
        return not exact.evaluate(field(order), symbol)

    return acb(_narrow(lambda bits: _level(order, bits), symbol, vanishes, accuracy))


def at_real(q: Fraction, symbol: Symbol, accuracy: int = ACCURACY) -> arb:
    """A symbol that is admissible in SU(2), at q > 0, where it is real."""
    return _narrow(lambda bits: _real(q, bits), symbol, lambda: _vanishes(q, symbol), accuracy)
