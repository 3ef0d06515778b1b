"""A lattice as a graph of trivalent vertices and named links."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING

from qgroup_exact.lattice.states.dimension import check_size, dimension
from qgroup_exact.lattice.states.labellings import Triad, walk
from qgroup_exact.recoupling.groups import Group, kernel_of
from qgroup_exact.recoupling.kernel import Kernel, Labels
from qgroup_exact.recoupling.spins import halves

if TYPE_CHECKING:
    import networkx as nx

State = tuple[Fraction, ...]
_NONE = object()


def _node(vertex: Hashable) -> Hashable:
    """A vertex's name in the graph, where networkx forbids None."""
    return _NONE if vertex is None else vertex


class Lattice:
    """Trivalent vertices, each given by the names of its three links.

    A name at two vertices joins them, a name twice at one vertex is a loop, and a name used
    once is an external link. A state lists its spins in the order of `links`. The lattice is held
    as its networkx `graph`, in which each vertex has its three names as the attribute "links".

    >>> Lattice({"left": ("a", "d", "j"), "right": ("b", "c", "j")}).external_links
    ('a', 'd', 'b', 'c')
    """

    def __init__(
        self, vertices: Mapping[Hashable, Sequence[str]], links: Sequence[str] | None = None
    ) -> None:
        import networkx as nx  # late, as it is slow to load and many commands have no lattice

        graph = nx.MultiGraph()
        ends: dict[str, list[Hashable]] = defaultdict(list)
        for vertex, names in vertices.items():
            if isinstance(names, str) or [isinstance(n, str) for n in names] != [True] * 3:
                raise ValueError(
                    f"the vertex {vertex!r} has the links {names!r}, but vertices are trivalent; "
                    "give it a tuple of three link names"
                )
            graph.add_node(_node(vertex), links=tuple(names))
            for name in names:
                ends[name].append(vertex)
        self._links = tuple(ends if links is None else links)
        if sorted(self._links) != sorted(ends):
            raise ValueError(f"links={links!r} must name each link once; reorder {tuple(ends)}")
        for name, at in ends.items():
            if len(at) > 2:
                raise ValueError(
                    f"the link {name!r} ends at {at}, but a link has two ends; rename one of them"
                )
            leaf: Hashable = ("open end", name)
            while leaf in vertices:
                leaf = ("open end", leaf)
            graph.add_edge(_node(at[0]), _node(at[1]) if len(at) == 2 else leaf, name)
        self.graph = self._whole = nx.freeze(graph)
        # networkx neither finds an edge by its key nor keeps the order of a subgraph's nodes.
        self._edges = {name: (n, *ends[name]) for n, name in enumerate(self._links)}
        self._rank = {vertex: n for n, vertex in enumerate(vertices)}

    @cached_property
    def graph(self) -> nx.MultiGraph:
        """The frozen networkx graph. Edge keys are link names; external links end in leaves."""
        return Lattice(self.vertices, self._links).graph  # only a patch starts without its own

    @property
    def links(self) -> tuple[str, ...]:
        """The link names, in the order that states use."""
        return self._links

    @property
    def external_links(self) -> tuple[str, ...]:
        """The links with one open end."""
        return tuple(name for name in self._links if len(self.ends(name)) == 1)

    @property
    def vertices(self) -> Mapping[Hashable, Triad]:
        """The three links at each vertex."""
        return MappingProxyType({v: self._whole.nodes[_node(v)]["links"] for v in self._rank})

    def __repr__(self) -> str:
        return f"Lattice({dict(self.vertices)!r}, links={self._links!r})"

    def __reduce__(self) -> tuple[object, ...]:
        return Lattice, (dict(self.vertices), self._links)

    def ends(self, link: str) -> tuple[Hashable, ...]:
        """The vertices at which a link ends: one if it is external, else two."""
        if link not in self._edges:
            raise ValueError(f"{link!r} is not a link of this lattice; use one of {self._links}")
        return self._edges[link][1:]

    def patch(self, links: Iterable[str]) -> Lattice:
        """The part of the lattice made of the vertices at which these links end."""
        kept = sorted({v for link in links for v in self.ends(link)}, key=self._rank.__getitem__)
        patch = Lattice.__new__(Lattice)  # a view of the same graph, as tilings make many patches
        patch._whole, patch._rank = self._whole, {v: self._rank[v] for v in kept}
        used = {name for names in patch.vertices.values() for name in names}
        patch._links = tuple(sorted(used, key=self._edges.__getitem__))
        patch._edges = {
            name: (n, *filter(patch._rank.__contains__, self._edges[name][1:]))
            for n, name in enumerate(patch._links)
        }
        return patch

    def f_move(self, link: str, a: str, b: str) -> Lattice:
        """A copy in which {a, d, link} and {b, c, link} are {a, b, link} and {d, c, link}."""
        ends, vertices = self.ends(link), self.vertices
        if len(set(ends)) != 2:
            raise ValueError(f"{link!r} is external or a loop; move a link between two vertices")
        for first, second in ends, ends[::-1]:
            left, right = ([name for name in vertices[v] if name != link] for v in (first, second))
            if a in left and b in right:
                c, d = right[1 - right.index(b)], left[1 - left.index(a)]
                return Lattice({**vertices, first: (a, b, link), second: (d, c, link)}, self._links)
        raise ValueError(
            f"{a!r} and {b!r} are not at opposite ends of {link!r}; "
            f"take one of {left} and one of {right}"
        )

    def dimension(self, group: Group) -> int:
        """The number of physical states, counted without listing them."""
        return dimension(kernel_of(group), self.graph, {})

    def states(self, group: Group) -> Iterator[State]:
        """Every physical state, lazily, in a reproducible order. Sort them for the basis order."""
        return map(halves, physical(self, kernel_of(group)))

    def sectors(self, group: Group, active: Sequence[str]) -> dict[State, list[State]]:
        """The control sectors of the `active` links, each with the spins that those can take.

        The controls are the other links at their vertices, in the order of `links`.
        """
        kernel, active = kernel_of(group), [active] if isinstance(active, str) else list(active)
        if len(set(active)) != len(active):
            raise ValueError(f"the active links {active} repeat a name; list each link once")
        check_size(kernel, self.patch(active).graph, {}, "a list of sectors")
        found = control_sectors(self, kernel, active)
        return {halves(controls): list(map(halves, spins)) for controls, spins in found.items()}


def meetings(lattice: Lattice) -> dict[str, list[Triad]]:
    """The vertices that each link meets."""
    vertices = lattice.vertices
    return {link: [vertices[v] for v in set(lattice.ends(link))] for link in lattice.links}


def physical(
    lattice: Lattice, kernel: Kernel, fixed: Mapping[str, int] | None = None
) -> Iterator[Labels]:
    """The physical states in doubled spins, with some links `fixed`."""
    return walk(kernel, meetings(lattice), fixed)


def control_sectors(
    lattice: Lattice, kernel: Kernel, active: Sequence[str]
) -> dict[Labels, list[Labels]]:
    """`Lattice.sectors` in doubled spins, in lexicographic order."""
    patch = lattice.patch(active)
    inside = [patch.links.index(name) for name in active]
    outside = [n for n in range(len(patch.links)) if n not in inside]
    sectors = defaultdict(list)
    for state in physical(patch, kernel):
        sectors[tuple(state[n] for n in outside)].append(tuple(state[n] for n in inside))
    return {controls: sorted(sectors[controls]) for controls in sorted(sectors)}
