"""The vertex graph, its states and sectors, plaquettes, F-moves and the Hamiltonian."""

from qgroup_exact.lattice.energy.evolution import Evolution
from qgroup_exact.lattice.energy.hamiltonian import Hamiltonian
from qgroup_exact.lattice.energy.spectrum import Spectrum
from qgroup_exact.lattice.operators.moves import FMove
from qgroup_exact.lattice.operators.plaquette import Plaquette, polygon, square_plaquette
from qgroup_exact.lattice.operators.sparse import Block
from qgroup_exact.lattice.operators.tadpole import Tadpole, tadpoles
from qgroup_exact.lattice.states.graph import Lattice
from qgroup_exact.lattice.tilings.tiling import Chain, Tiling, honeycomb

__all__ = [
    "Block",
    "Chain",
    "Evolution",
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
