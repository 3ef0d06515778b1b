"""`qgroup-exact plot`."""

import argparse

from qgroup_exact.cli import options
from qgroup_exact.cli.table import add_content_arguments, content_options
from qgroup_exact.reports.figures import PLOTS, plot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("name", choices=PLOTS, metavar="NAME", help=", ".join(PLOTS))
    add("-o", "--output", metavar="FILE", required=True, help="a .pdf, .svg or .png file")
    add("--k", help="a range of levels, such as 1..8")
    add_content_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    name, levels = arguments.name, None
    if arguments.k is not None:
        levels = options.levels(arguments.k, PLOTS[name].limit, f"the figure {name}")
    plot(name, arguments.output, k=levels, **content_options(arguments))
    return 0
