"""Faults in the definitions themselves: no method may prove an identity that one makes false.

What a fault makes false is found without the provers, by NumPy on the values that users get.
"""

import random
from functools import cache
from itertools import combinations, islice, product

import numpy as np
import pytest

from qgroup_exact import I, SU2k
from qgroup_exact.identities import diagonalized, prove, prove_every_level
from qgroup_exact.lattice import Chain, polygon, square_plaquette, tadpoles
from qgroup_exact.lattice.operators import box, moves, plaquette, tadpole
from qgroup_exact.lattice.states.graph import physical
from qgroup_exact.recoupling import definition, exact
from qgroup_exact.recoupling.groups import kernel_of

# The faults. Each is a function from the right code to the wrong code.


def result(change):
    """Pass the result through `change(result, *arguments)`."""
    return lambda right: lambda *arguments: change(right(*arguments), *arguments)


def signed(extra):
    return result(lambda x, *spins: x._replace(sign=x.sign + extra(*spins)))


def series(**changes):
    def change(x, *_):
        ends = {name: f(getattr(x.series, name)) for name, f in changes.items()}
        return x._replace(series=x.series._replace(**ends))

    return result(change)


def turned(turns):
    """Multiply by i^turns(arguments after the kernel)."""
    return result(lambda x, kernel, *rest: x * kernel.phase(turns(*rest)))


def images(change):
    """Pass each element of an action through `change(value, operator, kernel, spins)`."""

    def fault(right):
        def wrong(operator, kernel, links, *rest, **options):
            act = right(operator, kernel, links, *rest, **options)
            return lambda state: {
                row: change(x, operator, kernel, dict(zip(links, state, strict=True)))
                for row, x in act(state).items()
            }

        return wrong

    return fault


def times_i_if(condition):
    return images(lambda x, op, kernel, spins: x * kernel.phase(int(condition(op, spins))))


def doubled(x, *_):
    return x + x


def high_leg(operator, spins):
    return any(spins.get(leg, 0) >= 5 for leg in operator.legs)


def stage_sign(right):
    return lambda lattice, ring, sign=1: right(lattice, ring, sign * (-1) ** (len(ring) == 3))


def move_phase(right):
    return lambda name, link, at, phase, *rest: right(
        name, link, at, -phase if name == "F2" else phase, *rest
    )


SYMBOL, SUM = (definition, "f_symbol"), (exact, "total")
FACTOR, BOX = (box, "corner_factor"), (plaquette, "box_action")
AMPLITUDE, MOVE = (moves, "amplitude"), (moves, "move_action")

FAULTS = {
    "F has the sign of a+b-c+d": (*SYMBOL, signed(lambda a, b, e, c, d, f: c)),
    "F has the other sign": (*SYMBOL, signed(lambda *_: 1)),
    "6j has a sign by e": (definition, "six_j", signed(lambda a, b, e, *_: e)),
    "F lacks its dimensions": (*SYMBOL, result(lambda x, *_: x._replace(roots=x.roots[:-1]))),
    "F has D(e) twice": (definition, "dimensions", lambda right: lambda e, f: right(e, e)),
    "6j lacks a root": (definition, "six_j", result(lambda x, *_: x._replace(roots=x.roots[1:]))),
    "a triangle lacks a factorial": (definition, "triangle", result(lambda x, *_: x[1:])),
    "a triangle's factorial is off by one": (
        definition,
        "triangle",
        result(lambda x, *_: (*x[:3], (x[3][0] - 1, -1))),
    ),
    "the sum has [z]! for [z+1]!": (definition, "six_j", series(above=lambda _: (0,))),
    "the sum lacks a tetrad": (definition, "six_j", series(upper=lambda ends: ends[1:])),
    "the numeric sum is doubled": (*SUM, result(doubled)),
    "Box times i": (*BOX, times_i_if(lambda *_: True)),
    "Box doubled": (*BOX, images(doubled)),
    "Box times i on a hexagon": (*BOX, times_i_if(lambda p, _: len(p.ring) == 6)),
    "Box times i once its ring closes": (
        *BOX,
        times_i_if(lambda p, spins: {*p.ring, *p.legs} <= spins.keys()),
    ),
    "Box has no phases": (*FACTOR, turned(lambda leg, x, y, new_x, new_y: y - new_y)),
    "a corner has a sign by its leg": (*FACTOR, turned(lambda leg, *_: 2 * int(leg == 2))),
    "a corner has a sign going up": (*FACTOR, turned(lambda leg, x, y, new, _: 2 * int(new > x))),
    "one link has a wrong phase": (
        *BOX,
        times_i_if(lambda p, spins: "q_r" in p.ring and spins.get("q_r") == 1),
    ),
    "every ring has one sign": (box, "ring_sign", lambda _: lambda sides, sign: sign),
    "a plaquette's sign is lost": (box, "ring_sign", lambda right: lambda n, _: right(n, 1)),
    "a stage has the other sign": (plaquette, "Plaquette", stage_sign),
    "every move is doubled": (*MOVE, images(doubled)),
    "the second move is doubled": (*MOVE, images(lambda x, m, *_: x + x if m.name == "F2" else x)),
    "the second move has the other phase": (plaquette, "FMove", move_phase),
    "an amplitude is doubled": (*AMPLITUDE, result(doubled)),
    "an amplitude has no phase": (*AMPLITUDE, turned(lambda p, _, new, old: -p * (new + old))),
    "G's hops are inverted": (tadpole, "hop", result(lambda x, *_: (x[0][:1] + x[1][:1], x[1]))),
    "G's first column is flat": (tadpole, "growth", result(lambda x, *_: (x[1], x[1]))),
    "G's phases are conjugated": (tadpole, "column_phase", result(lambda x, *_: x.conjugate())),
    "G's eigenvalues are shifted": (tadpole, "eigenvalue", lambda f: lambda k, n: f(k, n + 1)),
}
# These need a higher level; those at a high leg change nothing below k = 5.
HIGH_FAULTS = {
    "the numeric sum is wrong if it is long": (
        *SUM,
        result(lambda x, field, s: x + 1 if len(s.span(field.order)) > 1 else x),
    ),
    "F has a sign at a high leg": (*SYMBOL, signed(lambda a, b, e, *_: (a >= 5) * (b > e) * 1)),
    "a corner is wrong at a high leg": (*FACTOR, turned(lambda leg, *_: int(leg >= 5))),
    "Box times i at a high leg": (*BOX, times_i_if(high_leg)),
    "a move is doubled at a high leg": (
        *MOVE,
        images(lambda x, m, _, spins: x + x if spins[m.controls[2]] >= 5 else x),
    ),
}


# What is false, in floating point.


def differ(x, y):
    return not np.allclose(x, y, atol=1e-9)


def false_of_symbols(group):
    """Yield the identity of each equation that fails."""
    kernel, chance = kernel_of(group), random.Random(0)
    table = np.zeros([group.k + 1] * 6)
    for labels in kernel.symbols():
        table[labels] = float(kernel.f(*labels))
    if differ(table, table.transpose(1, 0, 2, 4, 3, 5)):
        yield "symmetries"
    for a, b, c, d in product(kernel.levels(), repeat=4):
        block = table[a, b, :, c, d, :][:, list(kernel.channels(a, d, c, b))]
        if differ(block.T @ block, np.eye(block.shape[1])):
            yield "unitarity"
    for j1, j2 in [chance.choices(kernel.levels(), k=2) for _ in range(8)]:
        left = np.einsum(
            "ecdj,fgdjh,hgjci->cdefghi", table[j1, j2], table[..., j1, :], table[..., j2, :]
        )
        if differ(left, np.einsum("eifh,fgdcei->cdefghi", table[j1, j2], table)):
            yield "pentagon"


def false_of_the_loop(group):
    for block in tadpoles(group):
        b, g = (np.array([list(map(complex, r)) for r in m]) for m in (block.box, block.g))
        values = np.diag(list(map(complex, block.eigenvalues)))
        checks = {
            "hermiticity": differ(b, b.conj().T),
            "antisymmetry": differ(b, -b.T),
            "persymmetry": differ(b, b[::-1, ::-1].T),
            "spectrum": differ(g @ b, values @ g) or differ(g @ g.conj().T, np.eye(len(g))),
        }
        yield from (name for name, fails in checks.items() if fails)


def sample(lattice, kernel):
    """Some physical states: a few for each spin of each of some links."""
    chance = random.Random(1)
    for link, spin in product(lattice.links[-4:], kernel.levels()[1::2]):
        states = list(islice(physical(lattice, kernel, {link: spin}), 60))
        yield from chance.sample(states, min(len(states), 2))


def floats(make, operator, kernel, links):
    act = make(operator, kernel, links)
    return cache(lambda state: {row: complex(x) for row, x in act(state).items()})


def intertwine(a, b, c, d, state):
    """Whether a b = c d on a state."""
    total = {}
    for sign, left, right in (1, a, b), (-1, c, d):
        for middle, x in right(state).items():
            for row, y in left(middle).items():
                total[row] = total.get(row, 0) + sign * x * y
    return all(abs(x) < 1e-9 for x in total.values())


def false_of_a_ring(ring, kernel):
    links = ring.lattice.links
    boxes = [floats(plaquette.box_action, stage, kernel, links) for stage in ring.stages]
    steps = [floats(moves.move_action, move, kernel, links) for move in ring.moves]
    for state in sample(ring.lattice, kernel):
        for row, x in boxes[0](state).items():
            if abs(x.conjugate() - boxes[0](row).get(state, 0)) > 1e-9:
                yield "hermiticity"
        for step, larger, smaller in zip(steps, boxes, boxes[1:], strict=False):
            if abs(sum(abs(x) ** 2 for x in step(state).values()) - 1) > 1e-9:
                yield from ("unitarity", "diagonalization")
            if not intertwine(step, larger, smaller, step, state):
                yield "diagonalization"
            state = next(iter(step(state)), state)


def falsehoods(k, symbols=True):
    """The identities that fail at the level k, and the theorems for every level that do."""
    group, chain = SU2k(k), Chain(3)
    kernel = kernel_of(group)
    loop = set(false_of_the_loop(group))
    false = set(false_of_symbols(group) if symbols else ()) | loop - {"hermiticity"}
    false.update(false_of_a_ring(square_plaquette(), kernel))
    if "spectrum" in loop:
        false.add("diagonalized" if k > 1 else "hexagon")  # the hexagon comes to G last, and slowly
    if any(false_of_a_ring(polygon(6), kernel)):
        false.add("hexagon")
    boxes = [floats(plaquette.box_action, p, kernel, chain.lattice.links) for p in chain.plaquettes]
    for state, (p, q) in product(sample(chain.lattice, kernel), combinations(boxes, 2)):
        if not intertwine(p, q, q, p, state):
            false.add("commuting")
    return false, loop | {"hexagon" if name == "diagonalized" else name for name in false}


def verdicts(name, k):
    """Each method's verdict. One that stops below this level refuses by saying so."""
    claim = diagonalized(polygon(2)) if name == "diagonalized" else name
    for method in "fast", "exhaustive":
        try:
            yield method, prove(claim, SU2k(k), method=method).verdict
        except ValueError as error:
            assert method == "exhaustive" and "limit" in str(error)


@pytest.mark.parametrize("k", [2, 5])
def test_nothing_is_false_without_a_fault(k):
    assert falsehoods(k) == (set(), set())


@pytest.mark.parametrize("fault", [*FAULTS, *HIGH_FAULTS])
def test_no_method_proves_what_a_fault_makes_false(plant, fault):
    """Each identity is tried at the lowest level at which it is found to fail."""
    module, *change = {**FAULTS, **HIGH_FAULTS}[fault]
    plant(module, *change)
    lowest, theorems = {}, set()
    for k in (2, 1) if fault in FAULTS else (5,):
        false, everywhere = falsehoods(k, symbols=module in (definition, exact))
        lowest |= dict.fromkeys(false, k)
        theorems |= everywhere
    assert lowest
    if "diagonalization" in theorems:  # the hexagon's proof is the same code on a larger ring
        theorems.discard("hexagon")
    if module is exact:  # one safeguard stops every theorem, but only after it has been proved
        theorems = set(sorted(theorems)[-1:])
    found = {(name, m): verdict for name, k in lowest.items() for m, verdict in verdicts(name, k)}
    found |= {(name, "all"): prove_every_level(name).verdict for name in theorems}
    assert [key for key, verdict in found.items() if verdict == "proved"] == []


def test_a_fault_in_the_assembly_of_g(plant):
    plant(tadpole, "g_matrix", result(lambda g, *_: tuple(tuple(2 * I * x for x in r) for r in g)))
    for name in "spectrum", "hexagon":
        assert name in falsehoods(1)[0]
        assert {verdict for _, verdict in verdicts(name, 1)} == {"refuted"}
        assert prove_every_level(name).verdict == "refuted"
