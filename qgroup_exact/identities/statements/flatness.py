"""The joint top eigenspace of all the plaquettes of a sphere or a torus, by exact elimination."""

from collections.abc import Iterable, Iterator
from functools import partial

from qgroup_exact._progress import progress
from qgroup_exact.identities.statement import Case, Identity, Method
from qgroup_exact.lattice.operators.plaquette import box_action
from qgroup_exact.lattice.states.dimension import check_size
from qgroup_exact.lattice.states.graph import physical
from qgroup_exact.lattice.tilings.tiling import Tiling
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.kernel import Kernel

MAX_STATES = 10_000

Row = dict[int, Number]


def flat_states(tiling: Tiling) -> Identity:
    """The claim that the states with every Box at its top eigenvalue [2] span (k+1)^2 dimensions.

    That is for a torus. On a sphere the claim is that they span one.

    >>> from qgroup_exact import SU2k
    >>> from qgroup_exact.identities import prove
    >>> from qgroup_exact.lattice import honeycomb
    >>> prove(flat_states(honeycomb(2, 2, periodic=True)), SU2k(1)).verdict
    'proved'
    """
    if not isinstance(tiling, Tiling):
        raise TypeError(f"{tiling!r} is not a Tiling; pass one such as honeycomb(2, 2, True)")
    euler = len(tiling.lattice.vertices) - len(tiling.lattice.links) + len(tiling.plaquettes)
    if not tiling.closed or euler not in (0, 2):
        raise ValueError(
            f"{tiling!r} covers neither a torus nor a sphere; use honeycomb(2, 2, periodic=True)"
        )
    power = 2 - euler
    return Identity(
        "flat states",
        f"On {tiling!r}, the states in which every Box has the eigenvalue [2] span a space of "
        f"dimension {'(k+1)^2' if power else 1}.",
        Method(
            "exhaustive: Gaussian elimination on every Box - [2], on all physical states",
            partial(_tasks, tiling),
            partial(_cases, tiling, power),
            10,
        ),
        _deformed_only=True,
    )


def _tasks(tiling: Tiling, kernel: Kernel) -> list[None]:
    check_size(kernel, tiling.lattice.graph, {}, "exact elimination", MAX_STATES)
    return [None]


def _cases(tiling: Tiling, power: int, kernel: Kernel, _: None) -> Iterator[Case]:
    lattice, top = tiling.lattice, kernel.bracket(2)
    # Most equations then give one state in terms of states with less flux, which keeps them short.
    states = sorted(physical(lattice, kernel), key=sum)
    index = {state: n for n, state in enumerate(states)}
    rows: list[Row] = []
    for plaquette in tiling.plaquettes:
        box = box_action(plaquette, kernel, lattice.links)
        equations: list[Row] = [{n: -top} if top else {} for n in range(len(states))]
        for column, state in enumerate(states):
            for image, value in box(state).items():
                equations[index[image]][column] = value
        rows += filter(None, equations)
    found = len(states) - rank(progress(sorted(rows, key=max), "elimination"))
    expected = len(kernel.levels()) ** power
    yield "dimension of the joint eigenspace = that claimed", (), (), found, expected


def rank(rows: Iterable[Row]) -> int:
    """The rank of a sparse matrix.

    `solved` gives each pivot's unknown in terms of earlier ones, which may have been solved
    since; `reduced` brings an expression up to date, along with those that it uses.
    """
    solved: dict[int, Row] = {}

    def reduced(row: Row) -> Row:
        total: Row = {}
        for n, x in row.items():
            if n in solved and not solved.keys().isdisjoint(solved[n]):
                solved[n] = reduced(solved[n])
            for m, y in ((m, x * y) for m, y in solved[n].items()) if n in solved else [(n, x)]:
                total[m] = total[m] + y if m in total else y
        return {m: y for m, y in total.items() if y}

    for row in rows:
        if rest := reduced(row):
            pivot = max(rest)
            scale = -1 / rest.pop(pivot)
            solved[pivot] = {n: x * scale for n, x in rest.items()}
    return len(solved)
