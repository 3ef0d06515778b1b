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

    A name may be in any number of triads, as in the pentagon, so they need not form a lattice.
    """
    triads = list(triads)
    return walk(kernel, {name: [t for t in triads if name in t] for name in names}, fixed)


def walk_order(
    meets: Mapping[str, Sequence[Triad]], fixed: Mapping[str, int]
) -> Iterator[tuple[str, list[Triad]]]:
    """Each link, with the vertices that it completes. The one that completes the most is next."""
    done: set[str] = set()

    def closed_by(link: str) -> list[Triad]:
        return [v for v in meets[link] if all(n == link or n in done for n in v)]

    def priority(link: str) -> tuple[bool, int, int]:
        return link in fixed, len(closed_by(link)), sum(not done.isdisjoint(v) for v in meets[link])

    waiting = {link: priority(link) for link in meets}
    while waiting:
        link = max(waiting, key=waiting.__getitem__)
        yield link, closed_by(link)
        done.add(link)
        del waiting[link]
        waiting.update({n: priority(n) for v in meets[link] for n in v if n in waiting})


def walk(
    kernel: Kernel, meets: Mapping[str, Sequence[Triad]], fixed: Mapping[str, int] | None
) -> Iterator[Labels]:
    """The admissible labellings of links, given the vertices that each one `meets`.

    The walk labels the links in `walk_order`, and draws each spin from the fusion rules at the
    vertices that it completes. The order is reproducible, but not lexicographic.
    """
    fixed = fixed or {}
    position = {name: n for n, name in enumerate(meets)}
    plan = []
    for link, closed in walk_order(meets, fixed):
        others = [[position[n] for n in v if n != link] for v in closed]
        start = kernel.levels()[fixed[link] :][:1] if link in fixed else kernel.levels()
        pairs, loops = [v for v in others if len(v) == 2], [v for v in others if len(v) < 2]
        plan.append((position[link], start, pairs, loops))

    state = [0] * len(meets)

    def choices(depth: int) -> Iterator[int]:
        _, options, pairs, loops = plan[depth]
        for x, y in pairs:
            options = _intersect(options, kernel.fuse(state[x], state[y]))
        if not loops:
            return iter(options)
        return (
            j
            for j in options
            if all(kernel.admissible(j, j, state[v[0]] if v else j) for v in loops)
        )

    def states() -> Iterator[Labels]:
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

    return states() if plan else iter([()])


def _intersect(options: range, fused: range) -> range:
    """The common part of a range of step 1 or 2 and one of step 2."""
    if options.step == 2 and (options.start - fused.start) % 2:
        return range(0)
    start = max(options.start, fused.start)
    return range(start + (start - fused.start) % 2, min(options.stop, fused.stop), 2)
