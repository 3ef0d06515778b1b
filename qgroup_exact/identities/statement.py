"""The one shape that every identity has: a claim, and a stream of exact equations."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.kernel import Kernel, Labels

Value = Number | int | Fraction
# The equation's name, its labels' names, their doubled values, and the two sides.
Case = tuple[str, Sequence[str], Labels, Value, Value]
Elements = Mapping[Labels, Mapping[Labels, Number]]


@dataclass(frozen=True)
class Method:
    """One way to prove an identity, for levels up to `limit`.

    `tasks` splits the work into independent parts, and `cases` gives the equations of one.
    In place of equations that it has itself proved in bulk, `cases` may give their number.
    For an equation that it leaves out, it gives None.
    """

    description: str
    tasks: Callable[[Kernel], Sequence[Any]]
    cases: Callable[[Kernel, Any], Iterator[Case | int | None]]
    limit: int


@dataclass(frozen=True)
class Shortcut(Method):
    """A method whose equations imply the claim by a lemma, but need not follow from it.

    So one that fails refutes nothing. `suspects` turns it into equations of the claim itself
    that are likely to fail too.
    """

    suspects: Callable[[Kernel, Case], Iterable[Case]]
    deformed_only: bool = False


class Sides(NamedTuple):
    """A user's function, the names of its spins, and the triads that they must make admissible."""

    function: Callable[..., Any]
    names: Sequence[str]
    triads: Sequence[Any]


@dataclass(frozen=True)
class Identity:
    """A claim that `prove` can decide. Make your own with the `identity` decorator."""

    name: str
    claim: str
    _exhaustive: Method = field(repr=False)
    _fast: Shortcut | None = field(default=None, repr=False)
    _undeformed_claim: str | None = field(default=None, repr=False)
    _deformed_only: bool = field(default=False, repr=False)
    # Up to this level "auto" is exhaustive, which needs no lemma and is still quick.
    _small: int = field(default=4, repr=False)
    _sides: Sides | None = field(default=None, repr=False, compare=False)


def level_pairs(kernel: Kernel) -> list[Labels]:
    """Tasks that fix two labels."""
    return list(product(kernel.levels(), repeat=2))


def equal_operators(
    equation: str, links: Sequence[str], left: Elements, right: Elements
) -> Iterator[Case]:
    """One case for each element that either side holds. Primed labels are the row's."""
    names = [*links, *(f"{link}'" for link in links)]
    for column in {**left, **right}:
        x, y = left.get(column, {}), right.get(column, {})
        for row in {**x, **y} or [column]:
            yield equation, names, column + row, x.get(row, 0), y.get(row, 0)
