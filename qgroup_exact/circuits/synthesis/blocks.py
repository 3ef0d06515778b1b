"""The real matrices of an F-move and of G, sector by sector, once their phases are taken out."""

from collections.abc import Mapping
from typing import NamedTuple

from qgroup_exact.circuits.reflections import Vector
from qgroup_exact.lattice.operators import moves, tadpole
from qgroup_exact.lattice.operators.plaquette import Plaquette
from qgroup_exact.lattice.states.graph import physical
from qgroup_exact.numbers.number import Number, sqrt
from qgroup_exact.recoupling.kernel import Kernel, Labels

Fixed = Mapping[str, int]  # the doubled spins of the legs that have no wires


class Blocks(NamedTuple):
    """An isometry on `link` for each sector of the `controls`, by its columns."""

    link: str
    controls: list[str]
    table: dict[Labels, dict[int, Vector]]


def whole(n: int, k: int) -> int:
    """At odd k, the even one of the doubled spins n and k - n."""
    return k - n if n % 2 else n


def phase_rates(plaquette: Plaquette) -> dict[str, int]:
    """The r of each link of the ring, whose level n takes the phase i^(r n) before its blocks."""
    return {move.link: move.phase for move in plaquette.moves} | {plaquette.stages[-1].ring[0]: 1}


def of_move(move: moves.FMove, kernel: Kernel, fixed: Fixed) -> Blocks:
    """The move, less a phase on the new spin. At odd k, only its part on whole spins."""
    k, patch = kernel.levels()[-1], move.before.patch([move.link])
    names = [name for name in dict.fromkeys(move.controls) if name not in fixed]
    known = {name: whole(n, k) if k % 2 else n for name, n in fixed.items()}
    table: dict[Labels, dict[int, Vector]] = {}
    for state in sorted(physical(patch, kernel, known)):
        if k % 2 and any(n % 2 for n in state):
            continue
        spins = dict(zip(patch.links, state, strict=True))
        controls, old = tuple(spins[name] for name in move.controls), spins[move.link]
        column = {
            n: moves.amplitude(kernel, 0, controls, n, old) for n in kernel.channels(*controls)
        }
        sector = table.setdefault(tuple(spins[name] for name in names), {})
        sector[old] = {new: x for new, x in column.items() if x}
    return Blocks(move.link, names, table)


def of_loop(plaquette: Plaquette, kernel: Kernel, fixed: Fixed) -> Blocks:
    """G on the levels of each parity p apart. At odd k, only on the even ones.

    The rows of G at the levels n and k - n differ by the sign of their odd entries. So once each
    half is at the level 2n + p, Box flips p with the eigenvalue at n as its amplitude.
    """
    k, stage = kernel.levels()[-1], plaquette.stages[-1]
    (link,), (leg,) = stage.ring, stage.legs
    table: dict[Labels, dict[int, Vector]] = {}
    for control in [fixed[leg]] if leg in fixed else kernel.levels()[::2]:
        levels = tadpole.loop_levels(kernel, control)
        rows = [
            (n, row)
            for n, row in zip(levels, tadpole.g_matrix(kernel, control), strict=True)
            if 2 * n <= k
        ]
        table[() if leg in fixed else (control,)] = {
            old: {
                2 * n + old % 2: row[at] * kernel.phase(control // 2 - old) * _weight(2 * n < k)
                for n, row in rows
                if row[at]
            }
            for at, old in enumerate(levels)
            if not (k % 2 and old % 2)
        }
    return Blocks(link, [] if leg in fixed else [leg], table)


def _weight(paired: bool) -> Number:
    return sqrt(2 if paired else 1)
