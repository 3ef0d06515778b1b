"""`QFormula`: an exact formula for every q."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from flint import acb, fmpz

from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.expression import Expression
from qgroup_exact.numbers.number import I, Number, exact_fraction
from qgroup_exact.recoupling import brackets
from qgroup_exact.recoupling.generic import printing, ratios, surds, values
from qgroup_exact.recoupling.generic.surds import IMAGINARY, NO_ROOT, Terms
from qgroup_exact.recoupling.groups import SU2k, kernel_of
from qgroup_exact.recoupling.kernel import TRIADS, Kernel, Labels
from qgroup_exact.recoupling.spins import halves

if TYPE_CHECKING:
    import sympy

_SIMPLIFIED_DEGREE = 400  # Past this, a symbol prints as its definition without a search.
_MAX_RADICAND_BITS = 128


class QFormula:
    """A sum of rational functions of powers of q, each times roots of q-numbers.

    Formulas are immutable, and combine with each other, `int`, `Fraction`, `I` and roots of
    rationals. Equality means equality for every q, and is decided exactly.

    >>> from qgroup_exact import SU2q
    >>> x = SU2q().six_j(1, 1, 1, 1, 1, 1)
    >>> x, x.at(k=10), x.at(q=1)
    (([5]-1)/[4]!, (2*sqrt(3)-3)/3, 0.16666666666666666)
    """

    def __init__(
        self,
        terms: Terms,
        triads: frozenset[Labels] = frozenset(),
        origin: tuple[str, Labels] | None = None,
    ) -> None:
        """Internal: get formulas from `SU2q`. `triads` are those of every symbol that went in."""
        self._terms = terms
        self._triads = triads
        self._origin = origin

    def __reduce__(self) -> tuple[object, ...]:
        return QFormula, (self._terms, self._triads, self._origin)

    def _combine(self, other: object, operation: Callable[[Terms, Terms], Terms]) -> QFormula:
        if (y := _coerce(other)) is None:
            if isinstance(other, float | complex | Number):
                raise TypeError(
                    f"{other!r} is not exact for every q, so it does not combine with a formula; "
                    "use a Fraction, or call at(k=...) or at(q=...) first"
                )
            return NotImplemented
        return QFormula(operation(self._terms, y._terms), self._triads | y._triads)

    def __add__(self, other: QFormula | Number | int | Fraction) -> QFormula:
        return self._combine(other, surds.add)

    __radd__ = __add__

    def __mul__(self, other: QFormula | Number | int | Fraction) -> QFormula:
        return self._combine(other, surds.multiply)

    __rmul__ = __mul__

    def __neg__(self) -> QFormula:
        return self * -1

    def __pos__(self) -> QFormula:
        return self

    def __sub__(self, other: QFormula | Number | int | Fraction) -> QFormula:
        return self._combine(other, lambda x, y: surds.add(x, {r: -c for r, c in y.items()}))

    def __rsub__(self, other: Number | int | Fraction) -> QFormula:
        return -self + other

    def __truediv__(self, other: QFormula | Number | int | Fraction) -> QFormula:
        return self._combine(other, lambda x, y: surds.multiply(x, surds.invert(y)))

    def __rtruediv__(self, other: Number | int | Fraction) -> QFormula:
        return self._combine(other, lambda x, y: surds.multiply(y, surds.invert(x)))

    def __pow__(self, exponent: int | Fraction) -> QFormula:
        power = exact_fraction(exponent)
        if power is None or power.denominator > 2:
            raise TypeError(f"the exponent {exponent!r} is not an int, or a Fraction such as 1/2")
        base = self.sqrt() if power.denominator == 2 else self
        base, count = base if power >= 0 else 1 / base, abs(power.numerator)
        ratios.check_degree(count * max(base._degree(), len(base._terms) - 1))
        result = QFormula(surds.rational(ratios.constant(1)))
        for bit in f"{count:b}":
            result = result * result * base if bit == "1" else result * result
        return result

    def _degree(self) -> int:
        """About the degree of the polynomials, with each root's as half of its square's."""
        sizes = (
            max(x.top.degree(), x.bottom.degree()) + sum(n for n in atoms if n > 0) // 2
            for atoms, x in self._terms.items()
        )
        return max(sizes, default=0)

    def sqrt(self) -> QFormula:
        """The root of a rational times powers of q and of q-numbers, taken factor by factor."""
        if not self:
            return self
        if set(self._terms) == {NO_ROOT}:
            powers, rest = next(printing.factorizations(self._terms[NO_ROOT]))
            if rest.top.degree() == rest.bottom.degree() == 0:
                outside = ratios.brackets({n: p // 2 for n, p in powers.items()})
                outside *= ratios.q_power(rest.shift / 2)
                root = {frozenset(n for n, p in powers.items() if p % 2): outside}
                number = _root(Fraction(int(rest.top[0]), int(rest.bottom[0])))
                return QFormula(surds.multiply(root, number), self._triads)
        raise ValueError(
            f"{self} is not a product of q-numbers, and only those have roots for every q; "
            "work with the square, or use to_sympy()"
        )

    _sqrt_ = sqrt  # for `qgroup_exact.sqrt`

    def conjugate(self) -> QFormula:
        """With 1/q for q and -i for i: the complex conjugate where the level allows the spins."""
        terms = {r: x.mirrored() * (-1 if IMAGINARY in r else 1) for r, x in self._terms.items()}
        return QFormula(terms, self._triads)

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, float | complex) and cmath.isfinite(other):
            other = Fraction(other.real) + I * Fraction(other.imag)
        y = _coerce(other)
        return NotImplemented if y is None else self._terms == y._terms

    def __hash__(self) -> int:
        if all(x.shift == 0 for x in self._terms.values()) and not self._degree():
            return hash(values.at_level(self._terms, Kernel(None, False)))
        return hash(frozenset(self._terms.items()))

    def at(self, *, k: int | None = None, q: Any = None) -> Any:
        """The exact `Number` at the level `k`, or the `float` or `complex` at a number `q`.

        q^x is exp(x log q) with the principal logarithm, and each q-number under a root has its
        own principal root. A symbol with a triad that the level forbids is refused.
        """
        if (k is None) == (q is None):
            raise TypeError("at takes one of k and q, as in at(k=10) or at(q=0.64)")
        if k is not None:
            return self._at_level(kernel_of(SU2k(k)))
        point = values.point(q)
        ball = self._enclose(point, 80, 1100)
        real, imaginary = (0.0 if x.contains(0) else float(x) for x in (ball.real, ball.imag))
        if math.isinf(real) or math.isinf(imaginary):
            raise OverflowError(f"the value at q = {q} is too large for a float; use to_sympy()")
        positive = point[0] > 0 and not point[1]
        is_real = positive and all(IMAGINARY not in atoms for atoms in self._terms)
        return real if is_real else complex(real, imaginary)

    def _decimals(self, q: object, digits: int) -> tuple[Decimal, Decimal]:
        """The real and imaginary parts at q. One below 10^-1200 may be given as 0."""
        ball = self._enclose(values.point(q), 4 * digits + 64, 4 * digits + 4000)
        with precision(4 * digits + 64):
            real, imaginary = (
                Decimal(0 if x.contains(0) else x.mid().str(digits, radius=False))
                for x in (ball.real, ball.imag)
            )
        return real, imaginary

    def _enclose(self, point: values.Point, accuracy: int, negligible: int) -> acb:
        try:
            return values.at_point(self._terms, point, accuracy, negligible)
        except values.Pole:
            k = values.level_of(point)
            triad = None if k is None else self._forbidden(Kernel(k, True))
            where = f", that of k = {k}, where {triad}" if triad else ""
            raise ValueError(
                f"the formula has a pole or a branch point at this q{where}; use another q"
            ) from None

    def _forbidden(self, kernel: Kernel) -> str | None:
        """A clause that names a triad which the level forbids, if there is one."""
        triad = max(self._triads, key=lambda x: (sum(x), x), default=None)
        if triad is None or kernel.admissible(*triad):
            return None
        return f"the triad ({', '.join(map(str, halves(triad)))}) is not admissible"

    def _at_level(self, kernel: Kernel) -> Number:
        k, forbidden = kernel.k, self._forbidden(kernel)
        remedy = "use another level"
        if forbidden:
            remedy = (
                f"use k >= {max(map(sum, self._triads)) // 2}, or SU2k({k}), where the symbol is 0"
            )
        if self._origin and self._origin[0] in TRIADS:
            if forbidden:
                raise ValueError(f"at k = {k}, {forbidden}, so the formula does not hold; {remedy}")
            return kernel.symbol(*self._origin)
        try:
            return values.at_level(self._terms, kernel)
        except values.Pole:
            where = f", where {forbidden}" if forbidden else ""
            raise ValueError(f"the formula has a pole at k = {k}{where}; {remedy}") from None

    @cached_property
    def _expression(self) -> Expression:
        forms: list[Expression] = []
        if self._origin and self:
            forms.append(brackets.named(brackets.GENERIC, *self._origin))
        if not forms or self._degree() <= _SIMPLIFIED_DEGREE:
            forms.append(printing.expression(self._terms))
        return min(forms, key=lambda form: len(form.text()))

    def latex(self) -> str:
        """LaTeX for math mode, without the dollar signs."""
        return self._expression.latex()

    def to_sympy(self) -> sympy.Expr:
        """An exact SymPy expression in `sympy.Symbol("q")`."""
        return printing.to_sympy(self._terms)

    def __repr__(self) -> str:
        return self._expression.text()

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def __float__(self) -> float:
        raise TypeError("a formula has a value only at a given q; use at(q=...) or at(k=...)")

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def _sympy_(self) -> sympy.Expr:
        return self.to_sympy()


def _root(x: Fraction) -> Terms:
    """The principal root of a nonzero rational."""
    whole = fmpz(abs(x.numerator) * x.denominator)
    factors = whole.factor_smooth(15)
    if any(n.bit_length() > _MAX_RADICAND_BITS for n, _ in factors):
        raise ValueError(f"the root of {x} is too hard to factor; work with the square")
    primes = [int(p) for p, power in whole.factor() if power % 2]
    outside = Fraction(int((whole // math.prod(primes)).isqrt()), x.denominator)
    return {frozenset([-p for p in primes] + [IMAGINARY] * (x < 0)): ratios.constant(outside)}


def _coerce(value: object) -> QFormula | None:
    if isinstance(value, QFormula):
        return value
    if isinstance(value, Number):
        terms = []
        for radical, x in value._terms.items():
            if x.degree() > 0 or any(len(atom) > 1 for atom in radical):
                return None  # It is written in the q-numbers of a level.
            scale = surds.rational(ratios.ratio(x.numer(), x.denom()))
            terms.append(surds.multiply(scale, _root(Fraction(math.prod(n for (n,) in radical)))))
        return QFormula(surds.add(*terms))
    fraction = exact_fraction(value)
    return None if fraction is None else QFormula(surds.rational(ratios.constant(fraction)))
