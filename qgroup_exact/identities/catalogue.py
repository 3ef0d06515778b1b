"""The named identities."""

from qgroup_exact.identities.every_level import THEOREMS
from qgroup_exact.identities.statement import Identity
from qgroup_exact.identities.statements.braiding import BRAIDING
from qgroup_exact.identities.statements.commutation import COMMUTING
from qgroup_exact.identities.statements.counts import COUNTS
from qgroup_exact.identities.statements.diagonalization import DIAGONALIZATION, HEXAGON
from qgroup_exact.identities.statements.hermiticity import HERMITICITY
from qgroup_exact.identities.statements.modular import MODULAR
from qgroup_exact.identities.statements.pentagon import PENTAGON
from qgroup_exact.identities.statements.symmetries import SYMMETRIES
from qgroup_exact.identities.statements.tadpole import ANTISYMMETRY, PERSYMMETRY, SPECTRUM
from qgroup_exact.identities.statements.unitarity import UNITARITY

_PAPER = (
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
NAMED = {
    statement.name: statement for statement in (*_PAPER, HEXAGON, COMMUTING, BRAIDING, MODULAR)
}
IDENTITIES = tuple(statement.name for statement in _PAPER)


def lookup(identity: str | Identity) -> Identity:
    if isinstance(identity, Identity):
        return identity
    if not isinstance(identity, str):
        raise TypeError(
            f"{identity!r} is not an identity; pass a name, or decorate with @identity()"
        )
    if identity not in NAMED:
        if identity in THEOREMS:
            raise ValueError(
                f"{identity} is a theorem about every level at once; "
                "use --k all, or prove_every_level in Python"
            )
        raise ValueError(f"there is no identity {identity!r}; choose from {', '.join(NAMED)}")
    return NAMED[identity]
