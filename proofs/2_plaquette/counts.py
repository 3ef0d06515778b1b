"""The numbers of physical states and of control sectors.

Theorem. The plaquette and each modified lattice have Tr A^4 physical states, which is h(k), plus
1/32 for even k. The control sectors with m levels number n_4(m, k) for F1 and F2, n_3(m, k) for F3
and n_1(m, k) for G, with the totals N_4, N_3 and N_1.

Why. A[x][y] counts the spins that a leg can take between the ring spins x and y, so summing over
the ring gives the trace. The moves are unitary and keep that number. In a sector the moved link
ranges over an interval, and counting the controls by its length gives the n's.

Proof at a given k. The graph is the only source of the left sides: sectors are listed one by one,
and so are states in the exhaustive method. The fast method adds one vertex at a time and keeps a
count for each labelling of the links that lead on, which is the same sum regrouped by the
distributive law. Chapter 5 derives the formulas for all k at once.
"""

from qgroup_exact import SU2k
from qgroup_exact.identities import prove

for k in 1, 2, 3, 4, 8:
    proof = prove("counts", SU2k(k))
    print(proof)
    assert proof
