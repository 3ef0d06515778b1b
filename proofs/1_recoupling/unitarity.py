"""The F-moves of SU(2)_k are unitary.

Theorem. For admissible j and j',

    Sum_J [j1 j2 J; j3 j4 j'] [j1 j2 J; j3 j4 j] = delta(j, j'),

and each phased move F1, F2, F3 maps the physical space unitarily onto that of the modified
lattice. If j is not admissible, the sum is 0 even for j = j'.

Why. Both j and J label an orthonormal basis of the singlets of four spins, and F changes one basis
for the other. The fusion constraint removes equally many states from each, so the matrix stays
square. Cutting the spins off at k/2 does not: see truncation.py.

Proof at a given k. Every sum is finite and is evaluated exactly. The exhaustive method also builds
each move on the whole plaquette, and compares F^dagger F and F F^dagger with 1. The fast method
gets that from the F-matrices by lemma_patches.py.

Chapter 5 proves it for all k at once.
"""

from qgroup_exact import SU2k
from qgroup_exact.identities import prove

for k in 1, 2, 3, 6:
    proof = prove("unitarity", SU2k(k))
    print(proof)
    assert proof
