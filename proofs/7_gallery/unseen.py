"""Identities of all three kinds that were written down after the prover was finished.

Their statements were checked at small levels, and only then given to the prover. They show how it
does on input that it was not built for.
"""

from fractions import Fraction

from qgroup_exact.identities import identity


def up_to(g, n, term):
    """Sum_{m = 0..n} term(m), for n <= k."""
    return g.sum(lambda x: term(2 * x) if 2 * x <= n else 0)


def _weierstrass(g, a, b, c, d, sign):
    def pair(x, y):
        return g.q_number(2 * x + 2 * y) * g.q_number(2 * x - 2 * y)

    return pair(a, c) * pair(b, d) + sign * pair(b, c) * pair(a, d), pair(a, b) * pair(c, d)


@identity()
def weierstrass(g, a, b, c, d):
    """Weierstrass's three-term relation, for sines."""
    return _weierstrass(g, a, b, c, d, -1)


@identity()
def weierstrass_with_a_plus(g, a, b, c, d):
    """False: the same with one sign changed."""
    return _weierstrass(g, a, b, c, d, 1)


def _partial_row(g, a, b, slip):
    n, m = 2 * a + 1, 2 * b
    if m >= n:
        return None
    total = up_to(g, m, lambda i: g.sign(i) * g.q_power(i * (n - 1) / 2) * g.q_binomial(n, i))
    return total, g.sign(m) * g.q_power(m * (n - slip) / 2) * g.q_binomial(n - 1, m)


@identity()
def partial_row(g, a, b):
    """A partial alternating sum along a row of q-binomials is one entry of the row above."""
    return _partial_row(g, a, b, 0)


@identity()
def partial_row_with_a_slip(g, a, b):
    """False: the same with another power of q."""
    return _partial_row(g, a, b, 1)


def _li_shanlan(g, a, b, power):
    p, n = 2 * a, 2 * b
    if n < p or n + 2 * p > g.k:
        return None
    total = up_to(g, p, lambda r: g.q_binomial(p, r) ** power * g.q_binomial(n + 2 * p - r, 2 * p))
    return total, g.q_binomial(n + p, p) ** power


@identity()
def li_shanlan(g, a, b):
    """Li Shanlan's sum, a case of Pfaff and Saalschuetz's, below the ceiling."""
    return _li_shanlan(g, a, b, 2)


@identity()
def li_shanlan_with_no_squares(g, a, b):
    """False: the same with no squares."""
    return _li_shanlan(g, a, b, 1)


@identity()
def even_and_odd(g):
    """Whole and half-odd spins share the total dimension equally, unless k = 0."""
    return g.sum(lambda x: g.sign(2 * x) * g.dimension(x) ** 2), int(g.k == 0)


@identity()
def even_and_odd_at_every_level(g):
    """False: the same with no exception."""
    return g.sum(lambda x: g.sign(2 * x) * g.dimension(x) ** 2), 0


def _spin_one(g, a, b, c, shift):
    n = g.q_number
    above = n(a + c - b) * n(a + b - c) - n(a + b + c + shift) * n(b + c - a)
    below = n(2 * b) * n(2 * b + 1) * n(2 * b + 2) * n(2 * c) * n(2 * c + 1) * n(2 * c + 2)
    return g.six_j(a, b, c, 1, c, b) ** 2 * below, above**2


@identity("a b c")
def spin_one(g, a, b, c):
    """The square of {a b c; 1 c b}, which is a cosine in the classical limit (Edmonds)."""
    return _spin_one(g, a, b, c, 2) if g.k >= 2 else None


@identity("a b c")
def spin_one_with_a_slip(g, a, b, c):
    """False: the same with [a+b+c+1] for [a+b+c+2]."""
    return _spin_one(g, a, b, c, 1) if g.k >= 2 else None


def _simple_current(g, a):
    top = Fraction(1, 2) * g.k
    return g.f_symbol(top, a, top - a, top, a, top - a)


@identity()
def simple_current(g, a):
    """The F-symbol of a spin between two spins k/2 is (-1)^(2a)."""
    return _simple_current(g, a), g.sign(2 * a)


@identity()
def simple_current_of_the_level(g, a):
    """False: it is (-1)^(2ak)."""
    return _simple_current(g, a), g.sign(2 * a * g.k)


def _twice_stretched(g, a, b, c, shift):
    if 2 * (a + b) > g.k:
        return None
    f = g.q_factorial
    symbol, below = g.six_j(a, b, a + b, a, b, c), f(a + b - c) * f(a + b + c + shift)
    return symbol * below, g.sign(2 * a + 2 * b) * f(2 * a) * f(2 * b)


@identity("a b c")
def twice_stretched(g, a, b, c):
    """{a b a+b; a b c} is a quotient of four factorials (VMK 9.5)."""
    return _twice_stretched(g, a, b, c, 1)


@identity("a b c")
def twice_stretched_with_a_slip(g, a, b, c):
    """False: the same with [a+b+c]! for [a+b+c+1]!."""
    return _twice_stretched(g, a, b, c, 0)


def _handle(g, a, weight):
    def term(x, y):
        return weight(x) * g.dimension(y) if g.admissible(a, x, y) else 0

    total = g.sum(lambda x: g.sum(lambda y: term(x, y)))
    return total, g.dimension(a) * g.total_dimension() ** 2


@identity()
def handle(g, a):
    """Sum_xy N(a,x,y) D(x) D(y) is D(a) times the square of the total dimension."""
    return _handle(g, a, g.dimension)


@identity()
def twisted_handle(g, a):
    """False: the same with a twist on x."""
    return _handle(g, a, lambda x: g.dimension(x) * g.twist(x))


def _four_to_one(g, a, b, c, e, f, p, r, s, weight):
    def term(x, d):
        three = g.six_j(a, b, x, c, d, p) * g.six_j(c, d, x, e, f, s) * g.six_j(e, f, x, b, a, r)
        sign = g.sign(a + b + c + d + e + f + p + r + s + x)
        return sign * g.dimension(x) * g.dimension(d) * three * g.six_j(p, s, r, e, a, d)

    return weight * g.sum(lambda x: g.sum(lambda d: term(x, d))), g.six_j(p, s, r, f, b, c)


@identity("p s r", "e a r")
def four_to_one(g, a, b, c, e, f, p, r, s):
    """Biedenharn and Elliott's identity solved for one symbol: a double sum of four."""
    return _four_to_one(g, a, b, c, e, f, p, r, s, g.dimension(r))


@identity("p s r", "e a r")
def four_to_one_with_no_weight(g, a, b, c, e, f, p, r, s):
    """False: the same with no D(r)."""
    return _four_to_one(g, a, b, c, e, f, p, r, s, 1)


def _verlinde(g, a, b, c, power):
    def s(x, y):
        return g.q_number((2 * x + 1) * (2 * y + 1))

    total = g.sum(lambda x: s(a, x) * s(b, x) * s(c, x) / s(0, x) ** power)
    return total, int(g.admissible(a, b, c)) * g.total_dimension() ** 2


@identity()
def verlinde_formula(g, a, b, c):
    """Verlinde's formula: Sum_x S(a,x) S(b,x) S(c,x) / S(0,x) = N(a,b,c), with S not normalized."""
    return _verlinde(g, a, b, c, 1)


@identity()
def verlinde_formula_with_a_square(g, a, b, c):
    """False: the same with S(0,x)^2 below."""
    return _verlinde(g, a, b, c, 2)


TRUE = [
    weierstrass,
    partial_row,
    li_shanlan,
    even_and_odd,
    spin_one,
    simple_current,
    twice_stretched,
    handle,
    four_to_one,
    verlinde_formula,
]
FALSE = [
    weierstrass_with_a_plus,
    partial_row_with_a_slip,
    li_shanlan_with_no_squares,
    even_and_odd_at_every_level,
    spin_one_with_a_slip,
    simple_current_of_the_level,
    twice_stretched_with_a_slip,
    twisted_handle,
    four_to_one_with_no_weight,
    verlinde_formula_with_a_square,
]
UNDECIDED = [verlinde_formula]
