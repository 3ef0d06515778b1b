"""Tables and libraries to audit, built from the mpmath oracle. Spins are doubled."""

from functools import cache
from itertools import product

import pytest
import reference


@cache
def _symbols(k, six_j=False):
    triads = [t for t in product(range(k + 1), repeat=3) if reference.admissible(k, *t)]
    allowed = set(triads)
    formula = reference.six_j if six_j else reference.f_symbol
    table = {}
    for (a, b, e), c, d, f in product(triads, *[range(k + 1)] * 3):
        if {(c, d, e), (a, d, f), (c, b, f)} <= allowed:
            value = float(formula(k, a, b, e, c, d, f))
            table[a, b, e, c, d, f] = value if abs(value) > 1e-60 else 0.0
    return table


@pytest.fixture
def symbols():
    """A fresh dictionary of every admissible symbol of a level."""
    return lambda k, six_j=False: dict(_symbols(k, six_j))


@pytest.fixture
def save(tmp_path):
    """Write a dictionary or a list of (labels, value) as a clean CSV file."""

    def write(rows, form="{!r}", header="a,b,e,c,d,f,value", scale=0.5):
        rows = rows.items() if isinstance(rows, dict) else rows
        lines = [
            ",".join([*(f"{n * scale:g}" for n in labels), form.format(value)])
            for labels, value in rows
        ]
        path = tmp_path / "table.csv"
        path.write_text("\n".join([header, *lines, ""]))
        return path

    return write
