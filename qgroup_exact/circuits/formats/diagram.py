"""What a drawing shows: each gate under its usual name, or the blocks of each plaquette."""

import cmath
import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from qgroup_exact.circuits.claim import Factor
from qgroup_exact.circuits.gates import Gate, rows_of
from qgroup_exact.circuits.register import Register
from qgroup_exact.lattice.operators.plaquette import Plaquette
from qgroup_exact.numbers.number import I, Number, sqrt

_LONGEST_TURN = 64  # The denominator of an angle that is written as a multiple of pi.
_PHASES = {Fraction(1): "Z", Fraction(1, 2): "S", Fraction(1, 4): "T"}
_LETTERS = {"phase": "D", "evolve": "E", "matrix": "U", "eigenbasis": "V", "eigenphase": "W"}


class Label(NamedTuple):
    """The same thing as plain text and as LaTeX."""

    text: str
    latex: str


class Operation(NamedTuple):
    """A box on one wire. A control with no level selects among operations by its own."""

    label: Label
    target: str
    controls: tuple[tuple[str, int | None], ...] = ()


class Diagram(NamedTuple):
    """Operations in time order on wires of some dimensions, and the lines of a key."""

    wires: Mapping[str, int]
    operations: Sequence[Operation]
    key: Sequence[Label]


def _angle(x: Number) -> Fraction | None:
    """The argument of x over pi, if it is a short fraction. Floats only propose it."""
    turn = Fraction(cmath.phase(complex(x)) / math.pi).limit_denominator(_LONGEST_TURN)
    return turn if (x**turn.denominator).is_real() else None


def _times(x: Number | Fraction, text: str, latex: str) -> Label:
    """x times a symbol."""
    x = Number(x)
    if x in (1, -1):
        return Label("-" * (x == -1) + text, "-" * (x == -1) + latex)
    formula, typeset = x.formula(), x.latex(exact=True)
    depths = accumulate((sign == "(") - (sign == ")") for sign in formula.lstrip("-"))
    if any(s in "+-" and not n for s, n in zip(formula.lstrip("-"), depths, strict=True)):
        return Label(f"({formula})*{text}", f"({typeset}){latex}")
    return Label(f"{formula}*{text}", typeset + latex)


def _listed(values: Iterable[Number]) -> Label:
    texts, formulas = zip(*((x.formula(), x.latex(exact=True)) for x in values), strict=True)
    return Label(", ".join(texts), ",\\allowbreak ".join(formulas))


class _Names:
    """Names gates. One with no usual name gets a number, and a line in the key."""

    def __init__(self) -> None:
        self.key: dict[tuple[str, Label], int] = {}

    def _number(self, letter: str, meaning: Label) -> int:
        count = sum(other == letter for other, _ in self.key)
        return self.key.setdefault((letter, meaning), count + 1)

    def lines(self) -> list[Label]:
        return [
            Label(f"{letter.lstrip(chr(92))}{n} = {x.text}", f"${letter}_{{{n}}} = {x.latex}$")
            for (letter, x), n in self.key.items()
        ]

    def label(self, gate: Gate, dimension: int) -> Label:
        plain = dimension == 2 and gate.levels in ((0, 1), (1,))
        levels = "" if plain else ",".join(map(str, gate.levels))
        sign = -1 if gate.inverse else 1

        def named(name: str, dagger: bool = False) -> Label:
            latex = name + f"_{{{levels}}}" * bool(levels) + r"^\dagger" * dagger
            return Label(name + levels + "'" * dagger, latex)

        def turn(name: str, angle: Label) -> Label:
            latex = name + f"^{{{levels}}}" * bool(levels)
            return Label(
                f"{name.replace('_', '')}{levels}({angle.text})", f"{latex}({angle.latex})"
            )

        first, *rest = gate.values or [Number(0)]
        if gate.kind == "x":
            return named("X")
        if gate.kind == "phase" and not rest and (angle := _angle(first)):
            if abs(angle) in _PHASES:
                return named(_PHASES[abs(angle)], -1 < sign * angle < 0)
            return turn("P", _times(sign * angle, "pi", r"\pi"))
        if gate.kind == "evolve" and not rest:
            return turn("P", _times(sign * first, "tau", r"\tau"))
        if gate.kind == "evolve" and rest == [-first]:
            return turn("R_z", _times(-2 * sign * first, "tau", r"\tau"))
        if gate.kind == "givens":
            return turn("R_y", self._givens(gate.values, sign))
        if gate.kind == "rotation":
            return turn("R_y", self._sum(gate, sign))
        if gate.kind == "matrix" and [x * sqrt(2) for x in gate.values] == [1, 1, 1, -1]:
            return named("H")
        number = self._number(letter := _LETTERS[gate.kind], _meaning(gate, dimension))
        dagger = r"^\dagger" * gate.inverse
        return Label(f"{letter}{number}" + "'" * gate.inverse, f"{letter}_{{{number}}}{dagger}")

    def _sum(self, gate: Gate, sign: int) -> Label:
        """Twice the angle of a "rotation", in pi and the arguments of its other values."""
        terms = []
        for value, weight in zip(gate.values, gate.weights, strict=True):
            if value == -1:
                terms.append(_times(2 * sign * weight, "pi", r"\pi"))
                continue
            x = _listed([value.real])
            meaning = Label(f"acos({x.text})", rf"\arccos({x.latex})")
            number, side = self._number(r"\alpha", meaning), -1 if value.imag < 0 else 1
            terms.append(
                _times(2 * sign * side * weight, f"alpha{number}", rf"\alpha_{{{number}}}")
            )
        return Label(*("+".join(each).replace("+-", "-") for each in zip(*terms, strict=True)))

    def _givens(self, values: tuple[Number, ...], sign: int) -> Label:
        *earlier, last = values
        if len(earlier) == 1 and (half := _angle(earlier[0] + I * last)) is not None:
            return _times(2 * sign * half, "pi", r"\pi")
        y, x = _listed([last]), _listed(earlier)
        if len(earlier) > 1:
            square = _listed([sum((v * v for v in earlier), Number(0))])
            x = Label(f"sqrt({square.text})", rf"\sqrt{{{square.latex}}}")
        meaning = f"2*atan2({y.text}, {x.text})", rf"2\operatorname{{atan2}}({y.latex}, {x.latex})"
        number = self._number(r"\theta", Label(*meaning))
        return _times(Fraction(sign), f"theta{number}", rf"\theta_{{{number}}}")


def _meaning(gate: Gate, dimension: int) -> Label:
    """The matrix of a gate, for the key."""
    if gate.kind in ("phase", "evolve"):
        given = dict(zip(gate.levels, gate.values, strict=True))
        values = _listed(given.get(n, Number(int(gate.kind == "phase"))) for n in range(dimension))
        text, latex = f"diag({values.text})", rf"\operatorname{{diag}}({values.latex})"
        if gate.kind == "phase":
            return Label(text, latex)
        return Label(f"exp(i*tau*{text})", rf"\exp(i\tau{latex})")
    rows = rows_of(gate.values)
    text = "[" + ", ".join(f"[{_listed(row).text}]" for row in rows) + "]"
    body = r" \\ ".join(" & ".join(x.latex(exact=True) for x in row) for row in rows)
    before = {"eigenbasis": "the eigenvectors of ", "eigenphase": "the eigenphases of "}
    start, end = before.get(gate.kind, ""), ""
    if gate.weights:
        end += f", weighted by {', '.join(map(str, gate.weights))},"
    if gate.levels != tuple(range(dimension)):
        end += f" on the levels {', '.join(map(str, gate.levels))}"
    matrix = rf"\left(\begin{{smallmatrix}} {body} \end{{smallmatrix}}\right)"
    return Label(start + text + end, rf"\text{{{start}}}{matrix}\text{{{end}}}")


def of_gates(qudits: Mapping[str, int], gates: Sequence[Gate]) -> Diagram:
    names = _Names()
    operations = [Operation(names.label(x, qudits[x.target]), x.target, x.controls) for x in gates]
    key = names.lines()
    if max(qudits.values(), default=0) > 2:
        line = "A control shows its level. Numbers on H, P, R, S, T, X and Z are their levels."
        key.insert(0, Label(line, line))
    return Diagram(qudits, operations, key)


def of_blocks(register: Register, factors: Iterable[Factor]) -> Diagram:
    """Each Box as its F-moves, G, the phases, and back. This is the same at every level."""
    operations = []
    for factor in factors:
        time = _times(factor.coefficient, "tau", r"\tau")
        letter = "D" if factor.operator == "box" else "E"
        phases = Label(f"{letter}({time.text})", f"{letter}({time.latex})")
        if factor.operator != "box":
            if factor.links[0] not in register.fixed:  # or else it is a global phase
                operations.append(Operation(phases, register.holder[factor.links[0]]))
            continue
        plaquette, fixed = register.contracted(Plaquette(register.lattice, factor.links))
        loop = plaquette.stages[-1]
        blocks = [(x.name, f"F_{{{x.name[1:]}}}", x.link, x.controls) for x in plaquette.moves]
        forth = [
            Operation(
                Label(text, latex),
                link,
                tuple((n, None) for n in dict.fromkeys(controls) if n not in fixed),
            )
            for text, latex, link, controls in [*blocks, ("G", "G", loop.ring[0], loop.legs)]
        ]
        back = (x._replace(label=Label(f"{x.label[0]}'", rf"{x.label[1]}^\dagger")) for x in forth)
        operations += [*forth, Operation(phases, loop.ring[0]), *reversed(list(back))]
    key = [
        Label(
            "F: a phased F-move.  G diagonalizes the loop that is left.  (*): a control whose spin "
            "selects the matrix.",
            "$F$: a phased F-move. $G$ diagonalizes the loop that is left. A square is a control "
            "whose spin selects the matrix.",
        ),
        Label("D(t) = exp(2*i*t*cos(pi*(2*j+1)/(k+2)))", r"$D(t) = e^{2it\cos(\pi(2j+1)/(k+2))}$"),
    ]
    if any(x.label.text[0] == "E" for x in operations):
        key.append(Label("E(t) = exp(i*t*Casimir(j))", r"$E(t) = e^{it\,\mathrm{Casimir}(j)}$"))
    return Diagram(dict.fromkeys(register.held, 0), operations, key)
