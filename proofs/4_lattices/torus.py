"""On the torus, the joint top eigenspace of all the plaquettes has dimension (k+1)^2.

Theorem. In SU(2)_k for k = 1 and 2, on the honeycomb tori of three and of four hexagons, the
states in which every Box has its largest eigenvalue span a space of dimension (k+1)^2.

This is the ground-state degeneracy of the doubled SU(2)_k string-net model on a torus. It is an
independent check on Box, because it uses neither the F-moves nor the commutation of plaquettes.
It also fixes the sign of Box, which hermiticity and commutation cannot see: with the other sign on
one hexagon, no such state is left at k = 1. That is why one torus has an odd number of hexagons.

Proof. By hexagon.py the eigenvalues of Box are among 2cos(pi (2j+1)/(k+2)), of which the largest
is [2], at j = 0. So the space is the common kernel of the operators Box - [2].

The machine lists every physical state, writes down every row of every Box - [2], and finds the
rank of all those rows by Gaussian elimination. Each zero test is exact.
"""

from fractions import Fraction

from qgroup_exact import SU2k
from qgroup_exact.identities import flat_states, prove
from qgroup_exact.lattice import honeycomb

for torus in honeycomb(1, 3, periodic=True, twist=2), honeycomb(2, 2, periodic=True):
    for k in 1, 2:
        proof = prove(flat_states(torus), SU2k(k))
        print(f"{proof}\n  states: {torus.lattice.dimension(SU2k(k))}")
        assert proof

spins = Fraction(1, 2), Fraction(1, 2), 0, Fraction(1, 2), Fraction(1, 2), 1
corrupted = SU2k(2).with_f_symbol(spins, -SU2k(2).f_symbol(*spins))
wrong = prove(flat_states(torus), corrupted)
print(f"\nWith one sign of the table changed, the claim is {wrong.verdict}:\n{wrong.witness}")
assert wrong.verdict == "refuted"
