"""The pentagon identity, with the paper's labels."""

from collections.abc import Iterator

from qgroup_exact.identities.statement import Case, Identity, Method, level_pairs
from qgroup_exact.lattice.labellings import labellings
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


def equation(kernel: Kernel, labels: Labels) -> Case:
    j1, j2, j3, j4, j5, j6, j7, j8, j9 = labels
    f = kernel.f
    lhs = kernel.zero
    for j in kernel.channels(j1, j4, j3, j2):
        if middle := f(j6, j7, j4, j, j1, j8):
            lhs += f(j1, j2, j5, j3, j4, j) * middle * f(j8, j7, j, j3, j2, j9)
    return "pentagon", NAMES, labels, lhs, f(j1, j2, j5, j9, j6, j8) * f(j6, j7, j4, j3, j5, j9)


def _cases(kernel: Kernel, task: Labels) -> Iterator[Case]:
    for labels in labellings(kernel, NAMES, TRIADS, {"j1": task[0], "j2": task[1]}):
        yield equation(kernel, labels)


PENTAGON = Identity(
    "pentagon",
    "Sum_J [j1 j2 j5; j3 j4 J] [j6 j7 j4; J j1 j8] [j8 j7 J; j3 j2 j9] "
    "= [j1 j2 j5; j9 j6 j8] [j6 j7 j4; j3 j5 j9].",
    Method("exhaustive: every equation whose end trees are admissible", level_pairs, _cases, 16),
)
