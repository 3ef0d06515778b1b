"""`table` and `Table`: compute a named table, and render it."""

import inspect
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice
from typing import Any, NamedTuple

from qgroup_exact._progress import progress
from qgroup_exact.numbers.field import field
from qgroup_exact.recoupling.spins import checked_level
from qgroup_exact.reports import braiding, convergence, counts, matrices, moves, plain, symbols
from qgroup_exact.reports.cells import VALUES, Style
from qgroup_exact.reports.content import Coded, Content, Row, check_size, span
from qgroup_exact.reports.typeset import latex

FORMATS = "latex", "markdown", "csv", "json", "text"
MAX_ROWS = 1_000_000
MAX_TYPESET_ROWS = 20_000
MAX_DIGITS = 100
_SHOWN_ROWS = 60
_MAX_NESTED_DEGREE = 32


class Kind(NamedTuple):
    build: Callable[..., Content]
    limit: int


KINDS = {
    "q-numbers": Kind(symbols.q_numbers, 400),
    "six-j": Kind(partial(symbols.symbols, "six-j"), 1000),
    "f-symbols": Kind(partial(symbols.symbols, "f-symbols"), 1000),
    "f-matrices": Kind(matrices.f_matrices, 1000),
    "r-symbols": Kind(braiding.r_symbols, 60),
    "modular": Kind(braiding.modular, 200),
    "f-moves": Kind(moves.f_moves, moves.MAX_LEVEL),
    "g-move": Kind(moves.g_move, 24),
    "levels": Kind(counts.levels_mixed, MAX_ROWS - 2),
    "dimensions": Kind(counts.dimensions, 1_000_000),
    "gcx": Kind(counts.gcx, 1_000_000),
    "convergence": Kind(convergence.convergence, 100),
}


class Table:
    """A computed table; get one from `table`. It shows as text, and as Markdown in Jupyter."""

    def __init__(self, name: str, levels: range, flags: list[str], content: Content) -> None:
        self._name = name
        self._levels = levels
        self._flags = flags
        self._content = content

    @property
    def columns(self) -> tuple[str, ...]:
        """The column names, as CSV and JSON give them."""
        return tuple(column.key for column in self._content.columns)

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        """The cells as Python values: int, Fraction for a spin, Number, str, tuples or None."""
        return tuple(self._stream())

    def __len__(self) -> int:
        return self._content.size

    def _stream(self) -> Iterable[Row]:
        rows = vars(self).get("rows") or self._content.rows()
        return rows if isinstance(rows, Coded) else progress(rows, self._name, len(self))

    def render(
        self,
        format: str = "latex",
        *,
        values: str | None = None,
        digits: int | None = None,
        standalone: bool = False,
    ) -> str:
        """The table as "latex", "markdown", "csv", "json" or "text".

        `values` is "exact", "brackets", "radicals", "decimal" or "both". Decimals have `digits`
        significant digits, correctly rounded. `standalone` makes LaTeX a whole document.

        >>> print(table("dimensions", range(1, 3)).render("csv", digits=5), end="")
        k,d,deformed,undeformed,ratio
        1,2,16,16,1
        2,3,136,195,0.69744
        """
        content = self._content
        choose("format", format, FORMATS)
        if standalone and format != "latex":
            raise ValueError(f"only LaTeX can be standalone, not {format}; drop one of the two")
        style = self._style(format, values, digits)
        if style.values == "decimal" and content.rounded:
            rounded = replace(content, rows=partial(content.rounded, style.digits), rounded=None)
            quick = Table(self._name, self._levels, self._flags, rounded)
            return quick.render(format, values=values, digits=digits, standalone=standalone)
        chosen = {"format": format, "values": values, "digits": digits, "standalone": standalone}
        words = ["qgroup-exact table", self._name, "--k", span(self._levels), *self._flags]
        command = " ".join(words + _flags(chosen))
        if format not in ("csv", "json"):
            return self._printed()._typeset(format, style, command, standalone)
        if format == "csv":
            text = plain.comma_separated(content, self._stream(), style)
        else:
            ends = [self._levels[0], self._levels[-1]]
            heading: dict[str, object] = {"table": self._name, "levels": ends, "command": command}
            text = plain.json_text(content, self._stream(), style, heading)
        if style.note:  # These formats have no place for it.
            warnings.warn(style.note, stacklevel=2)
        return text

    def _printed(self) -> "Table":
        """The table as people are shown it."""
        content = self._content.printed
        return Table(self._name, self._levels, self._flags, content) if content else self

    def _typeset(self, format: str, style: Style, command: str, standalone: bool) -> str:
        content = self._content
        what = f"{self._name} at k = {span(self._levels)}"
        narrow = f"{content.narrow}, or write CSV or JSON"
        check_size(what, len(self), MAX_TYPESET_ROWS, narrow, "{:,} rows to typeset")
        if format == "latex":
            label = f"{self._name}-{span(self._levels).replace('..', '-')}"
            return latex.document(
                latex.render(content, self.rows, style, label), command, standalone
            )
        write = plain.markdown if format == "markdown" else plain.text
        text = write(content, self._stream(), style)
        return f"{text}\n{style.note}\n" if style.note else text

    def _style(self, format: str, values: str | None = None, digits: int | None = None) -> Style:
        if values is None:
            values = {"csv": "decimal", "json": "exact"}.get(format, self._content.values)
        if digits is None:
            digits = 17 if format in ("csv", "json") else 10
        choose("form of values", values, VALUES)
        if type(digits) is not int or not 1 <= digits <= MAX_DIGITS:
            raise ValueError(f"a table has from 1 to {MAX_DIGITS} digits, not {digits!r}; try 20")
        for k in self._levels if values == "radicals" and self._levels[-1] <= 1000 else ():
            degree = field(k + 2).degree
            if degree & -degree > _MAX_NESTED_DEGREE:
                raise ValueError(
                    f"at k = {k} square roots nest more than five deep, the limit for radicals; "
                    "ask for the values exact or decimal"
                )
        return Style(values, digits)

    def _preview(self, write: Callable[..., str]) -> str:
        rows = islice(vars(self).get("rows") or self._content.rows(), _SHOWN_ROWS)
        shown = write(self._content, rows, self._style("text"))
        rest = len(self) - _SHOWN_ROWS
        return shown + f"\n... and {rest:,} more rows" if rest > 0 else shown.rstrip()

    def __repr__(self) -> str:
        return self._printed()._preview(plain.text)

    def _repr_markdown_(self) -> str:
        return self._printed()._preview(plain.markdown)


def table(name: str, k: int | range, **options: Any) -> Table:
    """The table `name` at the level `k`, or at a `range` of consecutive levels.

    The names are "q-numbers", "six-j", "f-symbols", "f-matrices", "r-symbols", "modular",
    "f-moves", "g-move", "levels", "dimensions", "gcx" and "convergence". The symbols and matrices
    take the options `classes` and `max_spin`, "f-moves" takes `compact`, "gcx" takes
    `circuits_up_to`, and "convergence" takes `plaquettes` and `g2`.

    >>> table("q-numbers", 2)
    q-numbers, k = 2
    n  q_number               q_factorial
    0  0                      1
    1  1                      1
    2  sqrt(2) ~ 1.414213562  sqrt(2) ~ 1.414213562
    3  1                      sqrt(2) ~ 1.414213562
    4  0                      0
    """
    choose("table", name, tuple(KINDS))
    build, limit = KINDS[name]
    k = checked_levels(k, limit, f"the table {name}")
    known = list(inspect.signature(build).parameters)[1:]
    for option in options:
        if option not in known:
            remedy = f"its options are {' and '.join(known)}" if known else "it has no options"
            raise ValueError(f"the table {name} does not take {option}; {remedy}")
    content = build(k, **options)
    check_size(f"{name} at k = {span(k)}", content.size, MAX_ROWS, content.narrow)
    return Table(name, k, _flags(options), content)


def checked_levels(k: int | range, limit: int, what: str) -> range:
    """One level or a range of them, refused past the `limit` of `what`."""
    if isinstance(k, list | tuple | str) or isinstance(k, range) and (not k or k.step != 1):
        raise ValueError(f"k = {k!r} is not a level or a run of levels; write 3 or range(1, 9)")
    first, last = (k[0], k[-1]) if isinstance(k, range) else (k, k)
    return range(checked_level(first, limit, what), checked_level(last, limit, what) + 1)


def choose(what: str, given: object, choices: tuple[str, ...]) -> None:
    if given not in choices:
        raise ValueError(f"there is no {what} {given!r}; choose from {', '.join(choices)}")


def _flags(options: dict[str, Any]) -> list[str]:
    """The options as the command line takes them, each on one line."""
    return [
        f"--{name.replace('_', '-')}" + f" {''.join(str(value).split())}" * (value is not True)
        for name, value in options.items()
        if value is not None and value is not False
    ]
