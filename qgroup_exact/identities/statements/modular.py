"""The modular data: S, the twists, the total dimension and the central charge."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from operator import mul

from qgroup_exact.identities.statement import Case, Identity, Method
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.kernel import Kernel

LINK = "S(a,b) twist(a) twist(b) = S(0,0) Sum_c N(a,b,c) D(c) twist(c)"
VERLINDE = "Sum_x S(a,x) S(b,x) S(c,x)* / S(0,x) = N(a,b,c)"
CUBE = "(S T)^3 = exp(2 pi i c/8) S^2"


def _dot(kernel: Kernel, left: Iterable[Number], right: Iterable[Number]) -> Number:
    return sum(map(mul, left, right), kernel.zero)


def _cases(kernel: Kernel, a: int) -> Iterator[Case]:
    """The equations of the row a."""
    levels = kernel.levels()
    s = [[kernel.s(x, y) for y in levels] for x in levels]
    columns = list(zip(*s, strict=True))
    conjugates = [[x.conjugate() for x in row] for row in s]
    twists = [kernel.twist(x) for x in levels]
    for b in levels:
        yield "S(a,b) = S(b,a)", "ab", (a, b), s[a][b], s[b][a]
        yield "S S^dagger = 1", "ab", (a, b), _dot(kernel, s[a], conjugates[b]), int(a == b)
        loops = sum((kernel.bracket(c + 1) * twists[c] for c in kernel.fuse(a, b)), kernel.zero)
        yield LINK, "ab", (a, b), s[a][b] * twists[a] * twists[b], s[0][0] * loops
    positive = all(x.is_real() and x > 0 for x in s[0])
    yield "the first row of S is positive", "", (), int(positive), 1
    if positive:
        ratios = [x / y for x, y in zip(s[a], s[0], strict=True)]
        for b in levels:
            row = list(map(mul, ratios, s[b]))
            for c in levels:
                fused = int(kernel.admissible(a, b, c))
                yield VERLINDE, "abc", (a, b, c), _dot(kernel, row, conjugates[c]), fused
    row = list(map(mul, s[a], twists))
    for _ in range(2):
        row = [_dot(kernel, row, x) * twist for x, twist in zip(columns, twists, strict=True)]
    charge = Fraction(*definition.central_charge(levels[-1]))
    anomaly = kernel.q_power(charge * kernel.field.order / 8)
    for b in levels:
        yield CUBE, "ab", (a, b), row[b], anomaly * _dot(kernel, s[a], columns[b])


def _rows(kernel: Kernel) -> range:
    return kernel.levels()


MODULAR = Identity(
    "modular",
    f"S is symmetric and unitary, with a positive first row; {LINK}; {VERLINDE}, which is 1 if "
    f"(a,b,c) is admissible and else 0; and {CUBE}, with T the twists and c the central charge.",
    Method("exhaustive: every matrix element, and every triple of spins", _rows, _cases, 60),
    _deformed_only=True,
)
