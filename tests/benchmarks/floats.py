"""Time `g.numeric`, beside pywigxjpf on the same labels: `python tests/benchmarks/floats.py`.

Each row runs in a fresh process. Times are CPU seconds around the calls, without the imports,
except in the row of a whole command.
"""

import random
import sys
import time

import timer

# No reflection explains this zero of SU(2)_400, in doubled spins.
ACCIDENTAL = 130, 269, 397, 267, 132, 132


def cpu(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def wigxjpf(doubled):
    """Its time for the undeformed 6j symbols on these labels, called from a plain loop."""
    import pywigxjpf

    rows = doubled.tolist()
    pywigxjpf.wig_table_init(int(doubled.max()), 6)
    pywigxjpf.wig_temp_init(int(doubled.max()))
    six_j = pywigxjpf.wig6jj
    return cpu(lambda: [six_j(a, b, e, c, d, f) for a, b, e, c, d, f in rows])


def table():
    import numpy  # noqa: F401

    from qgroup_exact import SU2, SU2k

    seconds, (spins, _) = cpu(lambda: SU2k(20).numeric.f_symbols())
    theirs, expected = wigxjpf((2 * spins).astype(int))
    print(f"{len(spins):,} F-symbols at k = 20, cold: {seconds:.2f} s")
    print(f"pywigxjpf on the same labels: {theirs:.2f} s; ratio {seconds / theirs:.2f}")
    seconds, values = cpu(lambda: SU2().numeric.six_j(*spins.T))
    print(f"the same 6j symbols of SU(2), as arrays: {seconds:.2f} s; ratio {seconds / theirs:.2f}")
    print(f"pywigxjpf differs from those in {(values != expected).mean():.0%} of its last digits")


def stream():
    from qgroup_exact import SU2k

    for k in 20, 30, 40:
        blocks = SU2k(k).numeric.f_symbol_blocks()
        seconds, count = cpu(lambda blocks=blocks: sum(len(values) for _, values in blocks))
        print(
            f"k = {k} in blocks: {count:,} in {seconds:.1f} s, {1e6 * seconds / count:.2f} us each"
        )


def single():
    from qgroup_exact import SU2k

    built, group = cpu(lambda: SU2k(400))
    seconds, _ = cpu(lambda: group.numeric.six_j(*[100] * 6))
    print(
        f"k = 400, spins 100: {1e3 * seconds:.1f} ms cold, after {1e3 * built:.1f} ms for the group"
    )
    choose = random.Random(0).randint
    for name, rows in [
        ("equal spins from 90 to 110", [[j] * 6 for j in range(90, 111) if j != 100]),
        ("random spins from 95 to 105", [[choose(95, 105) for _ in range(6)] for _ in range(300)]),
    ]:
        seconds, _ = cpu(lambda rows=rows: [group.numeric.six_j(*row) for row in rows])
        print(f"warm, {name}, none repeated: {1e3 * seconds / len(rows):.2f} ms each")


def zero():
    from qgroup_exact import SU2k
    from qgroup_exact.recoupling import definition, zeros

    seconds, value = cpu(lambda: SU2k(400).numeric.six_j(*(n / 2 for n in ACCIDENTAL)))
    print(f"an accidental zero at k = 400, cold: {value} in {1e3 * seconds:.1f} ms")
    seconds, _ = cpu(lambda: zeros.by_residue(402, definition.six_j(*[200] * 6).series))
    print(f"the zero test on the longest sum at k = 400: {1e3 * seconds:.1f} ms")


PARTS = {part.__name__: part for part in (table, stream, single, zero)}
COMMAND = "symbol 6j --k 995 200 200 200 200 200 200"

if __name__ == "__main__":
    if sys.argv[1:]:
        PARTS[sys.argv[1]]()
    else:
        for name in PARTS:
            run = timer.python(__file__, name)
            print(f"{run.output}  ({name}: {run})", flush=True)
        print(f"{COMMAND}: {timer.command(*COMMAND.split())}")
