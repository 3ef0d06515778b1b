"""The table of F-matrices."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby, product
from typing import Any

from qgroup_exact.recoupling.groups import SU2k, kernel_of
from qgroup_exact.recoupling.kernel import Labels
from qgroup_exact.recoupling.spins import Spin, doubled, halves
from qgroup_exact.reports.content import (
    Band,
    Column,
    Content,
    Row,
    Section,
    bands_by_level,
    by_level,
    check_size,
    group_name,
    span,
    spin_latex,
)

_MAX_ENTRIES = 60_000  # Up to the level below; past it, each entry costs more.
_CHEAP_LEVEL = 13
_MAX_LABELS = 14**4 * 4
_LISTED_SIGNS = 40
_COLUMNS = (
    *(Column(key, f"${key}$") for key in "abcd"),
    Column("e", "$e$", spaced=True),
    Column("f", "$f$", spaced=True),
    Column("matrix", "$F$", spaced=True),
)
_RULE = "(-1)^(a+b+c+d-k) if a+b+c+d > k, and otherwise 1"


def _sign(k: int, labels: Labels) -> int:
    """The entry of a 1x1 matrix. A table checks this against each one that it leaves out."""
    return (-1) ** max(sum(labels) // 2 - k, 0)


def _is_first(labels: Labels) -> bool:
    """Whether no rotation or reflection of a, b, c, d comes before them."""
    return all(labels <= x[n:] + x[:n] for x in (labels, labels[::-1]) for n in range(4))


def f_matrices(levels: range, classes: bool = False, max_spin: Spin | None = None) -> Content:
    top = levels[-1] if max_spin is None else doubled(max_spin)
    what = f"f-matrices at k = {span(levels)}"
    narrow = "ask for lower levels, or keep small spins with --max-spin"
    tried = sum((min(top, k) + 1) ** 4 for k in levels)
    check_size(what, tried, _MAX_LABELS, narrow, "{:,} choices of a, b, c, d")
    sizes: dict[int, dict[Labels, int]] = {}
    for k in levels:
        channels = kernel_of(SU2k(k)).channels
        every = product(range(min(top, k) + 1), repeat=4)
        sizes[k] = {
            x: n for x in every if (n := len(channels(*x))) and (not classes or _is_first(x))
        }
    counts = [n for level in sizes.values() for n in level.values()]
    narrow = "keep one matrix of each symmetry class with --classes, " * (not classes) + narrow
    limit = _MAX_ENTRIES * _CHEAP_LEVEL // max(_CHEAP_LEVEL, levels[-1])
    check_size(what, sum(n * n for n in counts), limit, narrow, "{:,} entries")

    def rows(k: int) -> Iterator[Row]:
        group = SU2k(k)
        return ((*halves(x), *group.f_matrix(*halves(x))) for x in sizes[k])

    def larger(k: int) -> Iterator[Row]:
        group = SU2k(k)
        for labels in sorted(sizes[k], key=sizes[k].__getitem__):
            matrix = group.f_matrix(*halves(labels))
            if sizes[k][labels] > 1:
                yield *halves(labels), *matrix
            elif matrix.entries != ((_sign(k, labels),),):
                raise ArithmeticError(f"{matrix} breaks the rule {_RULE}; please report it")

    def bands(k: int, rows: Sequence[Any]) -> Iterator[Band]:
        for size, group in groupby(rows, key=lambda row: len(row[-1])):
            yield [Section(rf"${size} \times {size}$ matrices", _COLUMNS, list(group))]
        negative = [halves(x) for x, n in sizes[k].items() if n == 1 and _sign(k, x) < 0]
        if 0 < len(negative) <= _LISTED_SIGNS:
            listed = (f"$({','.join(map(spin_latex, x))})$" for x in negative)
            level = f" at $k = {k}$" * (len(levels) > 1)
            yield (
                rf"The $1 \times 1$ matrices{level} that equal $-1$ have $(a,b,c,d) =$ "
                f"{', '.join(listed)}."
            )

    caption = (
        rf"The $F$-matrices $F_{{ef}} = [a~b~e;~c~d~f]$ of {group_name(levels)}"
        + rf", with $a, b, c, d \le {spin_latex(Fraction(top, 2))}$" * (top < levels[-1])
        + ", with rows $e$ and columns $f$."
        + (
            " One is given for each symmetry class: $(b,a,d,c)$ and $(c,d,a,b)$ have the matrix "
            "of $(a,b,c,d)$, and $(a,d,c,b)$ has its transpose."
        )
        * bool(classes)
    )
    title = f"F-matrices, k = {span(levels)}"
    columns, make = by_level(levels, _COLUMNS, rows)
    whole = Content(title, caption, columns, len(counts), make, narrow=narrow)
    rule = (
        r" The $1 \times 1$ matrices follow a rule: they are $1$ if a label is $0$ or "
        r"$a+b+c+d \le k$, and otherwise $(-1)^{a+b+c+d-k}$."
    )
    printed = replace(
        whole,
        title=f"{title}; a 1x1 matrix is not shown, and is {_RULE}",
        caption=caption + rule,
        size=sum(n > 1 for n in counts),
        rows=by_level(levels, _COLUMNS, larger)[1],
        bands=bands_by_level(levels, bands),
    )
    return replace(whole, printed=printed)
