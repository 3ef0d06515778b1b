"""Decide every identity of the gallery for all k, and count the verdicts.

Each other file of this chapter lists identities that are TRUE, and near misses that are FALSE.
Those that are past the prover are also in UNDECIDED. Any other verdict fails this script.
Name some of the files to run only those. To read a proof, use

    qgroup-exact prove proofs/7_gallery/products.py:cubes --k all --explain -o cubes.tex
"""

import runpy
import sys
import time
from collections import Counter
from pathlib import Path

from qgroup_exact.identities import prove_every_level

HERE = Path(__file__)
counts = Counter()
for path in map(Path, sys.argv[1:] or sorted({*HERE.parent.glob("*.py")} - {HERE})):
    page = runpy.run_path(str(path))
    print(path.name)
    for kind, right in ("TRUE", "proved"), ("FALSE", "refuted"):
        for statement in page[kind]:
            start = time.process_time()
            proof = prove_every_level(statement)
            seconds = time.process_time() - start
            level = next(iter(proof.witness.labels.values())) if proof.witness else None
            detail = proof.reason or ("" if proof else f"at k = {level}")
            print(f"  {statement.name:<36}{proof.verdict:<10}{seconds:5.1f} s  {detail}".rstrip())
            known = statement in page.get("UNDECIDED", ())
            counts["surprises"] += proof.verdict != ("undecided" if known else right)
            counts[kind] += 1
            counts[kind, proof.verdict] += 1
print(f"{counts['TRUE', 'proved']} of {counts['TRUE']} true identities are proved.")
print(f"{counts['FALSE', 'refuted']} of {counts['FALSE']} near misses are refuted.")
sys.exit(1 if counts["surprises"] else 0)
