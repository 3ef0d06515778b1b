"""Measure LaTeX math, and rewrite a formula to stand on one line, or to break across several.

Widths are in em. They are estimates, from the metrics of Computer Modern, and err upwards.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

# A token, or a brace group as a tuple of nodes.
Node = str | tuple["Node", ...]

_TOKEN = re.compile(r"\[\d+\]!?|\\[a-zA-Z]+ ?|\\.|\d{1,5}|.")
_FRACTIONS = {r"\frac": 1.0, r"\tfrac": 0.8}
_RADICAL_SIGNS = 1.04, 1.24, 1.84, 2.44, 3.04
_WIDTHS = {
    **dict.fromkeys(["$", r"\mathrm", r"\mathbb", r"\text"], 0.0),
    **dict.fromkeys(["+", "-", r"\times"], 1.24),
    **dict.fromkeys(["=", r"\approx"], 1.35),
    **dict.fromkeys([r"\left", r"\right"], 0.4),
    **dict.fromkeys([r"\to", r"\quad"], 1.6),
    **dict.fromkeys([r"\{", r"\}", "/", *"abcej"], 0.53),
    ",": 0.45,
    r"\varphi": 0.66,
    **dict.fromkeys(["[", "]", "!", ".", "'"], 0.29),
    **dict.fromkeys(["i", "l", "t", " ", "~", r"\,"], 0.35),
    **dict.fromkeys(["(", ")"], 0.4),
    **dict.fromkeys(["m", "w"], 0.88),
}


def _parse(tokens: Iterator[str]) -> tuple[Node, ...]:
    nodes: list[Node] = []
    for token in tokens:
        if token == "}":
            break
        nodes.append(_parse(tokens) if token == "{" else token)
    return tuple(nodes)


def _atoms(nodes: tuple[Node, ...]) -> Iterator[tuple[Node, ...]]:
    """Each token with the arguments that it takes."""
    at = 0
    while at < len(nodes):
        size = 3 if nodes[at] in _FRACTIONS else 2 if nodes[at] in (r"\sqrt", "^", "_") else 1
        yield nodes[at : at + size]
        at += size


def _source(node: Node) -> str:
    return node if isinstance(node, str) else "{" + "".join(map(_source, node)) + "}"


def _width(node: Node) -> float:
    if isinstance(node, str):
        if node.startswith("\\"):
            return _WIDTHS.get(node.strip(), 0.8)
        return sum(
            _WIDTHS.get(c, 0.92 if c.isupper() else 0.51 if c.isdigit() else 0.56) for c in node
        )
    total = -0.44 if node[:1] == ("-",) else 0.0  # A leading minus has no space round it.
    for head, *arguments in _atoms(node):
        if not arguments:
            total += _width(head)
        elif head == r"\sqrt":
            total += 1.0 + _width(arguments[0])
        elif head in ("^", "_"):
            total += 0.1 + 0.8 * _width(arguments[0])
        else:
            total += 0.3 + _FRACTIONS.get(str(head), 0.8) * max(map(_width, arguments))
    return total


@lru_cache(maxsize=1 << 12)
def width(latex: str) -> float:
    """The width of a formula in display style, or of text with $math$."""
    return _width(_parse(iter(_TOKEN.findall(latex))))


def _height(node: Node) -> float:
    if isinstance(node, str):
        return 1.5 if node == r"\sum" else 1.0 if node[0] in "([/" else 0.75
    heights = [0.75]
    for head, *arguments in _atoms(node):
        inside = max(map(_height, arguments or [head]))
        if head == r"\sqrt":
            inside = next((size for size in _RADICAL_SIGNS if size > inside + 0.15), inside + 0.3)
        elif head == "^" or head in _FRACTIONS:
            inside += 0.2
        heights.append(inside)
    # What rises beside what descends is taller than either.
    return max(heights) + 0.1 * (1.0 in heights and max(heights) > 1.0)


@lru_cache(maxsize=1 << 12)
def height(latex: str) -> float:
    """The height and depth together of a formula in text style."""
    return _height(_parse(iter(_TOKEN.findall(latex))))


@lru_cache(maxsize=1 << 12)
def slashed(latex: str) -> str:
    """The same formula on one line, with a/b for each fraction."""
    return _slashed(_parse(iter(_TOKEN.findall(latex))))


def _slashed(nodes: Node) -> str:
    pieces = []
    atoms = [atom for atom in _atoms(tuple(nodes)) if atom[0] not in (r"\left", r"\right")]
    for (head, *arguments), following in zip(atoms, [*atoms[1:], (")",)], strict=False):
        if head == r"\frac":
            top, bottom = arguments
            above = f"({_slashed(top)})" if _factors(top) is None else _slashed(top)
            below = _slashed(bottom) if _factors(bottom) == 1 else f"({_slashed(bottom)})"
            ends = following[0] in (")", "+", "-", r"\approx ")
            pieces.append(f"{above}/{below}" if ends else f"({above}/{below})")
        elif head == r"\sqrt":
            pieces.append(rf"\sqrt{{{_slashed(arguments[0])}}}")
        else:
            pieces.append("".join(map(_source, (head, *arguments))))
    return "".join(pieces)


def _factors(nodes: Node) -> int | None:
    """How many factors a product has, or None for a sum."""
    count, depth, before = 0, 0, ""
    for head, *_ in _atoms(tuple(nodes)):
        if not depth and head in ("+", "-", r"\frac"):
            return None
        continues = str(head).isdigit() and before.isdigit()
        count += not depth and not continues and head not in ("^", "_", r"\left")
        depth, before = depth + (head == "(") - (head == ")"), str(head)
    return count


def breakable(latex: str, room: float) -> str:
    """The same formula, with no unbreakable piece wider than `room`.

    A fraction that is too wide becomes (a)/(b), and such a root becomes (a)^{1/2}.
    """
    return _loosen(_parse(iter(_TOKEN.findall(latex))), room - 2.5)


def _loosen(nodes: Node, room: float) -> str:
    pieces = []
    atoms = [atom for atom in _atoms(tuple(nodes)) if atom[0] not in (r"\left", r"\right")]
    for atom, following in zip(atoms, [*atoms[1:], (")",)], strict=True):
        head, *arguments = atom
        if head == r"\frac" and _width(atom) > room:
            top, bottom = (_loosen(part, room) for part in arguments)
            top, bottom = (part if part.isdigit() else f"({part})" for part in (top, bottom))
            piece = rf"{top}/\allowbreak {bottom}"
        elif head == r"\sqrt" and _width(atom) > room:
            piece = f"({_loosen(arguments[0], room)})^{{1/2}}"
            piece = f"({piece})" if following[0] == "^" else piece
        else:
            piece = "".join(map(_source, atom))
        joined = following[0] in ("^", "_", ")", "+", "-", ",", ".", r"\,", r"\enspace ")
        open_ended = head in ("(", "+", "-", r"\mathrm", r"\mathbb", r"\text")
        in_number = str(following[0]).isdigit() and (str(head).isdigit() or head in (".", r"\,"))
        opening = r"\penalty500{}" if in_number else r"\allowbreak "  # Split a number last.
        pieces.append(piece if joined or open_ended else piece + opening)
    return "".join(pieces)
