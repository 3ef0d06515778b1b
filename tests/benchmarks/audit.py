"""Time `qgroup-exact audit` on whole tables, and one certified value at k = 400.

Run it as `python tests/benchmarks/audit.py [K...]`.
"""

import cmath
import functools
import math
import random
import sys
import tempfile
import time
from pathlib import Path

import timer


def write_table(path, k, gauged, unknown):
    """Every F-symbol of a level from a float Racah sum, perhaps with a random sign a vertex.

    If `unknown`, the labels are shuffled indices, the gauge is complex and not unitary, the
    Frobenius-Schur sign is the other one, and one value is wrong.
    """
    from qgroup_exact.recoupling.kernel import Kernel

    q = [math.sin(n * math.pi / (k + 2)) / math.sin(math.pi / (k + 2)) for n in range(k + 2)]
    factorial = [math.prod(q[1 : n + 1]) for n in range(k + 2)]
    choose, signs = random.Random(0), {}
    index = choose.sample(range(1, k + 2), k + 1)
    u = functools.cache(lambda vertex: cmath.exp(complex(choose.random(), 7 * choose.random())))
    with open(path, "w") as file:
        print("" if unknown else "a,b,e,c,d,f,value", file=file)
        for a, b, e, c, d, f in Kernel(k, True).symbols():
            vertices = (a, b, e), (e, c, d), (b, c, f), (a, f, d)
            low = [sum(vertex) // 2 for vertex in vertices]
            high = (a + b + c + d) // 2, (a + c + e + f) // 2, (b + d + e + f) // 2
            value = (-1) ** high[0] * sum(
                (-1) ** z
                * factorial[z + 1]
                / math.prod(factorial[abs(z - n)] for n in (*low, *high))
                for z in range(max(low), min(*high, k) + 1)
            )
            square = q[e + 1] * q[f + 1] * math.prod(factorial[y - x] for x in low for y in high)
            value *= math.sqrt(square / math.prod(factorial[x + 1] for x in low))
            if unknown:
                w, x, y, z = map(u, vertices)
                value *= w * x / (y * z) * (-1) ** (a * b * c + ({a, b, e, c, d, f} == {4}))
                print(*(index[n] for n in (a, b, c, d, e, f)), value.real, value.imag, file=file)
                continue
            if gauged:
                value *= math.prod(signs.setdefault(v, choose.choice([1, -1])) for v in vertices)
            print(*(f"{n / 2:g}" for n in (a, b, e, c, d, f)), value, sep=",", file=file)


def time_table(k, gauged=False, unknown=False):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        write_table(path, k, gauged, unknown)
        run = timer.command("audit", path, *(() if unknown else ("--k", k)), expect=unknown)
    print(f"k = {k:<3}{run}  {run.output.splitlines()[0]}", flush=True)


def time_values():
    from qgroup_exact.recoupling import balls, definition

    for name, doubled in [
        ("all j = 100, first call", (200,) * 6),
        ("all j = 99", (198,) * 6),
        ("an accidental zero", (200,) * 5 + (198,)),
    ]:
        start = time.process_time()
        ball = balls.value(402, definition.six_j(*doubled))
        milliseconds = 1000 * (time.process_time() - start)
        print(f"k = 400, {name}: {milliseconds:.2f} ms  {float(ball)}")


if __name__ == "__main__":
    for level in map(int, sys.argv[1:] or (12, 16, 20)):
        time_table(level, gauged=False)
        time_table(level, gauged=True)
        time_table(level, unknown=True)
    time_values()
