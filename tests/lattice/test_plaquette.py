"""Box, the moves and G, against the paper's formulas in mpmath and NumPy's eigenvalues."""

import math
from functools import cache

import numpy as np
import pytest
import reference

from qgroup_exact import SU2, SU2k
from qgroup_exact.lattice import Chain, Plaquette, polygon, square_plaquette, tadpoles

GROUPS = [SU2k(1), SU2k(2), SU2k(3), SU2(2)]


@cache
def f(group, *spins):
    return float(
        reference.f_symbol(group.k if group.deformed else None, *(int(2 * j) for j in spins))
    )


def elements(blocks):
    """Every element, zero or not, as the spins before, the spins after and the value."""
    for block in blocks:
        for row, values in zip(block.rows, block.dense(), strict=True):
            for column, value in zip(block.columns, values, strict=True):
                old, new = (dict(zip(block.active, x, strict=True)) for x in (column, row))
                yield {**block.controls, **old}, {**block.controls, **new}, value


def nonzero(plaquette, group, names):
    return {
        (tuple(old[x] for x in names), tuple(new[x] for x in names)): value
        for old, new, value in elements(plaquette.blocks(group))
        if value
    }


@pytest.mark.parametrize("group", GROUPS, ids=repr)
def test_box_is_the_papers(group):
    square = square_plaquette()
    assert sum(len(b.rows) for b in square.blocks(group)) == square.lattice.dimension(group)
    for old, new, value in elements(square.blocks(group)):
        ql, t, b, qr, lt, lb, rt, rb = (old[name] for name in square.lattice.links)
        QL, T, B, QR = (new[name] for name in square.lattice.links[:4])
        expected = f(group, lt, t, ql, 0.5, QL, T) * f(group, lb, ql, b, 0.5, B, QL)
        expected *= f(group, rt, qr, t, 0.5, T, QR) * f(group, rb, b, qr, 0.5, QR, B)
        expected *= 1j ** int(2 * (t - T + b - B + QL - ql + QR - qr))
        assert abs(complex(value) - expected) < 1e-14


@pytest.mark.parametrize("group", GROUPS, ids=repr)
@pytest.mark.parametrize(
    ("number", "link", "controls", "sign"),
    [
        (0, "q_l", ("j_l_t", "j_l_b", "j_a_b", "j_a_t"), -1),
        (1, "q_r", ("j_a_t", "j_a_b", "j_r_b", "j_r_t"), -1),
        (2, "j_a_t", ("q_l", "q_r", "j_a_b", "j_a_b"), 1),
    ],
)
def test_moves_are_the_papers(group, number, link, controls, sign):
    found = list(elements(square_plaquette().moves[number].blocks(group)))
    assert found
    for old, new, value in found:
        a, b, c, d = (old[name] for name in controls)
        phase = 1j ** int(2 * sign * (old[link] + new[link]))
        assert abs(complex(value) - phase * f(group, a, b, new[link], c, d, old[link])) < 1e-14


@pytest.mark.parametrize("k", range(9))
def test_g_diagonalizes_the_last_stage(k):
    group = SU2k(k)
    for loop in tadpoles(group):
        box = np.array(
            [
                [
                    1j ** int(2 * (j - J)) * f(group, j, 0.5, J, J, loop.control, j)
                    for j in loop.spins
                ]
                for J in loop.spins
            ]
        )
        g, values = np.array(loop.g, complex), np.array(loop.eigenvalues, float)
        assert np.allclose(np.array(loop.box, complex), box, atol=1e-13, rtol=0)
        assert np.allclose(values, np.linalg.eigvalsh(box)[::-1], atol=1e-13, rtol=0)
        assert np.allclose(g @ box @ g.conj().T, np.diag(values), atol=1e-13, rtol=0)
        assert np.allclose(g @ g.conj().T, np.eye(len(g)), atol=1e-13, rtol=0)


@pytest.mark.parametrize("sides", range(1, 8))
def test_every_ring_ends_in_the_same_loop(sides):
    plaquette, group = polygon(sides), SU2k(4)
    assert len(plaquette.moves) == sides - 1
    found = [block.dense() for block in plaquette.stages[-1].blocks(group)]
    assert found == [list(map(list, loop.box)) for loop in tadpoles(group)]


@pytest.mark.parametrize("sides", range(1, 7))
def test_the_spectrum_of_any_ring_is_that_of_a_loop(sides):
    allowed = np.array([2 * math.cos(math.pi * n / 4) for n in (1, 2, 3)])
    for block in polygon(sides).blocks(SU2k(2)):
        box = np.array(block.dense(), complex)
        assert np.array_equal(box, box.conj().T)
        assert abs(np.linalg.eigvalsh(box)[:, None] - allowed).min(axis=1).max() < 1e-13


@pytest.mark.parametrize("sides", [2, 3, 4, 5])
def test_box_is_the_same_from_any_start_and_in_either_direction(sides):
    plaquette, group = polygon(sides), SU2k(2)
    links, ring = plaquette.lattice.links, plaquette.ring
    expected = nonzero(plaquette, group, links)
    for other in ring[1:] + ring[:1], ring[::-1]:
        assert nonzero(Plaquette(plaquette.lattice, other), group, links) == expected


@pytest.mark.parametrize("other", [polygon(4), Chain(3).plaquettes[2]], ids=["polygon", "chain"])
def test_every_square_is_the_papers(other):
    square, group = square_plaquette(), SU2k(2)
    expected = nonzero(square, group, square.ring + square.legs)
    assert nonzero(other, group, other.ring + other.legs) == expected
    assert [move.phase for move in other.moves] == [move.phase for move in square.moves]


@pytest.mark.parametrize("ring", [(), ("r0", "r1"), ("r0", "r2", "r1", "r3"), ("r0", "l0")])
def test_a_ring_must_be_a_closed_loop(ring):
    with pytest.raises(ValueError, match="not a plaquette"):
        Plaquette(polygon(4).lattice, ring)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: polygon(0), ValueError, "1 to 200"),
        (lambda: polygon(4.0), TypeError, "not an integer"),
        (lambda: Plaquette(Chain(2), ["t0"]), TypeError, "not a Lattice"),
        (lambda: tadpoles(SU2(2)), ValueError, "SU2k"),
        (lambda: tadpoles(SU2k(2000)), ValueError, "limit"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
