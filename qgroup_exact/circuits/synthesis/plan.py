"""A claim with its register and scheme: all that can be checked before any gate is made."""

from collections.abc import Mapping, Sequence
from itertools import islice

from qgroup_exact.circuits.circuit import Circuit, circuit_on
from qgroup_exact.circuits.claim import Factor
from qgroup_exact.circuits.formats.storage import MAX_GATES, MAX_LINKS, checked_name
from qgroup_exact.circuits.gates import AUXILIARY, Gate, around, evolve, phase, renamed
from qgroup_exact.circuits.register import Register
from qgroup_exact.circuits.synthesis.qubits.multiplexer import diagonal_evolution
from qgroup_exact.circuits.synthesis.schemes import SCHEMES
from qgroup_exact.lattice import Plaquette
from qgroup_exact.lattice.energy.hamiltonian import casimir_values
from qgroup_exact.lattice.operators.box import corner_factor, ring_sign
from qgroup_exact.lattice.operators.plaquette import corners
from qgroup_exact.lattice.states.paper_counts import total_3, total_4
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.groups import SU2k, kernel_of

MAX_SIDES = 24


class Plan:
    """`lanes` gives the number of the auxiliary of each ring, which is 0 by default."""

    def __init__(
        self,
        register: Register,
        scheme: str,
        factors: Sequence[Factor],
        lanes: Mapping[tuple[str, ...], int] | None = None,
    ) -> None:
        self.register, self.factors, self._lanes = register, factors, lanes or {}
        self._scheme, self._kernel = SCHEMES[scheme], kernel_of(SU2k(register.k))
        self._built: dict[object, tuple[list[str], list[Gate]]] = {}
        k, lattice = register.k, register.lattice
        self._rings = [factor.links for factor in factors if factor.operator == "box"]
        _check_size("links", len(lattice.links), MAX_LINKS)
        _check_size("sides in one plaquette", max(map(len, self._rings)), MAX_SIDES)
        for link in lattice.links:
            checked_name(link)
        self._contracted = {
            ring: register.contracted(Plaquette(lattice, ring)) for ring in self._rings
        }
        moves = sum(len(self._contracted[ring][0].ring) - 1 for ring in self._rings)
        estimate = 2 * moves * int(total_4(k)) * self._scheme.gates_per_sector(k)
        _check_size("gates, by estimate", estimate, MAX_GATES)

    def fewest_gates(self) -> int:
        """A number of gates that the circuit will certainly reach, from its control sectors."""
        k, total = self.register.k, 0
        sectors = {4: int(total_4(k)), 3: int(total_3(k))}
        for ring in self._rings:
            plaquette, fixed = self._contracted[ring]
            free = ({*move.controls} - {*fixed} for move in plaquette.moves)
            total += sum(sectors.get(len(controls), 0) for controls in free)
        return len(self.factors) + total // 4

    def circuit(self) -> Circuit:
        parts = [
            (factor, self._box(factor) if factor.operator == "box" else self._casimir(factor))
            for factor in self.factors
        ]
        return circuit_on(self.register, parts)

    def _casimir(self, factor: Factor) -> list[Gate]:
        register, (link,) = self.register, factor.links
        rates = [x * factor.coefficient for x in casimir_values(factor.operator, register.k)]
        if link in register.fixed:  # a global phase
            wire = next(iter(register.owner))
            levels = range(register.dimension(wire))
            return [evolve(wire, dict.fromkeys(levels, rates[register.fixed[link]]))]
        if register.qubits:
            return diagonal_evolution(register.wires(link), rates)
        return [evolve(register.holder[link], {n: x for n, x in enumerate(rates) if x})]

    def _box(self, factor: Factor) -> list[Gate]:
        """The gates of the contracted ring, between the phases that its legs at 0 stand for."""
        register, kernel = self.register, self._kernel
        plaquette, fixed = self._contracted[factor.links]
        scale = factor.coefficient * ring_sign(len(factor.links), ring_sign(len(plaquette.ring), 1))
        links = (*plaquette.ring, *plaquette.legs)
        wires = [wire for link in dict.fromkeys(links) for wire in register.wires(link)]
        shape = tuple(map(links.index, links)), tuple(map(fixed.get, links)), scale
        if shape not in self._built:
            self._built[shape] = (
                wires,
                self._scheme.build(plaquette, kernel, scale, fixed),
            )
        old, gates = self._built[shape]
        auxiliary = next(islice(register.spare_names(), self._lanes.get(factor.links, 0), None))
        gates = renamed(gates, dict(zip(old, wires, strict=True)) | {AUXILIARY: auxiliary})
        units = dict.fromkeys(plaquette.ring, Number(1))
        for leg, link, _ in corners(Plaquette(register.lattice, factor.links)):
            if leg in register.fixed and leg not in plaquette.legs:
                units[register.holder[link]] *= corner_factor(kernel, 0, 1, 1, 0, 0)
        return around([g for link, unit in units.items() for g in self._powers(link, unit)], gates)

    def _powers(self, link: str, unit: Number) -> list[Gate]:
        """unit^n on level n."""
        if not self.register.qubits:
            return phase(link, {n: unit**n for n in self._kernel.levels()})
        wires = enumerate(self.register.wires(link))
        return [gate for n, wire in wires for gate in phase(wire, {1: unit ** (1 << n)})]


def _check_size(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise ValueError(
            f"this circuit would have {size:,} {what}, past the limit of {limit:,}; "
            "use a smaller lattice or a lower k"
        )
