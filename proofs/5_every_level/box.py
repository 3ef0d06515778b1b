"""The closed form of Box''' and its three symmetries, for every k.

Theorem. Write n = 2j. For an integer control J with 0 <= J <= n < k - J,

    <j|Box'''|j+1/2> = -<j+1/2|Box'''|j> = i sqrt([n+1-J][n+2+J] / ([n+1][n+2])),

and every other element is zero. Box''' is Hermitian, antisymmetric and persymmetric.

Proof. Box''' is Box on a ring of one link: <j'|Box'''|j> = -(-1)^(j'-j) [J j j; 1/2 j' j'], which
is the paper's (-1)^(j-j') [j 1/2 j'; j' J j]. The symbol vanishes unless its four triads are
admissible, which is a system of linear inequalities in k, J and n, and forces j' = j +- 1/2. Then
one triad sum equals a tetrad sum, so the Racah sum has a single term. Its factorials cancel against
those of the triangle coefficients and leave four q-numbers. Exchanging j and j' keeps the root and
conjugates the phase, which gives hermiticity and antisymmetry. The reflection n -> k - 1 - n
exchanges the q-numbers in pairs, as [x] = [k+2-x], and exchanges the triangle rule J <= n with the
fusion ceiling n < k - J. That is persymmetry.

The machine checks, with k, J, j and j' unknown:
  - the division of all labels, admissible or not, into regions, by running the package's own
    definitions of Box and of F, and its own fusion rules;
  - that the matrix which `tadpoles` gives lists those elements, for any two neighbouring levels;
  - on each region, that the sum has one term, that every factorial's argument lies in 0..k+1,
    and that the factorials cancel;
  - each of the statements on each region, as an identity of rational functions of Q, Q^k,
    Q^J and Q^n. Each side comes from the Racah formula; no symmetry assumes the closed form.
    Hermiticity is part of the theorem in plaquettes.py.

telescoping.py gives the two facts about Q = exp(i pi/(k+2)) that are argued in prose.
"""

from unittest.mock import patch

from qgroup_exact.identities import prove_every_level
from qgroup_exact.identities.every_level.theorems import tadpole

for name in "closed-form", "antisymmetry", "persymmetry":
    proof = prove_every_level(name)
    print(proof)
    assert proof


def without_the_root(kernel, control, new, old):
    """The closed form at J = 0, where every element is +-i, claimed for all J."""
    if kernel.allowed(old, 1, new, new, control, old):
        return kernel.phase(old - new)
    return kernel.zero


with patch.object(tadpole, "closed_element", without_the_root):
    wrong = prove_every_level("closed-form")
print(f"\nWithout its root, the formula is {wrong.verdict}:\n{wrong.witness}")
assert wrong.verdict == "refuted"
