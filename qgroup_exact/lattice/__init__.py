"""The vertex graph, its states and sectors, the plaquette operator and the F-moves."""

from qgroup_exact.lattice.graph import Lattice
from qgroup_exact.lattice.moves import FMove
from qgroup_exact.lattice.operators import Block
from qgroup_exact.lattice.plaquette import Plaquette, square_plaquette
from qgroup_exact.lattice.tadpole import Tadpole, tadpoles

__all__ = ["Block", "FMove", "Lattice", "Plaquette", "Tadpole", "square_plaquette", "tadpoles"]
