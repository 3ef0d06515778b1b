"""The circuit file format. docs/circuit-format.md is its specification."""

import json
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_poly

from qgroup_exact._memory import check_json
from qgroup_exact.circuits.claim import MAX_LEVEL, OPERATORS, Factor, Parts
from qgroup_exact.circuits.gates import AUXILIARY, AUXILIARY_LEVELS, KINDS, Gate, rows_of
from qgroup_exact.lattice.operators.plaquette import Plaquette
from qgroup_exact.lattice.states.graph import Lattice
from qgroup_exact.numbers import radicals
from qgroup_exact.numbers.field import Field, field
from qgroup_exact.numbers.number import Number, from_element, lift, sqrt

FORMAT = "qgroup-exact circuit"
VERSION = 1
MAX_BYTES = 250_000_000
MAX_GATES = 1_000_000
MAX_LINKS = 3000
_MAX_FACTORS = 4 * MAX_LINKS
_MAX_TERMS = 64
_MAX_INDEPENDENT_ROOTS = 8
_MAX_ROOTS = 24
_MAX_DISTINCT_ROOTS = 200
_FRACTION = re.compile(r"-?[0-9]{1,1000}(/[1-9][0-9]{0,999})?")


def write(k: int, lattice: Lattice, parts: Parts) -> str:
    if (size := sum(len(part) for _, part in parts)) > MAX_GATES:
        raise ValueError(
            f"this circuit has {size:,} gates, past the limit of {MAX_GATES:,} for a file; "
            "use a smaller lattice or a lower k"
        )
    numbers: dict[str, int] = {}
    seen: dict[int, int] = {}  # by identity, which is safe while `parts` holds the numbers

    def index(x: Number) -> int:
        if id(x) not in seen:
            seen[id(x)] = numbers.setdefault(_write_number(x, field(k + 2)), len(numbers))
        return seen[id(x)]

    gates = []
    for position, (_, part) in enumerate(parts):
        for gate in part:
            optional = {
                "controls": gate.controls,
                "values": list(map(index, gate.values)),
                "weights": list(map(str, gate.weights)),
                "inverse": gate.inverse,
                "factor": position,
            }
            entry = {"gate": gate.kind, "target": gate.target, "levels": gate.levels}
            gates.append(json.dumps(entry | {key: x for key, x in optional.items() if x}))
    factors = [
        {"operator": each.operator, "links": each.links, "coefficient": str(each.coefficient)}
        for each, _ in parts
    ]
    head = {"format": FORMAT, "version": VERSION, "k": k, "links": lattice.links}
    lists = {
        "vertices": map(json.dumps, lattice.vertices.values()),
        "factors": map(json.dumps, factors),
        "numbers": numbers,
        "gates": gates,
    }
    fields = [f'"{key}": {json.dumps(value)}' for key, value in head.items()]
    fields += [f'"{key}": [\n' + ",\n".join(lines) + "\n]" for key, lines in lists.items()]
    return "{\n" + ",\n".join(fields) + "\n}\n"


def _write_number(x: Number, home: Field) -> str:
    if x._field.order and home.order % x._field.order:
        raise ValueError(f"{x} belongs to another level; use numbers of k = {home.order - 2}")
    terms = sorted((sorted(roots), c.coeffs()) for roots, c in lift(x, home)._terms.items())
    return json.dumps(
        [
            {"coefficient": list(map(str, c)), "roots": [list(map(str, root)) for root in roots]}
            for roots, c in terms
        ]
    )


def read(text: str | bytes) -> tuple[int, Lattice, Parts]:
    data = _parse(text)
    keys = "format", "version", "k", "links", "vertices", "factors", "numbers", "gates"
    _check_keys(data, "the file", keys)
    k = _integer(data["k"], "k", 1, MAX_LEVEL)
    links = [checked_name(name) for name in _list(data["links"], "links", 1, MAX_LINKS)]
    vertices = _list(data["vertices"], "vertices", 1, MAX_LINKS)
    lattice = Lattice({n: _list(v, f"vertices[{n}]", 3, 3) for n, v in enumerate(vertices)}, links)
    parts: list[tuple[Factor, list[Gate]]] = [
        (_factor(entry, f"factors[{n}]", lattice), [])
        for n, entry in enumerate(_list(data["factors"], "factors", 1, _MAX_FACTORS))
    ]
    reader = _Reader(k, links, data["numbers"])
    position = 0
    for n, entry in enumerate(_list(data["gates"], "gates", 0, MAX_GATES)):
        gate = reader.gate(entry, f"gates[{n}]")
        position = _integer(entry.get("factor", 0), f"gates[{n}].factor", position, len(parts) - 1)
        parts[position][1].append(gate)
    return k, lattice, parts


def _parse(text: str | bytes) -> Any:
    if len(text) > MAX_BYTES:
        raise ValueError(f"the file is past the limit of {MAX_BYTES:,} bytes; use a lower k")
    check_json(text)

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(entry := dict(pairs)) < len(pairs):
            raise ValueError(f"an object repeats one of the keys {_show(list(entry))}")
        return entry

    try:
        text = text.removeprefix("\ufeff") if isinstance(text, str) else text
        data = json.loads(text, object_pairs_hook=unique)
    except (ValueError, RecursionError) as error:
        raise ValueError(
            f"this is not complete, valid JSON ({error}); if the file was cut short or edited, "
            "write it again with `qgroup-exact circuit`"
        ) from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise ValueError(
            f'this is not a circuit file, as it lacks "format": "{FORMAT}"; '
            "write one with `qgroup-exact circuit`"
        )
    if _integer(data.get("version"), "version", 1, 10**9) > VERSION:
        raise ValueError(
            f"the file has format version {data['version']}, and this release reads up to "
            f"{VERSION}; upgrade qgroup-exact"
        )
    return data


def _show(value: object) -> str:
    text = json.dumps(value, default=repr)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _require(holds: object, where: str, value: object, rule: str) -> None:
    if not holds:
        raise ValueError(
            f"{where} is {_show(value)}, but must be {rule}; correct it, or write the file again"
        )


def _integer(value: Any, where: str, low: int, high: int) -> int:
    if type(value) is not int or not low <= value <= high:
        _require(False, where, value, f"an integer from {low} to {high}")
    return value


def _list(value: Any, where: str, low: int, high: int) -> list[Any]:
    if not isinstance(value, list) or not low <= len(value) <= high:
        size = low if low == high else f"{low} to {high:,}"
        _require(False, where, value, f"a list of length {size}")
    return value


def _fraction(value: Any, where: str) -> Fraction:
    valid = isinstance(value, str) and _FRACTION.fullmatch(value)
    _require(valid, where, value, 'a fraction in quotes, such as "-3/2", of up to 1000 digits')
    return Fraction(value)


def _check_keys(entry: Any, where: str, needed: Sequence[str], extra: Sequence[str] = ()) -> None:
    _require(isinstance(entry, dict), where, entry, "an object")
    for key in needed:
        if key not in entry:
            raise ValueError(f'{where} lacks the key "{key}"; add it, or write the file again')
    for key in entry:
        if key not in needed and key not in extra:
            raise ValueError(f"{where} has the unknown key {_show(key)}; remove or correct it")


def checked_name(name: Any) -> str:
    if not isinstance(name, str) or not 0 < len(name) <= 100 or not name.isprintable():
        raise ValueError(f"the link name {_show(name)} is not 1 to 100 printable characters")
    if name == AUXILIARY:
        raise ValueError(f"the name {name!r} is kept for the auxiliary qudit; rename that link")
    return name


def _factor(entry: Any, where: str, lattice: Lattice) -> Factor:
    _check_keys(entry, where, ("operator", "links", "coefficient"))
    operator = entry["operator"]
    _require(operator in list(OPERATORS), f"{where}.operator", operator, " or ".join(OPERATORS))
    links = _list(entry["links"], f"{where}.links", 1, 200 if operator == "box" else 1)
    _require(all(n in lattice.links for n in links), f"{where}.links", links, "the file's links")
    if operator == "box":
        Plaquette(lattice, links)
    coefficient = _fraction(entry["coefficient"], f"{where}.coefficient")
    _require(coefficient, f"{where}.coefficient", entry["coefficient"], "nonzero")
    return Factor(operator, tuple(links), coefficient)


class _Reader:
    """Reads gates, and checks exactly that each one is unitary."""

    def __init__(self, k: int, links: Sequence[str], numbers: Any) -> None:
        self._field = field(k + 2)
        self._dimensions = dict.fromkeys(links, k + 1) | {AUXILIARY: AUXILIARY_LEVELS}
        self._roots: dict[str, Number] = {}
        self._checked: dict[tuple[object, ...], tuple[Number, ...]] = {}
        entries = enumerate(_list(numbers, "numbers", 0, MAX_GATES))
        self._numbers = [self._number(entry, f"numbers[{n}]") for n, entry in entries]

    def _element(self, entry: Any, where: str) -> Number:
        fractions = (_fraction(c, where) for c in _list(entry, where, 1, self._field.degree))
        return from_element(
            self._field, fmpq_poly([fmpq(*c.as_integer_ratio()) for c in fractions])
        )

    def _number(self, entry: Any, where: str) -> Number:
        total = from_element(self._field, fmpq_poly([]))
        for term in _list(entry, where, 0, _MAX_TERMS):
            _check_keys(term, f"a term of {where}", ("coefficient", "roots"))
            value = self._element(term["coefficient"], f"a coefficient of {where}")
            for root in _list(term["roots"], f"a list of roots in {where}", 0, _MAX_ROOTS):
                if (key := repr(root)) not in self._roots:
                    rule = f"one of at most {_MAX_DISTINCT_ROOTS} roots, in 300 characters each"
                    fits = len(self._roots) < _MAX_DISTINCT_ROOTS and len(key) <= 300
                    _require(fits, f"a root in {where}", root, rule)
                    self._roots[key] = sqrt(self._element(root, f"a root in {where}"))
                value *= self._roots[key]
            total += value
        return total

    def _size(self, name: Any, where: str) -> int:
        known = isinstance(name, str) and name in self._dimensions
        _require(known, where, name, f'one of the links or "{AUXILIARY}"')
        return self._dimensions[name]

    def gate(self, entry: Any, where: str) -> Gate:
        extra = "controls", "values", "weights", "inverse", "factor"
        _check_keys(entry, where, ("gate", "target", "levels"), extra)
        kind, target, inverse = entry["gate"], entry["target"], entry.get("inverse", False)
        _require(kind in KINDS, f"{where}.gate", kind, " or ".join(KINDS))
        _require(isinstance(inverse, bool), f"{where}.inverse", inverse, "true or false")
        size = self._size(target, f"{where}.target")
        span = {"x": (2, 2), "givens": (2, 2), "eigenphase": (1, 2)}.get(kind, (1, size))
        levels = _list(entry["levels"], f"{where}.levels", *span)
        for level in levels:
            _integer(level, f"a level of {where}", 0, size - 1)
        _require(len(set(levels)) == len(levels), f"{where}.levels", levels, "distinct")
        controls = {target: 0}
        for pair in _list(entry.get("controls", []), f"{where}.controls", 0, 8):
            name, level = _list(pair, f"a control of {where}", 2, 2)
            top = self._size(name, f"a control of {where}") - 1
            _require(name not in controls, f"a control of {where}", name, "a qudit not yet used")
            controls[name] = _integer(level, f"the level of a control of {where}", 0, top)
        span = (1, MAX_LEVEL + 1) if kind == "eigenphase" else (0, 0)
        listed = _list(entry.get("weights", []), f"{where}.weights", *span)
        weights = tuple(_fraction(weight, f"a weight of {where}") for weight in listed)
        _require(all(abs(w) <= 1000 for w in weights), f"{where}.weights", listed, "within 1000")
        values = self._values(kind, len(weights or levels), entry.get("values", []), where)
        inverse = inverse and kind != "x"
        return Gate(
            kind, target, tuple(levels), values, tuple(controls.items())[1:], inverse, weights
        )

    def _values(self, kind: str, size: int, indices: Any, where: str) -> tuple[Number, ...]:
        count = {"x": 0, "phase": size, "evolve": size}.get(kind, size * size)
        span = (2, MAX_LEVEL + 1) if kind == "givens" else (count, count)
        where = f"{where}.values"
        for index in _list(indices, where, *span):
            _integer(index, f"an index in {where}", 0, len(self._numbers) - 1)
        if (key := (kind, *indices)) not in self._checked:
            values = tuple(self._numbers[index] for index in indices)
            roots: radicals.Terms = {}
            for radical, x in (term for value in values for term in value._terms.items()):
                if radical not in roots:
                    roots[radical] = x
                    few = len(radicals.span(self._field, roots)) <= 2**_MAX_INDEPENDENT_ROOTS
                    _require(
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
            _require(holds, where, indices, f"the indices of {rule}")
            self._checked[key] = values
        return self._checked[key]


def _is_unitary(rows: Sequence[Sequence[Number]]) -> bool:
    sparse = [{n: x for n, x in enumerate(row) if x} for row in rows]
    return all(
        sum(x * other[n].conjugate() for n, x in row.items() if n in other) == int(row is other)
        for m, row in enumerate(sparse)
        for other in sparse[m:]
    )
