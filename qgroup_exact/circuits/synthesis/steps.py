"""Circuits for one plaquette and for a whole Trotter step."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from numbers import Integral

from qgroup_exact.circuits.circuit import Circuit
from qgroup_exact.circuits.claim import Factor
from qgroup_exact.circuits.register import Register
from qgroup_exact.circuits.synthesis.plan import Plan
from qgroup_exact.circuits.synthesis.schemes import SCHEMES
from qgroup_exact.lattice import Hamiltonian, Plaquette, square_plaquette
from qgroup_exact.lattice.arguments import checked_flag
from qgroup_exact.lattice.energy.evolution import product_formula
from qgroup_exact.lattice.energy.hamiltonian import casimir_values
from qgroup_exact.recoupling.spins import checked_level, doubled


def plaquette_step(k: int, scheme: str = "best", plaquette: Plaquette | None = None) -> Circuit:
    """exp(i tau Box) on the physical states of one plaquette: the paper's square by default.

    >>> plaquette_step(1).gcx_count, plaquette_step(1, "parity").gcx_count
    (9, 48)
    """
    return plaquette_plan(k, scheme, plaquette).circuit()


def trotter_step(
    hamiltonian: Hamiltonian,
    order: int = 1,
    scheme: str = "best",
    fix_boundary: bool = False,
    layers: bool = False,
) -> Circuit:
    """One step of a product formula for exp(-i tau H), with an error of order tau^(order + 1).

    The first order applies the electric phases, then each plaquette in turn. The second is
    the symmetric product: half of each of those, and back, with the last plaquette once.
    `fix_boundary` leaves out the links that the boundary fixes, and merges those that it makes
    equal. `layers` runs plaquettes that share no link side by side, each once.

    >>> from qgroup_exact import SU2k
    >>> from qgroup_exact.lattice import Chain
    >>> trotter_step(Hamiltonian(Chain(3), SU2k(1), g2=1)).gcx_count
    27
    """
    return trotter_plan(hamiltonian, order, scheme, fix_boundary, layers).circuit()


def plaquette_plan(k: int, scheme: str, plaquette: Plaquette | None) -> Plan:
    if plaquette is None:
        plaquette = square_plaquette()
    if not isinstance(plaquette, Plaquette):
        raise TypeError(f"{plaquette!r} is not a Plaquette; pass one such as polygon(6)")
    register = Register(_checked_level(k, scheme), plaquette.lattice, SCHEMES[scheme].qubits)
    return Plan(register, scheme, [Factor("box", plaquette.ring, Fraction(plaquette.sign))])


def trotter_plan(
    hamiltonian: Hamiltonian, order: int, scheme: str, fix_boundary: bool, layers: bool
) -> Plan:
    if not isinstance(hamiltonian, Hamiltonian):
        raise TypeError(
            f"{hamiltonian!r} is not a Hamiltonian; "
            "pass one such as Hamiltonian(Chain(3), SU2k(2), g2=1)"
        )
    if isinstance(order, bool) or not isinstance(order, Integral) or order not in (1, 2):
        raise ValueError(f"there is no Trotter step of order {order!r}; use 1 or 2")
    group, tiling = hamiltonian.group, hamiltonian.tiling
    if not group.deformed:
        raise ValueError(
            f"the F-moves of {group!r} are not unitary, so it has no circuit; use SU2k({group.k})"
        )
    k, boundary = _checked_level(group.k, scheme), None
    if checked_flag(fix_boundary, "fix_boundary") and hamiltonian.boundary:
        boundary = {link: doubled(spin) for link, spin in hamiltonian.boundary.items()}
    register = Register(k, tiling.lattice, SCHEMES[scheme].qubits, boundary)
    unit = casimir_values(hamiltonian.casimir, k)[1]
    terms = [
        [Factor(hamiltonian.casimir, (link,), -(energy / unit).to_fraction())]
        for link in tiling.lattice.links
        if (energy := hamiltonian.electric_energies(link)[1]) and register.fixed.get(link) != 0
    ]
    boxes = {p.ring: Factor("box", p.ring, p.sign / hamiltonian.g2) for p in tiling.plaquettes}
    lanes = {}
    if checked_flag(layers, "layers"):
        lanes = {p.ring: n for x in _layers(register, tiling.plaquettes) for n, p in enumerate(x)}
        terms.append([boxes[ring] for ring in lanes])  # They commute, so they are one term.
    else:
        terms += [[box] for box in boxes.values()]
    factors = [
        replace(factor, coefficient=factor.coefficient * share)
        for term, share in product_formula(terms, int(order))
        for factor in term
    ]
    return Plan(register, scheme, factors, lanes)


def _layers(register: Register, plaquettes: Sequence[Plaquette]) -> list[list[Plaquette]]:
    """Few groups of plaquettes, in none of which two share a wire of their rings or legs."""
    import networkx as nx

    users = defaultdict(set)
    for n, plaquette in enumerate(plaquettes):
        for link in {*plaquette.lattice.links} - {*register.fixed}:
            users[register.holder[link]].add(n)
    graph = nx.empty_graph(len(plaquettes))
    graph.add_edges_from(pair for each in users.values() for pair in combinations(sorted(each), 2))
    colourings = [
        nx.greedy_color(graph, lambda graph, _: list(graph), interchange=True),
        nx.greedy_color(graph, "saturation_largest_first"),
    ]
    colours = min(colourings, key=lambda each: max(each.values()))
    return [
        [plaquette for n, plaquette in enumerate(plaquettes) if colours[n] == colour]
        for colour in sorted({*colours.values()})
    ]


def _checked_level(k: object, scheme: str) -> int:
    if not isinstance(scheme, str) or scheme not in SCHEMES:
        raise ValueError(f"there is no scheme {scheme!r}; use one of {', '.join(SCHEMES)}")
    level = checked_level(k, SCHEMES[scheme].limit, f"the scheme {scheme!r}")
    if level == 0:
        raise ValueError("at k = 0 a link has one level, so there is no circuit; use k >= 1")
    return level
