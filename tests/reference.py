"""The paper's formulas in mpmath, sharing no code with the package. Spins are doubled."""

from functools import cache

import mpmath

mp = mpmath.mp.clone()
mp.dps = 120


def q_number(k, n):
    return mp.mpf(n) if k is None else mp.sinpi(mp.mpf(n) / (k + 2)) / mp.sinpi(mp.one / (k + 2))


@cache
def q_factorial(k, n):
    return mp.fprod(q_number(k, m) for m in range(1, n + 1))


def admissible(k, a, b, c):
    total = a + b + c
    return total % 2 == 0 and 2 * max(a, b, c) <= total and (k is None or total <= 2 * k)


def six_j(k, a, b, e, c, d, f):
    triads = [(a, b, e), (a, d, f), (c, b, f), (c, d, e)]
    if not all(admissible(k, *triad) for triad in triads):
        return mp.zero
    low = [sum(triad) // 2 for triad in triads]
    high = [(a + b + c + d) // 2, (a + c + e + f) // 2, (b + d + e + f) // 2]
    triangles = mp.fprod(
        mp.fprod(q_factorial(k, total - x) for x in triad) / q_factorial(k, total + 1)
        for triad, total in zip(triads, low, strict=True)
    )
    return mp.sqrt(triangles) * mp.fsum(
        (-1) ** z
        * q_factorial(k, z + 1)
        / mp.fprod(q_factorial(k, abs(z - bound)) for bound in low + high)
        for z in range(max(low), min(high) + 1)
    )


def f_symbol(k, a, b, e, c, d, f):
    value = six_j(k, a, b, e, c, d, f)
    if not value:
        return value
    sign = (-1) ** ((a + b + c + d) // 2)
    return sign * mp.sqrt(q_number(k, e + 1) * q_number(k, f + 1)) * value
