"""Apply a different real isometry in each control sector, by walking a decision tree.

The auxiliary counts the tests that a state has passed. Sectors and levels that no physical
state reaches are unconstrained, so branches that never disagree share their tests and gates.
"""

from collections.abc import Iterable, Mapping, Sequence

from qgroup_exact.circuits.gates import AUXILIARY, Control, Gate, gcx_count, phase, swap
from qgroup_exact.circuits.reflections import Vector, mirrors, reflection
from qgroup_exact.numbers.number import Number

Column = tuple[tuple[int, int], ...]  # rows, each with the index of its amplitude
Isometry = dict[int, Column]  # by input level
Table = dict[tuple[int, ...], Isometry]  # by the levels of the controls

ONE = 0  # the index of the amplitude 1


class Multiplexer:
    """Turns tables into gates. One instance shares amplitudes and decompositions between them."""

    def __init__(self) -> None:
        self._values = [Number(1)]
        self._indices = {Number(1): ONE}
        self._mirrors: dict[object, list[Vector]] = {}

    def column(self, entries: Mapping[int, Number]) -> Column:
        for value in entries.values():
            if self._indices.setdefault(value, len(self._values)) == len(self._values):
                self._values.append(value)
        return tuple((row, self._indices[entries[row]]) for row in sorted(entries))

    def gates(self, target: str, names: Sequence[str], table: Table, depth: int = 0) -> list[Gate]:
        """The cheapest tree found, for the states whose auxiliary is at `depth`.

        No state may have it higher, and at depth 0 it must be 0 in all of them.
        """
        if all(map(_is_identity, table.values())):
            return []
        if not names:
            return self.leaf(target, table[()], *[(AUXILIARY, depth)][:depth])
        options = []
        for n, name in enumerate(names):
            branches: dict[int, Table] = {}
            for key, isometry in sorted(table.items()):
                branches.setdefault(key[n], {})[key[:n] + key[n + 1 :]] = isometry
            rest = [*names[:n], *names[n + 1 :]]
            if len(groups := _groups(branches)) == 1:
                options.append(self.gates(target, rest, groups[0][1], depth))
                if not rest:
                    break
            if depth or rest:
                options.append(self._branch(target, name, rest, branches, depth))
            else:
                leaves = (self.leaf(target, sub[()], (name, v)) for v, sub in branches.items())
                options.append([gate for leaf in leaves for gate in leaf])
        return min(options, key=gcx_count)

    def _branch(
        self, target: str, name: str, rest: list[str], branches: dict[int, Table], depth: int
    ) -> list[Gate]:
        """Raise the auxiliary for each group of the control's levels in turn."""
        busy = {v: sub for v, sub in branches.items() if not all(map(_is_identity, sub.values()))}
        gates: list[Gate] = []
        raised: set[int] = set()
        for levels, table in [*_groups(busy), (set(), {})]:
            changed = raised ^ levels
            if 2 * len(changed) > len(branches):
                gates.append(swap(AUXILIARY, depth, depth + 1))
                changed ^= set(branches)
            gates += [swap(AUXILIARY, depth, depth + 1, (name, v)) for v in sorted(changed)]
            gates += self.gates(target, rest, table, depth + 1)
            raised = levels
        return gates

    def leaf(self, target: str, isometry: Isometry, *control: Control) -> list[Gate]:
        """An isometry under at most one control, where an overall sign is a free phase."""
        moved = {level: column for level, column in isometry.items() if column != ((level, ONE),)}
        normals = self._normals(moved, 1)
        gates = []
        if control and len(isometry) - len(moved) < len(normals):
            negated = self._normals(isometry, -1)
            if len(negated) < len(normals):
                normals, gates = negated, phase(control[0][0], {control[0][1]: -1})
        return gates + [gate for normal in normals for gate in reflection(target, normal, *control)]

    def _normals(self, isometry: Isometry, sign: int) -> list[Vector]:
        key = sign, tuple(sorted(isometry.items()))
        if key not in self._mirrors:
            self._mirrors[key] = mirrors(
                {
                    level: {row: self._values[index] * sign for row, index in column}
                    for level, column in isometry.items()
                }
            )
        return self._mirrors[key]


def _is_identity(isometry: Isometry) -> bool:
    return all(column == ((level, ONE),) for level, column in isometry.items())


def _groups(branches: Mapping[int, Table]) -> list[tuple[set[int], Table]]:
    """Gather, greedily, the branches that one table can serve."""
    groups: list[tuple[set[int], Table]] = []
    for level in sorted(branches):
        table = branches[level]
        for levels, merged in groups:
            if all(_agree(merged[key], table[key]) for key in table if key in merged):
                levels.add(level)
                merged.update({key: {**merged.get(key, {}), **table[key]} for key in table})
                break
        else:
            groups.append(({level}, dict(table)))
    return groups


def _agree(x: Isometry, y: Isometry) -> bool:
    """Whether the two are parts of one isometry: equal where both act, and apart elsewhere."""

    def rows(isometry: Isometry, levels: Iterable[int]) -> set[int]:
        return {row for level in levels for row, _ in isometry[level]}

    if any(x[level] != y[level] for level in x if level in y):
        return False
    return rows(x, x.keys() - y.keys()).isdisjoint(rows(y, y.keys() - x.keys()))
