"""Read a lattice and its faces from a user's planar trivalent networkx graph."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise

import networkx as nx

from qgroup_exact.lattice.states.graph import Lattice

Ring = tuple[str, ...]

_OUTSIDE = ("outside", None)
_LIST_FACES = "list the plaquettes yourself, as faces=[[node, node, ...], ...]"


def lattice_and_rings(
    graph: nx.Graph, faces: Iterable[Sequence[Hashable]] | None
) -> tuple[Lattice, list[Ring]]:
    lattice = _lattice(graph)
    if not nx.is_planar(nx.Graph(graph)):
        raise ValueError(
            "the graph is not planar, so its faces are not determined; for a torus use "
            "honeycomb(..., periodic=True), or Tiling(lattice, rings) with your own rings"
        )
    rings = _drawn_faces(lattice) if faces is None else _listed_faces(lattice, faces)
    if not rings:
        raise ValueError("the graph has no face; a lattice needs a closed loop of links")
    return lattice, rings


def _lattice(graph: nx.Graph) -> Lattice:
    """A link is named by its edge's `name`, or its key if that is text, or else by its ends."""
    if not isinstance(graph, nx.Graph) or graph.is_directed():
        raise TypeError(
            f"a {type(graph).__name__} is not an undirected networkx graph; "
            "pass a networkx.Graph or MultiGraph"
        )
    for node, degree in graph.degree:
        if degree not in (1, 3):
            remedy = {0: "remove it", 2: "attach a leaf to it, or merge its two edges"}
            raise ValueError(
                f"the node {node!r} has degree {degree}, but a vertex has 3 links and the open "
                f"end of an external link has 1; {remedy.get(degree, 'split it into vertices')}"
            )
    if (parts := nx.number_connected_components(graph)) != 1:
        raise ValueError(f"the graph has {parts} connected parts; pass exactly one")
    vertices: dict[Hashable, list[str]] = {node: [] for node, degree in graph.degree if degree == 3}
    links = []
    for u, v, key, name in nx.MultiGraph(graph).edges(keys=True, data="name"):
        if name is None:
            name = key if isinstance(key, str) else f"{u}-{v}" + f"-{key}" * (key != 0)
        links.append(str(name))
        for node in u, v:
            vertices.get(node, []).append(str(name))
    for name, count in Counter(links).items():
        if count > 1:
            raise ValueError(f"{count} edges are named {name!r}; give each its own `name`")
    return Lattice(vertices, links if vertices else [])


def _drawn_faces(lattice: Lattice) -> list[Ring]:
    # Two points on each link make loops and parallel links simple. One node that joins every
    # open end keeps them all outside.
    drawing = nx.Graph()
    for name in lattice.links:
        first, *second = (("vertex", vertex) for vertex in lattice.ends(name))
        nx.add_path(drawing, [first, ("link", name), ("rest", name), *(second or [_OUTSIDE])])
    planar, embedding = nx.check_planarity(drawing)
    if not planar:
        raise ValueError(f"no planar drawing has all the leaves outside; {_LIST_FACES}")
    seen: set[tuple[Hashable, Hashable]] = set()
    walks = [embedding.traverse_face(*edge, seen) for edge in embedding.edges if edge not in seen]
    rings = [
        tuple(node[1] for node in walk if node[0] == "link")
        for walk in walks
        if _OUTSIDE not in walk
    ]
    degenerate = [ring for ring in rings if len(set(ring)) < len(ring)]
    # With no leaves, one face that borders itself can be the outside.
    if len(degenerate) > (0 if lattice.external_links else 1):
        link = Counter(degenerate[0]).most_common(1)[0][0]
        raise ValueError(
            f"a face lies on both sides of the link {link!r}, and Box is defined on a ring of "
            f"distinct links; {_LIST_FACES}"
        )
    return [ring for ring in rings if ring not in degenerate]


def _listed_faces(lattice: Lattice, faces: Iterable[Sequence[Hashable]]) -> list[Ring]:
    rings, vertices = [], lattice.vertices
    uses: Counter[str] = Counter()
    for face in map(list, faces):
        ring: list[str] = []
        for u, v in pairwise(face + face[:1]):
            edges = lattice.graph.get_edge_data(u, v, default=()) if v in vertices else ()
            joining = [name for name in vertices.get(u, ()) if name in edges and name not in ring]
            if not joining:
                raise ValueError(
                    f"the face {face} needs an edge from {u!r} to {v!r}, and the graph has none "
                    "left; list each node of the face once, in order"
                )
            # The faces on the two sides of a pair of parallel edges take one edge each.
            ring.append(min(joining, key=uses.__getitem__))
        uses.update(ring)
        rings.append(tuple(ring))
    return rings
