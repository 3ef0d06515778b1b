"""The pentagon follows from its equations with j7 = 1/2.

Lemma. Let F be any table on the admissible labels of SU(2)_k for which

  (1) [a b e; c d f] = [d c e; b a f],
  (2) [a b e; 0 e b] = 1,
  (3) every matrix [a b e; 1/2 d f], over e and f, is invertible, and
  (4) every pentagon equation with j7 = 1/2 holds.

Then every pentagon equation holds.

Proof. Read [a b e; c d f] as the matrix of a map (ab)c -> a(bc) with total spin d, written <a,b,c>.
Turn over, by (1), the three symbols of the pentagon that hold j7. It then says that the two routes
from ((ab)c)x to a(b(cx)) agree, with a, b, c, x = j1, j2, j3, j7. Call that P(a,b,c,x). It extends
to direct sums in each argument, and holds for a sum exactly if it holds for each summand.

P(a,b,c,0) is (2), and with y = 1/2, P(a,b,c,y) is (4). Suppose that P(a,b,c,x) holds for all a, b,
c. Each line below is a route from (((ab)c)x)y to a(b(c(xy))), read from left to right. It equals
the line above by the pentagon named, after commuting moves that act on separate vertices.

    <abc,x,y> <ab,c,xy> <a,b,cxy>
    <ab,c,x> <ab,cx,y> <a,b,cxy> <c,x,y>                         P(ab,c,x,y)
    <ab,c,x> <a,b,cx> <a,bcx,y> <b,cx,y> <c,x,y>                 P(a,b,cx,y)
    <a,b,c> <a,bc,x> <a,bcx,y> <b,c,x> <b,cx,y> <c,x,y>          P(a,b,c,x)
    <a,b,c> <a,bc,x> <a,bcx,y> <bc,x,y> <b,c,xy>                 P(b,c,x,y)
    <abc,x,y> <a,b,c> <a,bc,xy> <b,c,xy>                         P(a,bc,x,y)

By (3) the move <abc,x,y> cancels from the first line and the last, which leaves P(a,b,c,xy). For
x < k/2 the spin x + 1/2 is a summand of xy, so induction reaches every spin.

The machine checks (1) to (4) in full at each run. For (1) it compares the definitions of each
symbol and of its mirror image, and the values of any entry that replaces the definition. If a
premise fails, the lemma is not used. Chapter 5 proves the premises for all k at once.
"""

from qgroup_exact import SU2k
from qgroup_exact.identities import prove

group = SU2k(6)
for method in "exhaustive", "fast":
    proof = prove("pentagon", group, method=method)
    print(proof)
    assert proof

# An entry with no spin 1/2 still takes part in an equation with j7 = 1/2.
spins = 2, 1, 1, 2, 1, 1
proof = prove("pentagon", group.with_f_symbol(spins, -group.f_symbol(*spins)), method="fast")
print(proof)
assert proof.witness and proof.witness.labels["j7"] == 0.5
