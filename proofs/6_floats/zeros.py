"""Residues decide whether a symbol's sum is zero, or its real or imaginary part.

Lemma. Let w be a primitive Mth root of unity, and let y in Z[w] have no conjugate larger than H in
absolute value. Let t > H + 1 be an integer. Write y as a polynomial in w with integer coefficients.
Then y = 0 exactly if that polynomial's value at t is a multiple of Phi_M(t).

Proof. Z[w] modulo t - w is the ring of integers modulo Phi_M(t), with w going to t. So y = 0 has
the residue 0. Conversely, if the residue is 0, then t - w divides y, and the norm of t - w divides
the norm of y. With d the degree of w, the first is at least (t - 1)^d, and the second is at most
H^d in size. So the norm of y is 0, and y = 0.

Use. Let a sum have n terms, and let term z carry the phase q^((p + sz)/8). The ratio of two
neighbouring terms is read from the definition. It is -q^(s/8) times a ratio of q-numbers, padded
with [1] to as many above as below, and none of them is zero within the sum's span. So each [m] may
be replaced by q^(m/2) - q^(-m/2), whose conjugates are at most 2 in size. Dividing by the first
term and multiplying by all the denominators leaves P(s) in Z[w], for w a power of q^(1/8). It is a
sum of n products of the same number L of such factors, times roots of unity.

The factor taken out is the first term's phase v times a number that does not change with the sign
of s. So the real part of the sum is zero exactly if y = v^2 P(s) + P(-s) is, and H = 2n 2^L will
do. The imaginary part is the real part of the same sum times -i, which is a power of q.

The machine takes for t a power of two, so that multiplying by w is a shift. No prime is sought and
no choice is random. For q = 1 it evaluates P in the integers.

Before that it tries a reflection, which explains many zeros at no cost. As [m]! [k+1-m]! = [k+1]!,
a factorial above is, up to a constant, one more factorial [T-z]! below. If z -> c - z exchanges
the factorials [z-t]! with those, and c is odd, the terms cancel in pairs.

The 9j symbol is a sum of products of such sums, for which one residue would be too long. The
machine checks that all its terms have the same factorials under an odd power of the root, and
drops those. It replaces each 1/[m]! by [k+1-m]!/[k+1]!, and multiplies every term by one power of
[k+1]!. Twice the real part is then some y in Z[w] that is fixed by w -> 1/w.

Lemma. Let the primes p be 1 modulo M, and let y vanish modulo each when w goes to any root of
Phi_M. If their product exceeds the geometric mean of the sizes of y's conjugates, then y = 0.

Proof. Each p is the product of the distinct prime ideals of those roots, so it divides y. The dth
power of their product therefore divides the norm of y, which is too small unless it is 0.

The machine bounds each conjugate by the number of terms times the largest, in logarithms that are
integers and rounded upwards from balls. For q = 1 it takes the exact value.

Argued here: all of the above. As a safeguard, the machine compares the tests with exact sums.
"""

from qgroup_exact import SU2k
from qgroup_exact.recoupling import contractions, definition, exact, zeros
from qgroup_exact.recoupling.groups import kernel_of

for k in 6, 8, 10:
    kernel = kernel_of(SU2k(k))
    ends = (definition.six_j(*labels).series for labels in kernel.symbols())
    sums = {definition.Series(*(tuple(sorted(part)) for part in series)) for series in ends}
    vanishing = {series for series in sums if exact.total(kernel.field, series).is_zero()}
    paired = {series for series in sums if zeros.cancels_in_pairs(k + 2, series)}
    assert paired <= vanishing == {series for series in sums if zeros.by_residue(k + 2, series)}
    print(f"k = {k}: {len(vanishing)} of {len(sums)} sums are zero, {len(paired)} by a reflection")

k, kernel = 12, kernel_of(SU2k(12))
for labels in (4, 4, 6, 4, 8, 8, 4, 8, 8), (2, 2, 4, 4, 2, 4, 2, 4, 6), (2,) * 9:
    value, symbol = kernel.symbol("nine_j", labels), definition.nine_j(*labels)
    found = [contractions.vanishes(k + 2, symbol, turn) for turn in (0, -2 * (k + 2))]
    assert found == [not value.real, not value.imag]
    print(f"the 9j symbol of the doubled spins {labels}: which parts are zero? {found}")
