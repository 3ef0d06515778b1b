import json
import random
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import gcd, prod

import numpy as np
import pytest
import reference
from flint import fmpz_mat

from qgroup_exact import SU2k
from qgroup_exact.circuits import formulas
from qgroup_exact.identities.every_level import (
    THEOREMS,
    counts,
    ehrhart,
    orthogonality,
    polytopes,
    prove_every_level,
    tadpole,
)
from qgroup_exact.identities.every_level.theorem import Equation, settle
from qgroup_exact.lattice import square_plaquette, tadpoles
from qgroup_exact.lattice.operators.tadpole import eigenvalue
from qgroup_exact.lattice.states import paper_counts
from qgroup_exact.recoupling.unknown import inequalities
from qgroup_exact.recoupling.unknown.integers import explore
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel
from qgroup_exact.recoupling.unknown.summation import summed

box_element = tadpole.box_element
HALF = Fraction(1, 2)


def padded(values):
    return (*values, *[0] * (inequalities.UNKNOWNS - len(values)))


def inside(system, *ranges):
    """The points of a box that satisfy a system, by brute force."""
    box = np.array([(*padded(values), 1) for values in product(*ranges)])
    forms = np.array([*system, inequalities.unit(inequalities.UNKNOWNS)])
    return [tuple(row[:-1]) for row in box[(box @ forms.T >= 0).all(axis=1)].tolist()]


def witness_of(proof):
    assert (proof.verdict, bool(proof)) == ("refuted", False)
    assert proof.witness.lhs != proof.witness.rhs
    return proof.witness


def reference_box(k, spin, new, old):
    control, new, old = (int(2 * x) for x in (spin, new, old))
    return 1j ** (old - new) * float(reference.f_symbol(int(k), old, 1, new, new, control, old))


@pytest.mark.parametrize("name", THEOREMS)
def test_theorem_is_proved(name):
    result = json.loads(json.dumps(prove_every_level(name).to_dict()))
    assert (result["identity"], result["k"], result["verdict"]) == (name, "all", "proved")
    assert result["cases"] > 0 and result["witness"] is None


def test_unknown_names_are_refused():
    with pytest.raises(ValueError, match="'pentagon' for every k; choose from unitarity"):
        prove_every_level("pentagon")
    with pytest.raises(TypeError, match="3 is not a theorem's name"):
        prove_every_level(3)


def test_import_loads_no_prover():
    code = (
        "import sys, qgroup_exact.identities.every_level\n"
        "assert not [m for m in sys.modules if m == 'sympy' or 'every_level.' in m]"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


# The symbolic forms against exact values and independent routes.


def test_orthogonality_meets_every_symbol_with_its_exact_value():
    seen = []

    def recorded(kernel, *labels):
        seen.append((kernel.k, labels, kernel.f(*labels)))
        return seen[-1][-1]

    assert orthogonality.unitarity(recorded)
    groups, found = [SU2k(k) for k in range(7)], set()
    for k, labels, value in seen:
        for point in inside(k.region.system, range(7), range(7), range(7), range(10)):
            spins = tuple(x.at(point) / 2 for x in labels)
            exact = value.at(point)
            assert exact == groups[point[0]].f_symbol(*spins)
            expected = reference.f_symbol(point[0], *(int(2 * j) for j in spins))
            assert float(exact) == pytest.approx(float(expected), abs=1e-14)
            found.add((point[0], spins))
    assert found == {
        (group.k, (a, b, e, c, d, f))
        for group in groups
        for (a, b, e, c, d, f), _ in group.f_symbols()
        if HALF in (a, b, c, d)
    }


@pytest.mark.parametrize("element", [box_element, tadpole.closed_element])
@pytest.mark.parametrize("step", [1, -1])
def test_symbolic_box_has_the_exact_values(element, step):
    def run(region):
        k, spin, old = region.integer(), region.integer(), region.integer()
        return element(SymbolicKernel(k), 2 * spin, old + step, old)

    box = range(9), range(6), range(10)
    found = [(p[:3], x.at(p)) for region, x in explore(run) for p in inside(region.system, *box)]
    assert sorted(point for point, _ in found) == list(product(*box))
    expected = {
        (k, block.control, 2 * old): block.box[m][n]
        for k in box[0]
        for block in tadpoles(SU2k(k))
        for (m, new), (n, old) in product(enumerate(block.spins), repeat=2)
        if 2 * (new - old) == step
    }
    assert {point: value for point, value in found if value} == expected


@pytest.mark.parametrize("k", [1, 2, 5, 12])
def test_eigenvalues_agree_with_numpy(k):
    [(_, value)] = explore(lambda r: eigenvalue(SymbolicKernel(r.integer()), r.integer()))
    for block in tadpoles(SU2k(k)):
        exact = [value.at(padded([k, int(2 * j)])) for j in block.spins]
        assert exact == list(block.eigenvalues)
        box = [[reference_box(k, block.control, x, y) for y in block.spins] for x in block.spins]
        assert np.linalg.eigvalsh(box)[::-1] == pytest.approx(list(map(float, exact)), abs=1e-12)


def test_dimensions_hold_past_the_levels_that_fixed_them():
    for k in 18, 19, 40, 61:
        assert polytopes.states(True)(k) == paper_counts.transfer_dimension(k, True)
        assert counts.UNDEFORMED_DIMENSION(k) == paper_counts.transfer_dimension(k, False)
    assert [polytopes.states(True)(k) for k in (1, 2, 3, 8)] == [16, 136, 752, 174305]
    assert [counts.UNDEFORMED_DIMENSION(k) for k in (1, 2, 3, 8)] == [16, 195, 1273, 451371]


@pytest.mark.parametrize("k", [5, 10])
def test_sector_polytope_gives_the_levels_on_the_graph(k):
    for move in square_plaquette().moves[1:]:
        for lattice in move.before, move.after:
            gaps, [even] = polytopes.sector_cone(lattice, move.link)
            box = np.array([(k, *x) for x in product(range(k + 1), repeat=len(even) - 1)])
            least = (box[box @ even % 2 == 0] @ np.array(gaps).T).min(axis=1)
            found = Counter(map(len, lattice.sectors(SU2k(k), [move.link]).values()))
            assert Counter((least[least >= 0] // 2 + 1).tolist()) == found
            assert polytopes.sectors(lattice, move.link)(k) == found.total()


def test_gcx_polynomials_are_the_formulas_of_the_circuits():
    for k in range(1, 60):
        assert counts.BASELINE_GCX(k) == formulas.baseline_formula(k)
        assert counts.REDUCED_GCX(k) == formulas.reduced_formula(k)
        assert counts.UNDEFORMED_GCX(k) == formulas.undeformed_formula(k)
    assert [counts.REDUCED_GCX(k) for k in (1, 2, 3, 8)] == [306, 1202, 3446, 84160]


# Wrong formulas.


def times(factor):
    return lambda kernel, *x: box_element(kernel, *x) * factor(kernel, *x)


def test_wrong_closed_form_is_refuted():
    def wrong(kernel, control, new, old):
        return tadpole.closed_element(kernel, control, new, old) * kernel.bracket(control + 1)

    witness = witness_of(tadpole.closed_form(wrong))
    k, spin, old, new = witness.labels.values()
    assert spin > 0
    assert complex(witness.lhs) == pytest.approx(reference_box(k, spin, new, old))
    assert witness.rhs == witness.lhs * SU2k(int(k)).dimension(spin)


@pytest.mark.parametrize(
    "fault",
    [
        lambda k, control, n: k == 37,
        lambda k, control, n: 2 * n + control == 2 * k and k > 20,
        lambda k, control, n: control == 30,
    ],
    ids=["one level", "the fusion ceiling", "one control"],
)
def test_fault_on_a_thin_set_is_found(fault):
    def wrong(kernel, control, new, old):
        value = tadpole.closed_element(kernel, control, new, old)
        return -value if fault(kernel.k, control, new) else value

    k, spin, _, new = witness_of(tadpole.closed_form(wrong)).labels.values()
    assert fault(k, 2 * spin, 2 * new)


def test_wrong_symmetries_are_refuted():
    witness = witness_of(tadpole.hermiticity(times(lambda kernel, *_: kernel.phase(1))))
    assert witness.lhs == -witness.rhs
    unphased = times(lambda kernel, control, new, old: kernel.phase(new - old))
    assert tadpole.hermiticity(unphased)
    witness = witness_of(tadpole.antisymmetry(unphased))
    assert (witness.labels["k"], witness.lhs, witness.rhs) == (1, 1, -1)
    tilted = times(lambda kernel, control, new, old: kernel.bracket(new + old))
    assert tadpole.antisymmetry(tilted)
    assert witness_of(tadpole.persymmetry(tilted)).labels["k"] == 3  # at k = 2, [3] = [1]


def test_wrong_eigenvalue_is_refuted():
    def doubled(kernel, n):
        return eigenvalue(kernel, n) + eigenvalue(kernel, n)

    witness = witness_of(tadpole.spectrum(doubled))
    assert witness.rhs == 4 * witness.lhs
    witness_of(tadpole.spectrum(lambda kernel, n: eigenvalue(kernel, n + 1)))


@pytest.mark.parametrize("position", [0, 1, 3, 4])
def test_one_flipped_sign_breaks_orthogonality(position):
    def wrong(kernel, *labels):
        a, b, e, c, d, f = labels
        flip = labels[position] == 1 and e > max(a, b) and f > max(a, d) and a + b + c + d > 8
        flip = flip or (labels[position] == 1 and e > max(c, d) and f > max(c, b) and a + b > 8)
        return -kernel.f(*labels) if flip else kernel.f(*labels)

    witness = witness_of(orthogonality.unitarity(wrong))
    assert witness.labels["abecd"[position]] == HALF and witness.rhs == 0


def test_fault_in_a_one_by_one_block_at_the_ceiling_is_found():
    def wrong(kernel, a, b, e, c, d, f):
        value = kernel.f(a, b, e, c, d, f)
        return value + value if a == kernel.k and a > 5 else value

    witness = witness_of(orthogonality.unitarity(wrong))
    assert (2 * witness.labels["a"], witness.lhs, witness.rhs) == (witness.labels["k"], 4, 1)


@pytest.mark.parametrize(
    "name, wrong",
    [
        ("closed_dimension", lambda k: polytopes.states(True)(k) + (k == 1001)),
        ("total_4", lambda k: Fraction(3 + 8 * k + 8 * k**2 + 5 * k**3, 3)),
        ("total_3", lambda k: (k + 1) ** 2),
        ("total_1", lambda k: k // 2),
        ("n_4", lambda m, k: paper_counts.n_4(m, k) + (m == 50 and k == 3)),
        ("n_3", lambda m, k: paper_counts.n_3(m, k) - 2 * (k + 3 - 2 * m == 1)),
        ("n_1", lambda m, k: paper_counts.n_1(m, k) + (m == 1 and k == 2)),
    ],
)
def test_wrong_count_is_refuted(name, wrong):
    witness = witness_of(counts.counts(**{name: wrong}))
    point = {label: int(value) for label, value in witness.labels.items()}
    assert (witness.lhs, witness.rhs) == (getattr(paper_counts, name)(**point), wrong(**point))


def test_wrong_quasi_polynomials_and_limit_are_refuted():
    def even_part(x):
        return ehrhart.QuasiPolynomial(x.parts[:1])

    witness = witness_of(counts.retention(even_part(counts.UNDEFORMED_DIMENSION)))
    assert (witness.labels, witness.lhs) == ({"k": 1}, 16)
    assert witness_of(counts.retention(limit=Fraction("0.2563"))).lhs == Fraction(272, 1061)
    assert witness_of(counts.gcx(baseline=even_part(counts.BASELINE_GCX))).lhs == 390
    witness = witness_of(counts.gcx(reduced=even_part(counts.REDUCED_GCX)))
    assert witness.lhs == formulas.reduced_formula(int(witness.labels["k"]))
    assert witness_of(counts.gcx(undeformed=counts.BASELINE_GCX)).labels == {"k": 0}


# What cannot be justified is never proved.


@pytest.mark.parametrize(
    "sides, reason",
    [
        (lambda g, n: (g.root([n], [n]), g.one), "may not be positive"),
        (lambda g, n: (g.root([g.k + 2], [g.k + 2]), g.one), "may not be positive"),
        (lambda g, n: (n % 3, 0), "residue modulo 3"),
        (lambda g, n: (n * n >= 0, True), "not linear"),
        (lambda g, n: (prod(n - x for x in range(40)), 0), "does not reduce"),
    ],
)
def test_unjustified_step_is_undecided(sides, reason):
    def statement(region):
        k, n = region.integer(), region.integer()
        if 0 <= 3 * n <= k:
            yield Equation("x = y", {}, *sides(SymbolicKernel(k), n))

    proof = settle("test", "", "", statement)
    assert proof.verdict == "undecided" and reason in proof.reason


def test_statement_with_no_case_is_undecided():
    assert settle("test", "", "", lambda region: []).verdict == "undecided"


# The procedures, against brute force.


def test_elimination_never_loses_a_solution():
    rng, empty = random.Random(1), 0
    for _ in range(300):
        rows = [[rng.randint(-3, 3) for _ in range(4)] for _ in range(6)]
        system = frozenset((*padded(row[:3]), row[3]) for row in rows)
        if inequalities.is_empty(system):
            empty += 1
            assert not inside(system, *[range(-5, 6)] * 3)
        elif point := next(inequalities.points(system, 3), None):
            assert all(inequalities.value_at(form, point) >= 0 for form in system)
    assert 50 < empty < 250


def test_symbolic_sum_equals_the_loop():
    def term(m, k):
        return abs(2 * m - k) * (m // 2) ** 2 + (m == 3) + max(m, 5) * k

    found = {}
    for region, total in explore(lambda r: (k := r.integer(4), summed(term, 1, k + 1, k))):
        found.update({total[0].at(p): total[1].at(p) for p in inside(region.system, range(-2, 8))})
    assert found == {k: sum(term(m, k) for m in range(1, k + 2)) for k in range(-8, 32)}


def test_rays_equal_those_of_all_subsets_of_constraints():
    rng = random.Random(2)
    for _ in range(40):
        rows = [(rng.randint(0, 2), *(rng.randint(-2, 1) for _ in range(3))) for _ in range(5)]
        every, expected = [*rows, *np.eye(4, dtype=int).tolist()], set()
        for subset in combinations(every, 3):
            basis, nullity = fmpz_mat(list(map(list, subset))).nullspace()
            line = [int(basis[n, 0]) for n in range(4)]
            for sign in (1, -1) * (nullity == 1):
                ray = tuple(sign * x // gcd(*line) for x in line)
                if (np.array(every) @ ray >= 0).all():
                    expected.add(ray)
        assert ehrhart.rays(rows) == sorted(expected)


def test_ehrhart_finds_a_long_period():
    def count(k):
        return sum(2 * x + 3 * y <= k for x in range(k + 1) for y in range(0, k + 1, 2))

    function = ehrhart.counting_function([(1, -2, -3)], [(0, 0, 1)], count)
    assert function.period == 6
    assert all(function(k) == count(k) for k in range(50))
