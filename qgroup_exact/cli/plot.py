"""`qgroup-exact plot`."""

import argparse

from qgroup_exact.cli import options
from qgroup_exact.cli.table import add_content_arguments, content_options
from qgroup_exact.lattice.energy.hamiltonian import MAX_LEVEL
from qgroup_exact.reports.evolution import OPTIONS
from qgroup_exact.reports.figures import NAMES, PLOTS, plot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("name", choices=NAMES, metavar="NAME", help=", ".join(NAMES))
    add("-o", "--output", metavar="FILE", required=True, help="a .pdf, .svg or .png file")
    add("--k", help="a range of levels, such as 1..8; for evolution, one level (default 2)")
    add_content_arguments(parser)
    about = "It also takes --plaquettes (default {plaquettes}) and --g2.".format(**OPTIONS)
    add = parser.add_argument_group("evolution", about).add_argument
    add("--time", metavar="T", help=f"the last time (default {OPTIONS['time']})")
    add("--steps", type=int, metavar="N", help=f"Trotter steps (default {OPTIONS['steps']})")
    add("--order", type=int, choices=[1, 2], help=f"of a step (default {OPTIONS['order']})")
    add("--open", dest="periodic", action="store_const", const=False, help="an open chain")


def run(arguments: argparse.Namespace) -> int:
    name, what = arguments.name, f"the figure {arguments.name}"
    given = {key: getattr(arguments, key) for key in OPTIONS if getattr(arguments, key) is not None}
    given |= content_options(arguments)
    if arguments.k is not None and name in PLOTS:
        given["k"] = options.levels(arguments.k, PLOTS[name].limit, what)
    elif arguments.k is not None:
        given["k"] = options.level(arguments.k, MAX_LEVEL, what)
    plot(name, arguments.output, **given)
    return 0
