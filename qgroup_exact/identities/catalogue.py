"""The named identities."""

from qgroup_exact.identities.counts import COUNTS
from qgroup_exact.identities.diagonalization import DIAGONALIZATION, HERMITICITY
from qgroup_exact.identities.loop import ANTISYMMETRY, PERSYMMETRY, SPECTRUM
from qgroup_exact.identities.pentagon import PENTAGON
from qgroup_exact.identities.statement import Identity
from qgroup_exact.identities.symmetries import SYMMETRIES
from qgroup_exact.identities.unitarity import UNITARITY

_CATALOGUE = {
    statement.name: statement
    for statement in (
        UNITARITY,
        PENTAGON,
        SYMMETRIES,
        HERMITICITY,
        DIAGONALIZATION,
        PERSYMMETRY,
        ANTISYMMETRY,
        SPECTRUM,
        COUNTS,
    )
}

IDENTITIES = tuple(_CATALOGUE)


def lookup(identity: str | Identity) -> Identity:
    if isinstance(identity, Identity):
        return identity
    if not isinstance(identity, str):
        raise TypeError(
            f"{identity!r} is not an identity; pass a name, or decorate with @identity()"
        )
    if identity not in _CATALOGUE:
        raise ValueError(f"there is no identity {identity!r}; choose from {', '.join(IDENTITIES)}")
    return _CATALOGUE[identity]
