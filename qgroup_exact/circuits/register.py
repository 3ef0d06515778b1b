"""Which wires hold the spins of a lattice: qudits or qubits, less what a boundary fixes."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import count

from qgroup_exact.circuits.gates import AUXILIARY, AUXILIARY_LEVELS
from qgroup_exact.lattice.operators.plaquette import Plaquette, corners
from qgroup_exact.lattice.states.dimension import dimension
from qgroup_exact.lattice.states.graph import Lattice
from qgroup_exact.recoupling.kernel import Kernel

_AUXILIARIES = re.compile(rf"{AUXILIARY}(_[1-9][0-9]{{0,3}})?")


def bits(link: str, k: int) -> list[str]:
    """The qubits that hold the binary digits of a link's doubled spin, lowest first."""
    return [f"{link}_{n}" for n in range(k.bit_length())]


class Register:
    """The wires of a circuit. Spins are doubled, and input is trusted.

    With a `boundary`, the `fixed` links have no wires, and each link that Gauss's law makes equal
    to an earlier one shares the wires of that one, its `holder`.
    """

    def __init__(
        self,
        k: int,
        lattice: Lattice,
        qubits: bool = False,
        boundary: Mapping[str, int] | None = None,
    ) -> None:
        self.k, self.lattice, self.qubits = k, lattice, qubits
        self.boundary = None if boundary is None else dict(boundary)
        self.kernel = Kernel(k, deformed=True)
        if boundary and not dimension(self.kernel, lattice.graph, boundary):
            spins = (f"{link} = {Fraction(n, 2)}" for link, n in boundary.items() if n)
            raise ValueError(
                f"no physical state at k = {k} has the boundary with {', '.join(spins)}, as it "
                "breaks Gauss's law; change the boundary's spins"
            )
        self.fixed, self.holder = _consequences(lattice, self.kernel, boundary or {})
        self.held = [link for link in lattice.links if self.holder.get(link) == link]
        self.owner = {wire: link for link in self.held for wire in self.wires(link)}

    def boundary_spins(self) -> dict[str, Fraction] | None:
        levels = self.boundary
        return None if levels is None else {link: Fraction(n, 2) for link, n in levels.items()}

    def wires(self, link: str) -> list[str]:
        if link in self.fixed:
            return []
        return bits(self.holder[link], self.k) if self.qubits else [self.holder[link]]

    def dimension(self, wire: object) -> int:
        """That of a link's wire or of an auxiliary, and 0 for any other name."""
        if not isinstance(wire, str) or not (wire in self.owner or self._is_auxiliary(wire)):
            return 0
        return 2 if self.qubits else self.k + 1 if wire in self.owner else AUXILIARY_LEVELS

    def _is_auxiliary(self, name: str) -> bool:
        taken = name in self.owner or name in self.holder or name in self.fixed
        return not taken and bool(_AUXILIARIES.fullmatch(name))

    def auxiliaries(self, used: Iterable[str]) -> list[str]:
        """The auxiliaries among some wires, in the order aux, aux_1, aux_2."""
        names = {name for name in used if name not in self.owner}
        return sorted(names, key=lambda name: (len(name), name))

    def spare_names(self) -> Iterator[str]:
        names = (f"{AUXILIARY}_{n}" if n else AUXILIARY for n in count())
        return filter(self._is_auxiliary, names)

    def levels(self, spins: Mapping[str, int]) -> dict[str, int]:
        """The level of each link's wires, for the spins of the links that are `held`."""
        return {
            wire: spins[link] >> n & 1 if self.qubits else spins[link]
            for link in self.held
            for n, wire in enumerate(self.wires(link))
        }

    def spins(self, held: Mapping[str, int], links: Sequence[str]) -> tuple[int, ...]:
        """The spins of any links, from those of their holders."""
        return tuple(self.fixed[n] if n in self.fixed else held[self.holder[n]] for n in links)

    def contracted(self, plaquette: Plaquette) -> tuple[Plaquette, dict[str, int]]:
        """The ring of holders that is left without the legs at 0, and its legs that are fixed.

        If every leg is at 0, the last one stays.
        """
        every = corners(plaquette)
        kept = [corner for corner in every if self.fixed.get(corner[0]) != 0] or every[-1:]
        triads = [tuple(self.holder.get(link, link) for link in corner) for corner in kept]
        ring = Plaquette(Lattice(dict(enumerate(triads))), [x for _, x, _ in triads])
        return ring, {leg: self.fixed[leg] for leg in ring.legs if leg in self.fixed}


def _consequences(
    lattice: Lattice, kernel: Kernel, boundary: Mapping[str, int]
) -> tuple[dict[str, int], dict[str, str]]:
    """The links that every physical state with this boundary fixes, and each other one's holder.

    Two fixed links of a vertex fix the third if they fuse in one way only. One that is fixed at 0
    makes the other two equal.
    """
    import networkx as nx

    fixed, vertices = dict(boundary), lattice.vertices
    waiting = list(fixed)
    while waiting:
        for vertex in lattice.ends(waiting.pop()):
            known = [fixed[name] for name in vertices[vertex] if name in fixed]
            if len(known) == 2 and len(fused := kernel.fuse(*known)) == 1:
                (link,) = (name for name in vertices[vertex] if name not in fixed)
                fixed[link] = fused[0]
                waiting.append(link)
    equal = nx.utils.UnionFind()
    for names in vertices.values():
        if any(fixed.get(name) == 0 for name in names):
            equal.union(*(name for name in names if name not in fixed))
    first: dict[str, str] = {}
    holder = {n: first.setdefault(equal[n], n) for n in lattice.links if n not in fixed}
    return {link: fixed[link] for link in lattice.links if link in fixed}, holder
