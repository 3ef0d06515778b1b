"""The steps that a term allows. These are guesses: only `checker` says what a step means."""

from collections import Counter
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import permutations

from qgroup_exact.identities.every_level.expressions.polys import (
    ZERO,
    Poly,
    collected,
    unknown,
)
from qgroup_exact.identities.every_level.rewriting.checker import Step
from qgroup_exact.identities.every_level.rewriting.rules import OWN, rules
from qgroup_exact.identities.every_level.rewriting.standard import (
    without,
)
from qgroup_exact.identities.every_level.rewriting.terms import (
    BRACKET,
    Labels,
    Other,
    Term,
    arrangements,
)

Binding = dict[str, Poly]


def _face(term: Term, name: str) -> tuple[int, int, int]:
    """How many symbols hold a spin, and its powers of sqrt(D) and of the root of the twist."""
    x = unknown(name)
    count = sum(symbol.count(x) for symbol in term.symbols)
    return count, dict(term.dimensions).get(x, 0), int(term.twist.coefficient(name, name))


def distance(term: Term, name: str) -> int | None:
    """About how many expansions must come before a sum can be done, or None if it cannot."""
    if _link(term, name):
        return 1
    x = unknown(name)
    count, power, turns = _face(term, name)
    twist = [(m, c) for m, c in term.twist.terms if name in m]
    loose = [*term.equal, *term.guards, *(a for other in term.others for a in other.arguments)]
    if (
        power > 2
        or power % 2
        or twist != ([((name,), 2 * turns), ((name, name), turns)] if turns else [])
        or any(name in j.names for j in loose)
        or any(name in j.names and j != x for j in term.spins())
        or any(labels.count(x) > 1 for labels in (*term.symbols, *term.triads))
    ):
        return None
    ends = Counter(t for t in term.vertices() if x in t and t not in term.triads)
    if any(n % 2 for n in ends.values()):
        return None
    joins = (2 - power) // 2
    count += 2 * joins
    if count > 2:
        return joins + abs(turns) + count - 3
    return joins + max(abs(turns) - (1 if count else 2), 0)


def reductions(term: Term, name: str) -> Iterator[Step]:
    """The steps that do the sum over one spin."""
    face = _face(term, name)
    for title, rule in rules().items():
        if not rule.left.summed or _face(rule.left, OWN) != face:
            continue
        for binding, rest in _matches(rule.left, term, {OWN: unknown(name)}, rule.right[0]):
            excess = rest.sign.coefficient(name) % 4
            if excess == 2:
                triad = next(t for t in term.vertices() if unknown(name) in t)
                rest = rest._replace(sign=rest.sign + 2 * sum(triad, ZERO))
            rest = rest._replace(
                summed=without(term.summed, name),
                sign=collected((m, c % 4) for m, c in rest.sign.terms),
            )
            del binding[OWN]
            if name not in rest.names().union(*(j.names for j in binding.values())):
                yield Step(title, tuple(sorted(binding.items())), rest)


def expansions(term: Term, name: str) -> Iterator[Step]:
    """The steps that bring in a new sum, and bring the sum over one spin closer to being done."""
    if step := _link(term, name):
        yield step
        return
    count, power, turns = _face(term, name)
    x = unknown(name)
    titles = ["orthogonality"] if power < 2 else ["pentagon"] if count > 2 else []
    if turns and power == 2:
        titles.append("hexagon" if turns * _turn() < 0 else "mirror hexagon")
    for title in titles:
        rule = rules()[title]
        start = {"p": x, "s": x} if title == "orthogonality" else {"p": x}
        pattern = rule.right[0]._replace(equal=())
        for binding, rest in _matches(pattern, term, start, rule.left):
            yield Step(title, tuple(sorted(binding.items())), rest, backward=True)


def _link(term: Term, name: str) -> Step | None:
    """The step that writes an entry of the S-matrix as a sum, if a triad also holds its spin."""
    x = unknown(name)
    if term.others and any(x in triad for triad in term.vertices()):
        for j in sorted(term.spins() - {x}):
            if (entry := Other(BRACKET, ((x + 1) * (j + 1),))) in term.others:
                rest = term._replace(others=without(term.others, entry))
                return Step("Hopf link", (("a", x), ("b", j)), rest, backward=True)
    return None


def _turn() -> int:
    """What an expansion by the hexagon adds to the twist of its spin p."""
    return _face(rules()["hexagon"].left, "p")[2]


def _matches(
    pattern: Term, term: Term, start: Binding, other_side: Term
) -> Iterator[tuple[Binding, Term]]:
    """Each way to write the term as the pattern times a rest, once for each distinct outcome."""
    seen = set()
    for binding, rest in _bindings(pattern.symbols, pattern.triads, term, start):
        key = (
            *sorted(arrangements(_filled(x, binding))[0] for x in other_side.symbols),
            *sorted(tuple(sorted(_filled(x, binding))) for x in other_side.triads),
            rest.symbols,
        )
        if key in seen:
            continue
        seen.add(key)
        rest = rest.times(pattern.unweighted().replaced(binding)).scaled(pattern.coefficient)
        powers: Counter[Poly] = Counter()
        for j, p in rest.dimensions:
            powers[j] += p
        kept = {j for j, p in term.dimensions if not p}
        dimensions = tuple((j, p) for j, p in powers.items() if p or j in kept)
        yield dict(binding), rest._replace(dimensions=dimensions)


def _bindings(
    symbols: tuple[Labels, ...], triads: tuple[Labels, ...], term: Term, binding: Binding
) -> Iterator[tuple[Binding, Term]]:
    """Labels that put the symbols and triads of a pattern in the term, and what is left of it."""
    if symbols:
        names = _variables(symbols[0])
        fixed = tuple([(n, binding[x]) for n, x in enumerate(names) if x in binding])
        for symbol in dict.fromkeys(term.symbols):
            if all(label in symbol for _, label in fixed):
                rest = term._replace(symbols=without(term.symbols, symbol))
                for labels in _placed(symbol, fixed):
                    if (wider := _bind(names, labels, binding)) is not None:
                        yield from _bindings(symbols[1:], triads, rest, wider)
    elif triads:
        for triad in dict.fromkeys(term.vertices()):
            for labels in dict.fromkeys(permutations(triad)):
                if (wider := _bind(_variables(triads[0]), labels, binding)) is not None:
                    rest = term._replace(triads=tuple(t for t in term.triads if t != triad))
                    yield from _bindings((), triads[1:], rest, wider)
    else:
        yield binding, term


@cache
def _variables(pattern: Labels) -> tuple[str, ...]:
    return tuple(name for x in pattern for name in x.names)


def _filled(pattern: Labels, binding: Binding) -> Labels:
    return tuple([binding.get(x, ZERO) for x in _variables(pattern)])


@lru_cache(maxsize=1 << 14)
def _placed(symbol: Labels, fixed: tuple[tuple[int, Poly], ...]) -> list[Labels]:
    """The arrangements of a symbol that have the given labels in the given places."""
    options = list(arrangements(symbol))
    for n, label in fixed:
        options = [labels for labels in options if labels[n] == label]
    return options


def _bind(names: tuple[str, ...], labels: Labels, binding: Binding) -> Binding | None:
    wider = dict(binding)
    for name, label in zip(names, labels, strict=True):
        if wider.setdefault(name, label) != label:
            return None
    return wider
