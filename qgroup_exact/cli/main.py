"""Dispatch to a command, and turn errors into messages and exit codes.

Each command is a module of this package with `add_arguments(parser)` and `run(arguments)`,
which returns the exit code. Only the chosen one is imported, so that `--help` is quick.
"""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from qgroup_exact import __version__

COMMANDS = {
    "prove": "prove identities exactly, at given levels or for every level",
    "symbol": "print one 6j or F-symbol, exactly and as a decimal",
    "circuit": "write a circuit as an exact gate list",
    "verify": "check a saved gate list",
    "table": "write a table as LaTeX, Markdown, CSV or JSON",
    "plot": "draw a figure",
    "audit": "check another library's 6j or F-symbols",
    "spectrum": "find the lowest energies of a chain of plaquettes",
}
BAD_INPUT = 2
INTERRUPTED = 130
PIPE_CLOSED = 141


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qgroup-exact",
        description="Exact computer algebra for SU(2)_k and its lattice gauge theory.",
        epilog="Exit codes: 0 holds; 1 refuted, wrong or undecided; 2 bad input.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(
            name, help=summary, description=description, allow_abbrev=False
        )
        if name in words[:1]:
            module = importlib.import_module(f"qgroup_exact.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command line and return its exit code."""
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = _parser(words).parse_args(words)
        code: int = arguments.run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("\nqgroup-exact: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output again at exit, which would fail a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except (ValueError, OSError, ImportError) as error:
        print(f"qgroup-exact: error: {error}", file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print("qgroup-exact: error: out of memory; ask for a smaller case", file=sys.stderr)
        return BAD_INPUT
    return code
