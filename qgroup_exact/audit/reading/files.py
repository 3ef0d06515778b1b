"""Open a table file, whatever its encoding, and hand it to the reader of its format."""

import codecs
import contextlib
import os
import re
import sys
from typing import IO

from qgroup_exact.audit.entries import Table
from qgroup_exact.audit.reading import (
    arrays,
    cells,
    columns,
    delimited,
    printed,
    structured,
    workbook,
)

MAX_BYTES = 256 << 20
_CHUNK = 1 << 20
_BINARY = b"\x93NUMPY", b"PK\x03\x04"
_SPARE_LINES = 1000
_MAX_PARTS = 1000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PREAMBLE = re.compile(r"(?:\s*+(?://|#|```).*+|\s*+\(\*(?s:.*?)\*\))*+")
_JSON = re.compile(r"""\s*(\{\s*["}]|\[\s*([\[\]{"\d-]|$))""")


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if encoding is None and max(even, odd) > 4 * min(even, odd) + 2:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    if len(data) > MAX_BYTES // 4 and not data.removeprefix(codecs.BOM_UTF8).isascii():
        raise ValueError(
            f"text that is not ASCII is past its limit of {MAX_BYTES >> 22} MB; save it as ASCII"
        )
    try:
        text = data.removeprefix(codecs.BOM_UTF8).decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise ValueError(f"this {encoding.upper()} file is cut off or damaged") from None
        # Digits and delimiters are the same in every Windows code page. Only titles differ.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise ValueError(
            "this is a binary file; save the table as CSV, JSON, .xlsx or .npy, unpacked"
        )
    return cells.plain_characters(text).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _bounded(stream: IO[bytes]) -> bytes:
    """The content of a stream, which is refused as soon as it shows too many bytes or rows."""
    chunks: list[bytes] = []
    size = rows = 0
    marks: list[bytes] = []
    while chunk := stream.read(_CHUNK):
        if not chunks:
            marks = _row_marks(chunk)
        chunks.append(chunk)
        size, rows = size + len(chunk), rows + max(map(chunk.count, marks), default=0)
        if size > MAX_BYTES:
            raise ValueError(f"it is past the limit of {MAX_BYTES >> 20} MB; audit it in parts")
        if rows > columns.MAX_ROWS * (1 + (b"[" in marks) * 2) + _SPARE_LINES:
            raise columns.too_many_rows()
    return b"".join(chunks)


def _row_marks(start: bytes) -> list[bytes]:
    """What to count for rows: lines, or else the brackets, of which a row has up to three."""
    if start.startswith(_BINARY):
        return []
    text = start[:10_000].replace(b"\0", b"").decode("ascii", "ignore")
    nested = _JSON.match(text, _start(text)) or printed.recognises(text, _start(text))
    return [b"[", b"{"] if nested else [b"\n", b"\r"]


def _start(text: str) -> int:
    """Where the opening comments end."""
    return _PREAMBLE.match(text).end()  # type: ignore[union-attr]


def _content(path: str) -> bytes:
    if path == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise ValueError("nothing is piped in; send the table there, or name a file")
        return _bounded(sys.stdin.buffer)
    try:
        with open(path, "rb") as file:
            return _bounded(file)
    except OSError as error:
        raise type(error)(
            f"cannot read {path!r}: {error.strerror}; "
            "name a table file, - for standard input, or module:function"
        ) from None


def _text_table(text: str, symbol: str | None) -> Table:
    start = _start(text)
    if _JSON.match(text, start):
        try:
            return structured.read(text.rstrip().removesuffix("```"), start, symbol)
        except structured.NotJson as error:
            # Python and Julia print what JSON nearly is.
            with contextlib.suppress(ValueError):
                return printed.read(text, start, symbol)
            raise error from None
    if printed.recognises(text, start):
        return printed.read(text, start, symbol)
    return delimited.read(text, symbol)


def read(path: str | os.PathLike[str], symbol: str | None = None) -> Table:
    """The table in a file, or for `-` on standard input. Content decides the format.

    `symbol` settles the few layouts that have two readings.
    """
    name = os.fspath(path)
    try:
        data = _content(name)
        if data.startswith(b"PK") and data.count(b"PK\x01\x02") > _MAX_PARTS:
            raise ValueError(
                f"this archive has more than {_MAX_PARTS:,} parts; save the table alone"
            )
        if workbook.is_workbook(data):
            return workbook.read(data, symbol)
        if data.startswith(_BINARY):
            return arrays.read(data, MAX_BYTES, symbol)
        text = _decode(data)
        del data
        return _text_table(text, symbol)
    except ValueError as error:
        raise ValueError(f"{'standard input' if name == '-' else name}: {error}") from None
