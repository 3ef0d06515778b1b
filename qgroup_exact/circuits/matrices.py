"""The matrix of a gate on its own levels: exactly where it can be, and always as balls."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq

from qgroup_exact.circuits.gates import EIGHTH_TURN, ROOT_HALF, Gate, rows_of
from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.convert import element
from qgroup_exact.numbers.number import I, Number, ball, sqrt

Rows = Sequence[Sequence[Any]]

_MAX_POWER = 16
_MAX_TERMS = 64


class InexactError(Exception):
    """A gate has entries outside `Number`."""


def exact_matrix(gate: Gate) -> Rows:
    """The rows of any gate but "evolve", as numbers."""
    values, size = gate.values, range(len(gate.levels))
    zero, one = Number(0), Number(1)
    if gate.kind == "x":
        return [[zero, one], [one, zero]]
    if gate.kind == "phase":
        rows: Rows = [[values[m] if m == n else zero for n in size] for m in size]
    elif gate.kind == "matrix":
        rows = rows_of(values)
    elif gate.kind == "givens":
        rows = _rotation(values, lambda x: x, _root)
    elif gate.kind == "rotation":
        rows = turned(turn(zip(values, gate.weights, strict=True)))
    else:
        raise InexactError
    return _oriented(gate, rows)


def turn(angle: Iterable[tuple[Number, Fraction]]) -> Number:
    """exp(i sum(w Arg v)) for pairs (v, w), if each term is a Number by itself."""
    product = Number(1)
    for value, weight in angle:
        if value == -1:
            value, weight = _fraction_of_pi(value, weight), Fraction(weight.numerator % 16)
        if weight.denominator != 1 or abs(weight) > _MAX_POWER:
            raise InexactError
        product *= (value if weight > 0 else value.conjugate()) ** abs(weight)
        if len(product._terms) > _MAX_TERMS:
            raise InexactError
    return product


def _fraction_of_pi(minus_one: Number, weight: Fraction) -> Number:
    """exp(i pi/d) for the weight's denominator d, over the field that `minus_one` is written in."""
    if weight.denominator in (1, 2, 4):
        return EIGHTH_TURN ** (4 // weight.denominator)
    if weight.denominator != 8:
        raise InexactError
    return _root((1 - minus_one * ROOT_HALF) / 2) + I * _root((1 + minus_one * ROOT_HALF) / 2)


def _root(x: Number) -> Number:
    """A square root over the field that x is written in. A search of others has no useful bound."""
    if element(x._field, x._terms) is None:
        raise InexactError
    return sqrt(x)


def turned(unit: Any) -> Rows:
    """The rotation by the argument of a number of modulus 1."""
    return [[unit.real, -unit.imag], [unit.imag, unit.real]]


def _oriented(gate: Gate, rows: Rows) -> Rows:
    return (
        [[x.conjugate() for x in row] for row in zip(*rows, strict=True)] if gate.inverse else rows
    )


def _rotation(values: Sequence[Number], convert: Any, root: Any) -> Rows:
    head = sum((x * x for x in values[:-1]), Number(0))
    norm = root(convert(head + values[-1] * values[-1]))
    cosine = (convert(values[0]) if len(values) == 2 else root(convert(head))) / norm
    sine = convert(values[-1]) / norm
    return [[cosine, -sine], [sine, cosine]]


def _ball(x: Number) -> acb:
    """A ball around x, good to the current precision however much its terms cancel."""
    bits = extra = ctx.prec
    while x:
        with precision(bits + extra):
            value = ball(x)
        if value.rel_accuracy_bits() >= bits:
            return value
        extra *= 2
    return acb(0)


def _argument(x: Number) -> arb:
    """Arg x in (-pi, pi]. Each part is enclosed by itself, so the ball stays off the cut."""
    return arb.atan2(_ball(x.imag).real, _ball(x.real).real)


class BallMatrices:
    """Encloses gates at the current precision, diagonalizing each unitary once."""

    def __init__(self) -> None:
        self._spectra: dict[int, tuple[object, list[arb], Rows]] = {}
        self._arguments: dict[int, tuple[Number, arb]] = {}

    def angle(self, gate: Gate) -> arb:
        """That of a "rotation", before any inverse."""
        total = arb(0)
        for value, weight in zip(gate.values, gate.weights, strict=True):
            if id(value) not in self._arguments:
                self._arguments[id(value)] = value, _argument(value)
            total += self._arguments[id(value)][1] * weight.numerator / weight.denominator
        return total

    def __call__(self, gate: Gate) -> Rows:
        if gate.kind == "givens":
            return _oriented(gate, _rotation(gate.values, _ball, acb.sqrt))
        if gate.kind == "rotation":
            sine, cosine = map(acb, self.angle(gate).sin_cos())
            return _oriented(gate, [[cosine, -sine], [sine, cosine]])
        if not gate.kind.startswith("eigen"):
            return [list(map(_ball, row)) for row in exact_matrix(gate)]
        if id(gate.values) not in self._spectra:
            self._spectra[id(gate.values)] = gate.values, *_diagonalize(rows_of(gate.values))
        _, phases, basis = self._spectra[id(gate.values)]
        if gate.kind == "eigenbasis":
            return _oriented(gate, basis)
        weights = (fmpq(*weight.as_integer_ratio()) for weight in gate.weights)
        unit = acb(0, sum(w * beta for w, beta in zip(weights, phases, strict=True))).exp()
        rows = [[unit]] if len(gate.levels) == 1 else [[unit, acb(0)], [acb(0), unit.conjugate()]]
        return _oriented(gate, rows)


def _diagonalize(rows: Rows) -> tuple[list[arb], Rows]:
    """The eigenphases of a unitary, ascending from -3, and its eigenvectors as columns.

    The cut at -3 and the pivot threshold are transcendental, so no exact value lies on them.
    """
    size = len(rows)
    unitary = acb_mat([list(map(_ball, row)) for row in rows])
    identity = acb_mat([[int(m == n) for n in range(size)] for m in range(size)])
    polynomial = acb_poly(list(map(_ball, _minimal_polynomial(rows))))
    try:
        roots = polynomial.roots(tol=arb(2) ** (-3 * ctx.prec // 4))
    except ValueError:
        raise ArithmeticError("the eigenvalues of a gate are too close to tell apart") from None
    centre = arb.pi() - 3
    angles = [(root * acb(0, -centre).exp()).arg() + centre for root in roots]
    phases, columns = [], []
    for index in sorted(range(len(roots)), key=lambda n: angles[n].mid()):
        projector = identity
        for other in roots[:index] + roots[index + 1 :]:
            projector = projector * (unitary - identity * other) / (roots[index] - other)
        rank = projector.trace().real.unique_fmpz()
        if rank is None or angles[index].rad() > 1:
            raise ArithmeticError("the eigenvalues of a gate are too close to tell apart")
        for _ in range(int(rank)):
            margins = [projector[n, n].real - 1 / (arb.pi() * size) for n in range(size)]
            pivot = next(n for n, margin in enumerate(margins) if not margin < 0)
            if not margins[pivot] > 0:
                raise ArithmeticError("an eigenvector of a gate is too close to a tie to choose")
            norm = projector[pivot, pivot].real.sqrt()
            vector = acb_mat([[projector[n, pivot] / norm] for n in range(size)])
            projector = projector - vector * vector.transpose().conjugate()
            phases.append(angles[index])
            columns.append(vector.entries())
    return phases, list(zip(*columns, strict=True))


def _minimal_polynomial(rows: Rows) -> list[Number]:
    """That of a unitary, exactly, lowest degree first.

    Szego's recurrence gives the polynomials orthogonal on its spectrum, from the traces of its
    powers. The first one of norm zero vanishes on the spectrum.
    """
    zero, size = Number(0), range(len(rows))
    power, traces = rows, []
    polynomial, norm = [Number(1)], Number(len(rows))
    while norm:
        traces.append(sum((power[n][n] for n in size), zero))
        step = sum((c * trace for c, trace in zip(polynomial, traces, strict=True)), zero) / norm
        mirrored = [c.conjugate() for c in reversed(polynomial)]
        pairs = zip([zero, *polynomial], [*mirrored, zero], strict=True)
        polynomial = [x - step * y for x, y in pairs]
        norm *= 1 - step * step.conjugate()
        power = [
            [sum((x * power[m][n] for m, x in enumerate(row) if x), zero) for n in size]
            for row in rows
        ]
    return polynomial
