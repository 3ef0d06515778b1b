"""Tables in text: CSV, TSV and columns separated by spaces, as people save them."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from qgroup_exact.audit.entries import Table, counted
from qgroup_exact.audit.reading import cells, columns, layouts
from qgroup_exact.audit.reading.columns import Row
from qgroup_exact.audit.reading.layouts import Layout

_SPACES = " "
_DELIMITERS = "\t", ";", ",", "|", _SPACES
_COMMENT = re.compile(r"""\s*"?(#(?!N/A|NUM!|VALUE!|REF!|NAME\?|DIV/0!)|%|!|//|\(\*)""")
_TOKEN = re.compile(r"""[^\s,;|"]+""")
_NUMERIC = re.compile(r"[-+.('=]*\d[^a-z]*([edq].*|im|j)?|nan|[-+]?inf", re.IGNORECASE)
# Spaces inside 0.5 + 0.0im and (0.5, 0.0) do not separate columns.
_SPACED = re.compile(r" [+-] \S+ ?(?:im|[ij])\b|\([^()]*\)", re.IGNORECASE)
_SAMPLE = 1000
_MAX_LINE = 20_000
_MAX_PASSED_OVER = 100_000


class NoTable(ValueError):
    """Nothing here looks like a row."""


def _split(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    if delimiter == _SPACES:
        for n, line in enumerate(lines, 1):
            if "(" in line or " + " in line or " - " in line:
                line = _SPACED.sub(lambda match: match[0].replace(" ", ""), line)
            yield n, line.replace(" = ", " ").split()
        return
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            # A quoted cell may span lines, but not swallow a row.
            if reader.line_num > start and any(_is_data(x, 6) for x in row if "\n" in x):
                raise csv.Error("a quotation mark is not closed")
            yield start, row
            start = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {start}: {error}; check the quotation marks there") from None


def _is_data(line: str, least: int = 1) -> bool:
    """Whether a line is mostly numbers, so that passing over it would lose a row."""
    tokens = _TOKEN.findall(line)
    numeric = sum(bool(_NUMERIC.fullmatch(x) or cells.DATE.fullmatch(x)) for x in tokens)
    return numeric >= max(5, least) or (numeric >= least and 2 * numeric > len(tokens))


def _delimiter(lines: Iterable[str]) -> str:
    """The delimiter that yields the most labels, and headers."""
    sample = list(islice(filter(str.strip, lines), 100))

    def score(delimiter: str) -> int:
        rows = (line.split(None if delimiter == _SPACES else delimiter)[:50] for line in sample)
        return sum(
            12 * layouts.is_header(row) + min(6, sum(map(_is_label, row)))
            for row in rows
            if len(row) >= 4
        )

    return max(_DELIMITERS, key=score)


def _is_label(cell: str) -> bool:
    return bool(re.fullmatch(r"""["' ]*[^\s,;|]+["' ]*""", cell)) or layouts.reads(cells.spin, cell)


def _commented_header(comment: str, width: int) -> list[str] | None:
    """The names in a comment such as `# columns: a b e c d f value`, if there is one a column."""
    names = _TOKEN.findall(_COMMENT.sub("", comment, count=1).lstrip("#%!").rpartition(":")[2])
    return names if len(names) == width and layouts.is_header(names) else None


def _named_rows(head: list[Row]) -> Iterator[int]:
    """Where a row ends in a number, and begins with labels that other rows have too."""
    seen = Counter(cell.strip() for _, row in head for cell in row)
    for n, (_, row) in enumerate(head):
        filled = [cell.strip() for cell in row if cell.strip()]
        shared = len(filled) >= 4 and all(seen[cell] > 1 for cell in filled[:3])
        if shared and layouts.reads(cells.value, filled[-1]) and not layouts.is_header(row):
            yield n


def _layout(
    head: list[Row], comments: dict[int, str], symbol: str | None, unit: str
) -> tuple[Layout, int, int | None]:
    """The layout, where in `head` the data start, and the header's line."""
    named = next(_named_rows(head), len(head))
    full = (n for n, (_, row) in enumerate(head) if len(row) >= 6 and _is_data(" ".join(row), 3))
    end = min(named, next(full, len(head)))
    headers = [n for n in range(end) if layouts.is_header(head[n][1])]
    early = (n for n, (_, row) in enumerate(head) if _is_data(" ".join(row), 3))
    start = headers[-1] + 1 if headers else min(named, next(early, len(head)))
    if start == len(head) and head and not headers:
        line, row = head[-1]
        raise NoTable(
            f"no line holds labels and then a number: line {line}, for one, reads "
            f"{' '.join(row)[:80]!r}; {layouts.USUAL}"
        )
    if start == len(head):
        raise NoTable(
            f"there are no rows to audit{', only a header' * bool(head)}; {layouts.USUAL}"
        )
    line, first = head[start]
    try:
        if headers:
            line, names = head[start - 1]
            return layouts.named(names), start, line
        width = sum(map(bool, first))
        for n in sorted((n for n in comments if n < line), reverse=True):
            if found := _commented_header(comments[n], width):
                line = n
                return layouts.named(found), start, line
        rows = [row for _, row in head[start:] if len(row) == len(first)]
        return layouts.unnamed(rows, symbol), start, None
    except ValueError as error:
        raise ValueError(f"{unit} {line}: {error}") from None


def _lines(text: str, comments: dict[int, str]) -> Iterator[str]:
    """Each line without its comment. Lines that are comments are blank, and go to `comments`."""
    for n, match in enumerate(re.finditer(r"(?m)^.*", text), 1):
        if match.end() - match.start() > _MAX_LINE:
            raise ValueError(
                f"line {n} has more than {_MAX_LINE:,} characters; put a row on a line"
            )
        if _COMMENT.match(line := match[0]):
            _check_passed_over(len(comments))
            comments[n], line = line, ""
        yield line.partition(" # ")[0] if " # " in line and '"' not in line else line


def _check_passed_over(count: int) -> None:
    if count > _MAX_PASSED_OVER:
        raise ValueError(f"more than {_MAX_PASSED_OVER:,} lines are no rows; remove them")


def read(text: str, symbol: str | None) -> Table:
    comments: dict[int, str] = {}
    return read_rows(_split(_lines(text, comments), _delimiter(_lines(text, {}))), symbol, comments)


def _filled(rows: Iterable[Row], unit: str) -> Iterator[Row]:
    for position, row in rows:
        if len(row) > layouts.MAX_COLUMNS:
            raise ValueError(f"{unit} {position} has {len(row):,} cells; {layouts.USUAL}")
        if any(map(str.strip, row)):
            yield position, row


def read_rows(
    every: Iterable[Row], symbol: str | None, comments: dict[int, str], unit: str = "line"
) -> Table:
    """The table among rows of cells, which may hold titles and headers too."""
    rows = _filled(every, unit)
    head = list(islice(rows, _SAMPLE))
    while len(head) == _SAMPLE and head[0][1] == head[-1][1] and layouts.is_header(head[0][1]):
        kept = [row for row in head if row[1] != head[0][1]] + head[-1:]
        if len(kept) > _SAMPLE // 2:
            break
        head = [*sorted(kept), *islice(rows, _SAMPLE - len(kept))]
    layout, start, header = _layout(head, comments, symbol, unit)
    skipped = [line for line, _ in head[:start]]

    def skip(row: Row) -> bool:
        line, cut = row
        if (title := layouts.is_header(cut)) and layouts.named(cut) != layout:
            raise ValueError(
                f"{unit} {line}: this header has other columns; audit each table alone"
            )
        skipped.append(line)
        _check_passed_over(len(skipped))
        return title or not (_is_data(" ".join(cut)) or _has_labels(cut, layout, known))

    seen = Counter(x[n].strip() for _, x in head[start:] for n in layout.labels if n < len(x))
    known = {cell for cell, count in seen.items() if count > 2 and cells.name(cell[:99])}
    table = columns.build(layout, chain(head[start:], rows), unit, skip)
    if skipped := sorted({*skipped, *comments} - {header}):  # type: ignore[arg-type]
        shown = ", ".join(map(str, skipped[:8])) + ", ..." * (len(skipped) > 8)
        table.notes.append(f"Passed over {counted(len(skipped), unit)} of text: {shown}.")
    return table


def _has_labels(row: Sequence[str], layout: Layout, known: set[str]) -> bool:
    labels = [row[n].strip() for n in layout.labels if n < len(row)]
    return sum(cell in known or layouts.reads(cells.spin, cell) for cell in labels) >= 2
