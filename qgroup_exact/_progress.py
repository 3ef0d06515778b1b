"""Progress bars, shown only for long work, and only on a terminal or in a notebook."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from threading import Event, Thread
from time import monotonic
from typing import TypeVar

T = TypeVar("T")

DELAY = 1.0  # seconds


def _watched() -> bool:
    if sys.stderr is None or getattr(sys.stderr, "closed", False):
        return False
    return sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")


def progress(
    items: Iterable[T], label: str, total: int | None = None, size: Callable[[T], int] | None = None
) -> Iterator[T]:
    """Yield `items`, with a bar on standard error once they have taken a second.

    An item counts as `size(item)` of the `total`, or as one. Quick work never imports tqdm.
    """
    if not _watched():
        yield from items
        return
    if total is None and size is None and isinstance(items, Sized):
        total = len(items)
    rest, done, deadline = iter(items), 0, monotonic() + DELAY
    for item in rest:
        yield item
        done += size(item) if size else 1
        if monotonic() >= deadline and done != total:
            break
    else:
        return
    from tqdm import tqdm

    with tqdm(desc=label, total=total, initial=done, leave=False, unit="") as bar:
        for item in rest:
            yield item
            bar.update(size(item) if size else 1)


@contextmanager
def waiting(label: str) -> Iterator[None]:
    """Show the time spent on work that has no steps to count, once it has taken a second."""
    if not _watched():
        yield
        return
    start, finished = monotonic(), Event()

    def show() -> None:
        if finished.wait(DELAY):
            return
        from tqdm import tqdm

        with tqdm(desc=label, bar_format="{desc}", leave=False) as line:
            while not finished.wait(0.25):
                line.set_description_str(f"{label}: {monotonic() - start:.0f} s")

    clock = Thread(target=show, daemon=True)
    clock.start()
    try:
        yield
    finally:
        finished.set()
        clock.join()
