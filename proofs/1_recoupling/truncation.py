"""Truncating the ordinary SU(2) breaks the unitarity of the F-moves.

Theorem. For every k >= 1, some F-matrix of SU(2) restricted to spins up to k/2 is not orthogonal.

Proof. Take four spins of j = k/2. The column [j j J; j j 0] = +-sqrt(2J+1)/(2j+1), J = 0, ..., 2j,
has unit length and no zero. The truncation keeps the column but drops its entries with J > j, so
its length falls below 1. At k = 1 only J = 0 is left, and the squared length is 1/4.

The machine finds a witness of its own at each k below, and checks that column. SU(2)_k has the
same spins, and there the moves are unitary.
"""

from fractions import Fraction

from qgroup_exact import SU2, SU2k
from qgroup_exact.identities import prove

for k in 1, 2, 3:
    proof = prove("unitarity", SU2(k))
    print(proof)
    assert proof.verdict == "refuted"

    j = Fraction(k, 2)
    length = sum(row[0] ** 2 for row in SU2(k).f_matrix(j, j, j, j).entries)
    assert length == Fraction(k // 2 + 1, k + 1) ** 2 < 1
    assert prove("unitarity", SU2k(k))
