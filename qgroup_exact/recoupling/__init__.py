"""Spins, q-numbers, 6j and F-symbols of SU(2)_k and SU(2)."""

from qgroup_exact.recoupling.groups import SU2, FMatrix, Group, SU2k

__all__ = ["SU2", "FMatrix", "Group", "SU2k"]
