"""Exact computer algebra for the quantum group SU(2)_k and its lattice gauge theory."""

from qgroup_exact.numbers import I, Number, sqrt
from qgroup_exact.recoupling import SU2, SU2k, SU2q

__version__ = "0.1.0"
__all__ = ["SU2", "I", "Number", "SU2k", "SU2q", "sqrt"]
