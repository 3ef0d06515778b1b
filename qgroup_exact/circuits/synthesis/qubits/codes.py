"""The digits in which the qubit circuits compute, and blocks of real matrices on them.

Each code has the parity of the doubled spin n lowest. At odd k the whole spin follows. At k = 4
and 6 the lesser of n and k - n takes two digits, and the third says that it is not n.
"""

from collections import defaultdict
from collections.abc import Sequence

from qgroup_exact.circuits.gates import Gate, cnot
from qgroup_exact.circuits.reflections import Vector
from qgroup_exact.circuits.register import bits
from qgroup_exact.circuits.synthesis.blocks import Blocks, whole
from qgroup_exact.circuits.synthesis.qubits.isometries import isometries
from qgroup_exact.numbers.number import Number


def code(n: int, k: int) -> int:
    if k % 2:
        return whole(n, k) + n % 2
    return k - n + 4 if 2 * n > k > 2 else n


def recoded(link: str, k: int) -> list[Gate]:
    """From the binary digits of a link's doubled spin to its code."""
    lowest, *upper = bits(link, k)
    if k & (k + 1) == 0:
        return [cnot(lowest, bit) for bit in upper]
    table = {p: {n // 2: {code(n, k) // 2: Number(1)} for n in range(p, k + 1, 2)} for p in (0, 1)}
    return isometries(upper, [lowest], table)


def packed(numbers: Sequence[int], width: int) -> int:
    return sum(n << width * at for at, n in enumerate(numbers))


def applied(step: Blocks, k: int, coded: bool = True) -> list[Gate]:
    """Blocks on all digits of a link but the lowest. Their rows may be `coded` or plain."""
    (lowest, *upper), first = bits(step.link, k), k % 2  # At odd k no parity is a control.
    controls = [bit for name in step.controls for bit in bits(name, k)[first:]]
    table: dict[int, dict[int, Vector]] = defaultdict(dict)
    for spins, columns in step.table.items():
        pattern = packed([code(n, k) >> first for n in spins], k.bit_length() - first)
        for old, column in columns.items():
            rows = {(code(new, k) if coded else new) // 2: x for new, x in column.items()}
            table[pattern | old % 2 << len(controls)][code(old, k) // 2] = rows
    return isometries(upper, [*controls, lowest], table)
