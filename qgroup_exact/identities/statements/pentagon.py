"""The pentagon identity, with the paper's labels."""

from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

from qgroup_exact.identities.statement import Case, Identity, Method, Shortcut, level_pairs
from qgroup_exact.lattice.states.labellings import labellings
from qgroup_exact.recoupling import balls
from qgroup_exact.recoupling.kernel import Kernel, Labels

NAMES = "j1", "j2", "j3", "j4", "j5", "j6", "j7", "j8", "j9"
# The two end trees. Each triad occurs in every term of both sides, so elsewhere 0 = 0.
TRIADS = (
    ("j1", "j2", "j5"),
    ("j3", "j4", "j5"),
    ("j6", "j7", "j4"),
    ("j6", "j1", "j8"),
    ("j8", "j2", "j9"),
    ("j3", "j7", "j9"),
)


def sides(kernel: Any, labels: Labels, channels: Iterable[int]) -> tuple[Any, Any]:
    """Both sides, at a known level or an unknown one. The J outside `channels` must add nothing."""
    j1, j2, j3, j4, j5, j6, j7, j8, j9 = labels
    f = kernel.f
    lhs = kernel.zero
    for j in channels:
        if middle := f(j6, j7, j4, j, j1, j8):
            lhs += f(j1, j2, j5, j3, j4, j) * middle * f(j8, j7, j, j3, j2, j9)
    return lhs, f(j1, j2, j5, j9, j6, j8) * f(j6, j7, j4, j3, j5, j9)


def equation(kernel: Kernel, labels: Labels) -> Case:
    j1, j2, j3, j4 = labels[:4]
    return "pentagon", NAMES, labels, *sides(kernel, labels, kernel.channels(j1, j4, j3, j2))


def _cases(kernel: Kernel, task: Labels) -> Iterator[Case]:
    for labels in labellings(kernel, NAMES, TRIADS, {"j1": task[0], "j2": task[1]}):
        yield equation(kernel, labels)


def _reduced_tasks(kernel: Kernel) -> list[tuple[bool, Labels]]:
    """The premises come last, since a failing pentagon equation is the better witness."""
    return list(product((False, True), level_pairs(kernel)))


def _reduced_cases(kernel: Kernel, task: tuple[bool, Labels]) -> Iterator[Case | int]:
    premises, pair = task
    return _premises(kernel, *pair) if premises else _spin_half(kernel, *pair)


def _spin_half(kernel: Kernel, j1: int, j2: int) -> Iterator[Case | int]:
    """The equations with j7 = 1/2. Those that residues do not prove are evaluated exactly."""
    from qgroup_exact.identities.statements.pentagon_residues import Unsuited, screen

    try:
        proved, altered, nonzero = screen(kernel, j1, j2)
    except Unsuited as error:
        yield str(error), NAMES[:2], (j1, j2), 0, 1
        return
    yield proved
    for labels in altered + nonzero:
        yield equation(kernel, labels)
    if nonzero:
        yield "residues agree with exact arithmetic", NAMES[:2], (j1, j2), 0, 1


def _premises(kernel: Kernel, a: int, b: int) -> Iterator[Case]:
    """What the induction on j7 needs of the table; see proofs/1_recoupling/lemma_spin_half.py."""
    f = kernel.admissible_f
    for e in kernel.fuse(a, b):
        yield "[a b e; 0 e b] = 1", ("a", "b", "e"), (a, b, e), f((a, b, e, 0, e, b)), 1
    for d in kernel.levels():
        rows, columns = kernel.channels(a, b, 1, d), kernel.channels(a, d, 1, b)
        if rows or columns:
            m = [f((a, b, e, 1, d, x)) for e in rows for x in columns]
            regular = len(rows) == len(columns) and bool(
                m[0] if len(m) == 1 else m[0] * m[3] != m[1] * m[2]
            )
            yield "[a b e; 1/2 d f] is invertible", ("a", "b", "d"), (a, b, d), int(regular), 1
    if a == b == 0 and (labels := balls.disagreement(min(kernel.levels()[-1], 5))):
        yield "exact values agree with the definition", "abecdf", labels, 0, 1
    # `screen` compares the definitions of a symbol and its mirror image. An altered one has none.
    for labels, value in kernel.altered.items():
        if labels[:2] == (a, b):
            _, _, e, c, d, x = labels
            yield "[a b e; c d f] = [d c e; b a f]", "abecdf", labels, value, f((d, c, e, b, a, x))


def _suspects(kernel: Kernel, failure: Case) -> list[Case]:
    return [failure] if failure[1] == NAMES else []


PENTAGON = Identity(
    "pentagon",
    "Sum_J [j1 j2 j5; j3 j4 J] [j6 j7 j4; J j1 j8] [j8 j7 J; j3 j2 j9] "
    "= [j1 j2 j5; j9 j6 j8] [j6 j7 j4; j3 j5 j9].",
    Method("exhaustive: every equation whose end trees are admissible", level_pairs, _cases, 14),
    Shortcut(
        "fast: induction on j7 from the equations with j7 = 1/2, which are decided modulo "
        "enough primes to exceed a proven bound on their norm",
        _reduced_tasks,
        _reduced_cases,
        50,
        _suspects,
        deformed_only=True,
    ),
)
