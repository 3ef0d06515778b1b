"""Box and its forms after each move, transcribed from the paper.

They share no code with the lattice layer's operator for a general ring. A state is q_l, j_a_t,
j_a_b, q_r and the four legs. Capitals are the values after Box.
"""

from itertools import product

from qgroup_exact.lattice.operators.sparse import Vector
from qgroup_exact.lattice.operators.tadpole import box_element
from qgroup_exact.recoupling.kernel import Kernel, Labels


def left_half(kernel: Kernel, state: Labels) -> Vector:
    """The factors of Box that involve q_l."""
    ql, t, b, _, lt, lb = state[:6]
    f = kernel.f
    image: Vector = {}
    for QL, T, B in product(*(kernel.fuse(n, 1) for n in state[:3])):
        if (top := f(lt, t, ql, 1, QL, T)) and (bottom := f(lb, ql, b, 1, B, QL)):
            image[QL, T, B, *state[3:]] = kernel.phase(QL - ql) * top * bottom
    return image


def left_half_after_f1(kernel: Kernel, state: Labels) -> Vector:
    """The one factor that F1 leaves of those."""
    ql, t, b = state[:3]
    return {
        (ql, T, B, *state[3:]): value
        for T, B in product(kernel.fuse(t, 1), kernel.fuse(b, 1))
        if (value := kernel.f(1, B, b, ql, t, T))
    }


def _with_right_half(kernel: Kernel, state: Labels, left: Vector) -> Vector:
    """A left half times the remaining factors, which do not involve q_l."""
    _, t, b, qr, lt, lb, rt, rb = state
    f = kernel.f
    image: Vector = {}
    for ((QL, T, B, *_), value), QR in product(left.items(), kernel.fuse(qr, 1)):
        if (top := f(rt, qr, t, 1, T, QR)) and (bottom := f(rb, b, qr, 1, QR, B)):
            phase = kernel.phase(t - T + b - B + QR - qr)
            image[QL, T, B, QR, lt, lb, rt, rb] = phase * value * top * bottom
    return image


def four_symbols(kernel: Kernel, state: Labels) -> Vector:
    """The definition of Box."""
    return _with_right_half(kernel, state, left_half(kernel, state))


def after_f1(kernel: Kernel, state: Labels) -> Vector:
    return _with_right_half(kernel, state, left_half_after_f1(kernel, state))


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
