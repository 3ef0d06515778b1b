"""Check Webb-Mack and Klco, "Deforming the Trail", statement by statement.

The modules in paper/ hold what the paper states, as data, and recompute it in exact arithmetic.
Each verdict follows from that comparison; see `claims.judge`. A formula for general k is checked
at the levels that its line names, and `qgroup-exact prove` goes further. The script exits with 1
if a statement fails and no correction to it holds.
"""

import sys
from collections import Counter
from textwrap import fill

from paper import costs, diagonalization, dimensions, gates, inversion, levels, symbols
from paper.claims import FAILED, VERDICTS

MODULES = symbols, dimensions, diagonalization, inversion, levels, gates, costs


def main():
    tally = Counter()
    for module in MODULES:
        print(f"{module.__doc__.splitlines()[0]}\n")
        for claim in module.claims:
            finding = claim.check()
            tally[finding.verdict] += 1
            cases = f" ({finding.cases:,} cases)" if finding.cases > 1 else ""
            margins = {"width": 100, "subsequent_indent": " " * 15}
            print(fill(f"{finding.verdict:14} [{claim.where}] {claim.text}{cases}", **margins))
            if finding.note:
                print(fill(f"-> {finding.note}", initial_indent=" " * 15, **margins))
        print()
    print(", ".join(f"{tally[verdict]} {verdict}" for verdict in VERDICTS if tally[verdict]))
    return int(FAILED in tally)


if __name__ == "__main__":
    sys.exit(main())
