"""The modular route is tied to the package's F-symbols, and its bound and primes are sound."""

from fractions import Fraction
from itertools import product
from math import gcd, prod

import numpy as np
import pytest
import sympy

from qgroup_exact import SU2k
from qgroup_exact.identities import prove
from qgroup_exact.identities.statements import pentagon, pentagon_residues
from qgroup_exact.lattice.states.labellings import labellings
from qgroup_exact.numbers import convert
from qgroup_exact.recoupling import balls, definition, exact
from qgroup_exact.recoupling.exact import root_of_brackets
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.residues import Magnitudes


def series(symbols):
    return definition.f_symbol(*np.array(symbols).T).series


def element(x):
    value = convert.element(x._field, x._terms)
    assert value is not None
    return value


def residues(x, tables):
    x = element(x)
    ideals = tables.residues.ideals
    return [int(x.numer()(t)) * pow(int(x.denom()), -1, p) % p for p, t in ideals]


def roots(kernel, triads, spins):
    triangles = prod(exact.root(kernel.field, (definition.triangle, *triad)) for triad in triads)
    return triangles * prod(root_of_brackets(kernel.field, n + 1) for n in spins)


def racah(kernel, labels):
    """The Racah sum, recovered from the package's F-symbol."""
    a, b, e, c, d, f = labels
    scale = roots(kernel, [(a, b, e), (c, d, e), (a, d, f), (c, b, f)], [e, f])
    return kernel.f(*labels) * kernel.phase(a + b + c + d) / scale


def terms(kernel, labels):
    """The three terms of an equation, from F-symbols, with the shared roots divided out."""
    j1, j2, j3, j4, j5, j6, j7, j8, j9 = labels
    spins, f = dict(zip(pentagon.NAMES, labels, strict=True)), kernel.f
    triads = [[spins[name] for name in triad] for triad in pentagon.TRIADS]
    scale = 1 / roots(kernel, triads, [j4, j5, j8, j9])
    found = [-f(j1, j2, j5, j9, j6, j8) * f(j6, j7, j4, j3, j5, j9)]
    for j in j8 - 1, j8 + 1:
        found.append(f(j1, j2, j5, j3, j4, j) * f(j6, j7, j4, j, j1, j8) * f(j8, j7, j, j3, j2, j9))
    return [term * scale for term in found]


def listed(k, j1, j2):
    columns = (column.tolist() for column in pentagon_residues.equations(k, j1, j2))
    return [(j1, j2, j3, j4, j5, j6, 1, j8, j9) for j3, j4, j5, j6, j9, j8 in zip(*columns)]  # noqa: B905


@pytest.mark.parametrize("k", range(1, 7))
def test_exactly_the_spin_half_equations(k):
    expected = labellings(Kernel(k, True), pentagon.NAMES, pentagon.TRIADS, {"j7": 1})
    found = [row for pair in product(range(k + 1), repeat=2) for row in listed(k, *pair)]
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize(("k", "count"), [(8, 21_120), (12, 163_072)])
def test_number_of_equations(k, count):
    pairs = product(range(k + 1), repeat=2)
    assert sum(pentagon_residues.screen(Kernel(k, True), *pair).proved for pair in pairs) == count


@pytest.mark.parametrize(("k", "step"), [(1, 1), (4, 1), (6, 1), (7, 5), (14, 401)])
def test_racah_sums_are_those_of_the_f_symbols(k, step):
    kernel = Kernel(k, True)
    tables, symbols = pentagon_residues.tables_of(kernel.field), list(kernel.symbols())[::step]
    rows = tables.r[tables.sums.find(series(symbols))]
    assert rows.tolist() == [residues(racah(kernel, labels), tables) for labels in symbols]


@pytest.mark.parametrize(
    ("k", "j1", "j2"), [(3, 1, 2), (4, 2, 2), (6, 3, 2), (7, 2, 5), (10, 9, 4)]
)
def test_each_term_is_that_of_the_pentagon_and_within_the_bound(monkeypatch, k, j1, j2):
    kernel, seen = Kernel(k, True), []
    nonzero = pentagon_residues._nonzero
    monkeypatch.setattr(
        pentagon_residues, "_nonzero", lambda *both: seen.extend(both[1]) or nonzero(*both)
    )
    pentagon_residues.screen(kernel, j1, j2)
    field, tables = kernel.field, pentagon_residues.tables_of(kernel.field)
    assert prod(p for p, _ in tables.residues.ideals) > tables.bound
    for n, labels in enumerate(listed(k, j1, j2)):
        parts = terms(kernel, labels)
        for term, factors in zip(parts, seen, strict=True):
            value = tables.residues.product(*(table[rows[n]] for table, rows in factors))
            assert value.tolist() == residues(term, tables)
            assert element(term * field.order**3).denom() == 1
        # The left side that a wrong sign would give.
        wrong = element((parts[1] + parts[2] - parts[0]) * field.order**3)
        assert abs(field.modulus.resultant(wrong)) <= tables.bound


@pytest.mark.parametrize("k", [3, 6, 9])
def test_magnitudes_bound_every_conjugate(k):
    kernel, sums = Kernel(k, True), pentagon_residues.Tables(Kernel(k, True).field).sums
    symbols = list(kernel.symbols())[:: k * k]
    bounds = Magnitudes(kernel.field).of(sums.exact(kernel.field))[sums.find(series(symbols))]
    thetas = [2 * np.cos(np.pi * n / (k + 2)) for n in range(k + 2) if gcd(n, 2 * k + 4) == 1]
    for labels, row in zip(symbols, bounds, strict=True):
        value = element(racah(kernel, labels))
        assert value.denom() == 1
        conjugates = np.polyval([float(c) for c in value.coeffs()[::-1]] or [0], thetas)
        assert abs(conjugates) == pytest.approx(row, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("k", [1, 2, 7, 12])
def test_the_ideals_are_distinct_primes(k):
    field = Kernel(k, True).field
    ideals = pentagon_residues.tables_of(field).residues.ideals
    minimal = sympy.minimal_polynomial(2 * sympy.cos(sympy.pi / (k + 2)), polys=True)
    assert len(set(ideals)) == len(ideals)
    for p, t in ideals:
        assert sympy.isprime(p) and k + 2 < p < 2**20 and 0 <= t < p and minimal.eval(t) % p == 0


def test_the_divisibility_test():
    images = pentagon_residues.tables_of(Kernel(5, True).field).residues
    primes = np.array([p for p, _ in images.ideals], np.uint64)
    x = np.random.default_rng(1).integers(0, 2**43, (300, len(primes)), np.uint64) * primes
    x[100:] += np.arange(200, dtype=np.uint64)[:, None]
    assert (images.nonzero(x.copy()) == (x % primes != 0)).all()


@pytest.mark.parametrize("table", "rabc")
@pytest.mark.parametrize("column", [0, -1])
def test_one_wrong_residue_is_noticed(monkeypatch, table, column):
    tables = pentagon_residues.Tables(Kernel(5, True).field)
    values = getattr(tables, table)
    half = len(tables.b)
    rows = [half // 2, half + half // 2] if table in "ac" else [len(values) // 2]
    values[rows, column] ^= np.uint64(1)
    monkeypatch.setattr(pentagon_residues, "tables_of", lambda field: tables)
    proof = prove("pentagon", SU2k(5), method="fast")
    assert proof.method.startswith("exhaustive") and "residues" in proof.reason


def test_a_wrong_racah_sum_is_refuted_by_its_residues(monkeypatch):
    """Here nothing is marked as altered: both routes just hold a wrong sum, with no spin 1/2."""
    labels, right = (2,) * 6, Kernel.admissible_f
    tables = pentagon_residues.Tables(Kernel(5, True).field)
    row = tables.sums.find(series([labels]))
    tables.r[row] = tables.residues.reduce(2 * tables.r[row])
    monkeypatch.setattr(pentagon_residues, "tables_of", lambda field: tables)
    monkeypatch.setattr(Kernel, "admissible_f", lambda g, at: right(g, at) * (1 + (at == labels)))
    proof = prove("pentagon", SU2k(5))
    assert proof.method.startswith("fast") and proof.witness.labels["j7"] == Fraction(1, 2)


@pytest.fixture
def faulty(monkeypatch):
    """Patch the exact sum, with no right value left in a cache and no wrong one left behind."""
    caches = pentagon_residues.tables_of, exact._slot, balls.disagreement
    for cache in caches:
        cache.cache_clear()
    right = exact.total
    yield lambda wrong: monkeypatch.setattr(exact, "total", lambda *at: wrong(right(*at), at[1]))
    for cache in caches:
        cache.cache_clear()


@pytest.mark.parametrize("error", [1, 2**200])
def test_a_fault_in_one_served_sum_is_refuted(faulty, error):
    at = definition.six_j(*[4] * 6).series
    faulty(lambda value, series: value + error * (series == at))
    proof = prove("pentagon", SU2k(8))
    assert proof.verdict == "refuted" and proof.method.startswith("fast")


def test_a_sum_with_a_denominator_has_no_residues(faulty):
    faulty(lambda value, series: value / 7)
    proof = prove("pentagon", SU2k(5))
    assert proof.verdict == "refuted" and "not an algebraic integer" in proof.reason
