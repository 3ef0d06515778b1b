"""The pentagon equations with j7 = 1/2, decided in bulk by residues.

The definition gives each F-symbol as a sign, square roots and a sum R. `read` checks that the roots
are those of its four triads and of two dimensions. Once the roots that all terms share are divided
out, the equation is one in K, with J = j8 - 1/2 and j8 + 1/2 and with each symbol's own sign:

    Sum_J R(j1 j2 j5; j3 j4 J) A(j6 1/2 j4; J j1 j8) B(j8 1/2 J; j3 j2 j9)
        - R(j1 j2 j5; j9 j6 j8) C(j6 1/2 j4; j3 j5 j9) = 0.

`coefficients` defines A, B and C. Spins are doubled.
"""

from fractions import Fraction
from functools import lru_cache, reduce
from itertools import permutations
from math import ceil, prod
from operator import iadd, imul
from typing import Any, NamedTuple

import numpy as np
from flint import fmpz_poly

from qgroup_exact._arrays import Integers, extend
from qgroup_exact.numbers.field import Field
from qgroup_exact.recoupling import definition, exact
from qgroup_exact.recoupling.kernel import Kernel, Labels
from qgroup_exact.recoupling.residues import Images, Magnitudes, Residues, Sums, Unsuited, keys

_CHUNK = 1 << 14  # residues at a time, so that the temporaries stay in the processor's cache


def _fuse(k: int, columns: list[Integers], *pairs: tuple[Any, Any]) -> list[Integers]:
    """Add a column of the spins that make a triad with each pair. Pairs must agree in parity."""
    low, high = np.zeros_like(columns[0]), np.full_like(columns[0], k)
    for a, b in pairs:
        low, high = np.maximum(low, abs(a - b)), np.minimum(high, k - abs(k - a - b))
    return extend(columns, low, high, 2)


def _any_spin(k: int, columns: list[Integers]) -> list[Integers]:
    return extend(columns, np.zeros_like(columns[0]), np.full_like(columns[0], k), 1)


def symbols(k: int, a: Integers, b: Integers) -> list[Integers]:
    """The columns a, b, e, c, d, f of every admissible symbol that starts with one of the pairs."""
    a, b, e, c = _any_spin(k, _fuse(k, [a, b], (a, b)))
    a, b, e, c, d = _fuse(k, [a, b, e, c], (c, e))
    return _fuse(k, [a, b, e, c, d], (a, d), (c, b))


def equations(k: int, j1: int, j2: int) -> list[Integers]:
    """The columns j3, j4, j5, j6, j9, j8 of every equation with both end trees admissible."""
    _, j5, j3 = _any_spin(k, _fuse(k, [np.zeros(1, np.int64)], (j1, j2)))
    j5, j3, j4 = _fuse(k, [j5, j3], (j5, j3))
    j5, j3, j4, j6 = _fuse(k, [j5, j3, j4], (j4, 1))
    j5, j3, j4, j6, j9 = _fuse(k, [j5, j3, j4, j6], (j3, 1))
    return _fuse(k, [j3, j4, j5, j6, j9], (j6, j1), (j9, j2))


def read(labels: list[Integers]) -> definition.Formula:
    """The definition of these symbols, if it has the roots that `coefficients` cancels."""
    a, b, e, c, d, f = labels
    formula, triads = definition.f_symbol(*labels), [(a, b, e), (c, d, e), (a, d, f), (c, b, f)]
    roots: list[definition.Root] = [(definition.triangle, *triad) for triad in triads]
    roots.append((definition.dimensions, e, f))
    if len(roots) != len(formula.roots) or not all(
        x[0] is y[0] and np.array_equal(x[1:], y[1:])
        for x, y in zip(roots, formula.roots, strict=True)
    ):
        raise Unsuited("a symbol's roots are not those of its triads and channels")
    return formula


def _check_roots(k: int) -> None:
    """Each root depends only on its triad or its channel, and each has one small denominator."""
    kernel, powers = Kernel(k, True), exact.powers
    for a, b in np.ndindex(k + 1, k + 1):
        pairs = (a, b), (b, a), (a, a), (b, b)
        ab, ba, aa, bb = (powers((definition.dimensions, *pair)) for pair in pairs)
        suited = ab == ba and 2 * ab == aa + bb
        suited &= sorted(definition.dimensions(a, a)) == [(a, -1)] * 2 + [(a + 1, 1)] * 2
        for c in kernel.fuse(a, b):
            suited &= len({powers((definition.triangle, *x)) for x in permutations((a, b, c))}) == 1
            factorials = definition.triangle(a, b, c)
            suited &= sum(min(p, 0) for _, p in factorials) >= -1
            suited &= all(0 <= n <= k + 1 for n, _ in factorials)
        if not suited:
            raise Unsuited("a root is not a symmetric triangle coefficient or a dimension")


def coefficients(images: Images, racah: np.ndarray, small: list[Integers]) -> list[np.ndarray]:
    """A, B and C for the symbols [a 1/2 e; c d f] in `small`, whose sums are `racah`."""
    a, b, e, c, d, f = small
    signed, triangle = (
        images.product(racah, images.sign(read(small).sign + 0 * a)),
        definition.triangle,
    )
    first = images.product(signed, images.factorials(triangle(c, d, e)))
    second = images.product(first, images.factorials((*triangle(a, b, e), (e + 1, 1), (e, -1))))
    return [first, second, images.product(signed, images.factorials(triangle(a, d, f)))]


def _norm_bound(field: Field, sums: list[fmpz_poly], rows: Integers, small: list[Integers]) -> int:
    """A bound on the norm of N^3 times the left side, which is an algebraic integer."""
    with np.errstate(all="raise"):
        sizes = Magnitudes(field)
        racah = sizes.of(sums)
        tables = racah, *coefficients(sizes, racah[rows], small)
        r, a, b, c = (table.max(axis=0, initial=0) for table in tables)
        conjugates = field.order**3 * r * (2 * a * b + c) * sizes.SLACK
    return max(ceil(prod(map(Fraction, conjugates))), 1)


class Tables:
    """The residues of R, A, B and C at one level.

    The last row of each is 0, for the forbidden. A and C go on with their negatives.
    """

    def __init__(self, field: Field) -> None:
        k = field.order - 2
        _check_roots(k)
        spins = np.arange(k + 1, dtype=np.int64)
        self.sums = Sums(read(symbols(k, 0 * spins + a, spins)).series for a in range(k + 1))
        small = symbols(k, spins, 0 * spins + 1)
        sums, rows = self.sums.exact(field), self.sums.find(read(small).series)
        self.bound = _norm_bound(field, sums, rows, small)
        self.residues = Residues(field, self.bound)
        self.r = self.residues.of(sums)
        tables = coefficients(self.residues, self.r[rows], small)
        self.a, self.b, self.c = (np.pad(table, ((0, 1), (0, 0))) for table in tables)
        self.a, self.c = (
            np.vstack([x, self.residues.product(x, self.residues.signs[1])])
            for x in (self.a, self.c)
        )
        a, _, e, c, d, f = small
        # The spins -1/2 and (k+1)/2 both index the spare last place of an axis.
        self._small = np.full((k + 2, 2, k + 2, k + 2, 2), len(a), np.int64)
        self._small[a, (e - a + 1) >> 1, c, d, (f - c + 1) >> 1] = np.arange(len(a), dtype=np.int64)

    def small(
        self, a: Integers, e: Integers, c: Integers, d: Integers | int, f: Integers
    ) -> Integers:
        """The rows of [a 1/2 e; c d f] in A, B and C, given e = a +- 1/2 and f = c +- 1/2."""
        return self._small[a, (e - a + 1) >> 1, c, d, (f - c + 1) >> 1]


tables_of = lru_cache(maxsize=1)(Tables)


class Screened(NamedTuple):
    """The number of equations that residues prove, and the labels of the others.

    An altered F-symbol can be any exact number, so an equation that holds one has no residues.
    """

    proved: int
    altered: list[Labels]
    nonzero: list[Labels]


def screen(kernel: Kernel, j1: int, j2: int) -> Screened:
    """Sort the equations that have this j1 and j2."""
    k, tables = kernel.field.order - 2, tables_of(kernel.field)
    j3, j4, j5, j6, j9, j8 = equations(k, j1, j2)
    _, _, e, c, d, f = large = symbols(k, np.array([j1], np.int64), np.array([j2], np.int64))
    # The other spins fix the parity of e and of f, so those axes need only half the length.
    rows = np.full((k // 2 + 1, k + 1, k + 1, k // 2 + 2), -1, np.int32)
    formula, odd, negative = read(large), np.zeros(rows.shape, np.int8), len(tables.b)
    rows[e >> 1, c, d, f >> 1] = found = tables.sums.find(formula.series)
    # Its roots are the mirror image's by `read`, so a symbol with the same sum and sign is equal.
    mirror = read([large[n] for n in (4, 3, 2, 1, 0, 5)])
    if np.any((mirror.sign - formula.sign) % 2) or (tables.sums.find(mirror.series) != found).any():
        raise Unsuited("[a b e; c d f] and [d c e; b a f] have different definitions")
    odd[e >> 1, c, d, f >> 1] = formula.sign % 2
    at = j5 >> 1, j9, j6, j8 >> 1
    last = tables.small(j6, j4, j3, j5, j9) + np.where(odd[at], 0, negative)
    terms = [[(tables.r, rows[at]), (tables.c, last)]]
    for j in j8 - 1, j8 + 1:
        at = j5 >> 1, j3, j4, j >> 1
        first = tables.small(j6, j4, j, j1, j8) + np.where(odd[at], negative, 0)
        second = tables.small(j8, j, j3, j2, j9)
        terms.append([(tables.r, rows[at]), (tables.a, first), (tables.b, second)])
    nonzero = _nonzero(tables.residues, terms)
    if not (kernel.altered or nonzero.any()):
        return Screened(len(j8), [], [])
    labels = np.array(np.broadcast_arrays(j1, j2, j3, j4, j5, j6, 1, j8, j9), np.int64)
    altered = _holds_altered(kernel, *labels)
    others = (list(map(tuple, labels.T[mask].tolist())) for mask in (altered, nonzero & ~altered))
    return Screened(int(np.count_nonzero(~(altered | nonzero))), *others)


def _nonzero(residues: Residues, terms: list[list[tuple[np.ndarray, Integers]]]) -> np.ndarray:
    """Where a sum of products of table rows has a nonzero residue."""
    found = np.zeros(len(terms[0][0][1]), bool)
    size = _CHUNK // len(residues.ideals)
    for start in range(0, len(found), size):
        part = slice(start, start + size)
        products = (
            reduce(imul, (table.take(rows[part], axis=0) for table, rows in term)) for term in terms
        )
        if (wrong := residues.nonzero(reduce(iadd, products))).any():
            found[part] = wrong.any(axis=1)
    return found


def _holds_altered(kernel: Kernel, *labels: Integers) -> np.ndarray:
    j1, j2, j3, j4, j5, j6, j7, j8, j9 = labels
    used = [(j1, j2, j5, j9, j6, j8), (j6, j7, j4, j3, j5, j9)]
    for j in abs(j8 - 1), j8 + 1:
        used += [(j1, j2, j5, j3, j4, j), (j6, j7, j4, j, j1, j8), (j8, j7, j, j3, j2, j9)]
    altered = keys(*np.array(list(kernel.altered), np.int64).reshape(-1, 6).T)
    return np.isin([keys(*symbol) for symbol in used], altered).sum(axis=0) > 0
