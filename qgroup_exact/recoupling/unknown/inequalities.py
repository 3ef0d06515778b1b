"""Systems of linear inequalities over the integers, by Fourier-Motzkin elimination.

A form lists the coefficient of each unknown and then a constant; as a constraint it says
that its value is at least 0. Every step keeps all integer solutions, so a system found
empty is empty. The converse can fail, and nothing relies on it.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from math import gcd

UNKNOWNS = 9  # the level and the eight links of a plaquette

Form = tuple[int, ...]
System = frozenset[Form]


def unit(index: int) -> Form:
    """One unknown, or the constant 1 if the index is UNKNOWNS."""
    return tuple(int(n == index) for n in range(UNKNOWNS + 1))


def combine(x: int, left: Form, y: int, right: Form) -> Form:
    """x left + y right."""
    return tuple([x * a + y * b for a, b in zip(left, right, strict=True)])


def shifted(form: Form, constant: int) -> Form:
    return (*form[:-1], form[-1] + constant)


def negated(form: Form) -> Form:
    """The constraint that holds at exactly those integer points where this one fails."""
    return shifted(tuple([-a for a in form]), -1)


def value_at(form: Form, point: tuple[int, ...]) -> int:
    return sum(a * x for a, x in zip(form, (*point, 1), strict=True))


def tightened(form: Form) -> Form:
    """The same constraint on integers with coprime coefficients: 2x - 1 becomes x - 1."""
    common = gcd(*form[:-1])
    return tuple([a // common for a in form]) if common > 1 else form


def _strongest(forms: Iterable[Form]) -> list[Form] | None:
    """One constraint for each direction, or None if a constant one fails."""
    constants: dict[Form, int] = {}
    for form in map(tightened, forms):
        direction, constant = form[:-1], form[-1]
        if any(direction):
            constants[direction] = min(constant, constants.get(direction, constant))
        elif constant < 0:
            return None
    return [(*direction, constant) for direction, constant in constants.items()]


def _project(system: System, kept: int | None = None) -> list[Form] | None:
    """What the system implies for one unknown alone, or None if it is found empty."""
    forms = _strongest(system)
    while forms:
        columns = list(zip(*forms, strict=True))[:-1]
        pairs = {
            n: sum(a > 0 for a in column) * sum(a < 0 for a in column)
            for n, column in enumerate(columns)
            if n != kept and any(column)
        }
        if not pairs:
            break
        n = min(pairs, key=pairs.__getitem__)
        lows, highs = [f for f in forms if f[n] > 0], [f for f in forms if f[n] < 0]
        sums = [combine(-high[n], low, low[n], high) for low in lows for high in highs]
        forms = _strongest(sums + [f for f in forms if not f[n]])
    return forms


@lru_cache(maxsize=1 << 14)
def is_empty(system: System) -> bool:
    """True only if the system has no integer solution."""
    return _project(system) is None


def points(system: System, unknowns: int, fixed: tuple[int, ...] = ()) -> Iterator[tuple[int, ...]]:
    """Some solutions in the first `unknowns` unknowns, starting from the lowest."""
    n = len(fixed)
    bounds = _project(system, n if n < unknowns else None)
    if bounds is None:
        return
    if n == unknowns:
        yield fixed + (0,) * (UNKNOWNS - n)
        return
    lows, highs = [-f[-1] for f in bounds if f[n] > 0], [f[-1] for f in bounds if f[n] < 0]
    width = 12  # more values than any polynomial here has roots
    start = lows[0] if lows else min([*highs, width]) - width + 1
    for x in range(start, min([*highs, start + width - 1]) + 1):
        equal = shifted(unit(n), -x), negated(shifted(unit(n), -x - 1))
        yield from points(system.union(equal), unknowns, (*fixed, x))
