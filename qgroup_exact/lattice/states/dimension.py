"""Count physical states without listing them, so that a space too large is refused at once."""

from collections import Counter
from collections.abc import Collection, Mapping
from decimal import Decimal
from math import prod

from flint import fmpz_poly

from qgroup_exact.lattice.states.labellings import Triad
from qgroup_exact.recoupling.kernel import Kernel

MAX_STATES = 2_500_000
_MAX_OPERATIONS = 3 * 10**8  # in one contraction, on machine integers
_BIG_INTEGER_COST = 30


def dimension(kernel: Kernel, triads: Collection[Triad], fixed: Mapping[str, int]) -> int:
    """The number of physical states, with the `fixed` doubled spins on external links."""
    count, exact = _count(kernel, triads, fixed)
    if not exact:
        raise _uncounted(count)
    return count


def _uncounted(bound: int) -> ValueError:
    return ValueError(
        f"this space has dimension at least {_spelled(bound)}, and is too large to count without "
        "the deformation; lower k or use a smaller lattice"
    )


def check_size(
    kernel: Kernel,
    triads: Collection[Triad],
    fixed: Mapping[str, int],
    what: str,
    limit: int = MAX_STATES,
) -> None:
    """Refuse a space of more than `limit` states, naming its dimension."""
    free = {name for triad in triads for name in triad if name not in fixed}
    if len(kernel.levels()) ** len(free) <= limit:
        return
    count, exact = _count(kernel, triads, fixed)
    if count > limit:
        raise ValueError(
            f"this space has dimension {'' if exact else 'at least '}{_spelled(count)}, and the "
            f"limit for {what} is {limit:,}; lower k or use a smaller lattice"
        )
    if not exact:
        raise _uncounted(count)


def _spelled(count: int) -> str:
    return f"{count:,}" if count < 10**30 else f"{Decimal(count):.3e}"


def _count(kernel: Kernel, triads: Collection[Triad], fixed: Mapping[str, int]) -> tuple[int, bool]:
    """The dimension and True, or a lower bound and False.

    Every physical state of the deformed theory is one of the undeformed theory.
    """
    if not kernel.deformed and (count := _contracted(kernel, triads, fixed)) is not None:
        return count, True
    k = kernel.levels()[-1]
    return prod(_fused(k, part, fixed) for part in components(triads)), kernel.deformed


def components(triads: Collection[Triad]) -> list[list[Triad]]:
    """The vertices, grouped into connected parts."""
    vertices = list(triads)
    at: dict[str, list[int]] = {}
    for n, triad in enumerate(vertices):
        for name in triad:
            at.setdefault(name, []).append(n)
    parts, unseen = [], set(range(len(vertices)))
    while unseen:
        part = [unseen.pop()]
        for n in part:
            found = {m for name in vertices[n] for m in at[name]} & unseen
            unseen -= found
            part += found
        parts.append([vertices[n] for n in part])
    return parts


def _fused(k: int, triads: list[Triad], fixed: Mapping[str, int]) -> int:
    """The dimension for a connected lattice in SU(2)_k, from the fusion ring.

    F-moves keep the dimension, and turn the lattice into a tree that carries its external links
    and one tadpole for each loop. So it is the multiplicity of spin 0 in their product. The
    doubled spin n is the character z^-n + z^(2-n) + ... + z^n, modulo z^(2k+4) = 1.
    """
    period = 2 * k + 4
    modulus = fmpz_poly([-1] + [0] * (period - 1) + [1])

    def character(multiplicities: Mapping[int, int]) -> fmpz_poly:
        weights = [0] * (k + 3)
        for n in range(k, -1, -1):
            weights[n] = weights[n + 2] + multiplicities.get(n, 0)
        return fmpz_poly(weights + weights[-2:0:-1])

    ends = Counter(name for triad in triads for name in triad)
    legs = Counter(fixed.get(name) for name, count in ends.items() if count == 1)
    loops = len(ends) - legs.total() - len(triads) + 1
    factors = [(character({n: k + 1 - n for n in range(0, k + 1, 2)}), loops)]
    for spin, count in legs.items():
        factors.append(
            (character(dict.fromkeys(range(k + 1) if spin is None else [spin], 1)), count)
        )
    total = fmpz_poly([1])
    for factor, power in factors:
        while power:
            power, odd = divmod(power, 2)
            total = total * factor % modulus if odd else total
            factor = factor * factor % modulus if power else factor
    return int(total[0] - total[2])


def _contracted(kernel: Kernel, triads: Collection[Triad], fixed: Mapping[str, int]) -> int | None:
    """The dimension for the truncated SU(2), from a contraction of one tensor for each vertex.

    None if that would take more than about a second.
    """
    import numpy as np

    size = len(kernel.levels())
    ends = Counter(name for triad in triads for name in triad)
    small = size ** (len(ends) - len(fixed)) < 2**63
    budget = _MAX_OPERATIONS // (1 if small else _BIG_INTEGER_COST)
    budget -= 10 * len(triads) * (size**3 + 4 * len(triads))  # to build and to order the tensors
    if budget < 0:
        return None
    tensors = []
    for triad in triads:
        names = list(dict.fromkeys(triad))
        axes = np.ix_(*([fixed[name]] if name in fixed else range(size) for name in names))
        a, b, c = (axes[names.index(name)] for name in triad)
        allowed = ((a + b + c) % 2 == 0) & (abs(a - b) <= c) & (c <= a + b)
        kept = [name for name in names if ends[name] > triad.count(name)]
        summed = tuple(n for n, name in enumerate(names) if name not in kept)
        tensors.append((kept, np.array(allowed.sum(summed)).astype(np.int64 if small else object)))
    names, total = tensors.pop(0) if tensors else ([], np.array(1))
    while tensors:
        front = set(names)
        nearest = min(
            range(len(tensors)),
            key=lambda n: (front.isdisjoint(tensors[n][0]), len(front ^ set(tensors[n][0]))),
        )
        others, tensor = tensors.pop(nearest)
        shared = [name for name in others if name in front]
        budget -= size ** len(front | set(others)) + 10 * size ** len(front ^ set(others))
        if budget < 0:
            return None
        pairs = [names.index(name) for name in shared], [others.index(name) for name in shared]
        total = np.tensordot(total, tensor, pairs)
        names = [name for name in names + others if name not in shared]
    return int(total)
