"""The verdict on a gate list. Box comes from its definition, and nothing is synthesised."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from qgroup_exact.circuits.claim import Parts, describe
from qgroup_exact.circuits.gates import Gate, renamed
from qgroup_exact.circuits.register import Register
from qgroup_exact.circuits.verification.comparison import (
    MAX_BALL_STATES,
    Check,
    Comparison,
    RefutedError,
    spell,
)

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


def verify(register: Register, parts: Parts) -> Verification:
    """The verdict on a circuit that has passed the checks of the file reader."""
    claim, checks = describe(register, parts), _distinct_checks(register, parts)
    _check_size(sum(check.size for check in checks if check.defines_balls), MAX_BALL_STATES, "ball")
    states, searched, bound, doubt = 0, 0, 0.0, None
    for check, copies in checks.items():
        comparison = Comparison(check)
        try:
            if not comparison.holds_by_peeling({}):
                _check_size(searched := searched + check.size, MAX_STATES, "state-by-state")
                comparison.search({})
        except RefutedError as refutation:
            state, reason = refutation.args
            detail = f"{check.factor} fails on the input state\n  {spell(state)}\n{reason}"
            return Verification("refuted", claim, detail, states + comparison.done, None, state)
        except ArithmeticError as error:
            doubt = f"in {check.factor}, {error}"
            states += comparison.done
            continue
        states += check.size
        if comparison.bound is not None:
            bound += copies * math.nextafter(float(comparison.bound.upper()), math.inf)
            if not check.defines_balls or not comparison.bound < TOLERANCE:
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
        bound *= math.sqrt(max(check.size for check in checks))
    bound = float(f"1e{math.ceil(math.log10(2 * bound))}")
    detail = (
        f"ball arithmetic on {states:,} input states, so not an exact proof; "
        f"for every tau, each image is within {bound:g} of the claimed one in norm"
    )
    return Verification("bounded", claim, detail, states, bound)


def _check_size(size: int, limit: int, method: str) -> None:
    if size > limit:
        raise ValueError(
            f"this claim covers {size:,} input states or more, past the limit of {limit:,} for "
            f"{method} verification, which these gates need; use a lower k or a smaller plaquette"
        )


def _distinct_checks(register: Register, parts: Parts) -> dict[Check, int]:
    """One check for each factor, with the number of factors that differ from it only in names."""
    alike: dict[object, list[tuple[Check, list[Gate]]]] = defaultdict(list)
    copies: dict[Check, int] = defaultdict(int)
    for factor, gates in parts:
        check = Check(register, factor, gates)
        # Links and auxiliaries are numbered apart, since only an auxiliary starts in level 0.
        wires = [wire for link in check.held for wire in register.wires(link)]
        place = {wire: str(n) for n, wire in enumerate(wires)}
        place |= {name: f"aux {n}" for n, name in enumerate(check.auxiliaries)}
        roles = tuple(
            register.fixed.get(link, tuple(map(place.get, register.wires(link))))
            for link in check.links
        )
        shape = tuple(tuple(map(check.links.index, triad)) for triad in check.triads)
        anonymous = renamed(gates, place)
        known = alike[factor.operator, factor.coefficient, shape, roles, len(gates)]
        twin = next((other for other, its_gates in known if its_gates == anonymous), None)
        if twin is None:
            known.append((check, anonymous))
        copies[twin or check] += 1
    return copies
