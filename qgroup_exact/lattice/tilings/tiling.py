"""Whole lattices with their plaquettes: the general case, the chain and the honeycomb."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from itertools import product
from typing import TYPE_CHECKING

from qgroup_exact.lattice.arguments import checked_count, checked_flag
from qgroup_exact.lattice.operators.plaquette import Plaquette, corners
from qgroup_exact.lattice.states.graph import Lattice

if TYPE_CHECKING:
    import networkx as nx

MAX_PLAQUETTES = 1000


class Tiling:
    """A connected lattice with the `rings` of link names that are its plaquettes.

    Each of the `cuts` is a set of links that every ring crosses an even number of times. The
    parity of the flux through it is conserved, and labels a winding sector.
    """

    def __init__(
        self, lattice: Lattice, rings: Iterable[Sequence[str]], cuts: Iterable[Sequence[str]] = ()
    ) -> None:
        import networkx as nx

        rings = list(rings)
        checked_count(len(rings), "the number of plaquettes", 1, MAX_PLAQUETTES)
        self._lattice = lattice
        self._plaquettes = tuple(Plaquette(lattice, ring) for ring in rings)
        self._cuts = tuple(tuple(dict.fromkeys(cut)) for cut in cuts)
        if (parts := nx.number_connected_components(lattice.graph)) > 1:
            raise ValueError(f"the lattice has {parts} disconnected parts; tile each by itself")
        self._check_faces()
        self._check_cuts()
        # On a closed surface the product of the plaquettes' signs is physical: flat states need
        # an odd face with the other sign if the odd faces number 2 mod 4 (docs/lattices.md).
        odd = [plaquette for plaquette in self._plaquettes if len(plaquette.ring) % 2]
        if self.closed and len(odd) % 4 == 2:
            flipped = Plaquette(lattice, odd[0].ring, -1)
            self._plaquettes = tuple(flipped if p is odd[0] else p for p in self._plaquettes)

    def _check_faces(self) -> None:
        owners: dict[tuple[str, frozenset[str]], Plaquette] = {}
        for plaquette in self._plaquettes:
            for leg, x, y in corners(plaquette):
                other = owners.setdefault((leg, frozenset((x, y))), plaquette)
                if other is not plaquette:
                    raise ValueError(
                        f"the rings {other.ring} and {plaquette.ring} both run along {x!r} and "
                        f"{y!r}, but two faces never share a corner; list each face once, and no "
                        "loop that encloses several"
                    )

    def _check_cuts(self) -> None:
        for cut in self._cuts:
            crossed = {link for link in cut if self._lattice.ends(link)}
            for plaquette in self._plaquettes:
                if len(crossed.intersection(plaquette.ring)) % 2:
                    raise ValueError(
                        f"the cut {cut} crosses the ring {plaquette.ring} an odd number of times, "
                        "so its flux is not conserved; let it leave each plaquette that it enters"
                    )

    @staticmethod
    def from_networkx(graph: nx.Graph, faces: Iterable[Sequence[Hashable]] | None = None) -> Tiling:
        """The tiling of a planar trivalent graph, in which a leaf marks an external link.

        The plaquettes are the `faces`, each a list of nodes in order. By default they are the
        faces of a planar drawing with every leaf outside; a graph without leaves covers a sphere.

        >>> import networkx as nx
        >>> Tiling.from_networkx(nx.cubical_graph())
        <Tiling with 6 plaquettes and 12 links>
        """
        from qgroup_exact.lattice.tilings.planar import lattice_and_rings

        return Tiling(*lattice_and_rings(graph, faces))

    @property
    def lattice(self) -> Lattice:
        """All the vertices and links."""
        return self._lattice

    @property
    def plaquettes(self) -> tuple[Plaquette, ...]:
        """The faces. Their operators commute."""
        return self._plaquettes

    @property
    def cuts(self) -> tuple[tuple[str, ...], ...]:
        """The links that each winding number is read from."""
        return self._cuts

    @property
    def closed(self) -> bool:
        """Whether every link borders two plaquettes, as on a sphere or a torus."""
        sides = sum(len(plaquette.ring) for plaquette in self._plaquettes)
        return sides == 2 * len(self._lattice.links)

    def __repr__(self) -> str:
        count, links = len(self._plaquettes), len(self._lattice.links)
        return f"<Tiling with {count} plaquette{'s' * (count != 1)} and {links} links>"


class Chain(Tiling):
    """The paper's ladder of square plaquettes.

    Plaquette n has the ring tn (top), qn (left rung), bn (bottom) and the next rung. An open
    chain ends in the external links t_in, b_in, t_out and b_out.

    >>> Chain(3).plaquettes[2]
    <Plaquette with ring ('t2', 'q2', 'b2', 'q0') and legs ('t1', 'b1', 'b0', 't0')>
    """

    def __init__(self, plaquettes: int, periodic: bool = True) -> None:
        length = checked_count(plaquettes, "the number of plaquettes", 1, MAX_PLAQUETTES)
        self._periodic = checked_flag(periodic, "periodic")
        if periodic and length == 1:
            raise ValueError(
                "a periodic chain of 1 plaquette has one rung as both its left and its right "
                "side, and Box is defined on four distinct links; use 2 or more plaquettes, "
                "or an open chain"
            )
        rungs = [f"q{n}" for n in range(length if periodic else length + 1)]
        rings = [(f"t{n}", rungs[n], f"b{n}", rungs[(n + 1) % len(rungs)]) for n in range(length)]
        links = [name for top, rung, bottom, _ in rings for name in (rung, top, bottom)]
        vertices: dict[Hashable, Sequence[str]] = {}
        for n, rung in enumerate(rungs):
            for side in "tb":
                before = f"{side}{(n - 1) % length}" if n or periodic else f"{side}_in"
                after = f"{side}{n}" if n < length else f"{side}_out"
                vertices[side, n] = before, after, rung
        if not periodic:
            links += rungs[-1], "t_in", "b_in", "t_out", "b_out"
        super().__init__(Lattice(vertices, links), rings, [("t0", "b0")])

    @property
    def periodic(self) -> bool:
        """Whether the last plaquette joins the first."""
        return self._periodic

    def __repr__(self) -> str:
        return f"Chain({len(self._plaquettes)}{'' if self._periodic else ', periodic=False'})"


def honeycomb(rows: int, columns: int, periodic: bool = False, twist: int = 0) -> Tiling:
    """`rows` by `columns` hexagons, as an open patch or, if `periodic`, as a torus.

    It is the square lattice with the site in row r and column c split by the link z_r_c; the
    links x_r_c and y_r_c reach that site from the column and the row before. On the torus the
    row after the last is the first, shifted by `twist` columns.

    >>> honeycomb(2, 2, periodic=True), honeycomb(1, 3, periodic=True, twist=2)
    (<Tiling with 4 plaquettes and 12 links>, <Tiling with 3 plaquettes and 9 links>)
    """
    rows = checked_count(rows, "the number of rows", 1, MAX_PLAQUETTES)
    columns = checked_count(columns, "the number of columns", 1, MAX_PLAQUETTES)
    checked_count(rows * columns, "the number of plaquettes", 1, MAX_PLAQUETTES)
    twist = checked_count(twist, "the twist", 0, columns - 1)
    periodic = checked_flag(periodic, "periodic")
    if twist and not periodic:
        raise ValueError(f"an open patch has no twist; drop twist={twist} or pass periodic=True")
    if periodic and (columns == 1 or (rows == 1 and twist < 2)):
        raise ValueError(
            f"on a {rows} by {columns} torus with twist {twist} a hexagon borders itself, and Box "
            "is defined on six distinct links; use at least 2 by 2, or 1 by 3 with twist=2"
        )

    def link(letter: str, r: int, c: int) -> str:
        if periodic:
            r, c = r % rows, (c + r // rows * twist) % columns
        return f"{letter}_{r}_{c}"

    rings = [
        (link("x", r, c + 1), link("z", r, c + 1), link("y", r + 1, c + 1))
        + (link("x", r + 1, c + 1), link("z", r + 1, c), link("y", r + 1, c))
        for r, c in product(range(rows), range(columns))
    ]
    inside = {name for ring in rings for name in ring}
    vertices: dict[Hashable, Sequence[str]] = {}
    for r, c in product(range(rows + (not periodic)), range(columns + (not periodic))):
        for half in 0, 1:
            names = link("x", r, c + half), link("y", r + half, c), link("z", r, c)
            if not inside.isdisjoint(names):
                vertices[r, c, half] = names
    across = [link("x", r, 0) for r in range(rows)] + [link("y", 0, c) for c in range(twist)]
    along = [link("y", 0, c) for c in range(columns)]
    return Tiling(Lattice(vertices), rings, (across, along) if periodic else ())
