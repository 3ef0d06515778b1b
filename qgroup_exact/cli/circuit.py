"""`qgroup-exact circuit`."""

import argparse
import sys

from qgroup_exact._progress import waiting
from qgroup_exact.circuits import formulas
from qgroup_exact.circuits.circuit import Circuit
from qgroup_exact.circuits.claim import MAX_LEVEL
from qgroup_exact.circuits.formats import diagram, drawing
from qgroup_exact.circuits.formats.export import checked_tau
from qgroup_exact.circuits.synthesis.plan import MAX_SIDES, Plan
from qgroup_exact.circuits.synthesis.schemes import SCHEMES
from qgroup_exact.circuits.synthesis.steps import plaquette_plan, trotter_plan
from qgroup_exact.cli import options
from qgroup_exact.lattice import Chain, Hamiltonian, polygon
from qgroup_exact.lattice.arguments import checked_count
from qgroup_exact.lattice.energy.hamiltonian import CASIMIRS
from qgroup_exact.recoupling import SU2k

_CHAIN_OPTIONS = "g2", "order", "open", "casimir", "fix_boundary", "layers"
_DRAWINGS = "text", "quantikz"
_MAX_BLOCK_LEVEL = 10**6
_FIRST_WIDE_EIGENBASIS = {"baseline": 2, "reduced": 4}  # the least k with one on three levels


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--k", required=True, help=f"the level, from 1 to {MAX_LEVEL}")
    parser.add_argument("--scheme", choices=SCHEMES, default="best", help="default: best")
    parser.add_argument(
        "--format",
        choices=["json", "counts", "text", "quantikz", "qasm"],
        default="json",
        help="the exact gate list (default), its counts, a drawing, or OpenQASM 3 for qubits",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    parser.add_argument(
        "--givens", action="store_true", help="lower single-qudit matrices to rotations and phases"
    )
    parser.add_argument("--tau", type=float, help="for qasm: a value in place of the input tau")
    parser.add_argument("--standalone", action="store_true", help="for quantikz: a whole document")
    parser.add_argument(
        "--blocks", action="store_true", help="draw the F-moves, G and the phases, at any k"
    )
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
    chain.add_argument(
        "--fix-boundary",
        action="store_true",
        help="drop the links that an open chain's ends fix at 0, and merge those made equal",
    )
    chain.add_argument(
        "--layers", action="store_true", help="run plaquettes that share no link side by side"
    )


def run(arguments: argparse.Namespace) -> int:
    _check_options(arguments)
    if arguments.blocks:
        options.level(arguments.k, _MAX_BLOCK_LEVEL, "a drawing of blocks")
        plan = _plan(arguments, min(int(arguments.k), 1), "best")  # They are the same at every k.
        blocks = diagram.of_blocks(plan.register, plan.factors)
        if arguments.format == "text":
            options.emit(drawing.text(blocks, drawing.WIDTH), arguments.output)
        else:
            options.emit(drawing.quantikz(blocks, arguments.standalone), arguments.output)
        return 0
    k = options.level(arguments.k, MAX_LEVEL, "a circuit")
    plan = _plan(arguments, k, arguments.scheme)
    _check_output(arguments, plan)
    with waiting("building the circuit"):
        circuit = plan.circuit().lowered() if arguments.givens else plan.circuit()
    square = arguments.plaquettes is None and arguments.sides in (None, 4)
    writers = {
        "json": circuit.to_json,
        "counts": lambda: _counts(circuit, square) + _pairs(circuit),
        "text": circuit.draw,
        "quantikz": lambda: circuit.to_quantikz(arguments.standalone),
        "qasm": lambda: circuit.to_qasm(arguments.tau),
    }
    options.emit(writers[arguments.format](), arguments.output)
    if arguments.output not in (None, "-"):
        # Standard output may be the file itself, as with -o /dev/stdout.
        print(f"wrote {arguments.output}\n{_counts(circuit, square)}", end="", file=sys.stderr)
    return 0


def _check_options(arguments: argparse.Namespace) -> None:
    if arguments.tau is not None:
        if arguments.format != "qasm":
            raise ValueError("--tau is only for --format qasm; the others keep tau symbolic")
        checked_tau(arguments.tau)
    if arguments.standalone and arguments.format != "quantikz":
        raise ValueError("--standalone is only for --format quantikz; add that, or drop it")
    if arguments.blocks and arguments.format not in _DRAWINGS:
        raise ValueError("--blocks is only for --format text or quantikz; add one, or drop it")
    for name in _CHAIN_OPTIONS if arguments.plaquettes is None else ():
        if getattr(arguments, name) not in (None, False):
            flag = name.replace("_", "-")
            raise ValueError(f"--{flag} is for a Trotter step; add --plaquettes L, or drop it")


def _check_output(arguments: argparse.Namespace, plan: Plan) -> None:
    """Refuse, before any gate is made, what the circuit could not be written as."""
    k, scheme = plan.register.k, arguments.scheme
    if arguments.format == "qasm" and k > 1 and not plan.register.qubits:
        raise ValueError(
            f"OpenQASM has only qubits, and a link has {k + 1} levels; use --scheme qubits"
        )
    if arguments.format in _DRAWINGS:
        drawing.check_size(plan.fewest_gates(), "at least ")
    if arguments.givens and k >= _FIRST_WIDE_EIGENBASIS.get(scheme, k + 1):
        raise ValueError(
            f"at k = {k} the scheme {scheme!r} has eigenbases with no exact entries to lower into "
            "two-level rotations; use the scheme 'best', or drop --givens"
        )


def _plan(arguments: argparse.Namespace, k: int, scheme: str) -> Plan:
    if arguments.plaquettes is None:
        if arguments.sides in (None, 4):
            return plaquette_plan(k, scheme, None)
        sides = checked_count(arguments.sides, "the number of sides", 1, MAX_SIDES)
        return plaquette_plan(k, scheme, polygon(sides))
    if arguments.g2 is None:
        raise ValueError("a Trotter step needs the squared coupling; add --g2, such as --g2 1/5")
    chain = Chain(arguments.plaquettes, periodic=not arguments.open)
    hamiltonian = Hamiltonian(chain, SU2k(k), arguments.g2, arguments.casimir or "ordinary")
    return trotter_plan(
        hamiltonian, arguments.order or 1, scheme, arguments.fix_boundary, arguments.layers
    )


def _counts(circuit: Circuit, square: bool) -> str:
    wire, gate = ("qubit", "CNOT") if circuit.qubits else ("qudit", "GCX")
    counts = {f"{wire}s": len(circuit.qudits), f"{gate} gates": circuit.gcx_count}
    if circuit.other_count:
        counts["other controlled gates"] = circuit.other_count
    counts |= {
        f"single-{wire} gates": circuit.single_qudit_count,
        "non-Clifford rotations": circuit.non_clifford_count,
        "depth": circuit.depth,
        f"two-{wire} depth": circuit.two_qudit_depth,
    }
    if square and not circuit.qubits:
        counts |= {
            "paper's GCX formula, reduced": formulas.reduced_formula(circuit.k),
            "paper's GCX formula, baseline": formulas.baseline_formula(circuit.k),
            "paper's GCX formula, undeformed": formulas.undeformed_formula(circuit.k),
        }
    return "".join(map(_line, counts, counts.values()))


def _pairs(circuit: Circuit) -> str:
    pairs = circuit.pairs
    lines = (_line(f"  {x}, {y}", count) for (x, y), count in pairs.items())
    return _line("interacting pairs", len(pairs)) + "".join(lines)


def _line(name: str, count: int) -> str:
    return f"{name:<32}{count:>14,}\n"
