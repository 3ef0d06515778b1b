"""A move can be checked on its own patch of the lattice.

A move changes one link, with an amplitude that depends on the links at its two ends. That link
meets no other vertex, so the rest of the lattice does not restrict it. On the physical space the
move is thus a direct sum of blocks, one for each labelling of the other links.

Lemma 1. If every F-matrix is real and square with orthonormal columns, each phased move is unitary
from the physical space onto the modified one.

Proof. A block is an F-matrix between two diagonal matrices of powers of i. A real square matrix
with orthonormal columns is unitary, and so are products and direct sums of unitaries. The machine
checks the premise; that the move, as the package defines it, has those blocks; and that the graph
gives each block the rows and columns of its F-matrix.

Lemma 2. Let the elements of an operator be products L(s', s) R(s', s), where R does not depend on
the link that F moves, and L depends only on the links of a patch that holds both ends of that
link. If F L F^dagger = L' on the physical states of the patch, then F (L R) F^dagger = L' R.

Proof. An element of the left side is a sum over the moved link's spin in s and in s'. R comes out
of the sum, and what remains is an element of F L F^dagger.

For Box, L is the sign and the factors at the two ends of the moved link, L' is the sign and the one
factor that replace them, and R is the factors at the other corners. Where those others do not stay
the same, L is the whole operator, and the patch is its ring with the legs. The machine checks that
F is unitary on the patch and that F L = L' F, with L and L' from the one definition of Box.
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
