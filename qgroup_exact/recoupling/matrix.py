"""One block of an F-move, as a matrix."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from qgroup_exact.numbers.number import Number

if TYPE_CHECKING:
    import sympy
    from numpy.typing import NDArray


class FMatrix(NamedTuple):
    """One block of an F-move: `entries[m][n]` is [a b rows[m]; c d columns[n]].

    `numpy.array` of it holds floats, and `sympy.Matrix` of it is exact.

    >>> from qgroup_exact import SU2k
    >>> f = SU2k(3).f_matrix(1, 1, 1, 1)
    >>> (f @ f.T).entries, f @ [1, 0]
    (((1, 0), (0, 1)), ((sqrt(5)-1)/2, -sqrt((sqrt(5)-1)/2)))
    """

    rows: tuple[Fraction, ...]
    columns: tuple[Fraction, ...]
    entries: tuple[tuple[Number, ...], ...]

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self.rows), len(self.columns)

    @property
    def T(self) -> FMatrix:
        """The transpose, which for an F-move is its inverse."""
        return FMatrix(self.columns, self.rows, tuple(zip(*self.entries, strict=True)))

    def to_numpy(self) -> NDArray[Any]:
        """The entries, correctly rounded: as floats, or as complex numbers if one is not real."""
        import numpy as np

        real = all(x.is_real() for row in self.entries for x in row)
        return self.__array__().astype(np.float64 if real else np.complex128)

    def to_sympy(self) -> sympy.Matrix:
        """The exact matrix."""
        import sympy

        return sympy.Matrix(*self.shape, [x.to_sympy() for row in self.entries for x in row])

    def latex(self) -> str:
        """LaTeX for math mode, without the dollar signs."""
        rows = (" & ".join(x.latex() for x in row) for row in self.entries)
        return r"\begin{pmatrix}" + r" \cr ".join(rows) + r"\end{pmatrix}"

    def __matmul__(self, other: Any) -> Any:
        """Exactly, with an `FMatrix`, a SymPy matrix, or a vector or rows as lists or tuples."""
        if isinstance(other, FMatrix):
            return FMatrix(self.rows, other.columns, self @ other.entries)
        if not isinstance(other, list | tuple):
            return self._like(other) @ other
        if len(other) != len(self.columns):
            raise ValueError(
                f"a matrix of {len(self.columns)} columns does not multiply one of {len(other)} "
                "rows; compare the spins of its columns with those of the other's rows"
            )
        if other and isinstance(other[0], list | tuple):
            return tuple(zip(*(self @ column for column in zip(*other, strict=True)), strict=True))
        return tuple(sum(x * y for x, y in zip(row, other, strict=True)) for row in self.entries)

    def __rmatmul__(self, other: Any) -> Any:
        if not isinstance(other, list | tuple):
            return other @ self._like(other)
        if other and isinstance(other[0], list | tuple):
            return tuple(self.T @ row for row in other)
        return self.T @ other

    def _like(self, other: Any) -> Any:
        """This matrix in the library of `other`, exact if that can be."""
        if getattr(other, "is_Matrix", False):
            return self.to_sympy()
        return self.__array__() if getattr(other, "dtype", None) == "O" else self.to_numpy()

    # NumPy asks for the interface first, and gets floats. SymPy asks only for the array.
    @property
    def __array_interface__(self) -> dict[str, Any]:
        values = self.to_numpy()
        return {"version": 3, "shape": self.shape, "typestr": values.dtype.str, "data": values}

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        import numpy as np

        return np.array(self.entries, dtype or object).reshape(self.shape)

    def _sympy_(self) -> sympy.ImmutableMatrix:
        return self.to_sympy().as_immutable()

    def _latex(self, printer: object) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        e, f = (", ".join(map(str, spins)) for spins in (self.rows, self.columns))
        return rf"$\displaystyle {self.latex()} \quad e = {e}; \enspace f = {f}$" if e else "$()$"
