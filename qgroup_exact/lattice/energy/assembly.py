"""Assemble a Hamiltonian's matrix, exact or rounded, from each plaquette's local elements."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qgroup_exact._arrays import distinct
from qgroup_exact._extras import require
from qgroup_exact._progress import progress
from qgroup_exact.lattice.operators.plaquette import Plaquette, box_action
from qgroup_exact.lattice.states.graph import Lattice, physical
from qgroup_exact.lattice.tilings.tiling import Tiling
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.kernel import Kernel

States = NDArray[np.uint8]  # one row of doubled spins for each state
Entries = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]  # rows, columns and values

_PHASES = np.array([1, 1j, -1, -1j])


@dataclass(frozen=True)
class Sector:
    """H on sorted `states` that it maps among themselves, with each link's `electric` energies."""

    tiling: Tiling
    kernel: Kernel
    g2: Fraction
    electric: Callable[[str], tuple[Number, ...]]
    states: States


def sorted_states(lattice: Lattice, kernel: Kernel, fixed: Mapping[str, int], count: int) -> States:
    """The physical states in lexicographic order. `count` only sizes the progress bar."""
    found = progress(physical(lattice, kernel, fixed), "basis", count)
    states = np.fromiter(chain.from_iterable(found), np.uint8).reshape(-1, len(lattice.links))
    return states[np.lexsort(states.T[::-1])]


def _box_entries(sector: Sector, plaquette: Plaquette, convert: Callable[[Number], Any]) -> Entries:
    """Box on a sorted sector, evaluated once for each labelling of the ring and its legs.

    Sorted by the other links and then by the ring, the states fall into runs that each hold all
    the labellings of the ring for their legs. So an element joins two states of a run that are
    as far apart as their local labellings are, and no state has to be looked up.
    """
    links, states = sector.tiling.lattice.links, sector.states
    names = [*dict.fromkeys(plaquette.legs), *sorted(plaquette.ring, key=links.index)]
    local = states[:, [links.index(name) for name in names]]
    first, rank = distinct(local)
    index = {tuple(labels.tolist()): n for n, labels in enumerate(local[first])}

    act = box_action(plaquette, sector.kernel, names, convert)
    sizes, hops = [], []

    def elements() -> Iterator[Any]:
        for labels, n in progress(index.items(), "plaquette"):
            image = act(labels)
            sizes.append(len(image))
            hops.append(np.array([index[row] - n for row in image], np.int32).tobytes())
            yield from image.values()

    values = np.fromiter(elements(), complex if convert is complex else object)
    others = [n for n, name in enumerate(links) if name not in plaquette.ring]
    keys = [np.zeros(len(states), np.uint8), *(states[:, n] for n in others)]
    order = np.lexsort(keys).astype(np.int32)  # stable, so each run stays in ring order
    rank = rank[order]
    counts = np.array(sizes)[rank]
    position = np.repeat(np.arange(len(states), dtype=np.int32), counts)
    shift = np.cumsum(sizes)[rank] - np.cumsum(counts)
    element = np.arange(len(position)) + shift[position]
    target = position + np.frombuffer(b"".join(hops), np.int32)[element]
    return order[target], order[position], values[element]


def _diagonal(sector: Sector, convert: Callable[[Number], Any]) -> NDArray[Any]:
    """The electric energy of each state, summed exactly and then converted."""
    links, states = sector.tiling.lattice.links, sector.states
    kinds: dict[tuple[Number, ...], list[int]] = {}
    for n, link in enumerate(links):
        kinds.setdefault(sector.electric(link), []).append(n)
    # The energy depends only on which spins occur on the links of each weight.
    tables = [table for table, columns in kinds.items() for _ in columns]
    spins = np.hstack([np.sort(states[:, columns], axis=1) for columns in kinds.values()])
    packed = np.ascontiguousarray(spins).view(f"V{len(links)}").ravel()
    unique, inverse = np.unique(packed, return_inverse=True)
    energies = (sum(map(tuple.__getitem__, tables, row.tobytes()), Number(0)) for row in unique)
    return np.fromiter(map(convert, energies), float if convert is float else object)[inverse]


def exact_entries(sector: Sector) -> dict[tuple[int, int], Number]:
    """Every nonzero element. Different plaquettes change different links, so none overlap."""
    if not len(sector.states):
        return {}
    entries = {(n, n): x for n, x in enumerate(_diagonal(sector, Number)) if x}
    coefficient = Number(-1 / sector.g2)
    for plaquette in sector.tiling.plaquettes:
        rows, columns, values = _box_entries(sector, plaquette, Number)
        scaled = {key: x * coefficient for key, x in {id(x): x for x in values}.items()}
        places = zip(rows.tolist(), columns.tolist(), strict=True)
        entries.update(zip(places, (scaled[id(x)] for x in values), strict=True))
    return entries


def gauge(states: States) -> NDArray[Any]:
    """The power of i, for each state, whose removal makes every Box real."""
    return (states.sum(axis=1) % 4).astype(np.int8)


def rounded_terms(sector: Sector, real_gauge: bool) -> Iterator[Entries]:
    """The electric term and then each plaquette's, in floating point."""
    if not len(sector.states):
        return
    everywhere = np.arange(len(sector.states), dtype=np.int32)
    yield everywhere, everywhere, _diagonal(sector, float)
    powers = gauge(sector.states)
    for plaquette in sector.tiling.plaquettes:
        rows, columns, values = _box_entries(sector, plaquette, complex)
        if real_gauge:
            values *= _PHASES[(powers[columns] - powers[rows]) % 4]
        real = not values.imag.any()
        if real_gauge and not real:
            raise ArithmeticError(f"Box on {plaquette!r} is not real in the real gauge")
        yield rows, columns, (values.real if real else values) / -float(sector.g2)


def sparse_matrix(sector: Sector, real_gauge: bool) -> Any:
    sparse = require("scipy.sparse", "scipy")
    shape = (len(sector.states),) * 2
    total = sparse.csr_array(shape)
    for rows, columns, values in rounded_terms(sector, real_gauge):
        total = total + sparse.csr_array((values, (rows, columns)), shape=shape)
    return total
