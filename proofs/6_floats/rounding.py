"""The floats that `g.numeric` computes on arrays are correctly rounded.

The code is in recoupling/numeric/. It assumes 64-bit integers, and IEEE doubles whose sums and
products are rounded to nearest. It calls no library function such as exp or sin on an array, and
needs neither a fused multiply-add nor a long double. Let u = 2^-53. A *pair* is an unevaluated sum
high + low of doubles with |low| <= u |high|.

Theorem. Let a symbol be a sum of n terms, of which the largest lies between 2^E and 2^(E+1) before
any phase. Then the pair that `sums.enclose` gives is within n 2^(E-89) of it.

Proof. With the roots taken inside, a term is a sign, perhaps a cosine, and a product of powers of
sqrt([m]!). Every such [m]! is at least 1, because the span of a sum keeps m below k + 2.

1. Logarithms. Each log2 sqrt([m]!) is tabulated from a ball as an integer number of 2^-98, with an
   error below one unit. A term's logarithm is an exact sum of at most 64 entries, held in two
   integers. The machine checks that count, and that the entries add up to less than 2^21, so that
   nothing overflows. The error 2^-92 in the logarithm is a relative error of 0.7 2^-92 in the term.

2. Products of pairs. The product of the two highs is exact, by Dekker's splitting. The product of
   the lows is dropped, at a relative cost of u^2. The two cross products cost u^2 each, their sum
   2u^2, and adding that to the exact remainder 3u^2. So the relative error is below 16u^2 = 2^-102.

3. The exponential. The logarithm splits exactly as e + i/2^11 + j/2^22 + r, with 0 <= r < 2^-22.
   The powers for i and j are tabulated pairs, each good to 2^-105. For t = r ln 2, the first 20
   bits of r times the first 33 bits of ln 2 are exact. In units of 2^-95, exp(t) then has these
   errors: 2.8 from four roundings in the rest of t, which is below 0.7 2^-42; 0.4 from six in
   t^2/2 + t^3/6, which is below 2^-46; 1.3 from the powers left out; and 0.8 from each of the two
   additions that gather the small parts. That is 6.1, and the two products of pairs and the two
   tables bring it to less than 8: a relative error below 2^-92.

4. Phases. A cosine is a tabulated pair with an error below 2^-105, and is exactly zero where it
   should be; such terms are left out of n. With steps 1 to 3, a term's error is below 1.8 2^-92 of
   its size before the phase, and so below 3.6 2^(E-92).

5. The sum. Each term is scaled by a power of two and cut into two integers, in units of 2^(E-48)
   and 2^(E-96). That costs less than 2^(E-95), even for a term so small that its scale is raised to
   2^(E-200). At most 4096 terms are added, exactly and without overflow. Turning the two sums into
   a pair takes one rounding, of at most n 2^(E-100). In all, the error is below n 2^(E-90).

The last scaling is exact for |E| <= 800. Past that the machine claims only a crude bound.

The 9j symbol. Each of its terms is a phase times a product of such enclosures, x +- a and y +- b.
A product is within a(|y| + b) + |x| b + 2^-101 |xy| of the true one. The machine raises that by
2^-40 of itself, for the roundings in the bound, and by 2^-900, for any underflow; it checks that
each factor is below 2^100. The terms are added as in steps 4 and 5, and their errors are added too.

Rounding. Let the value be within d of high + low. As u |low| is far below d, the computed low + 2d
is at least low + d, and likewise downwards. Rounding is monotone, so if adding either of those to
high gives high again, high is the nearest double to the value. A result of zero passes only if
d = 0. Every row that fails, or that fails one of the machine's checks, is evaluated as a scalar.

Scalars. Arb encloses the value, and a ball whose two ends round alike decides it. A ball around
zero leads to the exact test of zeros.py. If 320 good bits leave two candidates, the exact `Number`
is rounded, which settles a tie.

Argued here: all of the above. The machine adds up the budget exactly, and then measures the true
errors against balls, as a safeguard.
"""

from fractions import Fraction

import numpy as np
from flint import arb

from qgroup_exact import SU2k
from qgroup_exact.numbers.balls import precision
from qgroup_exact.recoupling import balls, definition
from qgroup_exact.recoupling.groups import kernel_of
from qgroup_exact.recoupling.numeric import logarithms, sums

two = Fraction(2)
table = 2 * logarithms.MAX_WEIGHT * two ** -(logarithms.HIGH + logarithms.LOW) * Fraction(7, 10)
exponential = Fraction(28 + 4 + 13 + 8 + 8, 10) * two**-95 + 2 * two**-102 + 2 * two**-105
assert exponential < two**-92
term = 2 * (table + two**-92 + two**-102 + two**-105) + two**-95 + two**-100
assert term < two**-90 < sums.TERM_ERROR
assert 2 * logarithms.MAX_WEIGHT << logarithms.LOW < 2**63
assert 2 * (logarithms.MAX_LOGARITHM + logarithms.MAX_WEIGHT) << logarithms.HIGH < 2**63
print(f"the budget for one term is {float(term / sums.TERM_ERROR):.2f} of the bound")

random = np.random.default_rng(0)
for k in 10, 100, 2000:
    kernel = kernel_of(SU2k(k))
    drawn = random.integers(0, k // 2, (20_000, 6), np.int64).tolist()
    labels = np.array([row for row in drawn if kernel.allowed(*row)][:100], np.int64)
    (found,), worst = sums.enclose(k + 2, definition.f_symbol, list(labels.T)), 0.0
    for row, high, low, error in zip(labels.tolist(), *found, strict=True):
        with precision(256):
            miss = abs(balls.value(k + 2, definition.f_symbol(*row), 128) - high - low)
            assert miss < arb(error)
            worst = max(worst, float(miss / error))
    print(f"k = {k}: in {len(labels)} F-symbols, the worst error is {worst:.3f} of the bound")
