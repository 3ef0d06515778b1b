"""`braiding` and `modular` at a level, and that a fault in a definition refutes them."""

import pytest

from qgroup_exact import SU2, SU2k
from qgroup_exact.identities import IDENTITIES, prove
from qgroup_exact.recoupling import definition


def changed(change):
    return lambda right: lambda *spins: change(right(*spins), *spins)


def signed(extra):
    def change(x, *spins):
        return x._replace(formula=x.formula._replace(sign=x.formula.sign + extra(*spins)))

    return changed(change)


MIRROR = changed(lambda x, *_: x._replace(power=-x.power))
# The function, its fault, the identity, and the start of the equation that must fail first.
FAULTS = {
    "R lacks its sign": ("r_symbol", signed(lambda a, b, c: (a + b - c) // 2), "braiding", "R(c,a"),
    "R is that of 1/q": ("r_symbol", MIRROR, "braiding", "R(a,b;c) R(b,a;c)"),
    "R has twice its power": (
        "r_symbol",
        changed(lambda x, *_: x._replace(power=2 * x.power)),
        "braiding",
        "",
    ),
    "R is not a phase": (
        "r_symbol",
        changed(
            lambda x, a, b, c: x._replace(
                formula=x.formula._replace(roots=((definition.dimension, c),))
            )
        ),
        "braiding",
        "",
    ),
    "F lacks its sign": ("f_symbol", changed(lambda x, *_: x._replace(sign=0)), "braiding", ""),
    "the twist has the other spin structure": ("twist", signed(lambda a: a), "braiding", "Sum_c"),
    "the twist has a sign": ("twist", signed(lambda a: a), "modular", "(S T)^3"),
    "the twist is that of 1/q": ("twist", MIRROR, "modular", "(S T)^3"),
    "S is not symmetric": ("hopf_link", changed(lambda n, a, b: n + a), "modular", "S"),
    "S has the other sign": ("hopf_link", changed(lambda n, *_: -n), "modular", "the first row"),
    "S has a zero in its first row": ("hopf_link", lambda _: lambda a, b: a * b, "modular", "S S^"),
    "S is not normalized": (
        "total_dimension_squared",
        changed(lambda x, *_: (x[0] + 2, x[1])),
        "modular",
        "S S^dagger",
    ),
    "c is off by one": (
        "central_charge",
        changed(lambda x, k: (x[0] + x[1], x[1])),
        "modular",
        "(S T)^3",
    ),
}


@pytest.mark.parametrize("name", ["braiding", "modular"])
@pytest.mark.parametrize("k", range(6))
def test_it_is_proved(name, k):
    proof = prove(name, SU2k(k))
    assert proof.verdict == "proved" and proof.cases > (k + 1) ** 3
    assert name not in IDENTITIES


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_a_definition_is_refuted(plant, fault):
    function, wrong, name, equation = FAULTS[fault]
    plant(definition, function, wrong)
    witness = prove(name, SU2k(3)).witness
    assert witness.equation.startswith(equation) and witness.lhs != witness.rhs


def test_the_witness_of_an_altered_symbol_is_a_failing_hexagon():
    g = SU2k(3).with_f_symbol((1, 1, 1, 1, 1, 1), 1)
    witness = prove("braiding", g).witness
    a, b, c, d, e, x = witness.labels.values()
    r, f = g.r_symbol, g.f_symbol
    assert witness.lhs == r(c, a, e) * f(a, c, e, b, d, x) * r(c, b, x) != witness.rhs
    assert witness.rhs == g.sum(lambda y: f(c, a, e, b, d, y) * r(c, y, d) * f(a, b, y, c, d, x))


def test_the_truncated_group():
    assert prove("braiding", SU2(2)).verdict == "refuted"
    with pytest.raises(ValueError, match="only for SU"):
        prove("modular", SU2(2))
