"""Time whole `qgroup-exact table` processes."""

import timer

CASES = (
    "dimensions --k 1000",
    "dimensions --k 1..1000",
    "gcx --k 1000000",
    "gcx --k 1..8",
    "f-symbols --k 5",
    "f-symbols --k 12 --format csv",
    "f-symbols --k 20 --format csv",
    "f-matrices --k 3",
    "six-j --k 15 --classes --max-spin 3 --values radicals",
    "f-moves --k 8",
    "g-move --k 16",
    "convergence --k 1..8",
)
REFUSED = "six-j --k 40"


if __name__ == "__main__":
    for case in *CASES, REFUSED:
        run = timer.command("table", *case.split(), expect=2 if case == REFUSED else 0)
        outcome = f"{len(run.output.splitlines()):,} lines" if run.output else "refused"
        print(f"table {case:32}{run}  {outcome}", flush=True)
