"""Flux hierarchy inversion, step by step (Sec. IV B, App. B 2)

As in the paper, j' = j + 1/2 and j is a low flux; J is the control, and g is gamma.
"""

from fractions import Fraction
from math import prod

from paper.claims import HALF, Claims, judge, minus_one_to, proved
from paper.symbols import racah
from qgroup_exact import SU2, SU2k
from qgroup_exact.identities import prove
from qgroup_exact.lattice import tadpoles

claims = Claims()
LEVELS = range(2, 10)


def pairs(admissible=True):
    """Each group, j, j', J and gamma, by default only where the element is allowed."""
    for k in LEVELS:
        group = SU2k(k)
        for j in group.spins()[: k // 2]:
            for control in range(k // 2 + 1):
                if not admissible or all(group.admissible(x, x, control) for x in (j, j + HALF)):
                    yield group, j, j + HALF, control, Fraction(k - 1, 2) - 2 * j


def element(group, new, old, control):
    return minus_one_to(old - new) * group.f_symbol(old, HALF, new, new, control, old)


def run(group, first, last):
    """[first]...[last], in either direction."""
    low, high = sorted((int(first), int(last)))
    return prod(map(group.q_number, range(low, high + 1)))


def same(*values):
    return all(x == values[0] for x in values)


@claims("IV B, B 2")
def persymmetry():
    """Box''' is persymmetric; k <= 9."""
    return judge(proved("persymmetry", range(1, 10)))


@claims("IV B, B 2")
def half_the_work():
    """The symmetry leaves half of the elements above the diagonal to compute, rounded up;
    k <= 9."""
    return judge(
        len({loop.box[n][n + 1] for n in range(len(loop.spins) - 1)}) <= len(loop.spins) // 2
        for k in LEVELS
        for loop in tadpoles(SU2k(k))
    )


@claims("B 2")
def example():
    """At k = 7 and J = 1, <1/2|Box'''|1> = <5/2|Box'''|3>."""
    low, high = element(SU2k(7), HALF, 1, 1), element(SU2k(7), 5 * HALF, 3, 1)
    return judge([low == high != 0], f"Both are {low}.")


@claims("B 2")
def deformed_only():
    """The undeformed operator lacks the symmetry; k = 2 to 6."""
    return judge(prove("persymmetry", SU2(k)).verdict == "refuted" for k in range(2, 7))


@claims("B 2")
def shift():
    """The inversion shifts j and j' by gamma = (k-1)/2 - 2j, and 4 gamma is even; k <= 9."""
    return judge(
        (j + g, i + g) == (group.k * HALF - i, group.k * HALF - j) and g >= 0 and 4 * g % 2 == 0
        for group, j, i, _, g in pairs()
    )


@claims("B 2")
def mirror():
    """[n] = [k+2-n]; k <= 9."""
    return judge(
        SU2k(k).q_number(n) == SU2k(k).q_number(k + 2 - n) for k in LEVELS for n in range(k + 3)
    )


@claims("B 2")
def first_triangle():
    """Each line of the chain for the triangle coefficient of (j, 1/2, j'); k <= 9."""
    return judge(
        same(
            group.triangle(j + g, HALF, i + g),
            fact(2 * j + 2 * g) / fact(2 * j + 2 * g + 2),
            fact(k - 2 * j - 1) / fact(k - 2 * j + 1),
            1 / run(group, k - 2 * j, k - 2 * j + 1),
            1 / run(group, 2 * j + 2, 2 * j + 1),
            fact(2 * j) / fact(2 * j + 2),
            group.triangle(j, HALF, i),
        )
        for group, j, i, _, g in pairs()
        for k, fact in [(group.k, group.q_factorial)]
    )


@claims("B 2")
def second_triangle():
    """Each line of the chain for (j, J, j), and the exchange of j and j' in it; k <= 9."""
    return judge(
        same(
            group.triangle(j + g, c, j + g) / fact(c) ** 2,
            fact(2 * j + 2 * g - c) / fact(2 * j + 2 * g + c + 1),
            fact(k - 1 - 2 * j - c) / fact(k - 2 * j + c),
            1 / run(group, k - 2 * j - c, k - 2 * j + c),
            1 / run(group, 2 * j + c + 2, 2 * j - c + 2),
            1 / run(group, 2 * i + c + 1, 2 * i - c + 1),
            fact(2 * i - c) / fact(2 * i + c + 1),
            group.triangle(i, c, i) / fact(c) ** 2,
        )
        and group.triangle(i + g, c, i + g) == group.triangle(j, c, j)
        for group, j, i, c, g in pairs()
        for k, fact in [(group.k, group.q_factorial)]
    )


@claims("B 2")
def inequalities():
    """The triangle and fusion conditions change places under the inversion; k <= 9."""
    return judge(
        (j + i + 2 * g >= HALF) == (j + i + HALF <= k)
        and (j + i + 2 * g + HALF <= k) == (j + i >= HALF)
        and (2 * j + 2 * g >= c) == (2 * i + c <= k)
        and (2 * j + 2 * g + c <= k) == (2 * i >= c)
        and group.admissible(j + g, HALF, i + g) == group.admissible(j, HALF, i)
        and group.admissible(j + g, c, j + g) == group.admissible(i, c, i)
        for group, j, i, c, g in pairs(admissible=False)
        for k in [group.k]
    )


@claims("B 2")
def one_term():
    """The Racah sum has one term, at 2j' + J, which moves up by 2 gamma; k <= 9."""

    def ends(j, i, c):
        return max(j + i + HALF, 2 * j + c, 2 * i + c), min(j + i + HALF + c, 2 * j + 2 * i)

    return judge(
        (
            same(2 * i + c, *ends(j, i, c)) and same(2 * i + c + 2 * g, *ends(j + g, i + g, c))
            for _, j, i, c, g in pairs()
        ),
        "The text there calls J_min the upper and J_max the lower bound; the two are equal.",
    )


@claims("B 2")
def factorials():
    """Each line of the chain for the factorials, and the sign (-1)^(2 gamma) of the sum; k <= 9."""
    return judge(
        same(
            fact(2 * i + c + 2 * g + 1) / fact(2 * j + 2 * g - c),
            run(group, 2 * j + 2 * g - c + 1, 2 * j + c + 2 * g + 2),
            run(group, k - c - 2 * j, k + 1 + c - 2 * j),
            run(group, 2 * j + c + 2, 2 * j - c + 1),
            fact(2 * i + c + 1) / fact(2 * j - c),
        )
        and racah(group, j + g, HALF, i + g, i + g, c, j + g)[0]
        == minus_one_to(2 * g) * racah(group, j, HALF, i, i, c, j)[0]
        for group, j, i, c, g in pairs()
        for k, fact in [(group.k, group.q_factorial)]
    )


@claims("B 2")
def dimensions():
    """Each line of the chains in which D(j) and D(j') change places; k <= 9."""
    return judge(
        same(d(i + g), q(group.k + 2 - 2 * i), q(2 * i), q(2 * j + 1), d(j))
        and same(d(j + g), q(group.k - 2 * j), q(2 * j + 2), q(2 * i + 1), d(i))
        for group, j, i, _, g in pairs()
        for q, d in [(group.q_number, group.dimension)]
    )
