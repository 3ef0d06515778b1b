"""Tables in JSON and in NumPy's files."""

import io
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from qgroup_exact.audit.entries import Array, Table
from qgroup_exact.audit.reading import cells, columns
from qgroup_exact.audit.reading.columns import MAX_ROWS, USUAL

_LABEL_NAMES = [f"j{n}" for n in range(1, 7)]
_LABEL_LISTS = {"labels", "label", "spins", "j", "js"}
_JSON_SHAPES = 'write a list of rows such as {"a": 1, "b": 1, "e": 1, ..., "value": 0.5}'


def _table(names: Sequence[str] | None, head: Sequence[Sequence[str]], rows: Any) -> Table:
    layout = columns.named(names) if names else columns.unnamed(head)
    return columns.build(layout, enumerate(rows, 1), "row")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        seen: set[str] = set()
        name = next(name for name, _ in pairs if name in seen or seen.add(name))  # type: ignore
        raise ValueError(f"one JSON object has the key {name!r} twice; keep one of them")
    return result


def _cell(item: Any) -> str:
    """A JSON value as a cell. Numbers are still the text that the file has."""
    if isinstance(item, dict):
        parts = {columns.key(name): part for name, part in item.items()}
        pair = [parts.get("re", parts.get("real")), parts.get("im", parts.get("imag"))]
        item = parts.get("decimal", item if None in pair else pair)
    if isinstance(item, str):
        return cells.plain_characters(item)
    if isinstance(item, list) and len(item) == 2 and all(isinstance(x, str) for x in item):
        return f"({item[0]},{item[1]})"
    return "null" if item is None else json.dumps(item)


def _fields(record: dict[str, Any]) -> dict[str, str]:
    """The cells of an object by name, with a list of six labels spread out."""
    fields: dict[str, str] = {}
    for name, item in record.items():
        if isinstance(item, list) and len(item) == 6:
            fields.update(zip(_LABEL_NAMES, map(_cell, item), strict=True))
        elif isinstance(item, dict) and len(item) == 6:
            fields.update(_fields(item))
        else:
            fields[name] = _cell(item)
    return fields


def _cells(row: Any, position: int) -> list[str]:
    if not isinstance(row, list):
        raise ValueError(f"row {position}: {_cell(row)[:60]} is not a row; {_JSON_SHAPES}")
    flat = [*row[0], *row[1:]] if row and isinstance(row[0], list) else row
    return list(map(_cell, flat))


def _records(records: list[Any]) -> Table:
    names = list(_fields(records[0]))
    try:
        layout = columns.named(names)
    except ValueError as error:
        raise ValueError(f"row 1: {error}") from None
    needed = {*layout.labels, layout.value, layout.imag, layout.k}
    known = set(map(columns.key, names))

    def rows() -> Iterator[list[str]]:
        for position, record in enumerate(records, 1):
            fields = _fields(record) if isinstance(record, dict) else {}
            if list(fields) == names:
                yield list(fields.values())
                continue
            loose = {columns.key(name): cell for name, cell in fields.items()}
            row = [fields.get(name, loose.get(columns.key(name))) for name in names]
            if absent := [names[n] for n, cell in enumerate(row) if cell is None and n in needed]:
                raise ValueError(f"row {position}: there is no {absent[0]!r}, which row 1 has")
            if extra := [x for x in fields if columns.key(x) not in known and columns.role_of(x)]:
                raise ValueError(
                    f"row {position}: there is {extra[0]!r}, which row 1 lacks; give it in all rows"
                )
            yield [cell or "" for cell in row]

    return _table(names, [], rows())


def _list(rows: list[Any], names: Sequence[str] | None = None) -> Table:
    if not rows:
        raise ValueError(f"there are no rows to audit; {_JSON_SHAPES}")
    if isinstance(rows[0], dict):
        return _records(rows)
    if columns.is_header(first := _cells(rows[0], 1)):
        return _list(rows[1:], first)
    head = [_cells(row, n) for n, row in enumerate(rows[:1000], 1)]
    return _table(names, head, (_cells(row, n) for n, row in enumerate(rows, 1)))


def _by_column(data: Mapping[str, Sequence[Any]]) -> Iterator[Any]:
    if len({len(column) for column in data.values()}) > 1:
        sizes = ", ".join(f"{name} has {len(column)}" for name, column in data.items())
        raise ValueError(f"the columns differ in length: {sizes}")
    return zip(*data.values(), strict=True)


def _document(document: dict[str, Any]) -> Table:
    """The rows in an object: as its columns, under its keys, or in the one list that it holds."""
    if columns.is_header(list(document)) or _LABEL_LISTS & set(map(columns.key, document)):
        by_index = {n: list(x.values()) for n, x in document.items() if isinstance(x, dict)}
        data = {n: x for n, x in document.items() if isinstance(x, list)} or by_index
        if not columns.is_header(list(data)) and len(data) < 2:
            return _list([document])
        return _list([dict(zip(data, row, strict=True)) for row in _by_column(data)])
    keys = [re.findall(r"[^\s,;()\[\]{}]+", name) for name in document]
    if any(len(labels) == 6 and labels[0][0].isdigit() for labels in keys):
        return _list([[*labels, x] for labels, x in zip(keys, document.values(), strict=True)])
    lists = [x for x in document.values() if isinstance(x, list) and x]
    names = next((x for x in lists if columns.is_header(list(map(_cell, x[:50])))), None)
    tables = [x for x in lists if isinstance(x[0], list | dict)]
    if len(tables) != 1:
        raise ValueError(f"the JSON object holds {len(tables)} lists of rows; {_JSON_SHAPES}")
    return _list(tables[0], names and list(map(_cell, names)))


def read_json(text: str, start: int) -> Table:
    """One JSON document from `start` on, or one for each row."""
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object
    )
    documents, end, content = [], start, re.compile(r"\S")
    try:
        while match := content.search(text, end):
            document, end = decoder.raw_decode(text, match.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        hint = "" if text.isascii() else "; if it is in a code page, save it as UTF-8"
        raise ValueError(
            f"line {error.lineno}: this is not valid JSON: {error.msg}{hint}"
        ) from None
    except RecursionError:
        raise ValueError(f"the JSON is nested too deeply; {_JSON_SHAPES}") from None
    document = documents[0] if len(documents) == 1 else documents
    if isinstance(document, list):
        return _list([document] if document and isinstance(document[0], str) else document)
    table = _document(document)
    k = next((x for name, x in document.items() if columns.key(name) in ("k", "level")), None)
    if table.levels is None and isinstance(k, str):
        table.levels = np.full(len(table.labels), cells.level(k))
    return table


def _arrays(data: bytes, limit: int) -> dict[str, Array]:
    try:
        stream = io.BytesIO(data)
        loaded = np.load(stream, allow_pickle=False)
        if isinstance(loaded, np.ndarray):
            if stream.read(1):
                raise ValueError("more data follow its first array")
            return {"": loaded}
        if sum(member.file_size for member in loaded.zip.infolist()) > limit:
            raise ValueError(f"it unpacks to more than {limit >> 20} MB")
        arrays = {name: loaded[name] for name in loaded.files}
    except Exception as error:  # A damaged file can fail in NumPy, zipfile, zlib or tokenize.
        cause = "it holds Python objects, not plain numbers" if "pickle" in str(error) else error
        raise ValueError(f"this NumPy file cannot be read: {cause}; save it again") from None
    if not all(isinstance(array, np.ndarray) for array in arrays.values()):
        raise ValueError("this is a workbook or an archive; save the table as CSV")
    return arrays


def _named_arrays(arrays: dict[str, Array]) -> dict[str, Array]:
    """One flat array for each column. Those of a plain matrix are named by their numbers."""
    if len(arrays) > 1:
        flat: dict[str, Array] = {}
        for name, part in arrays.items():
            spread = part.ndim == 2 and part.shape[1] == 6
            flat.update(zip(_LABEL_NAMES, part.T, strict=True) if spread else {name: part})
        return flat
    array: Any = next(iter(arrays.values()), np.empty(0))
    if array.dtype.names:
        return _named_arrays({name: np.atleast_1d(array[name]) for name in array.dtype.names})
    if array.ndim == 6 and array.size <= MAX_ROWS:
        spins = np.indices(array.shape).reshape(6, -1) / 2
        return {**dict(zip(_LABEL_NAMES, spins, strict=True)), "value": array.ravel()}
    if array.ndim != 2 or not 7 <= array.shape[1] <= 9:
        raise ValueError(
            f"the array has the shape {array.shape}; save one row for each symbol ({USUAL}), "
            f"or six axes indexed by 2j with up to {MAX_ROWS:,} entries"
        )
    return {str(n): column for n, column in enumerate(array.T)}


def _texts(column: Array) -> list[str]:
    """The numbers of a column as the shortest text that gives each back."""
    if column.ndim != 1 or column.dtype.kind not in "iufcUS":
        raise ValueError(f"an array of {column.dtype} with the shape {column.shape} is no column")
    if column.dtype.kind == "c" and not column.imag.any():
        column = column.real
    unique, which = np.unique(column, return_inverse=True)
    texts = [text.removesuffix(".0") for text in unique.astype(str).tolist()]
    return list(map(texts.__getitem__, which.tolist()))


def read_numpy(data: bytes, limit: int) -> Table:
    """An .npy or .npz file, which is never unpickled."""
    arrays = _arrays(data, limit)
    k = arrays.pop("k") if len(arrays) > 1 and np.shape(arrays.get("k", [])) == () else None
    arrays = _named_arrays(arrays)
    if not 0 < max(map(np.size, arrays.values())) <= MAX_ROWS:
        raise ValueError(f"the file must have from 1 to {MAX_ROWS:,} rows")
    texts = {name: _texts(array) for name, array in arrays.items()}
    names = None if "0" in texts else list(texts)
    head = list(zip(*(column[:1000] for column in texts.values()), strict=False))
    table = _table(names, head, _by_column(texts))
    values = arrays[names[columns.named(names).value] if names else "0"]
    if values.dtype.type in (np.float32, np.complex64):
        table.values = [value._replace(single=True) for value in table.values]
    if k is not None:
        table.levels = np.full(len(table.labels), cells.level(str(k)))
    return table
