"""Hermiticity of Box follows from a relation at one vertex.

Lemma. Let v_j = (-1)^-j sqrt(D(j)). Suppose that for every admissible (l, x, y), and all
x' = x +- 1/2 and y' = y +- 1/2,

    v_x v_y' [l x y; 1/2 y' x'] = v_x' v_y conj([l x' y'; 1/2 y x]).

Then Box is Hermitian.

Proof. An element <s'|Box|s> is a phase times one factor [l x y; 1/2 y' x'] for each vertex, where l
is the leg and y follows x on the ring. The phase is (-1) to a signed sum of the changes in spin, so
exchanging s and s' conjugates it. By the relation, each factor is the conjugate of the factor of
<s|Box|s'>, times g(x)/g(y) with g(x) = v_x'/v_x. Every ring link is x at one vertex and y at
another, so the g's cancel.

The machine checks the relation for all labels at each run. The converse is false, so a failure
refutes nothing until an element of Box is found that is wrong as well.
"""

from qgroup_exact import SU2k
from qgroup_exact.identities import prove

for method in "exhaustive", "fast":
    proof = prove("hermiticity", SU2k(3), method=method)
    print(proof)
    assert proof

# This sign breaks the relation, but at k = 1 it cancels round the ring.
proof = prove("hermiticity", SU2k(1).with_f_symbol((0, 0, 0, 0.5, 0.5, 0.5), -1), method="fast")
print(proof)
assert proof and proof.method.startswith("exhaustive")
