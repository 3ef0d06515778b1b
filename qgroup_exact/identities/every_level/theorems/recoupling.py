"""The symmetries, the pentagon and orthogonality of F, for every k. Spins are doubled."""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import Any

from qgroup_exact.identities.every_level.theorem import Equation, reused, settle
from qgroup_exact.identities.every_level.theorems.foundations import (
    GROUNDS,
    admissible,
    checked,
    level,
    shown,
    unknowns,
)
from qgroup_exact.identities.result import Proof
from qgroup_exact.identities.statement import Case, Identity, Method, level_pairs
from qgroup_exact.identities.statements import pentagon as five
from qgroup_exact.identities.statements.symmetries import NAMES, SYMMETRIES, TRIADS, relations
from qgroup_exact.lattice.states.labellings import labellings
from qgroup_exact.recoupling.exact import root_of_brackets
from qgroup_exact.recoupling.kernel import Kernel, Labels
from qgroup_exact.recoupling.unknown.integers import Region
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel
from qgroup_exact.recoupling.unknown.surds import Surd

_SCALED = "[a b e; c d f] = (-1)^(a+b+c+d) sqrt(D(e) D(f)) {a b e; c d f}"


def v(kernel: SymbolicKernel, n: Any) -> Surd:
    """v_j = (-1)^-j sqrt(D(j))."""
    return kernel.phase(-n) * kernel.root([n + 1])


@reused
def _symmetries(region: Region) -> Iterator[Equation]:
    """Where a symbol is not allowed, neither are its images, as triads are symmetric."""
    kernel, spins = level(region), unknowns(region, NAMES)
    a, b, e, c, d, f = labels = tuple(spins.values())
    if not kernel.allowed(*labels):
        return
    where, six_j = shown(kernel, spins), kernel.six_j(*labels)
    for text, lhs, rhs in relations(kernel.f, lambda n: v(kernel, n), labels):
        yield Equation(text, where, lhs, rhs)
    for image in "baedcf", "aebcfd", "cdeabf":
        text = "{{a b e; c d f}} = {{{} {} {}; {} {} {}}}".format(*image)
        yield Equation(text, where, six_j, kernel.six_j(*map(spins.get, image)))
    scaled = kernel.phase(a + b + c + d) * kernel.root([e + 1, f + 1]) * six_j
    yield Equation(_SCALED, where, kernel.f(*labels), scaled)


def _exact_six_j(kernel: Kernel, task: Labels) -> Iterator[Case]:
    for labels in labellings(kernel, NAMES, TRIADS, {"a": task[0], "b": task[1]}):
        a, b, e, c, d, f = labels
        scale = kernel.phase(a + b + c + d) * root_of_brackets(kernel.field, e + 1, f + 1)
        yield _SCALED, NAMES, labels, kernel.f(*labels), scale * kernel.six_j(*labels)


def symmetries() -> Proof:
    proof = settle(
        "symmetries",
        f"{SYMMETRIES.claim} The 6j symbol has the 24 symmetries of the tetrahedron, and "
        f"{_SCALED}.",
        "symbolic: both Racah sums agree term by term, with k and all six spins unknown",
        _symmetries,
        premises=GROUNDS,
    )
    exact = Method("exhaustive", level_pairs, _exact_six_j, 4)
    return checked(proof, Identity("symmetries", _SCALED, exact), exact.limit)


@reused
def _mirror(region: Region) -> Iterator[Equation]:
    kernel, spins = level(region), unknowns(region, NAMES)
    a, b, e, c, d, f = labels = tuple(spins.values())
    if kernel.allowed(*labels):
        where, value = shown(kernel, spins), kernel.f(*labels)
        yield Equation("[a b e; c d f] = [d c e; b a f]", where, value, kernel.f(d, c, e, b, a, f))
        yield Equation("[a b e; c d f] is real", where, value, value.conjugate())


@reused
def _spin_zero(region: Region) -> Iterator[Equation]:
    kernel, spins = level(region), unknowns(region, "abe")
    a, b, e = spins.values()
    if kernel.admissible(a, b, e):
        value = kernel.f(a, b, e, 0, e, b)
        yield Equation("[a b e; 0 e b] = 1", shown(kernel, spins), value, kernel.one)


@reused
def orthogonal(region: Region) -> Iterator[Equation]:
    """Each channel meets the spin 1/2 at one vertex, so `fusion` leaves it two values."""
    kernel, spins = level(region), unknowns(region, "abd")
    (a, b, d), ok = spins.values(), kernel.admissible
    rows = [e for e in (d - 1, d + 1) if ok(a, b, e) and ok(1, d, e)]
    columns = [f for f in (b - 1, b + 1) if ok(a, d, f) and ok(1, b, f)]
    matrix = [[kernel.f(a, b, e, 1, d, f) for f in columns] for e in rows]
    transpose = [[row[n] for row in matrix] for n in range(len(columns))]
    for text, name, values, vectors in (
        ("Sum_f [a b e; 1/2 d f] [a b e'; 1/2 d f] = delta(e, e')", "e", rows, matrix),
        ("Sum_e [a b e; 1/2 d f] [a b e; 1/2 d f'] = delta(f, f')", "f", columns, transpose),
    ):
        for m, n in combinations_with_replacement(range(len(values)), 2):
            terms = (s * t for s, t in zip(vectors[m], vectors[n], strict=True))
            where = shown(kernel, {**spins, name: values[m]}, {name: values[n]})
            yield Equation(text, where, sum(terms, kernel.zero), int(m == n))


@reused
def _spin_half(region: Region) -> Iterator[Equation]:
    """The pentagon with j7 = 1/2. By `fusion`, j6, j9 and J are each a step from another spin."""
    kernel, spins = level(region), unknowns(region, ("j1", "j2", "j3", "j4", "j5", "j8"))
    spins |= {"j6": spins["j4"] + region.choose([1, -1]), "j7": 1}
    spins |= {"j9": spins["j3"] + region.choose([1, -1])}
    spins = {name: spins[name] for name in five.NAMES}
    if admissible(kernel, spins, five.TRIADS):
        sides = five.sides(kernel, tuple(spins.values()), (spins["j8"] - 1, spins["j8"] + 1))
        yield Equation("the pentagon with j7 = 1/2", shown(kernel, spins), *sides)


# What the two lemmas below need.
PREMISES = _spin_zero, _mirror, orthogonal, _spin_half, *GROUNDS
SPIN_HALF = "1_recoupling/lemma_spin_half.py"
ORTHOGONALITY = "5_every_level/orthogonality.py"


def pentagon() -> Proof:
    proof = settle(
        "pentagon",
        five.PENTAGON.claim,
        "symbolic: the equations with j7 = 1/2 telescope, with k and six spins unknown; then "
        "induction on j7",
        _spin_half,
        premises=PREMISES,
        lemmas=[SPIN_HALF],
    )
    return checked(proof, five.PENTAGON, 2)
