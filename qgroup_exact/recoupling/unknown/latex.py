"""Certificates in LaTeX, in terms of the labels that a reader knows."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from flint import fmpq_mat

from qgroup_exact.recoupling.definition import Series
from qgroup_exact.recoupling.unknown import checker
from qgroup_exact.recoupling.unknown import inequalities as linear
from qgroup_exact.recoupling.unknown.checker import Certificate, Relation
from qgroup_exact.recoupling.unknown.inequalities import UNITS, UNKNOWNS, Form
from qgroup_exact.recoupling.unknown.laurent import Laurent, Plain, from_plain

# Each label's name in LaTeX, with the form that gives twice its value.
Names = Mapping[str, Form]

NOTATION = (
    r"Write $Q = e^{i\pi/(k+2)}$, $\langle n\rangle = Q^n - Q^{-n}$ and "
    r"$S(a; b) = \sum_z (-1)^z [z+1]! / (\prod_m [z-a_m]! \prod_n [b_n-z]!)$, "
    r"with $1/[n]! = 0$ for $n < 0$. A linear relation among such sums is certified by a Laurent "
    r"polynomial $X$ in $Q^z$. If $t(z)$ is the term of the sum with the lowest $a$ and the "
    r"highest $b$, then the relation's term is $G(z+1) - G(z)$ over a power of "
    r"$\langle 1\rangle$, where $G(z) = t(z) X(z) \prod_m \langle z - a_m\rangle$ vanishes at "
    r"both ends."
)


class Notation:
    """Writes forms in the labels. Unknowns that the labels do not fix are called n_1, n_2, ..."""

    def __init__(self, names: Names) -> None:
        spare = {f"n_{{{n + 1}}}": linear.plus(x, x) for n, x in enumerate(UNITS)}
        self._basis: dict[str, Form] = {}
        for name, form in {**names, **spare}.items():
            if fmpq_mat([x[:-1] for x in (*self._basis.values(), form)]).rank() > len(self._basis):
                self._basis[name] = form
        self._inverse = fmpq_mat([x[:-1] for x in self._basis.values()]).inv()

    def form(self, form: Form) -> str:
        row = fmpq_mat([form[:-1]]) * self._inverse
        weights = [Fraction(int(row[0, n].p), int(row[0, n].q)) for n in range(UNKNOWNS)]
        rest = form[-1] - sum(w * x[-1] for w, x in zip(weights, self._basis.values(), strict=True))
        return _total([*zip((2 * w for w in weights), self._basis, strict=True), (rest, "")])

    def laurent(self, terms: Plain) -> str:
        """A product, with each factor Q^L - Q^-L shown as such."""
        if not terms:
            return "0"
        whole = from_plain(terms)
        size, factors = whole.raw.factor()
        shift, parts, sign = whole.shift, [], Fraction(int(size.p), int(size.q))
        left = [Laurent(factor).plain() for factor, count in factors for _ in range(count)]
        while left:
            (first, lead), *others = factor = left.pop(0)
            mirror = (first, lead), *((x, -c) for x, c in others)
            if not others:
                shift = linear.plus(shift, first)
            elif [abs(c) for _, c in factor] == [1, 1] and mirror in left:
                left.remove(mirror)
                shift = linear.plus(shift, linear.plus(first, others[0][0]))
                parts.append(rf"\langle {self.form(linear.minus(first, others[0][0]))}\rangle")
            else:
                parts.append(f"({_total((c, self._power(x)) for x, c in factor)})")
        return _total([(sign, r"\allowbreak ".join(filter(None, [self._power(shift), *parts])))])

    def _power(self, form: Form) -> str:
        return f"Q^{{{self.form(form)}}}" if any(form) else ""

    def series(self, one: Series) -> str:
        lower, upper = (r",\allowbreak ".join(map(self.form, x)) for x in (one.lower, one.upper))
        return rf"S({lower};\allowbreak {upper})"

    def relation(self, relation: Relation) -> str:
        numbers = range(1, len(relation.sums) + 1)
        lines = [rf"The relation ${' + '.join(f'c_{{{n}}} S_{{{n}}}' for n in numbers)} = 0$ has"]
        for n, one, c in zip(numbers, relation.sums, relation.coefficients, strict=True):
            lines.append(rf"$S_{{{n}}} = {self.series(one)}$,")
            lines.append(rf"$c_{{{n}}} = {self.laurent(c)}$,")
        x = " + ".join(f"({self.laurent(c)})" + f"Q^{{{m}z}}" * bool(m) for m, c in relation.x)
        wide = self.series(checker.base(relation.sums))
        return "\n".join([*lines, rf"$t$ from ${wide}$, and $X = {x or 0}$."])


def _total(terms: Iterable[tuple[Fraction | int, str]]) -> str:
    text = ""
    for c, name in terms:
        size = rf"\tfrac{{{abs(c.numerator)}}}{{{c.denominator}}}" if c % 1 else str(abs(c))
        if c:
            text += (" - " if c < 0 else " + ") + ("" if name and size == "1" else size) + name
    return text.removeprefix(" + ").strip() or "0"


def conditions(forms: Sequence[Form], relation: str, names: Names) -> str:
    notation = Notation(names)
    return ", ".join(f"${notation.form(form)} {relation} 0$" for form in forms)


def certificate(given: Certificate, names: Names) -> str:
    """Running text, which needs amsmath and follows `NOTATION`."""
    notation, lines = Notation(names), []
    if given.zeros:
        lines.append(f"Here {conditions(given.zeros, '=', names)}.")
    if given.combinations is None:
        return " ".join([*lines, "That is a single point, at which both sides are computed."])
    if not given.relations:
        return " ".join([*lines, "Once short sums are written out, the terms cancel."])
    lines += map(notation.relation, given.relations)
    factors = dict.fromkeys(x for part in given.combinations for x in part.multiplier)
    scale = ", ".join(rf"$\langle {notation.form(x)}\rangle$" for x in factors)
    lines.append(
        (f"Times some of the nonzero {scale}, the" if scale else "The")
        + " difference of the two sides is a total of multiples of "
        + ("these relations." if given.relations[1:] else "this relation.")
    )
    return "\n\n".join(lines)
