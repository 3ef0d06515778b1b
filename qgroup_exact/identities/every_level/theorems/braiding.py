"""The hexagon equations, the twist and the modular data, for every k. Spins are doubled."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import product
from typing import Any

from qgroup_exact.identities.every_level.theorem import Equation, reused, settle
from qgroup_exact.identities.every_level.theorems import recoupling
from qgroup_exact.identities.every_level.theorems.foundations import (
    Range,
    Spins,
    admissible,
    checked,
    fuse,
    fusion,
    level,
    shown,
    unknowns,
)
from qgroup_exact.identities.result import Proof
from qgroup_exact.identities.statements.braiding import BRAIDING, HEXAGON, KINK, MIRRORED, RIBBON
from qgroup_exact.identities.statements.modular import LINK, MODULAR
from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.unknown.integers import Region
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel
from qgroup_exact.recoupling.unknown.surds import Surd

_ASSEMBLED = 3  # the levels at which the exact values of R, the twist and S are tried as well


def _telescopes(
    text: str,
    kernel: SymbolicKernel,
    spins: Spins,
    span: Range,
    term: Callable[[Any], Surd],
    primitive: Callable[[Any], Surd],
    total: Surd,
) -> Iterator[Equation]:
    """The terms over a span add up to the total, as each is a difference of the primitive."""
    region, (start, stop, step) = kernel.k.region, span
    if region.choose([True, False]):
        labels, beyond = shown(kernel, spins), stop - 1 + step
        whole = start < stop and (beyond - start) % step == 0
        yield Equation(f"{text}: the range ends on a term", labels, whole, True)
        yield Equation(f"{text}: the ends", labels, primitive(beyond) - primitive(start), total)
    elif span.holds(x := region.integer()):
        labels = shown(kernel, {**spins, "index": x})
        yield Equation(f"{text}: a term", labels, term(x), primitive(x + step) - primitive(x))


def _spins(region: Region, names: str) -> tuple[Any, Spins | None]:
    """The kernel, and unknown spins if they are those of its level."""
    kernel, spins = level(region), unknowns(region, names)
    return kernel, spins if all(0 <= x <= kernel.k for x in spins.values()) else None


@reused
def _hexagons(region: Region) -> Iterator[Equation]:
    """With b = 0 or 1/2. By `fusion`, d, f and g then differ by b from e, a and c."""
    kernel, spins = level(region), unknowns(region, "ace")
    (a, c, e), b = spins.values(), region.choose([0, 1])
    steps = sorted({b, -b})
    d, g = e + region.choose(steps), c + region.choose(steps)
    spins |= {"b": b, "d": d, "g": g}
    if not admissible(kernel, spins, ("ace", "bde", "adg", "bcg")):
        return
    f = kernel.f
    for text, r in (HEXAGON, kernel.r), (MIRRORED, lambda x, y, z: kernel.r(y, x, z).conjugate()):
        lhs = r(c, a, e) * f(a, c, e, b, d, g) * r(c, b, g)
        middle = (a + step for step in steps)
        rhs = sum(f(c, a, e, b, d, x) * r(c, x, d) * f(a, b, x, c, d, g) for x in middle)
        yield Equation(f"{text}, for b <= 1/2", shown(kernel, spins), lhs, rhs)


@reused
def _ribbon(region: Region) -> Iterator[Equation]:
    kernel, spins = level(region), unknowns(region, "abc")
    (a, b, c), r, twist = spins.values(), kernel.r, kernel.twist
    if kernel.admissible(a, b, c):
        labels = shown(kernel, spins)
        yield Equation("|R(a,b;c)|^2 = 1", labels, r(a, b, c) * r(a, b, c).conjugate(), kernel.one)
        yield Equation(RIBBON, labels, r(a, b, c) * r(b, a, c) * twist(a) * twist(b), twist(c))


@reused
def _kink(region: Region) -> Iterator[Equation]:
    kernel, spins = _spins(region, "a")
    if spins:
        a = spins["a"]

        def primitive(c: Any) -> Surd:
            power = (c * c / 4 - a * (a + 2) / 2 - 1) / 2
            return -kernel.phase(2 * a - c) * kernel.q_power(power) * kernel.bracket(c / 2)

        def term(c: Any) -> Surd:
            return kernel.bracket(c + 1) * kernel.r(a, a, c)

        total = kernel.bracket(a + 1) * kernel.twist(a)
        yield from _telescopes(KINK, kernel, spins, fuse(kernel, a, a), term, primitive, total)


def braiding() -> Proof:
    proof = settle(
        "braiding",
        BRAIDING.claim,
        "symbolic: the hexagon equations with b = 0 or 1/2, then induction on b by the pentagon; "
        "the sum over c telescopes",
        _hexagons,
        _ribbon,
        premises=(_kink, *recoupling.PREMISES),
        lemmas=(recoupling.SPIN_HALF, recoupling.ORTHOGONALITY, "5_every_level/braiding.py"),
    )
    return checked(proof, BRAIDING, _ASSEMBLED)


def _s(kernel: SymbolicKernel, a: Any, b: Any) -> Surd:
    """S(a, b) times the total dimension."""
    return kernel.bracket(definition.hopf_link(a, b))


def _q(kernel: SymbolicKernel, power: Any) -> Surd:
    """Q = exp(i pi/(k+2)) to a power."""
    return kernel.q_power(power * Fraction(1, 2))


def _entries(region: Region) -> Iterator[Equation]:
    kernel, spins = _spins(region, "ab")
    if spins:
        (a, b), labels = spins.values(), shown(kernel, spins)
        value, two = _s(kernel, a, b), kernel.bracket(2)
        yield Equation("S(a,b) = S(b,a)", labels, value, _s(kernel, b, a))
        yield Equation("s(a,b) = [(2a+1)(2b+1)]", labels, value, kernel.bracket((a + 1) * (b + 1)))
        top, bottom = definition.total_dimension_squared(kernel.k, two)
        yield Equation("the total dimension's numerator is 2(k+2)", labels, top, 2 * (kernel.k + 2))
        yield Equation("its denominator is 4 sin^2(pi/(k+2))", labels, bottom, kernel.gap**2)


def _orthonormal(region: Region) -> Iterator[Equation]:
    kernel, spins = _spins(region, "ab")
    if not spins:
        return
    (a, b), every, bracket = spins.values(), Range(0, kernel.k + 1), kernel.bracket

    def s(m: Any, x: Any) -> Surd:
        return bracket((m + 1) * (x + 1))

    if region.choose([True, False]):
        apart = _q(kernel, a + 1) + _q(kernel, -a - 1) - _q(kernel, b + 1) - _q(kernel, -b - 1)
        yield from _telescopes(
            "(lambda(a) - lambda(b)) Sum_x s(a,x) s(b,x) = 0",
            *(kernel, spins, every),
            lambda x: apart * s(a, x) * s(b, x),
            lambda x: s(a, x) * s(b, x - 1) - s(a, x - 1) * s(b, x),
            kernel.zero,
        )
    else:
        yield from _telescopes(
            "D(a) 4 sin^2(pi/(k+2)) Sum_x s(a,x)^2 = 2(k+2) D(a)",
            *(kernel, spins, every),
            lambda x: bracket(a + 1) * kernel.gap**2 * s(a, x) ** 2,
            lambda x: kernel.number(2 * x) * bracket(a + 1) - s(a, 2 * x),
            kernel.number(2 * kernel.k + 4) * bracket(a + 1),
        )


def _fusion_sums(region: Region) -> Iterator[Equation]:
    kernel, spins = _spins(region, "abx")
    if not spins:
        return
    (a, b, x), difference = spins.values(), kernel.gap * kernel.phase(1)
    if region.choose([True, False]):
        yield from _telescopes(
            "s(a,x) s(b,x) = s(0,x) Sum_c N(a,b,c) s(c,x)",
            *(kernel, spins, fuse(kernel, a, b)),
            lambda c: _s(kernel, 0, x) * _s(kernel, c, x),
            lambda c: (_q(kernel, c * (x + 1)) + _q(kernel, -c * (x + 1))) / difference**2,
            _s(kernel, a, x) * _s(kernel, b, x),
        )
    else:
        yield from _telescopes(
            LINK,
            *(kernel, spins, fuse(kernel, a, b)),
            lambda c: kernel.bracket(c + 1) * kernel.twist(c),
            lambda c: _q(kernel, c * c / 2 - 1) / difference,
            _s(kernel, a, b) * kernel.twist(a) * kernel.twist(b),
        )


def _gauss(region: Region) -> Iterator[Equation]:
    """Sum_x s(a,x) twist(x) s(x,b) is four Gauss sums, by completing the square."""
    kernel, spins = _spins(region, "ab")
    if not spins:
        return
    (a, b), t, order = spins.values(), region.integer(), kernel.k + 2
    labels, difference = {**shown(kernel, spins), "t": t}, kernel.gap * kernel.phase(1)

    def g(n: Any) -> Surd:
        return _q(kernel, n * n * Fraction(1, 2))

    def h(n: Any) -> Surd:
        return kernel.bracket((a + 1) * n) * kernel.bracket((b + 1) * n) * g(n) * difference**2

    shifts = [(m * n, m * (a + 1) + n * (b + 1)) for m, n in product((1, -1), repeat=2)]
    yield Equation("twist(a) Q^(1/2) = g(2a+1)", labels, kernel.twist(a) * g(1), g(a + 1))
    yield Equation("g(t + 2(k+2)) = g(t)", labels, g(t + 2 * order), g(t))
    yield Equation("h(2(k+2) - t) = h(t)", labels, h(2 * order - t), h(t))
    yield Equation("h(0) = 0", labels, h(0 * t), kernel.zero)
    yield Equation("h(k+2) = 0", labels, h(order), kernel.zero)
    squares = sum(sign * g(t + u) / g(u) for sign, u in shifts)
    yield Equation("h(t) = Sum_u +-g(t+u)/g(u)", labels, h(t), squares)
    top, bottom = definition.central_charge(kernel.k)
    yield Equation("the central charge is a number over k+2", labels, bottom, order)
    lhs = sum(sign / g(u) for sign, u in shifts) * _q(kernel, order / 4) / g(1)
    lhs *= kernel.twist(a) * kernel.twist(b)
    rhs = 2 * kernel.phase(1) * difference * _s(kernel, a, b) * kernel.q_power(top / 8)
    yield Equation("the weights of the Gauss sums add up to S(a,b) and c", labels, lhs, rhs)


def modular() -> Proof:
    proof = settle(
        "modular",
        MODULAR.claim,
        "symbolic: the sums for unitarity and for fusion telescope; (S T)^3 is reduced to Gauss's "
        "quadratic sum, whose classical value is assumed",
        premises=(fusion, _entries, _orthonormal, _fusion_sums, _gauss),
        lemmas=["5_every_level/modular.py"],
    )
    return checked(proof, MODULAR, _ASSEMBLED)
