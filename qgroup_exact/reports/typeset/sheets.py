"""Pour panels into columns, and columns into sheets that each fill at most one page.

A sheet is laid out for a standalone page in small type. LaTeX shrinks it to the real page.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qgroup_exact.reports.typeset.formulas import width
from qgroup_exact.reports.typeset.panels import WIDTH, Panel

# Lengths in em: a page's height at the least width, the space between columns and between bands,
# and the height below which a column is not worth beginning or shortening.
_HEIGHT, _GUTTER, _SKIP, _STUB = 71.0, 2.0, 1.2, 11.0
_RULE = 0.55
_KEPT_LINES = 10  # So few lines below a rule move to the next column, to stay with the rest.
_STRETCH = 1.4  # Columns widen by up to this much to fill the line.
_SPLIT_COST = 0.12
# A sheet is made wider, and so its type smaller, only where that gains a column or a page.
WIDTHS = WIDTH, 1.09 * WIDTH, 1.18 * WIDTH
_SHRINKING_COST = 3

Bands = Sequence[str | Sequence[Panel]]  # Paragraphs, and panels that flow through columns.
Place = tuple[int, int]  # A panel, and one of its lines.


class _Piece(NamedTuple):
    panel: int
    start: int
    stop: int


class _Strip(NamedTuple):
    """One column of a sheet."""

    pieces: list[_Piece]
    width: float
    height: float


def _text_height(text: str, wide: float) -> float:
    """The height of a paragraph across a sheet, or of a caption above it."""
    return 1.5 * math.ceil(0.9 * width(text) / wide)


def _strip(panels: Sequence[Panel], place: Place, room: float, wide: float, first: bool) -> _Strip:
    """As many lines from `place` on as fit `room` by `wide`."""
    pieces: list[_Piece] = []
    used = widest = 0.0
    for n in range(place[0], len(panels)):
        panel, start = panels[n], place[1] * (n == place[0])
        tall, stop = used + _SKIP * bool(pieces) + panel.frame, start
        for line in panel.lines[start : start + int(room)]:
            if (more := tall + line.height + _RULE * (line.rule and stop > start)) > room:
                break
            tall, stop = more, stop + 1
        while first and stop > start + 1 and panel.width(panel.lines[start:stop]) > wide:
            stop -= 1  # Lines that fit singly may not fit together.
            tall -= panel.lines[stop].height
        whole = stop == len(panel.lines)
        ruled = range(stop, stop if whole else max(start, stop - _KEPT_LINES), -1)
        if rule := next((at for at in ruled if panel.lines[at].rule), None):
            tall, stop = tall - sum(line.height for line in panel.lines[rule:stop]), rule
        if stop == start or pieces and not whole and tall - used < _STUB:
            break
        if (size := panel.width(panel.lines[start:stop])) > wide:
            break
        pieces.append(_Piece(n, start, stop))
        used, widest = tall, max(widest, size)
        if not whole:
            break
    return _Strip(pieces, widest, used)


def _across(
    panels: Sequence[Panel], place: Place, room: float, wide: float
) -> tuple[list[_Strip], Place]:
    """The columns that fit side by side, and the place where they end."""
    strips: list[_Strip] = []
    while (
        place[0] < len(panels) and (strip := _strip(panels, place, room, wide, not strips)).pieces
    ):
        strips.append(strip)
        wide -= strip.width + _GUTTER
        n, _, stop = strip.pieces[-1]
        place = (n + 1, 0) if stop == len(panels[n].lines) else (n, stop)
    return strips, place


def _balanced(
    panels: Sequence[Panel], place: Place, strips: list[_Strip], wide: float
) -> list[_Strip]:
    """A band's last columns, made as short as they can be without splitting panels for little."""

    def cost(strips: list[_Strip]) -> float:
        splits = sum(piece.start > 0 for strip in strips for piece in strip.pieces)
        return max(strip.height for strip in strips) * (1 + _SPLIT_COST * splits)

    options = [strips]
    while (room := max(strip.height for strip in strips) - 0.01) > _STUB:
        strips, end = _across(panels, place, room, wide)
        if end[0] < len(panels):
            break
        options.append(strips)
    return min(options, key=cost)


def _band(panels: Sequence[Panel], strips: list[_Strip], wide: float) -> list[str]:
    gutters = _GUTTER * (len(strips) - 1)
    most = _STRETCH if len(strips) > 1 else 1.05
    stretch = min(most, (wide - gutters) / sum(strip.width for strip in strips))
    lines = [r"\centerline{%"]
    for at, strip in enumerate(strips):
        size = strip.width * stretch
        lines.append(rf"\hspace{{{_GUTTER}em}}" * (at > 0) + r"\vtop{\kern0pt")
        for n, start, stop in strip.pieces:
            opening = rf"\kern{_SKIP}em" * (n != strip.pieces[0].panel) + r"\hbox{%"
            *body, last = panels[n].latex(panels[n].lines[start:stop], size)
            lines += [opening, *body, last + "}"]
        lines.append("}%")
    return [*lines, "}"]


def sheets(bands: Bands, caption: str) -> tuple[float, list[list[str]]]:
    """The width of the sheets, and the lines of each."""
    options = [(wide, list(_pages(bands, caption, wide))) for wide in WIDTHS]
    return min(options, key=lambda option: len(option[1]) * option[0] ** _SHRINKING_COST)


def _pages(bands: Bands, caption: str, wide: float) -> Iterator[list[str]]:
    page: list[str] = []
    room = (_HEIGHT - _text_height("Table 10: " + caption, WIDTH) - 1.5) * wide / WIDTH
    for band in bands:
        place = 0, 0
        while place[0] < len(band):
            if isinstance(band, str):
                tall, end = _text_height(band, wide), (len(band), 0)
                lines = [rf"{{\raggedright\baselineskip=1.5em {band}\par}}"] * (tall <= room)
            else:
                strips, end = _across(band, place, room if page else max(room, 56), wide)
                if end[0] == len(band):
                    strips = _balanced(band, place, strips, wide)
                elif page and room < _STUB:
                    strips = []
                tall = max((strip.height for strip in strips), default=0)
                lines = _band(band, strips, wide) if strips else []
            if lines:
                page += [rf"\vspace{{{_SKIP}em}}"] * bool(page) + lines
                place, room = end, room - tall - _SKIP
            elif not page:
                raise ArithmeticError("a row of the table fits no page; please report it")
            if place[0] < len(band):
                yield page
                page, room = [], (_HEIGHT - 3) * wide / WIDTH
    if page:
        yield page
