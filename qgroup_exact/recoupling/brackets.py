"""Write a `Formula` out in q-number brackets, for printing.

Pickled `Number`s name `q_number`, `q_factorial`, `symbol` and `named`: keep their arguments.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from qgroup_exact.numbers.expression import (
    Bracket,
    Expression,
    Product,
    add,
    product,
    root_of_powers,
)
from qgroup_exact.numbers.field import Field
from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.definition import Phased, Series

_MAX_WRITTEN_TERMS = 11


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
class _Series(Expression):
    """A `factor` times a Racah sum that is too long to write out term by term."""

    factor: Product
    field: Field
    series: Series
    slope: int

    def render(self, latex: bool) -> str:
        span = self.series.span(self.field.order)
        above = [f"[z+{n}]!" for n in self.series.above]
        if self.slope:
            rate = Fraction(self.slope, 8)
            above.append(f"q^{{({rate})z}}" if latex else f"q^({rate}*z)")
        below = Counter(f"[z{-t:+}]!" if t else "[z]!" for t in sorted(self.series.lower))
        below.update(f"[{t}-z]!" for t in sorted(self.series.upper))
        parts = [base + f"^{n}" * (n > 1) for base, n in below.items()]
        factor = self.factor.render(latex)
        if latex:
            term = rf"\frac{{(-1)^z{''.join(above)}}}{{{''.join(parts)}}}"
            return rf"{factor}\sum_{{z={span[0]}}}^{{{span[-1]}}}{term}"
        term = f"{'*'.join(['(-1)^z', *above])}/({'*'.join(parts)})"
        return f"{factor}*sum({term}, z={span[0]}..{span[-1]})"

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
        return self.factor.to_sympy() * total.to_sympy()


def _powers(factorials: Iterable[tuple[int, int]]) -> Counter[int]:
    powers: Counter[int] = Counter()
    for n, p in factorials:
        powers[n] += p
    return powers


def _summands(field: Field, series: Series) -> dict[int, Counter[int]]:
    """For each index z, the power of each factorial in its term."""
    return {z: _powers(series.term(z)) for z in series.span(field.order)}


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


def symbol(field: Field, labels: tuple[int, ...], f_symbol: bool) -> Expression:
    """A 6j or F-symbol."""
    return named(field, "f_symbol" if f_symbol else "six_j", labels)


def named(field: Field, name: str, labels: tuple[int, ...]) -> Expression:
    """The symbol that the function `name` of `definition` states."""
    terms = []
    for factors in definition.products(getattr(definition, name)(*labels), field.order):
        power = sum(factor.power for factor in factors)
        first, *rest = factors
        written = [_written(field, x._replace(power=0)) for x in rest]
        terms.append(product(1, _written(field, first._replace(power=power)), *written))
    return terms[0] if len(terms) == 1 else add(terms)


def q_power(field: Field, x: Fraction) -> Product:
    return product(1, QPower(field, x)) if x and field.order else product(1)


def _written(field: Field, phased: Phased) -> Product:
    """In brackets or in factorials, whichever is shorter."""
    formula, power, slope = phased
    sign, under_root = -1 if formula.sign % 2 else 1, _powers(formula.under_root())
    span = formula.series.span(field.order)
    if len(span) > _MAX_WRITTEN_TERMS:
        roots = root_of_powers(_brackets(field, under_root, False))
        factor = product(sign, q_power(field, Fraction(power, 8)), roots)
        return product(1, _Series(factor, field, formula.series, slope if field.order else 0))
    forms = []
    summands = _summands(field, formula.series)
    phases = {z: q_power(field, Fraction(power + slope * z, 8)) for z in span}
    for expand in True, False:
        terms = {z: _brackets(field, powers, expand) for z, powers in summands.items()}
        outside = Counter(_brackets(field, under_root, expand))
        common = {}
        if expand:
            bases = {base for term in terms.values() for base in term}
            common = {base: -min(term.get(base, 0) for term in terms.values()) for base in bases}
            outside.subtract({base: 2 * power for base, power in common.items()})
        total = add(product((-1) ** z, phases[z], _ascending(terms[z], common)) for z in span)
        forms.append(product(sign, total, root_of_powers(_ascending(outside, {}))))
    return min(forms, key=lambda form: len(form.text()))


def _ascending(left: Mapping[Bracket, int], right: Mapping[Bracket, int]) -> dict[Bracket, int]:
    """The product of two tables of powers, in ascending order."""
    bases = sorted({*left, *right}, key=lambda base: base.n)
    return {base: left.get(base, 0) + right.get(base, 0) for base in bases}
