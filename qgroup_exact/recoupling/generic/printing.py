"""Write a sum of roots over the rational functions of q in brackets, as short as can be found."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from flint import fmpz_poly

from qgroup_exact.numbers.expression import (
    Bracket,
    Expression,
    ImaginaryUnit,
    Product,
    Root,
    add,
    product,
    root_of_powers,
)
from qgroup_exact.recoupling.brackets import GENERIC, q_power
from qgroup_exact.recoupling.generic import ratios
from qgroup_exact.recoupling.generic.ratios import Ratio
from qgroup_exact.recoupling.generic.surds import IMAGINARY, NO_ROOT, Atoms, Terms

_LARGEST_BRACKET = 600  # that is sought as a factor


class Factored(NamedTuple):
    """`rest` times [n]^p for each n and p of `powers`."""

    powers: Mapping[int, int]
    rest: Ratio


def _cyclotomic_factors(x: fmpz_poly, steps: int) -> Counter[int]:
    """How often the d-th cyclotomic polynomial in q divides x, for each d > 1."""
    counts: Counter[int] = Counter()
    for d in range(2, _LARGEST_BRACKET + 1):
        if d > 6 * x.degree():  # Up to the limit, the d-th has a degree of at least d/6.
            break
        factor = ratios.cyclotomic(d).inflate(steps)
        while x.degree() >= factor.degree() and (parts := divmod(x, factor))[1].is_zero():
            x, counts[d] = parts[0], counts[d] + 1
    return counts


def _covering(counts: Mapping[int, int], exact: bool) -> dict[int, int]:
    """Brackets whose product has these cyclotomic factors: just these, or else at least these."""
    left, powers = Counter(counts), {}
    for n in range(max(counts, default=0), 1, -1):
        if left[n] > 0 or exact and left[n]:
            powers[n] = left[n]
            left.subtract({d: powers[n] for d in range(2, n + 1) if n % d == 0})
    return powers


def factorizations(x: Ratio, roots: Atoms = NO_ROOT) -> Iterator[Factored]:
    """Ways to take brackets out of x. The first takes all; the others clear its denominator."""
    above, below = (_cyclotomic_factors(side, x.steps) for side in (x.top, x.bottom))
    both = Counter(above)
    both.subtract(below)
    denominator = {n: -p for n, p in _covering(below, exact=False).items()}
    choices = [_covering(both, exact=True), denominator]
    if roots:
        choices.append({n: -1 for n in roots if n > 0} | denominator)
    if below:
        choices.append(dict.fromkeys(range(2, max(below) + 1), -1) | denominator)
    for powers in choices:
        yield Factored(powers, x * ratios.brackets({n: -p for n, p in powers.items()}))


def _centred(x: fmpz_poly, steps: int) -> dict[Fraction, int]:
    """The coefficient of each power of q, with the highest and the lowest opposite."""
    return {Fraction(2 * n - x.degree(), 2 * steps): int(c) for n, c in enumerate(x.coeffs()) if c}


def _shortest(forms: list[Product]) -> Product:
    return min(forms, key=lambda form: len(form.text()))


def _polynomial(x: fmpz_poly, steps: int, shift: Fraction) -> Product:
    """q^shift times the centred x, in powers of q or, if it is symmetric, in brackets."""
    terms = dict(reversed(_centred(x, steps).items()))
    forms = [add(product(c, q_power(GENERIC, e + shift)) for e, c in terms.items())]
    if all(e.denominator < 3 and terms.get(-e) == c for e, c in terms.items()):
        # [n] - [n-2] is q^e + q^-e, where n = 2e + 1.
        sizes = range(int(2 * max(terms)) + 1, 0, -1)
        weights = {
            n: terms.get(Fraction(n - 1, 2), 0) - terms.get(Fraction(n + 1, 2), 0) for n in sizes
        }
        total = add(product(c, {Bracket(GENERIC, n): n > 1}) for n, c in weights.items())
        forms.insert(0, product(1, q_power(GENERIC, shift), total))
    return _shortest(forms)


def _root(halves: Mapping[int, int]) -> Product:
    """The product of [n]^(p/2): in brackets, in factorials, or in both."""
    last = max(halves, default=1)
    plain = {Bracket(GENERIC, n): p for n, p in sorted(halves.items())}
    steps = {n: halves.get(n, 0) - halves.get(n + 1, 0) for n in range(2, last + 1)}
    forms = [plain, {Bracket(GENERIC, n, n > 2): p for n, p in steps.items()}]
    for n in range(3, min(last, 60) + 1):
        if not (p := min((halves.get(m, 0) for m in range(2, n + 1)), key=abs)):
            break
        rest = {base: power - p * (base.n <= n) for base, power in plain.items()}
        forms.append(rest | {Bracket(GENERIC, n, True): p})
    return _shortest(list(map(root_of_powers, forms)))


def _offset(x: Ratio) -> Fraction:
    """The power of q that is left once both polynomials are centred."""
    return x.shift + Fraction(x.top.degree() - x.bottom.degree(), 2 * x.steps)


def _term(atoms: Atoms, x: Ratio) -> Product:
    front: list[Expression] = [ImaginaryUnit()] * (IMAGINARY in atoms)
    if (whole := prod(-n for n in atoms if n < 0)) > 1:
        front.append(Root(product(whole)))
    forms = []
    for powers, rest in factorizations(x, atoms):
        halves = Counter({n: 2 * p for n, p in powers.items()})
        halves.update(n for n in atoms if n > 0)
        below = _polynomial(rest.bottom, rest.steps, Fraction(0))
        inverse = Product(1 / below.coefficient, tuple((base, -n) for base, n in below.powers))
        above = _polynomial(rest.top, rest.steps, _offset(rest))
        forms.append(product(1, *front, above, _root(halves), inverse))
    return _shortest(forms)


def expression(terms: Terms) -> Product:
    return add(_term(atoms, terms[atoms]) for atoms in sorted(terms, key=sorted))


def to_sympy(terms: Terms) -> Any:
    """An expression in the symbol q, with each bracket under a root of its own."""
    import sympy

    q = sympy.Symbol("q")

    def centred(x: fmpz_poly, steps: int = 1) -> Any:
        return sympy.Add(*(c * q ** sympy.Rational(e) for e, c in _centred(x, steps).items()))

    total = []
    for atoms, x in terms.items():
        halves = Counter(n for n in atoms if n > 0)
        powers, rest = next(factorizations(x))
        halves.update({n: 2 * p for n, p in powers.items()})
        factors = [centred(fmpz_poly([1] * n)) ** sympy.Rational(p, 2) for n, p in halves.items()]
        factors += [sympy.I if n == IMAGINARY else sympy.sqrt(-n) for n in atoms if n < 0]
        factors += centred(rest.top, rest.steps), 1 / centred(rest.bottom, rest.steps)
        total.append(sympy.Mul(q ** sympy.Rational(_offset(rest)), *factors))
    return sympy.Add(*total)
