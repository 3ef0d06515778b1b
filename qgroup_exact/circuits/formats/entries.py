"""The numbers and gates of a circuit file, and the checks that every entry of it passes."""

import json
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_poly

from qgroup_exact.circuits.claim import MAX_LEVEL
from qgroup_exact.circuits.gates import AUXILIARY, KINDS, Gate, rows_of
from qgroup_exact.circuits.register import Register
from qgroup_exact.numbers import radicals
from qgroup_exact.numbers.field import field
from qgroup_exact.numbers.number import Number, from_element, sqrt

MAX_GATES = 1_000_000
_MAX_TERMS = 64
_MAX_INDEPENDENT_ROOTS = 8
_MAX_ROOTS = 24
_MAX_DISTINCT_ROOTS = 200
_MAX_ANGLES = 500
_FRACTION = re.compile(r"-?[0-9]{1,1000}(/[1-9][0-9]{0,999})?")


def show(value: object) -> str:
    text = json.dumps(value, default=repr)
    return text if len(text) <= 60 else f"{text[:57]}..."


def require(holds: object, where: str, value: object, rule: str) -> None:
    if not holds:
        raise ValueError(
            f"{where} is {show(value)}, but must be {rule}; correct it, or write the file again"
        )


def integer(value: Any, where: str, low: int, high: int) -> int:
    if type(value) is not int or not low <= value <= high:
        require(False, where, value, f"an integer from {low} to {high}")
    return value


def listed(value: Any, where: str, low: int, high: int) -> list[Any]:
    if not isinstance(value, list) or not low <= len(value) <= high:
        size = low if low == high else f"{low} to {high:,}"
        require(False, where, value, f"a list of length {size}")
    return value


def fraction(value: Any, where: str) -> Fraction:
    valid = isinstance(value, str) and _FRACTION.fullmatch(value)
    require(valid, where, value, 'a fraction in quotes, such as "-3/2", of up to 1000 digits')
    return Fraction(value)


def check_keys(entry: Any, where: str, needed: Sequence[str], extra: Sequence[str] = ()) -> None:
    require(isinstance(entry, dict), where, entry, "an object")
    for key in needed:
        if key not in entry:
            raise ValueError(f'{where} lacks the key "{key}"; add it, or write the file again')
    for key in entry:
        if key not in needed and key not in extra:
            raise ValueError(f"{where} has the unknown key {show(key)}; remove or correct it")


def is_new(gate: Gate, register: Register) -> bool:
    """Whether a gate needs version 2 of the format."""
    further = (name != AUXILIARY and name not in register.owner for name in gate.qudits)
    return gate.kind == "rotation" or any(further)


class Reader:
    """Reads gates, and checks exactly that each one is unitary."""

    def __init__(self, register: Register, version: int, numbers: Any) -> None:
        self._register, self._version, self._field = register, version, field(register.k + 2)
        self._weights: dict[str, Fraction] = {}
        self._units: set[int] = set()
        self._roots: dict[str, Number] = {}
        self._checked: dict[tuple[object, ...], tuple[Number, ...]] = {}
        entries = enumerate(listed(numbers, "numbers", 0, MAX_GATES))
        self._numbers = [self._number(entry, f"numbers[{n}]") for n, entry in entries]

    def _element(self, entry: Any, where: str) -> Number:
        fractions = (fraction(c, where) for c in listed(entry, where, 1, self._field.degree))
        return from_element(
            self._field, fmpq_poly([fmpq(*c.as_integer_ratio()) for c in fractions])
        )

    def _number(self, entry: Any, where: str) -> Number:
        total = from_element(self._field, fmpq_poly([]))
        for term in listed(entry, where, 0, _MAX_TERMS):
            check_keys(term, f"a term of {where}", ("coefficient", "roots"))
            value = self._element(term["coefficient"], f"a coefficient of {where}")
            for root in listed(term["roots"], f"a list of roots in {where}", 0, _MAX_ROOTS):
                if (key := repr(root)) not in self._roots:
                    rule = f"one of at most {_MAX_DISTINCT_ROOTS} roots, in 300 characters each"
                    fits = len(self._roots) < _MAX_DISTINCT_ROOTS and len(key) <= 300
                    require(fits, f"a root in {where}", root, rule)
                    self._roots[key] = sqrt(self._element(root, f"a root in {where}"))
                value *= self._roots[key]
            total += value
        return total

    def _size(self, name: Any, where: str) -> int:
        if not (size := self._register.dimension(name)):
            wires = "qubits" if self._register.qubits else "links"
            require(False, where, name, f'one of the {wires} or "{AUXILIARY}"')
        return size

    def _weight(self, text: Any, where: str) -> Fraction:
        if not isinstance(text, str) or text not in self._weights:
            weight = fraction(text, f"a weight of {where}")
            require(abs(weight) <= 1000, f"a weight of {where}", text, "within 1000")
            self._weights[text] = weight
        return self._weights[text]

    def gate(self, entry: Any, where: str) -> Gate:
        extra = "controls", "values", "weights", "inverse", "factor"
        check_keys(entry, where, ("gate", "target", "levels"), extra)
        kind, target, inverse = entry["gate"], entry["target"], entry.get("inverse", False)
        require(kind in KINDS, f"{where}.gate", kind, " or ".join(KINDS))
        require(isinstance(inverse, bool), f"{where}.inverse", inverse, "true or false")
        size = self._size(target, f"{where}.target")
        span = (
            (2, 2)
            if kind in ("x", "givens", "rotation")
            else (1, 2 if kind == "eigenphase" else size)
        )
        levels = listed(entry["levels"], f"{where}.levels", *span)
        for level in levels:
            integer(level, f"a level of {where}", 0, size - 1)
        require(len(set(levels)) == len(levels), f"{where}.levels", levels, "distinct")
        controls = {target: 0}
        for pair in listed(entry.get("controls", []), f"{where}.controls", 0, 8):
            name, level = listed(pair, f"a control of {where}", 2, 2)
            top = self._size(name, f"a control of {where}") - 1
            require(name not in controls, f"a control of {where}", name, "a qudit not yet used")
            controls[name] = integer(level, f"the level of a control of {where}", 0, top)
        span = {"eigenphase": (1, MAX_LEVEL + 1), "rotation": (1, _MAX_ANGLES)}.get(kind, (0, 0))
        texts = listed(entry.get("weights", []), f"{where}.weights", *span)
        weights = tuple(self._weight(text, where) for text in texts)
        values = self._values(kind, len(weights or levels), entry.get("values", []), where)
        inverse = inverse and kind != "x"
        gate = Gate(
            kind, target, tuple(levels), values, tuple(controls.items())[1:], inverse, weights
        )
        if self._version == 1 and is_new(gate, self._register):
            require(False, where, entry, 'without a "rotation" or a second auxiliary in version 1')
        return gate

    def _values(self, kind: str, size: int, indices: Any, where: str) -> tuple[Number, ...]:
        count = {"x": 0, "phase": size, "evolve": size, "rotation": size}.get(kind, size * size)
        span = (2, MAX_LEVEL + 1) if kind == "givens" else (count, count)
        where = f"{where}.values"
        for index in listed(indices, where, *span):
            integer(index, f"an index in {where}", 0, len(self._numbers) - 1)
        if kind == "rotation":
            for index in {*indices} - self._units:
                self._checked_values("phase", [index], where)
                self._units.add(index)
            return tuple(self._numbers[index] for index in indices)
        return self._checked_values(kind, indices, where)

    def _checked_values(self, kind: str, indices: list[int], where: str) -> tuple[Number, ...]:
        if (key := (kind, *indices)) not in self._checked:
            values = tuple(self._numbers[index] for index in indices)
            roots: radicals.Terms = {}
            for radical, x in (term for value in values for term in value._terms.items()):
                if radical not in roots:
                    roots[radical] = x
                    few = len(radicals.span(self._field, roots)) <= 2**_MAX_INDEPENDENT_ROOTS
                    require(
                        few, where, indices, f"within {_MAX_INDEPENDENT_ROOTS} independent roots"
                    )
            if kind == "phase":
                holds, rule = all(x * x.conjugate() == 1 for x in values), "numbers of modulus 1"
            elif kind in ("x", "evolve"):
                holds, rule = all(x.is_real() for x in values), "real numbers"
            elif kind == "givens":
                holds, rule = any(values) and all(x.is_real() for x in values), "a real vector"
            else:
                holds, rule = _is_unitary(rows_of(values)), "a unitary matrix"
            require(holds, where, indices, f"the indices of {rule}")
            self._checked[key] = values
        return self._checked[key]


def _is_unitary(rows: Sequence[Sequence[Number]]) -> bool:
    sparse = [{n: x for n, x in enumerate(row) if x} for row in rows]
    return all(
        sum(x * other[n].conjugate() for n, x in row.items() if n in other) == int(row is other)
        for m, row in enumerate(sparse)
        for other in sparse[m:]
    )
