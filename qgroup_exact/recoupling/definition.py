"""The one statement of each symbol: its sign, its roots and its sum, as data.

Spins are doubled. They may be integers, NumPy arrays or unknowns, so nothing here branches on
them. The evaluators, which docs/architecture.md lists, give the data a value.
Call these functions through the module, so that whatever replaces one is seen everywhere.
"""

from collections.abc import Callable, Iterator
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

    def step(self, z: Any) -> tuple[list[Any], list[Any]]:
        """The q-numbers above and below in the ratio of `term` at z + 1 to `term` at z."""
        above = [z + 1 + n for n in self.above] + [t - z for t in self.upper]
        return above, [z + 1 - t for t in self.lower]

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


class Phased(NamedTuple):
    """q^(power/8) times a `formula`, whose term z has the further factor q^(slope z/8).

    It is a type of its own so that nothing that reads a `Formula` can overlook a power of q.
    """

    formula: Formula
    power: Any = 0
    slope: Any = 0


class Contraction(NamedTuple):
    """The sum of the product of `factors(x)`, over each x that is admissible with all `pairs`."""

    pairs: tuple[tuple[Any, Any], ...]
    factors: Callable[[Any], tuple[Phased, ...]]

    def span(self, order: int) -> range:
        """The doubled spins x, at the level `order` - 2, or undeformed if that is 0."""
        tops = [a + b for a, b in self.pairs]
        tops += [2 * (order - 2) - top for top in tops if order]
        return range(max(abs(a - b) for a, b in self.pairs), min(tops) + 1, 2)


Symbol = Formula | Phased | Contraction
NO_SUM = Series((), (0,), (0,))  # Its one term is 1.


def products(symbol: Symbol, order: int) -> Iterator[tuple[Phased, ...]]:
    """Any symbol with integer spins, as a sum of products."""
    if isinstance(symbol, Contraction):
        yield from map(symbol.factors, symbol.span(order))
    else:
        yield (symbol if isinstance(symbol, Phased) else Phased(symbol),)


def length(symbol: Symbol, order: int) -> int:
    """The number of terms in all the sums of a symbol with integer spins."""
    factors = (factor for term in products(symbol, order) for factor in term)
    return sum(len(factor.formula.series.span(order)) for factor in factors)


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


def casimir(a: Any) -> Any:
    """4 j(j+1), for j = a/2."""
    return a * (a + 2)


def twist(a: Any) -> Phased:
    """q^(a(a+1))."""
    return Phased(Formula(0, (), NO_SUM), 2 * casimir(a))


def r_symbol(a: Any, b: Any, c: Any) -> Phased:
    """R(a, b; c) = (-1)^(a+b-c) q^((c(c+1) - a(a+1) - b(b+1))/2)."""
    return Phased(Formula((a + b - c) // 2, (), NO_SUM), casimir(c) - casimir(a) - casimir(b))


def q_binomial(n: Any, m: Any) -> Formula:
    """[n]! / ([m]! [n-m]!), for integers that are not doubled, with n < k + 2."""
    return Formula(0, (), Series((n,), (0, -m), (0, n - m)))


def hopf_link(a: Any, b: Any) -> Any:
    """The n for which S(a, b) is [n] over the total dimension: (2a+1)(2b+1)."""
    return (a + 1) * (b + 1)


def total_dimension_squared(k: Any, two: Any) -> tuple[Any, Any]:
    """The numerator and denominator of (k+2) / (2 sin^2(pi/(k+2))), given the q-number [2]."""
    return 2 * (k + 2), 4 - two * two


def central_charge(k: Any) -> tuple[Any, Any]:
    """The numerator and denominator of c."""
    return 3 * k, k + 2


def dimension(a: Any) -> Factorials:
    """D(a) = [2a+1]."""
    return (a + 1, 1), (a, -1)


def projection(a: Any, m: Any) -> Factorials:
    """[a+m]! [a-m]!."""
    return ((a + m) // 2, 1), ((a - m) // 2, 1)


def three_j(a: Any, b: Any, c: Any, ma: Any, mb: Any, mc: Any) -> Phased:
    """(a b c; ma mb mc), by the q-analogue of Racah's formula, for ma + mb + mc = 0."""
    roots = (triangle, a, b, c), (projection, a, ma), (projection, b, mb), (projection, c, mc)
    excess, perimeter = (a + b - c) // 2, (a + b + c) // 2 + 1
    lower = 0 * a, (b - c - ma) // 2, (a - c + mb) // 2
    series = Series((), lower, (excess, (a - ma) // 2, (b + mb) // 2))
    power = 2 * excess * perimeter + a * mb - b * ma
    return Phased(Formula((a - b - mc) // 2, roots, series), power, -4 * perimeter)


def clebsch_gordan(a: Any, ma: Any, b: Any, mb: Any, c: Any, mc: Any) -> Phased:
    """<a ma; b mb | c mc> = (-1)^(a-b+mc) sqrt(D(c)) (a b c; ma mb -mc)."""
    (sign, roots, series), power, slope = three_j(a, b, c, ma, mb, -mc)
    return Phased(Formula(sign + (a - b + mc) // 2, (*roots, (dimension, c)), series), power, slope)


def nine_j(a: Any, b: Any, c: Any, d: Any, e: Any, f: Any, g: Any, h: Any, i: Any) -> Contraction:
    """{a b c; d e f; g h i}, in which b crosses over d. docs/conventions.md derives the sum."""

    def factors(x: Any) -> tuple[Phased, ...]:
        crossing = casimir(x) + casimir(e) - casimir(f) - casimir(h)
        weight = Phased(Formula(x, ((dimensions, x, x),), NO_SUM), crossing)
        symbols = six_j(a, b, c, f, i, x), six_j(d, e, f, b, x, h), six_j(g, h, i, x, a, d)
        return weight, *map(Phased, symbols)

    return Contraction(((a, i), (b, f), (d, h)), factors)
