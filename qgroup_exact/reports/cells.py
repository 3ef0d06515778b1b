"""One cell as plain text or as LaTeX math."""

from decimal import Decimal
from fractions import Fraction

from qgroup_exact.numbers.expression import Expression
from qgroup_exact.numbers.number import Number
from qgroup_exact.reports.content import Cell, Estimate, Name

VALUES = "exact", "brackets", "decimal", "both"


def is_matrix(cell: Cell) -> bool:
    return isinstance(cell, tuple) and isinstance(cell[0], tuple)


class Style:
    """Writes cells with numbers in one of the forms in `VALUES`."""

    def __init__(self, values: str, digits: int) -> None:
        self.values = values
        self.digits = digits
        self._forms: dict[object, Expression] = {}

    def form(self, x: Number) -> Expression:
        """An exact formula. Finding one is slow, and tables repeat their values."""
        key = x._field, x
        if self.values == "brackets" or self.values == "both":
            key += (x._origin,)  # type: ignore[assignment]
        if key not in self._forms:
            self._forms[key] = x._expression(self.values == "brackets")
        return self._forms[key]

    def decimal(self, x: Number, latex: bool = False) -> str:
        """The real and imaginary parts, each correctly rounded."""
        if x.is_real():
            return _decimal(x.to_decimal(self.digits), latex)
        real, imaginary = self.decimal(x.real, latex), self.decimal(x.imag, latex) + "i"
        if real == "0":
            return imaginary
        return real + "+" * (imaginary[0] != "-") + imaginary

    def number(self, x: Number, latex: bool) -> str:
        if self.values == "decimal":
            return self.decimal(x, latex)
        exact = self.form(x).render(latex)
        if self.values != "both" or exact.lstrip("-").isdigit() or exact.lstrip("-") == "i":
            return exact
        return exact + (r"\approx " if latex else " ~ ") + self.decimal(x, latex)

    def text(self, cell: Cell) -> str:
        if isinstance(cell, Number):
            return self.number(cell, latex=False)
        if isinstance(cell, tuple):
            return f"({', '.join(map(self.text, cell))})"
        if isinstance(cell, Estimate):
            return _decimal(cell.shortened(self.digits), latex=False)
        return "" if cell is None else str(cell)

    def math(self, cell: Cell) -> str:
        """LaTeX for math mode, in the part of it that MathJax and KaTeX also know."""
        match cell:
            case Number():
                return self.number(cell, latex=True)
            case Name():
                return cell.latex
            case Estimate():
                return _decimal(cell.shortened(self.digits), latex=True)
            case Fraction() if cell.denominator > 1:
                return rf"\tfrac{{{cell.numerator}}}{{{cell.denominator}}}"
            case tuple() if is_matrix(cell):
                rows = (" & ".join(map(self.math, row)) for row in cell)  # type: ignore[arg-type]
                return r"\begin{bmatrix}" + r" \cr ".join(rows) + r"\end{bmatrix}"
            case tuple():
                return r",\enspace ".join(map(self.math, cell))
        return self.text(cell)


def _decimal(x: Decimal, latex: bool) -> str:
    mantissa, _, exponent = format(x, "g" if x else "f").partition("e")
    if not exponent:
        return mantissa
    return mantissa + (rf"\times 10^{{{int(exponent)}}}" if latex else f"e{int(exponent)}")
