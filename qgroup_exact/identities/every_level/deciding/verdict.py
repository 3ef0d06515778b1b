"""The verdict on a user's identity, for every level."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain, islice

from qgroup_exact.identities.every_level.deciding import refuting
from qgroup_exact.identities.every_level.deciding.argument import Argument
from qgroup_exact.identities.every_level.deciding.cancel import Place
from qgroup_exact.identities.every_level.deciding.checker import Line, check
from qgroup_exact.identities.every_level.deciding.refuting import Refuter
from qgroup_exact.identities.every_level.deciding.search import Exhausted, Search
from qgroup_exact.identities.every_level.expressions.terms import Condition
from qgroup_exact.identities.every_level.rewriting import Rewriting
from qgroup_exact.identities.every_level.tracing.trace import Trace, trace
from qgroup_exact.identities.result import Proof
from qgroup_exact.identities.statement import Identity, Sides
from qgroup_exact.recoupling.groups import MAX_LEVEL
from qgroup_exact.recoupling.unknown.integers import Undecided

_SYMBOLIC = "symbolic: run on an unknown level and spins, with each step replayed by a checker"
_SEARCH = "search: both sides evaluated exactly, at small levels and where a proof failed"
_REWRITING = "5_every_level/lemma_rewriting.py"
_BREAKS = ArithmeticError, LookupError, RecursionError, TypeError, ValueError
_MAX_FAILURES = 4  # goals that fail before the rest are left untried


def decide(identity: Identity, sides: Sides, theorem: Callable[[str], Proof]) -> Proof:
    """Small levels, then a proof, and if that fails a wider search for a counterexample."""
    result = partial(Proof, identity.name, "all", identity.claim, group="SU2k(k)")
    traced = trace(sides)  # before any run at a level can leave state in the function
    refuter = Refuter(identity.name, sides)
    if witness := refuter.levels(*refuting.QUICK):
        return result("refuted", _SEARCH, refuter.cases, witness)
    far = [*islice(refuting.thresholds(traced.goals, refuter.checked), 8)]
    if witness := refuter.samples(traced.goals) or refuter.points(_places(far), share=0.3):
        return result("refuted", _SEARCH, refuter.cases, witness)
    reasons = [f"the function cannot be followed on unknowns: {x.reason}" for x in traced.doubts]
    regions = [x.region for x in traced.doubts]
    search = Search()
    lines = [] if refuter.error or reasons else _prove(traced, search, reasons, regions)
    used = [*dict.fromkeys(name for x in lines for line in x.walk() for name in line.theorems)]
    theorems = [] if reasons else list(map(theorem, used))
    reasons += [f"it rests on {x.identity}, which is {x.verdict}" for x in theorems if not x]
    if not reasons and not refuter.cases:
        witness = refuter.points(_places(goal.region for goal in traced.goals), share=0.3)
        reasons += ["no case arose"] * (not refuter.cases)
    if not (reasons or witness or refuter.error):
        rewritten = any(isinstance(line.step, Rewriting) for x in lines for line in x.walk())
        lemmas = (
            *used,
            *[_REWRITING] * rewritten,
            *dict.fromkeys(name for x in theorems for name in x.lemmas),
        )
        count = sum(1 for x in lines for _ in x.walk())
        steps = (Argument(traced, tuple(lines), tuple(theorems)),)
        return result("proved", _SYMBOLIC, count, lemmas=lemmas, steps=steps)
    suspects = [*search.suspects[:8], *_places(regions[:8])]
    witness = witness or refuter.levels(*refuting.THOROUGH) or refuter.points(suspects)
    if witness:
        return result("refuted", _SEARCH, refuter.cases, witness)
    reasons = [*reasons[:1], *filter(None, [refuter.error])]
    lowest = [k for k in map(refuting.lowest_level, suspects) if k is not None]
    if lowest and min(lowest) >= refuter.checked:
        past = f", and exact values stop at k = {MAX_LEVEL}" * (min(lowest) > MAX_LEVEL)
        reasons.append(f"that is for k >= {min(lowest)}{past}")
    reasons.append(
        f"there is no counterexample for k = 0..{refuter.checked - 1}"
        if refuter.checked
        else "no level could be checked in full"
    )
    return result("undecided", _SYMBOLIC, refuter.cases, reason="; ".join(reasons))


def _places(regions: Iterable[tuple[Condition, ...]]) -> Iterable[Place]:
    return chain.from_iterable(map(refuting.places, regions))


def _prove(
    traced: Trace, search: Search, reasons: list[str], regions: list[tuple[Condition, ...]]
) -> list[Line]:
    """The checked proof of each goal. A goal that has none adds its reason and its region."""
    lines = []
    for goal in traced.goals:
        try:
            lines.append(check(goal, search.certificate(goal)))
        except (Undecided, Exhausted, *_BREAKS) as error:
            expected = isinstance(error, Undecided | Exhausted)
            reasons.append(str(error) if expected else f"the search broke off with {error!r}")
            regions.append(goal.region)
            if isinstance(error, Exhausted) or len(reasons) >= _MAX_FAILURES:
                break
    return lines
