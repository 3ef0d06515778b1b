"""The proof of a user's identity, as a reader sees it."""

from collections.abc import Iterator
from typing import NamedTuple

from qgroup_exact.identities.every_level.deciding.checker import Line
from qgroup_exact.identities.every_level.expressions import latex
from qgroup_exact.identities.every_level.expressions.facts import facts
from qgroup_exact.identities.every_level.expressions.terms import Condition, Goal
from qgroup_exact.identities.every_level.tracing.trace import Trace
from qgroup_exact.identities.result import Proof


class Argument(NamedTuple):
    """What was traced, one checked line for each of its goals, and the theorems that those use."""

    trace: Trace
    lines: tuple[Line, ...]
    theorems: tuple[Proof, ...]

    def latex(self) -> str:
        traced, domain = self.trace, self.trace.domain
        triads = latex.conditions(x for x in domain if x.kind == "admissible")
        given = f", and for all spins with {triads}" if triads else ""
        text = [rf"\textbf{{Statement:}} For every $k\ge0${given}:\nopagebreak"]
        numbers = _numbered(self.lines)
        for path, line in zip(traced.paths, self.lines, strict=False):
            sides = (latex.total(x, domain + path.conditions) for x in (path.lhs, path.rhs))
            where = latex.conditions(path.conditions, domain)
            where = f"If {where}, then by step {numbers[id(line)]}," * bool(where)
            text.append(where + latex.display("=".join(sides) + "."))
        if lemmas := self.lines[len(traced.paths) :]:
            text.append(f"Divisors and radicands are products, by {_steps(lemmas, numbers)}.")
        text.append(r"\textbf{Proof.}\nopagebreak")
        for n, line in enumerate(self.lines):
            text += _paragraphs(line, numbers, line.goal if n < len(traced.paths) else None, domain)
        return "\n\n".join(text)


def _is_shown(line: Line) -> bool:
    return bool(line.goal.terms)


def _numbered(lines: tuple[Line, ...]) -> dict[int, int]:
    shown = (x for top in lines for x in top.walk() if x is top or _is_shown(x))
    return {id(x): n for n, x in enumerate(shown, 1)}


def _steps(lines: tuple[Line, ...], numbers: dict[int, int]) -> str:
    return f"step{'s' * (len(lines) > 1)} {' and '.join(str(numbers[id(x)]) for x in lines)}"


def _paragraphs(
    line: Line, numbers: dict[int, int], stated: Goal | None, outer: tuple[Condition, ...]
) -> Iterator[str]:
    goal = line.goal
    new = [x for x in goal.region if not facts(outer).implies(x)]
    text = rf"\noindent\textbf{{Step {numbers[id(line)]}.}} "
    text += f"Let {latex.conditions(new, outer)}. " * bool(new)
    if goal.terms and (stated is None or stated.terms != goal.terms):
        text += "The claim is" + latex.goal(goal)
    text += line.step.latex(goal)
    if rest := tuple(filter(_is_shown, line.rest)):
        text += f" See {_steps(rest, numbers)}."
    if len(rest) < len(line.rest):
        text += f" In {'the other part' if rest else 'what is left'}, all terms drop out."
    yield text
    for x in rest:
        yield from _paragraphs(x, numbers, goal, goal.region)
