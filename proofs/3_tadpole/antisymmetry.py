"""Box''' is antisymmetric.

Theorem. For every control J, <j'|Box'''|j> = -<j|Box'''|j'>.

Why. The element is (-1)^(j-j') times the real symbol [j 1/2 j'; j' J j], which vanishes unless
j' = j +- 1/2. Exchanging j and j' keeps the symbol, and turns the phase i into -i.

Proof at a given k. Both sides come from the F-symbol, and are compared exactly for all J, j and
j', admissible or not. Chapter 5 proves it for all k at once.
"""

from qgroup_exact import SU2k
from qgroup_exact.identities import prove

for k in 1, 2, 3, 4, 12:
    proof = prove("antisymmetry", SU2k(k))
    print(proof)
    assert proof
