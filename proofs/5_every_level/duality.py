"""G is unitary and diagonalizes Box''', for every k.

Fix a control J, and let n run over J..k-J. But for the phases of G's columns, Box''' is the real
symmetric matrix H with the positive elements `hop` beside its diagonal. By spectrum.py, its
eigenvalues are the distinct numbers lambda(n) = 2cos(pi (n+1)/(k+2)). Let L be their diagonal
matrix, and u the positive unit vector that `growth` gives.

The row m of G starts with u(m) and goes on by the recurrence of H for lambda(m). So it is an
eigenvector, and the rows are orthogonal. What remains is that each has length 1.

Lemma. Suppose that

    (1)  H H L - [2] H L H + L H H = (4 - [2]^2) L,
    (2)  H u = lambda(J) u,       and, if there are two levels,       H L u = lambda(J+1) L u.

Then the unit eigenvector of H for lambda(m) has the first entry +-u(m).

Proof. Let the rows of the orthogonal matrix P be the unit eigenvectors, so that P H = L P. By the
recurrence no row starts with 0, so take P's first column w positive. Its second column is then a
multiple of L w. Put K = P L P^T. Then P's columns are eigenvectors of K, and so

    (3)  K w = lambda(J) w,       K L w = lambda(J+1) L w.

As lambda(m-1) + lambda(m+1) = [2] lambda(m) and lambda(m-1) lambda(m+1) = lambda(m)^2 + [2]^2 - 4,
(1) says that (lambda(n) - lambda(m-1)) (lambda(n) - lambda(m+1)) K(m,n) = 0. The cosine falls
strictly for -1 <= n <= k+1, so K(m,n) = 0 unless n = m +- 1.

The row m of (3) is now two linear equations for A(m) = K(m,m-1) w(m-1)/w(m) and C(m) = K(m,m+1)
w(m+1)/w(m), where one that lies outside the block is 0. Their determinant is lambda(m+1) -
lambda(m-1), which is not 0. By (2), H and u solve the same equations, so they have the same A and
C. As K and H are symmetric, C(m)/A(m+1) is the square both of w(m+1)/w(m) and of u(m+1)/u(m). Both
vectors are positive and have length 1, so w = u.

The machine checks, with k, J and n unknown: that H is Box''' but for the phases, which have modulus
1; every element of (1) and (2), the first and last levels included; and the two relations among
the lambda. It reads `hop`, `growth`, `column_phase` and `eigenvalue`, from which G is built.

The loop that builds G from those four cannot run with k unknown. As a safeguard, its result is
checked exactly for k <= 6, and `prove spectrum --k K` checks it at any other level.
"""

from qgroup_exact.identities import prove_every_level

proof = prove_every_level("spectrum")
print(proof)
assert proof and "5_every_level/duality.py" in proof.lemmas
