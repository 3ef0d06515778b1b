"""The symmetries of the F-symbol.

Theorem. With v_j = (-1)^-j sqrt(D(j)),

    [a b e; c d f] = [b a e; d c f] = [c d e; a b f] = [c b f; a d e] = [a d f; c b e]
                   = (v_e v_f / v_a v_c) [e b a; f d c].

Why. Each exchange permutes the four triads and the three tetrads, on which alone the 6j symbol
depends. The first four also keep the factor (-1)^(a+b+c+d) sqrt(D(e) D(f)), by the parity of the
triads. The last changes that factor, and the v_j make up the difference.

Proof at a given k. An exchange keeps a symbol admissible or forbidden, so only admissible ones
matter. Both sides are evaluated exactly for each. Each symbol is defined from its own labels, and
two share an evaluation only if their definitions have the same sign and the same factorials. So
no symmetry is assumed.

Chapter 5 proves it for all k at once.
"""

from qgroup_exact import SU2k
from qgroup_exact.identities import prove

for k in 1, 2, 3, 4, 6:
    proof = prove("symmetries", SU2k(k))
    print(proof)
    assert proof
