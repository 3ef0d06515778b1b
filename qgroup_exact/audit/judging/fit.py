"""Rows of a table beside their true values."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qgroup_exact.audit.entries import Array
from qgroup_exact.audit.judging import conventions
from qgroup_exact.audit.judging.conventions import Convention
from qgroup_exact.audit.judging.gauge import Gauge
from qgroup_exact.audit.judging.reference import Reference, Truth
from qgroup_exact.audit.kinds import Kind

_TINIEST = 2.3e-308


@dataclass(frozen=True)
class Fit:
    """The comparison under one convention, one reference and perhaps a gauge."""

    convention: Convention
    reference: Reference
    labels: Array
    levels: Array
    truth: Truth
    rtol: float
    atol: Array
    got: Array
    low: Array
    excused: Array  # rows that need no value if their labels are forbidden
    once: Array  # the first row with each set of labels
    gauge: Gauge | None = None

    @property
    def kind(self) -> Kind:
        return self.convention.kind

    @cached_property
    def largest(self) -> Array:
        """The largest doubled spin of each row."""
        return self.labels[:, self.kind.spins].max(axis=1)

    @cached_property
    def factors(self) -> Array:
        """The factor between the reference's symbol and the expected value."""
        sign = np.where(conventions.negated(self.convention, self.labels), -1.0, 1.0)
        return sign if self.gauge is None else sign * self.gauge.factors

    @cached_property
    def expected(self) -> Array:
        return np.where(self.truth.zero, 0, self.factors * self.truth.high + 0.0)

    @cached_property
    def size(self) -> Array:
        return abs(self.expected)

    @cached_property
    def allowed(self) -> Array:
        """An exact zero has no size of its own, so it is measured against 1, in the gauge.

        Fitted factors carry rounding errors of their own, which double the tolerance.
        """
        unit = np.where(self.truth.admissible, np.clip(np.nan_to_num(abs(self.factors)), 1, 1e3), 1)
        allowed = self.atol + self.rtol * (self.size + self.truth.zero * unit) + _TINIEST
        return allowed * (2 if self.gauge and self.gauge.mode != "signs" else 1)

    @cached_property
    def error(self) -> Array:
        low = np.where(self.truth.zero, 0, self.factors * self.truth.low)
        error = abs((self.got - self.expected) + (self.low - low))
        return np.where(error < 2.0 ** (1 - self.reference.bits) * self.size, 0, error)

    @cached_property
    def wrong(self) -> Array:
        """No double holds a true value that overflows, so none is asked for."""
        spared = self.excused & ~self.truth.admissible | np.isinf(self.truth.high)
        return ~(self.error <= self.allowed) & ~spared

    @cached_property
    def faults(self) -> int:
        """How many admissible symbols are wrong."""
        return int((self.wrong & self.truth.admissible & self.once).sum())

    @cached_property
    def telling(self) -> Array:
        """The rows in which a zero would be noticed. Only these can speak for a table."""
        return self.size > self.allowed

    @cached_property
    def right(self) -> Array:
        return self.telling & ~self.wrong

    @cached_property
    def right_size(self) -> Array:
        return self.telling & (abs(abs(self.got) - self.size) <= self.allowed)

    @cached_property
    def turned(self) -> Array:
        """The rows with the right size and a clearly different sign or phase."""
        clear = np.minimum(np.maximum(4 * self.allowed, 0.01 * self.size), self.size)
        return self.right_size & (self.error > clear)

    @cached_property
    def roughly(self) -> int:
        """How many magnitudes are right to two digits, which a poor tolerance cannot hide."""
        size = self.size
        return int(((size > 0) & (abs(abs(self.got) - size) <= 0.01 * size + self.allowed)).sum())


@dataclass(frozen=True)
class Outcome:
    fit: Fit
    notes: tuple[str, ...] = ()
    undecided: bool = False
    relative: str | None = None  # its name, if the fit is with another solution than ours
    twins: tuple[int, ...] = ()  # rows of which any one may be the wrong one

    @property
    def count(self) -> int:
        """How many values must change."""
        listed = int(self.fit.wrong[list(self.twins)].sum())
        return int(self.fit.wrong.sum()) - max(listed - 1, 0)
