"""Box''' for every k: its closed form, its symmetries and its eigenvalues. Spins are doubled."""

from collections.abc import Callable, Iterator
from typing import Any

from qgroup_exact.identities.every_level.theorem import Equation, Statement, half_steps, settle
from qgroup_exact.identities.result import Proof
from qgroup_exact.lattice.operators import tadpole
from qgroup_exact.recoupling.unknown.integers import Label, Region
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel
from qgroup_exact.recoupling.unknown.surds import Surd

Element = Callable[..., Any]  # (kernel, control, new, old), as `box_element`

_METHOD = (
    "symbolic: the Racah formula as rational functions of q, on every region of the "
    "admissibility inequalities"
)


def box_element(kernel: Any, *spins: Any) -> Any:
    return tadpole.box_element(kernel, *(Label(x.region, x.form) for x in spins))


def _elementwise(text: str, element: Element, other: Element) -> Statement:
    """element = other, for all integers 2J, 2j and 2j', admissible or not."""

    def statement(region: Region) -> Iterator[Equation]:
        k, control, old = region.integer(), region.integer(2), region.integer()
        step = region.choose([1, -1, None]) or region.integer(2)
        if k < 0 or (not isinstance(step, int) and abs(step) == 1):
            return
        kernel, new = SymbolicKernel(k), old + step
        labels = {"k": k, "J": control / 2, "j": old / 2, "j'": new / 2}
        sides = element(kernel, control, new, old), other(kernel, control, new, old)
        yield Equation(text, labels, *sides)

    return statement


def closed_element(kernel: SymbolicKernel, control: Any, new: Any, old: Any) -> Surd:
    """The closed form that `closed_form` compares with the Racah formula."""
    if control % 2 or abs(new - old) != 1:
        return kernel.zero
    n, spin = min(new, old), control // 2
    if not 0 <= spin <= n < kernel.k - spin:
        return kernel.zero
    return kernel.phase(old - new) * kernel.root([n + 1 - spin, n + 2 + spin], [n + 1, n + 2])


def closed_form(formula: Element = closed_element) -> Proof:
    claim = (
        "With n = 2j, <j|Box'''|j+1/2> = -<j+1/2|Box'''|j> = "
        "i sqrt([n+1-J][n+2+J] / ([n+1][n+2])) for integer J with 0 <= J <= n < k-J. "
        "Every other element of Box''' is zero."
    )
    statement = _elementwise("<j'|Box'''|j> = its closed form", box_element, formula)
    return settle("closed-form", claim, _METHOD, statement)


def hermiticity(element: Element = box_element) -> Proof:
    claim = "Box''', the plaquette operator on a single loop, is Hermitian for every control J."
    statement = _elementwise(
        "<j'|Box'''|j> = conjugate(<j|Box'''|j'>)",
        element,
        lambda kernel, control, new, old: element(kernel, control, old, new).conjugate(),
    )
    return settle("hermiticity", claim, _METHOD, statement)


def _antisymmetric(element: Element) -> Statement:
    return _elementwise(
        "<j'|Box'''|j> = -<j|Box'''|j'>",
        element,
        lambda kernel, control, new, old: -element(kernel, control, old, new),
    )


def antisymmetry(element: Element = box_element) -> Proof:
    claim = "Box''' changes sign under transposition, for every control J."
    return settle("antisymmetry", claim, _METHOD, _antisymmetric(element))


def persymmetry(element: Element = box_element) -> Proof:
    claim = "Box''' is symmetric about its antidiagonal: j -> k/2 - j', j' -> k/2 - j preserves it."
    statement = _elementwise(
        "<j'|Box'''|j> = <k/2-j|Box'''|k/2-j'>",
        element,
        lambda kernel, control, new, old: element(kernel, control, kernel.k - old, kernel.k - new),
    )
    return settle("persymmetry", claim, _METHOD, statement)


def loop_levels(region: Region) -> Iterator[Equation]:
    """A lemma: the loop has the levels n = J..k-J for an integer control J >= 0, else none."""
    k, control, n = region.integer(), region.integer(2), region.integer()
    found = SymbolicKernel(k).admissible(n, n, control)
    expected = control % 2 == 0 and 0 <= control // 2 <= n <= k - control // 2
    labels = {"k": k, "J": control / 2, "j": n / 2}
    yield Equation("(j, j, J) is admissible = (J <= 2j <= k-J)", labels, found, expected)


def _recurrence(region: Region) -> Iterator[Equation]:
    """G's rows obey the eigenvalue equation of Box''', and its first column is its first row."""
    k, spin, n = region.integer(), region.integer(), region.integer()
    if not 0 <= spin <= n <= k - spin:
        return
    kernel: Any = SymbolicKernel(k)
    labels, total = {"k": k, "J": spin, "j": n / 2}, kernel.zero
    for other in n - 1, n + 1:
        if spin <= other <= k - spin:
            hop = kernel.root(*tadpole.hop(spin, min(n, other)))
            here, there = (tadpole.column_phase(kernel, spin, m) for m in (n, other))
            sides = there * box_element(kernel, 2 * spin, other, n), here * hop
            yield Equation("G's recurrence is that of Box'''", labels, *sides)
            above, below = tadpole.growth(spin, min(n, other))
            total += hop * (kernel.root(above, below) if other > n else kernel.root(below, above))
    top = tadpole.eigenvalue(kernel, spin)
    yield Equation("G's first column obeys the recurrence of its first row", labels, total, top)


def _ladder(kernel: SymbolicKernel, spin: Any, new: Any, old: Any) -> Surd:
    """<new|W|old>, for the real matrix W from the levels of the control J to those of J + 1."""
    if not spin < new < kernel.k - spin or abs(new - old) != 1:
        return kernel.zero
    if old < new:
        return kernel.root([new + 1 + spin, new + 2 + spin], [new, new + 1])
    return kernel.root([new - spin, new + 1 - spin], [new + 1, new + 2])


def spectrum(eigenvalue: Callable[..., Any] | None = None) -> Proof:
    """The steps of an induction on J, which proofs/5_every_level/spectrum.py completes."""
    value: Callable[..., Any] = eigenvalue or tadpole.eigenvalue

    def ends(region: Region) -> Iterator[Equation]:
        k, n = region.integer(), region.integer()
        if 0 <= n <= k:
            kernel = SymbolicKernel(k)
            sides = value(kernel, k - n), -value(kernel, n)
            yield Equation("lambda(k-2j) = -lambda(2j)", {"k": k, "j": n / 2}, *sides)

    def factorization(region: Region) -> Iterator[Equation]:
        k, spin, old = region.integer(), region.integer(), region.integer()
        above, new = region.choose([0, 1]), old + region.choose([-2, 0, 2])
        lowest = spin + above
        if not (0 <= 2 * spin < k and all(lowest <= n <= k - lowest for n in (old, new))):
            return
        kernel = SymbolicKernel(k)
        element: Element = box_element
        total = kernel.zero
        for n in old - 1, old + 1:
            left, right = (
                _ladder(kernel, spin, *((x, n) if above else (n, x))) for x in (new, old)
            )
            total += left * right
            total += element(kernel, 2 * lowest, new, n) * element(kernel, 2 * lowest, n, old)
        top = value(kernel, spin)
        text = "W W^T + Box'''(J+1)^2" if above else "W^T W + Box'''(J)^2"
        labels = {"k": k, "J": spin, "j": old / 2, "j'": new / 2}
        square = top * top if new == old else kernel.zero
        yield Equation(f"{text} = lambda(J)^2", labels, total, square)

    return settle(
        "spectrum",
        "For each integer control J, the eigenvalues of Box''' are 2cos(pi (n+1)/(k+2)) for "
        "n = J..k-J, once each. G's recurrence is their eigenvalue equation, and its first column "
        "obeys that of the largest.",
        "symbolic: lambda(J)^2 - Box'''^2 is W^T W at the control J and W W^T at J+1, from the "
        "Racah formula; then induction on J",
        half_steps,
        loop_levels,
        ends,
        _antisymmetric(box_element),
        factorization,
        _recurrence,
    )
