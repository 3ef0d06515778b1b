"""The paper's three GCX formulas for one plaquette. They are formulas, not counts of circuits."""

from qgroup_exact.lattice.states import paper_counts
from qgroup_exact.recoupling.spins import checked_level

__all__ = ["baseline_formula", "reduced_formula", "undeformed_formula"]

_LIMIT = 10**6, "the GCX formulas"


def undeformed_formula(k: int) -> int:
    """The count for SU(2) truncated at spin k/2, without F-moves."""
    return paper_counts.undeformed_gcx(checked_level(k, *_LIMIT))


def baseline_formula(k: int) -> int:
    """The count with a generic unitary on k + 1 levels in each control sector."""
    return int(paper_counts.baseline_gcx(checked_level(k, *_LIMIT)))


def reduced_formula(k: int) -> int:
    """The count with each sector on its own levels. It leaves out the centring gates."""
    k = checked_level(k, *_LIMIT)
    return sum(paper_counts.reduced_gcx(m, k) for m in range(1, k + 2))
