"""Sums over free spins that were written down only after the rewriting was finished.

The rules with a 9j symbol are the q-forms of those in section 12.2 of Varshalovich, Moskalev and
Khersonskii, "Quantum Theory of Angular Momentum".
"""

from fractions import Fraction

from qgroup_exact.identities import identity

HALF = Fraction(1, 2)


def half_twists(g, over, under):
    return g.q_power((sum(j * (j + 1) for j in over) - sum(j * (j + 1) for j in under)) / 2)


def _trace(g, a, b, c, d, e, f):
    return g.dimension(b) * g.sum(lambda x: g.dimension(x) * g.nine_j(a, b, e, c, d, f, e, f, x))


@identity("a b e", "c d f")
def nine_j_trace(g, a, b, c, d, e, f):
    """Sum_x D(x) {a b e; c d f; e f x} = delta(b,c) twist(b) / D(b)."""
    return _trace(g, a, b, c, d, e, f), int(b == c) * g.twist(b)


@identity("a b e", "c d f")
def classical_nine_j_trace(g, a, b, c, d, e, f):
    """False: the same with no twist."""
    return _trace(g, a, b, c, d, e, f), int(b == c)


@identity("a b e", "c d f")
def crossed_nine_j_trace(g, a, b, c, d, e, f):
    """Sum_x D(x) {a b e; c d f; f e x} / R(e,f;x) vanishes unless a = d."""

    def term(x):
        phase = g.sign(e + f - x) * half_twists(g, [e, f], [x])
        return g.dimension(x) * phase * g.nine_j(a, b, e, c, d, f, f, e, x)

    phase = g.sign(b - c - e + f) * half_twists(g, [b, c], [e, f])
    return g.dimension(a) * g.sum(term), int(a == d) * phase


@identity("d e f", "p r s", "a d p", "b e r", "a f t", "b s t")
def crossed_nine_j_and_six_j(g, a, b, d, e, f, p, r, s, t):
    """A 9j and a 6j symbol, summed with a crossing between them, are two 6j symbols."""

    def term(x):
        symbols = g.nine_j(a, b, x, d, e, f, p, r, s) * g.six_j(a, b, x, s, f, t)
        return g.dimension(x) * g.r_symbol(a, b, x) * symbols

    phase = g.sign(d + e - f + p + r - s + 2 * t) * half_twists(g, [e, s], [r, t])
    return g.sum(term), phase * g.six_j(a, d, p, e, t, f) * g.six_j(b, e, r, p, s, t)


@identity("d e f", "p r s", "a d p", "b e r", "a v t", "b u t", "u f m", "v s m")
def twelve_j_of_the_first_kind(g, a, b, d, e, f, p, r, s, t, m, u, v):
    """A 9j and two 6j symbols sum to the 12j symbol of the first kind."""

    def left(x):
        symbols = g.six_j(a, b, x, u, v, t) * g.six_j(u, v, x, s, f, m)
        return g.dimension(x) * g.sign(x) * g.nine_j(a, b, x, d, e, f, p, r, s) * symbols

    def right(x):
        phase = g.sign(x + a + b + f + s - t - m - u - v) * half_twists(g, [x, e], [f, r])
        symbols = g.six_j(x, a, s, p, r, d) * g.six_j(x, a, s, v, m, t)
        symbols *= g.six_j(x, b, f, e, d, r) * g.six_j(x, b, f, u, m, t)
        return g.dimension(x) * phase * symbols

    return g.sum(left), g.sum(right)


def _full_twist(g, a, b, c, d, e, f, weight):
    def left(x):
        return g.f_symbol(a, b, e, c, d, x) * g.twist(x) * g.f_symbol(a, b, f, c, d, x)

    def right(x):
        return g.f_symbol(b, a, e, c, d, x) / g.twist(x) * g.f_symbol(b, a, f, c, d, x)

    return weight * g.sum(left), g.twist(a) * g.twist(b) * g.twist(c) * g.twist(d) * g.sum(right)


@identity("a b e", "c d e", "a b f", "c d f")
def lantern(g, a, b, c, d, e, f):
    """The lantern relation: the twists of the three channels of four spins multiply to theirs."""
    weight = g.sign(e - f) * half_twists(g, [e, f], [])
    return _full_twist(g, a, b, c, d, e, f, weight)


@identity("a b e", "c d e", "a b f", "c d f")
def lantern_with_two_channels(g, a, b, c, d, e, f):
    """False: the same without the twist of the first channel."""
    return _full_twist(g, a, b, c, d, e, f, g.sign(e - f))


@identity("a b e", "c d e")
def row_less_its_first_entry(g, a, b, c, d, e):
    """With x + 1/2 for the summed spin, the norm of a row of F lacks the channel 0."""
    lhs = g.sum(lambda x: g.f_symbol(a, b, e, c, d, x + HALF) ** 2)
    return lhs, 1 - int(a == d) * int(b == c) * g.dimension(e) / (g.dimension(a) * g.dimension(b))


@identity("a b e", "c d e")
def regge_orthogonality(g, a, b, c, d, e):
    """A row of F has norm 1, with one factor replaced by its image under Regge's symmetry."""
    s = (a + b + c + d) / 2

    def term(x):
        symbols = g.six_j(a, b, e, c, d, x) * g.six_j(s - a, s - b, e, s - c, s - d, x)
        return g.dimension(x) * symbols

    return g.dimension(e) * g.sum(term), 1


TRUE = [
    nine_j_trace,
    crossed_nine_j_trace,
    crossed_nine_j_and_six_j,
    twelve_j_of_the_first_kind,
    lantern,
    row_less_its_first_entry,
    regge_orthogonality,
]
FALSE = [classical_nine_j_trace, lantern_with_two_channels]
UNDECIDED = [regge_orthogonality]
