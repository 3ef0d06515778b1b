"""States and sectors found on the graph, against the paper's formulas."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from qgroup_exact.identities.statement import Case, Identity, Method, Shortcut, Value
from qgroup_exact.lattice.operators.plaquette import square_plaquette
from qgroup_exact.lattice.states import paper_counts
from qgroup_exact.lattice.states.graph import Lattice, control_sectors, physical
from qgroup_exact.lattice.states.labellings import labellings
from qgroup_exact.recoupling.kernel import Kernel, Labels

Count = Callable[[Kernel, Lattice], int]

_FORMULAS: dict[str, tuple[Callable[[int, int], int], Callable[[int], Value]]] = {
    "4": (paper_counts.n_4, paper_counts.total_4),
    "3": (paper_counts.n_3, paper_counts.total_3),
    "1": (paper_counts.n_1, paper_counts.total_1),
}


def _listed(kernel: Kernel, lattice: Lattice) -> int:
    return sum(1 for _ in physical(lattice, kernel))


def _summed(kernel: Kernel, lattice: Lattice) -> int:
    """Add a vertex at a time, and sum over each link once no later vertex needs it."""
    vertices = list(lattice.vertices.values())
    cut: list[str] = []
    ways: dict[Labels, int] = {(): 1}  # for each labelling of the cut
    while vertices:
        vertex = max(vertices, key=lambda names: len({*names} & {*cut}))
        vertices.remove(vertex)
        links = [*dict.fromkeys([*cut, *vertex])]
        kept = [n for n, link in enumerate(links) if any(link in later for later in vertices)]
        total: Counter[Labels] = Counter()
        for spins, count in ways.items():
            for state in labellings(kernel, links, [vertex], dict(zip(cut, spins, strict=True))):
                total[tuple(state[n] for n in kept)] += count
        cut, ways = [links[n] for n in kept], total
    return ways[()]


def _states(count: Count, kernel: Kernel, lattice: Lattice, where: str) -> Iterator[Case]:
    k = kernel.levels()[-1]
    found = count(kernel, lattice)
    trace = paper_counts.transfer_dimension(k, kernel.deformed)
    yield f"physical states {where} = Tr A^4", (), (), found, trace
    if kernel.deformed:
        yield f"physical states {where} = h(k)", (), (), found, paper_counts.closed_dimension(k)


def _sectors(kernel: Kernel, lattice: Lattice, link: str, name: str, index: str) -> Iterator[Case]:
    k = kernel.levels()[-1]
    formula, total = _FORMULAS[index]
    sizes = Counter(map(len, control_sectors(lattice, kernel, [link]).values()))
    if index == "1":
        del sizes[1]  # Box''' vanishes on a single level, and n_1 leaves those sectors out.
    for m in range(1, k + 2):
        yield (
            f"sectors of {name} with {m} levels = n_{index}({m}, k)",
            (),
            (),
            sizes[m],
            formula(m, k),
        )
    yield f"sectors of {name} = N_{index}(k)", (), (), sizes.total(), total(k)


def _stages(kernel: Kernel) -> range:
    """The formulas for the modified lattices and the sectors are those of the deformed theory."""
    return range(len(square_plaquette().stages) if kernel.deformed else 1)


def _cases(count: Count, kernel: Kernel, stage: int) -> Iterator[Case]:
    square = square_plaquette()
    if stage == 0:
        yield from _states(count, kernel, square.lattice, "of the plaquette")
        return
    move = square.moves[stage - 1]
    yield from _states(count, kernel, move.after, f"after {move.name}")
    for lattice in move.before, move.after:
        yield from _sectors(kernel, lattice, move.link, move.name, str(len(set(move.controls))))
    if stage == len(square.moves):
        yield from _sectors(kernel, move.after, square.stages[-1].ring[0], "G", "1")


def _suspects(kernel: Kernel, failure: Case) -> list[Case]:
    return [failure]


COUNTS = Identity(
    "counts",
    "The physical states number Tr A^4 = h(k) (plus 1/32 for even k), and the control sectors "
    "n_4, n_3 and n_1, with totals N_4, N_3 and N_1.",
    Method(
        "exhaustive: every state and sector enumerated on the graph",
        _stages,
        partial(_cases, _listed),
        22,
    ),
    Shortcut(
        "fast: states counted on the graph vertex by vertex, and every sector enumerated",
        _stages,
        partial(_cases, _summed),
        40,
        _suspects,
    ),
    _undeformed_claim="The physical states of the plaquette number Tr A^4.",
)
