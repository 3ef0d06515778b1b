"""The Racah formula on arrays: modulo prime ideals of K, and bounded in each real embedding.

Together those decide an equation exactly. An algebraic integer that lies in distinct prime
ideals is zero once their norms multiply to more than a bound on its own norm; see
proofs/lemma_norm.py. Every array of values has one column for each ideal or embedding.
"""

from collections.abc import Iterator
from itertools import accumulate
from math import gcd

import numpy as np
from flint import fmpz, nmod_poly
from numpy.typing import NDArray

from qgroup_exact.numbers import balls
from qgroup_exact.numbers.field import Field

Integers = NDArray[np.int64]

PRIME_BITS = 20  # A sum of a few products of three residues then fits in 64 bits.
_DIGIT_BITS = 8  # of a triad or tetrad sum, or of a doubled spin, in a key


def extend(columns: list[Integers], low: Integers, high: Integers, step: int) -> list[Integers]:
    """Repeat each row for every value from `low` to `high`, which make one more column."""
    counts = np.maximum((high - low) // step + 1, 0)
    rows = np.repeat(np.arange(len(counts)), counts)
    start = low - step * (np.cumsum(counts) - counts)
    return [*(column[rows] for column in columns), start[rows] + step * np.arange(len(rows))]


def keys(*digits: Integers) -> Integers:
    """One integer for each row of small natural numbers, in lexicographic order."""
    key = digits[0]
    for digit in digits[1:]:
        key = (key << _DIGIT_BITS) + digit
    return key


def _in_order(*columns: Integers) -> list[Integers]:
    """Sort each row."""
    row = list(columns)
    for end in range(1, len(row)):
        for n in range(end, 0, -1):
            row[n - 1], row[n] = np.minimum(row[n - 1], row[n]), np.maximum(row[n - 1], row[n])
    return row


class RacahSums:
    """The distinct Racah sums of level k: one for each sorted list of triad and tetrad sums."""

    def __init__(self, k: int) -> None:
        self.k = k
        columns = [np.arange(k + 1)]
        for _ in range(3):
            columns = extend(columns, columns[-1], np.full_like(columns[-1], k), 1)
        # The three tetrad sums have the same total as the four triad sums, and none is smaller.
        *columns, rest = *columns, np.sum(columns, axis=0)
        for left in 3, 2:
            *columns, rest, new = extend([*columns, rest], columns[-1], rest // left, 1)
            columns, rest = [*columns, new], rest - new
        self.triads, self.tetrads = columns[:4], [*columns[4:], rest]
        self._keys = keys(*columns)

    def find(
        self, a: Integers, b: Integers, e: Integers, c: Integers, d: Integers, f: Integers
    ) -> Integers:
        """The row of each admissible symbol."""
        triads = _in_order(a + b + e, a + d + f, c + b + f, c + d + e)
        tetrads = _in_order(a + b + c + d, a + c + e + f, b + d + e + f)
        wanted = keys(*triads, *tetrads[:2]) >> 1
        rows = np.searchsorted(self._keys, wanted)
        if not np.array_equal(self._keys.take(rows, mode="clip"), wanted):
            raise ArithmeticError("a symbol is missing from the Racah sums; please report it")
        return rows


class Images:
    """The q-factorials up to [k+1]! and their inverses, with the arithmetic that suits them."""

    bracket: np.ndarray
    factorial: np.ndarray
    inverse: np.ndarray
    signs: np.ndarray  # 1 and -1

    def reduce(self, x: np.ndarray) -> np.ndarray:
        return x

    def product(self, first: np.ndarray, *factors: np.ndarray) -> np.ndarray:
        for factor in factors:
            first = self.reduce(first * factor)
        return first

    def sign(self, exponent: Integers) -> np.ndarray:
        return self.signs[exponent % 2]

    def triangle(self, a: Integers, b: Integers, c: Integers) -> np.ndarray:
        """The triangle coefficient of admissible triads, with no root."""
        total = (a + b + c) // 2
        return self.product(
            self.inverse[total + 1], *(self.factorial[total - x] for x in (a, b, c))
        )

    def racah(self, sums: RacahSums) -> np.ndarray:
        """The value of every sum, and a last row of zeros for forbidden labels."""
        values = np.zeros((len(sums.triads[0]) + 1, self.signs.shape[1]), self.signs.dtype)
        for z in range(sums.k + 1):
            rows = np.flatnonzero((sums.triads[-1] <= z) & (z <= sums.tetrads[0]))
            top = self.product(self.signs[z % 2], self.factorial[z + 1])
            for part in np.array_split(rows, len(rows) // 2048 + 1):
                below = (abs(bound[part] - z) for bound in sums.triads + sums.tetrads)
                term = self.product(top, *(self.inverse[n] for n in below))
                values[part] = self.reduce(values[part] + term)
        return values


class Magnitudes(Images):
    """Upper bounds on absolute values, in each real embedding of K.

    They are sums and products of positive doubles, so rounding changes them only by a small
    relative error. `SLACK` covers a million roundings, and none of ours goes through 10^4.
    """

    SLACK = 1 + 2**-30

    def __init__(self, field: Field) -> None:
        order = field.order
        conjugates = [n for n in range(1, order) if gcd(n, 2 * order) == 1]
        with balls.precision(64 + 4 * order):
            rows = [
                [field.enclose(field.bracket(n), m) for m in conjugates] for n in range(1, order)
            ]
            high = np.array([[float(x.abs_upper()) for x in row] for row in rows])
            low = np.array([[float(x.abs_lower()) for x in row] for row in rows])
        if len(conjugates) != field.degree or not (low > 0).all():
            raise ArithmeticError("the q-numbers' conjugates were not bounded; please report it")
        self.signs = np.ones((2, field.degree))
        self.bracket = np.vstack([np.zeros(field.degree), high])
        self.factorial = np.cumprod(np.vstack([self.signs[0], high]), axis=0)
        self.inverse = 1 / np.cumprod(np.vstack([self.signs[0], low]), axis=0)


def prime_ideals(field: Field) -> Iterator[tuple[int, int]]:
    """Distinct prime ideals (p, theta - t) of norm p, none of which divides a q-number."""
    step = 2 * field.order
    for p in range((2**PRIME_BITS - 2) // step * step + 1, step, -step):
        if fmpz(p).is_prime():
            roots = nmod_poly(field.modulus.numer().coeffs(), p).roots()
            yield from sorted((p, int(root)) for root, _ in roots)
    raise ArithmeticError("too few primes for the bound; please report it")


class Residues(Images):
    """Residues modulo enough prime ideals that their norms multiply to more than `bound`."""

    def __init__(self, field: Field, bound: int) -> None:
        self.ideals, norm, supply = [], 1, prime_ideals(field)
        while norm <= bound:
            self.ideals.append(next(supply))
            norm *= self.ideals[-1][0]
        columns = [_factorials(field, p, t) for p, t in self.ideals]
        tables = np.array(columns, np.uint64).transpose(1, 2, 0).copy()
        self.bracket, self.factorial, self.inverse = tables
        self._primes = np.array([p for p, _ in self.ideals], np.uint64)
        self.signs = np.array([self.factorial[0], self._primes - self.factorial[0]])
        self._units = np.array([pow(p, -1, 2**64) for p, _ in self.ideals], np.uint64)
        self._quotients = np.uint64(2**64 - 1) // self._primes

    def reduce(self, x: np.ndarray) -> np.ndarray:
        return x % self._primes

    def nonzero(self, x: np.ndarray) -> np.ndarray:
        """Which unreduced entries are not multiples of their prime. It overwrites x.

        Multiplying by 1/p modulo 2^64 permutes the integers and takes each multiple of p to
        its quotient, so everything else lands above the largest quotient.
        """
        x *= self._units
        return x > self._quotients


def _factorials(field: Field, p: int, t: int) -> list[list[int]]:
    """[n], [n]! and 1/[n]! at theta = t. `pow` refuses a prime at which one vanishes."""
    brackets = [int(field.bracket(n).numer()(t)) % p for n in range(field.order)]
    factorials = list(accumulate(brackets[1:], lambda x, y: x * y % p, initial=1))
    return [brackets, factorials, [pow(x, -1, p) for x in factorials]]
