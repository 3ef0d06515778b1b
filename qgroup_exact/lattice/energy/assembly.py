"""Assemble a Hamiltonian's matrix, exact or rounded, from each plaquette's local elements."""

from array import array
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qgroup_exact._arrays import distinct, row_order
from qgroup_exact._extras import require
from qgroup_exact._progress import progress
from qgroup_exact.lattice.operators.plaquette import Plaquette, box_action
from qgroup_exact.lattice.states.graph import Lattice, meetings
from qgroup_exact.lattice.states.labellings import walk_order
from qgroup_exact.lattice.tilings.tiling import Tiling
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.numeric.scalars import RoundedKernel

States = NDArray[np.uint8]  # one row of doubled spins for each state
Entries = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]  # rows, columns and values

_PHASES = np.array([1, 1j, -1, -1j])
_BYTES = 1 << 24  # of partial states that are extended at a time


@dataclass(frozen=True)
class Sector:
    """H on sorted `states` that it maps among themselves, with each link's `electric` energies."""

    tiling: Tiling
    kernel: Kernel
    g2: Fraction
    electric: Callable[[str], tuple[Number, ...]]
    states: States


def _fusion_table(kernel: Kernel) -> NDArray[np.bool_]:
    levels = kernel.levels()
    table = np.zeros((len(levels),) * 3, bool)
    for a, b in product(levels, repeat=2):
        table[a, b, list(kernel.fuse(a, b))] = True
    return table


def _blocks_of_states(
    lattice: Lattice, kernel: Kernel, fixed: Mapping[str, int]
) -> Iterator[States]:
    """The walk of `physical`, on many partial states at once."""
    place = {name: n for n, name in enumerate(lattice.links)}
    steps, table = list(walk_order(meetings(lattice), fixed)), _fusion_table(kernel)
    levels, rows = np.arange(len(table), dtype=np.uint8), max(1, _BYTES // len(table) // len(place))
    stack = [(0, np.zeros((1, len(place)), np.uint8))]
    while stack:
        depth, states = stack.pop()
        if depth == len(steps):
            yield states
            continue
        link, closed = steps[depth]
        options = levels[levels == fixed[link]] if link in fixed else levels
        allowed = np.ones((len(states), len(options)), bool)
        for triad in closed:
            allowed &= table[tuple(options if n == link else states[:, [place[n]]] for n in triad)]
        row, option = np.nonzero(allowed)
        states = states.take(row, axis=0)
        states[:, place[link]] = options[option]
        stack += [(depth + 1, states[n : n + rows]) for n in range(0, len(states), rows)]


def sorted_states(lattice: Lattice, kernel: Kernel, fixed: Mapping[str, int], count: int) -> States:
    """The physical states in lexicographic order. `count` only sizes the progress bar."""
    blocks = progress(_blocks_of_states(lattice, kernel, fixed), "basis", count, len)
    states = np.vstack([np.zeros((0, len(lattice.links)), np.uint8), *blocks])
    return states.take(row_order(states), axis=0)


def _box_entries(
    sector: Sector, plaquette: Plaquette, kernel: Any, finish: Callable[[Any, Any], Any]
) -> Entries:
    """Box on a sorted sector, evaluated once for each labelling of the ring and its legs.

    Sorted by the other links and then by the ring, the states fall into runs that each hold all
    the labellings of the ring for their legs. So an element joins two states of a run that are
    as far apart as their local labellings are, and no state has to be looked up.

    `finish` maps the local elements, given the change of `gauge` that each one makes.
    """
    links, states = sector.tiling.lattice.links, sector.states
    names = [*dict.fromkeys(plaquette.legs), *sorted(plaquette.ring, key=links.index)]
    local = states[:, [links.index(name) for name in names]]
    first, rank = distinct(local)
    index = {tuple(labels): n for n, labels in enumerate(local[first].tolist())}

    act = box_action(plaquette, kernel, names)
    lengths, hops = array("q"), array("q")

    def elements() -> Iterator[Any]:
        for labels, n in progress(index.items(), "plaquette"):
            image = act(labels)
            lengths.append(len(image))
            hops.extend([index[row] - n for row in image])
            yield from image.values()

    values = np.fromiter(elements(), object if kernel is sector.kernel else complex)
    sizes, jumps = np.array(lengths, np.int64), np.array(hops, np.int64)
    source, powers = np.repeat(np.arange(len(sizes), dtype=np.int64), sizes), gauge(local[first])
    values = finish(values, (powers[source] - powers[source + jumps]) % 4)
    others = [n for n, name in enumerate(links) if name not in plaquette.ring]
    order = row_order(states[:, others]).astype(np.int32)  # stable, so a run stays in ring order
    rank = rank[order]
    counts = sizes[rank]
    position = np.repeat(np.arange(len(states), dtype=np.int64), counts)
    shift = np.cumsum(sizes, dtype=np.int64)[rank] - np.cumsum(counts, dtype=np.int64)
    element = np.arange(len(position), dtype=np.int64) + np.repeat(shift, counts)
    target = position + jumps[element]
    return order[target], np.repeat(order, counts), values[element]


def _diagonal(sector: Sector, convert: Callable[[Number], Any]) -> NDArray[Any]:
    """The electric energy of each state, summed exactly and then converted."""
    links, states = sector.tiling.lattice.links, sector.states
    kinds: dict[tuple[Number, ...], list[int]] = {}
    for n, link in enumerate(links):
        kinds.setdefault(sector.electric(link), []).append(n)
    # The energy depends only on which spins occur on the links of each weight.
    tables = [table for table, columns in kinds.items() for _ in columns]
    blocks = (states.take(columns, axis=1).astype(np.int32) for columns in kinds.values())
    spins = np.hstack([np.sort(block).astype(np.uint8) for block in blocks])  # quicker on 32 bits
    first, inverse = distinct(spins)
    rows = progress(spins[first].tolist(), "electric energies")
    energies = (sum(map(tuple.__getitem__, tables, row), Number(0)) for row in rows)
    return np.fromiter(map(convert, energies), float if convert is float else object)[inverse]


def exact_entries(sector: Sector) -> dict[tuple[int, int], Number]:
    """Every nonzero element. Different plaquettes change different links, so none overlap."""
    if not len(sector.states):
        return {}
    entries = {(n, n): x for n, x in enumerate(_diagonal(sector, Number)) if x}
    coefficient = Number(-1 / sector.g2)
    for plaquette in sector.tiling.plaquettes:
        rows, columns, values = _box_entries(sector, plaquette, sector.kernel, lambda x, _: x)
        scaled = {key: x * coefficient for key, x in {id(x): x for x in values}.items()}
        places = zip(rows.tolist(), columns.tolist(), strict=True)
        entries.update(zip(places, (scaled[id(x)] for x in values), strict=True))
    return entries


def gauge(states: States) -> NDArray[Any]:
    """The power of i, for each state, whose removal makes every Box real."""
    return (states.sum(axis=1, dtype=np.int64) % 4).astype(np.int8)


def rounded_terms(sector: Sector, real_gauge: bool) -> Iterator[Entries]:
    """The electric term and then each plaquette's, in floating point."""
    if not len(sector.states):
        return
    everywhere = np.arange(len(sector.states), dtype=np.int32)
    yield everywhere, everywhere, _diagonal(sector, float)
    kernel = RoundedKernel(sector.kernel)

    def finish(values: NDArray[Any], turns: NDArray[Any]) -> NDArray[Any]:
        if real_gauge:
            values *= _PHASES[turns]
        real = not values.imag.any()
        if real_gauge and not real:
            raise ArithmeticError("Box is not real in the real gauge; please report it")
        return (values.real if real else values) / -float(sector.g2)

    for plaquette in progress(sector.tiling.plaquettes, "plaquettes"):
        yield _box_entries(sector, plaquette, kernel, finish)


def sparse_matrix(sector: Sector, real_gauge: bool) -> Any:
    sparse = require("scipy.sparse", "scipy")
    shape = (len(sector.states),) * 2
    parts = [sparse.csr_array(shape)]
    for n, (rows, columns, values) in enumerate(rounded_terms(sector, real_gauge), 2):
        parts.append(sparse.csr_array((values, (rows, columns)), shape=shape))
        for _ in range((n & -n).bit_length() - 1):  # Add parts of equal size, as a counter carries.
            parts.append(parts.pop() + parts.pop())
    total = parts.pop()
    while parts:
        total = total + parts.pop()
    return total
