"""The public groups. They validate their input and leave the mathematics to the kernel."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import ClassVar, Self

from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling import summands
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.numeric.api import Numeric
from qgroup_exact.recoupling.spins import (
    Spin,
    checked_level,
    halves,
)
from qgroup_exact.recoupling.symbols import Symbols

MAX_LEVEL = 2000
MAX_UNDEFORMED_SPIN = 1000


class Group(Symbols[Number]):
    """What `SU2k` and `SU2` share; construct one of those.

    Spins are j, as `1`, `"1/2"`, `0.5`, `Fraction`, or SymPy, NumPy or FLINT numbers.
    A malformed spin raises an error. A forbidden fusion gives an exact zero.
    """

    _kernel: Kernel
    _limits: ClassVar = {
        "six_j": MAX_UNDEFORMED_SPIN,
        "three_j": 10_000,
        "nine_j": 4000,
        "q_binomial": 100_000,
    }

    @property
    def k(self) -> int | None:
        """Twice the largest spin, or None for the untruncated SU(2)."""
        return summands.level(self._kernel.k)

    @property
    def deformed(self) -> bool:
        """True for SU(2)_k and False for SU(2)."""
        return self._kernel.deformed

    @property
    def numeric(self) -> Numeric:
        """The same symbols as correctly rounded floats, from scalars or NumPy arrays."""
        return Numeric(self._kernel, self.__repr__)

    def __repr__(self) -> str:
        name = f"{type(self).__name__}({'' if self.k is None else self.k})"
        altered = len(self._kernel.altered)
        return f"<{name} with {altered} altered F-symbol(s)>" if altered else name

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Group):
            return NotImplemented
        return self._kernel.__reduce__() == other._kernel.__reduce__()

    def __hash__(self) -> int:
        return hash((self.k, self.deformed))

    def spins(self) -> tuple[Fraction, ...]:
        """Every spin: 0, 1/2, ..., k/2."""
        return halves(tuple(self._kernel.levels()))

    def sum(self, term: Callable[[Fraction], Number | int | Fraction]) -> Number:
        """The sum of term(x) over every spin x. Sums may be nested.

        In a term, a symbol with a negative spin is zero, and a product with a symbol that
        vanishes is zero even if its other factors are not defined.

        >>> g = SU2k(2)
        >>> g.sum(lambda x: g.dimension(x) ** 2)
        4
        """
        if not callable(term):
            raise TypeError(f"{term!r} is not a function of a spin; write g.sum(lambda x: ...)")
        total: Number = summands.total(term, self.spins(), self._kernel.zero)
        return total

    def f_symbols(self) -> Iterator[tuple[tuple[Fraction, ...], Number]]:
        """Every admissible F-symbol as ((a, b, e, c, d, f), value), in lexicographic order."""
        j = self.spins()
        return (
            ((j[a], j[b], j[e], j[c], j[d], j[f]), value)
            for (a, b, e, c, d, f), value in self._kernel.every_f()
        )

    def with_f_symbol(self, spins: tuple[Spin, ...], value: Number | int | Fraction) -> Self:
        """A copy of the group in which the one F-symbol [a b e; c d f] has another value.

        Use it to see which identities notice a wrong entry. `six_j` is unchanged.
        """
        labels = self._labels(*spins) if len(spins) == 6 else None
        if labels is None or not self._kernel.allowed(*labels):
            raise ValueError(
                f"{spins!r} are not the six spins a, b, e, c, d, f of an admissible symbol of "
                f"{self!r}; f_symbols() lists those"
            )
        altered = {**self._kernel.altered, labels: self._kernel.zero + Number(value)}
        group = copy.copy(self)
        group._kernel = Kernel(self._kernel.k, self.deformed, altered)
        return group


class SU2k(Group):
    """The quantum group SU(2)_k, at q = exp(2 pi i/(k+2)), with spins up to k/2."""

    def __init__(self, k: int) -> None:
        self._kernel = Kernel(checked_level(k, MAX_LEVEL, "exact values"), deformed=True)


class SU2(Group):
    """The undeformed SU(2): all of it, or with `k` truncated to spins up to k/2."""

    def __init__(self, k: int | None = None) -> None:
        level = None if k is None else checked_level(k, MAX_LEVEL, "exact values")
        self._kernel = Kernel(level, deformed=False)


def kernel_of(group: Group) -> Kernel:
    """The doubled-spin kernel of a group that a user passed in."""
    if not isinstance(group, Group):
        raise TypeError(f"{group!r} is not a group; pass one such as SU2k(3) or SU2(3)")
    return group._kernel


def group_of(kernel: Kernel) -> Group:
    """The public group around a kernel, to hand to a user's function."""
    group: Group = object.__new__(SU2k if kernel.deformed else SU2)
    group._kernel = kernel
    return group
