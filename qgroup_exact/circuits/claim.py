"""What a circuit claims to do: a product of exponentials, on the physical states of a lattice."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from qgroup_exact.circuits.gates import Gate
from qgroup_exact.circuits.register import Register

MAX_LEVEL = 12
OPERATORS = {"box": "Box", "ordinary": "j(j+1)", "deformed": "[j][j+1]"}


@dataclass(frozen=True)
class Factor:
    """exp(i tau `coefficient` O), where O is Box on the ring `links`, or a Casimir on one link.

    `operator` is "box", "ordinary" for j(j+1), or "deformed" for [j][j+1]. Box has the sign +1,
    so a plaquette's own sign is part of the coefficient.
    """

    operator: str
    links: tuple[str, ...]
    coefficient: Fraction

    def __str__(self) -> str:
        return f"{_exponential(self)} on {_place(self)}"


Parts = Sequence[tuple[Factor, Sequence[Gate]]]


def describe(register: Register, parts: Parts) -> str:
    """The claim in words, complete enough to tell it from every other claim."""
    k, lattice, factors = register.k, register.lattice, [factor for factor, _ in parts]
    vertices = " ".join(f"({_names(links)})" for links in lattice.vertices.values())
    lines = [
        f"At k = {k}, on the lattice with the vertices",
        f"  {vertices}",
        *_holding(register),
        "for every tau and every physical state, the gates return any auxiliary to 0 and apply",
    ]
    for exponential, alike in groupby(factors, _exponential):
        lines.append(f"  {exponential} on {', then '.join(map(_place, alike))}")
    first, *others = factors
    if others or first.operator != "box" or len(lattice.vertices) > len(first.links):
        lines.append("in this order, each by its own gates, on all states physical at its ring")
    return "\n".join(lines)


def _holding(register: Register) -> Iterator[str]:
    """How the wires hold the spins, unless each link is a qudit."""
    if register.boundary is not None:
        spins = (f"{_names((link,))} = {Fraction(n, 2)}" for link, n in register.fixed.items())
        yield "with the boundary fixed, so that these links have no wires"
        yield f"  {', '.join(spins) or '(none)'}"
        shared = defaultdict(list)
        for link, holder in register.holder.items():
            shared[holder].append(_names((link,)))
        if merged := [" = ".join(links) for links in shared.values() if links[1:]]:
            yield f"and these share the wires of the first\n  {', '.join(merged)}"
    if register.qubits:
        yield "with each 2j in binary, digit n of the link x on the qubit x_n,"


def _exponential(factor: Factor) -> str:
    scale = "" if factor.coefficient == 1 else f"({factor.coefficient}) "
    return f"exp(i tau {scale}{OPERATORS[factor.operator]})"


def _place(factor: Factor) -> str:
    names = _names(factor.links)
    return f"the ring ({names})" if factor.operator == "box" else names


def _names(links: tuple[str, ...]) -> str:
    """Link names, quoted where one could be read as several, or as words of the claim."""
    return ", ".join(name if re.fullmatch(r"[\w.+-]+", name) else repr(name) for name in links)
