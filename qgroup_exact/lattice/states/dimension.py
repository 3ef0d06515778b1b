"""Count physical states without listing them, so that a space too large is refused at once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import pairwise
from math import inf, prod
from typing import TYPE_CHECKING, Any

from flint import fmpz_poly

from qgroup_exact.recoupling.kernel import Kernel

if TYPE_CHECKING:
    import networkx as nx

MAX_STATES = 2_500_000
_MAX_OPERATIONS = 3 * 10**8  # in one contraction, on machine integers
_BIG_INTEGER_COST = 30


def dimension(
    kernel: Kernel, graph: nx.Graph, fixed: Mapping[str, int], what: str = "", limit: float = inf
) -> int:
    """The number of states on a `Lattice.graph`, with `fixed` doubled spins on external links."""
    import networkx as nx

    count = None if kernel.deformed else _contracted(kernel, graph, fixed)
    exact = kernel.deformed or count is not None
    if count is None:  # every state of the deformed theory is one of the undeformed theory
        parts = nx.connected_components(graph)
        count = prod(_fused(kernel.levels()[-1], graph, part, fixed) for part in parts)
    if exact and count <= limit:
        return count
    size = "at least " * (not exact) + (f"{count:,}" if count < 10**30 else f"{Decimal(count):.3e}")
    rule = "is too large to count without the deformation"
    if count > limit:
        rule = f"the limit for {what} is {limit:,}"
    raise ValueError(
        f"this space has dimension {size}, and {rule}; lower k or use a smaller lattice"
    )


def check_size(
    kernel: Kernel, graph: nx.Graph, fixed: Mapping[str, int], what: str, limit: int = MAX_STATES
) -> None:
    """Refuse a space of more than `limit` states, naming its dimension."""
    if len(kernel.levels()) ** (graph.number_of_edges() - len(fixed)) > limit:
        dimension(kernel, graph, fixed, what, limit)


def _fused(k: int, graph: nx.Graph, part: set[Any], fixed: Mapping[str, int]) -> int:
    """The dimension for a connected `part` of a lattice in SU(2)_k, from the fusion ring.

    F-moves keep the dimension, and turn the lattice into a tree that carries its external links
    and one tadpole for each loop. So it is the multiplicity of spin 0 in their product. The
    doubled spin n is the character z^-n + z^(2-n) + ... + z^n, modulo z^(2k+4) = 1.
    """
    period = 2 * k + 4
    modulus = fmpz_poly([-1] + [0] * (period - 1) + [1])

    def character(multiplicities: Mapping[int, int]) -> fmpz_poly:
        weights = [0] * (k + 3)
        for n in range(k, -1, -1):
            weights[n] = weights[n + 2] + multiplicities.get(n, 0)
        return fmpz_poly(weights + weights[-2:0:-1])

    leaves = [node for node, degree in graph.degree(part) if degree == 1]
    legs = Counter(fixed.get(name) for *_, name in graph.edges(leaves, keys=True))
    loops = len(part) // 2 - len(leaves) + 1  # edges - nodes + 1, as vertices are trivalent
    factors = [(character({n: k + 1 - n for n in range(0, k + 1, 2)}), loops)]
    for spin, count in legs.items():
        spins = range(k + 1) if spin is None else [spin]
        factors.append((character(dict.fromkeys(spins, 1)), count))
    total = fmpz_poly([1])
    for factor, power in factors:
        while power:
            power, odd = divmod(power, 2)
            total = total * factor % modulus if odd else total
            factor = factor * factor % modulus if power else factor
    return int(total[0] - total[2])


def _contracted(kernel: Kernel, graph: nx.Graph, fixed: Mapping[str, int]) -> int | None:
    """The dimension for the truncated SU(2), from a contraction of one tensor for each vertex.

    The tensors merge along a tree decomposition or in the vertices' order, whichever is cheaper.
    The result is None if that would take more than about a second.
    """
    import networkx as nx
    import numpy as np

    size = len(kernel.levels())
    triads = nx.get_node_attributes(graph, "links")
    small = size ** (graph.number_of_edges() - len(fixed)) < 2**63
    budget = _MAX_OPERATIONS // (1 if small else _BIG_INTEGER_COST)
    budget -= 10 * len(triads) * (size**3 + 4 * len(triads))  # to build and to order the tensors
    if budget < 0:
        return None
    # The vertices are numbered because the decomposition would follow the hashes of names.
    inner = nx.Graph(nx.convert_node_labels_to_integers(graph).subgraph(range(len(triads))))
    legs, tensors = {}, {}
    for n, (vertex, triad) in enumerate(triads.items()):
        names = list(dict.fromkeys(triad))
        axes = np.ix_(*([fixed[name]] if name in fixed else range(size) for name in names))
        a, b, c = (axes[names.index(name)] for name in triad)
        allowed = ((a + b + c) % 2 == 0) & (abs(a - b) <= c) & (c <= a + b)
        joining = {x for _, v, x in graph.edges([vertex], keys=True) if v != vertex and v in triads}
        tensor = np.array(allowed.sum(tuple(m for m, x in enumerate(names) if x not in joining)))
        legs[n] = [x for x in names if x in joining]
        tensors[n] = tensor.astype(np.int64 if small else object)
    _, tree = nx.approximation.treewidth_min_fill_in(nx.line_graph(inner))
    outwards = dict.fromkeys(edge for bag in nx.dfs_preorder_nodes(tree) for edge in bag)
    orders = reversed(outwards), pairwise(legs)
    cost, steps = min(_plan(order, dict(legs), size) for order in orders)
    if cost > budget:
        return None
    for u, v, root, pairs in steps:
        tensors[root] = np.tensordot(tensors.pop(u), tensors.pop(v), pairs)
    return prod(map(int, tensors.values()))


def _plan(order: Iterable[Any], legs: dict[int, list[str]], size: int) -> tuple[int, list[Any]]:
    """The cost and the steps of merging the tensors that hold each pair of vertices in turn."""
    from networkx.utils import UnionFind

    merged, cost, steps = UnionFind(), 0, []
    for pair in order:
        u, v = (merged[n] for n in pair)
        if u != v:
            left, right = legs.pop(u), legs.pop(v)
            shared = [name for name in right if name in left]
            merged.union(u, v)
            legs[merged[u]] = kept = [name for name in left + right if name not in shared]
            cost += size ** len(kept) * (size ** len(shared) + 10)
            steps.append((u, v, merged[u], [[x.index(n) for n in shared] for x in (left, right)]))
    return cost, steps
