"""What the theorems share: the fusion rules as lemmas, and the step from equations to a result."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import permutations
from math import prod
from types import SimpleNamespace
from typing import Any, NamedTuple

from qgroup_exact.identities.at_level.prover import prove
from qgroup_exact.identities.every_level.theorem import Equation, reused
from qgroup_exact.identities.result import Proof
from qgroup_exact.identities.statement import Identity
from qgroup_exact.recoupling.definition import Series
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.unknown.integers import Region
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel
from qgroup_exact.recoupling.unknown.summation import symbolic

Spins = dict[str, Any]  # doubled, by name


def level(region: Region) -> Any:
    """The kernel of an unknown level."""
    return SymbolicKernel(region.integer())


def unknowns(region: Region, names: Iterable[str]) -> Spins:
    return {name: region.integer() for name in names}


def admissible(kernel: SymbolicKernel, spins: Spins, triads: Iterable[Sequence[str]]) -> bool:
    return all(kernel.admissible(*(spins[name] for name in triad)) for triad in triads)


def shown(kernel: SymbolicKernel, spins: Spins, primed: Spins | None = None) -> Spins:
    """An equation's labels."""
    every = {**spins, **{f"{name}'": x for name, x in (primed or {}).items()}}
    return {"k": kernel.k, **{name: (0 * kernel.k + x) / 2 for name, x in every.items()}}


class Range(NamedTuple):
    """A `range` whose ends are unknown."""

    start: Any
    stop: Any = None
    step: int = 1

    def holds(self, x: Any) -> bool:
        start, stop = (0, self.start) if self.stop is None else self[:2]
        return bool(start <= x < stop and (x - start) % self.step == 0)


def fuse(kernel: SymbolicKernel, a: Any, b: Any) -> Range:
    """`Kernel.fuse`, by its own code."""
    found: Range = symbolic(Kernel.fuse, range=Range)(kernel, a, b)
    return Range(0, found.start) if found.stop is None else found


@reused
def fusion(region: Region) -> Iterator[Equation]:
    """The fusion rules are symmetric; spin 0 keeps a spin, and spin 1/2 takes it one step."""
    kernel, spins = level(region), unknowns(region, "abc")
    (a, b, c), labels, ok = spins.values(), shown(kernel, spins), kernel.admissible
    part = region.choose(["spins", "units", "lists", "triads"])
    if part == "spins":
        listed = symbolic(Kernel.levels, range=Range)(kernel).holds(a)
        yield Equation("a is listed = (0 <= 2a <= k)", labels, listed, 0 <= a <= kernel.k)
    elif part == "units" and 0 <= a <= kernel.k:
        yield Equation("(a, 0, a) is admissible", labels, ok(a, 0, a), True)
        if a < kernel.k:
            yield Equation("(a, 1/2, a + 1/2) is admissible", labels, ok(a, 1, a + 1), True)
    elif part == "lists" and 0 <= a <= kernel.k and 0 <= b <= kernel.k:
        span = fuse(kernel, a, b)
        alternate = span.step == 2 and (span.start - a - b) % 2 == 0
        yield Equation("a x b is every second spin, like a + b", labels, alternate, True)
        yield Equation(
            "c is in a x b = (a, b, c) is admissible", labels, span.holds(c), ok(a, b, c)
        )
    elif part == "triads" and ok(a, b, c):
        others = all(ok(*triad) for triad in permutations((a, b, c)))
        yield Equation("an admissible triad is so in any order", labels, others, True)
        yield Equation("0 <= 2a <= k", labels, 0 <= a <= kernel.k, True)
        if b <= 1:
            yield Equation("|a - c| = b, for b = 0 or 1/2", labels, abs(a - c), b)


@reused
def support(region: Region) -> Iterator[Equation]:
    """A symbol is zero unless its four triads are admissible."""
    kernel, spins = level(region), unknowns(region, "abecdf")
    if kernel.allowed(*spins.values()):
        fused = admissible(kernel, spins, ("abe", "cde", "adf", "cbf"))
        yield Equation("an allowed symbol has admissible triads", shown(kernel, spins), fused, True)


@reused
def channels(region: Region) -> Iterator[Equation]:
    """`Kernel.channels` lists what a x b and c x d share, for any lists such as `fusion` shows."""
    kernel, spins = level(region), unknowns(region, "abcde")
    a, b, c, d, e = spins.values()
    left, right = (Range(x + 2 * region.integer(), region.integer(), 2) for x in (a + b, c + d))

    def listed(*pair: Any) -> Range:
        return {(a.form, b.form): left, (c.form, d.form): right}.get(
            tuple(x.form for x in pair)
        ) or fuse(kernel, *pair)

    stand_in = SimpleNamespace(k=kernel.k, deformed=True, fuse=listed)
    found = symbolic(Kernel.channels, range=Range)(stand_in, a, b, c, d).holds(e)
    both = left.holds(e) and right.holds(e)
    yield Equation("e is a channel = e is in a x b and c x d", shown(kernel, spins), found, both)


@reused
def racah_range(region: Region) -> Iterator[Equation]:
    """The exact evaluator sums over every z whose term is not zero, and steps from term to term."""
    k, z, *ends = (region.integer() for _ in range(9))
    series = Series((1,), tuple(ends[:4]), tuple(ends[4:]))
    if k < 0:
        return
    if region.choose([True, False]):
        listed = symbolic(Series.span, range=Range)(series, k + 2).holds(z)
        nonzero = all(n >= 0 if p < 0 else n < k + 2 for n, p in series.term(z))
        yield Equation("z is summed over = its term is not zero", {"k": k, "z": z}, listed, nonzero)
        return
    kernel, (above, below) = SymbolicKernel(k), map(list, series.step(z))
    for (old, power), (new, _) in zip(series.term(z), series.term(z + 1), strict=True):
        change = (new - old) * power
        yield Equation("a factorial moves by one step", {"k": k, "z": z}, abs(change), 1)
        (below if change > 0 else above).append(max(old, new))
    sides = (prod(map(kernel.bracket, side), start=kernel.one) for side in (above, below))
    yield Equation("the step of a sum = the ratio of its terms", {"k": k, "z": z}, *sides)


# What every theorem about F-symbols needs of the fusion rules and of Racah's sum.
GROUNDS = fusion, support, racah_range


def checked(proof: Proof, identity: Identity, top: int) -> Proof:
    """The proof, unless its identity fails at a level up to `top`.

    That turns a failing premise into a witness. It also tries what cannot run on unknowns, such
    as a loop whose length depends on k: agreement is a safeguard, and no step of the proof.
    """
    if proof.verdict == "refuted":
        return proof
    low = prove(identity, range(top + 1))
    if low.witness:
        return replace(proof, verdict="refuted", witness=low.witness, reason=None, steps=())
    if proof and not low:
        return replace(proof, verdict="undecided", reason=low.reason, steps=())
    return proof
