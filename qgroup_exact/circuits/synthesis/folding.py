"""One F-move with few GCX gates, by folding together the sectors that symmetries make equal.

In doubled spins, put x, y, z = (a+b-c-d)/2, (a-b+c-d)/2, (a-b-c+d)/2 and w = k - (a+b+c+d)/2.
The map j -> k + |y| - |w| - j takes a sector's levels onto the new ones, and with the sign
(-1)^max(0, -w) it is the whole move in every sector of one level. What remains depends only
on |x|, |y|, |z| and |w|. None of this is trusted: every step is also applied to a list of the
physical states, and the last one is built from whatever that list still needs.
"""

from collections.abc import Callable, Sequence

from qgroup_exact.circuits.gates import AUXILIARY, Gate, adjoint, gcx_count, phase
from qgroup_exact.circuits.synthesis.blocks import Fixed
from qgroup_exact.circuits.synthesis.tree import ONE, Multiplexer, Table
from qgroup_exact.lattice.operators.moves import FMove, move_action
from qgroup_exact.lattice.states.graph import physical
from qgroup_exact.recoupling.kernel import Kernel

_MAX_UNFOLDED_LEVEL = 5  # Above this, folding saves more than its arithmetic costs.


class _Work:
    """A move under construction: its gates so far, and where they take each physical state."""

    def __init__(self, move: FMove, kernel: Kernel, multiplexer: Multiplexer, fixed: Fixed) -> None:
        self.move, self.kernel, self.multiplexer = move, kernel, multiplexer
        patch = move.before.patch([move.link])
        self.levels, self.links = kernel.levels(), patch.links
        states = sorted(physical(patch, kernel, fixed))
        self.inputs = [dict(zip(patch.links, state, strict=True)) for state in states]
        self.states = [{**state, AUXILIARY: 0} for state in self.inputs]
        self.turns = [0] * len(states)  # Each state has gathered the phase i^turns.
        self.gates: list[Gate] = []

    def assign(
        self,
        target: str,
        controls: Sequence[str],
        value: Callable[..., int],
        only: tuple[str, int] | None = None,
    ) -> None:
        """Set `target` to value(target, *controls), reversibly, in the states that match `only`."""
        table: Table = {}
        for state in self.states:
            if only is None or state[only[0]] == only[1]:
                key, old = tuple(state[name] for name in controls), state[target]
                state[target] = value(old, *key)
                table.setdefault(key, {})[old] = ((state[target], ONE),)
        if only is None:
            self.gates += self.multiplexer.gates(target, controls, table)
        elif controls:
            self.gates += self.multiplexer.gates(target, controls, table, depth=only[1])
        elif table:
            self.gates += self.multiplexer.leaf(target, table[()], only)

    def turn(self, name: str, rate: int, offset: int = 0) -> None:
        """Multiply level n of a qudit by i^(rate n + offset)."""
        levels = {state[name] for state in self.states}
        self.gates += phase(name, {n: self.kernel.phase(rate * n + offset) for n in levels})
        for n, state in enumerate(self.states):
            self.turns[n] += rate * state[name] + offset

    def shift(self) -> None:
        """j -> k + |y| - |w| - j, with the sign (-1)^max(0, -w)."""
        (a, b, c, d), j, k = self.move.controls, self.move.link, self.levels[-1]
        if c == d:
            # With R = (a + b)/2 in place of a, y = R - b and w = k - R - c.
            self.assign(a, [b], lambda n, m: (n + m) // 2)
        else:
            # The auxiliary takes the parity e of a + c. With R = (a + c) // 2 in place of a
            # and T = (b + d) // 2 in place of b, y = R - T and w = k - R - (T + e).
            for name in a, c:
                self.assign(AUXILIARY, [name], lambda e, n: e ^ n % 2)
            self._halve(a, c)
            self._halve(b, d)
        prelude = list(self.gates)
        self._add_distance(a, b, self.levels[::-1], self.levels[::-1])
        self.turn(j, -1)
        other, start = c if c == d else b, len(self.gates)
        self.assign(b, [], lambda t: (t + 1) % (k + 1), only=(AUXILIARY, 1))
        prelude += self.gates[start:]
        self._add_distance(a, other, self.levels, self.levels[::-1])
        for name in j, a, other:
            self.turn(name, 1, -k * (name == j))
        self.gates += adjoint(prelude)
        for state, original in zip(self.states, self.inputs, strict=True):
            state.update(original, **{j: state[j], AUXILIARY: 0})
        self.assign(j, [], lambda n: k - n)

    def _halve(self, a: str, c: str) -> None:
        """a -> (a + c) // 2, while the auxiliary holds the parity of a + c."""
        k, odd = self.levels[-1], (AUXILIARY, 1)
        if k % 2:
            self.assign(a, [], lambda n: n ^ 1, only=odd)
            self.assign(a, [c], lambda n, m: (n + m) // 2)
            self.assign(a, [c], lambda n, m: n - m % 2, only=odd)
        else:
            self.assign(a, [], lambda n: (n - 1) % (k + 1), only=odd)
            self.assign(a, [c], lambda n, m: (n + m) * (k // 2 + 1) % (k + 1))

    def _add_distance(self, a: str, b: str, times: range, levels: range) -> None:
        """Reflect the link about times[n] if a is times[n], and again if b is levels[n].

        Two reflections make a shift by the later time less the earlier, whichever came first.
        """
        for time, level in zip(times, levels, strict=True):
            for control in (a, time), (b, level):
                self.assign(
                    self.move.link, [], lambda j, n=time: (n - j) % len(times), only=control
                )

    def fold(self) -> list[Gate]:
        """Replace the controls by x, y, z and w, up to scale, modulo an odd number.

        Only the levels 1 to k - 1 occur in sectors that mix, so the others may stay put.
        """
        (a, b, c, d), start = self.move.controls, len(self.gates)
        modulus = (self.levels[-1] - 1) | 1

        def subtract_from(scale: int) -> Callable[[int, int], int]:
            def value(n: int, m: int) -> int:
                inside = 1 <= n <= modulus and 1 <= m <= modulus
                return (scale * m - n - 1) % modulus + 1 if inside else n

            return value

        for x, y in [(a, b), (b, c)] if c == d else [(a, c), (b, d), (a, b), (c, d)]:
            self.assign(x, [y], subtract_from(1))
            self.assign(y, [x], subtract_from((modulus + 1) // 2))
        return self.gates[start:]

    def finish(self) -> None:
        """Apply what each sector still lacks of the move, less the phases of `move_gates`."""
        move, kernel = self.move, self.kernel
        names = list(dict.fromkeys(move.controls))
        act, at = move_action(move, kernel, self.links), self.links.index(move.link)
        table: Table = {}
        for original, state, turns in zip(self.inputs, self.states, self.turns, strict=True):
            entries = {
                new[at]: value * kernel.phase(-turns - move.phase * (original[move.link] + new[at]))
                for new, value in act(tuple(original.values())).items()
            }
            sector = table.setdefault(tuple(state[name] for name in names), {})
            sector[state[move.link]] = self.multiplexer.column(entries)
        self.gates += self.multiplexer.gates(move.link, names, table)


def move_gates(move: FMove, kernel: Kernel, multiplexer: Multiplexer, fixed: Fixed) -> list[Gate]:
    """The cheapest circuit found that equals the move on physical states.

    Shifting and folding compute in the controls, so they need a wire for each.
    """
    a, b, c, d = move.controls
    k = kernel.levels()[-1]
    plans = [(False, False)]
    if k > 1 and len({a, b, c}) == len({a, b, d}) == 3 and a not in fixed and b not in fixed:
        plans = [(True, False)] * (k <= _MAX_UNFOLDED_LEVEL) + [(True, True)]
    options = []
    for shifted, folded in plans:
        work = _Work(move, kernel, multiplexer, fixed)
        if shifted:
            work.shift()
        folding = work.fold() if folded else []
        work.finish()
        options.append(work.gates + adjoint(folding))
    phases = phase(move.link, {n: kernel.phase(move.phase * n) for n in kernel.levels()})
    return [*phases, *min(options, key=gcx_count), *phases]
