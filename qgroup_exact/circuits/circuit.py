"""`Circuit`: an exact gate list together with what it claims to do."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

from qgroup_exact._files import write_file
from qgroup_exact.circuits import gates
from qgroup_exact.circuits.claim import Factor, describe
from qgroup_exact.circuits.formats import diagram, drawing, export, storage
from qgroup_exact.circuits.gates import AUXILIARY, AUXILIARY_LEVELS, Gate
from qgroup_exact.circuits.reflections import two_level
from qgroup_exact.circuits.verification.verdict import Verification, verify
from qgroup_exact.lattice.states.graph import Lattice
from qgroup_exact.numbers.number import Number


class Circuit:
    """Gates in time order, with tau left symbolic. Level n of a link holds j = n/2.

    `parts` pairs each factor of the claim with the gates that apply it. Get circuits from
    `plaquette_step`, `trotter_step` and `Circuit.load`.
    """

    def __init__(
        self, k: int, lattice: Lattice, parts: Iterable[tuple[Factor, Iterable[Gate]]]
    ) -> None:
        self._k, self._lattice = k, lattice
        self._parts = tuple((factor, tuple(part)) for factor, part in parts)
        names = {name for gate in self.gates for name in gate.qudits}
        if unknown := names - {AUXILIARY, *lattice.links}:
            raise ValueError(
                f"a gate acts on {min(unknown)!r}, which is not a link of the lattice; "
                f"use one of {lattice.links}, or {AUXILIARY!r}"
            )
        for values in {id(gate.values): gate.values for gate in self.gates}.values():
            if not all(isinstance(x, Number) for x in values):
                raise TypeError(
                    f"a gate has the values {values!r}, but each must be a Number; "
                    "write Number(-1) for -1"
                )

    @property
    def k(self) -> int:
        """The level. Each link is a qudit of dimension k + 1."""
        return self._k

    @property
    def lattice(self) -> Lattice:
        """The lattice on whose physical states the claim is made."""
        return self._lattice

    @property
    def parts(self) -> tuple[tuple[Factor, tuple[Gate, ...]], ...]:
        """Each exponential of the claimed product with its gates, in time order."""
        return self._parts

    @property
    def claim(self) -> str:
        """What `verify` checks, in words."""
        return describe(self._k, self._lattice, self._parts)

    @cached_property
    def gates(self) -> tuple[Gate, ...]:
        """Every gate, in time order."""
        return tuple(gate for _, part in self._parts for gate in part)

    @cached_property
    def qudits(self) -> Mapping[str, int]:
        """The dimension of each link, then of the auxiliary if a gate uses it."""
        dimensions = dict.fromkeys(self._lattice.links, self._k + 1)
        if any(AUXILIARY in gate.qudits for gate in self.gates):
            dimensions[AUXILIARY] = AUXILIARY_LEVELS
        return MappingProxyType(dimensions)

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
        busy = dict.fromkeys(self.qudits, 0)
        for gate in self.gates:
            busy.update(dict.fromkeys(gate.qudits, 1 + max(busy[name] for name in gate.qudits)))
        return max(busy.values())

    def __repr__(self) -> str:
        other = f", {self.other_count:,} other controlled" if self.other_count else ""
        return (
            f"<Circuit at k = {self._k} on {len(self.qudits)} qudits: {self.gcx_count:,} GCX"
            f"{other} and {self.single_qudit_count:,} single-qudit gates, depth {self.depth:,}>"
        )

    def __reduce__(self) -> tuple[object, ...]:
        return Circuit, (self._k, self._lattice, self._parts)

    def lowered(self) -> Circuit:
        """The same circuit with each single-qudit matrix as two-level rotations and phases."""
        parts = [
            (factor, [piece for gate in part for piece in two_level(gate)])
            for factor, part in self._parts
        ]
        return Circuit(self._k, self._lattice, parts)

    def verify(self) -> Verification:
        """Check the claim against the gates, as `qgroup-exact verify` does for the saved file."""
        return verify(*storage.read(self.to_json()))

    def to_json(self) -> str:
        """The circuit in the file format, the same to the byte on every run."""
        return storage.write(self._k, self._lattice, self._parts)

    @staticmethod
    def from_json(text: str | bytes) -> Circuit:
        """The circuit that `to_json` wrote. Anything malformed raises `ValueError`."""
        return Circuit(*storage.read(text))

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
        """OpenQASM 3 for k = 1. Without a value, tau is the program's input `time_step`."""
        return export.to_qasm(self.qudits, self.gates, tau)

    def draw(self, width: int = 100, blocks: bool = False) -> str:
        """A diagram in plain text, folded to `width` columns: of the gates, or of the `blocks`."""
        return drawing.text(self._diagram(blocks), width)

    def to_quantikz(self, standalone: bool = False, blocks: bool = False) -> str:
        """The same diagram for LaTeX's quantikz package, or a whole document."""
        return drawing.quantikz(self._diagram(blocks), standalone)

    def _diagram(self, blocks: bool) -> diagram.Diagram:
        if blocks:
            return diagram.of_blocks(self.lattice, [factor for factor, _ in self.parts])
        drawing.check_size(len(self.gates))
        return diagram.of_gates(self.qudits, self.gates)
