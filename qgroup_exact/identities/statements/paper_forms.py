"""Box and its forms after each move, transcribed from the paper as claims to compare with."""

from collections.abc import Iterator
from functools import cache
from itertools import product
from math import prod

from qgroup_exact.identities.statement import Case, equal_operators
from qgroup_exact.identities.statements.patches import Part
from qgroup_exact.lattice.operators.sparse import Vector, matrix
from qgroup_exact.lattice.states.graph import physical
from qgroup_exact.recoupling.kernel import Kernel, Labels

# Each form has the phase (-1)^(+- Delta j) for each link of its ring, and a symbol for each leg.
PHASES = {"j_a_t": -1, "q_l": 1, "j_a_b": -1, "q_r": 1}
SYMBOLS = {
    "j_l_t": "j_l_t j_a_t q_l 1/2 q_l' j_a_t'",
    "j_l_b": "j_l_b q_l j_a_b 1/2 j_a_b' q_l'",
    "j_r_b": "j_r_b j_a_b q_r 1/2 q_r' j_a_b'",
    "j_r_t": "j_r_t q_r j_a_t 1/2 j_a_t' q_r'",
    "q_l": "1/2 j_a_b' j_a_b q_l j_a_t j_a_t'",
    "q_r": "1/2 j_a_t' j_a_t q_r j_a_b j_a_b'",
    "j_a_t": "j_a_b 1/2 j_a_b' j_a_b' j_a_t j_a_b",
}


def as_in_paper(kernel: Kernel, part: Part, fixed: dict[str, int]) -> Iterator[Case]:
    """A stage of the square, or its factor at one corner, is the paper's."""
    links, (arc,) = part.lattice.links, part.arcs
    ring, phased = arc.plaquette.ring, [y for _, _, y in arc.spanned()]
    moving = [name for name in links if name not in part.still()]
    names = [*links, *(f"{name}'" for name in moving), "1/2"]
    symbols = [list(map(names.index, SYMBOLS[leg].split())) for leg, _, _ in arc.spanned()]
    turns = [(PHASES[y], names.index(f"{y}'"), names.index(y)) for y in phased]
    # One corner keeps the signs of the other links, as (-1)^(-Delta j) = -(-1)^(Delta j).
    rest = 1 - prod(PHASES[name] for name in ring if name not in phased)
    rows = [names.index(f"{name}'" if name in moving else name) for name in links]
    at, steps = list(map(links.index, moving)), cache(lambda n: kernel.fuse(n, 1))

    def form(state: Labels) -> Vector:
        image = {}
        for new in product(*(steps(state[n]) for n in at)):
            spin = (*state, *new, 1).__getitem__
            if all(factors := [kernel.f(*map(spin, symbol)) for symbol in symbols]):
                phase = kernel.phase(rest + sum(s * (spin(m) - spin(n)) for s, m, n in turns))
                image[tuple(map(spin, rows))] = prod(factors, start=phase)
        return image

    states = list(physical(part.lattice, kernel, fixed))
    equation = f"Box on a ring of {len(ring)} = the paper's form"
    return equal_operators(equation, links, arc.on(kernel, links, states), matrix(form, states))
