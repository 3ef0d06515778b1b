"""The Racah formula written out in q-number brackets, for printing. Spins are doubled."""

from collections import Counter
from collections.abc import Mapping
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

_MAX_WRITTEN_TERMS = 11


@dataclass(frozen=True)
class _Series(Expression):
    """A `factor` times a Racah sum that is too long to write out term by term."""

    factor: Product
    field: Field
    triads: tuple[int, ...]
    tetrads: tuple[int, ...]

    def render(self, latex: bool) -> str:
        span = racah_range(self.field, self.triads, self.tetrads)
        below = Counter(f"[z-{t}]!" for t in sorted(self.triads))
        below.update(f"[{t}-z]!" for t in sorted(self.tetrads))
        parts = [base + f"^{n}" * (n > 1) for base, n in below.items()]
        factor = self.factor.render(latex)
        if latex:
            term = rf"\frac{{(-1)^z[z+1]!}}{{{''.join(parts)}}}"
            return rf"{factor}\sum_{{z={span[0]}}}^{{{span[-1]}}}{term}"
        return f"{factor}*sum((-1)^z*[z+1]!/({'*'.join(parts)}), z={span[0]}..{span[-1]})"

    def to_sympy(self) -> Any:
        terms = _summands(self.field, self.triads, self.tetrads).items()
        total = add(product((-1) ** z, _brackets(self.field, term, False)) for z, term in terms)
        return self.factor.to_sympy() * total.to_sympy()


def racah_bounds(labels: tuple[int, ...]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The four triad sums and the three tetrad sums of a symbol's spins."""
    a, b, e, c, d, f = labels
    triads = (a + b + e) // 2, (a + d + f) // 2, (c + b + f) // 2, (c + d + e) // 2
    return triads, ((a + b + c + d) // 2, (a + c + e + f) // 2, (b + d + e + f) // 2)


def racah_range(field: Field, triads: tuple[int, ...], tetrads: tuple[int, ...]) -> range:
    """The indices z of the nonzero terms: [z+1]! vanishes once z > k."""
    stop = min(tetrads) + 1
    return range(max(triads), min(stop, field.order - 1) if field.order else stop)


def _summands(
    field: Field, triads: tuple[int, ...], tetrads: tuple[int, ...]
) -> dict[int, Counter[int]]:
    """For each index z, the power of each factorial in its term."""
    summands = {}
    for z in racah_range(field, triads, tetrads):
        summands[z] = Counter([z + 1])
        summands[z].subtract([*(z - t for t in triads), *(t - z for t in tetrads)])
    return summands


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
    a, b, e, c, d, f = labels
    triads, tetrads = racah_bounds(labels)
    under_root = Counter(tetrad - triad for tetrad in tetrads for triad in triads)
    under_root.subtract(triad + 1 for triad in triads)
    if f_symbol:
        under_root.update([e + 1, f + 1])
        under_root.subtract([e, f])
    sign = -1 if f_symbol and (a + b + c + d) % 4 else 1
    summands = _summands(field, triads, tetrads)
    if len(summands) > _MAX_WRITTEN_TERMS:
        factor = product(sign, root_of_powers(_brackets(field, under_root, False)))
        return _Series(factor, field, triads, tetrads)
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
