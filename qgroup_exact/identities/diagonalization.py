"""Box is Hermitian, and the phased moves take it to Box''' through the paper's stated forms.

The forms here are transcribed from the paper, and share no code with the lattice layer's
operator for a general ring, which is checked against them.
"""

from collections.abc import Iterator
from functools import partial
from itertools import product

from qgroup_exact.identities.statement import Case, Identity, Method, equal_operators, level_pairs
from qgroup_exact.lattice.graph import physical
from qgroup_exact.lattice.moves import move_action
from qgroup_exact.lattice.operators import Vector, adjoint, compose, matrix
from qgroup_exact.lattice.plaquette import box_action, square_plaquette
from qgroup_exact.lattice.tadpole import box_element
from qgroup_exact.recoupling.kernel import Kernel, Labels

# A state is q_l, j_a_t, j_a_b, q_r and the four legs. Capitals are the values after Box.


def four_symbols(kernel: Kernel, state: Labels) -> Vector:
    """The definition of Box."""
    ql, t, b, qr, lt, lb, rt, rb = state
    f = kernel.f
    image: Vector = {}
    for QL, T, B, QR in product(*(kernel.fuse(n, 1) for n in state[:4])):
        factors = f(lt, t, ql, 1, QL, T), f(lb, ql, b, 1, B, QL), f(rt, qr, t, 1, T, QR)
        if all(factors) and (last := f(rb, b, qr, 1, QR, B)):
            phase = kernel.phase(t - T + b - B + QL - ql + QR - qr)
            image[QL, T, B, QR, lt, lb, rt, rb] = (
                phase * factors[0] * factors[1] * factors[2] * last
            )
    return image


def after_f1(kernel: Kernel, state: Labels) -> Vector:
    ql, t, b, qr, lt, lb, rt, rb = state
    f = kernel.f
    image: Vector = {}
    for T, B, QR in product(*(kernel.fuse(n, 1) for n in state[1:4])):
        if value := f(1, B, b, ql, t, T) * f(rt, qr, t, 1, T, QR) * f(rb, b, qr, 1, QR, B):
            image[ql, T, B, QR, lt, lb, rt, rb] = kernel.phase(t - T + b - B + QR - qr) * value
    return image


def after_f2(kernel: Kernel, state: Labels) -> Vector:
    ql, t, b, qr = state[:4]
    f = kernel.f
    image: Vector = {}
    for T, B in product(kernel.fuse(t, 1), kernel.fuse(b, 1)):
        if value := f(1, B, b, ql, t, T) * f(1, T, t, qr, b, B):
            image[ql, T, B, *state[3:]] = kernel.phase(t - T + b - B) * value
    return image


def after_f3(kernel: Kernel, state: Labels) -> Vector:
    ql, t, b = state[:3]
    values = {(ql, t, B, *state[3:]): box_element(kernel, t, B, b) for B in kernel.fuse(b, 1)}
    return {row: value for row, value in values.items() if value}


_FORMS = (
    ("F1 Box F1^dagger = the form with three F-symbols", after_f1),
    ("F2 F1 Box F1^dagger F2^dagger = the form with two F-symbols", after_f2),
    ("F3 F2 F1 Box F1^dagger F2^dagger F3^dagger = Box'''", after_f3),
)


def _diagonalization(kernel: Kernel, task: Labels) -> Iterator[Case]:
    square = square_plaquette()
    links, fixed = square.lattice.links, dict(zip(square.legs, task, strict=False))
    states = list(physical(square.lattice, kernel, fixed))
    box = matrix(partial(four_symbols, kernel), states)
    built = matrix(box_action(square, kernel, links), states)
    yield from equal_operators("Box from the graph = the four-symbol definition", links, built, box)
    for move, (equation, form) in zip(square.moves, _FORMS, strict=True):
        forward = matrix(move_action(move, kernel, links), states)
        moved = compose(compose(forward, box), adjoint(forward))
        states = list(physical(move.after, kernel, fixed))
        box = matrix(partial(form, kernel), states)
        yield from equal_operators(equation, links, moved, box)


def _hermiticity(kernel: Kernel, task: Labels) -> Iterator[Case]:
    square = square_plaquette()
    states = physical(square.lattice, kernel, dict(zip(square.legs, task, strict=False)))
    box = matrix(partial(four_symbols, kernel), states)
    return equal_operators("Box = Box^dagger", square.lattice.links, box, adjoint(box))


_METHOD = "exhaustive: every matrix element, on the whole plaquette"

HERMITICITY = Identity(
    "hermiticity",
    "The plaquette operator Box, defined by four F-symbols, is Hermitian on the physical space.",
    Method(_METHOD, level_pairs, _hermiticity, 12),
)
DIAGONALIZATION = Identity(
    "diagonalization",
    "F3 F2 F1 Box F1^dagger F2^dagger F3^dagger = Box''', by way of the paper's forms.",
    Method(_METHOD, level_pairs, _diagonalization, 10),
)
