"""The speed of the proofs, beside the plain python-flint loop.

Run `python tests/benchmarks/proofs.py [ROW...]` on a quiet Linux or macOS machine. Each row is
a fresh process, timed from its start to its exit; a row that takes under two seconds is run five
times and the median is shown. Memory is the peak of the largest single process.
"""

import os
import platform
import statistics
import sys
from functools import cache
from itertools import product

import timer
from flint import fmpq_poly, fmpz_poly


def plain_loop(k):
    """The baseline: one fmpq_poly for each Racah sum, and every equation multiplied out.

    It works in the real subfield with the shared roots divided out, on doubled spins.
    """
    modulus = fmpq_poly(fmpz_poly.cos_minpoly(2 * k + 4))
    zero, one = fmpq_poly([]), fmpq_poly([1])

    def times(x, *factors):
        for factor in factors:
            x = x * factor % modulus
        return x

    bracket, factorial = [zero, one], [one, one]
    for _ in range(k):
        bracket.append(times(bracket[-1], fmpq_poly([0, 1])) - bracket[-2])
        factorial.append(times(factorial[-1], bracket[-1]))
    inverse = [x.xgcd(modulus)[1] for x in factorial]

    def fuse(a, b):
        return range(abs(a - b), min(a + b, 2 * k - a - b) + 1, 2)

    def both(a, b, c, d):
        return [e for e in fuse(a, b) if e in fuse(c, d)]

    @cache
    def triangle(a, b, c):
        s = (a + b + c) // 2
        return times(factorial[s - a], factorial[s - b], factorial[s - c], inverse[s + 1])

    @cache
    def racah(a, b, e, c, d, f):
        low = [n // 2 for n in (a + b + e, a + d + f, c + b + f, c + d + e)]
        high = [n // 2 for n in (a + b + c + d, a + c + e + f, b + d + e + f)]
        total = zero
        for z in range(max(low), min(*high, k) + 1):
            total += (-1) ** z * times(factorial[z + 1], *(inverse[abs(z - n)] for n in low + high))
        return -total if (a + b + c + d) % 4 else total

    count, spins = 0, range(k + 1)
    for j1, j2, j3, j7 in product(spins, repeat=4):
        for j5, j9 in product(fuse(j1, j2), fuse(j3, j7)):
            for j4 in fuse(j5, j3):
                for j6 in fuse(j4, j7):
                    for j8 in both(j6, j1, j2, j9):
                        lhs = rhs = zero
                        for j in both(j1, j4, j2, j3):
                            if j in fuse(j7, j8):
                                lhs += times(
                                    racah(j1, j2, j5, j3, j4, j),
                                    racah(j6, j7, j4, j, j1, j8),
                                    racah(j8, j7, j, j3, j2, j9),
                                    triangle(j1, j4, j),
                                    triangle(j2, j3, j),
                                    triangle(j7, j8, j),
                                    bracket[j + 1],
                                )
                        if j5 in fuse(j6, j9):
                            rhs = times(
                                racah(j1, j2, j5, j9, j6, j8),
                                racah(j6, j7, j4, j3, j5, j9),
                                triangle(j5, j6, j9),
                            )
                        if lhs != rhs:
                            sys.exit(f"the pentagon fails at {j1, j2, j3, j4, j5, j6, j7, j8, j9}")
                        count += 1
    return count


def command(words):
    return ["-m", "qgroup_exact", *words.split()]


def code(statement):
    return ["-c", f"from qgroup_exact import SU2k; {statement}"]


ROWS = {
    "baseline": ("plain loop, k = 12", [__file__, "--plain-loop"]),
    "k12": ("prove pentagon --k 12", command("prove pentagon --k 12")),
    "k20": ("prove pentagon --k 20", command("prove pentagon --k 20")),
    "k30": (
        "prove pentagon --k 30 --jobs 2",
        command("prove pentagon --k 30 --jobs 2"),
    ),
    "default": ("prove", command("prove")),
    "k8": ("prove --k 8", command("prove --k 8")),
    "all": ("prove --k all", command("prove --k all")),
    "table": (
        "all F-symbols, k = 12",
        code("assert len(list(SU2k(12).f_symbols())) == 43953"),
    ),
    "symbol": ("one F-symbol, k = 400", code("assert SU2k(400).f_symbol(*[100] * 6)")),
    "help": ("--help", command("--help")),
}


def main(names):
    if unknown := set(names) - set(ROWS):
        sys.exit(f"there is no row {unknown.pop()!r}; choose from {', '.join(ROWS)}")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print(f"{'work':<32}{'wall s':>9}{'CPU s':>9}{'MB':>7}")
    results = {}
    for name in names:
        work, arguments = ROWS[name]
        runs = [timer.python(*arguments)[:3]]
        if runs[0][0] < 2:
            runs += [timer.python(*arguments)[:3] for _ in range(4)]
        wall, cpu, memory = results[name] = list(map(statistics.median, zip(*runs, strict=True)))
        print(f"{work:<32}{wall:>9.2f}{cpu:>9.2f}{memory:>7.0f}", flush=True)
    if {"baseline", "k12"} <= set(results):
        wall, cpu = (results["baseline"][n] / results["k12"][n] for n in (0, 1))
        print(f"k = 12 is {wall:.0f} times as fast as the plain loop ({cpu:.0f} times in CPU time)")


if __name__ == "__main__":
    if sys.argv[1:] == ["--plain-loop"]:
        assert plain_loop(12) == 5_770_583
    else:
        main(sys.argv[1:] or list(ROWS))
