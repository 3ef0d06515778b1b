"""What a prover returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

from qgroup_exact.identities.statement import Case
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.spins import halves

Verdict = Literal["proved", "refuted", "undecided"]


@dataclass(frozen=True)
class Witness:
    """One case in which an identity fails: the equation, its labels and both sides."""

    equation: str
    labels: Mapping[str, Fraction]
    lhs: Number
    rhs: Number

    def __str__(self) -> str:
        labels = ", ".join(f"{name} = {spin}" for name, spin in self.labels.items())
        return (
            f"{self.equation} fails{' at ' * bool(labels)}{labels}\n"
            f"left side:  {self.lhs}\nright side: {self.rhs}"
        )

    def to_dict(self) -> dict[str, Any]:
        """The witness in JSON's types, with exact values as text."""
        return {
            "equation": self.equation,
            "labels": {name: str(spin) for name, spin in self.labels.items()},
            "lhs": self.lhs.formula(),
            "rhs": self.rhs.formula(),
        }


def witness_of(case: Case) -> Witness:
    equation, names, labels, lhs, rhs = case
    spins = dict(zip(names, halves(labels), strict=True))
    return Witness(equation, spins, Number(lhs), Number(rhs))


def with_level(witness: Witness, k: int) -> Witness:
    """The witness with its level as the first label."""
    name = "the level" if "k" in witness.labels else "k"
    return replace(witness, labels={name: Fraction(k), **witness.labels})


@dataclass(frozen=True)
class Proof:
    """The outcome of `prove`. It is true only if the verdict is "proved".

    `cases` counts the equations that were decided, up to and including a failing one.
    `reason` says why the verdict is "undecided", or why a fast method was given up.
    `group` is the group's `repr`, and `skipped` counts the cases that the identity left out.
    For every level, `lemmas` names the arguments in proofs/ that turn those equations into the
    claim, and each of `steps` can write its certificates with `latex()`. For a range of levels,
    `levels` holds the result at each, up to one that is refuted.
    """

    identity: str
    k: int | str
    claim: str
    verdict: Verdict
    method: str
    cases: int
    witness: Witness | None = None
    reason: str | None = None
    group: str | None = None
    skipped: int = 0
    lemmas: tuple[str, ...] = ()
    steps: tuple[Any, ...] = field(default=(), repr=False, compare=False)
    levels: tuple["Proof", ...] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __str__(self) -> str:
        shown = {name: getattr(self, name) for name in ("group", "claim", "method", "reason")}
        lines = [f"{name + ':':<8}{text}" for name, text in shown.items() if text]
        lines += [f"lemmas: {', '.join(self.lemmas)}"] * bool(self.lemmas)
        lines += str(self.witness or "").splitlines()
        count = f"{self.cases:,} case{'s' * (self.cases != 1)}"
        count += f", {self.skipped:,} skipped" if self.skipped else ""
        return "\n  ".join([f"{self.identity}, k = {self.k}: {self.verdict} ({count})", *lines])

    def to_dict(self) -> dict[str, Any]:
        """The result in JSON's types, as `prove --json` writes it."""
        return {
            "identity": self.identity,
            "k": self.k,
            "verdict": self.verdict,
            "claim": self.claim,
            "method": self.method,
            "cases": self.cases,
            "witness": self.witness and self.witness.to_dict(),
            "reason": self.reason,
            "group": self.group,
            "skipped": self.skipped,
            "lemmas": list(self.lemmas),
        }
