"""Orthogonality of the F-matrices that have a leg of spin 1/2, for every k."""

from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement

from qgroup_exact.identities.every_level.theorem import Equation, half_steps, settle
from qgroup_exact.identities.result import Proof
from qgroup_exact.recoupling.unknown.integers import Region
from qgroup_exact.recoupling.unknown.kernel import SymbolicKernel
from qgroup_exact.recoupling.unknown.surds import Surd


def unitarity(symbol: Callable[..., Surd] = SymbolicKernel.f) -> Proof:
    """`symbol(kernel, a, b, e, c, d, f)` takes doubled spins."""

    def statement(region: Region) -> Iterator[Equation]:
        k, x, y, total = region.integer(), region.integer(), region.integer(), region.integer(2)
        position = region.choose(range(4))
        legs = [x, y, total - x - y]
        legs.insert(position, 0 * k + 1)
        a, b, c, d = legs
        kernel = SymbolicKernel(k)
        ok = kernel.admissible
        # Each channel meets the spin 1/2 at one vertex, so `half_steps` leaves it two values.
        beside_e, beside_f = legs[position ^ 1], legs[3 - position]
        rows = [e for e in (beside_e - 1, beside_e + 1) if ok(a, b, e) and ok(c, d, e)]
        columns = [f for f in (beside_f - 1, beside_f + 1) if ok(a, d, f) and ok(c, b, f)]
        matrix = [[symbol(kernel, a, b, e, c, d, f) for f in columns] for e in rows]
        transpose = [[row[n] for row in matrix] for n in range(len(columns))]
        labels = {"k": k, "a": a / 2, "b": b / 2, "c": c / 2, "d": d / 2}
        for text, name, spins, vectors in (
            ("Sum_f [a b e; c d f] [a b e'; c d f] = delta(e, e')", "e", rows, matrix),
            ("Sum_e [a b e; c d f] [a b e; c d f'] = delta(f, f')", "f", columns, transpose),
        ):
            for m, n in combinations_with_replacement(range(len(spins)), 2):
                terms = (s * t for s, t in zip(vectors[m], vectors[n], strict=True))
                where = {**labels, name: spins[m] / 2, f"{name}'": spins[n] / 2}
                delta = kernel.one if m == n else kernel.zero
                yield Equation(text, where, sum(terms, kernel.zero), delta)

    return settle(
        "unitarity",
        "Every F-matrix [a b e; c d f] in which one of the legs a, b, c, d has spin 1/2 is "
        "orthogonal.",
        "symbolic: the Racah formula as rational functions of q, with the spin 1/2 on each leg in "
        "turn, on every region of the admissibility inequalities",
        half_steps,
        statement,
    )
