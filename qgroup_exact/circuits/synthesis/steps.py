"""Circuits for one plaquette and for a whole Trotter step."""

from collections.abc import Callable
from fractions import Fraction
from numbers import Integral
from typing import NamedTuple

from qgroup_exact._progress import progress
from qgroup_exact.circuits.circuit import Circuit
from qgroup_exact.circuits.claim import MAX_LEVEL, Factor
from qgroup_exact.circuits.formats.storage import MAX_GATES, MAX_LINKS, checked_name
from qgroup_exact.circuits.gates import AUXILIARY, Gate, around, evolve, gcx_count, renamed
from qgroup_exact.circuits.synthesis import level_one, paper_schemes, tadpole
from qgroup_exact.circuits.synthesis.folding import move_gates
from qgroup_exact.circuits.synthesis.tree import Multiplexer
from qgroup_exact.lattice import Hamiltonian, Lattice, Plaquette, square_plaquette
from qgroup_exact.lattice.energy.hamiltonian import casimir_values
from qgroup_exact.lattice.states.paper_counts import total_4
from qgroup_exact.recoupling.groups import SU2k, kernel_of
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.spins import checked_level

MAX_SIDES = 24
_MAX_MULTIPLEXED_SIDES = 10  # Its cost doubles with each side.


def _best(plaquette: Plaquette, kernel: Kernel, scale: Fraction) -> list[Gate]:
    multiplexer = Multiplexer()
    moves = progress(plaquette.moves, "F-moves", len(plaquette.moves))
    outer = [gate for move in moves for gate in move_gates(move, kernel, multiplexer)]
    sectors = tadpole.loop_sectors(plaquette, kernel, scale)
    options = [around(outer, [gate for each in sectors for gate in tadpole.interleaved(each)])]
    if kernel.k == 1 and len(plaquette.ring) <= _MAX_MULTIPLEXED_SIDES:
        options.append(level_one.multiplexed(plaquette, kernel, scale))
    return min(options, key=gcx_count)


class _Scheme(NamedTuple):
    build: Callable[[Plaquette, Kernel, Fraction], list[Gate]]
    limit: int
    gates_per_sector: Callable[[int], int]  # roughly, so as to refuse a huge circuit at once


SCHEMES = {
    "best": _Scheme(_best, MAX_LEVEL, lambda k: 2),
    "sectors": _Scheme(paper_schemes.sectors, 8, lambda k: 1),
    "baseline": _Scheme(paper_schemes.baseline, 8, lambda k: 11 + 4 * k),
    "reduced": _Scheme(paper_schemes.reduced, 8, lambda k: 14),
    "parity": _Scheme(level_one.parity, 1, lambda k: 9),
}


def plaquette_step(k: int, scheme: str = "best", plaquette: Plaquette | None = None) -> Circuit:
    """exp(i tau Box) on the physical states of one plaquette: the paper's square by default.

    >>> plaquette_step(1).gcx_count, plaquette_step(1, "parity").gcx_count
    (9, 48)
    """
    if plaquette is None:
        plaquette = square_plaquette()
    if not isinstance(plaquette, Plaquette):
        raise TypeError(f"{plaquette!r} is not a Plaquette; pass one such as polygon(6)")
    factor = Factor("box", plaquette.ring, Fraction(plaquette.sign))
    return _circuit(k, scheme, plaquette.lattice, [factor])


def trotter_step(hamiltonian: Hamiltonian, order: int = 1, scheme: str = "best") -> Circuit:
    """One step of a product formula for exp(-i tau H), with an error of order tau^(order + 1).

    The first order applies the electric phases, then each plaquette in turn. The second is
    the symmetric product: half of each of those, and back, with the last plaquette once.

    >>> from qgroup_exact.lattice import Chain
    >>> trotter_step(Hamiltonian(Chain(3), SU2k(1), g2=1)).gcx_count
    27
    """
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
    k = _checked_level(group.k, scheme)
    unit = casimir_values(hamiltonian.casimir, k)[1]
    terms: list[tuple[str, tuple[str, ...], Fraction]] = [
        (hamiltonian.casimir, (link,), -(energy / unit).to_fraction())
        for link in tiling.lattice.links
        if (energy := hamiltonian.electric_energies(link)[1])
    ]
    terms += [("box", each.ring, each.sign / hamiltonian.g2) for each in tiling.plaquettes]
    *outer, last = terms
    factors = [Factor(operator, links, scale / order) for operator, links, scale in outer]
    factors += [Factor(*last), *(reversed(factors) if order == 2 else [])]
    return _circuit(k, scheme, tiling.lattice, factors)


def _checked_level(k: object, scheme: str) -> int:
    if not isinstance(scheme, str) or scheme not in SCHEMES:
        raise ValueError(f"there is no scheme {scheme!r}; use one of {', '.join(SCHEMES)}")
    level = checked_level(k, SCHEMES[scheme].limit, f"the scheme {scheme!r}")
    if level == 0:
        raise ValueError("at k = 0 a link has one level, so there is no circuit; use k >= 1")
    return level


def _circuit(k: int, scheme: str, lattice: Lattice, factors: list[Factor]) -> Circuit:
    k = _checked_level(k, scheme)
    rings = [len(factor.links) for factor in factors if factor.operator == "box"]
    estimate = 2 * (sum(rings) - len(rings)) * int(total_4(k)) * SCHEMES[scheme].gates_per_sector(k)
    for what, size, limit in (
        ("links", len(lattice.links), MAX_LINKS),
        ("sides in one plaquette", max(rings, default=0), MAX_SIDES),
        ("gates, by estimate", estimate, MAX_GATES),
    ):
        if size > limit:
            raise ValueError(
                f"this circuit would have {size:,} {what}, past the limit of {limit:,}; "
                "use a smaller lattice or a lower k"
            )
    for link in lattice.links:
        checked_name(link)
    kernel = kernel_of(SU2k(k))
    built: dict[object, tuple[tuple[str, ...], list[Gate]]] = {}

    def part(factor: Factor) -> list[Gate]:
        if factor.operator != "box":
            values = enumerate(casimir_values(factor.operator, k))
            return [evolve(factor.links[0], {n: x * factor.coefficient for n, x in values if x})]
        plaquette = Plaquette(lattice, factor.links)
        names = (*plaquette.ring, *plaquette.legs, AUXILIARY)
        shape = tuple(map(names.index, names)), factor.coefficient
        if shape not in built:
            built[shape] = names, SCHEMES[scheme].build(plaquette, kernel, factor.coefficient)
        old, gates = built[shape]
        return renamed(gates, dict(zip(old, names, strict=True)))

    return Circuit(k, lattice, [(factor, part(factor)) for factor in factors])
