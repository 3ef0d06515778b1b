"""Elements of K on arrays: modulo prime ideals, and bounded in each real embedding.

Together those decide an equation exactly. An algebraic integer that lies in distinct prime
ideals is zero once their norms multiply to more than a bound on its own norm; see
proofs/1_recoupling/lemma_norm.py. Every array of values has one column for each ideal or embedding.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, groupby
from operator import itemgetter

import numpy as np
from flint import arb, arb_mat, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from qgroup_exact._arrays import Integers
from qgroup_exact._progress import progress
from qgroup_exact.numbers import balls
from qgroup_exact.numbers.field import Field
from qgroup_exact.recoupling import exact
from qgroup_exact.recoupling.definition import Factorials, Series

PRIME_BITS = 20  # A sum of a few products of three residues then fits in 64 bits.
_DIGIT_BITS = 8  # of an end of a sum, or of a doubled spin, in a key
_ROWS = 2048  # elements of K whose coefficients are unpacked at a time


def keys(*digits: Integers) -> Integers:
    """One integer for each row of small natural numbers, in lexicographic order."""
    key = np.asarray(digits[0], np.int64)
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


class Unsuited(ArithmeticError):
    """The definition does not have a form that the argument by residues needs."""


def _series_keys(series: Series) -> Integers:
    """Equal only for equal sums: a key holds every end, in order."""
    digits = np.array([*_in_order(*series.lower), *_in_order(*series.upper)], np.int64)
    if series.above != (1,) or len(digits) != 7 or (digits >> _DIGIT_BITS).any():
        raise Unsuited("a sum is not [z+1]! over seven factorials")
    return keys(*digits)


class Sums:
    """The distinct sums among `blocks` of many."""

    def __init__(self, blocks: Iterable[Series]) -> None:
        self._series: dict[int, Series] = {}
        for block in blocks:
            found, first = np.unique(_series_keys(block), return_index=True)
            lower, upper = (
                zip(*(x[first].tolist() for x in ends), strict=True) for ends in block[1:]
            )
            for key, *ends in zip(found.tolist(), lower, upper, strict=True):
                if key not in self._series:
                    self._series[key] = Series(block.above, *ends)
        self._keys = np.array(sorted(self._series), np.int64)

    def find(self, series: Series) -> Integers:
        """The row of each of these sums."""
        rows = np.searchsorted(self._keys, wanted := _series_keys(series))
        if not np.array_equal(self._keys.take(rows, mode="clip"), wanted):
            raise Unsuited("a sum is missing from the table")
        return rows

    def exact(self, field: Field) -> list[fmpz_poly]:
        """The sums that the package builds its symbols from, and a last 0 for forbidden labels."""
        values = [
            exact.total(field, self._series[x]) for x in progress(self._keys.tolist(), "sums")
        ]
        if any(value.denom() != 1 for value in values):
            raise Unsuited("a sum is not an algebraic integer")
        return [*(value.numer() for value in values), fmpz_poly()]


class Images(ABC):
    """The q-factorials up to [k+1]! and their inverses, with the arithmetic that suits them."""

    degree: int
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

    def factorials(self, powers: Factorials) -> np.ndarray:
        tables = (
            (self.factorial if p > 0 else self.inverse)[n] for n, p in powers for _ in range(abs(p))
        )
        return self.product(*tables)

    def of(self, elements: Sequence[fmpz_poly]) -> np.ndarray:
        """One row for each element of Z[theta]."""
        values = np.empty((len(elements), self.signs.shape[1]), self.signs.dtype)
        for start in range(0, len(elements), _ROWS):
            rows = [[x[n] for n in range(self.degree)] for x in elements[start : start + _ROWS]]
            values[start : start + _ROWS] = self.evaluate(rows)
        return values

    @abstractmethod
    def evaluate(self, coefficients: list[list[fmpz]]) -> np.ndarray:
        """One row for each list of the coefficients of 1, theta, theta^2 and so on."""


class Magnitudes(Images):
    """Upper bounds on absolute values, in each real embedding of K.

    They are sums and products of positive doubles, so rounding changes them only by a small
    relative error. `SLACK` covers a million roundings, and none of ours goes through 10^4.
    """

    SLACK = 1 + 2**-30

    def __init__(self, field: Field) -> None:
        order = field.order
        self.degree, self._bits = field.degree, 64 + 4 * order
        with balls.precision(self._bits):
            powers = (fmpq_poly([0, 1]) ** n for n in range(field.degree))
            self._powers = arb_mat(list(map(field.conjugates, powers)))
            rows = [field.conjugates(field.bracket(n)) for n in range(1, order)]
            high = np.array([[float(x.abs_upper()) for x in row] for row in rows])
            low = np.array([[float(x.abs_lower()) for x in row] for row in rows])
        if len(field.embeddings) != field.degree or not (low > 0).all():
            raise ArithmeticError("the q-numbers' conjugates were not bounded; please report it")
        self.signs = np.ones((2, field.degree))
        self.factorial = np.cumprod(np.vstack([self.signs[0], high]), axis=0)
        self.inverse = 1 / np.cumprod(np.vstack([self.signs[0], low]), axis=0)

    def evaluate(self, coefficients: list[list[fmpz]]) -> np.ndarray:
        with balls.precision(self._bits):
            values = (arb_mat(coefficients) * self._powers).entries()
            return np.fromiter(map(arb.abs_upper, values), float).reshape(-1, self.degree)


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
        self.degree = field.degree
        self.ideals, norm, supply = [], 1, prime_ideals(field)
        while norm <= bound:
            self.ideals.append(next(supply))
            norm *= self.ideals[-1][0]
        columns = [_factorials(field, p, t) for p, t in self.ideals]
        tables = np.array(columns, np.uint64).transpose(1, 2, 0).copy()
        self.factorial, self.inverse = tables
        self._primes = np.array([p for p, _ in self.ideals], np.uint64)
        self.signs = np.array([self.factorial[0], self._primes - self.factorial[0]])
        self._units = np.array([pow(p, -1, 2**64) for p, _ in self.ideals], np.uint64)
        self._quotients = np.uint64(2**64 - 1) // self._primes

    def reduce(self, x: np.ndarray) -> np.ndarray:
        return x % self._primes

    def evaluate(self, coefficients: list[list[fmpz]]) -> np.ndarray:
        integers = np.array([list(map(int, row)) for row in coefficients], object)
        columns = []
        for p, ideals in groupby(self.ideals, itemgetter(0)):
            powers = [[pow(t, n, p) for n in range(self.degree)] for _, t in ideals]
            columns.append((integers % p).astype(np.uint64) @ np.array(powers, np.uint64).T)
        return self.reduce(np.hstack(columns))

    def nonzero(self, x: np.ndarray) -> np.ndarray:
        """Which unreduced entries are not multiples of their prime. It overwrites x.

        Multiplying by 1/p modulo 2^64 permutes the integers and takes each multiple of p to
        its quotient, so everything else lands above the largest quotient.
        """
        x *= self._units
        return x > self._quotients


def _factorials(field: Field, p: int, t: int) -> list[list[int]]:
    """[n]! and 1/[n]! at theta = t. `pow` refuses a prime at which one vanishes."""
    brackets = [int(field.bracket(n).numer()(t)) % p for n in range(field.order)]
    factorials = list(accumulate(brackets[1:], lambda x, y: x * y % p, initial=1))
    return [factorials, [pow(x, -1, p) for x in factorials]]
