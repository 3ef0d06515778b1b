"""Statements and their proofs."""

from qgroup_exact.identities.at_level.prover import prove
from qgroup_exact.identities.catalogue import IDENTITIES
from qgroup_exact.identities.custom import identity
from qgroup_exact.identities.every_level import prove_every_level
from qgroup_exact.identities.result import Proof, Witness
from qgroup_exact.identities.statement import Identity
from qgroup_exact.identities.statements.commutation import commuting
from qgroup_exact.identities.statements.diagonalization import diagonalized
from qgroup_exact.identities.statements.flatness import flat_states
from qgroup_exact.identities.statements.hermiticity import hermitian

__all__ = [
    "IDENTITIES",
    "Identity",
    "Proof",
    "Witness",
    "commuting",
    "diagonalized",
    "flat_states",
    "hermitian",
    "identity",
    "prove",
    "prove_every_level",
]
