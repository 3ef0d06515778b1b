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
    incident: list[list[tuple[int, ...]]] = [[] for _ in names]
    for vertex in vertices:
        for link in set(vertex):
            incident[link].append(vertex)
    plan = []
    done: set[int] = set()

    def closed_by(link: int) -> list[tuple[int, ...]]:
        return [v for v in incident[link] if all(n == link or n in done for n in v)]

    def priority(link: int) -> tuple[bool, int, int]:
        touched = sum(not done.isdisjoint(v) for v in incident[link])
        return names[link] in fixed, len(closed_by(link)), touched

    waiting = {link: priority(link) for link in range(len(names))}
    while waiting:
        link = max(waiting, key=waiting.__getitem__)
        closed = closed_by(link)
        pairs = [tuple(n for n in v if n != link) for v in closed if v.count(link) == 1]
        loops = [v for v in closed if v.count(link) > 1]
        start = kernel.levels()
        if names[link] in fixed:
            start = start[fixed[names[link]] :][:1]
        plan.append((link, start, pairs, loops))
        done.add(link)
        del waiting[link]
        waiting.update({n: priority(n) for v in incident[link] for n in v if n in waiting})

    state = [0] * len(names)

    def choices(depth: int) -> Iterator[int]:
        link, options, pairs, loops = plan[depth]
        for x, y in pairs:
            options = _intersect(options, kernel.fuse(state[x], state[y]))
        if not loops:
            return iter(options)
        return (
            spin
            for spin in options
            if all(kernel.admissible(*(spin if n == link else state[n] for n in v)) for v in loops)
        )

    def walk() -> Iterator[Labels]:
        stack = [choices(0)]
        while stack:
            depth = len(stack)
            for state[plan[depth - 1][0]] in stack[-1]:
                if depth == len(plan):
                    yield tuple(state)
                else:
                    stack.append(choices(depth))
                    break
            else:
                stack.pop()

    return walk() if plan else iter([()])


def _intersect(options: range, fused: range) -> range:
    """The common part of a range of step 1 or 2 and one of step 2."""
    if options.step == 2 and (options.start - fused.start) % 2:
        return range(0)
    start = max(options.start, fused.start)
    return range(start + (start - fused.start) % 2, min(options.stop, fused.stop), 2)
