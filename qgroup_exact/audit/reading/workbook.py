"""Tables in Excel's .xlsx files. A formula counts as the value that was saved with it."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from qgroup_exact._extras import require
from qgroup_exact.audit.entries import Table
from qgroup_exact.audit.reading import cells, delimited
from qgroup_exact.audit.reading.columns import Row

MAX_UNPACKED = 96 << 20
MAX_ROWS = 200_000
_MAX_COLUMNS = 64
_MAX_KEPT = 300_000  # XML elements outside the rows, all of which openpyxl keeps in memory
_MAX_IN_ROW = 1000
_MAX_ELEMENTS = 4_000_000
_REMEDY = "save the table alone, or as CSV"


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook" in data


class _Guard:
    """Follows a workbook's XML without keeping it, and stops at whatever would fill the memory."""

    def __init__(self) -> None:
        self.rows = self.kept = self.in_row = self.depth = self.elements = 0
        self.row_depth: int | None = None
        self.in_sheet = False

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self.depth, self.elements = self.depth + 1, self.elements + 1
        if self.row_depth is not None:
            self.in_row += 1 + len(attributes) // 4
        elif self.in_sheet and self.depth == 3 and name.rpartition(":")[2] == "row":
            self.rows, self.in_row, self.row_depth = self.rows + 1, 0, self.depth
            self.kept += len(attributes) // 16
        else:
            self.kept += 1 + len(attributes) // 4
        if self.rows > MAX_ROWS:
            raise ValueError(f"the workbook has more than {MAX_ROWS:,} rows; save it as CSV")
        if self.elements > _MAX_ELEMENTS or self.kept > _MAX_KEPT or self.in_row > _MAX_IN_ROW:
            raise ValueError(f"the workbook holds too much beside a table; {_REMEDY}")

    def _end(self, name: str) -> None:
        if self.depth == self.row_depth:
            self.row_depth = None
        self.depth -= 1

    def _entities(self, *declaration: Any) -> None:
        raise ValueError(f"the workbook defines XML entities, which Excel never does; {_REMEDY}")

    def check(self, archive: zipfile.ZipFile) -> None:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED:
            raise ValueError(
                f"the workbook unpacks to more than {MAX_UNPACKED >> 20} MB; {_REMEDY}"
            )
        for part in parts:
            parser = expat.ParserCreate()
            parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
            parser.StartDoctypeDeclHandler = self._entities
            self.in_sheet = part.filename.startswith("xl/worksheets/")
            self.depth, self.row_depth, size = 0, None, 0
            with archive.open(part) as stream:
                try:
                    while chunk := stream.read(1 << 20):
                        parser.Parse(chunk)
                        if (size := size + len(chunk)) - parser.CurrentByteIndex > 1 << 21:
                            raise ValueError(f"the workbook has an oversize tag; {_REMEDY}")
                except expat.ExpatError:
                    pass  # A picture, or damage at which openpyxl will stop too.


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()
    width = 0
    for n, row in enumerate(sheet.iter_rows(max_col=_MAX_COLUMNS, values_only=True), 1):
        if n > MAX_ROWS:
            raise ValueError(f"the workbook has more than {MAX_ROWS:,} rows; save it as CSV")
        texts = ["" if x is None else cells.plain_characters(str(x)[:9999]) for x in row]
        width = max(width, max((m + 1 for m, text in enumerate(texts) if text), default=0))
        yield n, texts[:width]


def _tables(data: bytes, symbol: str | None) -> Table:
    openpyxl = require("openpyxl", "xlsx")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _Guard().check(archive)
    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True, keep_links=False
    )
    tables, errors = {}, []
    for sheet in book.worksheets[:20]:
        try:
            tables[sheet.title] = delimited.read_rows(_rows(sheet), symbol, {}, "row")
        except delimited.NoTable as error:
            errors.append(f"sheet {sheet.title!r}: {error}")
        except ValueError as error:
            raise ValueError(f"sheet {sheet.title!r}: {error}") from None
    if not tables:
        raise ValueError(errors[0] if errors else f"the workbook has no sheet; {_REMEDY}")
    wanted = [name for name, x in tables.items() if (x.labels.shape[1] == 3) == (symbol == "r")]
    if len(wanted) > 1:
        names = " and ".join(map(repr, wanted[:2]))
        raise ValueError(f"the sheets {names} both hold tables; save each in a file of its own")
    title = (wanted or list(tables))[0]
    if len(book.worksheets) > 1:
        tables[title].notes.append(f"Only the sheet {title!r} was audited.")
    return tables[title]


def read(data: bytes, symbol: str | None) -> Table:
    try:
        with warnings.catch_warnings(action="ignore"):
            return _tables(data, symbol)
    except (ValueError, ImportError, MemoryError):
        raise
    except Exception as error:  # A damaged file can fail in zipfile, zlib, XML or openpyxl.
        raise ValueError(f"this workbook cannot be read: {error}; save it again") from None
