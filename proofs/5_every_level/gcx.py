"""The paper's GCX formulas in closed form, for every k.

Theorem. The baseline and the reduced formula are quasi-polynomials of degree 5 and period 2, with
leading terms 8k^5/3 and 4k^5/15. So the reduced count tends to a tenth of the baseline. The
undeformed formula is a polynomial of degree 8. The output lists every coefficient.

Proof. The baseline is 4(8+2k) N_4 + 2(6+2k) N_3 + 6k N_1, where only N_1 = ceil(k/2) depends on
the parity of k. The reduced formula is the sum over m = 1..k+1 of

    4(6+2m) n_4(m, k) + 2(4+2m) n_3(m, k) + 2 floor(m/2) n_1(m, k).

Fix k modulo 4 and write m = 2u + r. The summand is then a polynomial in u and k on each of a few
ranges of u, whose ends are linear in k with integer values. The sum of u^p over a <= u <= b is
P(b+1) - P(a), where P is a primitive of the Bernoulli polynomial B_p.

The machine checks all of this with k unknown: it finds the ranges by running n_4, n_3 and n_1 of
lattice/states/paper_counts.py, sums over them, and compares coefficients. No bound on the degree
or the period is assumed.

Taken as known: the sum of powers. The theorem is about the formulas, not about any circuit;
counts.py proves that n_4, n_3 and n_1 count the sectors.
"""

from qgroup_exact.identities import prove_every_level
from qgroup_exact.identities.every_level.theorems import counts, ehrhart

proof = prove_every_level("gcx")
print(proof)
assert proof

wrong = counts.gcx(reduced=ehrhart.QuasiPolynomial(counts.REDUCED_GCX.parts[:1]))
print(f"\nOne polynomial for both parities is {wrong.verdict}:\n{wrong.witness}")
assert wrong.verdict == "refuted"
