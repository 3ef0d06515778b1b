"""The hexagon's Box is Hermitian, and its F-sequence diagonalizes it.

Theorem. In SU(2)_k, Box on a ring of six links is Hermitian. Five unitary phased F-moves
take it to the paper's Box''' on a single loop, which G diagonalizes.

Proof. An element of Box is a fixed sign times one factor V = (-1)^(y'-y) [l x y; 1/2 y' x'] for
each corner, where the leg l meets the ring links x and y, and primes mark the new spins. Nothing is
summed over, because the old and new states fix every spin.

Hermitian. With v_j = (-1)^(-j) sqrt([2j+1]), each corner obeys

    i^(2l+1) v_x v_y' V(x, y -> x', y') = conj(i^(2l+1) v_x' v_y V(x', y' -> x, y)),         (1)

which is enough by lemma_vertex.py.

Diagonalized. Let a move F act on the link y, between the corners (a; x, y) and (b; y, z). Its
amplitude depends on a, b, x, y and z only. No other corner holds y, so those corners are one
common factor in the elements of F Box and of Box' F. What is left is the pentagon identity in the
form

    F V(a; x, y) V(b; y, z) = +-V(Y; x, z) F,                                                (2)

on the five links at y, with Y the new spin of y and +- the ratio of the two rings' signs.
The right side is the one corner that replaces the two, so Box' is the operator of a ring with one
link fewer. In the last move x and z are the same link. Each F is unitary on its five links and
leaves the others alone, so by induction F5 ... F1 Box F1^dagger ... F5^dagger is the operator of
the last ring.

Here the machine checks, exactly and for all admissible spins at k = 1 to 4:
  - (1), with the factors and phases that the package builds Box from;
  - for each move that the package derives from the graph, F^dagger F = 1, F F^dagger = 1 and (2);
  - that G is unitary and diagonalizes the last ring's operator, which is Box''';
  - at k = 1 and 2, the theorem once more on the whole hexagon, with none of the argument above.

Argued here: that (1) and (2) give the theorem. Nothing in that depends on the number six. The
converse can fail, so a refutation always shows an element of the whole operators.

Chapter 5 proves it for all k at once.
"""

from fractions import Fraction

from qgroup_exact import SU2k
from qgroup_exact.identities import diagonalized, hermitian, prove
from qgroup_exact.lattice import polygon

hexagon = polygon(6)
for move in hexagon.moves:
    print(f"{move.name} acts on {move.link}, with the controls {', '.join(move.controls)}")

for claim in hermitian, diagonalized:
    for method, top in ("fast", 4), ("exhaustive", 2):
        for k in range(1, top + 1):
            proof = prove(claim(hexagon), SU2k(k), method=method)
            print(proof)
            assert proof

spins = Fraction(1, 2), Fraction(1, 2), 0, Fraction(1, 2), Fraction(1, 2), 1
corrupted = SU2k(3).with_f_symbol(spins, -SU2k(3).f_symbol(*spins))
for claim in hermitian, diagonalized:
    wrong = prove(claim(hexagon), corrupted)
    print(f"\nWith one sign of the table changed, {wrong.identity} is {wrong.verdict}:")
    print(wrong.witness)
    assert wrong.verdict == "refuted"
