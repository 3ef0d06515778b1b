"""Every F-matrix is orthogonal and the phased moves are unitary, for every k.

Write <a,b,c> for the map (ab)c -> a(bc) whose matrices are [a b e; c d f], one for each total spin
d, and y for the spin 1/2.

Lemma. If the pentagon holds, each <a,b,0> is 1 and each <a,b,y> is orthogonal, then every <a,b,c>
is orthogonal.

Proof. Use induction on c. Read from left to right, the pentagon for a, b, c and y is

    <ab,c,y> <a,b,cy> = <a,b,c> <a,bc,y> <b,c,y>.

Every map here but <a,b,cy> is a direct sum of orthogonal ones, so that one is orthogonal too. It is
the direct sum of <a,b,c'> over the spins c' in cy. A block of an orthogonal map is orthogonal, and
so square. For c < k/2, one c' is c + 1/2.

Theorem. For every k >= 0, each F-matrix is real and orthogonal, and each of F1, F2 and F3 maps the
physical space unitarily onto that of its modified lattice.

Proof. pentagon.py gives the premises of the lemma. The machine also shows, with k and all spins
unknown, that F is real, and for the moves what Lemma 1 of lemma_patches.py in chapter 1 needs:

  - the move's own code, run on a whole physical state of the plaquette, gives the element
    (-1)^(phase (j + J)) [a b J; c d j] for any J that leaves the state physical, and no other;
  - the code that lists those J lists all of them;
  - the graph has the triads of F's columns before the move, and those of its rows after it.

Argued here: the lemma.
"""

from qgroup_exact.identities import prove_every_level

proof = prove_every_level("unitarity")
print(proof)
assert proof
