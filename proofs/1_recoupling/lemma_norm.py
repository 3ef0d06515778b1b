"""Residues at enough primes decide a pentagon equation exactly.

Let N = k + 2, theta = 2cos(pi/N) and K = Q(theta), whose ring of integers is Z[theta].

Lemma. Let y in Z[theta] vanish under theta -> t modulo p, for distinct pairs (p, t) of a prime and
a root of theta's minimal polynomial modulo p. If the product of the p's, one for each pair,
exceeds |Norm(y)|, then y = 0.

Proof. Each pair is a different prime ideal of norm p that divides y. So the product of the p's
divides the integer Norm(y), which is too small unless it is 0.

Use. An F-symbol is a sign, times the positive roots of two dimensions and four triangle
coefficients, times a Racah sum R. The machine reads the sign and the sum of each symbol from its
definition, and checks that the roots are these, with a triangle coefficient that is symmetric and
has one factorial below. In a pentagon equation each root is common to all terms or occurs twice.
Dividing out the common ones, which are not zero, leaves for j7 = 1/2 an equation in K:

    x = R A B + R' A' B' + R'' C = 0.

Here A, B and C are Racah sums times signs, dimensions and triangle coefficients, with at most three
triangle coefficients in a term. Take y = N^3 x. The sums are the exact polynomials in theta that
the package builds its symbols from, one for each set of symbols that share a sum.

  - y is an algebraic integer. Each Racah sum is checked to have integer coefficients. A triangle
    coefficient has the one denominator [n]! with n < N, and that divides N: with q = exp(2 pi i/N),
    [m] divides 1 - q^m, and the product of those over 0 < m < N is N.
  - The primes are 1 modulo 2N, so they divide neither N nor any of those factorials. The residue
    of x is therefore the same expression in the residues of the sums and the q-numbers.
  - Norm(y) is the product of y over the real embeddings of K. In each, ball arithmetic bounds every
    |R| from above, and every |[n]| from above and below. Products of those bound every A, B and C,
    and their maxima bound |y| in every equation at once. That step adds, multiplies and inverts
    nonnegative doubles only, and stops on overflow or underflow. Each result has been through fewer
    than 10^4 roundings of relative size 2^-52, which a last factor of 1 + 2^-30 covers.

The machine computes the bound at each run, takes primes until their product exceeds it, tests that
each is prime, and inverts every factorial modulo each. The primes are below 2^20, so that the sum
of three products never overflows 64 bits. No choice is random.

Argued here: the lemma, and which roots all terms of the pentagon share.
"""

from math import prod

from qgroup_exact import SU2k
from qgroup_exact.identities import prove
from qgroup_exact.identities.statements.pentagon_residues import Tables
from qgroup_exact.recoupling.groups import kernel_of

for k in 5, 8, 12:
    group = SU2k(k)
    tables = Tables(kernel_of(group).field)
    ideals = tables.residues.ideals
    total = prod(p for p, _ in ideals)
    print(
        f"k = {k}: norms have at most {tables.bound.bit_length()} bits, "
        f"and the product of {len(ideals)} prime ideals has {total.bit_length()}"
    )
    assert total > tables.bound and prove("pentagon", group, method="fast")
