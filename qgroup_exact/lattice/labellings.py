"""Enumerate admissible labellings vertex by vertex, never by filtering all of them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from qgroup_exact.recoupling.kernel import Kernel, Labels

Triad = tuple[str, str, str]


def labellings(
    kernel: Kernel,
    names: Sequence[str],
    triads: Iterable[Triad],
    fixed: Mapping[str, int] | None = None,
) -> Iterator[Labels]:
    """Each assignment of doubled spins to `names` that makes every triad admissible.

    The walk next labels the link that completes the most vertices, and draws its spin from
    the fusion rules there. The order is reproducible, but not lexicographic.
    """
    fixed = fixed or {}
    position = {name: n for n, name in enumerate(names)}
    vertices = [tuple(position[name] for name in triad) for triad in triads]
    plan = []
    done: set[int] = set()

    def closed_by(link: int) -> list[tuple[int, ...]]:
        return [v for v in vertices if link in v and done | {link} >= set(v)]

    def priority(link: int) -> tuple[bool, int, int]:
        touched = sum(link in v and not done.isdisjoint(v) for v in vertices)
        return names[link] in fixed, len(closed_by(link)), touched

    while len(done) < len(names):
        link = max((n for n in range(len(names)) if n not in done), key=priority)
        closed = closed_by(link)
        pairs = [tuple(n for n in v if n != link) for v in closed if v.count(link) == 1]
        loops = [v for v in closed if v.count(link) > 1]
        start = kernel.levels()
        if names[link] in fixed:
            start = start[fixed[names[link]] :][:1]
        plan.append((link, start, pairs, loops))
        done.add(link)

    state = [0] * len(names)

    def extend(depth: int) -> Iterator[Labels]:
        link, options, pairs, loops = plan[depth]
        for x, y in pairs:
            options = _intersect(options, kernel.fuse(state[x], state[y]))
        for state[link] in options:
            if loops and not all(kernel.admissible(*(state[n] for n in v)) for v in loops):
                continue
            if depth + 1 == len(plan):
                yield tuple(state)
            else:
                yield from extend(depth + 1)

    return extend(0) if plan else iter([()])


def _intersect(options: range, fused: range) -> range:
    """The common part of a range of step 1 or 2 and one of step 2."""
    if options.step == 2 and (options.start - fused.start) % 2:
        return range(0)
    start = max(options.start, fused.start)
    return range(start + (start - fused.start) % 2, min(options.stop, fused.stop), 2)
