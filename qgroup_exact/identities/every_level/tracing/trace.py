"""From a user's function to the goals that say the same."""

from typing import Any, NamedTuple

from qgroup_exact.identities.every_level.expressions.facts import facts
from qgroup_exact.identities.every_level.expressions.polys import K, unknown
from qgroup_exact.identities.every_level.expressions.terms import (
    Condition,
    Goal,
    admissible,
    nonnegative,
)
from qgroup_exact.identities.every_level.tracing.group import TracingGroup
from qgroup_exact.identities.every_level.tracing.paths import Conditions, tracer, tracing
from qgroup_exact.identities.every_level.tracing.sandbox import Sandbox, unchanging
from qgroup_exact.identities.every_level.tracing.spins import Unknown
from qgroup_exact.identities.every_level.tracing.values import lifted
from qgroup_exact.identities.statement import Sides


class Path(NamedTuple):
    """Where the `conditions` hold, the function returns sides with these terms."""

    conditions: Conditions
    lhs: tuple[Any, ...]
    rhs: tuple[Any, ...]


class Doubt(NamedTuple):
    """Why the function could not be followed in a `region`."""

    region: Conditions
    reason: str


class Trace(NamedTuple):
    """The identity holds in the `domain` if there is no doubt, and all the goals hold."""

    domain: Conditions
    paths: list[Path]
    lemmas: list[Goal]
    doubts: list[Doubt]

    @property
    def goals(self) -> list[Goal]:
        """One for each path, and then the lemmas."""
        sides = [(x.conditions, (*x.lhs, *(-term for term in x.rhs))) for x in self.paths]
        return [Goal(self.domain + where, terms) for where, terms in sides] + self.lemmas


def unknowns(sides: Sides) -> list[str]:
    """The name of the unknown for each doubled spin. "k" is taken by the level."""
    return [name + "'" * (name == "k") for name in sides.names]


def trace(sides: Sides) -> Trace:
    spins = dict(zip(sides.names, map(unknown, unknowns(sides)), strict=True))
    domain: list[Condition] = [nonnegative(K)]
    domain += [admissible(*(spins[name] for name in triad)) for triad in sides.triads]
    for name, x in spins.items():
        if not any(name in triad for triad in sides.triads):
            domain += nonnegative(x), nonnegative(K - x)
    result = Trace(tuple(dict.fromkeys(domain)), [], [], [])

    def run() -> Any:
        try:
            pair = unchanging(function, TracingGroup(), *(Unknown(x / 2) for x in spins.values()))
            if pair is None:
                return None
            both = [lifted(x) for x in pair] if isinstance(pair, tuple | list) else []
            if len(both) != 2 or any(x is NotImplemented for x in both):
                raise TypeError("it must return two exact sides")
            return both
        except Exception as error:
            result.doubts.append(Doubt(tracer().path, _described(error)))

    with tracing(result.domain) as now:
        try:
            function = Sandbox().function(sides.function)
            paths = now.paths(run)
        except Exception as error:
            return result._replace(doubts=[*result.doubts, Doubt(result.domain, _described(error))])
    for path, both in paths:
        if both is None:
            continue
        known = facts(result.domain + path)
        for hole in both[0]._holes + both[1]._holes:
            if not (there := known.also(*hole.conditions)).is_empty:
                result.doubts.append(Doubt(there.conditions, hole.reason))
        lhs, rhs = (
            tuple(x for x in y._terms if not known.also(*x.conditions).is_empty) for y in both
        )
        result.paths.append(Path(path, lhs, rhs))
    return result._replace(lemmas=list(dict.fromkeys(now.lemmas)))


def _described(error: Exception) -> str:
    ours = type(error).__module__.startswith("qgroup_exact")
    return str(error) if ours else f"it may raise {type(error).__name__} ({error})"
