"""The two hexagon equations, and the relations between R and the twist."""

from collections.abc import Callable, Iterator

from qgroup_exact.identities.statement import Case, Identity, Method, level_pairs
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.kernel import Kernel, Labels

NAMES = "a", "b", "c", "d", "e", "g"
HEXAGON = "R(c,a;e) [a c e; b d g] R(c,b;g) = Sum_f [c a e; b d f] R(c,f;d) [a b f; c d g]"
MIRRORED = "the hexagon equation with 1/R(y,x;z) for R(x,y;z)"
RIBBON = "R(a,b;c) R(b,a;c) twist(a) twist(b) = twist(c)"
KINK = "Sum_c D(c) R(a,a;c) = D(a) twist(a)"


def _hexagons(
    kernel: Kernel, a: int, c: int, name: str, r: Callable[..., Number]
) -> Iterator[Case]:
    """Each term has the triads (a,c,e), (b,d,e), (a,d,g) and (b,c,g), so elsewhere 0 = 0."""
    for b in kernel.levels():
        for d in kernel.levels():
            middle = kernel.channels(a, b, c, d)
            for e in kernel.channels(a, c, b, d):
                row = [(f, kernel.f(c, a, e, b, d, f) * r(c, f, d)) for f in middle]
                for g in kernel.channels(a, d, b, c):
                    lhs = r(c, a, e) * kernel.f(a, c, e, b, d, g) * r(c, b, g)
                    rhs = sum((x * kernel.f(a, b, f, c, d, g) for f, x in row), kernel.zero)
                    yield name, NAMES, (a, b, c, d, e, g), lhs, rhs


def _cases(kernel: Kernel, task: Labels) -> Iterator[Case]:
    a, b = task
    r, twist = kernel.r, kernel.twist

    def under(x: int, y: int, z: int) -> Number:
        """The inverse, as every R is checked to have modulus 1."""
        return r(y, x, z).conjugate()

    yield from _hexagons(kernel, a, b, HEXAGON, r)
    for c in kernel.fuse(a, b):
        yield "|R(a,b;c)|^2 = 1", "abc", (a, b, c), r(a, b, c) * r(a, b, c).conjugate(), 1
        yield RIBBON, "abc", (a, b, c), r(a, b, c) * r(b, a, c) * twist(a) * twist(b), twist(c)
    yield from _hexagons(kernel, a, b, MIRRORED, under)
    if a == b:
        kink = sum((kernel.bracket(c + 1) * r(a, a, c) for c in kernel.fuse(a, a)), kernel.zero)
        yield KINK, "a", (a,), kink, kernel.bracket(a + 1) * twist(a)


BRAIDING = Identity(
    "braiding",
    f"{HEXAGON}, and likewise with 1/R(y,x;z) for R(x,y;z); each R is a phase; {RIBBON}; "
    f"and {KINK}.",
    Method("exhaustive: every equation whose end trees are admissible", level_pairs, _cases, 20),
)
