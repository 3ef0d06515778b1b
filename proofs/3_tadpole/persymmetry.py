"""Box''' is persymmetric.

Theorem. For every control J, <j'|Box'''|j> = <k/2-j|Box'''|k/2-j'>.

Why. With n = 2j, the element between j and j + 1/2 is i sqrt([n+1-J][n+2+J] / ([n+1][n+2])). The
reflection takes n to k - 1 - n, and [x] = [k+2-x] exchanges the q-numbers in pairs. It also
exchanges the triangle rule with the fusion constraint, so it keeps the set of levels.

Proof at a given k. Both sides come from the F-symbol, not from that closed form, and are compared
exactly for all J, j and j', admissible or not. Chapter 5 proves it for all k at once.
"""

from qgroup_exact import SU2k
from qgroup_exact.identities import prove

for k in 1, 2, 3, 4, 12:
    proof = prove("persymmetry", SU2k(k))
    print(proof)
    assert proof
