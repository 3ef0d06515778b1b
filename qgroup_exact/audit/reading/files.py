"""Open a table file, whatever its encoding, and hand it to the reader of its format."""

import codecs
import os
import re
import sys

from qgroup_exact.audit.entries import Table
from qgroup_exact.audit.reading import cells, delimited, structured

MAX_BYTES = 256 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PREAMBLE = re.compile(r"(\s*(//|#|```).*)*")
_JSON = re.compile(r"""\s*(\{\s*["}]|\[\s*([\[\]{"\d-]|$))""")


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if encoding is None and max(even, odd) > 4 * min(even, odd) + 2:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise ValueError(f"this {encoding.upper()} file is cut off or damaged") from None
        # Digits and delimiters are the same in every Windows code page. Only titles differ.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise ValueError("this is a binary file; save the table as CSV, JSON or .npy, unpacked")
    return cells.plain_characters(text).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _content(path: str) -> bytes:
    if path == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise ValueError("nothing is piped in; send the table there, or name a file")
        return sys.stdin.buffer.read(MAX_BYTES + 1)
    try:
        with open(path, "rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise type(error)(
            f"cannot read {path!r}: {error.strerror}; "
            "name a table file, - for standard input, or module:function"
        ) from None


def read(path: str | os.PathLike[str]) -> Table:
    """The table in a file, or for `-` on standard input. Content decides the format."""
    name = os.fspath(path)
    try:
        data = _content(name)
        if len(data) > MAX_BYTES:
            raise ValueError(f"it is past the limit of {MAX_BYTES >> 20} MB; audit it in parts")
        if data.startswith((b"\x93NUMPY", b"PK\x03\x04")):
            return structured.read_numpy(data, MAX_BYTES)
        text = _decode(data)
        del data
        start = _PREAMBLE.match(text).end()  # type: ignore[union-attr]
        if _JSON.match(text, start):
            return structured.read_json(text.rstrip().removesuffix("```"), start)
        return delimited.read(text)
    except ValueError as error:
        raise ValueError(f"{'standard input' if name == '-' else name}: {error}") from None
