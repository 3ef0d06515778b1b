"""Spins, q-numbers, 6j and F-symbols of SU(2)_k and SU(2)."""

from qgroup_exact.recoupling.groups import SU2, Group, SU2k
from qgroup_exact.recoupling.matrix import FMatrix

__all__ = ["SU2", "FMatrix", "Group", "SU2k"]
