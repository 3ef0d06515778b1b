"""Argument handling that several commands share."""

import re
import sys

from qgroup_exact._files import write_file
from qgroup_exact.recoupling.spins import checked_level


def level(text: str, limit: int, what: str) -> int:
    """One level from `--k`, refused past the `limit` of `what`."""
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise ValueError(f"--k {text!r} is not a level; {what} takes one integer up to {limit}")
    return checked_level(int(text), limit, what)


def levels(text: str, limit: int, what: str) -> range:
    """The levels in `--k 3` or `--k 1..8`."""
    match = re.fullmatch(r"([0-9]{1,18})(?:\.\.([0-9]{1,18}))?", text)
    if match is None:
        raise ValueError(f"--k {text!r} is not a level or a range; write it like 3 or 1..8")
    first, last = int(match[1]), int(match[2] or match[1])
    if first > last:
        raise ValueError(f"--k {text} is an empty range; write it as {last}..{first}")
    return range(first, checked_level(last, limit, what) + 1)


def emit(text: str, path: str | None) -> None:
    """Write a result to the file of `-o`, or to standard output if there is none."""
    if path is None or path == "-":
        sys.stdout.write(text)
    else:
        write_file(path, text)
