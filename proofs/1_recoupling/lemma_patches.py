"""A move can be checked on its own patch of the lattice.

A move changes one link, with an amplitude that depends on the links at its two ends. That link
meets no other vertex, so the rest of the lattice does not restrict it. On the physical space the
move is thus a direct sum of blocks, one for each labelling of the other links.

Lemma 1. If every F-matrix is real and square with orthonormal columns, each phased move is unitary
from the physical space onto the modified one.

Proof. A block is an F-matrix between two diagonal matrices of powers of i. A real square matrix
with orthonormal columns is unitary, and so are products and direct sums of unitaries. The machine
checks the premise, and that the graph gives each block the rows and columns of its F-matrix.

Lemma 2. Let the elements of an operator be products L(s', s) R(s', s), where R does not depend on
the link that F moves, and L depends only on the links of a patch that holds both ends of that
link. If F L F^dagger = L' on the physical states of the patch, then F (L R) F^dagger = L' R.

Proof. An element of the left side is a sum over the moved link's spin in s and in s'. R comes out
of the sum, and what remains is an element of F L F^dagger.

For F1, L is the phase of q_l and the two symbols at its ends, and L' is the one symbol that
replaces them. For F2 and F3, L is the whole operator, the patch is its ring with the legs, and R
keeps the other links as they are. The machine checks F L F^dagger = L' for all three, and builds
the forms with four and with three symbols as L R and L' R from one function for R.
"""

from qgroup_exact import SU2k
from qgroup_exact.identities import prove

group = SU2k(3)
corrupted = group.with_f_symbol((1, 1, 1, 1, 1, 1), 1)
for name in "unitarity", "diagonalization":
    for method in "exhaustive", "fast":
        proof = prove(name, group, method=method)
        print(proof)
        assert proof and prove(name, corrupted, method=method).verdict == "refuted"
