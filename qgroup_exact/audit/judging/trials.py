"""Try one fit in every kind of gauge."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qgroup_exact.audit.entries import counted
from qgroup_exact.audit.judging.coverage import Coverage
from qgroup_exact.audit.judging.fit import Fit
from qgroup_exact.audit.judging.gauge import Gauge, Mode, Problem

LEAST_CHECKS = 20
_CLEARLY = 5


class Trial(NamedTuple):
    """A fit in its best gauge."""

    fit: Fit
    faults: int  # symbols that must change
    doubt: str = ""  # why the gauge could be hiding an error
    twins: tuple[int, ...] = ()

    @property
    def tested(self) -> bool:
        """Whether it has a gauge that so many rows bear out that it cannot be luck."""
        return self.fit.gauge is not None and self.fit.gauge.checks >= LEAST_CHECKS


def _plainness(fit: Fit, gauge: Gauge) -> tuple[bool, ...]:
    """What makes one of several gauges that fit equally well the less likely to be meant."""
    factors = gauge.factors[fit.truth.admissible]
    legs = fit.labels[fit.truth.admissible][:, [0, 1, 3] if fit.kind.tetrahedral else [0, 1]]
    changed = abs(factors - 1) > 1e-3
    tests = (
        (abs(abs(factors) - 1) > 1e-3)
        & (abs(fit.reference.power) == 1 or fit.convention.symbol == "r"),
        changed & (legs == 0).any(axis=1),
        abs((factors * fit.truth.high[fit.truth.admissible]).imag) > 1e-3,
    )
    return tuple(bool(x.any()) for x in (*tests, changed))


def _in_mode(fit: Fit, coverage: Coverage, mode: Mode, tries: int) -> Trial | None:
    claims = fit.telling & np.isfinite(fit.got) & (fit.got != 0)
    usable = np.flatnonzero((claims if mode == "any" else fit.right_size) & fit.once)
    if not len(usable):
        return None
    ratios = fit.got[usable] / fit.expected[usable]
    noise = np.clip(fit.rtol + fit.atol[usable] / abs(fit.got[usable]), 1e-14, 1)
    if mode == "signs" and (abs(ratios.imag) <= noise).mean() < 0.75:
        return None
    problem = Problem(fit.labels, fit.levels, usable, ratios, noise, coverage.implied)
    if not (gauges := sorted(problem.solve(mode, tries), key=lambda x: _plainness(fit, x))):
        return Trial(fit, fit.faults, "its rows share too few vertices")
    gauge, doubt = gauges[0], ""
    faults = replace(fit, gauge=gauge).faults
    twins = tuple(int(x.missed[0]) for x in gauges) if len(gauges) > 1 else ()
    for twin in gauges[1:]:  # Each twin that is as likely is listed as wrong too.
        if _plainness(fit, twin)[:-1] == _plainness(fit, gauge)[:-1]:
            gauge.factors[twin.missed] = twin.factors[twin.missed]
    if gauge.unconfirmed:
        doubt = f"a gauge could absorb a wrong sign in {counted(gauge.unconfirmed, 'row')}"
    elif gauge.checks < LEAST_CHECKS:
        doubt = f"a gauge fits, but it is tested by only {counted(gauge.checks, 'row')}"
    return Trial(replace(fit, gauge=gauge), faults, doubt * (not coverage.complete), twins)


def gauged(fit: Fit, coverage: Coverage, tries: int, sizes: bool = False) -> Trial:
    """The best of no gauge, signs, phases and any factors.

    Free sizes would absorb lost digits, so they count only if confirmed, or if `sizes` is set.
    """
    best = Trial(fit, fit.faults)
    resized = int((fit.telling & fit.once & ~fit.right_size).sum())
    # A gauge that moves values by a few times the tolerance is more likely lost digits.
    off = abs(abs(fit.got) - fit.size) > _CLEARLY * fit.allowed
    rescalable = (fit.telling & fit.once & off).sum() > 1
    rescalable &= fit.convention.symbol != "6j" and not fit.convention.signed
    modes: list[Mode] = []
    if (fit.right_size & fit.wrong).any() and not (rescalable and 2 * resized > fit.telling.sum()):
        modes += ["signs", "phases"]
    for mode in modes + ["any"] * bool(rescalable):  # type: ignore[operator]
        clear = best.fit.error > _CLEARLY * best.fit.allowed
        if not best.faults or (mode == "phases" and not (clear & fit.right_size).any()):
            continue
        trial = _in_mode(fit, coverage, mode, tries)
        if trial is None or (mode == "any" and trial.doubt and not sizes):
            continue
        if trial.faults < best.faults or (
            trial.doubt and not best.fit.gauge and not trial.fit.gauge
        ):
            best = trial
        elif trial.faults == best.faults == 1 and not best.twins and not trial.doubt:
            best = trial if mode == "signs" and trial.twins else best
    return best


def misfit(fit: Fit) -> tuple[float, float]:
    """The shares of two kinds of quick test that a fit fails, though a gauge would not matter.

    One is the cross-ratio of four entries of an F-matrix, which counts only if there are many.
    The other is the entry at e = f = 0, which no gauge changes if it leaves the unit alone.
    """
    rows = np.flatnonzero(fit.telling & fit.once & np.isfinite(fit.got) & (fit.got != 0))
    if not fit.kind.tetrahedral or not len(rows):
        return 0, 0
    labels, ratios = fit.labels[rows], fit.got[rows] / fit.expected[rows]
    slack = 0.01 + 4 * fit.allowed[rows] / fit.size[rows]
    keys = list(map(tuple, np.column_stack([fit.levels[rows], labels]).tolist()))
    place, failed = {key: n for n, key in enumerate(keys)}, []
    for n, (k, a, b, e, c, d, f) in enumerate(keys):
        corners = (e + 2, f + 2), (e + 2, f), (e, f + 2)
        found = [place.get((k, a, b, x, c, d, y), -1) for x, y in corners]
        if min(found) >= 0:
            cross = ratios[n] * ratios[found[0]] / ratios[found[1:]].prod()
            failed.append(abs(cross - 1) > slack[found].sum() + slack[n])
    corner = (labels[:, 2] == 0) & (labels[:, 5] == 0)
    corners_failed = (abs(ratios - 1) > slack)[corner].sum() / max(corner.sum(), 1)
    return max(sum(failed) - 4, 0) / max(len(failed), 1), float(corners_failed)
