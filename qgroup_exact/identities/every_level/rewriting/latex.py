"""A chain of steps in LaTeX: each rule that it uses, and then each instance."""

from collections.abc import Sequence
from fractions import Fraction

from qgroup_exact.identities.every_level.expressions import latex
from qgroup_exact.identities.every_level.expressions.polys import K, collected, unknown
from qgroup_exact.identities.every_level.expressions.terms import Condition, Goal, nonnegative
from qgroup_exact.identities.every_level.rewriting import goals
from qgroup_exact.identities.every_level.rewriting.checker import RENAMING, Step, replay, sides
from qgroup_exact.identities.every_level.rewriting.rules import rules
from qgroup_exact.identities.every_level.rewriting.standard import tidy, total
from qgroup_exact.identities.every_level.rewriting.terms import Term, casimir

Region = Sequence[Condition]

_STANDARD = (
    r"Write $\theta_j^p=q^{pj(j+1)}$, and each $F$-symbol as a $6j$ symbol. Use the tetrahedral "
    r"symmetries, the value of a symbol with a spin $0$, and that the spins of each triad add up "
    r"to an integer. Summed spins are renamed freely. "
)
_ORIGINS = {
    "orthogonality": "the unitarity of $F$",
    "tadpole": "orthogonality with one spin $0$",
    "bubble": "orthogonality with two spins $0$",
    "pentagon": "the pentagon identity of $F$",
    "hexagon": "a hexagon equation of $F$ and $R$",
    "kink": "a hexagon equation with one spin $0$",
    "loop": "a hexagon equation with two spins $0$",
    "reflection": "an identity between two Racah sums",
    "Hopf link": r"a sum that telescopes, as $(q^{1/2}-q^{-1/2})[2y+1]\theta_y"
    r"=q^{(y+1)^2-1/2}-q^{y^2-1/2}$",
}
_ADJUSTMENTS = {
    RENAMING: "Shift or reflect a summed spin:",
    "end": "Extend a sum by one term, and take that term away:",
}
_UNNAMED = (*_ADJUSTMENTS, "range")  # which only rewords the range of a sum


def chain(goal: Goal, steps: Sequence[Step]) -> str:
    terms = goals.terms_of(goal)
    start, (rest, _) = total(terms), replay(terms, steps)
    if not start:
        return _STANDARD + "Then all terms cancel.\n"
    parts = [_STANDARD, "The claim becomes\n", _equation(start, [], goal.region)]
    for name in dict.fromkeys(step.rule for step in steps if step.rule not in _UNNAMED):
        rule = rules()[name]
        parts.append(rf"The \emph{{{name} rule}} is {_ORIGINS[name.removeprefix('mirror ')]}:")
        spins = [nonnegative(y) for x in map(unknown, rule.variables) for y in (x, K - x)]
        parts.append(_equation([rule.left], rule.right, spins))
    for step in (x for x in steps if x.rule != "range"):
        parts += [_sentence(step), _equation(*sides(step), goal.region)]
    if steps:
        parts.append("These leave the terms below.\n" if rest else "Now all terms cancel.\n")
    return "\n".join(parts)


def _sentence(step: Step) -> str:
    if step.rule in _ADJUSTMENTS:
        return _ADJUSTMENTS[step.rule]
    labels = ", ".join(f"${name}\\mapsto {latex.spin(j)}$" for name, j in step.labels)
    return f"By the {step.rule} rule{' from right to left' * step.backward}, with {labels},"


def _equation(left: Sequence[Term], right: Sequence[Term], region: Region) -> str:
    def side(terms: Sequence[Term]) -> str:
        products = (_product(x, region) for x in filter(None, map(tidy, terms)))
        return "".join(x if x[0] == "-" else "+" + x for x in products).lstrip("+") or "0"

    new_line = r"$\\$\displaystyle{}" if any(len(x.symbols) > 1 for x in right) else ""
    return latex.display(f"{side(left)}{new_line}={side(right)}")


def _product(term: Term, region: Region) -> str:
    """The term with its twists by name, and the smallest exponents of its sign."""
    taken = {latex.name(x) for c in region for x in c.names}
    taken |= {latex.name(x) for x in term.names() - {*term.summed}}
    for old in term.summed:
        new = old
        while latex.name(new) in taken:
            new += "'"
        summed = tuple(new if x == old else x for x in term.summed)
        term = term.replaced({old: unknown(new)})._replace(summed=summed)
    twist, thetas = term.twist, []
    for name in sorted(twist.names):
        power = twist.coefficient(name, name)
        if power and twist.coefficient(name) == 2 * power:
            twist -= power * casimir(unknown(name))
            exponent = "" if power == 2 else f"^{{{Fraction(power, 2)}}}"
            thetas.append(rf"\,\allowbreak\theta_{{{latex.name(name)}}}{exponent}")
    sign = collected((m, c - 4 if c > 2 else c) for m, c in term.sign.terms)
    written = goals.written(term._replace(sign=sign, twist=twist))
    return latex.term(written, region) + "".join(thetas)
