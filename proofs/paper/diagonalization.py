"""The diagonalization, display by display (Sec. IV A, App. B 1)

A product is written as in the paper, with t and b for j_a^t and j_a^b, l and r for q_l and q_r,
L, R and T for Q_l, Q_r and J_a^t, and lt, lb, rt and rb for the four external links.
"""

from fractions import Fraction
from functools import cache
from itertools import product

from paper.claims import Claims, dagger, equal, f_table, judge, matrix, proved
from qgroup_exact import SU2k
from qgroup_exact.lattice import square_plaquette, tadpoles

claims = Claims()
LEVEL = 2

# The factors that take part in each step: before the pentagon, after it, and at the end. The last
# factor of the first two is the adjoint move, and `vertex` is the inserted admissibility function.
STEPS = {
    "F1": {
        "before": "lt lb L' b' t' l' | lt t l 1/2 l' t' | lb l b 1/2 b' l' | lt lb L b t l",
        "between": "1/2 b' b L' t t' | t lt l lb b L' | lt lb L b t l",
        "after": "1/2 b' b L' t t'",
        "vertex": "lt lb L",
        "pentagon": "1/2 b' lb l b t lt t' L'",
        "summed": "l",
    },
    "F2": {
        "before": "rt rb R' b' t' r' | rt r t 1/2 t' r' | rb b r 1/2 r' b' | rt rb R b t r",
        "between": "1/2 t' t R' b b' | b rb r rt t R' | rt rb R b t r",
        "after": "1/2 t' t R b b'",
        "vertex": "rt rb R",
        "pentagon": "1/2 t' rt r t b rb b' R'",
        "summed": "r",
    },
    "F3": {
        "before": "L R T' b' b' t' | 1/2 b' b L t t' | 1/2 t' t R b b' | L R t b b T",
        "between": "R L T' b b t | b 1/2 b' b' T' b | L R t b b T",
        "after": "b 1/2 b' b' T b",
        "vertex": "L R T",
        "pentagon": "R L b' b' T' b 1/2 t b",
        "summed": "t",
    },
}
# Each phase is {label: coefficient}: that of Box before the move, alpha, and that of Box after.
PHASES = (
    ({"t": -1, "b": -1, "l": 1, "r": 1}, {"l": -1, "L": -1}, {"t": -1, "b": -1, "L": -1, "r": 1}),
    ({"t": -1, "b": -1, "r": 1}, {"r": -1, "R": -1}, {"t": -1, "b": -1, "R": -1}),
    ({"t": -1, "b": -1}, {"t": 1, "T": 1}, {"T": 1, "b": -1}),
)


@cache
def evaluate(text, *summed):
    """The nonzero values of a sum of products, by the doubled spins of its free labels."""
    partial = [({"1/2": 1}, 1)]
    for factor in text.split("|"):
        extended = []
        for (labels, value), (key, x) in product(partial, f_table(LEVEL).items()):
            both = dict(labels)
            if all(
                both.setdefault(name, n) == n for name, n in zip(factor.split(), key, strict=True)
            ):
                extended.append((both, value * x))
        partial = extended
    totals = {}
    for labels, value in partial:
        free = frozenset(item for item in labels.items() if item[0] not in summed)
        totals[free] = totals.get(free, 0) + value
    return {free: value for free, value in totals.items() if value}


def compare(left, right):
    """One comparison for each labelling at which either side is not zero."""
    return [left.get(labels, 0) == right.get(labels, 0) for labels in {*left, *right}]


def result(step):
    """The last form, with its Kronecker delta and admissibility function, on every labelling."""
    ok, vertex, after = SU2k(LEVEL).admissible, step["vertex"].split(), step["after"].split()
    names = sorted(
        {*vertex, *(name.replace(vertex[2] + "'", vertex[2]) for name in after)} - {"1/2"}
    )
    values = {}
    for levels in product(range(LEVEL + 1), repeat=len(names)):
        labels = dict(zip(names, levels, strict=True)) | {"1/2": 1}
        labels[vertex[2] + "'"] = labels[vertex[2]]
        x = f_table(LEVEL).get(tuple(labels[name] for name in after))
        if x and ok(*(Fraction(labels[name], 2) for name in vertex)):
            values[frozenset(labels.items())] = x
    return values


def chain(step, change=lambda text: text):
    """Whether the three forms of a step agree, on physical and unphysical labels alike."""
    once = step["summed"]
    before = evaluate(change(step["before"]), once, once + "'")
    between = evaluate(change(step["between"]), once)
    return compare(before, result(step)) + compare(between, result(step))


@claims("IV A, B 1")
def whole():
    """The phased moves take Box through the forms with three and two F-symbols to Box''';
    k <= 3."""
    return judge(proved("diagonalization", (1, 2, 3)))


@claims("IV A, B 1")
def phases():
    """With each choice of alpha, the phase is as stated and free of the summed labels."""
    return judge(
        all(old.get(n, 0) + alpha.get(n, 0) == new.get(n, 0) for n in "tblrLRT")
        for old, alpha, new in PHASES
    )


@claims("IV A, B 1")
def substitutions():
    """Each of the three lists of nine labels turns the pentagon identity into the step; k = 2."""
    cases = []
    for step in STEPS.values():
        dummy = step["summed"] + "'"
        j = [dummy, *step["pentagon"].split()]
        sides = "1 2 5 3 4 0 | 6 7 4 0 1 8 | 8 7 0 3 2 9", "1 2 5 9 6 8 | 6 7 4 3 5 9"
        for side, form in zip(sides, ("before", "between"), strict=True):
            filled = " ".join(n if n == "|" else j[int(n)] for n in side.split())
            cases += compare(evaluate(filled), evaluate(step[form].rpartition("|")[0]))
    return judge(cases)


@claims("IV A")
def first_move():
    """The displays for F1, with the admissibility function, hold for all labels; k = 2."""
    return judge(chain(STEPS["F1"]))


@claims("B 1")
def second_move():
    """The displays for F2, with the admissibility function, hold for all labels; k = 2."""
    return judge(chain(STEPS["F2"]))


@claims("B 1")
def third_move():
    """The displays for F3, which write its adjoint as [Q_l Q_r j_a^t; j_a^b j_a^b J_a^t], lead
    to Box'''; k = 2."""
    return judge(
        chain(STEPS["F3"]),
        "Two displays have the last column exchanged. With [Q_l Q_r J_a^t; j_a^b j_a^b j_a^t], "
        "as in the steps for F1 and F2, they hold for all labels. Box''' is as stated.",
        correction=chain(STEPS["F3"], lambda text: text.replace("L R t b b T", "L R T b b t")),
    )


@claims("IV A, V, B 1")
def shrinking():
    """Each move takes two qudits off the operator, from 8 to 2, and itself spans at most 5."""
    square = square_plaquette()
    spans = [len({*stage.ring, *stage.legs}) for stage in square.stages]
    return judge([spans == [8, 6, 4, 2], [len({*m.controls}) for m in square.moves] == [4, 4, 3]])


@claims("B 1")
def complex_moves():
    """The F-symbols are real, and the phased moves are not; k <= 4."""
    return judge(
        all(x.is_real() for x in f_table(k).values())
        and not all(x.is_real() for block in move.blocks(SU2k(k)) for x in block.entries.values())
        for k in range(1, 5)
        for move in square_plaquette().moves
    )


@claims("IV A, C 1")
def g_move():
    """For each control a unitary G diagonalizes Box''', and can be found level by level;
    k <= 8."""
    loops = [(SU2k(k).q_number, loop) for k in range(1, 9) for loop in tadpoles(SU2k(k))]
    return judge(
        proved("spectrum", range(1, 9)),
        "G has a closed form for every k, and the eigenvalues are 2cos(pi (2j+1)/(k+2)) over the "
        "loop's spins j. `qgroup-exact table g-move` lists both.",
        sharper=(
            equal(
                matrix(loop.g) @ matrix(loop.box) @ dagger(matrix(loop.g)),
                matrix(
                    [
                        [(q(2 * j + 2) - q(2 * j)) * int(i == j) for i in loop.spins]
                        for j in loop.spins
                    ]
                ),
            )
            for q, loop in loops
        ),
    )
