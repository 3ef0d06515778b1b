"""Time each identity of the gallery for every k, in a process of its own.

python tests/benchmarks/gallery.py [products] [relations] [sums]
"""

import runpy
import sys
from pathlib import Path
from statistics import median

from timer import command

FOLDER = Path(__file__).parents[2] / "proofs" / "7_gallery"

for name in sys.argv[1:] or sorted({x.stem for x in FOLDER.glob("*.py")} - {"gallery"}):
    path, runs = FOLDER / f"{name}.py", {}
    page = runpy.run_path(str(path))
    for x in page["TRUE"] + page["FALSE"]:
        proved = x in page["TRUE"] and x not in page.get("UNDECIDED", ())
        runs[x.name] = command("prove", f"{path}:{x.name}", "--k", "all", expect=int(not proved))
        print(f"{x.name:<36}{runs[x.name]}", flush=True)
    seconds = [run.cpu for run in runs.values()]
    print(f"{name}: median {median(seconds):.1f} s CPU, slowest {max(seconds):.1f} s CPU\n")
