"""Write a `Formula` out in q-number brackets, for printing.

Pickled `Number`s name the public functions here, so those keep their arguments.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from qgroup_exact.numbers.expression import (
    Bracket,
    Expression,
    Product,
    Root,
    add,
    product,
    root_of_powers,
)
from qgroup_exact.numbers.field import RATIONALS, Field
from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.arithmetic import counted
from qgroup_exact.recoupling.definition import Formula, Phased, Series

_MAX_WRITTEN_TERMS = 11
GENERIC = Field(0, False)  # Stands for the level in a formula that is written for every q.


@dataclass(frozen=True)
class QPower(Expression):
    """q^x."""

    field: Field
    x: Fraction

    def render(self, latex: bool) -> str:
        if self.x == 1:
            return "q"
        plain = self.x > 0 and self.x.denominator == 1
        return f"q^{{{self.x}}}" if latex else f"q^{self.x}" if plain else f"q^({self.x})"

    def to_sympy(self) -> Any:
        import sympy

        return sympy.exp(2 * sympy.pi * sympy.I * sympy.Rational(self.x) / self.field.order)


@dataclass(frozen=True)
class _Sine(Expression):
    """sin(pi `angle`)."""

    angle: Fraction

    def render(self, latex: bool) -> str:
        top, bottom = self.angle.as_integer_ratio()
        if latex:
            return rf"\sin\tfrac{{{top if top > 1 else ''}\pi}}{{{bottom}}}"
        return f"sin({f'{top}*' * (top > 1)}pi/{bottom})"

    def to_sympy(self) -> Any:
        import sympy

        return sympy.sin(sympy.pi * sympy.Rational(self.angle))


@dataclass(frozen=True)
class _Series(Expression):
    """A sum that is too long to write out term by term, `enclosed` in parentheses in LaTeX."""

    field: Field
    series: Series
    slope: int
    enclosed: bool

    def render(self, latex: bool) -> str:
        span = self.series.span(self.field.order)
        above = [f"[z+{n}]!" for n in self.series.above]
        if self.slope:
            rate = Fraction(self.slope, 8)
            above.append(f"q^{{({rate})z}}" if latex else f"q^({rate}*z)")
        below = Counter(f"[z{-t:+}]!" if t else "[z]!" for t in sorted(self.series.lower))
        below.update(f"[{t}-z]!" for t in sorted(self.series.upper))
        parts = [base + f"^{n}" * (n > 1) for base, n in below.items()]
        if latex:
            term = rf"\frac{{(-1)^z{''.join(above)}}}{{{''.join(parts)}}}"
            total = rf"\sum_{{z={span[0]}}}^{{{span[-1]}}}{term}"
            return rf"\left({total}\right)" if self.enclosed else total
        term = f"{'*'.join(['(-1)^z', *above])}/({'*'.join(parts)})"
        return f"sum({term}, z={span[0]}..{span[-1]})"

    def to_sympy(self) -> Any:
        terms = _summands(self.field, self.series).items()
        total = add(
            product(
                (-1) ** z,
                q_power(self.field, Fraction(self.slope * z, 8)),
                _brackets(self.field, term, False),
            )
            for z, term in terms
        )
        return total.to_sympy()


@dataclass(frozen=True)
class _Scaled(Expression):
    """A `factor` that stands in front of long `sums`, and not around them."""

    factor: Product
    sums: tuple[_Series, ...]

    def render(self, latex: bool) -> str:
        return ("" if latex else "*").join(x.render(latex) for x in (self.factor, *self.sums))

    def to_sympy(self) -> Any:
        return product(1, self.factor, *self.sums).to_sympy()


def _summands(field: Field, series: Series) -> dict[int, Counter[int]]:
    """For each index z, the power of each factorial in its term."""
    return {z: counted(series.term(z)) for z in series.span(field.order)}


def _brackets(field: Field, factorials: Mapping[int, int], expand: bool) -> dict[Bracket, int]:
    """A product of powers of factorials; expanded, it uses [n] = [k+2-n] to cancel more."""
    if not expand:
        return {Bracket(field, n, True): p for n, p in sorted(factorials.items()) if n > 1 and p}
    powers: Counter[int] = Counter()
    running = 0
    for n in range(max(factorials, default=1), 1, -1):
        running += factorials.get(n, 0)
        powers[min(n, field.order - n) if field.order else n] += running
    return {Bracket(field, n): p for n, p in sorted(powers.items()) if n > 1 and p}


def q_number(field: Field, n: int) -> Product:
    sign = -1 if n < 0 else 1
    return product(sign, Bracket(field, abs(n))) if abs(n) > 1 else product(n)


def q_factorial(field: Field, n: int) -> Product:
    return product(1, _brackets(field, {n: 1}, expand=n < 3))


def s_entry(field: Field, n: int) -> Product:
    """[n] over the total dimension, which is sqrt(2/N) sin(n pi/N)."""
    turns, n = divmod(n, field.order)
    sine = _Sine(Fraction(min(n, field.order - n), field.order))
    return product((-1) ** turns * bool(n), Root(product(Fraction(2, field.order))), sine)


def total_dimension(field: Field) -> Product:
    root = Root(product(Fraction(field.order, 2)))
    return Product(Fraction(1), ((root, 1), (_Sine(Fraction(1, field.order)), -1)))


def symbol(field: Field, labels: tuple[int, ...], f_symbol: bool) -> Expression:
    """A 6j or F-symbol."""
    return named(field, "f_symbol" if f_symbol else "six_j", labels)


def named(field: Field, name: str, labels: tuple[int, ...]) -> Expression:
    """The symbol that the function `name` of `definition` states."""
    products = list(definition.products(getattr(definition, name)(*labels), field.order))
    if len(products) == 1:
        return _written(field, products[0])
    # The roots that all terms share go in front.
    first, *rest = ([of for x in factors for of in x.formula.roots] for factors in products)
    shared = Counter(first)
    for roots in rest:
        shared &= Counter(roots)
    front = Formula(0, tuple(shared.elements()), definition.NO_SUM)
    terms = (_written(field, factors, front) for factors in products)
    return product(1, add(terms), _written(field, [Phased(front)]))


def q_power(field: Field, x: Fraction) -> Product:
    return product(1, QPower(field, x)) if x and field is not RATIONALS else product(1)


def _written(field: Field, factors: Sequence[Phased], without: Formula | None = None) -> Product:
    """A product, less the roots of `without`, in brackets or factorials, whichever is shorter."""
    sign = -1 if sum(x.formula.sign for x in factors) % 2 else 1
    under_root = counted(pair for x in factors for pair in x.formula.under_root())
    under_root.subtract(counted(without.under_root() if without else ()))
    power = sum(x.power for x in factors)
    spans = [x.formula.series.span(field.order) for x in factors]
    if max(map(len, spans)) > _MAX_WRITTEN_TERMS:
        roots = root_of_powers(_brackets(field, under_root, False))
        sums = [
            _Series(field, x.formula.series, x.slope * (field is not RATIONALS), len(factors) > 1)
            for x in factors
            if x.formula.series != definition.NO_SUM
        ]
        factor = product(1, q_power(field, Fraction(power, 8)), roots)
        return product(sign, _Scaled(factor, tuple(sums)))
    # The power of q that is in front is that of the first term of each sum.
    power += sum(x.slope * span.start for x, span in zip(factors, spans, strict=True))
    forms = []
    for expand in True, False:
        outside, totals = Counter(_brackets(field, under_root, expand)), []
        for ((_, _, series), _, slope), span in zip(factors, spans, strict=True):
            terms = {z: _brackets(field, x, expand) for z, x in _summands(field, series).items()}
            common = {}
            if expand:
                bases = {base for term in terms.values() for base in term}
                common = {x: -min(term.get(x, 0) for term in terms.values()) for x in bases}
                outside.subtract({base: 2 * n for base, n in common.items()})
            phases = {z: q_power(field, Fraction(slope * (z - span.start), 8)) for z in span}
            parts = (product((-1) ** z, phases[z], _ascending(terms[z], common)) for z in span)
            totals.append(add(parts))
        roots = root_of_powers(_ascending(outside, {}))
        forms.append(product(sign, q_power(field, Fraction(power, 8)), *totals, roots))
    return min(forms, key=lambda form: len(form.text()))


def _ascending(left: Mapping[Bracket, int], right: Mapping[Bracket, int]) -> dict[Bracket, int]:
    """The product of two tables of powers, in ascending order."""
    bases = sorted({*left, *right}, key=lambda base: base.n)
    return {base: left.get(base, 0) + right.get(base, 0) for base in bases}
