"""Dictionaries, lists and rules as Sage, Mathematica, Python and Julia print them.

Only brackets and separators are followed. The pieces between them are cells like any other.
"""

import re
from collections.abc import Iterator
from itertools import chain, islice

from qgroup_exact.audit.entries import Table
from qgroup_exact.audit.reading import columns, layouts
from qgroup_exact.audit.reading.columns import Row

_MAX_ITEM = 20_000
_HEAD = r"(?:[^\W\d]|\\\[\w+\])\w{0,40}"
_ARROW = r"->|:>|=>|:=|→|\uf522|[:=]"
_CONTAINER = re.compile(
    r"\s*+(?:[\w.\[\]]{1,40} *:?= *\s*+)?"
    r"(?:\{|\[|<\||Dict[^(\n]{0,200}\(|Association\[|List\[)"
)
_ASSIGNMENT = rf"\s*+(?:{_HEAD})?[\[(][^\n]{{3,300}}?[\])] *(?:{_ARROW})"
_TITLE = re.compile(r"""[^\n\[({'"]{1,1000}\] *\n""")
# A bracket with nothing nested in it is passed over in one step.
_GROUP = r"\([^()\[\]{}]{0,200}+\)|\[[^()\[\]{}]{0,200}+\]|\{[^()\[\]{}]{0,200}+\}"
_MARK = re.compile(
    rf"{_GROUP}|(?P<open>[(\[{{])|(?P<close>[)\]}}]|\|>)|(?P<end>[,;\n])|(?P<arrow>{_ARROW})"
)
_CALL = re.compile(rf"(?:{_HEAD})?([\[({{].*[\])}}])", re.DOTALL)
_FORMS = "write {(a, b, c, d, e, f): value, ...} or {F[a, b, c, d, e, f] -> value, ...}"


def _pieces(text: str, start: int, cuts: str) -> Iterator[tuple[int, str]]:
    """The pieces between `cuts` outside brackets, each with its end, up to a closing bracket."""
    depth = 0
    for mark in _MARK.finditer(text, start):
        if mark.start() - start > _MAX_ITEM:
            raise ValueError(f"an entry has more than {_MAX_ITEM:,} characters; {_FORMS}")
        if (kind := mark.lastgroup) == "open":
            depth += 1
        elif kind == "close" and depth:
            depth -= 1
        elif (
            kind
            and not depth
            and (kind == "close" or (":" if kind == "arrow" else mark[0]) in cuts)
        ):
            yield mark.start(), text[start : mark.start()]
            start = mark.end()
            if kind == "close":
                if text[start : start + _MAX_ITEM].strip("; \n`\t"):
                    raise ValueError("more follows the closing bracket; keep one table in a file")
                return
    if depth or len(text) - start > _MAX_ITEM:
        raise ValueError("a bracket is not closed, as if the file were cut off; save it again")
    yield len(text), text[start:]


def _split(text: str, cuts: str = ",") -> list[str]:
    return [piece.strip() for _, piece in _pieces(text, 0, cuts)]


def labels(key: str) -> list[str]:
    """The labels in `(a, b, c)`, `F[a, b, c]`, `F[{a, b}, {c}]`, `F[a, b][c]` or `a_b_c`."""
    key = key.strip().strip("'\"")[:_MAX_ITEM]
    if not (call := _CALL.fullmatch(key)) or re.match(r"\w+\(\d+\)[,_ ]", key):
        return [x for x in re.split(r"[\s,;]+" if re.search(r"[\s,;]", key) else "_", key) if x]
    try:
        parts = _split(re.sub(r"\]\[|\)\(", ",", call[1])[1:-1], ",;")
    except ValueError:
        return []
    parts = parts[key.startswith("Subscript[") :]
    if (
        len(parts) in (3, 6)
        and all(x[:1] == "(" for x in parts)
        and len({x.count(",") for x in parts}) == 1
    ):
        return parts  # weights, as in ((1, 0), (0, 0), (1, 0))
    flat = (x[1:-1].split(",") if x[:1] in "[({" else [x] for x in parts)
    found = [x.strip().removeprefix(":") for x in chain.from_iterable(flat)]
    return found[0].split() if len(found) == 1 else [x for x in found if x]


def _cells(item: str) -> list[str]:
    """The labels and the value of a rule, or the parts of a list."""
    key, *value = _split(item, ":")
    if len(value) == 1:
        return [*labels(key), re.sub(r"^[\[{](.*,.*)[\]}]$", r"(\1)", value[0])]
    if value or not (call := _CALL.fullmatch(item)):
        raise ValueError(f"{item[:60]!r} is no rule and no list; {_FORMS}")
    first, *rest = _split(call[1][1:-1])
    return [*labels(first), *rest] if len(rest) <= 2 else [first, *rest]


def _rows(text: str, start: int, by_line: bool) -> Iterator[Row]:
    container = None if _bare(text, start) else _CONTAINER.match(text, start)
    line, counted, number, end = 1 + text.count("\n", 0, start), start, 0, start
    for end, piece in _pieces(
        text, container.end() if container else start, "," if container else ",;\n"
    ):
        if not (item := piece.strip()):
            if end - counted > 2 * _MAX_ITEM:
                raise ValueError(f"there is a long run of empty entries; {_FORMS}")
            continue
        begin = end - len(piece.lstrip())
        line, counted, number = line + text.count("\n", counted, begin), begin, number + 1
        position = line if by_line else number
        try:
            yield position, _cells(item.replace("\\\n", "").replace("\n", " "))
        except ValueError as error:
            raise ValueError(f"{'line' if by_line else 'entry'} {position}: {error}") from None
    if container and end == len(text):
        raise ValueError("a bracket is not closed, as if the file were cut off; save it again")


def _bare(text: str, start: int) -> bool:
    """Whether the rules stand one after another, in no bracket."""
    first = re.match(_ASSIGNMENT, text[start : start + 1000])
    if first is None:
        return False
    opened, closed = (sum(map(first[0].count, marks)) for marks in ("([{", ")]}"))
    return opened == closed and not first[0].lstrip().startswith("Out[")


def recognises(text: str, start: int) -> bool:
    """Whether the text opens a bracket that is no title, or starts with a rule."""
    if _bare(text, start):
        first = re.match(_ASSIGNMENT, text[start : start + 1000])
        return len(labels(first[0].rstrip("->:=→\uf522"))) >= 3  # type: ignore[index]
    container = _CONTAINER.match(text, start)
    return container is not None and not _TITLE.match(text, container.end())


def read(text: str, start: int, symbol: str | None) -> Table:
    if "(*" in text:
        blank = re.compile(r"\(\*(?:(?!\(\*).){0,10000}?\*\)", re.DOTALL)
        text = text[:start] + blank.sub(lambda x: "\n" * x[0].count("\n"), text[start:])
    by_line = text.strip().count("\n", start) > 1
    rows = _rows(text, start, by_line)
    head = list(islice(rows, 1000))
    if head and layouts.is_header(head[0][1]):
        layout = layouts.named([name.strip("'\"") for name in head.pop(0)[1]])
    elif head:
        alike = [row for _, row in head if len(row) == len(head[0][1])]
        layout = layouts.unnamed(alike, symbol)._replace(note="")
    else:
        raise ValueError(f"there are no rows to audit; {_FORMS}")
    return columns.build(layout, chain(head, rows), "line" if by_line else "entry")
