"""Evaluate a `Formula` in ball arithmetic. An `order` is k + 2, or 0 if undeformed."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from math import prod

from flint import arb, fmpq

from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.field import field
from qgroup_exact.numbers.number import ball
from qgroup_exact.recoupling import definition, exact
from qgroup_exact.recoupling.definition import Formula, Root, Series
from qgroup_exact.recoupling.kernel import Kernel, Labels

BITS = 192
_ACCURACY = 110  # bits, a little more than two doubles hold


@lru_cache(maxsize=32)
def factorials(order: int, bits: int) -> Callable[[int], list[arb]]:
    """A function that gives [0]!, [1]!, ... at least as far as it is asked to, at `bits`."""
    table = [arb(1)]
    unit = arb.sin_pi_fmpq(fmpq(1, order or 2))

    def as_far_as(last: int) -> list[arb]:
        for n in range(len(table), last + 1):
            table.append(table[-1] * (arb.sin_pi_fmpq(fmpq(n, order)) / unit if order else n))
        return table

    return as_far_as


def _product(order: int, powers: Iterable[tuple[int, int]], bits: int) -> arb:
    table, result = factorials(order, bits), arb(1)
    return prod((table(n)[n] ** p for n, p in powers), start=result)


@lru_cache(maxsize=1 << 14)
def _root(order: int, of: Root) -> arb:
    return _product(order, of[0](*of[1:]), BITS).sqrt()


def _enclose(order: int, series: Series, bits: int) -> arb:
    (above, lower, upper), total = series, arb(0)
    with precision(bits):
        f = factorials(order, bits)(max(upper) + max(above, default=0) - min(0, *lower))
        for z in series.span(order):
            term = prod([f[z + n] for n in above], start=arb(-1 if z % 2 else 1))
            total += term / prod([f[z - t] for t in lower] + [f[t - z] for t in upper])
    return total


def cancels_in_pairs(order: int, series: Series) -> bool:
    """Whether a reflection of z turns a series into its negative, so that it is zero.

    As [n]! [k+1-n]! = [k+1]!, each factorial above is one more upper end. If z -> m - z exchanges
    the lower ends with the upper ones and m is odd, the terms cancel in pairs.
    """
    upper = sorted([*series.upper, *(order - 1 - n for n in series.above)], reverse=True)
    m, *others = {low + high for low, high in zip(sorted(series.lower), upper, strict=False)}
    return bool(order) and len(upper) == len(series.lower) and not others and m % 2 == 1


@lru_cache(maxsize=1 << 16)
def _total(order: int, series: Series) -> arb:
    """No ball proves that a sum vanishes, so one that keeps holding zero is summed exactly."""
    if cancels_in_pairs(order, series):
        return arb(0)
    # Cancellation costs less than 4 bits for each term.
    bits, suspicious, nonzero = BITS, 2 * BITS + 4 * len(series.span(order)), False
    while (total := _enclose(order, series, bits)).rel_accuracy_bits() < _ACCURACY:
        if bits >= suspicious and not nonzero and total.contains(0):
            if exact.total(field(order), series).is_zero():
                return arb(0)
            nonzero = True
        bits *= 2
    return total


def value(order: int, formula: Formula) -> arb:
    """A narrow ball, which is exactly zero if the value is."""
    total = _total(order, Series._make(tuple(sorted(part)) for part in formula.series))
    with precision(BITS):
        total = prod([_root(order, of) for of in formula.roots], start=total)
        return -total if formula.sign % 2 else total


@lru_cache(maxsize=8)
def disagreement(k: int) -> Labels | None:
    """An F-symbol of SU(2)_k whose exact value is not in its ball, if there is one.

    A proof that reads the definition through another evaluator is stopped by such a fault in
    the exact one. Agreement is a safeguard, and no step of any proof.
    """
    kernel = Kernel(k, deformed=True)
    with precision(BITS):
        for labels in kernel.symbols():
            if not ball(kernel.f(*labels)).overlaps(value(k + 2, definition.f_symbol(*labels))):
                return labels
    return None
