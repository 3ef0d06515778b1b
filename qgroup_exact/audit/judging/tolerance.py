"""How far a value may be from the true one."""

from typing import NamedTuple

import numpy as np

from qgroup_exact.audit.entries import Array, Table

RELATIVE = 1e-10
RELATIVE_SINGLE = 1e-5
RELATIVE_PERHAPS_SINGLE = 3e-7
FINEST = 1e-30
_LEAST_DIGITS = 3


class Tolerance(NamedTuple):
    relative: float
    absolute: Array  # for each row
    text: str


def _typical(numbers: Array) -> int:
    return int(np.quantile(numbers, 0.75, method="higher"))


def _printing(table: Table) -> tuple[Array, str]:
    """The rounding error of each row's printed digits, and the format that the file seems to have.

    `1`, `0.5` and `0` may be exact or have lost their trailing zeros, so their length says
    nothing. No value is taken to be coarser than the file's long values typically are.
    """
    printed = np.array([(x.digits, x.place, abs(x.real + 1j * x.imag)) for x in table.values])
    digits, place, size = printed.T
    long = np.unique(printed[(digits >= _LEAST_DIGITS) & (size < 10)], axis=0)
    if not len(long) or table.values[0].single:
        return np.zeros(len(table.index)), ""
    significant, decimals = _typical(long[:, 0]), _typical(-long[:, 1])
    coarsest = np.where(digits > 0, place + digits - significant, -np.inf)
    text = f"{significant} significant digits"
    # Fixed decimals excuse a printed 0 for a tiny value, and whole doubles must not seem fixed.
    fixed, floating = (long[:, 1] == -decimals).mean(), (long[:, 0] == significant).mean()
    if fixed >= floating and (significant < 15 or (fixed > 0.8 and long[:, 1].min() == -decimals)):
        coarsest, text = np.maximum(coarsest, -decimals), f"{decimals} decimals"
    rounding = 0.5 * 10.0 ** np.minimum(np.minimum(place, coarsest), -2)
    both_parts = np.where(table.column("imag") != 0, 2**0.5, 1)
    return rounding[table.index] * both_parts, text


def _chance_of_singles(table: Table) -> float:
    """How likely doubles would be to look as much like 32-bit floats as these values do.

    It is 1 if some value is no such float, or if too few digits are printed to tell.
    """
    real, imag, place = np.array([(x.real, x.imag, x.place) for x in table.values]).T
    parts = abs(np.array([real, imag]))
    singles, step = parts.astype(np.float32), 10.0**place
    far = abs(parts - singles) > step / 2 + 1e-15 * parts
    # Each part of a complex number may be the shortest text that gives its float back.
    if any(float(str(single)) != x for single, x in zip(singles[far], parts[far], strict=True)):
        return 1.0
    if any(value.single for value in table.values):
        return 0.0
    size = singles.max(axis=0)
    telling = (step > 0) & (size * 4096 % 1 > 0)  # 1 and 0.375 are floats of every width.
    size, first = np.unique(size[telling], return_index=True)
    return float(np.minimum(step[telling][first] / np.spacing(size), 1).prod())


def check(rtol: float | None, atol: float | None) -> None:
    for name, bound in ("rtol", rtol), ("atol", atol):
        if bound is not None and not 0 <= bound < 1:
            raise ValueError(f"{name} = {bound!r} is no tolerance; use 0 <= {name} < 1, as 1e-12")
    if (rtol, atol) != (None, None) and max(rtol or 0, atol or 0) < FINEST:
        raise ValueError(f"values are compared to 30 digits; use a tolerance of {FINEST} or more")


def choose(table: Table, rtol: float | None, atol: float | None) -> Tolerance:
    """The tolerance that was asked for, or else the default for this table."""
    if rtol is not None or atol is not None:
        parts = [f"{x:g} {kind}" for x, kind in ((rtol, "relative"), (atol, "absolute")) if x]
        text = f"{' plus '.join(parts)}, as asked"
        return Tolerance(rtol or 0.0, np.full(len(table.index), atol or 0.0), text)
    relative, kind = RELATIVE, ""
    if (chance := _chance_of_singles(table)) < 1e-3:
        relative, kind = RELATIVE_SINGLE, ", for 32-bit floats"
    elif chance < 0.2:
        relative, kind = RELATIVE_PERHAPS_SINGLE, ", for what may be 32-bit floats"
    rounding, form = _printing(table)
    text = f"{relative:g} relative{kind}" + f", plus rounding to the {form} printed" * bool(form)
    return Tolerance(relative, rounding, text)
