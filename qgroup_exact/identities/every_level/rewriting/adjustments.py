"""Steps that make a term ready for the rules. These are guesses, like those of `moves`."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from qgroup_exact.identities.every_level.expressions.polys import ZERO, K, unknown
from qgroup_exact.identities.every_level.rewriting.checker import RENAMING, Step, sides
from qgroup_exact.identities.every_level.rewriting.standard import (
    floors,
    split,
    unreflected,
    without,
)
from qgroup_exact.identities.every_level.rewriting.terms import Labels, Term, is_summed

MAX_SHIFT = 8  # the most terms that are added at one end of a sum

# Four arrangements of a symbol. The rule "reflection" changes the first, second and last of each.
_TURNS = (0, 1, 2, 3, 4, 5), (3, 4, 2, 0, 1, 5), (0, 4, 5, 3, 1, 2), (3, 1, 5, 0, 4, 2)


def adjustment(term: Term) -> list[Step]:
    """Steps towards sums whose spins stand alone as labels, and end only where the symbols do."""
    return list(_renaming(term))[:1] or list(_reflections(term)) or list(_ends(term))[:1]


def _held(term: Term) -> Labels:
    return tuple(j for labels in (*term.symbols, *term.triads) for j in labels)


def _renaming(term: Term) -> Iterator[Step]:
    for name in term.summed:
        x = unknown(name)
        forms = Counter(j for j in _held(term) if name in j.names)
        if forms and x not in forms:
            label = max(forms, key=lambda j: (-len(j.names), forms[j]))
            c = label.coefficient(name)
            if c in (1, -1) and not is_summed(label - c * x):
                yield Step(RENAMING, ((name, c * (x - label) + x),), term)


def _ends(term: Term) -> Iterator[Step]:
    held = _held(term)
    for j, p in term.dimensions:
        if not p and is_summed(j) and all(unknown(n) in held for n in j.names & {*term.summed}):
            rest = term._replace(dimensions=without(term.dimensions, (j, p)))
            yield Step("range", (("a", j),), rest)
    for guard in filter(is_summed, term.guards) if term.is_total() else ():
        rest = term._replace(guards=without(term.guards, guard))
        (direction, floor), known = split(guard), floors(rest)
        if direction in known and floor - known[direction] <= MAX_SHIFT:
            yield Step("end", (("a", guard),), rest)


def _reflections(term: Term) -> Iterator[Step]:
    """Reflections after which a spin is j in every symbol or k - j in every one, and j if it can.

    Each wish is a linear equation modulo 2, for a bit of each symbol and turn. The lowest bit of
    an equation is its constant. They are granted in order, unless they conflict.
    """
    places = []
    for n, symbol in enumerate(term.symbols):
        for m, j in enumerate(symbol):
            bits = (2 << 4 * n + t for t, turn in enumerate(_TURNS) if m not in turn[2:5])
            base = unreflected(j)
            places.append((base, sum(bits) + (base != j)))
    if not any(equation & 1 for _, equation in places):
        return
    places.sort(key=lambda place: (is_summed(place[0]), place[0]))
    alike = [x ^ y for (i, x), (j, y) in combinations(reversed(places), 2) if i == j]
    granted: list[int] = []
    for wish in [x for j, x in places if j == ZERO] + alike + [x for _, x in places]:
        for equation in granted:
            wish = min(wish, wish ^ equation)
        if wish > 1:
            granted = [*(min(x, x ^ wish) for x in granted), wish]
    chosen = {x.bit_length() - 2 for x in granted if x & 1}
    for n, symbol in enumerate(term.symbols):
        written = symbol
        for turn in (turn for t, turn in enumerate(_TURNS) if 4 * n + t in chosen):
            labels = tuple(zip("abecdf", (symbol[m] for m in turn), strict=True))
            step = Step("reflection", labels, term._replace(symbols=without(term.symbols, written)))
            yield step
            (term,) = sides(step)[1]
            written = term.symbols[-1]
            symbol = tuple(j if m in turn[2:5] else K - j for m, j in enumerate(symbol))
