"""The theorems for every level. test_planted_faults.py has the faults that small levels show."""

import json
import subprocess
import sys
from fractions import Fraction
from itertools import product, takewhile
from pathlib import Path

import numpy as np
import pytest
import reference

from qgroup_exact import SU2k
from qgroup_exact.identities import prove
from qgroup_exact.identities.every_level import THEOREMS, prove_every_level
from qgroup_exact.identities.every_level.theorems import tadpole
from qgroup_exact.lattice import tadpoles
from qgroup_exact.lattice.operators import box, moves, plaquette
from qgroup_exact.lattice.operators import tadpole as loop
from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.unknown import inequalities, latex
from qgroup_exact.recoupling.unknown.integers import explore
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel

PROOFS = Path(__file__).parents[2] / "proofs"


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


def test_every_theorem_has_a_script():
    """test_docs.py runs the scripts, each of which fails unless its theorems are proved."""
    text = "".join(path.read_text("utf-8") for path in PROOFS.glob("5_every_level/*.py"))
    assert [name for name in THEOREMS if f'"{name}"' not in text] == []


@pytest.mark.parametrize("name", ["unitarity", "hermiticity", "spectrum", "braiding", "modular"])
def test_theorem_is_proved(name):
    result = json.loads(json.dumps(prove_every_level(name).to_dict()))
    assert (result["identity"], result["k"], result["verdict"]) == (name, "all", "proved")
    assert result["cases"] > 0 and result["witness"] is None
    assert all((PROOFS / lemma).is_file() for lemma in result["lemmas"])


def test_the_pentagon_names_its_lemma_and_shows_its_certificates(pdflatex):
    proof = prove_every_level("pentagon")
    assert proof.lemmas == ("1_recoupling/lemma_spin_half.py",) and proof.lemmas[0] in str(proof)
    body = "\n\n".join([latex.NOTATION, *(step.latex() for step in proof.steps)])
    assert body.count("The relation") == 4  # one for each step of j6 and of j9
    start = r"\documentclass{article}\usepackage{amsmath}\begin{document}\sloppy "
    assert "Overfull" not in pdflatex(start + body + r"\end{document}")


def test_unknown_names_are_refused():
    with pytest.raises(ValueError, match="'heptagon' for every k; choose from unitarity"):
        prove_every_level("heptagon")
    with pytest.raises(TypeError, match="3 is not a theorem's name"):
        prove_every_level(3)


def test_import_loads_no_prover():
    code = (
        "import sys, qgroup_exact.identities.every_level\n"
        "assert not [m for m in sys.modules if m == 'sympy' or 'every_level.' in m]"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("element", [tadpole.box_element, tadpole.closed_element])
@pytest.mark.parametrize("step", [1, -1])
def test_symbolic_box_has_the_exact_values(element, step):
    def run(region):
        k, spin, old = region.integer(), region.integer(), region.integer()
        return element(SymbolicKernel(k), 2 * spin, old + step, old)

    grid = range(9), range(6), range(10)
    found = [(p[:3], x.at(p)) for region, x in explore(run) for p in inside(region.system, *grid)]
    assert sorted(point for point, _ in found) == list(product(*grid))
    expected = {
        (k, block.control, 2 * old): block.box[m][n]
        for k in grid[0]
        for block in tadpoles(SU2k(k))
        for (m, new), (n, old) in product(enumerate(block.spins), repeat=2)
        if 2 * (new - old) == step
    }
    assert {point: value for point, value in found if value} == expected


@pytest.mark.parametrize("k", [1, 2, 5, 12])
def test_eigenvalues_agree_with_numpy(k):
    [(_, value)] = explore(lambda r: loop.eigenvalue(SymbolicKernel(r.integer()), r.integer()))
    for block in tadpoles(SU2k(k)):
        exact = [value.at(padded([k, int(2 * j)])) for j in block.spins]
        assert exact == list(block.eigenvalues)
        grid = [[reference_box(k, block.control, x, y) for y in block.spins] for x in block.spins]
        assert np.linalg.eigvalsh(grid)[::-1] == pytest.approx(list(map(float, exact)), abs=1e-12)


# Faults that no small level shows. Each is given by where it acts.


def signed(where):
    return lambda right: lambda *x: right(*x)._replace(sign=right(*x).sign + where(*x))


def negated(where):
    return lambda right: lambda g, *x: -right(g, *x) if where(g.k, *x) else right(g, *x)


def doubled(where):
    def fault(right):
        def wrong(operator, kernel, links, *rest, **options):
            act = right(operator, kernel, links, *rest, **options)

            def image(state):
                spins = dict(zip(links, state, strict=True))
                return {
                    row: 2 * x if where(operator, spins) else x for row, x in act(state).items()
                }

            return image

        return wrong

    return fault


def large(*spins):
    return all(x >= 12 for x in spins)


def shifted_hop(right):
    return lambda spin, n: right(spin, n - 1) if spin >= 9 and n == spin + 3 else right(spin, n)


def last_channel_lost(right):
    """Written out, since the prover runs this very code."""

    def channels(self, a, b, c, d):
        left, other = self.fuse(a, b), self.fuse(c, d)
        if (a + b + c + d) % 2:
            return range(0)
        stop = min(left.stop, other.stop)
        return range(max(left.start, other.start), stop - 2 * (stop > 40), 2)

    return channels


def reversed_at_high_levels(right):
    return lambda g, control: right(g, control)[:: -1 if g.k > 50 else 1]


def first_term_lost(right):
    def span(self, order):
        stop = min([min(self.upper) + 1, *(order - n for n in self.above if order)])
        return range(max(self.lower) + (self.lower[0] > 40), stop)

    return span


def step_inverted(right):
    return lambda series, z: right(series, z)[:: -1 if z > 20 else 1]


def last_spin_lost(right):
    return lambda g: range(g.k + (g.k <= 50))


def parity_forgotten(right):
    return lambda g, *x: right(g, *x) or (g.k >= 120 and x == (41,) * 6)


def whole_image_wrong(right):
    def action(kernel, **options):
        act = right(kernel, **options)
        return lambda state: {
            row: -x if not options and row[1] > state[1] > 30 else x
            for row, x in act(state).items()
        }

    return action


def nonzero_looked_up(right):
    return lambda g, leg, *x: -v if (v := right(g, leg, *x)) and leg in {42, 44} else v


def casimir_off(right):
    return lambda a: right(a) + 8 * (a >= 30)


RECOUPLING = "pentagon unitarity diagonalization"
FAR_FAULTS = {
    "F's sign, if no spin is small": (definition, "f_symbol", signed(large), RECOUPLING),
    "F's sign, in a symmetric-looking case": (
        *(definition, "f_symbol", signed(lambda a, b, e, c, d, f: large(a, b, c, d) and a > b)),
        "symmetries pentagon",
    ),
    "F's sign, at one set of spins": (
        *(definition, "f_symbol", signed(lambda *x: x == (14, 12, 10, 16, 18, 20))),
        "symmetries",
    ),
    "F's sign, looked up in a set": (
        *(definition, "f_symbol", signed(lambda a, *_: a in {41, 43})),
        "symmetries pentagon unitarity hermiticity",
    ),
    "a corner, at the ceiling of a high level": (
        *(box, "corner_factor", negated(lambda k, g, x, y, u, v: k > 20 and g + x + y == 2 * k)),
        "hermiticity antisymmetry closed-form spectrum",
    ),
    "a corner, at one level": (
        *(box, "corner_factor", negated(lambda k, leg, x, y, u, v: k == 37 and u > x)),
        "hermiticity",
    ),
    "a corner, by a large leg": (
        *(box, "corner_factor", negated(lambda k, leg, x, y, u, v: leg > 20 and u > x and v > y)),
        "commuting",
    ),
    "Box, at a large ring spin": (
        *(plaquette, "box_action", doubled(lambda p, spins: large(spins[p.ring[0]]))),
        "hermiticity diagonalization",
    ),
    "a move, at a large spin far from it": (
        *(moves, "move_action", doubled(lambda m, spins: large(*spins.values()))),
        "unitarity hexagon",
    ),
    "a move's amplitude, looked up in a set": (
        *(moves, "amplitude", negated(lambda k, phase, controls, new, old: old in {42, 44})),
        "unitarity diagonalization",
    ),
    "a corner, looked up in a set": (
        *(box, "corner_factor", negated(lambda k, leg, x, y, u, v: leg in {42, 44})),
        "closed-form spectrum",
    ),
    "a nonzero corner, looked up in a set": (
        box,
        "corner_factor",
        nonzero_looked_up,
        "closed-form",
    ),
    "the loop's image of a large spin": (loop, "loop_action", whole_image_wrong, "antisymmetry"),
    "the loop's highest levels": (
        *(loop, "loop_levels", lambda right: lambda *x: [n for n in right(*x) if n <= 50]),
        "spectrum",
    ),
    "the list of eigenvalues": (loop, "eigenvalues", reversed_at_high_levels, "spectrum"),
    "the rows of the loop's Box": (
        loop,
        "box_matrix",
        reversed_at_high_levels,
        "spectrum closed-form",
    ),
    "one of G's hops": (loop, "hop", shifted_hop, "spectrum hexagon"),
    "one ratio in G's first column": (loop, "growth", shifted_hop, "spectrum hexagon"),
    "R and the twist, at a large spin": (definition, "casimir", casimir_off, "braiding modular"),
    "S, at a large spin": (
        *(definition, "hopf_link", lambda right: lambda a, b: right(a, b) + 2 * large(a, b)),
        "modular",
    ),
    "the central charge, at one level": (
        *(definition, "central_charge", lambda right: lambda k: (3 * k + (k == 50), k + 2)),
        "modular",
    ),
}


@pytest.mark.parametrize("fault", FAR_FAULTS)
def test_a_fault_that_no_small_level_shows_stops_the_proof(plant, fault):
    *where, names = FAR_FAULTS[fault]
    plant(*where)
    for name in names.split():
        proof = prove_every_level(name)
        assert proof.verdict != "proved" and (proof.witness or proof.reason), name
        assert all((PROOFS / lemma).is_file() for lemma in proof.lemmas)


def stopped_at_a_zero(right):
    def action(move, kernel, links):
        at, act = links.index(move.link), right(move, kernel, links)

        def image(state):
            found = act(state)
            channels = kernel.channels(*(state[links.index(name)] for name in move.controls))
            rows = ((*state[:at], new, *state[at + 1 :]) for new in channels)
            return {row: found[row] for row in takewhile(found.__contains__, rows)}

        return image

    return action


def lost_beside_a_zero(right):
    def factor(g, leg, x, y, new_x, new_y):
        return (
            right(g, leg, x, y, new_x, new_y)
            if y == 0 or g.f(leg, x, y, 1, y - 1, new_x)
            else g.zero
        )

    return lambda g, *spins: (factor if isinstance(g, Kernel) else right)(g, *spins)


@pytest.mark.parametrize(
    ("where", "name", "k"),
    [
        ((moves, "move_action", stopped_at_a_zero), "unitarity", 4),
        ((box, "corner_factor", lost_beside_a_zero), "commuting", 2),
    ],
)
def test_a_fault_that_unknowns_do_not_show_is_found_at_a_low_level(plant, where, name, k):
    plant(*where)
    assert witness_of(prove_every_level(name)).labels["k"] == k


def test_the_matrix_that_users_get_is_the_one_that_is_proved(plant):
    plant(loop, "box_matrix", lambda right: lambda *x: tuple(zip(*right(*x), strict=True)))
    assert prove("spectrum", SU2k(1)).verdict == "refuted"


def test_a_wrong_exact_six_j_is_refuted(monkeypatch):
    monkeypatch.setattr(Kernel, "six_j", negated(lambda k, a, *_: a == 3)(Kernel.six_j))
    assert witness_of(prove_every_level("symmetries")).labels["k"] == 3


def test_a_kept_proof_does_not_outlive_the_code_that_it_read(monkeypatch):
    assert prove_every_level("symmetries")
    wrong = signed(lambda a, b, *_: a > b + 30)(definition.f_symbol)
    with monkeypatch.context() as patch:
        patch.setattr(definition, "f_symbol", wrong)
        witness = witness_of(prove_every_level("symmetries"))
    assert witness.lhs == -witness.rhs and witness.labels["k"] > 30
    assert prove_every_level("symmetries")


@pytest.mark.parametrize(
    ("owner", "method", "fault", "name", "reason"),
    [
        (Kernel, "channels", last_channel_lost, "unitarity", "e is a channel"),
        (Kernel, "levels", last_spin_lost, "modular", "a is listed"),
        (Kernel, "allowed", parity_forgotten, "closed-form", "an allowed symbol"),
        (definition.Series, "span", first_term_lost, "closed-form", "z is summed over"),
        (definition.Series, "step", step_inverted, "symmetries", "the step of a sum"),
    ],
)
def test_a_rule_that_fails_far_out_stops_the_proof(monkeypatch, owner, method, fault, name, reason):
    monkeypatch.setattr(owner, method, fault(getattr(owner, method)))
    proof = prove_every_level(name)
    assert proof.verdict == "undecided" and reason in proof.reason


@pytest.mark.parametrize(
    "where",
    [
        lambda k, control, new, old: k == 37,
        lambda k, control, new, old: 2 * new + control == 2 * k and k > 20,
        lambda k, control, new, old: control == 30,
    ],
    ids=["one level", "the fusion ceiling", "one control"],
)
def test_a_wrong_closed_form_is_refuted_where_it_is_wrong(monkeypatch, where):
    monkeypatch.setattr(tadpole, "closed_element", negated(where)(tadpole.closed_element))
    witness = witness_of(prove_every_level("closed-form"))
    k, spin, old, new = witness.labels.values()
    assert where(k, 2 * spin, 2 * new, 2 * old) and isinstance(k, Fraction)
    assert complex(witness.lhs) == pytest.approx(reference_box(k, spin, new, old))
