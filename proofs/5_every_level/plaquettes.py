"""Box is Hermitian, the moves take it to Box''', and neighbours commute, for every k.

Theorem. For every k >= 0:
  - the square's Box is Hermitian, as are Box', Box'' and Box''';
  - F3 F2 F1 Box F1^dagger F2^dagger F3^dagger = Box''', and each stage is the paper's form;
  - the hexagon's Box is Hermitian, and five unitary moves take it to Box''';
  - neighbouring plaquettes of the chain and of the honeycomb commute.

Proof. The earlier chapters reduce each claim to one or two vertices, and their arguments hold at
any level. The machine proves their premises with k and every spin unknown.

All of them need Box to be a sign times one factor V for each corner. So Box's own code is run on a
whole physical state of each ring, with the F-symbols left unopened, and every row is compared with
that product. On rings of one or two links the run tells apart the steps that the fusion rules
forbid. On larger ones it takes every step, and V is shown to vanish where a step is forbidden or
the new state is not physical. The moves are treated as in orthogonality.py.

Hermitian (lemma_vertex.py in chapter 2). The relation at a corner has four cases, one for each step
of its two links. Each symbol's sum has one term.

Diagonalized (Lemma 2 of lemma_patches.py in chapter 1). On a move's patch, F V V = +-V F is a
pentagon equation with a spin 1/2, but for phases. It is not deduced from the pentagon: the machine
takes the phases and signs from the package's own sequence of moves, and the three Racah sums
telescope. F is unitary by orthogonality.py, so F Box F^dagger = Box'. The last stage is compared
with Box''' itself.

Commuting (commuting_plaquettes.py in chapter 4). PQ = QP round a shared link has 48 cases, by the
steps of its five links, for each way in which two rings can run along it. Each sum has one term.
"""

from qgroup_exact.identities import prove_every_level

for name in "hermiticity", "diagonalization", "hexagon", "commuting":
    proof = prove_every_level(name)
    print(proof)
    assert proof
