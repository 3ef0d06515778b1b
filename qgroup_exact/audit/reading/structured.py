"""Tables in JSON."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import Any

import numpy as np

from qgroup_exact._memory import check_json
from qgroup_exact.audit.entries import Table
from qgroup_exact.audit.reading import cells, columns, layouts, printed

_LABEL_LISTS = {"labels", "label", "spins", "j", "js"}
_JSON_SHAPES = 'write a list of rows such as {"a": 1, "b": 1, "e": 1, ..., "value": 0.5}'


class NotJson(ValueError):
    """The text breaks JSON's grammar, and may be in another language."""


def _table(names: Sequence[str] | None, rows: Iterator[Sequence[str]], symbol: str | None) -> Table:
    head = list(islice(rows, 1000))
    if not head:
        raise ValueError(f"there are no rows to audit; {_JSON_SHAPES}")
    layout = layouts.named(names) if names else layouts.unnamed(head, symbol)
    return columns.build(layout, enumerate(chain(head, rows), 1), "row")


def _object(pairs: list[tuple[str, Any]]) -> Any:
    result = dict(pairs)
    if len(pairs) <= 3 and "exact" in result and isinstance(result.get("decimal"), str):
        return result["decimal"]  # One of our own values, which would take more room than its row.
    if len(result) < len(pairs):
        seen: set[str] = set()
        name = next(name for name, _ in pairs if name in seen or seen.add(name))  # type: ignore
        raise ValueError(f"one JSON object has the key {name!r} twice; keep one of them")
    return result


def _cell(item: Any) -> str:
    """A JSON value as a cell. Numbers are still the text that the file has."""
    if isinstance(item, dict):
        parts = {layouts.key(name): part for name, part in item.items()}
        pair = [parts.get("re", parts.get("real")), parts.get("im", parts.get("imag"))]
        item = parts.get("decimal", item if None in pair else pair)
    if isinstance(item, str):
        return cells.plain_characters(item)
    if isinstance(item, list) and len(item) == 2 and all(isinstance(x, str) for x in item):
        return f"({item[0]},{item[1]})"
    if isinstance(item, list | dict):
        return "[...]" if isinstance(item, list) else "{...}"
    return json.dumps(item)


def _fields(record: dict[str, Any]) -> dict[str, str]:
    """The cells of an object by name, with a list of labels spread out."""
    fields: dict[str, str] = {}
    for name, item in record.items():
        if isinstance(item, list) and len(item) in (3, 5, 6, 9, 10):
            fields.update(layouts.numbered(map(_cell, item)))
        elif isinstance(item, dict) and len(item) in (6, 9):
            fields.update({inner: _cell(x) for inner, x in item.items()})
        else:
            fields[name] = _cell(item)
    return fields


def _cells(row: Any, position: int) -> list[str]:
    if not isinstance(row, list):
        raise ValueError(f"row {position}: {_cell(row)[:60]} is not a row; {_JSON_SHAPES}")
    if len(row) > layouts.MAX_COLUMNS:
        raise ValueError(f"row {position} has {len(row):,} cells; {_JSON_SHAPES}")
    flat = [*row[0][:99], *row[1:]] if row and isinstance(row[0], list) else row
    return list(map(_cell, flat))


def _records(first: dict[str, Any], others: Iterable[Any]) -> Table:
    names = list(_fields(first))
    try:
        layout = layouts.named(names)
    except ValueError as error:
        raise ValueError(f"row 1: {error}") from None
    needed = {*layout.labels, layout.value, layout.imag, layout.k}
    known = set(map(layouts.key, names))

    def rows() -> Iterator[list[str]]:
        for position, record in enumerate(chain([first], others), 1):
            fields = _fields(record) if isinstance(record, dict) else {}
            if list(fields) == names:
                yield list(fields.values())
                continue
            loose = {layouts.key(name): cell for name, cell in fields.items()}
            row = [fields.get(name, loose.get(layouts.key(name))) for name in names]
            if absent := [names[n] for n, cell in enumerate(row) if cell is None and n in needed]:
                raise ValueError(f"row {position}: there is no {absent[0]!r}, which row 1 has")
            if extra := [x for x in fields if layouts.key(x) not in known and layouts.role_of(x)]:
                raise ValueError(
                    f"row {position}: there is {extra[0]!r}, which row 1 lacks; give it in all rows"
                )
            yield [cell or "" for cell in row]

    return _table(names, rows(), None)


def _list(rows: Iterable[Any], symbol: str | None, names: Sequence[str] | None = None) -> Table:
    numbered = enumerate(rows, 1)
    for position, row in numbered:
        if isinstance(row, dict):
            return _records(row, (record for _, record in numbered))
        if not layouts.is_header(first := _cells(row, position)):
            rest = (_cells(row, n) for n, row in numbered)
            return _table(names, chain([first], (x for x in rest if x != names)), symbol)
        names = first
    return _table(names, iter([]), symbol)


def _document(document: dict[str, Any], symbol: str | None) -> Table:
    """The rows in an object: as its columns, under its keys, or in the one list that it holds."""
    first = list(islice(document, 100))
    if layouts.is_header(first) or _LABEL_LISTS & set(map(layouts.key, first)):
        by_index = {n: list(x.values()) for n, x in document.items() if isinstance(x, dict)}
        data = {n: x for n, x in document.items() if isinstance(x, list)} or by_index
        if not layouts.is_header(list(data)) and len(data) < 2:
            return _records(document, [])
        layouts.check_lengths(data)
        return _list(
            (dict(zip(data, x, strict=True)) for x in zip(*data.values(), strict=True)), symbol
        )
    if _keyed(document):
        return _list(([*printed.labels(name), x] for name, x in document.items()), symbol)
    keyed = [x for x in document.values() if isinstance(x, dict) and _keyed(x)]
    if len(keyed) > 1:  # F and R, side by side
        keyed = [x for x in keyed if (len(printed.labels(next(iter(x)))) < 6) == (symbol == "r")]
    if len(keyed) == 1:
        return _document(keyed[0], symbol)
    lists = [x for x in document.values() if isinstance(x, list) and x]
    names = next((x for x in lists if layouts.is_header(list(map(_cell, x[:50])))), None)
    tables = [x for x in lists if isinstance(x[0], list | dict)]
    if len(tables) != 1:
        raise ValueError(f"the JSON object holds {len(tables)} lists of rows; {_JSON_SHAPES}")
    return _list(tables[0], symbol, names and list(map(_cell, names)))


def _keyed(document: dict[str, Any]) -> bool:
    """Whether the keys are lists of labels."""
    counts = [len(printed.labels(name)) for name in islice(document, 100)]
    return 2 * sum(n in (3, 5, 6, 9, 10) for n in counts) > len(counts)


def read(text: str, start: int, symbol: str | None) -> Table:
    """One JSON document from `start` on, or one for each row."""
    check_json(text)
    shared = lru_cache(maxsize=1 << 12)(str)
    decoder = json.JSONDecoder(
        parse_float=shared, parse_int=shared, parse_constant=str, object_pairs_hook=_object
    )
    documents, end, content = [], start, re.compile(r"\S")
    try:
        while match := content.search(text, end):
            document, end = decoder.raw_decode(text, match.start())
            documents.append(document)
            if not isinstance(document, list | dict):
                raise ValueError(f"{_cell(document)[:60]} is not a row; {_JSON_SHAPES}")
    except json.JSONDecodeError as error:
        hint = "" if text.isascii() else "; if it is in a code page, save it as UTF-8"
        raise NotJson(f"line {error.lineno}: this is not valid JSON: {error.msg}{hint}") from None
    except RecursionError:
        raise ValueError(f"the JSON is nested too deeply; {_JSON_SHAPES}") from None
    document = documents[0] if len(documents) == 1 else documents
    if isinstance(document, list):
        return _list([document] if document and isinstance(document[0], str) else document, symbol)
    table = _document(document if isinstance(document, dict) else {}, symbol)
    k = next(
        (x for name, x in islice(document.items(), 100) if layouts.key(name) in ("k", "level")),
        None,
    )
    span = document.get("levels")  # Our own tables of one level have no k column.
    if isinstance(span, list) and span and span[0] == span[-1]:
        k = k or span[0]
    if table.levels is None and isinstance(k, str):
        table.levels = np.full(len(table.labels), cells.level(k), np.int64)
    return table
