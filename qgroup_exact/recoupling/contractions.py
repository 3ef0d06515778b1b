"""Decide exactly whether a part of a 9j symbol of SU(2)_k is zero, by residues at many primes.

The argument is in proofs/6_floats/zeros.py. Arrays have one column for each conjugate.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import count
from math import ceil, floor, gcd
from typing import Any, NamedTuple

import numpy as np
from flint import arb, fmpq, fmpz, fmpz_poly

from qgroup_exact._arrays import Integers
from qgroup_exact._progress import progress
from qgroup_exact.numbers.balls import bounds, precision
from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.arithmetic import counted
from qgroup_exact.recoupling.definition import Contraction

_PRIME_BITS = 30  # Each prime is above 2^30 and below 2^31, so a product fits in 64 bits.
_UNIT = 1 << 16  # of a logarithm to base 2


class _Sum(NamedTuple):
    """The sum of each of the `signs` times the factorials of one column of `numbers`."""

    signs: Integers
    numbers: list[Integers]


def _cleared(order: int, symbol: Contraction, turn: int) -> list[tuple[int, list[_Sum]]]:
    """Each term's power of q^(1/8) and its sums, less a common factor and with no denominator."""

    def cleared(signs: Any, factorials: Any) -> tuple[_Sum, int]:
        # 1/[n]! is [k+1-n]!/[k+1]!. The powers of [k+1]! are counted, and made equal below.
        signs = np.atleast_1d(np.asarray(1 - 2 * (signs % 2), np.int64))
        numbers = [n if p > 0 else order - 1 - n for n, p in factorials for _ in range(abs(p))]
        columns = [np.zeros_like(signs) + n for n in [0, *numbers]]
        return _Sum(signs, columns), -sum(min(p, 0) for _, p in factorials)

    terms, roots = [], set()
    for factors in definition.products(symbol, order):
        under = counted(pair for x in factors for pair in x.formula.under_root())
        roots.add(frozenset(n for n, p in under.items() if p % 2 and n > 1))
        sums = [
            cleared(sum(x.formula.sign for x in factors), [(n, p // 2) for n, p in under.items()])
        ]
        for (_, _, series), _, _ in factors:
            z = np.array(series.span(order), np.int64)
            sums.append(cleared(z, series.term(z)))
        power = sum(x.power for x in factors) + turn
        terms.append((power, [x for x, _ in sums], sum(below for _, below in sums)))
    if len(roots) > 1:
        raise ArithmeticError("a symbol's terms have no common root; please report it")
    most = max(below for _, _, below in terms)
    return [(power, [*sums, cleared(0, [(order - 1, most - n)])[0]]) for power, sums, n in terms]


def _bits(order: int, terms: list[tuple[int, list[_Sum]]], conjugates: Integers) -> int:
    """An upper bound on log2 of the geometric mean of the conjugates' sizes."""
    with precision(64):
        sines = (arb.sin_pi_fmpq(fmpq(n, order)).log() / arb(2).log() for n in range(1, order))
        ends = [(floor(x), ceil(y)) for x, y in (bounds(sine * _UNIT) for sine in sines)]
    low, high = np.array([(0, 0), *ends], np.int64).T
    brackets = high[np.outer(np.arange(order, dtype=np.int64), conjugates) % order]
    brackets[1:] -= low[conjugates % order]
    table = np.cumsum(brackets, axis=0, dtype=np.int64)

    def size(x: _Sum) -> Integers:
        largest = reduce(np.add, (table[n] for n in x.numbers)).max(axis=0)
        return largest + _UNIT * (len(x.signs) - 1).bit_length()

    largest = reduce(
        np.maximum, (reduce(np.add, map(size, sums)) for _, sums in progress(terms, "norm"))
    )
    return sum(largest.tolist()) // (_UNIT * len(conjugates)) + 1 + (2 * len(terms)).bit_length()


def _primes(period: int) -> Iterator[tuple[int, int]]:
    """Primes, each with an element whose order modulo it is the `period`."""
    cyclotomic = fmpz_poly.cyclotomic(period)
    for p in range((2**_PRIME_BITS // period + 1) * period + 1, 2 << _PRIME_BITS, period):
        if fmpz(p).is_prime():
            candidates = (pow(n, (p - 1) // period, p) for n in count(2))
            yield p, next(root for root in candidates if cyclotomic(root) % p == 0)
    raise ArithmeticError("too few primes for the bound; please report it")


def vanishes(order: int, symbol: Contraction, turn: int) -> bool:
    """Whether the real part of q^(turn/8) times the symbol is zero. Its factors have no slope."""
    terms = _cleared(order, symbol, turn)
    unit = gcd(4, *(power for power, _ in terms))
    period = 8 * order // unit
    conjugates = np.array([n for n in range(period // 2) if gcd(n, period) == 1], np.int64)
    needed, primes = _bits(order, terms, conjugates) // _PRIME_BITS + 1, _primes(period)
    for _ in progress(range(needed), "zero test"):
        p, root = next(primes)
        powers = np.array([pow(root, n, p) for n in range(period)], np.int64)

        def times(x: Integers, y: Integers, p: int = p) -> Integers:
            product = x * y
            return product - product // p * p  # NumPy divides by a scalar much faster than %.

        def twice_cosine(power: int, p: int = p, powers: Integers = powers) -> Integers:
            turns = power // unit % period * conjugates
            return (powers[turns % period] + powers[-turns % period]) % p

        two, brackets = twice_cosine(4), [0 * conjugates, 0 * conjugates + 1]
        table = np.ones((order, len(conjugates)), np.int64)
        for n in range(2, order):
            brackets = [brackets[1], (two * brackets[1] - brackets[0]) % p]
            table[n] = times(table[n - 1], brackets[1])
        total = 0 * conjugates
        for power, sums in terms:
            values = (x.signs @ reduce(times, (table[n] for n in x.numbers)) % p for x in sums)
            total += reduce(times, values, twice_cosine(power))
        if (total % p).any():
            return False
    return True
