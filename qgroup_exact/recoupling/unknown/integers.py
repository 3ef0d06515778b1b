"""Ordinary Python arithmetic on unknown integers.

A `Polynomial` stands in for an int. A comparison or a parity that the current `Region` does not
decide splits it in two, and `explore` runs the code again. So the regions that `explore` returns
cover every value of the unknowns, each exactly once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import gcd, lcm
from typing import Any, NoReturn, TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from qgroup_exact.recoupling.unknown import inequalities as linear
from qgroup_exact.recoupling.unknown.inequalities import UNITS, UNKNOWNS, Form, System, Tableau

T = TypeVar("T")

RING = fmpq_mpoly_ctx.get(("x", UNKNOWNS))
_MONOMIALS = [form[:-1] for form in (*UNITS, linear.ONE)]
THIN = 8  # a form confined to 0..THIN can be split into its single values


class Undecided(Exception):
    """A step that the symbolic procedure could not justify."""


class _Refined(BaseException):
    """The region has been replaced by two with other unknowns, so the run cannot go on."""


class Region:
    """The integer points that satisfy a `system`, under one sequence of finite choices.

    `shared` is a store for all the regions of one exploration.
    """

    def __init__(self, refine: bool = False) -> None:
        self.system: System = frozenset()
        self.choices: tuple[int, ...] = ()
        self.unknowns = 0
        self.shared: dict[Any, Any] = {}
        self.pending: list[Region] = []
        self._refine, self._chosen, self._basis, self._table = refine, 0, UNITS, Tableau()
        self._bounds: dict[Form, int] = {}  # each direction plus its bound is known to be >= 0
        self._zeros: tuple[System, tuple[Form, ...]] = self.system, ()

    def _defer(self, **changes: Any) -> None:
        other = copy(self)
        vars(other).update({"_bounds": dict(self._bounds), **changes}, unknowns=0, _chosen=0)
        self.pending.append(other)

    def choose(self, options: Sequence[T]) -> T:
        """One of the options; `explore` comes back for each of the others."""
        if self._chosen == len(self.choices):
            for n in range(len(options) - 1, 0, -1):
                self._defer(choices=(*self.choices, n))
            self.choices += (0,)
        self._chosen += 1
        return options[self.choices[self._chosen - 1]]

    def integer(self, modulus: int = 1) -> Any:
        """Any integer, as modulus * x + r with a new unknown x and each residue r in turn."""
        if self.unknowns == UNKNOWNS:
            raise Undecided(f"a statement can have at most {UNKNOWNS} unknowns")
        self.unknowns += 1
        x = Polynomial(self, self._basis[self.unknowns - 1])
        return x if modulus == 1 else modulus * x + self.choose(range(modulus))

    def _known(self, form: Form) -> bool:
        return self._bounds.get(form[:-1], form[-1] + 1) <= form[-1]

    def implies(self, form: Form) -> bool:
        """True only if form >= 0 on the whole region."""
        if linear.is_constant(form):
            return form[-1] >= 0
        if not self._known(form := linear.tightened(form)):
            if self._table.added(linear.negated(form)):
                return False
            self._bounds[form[:-1]] = form[-1]
        return True

    def holds(self, form: Form) -> bool:
        """Whether form >= 0. If that varies, go on where it does and leave the rest for later."""
        if linear.is_constant(form):
            return form[-1] >= 0
        if self._known(form := linear.tightened(form)):
            return True
        if self._known(other := linear.negated(form)):
            return False
        if fails := self._table.added(other):
            bounds = {**self._bounds, other[:-1]: other[-1]}
            if not (table := self._table.added(form)):
                self._bounds = bounds
                return False
            self._defer(system=self.system | {other}, _table=fails, _bounds=bounds)
            self.system, self._table = self.system | {form}, table
        self._bounds[form[:-1]] = form[-1]
        return True

    def split_parity(self, form: Form) -> NoReturn:
        """Start again where a form with an odd coefficient is even, and where it is odd."""
        if not self._refine:
            raise Undecided("a residue modulo 2 varies within one case")
        n = max(n for n in range(UNKNOWNS) if form[n] % 2)
        for parity in 1, 0:
            # The old unknown n is twice the new one, plus `parity`, less the other odd ones.
            change = (*(1 if m == n else -(a % 2) for m, a in enumerate(form[:-1])), parity)
            basis = tuple(linear.combine(1, x, x[n], change) for x in self._basis)
            system = {linear.tightened(linear.combine(1, x, x[n], change)) for x in self.system}
            if table := linear.solved(system):
                self._defer(system=frozenset(system), _table=table, _basis=basis, _bounds={})
        raise _Refined

    def zeros(self) -> tuple[Form, ...]:
        """The constraints that hold with equality on the whole region."""
        if self._zeros[0] is not self.system:
            found, slack = [], self._table.slack()
            for form in sorted(self.system):
                if form not in slack:
                    table = self._table.added(linear.shifted(form, -1))
                    slack |= table.slack() if table else set()
                    found += [] if table else [form]
            self._zeros = self.system, tuple(found)
        return self._zeros[1]

    def narrow(self) -> bool:
        """Go on with one value of the constraint that has the fewest, if some has only a few."""
        reduce = linear.eliminator(self.zeros())
        forms = [form for form in sorted(self.system) if not linear.is_constant(reduce(form))]
        thin = [x for x in forms if self.implies(linear.shifted(linear.opposite(x), THIN))]
        for width, form in product(range(1, THIN + 1), thin):
            if self.implies(linear.shifted(linear.opposite(form), width)):
                before, top = self.system, linear.opposite(form)
                while not self.holds(top):
                    top = linear.shifted(top, 1)
                if self.system != before:
                    return True
        return False


def explore(run: Callable[[Region], T], within: Region | None = None) -> Iterator[tuple[Region, T]]:
    """Run the code once on each region on which its comparisons have fixed outcomes.

    `within` a region the unknowns keep their meaning, so a parity that varies is `Undecided`.
    """
    start = Region(refine=within is None)
    outer = within or start
    start._defer(system=outer.system, _table=outer._table, _bounds=dict(outer._bounds))
    while start.pending:
        region = start.pending.pop()
        try:
            result = run(region)
        except _Refined:
            continue
        yield region, result


def expanded(form: Form) -> fmpq_mpoly:
    return RING.from_dict({x: a for x, a in zip(_MONOMIALS, form, strict=True) if a})


def substituted(raw: fmpq_mpoly, reduce: Callable[[Form], Form]) -> fmpq_mpoly:
    return raw if raw.is_constant() else raw.compose(*(expanded(reduce(x)) for x in UNITS))


def linear_part(raw: fmpq_mpoly) -> list[Fraction]:
    """The coefficient of each unknown, and the constant."""
    terms = {x: Fraction(int(c.p), int(c.q)) for x, c in raw.to_dict().items()}
    return [terms.get(monomial, Fraction(0)) for monomial in _MONOMIALS]


def _raw(x: Polynomial | int | Fraction) -> fmpq_mpoly | fmpq:
    return x.raw if isinstance(x, Polynomial) else fmpq(x.numerator, x.denominator)


class Polynomial:
    """A polynomial over Q in the unknowns of a region. Most are forms, and are kept as such."""

    def __init__(self, region: Region, value: fmpq_mpoly | Form) -> None:
        self.region = region
        self._form = value if isinstance(value, tuple) else None
        if self._form is None:
            self.raw = value

    @cached_property
    def raw(self) -> Any:
        return expanded(self.form)

    def __add__(self, other: Any) -> Polynomial:
        if self._form and isinstance(other, int):
            return type(self)(self.region, linear.shifted(self._form, other))
        if not isinstance(other, Polynomial | int | Fraction):
            return NotImplemented
        if self._form and isinstance(other, Polynomial) and other._form:
            return type(self)(self.region, linear.plus(self._form, other._form))
        return Polynomial(self.region, self.raw + _raw(other))

    def __sub__(self, other: Any) -> Polynomial:
        return self + -other

    def __rsub__(self, other: Any) -> Polynomial:
        return -self + other

    def __mul__(self, other: Any) -> Polynomial:
        if self._form and isinstance(other, int):
            return type(self)(self.region, tuple([other * a for a in self._form]))
        if not isinstance(other, Polynomial | int | Fraction):
            return NotImplemented
        return Polynomial(self.region, self.raw * _raw(other))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Polynomial:
        return type(self)(self.region, linear.opposite(self._form) if self._form else -self.raw)

    def __pow__(self, exponent: int) -> Polynomial:
        return Polynomial(self.region, self.raw**exponent)

    def __truediv__(self, divisor: int | Fraction) -> Polynomial:
        if self._form and isinstance(divisor, int) and gcd(*self._form) % divisor == 0:
            return type(self)(self.region, tuple([a // divisor for a in self._form]))
        return self * Fraction(1, divisor)

    def __floordiv__(self, divisor: int) -> Polynomial:
        return (self - self % divisor) / divisor

    def __mod__(self, modulus: int) -> Any:
        """The residue, which must be the same for all values of the unknowns.

        A polynomial of degree d that is an integer at 0..d is one at every integer, by
        Newton's difference formula; in several unknowns, apply that to each.
        """
        if self._form or self.raw.total_degree() <= 1:
            form, scale = self._scaled()
            if (common := gcd(scale * modulus, *form[:-1])) == abs(scale * modulus):
                return form[-1] % modulus if scale == 1 else Fraction(form[-1], scale) % modulus
            if scale * modulus // common % 2 == 0:
                self.region.split_parity(tuple(a // common for a in form))
        else:
            grid = product(*(range(max(degree, 0) + 1) for degree in self.raw.degrees()))
            residue, *others = {self.at(point) % modulus for point in grid}
            if not others and residue.denominator == 1:
                return int(residue)
        raise Undecided(f"a residue modulo {modulus} varies within one case")

    def __ge__(self, other: Any) -> bool:
        return self.region.holds((self - other)._scaled()[0])

    def __le__(self, other: Any) -> bool:
        return self.region.holds((other - self)._scaled()[0])

    def __gt__(self, other: Any) -> bool:
        return not self <= other

    def __lt__(self, other: Any) -> bool:
        return not self >= other

    def __eq__(self, other: Any) -> bool:
        if self._form and isinstance(other, Polynomial) and self._form == other._form:
            return True
        return self >= other and self <= other

    def __hash__(self) -> int:
        raise Undecided("an unknown cannot be looked up in a set or a dict; compare it with ==")

    def __index__(self) -> int:
        raise Undecided("an unknown cannot be a count, an index or the end of a range")

    def __bool__(self) -> bool:
        return self != 0

    def __abs__(self) -> Polynomial:
        return self if self >= 0 else -self

    def _scaled(self) -> tuple[Form, int]:
        """The least positive multiple that is a form, and the multiplier."""
        if self._form:
            return self._form, 1
        if self.raw.total_degree() > 1:
            raise Undecided("a condition is not linear")
        coefficients = linear_part(self.raw)
        scale = lcm(*(c.denominator for c in coefficients))
        return tuple([int(c * scale) for c in coefficients]), scale

    def is_form(self) -> bool:
        return bool(self._form) or (self.raw.total_degree() <= 1 and self._scaled()[1] == 1)

    @property
    def form(self) -> Form:
        if not self._form:
            if not self.is_form():
                raise Undecided("a label is not linear with integer coefficients")
            self._form = self._scaled()[0]
        return self._form

    def at(self, point: tuple[int, ...]) -> Fraction:
        value = self.raw(*point)
        return Fraction(int(value.p), int(value.q))

    def vanishes(self) -> bool:
        """True only if this is zero on the whole region."""
        if self.raw.is_zero():
            return True
        while not substituted(self.raw, linear.eliminator(self.region.zeros())).is_zero():
            if not self.region.narrow():
                return False
        return True


class Label(Polynomial):
    """A form that can be part of a key, for code that keeps states in a dict.

    It is found only under the same form, and not under another that may be equal to it.
    """

    def __hash__(self) -> int:
        return hash(repr(self.form))
