"""Count the gates of the scheme `qubits`, as they are and after Qiskit has routed them.

Usage: python tests/benchmarks/qubits.py [LEVELS, default 1 to 7]
"""

import sys

from qiskit import transpile
from qiskit.transpiler import CouplingMap

from qgroup_exact.circuits import plaquette_step
from qgroup_exact.lattice import polygon


def routed(circuit, coupling):
    options = {"basis_gates": ["cx", "rz", "sx", "x"], "optimization_level": 2}
    return transpile(circuit, coupling_map=coupling, seed_transpiler=0, **options).count_ops()["cx"]


def main(levels):
    print("k  qubits  CNOTs  two-qubit depth  pairs  non-Clifford  line  heavy-hex  hexagon")
    for k in levels:
        step = plaquette_step(k, "qubits")
        circuit = step.to_qiskit()
        maps = CouplingMap.from_line(circuit.num_qubits), CouplingMap.from_heavy_hex(5)
        counts = step.gcx_count, step.two_qudit_depth, len(step.pairs), step.non_clifford_count
        hexagon = plaquette_step(k, "qubits", polygon(6)).gcx_count if k < 4 else ""
        after = (routed(circuit, coupling) for coupling in maps)
        print(k, len(step.qudits), *counts, *after, hexagon, sep="\t", flush=True)


if __name__ == "__main__":
    main(map(int, sys.argv[1:]) if sys.argv[1:] else range(1, 8))
