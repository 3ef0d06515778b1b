"""Undo a circuit's outer gates on Box itself, a few links at a time.

If the gates are S, then C, then S undone, they apply exp(i tau Box) exactly if C applies
exp(i tau S Box S^dagger) on the image of the states under S. Box is held as a product of `Local`
factors, at first one for each corner, so that S meets only those whose wires it changes.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from qgroup_exact.circuits.matrices import InexactError
from qgroup_exact.circuits.verification.simulation import (
    DIGIT,
    Exact,
    Matrix,
    Operator,
    Simulator,
    Step,
)

MAX_ENTRIES = 1_000_000
_MOVE_LINKS = 5


class TooWideError(Exception):
    """The factors have been merged into one that is too large to hold."""


class Local(NamedTuple):
    """A matrix on the bits of `mask`, whose rows are among its columns.

    A list of them stands for the operator whose element between two basis states is the product of
    theirs. Its states are those that are a column of each.
    """

    mask: int
    columns: Matrix


def _union(masks: Iterable[int]) -> int:
    return reduce(or_, masks, 0)


def _moved(matrix: Matrix) -> int:
    """The bits that it can change."""
    return _union(state ^ key for state, vector in matrix.items() for key in vector)


def _transposed(matrix: Matrix) -> Matrix:
    result: Matrix = defaultdict(dict)
    for state, vector in matrix.items():
        for key, x in vector.items():
            result[key][state] = x
    return dict(result)


def _replace(rows: Matrix, old: Matrix, new: Matrix) -> None:
    for key in old:
        del rows[key]
    rows |= new


def _joined(left: Local, right: Local) -> Local:
    shared, size = left.mask & right.mask, 0
    matching = defaultdict(list)
    for state, column in right.columns.items():
        rows = defaultdict(list)
        for row, y in column.items():
            rows[row & shared].append((row, y))
        matching[state & shared].append((state, rows))
    columns = {}
    for state, column in left.columns.items():
        for other, rows in matching[state & shared]:
            new = {r | s: x * y for r, x in column.items() for s, y in rows.get(r & shared, ())}
            columns[state | other] = new
            size += 1 + len(new)
        if size > MAX_ENTRIES:
            raise TooWideError
    return Local(left.mask | right.mask, columns)


def product(factors: Sequence[Local]) -> Local:
    total, *rest = factors
    while rest:
        nearest = max(range(len(rest)), key=lambda n: (rest[n].mask & total.mask).bit_count())
        total = _joined(total, rest.pop(nearest))
    return total


class Peeler:
    """Conjugates `factors` by as many of the outer gates as it can."""

    def __init__(self, simulator: Simulator, numbers: Exact, factors: Iterable[Local]) -> None:
        self.simulator, self.numbers, self.factors = simulator, numbers, list(factors)

    def peel(self, steps: Sequence[Step], inner: int) -> int:
        """Return the number of steps peeled. The gates after them touch the bits of `inner`."""
        done = 0
        while rest := steps[done:]:
            near = self._within(rest, _MOVE_LINKS)
            count = (
                self._relabel(self._within(rest, 1))
                or self._conjugate(near, 0)
                or self._conjugate(near, _union(step.target for step in near))
                or self._conjugate(rest, _union(step.target for step in rest))
            )
            if not count:
                break
            done += count
            self._forget(inner | _union(step.operator.mask for step in steps[done:]))
        return done

    def _within(self, steps: Sequence[Step], links: int) -> Sequence[Step]:
        """The first steps, as far as they touch so many links."""
        mask = 0
        for count, step in enumerate(steps):
            mask |= step.operator.mask
            if self.simulator.space.width(mask) > links:
                return steps[:count]
        return steps

    def _images(
        self, steps: Sequence[Step], states: Iterable[int], keep: int
    ) -> tuple[int, Matrix]:
        """The most steps that take the states' span onto that of as many basis states.

        They must leave the bits of `keep` alone. The image of each state comes with their number.
        """
        rows: Matrix = {state: {state: self.numbers.one} for state in states}
        size, history = len(rows), []
        for operator, idle, _ in steps:
            mask = operator.mask
            before = {key: row for key, row in rows.items() if key & mask not in idle}
            try:
                after = self._mixed(
                    operator, before
                )  # It is unitary, so these are not idle either.
            except InexactError:
                break
            history.append((before, after))
            _replace(rows, before, after)
            if len(rows) > MAX_ENTRIES:
                raise TooWideError
        while history and (len(rows) != size or _moved(rows) & keep):
            before, after = history.pop()
            _replace(rows, after, before)
        return len(history), _transposed(rows)

    def _mixed(self, operator: Operator, rows: Matrix) -> Matrix:
        """The operator times a matrix that is held by rows."""
        mask, weights = operator.mask, defaultdict(list)
        for key in rows:
            for new, x in operator.column(key & mask).items():
                weights[key & ~mask | new].append((key, x))
        one, combine = self.numbers.one, self.numbers.combine
        return {
            new: row
            for new, terms in weights.items()
            for key, x in terms[:1]
            if (
                row := rows[key] if x is one and len(terms) == 1 else combine(rows, dict(terms), {})
            )
        }

    def _relabel(self, steps: Sequence[Step]) -> int:
        """Peel steps that permute the levels of a link, with phases, and so merge no factors."""
        mask = _union(step.operator.mask for step in steps)
        holders = [n for n, factor in enumerate(self.factors) if factor.mask & mask]
        if not holders or any(mask & ~self.factors[n].mask for n in holders):
            return 0
        levels = {state & mask for n in holders for state in self.factors[n].columns}
        count, images = self._images(steps, levels, 0)
        if not count or any(len(vector) > 1 for vector in images.values()):
            return 0
        for n in holders:  # The first takes the phases.
            own, columns = self.factors[n]
            forward = {
                state: {state & ~mask | key: x if n == holders[0] else self.numbers.one}
                for state in columns
                for key, x in images[state & mask].items()
            }
            self.factors[n] = Local(own, self._conjugated(columns, forward))
        return count

    def _conjugate(self, steps: Sequence[Step], changing: int) -> int:
        """Peel steps from the product of the factors with `changing` bits, and of a few more."""
        chosen = [factor for factor in self.factors if factor.mask & changing]
        others = [factor for factor in self.factors if not factor.mask & changing]
        needed = _union(step.operator.mask for step in steps)
        while needed := needed & ~_union(factor.mask for factor in chosen):
            best = max(range(len(others)), key=lambda n: (others[n].mask & needed).bit_count())
            chosen.append(others.pop(best))
        if not chosen:
            return 0
        mask, columns = product(chosen)
        count, forward = self._images(steps, columns, _union(factor.mask for factor in others))
        if count:
            self.factors = [Local(mask, self._conjugated(columns, forward)), *others]
        return count

    def _conjugated(self, columns: Matrix, forward: Matrix) -> Matrix:
        numbers = self.numbers
        moved = {state: numbers.combine(forward, column, {}) for state, column in columns.items()}
        return {
            key: numbers.combine(moved, {s: numbers.conjugate(x) for s, x in row.items()}, {})
            for key, row in _transposed(forward).items()
        }

    def _forget(self, touched: int) -> None:
        """Shrink the first factor, by auxiliaries that are clean and by bits that no longer count.

        Bits do not count if nothing else reads them, and the factor neither changes them nor
        depends on them. A claim for all the remaining states then holds for each of their values.
        """
        (mask, columns), *others = self.factors
        for shift in self.simulator.space.auxiliaries:
            slot = DIGIT << shift
            if mask & slot and mask != slot and not _union(columns) & slot:
                mask &= ~slot
                others.append(Local(slot, {0: {0: self.numbers.one}}))
        keep = mask & (touched | _moved(columns) | _union(factor.mask for factor in others))
        fewer: Matrix = {}
        for state, column in columns.items():
            short = {row & keep: self.numbers.canonical(x) for row, x in column.items()}
            if fewer.setdefault(state & keep, short) != short:
                keep, fewer = mask, columns
                break
        self.factors = [Local(keep, fewer), *others]
