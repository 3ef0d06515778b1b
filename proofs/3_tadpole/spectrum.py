"""G is unitary and diagonalizes Box'''.

Theorem. For every control J, the eigenvalues of Box''' are 2cos(pi (2j+1)/(k+2)), over the spins j
for which (j, j, J) is admissible, and G Box''' G^dagger is their diagonal matrix.

Why. With a power of i taken off each level, Box''' is real, symmetric and tridiagonal, with no zero
beside the diagonal. So its eigenvalues are simple, and each eigenvector follows from its first
entry by a three-term recurrence. The rows of G are those eigenvectors.

Proof at a given k. G comes from its closed form, which uses no F-symbol, and Box''' from the
F-symbols. G G^dagger = 1 and G Box''' = diag(eigenvalues) G are checked exactly, element by
element. G is square, so the first makes it unitary, and the second is then the claim.

Chapter 5 proves it for all k at once.
"""

from qgroup_exact import SU2k
from qgroup_exact.identities import prove

for k in 1, 2, 3, 4, 12:
    proof = prove("spectrum", SU2k(k))
    print(proof)
    assert proof
