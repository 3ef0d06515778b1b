"""Sums over free spins: the classical sum rules in their q-forms, each beside a near miss.

The sources are Edmonds, "Angular Momentum in Quantum Mechanics", chapter 6, and Varshalovich,
Moskalev and Khersonskii (VMK), "Quantum Theory of Angular Momentum", sections 9.8 and 12.2. They
state the rules at q = 1. A rule whose graph has a crossing needs powers of q, which `crossing`
supplies. Without them it is false at a level, and several near misses here are just that.
"""

from fractions import Fraction

from qgroup_exact.identities import identity
from qgroup_exact.numbers import sqrt

HALF = Fraction(1, 2)


def crossing(g, over, under):
    """q^(C/2), where C adds j(j+1) for each spin of `over` and subtracts it for each of `under`."""
    return g.q_power((sum(j * (j + 1) for j in over) - sum(j * (j + 1) for j in under)) / 2)


def weighted(g, term):
    """Sum_x D(x) term(x)."""
    return g.sum(lambda x: g.dimension(x) * term(x))


def fuses(g, a, b, c):
    """N(a, b, c): 1 if the triad is admissible, and 0 if not."""
    return 1 if g.admissible(a, b, c) else 0


def mirror_nine_j(g, a, b, c, d, e, f, p, r, s):
    """The complex conjugate of the 9j symbol, whose crossing goes the other way."""

    def term(x):
        symbols = g.six_j(a, b, c, f, s, x) * g.six_j(d, e, f, b, x, r) * g.six_j(p, r, s, x, a, d)
        return g.sign(2 * x) * crossing(g, [f, r], [x, e]) * symbols

    return weighted(g, term)


# No symbol.


@identity()
def bubble(g, a, b):
    """Sum_x N(a,b,x) D(x) = D(a) D(b) (VMK 9.8)."""
    return weighted(g, lambda x: fuses(g, a, b, x)), g.dimension(a) * g.dimension(b)


@identity()
def shifted_bubble(g, a, b):
    """The bubble with x + 1/2 for x, which leaves out the channel 0."""
    lhs = g.sum(lambda x: fuses(g, a, b, x + HALF) * g.dimension(x + HALF))
    return lhs, g.dimension(a) * g.dimension(b) - int(a == b)


@identity()
def shifted_bubble_in_full(g, a, b):
    """False: the shift loses the channel 0."""
    lhs = g.sum(lambda x: fuses(g, a, b, x + HALF) * g.dimension(x + HALF))
    return lhs, g.dimension(a) * g.dimension(b)


@identity()
def associativity(g, a, b, c, d):
    """Fusion is associative: Sum_x N(a,b,x) N(x,c,d) = Sum_x N(b,c,x) N(a,x,d)."""
    lhs = g.sum(lambda x: fuses(g, a, b, x) * fuses(g, x, c, d))
    return lhs, g.sum(lambda x: fuses(g, b, c, x) * fuses(g, a, x, d))


@identity()
def weighted_associativity(g, a, b, c, d):
    """False: the two sums have equally many channels, but not the same ones."""
    lhs = weighted(g, lambda x: fuses(g, a, b, x) * fuses(g, x, c, d))
    return lhs, weighted(g, lambda x: fuses(g, b, c, x) * fuses(g, a, x, d))


@identity()
def hopf_link(g, a, b):
    """Sum_x D(x) R(a,b;x) R(b,a;x) = [(2a+1)(2b+1)], which is S(a,b)/S(0,0)."""
    lhs = weighted(g, lambda x: g.r_symbol(a, b, x) * g.r_symbol(b, a, x))
    return lhs, g.q_number((2 * a + 1) * (2 * b + 1))


@identity()
def unlinked(g, a, b):
    """False: the Hopf link is not two separate loops, as it is at q = 1."""
    lhs = weighted(g, lambda x: g.r_symbol(a, b, x) * g.r_symbol(b, a, x))
    return lhs, g.dimension(a) * g.dimension(b)


def _verlinde(g, a, b, c, weight):
    def s(x):
        return g.q_number((2 * x + 1) * (2 * c + 1))

    return weight * g.sum(lambda x: fuses(g, a, b, x) * s(x)), s(a) * s(b)


@identity()
def verlinde(g, a, b, c):
    """Each column of the S-matrix, over its first entry, obeys the fusion rules."""
    return _verlinde(g, a, b, c, g.dimension(c))


@identity()
def unnormalised_verlinde(g, a, b, c):
    """False: the same with the column not divided by its first entry."""
    return _verlinde(g, a, b, c, 1)


# One symbol.


@identity("a b c")
def kink(g, a, b, c):
    """Sum_x D(x) {a b x; a b c} = (-1)^(2c) (VMK 9.8), with the powers of q of one crossing."""
    lhs = weighted(g, lambda x: crossing(g, [x, c], [a, a, b, b]) * g.six_j(a, b, x, a, b, c))
    return lhs, g.sign(2 * c)


@identity("a b c")
def classical_kink(g, a, b, c):
    """False: the same with no power of q."""
    return weighted(g, lambda x: g.six_j(a, b, x, a, b, c)), g.sign(2 * c)


@identity()
def tadpole(g, a, b, c):
    """Sum_x (-1)^(a+b+x) D(x) {a b x; b a c} = delta(c,0) sqrt(D(a) D(b)) (VMK 9.8)."""
    lhs = weighted(g, lambda x: g.sign(a + b + x) * g.six_j(a, b, x, b, a, c))
    return lhs, sqrt(g.dimension(a) * g.dimension(b)) * int(c == 0)


@identity()
def unsigned_tadpole(g, a, b, c):
    """False: the same with no sign."""
    lhs = weighted(g, lambda x: g.six_j(a, b, x, b, a, c))
    return lhs, sqrt(g.dimension(a) * g.dimension(b)) * int(c == 0)


# Two symbols.


@identity()
def orthogonality(g, a, b, c, d, e, f):
    """Sum_x D(x) D(e) {a b x; c d e} {a b x; c d f} = delta(e,f) N(a,d,e) N(c,b,e) (Edmonds)."""
    lhs = weighted(g, lambda x: g.six_j(a, b, x, c, d, e) * g.six_j(d, c, x, b, a, f))
    return g.dimension(e) * lhs, int(e == f) * fuses(g, a, d, e) * fuses(g, c, b, e)


@identity("a d e")
def orthogonality_with_one_triad(g, a, b, c, d, e, f):
    """False: the sum is 0 unless (c, b, e) is admissible too."""
    lhs = weighted(g, lambda x: g.six_j(a, b, x, c, d, e) * g.six_j(d, c, x, b, a, f))
    return g.dimension(e) * lhs, int(e == f)


@identity("a d e", "c b e")
def reflected_orthogonality(g, a, b, c, d, e):
    """A row of F has norm 1, with k/2 - x for the summed spin."""
    return g.sum(lambda x: g.f_symbol(a, d, e, c, b, g.k * HALF - x) ** 2), 1


def _backcoupling(g, a, b, c, d, e, f, phase):
    def term(x):
        symbols = g.six_j(a, b, x, c, d, e) * g.six_j(a, b, x, d, c, f)
        return g.sign(e + f + x) * phase(x) * symbols

    return weighted(g, term), g.six_j(a, c, f, b, d, e)


@identity("a d e", "c b e", "a c f", "b d f")
def backcoupling(g, a, b, c, d, e, f):
    """Racah's backcoupling rule (Edmonds), with the powers of q of its crossing."""
    return _backcoupling(g, a, b, c, d, e, f, lambda x: crossing(g, [x, e, f], [a, b, c, d]))


@identity("a d e", "c b e", "a c f", "b d f")
def mirror_backcoupling(g, a, b, c, d, e, f):
    """Racah's backcoupling rule with the opposite crossing."""
    return _backcoupling(g, a, b, c, d, e, f, lambda x: crossing(g, [a, b, c, d], [x, e, f]))


@identity("a d e", "c b e", "a c f", "b d f")
def classical_backcoupling(g, a, b, c, d, e, f):
    """False: Racah's backcoupling rule as the books state it."""
    return _backcoupling(g, a, b, c, d, e, f, lambda x: 1)


@identity()
def count_of_channels(g, a, b, c, d):
    """Sum_x Sum_y D(x) D(y) {a b x; c d y}^2 counts the channels of any pairing."""
    lhs = weighted(g, lambda x: weighted(g, lambda y: g.six_j(a, b, x, c, d, y) ** 2))
    return lhs, g.sum(lambda x: fuses(g, a, c, x) * fuses(g, b, d, x))


# Three symbols.


def _biedenharn_elliott(g, a, b, c, d, e, f, p, r, s, sign):
    def term(x):
        symbols = g.six_j(a, b, x, c, d, p) * g.six_j(c, d, x, e, f, r) * g.six_j(e, f, x, b, a, s)
        return sign(a + b + c + d + e + f + p + r + s + x) * symbols

    return weighted(g, term), g.six_j(p, r, s, e, a, d) * g.six_j(p, r, s, f, b, c)


@identity("a d p", "c b p", "c f r", "e d r", "e a s", "b f s")
def biedenharn_elliott(g, a, b, c, d, e, f, p, r, s):
    """The identity of Biedenharn and Elliott (Edmonds), which has no crossing."""
    return _biedenharn_elliott(g, a, b, c, d, e, f, p, r, s, g.sign)


@identity("a d p", "c b p", "c f r", "e d r", "e a s", "b f s")
def unsigned_biedenharn_elliott(g, a, b, c, d, e, f, p, r, s):
    """False: the same with no sign."""
    return _biedenharn_elliott(g, a, b, c, d, e, f, p, r, s, lambda _: 1)


@identity("a a p")
def repeated_labels(g, a, p):
    """Biedenharn and Elliott's identity with six equal spins, and a spin 1."""
    return _biedenharn_elliott(g, a, a, a, a, a, a, p, p, 1, g.sign)


def _braid(g, a, u, v, d, e, f):
    """u crosses v: the path a, e, d by the steps u, v becomes a, f, d by the steps v, u."""
    return g.sign(a + d - e - f) * crossing(g, [a, d], [e, f]) * g.f_symbol(u, a, e, v, d, f)


def _yang_baxter(g, a, u, e, v, f, w, d, p, r, last):
    def left(x):
        return _braid(g, a, u, v, f, e, x) * _braid(g, x, u, w, d, f, r) * last(a, v, w, r, x, p)

    def right(x):
        return last(e, v, w, d, f, x) * _braid(g, a, u, w, x, e, p) * _braid(g, p, u, v, d, x, r)

    return g.sum(left), g.sum(right)


@identity("a u e", "e v f", "f w d", "a w p", "p v r", "r u d")
def yang_baxter(g, a, u, e, v, f, w, d, p, r):
    """The Yang-Baxter equation for three strands of any spins."""
    return _yang_baxter(g, a, u, e, v, f, w, d, p, r, lambda *spins: _braid(g, *spins))


@identity("a u e", "e v f", "f w d", "a w p", "p v r", "r u d")
def yang_baxter_with_a_bare_move(g, a, u, e, v, f, w, d, p, r):
    """False: an F-move in the place of one crossing."""

    def move(a, u, v, d, e, f):
        return g.f_symbol(u, a, e, v, d, f)

    return _yang_baxter(g, a, u, e, v, f, w, d, p, r, move)


NINE = "a b c", "d e f", "p r s", "a d p", "b e r", "c f s"


@identity(*NINE)
def nine_j_columns(g, a, b, c, d, e, f, p, r, s):
    """A cyclic shift of the 9j symbol's columns (Edmonds) changes it by a power of q."""
    shifted = g.nine_j(b, c, a, e, f, d, r, s, p)
    return g.nine_j(a, b, c, d, e, f, p, r, s), crossing(g, [a, d, s], [c, f, p]) * shifted


@identity(*NINE)
def nine_j_rows(g, a, b, c, d, e, f, p, r, s):
    """An exchange of two rows of the 9j symbol (Edmonds) also reverses its crossing."""
    phase = g.sign(a + b + c + d + e + f + p + r + s) * crossing(g, [a, b, d, e, s], [c, f, p, r])
    exchanged = mirror_nine_j(g, d, e, f, a, b, c, p, r, s)
    return g.nine_j(a, b, c, d, e, f, p, r, s), phase * exchanged


@identity(*NINE)
def classical_nine_j_rows(g, a, b, c, d, e, f, p, r, s):
    """False: the exchange of two rows as the books state it."""
    sign = g.sign(a + b + c + d + e + f + p + r + s)
    return g.nine_j(a, b, c, d, e, f, p, r, s), sign * g.nine_j(d, e, f, a, b, c, p, r, s)


@identity("a b e", "c d e", "a c f", "b d f")
def nine_j_with_a_zero(g, a, b, c, d, e, f):
    """A 9j symbol with a spin 0 is a 6j symbol (Edmonds). Here it stands in the middle."""
    phase = g.sign(2 * (b + c + e + f)) * crossing(g, [a, a, d, d], [e, e, f, f])
    lhs = g.nine_j(a, b, e, c, 0, c, f, b, d) ** 2 * g.dimension(b) * g.dimension(c)
    return lhs, phase * g.six_j(a, b, e, d, c, f) ** 2


# Four symbols and more.


@identity("d e f", "p r s", "a d p", "b e r", "a s t", "b f t")
def nine_j_and_six_j(g, a, b, d, e, f, p, r, s, t):
    """The sum of a 9j and a 6j symbol over a shared triad is two 6j symbols (Edmonds; VMK 12.2)."""
    lhs = weighted(g, lambda x: g.nine_j(a, b, x, d, e, f, p, r, s) * g.six_j(a, b, x, f, s, t))
    symbols = g.six_j(d, e, f, b, t, r) * g.six_j(p, r, s, t, a, d)
    return lhs, g.sign(2 * t) * crossing(g, [e, t], [f, r]) * symbols


def _ring(g, a, b, c, d, e, f, m, n, p, r, s, t):
    """The sum in the 12j symbol of the second kind, whose graph is a cube."""

    def term(x):
        upper = g.six_j(a, b, x, d, c, p) * g.six_j(c, d, x, f, e, r)
        return upper * g.six_j(e, f, x, n, m, s) * g.six_j(m, n, x, b, a, t)

    return weighted(g, term)


CUBE = "a c p", "b d p", "c e r", "d f r", "e m s", "f n s", "m a t", "n b t"


@identity(*CUBE)
def twelve_j(g, a, b, c, d, e, f, m, n, p, r, s, t):
    """The 12j symbol of the second kind, summed around another axis of its cube (VMK 12.2)."""
    lhs = g.sign(c + d + p + r) * _ring(g, a, b, c, d, e, f, m, n, p, r, s, t)
    return lhs, g.sign(m + n + s + t) * _ring(g, a, e, p, r, b, f, t, s, c, d, n, m)


@identity(*CUBE)
def unsigned_twelve_j(g, a, b, c, d, e, f, m, n, p, r, s, t):
    """False: the same with no signs."""
    lhs = _ring(g, a, b, c, d, e, f, m, n, p, r, s, t)
    return lhs, _ring(g, a, e, p, r, b, f, t, s, c, d, n, m)


@identity("a b e", "e c f", "f d t", "c d p")
def five_moves(g, a, b, c, d, e, f, p, t):
    """Five F-moves lead around the pentagon and back, with the weight of the channel p."""

    def term(x, y):
        there = g.f_symbol(a, b, e, c, f, x) * g.f_symbol(a, x, f, d, t, y)
        back = g.f_symbol(e, c, f, d, t, p) * g.f_symbol(a, b, e, p, t, y)
        return there * g.f_symbol(b, c, x, d, y, p) * back

    row = g.f_symbol(e, c, f, d, t, p)
    return g.sum(lambda x: g.sum(lambda y: term(x, y))), row * row


def _nine_j_norm(g, a, b, c, d, e, f, p, r, s, other):
    def term(x, y):
        return g.nine_j(a, b, e, c, d, f, x, y, s) * other(a, b, p, c, d, r, x, y, s)

    total = weighted(g, lambda x: weighted(g, lambda y: term(x, y)))
    return g.dimension(e) * g.dimension(f) * total, int(e == p) * int(f == r)


@identity("a b e", "c d f", "e f s", "a b p", "c d r", "p r s")
def nine_j_unitarity(g, a, b, c, d, e, f, p, r, s):
    """The 9j symbols form a unitary matrix (Edmonds)."""
    return _nine_j_norm(g, a, b, c, d, e, f, p, r, s, lambda *spins: mirror_nine_j(g, *spins))


@identity("a b e", "c d f", "e f s", "a b p", "c d r", "p r s")
def nine_j_orthogonality(g, a, b, c, d, e, f, p, r, s):
    """False: the matrix is orthogonal only at q = 1."""
    return _nine_j_norm(g, a, b, c, d, e, f, p, r, s, g.nine_j)


@identity("a b e", "c d f", "e f s", "a d p", "b c r", "p r s")
def nine_j_product(g, a, b, c, d, e, f, p, r, s):
    """Two 9j symbols compose to a third (Edmonds), with R-symbols for the signs."""

    def term(x, y):
        first, second = g.nine_j(a, b, e, c, d, f, x, y, s), g.nine_j(a, c, x, d, b, y, p, r, s)
        return first * g.r_symbol(b, d, y) * second

    rhs = g.r_symbol(c, d, f) * g.r_symbol(b, c, r) * g.nine_j(a, b, e, d, c, f, p, r, s)
    return weighted(g, lambda x: weighted(g, lambda y: term(x, y))), rhs


TRUE = [
    bubble,
    shifted_bubble,
    associativity,
    hopf_link,
    verlinde,
    kink,
    tadpole,
    orthogonality,
    reflected_orthogonality,
    backcoupling,
    mirror_backcoupling,
    count_of_channels,
    biedenharn_elliott,
    repeated_labels,
    yang_baxter,
    nine_j_columns,
    nine_j_rows,
    nine_j_with_a_zero,
    nine_j_and_six_j,
    twelve_j,
    five_moves,
    nine_j_unitarity,
    nine_j_product,
]
FALSE = [
    shifted_bubble_in_full,
    weighted_associativity,
    unlinked,
    unnormalised_verlinde,
    classical_kink,
    unsigned_tadpole,
    orthogonality_with_one_triad,
    classical_backcoupling,
    unsigned_biedenharn_elliott,
    yang_baxter_with_a_bare_move,
    classical_nine_j_rows,
    unsigned_twelve_j,
    nine_j_orthogonality,
]
