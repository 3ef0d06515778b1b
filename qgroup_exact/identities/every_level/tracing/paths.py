"""Follow every path through some code whose comparisons involve unknowns."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NoReturn, TypeVar

from qgroup_exact.identities.every_level.expressions.facts import Facts, facts
from qgroup_exact.identities.every_level.expressions.terms import Condition, Goal

T = TypeVar("T")
Conditions = tuple[Condition, ...]

MAX_PATHS = 5000
MAX_CONDITIONS = 60  # on one path
MAX_SECONDS = 30  # of processor time
NO_TEXT = "an unknown has no text; compare it with =="


class Untraceable(Exception):
    """Python that cannot run on unknowns. The message names the construct to use."""


def refusal(message: str) -> Any:
    def refuse(*_: Any, **__: Any) -> NoReturn:
        raise Untraceable(message)

    return refuse


class Opaque:
    """Python's defaults would answer these for the stand-in, and not for what it stands for."""

    __hash__ = refusal("an unknown cannot be in a set or the key of a dict; use if, == or a list")
    __str__ = __repr__ = __format__ = refusal(NO_TEXT)
    __float__ = __complex__ = refusal(
        "an unknown has no float; use Fraction, sqrt, g.sign, g.q_power and g.q_number"
    )
    __index__ = refusal(
        "an unknown cannot be the end of a range, an index or a count; "
        "use g.sum(lambda x: ... if x <= n else 0), g.q_factorial or if"
    )


class Tracer:
    """The `path` taken so far, and the `lemmas` that the values on all paths rest on."""

    def __init__(self, start: Conditions) -> None:
        self.path = start
        self.lemmas: list[Goal] = []
        self.sums = self._names = self._runs = 0
        self._deadline = time.process_time() + MAX_SECONDS
        self._script: list[Condition] = []
        self._pending: list[Conditions] = []

    @property
    def facts(self) -> Facts:
        return facts(self.path)

    def bound(self, name: str) -> str:
        self._names += 1
        return f"#{name}#{self._names}"

    def holds(self, condition: Condition) -> bool:
        """Whether a condition holds. If that varies, go on where it does, and come back later."""
        if any(x.degree > 1 for x in condition.arguments):
            raise Untraceable(
                "a product of unknowns cannot be compared, rounded or taken as a spin; "
                "test its factors one by one"
            )
        if time.process_time() > self._deadline:
            raise Untraceable(f"following it takes more than the limit of {MAX_SECONDS} s")
        if (known := self.facts.decides(condition)) is not None:
            return known
        if len(self.path) >= MAX_CONDITIONS:
            raise Untraceable(
                f"a path makes more than {MAX_CONDITIONS} comparisons, as a loop or a recursion "
                "on a spin does; use g.sum or g.q_factorial"
            )
        if self._script:
            taken = self._script.pop(0)
            if taken not in (condition, condition.negated()):
                raise Untraceable("the function does not do the same twice; keep no state in it")
        else:
            self._pending.append((*self.path, condition.negated()))
            taken = condition
        self.path += (taken,)
        return taken == condition

    def paths(
        self, run: Callable[[], T], given: Iterable[Condition] = ()
    ) -> list[tuple[Conditions, T]]:
        """Each result of the code, with what its path adds to the present one.

        The paths are disjoint, and cover all that is `given`.
        """
        saved = self.path, self._script, self._pending
        start, names, results = (*self.path, *given), self._names, []
        self._pending, most = [start], names
        try:
            while self._pending:
                self._runs += 1
                if self._runs > MAX_PATHS:
                    raise Untraceable(f"the function has more than {MAX_PATHS} paths")
                self.path, self._script = start, list(self._pending.pop()[len(start) :])
                self._names = names
                result = run()
                if self._script:
                    raise Untraceable("the function does not do the same twice; keep no state")
                results.append((self.path[len(saved[0]) :], result))
                most = max(most, self._names)
        finally:
            self.path, self._script, self._pending = saved
            self._names = most
        return results


_TRACER: ContextVar[Tracer] = ContextVar("tracer")


def tracer() -> Tracer:
    return _TRACER.get()


@contextmanager
def tracing(start: Conditions) -> Iterator[Tracer]:
    token = _TRACER.set(Tracer(start))
    try:
        yield tracer()
    finally:
        _TRACER.reset(token)
