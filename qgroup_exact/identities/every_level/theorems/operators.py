"""Box and the moves, as users get them, are the products that the lemmas speak of.

Their own code runs on a whole physical state with unknown spins. The F-symbols stay unopened, so
that what is shown here holds whatever their values are.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from qgroup_exact.identities.every_level.theorem import Equation, Statement, reused
from qgroup_exact.identities.every_level.theorems.foundations import (
    Spins,
    admissible,
    level,
    shown,
    unknowns,
)
from qgroup_exact.lattice.operators import box, moves, plaquette
from qgroup_exact.lattice.operators.box import Corner
from qgroup_exact.lattice.operators.moves import FMove
from qgroup_exact.lattice.operators.plaquette import Plaquette
from qgroup_exact.lattice.states.graph import Lattice
from qgroup_exact.recoupling.unknown.integers import Label, Polynomial, Region
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel
from qgroup_exact.recoupling.unknown.surds import Surd, Term

_SMALL_RING = 2  # up to this size, the steps that the fusion rules forbid are told apart too


class _Unopened(SymbolicKernel):
    """Leaves each F-symbol as it is, lets the spins `free` take any step, and has one channel."""

    def __init__(self, k: Polynomial, free: Iterable[Any] = (), channel: Any = None) -> None:
        super().__init__(k)
        self._steps = {(x.form, (x + step).form) for x in free for step in (1, -1)}
        self._channel = channel

    def admissible(self, *spins: Any) -> bool:
        x, half, new = map(self._form, spins)
        return ((x, new) in self._steps and half == self._form(1)) or super().admissible(*spins)

    def channels(self, a: Any, b: Any, c: Any, d: Any) -> list[Any]:
        new = self._channel
        return [new] if self.admissible(a, b, new) and self.admissible(c, d, new) else []

    def f(self, *labels: Any) -> Surd:
        return Surd(self.k, [Term(symbols=(tuple(map(self._form, labels)),))])


def physical(kernel: SymbolicKernel, spins: Spins, lattice: Lattice) -> bool:
    return admissible(kernel, spins, lattice.vertices.values())


def factors(kernel: Any, corners: Iterable[Corner], old: Spins, new: Spins) -> Surd:
    """The product of Box's factors at some corners."""
    total: Surd = kernel.one
    for leg, x, y in corners:
        total = total and total * box.corner_factor(
            kernel, old[leg], old[x], old[y], new[x], new[y]
        )
    return total


def sign(ring: Plaquette) -> int:
    return box.ring_sign(len(ring.ring), ring.sign)


def amplitude(kernel: SymbolicKernel, move: FMove, old: Spins, new: Any) -> Surd:
    """(-1)^(phase (j + J)) [a b J; c d j]."""
    (a, b, c, d), spin = map(old.get, move.controls), old[move.link]
    return kernel.phase(move.phase * (spin + new)) * kernel.f(a, b, new, c, d, spin)


def stepped(region: Region, spins: Spins, links: Iterable[str]) -> Spins:
    """The spins after any step of 1/2 on each of some links."""
    return spins | {name: spins[name] + region.choose([1, -1]) for name in links}


def one_of(region: Region, make: Callable[[], Sequence[Any]]) -> Any:
    """Each of some things in turn, which are made once for all regions."""
    if make not in region.shared:
        region.shared[make] = make()
    return region.choose(region.shared[make])


def _state(spins: Spins) -> tuple[Any, ...]:
    return tuple(Label(x.region, x.form) for x in spins.values())


def _same(
    text: str,
    kernel: SymbolicKernel,
    spins: Spins,
    found: Mapping[Any, Any],
    wanted: dict[Any, Surd],
) -> Iterator[Equation]:
    """Two images of a state have the same rows, and the same element in each."""
    labels = shown(kernel, spins)
    yield Equation(f"{text}: the number of rows", labels, len(found), len(wanted))
    for row, value in wanted.items():
        yield Equation(text, labels, found.get(row, kernel.zero), value)


def _sorted(triads: Iterable[Sequence[str]]) -> list[list[str]]:
    return sorted(map(sorted, triads))


def boxes(make: Callable[[], Sequence[Plaquette]]) -> Statement:
    """Box is its sign times its factor at each corner, and the corners are the ring's vertices."""

    @reused
    def statement(region: Region) -> Iterator[Equation]:
        ring, real = one_of(region, make), level(region)
        lattice, corners = ring.lattice, plaquette.corners(ring)
        spins = unknowns(region, lattice.links)
        if not physical(real, spins, lattice):
            return
        closed = [x for _, x, _ in corners] == [y for _, _, y in corners[-1:] + corners[:-1]]
        same = closed and _sorted(corners) == _sorted(lattice.vertices.values())
        yield Equation("the corners are the vertices of a closed ring", {}, same, True)
        yield Equation("the sign of a ring is 1 or -1", {}, abs(sign(ring)), 1)
        free = [spins[name] for name in ring.ring if len(ring.ring) > _SMALL_RING]
        kernel: Any = _Unopened(real.k, free)
        found = plaquette.box_action(ring, kernel, lattice.links)(_state(spins))
        wanted = {}
        for steps in product((1, -1), repeat=len(ring.ring)):
            new = spins | {name: spins[name] + s for name, s in zip(ring.ring, steps, strict=True)}
            if all(kernel.admissible(spins[name], 1, new[name]) for name in ring.ring):
                wanted[_state(new)] = sign(ring) * factors(kernel, corners, spins, new)
        yield from _same("Box is a product over its corners", real, spins, found, wanted)

    return statement


def f_moves(make: Callable[[], Sequence[FMove]]) -> Statement:
    """A move is F between two phases, and exchanges the triads of F's columns for its rows'."""

    @reused
    def statement(region: Region) -> Iterator[Equation]:
        move, real = one_of(region, make), level(region)
        spins, new = unknowns(region, move.before.links), region.integer()
        if not physical(real, spins, move.before):
            return
        (a, b, c, d), link = move.controls, move.link
        before, after = move.before.vertices.values(), move.after.vertices.values()
        rest = [triad for triad in before if link not in triad]
        same = _sorted(before) == _sorted([*rest, (a, d, link), (c, b, link)])
        same &= _sorted(after) == _sorted([*rest, (a, b, link), (c, d, link)])
        same &= link not in move.controls and isinstance(move.phase, int)
        yield Equation("a move changes the two vertices of its F-symbol", {}, same, True)
        kernel: Any = _Unopened(real.k, channel=Label(region, new.form))
        found = moves.move_action(move, kernel, move.before.links)(_state(spins))
        target, wanted = spins | {link: new}, {}
        if physical(real, target, move.after):
            value = wanted[_state(target)] = amplitude(kernel, move, spins, new)
            # On plain unknowns, a lookup of a spin in a set cannot pass unseen.
            controls = tuple(spins[name] for name in move.controls)
            own = moves.amplitude(kernel, move.phase, controls, new, spins[link])
            yield Equation("a move's amplitude", shown(real, spins), own, value)
        yield from _same("a move is F between two phases", real, spins, found, wanted)

    return statement


@reused
def corner(region: Region) -> Iterator[Equation]:
    """A corner's factor is zero unless both steps and the new vertex are admissible."""
    kernel, old = level(region), unknowns(region, "lxy")
    if not admissible(kernel, old, ["lxy"]):
        return
    new = stepped(region, old, "xy")
    steps = (kernel.admissible(old[name], 1, new[name]) for name in "xy")
    if not (admissible(kernel, new, ["lxy"]) and all(steps)):
        value = factors(kernel, [("l", "x", "y")], old, new)
        yield Equation("Box keeps a state physical", shown(kernel, old, new), value, kernel.zero)
