"""Box, stated once: a sign for the ring, times one factor for each of its corners.

Spins are doubled. Only `admissible`, `f` and `phase` are asked of the kernel, so the same code
runs at an unknown level.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from qgroup_exact.recoupling.kernel import Kernel, Labels

# A vertex of a ring: its leg, then the ring link before it and the one after it.
Corner = tuple[str, str, str]


def ring_sign(sides: int, sign: int) -> int:
    """Every second link, from the first, has the phase (-1)^(-Delta j) = -(-1)^(Delta j)."""
    return -sign if (sides + 1) // 2 % 2 else sign


def corner_factor(kernel: Kernel, leg: int, x: int, y: int, new_x: int, new_y: int) -> Any:
    """(-1)^(y' - y) [leg x y; 1/2 y' x']."""
    return kernel.phase(new_y - y) * kernel.f(leg, x, y, 1, new_y, new_x)


def product_action(
    kernel: Kernel,
    links: Sequence[str],
    arc: Sequence[Corner],
    sign: int,
    convert: Callable[[Any], Any],
) -> Callable[[Labels], dict[Labels, Any]]:
    """`sign` times the factors at consecutive corners, each passed through `convert`."""
    steps = [tuple(map(links.index, corner)) for corner in arc]
    moving = list(dict.fromkeys(n for step in steps for n in step[1:]))

    @cache
    def half_steps(x: int) -> list[int]:
        return [new for new in (x - 1, x + 1) if kernel.admissible(x, 1, new)]

    @cache
    def factors(leg: int, x: int, y: int, new_x: int, *known: int) -> list[tuple[int, Any]]:
        values = ((n, corner_factor(kernel, leg, x, y, new_x, n)) for n in known or half_steps(y))
        return [(new, convert(value)) for new, value in values if value]

    def act(state: Labels) -> dict[Labels, Any]:
        paths: list[tuple[Labels, Any]] = [((n,), None) for n in half_steps(state[moving[0]])]
        for leg, x, y in steps:
            known = y == moving[0]  # the ring closes on its first link
            paths = [
                ((*path, new), factor if value is None else value * factor)
                for path, value in paths
                for new, factor in factors(state[leg], state[x], state[y], path[-1], *path[:known])
            ]
        image, changed = {}, list(state)
        for path, value in paths:
            for n, level in zip(moving, path, strict=False):
                changed[n] = level
            image[tuple(changed)] = value if sign > 0 else -value
        return image

    return act
