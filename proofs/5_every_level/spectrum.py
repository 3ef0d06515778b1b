"""The eigenvalues of Box''', for every k.

Theorem. For an integer control J with 0 <= 2J <= k, the block B(J) of Box''' acts on the levels
n = 2j = J..k-J. Its eigenvalues are lambda(n) = 2cos(pi (n+1)/(k+2)) for those n, once each.

Proof. For 2J < k, let W map the levels of J to those of J + 1, with the only nonzero elements

    <n|W|n-1> = sqrt([n+1+J][n+2+J] / ([n][n+1])),
    <n|W|n+1> = sqrt([n-J][n+1-J] / ([n+1][n+2])),      J < n < k - J.

Then

    (1)  W^T W = lambda(J)^2 - B(J)^2,        (2)  W W^T = lambda(J)^2 - B(J+1)^2.

W has two more columns than rows, so W^T W has the eigenvalues of W W^T and two more zeros. Hence
B(J)^2 has the eigenvalues of B(J+1)^2, and lambda(J)^2 twice. As B(J) is antisymmetric, its
eigenvalues are symmetric about 0, so their squares determine them. They are those of B(J+1),
together with lambda(J) and -lambda(J) = lambda(k-J).

Descend from the largest J. For odd k the block after it is empty. For even k the last block is
the 1 by 1 zero, and lambda(k/2) = -lambda(k/2) = 0. The cosine falls strictly on (0, pi), so no
eigenvalue is repeated.

The machine checks, with k, J and n unknown and B from the Racah formula:
  - the range of levels, and that B changes n by exactly 1;
  - that B is antisymmetric, that lambda(k-n) = -lambda(n), and that lambda(n) is the eigenvalue
    that the package gives;
  - the elements of (1) and (2) on the diagonal and two steps from it, on every region, the first
    and last levels and the smallest blocks included.

Argued here: the other elements of (1) and (2) vanish, as W and B change n by 1; the comparison of
W^T W with W W^T; and the induction. duality.py goes on to G.
"""

from unittest.mock import patch

from qgroup_exact.identities import prove_every_level
from qgroup_exact.lattice.operators import tadpole

proof = prove_every_level("spectrum")
print(proof)
assert proof

with patch.object(tadpole, "eigenvalue", lambda g, n: g.bracket(n + 2) + g.bracket(n)):
    wrong = prove_every_level("spectrum")
print(f"\nWith [n+2] + [n] as the eigenvalue, it is {wrong.verdict}:\n{wrong.witness}")
assert wrong.verdict == "refuted"
