"""The symmetries and the pentagon identity, for every k.

Theorem. For every k >= 0, the F-symbols of SU(2)_k have the symmetries of symmetries.py in
chapter 1, and obey every pentagon equation.

Proof. A symmetry of the tetrahedron permutes the four lower ends of Racah's sum, its three upper
ends and the four triangle coefficients. The machine reads both sides from the definition, with k
and all six spins unknown, and finds the same sum with the same factor.

For the pentagon, lemma_spin_half.py in chapter 1 gives the induction on j7. The machine proves its
four premises with k and every other spin unknown:

  (1) [a b e; c d f] = [d c e; b a f], as above.
  (2) [a b e; 0 e b] = 1. The sum has one term.
  (3) Each matrix [a b e; 1/2 d f] is orthogonal, and so invertible. It is at most 2 by 2, and each
      entry's sum has one term. A triangle rule or the ceiling can remove a row and a column.
  (4) The equations with j7 = 1/2. Then j6 = j4 +- 1/2, j9 = j3 +- 1/2 and J = j8 +- 1/2. For each
      of the four choices of j6 and j9, the equation is a linear relation among three Racah sums of
      any length. Where both J are allowed, it telescopes as in telescoping.py. Where a triangle
      rule or the ceiling forbids one, the remaining sums are short and are written out.

It also proves what the induction needs of the fusion rules: that they are symmetric, and that
j + 1/2 is in the product of j and 1/2 for every j < k/2.

Argued in prose: the induction, and that an equation whose end trees are not admissible is 0 = 0.
"""

from unittest.mock import patch

from qgroup_exact.identities import prove_every_level
from qgroup_exact.recoupling import definition

for name in "symmetries", "pentagon":
    proof = prove_every_level(name)
    print(proof)
    assert proof


def wrong_far_out(*spins, right=definition.f_symbol):
    """A sign that changes only if all six spins are at least 5, which needs k >= 15."""
    formula = right(*spins)
    return formula._replace(sign=formula.sign + all(x >= 10 for x in spins))


with patch.object(definition, "f_symbol", wrong_far_out):
    wrong = prove_every_level("pentagon")
print(f"\nWith a sign that is wrong only at large spins, it is {wrong.verdict}:\n{wrong.witness}")
assert wrong.verdict == "refuted" and wrong.witness.labels["k"] >= 15
