"""What an audit returns."""

import math
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from qgroup_exact.audit.entries import counted
from qgroup_exact.audit.judging.conventions import Convention

Verdict = Literal["agrees", "convention", "gauge", "relative", "wrong"]

SHOWN = 6  # witnesses in the printed report
_SHOWN_VERTICES = 24


def _plain(number: complex | str | Fraction) -> Any:
    """A number for JSON, which has no NaN, infinity or complex numbers: those become text."""
    if isinstance(number, Fraction):
        return int(number) if number.denominator == 1 else float(number)
    return number if isinstance(number, float) and math.isfinite(number) else _text(number)


def _text(number: complex | str) -> str:
    return str(number).strip("()") if isinstance(number, complex) else str(number)


def _factor(u: complex) -> str:
    """A gauge factor to six digits, as in -1, i or 0.6-0.8i."""
    real, imag = (f"{x:.6g}" if abs(x) > 1e-7 * abs(u) else "" for x in (u.real, u.imag))
    if imag:
        imag = "+" * bool(real and imag[0] != "-") + {"1": "", "-1": "-"}.get(imag, imag) + "i"
    return real + imag or "0"


@dataclass(frozen=True)
class Mismatch:
    """One wrong value. `labels` are its spins j in our order, whatever the convention."""

    labels: tuple[Fraction, ...]
    k: int | None
    got: complex | str
    expected: complex
    exact: str | None
    fault: str
    source: str
    given: tuple[str, ...] = ()  # the labels as the table has them, if they are no spins

    def to_dict(self) -> dict[str, Any]:
        """The mismatch in JSON's types."""
        numbers = {"got": _plain(self.got), "expected": _plain(self.expected)}
        return {
            **vars(self),
            "labels": list(map(_plain, self.labels)),
            **numbers,
            "given": list(self.given),
        }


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
    """The outcome of `audit`. It is true if the audit passed, and prints in full."""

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
    relative: str | None = None
    unitary: bool = True
    levels: tuple[int, ...] = ()
    labels: Mapping[str, Fraction] | None = None
    whole: bool = False
    partial: bool = False
    accept_relatives: bool = False

    def __bool__(self) -> bool:
        return self.accept_relatives if self.verdict == "relative" else self.verdict != "wrong"

    def __repr__(self) -> str:
        return f"<Report: {self._headline()}>"

    def _headline(self) -> str:
        values = counted(self.checked, "value")
        amount = "most rows" if self.missing is None else counted(self.missing, "row")
        missing = f"; {amount} missing" * self.partial
        if self.verdict == "wrong" and not self.wrong_count:
            return f"wrong: incomplete, with {amount} missing; {values} checked, none wrong"
        gauge = "gauge below" + ", which is not unitary" * (not self.unitary)
        return {
            "relative": f"relative: {values} checked, none wrong as {self.relative}",
            "agrees": f"agrees: {values} checked, none wrong",
            "convention": f"convention: {values} checked, none wrong in the convention below",
            "gauge": f"gauge: {values} checked, none wrong in the {gauge}",
            "wrong": f"wrong{', or undecided' * self.undecided}: {self.wrong_count:,} of {values}",
        }[self.verdict] + missing

    def __str__(self) -> str:
        sections = {
            "audited": [self.subject],
            "relative": [f"compared with {self.relative}, which is not ours"] * bool(self.relative),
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
            f"u({x},{y};{z}) = {_factor(u)}{f' at k = {k}' * several}".replace(" ", "\xa0")
            for (k, x, y, z), u in self.gauge.items()
            if abs(u - 1) > 1e-9
        ]
        more = ", ... (--json lists all)" * (len(changed) > _SHOWN_VERTICES)
        factor = "u(a,b;e) u(e,c;d) / (u(b,c;f) u(a,f;d))"
        factor = "u(a,b;c) / u(b,a;c)" if self.convention.symbol == "r" else factor
        whose = "that of the relative" if self.relative else "ours"
        if not self.unitary:
            remark = ["The gauge is not unitary: some factors have another size than 1."]
        else:
            hint = (
                "If no gauge was meant, look for a square root that is taken on the other branch."
            )
            remark = [hint] * (not self.relative and self.labels is None)
        return [
            f"each value is {whose} times {factor}, where u is 1 on "
            f"{len(self.gauge) - len(changed):,} of {len(self.gauge):,} vertices, and otherwise",
            ", ".join(changed[:_SHOWN_VERTICES]) + more,
            *remark,
        ]

    def _witness_lines(self) -> list[str]:
        lines = ["", "The worst of each kind:"] * bool(self.wrong)
        for each in self.wrong[:SHOWN]:
            given = f" ({', '.join(each.given)})" * bool(each.given)
            level = "" if each.k is None else f" at k = {each.k}"
            exact = "" if each.exact is None else f" = {each.exact}"
            lines += [
                f"  {self.convention.kind.form.format(*each.labels)}{level}, {each.source}{given}",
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
            "labels": self.labels and {name: _plain(j) for name, j in self.labels.items()},
            "errors": self.errors.to_dict(),
            "growth": [row.to_dict() for row in self.growth],
        }
