"""The Hamiltonian of a tiling, its matrix and its spectrum."""
