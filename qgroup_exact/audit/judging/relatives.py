"""The other solutions with the fusion rules of SU(2)_k, and their names.

With all spins there is one for each q^(1/2) = exp(i pi m/(k+2)) with m prime to k + 2, and no
other (Froehlich and Kerler; Kazhdan and Wenzl). Changing m to k + 2 - m changes the sign of [2],
which is the Frobenius-Schur sign, and which the whole spins do not see. Each has four braidings.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import gcd

import numpy as np

from qgroup_exact.audit.judging.fit import Fit
from qgroup_exact.audit.judging.reference import Reference

_TRIED = 4  # roots, beyond ours
_SIGN = "the other Frobenius-Schur sign"
ANOTHER = "another solution of the pentagon"


def _misfits(fit: Fit, powers: list[int]) -> tuple[list[float], int]:
    """How many values that no gauge changes miss each root, and how many such values there are."""
    x = fit.labels.T
    if fit.convention.symbol == "r":
        rows = (x[0] == x[1]) & (x[2] == 0)
    else:
        rows = (x[[1, 3, 4]] == x[0]).all(axis=0) & (x[2] == 0) & (x[5] == 0)
    rows &= fit.truth.admissible & fit.once & (x[0] > 0)
    a, got, angle = x[0, rows], fit.got[rows], np.pi / (fit.levels[rows] + 2)
    if fit.convention.symbol == "f":  # A gauge that moves the unit moves [a 0 a; a 0 a] inversely.
        units = (x[[2, 3, 5]] == x[0]).all(axis=0) & (x[1] == 0) & (x[4] == 0)
        keys = np.column_stack([fit.levels, x[0]])
        partner = dict(zip(map(tuple, keys[units].tolist()), fit.got[units], strict=True))
        got = got * [partner.get(tuple(key), 1) for key in keys[rows].tolist()]
    found = []
    for m in powers:
        if fit.convention.symbol == "r":  # the twist, to the fourth power
            errors = abs(got**4 - np.exp(-2j * m * angle * a * (a + 2))) / 4
        else:  # the dimension
            errors = abs(abs(got * np.sin(m * angle * (a + 1)) / np.sin(m * angle)) - 1)
        errors = np.minimum(np.nan_to_num(errors, nan=1), 0.05)
        found.append(float((errors == 0.05).sum() + errors[errors < 0.05].sum() / (len(a) + 1)))
    return found, len(a)


def variants(fit: Fit, whole: bool, of: Reference | None = None) -> Iterator[Reference]:
    """The solutions that a table may be, ours first. `of` is the F that a braiding belongs to."""
    base, braiding = fit.reference, fit.convention.symbol == "r"
    if not base.deformed:
        yield base
        return
    orders = (np.unique(fit.levels) + 2).tolist()
    roots = [m for m in range(1, max(orders) // 2 + 1) if all(gcd(m, h) == 1 for h in orders)]
    roots = [int(of.power)] if of else roots
    powers = [sign * m for m in roots for sign in (1, -1)[: 1 + braiding]]
    misfits, count = _misfits(fit, powers)
    likely = sorted(np.argsort(misfits, kind="stable")[: _TRIED * (1 + braiding)].tolist())
    least = min(int(min(misfits)) + 1, max((count + 1) // 2, 1))
    turns = [0] if whole else [0, 2, 1, 3] if braiding else [0, 1]
    for turn in (n for n in turns if of is None or n % 2 == of.turns):
        for n in likely:
            if of or misfits[n] < least + 1:
                yield replace(base, power=powers[n], turns=turn)
    if braiding and whole and orders in ([4], [6]):  # the representations of Z2 and of S3
        yield replace(base, power=orders[0] // 2)


def _root(m: int, order: int) -> str:
    return f"q^(1/2) = exp({m} pi i/{order})"


def _solution(power: int, turns: int, k: int, whole: bool) -> str:
    """The name of a solution of the pentagon, or nothing for ours."""
    order = k + 2
    m = order - power if turns % 2 else power
    square = ", which has our q^2 in place of q" * (m % order == 2)
    if m % (2 * order) in (1, 2 * order - 1):
        return ""
    if whole:
        return f"the Galois conjugate at {_root(m, order)}{square}" + " (Yang-Lee)" * (k == 3)
    if m == order - 1:
        return _SIGN + {1: " (the trivial Z2)", 2: " (Ising)"}.get(k, "")
    if m % 2:
        return f"the Galois conjugate at {_root(m, order)}"
    return f"both the Galois conjugate at {_root(order - m, order)} and {_SIGN}{square}"


def name(fit: Fit, whole: bool) -> str | None:
    """What the reference of a fit is called, unless it is ours."""
    reference, symbol = fit.reference, fit.convention.symbol
    power, turns = int(reference.power), reference.turns
    if not reference.deformed or symbol not in ("f", "6j", "r") or (power, turns) == (1, 0):
        return None
    levels = np.unique(fit.levels).tolist()
    if symbol == "r" and gcd(power, levels[0] + 2) > 1:
        return "another solution of the hexagon: the symmetric braiding, at q = -1"
    names = {k: _solution(abs(power), turns, k, whole) for k in levels}
    solution = "; ".join(f"{x}{f' at k = {k}' * (len(names) > 1)}" for k, x in names.items() if x)
    if symbol != "r":
        return solution
    mirror = "the mirror braiding" if power < 0 else "our braiding"
    if not turns and not solution:
        return mirror
    factor = ["", "i", "-1", "-i"][turns]
    changed = f" times {factor} where a and b are both half-integers" * bool(turns)
    at = f" at {_root(abs(power), levels[0] + 2)}" * (abs(power) != 1)
    owner = f", which belongs to the F-symbols with {solution}" * bool(solution)
    return f"another solution of the hexagon: {mirror}{at}{changed}{owner}"
