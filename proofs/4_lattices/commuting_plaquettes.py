"""The plaquettes of a chain and of a honeycomb commute.

Theorem. In SU(2)_k, any two plaquette operators of the periodic chain, the open chain,
the honeycomb patch or the honeycomb torus commute.

Proof. Two faces of a trivalent lattice that share a vertex share a link there. If they share no
vertex, neither changes a link that the other reads, and they commute.

Otherwise let e be a shared link. At its ends it meets the links a and c of the face p, and the
links b and d of the face q. Write P for the factors of Box_p at those two vertices, and Q for
those of Box_q. P changes a, e and c and reads b and d; Q changes b, e and d and reads a and c.

Fix the states before and after Box_p Box_q. In the state between the two operators, a link of one
face only has its first spin or its last, so only the shared links are summed over. Two shared links
never meet, since two faces share no corner. So the element is a product of one element of PQ for
each shared link, and of factors at vertices that lie on one face only. The other face changes no
link at such a vertex, so those factors are the same in Box_q Box_p. Therefore PQ = QP on the five
links round each shared link is enough. That covers faces which share several links, as they do on
the chain of two plaquettes and on the smallest tori.

Here the machine checks, exactly and for all admissible spins at k = 1 to 4:
  - PQ = QP round each shared link of each lattice below, with the factors and phases that the
    package builds Box from. Links whose equations differ only in names are checked once;
  - on the small lattices, Box_p Box_q = Box_q Box_p once more on the two whole plaquettes, with
    none of the argument above.

Argued here: that PQ = QP gives the theorem. A longer chain or a larger honeycomb has only the
same five-link neighbourhoods, so it holds at every size.

The deformation is needed: cut off at j <= 1 without it, neighbours do not commute.

Chapter 5 proves it for all k at once.
"""

from qgroup_exact import SU2, SU2k
from qgroup_exact.identities import commuting, prove
from qgroup_exact.lattice import Chain, honeycomb

small_torus = honeycomb(1, 3, periodic=True, twist=2)
for tiling in Chain(2), Chain(5), Chain(5, periodic=False), honeycomb(3, 3), small_torus:
    for k in 1, 2, 3, 4:
        proof = prove(commuting(tiling), SU2k(k))
        print(f"{tiling!r}, k = {k}: {proof.verdict} ({proof.cases:,} cases)")
        assert proof

for tiling, k in (Chain(2), 3), (Chain(3), 2), (small_torus, 2):
    proof = prove(commuting(tiling), SU2k(k), method="exhaustive")
    print(proof)
    assert proof

truncated = prove(commuting(Chain(3)), SU2(2))
print(f"\nIn the truncated SU(2), the claim is {truncated.verdict}:\n{truncated.witness}")
assert truncated.verdict == "refuted"
