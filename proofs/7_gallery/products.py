"""Products and quotients of q-numbers, factorials, dimensions and powers of q, and their sums.

Each identity in FALSE is a near miss of one in TRUE. `gallery.py` runs them.
"""

from fractions import Fraction

from qgroup_exact import I, sqrt
from qgroup_exact.identities import identity

HALF = Fraction(1, 2)


@identity()
def three_term(g, a, b, c):
    """[a][b-c] + [b][c-a] + [c][a-b] = 0, also for half-integers."""
    n = g.q_number
    return n(a) * n(b - c) + n(b) * n(c - a), n(c) * n(b - a)


@identity()
def mirror(g, j):
    """The spins j and k/2 - j have one dimension."""
    return g.dimension(j), g.dimension(g.k / 2 - j)


@identity()
def complement(g, j):
    """[n]! [k+1-n]! = [k+1]!."""
    return g.q_factorial(2 * j) * g.q_factorial(g.k + 1 - 2 * j), g.q_factorial(g.k + 1)


@identity()
def pascal(g, a, b):
    """Pascal's rule for q-binomials."""
    n, m = 2 * a, 2 * b
    left = g.q_power(m / 2) * g.q_binomial(n, m)
    return g.q_binomial(n + 1, m), left + g.q_power((m - n - 1) / 2) * g.q_binomial(n, m - 1)


@identity()
def mirror_twist(g, j):
    """The twist of k/2 - j is that of j, times i^k (-1)^2j."""
    return g.twist(g.k / 2 - j), I**g.k * g.sign(2 * j) * g.twist(j)


@identity("a b c")
def triangle_step(g, a, b, c):
    """Raising two spins of a triangle coefficient by 1/2 multiplies it by a ratio."""
    if not g.admissible(a + HALF, b + HALF, c):
        return None
    ratio = g.q_number(a + b - c + 1) / g.q_number(a + b + c + 2)
    return sqrt(g.triangle(a + HALF, b + HALF, c) / g.triangle(a, b, c)), sqrt(ratio)


@identity()
def fusion(g, a, b):
    """Dimensions obey the fusion rules."""
    total = g.sum(lambda x: g.dimension(x) if g.admissible(a, b, x) else 0)
    return total, g.dimension(a) * g.dimension(b)


@identity()
def total_dimension(g):
    """The squares of the dimensions add up to (k+2) / (2 sin^2(pi/(k+2)))."""
    return g.sum(lambda x: g.dimension(x) ** 2), 2 * (g.k + 2) / (4 - g.q_number(2) ** 2)


@identity()
def odd_numbers(g, j):
    """[1] + [3] + ... + [2n+1] = [n+1]^2."""
    total = g.sum(lambda x: g.q_number(4 * x + 1) if x <= j else 0)
    return total, g.q_number(2 * j + 1) ** 2


@identity()
def cubes(g, j):
    """The sum of [m]^2 [2m] up to n is ([n][n+1])^2 / [2], a q-form of the sum of cubes."""
    n = g.q_number
    total = g.sum(lambda x: n(2 * x) ** 2 * n(4 * x) if x <= j else 0)
    return n(2) * total, (n(2 * j) * n(2 * j + 1)) ** 2


@identity()
def reciprocals(g, j):
    """The sum of 1/([m][m+1]) up to n is [n]/[n+1]."""
    n = g.q_number
    total = g.sum(lambda x: 1 / (n(2 * x) * n(2 * x + 1)) if 0 < x <= j else 0)
    return total, n(2 * j) / n(2 * j + 1)


@identity()
def roots_of_unity(g, j):
    """The powers q^(mn) for m = 0..k+1 add up to zero, unless n = 0."""
    return g.sum(lambda x: g.q_power(4 * j * x)) + g.q_power(-2 * j), (g.k + 2) * int(j == 0)


@identity()
def hockey_stick(g, a, b):
    """The sum down a column of q-binomials."""
    n, m = 2 * a, 2 * b
    total = g.sum(lambda x: g.q_power(x * (m + 2)) * g.q_binomial(2 * x, m) if x <= a else 0)
    return total, g.q_power((m * n + m + n) / 2) * g.q_binomial(n + 1, m + 1)


@identity()
def alternating_row(g, a):
    """The q-binomial theorem at the point where its product vanishes."""
    n = 2 * a
    total = g.sum(lambda x: g.sign(2 * x) * g.q_power(x * (n - 1)) * g.q_binomial(n, 2 * x))
    return total, int(a == 0)


@identity()
def vandermonde(g, a, b):
    """Chu and Vandermonde's sum, below the ceiling."""
    n, m, choose = 2 * a, 2 * b, g.q_binomial
    if n + m > g.k:
        return None
    total = g.sum(lambda x: g.q_power(x * (n + m)) * choose(n, 2 * x) * choose(m, 2 * x))
    return total, g.q_power(n * m / 2) * choose(n + m, n)


@identity()
def s_is_orthogonal(g, a, b):
    """The rows of the S-matrix are orthonormal."""
    n = g.q_number
    total = g.sum(lambda x: n((2 * a + 1) * (2 * x + 1)) * n((2 * b + 1) * (2 * x + 1)))
    return total / g.total_dimension() ** 2, int(a == b)


@identity()
def fusion_with_no_ceiling(g, a, b):
    """Dimensions obey the fusion rules of SU(2). That is true for generic q only."""
    total = g.sum(lambda x: g.dimension(x) * int(abs(a - b) <= x <= a + b and (a + b + x) % 1 == 0))
    return total, g.dimension(a) * g.dimension(b)


@identity()
def mirror_twist_with_no_sign(g, j):
    """The twist of k/2 - j is that of j, times i^k."""
    return g.twist(g.k / 2 - j), I**g.k * g.twist(j)


@identity()
def classical_cubes(g, j):
    """The sum of [m]^3 up to n is ([n][n+1]/[2])^2, as it is for q = 1."""
    n = g.q_number
    total = g.sum(lambda x: n(2 * x) ** 3 if x <= j else 0)
    return n(2) ** 2 * total, (n(2 * j) * n(2 * j + 1)) ** 2


@identity()
def odd_numbers_cut_short(g, j):
    """[1] + [3] + ... + [2n+1] = [n+1]^2, with no term past the hundredth. It holds for k < 100."""
    total = g.sum(lambda x: g.q_number(4 * x + 1) if x <= j and x < 50 else 0)
    return total, g.q_number(2 * j + 1) ** 2


@identity()
def roots_of_unity_one_short(g, j):
    """The powers q^(mn) for m = 0..k add up to zero, unless n = 0."""
    return g.sum(lambda x: g.q_power(4 * j * x)), (g.k + 1) * int(j == 0)


TRUE = [
    *(three_term, mirror, complement, pascal, mirror_twist, triangle_step, fusion),
    *(total_dimension, odd_numbers, cubes, reciprocals, roots_of_unity, hockey_stick),
    *(alternating_row, vandermonde, s_is_orthogonal),
]
FALSE = [
    *(fusion_with_no_ceiling, mirror_twist_with_no_sign, classical_cubes),
    *(odd_numbers_cut_short, roots_of_unity_one_short),
]
