"""The phased moves take Box to Box''' through the paper's stated forms."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

from qgroup_exact.identities.statement import (
    Case,
    Identity,
    Method,
    Shortcut,
    equal_operators,
    level_pairs,
)
from qgroup_exact.identities.statements import paper_forms as forms
from qgroup_exact.lattice.operators.moves import FMove, move_action
from qgroup_exact.lattice.operators.plaquette import box_action, square_plaquette
from qgroup_exact.lattice.operators.sparse import Operator, Vector, adjoint, compose, matrix
from qgroup_exact.lattice.states.graph import physical
from qgroup_exact.lattice.states.labellings import labellings
from qgroup_exact.recoupling.kernel import Kernel, Labels

Form = Callable[[Kernel, Labels], Vector]

_SQUARE = square_plaquette()
_LINKS = _SQUARE.lattice.links
_STEPS = (
    ("F1 Box F1^dagger = the form with three F-symbols", forms.after_f1),
    ("F2 F1 Box F1^dagger F2^dagger = the form with two F-symbols", forms.after_f2),
    ("F3 F2 F1 Box F1^dagger F2^dagger F3^dagger = Box'''", forms.after_f3),
)
# For each move: the form before and after it, and the links at whose vertices those differ.
_LOCAL_STEPS: tuple[tuple[Form, Form, tuple[str, ...]], ...] = (
    (forms.left_half, forms.left_half_after_f1, ("q_l",)),
    (forms.after_f1, forms.after_f2, _SQUARE.stages[1].ring),
    (forms.after_f2, forms.after_f3, _SQUARE.stages[2].ring),
)


def _moved(kernel: Kernel, move: FMove, box: Operator) -> Operator:
    forward = matrix(move_action(move, kernel, _LINKS), box)
    return compose(compose(forward, box), adjoint(forward))


def _elements(kernel: Kernel, legs: Labels) -> Iterator[Case]:
    """Nothing changes a leg, so fixing the first few leaves whole blocks."""
    fixed = dict(zip(_SQUARE.legs, legs, strict=False))
    box = matrix(partial(forms.four_symbols, kernel), physical(_SQUARE.lattice, kernel, fixed))
    built = matrix(box_action(_SQUARE, kernel, _LINKS), box)
    yield from equal_operators(
        "Box from the graph = the four-symbol definition", _LINKS, built, box
    )
    for move, (equation, form) in zip(_SQUARE.moves, _STEPS, strict=True):
        moved = _moved(kernel, move, box)
        box = matrix(partial(form, kernel), physical(move.after, kernel, fixed))
        yield from equal_operators(equation, _LINKS, moved, box)


def _local_tasks(kernel: Kernel) -> list[tuple[int, Labels]]:
    return list(product(range(len(_LOCAL_STEPS)), level_pairs(kernel)))


def _local(kernel: Kernel, task: tuple[int, Labels]) -> Iterator[Case]:
    """One move on its own patch, with every other link set to 0; see lemma_patches.py."""
    step, pair = task
    move, (old, new, active) = _SQUARE.moves[step], _LOCAL_STEPS[step]
    before, after = move.before.patch(active), move.after.patch(active)
    fixed = {link: 0 for link in _LINKS if link not in before.links}
    fixed.update(zip(move.controls[:2], pair, strict=True))
    box, expected = (
        matrix(partial(form, kernel), labellings(kernel, _LINKS, patch.vertices.values(), fixed))
        for form, patch in ((old, before), (new, after))
    )
    equation = f"the effect of {move.name} on its own patch"
    return equal_operators(equation, _LINKS, _moved(kernel, move, box), expected)


def _suspects(kernel: Kernel, failure: Case) -> Iterator[Case]:
    """Blocks of the whole plaquette that hold the failing patch, kept small by a leg of 0."""
    _, _, (ql, _, _, qr, lt, lb, rt, rb, *_), _, _ = failure
    blocks = [(ql, 0, qr, 0), (ql, 0, rb, rt), *((lt, lb, 0, n) for n in kernel.levels())]
    for legs in blocks:
        yield from _elements(kernel, legs)


DIAGONALIZATION = Identity(
    "diagonalization",
    "F3 F2 F1 Box F1^dagger F2^dagger F3^dagger = Box''', by way of the paper's forms.",
    Method("exhaustive: every matrix element, on the whole plaquette", level_pairs, _elements, 10),
    Shortcut(
        "fast: each move conjugates the factors of Box on its own patch of the lattice",
        _local_tasks,
        _local,
        20,
        _suspects,
    ),
)
