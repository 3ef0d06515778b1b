"""The numbers of mixed levels (App. B 3, Table I)"""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from math import ceil

from paper.claims import HALF, Claims, judge
from paper.inversion import element
from qgroup_exact import SU2k
from qgroup_exact.lattice import square_plaquette

claims = Claims()
LEVELS = range(9)

# Table I, by the number of controls: C_1 to C_9, which fill the columns m = 1 to 5, and the totals.
C = {4: (1, 8, 32, 88, 192, 360, 608, 952, 1408), 3: (1, 4, 10, 20, 34, 52, 74, 100, 130)}
TOTALS = {
    4: (1, 8, 33, 96, 225, 456, 833, 1408, 2241),
    3: (1, 4, 11, 24, 45, 76, 119, 176, 249),
    1: (0, 1, 1, 2, 2, 3, 3, 4, 4),
}
# The rows k = 0 to 8 of n_1, for m = 2 to 9.
N_1 = "00000000 10000000 01000000 10100000 01010000 10101000 01010100 10101010 01010101"


@cache
def found(controls, k):
    """How many sectors have m levels, on the graph. For G, those with one level are left out."""
    first, _, last = square_plaquette().moves
    places = {4: (first.before, first.link), 3: (last.before, last.link), 1: (last.after, "j_a_b")}
    lattice, link = places[controls]
    sizes = map(len, lattice.sectors(SU2k(k), [link]).values())
    return Counter(m for m in sizes if m > 1 or controls > 1)


def against_graph(controls, c):
    """Whether n(m, k) = C_(k+3-2m), with C_p = 0 for p <= 0."""
    return [
        found(controls, k)[m] == (c(p) if (p := k + 3 - 2 * m) > 0 else 0)
        for k, m in product(LEVELS, range(1, 6))
    ]


def closed_3(p):
    return -(p == 1) + 2 * p**2 - 4 * p + 4


@claims("Table I")
def table_of_f_moves():
    """Every entry for the F-moves with four and three controls."""
    return judge(x for n in C for x in against_graph(n, lambda p, n=n: C[n][p - 1]))


@claims("Table I")
def table_of_g():
    """Every entry for G."""
    rows = enumerate(N_1.split())
    return judge(found(1, k)[m] == int(n) for k, row in rows for m, n in enumerate(row, 2))


@claims("Table I")
def totals():
    """Every total, and the formulas for N_4, N_3 and N_1."""
    third = Fraction(1, 3)
    formulas = {
        4: lambda k: 1 + 8 * third * k + 8 * third * k**2 + 4 * third * k**3 + third * k**4,
        3: lambda k: 1 + 5 * third * k + k**2 + third * k**3,
        1: lambda k: ceil(k * HALF),
    }
    return judge(
        found(n, k).total() == TOTALS[n][k] == formulas[n](k) for n, k in product(TOTALS, LEVELS)
    )


@claims("B 3")
def four_controls():
    """The sum form and the closed form of C_p^(4); k <= 8."""
    forms = (
        lambda p: (p == 1) + 8 * (p - 1) + 16 * sum(n * (p - 1 - n) for n in range(1, p)),
        lambda p: (p == 1) + Fraction(8, 3) * (p**3 - 3 * p**2 + 5 * p - 3),
    )
    return judge(x for form in forms for x in against_graph(4, form))


@claims("B 3")
def three_controls():
    """The closed form of C_p^(3); k <= 8."""
    return judge(against_graph(3, closed_3))


@claims("B 3")
def three_controls_as_a_sum():
    """The sum form of C_p^(3); k <= 8."""

    def form(p, delta=1):
        return delta * (p == 1) + 1 + 3 * (2 * p - 3) + 4 * sum(range(1, p - 2))

    return judge(
        against_graph(3, form),
        f"At p = 1, with the empty sum as 0, it gives {form(1)}. The graph, the closed form and "
        f"Table I have {found(3, 0)[1]}. It holds with 3 delta(p, 1) for delta(p, 1).",
        correction=against_graph(3, lambda p: form(p, delta=3)),
    )


@claims("V, B 3")
def most_levels():
    """An F-move mixes at most ceil(d/2) < d levels; k = 1 to 8."""
    return judge(max(found(n, k)) == ceil((k + 1) * HALF) <= k for n in C for k in LEVELS[1:])


@claims("B 3")
def tridiagonal():
    """Box''' vanishes for half-integer J, and otherwise joins m = k+1-2J levels by m-1 steps of
    1/2; k <= 8."""
    cases = []
    for group in map(SU2k, LEVELS):
        for control in group.spins():
            steps = product(group.spins(), repeat=2)
            joined = {(j, i) for j, i in steps if element(group, j, i, control)}
            loop = [j for j in group.spins() if control <= 2 * j <= group.k - control]
            expected = {(j, i) for j, i in product(loop, repeat=2) if abs(j - i) == HALF}
            whole = control.denominator == 1
            cases.append(joined == (expected if whole else set()))
            cases.append(not whole or len(loop) == group.k + 1 - 2 * control)
    return judge(cases)


@claims("B 3")
def sectors_of_box():
    """Box''' has ceil((k+1)/2) sectors with integer J, and vanishes in those with one level, which
    leaves n_1; k <= 8."""
    cases = []
    for k in LEVELS:
        sectors = square_plaquette().moves[-1].after.sectors(SU2k(k), ["j_a_b"])
        cases.append(len(sectors) == ceil((k + 1) * HALF))
        cases.append(found(1, k) == Counter(range(2 if k % 2 else 3, k + 2, 2)))
    return judge(cases)
