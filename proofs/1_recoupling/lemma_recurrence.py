"""Lemma: the undeformed Racah sums obey a recurrence in one spin.

Lemma. Let S(x) be the sum in Racah's formula for {x j2 j3; l1 l2 l3} at q = 1. Then

    rise S(x+1) + middle S(x) + fall S(x-1) = 0,

with the polynomials of `undeformed.recurrence`. This is the recurrence of Schulten and Gordon,
"Exact recursive evaluation of 3j- and 6j-coefficients for quantum-mechanical coupling of angular
momenta", without its roots. A 9j symbol needs thousands of neighbouring sums, and gets them so.

Proof. Let t(z) be the summand with the lower ends of S(x-1) and the upper ends of S(x+1). Each of
the three summands is t(z) times a polynomial, so the relation's is t(z) p(z). Put
G(z) = t(z) X(z) Prod (z - lower end). Then G(z+1) - G(z) is t(z) times a polynomial too, and the
script finds a quadratic X for which that is p, with polynomials in the spins for coefficients. G
vanishes at the highest lower end and past the lowest upper end, so the sum telescopes to zero.
"""

from math import prod

from flint import fmpq_mpoly_ctx

from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.undeformed import recurrence

ring = fmpq_mpoly_ctx.get(("z", "x", "j2", "j3", "l1", "l2", "l3"))
z, *spins = ring.gens()
x, *others = (2 * j for j in spins)

before, here, after = (definition.six_j(x + step, *others).series for step in (-2, 0, 2))
lower, upper = before.lower, after.upper
assert before.above == here.above == after.above == (1,)


def over_t(series):
    """The summand of a series over t(z): what is left of the factorials that differ."""
    arguments = [*(z - t for t in lower), *(t - z for t in upper)]
    own = [*(z - t for t in series.lower), *(t - z for t in series.upper)]
    gaps = [int((n - m)(*[0] * 7)) for n, m in zip(arguments, own, strict=True)]
    assert all(n - m == gap >= 0 for n, m, gap in zip(arguments, own, gaps, strict=True))
    return prod(n - i for n, gap in zip(arguments, gaps, strict=True) for i in range(gap))


def difference(X):
    """(G(z+1) - G(z)) / t(z)."""
    shifted = X.compose(z + 1, *spins)
    return -(z + 2) * prod(t - z for t in upper) * shifted - prod(z - t for t in lower) * X


def coefficient(p, n):
    """That of z^n."""
    return ring.from_dict({(0, *e[1:]): c for e, c in p.to_dict().items() if e[0] == n})


weights = recurrence(x, *others)
p = sum(w * over_t(series) for w, series in zip(weights, (after, here, before), strict=True))


def linear_part(p):
    """The linear X for which p - difference(X) has no z^4 and no z^3."""
    X = 0 * z
    for n in 1, 0:
        X += z**n * coefficient(p - difference(X), n + 3) / coefficient(difference(z**n), n + 3)
    return X


# The difference of z^2 has no z^5, so a multiple of it is free to cancel the rest.
X, free = linear_part(p), z**2 - linear_part(difference(z**2))
X += free * ((p - difference(X)) / difference(free))  # An inexact division raises an error.
assert p != 0 and p == difference(X) and X.degrees()[0] <= 2
print(f"The recurrence telescopes, with X = {X}")
