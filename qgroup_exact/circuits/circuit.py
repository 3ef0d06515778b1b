"""`Circuit`: an exact gate list together with what it claims to do."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import Any

from qgroup_exact._files import write_file
from qgroup_exact.circuits import counts, gates, indices
from qgroup_exact.circuits.claim import Factor, Parts, describe
from qgroup_exact.circuits.formats import diagram, drawing, export, qubit_export, storage
from qgroup_exact.circuits.gates import AUXILIARY, Gate
from qgroup_exact.circuits.reflections import two_level
from qgroup_exact.circuits.register import Register
from qgroup_exact.circuits.verification.verdict import Verification, verify
from qgroup_exact.lattice.arguments import checked_flag
from qgroup_exact.lattice.states.graph import Lattice, State
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.spins import Spin, doubled


class Circuit:
    """Gates in time order, with tau left symbolic. Level n of a link holds j = n/2.

    `parts` pairs each factor of the claim with the gates that apply it. With `qubits`, the link x
    has the binary digits of n on the wires x_0, x_1 and so on. A `boundary` gives the spins of
    external links; links that it fixes have no wires, and those that it makes equal share theirs.
    Get circuits from `plaquette_step`, `trotter_step` and `Circuit.load`.
    """

    def __init__(
        self,
        k: int,
        lattice: Lattice,
        parts: Iterable[tuple[Factor, Iterable[Gate]]],
        qubits: bool = False,
        boundary: Mapping[str, Spin] | None = None,
    ) -> None:
        levels = None if boundary is None else {n: doubled(j) for n, j in boundary.items()}
        for link, level in (levels or {}).items():
            if link not in lattice.external_links or level > k:
                raise ValueError(
                    f"the boundary puts the spin {Fraction(level, 2)} on {link!r}; "
                    f"use spins up to k/2, on the external links {lattice.external_links}"
                )
        self._k, self._lattice = k, lattice
        self._register = Register(k, lattice, checked_flag(qubits, "qubits"), levels)
        self._parts = tuple((factor, tuple(part)) for factor, part in parts)
        names = {name for gate in self.gates for name in gate.qudits}
        if unknown := {name for name in names if not self._register.dimension(name)}:
            raise ValueError(
                f"a gate acts on {min(unknown)!r}, which is not a link's wire in this circuit; "
                f"use one of {tuple(self._register.owner)}, or {AUXILIARY!r}"
            )
        self._wires = *self._register.owner, *self._register.auxiliaries(names)
        for values in {id(gate.values): gate.values for gate in self.gates}.values():
            if not all(isinstance(x, Number) for x in values):
                raise TypeError(
                    f"a gate has the values {values!r}, but each must be a Number; "
                    "write Number(-1) for -1"
                )

    @property
    def k(self) -> int:
        """The level. Each link has k + 1 states."""
        return self._k

    @property
    def lattice(self) -> Lattice:
        """The lattice on whose physical states the claim is made."""
        return self._lattice

    @property
    def qubits(self) -> bool:
        """Whether each link is held in binary."""
        return self._register.qubits

    @property
    def boundary(self) -> Mapping[str, Fraction] | None:
        """The spins at which external links are fixed, or None if they have wires."""
        return self._register.boundary_spins()

    @property
    def parts(self) -> tuple[tuple[Factor, tuple[Gate, ...]], ...]:
        """Each exponential of the claimed product with its gates, in time order."""
        return self._parts

    @property
    def claim(self) -> str:
        """What `verify` checks, in words."""
        return describe(self._register, self._parts)

    @cached_property
    def gates(self) -> tuple[Gate, ...]:
        """Every gate, in time order."""
        return tuple(gate for _, part in self._parts for gate in part)

    @cached_property
    def qudits(self) -> Mapping[str, int]:
        """The dimension of each wire: those of the links, then the auxiliaries that gates use."""
        return MappingProxyType({name: self._register.dimension(name) for name in self._wires})

    @property
    def gcx_count(self) -> int:
        """The number of GCX gates. It is the whole cost only if `other_count` is 0."""
        return gates.gcx_count(self.gates)

    @property
    def single_qudit_count(self) -> int:
        """The number of gates without a control."""
        return sum(not gate.controls for gate in self.gates)

    @property
    def other_count(self) -> int:
        """The number of controlled gates that are not GCX gates, as in the scheme "sectors"."""
        return len(self.gates) - self.gcx_count - self.single_qudit_count

    @property
    def depth(self) -> int:
        """The number of layers, if each gate starts as soon as all its qudits are free."""
        return counts.depth(self.gates)

    @property
    def two_qudit_depth(self) -> int:
        """The depth if single-qudit gates take no time."""
        return counts.depth(gate for gate in self.gates if gate.controls)

    @property
    def pairs(self) -> Mapping[tuple[str, str], int]:
        """The pairs of wires that interact, each with its number of gates."""
        return counts.pairs(self._wires, self.gates)

    @property
    def non_clifford_count(self) -> int:
        """The number of gates that are rotations but not Clifford gates, once `lowered`."""
        return counts.non_clifford(self.qudits, self.gates)

    def index(self, state: Sequence[Spin] | Mapping[str, Spin], little_endian: bool = False) -> int:
        """The place of a physical state in a state vector on `qudits`, with auxiliaries at 0.

        The state lists its spins in the order of `lattice.links`, or names them. The first wire is
        the most significant, as in Cirq, or with `little_endian` the least, as in Qiskit.
        """
        return indices.index(self._register, self._order(little_endian), state)

    def state(self, index: int, little_endian: bool = False) -> State:
        """The physical state at an `index`. Any other index raises `ValueError`."""
        return indices.state(self._register, self._order(little_endian), index)

    def _order(self, little_endian: bool) -> Sequence[str]:
        return self._wires[::-1] if checked_flag(little_endian, "little_endian") else self._wires

    def __repr__(self) -> str:
        other = f", {self.other_count:,} other controlled" if self.other_count else ""
        wire, gate = ("qubit", "CNOT") if self.qubits else ("qudit", "GCX")
        return (
            f"<Circuit at k = {self._k} on {len(self.qudits)} {wire}{'s' * (len(self.qudits) != 1)}"
            f": {self.gcx_count:,} {gate}{other} and {self.single_qudit_count:,} single-{wire} "
            f"gates, depth {self.depth:,}>"
        )

    def __reduce__(self) -> tuple[object, ...]:
        return Circuit, (self._k, self._lattice, self._parts, self.qubits, self.boundary)

    def lowered(self) -> Circuit:
        """The same circuit with each single-qudit matrix as two-level rotations and phases."""
        parts = [
            (factor, [piece for gate in part for piece in two_level(gate)])
            for factor, part in self._parts
        ]
        return Circuit(self._k, self._lattice, parts, self.qubits, self.boundary)

    def verify(self) -> Verification:
        """Check the claim against the gates, as `qgroup-exact verify` does for the saved file."""
        return verify(*storage.read(self.to_json()))

    def to_json(self) -> str:
        """The circuit in the file format, the same to the byte on every run."""
        return storage.write(self._register, self._parts)

    @staticmethod
    def from_json(text: str | bytes) -> Circuit:
        """The circuit that `to_json` wrote. Anything malformed raises `ValueError`."""
        return circuit_on(*storage.read(text))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write `to_json` to a file, atomically."""
        write_file(path, self.to_json())

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Circuit:
        """Read a saved circuit."""
        try:
            with open(path, "rb") as file:
                return Circuit.from_json(file.read(storage.MAX_BYTES + 1))
        except OSError as error:
            raise type(error)(
                f"cannot read {os.fspath(path)!r}: {error.strerror}; "
                "name a file that `qgroup-exact circuit -o FILE` wrote"
            ) from None
        except ValueError as error:
            raise ValueError(f"{os.fspath(path)}: {error}") from None

    def to_cirq(self, tau: float) -> Any:
        """A `cirq.Circuit` on `NamedQid`s, with one operation for each gate."""
        return export.to_cirq(self.qudits, self.gates, tau)

    def to_mqt(self, tau: float, native: bool = True) -> Any:
        """An MQT Qudits `QuantumCircuit`, with the qudits in the order of `qudits`.

        It is made of `r`, `virtrz` and `cx` or, if not `native`, of one custom gate for each gate.
        """
        return export.to_mqt(self.qudits, self.gates, tau, native)

    def to_qasm(self, tau: float | None = None) -> str:
        """OpenQASM 3, for qubits. Without a value, tau is the program's input `time_step`."""
        return qubit_export.to_qasm(self.qudits, self.gates, tau)

    def to_qiskit(self, tau: Any = None) -> Any:
        """A Qiskit `QuantumCircuit`, with the qubits in the order of `qudits`.

        `tau` is a number or an expression in `Parameter`s, and by default `Parameter("tau")`.
        """
        return qubit_export.to_qiskit(self.qudits, self.gates, tau)

    def draw(self, width: int = drawing.WIDTH, blocks: bool = False) -> str:
        """A diagram in plain text, folded to `width` columns: of the gates, or of the `blocks`."""
        return drawing.text(self._diagram(blocks), width)

    def to_quantikz(self, standalone: bool = False, blocks: bool = False) -> str:
        """The same diagram for LaTeX's quantikz package, or a whole document."""
        return drawing.quantikz(self._diagram(blocks), standalone)

    def _diagram(self, blocks: bool) -> diagram.Diagram:
        if blocks:
            return diagram.of_blocks(self._register, [factor for factor, _ in self.parts])
        drawing.check_size(len(self.gates))
        return diagram.of_gates(self.qudits, self.gates)


def circuit_on(register: Register, parts: Parts) -> Circuit:
    return Circuit(register.k, register.lattice, parts, register.qubits, register.boundary_spins())
