"""Claims, verdicts, and the little arithmetic that the checks share."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from qgroup_exact import I, SU2k
from qgroup_exact.identities import prove

VERDICTS = "confirmed", "sharpened", "corrected", "not checkable", "FAILED"
CONFIRMED, SHARPENED, CORRECTED, NOT_CHECKABLE, FAILED = VERDICTS
HALF = Fraction(1, 2)


class Finding(NamedTuple):
    verdict: str
    cases: int
    note: str


class Claim(NamedTuple):
    where: str
    text: str
    check: Callable[[], Finding]


class Claims(list):
    """A list of claims. Calling it gives a decorator; the docstring says what the paper states."""

    def __call__(self, where):
        def add(check):
            self.append(Claim(where, " ".join(check.__doc__.split()), check))
            return check

        return add

    def out_of_reach(self, where, text, reason):
        self.append(Claim(where, text, lambda: Finding(NOT_CHECKABLE, 0, reason)))


def judge(stated, note="", *, sharper=None, correction=None):
    """The verdict from lists of exact comparisons, of which an empty one never holds.

    Confirmed: `stated` holds. Sharpened: so does the `sharper` statement.
    Corrected: `stated` fails somewhere, and the `correction` holds.
    """

    def holds(cases):
        return bool(cases := list(cases)) and all(cases)

    stated = list(map(bool, stated))
    if holds(stated) and sharper is None:
        return Finding(CONFIRMED, len(stated), note if correction is None else "")
    if holds(stated) and holds(sharper):
        return Finding(SHARPENED, len(stated), note)
    failures = f"Fails in {stated.count(False):,} of {len(stated):,}. " * (len(stated) > 1)
    if False in stated and correction is not None and holds(correction):
        return Finding(CORRECTED, 0, failures + note)
    return Finding(FAILED, 0, failures)


def proved(identity, levels):
    """One result for each level, from the package's provers."""
    return [bool(prove(identity, SU2k(k))) for k in levels]


def spins(text):
    return tuple(map(Fraction, text.replace(",", " ").split()))


def minus_one_to(exponent):
    """(-1)^x = exp(i pi x), for a multiple of 1/2."""
    return I ** int(2 * exponent % 4)


@cache
def f_table(k):
    """The nonzero F-symbols, by doubled spins."""
    return {tuple(int(2 * j) for j in key): x for key, x in SU2k(k).f_symbols() if x}


def matrix(rows):
    """A matrix whose products are exact."""
    return np.array(rows, dtype=object)


def dagger(m):
    return m.T.conj()


def equal(m, n):
    return m.shape == n.shape and bool((m == n).all())
