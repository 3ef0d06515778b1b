"""Linear equations modulo 1 with integer coefficients, solved by elimination.

The unknowns are logarithms in turns: the real part is a phase, and the imaginary part a size.
"""

from collections import defaultdict

import numpy as np

from qgroup_exact.audit.entries import Array

_LARGEST = 1 << 20


class _Equation:
    """sum(terms[v] x[v]) = turns. `sources` has a bit for each pivot row used an odd time."""

    __slots__ = ("sources", "terms", "turns")

    def __init__(self, terms: dict[int, int], turns: complex, sources: int) -> None:
        self.terms, self.turns, self.sources = terms, turns, sources


class Echelon:
    """A reduced echelon form over the integers or, for signs, modulo 2.

    It raises `OverflowError` once the elimination has taken `budget` steps.
    """

    def __init__(self, signs: bool, budget: int) -> None:
        self.signs, self.budget = signs, budget
        self.pivots: dict[int, _Equation] = {}
        self.users: dict[int, set[int]] = defaultdict(set)  # the pivots that may hold a variable
        self.installed: list[int] = []  # the rows that fixed something
        self.checks: list[tuple[int, bool]] = []  # the sources of each other row, and if it failed

    def _subtract(self, equation: _Equation, variable: int) -> None:
        pivot, terms = self.pivots[variable], equation.terms
        times = terms.get(variable, 0) // pivot.terms[variable]
        if not times:
            return
        for v, coefficient in pivot.terms.items():
            left = terms.pop(v, 0) - times * coefficient
            if left := left % 2 if self.signs else left:
                terms[v] = left
        turns = equation.turns - times * pivot.turns
        equation.turns = turns - round(turns.real)
        equation.sources ^= pivot.sources * (times % 2)
        self.budget -= len(pivot.terms)
        if self.budget < 0 or abs(times) > _LARGEST:
            raise OverflowError

    def _reduce(self, equation: _Equation) -> None:
        pivots, terms = self.pivots, equation.terms
        while found := [v for v, n in terms.items() if v in pivots and n // pivots[v].terms[v]]:
            for variable in sorted(found, reverse=True):
                self._subtract(equation, variable)

    def add(self, row: int, vertices: list[int], turns: complex, slack: float) -> None:
        """x[v0] + x[v1] - x[v2] - x[v3] = turns. It fails if the others miss it by `slack`."""
        terms: dict[int, int] = {}
        for vertex, sign in zip(vertices, (1, 1, -1, -1), strict=True):
            if total := terms.pop(vertex, 0) + sign:
                terms[vertex] = total
        if self.signs:
            terms = {vertex: 1 for vertex, n in terms.items() if n % 2}
        equation = _Equation(terms, turns, 0)
        self._reduce(equation)
        if equation.terms:
            equation.sources ^= 1 << len(self.installed)
            self.installed.append(row)
        while equation.terms:  # Euclid's algorithm, if the leading vertex has a pivot already
            top = max(equation.terms)
            if equation.terms[top] < 0:
                equation.terms = {v: -n for v, n in equation.terms.items()}
                equation.turns = -equation.turns
            displaced, self.pivots[top] = self.pivots.get(top), equation
            changed = [v for v in self.users[top] if v != top and top in self.pivots[v].terms]
            for other in changed:
                self._subtract(self.pivots[other], top)
            for variable in equation.terms:
                self.users[variable].update(changed, [top])
            if displaced is None:
                return
            equation = displaced
            self._reduce(equation)
        miss = abs(equation.turns - round(equation.turns.real))
        self.checks.append((equation.sources, miss > slack))

    def solution(self, size: int) -> Array:
        x = [0j] * size
        for top, pivot in sorted(self.pivots.items()):
            turns = pivot.turns - sum(n * x[v] for v, n in pivot.terms.items() if v != top)
            x[top] = (turns - round(turns.real)) / pivot.terms[top]
        return np.array(x)

    def unconfirmed(self) -> int:
        """How many rows could change their sign without any other row noticing."""
        confirmed = 0
        for sources, _ in self.checks:
            confirmed |= sources
        return len(self.installed) - confirmed.bit_count()

    def blame(self) -> Array:
        """For each installed row, the share of the checks resting on it that failed."""
        counts = np.zeros((2, len(self.installed)), np.int64)
        size, accused = len(self.installed) // 8 + 1, 0
        for sources, failed in self.checks:
            accused |= sources * failed
        for outcome in False, True:
            masks = [x for x, failed in self.checks if failed == outcome and x & accused]
            for start in range(0, len(masks), 1000):
                data = b"".join(x.to_bytes(size, "little") for x in masks[start : start + 1000])
                bits = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")
                total = bits.reshape(-1, 8 * size).sum(axis=0, dtype=np.int64)
                counts[int(outcome)] += total[: len(self.installed)]
        return counts[1] / np.maximum(counts.sum(axis=0), 1)
