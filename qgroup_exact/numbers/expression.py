"""Formulas as small trees, rendered as text, LaTeX or SymPy."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import fmpz

from qgroup_exact.numbers.radicals import split_square

if TYPE_CHECKING:
    import sympy

    from qgroup_exact.numbers.field import Field


class Expression:
    """A formula. Subclasses give `render` and `to_sympy`."""

    def render(self, latex: bool) -> str:
        raise NotImplementedError

    def to_sympy(self) -> sympy.Expr:
        raise NotImplementedError

    def text(self) -> str:
        return self.render(False)

    def latex(self) -> str:
        return self.render(True)


@dataclass(frozen=True)
class ImaginaryUnit(Expression):
    def render(self, latex: bool) -> str:
        return "i"

    def to_sympy(self) -> sympy.Expr:
        import sympy

        return sympy.I


@dataclass(frozen=True)
class Bracket(Expression):
    """[n], or [n]! if `factorial`."""

    field: Field
    n: int
    factorial: bool = False

    def render(self, latex: bool) -> str:
        k = self.field.order - 2
        level = "" if not self.field.mixed else f"_{{{k}}}" if latex else f"_{k}"
        return f"[{self.n}]{level}{'!' * self.factorial}"

    def to_sympy(self) -> sympy.Expr:
        import sympy

        factors = range(1, self.n + 1) if self.factorial else [self.n]
        if not self.field.order:
            return sympy.Integer(math.prod(factors))
        angle = sympy.pi / self.field.order
        return sympy.Mul(*(sympy.sin(n * angle) / sympy.sin(angle) for n in factors))


@dataclass(frozen=True)
class Root(Expression):
    radicand: Expression

    def render(self, latex: bool) -> str:
        inside = self.radicand.render(latex)
        return rf"\sqrt{{{inside}}}" if latex else f"sqrt({inside})"

    def to_sympy(self) -> sympy.Expr:
        import sympy

        return sympy.sqrt(self.radicand.to_sympy())


@dataclass(frozen=True)
class Power(Expression):
    """A positive formula to a fractional power."""

    base: Expression
    exponent: Fraction

    def render(self, latex: bool) -> str:
        base = self.base.render(latex)
        if not base.isdigit():
            base = rf"\left({base}\right)" if latex else f"({base})"
        return f"{base}^{{{self.exponent}}}" if latex else f"{base}^({self.exponent})"

    def to_sympy(self) -> sympy.Expr:
        import sympy

        return self.base.to_sympy() ** sympy.Rational(*self.exponent.as_integer_ratio())


@dataclass(frozen=True)
class Product(Expression):
    """A rational number times nonzero integer powers of formulas."""

    coefficient: Fraction
    powers: tuple[tuple[Expression, int], ...] = ()

    def render(self, latex: bool) -> str:
        size = abs(self.coefficient)
        top = [(base, n) for base, n in self.powers if n > 0]
        bottom = [(base, -n) for base, n in self.powers if n < 0]
        sign = "-" if self.coefficient < 0 else ""
        if not bottom and size.denominator == 1:
            return sign + _line(size.numerator, top, latex, enclosed=not sign)
        above = _line(size.numerator, top, latex, enclosed=latex)
        below = _line(size.denominator, bottom, latex, enclosed=latex)
        if latex:
            return rf"{sign}\frac{{{above}}}{{{below}}}"
        several = len(bottom) + (size.denominator > 1) > 1
        return f"{sign}{above}/({below})" if several else f"{sign}{above}/{below}"

    def to_sympy(self) -> sympy.Expr:
        import sympy

        factors = (base.to_sympy() ** n for base, n in self.powers)
        return sympy.Rational(*self.coefficient.as_integer_ratio()) * sympy.Mul(*factors)


@dataclass(frozen=True)
class Sum(Expression):
    """Two or more terms; build it with `add`."""

    terms: tuple[Product, ...]

    def render(self, latex: bool) -> str:
        first, *rest = (term.render(latex) for term in self.terms)
        return first + "".join(text if text[0] == "-" else "+" + text for text in rest)

    def to_sympy(self) -> sympy.Expr:
        import sympy

        return sympy.Add(*(term.to_sympy() for term in self.terms))


def _line(integer: int, powers: list[tuple[Expression, int]], latex: bool, enclosed: bool) -> str:
    """One side of a fraction. A sum needs no parentheses if it is alone and `enclosed`."""
    pieces = [str(fmpz(integer))] if integer != 1 or not powers else []  # int's str has a limit.
    alone = enclosed and len(pieces) + len(powers) == 1
    for base, n in powers:
        text = base.render(latex)
        if isinstance(base, Sum) and not (alone and n == 1):
            text = rf"\left({text}\right)" if latex else f"({text})"
        text = r"\cdot " * (latex and bool(pieces) and text[0].isdigit()) + text
        pieces.append(text if n == 1 else f"{text}^{{{n}}}" if latex else f"{text}^{n}")
    return "".join(pieces) if latex else "*".join(pieces)


def product(coefficient: Fraction | int, *factors: Expression | Mapping[Any, int]) -> Product:
    """Multiply formulas and tables of powers, flattening nested products."""
    total = Fraction(coefficient)
    powers: dict[Expression, int] = {}
    for factor in factors:
        items: Iterable[tuple[Expression, int]]
        if isinstance(factor, Product):
            total, items = total * factor.coefficient, factor.powers
        else:
            items = [(factor, 1)] if isinstance(factor, Expression) else factor.items()
        for base, n in items:
            powers[base] = powers.get(base, 0) + n
    ordered = sorted(powers.items(), key=lambda item: not isinstance(item[0], ImaginaryUnit))
    return Product(total, tuple((base, n) for base, n in ordered if n))


def add(terms: Iterable[Product]) -> Product:
    """A sum with its rational content taken out, and a positive term first."""
    flat: list[Product] = []
    for term in terms:
        match term.powers:
            case ((Sum(parts), 1),):
                flat += [product(term.coefficient, part) for part in parts]
            case _ if term.coefficient:
                flat.append(term)
    if len(flat) < 2:
        return flat[0] if flat else product(0)
    content = Fraction(
        math.gcd(*(term.coefficient.numerator for term in flat)),
        math.lcm(*(term.coefficient.denominator for term in flat)),
    )
    if all(term.coefficient < 0 for term in flat):
        content = -content
    flat = [product(1 / content, term) for term in flat]
    flat.insert(0, flat.pop(next(n for n, term in enumerate(flat) if term.coefficient > 0)))
    return product(content, Sum(tuple(flat)))


def inverse(x: Product) -> Product:
    powers = (
        (Power(base.base, -base.exponent), n) if isinstance(base, Power) else (base, -n)
        for base, n in x.powers
    )
    return Product(1 / x.coefficient, tuple(powers))


def shortest(forms: Iterable[Product]) -> Product:
    """The first of the forms with the fewest characters."""
    return min(forms, key=lambda form: len(form.text()))


def rational_root(x: Fraction) -> Product:
    """sqrt(x) as a rational times the root of a square-free integer."""
    if not x:
        return product(0)
    outside, factors = split_square(x.numerator * x.denominator)
    roots = [Root(product(math.prod(factors)))] if factors else []
    return product(Fraction(outside, x.denominator), *roots)


def root(x: Product) -> Product:
    """The square root of a product of positive formulas, with no square left under it."""
    ratio = x.coefficient.as_integer_ratio()
    (top, above), (bottom, below) = map(split_square, ratio)
    outside = product(Fraction(top, bottom), {base: int(n / 2) for base, n in x.powers})
    scale = Fraction(math.prod(above), math.prod(below))
    odd = {base: 1 if n > 0 else -1 for base, n in x.powers if n % 2}
    match list(odd.items()):
        case []:
            return product(1, rational_root(scale), outside)
        case [(Root(Product(d, ())), 1)]:
            forms = (
                product(1, rational_root(x.coefficient * d**n), Power(product(d), exponent))
                for n in (0, 1, -1, 2)
                for exponent in [Fraction(1 - 2 * n, 4)]
            )
            return shortest(forms)
        case [(Root(inner), n)] if "[" not in inner.text():
            return product(1, outside, rational_root(scale), Power(inner, Fraction(n, 4)))
        case [(Sum(terms), 1)] if scale != 1:
            spread = Sum(tuple(product(math.prod(above + below), term) for term in terms))
            cleared = product(Fraction(1, scale.denominator), Root(spread))
            return product(1, outside, shortest([product(1, Root(product(scale, odd))), cleared]))
    if scale.numerator == 1 and all(n < 0 for n in odd.values()):
        return product(1, outside, inverse(product(1, Root(inverse(product(scale, odd))))))
    return product(1, outside, Root(product(scale, odd)))


def root_of_powers(powers: Mapping[Bracket, int]) -> Product:
    """The square root of a product of brackets."""
    return root(product(1, powers))
