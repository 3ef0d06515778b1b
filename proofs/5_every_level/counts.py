"""The numbers of states and of control sectors, and the retention limit, for every k.

Theorem. The plaquette has h(k) physical states, plus 1/32 for even k. The control sectors with m
levels number n_4(m, k), n_3(m, k) and n_1(m, k), with totals N_4, N_3 and N_1. The undeformed
dimension is a quasi-polynomial of degree 8 and period 2, and the ratio of the two dimensions tends
to 272/1061.

Proof for the states. In doubled spins, a state is a point of Z^8 with an even sum at each vertex,
and such points form a lattice. The triangle rules and the ceiling, or the truncation, are
homogeneous linear inequalities in the spins and k, so the states are the lattice points of kP for
one polytope P. If D times every vertex of P is a lattice point, Ehrhart's theorem makes their
number a polynomial of degree at most 8 on each residue class of k >= 0 modulo D. In both theories
D = 2, so the counts at k = 0..17 determine all others. Each is Tr A^4, because the four legs are
independent once the ring is fixed. The limit is the ratio of the coefficients of k^8, which are
17/10080 and 1061/161280 for either parity.

Proof for the sectors of a move. The link has lower and upper bounds that are linear in the
controls and k. All have the same parity if the sum at the two vertices is even, and otherwise the
link has no value. So a sector has more than s levels exactly if every gap between an upper and a
lower bound is at least 2s. At s = 0 this is again a polytope, of dimension 4 or 3, which gives
N(k). Adding 1 to each control and 2 to k adds 2 to every gap and keeps the parity. So the sectors
with more than s levels correspond to all sectors at level k - 2s, and

    n(m, k) = N(k - 2m + 2) - N(k - 2m),        with N = 0 at negative levels.

Proof for G. The control J has the k + 1 - 2J levels J..k-J.

The machine checks:
  - that the plaquette is a ring of four links with four different legs;
  - with unknown spins, that the inequalities are the package's fusion rules, and that each of the
    (k+1)^2 entries of `vertex_adjacency` counts the admissible legs, by summation in closed form;
  - the vertices of each polytope, built from the lattice graph, in integers, and from them D;
  - the first counts: Tr A^4 for the states, and enumeration on the graph for the sectors of F1, F2
    and F3, both before and after the move;
  - the shift of the gaps, that negative levels have no sector, and the levels of the loop;
  - that the functions of lattice/states/paper_counts.py, run on unknown m and k, equal the
    results on every branch of their code.

Argued here: that Tr A^4 counts the states, the parity of the bounds, the step from the shift to
n(m, k), and the limit of a ratio of polynomials. Ehrhart's theorem is taken as known.
"""

from fractions import Fraction

from qgroup_exact.identities import prove_every_level
from qgroup_exact.identities.every_level.theorems import counts, ehrhart, polytopes

for deformed in True, False:
    rows, even = polytopes.state_cone(deformed)
    print(
        f"{'deformed' if deformed else 'undeformed'}: {len(rows)} inequalities, "
        f"{len(ehrhart.rays(rows))} vertices, D = {ehrhart.period(rows, even)}"
    )

for name in "counts", "retention":
    proof = prove_every_level(name)
    print(proof)
    assert proof

# This agrees with N_3 at k = 0, 1 and 2.
wrong = counts.counts(total_3=lambda k: 2 * k**2 + k + 1)
print(f"\nN_3 = 2k^2 + k + 1 is {wrong.verdict}:\n{wrong.witness}")
assert wrong.verdict == "refuted"

wrong = counts.retention(limit=Fraction(2563, 10000))
print(f"\nA limit of exactly 0.2563 is {wrong.verdict}:\n{wrong.witness}")
assert wrong.verdict == "refuted"
