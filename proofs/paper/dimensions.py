"""The dimension of the physical space (abstract, Sec. III C)"""

from fractions import Fraction
from itertools import product

import numpy as np

from paper.claims import HALF, Claims, judge
from qgroup_exact import SU2, SU2k
from qgroup_exact.identities.every_level import prove_every_level
from qgroup_exact.lattice import square_plaquette
from qgroup_exact.lattice.states.paper_counts import transfer_dimension, vertex_adjacency
from qgroup_exact.reports.counts import retention_limit

claims = Claims()

CORNER = {"undeformed": 2, "deformed": 1}
H_TIMES_10080 = 0, 1152, 2048, 2464, 2128, 1288, 532, 136, 17
EVEN_SHIFT = Fraction(315, 10080)
RETENTION, RETENTION_ERROR = Fraction("0.2563"), Fraction("0.0005")


def adjacency(group):
    """A, from the fusion rules."""
    return [[len(group.fuse(a, b)) for b in group.spins()] for a in group.spins()]


def widths(k):
    return range(1 + k % 2, k + 2, 2)


@claims("III C")
def corner():
    """At k = 3, A_33 is 2 undeformed, from j = 0 and 1, and 1 deformed."""
    legs = {"undeformed": SU2(3).fuse(3 * HALF, 3 * HALF), "deformed": SU2k(3).fuse("3/2", "3/2")}
    return judge(legs[theory] == (0, 1)[:count] for theory, count in CORNER.items())


@claims("III C")
def adjacency_formulas():
    """The two formulas for the vertex adjacency matrix A; k <= 12."""
    groups = [make(k) for make in (SU2, SU2k) for k in range(13)]
    return judge(vertex_adjacency(g.k, g.deformed) == adjacency(g) for g in groups)


@claims("III C")
def trace():
    """The physical states number Tr A^4 in both theories; k <= 4."""
    states = square_plaquette().lattice.states
    groups = [make(k) for make in (SU2, SU2k) for k in range(5)]
    return judge(len(list(states(g))) == transfer_dimension(g.k, g.deformed) for g in groups)


@claims("III C, IV B")
def square_symmetry():
    """A gains the symmetry of a square on deformation; k = 2 to 12 and 100."""

    def symmetric(group):
        a = np.array(adjacency(group))
        return (a == a.T).all() and (a == np.rot90(a)).all()

    return judge(symmetric(SU2k(k)) and not symmetric(SU2(k)) for k in (*range(2, 13), 100))


@claims("III C")
def rank_one():
    """A is a sum of projectors on centred vectors, whose overlaps are min(l1, l2); k <= 12."""
    cases = []
    for k in range(13):
        kets = {w: np.pad(np.ones(w, int), (k + 1 - w) // 2) for w in widths(k)}
        cases.append(sum(np.outer(v, v) for v in kets.values()).tolist() == adjacency(SU2k(k)))
        cases.append(all(kets[v] @ kets[w] == min(v, w) for v, w in product(kets, repeat=2)))
    return judge(cases)


@claims("III C")
def fourfold_sum():
    """The dimension is the fourfold sum of products of minima; k <= 12."""
    return judge(
        transfer_dimension(k, True)
        == sum(
            min(a, b) * min(b, c) * min(c, d) * min(d, a)
            for a, b, c, d in product(widths(k), repeat=4)
        )
        for k in range(13)
    )


@claims("III C")
def polynomial():
    """The dimension is h(k) for odd k, and h(k) + 315/10080 for even k; k <= 40."""
    return judge(
        transfer_dimension(k, True)
        == Fraction(sum(c * (k + 1) ** n for n, c in enumerate(H_TIMES_10080)), 10080)
        + EVEN_SHIFT * (k % 2 == 0)
        for k in range(41)
    )


@claims("abstract, III C")
def retention():
    """The ratio of the deformed to the undeformed dimension tends to 0.2563(5)."""
    limit = retention_limit()
    return judge(
        [abs(limit - RETENTION) <= RETENTION_ERROR],
        f"The limit is exactly {limit} = {float(limit):.6f}..., the ratio of the leading "
        "coefficients of two quasi-polynomials that are proved for every k.",
        sharper=[prove_every_level("retention"), limit == Fraction(272, 1061)],
    )
