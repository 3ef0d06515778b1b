"""Gate counts (abstract, Sec. V, VI, App. C 3, Table IV)"""

import math
from itertools import permutations, product

import numpy as np
import sympy

from paper.claims import Claims, judge, proved
from paper.gates import sectors
from paper.levels import found
from qgroup_exact import SU2k
from qgroup_exact.circuits import formulas, plaquette_step
from qgroup_exact.lattice import tadpoles

claims = Claims()

QUBIT = {"reduced": 306, "undeformed": 62, "trimmed": 224, "uniform": 80, "parity": 48}
DEGREES = {"undeformed": 8, "baseline": 5, "reduced": 5}
FORMULAS = {name: getattr(formulas, f"{name}_formula") for name in DEGREES}


def cost(controls, m):
    """The GCX count of a unitary on m levels with several controls, from the top of Table IV."""
    return 2 * controls + 2 * (m - 1)


def step(four, three, middle=0):
    return 2 * (2 * four + three) + middle


def rz(size, j, k, angle):
    phases = [-angle / 2 if n == j else angle / 2 if n == k else 0 for n in range(size)]
    return sympy.diag(*(sympy.exp(sympy.I * phase) for phase in phases))


def same(m, n):
    return (m - n).expand().is_zero_matrix


def verified_count(k, scheme="best"):
    """The GCX gates of one of the package's circuits, or infinity unless it is proved right."""
    circuit = plaquette_step(k, scheme)
    return circuit.gcx_count if circuit.verify().verdict == "proved" else math.inf


def level_sets(name, k):
    """The levels from which, and to which, each sector of a move leads."""
    for m in sectors(name, k).values():
        rows, columns = np.nonzero(m)
        yield set(columns.tolist()), set(rows.tolist())


@claims("Table IV")
def baseline():
    """The baseline formula is the sum of its parts, with m = d in every sector; k <= 8."""
    return judge(
        FORMULAS["baseline"](k)
        == step(
            *(found(n, k).total() * cost(n, k + 1) for n in (4, 3)),
            3 * found(1, k).total() * cost(0, k + 1),  # G, the diagonal evolution, and G again
        )
        for k in range(9)
    )


@claims("Table IV")
def reduced():
    """The reduced formula is the sum of its parts, over the sectors on the graph; k <= 8."""
    return judge(
        FORMULAS["reduced"](k)
        == step(
            *(sum(count * cost(n, m) for m, count in found(n, k).items()) for n in (4, 3)),
            sum(count * 2 * (m // 2) for m, count in found(1, k).items()),
        )
        for k in range(9)
    )


@claims("C 3")
def most_swaps():
    """Centring a sector takes at most m two-level X gates; k <= 5."""
    sets = (pair for name in ("F1", "F3") for k in range(6) for pair in level_sets(name, k))
    return judge(len(old - new) == len(new - old) <= len(old) for old, new in sets)


def moved(k):
    """The levels that centring moves in a whole step."""
    return step(*(sum(len(a - b) for a, b in level_sets(name, k)) for name in ("F1", "F3")))


@claims("C 3")
def centring_scale():
    """Centring leaves the scaling of the GCX count as it is; k <= 5."""
    return judge(
        (2 * moved(k) < FORMULAS["reduced"](k) for k in range(6)),
        "It adds at most m GCX gates to a sector that costs more than 2m.",
    )


@claims("V, Table IV")
def centring():
    """The reduced formula counts the GCX gates of the scheme in App. C 3; k = 1 to 3."""

    def free(k):
        """Whether one uncontrolled permutation of the levels centres every sector of F1."""
        return any(
            all({order[n] for n in old} == new for old, new in level_sets("F1", k))
            for order in permutations(range(k + 1))
        )

    formula = FORMULAS["reduced"]
    amended = {k: formula(k) + moved(k) for k in (1, 2, 3)}
    counts = ", ".join(f"{count:,} for {formula(k):,}" for k, count in amended.items())
    return judge(
        map(free, amended),
        "It has no term for the X gates of centring, which differ from sector to sector and so "
        f"must be controlled. One GCX for each gives {counts}. The formula remains an upper "
        "bound, since other circuits beat it.",
        correction=(
            plaquette_step(k, "reduced").gcx_count == count and verified_count(k) <= formula(k)
            for k, count in amended.items()
        ),
    )


@claims("abstract, V, VI, C 3")
def scaling():
    """The undeformed formula grows as d^8 and both deformed ones as d^5; differences to k = 60."""
    cases = []
    for (name, degree), parity in product(DEGREES.items(), (0, 1)):
        values = np.array([FORMULAS[name](k) for k in range(parity, 61, 2)], object)
        top = set(np.diff(values, degree))
        cases.append(len(top) == 1 and top.pop() > 0)
    return judge(cases)


@claims("V")
def qubit_formulas():
    """At k = 1 the reduced formula gives 306, and the undeformed one 62."""
    return judge(FORMULAS[name](1) == QUBIT[name] for name in ("reduced", "undeformed"))


@claims("V")
def trimmed():
    """Dropping identities, and one control from each phase, gives 224."""

    def move(name, controls):
        traces = [m.trace() for m in sectors(name, 1).values()]
        return traces.count(0) * cost(controls, 2) + traces.count(1) * 2 * (controls - 1)

    four, three = move("F1", 4), move("F3", 3)
    return judge(
        [step(four, three) == QUBIT["trimmed"]],
        f"No breakdown is given. One is 4 x {four} + 2 x {three}, with each flip costed as "
        "a two-level unitary, each phase as a one-level one, and the middle rotation as free.",
    )


@claims("V")
def uniform():
    """Uniformly controlled rotations give 80."""
    four, three = (2 ** len(next(iter(sectors(name, 1)))) for name in ("F1", "F3"))
    return judge(
        [step(four, three) == QUBIT["uniform"]],
        f"No breakdown is given. One is 4 x {four} + 2 x {three}, at 2^n for n controls.",
    )


@claims("V, C 2")
def parity():
    """Computing parities gives 48."""
    best = verified_count(1)
    return judge(
        [verified_count(1, "parity") == QUBIT["parity"]],
        f"The scheme `parity` is that circuit. The scheme `best` needs {best}.",
        sharper=[4 * best < QUBIT["parity"]],
    )


@claims("V, VI")
def advantage():
    """Deformation lowers the GCX count at every level; k <= 100."""
    rival = FORMULAS["undeformed"]
    at_one = {name: formula(1) for name, formula in FORMULAS.items()}
    return judge(
        [QUBIT["parity"] < rival(1)]
        + [FORMULAS[name](k) < rival(k) for name in ("baseline", "reduced") for k in range(2, 101)],
        "Both formulas do so from k = 2 on. At k = 1 they give {baseline} and {reduced} against "
        "{undeformed}, and the parity circuit does it, as Sec. V says.".format(**at_one),
    )


@claims("C 3")
def ladder():
    """A ladder of l GCX gates each way, on l + 1 auxiliary levels, tests l controls; l <= 4."""
    cases = []
    for controls in range(1, 5):
        for met in product((False, True), repeat=controls):
            swaps, level, visited = [{n: n + 1, n + 1: n} for n in range(controls) if met[n]], 0, []
            for half in swaps, swaps[::-1]:
                for swap in half:
                    level = swap.get(level, level)
                visited.append(level)
            cases.append((visited[0] == controls) == all(met) and visited[1] == 0)
    return judge(cases)


@claims("C 3")
def diagonal():
    """Any diagonal gate on m levels is a phase times m - 1 rotations R_z; symbolic, m <= 5."""
    cases = []
    for m in range(2, 6):
        beta = sympy.symbols(f"beta:{m}")
        mean = sum(beta) / m
        rotations = sympy.prod(rz(m + 1, 0, n, 2 * (beta[n] - mean)) for n in range(1, m))
        target = sympy.diag(*(sympy.exp(sympy.I * angle) for angle in (*beta, mean)))
        cases.append(same(sympy.exp(sympy.I * mean) * rotations, target))
    return judge(cases)


@claims("C 3")
def controlled_phase():
    """A controlled phase on all levels is the gate S_c on the control alone; symbolic, d = 3."""
    phase, one = sympy.exp(sympy.I * sympy.Symbol("phi")), sympy.eye(3)
    return judge(
        same(
            sympy.diag(*(phase * one if j == c else one for j in range(3))),
            sympy.kronecker_product(
                sympy.diag(*(1 + int(j == c) * (phase - 1) for j in range(3))), one
            ),
        )
        for c in range(3)
    )


@claims("C 3")
def controlled_rz():
    """A controlled R_z takes two R_z and two GCX gates; symbolic."""
    angle, x = sympy.Symbol("theta"), sympy.Matrix([[0, 1, 0], [1, 0, 0], [0, 0, 1]])
    forward, back = rz(3, 0, 1, angle / 2), rz(3, 0, 1, -angle / 2)
    return judge(
        [same(x * back * x * forward, rz(3, 0, 1, angle)), same(back * forward, sympy.eye(3))]
    )


@claims("V, C 3")
def paired_spectrum():
    """Box''' is imaginary and antisymmetric, and its eigenvalues come in opposite pairs; k <= 8."""
    loops = [loop for k in range(1, 9) for loop in tadpoles(SU2k(k))]
    return judge(
        proved("antisymmetry", range(1, 9))
        + [not any(x.real for row in loop.box for x in row) for loop in loops]
        + [loop.eigenvalues == tuple(-x for x in loop.eigenvalues[::-1]) for loop in loops]
    )


@claims("C 3")
def paired_rotations():
    """With such pairs, floor(m/2) rotations suffice and there is no phase; symbolic, m <= 6."""
    cases = []
    for m in range(2, 7):
        beta = sympy.symbols(f"beta:{m // 2}")
        angles = *beta, *[0] * (m % 2), *(-x for x in beta[::-1]), 0
        rotations = sympy.prod(rz(m + 1, n, m - 1 - n, -2 * x) for n, x in enumerate(beta))
        cases.append(same(rotations, sympy.diag(*(sympy.exp(sympy.I * x) for x in angles))))
    return judge(cases)


claims.out_of_reach(
    "V, C 2, C 3",
    "The undeformed count k^4 (2(k+1)^4 + 30), the earlier d^6 estimate, the six CNOTs of a "
    "Toffoli gate as an optimum, and the gate count m^2 - 1 and depth of a single-qudit unitary.",
    "They are quoted from other work, and used here as given.",
)
