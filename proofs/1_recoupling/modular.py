"""SU(2)_k is modular.

Theorem. Let S(a,b) = sqrt(2/(k+2)) sin((2a+1)(2b+1) pi/(k+2)), T the diagonal matrix of the twists,
c = 3k/(k+2), and N(a,b,c) = 1 if that triad is admissible and else 0. Then S is symmetric and
unitary, its first row is positive, and

    S(a,b) twist(a) twist(b) = S(0,0) Sum_c N(a,b,c) D(c) twist(c),
    N(a,b,c) = Sum_x S(a,x) S(b,x) S(c,x)* / S(0,x),        Verlinde's formula,
    (S T)^3 = exp(2 pi i c/8) S^2.

Why. S(a,b)/S(0,0) is the value of two linked loops, which the first line finds by fusing them and
applying the ribbon relation. S is the discrete sine transform, hence unitary. Its column x, over
S(0,x), lists the characters sin((2a+1)t)/sin(t) at t = (2x+1) pi/(k+2), where that of the spin
(k+1)/2 vanishes. So they multiply by the fusion rules, and unitarity turns that into Verlinde's
formula. The last line comes down to Sum_a D(a)^2 twist(a) = exp(2 pi i c/8) / S(0,0), a Gauss sum.

Proof at a given k. Every element of each equation is evaluated exactly. exp(2 pi i c/8) is
exp(3 pi i/4) q^(-3/4), a number of the same level. At a = b = 0, unitarity says that 1/S(0,0)^2 is
the sum of every D(a)^2, so this also proves the closed form of the total dimension.

Chapter 5 proves it for all k at once.
"""

from qgroup_exact import SU2k
from qgroup_exact.identities import prove

for k in 1, 2, 3, 4, 10:
    proof = prove("modular", SU2k(k))
    print(proof)
    assert proof
