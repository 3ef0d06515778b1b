"""Real isometries as products of reflections, and a controlled reflection as one GCX."""

from collections.abc import Mapping

from qgroup_exact.circuits.gates import Control, Gate, adjoint, around, phase, rows_of, swap
from qgroup_exact.numbers.number import I, Number

Vector = Mapping[int, Number]  # by level, without zeros


def mirrors(columns: Mapping[int, Vector]) -> list[Vector]:
    """Normals of reflections that, in order, take each level to its real, orthonormal column.

    Each reflection puts one more level right, and so fixes those that are right already.
    """
    images: dict[int, Vector] = {level: {level: Number(1)} for level in columns}
    normals = []
    for level in sorted(columns):
        normal = _subtract(images.pop(level), Number(1), columns[level])
        if not normal:
            continue
        normals.append(normal)
        scale = None
        for other, image in images.items():
            if overlap := _dot(normal, image):
                scale = scale or 2 / _dot(normal, normal)
                images[other] = _subtract(image, scale * overlap, normal)
    return normals


def _dot(x: Vector, y: Vector) -> Number:
    return sum((x[level] * y[level] for level in x if level in y), Number(0))


def _subtract(x: Vector, scale: Number, y: Vector) -> Vector:
    levels = sorted({*x, *y})
    return {n: value for n in levels if (value := x.get(n, 0) - scale * y.get(n, 0))}


def reflection(target: str, normal: Vector, *controls: Control) -> list[Gate]:
    """The reflection that negates `normal`, as an "x" gate between uncontrolled rotations."""
    levels, values = tuple(normal), tuple(normal.values())
    first = levels[0]
    if len(levels) == 2 and values[0] == -values[1]:
        return [swap(target, first, levels[1], *controls)]
    if len(levels) == 2 and values[0] == values[1]:
        return around(phase(target, {first: -1}), [swap(target, first, levels[1], *controls)])
    gather = [
        Gate("givens", target, (first, level), values[: n + 1], inverse=True)
        for n, level in enumerate(levels)
        if n
    ]
    if not controls:
        return around(gather, phase(target, {first: -1}))
    partner = levels[1] if gather else int(not first)
    split = Gate("givens", target, (first, partner), (Number(1), Number(-1)))
    return around([*gather, split], [swap(target, first, partner, *controls)])


def two_level(gate: Gate) -> list[Gate]:
    """The same gate, with no single-qudit matrix: only two-level rotations and phases."""
    if gate.controls or gate.kind not in ("matrix", "eigenbasis"):
        return [gate]
    if gate.kind == "eigenbasis":
        if len(gate.levels) <= 2:
            return [gate]
        raise ValueError(
            f"an eigenbasis on {len(gate.levels)} levels has no exact entries to lower into "
            "two-level rotations; use the scheme 'best', or `to_mqt` for rotations in floats"
        )
    levels, rows = gate.levels, rows_of(gate.values)
    left, right = _real_gauge(rows)
    columns = {
        level: {levels[m]: row[n] / (left[m] * right[n]) for m, row in enumerate(rows) if row[n]}
        for n, level in enumerate(levels)
    }
    if not all(x.is_real() for column in columns.values() for x in column.values()):
        raise ValueError(
            f"the matrix on {gate.target} is not real up to powers of i on its rows and columns, "
            "so it has no exact rotations here; keep it as one gate"
        )
    gates = phase(gate.target, dict(zip(levels, right, strict=True)))
    gates += [part for normal in mirrors(columns) for part in reflection(gate.target, normal)]
    gates += phase(gate.target, dict(zip(levels, left, strict=True)))
    return adjoint(gates) if gate.inverse else gates


def _real_gauge(rows: list[tuple[Number, ...]]) -> tuple[list[Number], list[Number]]:
    """A factor 1 or i for each row and column, that makes the matrix real if any can."""
    size = range(len(rows))
    left: dict[int, bool] = {}
    right: dict[int, bool] = {}

    def visit(m: int, imaginary: bool) -> None:
        if m in left:
            return
        left[m] = imaginary
        for n in size:
            if rows[m][n] and n not in right:
                right[n] = imaginary == rows[m][n].is_real()
                for other in size:
                    if rows[other][n]:
                        visit(other, right[n] == rows[other][n].is_real())

    for m in size:
        visit(m, False)
    return [I ** int(left[n]) for n in size], [I ** int(right[n]) for n in size]
