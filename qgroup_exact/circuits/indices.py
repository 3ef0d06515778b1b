"""From a physical state to its place in a circuit's state vector, and back."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import Any

from qgroup_exact.circuits.register import Register
from qgroup_exact.lattice.arguments import checked_count
from qgroup_exact.lattice.states.graph import State
from qgroup_exact.recoupling.spins import doubled, halves


def index(register: Register, wires: Sequence[str], spins: Any) -> int:
    """The first of the `wires` is the most significant."""
    links = register.lattice.links
    if isinstance(spins, Mapping):
        levels = {link: doubled(spin) for link, spin in spins.items()}
        complete = {*register.held} <= levels.keys() <= {*links}
    else:
        listed = list(spins) if isinstance(spins, Iterable) and not isinstance(spins, str) else []
        levels = dict(zip(links, map(doubled, listed), strict=False))
        complete = len(listed) == len(links)
    if not complete:
        raise ValueError(f"{spins!r} is not a state; give one spin for each of the links {links}")
    implied = dict(zip(links, register.spins(levels, links), strict=True))
    for link, level in levels.items():
        if level != implied[link]:
            raise ValueError(
                f"the state has the spin {Fraction(level, 2)} on {link!r}, where the circuit's "
                f"boundary makes it {Fraction(implied[link], 2)}; use a state with that boundary"
            )
    _check_physical(register, implied, "the state")
    digits, total = register.levels(implied), 0
    for wire in wires:
        total = total * register.dimension(wire) + digits.get(wire, 0)
    return total


def state(register: Register, wires: Sequence[str], place: Any) -> State:
    rest = checked_count(place, "the index", 0, prod(map(register.dimension, wires)) - 1)
    digits = {}
    for wire in reversed(wires):
        rest, digits[wire] = divmod(rest, register.dimension(wire))
    for wire in register.auxiliaries(wires):
        if digits[wire]:
            raise ValueError(f"the index {place} is no physical state, as {wire} is not at 0")
    held = {
        link: sum(digits[wire] << n for n, wire in enumerate(register.wires(link)))
        for link in register.held
    }
    links = register.lattice.links
    levels = register.spins(held, links)
    _check_physical(register, dict(zip(links, levels, strict=True)), f"the index {place}")
    return halves(levels)


def _check_physical(register: Register, levels: Mapping[str, int], what: str) -> None:
    for names in register.lattice.vertices.values():
        if not register.kernel.admissible(*(triad := [levels[name] for name in names])):
            spins = ", ".join(map(str, halves(tuple(triad))))
            raise ValueError(
                f"{what} is not physical: the links {names} have the spins {spins}, which are not "
                f"admissible at k = {register.k}; take states from `Hamiltonian.basis` or "
                "`Lattice.states`"
            )
