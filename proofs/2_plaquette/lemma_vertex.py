"""Hermiticity of Box follows from a relation at one vertex.

An element of Box is a fixed sign times one factor V = (-1)^(y'-y) [l x y; 1/2 y' x'] for each
corner, where l is the leg, y follows x on the ring, and primes mark the new spins.

Lemma. Let v_j = (-1)^-j sqrt(D(j)). Suppose that for every admissible (l, x, y), and all
x' = x +- 1/2 and y' = y +- 1/2,

    i^(2l+1) v_x v_y' V(x, y -> x', y') = conj(i^(2l+1) v_x' v_y V(x', y' -> x, y)).

Then Box is Hermitian.

Proof. Multiply the relation round a ring of n links. Every link is x at one corner and y at
another, so on both sides it brings the factor v_j v_j', which is imaginary and not zero. The legs'
spins add up to an integer, so the powers of i multiply to +-i^n. Together these factors are real,
as is the sign, and what remains is <s'|Box|s> = conj <s|Box|s'>.

The machine checks the relation for all labels at each run, with the factor that Box is built from.
It also checks whole blocks of Box with the lowest legs, which shows how the ring closes. The
converse is false, so a failure refutes nothing until an element of Box is found that is wrong.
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
