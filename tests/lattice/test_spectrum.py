"""The solvers and the `spectrum` command."""

import json
import re
import sys
from fractions import Fraction

import numpy as np
import pytest
import reference
import scipy.sparse
from flint import arb_mat

from qgroup_exact import SU2, SU2k
from qgroup_exact.cli.main import main
from qgroup_exact.lattice import Chain, Hamiltonian, honeycomb
from qgroup_exact.lattice.energy import lanczos, solvers
from qgroup_exact.numbers.balls import precision

mp = reference.mp


@pytest.mark.parametrize(
    ("group", "length", "g2", "winding", "expected"),
    [
        (SU2k(2), 2, 1, None, [-1.15751816, -0.83341934, -0.33231102]),
        (SU2k(2), 3, 1, None, [-1.72692278, -1.20170405, -0.46027182]),
        (SU2k(3), 2, 1, None, [-1.1326978, -0.72571915, -0.03092609]),
        (SU2(1), 2, "1/5", 0, [-7.131576, 0.2823546, 0.3, 7.44922141]),
    ],
)
def test_known_energies(group, length, g2, winding, expected):
    spectrum = Hamiltonian(Chain(length), group, g2).spectrum(len(expected), winding)
    assert spectrum.certified
    assert spectrum.energies == pytest.approx(expected, abs=1e-8)
    assert spectrum.gap == pytest.approx(expected[1] - expected[0], abs=2e-8)


@pytest.mark.parametrize(
    ("tiling", "group", "g2"),
    [
        (Chain(3), SU2k(1), 1),
        (Chain(2), SU2k(2), "1e-6"),
        (Chain(3), SU2(1), "1e6"),
        (honeycomb(2, 2, periodic=True), SU2k(1), "1/3"),
    ],
    ids=repr,
)
def test_enclosures_hold_the_true_levels_with_multiplicity(tiling, group, g2):
    hamiltonian = Hamiltonian(tiling, group, g2)
    rows = [[mp.mpf(x.to_mpmath(120)) for x in row] for row in hamiltonian.matrix().dense()]
    exact = sorted(mp.eigsy(mp.matrix(rows), eigvals_only=True))
    assert min(b - a for a, b in zip(exact, exact[1:], strict=False)) < 1e-100
    spectrum = hamiltonian.spectrum(100)
    for value, energy, (low, high) in zip(
        exact, spectrum.energies, spectrum.enclosures, strict=True
    ):
        assert low < value < high and low < energy < high
        assert high - low < 1e-12 * max(map(abs, exact))
    assert spectrum.gap_enclosure[0] <= exact[1] - exact[0] < spectrum.gap_enclosure[1]


@pytest.mark.parametrize("seed", range(10))
def test_wrong_guesses_widen_an_enclosure_but_never_falsify_it(seed):
    rng = np.random.default_rng(seed)
    matrix = 2 * np.eye(4) + np.ones((4, 4))  # with the eigenvalues 2, 2, 2 and 6
    values, vectors = np.linalg.eigh(matrix)
    if seed % 2:
        values = np.sort(values + 0.01 * rng.standard_normal(4))
    else:
        vectors = (vectors + 0.01 * rng.standard_normal((4, 4))) * 1.1
        values = values * 1.21
    with precision(96):
        intervals = solvers.enclose(arb_mat(matrix.tolist()), values, vectors)
    assert all(low < x < high for x, (low, high) in zip([2, 2, 2, 6], intervals, strict=True))


def test_a_repeated_eigenvector_certifies_nothing():
    with pytest.raises(ArithmeticError, match="not independent"):
        solvers.enclose(arb_mat([[1, 0], [0, 2]]), np.ones(2), np.array([[1.0, 1], [0, 0]]))


def test_lanczos_keeps_every_degenerate_copy():
    diagonal = np.concatenate([[-1.0] * 7, [0.0] * 3, np.linspace(0.01, 5, 800)])
    found = lanczos.lowest(scipy.sparse.csr_array(np.diag(diagonal)), 11)[0].tolist()
    assert found == pytest.approx(diagonal[:11], abs=1e-11)


@pytest.mark.parametrize(
    ("length", "k", "g2", "count"), [(10, 1, 1, 30), (10, 1, "1e-3", 12), (2, 6, "1e4", 1)]
)
def test_large_sectors_are_numerical(length, k, g2, count):
    hamiltonian = Hamiltonian(Chain(length), SU2k(k), g2)
    spectrum = hamiltonian.spectrum(count)
    assert not spectrum.certified and spectrum.enclosures is spectrum.gap_enclosure is None
    assert spectrum.method.startswith("numerical: SciPy")
    expected = np.sort(
        np.concatenate([np.linalg.eigvalsh(hamiltonian.to_scipy(w).toarray()) for w in (0, 1)])
    )
    assert spectrum.energies == pytest.approx(expected[:count], abs=1e-9)
    assert spectrum.gap == pytest.approx(expected[1] - expected[0], abs=1e-9)


def test_without_scipy(monkeypatch):
    medium = Hamiltonian(Chain(9), SU2k(1), 1)
    expected = medium.spectrum().energies
    for name in [name for name in sys.modules if name.split(".")[0] == "scipy"]:
        monkeypatch.setitem(sys.modules, name, None)
    assert Hamiltonian(Chain(2), SU2k(2), 1).spectrum().certified
    assert medium.spectrum().energies == pytest.approx(expected, abs=1e-11)
    assert "NumPy" in medium.spectrum().method
    with pytest.raises(ImportError, match=r"8,192 states.*\.\[scipy\]"):
        Hamiltonian(Chain(13), SU2k(1), 1).spectrum()
    with pytest.raises(ImportError, match=r"\.\[scipy\]"):
        medium.to_scipy()


def test_one_state_has_no_gap():
    spectrum = Hamiltonian(Chain(4), SU2k(0), 1).spectrum()
    assert (spectrum.energies, spectrum.gap, spectrum.certified) == ((0,), None, True)


def test_json(cli):
    words = "spectrum --k 1 --plaquettes 2 --g2 0.2 --undeformed --winding 0 --json"
    result = cli(*words.split())
    assert (result.returncode, result.stderr) == (0, "")
    found = json.loads(result.stdout)
    assert found["energies"] == pytest.approx([-7.131576, 0.2823546, 0.3, 7.44922141], abs=1e-8)
    assert (found["g2"], found["certified"], found["dimension"]) == ("1/5", True, 4)
    low, high = map(Fraction, found["enclosures"][2])
    assert low < Fraction(3, 10) < high


@pytest.fixture
def command(capsys, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    return lambda words: (main(["spectrum", *words.split()]), *capsys.readouterr())


def test_printed_intervals_cover_the_enclosures(command):
    code, out, _ = command("--k 3 --plaquettes 2 --g2 1/3 --open --casimir deformed --count 9")
    spectrum = Hamiltonian(Chain(2, periodic=False), SU2k(3), "1/3", "deformed").spectrum(9)
    printed = [tuple(map(Fraction, pair)) for pair in re.findall(r"(\S+) \+/- (\S+)", out)]
    assert code == 0 and "certified" in out
    intervals = [*spectrum.enclosures, spectrum.gap_enclosure]
    for (middle, radius), (low, high) in zip(printed, intervals, strict=True):
        assert middle - radius <= low and high <= middle + radius < high + 1e-9


def test_numerical_output_says_so(command):
    code, out, _ = command("--k 1 --plaquettes 9 --g2 1")
    assert code == 0 and "numerical" in out and "+/-" not in out and "gap" in out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--k 2 --plaquettes 1 --g2 1", "2 or more plaquettes"),
        ("--k 3 --plaquettes 12 --g2 1", "dimension 41,216,000,000"),
        ("--k 2 --plaquettes 2 --g2 -1/5", "out of range"),
        ("--k 2 --plaquettes 2 --g2 one", "1, 0.2 or 1/5"),
        ("--k 1..3 --plaquettes 2 --g2 1", "one integer"),
        ("--k 2 --plaquettes 2 --g2 1 --open --winding 1", "no physical states"),
    ],
)
def test_bad_input(command, words, message):
    code, out, err = command(words)
    assert (code, out) == (2, "") and message in err
