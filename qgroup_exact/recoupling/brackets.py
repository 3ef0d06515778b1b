"""Write a `Formula` out in q-number brackets, for printing.

Pickled `Number`s name `q_number`, `q_factorial` and `symbol`, so those keep their arguments.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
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
from qgroup_exact.recoupling.definition import Series

_MAX_WRITTEN_TERMS = 11


@dataclass(frozen=True)
class _Series(Expression):
    """A `factor` times a Racah sum that is too long to write out term by term."""

    factor: Product
    field: Field
    series: Series

    def render(self, latex: bool) -> str:
        span = self.series.span(self.field.order)
        above = [f"[z+{n}]!" for n in self.series.above]
        below = Counter(f"[z-{t}]!" for t in sorted(self.series.lower))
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
        total = add(product((-1) ** z, _brackets(self.field, term, False)) for z, term in terms)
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
    for n in range(max(factorials), 1, -1):
        running += factorials.get(n, 0)
        powers[min(n, field.order - n) if field.order else n] += running
    return {Bracket(field, n): p for n, p in sorted(powers.items()) if n > 1 and p}


def q_number(field: Field, n: int) -> Product:
    sign = -1 if n < 0 else 1
    return product(sign, Bracket(field, abs(n))) if abs(n) > 1 else product(n)


def q_factorial(field: Field, n: int) -> Product:
    return product(1, _brackets(field, {n: 1}, expand=n < 3))


def symbol(field: Field, labels: tuple[int, ...], f_symbol: bool) -> Expression:
    """A 6j or F-symbol, in brackets or in factorials, whichever is shorter."""
    formula = (definition.f_symbol if f_symbol else definition.six_j)(*labels)
    sign, under_root = -1 if formula.sign % 2 else 1, _powers(formula.under_root())
    summands = _summands(field, formula.series)
    if len(summands) > _MAX_WRITTEN_TERMS:
        factor = product(sign, root_of_powers(_brackets(field, under_root, False)))
        return _Series(factor, field, formula.series)
    forms = []
    for expand in True, False:
        terms = {z: _brackets(field, powers, expand) for z, powers in summands.items()}
        outside = Counter(_brackets(field, under_root, expand))
        common = {}
        if expand:
            bases = {base for term in terms.values() for base in term}
            common = {base: -min(term.get(base, 0) for term in terms.values()) for base in bases}
            outside.subtract({base: 2 * power for base, power in common.items()})
        parts = [_ascending(term, common) for term in terms.values()]
        total = add(product((-1) ** z, part) for z, part in zip(terms, parts, strict=True))
        forms.append(product(sign, total, root_of_powers(_ascending(outside, {}))))
    return min(forms, key=lambda form: len(form.text()))


def _ascending(left: Mapping[Bracket, int], right: Mapping[Bracket, int]) -> dict[Bracket, int]:
    """The product of two tables of powers, in ascending order."""
    bases = sorted({*left, *right}, key=lambda base: base.n)
    return {base: left.get(base, 0) + right.get(base, 0) for base in bases}
