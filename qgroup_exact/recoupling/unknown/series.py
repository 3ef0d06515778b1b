"""Racah sums whose ends are forms: when they make sense, their short cases, and their symmetries.

As [n]! [k+1-n]! = [k+1]!, the factor [z+n]! of a term is [k+1]! over [k+1-n-z]!. So the fusion
ceiling k+1-n is one more upper end, and the sum treats all its upper ends alike.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product

from qgroup_exact.recoupling.definition import Series
from qgroup_exact.recoupling.unknown.inequalities import (
    ONE,
    Form,
    combine,
    is_constant,
    minus,
    opposite,
    plus,
    shifted,
)
from qgroup_exact.recoupling.unknown.integers import Polynomial, Undecided
from qgroup_exact.recoupling.unknown.surds import Term, merged

MAX_TERMS = 40


def in_range(k: Polynomial, form: Form) -> bool:
    """True only if 0 <= form <= k+1, so that its q-factorial is positive."""
    return k.region.implies(form) and k.region.implies(minus(shifted(k.form, 1), form))


def _tops(k: Form, series: Series) -> tuple[Form, ...]:
    return *series.upper, minus(shifted(k, 1), series.above[0])


def check(k: Polynomial, series: Series) -> None:
    """Each upper end, the ceiling too, must exceed each lower end by 0..k+1."""
    if len(series.above) != 1 or len(series.lower) != len(series.upper) + 1:
        raise Undecided("a sum is not of Racah's kind")
    if not all(in_range(k, minus(*ends)) for ends in product(_tops(k.form, series), series.lower)):
        raise Undecided("a q-factorial in a Racah sum may not be positive")


def written_out(k: Form, series: Series) -> list[Term] | None:
    """The terms of a sum that has a fixed number of them.

    Each factorial is the one at an end of the range, times q-numbers. Those include [0] wherever
    another end cuts the term off.
    """
    pairs = product(_tops(k, series), series.lower)
    spans = [(top[-1] - low[-1], low, top) for top, low in pairs if top[:-1] == low[:-1]]
    if not spans or min(spans)[0] >= MAX_TERMS:
        return None
    length, low, top = min(spans)
    start = plus(low, series.above[0])
    rising, falling = [minus(top, x) for x in series.lower], [minus(x, low) for x in series.upper]
    factorials = merged([(start, 2), *((n, -2) for n in rising + falling)])
    terms = []
    for m in range(length + 1):
        brackets = [shifted(start, s + 1) for s in range(m)]
        brackets += [shifted(n, -s) for n in rising for s in range(length - m)]
        brackets += [shifted(n, -s) for n in falling for s in range(m)]
        sign = combine(2, low, 2 * m, ONE)
        terms.append(
            Term(1, sign, brackets=merged((n, 1) for n in brackets), factorials=factorials)
        )
    return terms


def turns(k: Form, series: Series) -> Iterator[tuple[Series, Form]]:
    """Each way to write the sum as (-1)^s times one with [z+1]! above, with its s.

    Any upper end may be moved to the ceiling by a shift s of z, before or after z -> -z. This
    covers the tetrahedral and Regge symmetries, and those that take spins j to k/2 - j.
    """
    ends = series.lower, _tops(k, series)
    for lower, tops in ends, [tuple(map(opposite, part)) for part in ends[::-1]]:
        for n, top in enumerate(tops):
            s = minus(k, top)
            parts = (sorted(plus(x, s) for x in part) for part in (lower, tops[:n] + tops[n + 1 :]))
            yield Series((ONE,), *map(tuple, parts)), s


def family(series: Series) -> tuple[Form, ...]:
    """Equal for two turned sums whose ends differ by constants."""
    return tuple(form[:-1] for form in series.lower + series.upper)


@lru_cache(maxsize=1 << 10)
def standard(k: Form, series: Series) -> list[Term]:
    """The sum in a form that it shares with its images under `turns`, free of k if it can be."""
    if (terms := written_out(k, series)) is not None:
        return terms
    at = next((n for n, a in enumerate(k[:-1]) if a), 0)
    every = list(turns(k, series))
    best, s = min(every, key=lambda x: (sum(abs(end[at]) for end in family(x[0])), family(x[0]), x))
    for other, shift in every:
        change = tuple(a % 2 for a in minus(shift, s))
        if other == best and is_constant(change) and change[-1]:
            return []  # the sum is its own negative
    return [Term(phase=plus(s, s), sums=(best,))]
