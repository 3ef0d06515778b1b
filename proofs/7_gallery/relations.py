"""Relations among symbols with no sum: symmetries, special values and recurrences.

Each identity in FALSE is a near miss of one in TRUE. `gallery.py` runs them. Edmonds is
"Angular Momentum in Quantum Mechanics", chapter 6; every integer factor there becomes a q-number.
"""

from fractions import Fraction

from qgroup_exact import sqrt
from qgroup_exact.identities import identity

HALF = Fraction(1, 2)
TETRAHEDRON = "a b e", "c d e", "a d f", "c b f"


@identity(*TETRAHEDRON)
def regge(g, a, b, e, c, d, f):
    """Regge's symmetry: each of a, b, c, d is taken from half of their sum."""
    s = (a + b + c + d) / 2
    return g.six_j(a, b, e, c, d, f), g.six_j(s - a, s - b, e, s - c, s - d, f)


@identity(*TETRAHEDRON)
def rotation(g, a, b, e, c, d, f):
    """An F-symbol with its columns rotated differs by a sign and by roots of dimensions."""
    weight = sqrt(g.dimension(e) * g.dimension(f) / (g.dimension(a) * g.dimension(c)))
    rotated = g.f_symbol(b, e, a, d, f, c)
    return g.f_symbol(a, b, e, c, d, f), g.sign(a + c - e - f) * weight * rotated


@identity(*TETRAHEDRON)
def reflection(g, a, b, e, c, d, f):
    """Taking the four legs from k/2 changes an F-symbol only by a sign."""
    top = g.k / 2
    mirrored = g.f_symbol(top - a, top - b, e, top - c, top - d, f)
    return g.f_symbol(a, b, e, c, d, f) ** 2, mirrored**2


@identity("a b c")
def spin_zero(g, a, b, c):
    """The 6j symbol with a spin 0 (Edmonds)."""
    return g.six_j(a, b, c, 0, c, b), g.sign(a + b + c) / sqrt(g.dimension(b) * g.dimension(c))


@identity("a b c")
def spin_half(g, a, b, c):
    """A 6j symbol with a spin 1/2 (Edmonds), wherever it is admissible."""
    if c == 0 or 2 * b == g.k:
        return None
    n, s = g.q_number, a + b + c
    ratio = (
        n(s - 2 * b) * n(s - 2 * c + 1) / (n(2 * b + 1) * n(2 * b + 2) * n(2 * c) * n(2 * c + 1))
    )
    return g.six_j(a, b, c, HALF, c - HALF, b + HALF), g.sign(s) * sqrt(ratio)


@identity(*TETRAHEDRON)
def stretched(g, a, b, e, c, d, f):
    """The square of a 6j symbol with e = a + b is a product of factorials."""
    if e != a + b:
        return None
    n = g.q_factorial
    above = n(2 * a) * n(2 * b) * n(e + c + d + 1) * n(e + c - d) * n(e + d - c)
    above *= n(d + f - a) * n(c + f - b)
    below = n(2 * e + 1) * n(c + d - e) * n(a + d - f) * n(a + f - d) * n(a + d + f + 1)
    below *= n(b + c - f) * n(b + f - c) * n(b + c + f + 1)
    return g.six_j(a, b, e, c, d, f) ** 2, above / below


@identity(*TETRAHEDRON)
def pentagon_with_half(g, a, b, e, c, d, f):
    """A recurrence in half steps: Biedenharn and Elliott's rule with one spin 1/2, written out."""
    right = 0
    for x in f - HALF, f + HALF:
        factors = g.six_j(a, d, f, HALF, x, d + HALF) * g.six_j(b, c, f, HALF, x, c - HALF)
        sign = g.sign(a + b + e + 2 * c + 2 * d + f + x + HALF)
        right += sign * g.dimension(x) * factors * g.six_j(a, b, e, c - HALF, d + HALF, x)
    return g.six_j(a, b, e, c, d, f) * g.six_j(e, c, d, HALF, d + HALF, c - HALF), right


@identity(*TETRAHEDRON)
def three_term_recurrence(g, a, b, e, c, d, f):
    """The recurrence in e, from the pentagon with a spin 1. Its eigenvalue holds f."""
    right = 0
    for x in e - 1, e, e + 1:
        factors = g.six_j(a, b, e, 1, x, b) * g.six_j(d, c, e, 1, x, c)
        sign = g.sign(a + d + f + 2 * b + 2 * c + e + x + 1)
        right += sign * g.dimension(x) * factors * g.six_j(a, b, x, c, d, f)
    return g.six_j(a, b, e, c, d, f) * g.six_j(f, c, b, 1, b, c), right


@identity("a b c")
def ribbon(g, a, b, c):
    """Two crossings are a twist of the whole, against the twists of its parts."""
    return g.r_symbol(a, b, c) * g.r_symbol(b, a, c), g.twist(c) / (g.twist(a) * g.twist(b))


@identity(*TETRAHEDRON)
def regge_for_f(g, a, b, e, c, d, f):
    """Regge's symmetry about the first column, for F, which has other dimensions then."""
    s = (b + d + e + f) / 2
    return g.f_symbol(a, b, e, c, d, f), g.f_symbol(a, s - b, s - e, c, s - d, s - f)


@identity(*TETRAHEDRON)
def reflection_with_no_sign(g, a, b, e, c, d, f):
    """Taking the four legs from k/2 leaves an F-symbol as it is."""
    top = g.k / 2
    return g.f_symbol(a, b, e, c, d, f), g.f_symbol(top - a, top - b, e, top - c, top - d, f)


@identity()
def spin_zero_with_no_ceiling(g, a, b, c):
    """The 6j symbol with a spin 0, for any triangle. That is true for generic q only."""
    if (a + b + c) % 1 or 2 * max(a, b, c) > a + b + c:
        return None
    return g.six_j(a, b, c, 0, c, b), g.sign(a + b + c) / sqrt(g.dimension(b) * g.dimension(c))


@identity(*TETRAHEDRON)
def regge_with_a_late_slip(g, a, b, e, c, d, f):
    """Regge's symmetry, with a sign that is wrong only from a = 20 on."""
    s, sign = (a + b + c + d) / 2, 1 if a < 20 else -1
    return g.six_j(a, b, e, c, d, f), sign * g.six_j(s - a, s - b, e, s - c, s - d, f)


TRUE = [
    *(regge, rotation, reflection, spin_zero, spin_half, stretched),
    *(pentagon_with_half, three_term_recurrence, ribbon),
]
FALSE = [regge_for_f, reflection_with_no_sign, spin_zero_with_no_ceiling, regge_with_a_late_slip]
