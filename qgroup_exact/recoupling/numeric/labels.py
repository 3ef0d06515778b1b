"""The fusion rules on arrays of doubled spins."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from qgroup_exact._arrays import Integers, batches, extend
from qgroup_exact.recoupling.kernel import TRIADS, Kernel

Ends = tuple[Integers, Integers]


def fuse(kernel: Kernel, a: Integers, b: Integers) -> Ends:
    """`Kernel.fuse`: the least c and an upper bound, which is lower if there is none."""
    k, high = kernel.k, a + b
    if k is not None:
        # Deformed, a spin above k/2 leaves no room of itself.
        high = np.minimum(
            high, 2 * k - high if kernel.deformed else np.where(np.maximum(a, b) > k, -1, k)
        )
    return abs(a - b), high


def admissible(kernel: Kernel, a: Integers, b: Integers, c: Integers) -> NDArray[np.bool_]:
    low, high = fuse(kernel, a, b)
    return (low <= c) & (c <= high) & ((low ^ c) & 1 == 0)


def nonzero(kernel: Kernel, name: str, labels: Sequence[Integers]) -> NDArray[np.bool_]:
    """`Kernel.nonzero`: the rows that the rules on triads and projections allow."""
    allowed = np.ones(len(labels[0]), bool)
    for places in [(0, 1, 2)] if name == "triangle" else TRIADS[name]:
        allowed &= admissible(kernel, *(labels[n] for n in places))
    if name == "clebsch_gordan":
        name, labels = "three_j", [*labels[::2], labels[1], labels[3], -labels[5]]
    if name == "three_j":
        allowed &= sum(labels[3:]) == 0
        for a, m in zip(labels[:3], labels[3:], strict=True):
            allowed &= (abs(m) <= a) & ((a ^ m) & 1 == 0)
    return allowed


def channels(kernel: Kernel, a: Integers, b: Integers, c: Integers, d: Integers) -> Ends:
    """`Kernel.channels`, for a + b + c + d even."""
    (low, high), (left, right) = fuse(kernel, a, b), fuse(kernel, c, d)
    return np.maximum(low, left), np.minimum(high, right)


def symbols(kernel: Kernel, rows: int, top: int | None = None) -> Iterator[list[Integers]]:
    """The columns of `Kernel.symbols`, up to `top`, in blocks of about that many `rows`."""
    top = kernel.levels()[-1] if top is None else min(top, kernel.levels()[-1])

    def free(a: Integers, *_: Integers) -> Ends:
        return np.zeros_like(a), np.full_like(a, top)

    steps: list[tuple[Callable[..., Ends], int]] = [
        (free, 1),
        (lambda a, b: fuse(kernel, a, b), 2),
        (free, 1),
        (lambda a, b, e, c: fuse(kernel, c, e), 2),
        (lambda a, b, e, c, d: channels(kernel, a, d, c, b), 2),
    ]

    def blocks(columns: list[Integers]) -> Iterator[list[Integers]]:
        if len(columns) > len(steps):
            yield columns
            return
        ends, step = steps[len(columns) - 1]
        low, high = ends(*columns)
        high = np.minimum(high, top)
        for part in batches(np.maximum((high - low) // step + 1, 0), rows):
            longer = extend([x[part] for x in columns], low[part], high[part], step)
            if len(longer[0]):
                yield from blocks(longer)

    return blocks([np.arange(top + 1, dtype=np.int64)])
