"""What an audit returns."""

import math
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from qgroup_exact.audit.entries import counted
from qgroup_exact.audit.judging.conventions import Convention

Verdict = Literal["agrees", "convention", "gauge", "wrong"]

SHOWN = 6  # witnesses in the printed report
_SHOWN_VERTICES = 24


def _plain(number: complex | str | Fraction) -> Any:
    """A number for JSON, which has no NaN, infinity or complex numbers: those become text."""
    if isinstance(number, Fraction):
        return int(number) if number.denominator == 1 else float(number)
    return number if isinstance(number, float) and math.isfinite(number) else _text(number)


def _text(number: complex | str) -> str:
    return str(number).strip("()") if isinstance(number, complex) else str(number)


@dataclass(frozen=True)
class Mismatch:
    """One wrong value. `labels` are the spins j of a, b, e, c, d, f, whatever the convention."""

    labels: tuple[Fraction, ...]
    k: int | None
    got: complex | str
    expected: complex
    exact: str | None
    fault: str
    source: str

    def to_dict(self) -> dict[str, Any]:
        """The mismatch in JSON's types."""
        numbers = {"got": _plain(self.got), "expected": _plain(self.expected)}
        return {**vars(self), "labels": list(map(_plain, self.labels)), **numbers}


class Errors(NamedTuple):
    """The largest errors among the finite values of admissible symbols, up to some spin."""

    spin: Fraction
    checked: int
    wrong: int
    absolute: float
    relative: float
    ulp: float

    def to_dict(self) -> dict[str, Any]:
        """The errors in JSON's types."""
        return {name: x if type(x) is int else _plain(x) for name, x in self._asdict().items()}


@dataclass(frozen=True, repr=False)
class Report:
    """The outcome of `audit`. It is true unless the verdict is "wrong", and prints in full."""

    verdict: Verdict
    undecided: bool
    subject: str
    checked: int
    wrong_count: int
    wrong: tuple[Mismatch, ...]
    patterns: tuple[str, ...]
    convention: Convention
    departures: tuple[str, ...]
    gauge: Mapping[tuple[int | None, Fraction, Fraction, Fraction], complex] | None
    tolerance: str
    errors: Errors
    growth: tuple[Errors, ...]
    coverage: str
    missing: int | None
    duplicates: int
    notes: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.verdict != "wrong"

    def __repr__(self) -> str:
        return f"<Report: {self._headline()}>"

    def _headline(self) -> str:
        values = counted(self.checked, "value")
        return {
            "agrees": f"agrees: {values} checked, none wrong",
            "convention": f"convention: {values} checked, none wrong in the convention below",
            "gauge": f"gauge: {values} checked, none wrong in the gauge below",
            "wrong": f"wrong{', or undecided' * self.undecided}: {self.wrong_count:,} of {values}",
        }[self.verdict]

    def __str__(self) -> str:
        sections = {
            "audited": [self.subject],
            "convention": self.departures,
            "covered": [self.coverage],
            "tolerance": [self.tolerance],
            "gauge": self._gauge_lines(),
            "pattern": self.patterns,
            "note": self.notes,
        }
        lines = [self._headline()]
        for title, paragraphs in sections.items():
            for n, paragraph in enumerate(paragraphs):
                indents = {"initial_indent": f"{title}:" * (n == 0), "subsequent_indent": " " * 14}
                indents["initial_indent"] = indents["initial_indent"].ljust(12)
                wrapper = textwrap.TextWrapper(100, **indents)  # type: ignore[arg-type]
                wrapper.break_on_hyphens = wrapper.break_long_words = False
                lines.append(wrapper.fill(paragraph).replace("\xa0", " "))
        return "\n".join([*lines, *self._witness_lines(), *self._growth_lines()])

    def _gauge_lines(self) -> list[str]:
        if self.gauge is None:
            return []
        several = len({k for k, *_ in self.gauge}) > 1
        changed = [
            f"u({x},{y};{z}) = {u:.6g}{f' at k = {k}' * several}".replace(" ", "\xa0")
            for (k, x, y, z), u in self.gauge.items()
            if abs(u - 1) > 1e-9
        ]
        more = ", ... (--json lists all)" * (len(changed) > _SHOWN_VERTICES)
        return [
            "each value is ours times u(a,b;e) u(e,c;d) / (u(b,c;f) u(a,f;d)), where u is 1 on "
            f"{len(self.gauge) - len(changed):,} of {len(self.gauge):,} vertices, and otherwise",
            ", ".join(changed[:_SHOWN_VERTICES]) + more,
            "If no gauge was meant, look for a square root that is taken on the other branch.",
        ]

    def _witness_lines(self) -> list[str]:
        lines = ["", "The worst of each kind:"] * bool(self.wrong)
        opening, closing = "{}" if self.convention.symbol == "6j" else "[]"
        for each in self.wrong[:SHOWN]:
            a, b, e, c, d, f = each.labels
            level = "" if each.k is None else f" at k = {each.k}"
            exact = "" if each.exact is None else f" = {each.exact}"
            lines += [
                f"  {opening}{a} {b} {e}; {c} {d} {f}{closing}{level}, {each.source}",
                f"    got       {_text(each.got)}",
                f"    expected  {_text(each.expected)}{exact}",
            ]
        return lines

    def _growth_lines(self) -> list[str]:
        lines = ["", "Largest errors of finite values, by the largest spin of a symbol:"]
        lines.append(f"{'j up to':>9}{'symbols':>10}{'wrong':>9}{'absolute':>11}{'relative':>11}")
        lines[-1] += f"{'ulp':>11}"
        for name, row in [*((str(row.spin), row) for row in self.growth), ("all", self.errors)]:
            sizes = f"{row.absolute:11.1e}{row.relative:11.1e}{row.ulp:11.3g}"
            lines.append(f"{name:>9}{row.checked:10,}{row.wrong:9,}{sizes}")
        return lines

    def to_dict(self) -> dict[str, Any]:
        """The report in JSON's types, as `audit --json` writes it."""
        gauge = self.gauge and [
            {"k": k, "vertex": list(map(_plain, spins)), "phase": [u.real, u.imag]}
            for (k, *spins), u in self.gauge.items()
        ]
        return {
            **{name: list(x) if type(x) is tuple else x for name, x in vars(self).items()},
            "wrong": [each.to_dict() for each in self.wrong],
            "convention": self.convention._asdict(),
            "gauge": gauge,
            "errors": self.errors.to_dict(),
            "growth": [row.to_dict() for row in self.growth],
        }
