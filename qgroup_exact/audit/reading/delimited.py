"""Tables in text: CSV, TSV and columns separated by spaces, as people save them."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from qgroup_exact.audit.entries import Table, counted
from qgroup_exact.audit.reading import cells, columns
from qgroup_exact.audit.reading.columns import Layout, Row

_SPACES = " "
_DELIMITERS = "\t", ";", ",", "|", _SPACES
_COMMENT = re.compile(r"""\s*"?(#(?!N/A|NUM!|VALUE!|REF!|NAME\?|DIV/0!)|%|!|//|\(\*)""")
_TOKEN = re.compile(r"""[^\s,;|"]+""")
_NUMERIC = re.compile(r"[-+.('=]*\d[^a-z]*([edq].*|im|j)?|nan|[-+]?inf", re.IGNORECASE)
# Spaces inside 0.5 + 0.0im and (0.5, 0.0) do not separate columns.
_SPACED = re.compile(r" [+-] \S+ ?(?:im|[ij])\b|\([^()]*\)", re.IGNORECASE)
_SAMPLE = 1000


def _split(lines: Sequence[str], delimiter: str) -> Iterator[Row]:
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


def _delimiter(lines: Sequence[str]) -> str:
    """The delimiter that yields the most spins and names of labels."""
    sample = list(islice(filter(str.strip, lines), 100))

    def score(delimiter: str) -> int:
        rows = (line.split(None if delimiter == _SPACES else delimiter) for line in sample)
        return sum(
            12 * columns.is_header(row) + min(6, sum(columns.reads(cells.spin, x) for x in row))
            for row in rows
            if len(row) >= 6
        )

    return max(_DELIMITERS, key=score)


def _commented_header(comment: str, width: int) -> list[str] | None:
    """The names in a comment such as `# columns: a b e c d f value`, if there is one a column."""
    names = _TOKEN.findall(_COMMENT.sub("", comment, count=1).lstrip("#%!").rpartition(":")[2])
    return names if len(names) == width and columns.is_header(names) else None


def _layout(head: list[Row], comments: dict[int, str]) -> tuple[Layout, int, int | None]:
    """The layout, where in `head` the data start, and the header's line."""
    full = (n for n, (_, row) in enumerate(head) if len(row) >= 6 and _is_data(" ".join(row), 3))
    end = next(full, len(head))
    headers = [n for n in range(end) if columns.is_header(head[n][1])]
    early = (n for n, (_, row) in enumerate(head) if _is_data(" ".join(row), 3))
    start = headers[-1] + 1 if headers else next(early, len(head))
    if start == len(head):
        raise ValueError(f"there are no rows to audit; {columns.USUAL}")
    line, first = head[start]
    try:
        if headers:
            line, names = head[start - 1]
            return columns.named(names), start, line
        width = sum(map(bool, first))
        for n in sorted((n for n in comments if n < line), reverse=True):
            if found := _commented_header(comments[n], width):
                line = n
                return columns.named(found), start, line
        rows = [row for _, row in head[start:] if len(row) == len(first)]
        return columns.unnamed(rows), start, None
    except ValueError as error:
        raise ValueError(f"line {line}: {error}") from None


def read(text: str) -> Table:
    lines = text.split("\n")
    comments = {n: line for n, line in enumerate(lines, 1) if _COMMENT.match(line)}
    for n in comments:
        lines[n - 1] = ""
    if " #" in text:
        lines = [line if '"' in line else line.partition(" # ")[0] for line in lines]
    rows = (row for row in _split(lines, _delimiter(lines)) if any(map(str.strip, row[1])))
    head = list(islice(rows, _SAMPLE))
    layout, start, header = _layout(head, comments)
    skipped = [n for n in chain(comments, (line for line, _ in head[:start])) if n != header]

    def skip(row: Row) -> bool:
        line, cut = row
        if columns.is_header(cut) and columns.named(cut) != layout:
            raise ValueError(f"line {line}: this header has other columns; audit each table alone")
        skipped.append(line)
        return not _is_data(" ".join(cut)) and not _has_labels(cut, layout)

    table = columns.build(layout, chain(head[start:], rows), "line", skip)
    if skipped:
        shown = ", ".join(map(str, sorted(skipped)[:8])) + ", ..." * (len(skipped) > 8)
        table.notes.append(f"Passed over {counted(len(skipped), 'line')} of text: {shown}.")
    return table


def _has_labels(row: Sequence[str], layout: Layout) -> bool:
    return sum(columns.reads(cells.spin, row[n]) for n in layout.labels if n < len(row)) >= 2
