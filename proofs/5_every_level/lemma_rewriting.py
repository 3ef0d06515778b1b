"""Lemma: the rules by which a sum over free spins is rewritten hold for every k.

A term is a sum, over some spins, of a product of 6j symbols, admissibility factors N(a,b,c),
powers of sqrt(D(j)), signs, powers of q and linear conditions. Let a symbol be 0 unless its triads
are admissible, and any power of D(j) be 0 unless j is one of 0, 1/2, ..., k/2. Then each factor
has a value at all multiples of 1/2, and a sum may run over all of them.

Lemma. Given the theorems `unitarity`, `pentagon` and `braiding` for every k, each equation below
holds at every level for all labels. Here t_j = q^(j(j+1)/2), each sum is of D(x) times what is
shown, and each equation with t also holds with 1/t.

  orthogonality  Sum {a b x; c d p} {a b x; c d s} = delta(p,s) N(a,d,p) N(b,c,p) / D(p)
  tadpole        Sum (-1)^(a+b+x) {a b x; b a p} = delta(p,0) sqrt(D(a) D(b))
  bubble         Sum N(a,b,x) = D(a) D(b)
  pentagon       Sum (-1)^(a+b+c+d+e+f+p+r+s+x) {a b x; c d p} {c d x; e f r} {e f x; b a s}
                     = {p r s; e a d} {p r s; f b c}
  hexagon        Sum (-1)^(p+s+x) t_x t_p t_s / (t_a t_b t_c t_d) {a b x; c d p} {a b x; d c s}
                     = {a c s; b d p}
  kink           Sum (-1)^(2p) t_x t_p / (t_a t_b)^2 {a b x; a b p} = N(a,b,p)
  loop           Sum (-1)^(2a+x) t_x / t_a^4 N(a,a,x) = D(a)
  Hopf link      Sum (t_x / (t_a t_b))^2 N(a,b,x) = [(2a+1)(2b+1)], if a and b are spins

So does the reflection: {k/2-a k/2-b e; c d k/2-f} = (-1)^(k+c+d+e) {a b e; c d f}.

Proof. A theorem states an equation among F and R where some triads are admissible. Multiplied by
the N of those triads, it holds for all labels. The package builds orthogonality, the pentagon and
the hexagons in just that way, and puts them in standard form. It then sets one or two spins to 0
for the tadpole, bubble, kink and loop, so none of these is a separate statement.

For the Hopf link, (q^(1/2) - q^(-1/2)) D(x) t_x^2 = G(x+1) - G(x) with G(x) = q^(x^2 - 1/2). The
sum runs in steps of 1 from |a - b| to the lesser of a + b and k - a - b. As q^(k+2) = 1, G is the
same one step above either end, and the difference of its two values is the right side.

The standard form keeps a term's value. It uses these facts and no others:
  - the 6j symbol has the 24 symmetries of a tetrahedron;
  - {a b e; c d 0} = delta(a,d) delta(b,c) N(a,b,e) (-1)^(a+b+e) / sqrt(D(a) D(b));
  - N(a,b,0) = delta(a,b) if a is a spin, N(k/2-a, k/2-b, c) = N(a,b,c), and N is symmetric;
  - a delta does a sum, or lets one spin stand for another;
  - D(k/2 - j) = D(j) = [2j+1] > 0 for a spin j, D(0) = 1, and [-n] = -[n];
  - the spins of an admissible triad add up to an integer, and q^(k+2) = 1;
  - a condition may be dropped if another factor implies it, and a term is 0 if two conflict.

A step of a proof is an instance of a rule, times any product that does not name the rule's summed
spin, summed over any other spins. Or it replaces a summed spin x by c + x or c - x, or moves the
end of a sum by one term. Each is a true equation between finite sums, so the checker can subtract
it from the claim without asking why it was chosen. The claim is proved if nothing is left.

The machine checks, from the definitions and with unknown spins: the fusion rules; the tetrahedral
symmetries; the value with a spin 0; the factor between F and the 6j symbol; the phase R; the
reflection; and the telescoping, with both ends. A user's proof runs those checks and theorems that
its steps rest on.
"""

from qgroup_exact.identities.every_level.rewriting import premises
from qgroup_exact.identities.every_level.rewriting.rules import rules

assert premises.failure(rules()) is None, premises.failure(rules())
print("The definitions have the properties that the standard form and the rules use.")
for theorem in "unitarity", "pentagon", "braiding":
    print(f"{theorem} gives:", ", ".join(n for n, x in rules().items() if theorem in x.theorems))
