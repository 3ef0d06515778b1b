"""The verdict on a gate list. Box comes from its definition, and nothing is synthesised."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from qgroup_exact.circuits.claim import Parts, describe
from qgroup_exact.circuits.gates import AUXILIARY, Gate, renamed
from qgroup_exact.circuits.verification.comparison import (
    MAX_BALL_STATES,
    Check,
    RefutedError,
    spell,
)
from qgroup_exact.lattice.states.graph import Lattice
from qgroup_exact.recoupling.kernel import Kernel

MAX_STATES = 800_000
TOLERANCE = 1e-25


@dataclass(frozen=True)
class Verification:
    """The outcome of `Circuit.verify`. It is true if the verdict is "proved" or "bounded".

    "proved" is exact. "bounded" comes from balls: for all tau, the image of each basis state is
    within `bound` of the claimed one in norm. "refuted" gives the input state as `witness`.
    "undecided" is neither. `detail` explains, and `states` counts the inputs checked.
    """

    verdict: str
    claim: str
    detail: str
    states: int
    bound: float | None = None
    witness: Mapping[str, Fraction] | None = None

    def __bool__(self) -> bool:
        return self.verdict in ("proved", "bounded")

    def __str__(self) -> str:
        return f"{self.claim}\n{self.verdict}: {self.detail}"


def verify(k: int, lattice: Lattice, parts: Parts) -> Verification:
    """The verdict on a circuit that has passed the checks of the file reader."""
    claim = describe(k, lattice, parts)
    checks = _distinct_checks(Kernel(k, deformed=True), lattice, parts)
    states, bound, doubt = 0, 0.0, None
    for check, _ in checks:
        try:
            check.run()
        except RefutedError as refutation:
            state, reason = refutation.args
            detail = f"{check.factor} fails on the input state\n  {spell(state)}\n{reason}"
            return Verification("refuted", claim, detail, states + check.done, None, state)
        except ArithmeticError as error:
            doubt = f"in {check.factor}, {error}"
        states += check.done
    for check, copies in checks:
        if check.bound is not None:
            bound += copies * math.nextafter(float(check.bound.upper()), math.inf)
            if not check.defines_balls or not check.bound < TOLERANCE:
                doubt = (
                    f"in {check.factor}, balls show no fault but some gates have no exact product"
                )
    if doubt:
        return Verification("undecided", claim, doubt, states)
    if not bound:
        detail = f"exact simulation of {states:,} input states, with tau symbolic"
        return Verification("proved", claim, detail, states)
    if len(parts) > 1:
        # A later factor meets a superposition, which can raise its error by a root of the count.
        bound *= math.sqrt(max(check.size for check, _ in checks))
    bound = float(f"1e{math.ceil(math.log10(2 * bound))}")
    detail = (
        f"ball arithmetic on {states:,} input states, so not an exact proof; "
        f"for every tau, each image is within {bound:g} of the claimed one in norm"
    )
    return Verification("bounded", claim, detail, states, bound)


def _distinct_checks(kernel: Kernel, lattice: Lattice, parts: Parts) -> list[tuple[Check, int]]:
    """One check for each factor, with the number of factors that differ from it only in names."""
    alike: dict[object, list[tuple[Check, list[Gate]]]] = defaultdict(list)
    copies: dict[Check, int] = defaultdict(int)
    size = 0
    for factor, gates in parts:
        check = Check(lattice, kernel, factor, gates)
        # The auxiliary keeps its name: unlike a link, it starts in level 0.
        place = {name: str(n) for n, name in enumerate(check.links)} | {AUXILIARY: AUXILIARY}
        shape = tuple(tuple(map(place.get, triad)) for triad in check.triads)
        anonymous = renamed(gates, place)
        known = alike[factor.operator, factor.coefficient, shape, len(gates)]
        twin = next((other for other, its_gates in known if its_gates == anonymous), None)
        if twin is None:
            known.append((check, anonymous))
            size += check.size
        copies[twin or check] += 1
        limit = MAX_BALL_STATES if check.defines_balls else MAX_STATES
        if size > limit:
            raise ValueError(
                f"this claim covers {size:,} input states or more, past the limit of {limit:,} for "
                f"{'ball' if check.defines_balls else 'exact'} verification; use a lower k or a "
                "smaller plaquette"
            )
    return list(copies.items())
