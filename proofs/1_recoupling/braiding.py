"""The R-symbols braid SU(2)_k.

Theorem. With R(a,b;c) = (-1)^(a+b-c) q^((c(c+1) - a(a+1) - b(b+1))/2) and twist(a) = q^(a(a+1)),

    R(c,a;e) [a c e; b d g] R(c,b;g) = Sum_f [c a e; b d f] R(c,f;d) [a b f; c d g],

and the same holds with 1/R(y,x;z) for each R(x,y;z). These are the two hexagon equations. Also

    R(a,b;c) R(b,a;c) twist(a) twist(b) = twist(c),        the ribbon relation, and
    Sum_c D(c) R(a,a;c) = D(a) twist(a).

Why. To pass c over a and then over b is to pass it over their fusion product f. The left side does
the first and the right side the second, and the F-moves bring both to one pair of bases. At q = 1
this is Racah's sum rule. A full turn of the ribbon c turns each of its halves and winds them round
each other, which is the ribbon relation. The last line closes one strand of a crossing, and so
leaves a kink. It tells twist(a) from (-1)^(2a) twist(a), which obeys the ribbon relation too.

Proof at a given k. Every term of a hexagon equation holds the triads (a,c,e), (b,d,e), (a,d,g) and
(b,c,g), so if one of them is forbidden it reads 0 = 0. Every other equation is evaluated exactly.
Each R is checked to have modulus 1, so its conjugate serves as its inverse.

The ordinary SU(2), cut off at k/2, loses terms of the sum, and fails.

Chapter 5 proves it for all k at once.
"""

from qgroup_exact import SU2, SU2k
from qgroup_exact.identities import prove

for k in 1, 2, 3, 5:
    proof = prove("braiding", SU2k(k))
    print(proof)
    assert proof

proof = prove("braiding", SU2(1))
print(proof)
assert proof.verdict == "refuted"
