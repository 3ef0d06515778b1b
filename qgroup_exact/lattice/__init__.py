"""The vertex graph, its states and sectors, plaquettes, F-moves and the Hamiltonian."""

from qgroup_exact.lattice.graph import Lattice
from qgroup_exact.lattice.hamiltonian import Hamiltonian
from qgroup_exact.lattice.moves import FMove
from qgroup_exact.lattice.operators import Block
from qgroup_exact.lattice.plaquette import Plaquette, polygon, square_plaquette
from qgroup_exact.lattice.spectrum import Spectrum
from qgroup_exact.lattice.tadpole import Tadpole, tadpoles
from qgroup_exact.lattice.tiling import Chain, Tiling, honeycomb

__all__ = [
    "Block",
    "Chain",
    "FMove",
    "Hamiltonian",
    "Lattice",
    "Plaquette",
    "Spectrum",
    "Tadpole",
    "Tiling",
    "honeycomb",
    "polygon",
    "square_plaquette",
    "tadpoles",
]
