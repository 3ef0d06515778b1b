"""Look for steps that remove the sums from some terms, or make them cancel.

Each term grows a tree of equal ones. A move aims at one summed spin: it does that sum, or expands
a product so that the sum comes closer to being done. Moves that promise the fewest symbols go
first. A tree is finished at a term with no sum, or at one that cancels those of other trees.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import count

from qgroup_exact.identities.every_level.rewriting import moves
from qgroup_exact.identities.every_level.rewriting.adjustments import adjustment
from qgroup_exact.identities.every_level.rewriting.checker import Step, sides
from qgroup_exact.identities.every_level.rewriting.standard import named, total
from qgroup_exact.identities.every_level.rewriting.terms import Term

MAX_MOVES = 500  # the steps that one search may try
MAX_EXPANSIONS = 4  # in a row, to remove one sum
MAX_GROWTH = 3  # the symbols that a term may have gained when a sum has been removed

Path = tuple[Step, ...]


class Search:
    """One search. `steps` is what it found, and `exhausted` says whether it met its limit."""

    def __init__(self, terms: Iterable[Term], limit: int = MAX_MOVES) -> None:
        self.steps: list[Step] = []
        self.terms = total(terms)
        self._left = limit
        self._adjusted: set[Term] = set()
        while True:
            self._adjust()
            before = len(self.steps)
            for path in self._paths([term for term in self.terms if term.summed]):
                self._take(path)
            if len(self.steps) == before:
                break

    @property
    def exhausted(self) -> bool:
        return self._left <= 0

    def _take(self, path: Path) -> None:
        self.steps += path
        for before, after in map(sides, path):
            self.terms += [term.scaled(-1) for term in before] + after
        self.terms = total(self.terms)

    def _adjust(self) -> None:
        while not self.exhausted:
            terms = [x for x in self.terms if x not in self._adjusted]
            self._adjusted.update(terms)
            steps = tuple(step for term in terms for step in adjustment(term))
            if not steps:
                return
            self._left -= len(steps)
            self._take(steps)

    def _paths(self, roots: list[Term]) -> Iterator[Path]:
        """The steps from each root to a better term, if any is found."""
        queue: list[tuple[tuple[int, ...], int, Term, str, Path]] = []
        reached: dict[Term, dict[int, tuple[Term, Path]]] = defaultdict(dict)
        aimed, order = set(), count()
        unfinished = set(range(len(roots)))

        def visit(root: int, term: Term, path: Path, aim: str | None) -> Iterator[Path]:
            key = term._replace(coefficient=1)
            reached[key].setdefault(root, (term, path))
            here = {n: found for n, found in reached[key].items() if n in unfinished}
            if not term.summed or not sum(x.coefficient for x, _ in here.values()):
                unfinished.difference_update(here)
                yield from (path for _, path in here.values())
                return
            for name in [aim] if aim else term.summed:
                distance = moves.distance(term, name)
                if distance is None or (root, key, name) in aimed:
                    continue
                aimed.add((root, key, name))
                size = len(term.symbols) + distance
                if distance <= MAX_EXPANSIONS and size <= len(roots[root].symbols) + MAX_GROWTH + 1:
                    heappush(queue, ((size, distance, next(order)), root, term, name, path))

        for root, term in enumerate(roots):
            yield from visit(root, term, (), None)
        while queue and unfinished and not self.exhausted:
            (_, distance, _), root, term, name, path = heappop(queue)
            for step in (moves.expansions if distance else moves.reductions)(term, name):
                if root not in unfinished:
                    break
                self._left -= 1
                after, names = named(sides(step)[1][0])
                if after is None:
                    unfinished.remove(root)
                    yield (*path, step)
                else:
                    yield from visit(root, after, (*path, step), names.get(name))
        yield from _best(roots, reached, unfinished)


def _best(
    roots: list[Term], reached: dict[Term, dict[int, tuple[Term, Path]]], unfinished: set[int]
) -> Iterator[Path]:
    """The ways to fewer sums, or else to symbols that other roots share with other weights."""
    sharing: dict[tuple[object, ...], set[int]] = defaultdict(set)
    for term, found in reached.items():
        sharing[term.symbols, term.triads] |= found.keys() & unfinished

    def rank(term: Term) -> tuple[int, int]:
        return len(term.summed), -len(sharing[term.symbols, term.triads])

    options = {n: [x[n] for x in reached.values() if n in x] for n in sorted(unfinished)}
    moving = [n for n in options if any(rank(x) < rank(roots[n]) for x, _ in options[n])]
    staying = {roots[n].symbols for n in options if n not in moving}

    def merit(option: tuple[Term, Path]) -> tuple[object, ...]:
        symbols = option[0].symbols
        return *rank(option[0]), symbols not in staying, len(symbols), symbols

    return (min(options[n], key=merit)[1] for n in moving)
