"""One cell as plain text or as LaTeX math."""

from collections.abc import Callable
from fractions import Fraction

from qgroup_exact.numbers.expression import Expression
from qgroup_exact.numbers.forms import radical_form
from qgroup_exact.numbers.number import Number
from qgroup_exact.numbers.readout import decimal_text, rounded_text
from qgroup_exact.reports.content import Cell, Estimate, Name, spin_latex

VALUES = "exact", "brackets", "decimal", "both", "radicals"
_NO_RADICALS = (
    "Values that are not written in square roots cannot be: their degree is not a power of two."
)


def is_matrix(cell: Cell) -> bool:
    return isinstance(cell, tuple) and isinstance(cell[0], tuple)


class Style:
    """Writes cells with numbers in one of the forms in `VALUES`.

    Once they are written, `note` says what a reader must know of that, if anything.
    """

    def __init__(self, values: str, digits: int) -> None:
        self.values = values
        self.digits = digits
        self.note = ""
        self._forms: dict[object, Expression] = {}

    def form(self, x: Number) -> Expression:
        """An exact formula. Finding one is slow, and tables repeat their values."""
        key = x._field, x
        if self.values == "brackets" or self.values == "both":
            key += (x._origin,)  # type: ignore[assignment]
        if key not in self._forms:
            form = radical_form(x._field, x._terms) if self.values == "radicals" else None
            if form is None and self.values == "radicals":
                self.note = _NO_RADICALS
            self._forms[key] = form or x._expression(self.values == "brackets")
        return self._forms[key]

    def decimal(self, x: Number, latex: bool = False) -> str:
        """The real and imaginary parts, each correctly rounded."""
        return rounded_text(x, self.digits, latex)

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
            return decimal_text(cell.shortened(self.digits), latex=False)
        return "" if cell is None else str(cell)

    def math(self, cell: Cell, number: Callable[[Number], str] | None = None) -> str:
        """LaTeX for math mode, in the part of it that MathJax and KaTeX also know."""
        match cell:
            case Number():
                return number(cell) if number else self.number(cell, latex=True)
            case Name():
                return cell.latex
            case Estimate():
                return decimal_text(cell.shortened(self.digits), latex=True)
            case Fraction():
                return spin_latex(cell)
            case tuple() if is_matrix(cell):  # Square brackets would read as a q-number.
                rows = (" & ".join(self.math(x, number) for x in row) for row in cell)  # type: ignore
                return r"\begin{pmatrix}" + r" \cr ".join(rows) + r"\end{pmatrix}"
            case tuple():
                return ", ".join(self.math(x, number) for x in cell)
        return self.text(cell)
