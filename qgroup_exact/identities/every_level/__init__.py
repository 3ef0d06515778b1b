"""Theorems that hold for every level, proved with k as an unknown."""

from dataclasses import replace
from importlib import import_module

from qgroup_exact.identities.result import Proof
from qgroup_exact.identities.statement import Identity
from qgroup_exact.recoupling import balls

__all__ = ["THEOREMS", "prove_every_level"]

# The module of each theorem, which is imported only when it is asked for.
_MODULES = {
    "unitarity": "plaquettes",
    "closed-form": "tadpole",
    "hermiticity": "plaquettes",
    "persymmetry": "tadpole",
    "antisymmetry": "tadpole",
    "spectrum": "tadpole",
    "counts": "counts",
    "retention": "counts",
    "gcx": "counts",
    "pentagon": "recoupling",
    "symmetries": "recoupling",
    "diagonalization": "plaquettes",
    "hexagon": "plaquettes",
    "commuting": "plaquettes",
    "braiding": "braiding",
    "modular": "braiding",
}

THEOREMS: tuple[str, ...] = tuple(_MODULES)


def prove_every_level(name: str | Identity) -> Proof:
    """Prove one of `THEOREMS`, or your own `identity`, for all k >= 0 at once.

    >>> proof = prove_every_level("persymmetry")
    >>> proof.k, proof.verdict
    ('all', 'proved')
    """
    if isinstance(name, Identity):
        if name._sides is None:
            raise ValueError(
                f"this {name.name} is stated for given levels only; use prove, or pass the name of "
                f"a theorem: {', '.join(THEOREMS)}"
            )
        from qgroup_exact.identities.every_level.deciding.verdict import decide

        return _confirmed(decide(name, name._sides, _theorem))
    if not isinstance(name, str):
        raise TypeError(
            f"{name!r} is not a theorem's name; pass one of {', '.join(THEOREMS)}, "
            "or decorate a function with @identity()"
        )
    if name not in _MODULES:
        raise ValueError(
            f"there is no proof of {name!r} for every k; choose from {', '.join(THEOREMS)}, "
            "or prove it at given levels"
        )
    return _confirmed(_theorem(name))


def _theorem(name: str) -> Proof:
    module = import_module(f"{__name__}.theorems.{_MODULES[name]}")
    proof: Proof = getattr(module, name.replace("-", "_"))()
    return proof


def _confirmed(proof: Proof) -> Proof:
    for k in range(7) if proof else ():
        if labels := balls.disagreement(k):
            reason = f"at k = {k} and doubled spins {labels}, F is not the value of its definition"
            return replace(proof, verdict="undecided", reason=reason)
    return proof
