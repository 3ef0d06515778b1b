"""The public calls. They validate their input and leave the work to the other modules."""

import contextlib
import os
import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from qgroup_exact.audit import sources
from qgroup_exact.audit.calling import selection
from qgroup_exact.audit.calling.calls import Local
from qgroup_exact.audit.calling.worker import Remote
from qgroup_exact.audit.entries import UNBOUNDED
from qgroup_exact.audit.judging import conventions, tolerance
from qgroup_exact.audit.judging.best_fit import Search
from qgroup_exact.audit.judging.conventions import Space
from qgroup_exact.audit.judging.reference import Reference
from qgroup_exact.audit.judging.verdict import judge
from qgroup_exact.audit.reading.cells import MAX_LEVEL
from qgroup_exact.audit.reading.columns import MAX_ROWS
from qgroup_exact.audit.report import Report
from qgroup_exact.recoupling.groups import Group, kernel_of
from qgroup_exact.recoupling.spins import Spin, checked_level, doubled, halves

Target = Callable[..., Any] | str | os.PathLike[str]

MAX_SPIN = 1000
MAX_SAMPLES = 50_000
FORBIDDEN = "zero-or-error", "zero", "skip"
_FUNCTION = re.compile(r"([\w.]+|.+\.py):[^\W\d][\w.]*")


def _levels(group: Group | Iterable[Group] | None) -> tuple[list[int], bool]:
    """The levels of the groups, and whether they are deformed."""
    if group is None:
        return [], True
    several = isinstance(group, Iterable) and not isinstance(group, str)
    kernels = [kernel_of(each) for each in (group if several else [group])]  # type: ignore
    if len({kernel.deformed for kernel in kernels}) != 1 or any(x.altered for x in kernels):
        raise ValueError("an audit takes unaltered groups, either all SU2k or all SU2")
    levels = {
        UNBOUNDED if kernel.k is None else checked_level(kernel.k, MAX_LEVEL, "an audit")
        for kernel in kernels
    }
    return sorted(levels), kernels[0].deformed


def _plan(
    levels: list[int], deformed: bool, max_spin: Spin, samples: int, seed: int, forbidden: str
) -> sources.Plan:
    if not levels:
        raise ValueError("this needs a group; give a level, as in --k 3, or --undeformed")
    if len(levels) > 1 and not deformed:
        raise ValueError("SU(2) is the same at every truncation; give only the largest")
    top = None if max_spin is None else doubled(max_spin)
    if top is not None and top > 2 * MAX_SPIN:
        raise ValueError(f"the spin {max_spin} is past the limit; use spins up to {MAX_SPIN}")
    for name, number, limit in ("samples", samples, MAX_SAMPLES), ("seed", seed, 2**32 - 1):
        if not isinstance(number, int | np.integer) or not 0 <= number <= limit:
            raise ValueError(f"{name} = {number!r} must be an integer from 0 to {limit:,}")
    if len(levels) * (samples + 2000) > MAX_ROWS // 2:
        raise ValueError(f"{len(levels)} levels are too many at once; use fewer, or fewer samples")
    return sources.Plan(levels, deformed, top, samples, seed, forbidden != "skip")


def _check_forbidden(forbidden: str) -> None:
    if forbidden not in FORBIDDEN:
        raise ValueError(f"forbidden = {forbidden!r} is unknown; use one of {', '.join(FORBIDDEN)}")


def audit(
    target: Target,
    group: Group | Iterable[Group] | None = None,
    *,
    symbol: str | None = None,
    spins: str | None = None,
    order: str | None = None,
    transposed: bool | None = None,
    signed: bool | None = None,
    gauge: bool = True,
    rtol: float | None = None,
    atol: float | None = None,
    max_spin: Spin = None,
    samples: int = selection.SAMPLES,
    seed: int = 0,
    forbidden: str = FORBIDDEN[0],
    timeout: float = 60,
) -> Report:
    """Compare a function, `"module:function"` or a table file with certified values.

    `group` is `SU2k(k)`, `SU2()` or a list of groups; a table with a k column needs none.
    Conventions left as None are searched for. The options from `max_spin` on concern functions.

    >>> from qgroup_exact import SU2k
    >>> report = audit(lambda *spins: float(SU2k(2).six_j(*spins)), SU2k(2), forbidden="skip")
    >>> report.verdict, report.convention.symbol, report.checked
    ('convention', '6j', 36)
    """
    levels, deformed = _levels(group)
    pins: dict[str, object] = {"symbol": symbol, "spins": spins, "order": order}
    pins |= {"transposed": transposed, "signed": signed}
    space = Space(pins)
    tolerance.check(rtol, atol)
    _check_forbidden(forbidden)
    if not 0 < timeout <= 86_400:
        raise ValueError(f"timeout = {timeout!r} must be more than 0 and at most 86,400 seconds")
    if not callable(target) and not isinstance(target, str | os.PathLike):
        raise TypeError(
            f"cannot audit a {type(target).__name__}; pass a function, a path or 'module:function'"
        )
    named = isinstance(target, str) and _FUNCTION.fullmatch(target) and not os.path.exists(target)
    with np.errstate(all="ignore"):
        if callable(target):
            subject = getattr(target, "__name__", type(target).__name__)
        else:
            subject = "standard input" if target == "-" else os.fspath(target)
        if callable(target) or named:
            plan = _plan(levels, deformed, max_spin, samples, seed, forbidden)
            with contextlib.ExitStack() as stack:
                remote = contextlib.closing(Remote(subject, timeout)) if named else None
                caller = stack.enter_context(remote) if remote else Local(target)  # type: ignore
                table, chosen = sources.from_function(caller, plan, space)
        elif max_spin is not None:
            raise ValueError("--max-spin chooses a function's labels; a table is audited whole")
        else:
            table, chosen = sources.from_file(target, levels, deformed), ""
            space = Space(pins, table.header)
        bounds = tolerance.choose(table, rtol, atol)
        search = Search(table, bounds, Reference(deformed), refusals=forbidden != "zero")
        return judge(table, search, space, gauge, subject, chosen)


def assert_agrees(
    target: Target, group: Group | Iterable[Group] | None = None, **options: Any
) -> Report:
    """Raise `AssertionError`, with the report, unless the target agrees. For test suites.

    It takes the options of `audit`. A convention or gauge passes only if the options name it.

    >>> from qgroup_exact import SU2k
    >>> assert_agrees(SU2k(2).six_j, SU2k(2), symbol="6j").verdict
    'agrees'
    """
    __tracebackhide__ = True
    report = audit(target, group, **options)
    if not report or report.departures or (report.gauge and not options.get("gauge")):
        raise AssertionError(str(report))
    return report


def select_labels(
    group: Group,
    *,
    spins: str = "j",
    order: str = conventions.OURS,
    transposed: bool = False,
    max_spin: Spin = None,
    samples: int = selection.SAMPLES,
    seed: int = 0,
    forbidden: str = FORBIDDEN[0],
) -> list[tuple[Fraction, ...]]:
    """The labels at which `audit` would call a function, for code that runs elsewhere.

    >>> from qgroup_exact import SU2k
    >>> len(select_labels(SU2k(3), forbidden="skip"))
    120
    """
    _check_forbidden(forbidden)
    reading = Space({"spins": spins, "order": order, "transposed": transposed}).plain
    ((_, labels, _),) = _plan(*_levels([group]), max_spin, samples, seed, forbidden).labels()
    return list(map(halves, conventions.to_given(reading, labels).tolist()))
