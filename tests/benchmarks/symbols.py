"""Time large exact symbols, each in a fresh process, and the identities of the braiding."""

import sys

import timer

CODE = (
    "SU2().three_j(2000, 2000, 2000, 1, -1, 0)",
    "SU2().three_j(10000, 10000, 10000, 1, -1, 0)",
    "SU2().nine_j(*range(1992, 2001))",
    "SU2().nine_j(*range(3992, 4001))",
    "SU2k(400).clebsch_gordan(100, 1, 100, -1, 100, 0)",
    "SU2k(200).nine_j(*range(46, 55))",
    "SU2k(1000).s_matrix()",
    "SU2q().six_j(*[10] * 6)",
    "SU2q().six_j(*[50] * 6)",
    "SU2q().nine_j(*[15] * 9)",
)
COMMANDS = (
    "prove braiding --k 12",
    "prove modular --k 20",
)


if __name__ == "__main__":
    wanted = sys.argv[1] if sys.argv[1:] else ""
    for code in CODE:
        if wanted in code:
            run = timer.python("-c", f"from qgroup_exact import *; assert {code}")
            print(f"{code:52}{run}", flush=True)
    for words in COMMANDS:
        if wanted in words:
            print(f"{words:52}{timer.command(*words.split())}", flush=True)
