"""The named identities. Each is imported when asked for, since most need the graph library."""

import importlib

from qgroup_exact.identities.every_level import THEOREMS
from qgroup_exact.identities.statement import Identity

_MODULES = {
    "unitarity": "unitarity",
    "pentagon": "pentagon",
    "symmetries": "symmetries",
    "hermiticity": "hermiticity",
    "diagonalization": "diagonalization",
    "persymmetry": "loop",
    "antisymmetry": "loop",
    "spectrum": "loop",
    "counts": "counts",
}

IDENTITIES = tuple(_MODULES)


def lookup(identity: str | Identity) -> Identity:
    if isinstance(identity, Identity):
        return identity
    if not isinstance(identity, str):
        raise TypeError(
            f"{identity!r} is not an identity; pass a name, or decorate with @identity()"
        )
    if identity not in _MODULES:
        if identity in THEOREMS:
            raise ValueError(
                f"{identity} is a theorem about every level at once; "
                "use --k all, or prove_every_level in Python"
            )
        raise ValueError(f"there is no identity {identity!r}; choose from {', '.join(IDENTITIES)}")
    module = importlib.import_module(f"{__package__}.{_MODULES[identity]}")
    return getattr(module, identity.upper())
