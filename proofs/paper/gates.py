"""Gates and worked examples (Sec. IV C, App. C 1, C 2, Tables II and III)"""

from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np

from paper import tables
from paper.claims import HALF, Claims, dagger, equal, judge, matrix, spins
from qgroup_exact import SU2, I, SU2k, sqrt
from qgroup_exact.lattice import square_plaquette, tadpoles

claims = Claims()

S = sqrt(HALF)
AMPLITUDES = {"1": 1, "i": I, "s": S}
GATES = {
    "I": [[1, 0], [0, 1]],
    "X": [[0, 1], [1, 0]],
    "Y": [[0, -I], [I, 0]],
    "Z": [[1, 0], [0, -1]],
    "H": [[S, S], [S, -S]],
    "S": [[1, 0], [0, I]],
    "Rx": [[0, I], [I, 0]],  # exp(i pi X/2)
}
A = (sqrt(5) - 1) / 2
B = sqrt(SU2k(3).q_number(2) - 1)  # `centred` checks that this is the paper's b.
MOVES = {move.name: move for move in square_plaquette().moves}


def gate(name, size=2):
    """A gate such as -Y_12, with the identity on the other levels."""
    base, _, levels = name.lstrip("-").partition("_")
    full, at = np.identity(size, object), [int(n) for n in levels or "01"]
    full[np.ix_(at, at)] = matrix(GATES[base])
    return -full if name[0] == "-" else full


def rows(text):
    for line in text.strip().replace(";", "\n").splitlines():
        controls, old, new, amplitude, *names = line.split()
        value = AMPLITUDES[amplitude.lstrip("-")] * (-1 if amplitude[0] == "-" else 1)
        yield tuple(map(int, controls)), *(int(2 * Fraction(j)) for j in (old, new)), value, names


@cache
def sectors(name, k):
    """The move's d by d matrix, by the doubled controls in the paper's order."""
    square = {
        "F1": ("j_l_t", "j_l_b", "j_a_b", "j_a_t"),
        "F2": ("j_a_t", "j_a_b", "j_r_b", "j_r_t"),
        "F3": ("j_a_b", "q_l", "q_r"),
    }
    found = {}
    for block in MOVES[name].blocks(SU2k(k)):
        full = np.zeros((k + 1, k + 1), object)
        for (m, n), x in block.entries.items():
            full[int(2 * block.rows[m][0]), int(2 * block.columns[n][0])] = x
        found[tuple(int(2 * block.controls[link]) for link in square[name])] = full
    return found


def amplitudes(k, four, three):
    """Compare both ways, so that a missing row fails too."""
    for name, text in ("F1", four), ("F2", four), ("F3", three):
        stated = {(controls, new, old): x for controls, old, new, x, _ in rows(text)}
        found = {
            (c, *at): x for c, m in sectors(name, k).items() for at, x in np.ndenumerate(m) if x
        }
        yield from (stated.get(key) == found.get(key) for key in {*stated, *found})


def implements(k, four, three, column, phase=1):
    """Whether each gate in a column has the computed amplitude, times the global phase."""
    for move, text in ("F1", four), ("F2", four), ("F3", three):
        for controls, old, new, _, names in rows(text):
            expected = phase * sectors(move, k)[controls][new, old]
            for name in names[column].split("=") if column < len(names) else ():
                if name == "CZ":  # -Z acts on a control link, not on the active one.
                    yield old == new and gate("-Z")[controls[0], controls[0]] == expected
                else:
                    yield gate(name, k + 1)[new, old] == expected


def diagonalizes(k, box, g, eigenvalues):
    return [
        equal(matrix(tadpoles(SU2k(k))[0].box), matrix(box)),
        equal(g @ dagger(g), np.identity(k + 1, object)),
        equal(g @ matrix(box) @ dagger(g), np.diag(matrix(eigenvalues))),
    ]


@claims("Table II")
def qubit_amplitudes():
    """Every sector, transition and amplitude of F1, F2 and F3 at k = 1."""
    return judge(amplitudes(1, tables.QUBIT_F12, tables.QUBIT_F3))


@claims("Table II")
def qubit_gates():
    """Every entry of the gate column."""
    return judge(implements(1, tables.QUBIT_F12, tables.QUBIT_F3, 0))


@claims("Table II")
def qubit_figure_gates():
    """Every entry of the columns for the two circuits, with their global phase of -1."""
    return judge(
        (x for n in (1, 2) for x in implements(1, tables.QUBIT_F12, tables.QUBIT_F3, n, -1)),
        "In the row {1,1,1,1} the controlled -Z must act on a control link, where it gives 1.",
    )


@claims("Table II")
def qubit_g():
    """Box'''(0), G = HS and the diagonal form Z."""
    return judge(diagonalizes(1, [[0, I], [-I, 0]], gate("H") @ gate("S"), [1, -1]))


@claims("Table III")
def qutrit_amplitudes():
    """Every sector, transition and amplitude of F1, F2 and F3 at k = 2."""
    return judge(amplitudes(2, tables.QUTRIT_F12, tables.QUTRIT_F3))


@claims("Table III")
def qutrit_gates():
    """Every entry of the gate columns."""
    return judge(implements(2, tables.QUTRIT_F12, tables.QUTRIT_F3, 0))


@claims("Table III")
def qutrit_g():
    """Box'''(0), G = S_1 exp(i pi S_x/2) and the eigenvalues sqrt(2), 0 and -sqrt(2)."""
    x = matrix([[0, S, 0], [S, 0, S], [0, S, 0]])
    g = np.diag(matrix([1, I, 1])) @ (np.identity(3, object) + x * I - x @ x)  # as x^3 = x
    box = [[0, I, 0], [-I, 0, I], [0, -I, 0]]
    return judge(
        diagonalizes(2, box, g, [sqrt(2), 0, -sqrt(2)]),
        "S_x is read as the spin-1 matrix, and S_1 as the phase i on level 1.",
    )


@claims("IV C")
def first_example():
    """In the sector 2j = {1,0,0,1} the one element is <1/2|F1|0> = -i, and * = i makes it -Y."""
    return judge(
        [
            equal(sectors("F1", 1)[1, 0, 0, 1], matrix([[0, 0], [-I, 0]])),
            equal(gate("-Y"), matrix([[0, I], [-I, 0]])),
        ]
    )


@claims("IV C")
def five_of_eight():
    """Of eight sectors four are diagonal, and three of those become the identity under a phase of
    -1, which leaves five; and C^(4)(-I) = C^(3)(-Z)."""
    traces = [m.trace() for m in sectors("F1", 1).values()]
    phases = (
        (-1 if bits == (0, 0, 0, 0) else 1)
        == (1 if any(bits[1:]) else gate("-Z")[bits[0], bits[0]])
        for bits in product((0, 1), repeat=4)
    )
    return judge([len(traces) == 8, sum(map(bool, traces)) == 4, traces.count(-1) == 3, *phases])


@claims("C 1")
def valid_sectors():
    """At k = 3, {1,1,3/2,3/2} is a sector of both theories, and {0,1,3/2,3/2} of the undeformed
    one only."""

    def valid(text):
        return [bool(group.f_matrix(*spins(text)).columns) for group in (SU2(3), SU2k(3))]

    return judge([valid("1 1 3/2 3/2") == [True, True], valid("0 1 3/2 3/2") == [True, False]])


@claims("C 1")
def one_transition():
    """The matrix F1(1,1,3/2,3/2)."""
    return judge([equal(sectors("F1", 3)[2, 2, 3, 3], matrix([[0, -I, 0, 0], *[[0] * 4] * 3]))])


@claims("C 1")
def centred():
    """The matrix F1(1,1/2,1,1/2) with a = (sqrt(5)-1)/2 and b = ((3-sqrt(5))/2)^(1/4), and its
    completion."""
    stated = matrix([[0, 0, 0, 0], [0, A, 0, B], [0, 0, 0, 0], [0, B, 0, -A]])
    u = stated + np.diag(matrix([1, 0, 1, 0]))
    return judge(
        [
            B > 0 and (3 - sqrt(5)) / 2 == B**4,
            equal(sectors("F1", 3)[2, 1, 2, 1], stated),
            equal(u @ dagger(u), np.identity(4, object)),
        ]
    )


@claims("C 1")
def off_centre():
    """The matrix F1(1,1,1/2,1/2), and its completion with X_01 X_23."""
    a, b = I * A, I * B
    stated = matrix([[0, b, 0, a], [0, 0, 0, 0], [0, a, 0, -b], [0, 0, 0, 0]])
    u = matrix([[b, 0, a, 0], [0, 1, 0, 0], [a, 0, -b, 0], [0, 0, 0, 1]])
    u = u @ gate("X_01", 4) @ gate("X_23", 4)
    return judge(
        [
            equal(sectors("F1", 3)[2, 2, 1, 1], stated),
            equal(u[:, 1::2], stated[:, 1::2]),
            equal(u @ dagger(u), np.identity(4, object)),
        ]
    )


@claims("C 2")
def parities():
    """A transition is off-diagonal just when 2(b+d) is odd, for F1 and F2, or 2(a+c), for F3."""
    return judge(
        (m.trace() == 0) == (sum(controls[n] for n in places) % 2 == 1)
        for name, places in (("F1", (1, 3)), ("F2", (1, 3)), ("F3", (0, 1)))
        for controls, m in sectors(name, 1).items()
    )


@claims("C 2")
def phased_sectors():
    """With 2(b+d) and 2(j_a^t + j_a^b) both even, a -Z puts a phase of -1 on the sector {0,0,0,0}
    and on the unphysical sector {1,1,1,0}."""
    cases, second = [], []
    # The places in a, b, c, d of j_a^t, of j_a^b, and of the link that neither parity involves.
    for name, (top, bottom, other) in {"F1": (3, 2, 0), "F2": (0, 1, 2)}.items():
        even = (c for c in product((0, 1), repeat=4) if c[1] == c[3] and c[top] == c[bottom])
        hit = {c for c in even if gate("-Z")[c[other], c[other]] == -1}
        listed = {(*c[:other], *c[other + 1 :], c[other]) for c in hit}
        cases.append(listed == {(0, 0, 0, 0), (1, 1, 1, 0)})
        cases.append(hit & set(sectors(name, 1)) == {(0, 0, 0, 0)})
        second.append(f"{{{','.join(map(str, max(hit)))}}} for {name}")
    return judge(
        cases,
        "The link that takes the -Z is read as the last one. In the order a, b, c, d of Table II, "
        f"the second sector is {' and '.join(second)}.",
    )


@claims("C 2")
def controlled_rotation():
    """A controlled R_x(-pi) is (S x I) CNOT."""

    def controlled(name):
        return np.kron(np.diag([1, 0]), gate("I")) + np.kron(np.diag([0, 1]), gate(name))

    return judge([equal(controlled("Rx"), np.kron(gate("S"), gate("I")) @ controlled("X"))])


claims.out_of_reach(
    "figures",
    "The diagrams, circuit drawings and plotted points.",
    "The manuscript source that was checked has no figures. The formulas behind both plots are "
    "checked here, and `qgroup-exact plot` redraws them.",
)
