"""`qgroup-exact circuit`."""

import argparse
import sys

from qgroup_exact.circuits import formulas
from qgroup_exact.circuits.circuit import Circuit
from qgroup_exact.circuits.claim import MAX_LEVEL
from qgroup_exact.circuits.synthesis.steps import MAX_SIDES, SCHEMES, plaquette_step, trotter_step
from qgroup_exact.cli import options
from qgroup_exact.lattice import Chain, Hamiltonian, polygon
from qgroup_exact.lattice.arguments import checked_count
from qgroup_exact.lattice.energy.hamiltonian import CASIMIRS
from qgroup_exact.recoupling import SU2k

_CHAIN_OPTIONS = "g2", "order", "open", "casimir"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--k", required=True, help=f"the level, from 1 to {MAX_LEVEL}")
    parser.add_argument("--scheme", choices=SCHEMES, default="best", help="default: best")
    parser.add_argument(
        "--format",
        choices=["json", "counts", "text", "quantikz", "qasm"],
        default="json",
        help="the exact gate list (default), its counts, a drawing, or OpenQASM 3 for k = 1",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    parser.add_argument(
        "--givens", action="store_true", help="lower single-qudit matrices to rotations and phases"
    )
    parser.add_argument("--tau", type=float, help="for qasm: a value in place of the input tau")
    parser.add_argument("--standalone", action="store_true", help="for quantikz: a whole document")
    shape = parser.add_mutually_exclusive_group()
    shape.add_argument(
        "--sides", type=int, metavar="N", help=f"a plaquette of N <= {MAX_SIDES} links (default: 4)"
    )
    shape.add_argument(
        "--plaquettes", type=int, metavar="L", help="a Trotter step of the chain of L plaquettes"
    )
    chain = parser.add_argument_group("with --plaquettes")
    chain.add_argument("--g2", help="the squared coupling, exactly, such as 1/5 or 0.2")
    chain.add_argument("--order", type=int, choices=[1, 2], help="default: 1")
    chain.add_argument("--open", action="store_true", help="an open chain, not a periodic one")
    chain.add_argument("--casimir", choices=CASIMIRS, help="default: ordinary")


def run(arguments: argparse.Namespace) -> int:
    if arguments.tau is not None and arguments.format != "qasm":
        raise ValueError("--tau is only for --format qasm; every other format keeps tau symbolic")
    if arguments.standalone and arguments.format != "quantikz":
        raise ValueError("--standalone is only for --format quantikz; add that, or drop it")
    circuit = _build(arguments)
    if arguments.givens:
        circuit = circuit.lowered()
    counts = _counts(circuit, arguments.plaquettes is None and arguments.sides in (None, 4))
    writers = {
        "json": circuit.to_json,
        "counts": lambda: counts,
        "text": circuit.draw,
        "quantikz": lambda: circuit.to_quantikz(arguments.standalone),
        "qasm": lambda: circuit.to_qasm(arguments.tau),
    }
    options.emit(writers[arguments.format](), arguments.output)
    if arguments.output not in (None, "-"):
        # Standard output may be the file itself, as with -o /dev/stdout.
        print(f"wrote {arguments.output}\n{counts}", end="", file=sys.stderr)
    return 0


def _build(arguments: argparse.Namespace) -> Circuit:
    k = options.level(arguments.k, MAX_LEVEL, "a circuit")
    if arguments.format == "qasm" and k > 1:
        raise ValueError(f"OpenQASM has only qubits, and a link has {k + 1} levels; use --k 1")
    if arguments.plaquettes is None:
        for name in _CHAIN_OPTIONS:
            if getattr(arguments, name) not in (None, False):
                raise ValueError(f"--{name} is for a Trotter step; add --plaquettes L, or drop it")
        if arguments.sides in (None, 4):
            return plaquette_step(k, arguments.scheme)
        sides = checked_count(arguments.sides, "the number of sides", 1, MAX_SIDES)
        return plaquette_step(k, arguments.scheme, polygon(sides))
    if arguments.g2 is None:
        raise ValueError("a Trotter step needs the squared coupling; add --g2, such as --g2 1/5")
    chain = Chain(arguments.plaquettes, periodic=not arguments.open)
    hamiltonian = Hamiltonian(chain, SU2k(k), arguments.g2, arguments.casimir or "ordinary")
    return trotter_step(hamiltonian, arguments.order or 1, arguments.scheme)


def _counts(circuit: Circuit, square: bool) -> str:
    counts = {"qudits": len(circuit.qudits), "GCX gates": circuit.gcx_count}
    if circuit.other_count:
        counts["other controlled gates"] = circuit.other_count
    counts |= {"single-qudit gates": circuit.single_qudit_count, "depth": circuit.depth}
    if square:
        counts |= {
            "paper's GCX formula, reduced": formulas.reduced_formula(circuit.k),
            "paper's GCX formula, baseline": formulas.baseline_formula(circuit.k),
            "paper's GCX formula, undeformed": formulas.undeformed_formula(circuit.k),
        }
    return "".join(f"{name:<32}{count:>14,}\n" for name, count in counts.items())
