"""The pentagon identity.

Theorem. For all spins j1, ..., j9 of SU(2)_k,

    Sum_J [j1 j2 j5; j3 j4 J] [j6 j7 j4; J j1 j8] [j8 j7 J; j3 j2 j9]
        = [j1 j2 j5; j9 j6 j8] [j6 j7 j4; j3 j5 j9].

Why. Five legs j1, j2, j3, j7, j6 can be joined by a tree with the inner links j5 and j4, or by one
with j9 and j8. One route between them takes three F-moves and the other two. Both are the same
change of basis.

Proof at a given k. Each of the two trees' six triads belongs to a symbol in every term of both
sides. So unless all six are admissible, the equation reads 0 = 0. The exhaustive method evaluates
all the others exactly. The fast method needs only those with j7 = 1/2 (lemma_spin_half.py), and
decides them by residues (lemma_norm.py).

Chapter 5 proves it for all k at once.
"""

from qgroup_exact import SU2k
from qgroup_exact.identities import prove

for k in 1, 2, 3, 4, 12:
    proof = prove("pentagon", SU2k(k))
    print(proof)
    assert proof
