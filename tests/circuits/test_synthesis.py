from fractions import Fraction

import numpy as np
import pytest
from circuits.oracle import Model
from scipy.linalg import expm

from qgroup_exact import I, SU2k, sqrt
from qgroup_exact.circuits import formulas, plaquette_step
from qgroup_exact.circuits.synthesis.completion import completed_unitary
from qgroup_exact.lattice import Chain, Lattice, Plaquette, polygon, square_plaquette

# The paper's sectors of one level, as controls:(from)(to):amplitude in doubled spins.
TABLES = {
    (1, "q_l"): """
        0000:00:1 0011:10:-i 0101:11:-1 0110:01:-i 1001:01:-i 1010:11:-1 1100:10:-i
        1111:00:-1
    """,
    (1, "j_a_t"): """
        000:00:1 011:10:i 100:10:i 111:00:-1
    """,
    (2, "q_l"): """
        0000:00:1 0011:10:-i 0022:20:-1 0101:11:-1 0110:01:-i 0112:21:i 0121:11:-1 0202:22:1
        0211:12:i 0220:02:-1 1001:01:-i 1010:11:-1 1012:11:-1 1021:21:i 1100:10:-i 1102:12:i
        1120:12:i 1122:10:i 1201:21:i 1210:11:-1 1212:11:1 1221:01:i 2002:02:-1 2011:12:i
        2020:22:1 2101:11:-1 2110:21:i 2112:01:i 2121:11:1 2200:20:-1 2211:10:i 2222:00:1
    """,
    (2, "j_a_t"): """
        000:00:1 011:10:i 022:20:-1 100:10:i 102:12:-i 120:12:-i 122:10:-i 200:20:-1
        211:10:-i 222:00:1
    """,
}


def sector_matrices(k, link):
    """The forward gates of `sectors` on one link, as whole matrices, by their controls."""
    gates = plaquette_step(k, "sectors").gates
    return {
        "".join(str(level) for _, level in gate.controls): np.reshape(gate.values, (k + 1, k + 1))
        for gate in gates
        if gate.target == link and not gate.inverse
    }


@pytest.mark.parametrize(("k", "link"), TABLES)
def test_sectors_has_the_amplitudes_of_the_papers_tables(k, link):
    matrices = sector_matrices(k, link)
    amplitudes = {"1": 1, "-1": -1, "i": I, "-i": -I}
    for row in TABLES[k, link].split():
        controls, (old, new), amplitude = row.split(":")
        if link == "j_a_t":  # The paper lists the loop first, and we list it last.
            controls = controls[1:] + controls[0]
        assert matrices.pop(controls)[int(new), int(old)] == amplitudes[amplitude], row
    h = sqrt(Fraction(1, 2))
    mixing = [[[-h, 0, -h], [0, 1, 0], [-h, 0, h]]] if k == 2 else []
    assert [matrix.tolist() for matrix in matrices.values()] == mixing


def test_sectors_has_the_papers_examples_at_level_3():
    matrices, a = sector_matrices(3, "q_l"), (SU2k(3).q_number(2) - 1)
    b = sqrt(a)
    assert 2 * a == sqrt(5) - 1 and 2 * b**4 == 3 - sqrt(5)
    assert matrices["2233"][0, 1] == -I
    assert "0233" not in matrices
    centred = [[1, 0, 0, 0], [0, a, 0, b], [0, 0, 1, 0], [0, b, 0, -a]]
    assert matrices["2121"].tolist() == centred
    shifted = [[I * b, 0, I * a, 0], [0, 1, 0, 0], [I * a, 0, -I * b, 0], [0, 0, 0, 1]]
    assert matrices["2211"][:, [1, 0, 3, 2]].tolist() == shifted


@pytest.mark.parametrize("k", [2, 4])
def test_completions_are_unitary_and_extend_the_move(k):
    for block in square_plaquette().moves[0].blocks(SU2k(k)):
        unitary = np.array(completed_unitary(block, k))
        assert (unitary.conj().T @ unitary).tolist() == np.eye(k + 1, dtype=int).tolist()
        rows, columns = ([int(2 * j) for (j,) in side] for side in (block.rows, block.columns))
        assert unitary[np.ix_(rows, columns)].tolist() == block.dense()


CASES = [(k, "best", 4) for k in (1, 2, 3)] + [(1, "parity", 4)]
CASES += [(k, scheme, 4) for k in (1, 2) for scheme in ("sectors", "baseline", "reduced")]
CASES += [(1, "best", n) for n in (3, 5, 6, 7)] + [(k, "best", 3) for k in (2, 4, 5)]
CASES += [(3, scheme, 3) for scheme in ("baseline", "reduced")]


@pytest.mark.parametrize(("k", "scheme", "sides"), CASES)
def test_saved_gates_equal_the_matrix_exponential(k, scheme, sides):
    model = Model(plaquette_step(k, scheme, None if sides == 4 else polygon(sides)).to_json())
    vector = model.sample()
    got = model.run(model.data["gates"], 0.83, vector)
    assert np.allclose(got, model.evolved(0.83, vector), rtol=0, atol=1e-11)


@pytest.mark.parametrize(("k", "count"), {2: 230, 3: 388, 4: 1090, 5: 1380, 8: 6874}.items())
def test_best_is_far_below_the_papers_reduced_count(k, count):
    step = plaquette_step(k)
    assert step.other_count == 0
    assert step.gcx_count <= count < 0.2 * formulas.reduced_formula(k)


def test_counts_at_level_1():
    best = plaquette_step(1)
    assert (best.gcx_count, best.other_count, "aux" in best.qudits) == (9, 0, False)
    assert plaquette_step(1, "parity").gcx_count == 48
    assert plaquette_step(1, plaquette=polygon(6)).gcx_count == 22


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_the_papers_schemes_cost_what_its_formulas_say(k):
    baseline, reduced = plaquette_step(k, "baseline"), plaquette_step(k, "reduced")
    assert baseline.other_count == reduced.other_count == 0
    assert baseline.gcx_count == formulas.baseline_formula(k) == [390, 1816, 5988, 15708][k - 1]
    moved = sum(
        len({*block.columns} - {*block.rows})
        for move in square_plaquette().moves
        for block in move.blocks(SU2k(k))
    )
    assert reduced.gcx_count == formulas.reduced_formula(k) + 2 * moved


def test_counts_and_depth_agree_with_cirq():
    step = plaquette_step(2)
    circuit = step.to_cirq(0.1)
    sizes = [len(operation.qubits) for operation in circuit.all_operations()]
    assert (sizes.count(1), sizes.count(2)) == (step.single_qudit_count, step.gcx_count)
    assert (len(sizes), len(circuit)) == (len(step.gates), step.depth)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_lowering_leaves_two_level_gates_and_the_same_operator(k):
    step = plaquette_step(k)
    lowered = step.lowered()
    assert {gate.kind for gate in lowered.gates} <= {"x", "givens", "phase", "evolve"}
    assert lowered.gcx_count == step.gcx_count
    assert lowered.verify().verdict == "proved"


def test_lowering_keeps_an_eigenbasis_of_two_levels():
    lowered = plaquette_step(2, "reduced", polygon(3)).lowered()
    assert max(len(gate.levels) for gate in lowered.gates if gate.kind == "eigenbasis") == 2
    assert "matrix" not in {gate.kind for gate in lowered.gates}
    assert lowered.verify().verdict == "bounded"


@pytest.mark.parametrize("scheme", ["best", "sectors", "reduced"])
def test_rings_whose_legs_are_joined(scheme):
    theta = Lattice({0: ("a", "b", "c"), 1: ("a", "b", "c")})
    handle = Lattice(
        {0: ["d", "a", "x"], 1: ["a", "b", "x"], 2: ["b", "c", "y"], 3: ["c", "d", "y"]}
    )
    for plaquette in Chain(2).plaquettes[1], Plaquette(theta, "ab"), Plaquette(handle, "dabc"):
        for k in 1, 2:
            assert plaquette_step(k, scheme, plaquette).verify()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((0,), ValueError, "k >= 1"),
        ((13,), ValueError, "k <= 12"),
        ((9, "baseline"), ValueError, "k <= 8"),
        ((2, "parity"), ValueError, "k <= 1"),
        ((1.5,), TypeError, "not an integer"),
        ((2, "fast"), ValueError, "no scheme 'fast'"),
        ((2, "best", 6), TypeError, "not a Plaquette"),
        ((1, "parity", polygon(6)), ValueError, "for squares"),
        ((2, "best", polygon(100)), ValueError, "100 sides"),
        ((8, "baseline", polygon(24)), ValueError, "gates"),
        ((1, "best", Plaquette(Lattice({0: ("a", "a", "aux")}), "a")), ValueError, "auxiliary"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        plaquette_step(*arguments)


def signed_plaquettes():
    square, triangle = square_plaquette(), polygon(3)
    yield from ((2, "best", stage) for stage in square.stages[1:])
    yield 2, "best", Plaquette(polygon(1).lattice, ["r0"], sign=-1)
    yield 1, "parity", Plaquette(square.lattice, square.ring, sign=-1)
    for scheme in "best", "sectors", "baseline", "reduced":
        yield 1 + (scheme == "best"), scheme, Plaquette(triangle.lattice, triangle.ring, sign=-1)


@pytest.mark.parametrize(("k", "scheme", "plaquette"), list(signed_plaquettes()))
def test_a_step_evolves_the_blocks_of_its_plaquette_with_their_sign(k, scheme, plaquette):
    step = plaquette_step(k, scheme, plaquette)
    model = Model(step.to_json())
    box = np.zeros((len(model.states),) * 2, complex)
    for block in plaquette.blocks(SU2k(k)):
        labels = [
            {**block.controls, **dict(zip(block.active, row, strict=True))} for row in block.rows
        ]
        at = [model.states.index(tuple(2 * each[name] for name in model.links)) for each in labels]
        box[np.ix_(at, at)] = np.array(block.dense(), complex)
    vector = model.sample()
    expected = model.embed(expm(0.7j * box) @ vector)
    assert np.allclose(model.run(model.data["gates"], 0.7, vector), expected, rtol=0, atol=1e-11)
    assert step.verify() and ("(-1) Box" in step.claim) == (plaquette.sign == -1)
