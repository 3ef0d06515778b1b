"""The plaquette operator is Hermitian.

Theorem. Box, defined by a phase and one F-symbol for each of the four vertices, equals its adjoint
on the physical space.

Why. Running a transition backwards conjugates the phase, and keeps the 6j symbol at each vertex.
Only the dimension factors and signs change, and those cancel round the ring.

Proof at a given k. Box changes no leg, so it is a direct sum of finite blocks. The exhaustive
method compares every element with the conjugate of its transpose. The fast method checks the
relation at one vertex, which is enough by lemma_vertex.py.

Chapter 5 proves it for all k at once.
"""

from qgroup_exact import SU2k
from qgroup_exact.identities import prove

for k in 1, 2, 3, 12:
    proof = prove("hermiticity", SU2k(k))
    print(proof)
    assert proof
