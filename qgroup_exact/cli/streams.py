"""Keep a closed or failing standard stream from ending in a traceback or a wrong exit code."""

import io
import os
import sys
from typing import Any


class _Closed(io.RawIOBase):
    """Stands in for a stream that the process was started without."""

    def __init__(self, message: str) -> None:
        self._message = message

    def readable(self) -> bool:
        return True

    writable = readable

    def readinto(self, data: Any) -> int:
        raise OSError(self._message)

    write = readinto


def prepare() -> None:
    """Give each stream an object, and each of their descriptors a harmless owner."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    if sys.stdin is None:
        closed = _Closed("standard input is closed; open it, or name a file")
        sys.stdin = io.TextIOWrapper(io.BufferedReader(closed))
    if sys.stdout is None:
        closed = _Closed("standard output is closed; open it, or name a file with -o")
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(closed))
    if sys.stderr is None:
        sys.stderr = io.StringIO()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def finish(message: str) -> None:
    """Write a last message if that is possible. Python's own flush at exit must not fail."""
    for name, text in ("stdout", ""), ("stderr", message):
        try:
            print(text, end="", file=getattr(sys, name), flush=True)
        except (OSError, ValueError):
            setattr(sys, name, io.StringIO())
