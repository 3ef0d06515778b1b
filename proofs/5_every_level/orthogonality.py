"""The F-matrices with a leg of spin 1/2 are orthogonal, for every k.

Theorem. If one of a, b, c, d is 1/2, the matrix [a b e; c d f] over the admissible e and f
satisfies F F^T = 1 and F^T F = 1.

Proof. Each of e and f shares a vertex with the spin 1/2, so it differs by 1/2 from the third spin
there, and the matrix is at most 2 by 2. Which rows and columns exist is a matter of linear
inequalities in k and the other three legs: a triangle rule or the fusion ceiling can remove one of
each. In every entry the Racah sum has one term, and the entry is a sign times the root of a ratio
of q-numbers. The two products in an off-diagonal sum have the same root and cancel. A diagonal sum
has no root, and is 1 by an identity of rational functions. In a 1 by 1 block some inequality is
an equality, and with it the q-numbers cancel, by [x] = [k+2-x] if it is the ceiling.

The machine checks, with k and three legs unknown and the spin 1/2 on each leg in turn:
  - that fusing with 1/2 changes a spin by exactly 1/2;
  - the division into regions with fixed rows and columns, and the equalities that hold on each;
  - for each entry, that the sum has one term, that every factorial's argument lies in 0..k+1, and
    that the factorials cancel;
  - every element of F F^T and of F^T F on each region. No symmetry of F is used.

Argued in prose: only that [x] > 0 for 1 <= x <= k+1 and q^(k+2) = -1, as in box.py.

The other F-matrices have Racah sums of unbounded length. `prove unitarity --k K` covers them at a
given level.
"""

from qgroup_exact.identities.every_level import orthogonality, prove_every_level

proof = prove_every_level("unitarity")
print(proof)
assert proof


def without_one_dimension(kernel, a, b, e, c, d, f):
    """The F-symbol with its factor sqrt([2f+1]) left out."""
    return kernel.f(a, b, e, c, d, f) * kernel.root([], [f + 1])


wrong = orthogonality.unitarity(without_one_dimension)
print(f"\nWithout the factor sqrt([2f+1]), it is {wrong.verdict}:\n{wrong.witness}")
assert wrong.verdict == "refuted"
