"""Evaluate a `Symbol` in ball arithmetic. An `order` is k + 2, or 0 if undeformed."""

from collections.abc import Callable, Iterable
from functools import lru_cache, partial, reduce
from itertools import accumulate, repeat
from math import prod
from operator import mul

from flint import acb, arb, fmpq

from qgroup_exact._progress import progress
from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.field import field
from qgroup_exact.numbers.number import ball
from qgroup_exact.recoupling import definition, exact, zeros
from qgroup_exact.recoupling.definition import Contraction, Formula, Phased, Root, Series, Symbol
from qgroup_exact.recoupling.kernel import Kernel, Labels

BITS = 192
_LONG = 1000, 100  # terms of a series, and of a contraction
_GUARD = 20  # bits lost in a product of thousands of q-numbers


@lru_cache(maxsize=32)
def _brackets(order: int, bits: int) -> list[arb]:
    """[0], [1], ..., [order]. Turning a point by one angle is quicker than taking sines."""
    with precision(bits):
        sine, cosine = arb.sin_cos_pi_fmpq(fmpq(1, order))
        turns = repeat(acb(cosine, sine), order // 2)
        half = [x.imag for x in accumulate(turns, mul, initial=acb(1 / sine))]
    return half + half[(order - 1) // 2 :: -1]


@lru_cache(maxsize=96)
def factorials(order: int, bits: int, power: int = 1) -> Callable[[int], list[arb]]:
    """A function that gives a `power` of [0]!, [1]!, ... at least as far as it is asked to."""
    table = [arb(1)]

    def as_far_as(last: int) -> list[arb]:
        if last >= len(table):
            with precision(bits):
                if power == 1:
                    wanted = range(len(table), last + 1)
                    factors = (
                        [_brackets(order, bits + 32)[min(n, order)] for n in wanted]
                        if order
                        else wanted
                    )
                    table.extend(list(accumulate(factors, mul, initial=table[-1]))[1:])
                else:
                    plain = factorials(order, bits)(last)[len(table) : last + 1]
                    table.extend([x**power for x in plain])
        return table

    return as_far_as


def _size(bits: int) -> int:
    """The next of 128, 192, 256, 384, ..., so that few tables serve every precision."""
    step = 1 << max(6, (bits - 1).bit_length() - 2)
    return max(128, -(-bits // step) * step)


@lru_cache(maxsize=1 << 15)
def cosine(order: int, eighths: int, bits: int) -> arb:
    """The real part of q^(eighths/8), which is exact where it is 0, 1 or -1."""
    with precision(bits):
        return arb.cos_pi_fmpq(fmpq(eighths, 4 * order)) if order else arb(1)


def _enclose(order: int, series: Series, power: int, slope: int, bits: int) -> arb:
    """Each factorial runs through a slice of a table, so the loop over z is in `map`."""
    span, runs = series.span(order), dict[tuple[int, int], int]()
    for (n, p), (after, _) in zip(series.term(span[0]), series.term(span[0] + 1), strict=True):
        runs[n, after - n] = runs.get((n, after - n), 0) + p
    columns: list[Iterable[arb]] = []
    for (n, step), p in runs.items():
        last = n + step * (len(span) - 1)
        table = factorials(order, bits, p)(max(n, last))
        columns.append(table[n : last + 1] if step > 0 else reversed(table[last : n + 1]))
    if power or slope:
        columns.append([cosine(order, (power + slope * z) % (8 * order), bits) for z in span])
    with precision(bits):
        terms = list(reduce(partial(map, mul), columns))
        total = sum(terms[2::2], terms[0]) - sum(terms[1::2])
        return -total if span[0] % 2 else total


def _narrow(
    enclose: Callable[[int], arb], vanishes: Callable[[], bool], bits: int, accuracy: int
) -> arb:
    """No ball proves that a sum is zero, so one that holds zero twice is tested exactly."""
    doubts = 0
    while (total := enclose(bits := _size(bits))).rel_accuracy_bits() < accuracy:
        if total.contains(0) and (doubts := doubts + 1) == 2 and vanishes():
            return arb(0)
        bits += bits // 2
    return total


@lru_cache(maxsize=1 << 12)
def _total(order: int, series: Series, power: int, slope: int, accuracy: int) -> arb:
    terms = len(series.span(order))
    if not terms or (not slope and zeros.cancels_in_pairs(order, series)):
        return arb(0)
    return _narrow(
        partial(_enclose, order, series, power, slope),
        partial(zeros.by_residue, order, series, power, slope),
        accuracy + _GUARD + terms * 2 // 5,  # Cancellation usually costs no more than that.
        accuracy,
    )


@lru_cache(maxsize=1 << 14)
def _root(order: int, of: Root, bits: int) -> arb:
    """The caller sets the precision."""
    return reduce(mul, [factorials(order, bits, p)(n)[n] for n, p in of[0](*of[1:])]).sqrt()


def _real_part(order: int, formula: Formula, power: int, slope: int, accuracy: int) -> arb:
    above, lower, upper = formula.series
    series = Series(above, tuple(sorted(lower)), tuple(sorted(upper)))
    power, slope = (power % (8 * order), slope) if order else (0, 0)
    if (total := _total(order, series, power, slope, accuracy)).is_zero():
        return total
    with precision(bits := _size(accuracy + _GUARD)):
        total *= prod([_root(order, of, bits) for of in formula.roots])
        return -total if formula.sign % 2 else total


def _contracted(order: int, symbol: Contraction, turn: int, accuracy: int) -> arb:
    total = arb(0)
    for factors in progress(definition.products(symbol, order), "9j", len(symbol.span(order))):
        if any(factor.slope for factor in factors):
            raise NotImplementedError("each factor of a contraction must be a phase times a real")
        parts = [_real_part(order, factor.formula, 0, 0, accuracy) for factor in factors]
        power = (sum(factor.power for factor in factors) + turn) % (8 * order or 1)
        with precision(bits := _size(accuracy + _GUARD)):
            total += prod(parts, start=cosine(order, power, bits))
    return total


def _outer_sum(symbol: Symbol) -> Series | Contraction:
    if isinstance(symbol, Contraction):
        return symbol
    return (symbol.formula if isinstance(symbol, Phased) else symbol).series


def value(order: int, symbol: Symbol, accuracy: int = 110, imaginary: bool = False) -> arb:
    """The real or imaginary part, to about that many bits. It is exactly zero if the part is."""
    if imaginary and (not order or isinstance(symbol, Formula)):
        return arb(0)
    if not order and len(_outer_sum(symbol).span(0)) > _LONG[isinstance(symbol, Contraction)]:
        number = exact.evaluate(field(0), symbol)  # At q = 1, integers beat balls on long sums.
        with precision(accuracy + _GUARD):
            return ball(number).real
    turn = -2 * order * imaginary  # Im x = Re(-i x), and -i is q^(-2 order/8).
    if isinstance(symbol, Contraction):

        def vanishes() -> bool:
            if not order:
                return not exact.evaluate(field(order), symbol)
            from qgroup_exact.recoupling import contractions  # which imports NumPy

            return contractions.vanishes(order, symbol, turn)

        return _narrow(partial(_contracted, order, symbol, turn), vanishes, accuracy + 16, accuracy)
    formula, power, slope = symbol if isinstance(symbol, Phased) else (symbol, 0, 0)
    return _real_part(order, formula, power + turn, slope, accuracy)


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
