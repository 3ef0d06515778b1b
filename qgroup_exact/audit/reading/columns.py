"""From rows of text cells to a table: which column holds what, and what each cell means."""

import re
from array import array
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from qgroup_exact._progress import progress
from qgroup_exact.audit.entries import Table, Value, counted
from qgroup_exact.audit.reading import cells

T = TypeVar("T")
Row = tuple[int, Sequence[str]]  # a position in the file, and the cells there

MAX_ROWS = 2_000_000
USUAL = "the usual columns are a,b,e,c,d,f,value"

_LETTER = re.compile(r"(?:2|two|twice)?(?:j|spin|label)?([a-f])")
_NUMBERED = re.compile(r"(?:2|two|twice|d|t)?j([1-6])")
_ROLES = {
    "k": re.compile(r"k|level|levelk"),
    "value": re.compile(
        r"(f|6j|sixj)?val(ue)?s?|re|real|(value|val|f)re(al)?|re(al)?(value|part|f)"
    ),
    "imag": re.compile(r"im|imag(inary)?|(value|val|f)im(ag)?|im(ag|aginary)?(value|part|f)"),
}
_OTHER_VALUE = re.compile(r"(f|w?6j|sixj|wigner6j)(symbol)?|symbol|result|decimal")


class Layout(NamedTuple):
    """The column of each thing that an audit reads."""

    labels: Sequence[int]  # from left to right
    header: str | None
    value: int
    imag: int | None
    k: int | None
    width: int
    note: str  # what the report says about this reading


def key(name: str) -> str:
    """A column's name without its case, punctuation or a remark in brackets."""
    return re.sub(r"(?<=\w) +[(\[].*|[\W_]", "", name.lower())


def role_of(name: str) -> str | None:
    name = key(name)
    if match := _LETTER.fullmatch(name):
        return match[1]
    if match := _NUMBERED.fullmatch(name):
        return match[1]
    return next((role for role, pattern in _ROLES.items() if pattern.fullmatch(name)), None)


def is_header(names: Sequence[str]) -> bool:
    """Whether these cells name most of the six labels."""
    return len(set(map(role_of, names)) & set("abcdef123456")) >= 4


def named(names: Sequence[str]) -> Layout:
    """The layout that a header gives."""
    roles = list(map(role_of, names))
    capital = [n for n, name in enumerate(names) if name.strip() == "F"]
    if roles.count("f") == 2 and "value" not in roles and capital:
        roles[capital[-1]] = "value"  # a,b,e,c,d,f,F
    for role in filter(None, roles):
        if roles.count(role) > 1:
            clash = " and ".join(repr(n) for n, r in zip(names, roles, strict=True) if r == role)
            raise ValueError(f"the columns {clash} mean the same; rename or remove one")
    letters = "123456" if "1" in roles and "a" not in roles else "abcdef"
    if absent := [x if x.isalpha() else f"j{x}" for x in letters if x not in roles]:
        raise ValueError(f"the header has no column {', '.join(absent)}; {USUAL}")
    if "value" not in roles:
        rest = [n for n, role in enumerate(roles) if role is None and key(names[n])]
        likely = [n for n in rest if _OTHER_VALUE.fullmatch(key(names[n]))] or rest
        if len(likely) != 1:
            choice = ", ".join(repr(names[n]) for n in likely) or "no other column"
            raise ValueError(f"the header has {choice} beside the labels; name one 'value'")
        roles[likely[0]] = "value"
    column = {role: n for n, role in enumerate(roles)}
    labels = [column[letter] for letter in letters]
    header = "".join(sorted(letters, key=column.__getitem__)) if letters.isalpha() else None
    read = {*labels, *map(column.get, _ROLES)}
    unused = [repr(x.strip()[:30]) for n, x in enumerate(names) if n not in read and key(x)]
    return Layout(
        sorted(labels) if header else labels,
        header,
        column["value"],
        column.get("imag"),
        column.get("k"),
        len(names),
        f"Columns that were not used: {', '.join(unused[:8])}." * bool(unused),
    )


def reads(parse: Callable[[str], object], cell: str) -> bool:
    try:
        parse(cell)
    except ValueError:
        return False
    return True


def unnamed(rows: Sequence[Sequence[str]]) -> Layout:
    """The layout of a table with no header, judged from its first rows."""
    filled = [n for n, cell in enumerate(rows[0]) if cell.strip()] or [0]
    start, width = filled[0], filled[-1] + 1 - filled[0]
    remedy = f"add a header: {USUAL}, and k, re and im may be named too"
    if width not in (7, 8, 9):
        found = counted(width, "column")
        raise ValueError(f"there is no header, and {found} where 7 are expected; {remedy}")
    columns = [
        [row[n].strip() for row in rows if n < len(row)] for n in range(start, start + width)
    ]
    levels = width > 7 and all(reads(cells.spin, cell) for cell in columns[6])
    imag = width - levels == 8
    last = columns[-1]
    if width - levels > 8 or (width > 7 and any(re.fullmatch(r"\d{3,}", x) for x in last)):
        raise ValueError(
            f"there is no header, and {width} columns, as if decimal commas had split the values; "
            f"separate the columns by semicolons, or {remedy}"
        )
    if levels and not all(cell and reads(cells.level, cell) for cell in columns[0]):
        raise ValueError(f"there is no header, and the first of {width} columns is no k; {remedy}")
    if (
        levels
        and len(rows) > 1
        and set(np.diff(list(map(cells.level, columns[0]))).tolist()) == {1}
    ):
        raise ValueError(f"there is no header, and column 1 may be k or a row number; {remedy}")
    if imag and len(rows) > 1 and all(x.isdigit() and x.strip("0") for x in last):
        raise ValueError(f"there is no header, and the last column may be k; {remedy}")
    first = start + levels
    reading = f"{'k, ' * levels}six labels and the {'real and imaginary part' if imag else 'value'}"
    return Layout(
        range(first, first + 6),
        None,
        first + 6,
        first + 7 if imag else None,
        start if levels else None,
        start + width,
        f"There is no header, so the columns were read as {reading}.",
    )


class _Memo(dict[str, T]):
    """Parses each distinct cell once."""

    def __init__(self, parse: Callable[[str], T]) -> None:
        self.parse = parse

    def __missing__(self, cell: str) -> T:
        parsed = self[cell] = self.parse(cell)
        return parsed


def build(
    layout: Layout,
    rows: Iterable[Row],
    unit: str,
    skip: Callable[[Row], bool] = lambda row: False,
) -> Table:
    """Read every row. One that cannot be read is an error, unless `skip` accounts for it."""
    values: list[Value] = []

    def add(cell: str) -> int:
        real, joined, imag = cell.partition("\0")
        value = cells.value(real)
        values.append(cells.of_parts(value, cells.value(imag)) if joined else value)
        return len(values) - 1

    spins, levels, numbers = _Memo(cells.spin), _Memo(cells.level), _Memo(add)
    (a, b, c, d, e, f), _, value, imag, k, width, note = layout
    needed = max(*layout.labels, value, imag or 0, k or 0) + 1
    data = array("i")
    for n, row in enumerate(progress(rows, "reading")):
        if n >= MAX_ROWS:
            raise ValueError(f"there are more than {MAX_ROWS:,} rows; audit them in several parts")
        position, x = row
        try:
            if len(x) != width and (len(x) < needed or any(map(str.strip, x[width:]))):
                hint = "; does a decimal comma split a number?" if len(x) > width else ""
                raise ValueError(f"the row has {len(x)} cells where {width} are expected{hint}")
            labels = spins[x[a]], spins[x[b]], spins[x[c]], spins[x[d]], spins[x[e]], spins[x[f]]
            number = numbers[x[value] if imag is None else f"{x[value]}\0{x[imag]}"]
            data.extend((*labels, 0 if k is None else levels[x[k]], number, position))
        except ValueError as error:
            if not skip(row):
                raise ValueError(f"{unit} {position}: {error}") from None
    if not data:
        raise ValueError(f"there are no rows to audit; {USUAL}")
    grid = np.frombuffer(data, np.intc).reshape(-1, 9)
    found = None if k is None else grid[:, 6]
    notes = [note] * bool(note)
    return Table(grid[:, :6], found, values, grid[:, 7], grid[:, 8], unit, layout.header, notes)
