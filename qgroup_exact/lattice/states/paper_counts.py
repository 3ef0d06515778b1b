"""The paper's counting formulas, for comparison with what the graph gives.

Each takes the level k (and the number m of mixed levels) as plain integers.
"""

from fractions import Fraction

from flint import fmpz_mat

_H_COEFFICIENTS = 0, 1152, 2048, 2464, 2128, 1288, 532, 136, 17


def vertex_adjacency(k: int, deformed: bool) -> list[list[int]]:
    """A[x][y]: the number of spins that a vertex's leg can take, given 2j = x and y on the ring."""

    def entry(x: int, y: int) -> int:
        ceiling = 2 * k - x - y if deformed else k - (x + y + k) % 2
        return (min(x + y, ceiling) - abs(x - y)) // 2 + 1

    return [[entry(x, y) for y in range(k + 1)] for x in range(k + 1)]


def transfer_dimension(k: int, deformed: bool, sides: int = 4) -> int:
    """Tr A^sides: the number of physical states of one plaquette with its legs."""
    power = fmpz_mat(vertex_adjacency(k, deformed)) ** sides
    return int(sum(power[n, n] for n in range(k + 1)))


def closed_dimension(k: int) -> Fraction:
    """h(k), plus 315/10080 for even k."""
    h = sum(c * (k + 1) ** n for n, c in enumerate(_H_COEFFICIENTS))
    return Fraction(h + (0 if k % 2 else 315), 10080)


def n_4(m: int, k: int) -> int:
    """The number of control sectors of F1, or of F2, that mix m levels."""
    p = k + 3 - 2 * m
    return (p == 1) + 8 * (p**3 - 3 * p**2 + 5 * p - 3) // 3 if p > 0 else 0


def n_3(m: int, k: int) -> int:
    """The number of control sectors of F3 that mix m levels."""
    p = k + 3 - 2 * m
    return 2 * p**2 - 4 * p + 4 - (p == 1) if p > 0 else 0


def n_1(m: int, k: int) -> int:
    """The number of control sectors of G that mix m >= 2 levels."""
    return int(2 <= m <= k + 1 and (k + 1 - m) % 2 == 0)


def total_4(k: int) -> Fraction:
    """N_4(k)."""
    return Fraction(3 + 8 * k + 8 * k**2 + 4 * k**3 + k**4, 3)


def total_3(k: int) -> Fraction:
    """N_3(k)."""
    return Fraction(3 + 5 * k + 3 * k**2 + k**3, 3)


def total_1(k: int) -> int:
    """N_1(k)."""
    return (k + 1) // 2


def undeformed_gcx(k: int) -> int:
    """GCX gates for one undeformed plaquette."""
    return k**4 * (2 * (k + 1) ** 4 + 30)


def baseline_gcx(k: int) -> Fraction:
    """GCX gates in the baseline scheme."""
    return 4 * (8 + 2 * k) * total_4(k) + 2 * (6 + 2 * k) * total_3(k) + 6 * k * total_1(k)


def reduced_gcx(m: int, k: int) -> int:
    """GCX gates that the reduced scheme spends on the sectors of m levels."""
    return 4 * (6 + 2 * m) * n_4(m, k) + 2 * (4 + 2 * m) * n_3(m, k) + 2 * (m // 2) * n_1(m, k)
