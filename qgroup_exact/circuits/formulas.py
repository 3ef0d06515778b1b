"""The paper's three GCX formulas for one plaquette. They are formulas, not counts of circuits."""

from qgroup_exact.lattice.counting import n_1, n_3, n_4, total_1, total_3, total_4


def undeformed_formula(k: int) -> int:
    return k**4 * (2 * (k + 1) ** 4 + 30)


def baseline_formula(k: int) -> int:
    return int(4 * (8 + 2 * k) * total_4(k) + 2 * (6 + 2 * k) * total_3(k) + 6 * k * total_1(k))


def reduced_formula(k: int) -> int:
    return sum(
        4 * (8 + 2 * (m - 1)) * n_4(m, k)
        + 2 * (6 + 2 * (m - 1)) * n_3(m, k)
        + 2 * (m // 2) * n_1(m, k)
        for m in range(1, k + 2)
    )
