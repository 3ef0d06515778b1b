"""`qgroup-exact table`."""

import argparse
import sys
import warnings
from pathlib import Path

from qgroup_exact._progress import waiting
from qgroup_exact.cli import options
from qgroup_exact.reports import counts, table
from qgroup_exact.reports.cells import VALUES
from qgroup_exact.reports.tables import FORMATS, KINDS

_SUFFIXES = {".md": "markdown", ".csv": "csv", ".json": "json", ".txt": "text"}
_OPTIONS = "classes", "max_spin", "compact", "circuits_up_to", "plaquettes", "g2"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("name", choices=KINDS, metavar="NAME", help=", ".join(KINDS))
    add("--k", required=True, help="a level such as 3, or a range such as 1..8")
    add("--format", choices=FORMATS, help="default: from the suffix of FILE, or else latex")
    add("--standalone", action="store_true", help="write a whole LaTeX document")
    add("--values", choices=VALUES, help="the form of numbers (default: decimal in CSV)")
    add("--digits", type=int, help="significant digits (default: 17 in CSV and JSON, else 10)")
    add("-o", "--output", metavar="FILE", help="write here, not to standard output")
    add("--classes", action="store_const", const=True, help="symbols, matrices: one per class")
    add("--max-spin", metavar="J", help="symbols, matrices: none with a spin above J")
    add("--compact", action="store_const", const=True, help="f-moves: the paper's layout")
    add_content_arguments(parser)


def add_content_arguments(parser: argparse.ArgumentParser) -> None:
    """The options that a table shares with its figure."""
    add = parser.add_argument
    limits = f"default {counts.CIRCUITS_UP_TO}, at most {counts.MAX_CIRCUIT_LEVEL}"
    add("--circuits-up-to", type=int, metavar="K", help=f"gcx: count circuits up to K ({limits})")
    add("--plaquettes", type=int, metavar="L", help="convergence: the chain's length (default 2)")
    add("--g2", help="convergence: the coupling squared, such as 1/5 (default 1)")


def content_options(arguments: argparse.Namespace) -> dict[str, object]:
    given = {name: getattr(arguments, name, None) for name in _OPTIONS}
    return {name: value for name, value in given.items() if value is not None}


def run(arguments: argparse.Namespace) -> int:
    name, suffix = arguments.name, Path(arguments.output or "").suffix.lower()
    if suffix == ".pdf":
        raise ValueError(
            f"{arguments.output!r} would hold text, not a PDF; "
            "write a .tex file with --standalone, and run pdflatex on it"
        )
    levels = options.levels(arguments.k, KINDS[name].limit, f"the table {name}")
    made = table(name, levels, **content_options(arguments))
    with warnings.catch_warnings(record=True) as notes, waiting("writing the table"):
        text = made.render(
            arguments.format or _SUFFIXES.get(suffix, "latex"),
            values=arguments.values,
            digits=arguments.digits,
            standalone=arguments.standalone,
        )
    options.emit(text, arguments.output)
    for note in notes:
        print(f"note: {note.message}", file=sys.stderr)
    return 0
