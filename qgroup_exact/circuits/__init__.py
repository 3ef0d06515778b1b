"""Qudit circuits as exact gate lists: synthesis, verification, the file format and export."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qgroup_exact.circuits.circuit import Circuit
    from qgroup_exact.circuits.claim import Factor
    from qgroup_exact.circuits.gates import Gate
    from qgroup_exact.circuits.synthesis.steps import plaquette_step, trotter_step
    from qgroup_exact.circuits.verification.verdict import Verification

__all__ = ["Circuit", "Factor", "Gate", "Verification", "plaquette_step", "trotter_step"]

_MODULES = {
    "Circuit": "circuit",
    "Factor": "claim",
    "Gate": "gates",
    "Verification": "verification.verdict",
}


def __getattr__(name: str) -> Any:
    # Late imports keep the synthesiser out of a process that only verifies.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = importlib.import_module(f"{__name__}.{_MODULES.get(name, 'synthesis.steps')}")
    return getattr(module, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
