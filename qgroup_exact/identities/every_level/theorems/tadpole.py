"""Box''' for every k: its closed form, its symmetries and its eigenvalues. Spins are doubled."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from qgroup_exact.identities.every_level.theorem import Equation, Statement, reused, settle
from qgroup_exact.identities.every_level.theorems.foundations import GROUNDS, checked
from qgroup_exact.identities.every_level.theorems.operators import boxes, corner
from qgroup_exact.identities.result import Proof
from qgroup_exact.identities.statements.tadpole import ANTISYMMETRY, PERSYMMETRY, SPECTRUM
from qgroup_exact.lattice.operators import plaquette, tadpole
from qgroup_exact.recoupling.unknown.integers import Label, Region
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel
from qgroup_exact.recoupling.unknown.surds import Surd

Element = Callable[..., Any]  # (kernel, control, new, old), as `box_element`

_METHOD = (
    "symbolic: the Racah formula as rational functions of q, on every region of the "
    "admissibility inequalities"
)
ASSEMBLED = 6  # the levels at which the loops that build Box''' and G are tried as well


def _keys(*spins: Any) -> tuple[Any, ...]:
    return tuple(Label(x.region, x.form) for x in spins)


def box_element(kernel: Any, control: Any, new: Any, old: Any) -> Any:
    """<j'|Box'''|j>, from the whole image of the state."""
    image = tadpole.loop_action(kernel)(_keys(control, old))
    return sum((value for row, value in image.items() if row == (control, new)), kernel.zero)


def _elementwise(text: str, other: Element) -> Statement:
    """An element of Box''' equals the other, for all integers 2J, 2j and 2j', admissible or not."""

    @reused
    def statement(region: Region) -> Iterator[Equation]:
        k, control, old = region.integer(), region.integer(2), region.integer()
        step = region.choose([1, -1, None]) or region.integer(2)
        if k < 0 or (not isinstance(step, int) and abs(step) == 1):
            return
        kernel, new = SymbolicKernel(k), old + step
        labels = {"k": k, "J": control / 2, "j": old / 2, "j'": new / 2}
        sides = box_element(kernel, control, new, old), other(kernel, control, new, old)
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


def closed_form() -> Proof:
    claim = (
        "With n = 2j, <j|Box'''|j+1/2> = -<j+1/2|Box'''|j> = "
        "i sqrt([n+1-J][n+2+J] / ([n+1][n+2])) for integer J with 0 <= J <= n < k-J. "
        "Every other element of Box''' is zero."
    )
    statement = _elementwise("<j'|Box'''|j> = its closed form", closed_element)
    proof = settle("closed-form", claim, _METHOD, statement, premises=_GROUNDS)
    return checked(proof, ANTISYMMETRY, ASSEMBLED)


hermitian = _elementwise(
    "<j'|Box'''|j> = conjugate(<j|Box'''|j'>)",
    lambda kernel, control, new, old: box_element(kernel, control, old, new).conjugate(),
)
_antisymmetric = _elementwise(
    "<j'|Box'''|j> = -<j|Box'''|j'>",
    lambda kernel, control, new, old: -box_element(kernel, control, old, new),
)
_tridiagonal = _elementwise(
    "<j'|Box'''|j> = 0 unless j' = j +- 1/2 and both are levels of the loop",
    lambda kernel, control, new, old: (
        box_element(kernel, control, new, old)
        if abs(new - old) == 1 and all(kernel.admissible(n, n, control) for n in (new, old))
        else kernel.zero
    ),
)


def antisymmetry() -> Proof:
    claim = "Box''' changes sign under transposition, for every control J."
    proof = settle("antisymmetry", claim, _METHOD, _antisymmetric, premises=_GROUNDS)
    return checked(proof, ANTISYMMETRY, ASSEMBLED)


def persymmetry() -> Proof:
    claim = "Box''' is symmetric about its antidiagonal: j -> k/2 - j', j' -> k/2 - j preserves it."
    statement = _elementwise(
        "<j'|Box'''|j> = <k/2-j|Box'''|k/2-j'>",
        lambda kernel, control, new, old: box_element(
            kernel, control, kernel.k - old, kernel.k - new
        ),
    )
    proof = settle("persymmetry", claim, _METHOD, statement, premises=_GROUNDS)
    return checked(proof, PERSYMMETRY, ASSEMBLED)


def loop_levels(region: Region) -> Iterator[Equation]:
    """A lemma: the loop has the levels n = J..k-J for an integer control J >= 0, else none."""
    k, control, n = region.integer(), region.integer(2), region.integer()
    found = SymbolicKernel(k).admissible(n, n, control)
    expected = control % 2 == 0 and 0 <= control // 2 <= n <= k - control // 2
    labels = {"k": k, "J": control / 2, "j": n / 2}
    yield Equation("(j, j, J) is admissible = (J <= 2j <= k-J)", labels, found, expected)


def _neighbours(region: Region) -> tuple[Any, Any, list[Any], dict[str, Any]]:
    """A kernel that lists any two neighbouring spins, a control, and its levels among those."""
    k, control, n = region.integer(), region.integer(2), region.integer()
    kernel: Any = SymbolicKernel(k)
    spins = [x for x in (n, n + 1) if 0 <= x <= k]
    kernel.levels = lambda: spins
    levels = [x for x in spins if kernel.admissible(x, x, control)]
    return kernel, control, levels, {"k": k, "J": control / 2, "j": n / 2}


def _listed(text: str, labels: Any, found: Sequence[Any], wanted: list[Any]) -> Iterator[Equation]:
    yield Equation(f"the number of {text}", labels, len(found), len(wanted))
    for sides in zip(found, wanted, strict=False):
        yield Equation(f"the {text} are listed", labels, *sides)


@reused
def _matrix(region: Region) -> Iterator[Equation]:
    """The loops that list a control's levels and the elements of Box'''."""
    kernel, control, levels, labels = _neighbours(region)
    yield from _listed("loop's levels", labels, tadpole.loop_levels(kernel, control), levels)
    key, *spins = _keys(control, *kernel.levels())
    kernel.levels = lambda: spins
    found = [x for row in tadpole.box_matrix(kernel, key) for x in row]
    wanted = [box_element(kernel, control, new, old) for new in levels for old in levels]
    yield from _listed("elements", labels, found, wanted)


@reused
def _diagonal(region: Region) -> Iterator[Equation]:
    """The loop that lists a control's eigenvalues."""
    kernel, control, levels, labels = _neighbours(region)
    wanted = [tadpole.eigenvalue(kernel, x) for x in levels]
    yield from _listed("eigenvalues", labels, tadpole.eigenvalues(kernel, control), wanted)


# What every theorem about Box''' needs of the code that assembles it.
_GROUNDS = corner, boxes(lambda: [plaquette.polygon(1)]), _matrix, *GROUNDS


def _cosine(kernel: SymbolicKernel, n: Any) -> Surd:
    """lambda(n) = 2cos(pi (n+1)/(k+2))."""
    return kernel.q_power((n + 1) / 2) + kernel.q_power(-(n + 1) / 2)


@reused
def _eigenvalues(region: Region) -> Iterator[Equation]:
    k, n = region.integer(), region.integer()
    if 0 <= n <= k:
        kernel: Any = SymbolicKernel(k)
        labels, two = {"k": k, "j": n / 2}, kernel.bracket(2)
        below, here, above = (_cosine(kernel, n + step) for step in (-1, 0, 1))
        yield Equation("G's eigenvalue is lambda(2j)", labels, tadpole.eigenvalue(kernel, n), here)
        yield Equation("lambda(k-2j) = -lambda(2j)", labels, _cosine(kernel, k - n), -here)
        yield Equation("lambda(2j-1) + lambda(2j+1)", labels, below + above, two * here)
        yield Equation("lambda(2j-1) lambda(2j+1)", labels, below * above, here**2 + two**2 - 4)


def _hop(kernel: SymbolicKernel, spin: Any, new: Any, old: Any) -> Surd:
    """<new|H|old>, for the real matrix H whose recurrence builds G."""
    if abs(new - old) != 1 or not all(spin <= n <= kernel.k - spin for n in (new, old)):
        return kernel.zero
    return kernel.root(*tadpole.hop(spin, min(new, old)))


@reused
def _recurrence(region: Region) -> Iterator[Equation]:
    """H is Box''' but for G's phases, and obeys what duality.py needs."""
    k, spin, n = region.integer(), region.integer(), region.integer()
    if not 0 <= spin <= n <= k - spin:
        return
    kernel: Any = SymbolicKernel(k)
    labels, two = {"k": k, "J": spin, "j": n / 2}, kernel.bracket(2)
    here: Any = tadpole.column_phase(kernel, spin, n)
    first = second = kernel.zero
    yield Equation("G's phases have modulus 1", labels, here * here.conjugate(), kernel.one)
    for other in (x for x in (n - 1, n + 1) if spin <= x <= k - spin):
        hop, there = _hop(kernel, spin, other, n), tadpole.column_phase(kernel, spin, other)
        sides = there * box_element(kernel, 2 * spin, other, n), here * hop
        yield Equation("G's recurrence is that of Box'''", labels, *sides)
        term = hop * kernel.root(*tadpole.growth(spin, min(n, other))) ** (1 if other > n else -1)
        first, second = first + term, second + term * _cosine(kernel, other)
    value = _cosine(kernel, n)
    yield Equation("H u = lambda(J) u", labels, first, _cosine(kernel, spin))
    if 2 * spin < k:
        yield Equation("H L u = lambda(J+1) L u", labels, second, _cosine(kernel, spin + 1) * value)
    for new in n - 2, n, n + 2:
        total = sum(
            _hop(kernel, spin, new, x)
            * _hop(kernel, spin, x, n)
            * (value - two * _cosine(kernel, x) + _cosine(kernel, new))
            for x in (n - 1, n + 1)
        )
        text, rest = "H H L - [2] H L H + L H H = (4 - [2]^2) L", (4 - two**2) * value
        yield Equation(text, {**labels, "j'": new / 2}, total, rest if new == n else kernel.zero)


def _ladder(kernel: SymbolicKernel, spin: Any, new: Any, old: Any) -> Surd:
    """<new|W|old>, for the real matrix W from the levels of the control J to those of J + 1."""
    if not spin < new < kernel.k - spin or abs(new - old) != 1:
        return kernel.zero
    if old < new:
        return kernel.root([new + 1 + spin, new + 2 + spin], [new, new + 1])
    return kernel.root([new - spin, new + 1 - spin], [new + 1, new + 2])


@reused
def _factorization(region: Region) -> Iterator[Equation]:
    k, spin, old = region.integer(), region.integer(), region.integer()
    above, new = region.choose([0, 1]), old + region.choose([-2, 0, 2])
    lowest = spin + above
    if not (0 <= 2 * spin < k and all(lowest <= n <= k - lowest for n in (old, new))):
        return
    kernel = SymbolicKernel(k)
    total = kernel.zero
    for n in old - 1, old + 1:
        left, right = (_ladder(kernel, spin, *((x, n) if above else (n, x))) for x in (new, old))
        total += left * right
        total += box_element(kernel, 2 * lowest, new, n) * box_element(kernel, 2 * lowest, n, old)
    text = "W W^T + Box'''(J+1)^2" if above else "W^T W + Box'''(J)^2"
    labels = {"k": k, "J": spin, "j": old / 2, "j'": new / 2}
    square = _cosine(kernel, spin) ** 2 if new == old else kernel.zero
    yield Equation(f"{text} = lambda(J)^2", labels, total, square)


PREMISES = (
    *(_eigenvalues, _tridiagonal, _antisymmetric, _recurrence, _factorization),
    *(loop_levels, _diagonal, *_GROUNDS),
)
LEMMAS = "5_every_level/spectrum.py", "5_every_level/duality.py"


def spectrum() -> Proof:
    proof = settle(
        "spectrum",
        "For each integer control J, the eigenvalues of Box''' are 2cos(pi (n+1)/(k+2)) for "
        "n = J..k-J, once each. G, which its first column and its recurrence define, is unitary "
        "and diagonalizes Box'''.",
        "symbolic: lambda(J)^2 - Box'''^2 is W^T W at the control J and W W^T at J+1, so induction "
        "on J gives the eigenvalues; an Askey-Wilson relation gives the norms of G's rows",
        premises=PREMISES,
        lemmas=LEMMAS,
    )
    return checked(proof, SPECTRUM, ASSEMBLED)
