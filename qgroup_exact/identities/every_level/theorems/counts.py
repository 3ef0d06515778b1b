"""The counting formulas for every k, by running the code of `paper_counts` on unknowns."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from qgroup_exact.identities.every_level.theorem import Equation, Statement, settle
from qgroup_exact.identities.every_level.theorems import polytopes
from qgroup_exact.identities.every_level.theorems.ehrhart import QuasiPolynomial
from qgroup_exact.identities.every_level.theorems.foundations import checked, fusion
from qgroup_exact.identities.every_level.theorems.tadpole import loop_levels
from qgroup_exact.identities.result import Proof
from qgroup_exact.identities.statements.counts import COUNTS
from qgroup_exact.lattice.operators.plaquette import square_plaquette
from qgroup_exact.lattice.states import paper_counts
from qgroup_exact.recoupling.unknown.integers import Region
from qgroup_exact.recoupling.unknown.summation import summed, symbolic

Formula = Callable[..., Any]

_EHRHART = (
    "Ehrhart's theorem, with the degree bounded by the number of links and the period by the "
    "polytope's exact vertices"
)
_STATES = polytopes.separate_legs, polytopes.vertex_rules, fusion


def _over(denominator: int, *parts: list[int]) -> QuasiPolynomial:
    return QuasiPolynomial(tuple([Fraction(c, denominator) for c in part] for part in parts))


# What is claimed, for even and for odd k. The numerators start from the constant term.
UNDEFORMED_DIMENSION = _over(
    161280,
    [161280, 478080, 727296, 725088, 494144, 229320, 69944, 12732, 1061],
    [101745, 371484, 636576, 678468, 480914, 227556, 69944, 12732, 1061],
)
BASELINE_GCX = _over(3, [132, 352, 385, 216, 68, 8], [132, 361, 385, 216, 68, 8])
REDUCED_GCX = _over(60, [2640, 6334, 5875, 2800, 650, 16], [2655, 6364, 5875, 2800, 650, 16])
UNDEFORMED_GCX = _over(1, [0, 0, 0, 0, 32, 8, 12, 8, 2])


def _equal(text: str, lhs: Formula, rhs: Formula, modulus: int) -> Statement:
    """lhs(k) = rhs(k) for k >= 0, taken in residue classes."""

    def statement(region: Region) -> Iterator[Equation]:
        k = region.integer(modulus)
        if k >= 0:
            yield Equation(text, {"k": k}, lhs(k), rhs(k))

    return statement


def _sum_over_levels(term: Formula) -> Formula:
    """The sum of term(m, k) over m = 1..k+1. It needs k modulo 4."""
    return lambda k: summed(term, 1, k + 1, k)


def _move_sectors(formula: Callable[[str], Formula]) -> Statement:
    moves = square_plaquette().moves

    def statement(region: Region) -> Iterator[Equation]:
        move = region.choose(moves)
        lattice, index = region.choose([move.before, move.after]), len(set(move.controls))
        if region.choose([True, False]):
            yield from polytopes.sector_shift(region, lattice, move.link)
            return
        total = polytopes.sectors(lattice, move.link)
        k, m = region.integer(total.period), region.integer(total.period)
        if k < 0 or m < 1:
            return
        name = f"sectors of {move.name}"
        yield Equation(f"{name} = N_{index}(k)", {"k": k}, total(k), formula(f"total_{index}")(k))
        # By `sector_shift`, the sectors with more than s levels are all those of level k - 2s.
        at_least, more = (total(x) if x >= 0 else 0 * k for x in (k - 2 * m + 2, k - 2 * m))
        sides = at_least - more, formula(f"n_{index}")(m, k)
        yield Equation(f"{name} with m levels = n_{index}(m, k)", {"k": k, "m": m}, *sides)

    return statement


def _loop_sectors(n_1: Formula) -> Statement:
    def statement(region: Region) -> Iterator[Equation]:
        k, m = region.integer(4), region.integer(4)
        if k >= 0 and m >= 1:
            # By `loop_levels`, the integer control J has m = k + 1 - 2J levels.
            found = summed(lambda j, k, m: m >= 2 and m == k + 1 - 2 * j, 0, k, k, m)
            sides = found, n_1(m, k)
            yield Equation("sectors of G with m levels = n_1(m, k)", {"k": k, "m": m}, *sides)

    return statement


def counts(**replaced: Formula) -> Proof:
    """Keywords replace the functions of `paper_counts` that have those names."""

    def formula(name: str) -> Formula:
        return symbolic({**vars(paper_counts), **replaced}[name])

    states = polytopes.states(True)
    proof = settle(
        "counts",
        "The physical states of the plaquette number Tr A^4 = h(k) (plus 1/32 for even k). The "
        "control sectors with m levels number n_4(m, k) for F1 and F2, n_3(m, k) for F3 and, for "
        "m >= 2, n_1(m, k) for G, with totals N_4(k), N_3(k) and N_1(k).",
        f"symbolic: {_EHRHART}; the formulas are compared with its result as polynomials",
        _equal("Tr A^4 = h(k)", states, formula("closed_dimension"), 2 * states.period),
        _move_sectors(formula),
        _loop_sectors(formula("n_1")),
        _equal("Sum_m n_1(m, k) = N_1(k)", _sum_over_levels(formula("n_1")), formula("total_1"), 4),
        premises=(*_STATES, loop_levels),
    )
    return checked(proof, COUNTS, 2)


def retention(
    dimension: QuasiPolynomial = UNDEFORMED_DIMENSION, limit: Fraction = Fraction(272, 1061)
) -> Proof:
    deformed, undeformed = polytopes.states(True), polytopes.states(False)

    def leading(region: Region) -> Iterator[Equation]:
        above, below = (region.choose(x.parts)[-1] for x in (deformed, undeformed))
        ratio = above / below
        text = "the ratio of the coefficients of k^8 = the limit"
        yield Equation(text, {}, Fraction(int(ratio.p), int(ratio.q)), limit)

    return settle(
        "retention",
        f"The physical states of the undeformed plaquette, truncated at spin k/2, number "
        f"{dimension}. The fraction that SU(2)_k retains tends to {limit}.",
        f"symbolic: {_EHRHART}; then the ratio of the leading coefficients",
        _equal("undeformed Tr A^4 = its formula", undeformed, dimension, 2 * undeformed.period),
        leading,
        premises=_STATES,
    )


def gcx(
    baseline: QuasiPolynomial = BASELINE_GCX,
    reduced: QuasiPolynomial = REDUCED_GCX,
    undeformed: QuasiPolynomial = UNDEFORMED_GCX,
) -> Proof:
    totals = {name: symbolic(vars(paper_counts)[name]) for name in ("total_4", "total_3")}
    stated = symbolic(paper_counts.baseline_gcx, **totals)
    return settle(
        "gcx",
        f"The paper's baseline GCX formula equals {baseline}. Its reduced formula equals "
        f"{reduced}. Its undeformed formula equals {undeformed}.",
        "symbolic: the sum over m in closed form, for each residue of k modulo 4",
        _equal("the baseline formula = its quasi-polynomial", stated, baseline, 4),
        _equal(
            "the reduced formula = its quasi-polynomial",
            _sum_over_levels(paper_counts.reduced_gcx),
            reduced,
            4,
        ),
        _equal(
            "the undeformed formula = its polynomial", paper_counts.undeformed_gcx, undeformed, 4
        ),
    )
