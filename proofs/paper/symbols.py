"""Definitions and properties of the symbols (Sec. II, III A, III B, App. A)"""

from fractions import Fraction
from itertools import product
from math import prod

from paper.claims import Claims, judge, minus_one_to, proved
from qgroup_exact import SU2, SU2k, sqrt
from qgroup_exact.identities import prove
from qgroup_exact.lattice import Chain, square_plaquette

claims = Claims()


def racah(group, a, b, e, c, d, f):
    """The sum in App. A 1 and the product of the triangle coefficients, term for term."""
    factorial = group.q_factorial
    tetrads = a + b + c + d, a + c + e + f, b + d + e + f
    triads = (a, b, e), (a, d, f), (c, b, f), (c, d, e)
    sums = list(map(sum, triads))
    total = sum(
        (-1) ** z
        * factorial(z + 1)
        / prod(factorial(t - z) for t in tetrads)
        / prod(factorial(z - t) for t in sums)
        for z in range(int(max(sums)), int(min(tetrads)) + 1)
    )
    return total, prod(
        factorial(x + y - z) * factorial(x - y + z) * factorial(y + z - x)
        / factorial(x + y + z + 1)
        for x, y, z in triads
    )  # fmt: skip


@claims("III B, A 1")
def definition():
    """The Racah formula, with its phase and dimensions, gives the package's F-symbols; k <= 4."""
    cases = []
    for group in map(SU2k, range(5)):
        for (a, b, e, c, d, f), value in group.f_symbols():
            total, triangles = racah(group, a, b, e, c, d, f)
            root = sqrt(group.q_number(2 * e + 1) * group.q_number(2 * f + 1) * triangles)
            cases.append(value == minus_one_to(a + b + c + d) * root * total)
    return judge(cases)


@claims("II")
def chain_links():
    """A periodic chain of L plaquettes has 3L links; L = 2 to 6."""
    return judge(len(Chain(n).lattice.links) == 3 * n for n in range(2, 7))


@claims("II")
def plaquette_operator():
    """The phase in Box has an integer exponent, so that its elements are real; k <= 3."""
    blocks = (block for k in (1, 2, 3) for block in square_plaquette().blocks(SU2k(k)))
    return judge(x.is_real() for block in blocks for x in block.entries.values())


@claims("II, IV C")
def trotter_angle():
    """Box is Hermitian, so that a magnetic step is exp(i tau Box) with tau = t/(g^2 N_T);
    k <= 3."""
    return judge(proved("hermiticity", (1, 2, 3)))


@claims("III")
def truncation():
    """Truncated F-moves are not unitary in general, and deformed ones are; k = 2, 3."""
    refuted = [prove("unitarity", SU2(k)).verdict == "refuted" for k in (2, 3)]
    return judge(refuted + proved("unitarity", (2, 3)))


@claims("III B")
def commutator():
    """[J+, J-] has the q-numbers [2m] for eigenvalues; k <= 6."""
    return judge(
        q(j + m) * q(j - m + 1) - q(j - m) * q(j + m + 1) == q(2 * m)
        for group in map(SU2k, range(7))
        for q in [group.q_number]
        for j in group.spins()
        for m in (n - j for n in range(int(2 * j) + 1))
    )


@claims("III B")
def vertex_flux():
    """Without deformation the spins at a vertex add up to at most 3k/2; k <= 8."""
    largest = {
        k: max(sum(v) for v in product(SU2(k).spins(), repeat=3) if SU2(k).admissible(*v))
        for k in range(9)
    }
    return judge(total <= Fraction(3 * k, 2) for k, total in largest.items())


@claims("III B")
def subspace():
    """The deformed physical states are among the undeformed ones; k <= 3."""
    states = square_plaquette().lattice.states
    return judge(set(states(SU2k(k))) <= set(states(SU2(k))) for k in range(4))


@claims("A 1")
def vanishing():
    """[k+2] = 0, so that [a+b+c+1]! vanishes just when a+b+c > k; k <= 12."""
    return judge(
        (prod(SU2k(k).q_number(n) for n in range(1, total + 2)) == 0) == (total > k)
        for k in range(13)
        for total in range(2 * k + 2)
    )


@claims("A 2")
def symmetries():
    """The column exchanges and inversions, with the factors v_j; k <= 5."""
    return judge(proved("symmetries", range(1, 6)))


@claims("A 2")
def orthogonality():
    """The sum over J of [j1 j2 J; j3 j4 j'][j1 j2 J; j3 j4 j] is delta(j, j') on physical labels,
    and 0 on others; k = 2."""
    group = SU2k(2)
    f, ok, every = group.f_symbol, group.admissible, group.spins()
    return judge(
        (
            sum(f(a, b, e, c, d, i) * f(a, b, e, c, d, j) for e in every)
            == int(j == i and ok(a, d, j) and ok(c, b, j))
            for a, b, c, d, j, i in product(every, repeat=6)
        ),
        "The display leaves admissibility implicit, and the text after it supplies it.",
    )


@claims("A 2")
def pentagon():
    """The pentagon identity; k <= 4."""
    return judge(proved("pentagon", range(1, 5)))


@claims("A 2")
def adjoint():
    """The symbols are real, so that the adjoint of an F-matrix exchanges e and f, and inverts it;
    k = 3."""
    group = SU2k(3)
    f, every = group.f_symbol, group.spins()
    return judge(
        (
            sum(f(a, b, x, c, d, j) * f(a, b, x, c, d, i) for x in every) == int(i == j)
            for a, b, c, d in product(every, repeat=4)
            for j, i in product(group.f_matrix(a, b, c, d).columns, repeat=2)
        ),
        "[a b f; c d e] is read as the element (e, f) of the adjoint. It is not the same number as "
        "[a b e; c d f].",
    )


claims.out_of_reach(
    "III B, III C",
    "Low-energy observables converge quickly in k, above k_c = 4.4/g - 2.5, and whether or not "
    "the Casimir is deformed.",
    "k_c is quoted from other work, and no data are given for the rest. "
    "`qgroup-exact table convergence` gives energies of a short chain.",
)
