"""`qgroup-exact spectrum`."""

import argparse
import json
import math
import os

from qgroup_exact.cli import options
from qgroup_exact.lattice import Chain, Hamiltonian, Spectrum
from qgroup_exact.lattice.energy.hamiltonian import CASIMIRS, MAX_ENERGIES, MAX_LEVEL
from qgroup_exact.recoupling import SU2, SU2k

_NUMERICAL_DIGITS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--k", required=True, help=f"the level, up to {MAX_LEVEL}")
    parser.add_argument(
        "--plaquettes", required=True, type=int, metavar="L", help="the length of the chain"
    )
    parser.add_argument("--g2", required=True, help="the squared coupling, such as 1, 0.2 or 1/5")
    parser.add_argument(
        "--undeformed", action="store_true", help="use the ordinary SU(2), truncated at k/2"
    )
    parser.add_argument("--open", action="store_true", help="use an open chain, not a periodic one")
    parser.add_argument(
        "--casimir",
        choices=CASIMIRS,
        default="ordinary",
        help="j(j+1) or [j][j+1] in the electric term (default: ordinary)",
    )
    parser.add_argument(
        "--winding", type=int, choices=[0, 1], help="one winding sector (default: both)"
    )
    parser.add_argument(
        "--count", type=int, default=6, help=f"how many energies, up to {MAX_ENERGIES} (default: 6)"
    )
    parser.add_argument("--json", action="store_true", help="write the result as JSON")


def run(arguments: argparse.Namespace) -> int:
    # The solver is bound by memory, and on a busy machine threads slow it several times over.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    k = options.level(arguments.k, MAX_LEVEL, "spectrum")
    chain = Chain(arguments.plaquettes, periodic=not arguments.open)
    group = SU2(k) if arguments.undeformed else SU2k(k)
    hamiltonian = Hamiltonian(chain, group, arguments.g2, arguments.casimir)
    spectrum = hamiltonian.spectrum(arguments.count, arguments.winding)
    if arguments.json:
        problem = {
            "k": k,
            "deformed": group.deformed,
            "plaquettes": arguments.plaquettes,
            "periodic": chain.periodic,
            "g2": str(hamiltonian.g2),
            "casimir": hamiltonian.casimir,
            "winding": arguments.winding,
        }
        print(json.dumps(spectrum.to_dict() | problem, indent=2))
        return 0
    print(f"{chain!r} in {group!r}, g2 = {hamiltonian.g2}, {hamiltonian.casimir} Casimir")
    sectors = "all windings" if arguments.winding is None else f"winding {arguments.winding}"
    print(f"dimension {spectrum.dimension:,} ({sectors})")
    print(spectrum.method)
    _print_levels(spectrum)
    return 0


def _print_levels(spectrum: Spectrum) -> None:
    scale = max(*map(abs, spectrum.energies), spectrum.gap or 0) or 1
    digits = _NUMERICAL_DIGITS + 2 * spectrum.certified
    places = max(0, digits - 1 - math.floor(math.log10(max(scale, 1e-6))))

    def shown(value: float, enclosure: tuple[float, float] | None) -> str:
        text = f"{round(value, places) + 0.0:.{places}f}"
        if enclosure is None:
            return f"{text:>{digits + 3}}"
        # The printed interval covers the enclosure, after both of its numbers are rounded.
        radius = max(abs(end - float(text)) for end in enclosure) + math.ulp(value or scale)
        return f"{text:>{digits + 3}} +/- {1.06 * radius:.1e}"

    print(f"\n  n  winding  {'energy':>{digits + 3}}")
    for n, energy in enumerate(spectrum.energies):
        enclosure = spectrum.enclosures[n] if spectrum.enclosures else None
        print(f"{n:>3}  {spectrum.windings[n][0]:>7}  {shown(energy, enclosure)}")
    if spectrum.gap is not None:
        print(f"\ngap{'':11}{shown(spectrum.gap, spectrum.gap_enclosure)}")
