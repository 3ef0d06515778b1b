"""What a paper reports of a gate list, beyond its length."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import combinations

from qgroup_exact.circuits.gates import Gate
from qgroup_exact.circuits.matrices import InexactError, Rows, exact_matrix
from qgroup_exact.circuits.reflections import two_level
from qgroup_exact.numbers.number import Number


def depth(gates: Iterable[Gate]) -> int:
    busy: dict[str, int] = defaultdict(int)
    for gate in gates:
        busy.update(dict.fromkeys(gate.qudits, 1 + max(busy[name] for name in gate.qudits)))
    return max(busy.values(), default=0)


def pairs(wires: Sequence[str], gates: Iterable[Gate]) -> dict[tuple[str, str], int]:
    line = {name: n for n, name in enumerate(wires)}
    lines = (sorted(line[name] for name in gate.qudits) for gate in gates)
    found = Counter(pair for each in lines for pair in combinations(each, 2))
    return {(wires[m], wires[n]): count for (m, n), count in sorted(found.items())}


def non_clifford(qudits: Mapping[str, int], gates: Sequence[Gate]) -> int:
    """Count the uncontrolled gates that are not Clifford gates on their two levels.

    A matrix on more levels counts as its two-level pieces, and a diagonal gate once for each phase.
    """

    @cache
    def count(gate: Gate, dimension: int) -> int:
        if gate.kind == "evolve" and gate.values[1:] == (-gate.values[0],):
            return int(any(gate.values))
        if gate.kind in ("phase", "evolve"):
            idle = Number(int(gate.kind == "phase"))
            first, *rest = [idle] * (len(gate.levels) < dimension) + list(gate.values)
            if gate.kind == "evolve":
                return sum(x != first for x in rest)
            return sum((x / first) ** 4 != 1 for x in rest)
        if len(gate.levels) > 2:
            try:
                return sum(count(piece, dimension) for piece in two_level(gate))
            except ValueError:
                return len(gate.levels) * (len(gate.levels) - 1) // 2
        try:
            return int(not _is_clifford(exact_matrix(gate)))
        except InexactError:
            return 1

    def quick(gate: Gate) -> int:
        if gate.kind == "rotation" and any(w.denominator > 4 for w in gate.weights):
            return 1
        return count(gate._replace(target="", inverse=False), qudits[gate.target])

    return sum(quick(gate) for gate in gates if not gate.controls and gate.kind != "x")


def _is_clifford(rows: Rows) -> bool:
    """Whether the entries have one modulus or are zero, and differ by powers of i."""
    first, *rest = (x for row in rows for x in row if x)
    return all((x / first) ** 4 == 1 for x in rest)
