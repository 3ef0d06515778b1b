"""Spins, q-numbers and recoupling symbols: of SU(2)_k, of SU(2), and for every q."""

from qgroup_exact.recoupling.generic.formula import QFormula
from qgroup_exact.recoupling.generic.group import SU2q
from qgroup_exact.recoupling.groups import SU2, Group, SU2k
from qgroup_exact.recoupling.matrix import FMatrix

__all__ = ["SU2", "FMatrix", "Group", "QFormula", "SU2k", "SU2q"]
