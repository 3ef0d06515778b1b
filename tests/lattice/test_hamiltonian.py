"""The Hamiltonian, against matrices that are built here from mpmath's F-symbols."""

import math
from fractions import Fraction
from functools import cache
from itertools import product

import networkx as nx
import numpy as np
import pytest
import reference
from scipy.special import mathieu_b

from qgroup_exact import SU2, SU2k, sqrt
from qgroup_exact.lattice import Chain, Hamiltonian, Tiling, honeycomb


@cache
def f(level, *labels):
    return float(reference.f_symbol(level, *labels))


def papers_chain(length, periodic, group, g2, casimir):
    """The basis (q, t, b for each plaquette, then an open chain's last rung) and the matrix."""
    k, level = group.k, group.k if group.deformed else None
    width = 3 * length + (not periodic)

    def at(state, n):
        return state[n % width] if periodic else state[n] if 0 <= n < width else 0

    basis = [
        s
        for s in product(range(k + 1), repeat=width)
        if all(
            reference.admissible(level, s[n], at(s, n + side - 3), at(s, n + side))
            for n in range(0, width, 3)
            for side in (1, 2)
        )
    ]
    index, matrix = {s: n for n, s in enumerate(basis)}, np.zeros((len(basis),) * 2, complex)
    for s in basis:
        for n, shifts in product(range(0, 3 * length, 3), product((-1, 1), repeat=4)):
            lt, lb, ql, t, b, qr, rt, rb = (at(s, m) for m in range(n - 2, n + 6))
            new = list(s)
            for m, shift in enumerate(shifts, n):
                new[m % width] += shift
            if tuple(new) in index:
                QL, T, B, QR = (new[m % width] for m in range(n, n + 4))
                matrix[index[tuple(new)], index[s]] += (
                    1j ** (t - T + b - B + QL - ql + QR - qr)
                    * (f(level, lt, t, ql, 1, QL, T) * f(level, lb, ql, b, 1, B, QL))
                    * (f(level, rt, qr, t, 1, T, QR) * f(level, rb, b, qr, 1, QR, B))
                )
    q = k if casimir == "deformed" else None
    e2 = [
        float(reference.q_number(q, n / 2) * reference.q_number(q, n / 2 + 1)) for n in range(k + 1)
    ]
    electric = np.diag([sum(e2[n] for n in s) for s in basis])
    return basis, g2 / 2 * electric - (matrix + matrix.conj().T) / (2 * g2)


@pytest.mark.parametrize("casimir", ["ordinary", "deformed"])
@pytest.mark.parametrize(
    ("length", "periodic", "group"),
    [(2, True, SU2k(3)), (2, True, SU2(2)), (3, True, SU2k(2)), (4, True, SU2k(1))]
    + [(1, False, SU2k(4)), (2, False, SU2(3)), (3, False, SU2k(1))],
    ids=repr,
)
def test_the_chain_is_the_papers(length, periodic, group, casimir):
    basis, expected = papers_chain(length, periodic, group, 0.7, casimir)
    hamiltonian = Hamiltonian(Chain(length, periodic), group, "7/10", casimir)
    assert hamiltonian.dimension == len(basis)
    assert [tuple(2 * j for j in s[: len(basis[0])]) for s in hamiltonian.basis()] == basis
    assert abs(np.array(hamiltonian.matrix().dense(), float) - expected).max() < 1e-13
    assert abs(hamiltonian.to_scipy().toarray() - expected).max() < 1e-13
    assert hamiltonian.to_scipy().dtype == float
    for winding in 0, 1:
        inside = [n for n, s in enumerate(basis) if (s[1] + s[2]) % 2 == winding]
        found = hamiltonian.to_scipy(winding).toarray()
        assert np.allclose(found, expected[np.ix_(inside, inside)], atol=1e-13, rtol=0)
        assert len(hamiltonian.matrix(winding).rows) == len(inside)


def plain_energies(hamiltonian):
    """The spectrum with no phases at all: each plaquette is minus a product of F-symbols."""
    links, k = hamiltonian.tiling.lattice.links, hamiltonian.group.k
    basis = [tuple(int(2 * j) for j in state) for state in hamiltonian.basis()]
    index, g2 = {s: n for n, s in enumerate(basis)}, float(hamiltonian.g2)
    matrix = np.diag([g2 / 8 * sum(n * (n + 2) for n in s) for s in basis])
    for plaquette, s in product(hamiltonian.tiling.plaquettes, basis):
        old, ring = dict(zip(links, s, strict=True)), plaquette.ring
        for shifts in product((-1, 1), repeat=len(ring)):
            new = old | {x: old[x] + shift for x, shift in zip(ring, shifts, strict=True)}
            if (row := index.get(tuple(new.values()))) is not None:
                matrix[row, index[s]] += (
                    math.prod(
                        f(k, old[leg], old[x], old[y], 1, new[y], new[x])
                        for leg, x, y in zip(plaquette.legs, ring, ring[1:] + ring[:1], strict=True)
                    )
                    / g2
                )
    return np.linalg.eigvalsh(matrix)


@pytest.mark.parametrize(
    "tiling",
    [
        honeycomb(1, 3, periodic=True, twist=2),
        honeycomb(1, 3),
        Tiling.from_networkx(nx.circular_ladder_graph(3)),
        Tiling.from_networkx(nx.tetrahedral_graph()),
        Tiling.from_networkx(nx.MultiGraph([(0, 1)] * 3)),
        Tiling.from_networkx(nx.MultiGraph([(0, 0), (0, 1), (1, 1)])),
    ],
    ids=repr,
)
def test_the_phases_are_a_change_of_basis(tiling):
    hamiltonian = Hamiltonian(tiling, SU2k(2), "0.7")
    expected, exported = plain_energies(hamiltonian), hamiltonian.to_scipy().toarray()
    assert abs(np.array(hamiltonian.matrix().dense(), complex) - exported).max() < 1e-13
    assert np.linalg.eigvalsh(exported) == pytest.approx(expected, abs=1e-12)
    assert hamiltonian.spectrum(10).energies == pytest.approx(expected[:10], abs=1e-12)


def test_one_undeformed_plaquette_solves_mathieus_equation():
    found = Hamiltonian(Chain(1, periodic=False), SU2(24), 1).spectrum(4).energies
    assert found == pytest.approx([mathieu_b(2 * n, 8) / 8 - 0.5 for n in (1, 2, 3, 4)], abs=1e-10)


def test_elements_are_exact():
    hamiltonian = Hamiltonian(Chain(2), SU2k(2), Fraction(1, 5), "deformed")
    values = set(hamiltonian.matrix().entries.values())
    assert {-5, -5 * sqrt(2) / 2} <= values and 0 not in values
    assert hamiltonian.electric_energies("q0") == (0, sqrt(2) / 20, sqrt(2) / 10)


@pytest.mark.parametrize("g2", ["1/5", "0.2", " 2e-1", 0.2, np.float64(0.2), Fraction(1, 5)])
def test_the_coupling_is_exact(g2):
    assert Hamiltonian(Chain(2), SU2k(1), g2).g2 == Fraction(1, 5)


@pytest.mark.parametrize("group", [SU2k(3), SU2(3)], ids=repr)
def test_boundary_spins(group):
    chain = Chain(2, periodic=False)
    hamiltonian = Hamiltonian(chain, group, 1000, boundary={"t_in": "1/2", "t_out": 0.5})
    expected = sorted(s for s in chain.lattice.states(group) if s[-4:] == (0.5, 0, 0.5, 0))
    assert hamiltonian.basis() == expected and hamiltonian.dimension == len(expected)
    assert hamiltonian.windings == ((1,),)
    # At strong coupling the ground state is a straight string of four links.
    assert hamiltonian.spectrum().energies[0] == pytest.approx(4 * 500 * 0.75)


def test_weights_leave_out_the_point_splitting_links():
    patch = honeycomb(1, 1)
    weights = {link: 0 for link in patch.lattice.links if link.startswith("z")}
    split = Hamiltonian(patch, SU2k(4), 1, weights=weights).spectrum().energies
    square = Hamiltonian(Chain(1, periodic=False), SU2k(4), 1).spectrum().energies
    assert split == pytest.approx(square, abs=1e-12)


CHAIN, OPEN, GROUP = Chain(2), Chain(2, periodic=False), SU2k(2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Hamiltonian(CHAIN.lattice, GROUP, 1), "not a Tiling"),
        (lambda: Hamiltonian(CHAIN, 2, 1), "not a group"),
        (lambda: Hamiltonian(CHAIN, SU2(), 1), "truncate"),
        (lambda: Hamiltonian(CHAIN, SU2k(101), 1), "k <= 100"),
        (lambda: Hamiltonian(CHAIN, GROUP.with_f_symbol((0,) * 6, 2), 1), "unaltered"),
        (lambda: Hamiltonian(CHAIN, GROUP, 0), "out of range"),
        (lambda: Hamiltonian(CHAIN, GROUP, "1/0"), "not a rational"),
        (lambda: Hamiltonian(CHAIN, GROUP, "1e999999999"), "not a rational"),
        (lambda: Hamiltonian(CHAIN, GROUP, math.nan), "not a rational"),
        (lambda: Hamiltonian(CHAIN, GROUP, True), "not a rational"),
        (lambda: Hamiltonian(CHAIN, GROUP, sqrt(2)), "not a rational"),
        (lambda: Hamiltonian(CHAIN, GROUP, 1, "q"), "ordinary or deformed"),
        (lambda: Hamiltonian(OPEN, GROUP, 1, boundary={"q0": 1}), "not an external link"),
        (lambda: Hamiltonian(OPEN, GROUP, 1, boundary={"t_in": 2}), "above k/2"),
        (lambda: Hamiltonian(OPEN, GROUP, 1, boundary={"t_in": 0.5}).spectrum(), "no physical"),
        (lambda: Hamiltonian(CHAIN, GROUP, 1, weights={"x": 1}), "not a link"),
        (lambda: Hamiltonian(CHAIN, GROUP, 1, weights={"q0": -1}), "from 0"),
        (lambda: Hamiltonian(CHAIN, GROUP, 1).basis(2), "0 to 1"),
        (lambda: Hamiltonian(CHAIN, GROUP, 1).basis((0, 0)), "1 cut"),
        (lambda: Hamiltonian(CHAIN, GROUP, 1).spectrum(0), "1 to 100"),
        (lambda: Hamiltonian(Chain(6), SU2k(3), 1).matrix(), "288,000, and the limit"),
        (lambda: Hamiltonian(Chain(40), SU2k(1), 1).basis(), f"dimension {2**41:,},"),
        (lambda: Hamiltonian(Chain(40), SU2(1), 1).to_scipy(), f"dimension {2**41:,},"),
        (lambda: Hamiltonian(honeycomb(9, 9, True), SU2(4), 1).spectrum(), "at least"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
