"""The states of a lattice and the sectors of a link, as lattice points. Spins are doubled."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from qgroup_exact.identities.every_level.theorem import Equation, reused
from qgroup_exact.identities.every_level.theorems.ehrhart import (
    QuasiPolynomial,
    Vector,
    counting_function,
)
from qgroup_exact.identities.every_level.theorems.foundations import fuse
from qgroup_exact.lattice.operators.plaquette import square_plaquette
from qgroup_exact.lattice.states import paper_counts
from qgroup_exact.lattice.states.graph import Lattice, control_sectors
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.unknown.integers import Region, Undecided
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel
from qgroup_exact.recoupling.unknown.summation import summed, symbolic


def _slacks(k: Any, triad: Sequence[Any], deformed: bool) -> list[Any]:
    """What must not be negative at a vertex, whose three spins must also have an even sum."""
    total = sum(triad)
    ceilings = [2 * k - total] if deformed else [k - x for x in triad]
    return [total - 2 * x for x in triad] + ceilings


def separate_legs(region: Region) -> Iterator[Equation]:
    """A lemma: the plaquette has four legs, so that Tr A^4 counts its states."""
    square = square_plaquette()
    sizes = len(square.ring), len(square.lattice.links)
    yield Equation("the plaquette is a ring of four links and four legs", {}, sizes == (4, 8), True)


@reused
def vertex_rules(region: Region) -> Iterator[Equation]:
    """Lemmas: `_slacks` are the fusion rules, and A[x][y] counts the spins of the third link."""
    deformed = region.choose([True, False])
    k, x, y = (region.integer(2) for _ in range(3))
    labels = {"k": k, "a": x / 2, "b": y / 2}

    def admissible(z: Any, k: Any, x: Any, y: Any) -> bool:
        return SymbolicKernel(k, deformed).admissible(x, y, z)

    if region.choose([True, False]):
        z = region.integer(2)
        slacks = _slacks(k, (x, y, z), deformed)
        inside = (x + y + z) % 2 == 0 and all(slack >= 0 for slack in slacks)
        where = {**labels, "c": z / 2}
        yield Equation("admissible = in the polytope", where, admissible(z, k, x, y), inside)
        if 0 <= x <= k and 0 <= y <= k:
            listed = fuse(SymbolicKernel(k, deformed), x, y).holds(z)
            yield Equation("c is in a x b = in the polytope", where, listed, inside)
        if inside:
            yield Equation("0 <= 2c <= k", where, 0 <= z <= k, True)
    elif 0 <= x <= k and 0 <= y <= k:
        indices, sizes = iter([x, y]), []

        def one_index(size: Any) -> list[Any]:
            sizes.append(size)
            return [next(indices)]

        [[entry]] = symbolic(paper_counts.vertex_adjacency, range=one_index)(k, deformed)
        yield Equation("A has k + 1 rows and columns", labels, sizes == [k + 1] * 2, True)
        legs = summed(admissible, 0, k, k, x, y)
        yield Equation("admissible legs = A[2a][2b]", labels, legs, entry)


def _cone(
    lattice: Lattice, links: Sequence[str], deformed: bool
) -> tuple[list[Vector], list[Vector]]:
    """The slacks and the vertex sums, each as its coefficients of k and of the `links`."""
    slacks, sums = [], []
    for one in None, *links:
        triads = [[int(name == one) for name in names] for names in lattice.vertices.values()]
        slacks.append([x for triad in triads for x in _slacks(int(one is None), triad, deformed)])
        sums.append(map(sum, triads))
    return list(zip(*slacks, strict=True)), list(zip(*sums, strict=True))


def state_cone(deformed: bool) -> tuple[list[Vector], list[Vector]]:
    """The inequalities and the even sums that define the plaquette's physical states."""
    lattice = square_plaquette().lattice
    return _cone(lattice, lattice.links, deformed)


@cache
def states(deformed: bool) -> QuasiPolynomial:
    """The number of physical states of the plaquette."""
    sides = len(square_plaquette().ring)
    return counting_function(
        *state_cone(deformed), lambda k: paper_counts.transfer_dimension(k, deformed, sides)
    )


def sector_cone(lattice: Lattice, link: str) -> tuple[list[Vector], list[Vector]]:
    """The gaps between each upper and lower bound of a link, and the sum that must be even.

    Every slack has the parity of its vertex's sum. So where the sum of both vertices is even,
    the link takes every second value between its bounds: 1 + min(gaps)/2 values, or none.
    """
    patch = lattice.patch([link])
    slacks, (first, second) = _cone(patch, [*(x for x in patch.links if x != link), link], True)
    if any(abs(row[-1]) != 1 for row in slacks):
        raise Undecided("a link is not bounded by integers")

    def total(x: Vector, y: Vector) -> Vector:
        return tuple(a + b for a, b in zip(x[:-1], y[:-1], strict=True))

    gaps = {total(x, y) for x in slacks for y in slacks if x[-1] > 0 > y[-1]}
    return sorted(gaps), [total(first, second)]


@cache
def sectors(lattice: Lattice, link: str) -> QuasiPolynomial:
    """The number of control sectors of a link, for k >= 0."""
    return counting_function(
        *sector_cone(lattice, link),
        lambda k: len(control_sectors(lattice, Kernel(k, deformed=True), [link])),
    )


def sector_shift(region: Region, lattice: Lattice, link: str) -> Iterable[Equation]:
    """Lemmas: adding 1 to each control and 2 to k adds one level, and k < 0 has no sector."""
    gaps, [even] = sector_cone(lattice, link)
    point = [region.integer() for _ in even]
    moved = [point[0] + 2, *(x + 1 for x in point[1:])]
    labels = {"k": point[0], **{f"j{n}": x / 2 for n, x in enumerate(point[1:], start=1)}}

    def value(row: Vector, at: list[Any]) -> Any:
        return sum(a * x for a, x in zip(row, at, strict=True))

    if region.choose([True, False]):
        for gap in gaps:
            sides = value(gap, moved), value(gap, point) + 2
            yield Equation("shifted gap = gap + 2", labels, *sides)
        change = value(even, moved) - value(even, point)
        yield Equation("the shift keeps the parity", labels, change % 2, 0)
    elif all(value(gap, point) >= 0 for gap in gaps):
        yield Equation("a sector has k >= 0", labels, point[0] >= 0, True)
