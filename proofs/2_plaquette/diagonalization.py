"""Three phased F-moves take the plaquette operator to an operator on one link.

Theorem. On the physical space of the last lattice, F3 F2 F1 Box F1^dagger F2^dagger F3^dagger is

    <j'|Box'''|j> = (-1)^(j-j') [j 1/2 j'; j' J j],

where j is the spin of the loop and J that of its stem. After F1 the operator is the paper's form
with three F-symbols, and after F2 its form with two.

Why. A move on a ring link shortens the ring by one. Its phase cancels that link's phase in Box,
which leaves two sums. The pentagon does the first and orthogonality the second, and the two
symbols at the ends of the link become one.

Proof at a given k. Each move F is unitary, and F Box = Box' F element by element, where Box' is the
package's Box on the ring with one link fewer. Box on each of the four rings is then compared with
the paper's form, transcribed as a claim. Neither the pentagon nor orthogonality is assumed. The
exhaustive method does this on the whole plaquette, and the fast one on the part that each move
touches (lemma_patches.py).

Chapter 5 proves it for all k at once.
"""

from qgroup_exact import SU2k
from qgroup_exact.identities import prove

for k in 1, 2, 3, 5:
    proof = prove("diagonalization", SU2k(k))
    print(proof)
    assert proof
