"""The one statement of each symbol: its sign, its roots and its sum, as data.

Spins are doubled. They may be integers, NumPy arrays or unknowns, so nothing here branches on
them. The evaluators `exact`, `balls`, `residues`, `brackets` and `unknown` give the data a value.
Call these functions through the module, so that whatever replaces one is seen everywhere.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

# The product of [n]!^p over the pairs (n, p).
Factorials = tuple[tuple[Any, int], ...]
# A function that gives `Factorials`, then its arguments. It stands for their positive root.
Root = tuple[Any, ...]


class Series(NamedTuple):
    """The sum over z of (-1)^z times each [z+n]! `above`, over each [z-t]! and each [T-z]!.

    The t are the `lower` ends of the sum, and the T its `upper` ends.
    """

    above: tuple[Any, ...]
    lower: tuple[Any, ...]
    upper: tuple[Any, ...]

    def term(self, z: Any) -> Factorials:
        below = *(z - t for t in self.lower), *(t - z for t in self.upper)
        return *((z + n, 1) for n in self.above), *((n, -1) for n in below)

    def span(self, order: int) -> range:
        """The z of the nonzero terms. [n]! vanishes from n = `order` on, unless that is 0."""
        stops = [order - n for n in self.above if order]
        return range(max(self.lower), min([min(self.upper) + 1, *stops]))


class Formula(NamedTuple):
    """(-1)^sign times the `roots` times the `series`, for admissible spins."""

    sign: Any
    roots: tuple[Root, ...]
    series: Series

    def under_root(self) -> Iterator[tuple[Any, int]]:
        for function, *spins in self.roots:
            yield from function(*spins)


def triangle(a: Any, b: Any, c: Any) -> Factorials:
    """The triangle coefficient [-a+b+c]! [a-b+c]! [a+b-c]! / [a+b+c+1]!."""
    total = (a + b + c) // 2
    return (total - a, 1), (total - b, 1), (total - c, 1), (total + 1, -1)


def dimensions(e: Any, f: Any) -> Factorials:
    """D(e) D(f) = [2e+1] [2f+1]."""
    return (e + 1, 1), (e, -1), (f + 1, 1), (f, -1)


def six_j(a: Any, b: Any, e: Any, c: Any, d: Any, f: Any) -> Formula:
    """Racah's formula for {a b e; c d f}."""
    roots = (triangle, a, b, e), (triangle, c, d, e), (triangle, a, d, f), (triangle, c, b, f)
    triads = (a + b + e) // 2, (c + d + e) // 2, (a + d + f) // 2, (c + b + f) // 2
    tetrads = (a + b + c + d) // 2, (a + c + e + f) // 2, (b + d + e + f) // 2
    return Formula(0, roots, Series((1,), triads, tetrads))


def f_symbol(a: Any, b: Any, e: Any, c: Any, d: Any, f: Any) -> Formula:
    """[a b e; c d f] = (-1)^(a+b+c+d) sqrt(D(e) D(f)) {a b e; c d f}."""
    sign, roots, series = six_j(a, b, e, c, d, f)
    return Formula(sign + (a + b + c + d) // 2, (*roots, (dimensions, e, f)), series)
