"""How a claim about whole operators is proved from a few vertices at a time.

The exhaustive method compares the whole operators. The fast one compares their factors on small
patches, which `box_action` and `move_action` make just as they make the whole. It also compares
the whole operators in their lowest sectors, which fixes a ring's sign and shows how it closes.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice, product
from typing import NamedTuple, TypeVar

from qgroup_exact.identities.statement import Case, Method, Shortcut
from qgroup_exact.lattice.operators.box import Corner, ring_sign
from qgroup_exact.lattice.operators.moves import FMove
from qgroup_exact.lattice.operators.plaquette import Plaquette, box_action, corners
from qgroup_exact.lattice.operators.sparse import Operator, matrix
from qgroup_exact.lattice.states.dimension import check_size
from qgroup_exact.lattice.states.graph import Lattice, physical
from qgroup_exact.recoupling.kernel import Kernel, Labels

T = TypeVar("T")

MAX_LEVEL = 10
MAX_WHOLE_STATES = 50_000
_LOW_STATES, _SUSPECT_BLOCKS, _BLOCK_STATES = 6, 20, 1000


class Arc(NamedTuple):
    """A plaquette's Box, or only its sign and its factors at some consecutive `corners`."""

    plaquette: Plaquette
    corners: Sequence[Corner] = ()

    def on(self, kernel: Kernel, links: Sequence[str], states: Iterable[Labels]) -> Operator:
        return matrix(box_action(self.plaquette, kernel, links, arc=self.corners), states)

    def spanned(self) -> Sequence[Corner]:
        return self.corners or corners(self.plaquette)


def arc_at(plaquette: Plaquette, link: str) -> Arc:
    """The corners at the start and at the end of a ring link."""
    ring, at = corners(plaquette), plaquette.ring.index(link)
    return Arc(plaquette, [ring[at - 1], ring[at]])


class Part(NamedTuple):
    """Operators to compare on a patch of the lattice, which `move` turns into `after`."""

    check: Callable[[Kernel, "Part", dict[str, int]], Iterator[Case]]
    lattice: Lattice
    arcs: Sequence[Arc]
    move: FMove | None = None
    after: Lattice | None = None
    named: bool = False  # whether the check depends on the names of the links

    def shape(self) -> Hashable:
        """Equal for two parts whose equations differ only in the names of the links."""
        groups: list[Sequence[str]] = [corner for arc in self.arcs for corner in arc.spanned()]
        data = [(ring_sign(len(p.ring), p.sign), len(some)) for p, some in self.arcs]
        if self.move:
            groups.append((self.move.link, *self.move.controls))
        for lattice in self.lattice, self.after or self.lattice:
            groups += lattice.vertices.values()
        numbers: dict[str, int] = {}
        pattern = [tuple(numbers.setdefault(x, len(numbers)) for x in group) for group in groups]
        names = tuple(numbers) * self.named
        return self.check, tuple(pattern), tuple(data), self.move and self.move.phase, names

    def still(self) -> list[str]:
        """The links that the operators leave unchanged."""
        moving = {name for arc in self.arcs for corner in arc.spanned() for name in corner[1:]}
        return [name for name in self.lattice.links if name not in moving]


# A part of the claim itself, after the small one that the fast method checks in its place.
Pairs = list[tuple[Part, Part]]
Source = Callable[[], Pairs]  # called when a proof runs, so that an import builds no lattice
Task = tuple[Part, dict[str, int]]


def exhaustive(pairs: Source, limit: int, max_states: int | None = MAX_WHOLE_STATES) -> Method:
    tasks = partial(_whole_tasks, pairs, max_states)
    return Method("exhaustive: every matrix element, on whole plaquettes", tasks, cases, limit)


def fast(pairs: Source, limit: int) -> Shortcut:
    text = "fast: every matrix element of the factors of Box at one or two vertices"
    return Shortcut(text, partial(_fast_tasks, pairs), cases, limit, partial(_suspects, pairs))


def cases(kernel: Kernel, task: Task) -> Iterator[Case]:
    return task[0].check(kernel, *task)


def _distinct(pairs: Source, side: int) -> Pairs:
    """One pair for each shape of the small part (0) or of the whole one (1)."""
    return list({pair[side].shape(): pair for pair in pairs()}.values())


def _tasks(parts: Iterable[Part], kernel: Kernel) -> list[Task]:
    """Each part, split by the spins of up to two links that it leaves unchanged."""
    return [
        (part, dict(zip(still, spins, strict=True)))
        for part in parts
        for still in [part.still()[:2]]
        for spins in product(kernel.levels(), repeat=len(still))
    ]


def _whole_tasks(pairs: Source, max_states: int | None, kernel: Kernel) -> list[Task]:
    wholes = [whole for _, whole in _distinct(pairs, 1)]
    if max_states:
        for part in wholes:
            check_size(kernel, part.lattice.graph, {}, "an exhaustive proof", max_states)
    return _tasks(wholes, kernel)


def _fast_tasks(pairs: Source, kernel: Kernel) -> list[Task]:
    tasks = _tasks((small for small, _ in _distinct(pairs, 0)), kernel)
    for _, part in _distinct(pairs, 1):
        lowest = islice(physical(part.lattice, Kernel(1, deformed=True)), _LOW_STATES)
        tasks += islice(_blocks(kernel, part, [(0,) * len(part.lattice.links), *lowest]), 2)
    return tasks


def _blocks(kernel: Kernel, part: Part, states: Iterable[Labels]) -> Iterator[Task]:
    """The blocks that hold some states, unless they are large."""
    still = part.still()
    at = list(map(part.lattice.links.index, still))
    for spins in dict.fromkeys(tuple(state[n] for n in at) for state in states):
        fixed = dict(zip(still, spins, strict=True))
        if not any(islice(physical(part.lattice, kernel, fixed), _BLOCK_STATES, None)):
            yield part, fixed


def _suspects(pairs: Source, kernel: Kernel, failure: Case) -> Iterator[Case]:
    """Small blocks of the whole operators that hold the failing state."""
    _, names, labels, _, _ = failure
    spins = dict(zip(names[: len(names) // 2], labels, strict=False))
    for _, part in _distinct(pairs, 0):
        if spins.keys() <= set(part.lattice.links):
            for lattice in filter(None, (part.lattice, part.after)):
                states = islice(physical(lattice, kernel, spins), _SUSPECT_BLOCKS)
                for task in _blocks(kernel, part, states):
                    yield from cases(kernel, task)


def checked(value: object, kind: type[T], example: str) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{value!r} is not a {kind.__name__}; pass one such as {example}")
    return value
