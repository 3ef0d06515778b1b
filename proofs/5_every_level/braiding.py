"""Both hexagon equations and the ribbon relation, for every k.

Let s(c,x) be the map cx -> xc that is R(c,x;z) on each summand z. It extends to direct sums x, and
commutes with any F-move inside x. By the pentagon, all routes between two bracketings agree, so
brackets can be left out. A hexagon equation then says that c may cross ab at once or in two steps:

    H(c; a, b):    s(c,ab) = s(c,a), then s(c,b).

Lemma. If the pentagon holds, the F-moves are invertible, and H(c; a, b) holds for b = 0 and for
b = y = 1/2, then it holds for all b.

Proof. H holds for a direct sum exactly if it holds for each summand. Given H(c; a, b) for all a,

    s(c,aby) = s(c,ab) s(c,y) = s(c,a) s(c,b) s(c,y) = s(c,a) s(c,by),

from left to right, by H(c; ab, y), H(c; a, b) and H(c; b, y). That is H(c; a, by), and for b < k/2
the spin b + 1/2 is a summand of by. Nothing here depends on what R is, so the lemma serves for the
mirror image 1/R(x,c;z) as well.

The machine checks, with k and the spins unknown:
  - the premises of pentagon.py and orthogonality.py;
  - both hexagon equations for b = 0 and 1/2, in which every Racah sum has one term;
  - |R| = 1 and R(a,b;c) R(b,a;c) twist(a) twist(b) = twist(c);
  - Sum_c D(c) R(a,a;c) = D(a) twist(a). Each term is a difference of a given product, whose values
    at the two ends give the right side, whether the sum stops at c = 2a or at the ceiling k - 2a.
"""

from qgroup_exact.identities import prove_every_level

proof = prove_every_level("braiding")
print(proof)
assert proof
