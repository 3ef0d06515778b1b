"""Dispatch to a command, and turn errors into messages and exit codes.

Each command is a module of this package with `add_arguments(parser)` and `run(arguments)`,
which returns the exit code. Only the chosen one is imported, so that `--help` is quick.
"""

import argparse
import errno
import importlib
import io
import re
import sys
import traceback
from collections.abc import Sequence
from contextlib import redirect_stdout

from qgroup_exact import __version__
from qgroup_exact._files import check_writable
from qgroup_exact.cli import streams

COMMANDS = {
    "prove": "prove identities exactly, at given levels or for every level",
    "symbol": "print one symbol, such as a 6j, exactly and as a decimal",
    "circuit": "write a circuit as an exact gate list",
    "verify": "check a saved gate list",
    "table": "write a table as LaTeX, Markdown, CSV or JSON",
    "plot": "draw a figure",
    "audit": "check another library's F, 6j, R, 3j or 9j symbols",
    "spectrum": "find the lowest energies of a chain of plaquettes",
}
BAD_INPUT = 2
CRASHED = 3
INTERRUPTED = 130
PIPE_CLOSED = 141


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qgroup-exact",
        description="Exact computer algebra for SU(2)_k and its lattice gauge theory.",
        epilog="Exit codes: 0 holds; 1 refuted, wrong or undecided; 2 bad input; 3 a crash.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(
            name, help=summary, description=description, allow_abbrev=False
        )
        # Without this, argparse takes a value such as -1/2 for an option.
        command._negative_number_matcher = re.compile(r"-[\d.]")
        if name in words[:1]:
            module = importlib.import_module(f"qgroup_exact.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def _run(words: Sequence[str]) -> int:
    parser, printed = _parser(words), io.StringIO()
    try:
        with redirect_stdout(printed):  # argparse would hide a failure to print its help.
            arguments = parser.parse_args(words)
    except SystemExit:
        print(printed.getvalue(), end="", flush=True)
        raise
    for name in "output", "write_labels":
        if (path := getattr(arguments, name, None)) not in (None, "-"):
            check_writable(str(path))
    try:
        code: int = arguments.run(arguments)
    except SystemExit as stop:
        raise ValueError(f"your code called exit({stop.code!r}); remove that call") from None
    sys.stdout.flush()
    return code


def _explain(error: Exception) -> tuple[int, str]:
    """The exit code and the message. Exit code 1 is a verdict, so no error has it."""
    if isinstance(error, MemoryError):
        return BAD_INPUT, "error: out of memory; ask for a smaller case"
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return BAD_INPUT, f"error: cannot write the output: {error.strerror}; make room for it"
    if isinstance(error, ValueError | OSError | ImportError):
        return BAD_INPUT, f"error: {error}"
    place = traceback.extract_tb(error.__traceback__)[-1]
    return CRASHED, (
        f"crashed: {type(error).__name__}: {error} ({place.filename}, line {place.lineno}); "
        "nothing was decided, so please report it"
    )


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command line and return its exit code."""
    streams.prepare()
    message = ""
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except KeyboardInterrupt:
        message = "\nqgroup-exact: interrupted\n"
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except Exception as error:
        code, text = _explain(error)
        message = f"qgroup-exact: {text}\n"
        return code
    finally:
        streams.finish(message)
