"""Terms and conditions in LaTeX, in spins j and not in the doubled spins that they hold."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import lcm

from qgroup_exact.identities.every_level.expressions.facts import facts, primitive
from qgroup_exact.identities.every_level.expressions.polys import (
    ONE,
    ZERO,
    K,
    Poly,
    Rational,
    unknown,
)
from qgroup_exact.identities.every_level.expressions.terms import (
    Condition,
    Factor,
    Goal,
    Term,
    nonnegative,
)

_GREEK = "alpha|beta|gamma|delta|epsilon|kappa|mu|nu|pi|theta|rho|sigma|tau"
_SPECIAL = {"\\": "backslash", "^": "asciicircum", "~": "asciitilde", "<": "less", ">": "greater"}
_SPECIAL |= {"|": "bar"}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))
_SYMBOLS = {unicodedata.lookup(f"GREEK SMALL LETTER {x}"): "\\" + x for x in _GREEK.split("|")}
_SYMBOLS |= {"\u03a3": r"\Sigma", "\u2264": r"\le", "\u2265": r"\ge", "\u2192": r"\to"}
_SYMBOLS |= {"\u2212": "-", "\u00b2": "{}^2", "\u00bd": r"\frac12"}
_ONES = [Factor("q_number", (ONE,)), Factor("q_factorial", (ONE,)), Factor("q_factorial", (ZERO,))]
_BREAK = r"\allowbreak "


def text(words: str) -> str:
    """Any text as itself. A character that plain LaTeX lacks is shown by its code point."""

    def escaped(c: str) -> str:
        if c in _SPECIAL:
            return rf"\text{_SPECIAL[c]}{{}}"
        if c in '$_{}"':
            return rf"\texttt{{\char{ord(c)}}}"
        if c in "#%&":
            return "\\" + c
        if c in "[]*-`'":
            return f"{{{c}}}"
        if " " <= c <= "~":
            return c
        letter, *marks = list(unicodedata.normalize("NFD", c))
        if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
            return rf"\{_ACCENTS[marks[0]]}{{{letter}}}"
        return f"${_SYMBOLS[c]}$" if c in _SYMBOLS else f"(U+{ord(c):04X})"

    return "".join(map(escaped, " ".join(words.split())))


def name(x: str) -> str:
    """An unknown. A bound one is "#", a name, and perhaps "#" and a serial number."""
    stem = x.rstrip("'")
    primes = x[len(stem) :]
    if stem[0] == "#":
        stem = stem.split("#")[1]
        stem = f"x{stem}" if stem.isdigit() else stem
    if not (match := re.fullmatch(rf"({_GREEK}|[A-Za-z])_?([0-9]*)", stem)):
        return rf"\textit{{{text(stem)}}}{primes}"
    letter = f"{{\\{match[1]}}}" if len(match[1]) > 1 else match[1]
    return letter + (f"_{{{match[2]}}}" if match[2] else "") + primes


def _in_spins(x: Poly) -> Poly:
    return x.substitute({n: 2 * unknown(n) for n in x.names - {"k"}})


def _signed(parts: Iterable[tuple[bool, str]]) -> str:
    return "".join(("-" if negative else "+") + x for negative, x in parts).lstrip("+") or "0"


def _rational(x: Rational) -> str:
    return str(x) if x.denominator == 1 else rf"\tfrac{{{x.numerator}}}{{{x.denominator}}}"


def _written(x: Poly) -> str:
    def monomial(m: Sequence[str], c: Rational) -> str:
        powers = (
            f"{{{name(n)}}}^{m.count(n)}" if m.count(n) > 1 else name(n) for n in sorted({*m})
        )
        return ("" if c == 1 and m else _rational(c)) + " ".join(powers)

    ordered = sorted(x.terms, key=lambda t: (-len(t[0]), t[1] < 0, t[0]))
    ordered.sort(key=lambda t: t[1] < 0 and all(c < 0 for m, c in x.terms if m))
    return _signed((c < 0, monomial(m, max(c, -c))) for m, c in ordered)


def number(x: Poly) -> str:
    """The value of x."""
    return _written(_in_spins(x))


def spin(x: Poly) -> str:
    """The spin whose double is x."""
    return number(x / 2)


def condition(x: Condition) -> str:
    if x.kind == "admissible":
        return rf"N({','.join(map(spin, x.arguments))})={int(x.holds)}"
    form = x.arguments[0]
    if x.kind == "whole":
        return number(form) + (r"\in" if x.holds else r"\notin") + r"\mathbf{Z}"
    if x.kind == "nonnegative":
        form, relation = primitive(form if x.holds else -primitive(form) - 1), r"\ge "
    else:
        relation = "=" if x.holds else r"\ne "
    form = _in_spins(form) * lcm(*(c.denominator for _, c in form.terms))
    if all(c % 2 == 0 for m, c in form.terms if m):
        form /= 2
    left, right = (Poly(tuple((m, s * c) for m, c in form.terms if s * c > 0)) for s in (1, -1))
    if x.kind == "nonnegative" and not left.degree:
        left, right, relation = right, left, r"\le "
    elif not left.degree:
        left, right = right, left
    return _written(left) + relation + _written(right)


def conditions(some: Iterable[Condition], given: Sequence[Condition] = ()) -> str:
    """A list in text mode, without the inequalities that the others imply."""
    kept = list(dict.fromkeys(some))
    for x in [x for x in kept if x.kind != "admissible"]:
        others = [y for y in kept if y != x]
        kept = others if facts((*given, *others)).implies(x) else kept
    return ", ".join(f"${condition(x)}$" for x in kept)


def _power(base: str, power: Rational) -> str:
    if power == Fraction(1, 2):
        return rf"\sqrt{{{base}}}"
    return base if power == 1 else f"{{{base}}}^{{{power}}}"


def factor(x: Factor, power: Rational = 1) -> str:
    if x.kind in ("six_j", "f_symbol"):
        shape = "Bmatrix" if x.kind == "six_j" else "bmatrix"
        rows = ("&".join(map(spin, x.arguments[n : n + 3])) for n in (0, 3))
        return _power(rf"\begin{{{shape}}}" + r"\\".join(rows) + rf"\end{{{shape}}}", power)
    if x.kind == "gap":
        return _power(r"\Delta", power)
    inside = number(x.arguments[0])
    if x.kind == "number":
        return _power(inside if inside.isdigit() and power == 0.5 else f"({inside})", power)
    return _power(f"[{inside}]" + "!" * (x.kind == "q_factorial"), power)


def _powers_of_q(x: Poly) -> list[str]:
    """q^x, with each q^(j(j+1)) in it shown as a twist."""
    twists = []
    for n in sorted(x.names - {"k"}):
        if (power := 4 * x.coefficient(n, n)) and power == 2 * x.coefficient(n):
            x -= unknown(n) * (unknown(n) + 2) * power / 4
            twists.append(rf"\theta_{{{name(n)}}}" + f"^{{{power}}}" * (power != 1))
    return ["q" if x == ONE else f"q^{{{number(x)}}}"] * bool(x) + twists


def _quotient(front: list[str], factors: Sequence[tuple[Factor, Rational]]) -> list[str]:
    """A fraction if it is short. A long one keeps negative powers, so that lines can break."""
    top, bottom = ([factor(f, s * p) for f, p in factors if s * p > 0] for s in (1, -1))
    if not bottom or max(len("".join(x)) for x in (top, bottom)) > 60:
        return front + [factor(*item) for item in factors]
    front, top = (front, top) if top else (front[:-1], front[-1:])
    return [*front, r"\frac" + "".join("{" + (r"\,".join(x) or "1") + "}" for x in (top, bottom))]


def _product(x: Term, region: Sequence[Condition]) -> tuple[bool, str]:
    taken = {name(n) for n in x.names - {*x.bound}} | {name(n) for c in region for n in c.names}
    for old in x.bound:
        new = old
        while name(new) in taken:
            new += "'"
        taken.add(name(new))
        bound = tuple(new if n == old else n for n in x.bound)
        x = replace(x.substitute({old: unknown(new)}), bound=bound)
    constant = x.phase.constant // 2 * 2
    coefficient = -x.coefficient if constant % 4 else x.coefficient
    negative = all(c < 0 for _, c in coefficient.terms)
    size = -coefficient if negative else coefficient
    parts = [] if size == ONE else [number(size) if len(size.terms) < 2 else f"({number(size)})"]
    if phase := x.phase - constant:
        parts.append("i" if phase == ONE else f"(-1)^{{{number(phase / 2)}}}")
    parts += _powers_of_q(x.exponent)
    parts = _quotient(parts, [(f, p) for f, p in x.factors if f not in _ONES and not f.triads()])
    parts += [factor(*item) for item in x.factors if item[0].triads()]
    # The range of a sum and the triads of a symbol go without saying.
    known = [*region, *(triad for f, _ in x.factors for triad in f.triads())]
    known += [nonnegative(y) for n in x.bound for y in (unknown(n), K - unknown(n))]
    for c in sorted(x.conditions, key=lambda c: c.kind != "admissible"):
        if not facts(tuple(known)).implies(c):
            known.append(c)
            plain = c.kind == "admissible" and c.holds
            parts.append(condition(c)[:-2] if plain else rf"\chi({condition(c)})")
    front = rf"\sum_{{{','.join(map(name, x.bound))}}}" if x.bound else ""
    return negative, front + (r"\," + _BREAK).join(parts or ["1"])


def term(x: Term, region: Sequence[Condition] = ()) -> str:
    """Math mode. Conditions that the region implies are left out."""
    return total([x], region)


def total(terms: Iterable[Term], region: Sequence[Condition] = ()) -> str:
    return _side([_product(x, region) for x in terms])


def _side(parts: Sequence[tuple[bool, str]]) -> str:
    """Brackets show where a sum ends, if other terms follow it."""
    last = len(parts) - 1
    return _signed(
        (negative, rf"\Bigl({x}\Bigr)" if n < last and x.startswith(r"\sum") else x)
        for n, (negative, x) in enumerate(parts)
    )


def display(formula: str) -> str:
    """A formula on lines of its own, which break between its factors."""
    return f"\\nopagebreak\\begin{{quote}}\\raggedright$\\displaystyle {formula}$\\end{{quote}}\n"


def goal(x: Goal) -> str:
    """The goal's equation as a display, with the negative terms on the right."""
    parts = [_product(term, x.region) for term in x.terms]
    sides = (_side([(False, y) for negative, y in parts if negative == s]) for s in (False, True))
    return display("=".join(sides))
