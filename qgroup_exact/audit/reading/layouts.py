"""Which column of a table holds what, by its header or else by its first rows."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from functools import lru_cache
from itertools import islice, pairwise
from typing import Any, NamedTuple

from qgroup_exact.audit.entries import counted
from qgroup_exact.audit.reading import cells

MAX_COLUMNS = 1000
USUAL = "the usual columns are a,b,e,c,d,f,value"

_LETTERED = re.compile(r"[^\W\d]")
_LETTER = re.compile(r"(?:2|two|twice)?(?:j|spin|label)?([a-i])")
_NUMBERED = re.compile(r"(?:2|two|twice|d|t)?j([1-9])")
_COUPLED = re.compile(r"(?:2|two|twice|d|t)?(?:(m)([123]?)|([jl])([123]?))")
_MULTIPLICITY = re.compile(r"(alpha|beta|gamma|delta|[mn]u|kappa|lambda|mult[a-z]*|[αβγδμµνκλ])\d?")
# Where the multiplicities usually stand among five or ten indices.
MULTIPLICITIES: dict[int, list[tuple[int, ...]]] = {
    5: [(3, 4)],
    10: [(4, 6, 7, 9), (5, 6, 8, 9), (6, 7, 8, 9), (4, 5, 7, 8)],
}
_ROLES = {
    "k": re.compile(r"k|level|levelk"),
    "value": re.compile(
        r"(f|6j|sixj)?val(ue)?s?|re|real|(value|val|f)re(al)?|re(al)?(value|part|f)"
    ),
    "imag": re.compile(r"im|imag(inary)?|(value|val|f)im(ag)?|im(ag|aginary)?(value|part|f)"),
}
_OTHER_VALUE = re.compile(
    r"([fr]|cg|(w|wigner)?([369]|three|six|nine)j)(symbol)?|symbol|result|decimal"
)


class Layout(NamedTuple):
    """The column of each thing that an audit reads."""

    labels: Sequence[int]  # from left to right
    header: str | None
    value: int
    imag: int | None
    k: int | None
    width: int
    note: str  # what the report says about this reading
    spare: int = 0  # how many of the `labels`, at their end, are multiplicities


@lru_cache(maxsize=512)
def key(name: str) -> str:
    """A column's name without its case, punctuation or a remark in brackets."""
    return re.sub(r"(?<=\w) +[(\[].*|[\W_]", "", name.lower())


@lru_cache(maxsize=512)
def role_of(name: str) -> str | None:
    name = key(name)
    if match := _LETTER.fullmatch(name):
        return match[1]
    if match := _NUMBERED.fullmatch(name):
        return match[1]
    return next((role for role, pattern in _ROLES.items() if pattern.fullmatch(name)), None)


def _is_value(name: str) -> bool:
    return role_of(name) == "value" or bool(_OTHER_VALUE.fullmatch(key(name)))


def is_header(names: Sequence[str]) -> bool:
    """Whether these cells name most of the six labels, or are short names and then a value."""
    if not 4 <= len(names) <= MAX_COLUMNS or sum(bool(_LETTERED.search(x)) for x in names) < 4:
        return False
    if len(set(map(role_of, names)) & set("abcdef123456")) >= 4 or _coupled(names):
        return True
    keys = [x for x in map(key, names) if x]
    last = next((n for n, x in enumerate(keys) if _is_value(x)), 0)
    short = all(re.fullmatch(r"2?[^\W\d]\w{0,7}", x) for x in keys[:last])
    return (
        short
        and last in (3, 4, 5, 6, 7, 9, 10)
        and len(keys) - last <= 2
        and (last > 5 or {"a", "b", "c"} <= set(keys) or all(len(x) < 3 for x in keys[:last]))
    )


def _coupled(names: Sequence[str]) -> dict[int, str] | None:
    """The columns of j1, m1, j2, m2, j3 and m3, if those are named."""
    matches = {n: _COUPLED.fullmatch(key(name)) for n, name in enumerate(names)}
    found = {n: (x[1] or "j") + (x[2] or x[4] or "3") for n, x in matches.items() if x}
    return found if sorted(found.values()) == ["j1", "j2", "j3", "m1", "m2", "m3"] else None


def _label_columns(names: Sequence[str], roles: list[str | None]) -> tuple[list[int], str | None]:
    """The columns of the labels, and their order if the names give it."""
    if coupled := _coupled(names):
        return list(coupled), ",".join(coupled.values())
    for letters in "abcdefghi", "123456789", "abcdef", "123456":
        if set(letters) <= set(roles):
            labels = [roles.index(x) for x in letters]
            if letters == "abcdef":
                return sorted(labels), "".join(str(roles[n]) for n in sorted(labels))
            return labels, None
    rest = [n for n, x in enumerate(roles) if x not in (*_ROLES, "spare") and key(names[n])]
    if len(rest) in (2, 5, 8) and "k" in roles:  # i, j, k, l, m, n
        rest = sorted([*rest, roles.index("k")])
    known = [str(roles[n]) for n in rest if str(roles[n]) in "abcdef"]
    if len(rest) == 6 and sorted(known) == list("abcd"):  # a, b, c, d, x, y
        others = iter("ef")
        return rest, "".join(x if (x := str(roles[n])) in known else next(others) for n in rest)
    if len(rest) == 3 and sorted(known) == list("abc"):
        return rest, "".join(known)
    if len(rest) in (3, 6, 9) or (len(rest) in MULTIPLICITIES and len(known) < len(rest)):
        return rest, None
    letters = "123456" if "1" in roles and "a" not in roles else "abcdef"
    absent = [x if x.isalpha() else f"j{x}" for x in letters if x not in roles]
    raise ValueError(f"the header has no column {', '.join(absent)}; {USUAL}")


def named(names: Sequence[str]) -> Layout:
    """The layout that a header gives."""
    if len(names) > MAX_COLUMNS:
        raise ValueError(f"there are more than {MAX_COLUMNS:,} columns; {USUAL}")
    roles = list(map(role_of, names))
    capital = [n for n, name in enumerate(names) if name.strip() == "F"]
    if capital and "value" not in roles and (roles.count("f") == 2 or "e" not in roles):
        roles[capital[-1]] = "value"  # a,b,e,c,d,f,F
    for role in filter(None, roles):
        if roles.count(role) > 1:
            clash = " and ".join(repr(n) for n, r in zip(names, roles, strict=True) if r == role)
            raise ValueError(f"the columns {clash} mean the same; rename or remove one")
    spare = [n for n, name in enumerate(names) if _MULTIPLICITY.fullmatch(key(name))]
    if len(spare) + 5 > len(names) - ("imag" in roles) + ("d" not in roles):
        spare = []
    elif "d" in roles and not {"e", "f"} & set(roles) and len(spare) == 2:
        spare = []  # a, b, c, d, mu, nu
    roles = ["spare" if n in spare else role for n, role in enumerate(roles)]
    likely = [n for n, role in enumerate(roles) if role is None and _is_value(names[n])]
    if "value" not in roles and len(likely) == 1:
        roles[likely[0]] = "value"
    if "value" not in roles and len(names) - len(spare) in (4, 7, 10) and roles[-1] is None:
        roles[-1] = "value" if key(names[-1]) else None
    labels, header = _label_columns(names, roles)
    column = {role: n for n, role in enumerate(roles) if n not in labels}
    if "value" not in column:
        rest = [n for n, x in enumerate(roles) if x is None and n not in labels and key(names[n])]
        if len(likely := likely or rest) != 1:
            choice = ", ".join(repr(names[n]) for n in likely) or "no other column"
            raise ValueError(f"the header has {choice} beside the labels; name one 'value'")
        column["value"] = likely[0]
    read = {*labels, *spare, *map(column.get, _ROLES)}
    unused = [repr(x.strip()[:30]) for n, x in enumerate(names) if n not in read and key(x)]
    note = f"Columns that were not used: {', '.join(unused[:8])}." * bool(unused)
    value, imag, k = column["value"], column.get("imag"), column.get("k")
    return Layout([*labels, *spare], header, value, imag, k, len(names), note, len(spare))


def numbered(labels: Iterable[Any]) -> dict[str, Any]:
    """Labels that came in one list, under names of their own."""
    return {f"j{n}": label for n, label in enumerate(labels, 1)}


def check_lengths(columns: Mapping[str, Sized]) -> None:
    if len({len(column) for column in columns.values()}) > 1:
        sizes = ", ".join(f"{name} has {len(x)}" for name, x in islice(columns.items(), 12))
        raise ValueError(f"the columns differ in length: {sizes}")


@lru_cache(maxsize=512)
def reads(parse: Callable[[str], object], cell: str) -> bool:
    try:
        parse(cell)
    except ValueError:
        return False
    return True


def _has_level(columns: list[list[str]]) -> bool:
    """Whether the first of 8 or 9 columns stands before six labels, and is not one of them."""
    first, *labels = map(set, columns[:7])
    if not all(reads(cells.spin, cell) for cell in labels[-1]):
        return False
    if len(columns) == 9 or len(columns[0]) == 1:
        return len(columns) == 9 or columns[-1][0].strip("+-0.") != ""
    imaginary = not any(cell.strip("+-0.e") for cell in columns[-1])
    return not imaginary and not (len(first) > 1 and first == labels[0] == labels[1])


def _label_count(columns: list[list[str]], symbol: str | None) -> int:
    """How many columns are labels or multiplicities, judged from the width and the content."""
    width, fixed = len(columns), [len(set(x)) == 1 and x[0] in ("0", "1") for x in columns]
    if width < 7:
        return 5 if width == 6 and all(fixed[3:5]) else 3
    if width == 7 and all(fixed[3:5]) and symbol in (None, "r"):
        numbers = set(columns[5]) - {cell for column in columns[:3] for cell in column}
        if symbol or not all(reads(cells.spin, x) and cells.spin(x) >= 0 for x in numbers):
            return 5
        if numbers and not any(cell.strip("+-0.e") for cell in columns[6]):
            return 5
    if width < 10:
        return 6
    spare = symbol != "9j" and (width == 12 or sum(fixed[3:10]) >= 4)
    return 10 if spare and width > 10 else 9


def unnamed(rows: Sequence[Sequence[str]], symbol: str | None) -> Layout:
    """The layout of a table with no header, judged from its first rows."""
    filled = [n for n, cell in enumerate(rows[0]) if cell.strip()] or [0]
    start, width = filled[0], filled[-1] + 1 - filled[0]
    remedy = f"add a header: {USUAL}, and k, re and im may be named too"
    unexpected = (
        f"there is no header, and {counted(width, 'column')} where 7 are expected; {remedy}"
    )
    if not 4 <= width <= 12:
        raise ValueError(unexpected)
    columns = [
        [row[n].strip() for row in rows if n < len(row)] for n in range(start, start + width)
    ]
    count, last = _label_count(columns, symbol), columns[-1]
    levels = count == 6 and width > 7 and _has_level(columns)
    imag = width - levels - count == 2
    split = width - count > 1 and any(re.fullmatch(r"\d{3,}", x) for x in last)
    if count != 6 and width - count > 2:
        raise ValueError(unexpected)
    if width - levels - count > 2 or split:
        raise ValueError(
            f"there is no header, and {width} columns, as if decimal commas had split the values; "
            f"separate the columns by semicolons, or {remedy}"
        )
    if levels and not all(cell and reads(cells.level, cell) for cell in columns[0]):
        raise ValueError(f"there is no header, and the first of {width} columns is no k; {remedy}")
    if levels and {b - a for a, b in pairwise(map(cells.level, columns[0]))} == {1}:
        raise ValueError(f"there is no header, and column 1 may be k or a row number; {remedy}")
    if imag and len(rows) > 1 and all(x.isdigit() and x.strip("0") for x in last):
        raise ValueError(f"there is no header, and the last column may be k; {remedy}")
    first = start + levels
    labels = f"{count} labels{' and multiplicities' * (count in MULTIPLICITIES)}"
    reading = f"{'k, ' * levels}{labels}, then the {'real and imaginary part' if imag else 'value'}"
    return Layout(
        range(first, first + count),
        None,
        first + count,
        first + count + 1 if imag else None,
        start if levels else None,
        start + width,
        f"There is no header, so the columns were read as {reading}.",
    )
