"""The circuit file format. docs/circuit-format.md is its specification."""

import json
from typing import Any

from qgroup_exact._memory import check_json
from qgroup_exact.circuits.claim import MAX_LEVEL, OPERATORS, Factor, Parts
from qgroup_exact.circuits.formats.entries import (
    MAX_GATES,
    Reader,
    check_keys,
    fraction,
    integer,
    is_new,
    listed,
    require,
    show,
)
from qgroup_exact.circuits.gates import AUXILIARY, Gate
from qgroup_exact.circuits.register import Register
from qgroup_exact.lattice.operators.plaquette import Plaquette
from qgroup_exact.lattice.states.graph import Lattice
from qgroup_exact.numbers.field import Field, field
from qgroup_exact.numbers.number import Number, lift

FORMAT = "qgroup-exact circuit"
VERSION = 2
MAX_BYTES = 250_000_000
MAX_LINKS = 3000
_MAX_FACTORS = 4 * MAX_LINKS
_NEW_KEYS = "qubits", "boundary", "fixed", "equal"


def write(register: Register, parts: Parts) -> str:
    k, lattice = register.k, register.lattice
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
    holding = _holding(register)
    version = 2 if holding or any(is_new(g, register) for _, part in parts for g in part) else 1
    head = {"format": FORMAT, "version": version, "k": k, "links": lattice.links, **holding}
    lists = {
        "vertices": map(json.dumps, lattice.vertices.values()),
        "factors": map(json.dumps, factors),
        "numbers": numbers,
        "gates": gates,
    }
    fields = [f'"{key}": {json.dumps(value)}' for key, value in head.items()]
    fields += [f'"{key}": [\n' + ",\n".join(lines) + "\n]" for key, lines in lists.items()]
    if len(text := "{\n" + ",\n".join(fields) + "\n}\n") > MAX_BYTES:
        raise ValueError(
            f"this circuit takes {len(text):,} bytes, past the limit of {MAX_BYTES:,} for a file; "
            "use a smaller lattice or a lower k"
        )
    return text


def _holding(register: Register) -> dict[str, Any]:
    """The keys that say how the wires hold the spins. A qudit for each link needs none."""
    keys: dict[str, Any] = {"qubits": True} if register.qubits else {}
    if register.boundary is not None:
        equal = {link: holder for link, holder in register.holder.items() if link != holder}
        boundary = {link: n for link, n in register.fixed.items() if link in register.boundary}
        keys |= {"boundary": boundary, "fixed": register.fixed, "equal": equal}
    return keys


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


def read(text: str | bytes) -> tuple[Register, Parts]:
    data = _parse(text)
    keys = "format", "version", "k", "links", "vertices", "factors", "numbers", "gates"
    check_keys(data, "the file", keys, _NEW_KEYS if data["version"] > 1 else ())
    k = integer(data["k"], "k", 1, MAX_LEVEL)
    links = [checked_name(name) for name in listed(data["links"], "links", 1, MAX_LINKS)]
    vertices = listed(data["vertices"], "vertices", 1, MAX_LINKS)
    lattice = Lattice({n: listed(v, f"vertices[{n}]", 3, 3) for n, v in enumerate(vertices)}, links)
    parts: list[tuple[Factor, list[Gate]]] = [
        (_factor(entry, f"factors[{n}]", lattice), [])
        for n, entry in enumerate(listed(data["factors"], "factors", 1, _MAX_FACTORS))
    ]
    register = _register(data, k, lattice)
    reader = Reader(register, data["version"], data["numbers"])
    position = 0
    for n, entry in enumerate(listed(data["gates"], "gates", 0, MAX_GATES)):
        gate = reader.gate(entry, f"gates[{n}]")
        position = integer(entry.get("factor", 0), f"gates[{n}].factor", position, len(parts) - 1)
        parts[position][1].append(gate)
    return register, parts


def _register(data: dict[str, Any], k: int, lattice: Lattice) -> Register:
    qubits, boundary = data.get("qubits", False), data.get("boundary")
    require(isinstance(qubits, bool), "qubits", qubits, "true or false")
    if "boundary" in data:
        known = isinstance(boundary, dict) and boundary.keys() <= {*lattice.external_links}
        require(known, "boundary", boundary, "an object whose keys are external links")
        for link, level in data["boundary"].items():
            integer(level, f"the boundary's level on {show(link)}", 0, k)
    register = Register(k, lattice, qubits, boundary)
    for key in "fixed", "equal":
        given, implied = data.get(key), _holding(register).get(key)
        require(given == implied, key, given, f"{show(implied)}, as the boundary implies")
    for link, level in (data.get("fixed") or {}).items():
        integer(level, f"the fixed level of {show(link)}", 0, k)
    return register


def _parse(text: str | bytes) -> Any:
    if len(text) > MAX_BYTES:
        raise ValueError(f"the file is past the limit of {MAX_BYTES:,} bytes; use a lower k")
    check_json(text)

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(entry := dict(pairs)) < len(pairs):
            raise ValueError(f"an object repeats one of the keys {show(list(entry))}")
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
    if integer(data.get("version"), "version", 1, 10**9) > VERSION:
        raise ValueError(
            f"the file has format version {data['version']}, and this release reads up to "
            f"{VERSION}; upgrade qgroup-exact"
        )
    return data


def checked_name(name: Any) -> str:
    if not isinstance(name, str) or not 0 < len(name) <= 100 or not name.isprintable():
        raise ValueError(f"the link name {show(name)} is not 1 to 100 printable characters")
    if name == AUXILIARY:
        raise ValueError(f"the name {name!r} is kept for the auxiliary qudit; rename that link")
    return name


def _factor(entry: Any, where: str, lattice: Lattice) -> Factor:
    check_keys(entry, where, ("operator", "links", "coefficient"))
    operator = entry["operator"]
    require(operator in list(OPERATORS), f"{where}.operator", operator, " or ".join(OPERATORS))
    links = listed(entry["links"], f"{where}.links", 1, 200 if operator == "box" else 1)
    require(all(n in lattice.links for n in links), f"{where}.links", links, "the file's links")
    if operator == "box":
        Plaquette(lattice, links)
    coefficient = fraction(entry["coefficient"], f"{where}.coefficient")
    require(coefficient, f"{where}.coefficient", entry["coefficient"], "nonzero")
    return Factor(operator, tuple(links), coefficient)
