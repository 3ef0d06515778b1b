"""The column exchanges and inversions of the F-symbol."""

from collections.abc import Callable, Iterator
from typing import Any

from qgroup_exact.identities.statement import Case, Identity, Method, level_pairs
from qgroup_exact.lattice.states.labellings import labellings
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.exact import root_of_brackets
from qgroup_exact.recoupling.kernel import Kernel, Labels

NAMES = "a", "b", "e", "c", "d", "f"
TRIADS = ("a", "b", "e"), ("c", "d", "e"), ("a", "d", "f"), ("c", "b", "f")


def v(kernel: Kernel, n: int) -> Number:
    """v_j = (-1)^-j sqrt(D(j))."""
    return kernel.phase(-n) * root_of_brackets(kernel.field, n + 1)


def relations(
    symbol: Callable[..., Any], weight: Callable[[int], Any], labels: Labels
) -> Iterator[tuple[str, Any, Any]]:
    """Each equation with its sides, at a known level or an unknown one. The weight is v."""
    a, b, e, c, d, f = labels
    value = symbol(*labels)
    yield "[a b e; c d f] = [b a e; d c f]", value, symbol(b, a, e, d, c, f)
    yield "[a b e; c d f] = [c d e; a b f]", value, symbol(c, d, e, a, b, f)
    yield "[a b e; c d f] = [c b f; a d e]", value, symbol(c, b, f, a, d, e)
    yield "[a b e; c d f] = [a d f; c b e]", value, symbol(a, d, f, c, b, e)
    sides = weight(a) * weight(c) * value, weight(e) * weight(f) * symbol(e, b, a, f, d, c)
    yield "v_a v_c [a b e; c d f] = v_e v_f [e b a; f d c]", *sides


def _cases(kernel: Kernel, task: Labels) -> Iterator[Case]:
    vs = [v(kernel, n) for n in kernel.levels()]
    for labels in labellings(kernel, NAMES, TRIADS, {"a": task[0], "b": task[1]}):
        for text, lhs, rhs in relations(kernel.f, vs.__getitem__, labels):
            yield text, NAMES, labels, lhs, rhs


SYMMETRIES = Identity(
    "symmetries",
    "[a b e; c d f] = [b a e; d c f] = [c d e; a b f] = [c b f; a d e] = [a d f; c b e] "
    "= (v_e v_f / v_a v_c) [e b a; f d c], with v_j = (-1)^-j sqrt(D(j)).",
    Method("exhaustive: every admissible symbol, from its own definition", level_pairs, _cases, 30),
)
