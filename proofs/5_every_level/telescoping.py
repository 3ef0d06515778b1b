"""How an equation among symbols is decided with k and the spins unknown.

Write Q = exp(i pi/(k+2)) and <n> = Q^n - Q^-n, so that [n] = <n>/<1>. Two facts about Q are used:
Q^(k+2) = -1, and [n] > 0 for 1 <= n <= k+1.

Regions. The package's own code runs on unknown integers. A comparison or a parity that is not yet
decided splits the labels in two, and the code runs again on each part. So the regions cover all
labels, and on each it is known which symbols the triangle rules and the fusion ceiling allow.

Values. A symbol is a sign, times roots of factorials, times a Racah sum

    S(a; b) = Sum_z (-1)^z [z+1]! / (Product [z - a_m]! Product [b_n - z]!),

as its definition gives them. The machine proves that each factorial under a root, and each b_n -
a_m and k - a_m, lies in 0..k+1. So no denominator vanishes, and with 1/[n]! = 0 for n < 0, S is
the value at this Q of a finite sum that makes sense for every q: the terms past the ceiling z = k
hold the factor [k+2] = 0.

Short sums. If some b_n - a_m or k - a_m is a constant, the sum is written out. That is so wherever
a neighbouring symbol is forbidden, by a triangle rule or by the ceiling alike.

Symmetries. As [z+1]! [k-z]! = [k+1]!, the ceiling k is a fourth upper end. Permuting the ends,
shifting z and reflecting it bring each sum to one standard form. That covers the tetrahedral and
Regge symmetries and those with j -> k/2 - j.

Lemma. Let the ends of S_1, S_2, ... differ by constants, and let t(z) be the term with the lowest
of each a_m and the highest of each b_n. Then the term of S_r is t(z) p_r(z), with p_r a product of
q-numbers. Suppose that a Laurent polynomial X in Q^z has, up to a power of <1>,

    Sum_r c_r p_r(z) = -<z+2> Product <b_n - z> X(z+1) - Product <z - a_m> X(z).

Then Sum_r c_r S_r = 0 for every q, and so at this one.

Proof. Times t(z), the right side is G(z+1) - G(z), where G(z) = t(z) X(z) Product <z - a_m>. G is
zero at z = a_1 and for z > b_1. The c_r and X are polynomials, so nothing is divided by.

Zero. The terms of an equation that share their roots and phase give a polynomial P in Racah sums.
A certificate writes M P as a total of multiples of such relations, with M a product of factors <L>.
If that holds identically and no L is 0, then P is zero for every q but finitely many, and as it has
no pole at this Q, it is zero here. If it holds only by Q^(k+2) = -1, each |L| must lie in 1..k+1.

`recoupling/unknown/telescoping.py` finds the certificates. `checker.py` replays them with
polynomial arithmetic, and nothing else says that a value is zero.
"""

from qgroup_exact.identities.every_level.theorem import Equation, settle
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel


def step_of_a_half(sign):
    """Three 6j symbols whose spins differ by 1/2, from the pentagon. The true sign is 1."""

    def statement(region):
        k, a, b, e, c, d, f = (region.integer() for _ in range(7))
        g = SymbolicKernel(k)
        triads = (a, b, e), (c, d, e), (a, d + 1, f), (c + 1, b, f)
        if all(g.admissible(*triad) for triad in triads):
            lhs = sum(
                g.f(a, b, e, c, d, x) * g.f(d + 1, 1, d, x, a, f) * g.f(f, 1, x, c, b, c + 1)
                for x in (f - 1, f + 1)
            )
            rhs = g.f(a, b, e, c + 1, d + 1, f) * g.f(d + 1, 1, d, c, e, c + 1)
            spins = {name: x / 2 for name, x in zip("abecdf", (a, b, e, c, d, f), strict=True)}
            yield Equation("the recurrence", {"k": k, **spins}, lhs, sign * rhs)

    return settle("recurrence", "A recurrence in steps of 1/2.", "symbolic", statement)


proof, wrong = step_of_a_half(1), step_of_a_half(-1)
print(proof, proof.steps[0].latex(), wrong, sep="\n\n")
assert proof and wrong.verdict == "refuted"
