"""Evaluate a `Formula` in ball arithmetic. An `order` is k + 2, or 0 if undeformed."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache, partial, reduce
from operator import mul

from flint import arb, fmpq

from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.number import ball
from qgroup_exact.recoupling import definition, zeros
from qgroup_exact.recoupling.definition import Formula, Series
from qgroup_exact.recoupling.kernel import Kernel, Labels

BITS = 192
_GUARD = 24  # bits lost in a product of thousands of q-numbers


@lru_cache(maxsize=128)
def factorials(order: int, bits: int, power: int = 1) -> Callable[[int], list[arb]]:
    """A function that gives a `power` of [0]!, [1]!, ... at least as far as it is asked to."""
    table, brackets = [arb(1)], {}
    with precision(bits):
        unit = 1 / arb.sin_pi_fmpq(fmpq(1, order or 2))

    def bracket(n: int) -> arb | int:
        if order and (n := min(n, order - n)) not in brackets:
            brackets[n] = arb.sin_pi_fmpq(fmpq(n, order)) * unit
        return brackets.get(n, n)

    def as_far_as(last: int) -> list[arb]:
        if last >= len(table):
            with precision(bits):
                if power == 1:
                    for n in range(len(table), last + 1):
                        table.append(table[-1] * bracket(n))
                else:
                    plain = factorials(order, bits)(last)
                    table.extend([x**power for x in plain[len(table) : last + 1]])
        return table

    return as_far_as


def _size(bits: int) -> int:
    """The next of 128, 192, 256, 384, ..., so that few tables serve every precision."""
    step = 1 << max(6, (bits - 1).bit_length() - 2)
    return max(128, -(-bits // step) * step)


def _enclose(order: int, series: Series, span: range, bits: int) -> arb:
    """Each factorial runs through a slice of a table, so the loop over z is in `map`."""
    runs: Counter[tuple[int, int]] = Counter()
    for (n, p), (after, _) in zip(series.term(span[0]), series.term(span[0] + 1), strict=True):
        runs[n, after - n] += p
    columns: list[Iterable[arb]] = []
    for (n, step), p in runs.items():
        table = factorials(order, bits, p)(max(n, n + step * (len(span) - 1)))
        columns.append(map(table.__getitem__, range(n, n + step * len(span), step)))
    with precision(bits):
        terms = list(reduce(partial(map, mul), columns))
        total = sum(terms[::2]) - sum(terms[1::2])
        return -total if span[0] % 2 else total


@lru_cache(maxsize=1 << 12)
def _total(order: int, series: Series, accuracy: int) -> arb:
    """No ball proves that a sum vanishes, so one that keeps holding zero is tested exactly."""
    span = series.span(order)
    if not span or zeros.cancels_in_pairs(order, series):
        return arb(0)
    # Cancellation usually costs under a bit for each term.
    bits, nonzero = _size(accuracy + _GUARD + len(span)), False
    while (total := _enclose(order, series, span, bits)).rel_accuracy_bits() < accuracy:
        if not nonzero and total.contains(0):
            if zeros.by_residue(order, series):
                return arb(0)
            nonzero = True
        bits = _size(bits + bits // 2)
    return total


def value(order: int, formula: Formula, accuracy: int = 110) -> arb:
    """A ball of about that many good bits, which is exactly zero if the value is."""
    ends = {name: tuple(sorted(getattr(formula.series, name))) for name in ("lower", "upper")}
    total = _total(order, formula.series._replace(**ends), accuracy)
    with precision(bits := _size(accuracy + _GUARD)):
        plain = factorials(order, bits)
        square = arb(1)
        for n, p in formula.under_root():
            factor = plain(n)[n]
            square = (
                square * factor if p == 1 else square / factor if p == -1 else square * factor**p
            )
        total *= square.sqrt()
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
