"""The public calls. They validate their input and leave the work to the other modules."""

import contextlib
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from qgroup_exact.audit import functions, tables
from qgroup_exact.audit.calling import selection
from qgroup_exact.audit.calling.calls import Local
from qgroup_exact.audit.calling.worker import Remote
from qgroup_exact.audit.entries import UNBOUNDED
from qgroup_exact.audit.judging import conventions, tolerance
from qgroup_exact.audit.judging.conventions import Space
from qgroup_exact.audit.judging.solutions import POWERS
from qgroup_exact.audit.judging.verdict import judge
from qgroup_exact.audit.kinds import OURS
from qgroup_exact.audit.reading.cells import MAX_LEVEL
from qgroup_exact.audit.reading.columns import MAX_ROWS
from qgroup_exact.audit.report import Report
from qgroup_exact.audit.request import Request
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


def _fraction(number: Any) -> Fraction | None:
    """A short number as it is written, so that 0.64 is 16/25."""
    text = str(number).strip()
    if not re.fullmatch(r"[-+]?\d{0,30}(\.\d{0,40})?([eE][-+]?\d{1,2}|/0*[1-9]\d{0,30})?", text):
        return None
    with contextlib.suppress(ValueError):
        return Fraction(text)
    return None


def _request(
    group: Group | Iterable[Group] | None,
    q: Any,
    q_power: Any,
    forbidden: str,
    pins: dict[str, Any],
) -> Request:
    if forbidden not in FORBIDDEN:
        raise ValueError(f"forbidden = {forbidden!r} is unknown; use one of {', '.join(FORBIDDEN)}")
    Space(pins)
    levels, deformed = _levels(group)
    real, power = _fraction(q), _fraction(q_power)
    if q is not None:
        if real is None or not Fraction(1, 1000) <= real <= 1000:
            raise ValueError(
                f"q = {q!r} must be a real number from 0.001 to 1000, as 0.64; "
                "for a root of unity, give k"
            )
        if levels not in ([], [UNBOUNDED]):
            raise ValueError("a real q has no level; give either q or k")
        levels, deformed = [UNBOUNDED], False
    if q_power is not None and power not in POWERS:
        raise ValueError(
            f"q_power = {q_power!r} is no convention; use {', '.join(map(str, POWERS))}"
        )
    return Request(levels, deformed, pins, real, power, forbidden)


def _plan(request: Request, max_spin: Spin, samples: int, seed: int) -> functions.Plan:
    levels, deformed = request.levels, request.deformed
    if not levels:
        raise ValueError(
            "this needs a group; give a level, as in --k 3, a real --q, or --undeformed"
        )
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
    return functions.Plan(request, top, samples, seed)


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
    labels: str | Mapping[Any, Spin] | None = None,
    whole: bool | None = None,
    complete: bool = False,
    accept_relatives: bool = False,
    f_table: str | os.PathLike[str] | None = None,
    q: float | Fraction | str | None = None,
    q_power: float | Fraction | str | None = None,
) -> Report:
    """Compare a function, `"module:function"` or a table file with certified values.

    `group` is `SU2k(k)`, `SU2()` or a list of groups, unless a real `q` is given. A table mostly
    needs none. Conventions left as None are searched for. docs/audit.md describes the options.

    >>> from qgroup_exact import SU2k
    >>> report = audit(lambda *spins: float(SU2k(2).six_j(*spins)), SU2k(2), forbidden="skip")
    >>> report.verdict, report.convention.symbol, report.checked
    ('convention', '6j', 36)
    """
    pins = {"symbol": symbol, "spins": spins, "order": order}
    pins |= {"transposed": transposed, "signed": signed}  # type: ignore[dict-item]
    tolerance.check(rtol, atol)
    request = _request(group, q, q_power, forbidden, pins)
    request = replace(request, gauges=gauge, rtol=rtol, atol=atol, whole=whole, labels=labels)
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
            if labels is not None or f_table is not None:
                raise ValueError("--labels and --f-table concern tables; a function takes spins")
            plan = _plan(request, max_spin, samples, seed)
            with contextlib.ExitStack() as stack:
                remote = contextlib.closing(Remote(subject, timeout)) if named else None
                caller = stack.enter_context(remote) if remote else Local(target)  # type: ignore
                case = functions.examine(caller, plan, subject)
        elif max_spin is not None:
            raise ValueError("--max-spin chooses a function's labels; a table is audited whole")
        elif f_table is not None:
            case = tables.examine_braiding(target, f_table, request, subject)
        else:
            case = tables.examine(target, request, subject)
        return judge(case, complete, accept_relatives)


def assert_agrees(
    target: Target, group: Group | Iterable[Group] | None = None, **options: Any
) -> Report:
    """Raise `AssertionError`, with the report, unless the target agrees. For test suites.

    It takes the options of `audit`, which must name any convention, gauge or relative.

    >>> from qgroup_exact import SU2k
    >>> assert_agrees(SU2k(2).six_j, SU2k(2), symbol="6j").verdict
    'agrees'
    """
    __tracebackhide__ = True
    report = audit(target, group, **options)
    gauged = report.gauge or report.verdict == "gauge"
    if not report or report.departures or (gauged and not options.get("gauge")):
        raise AssertionError(str(report))
    return report


def select_labels(
    group: Group,
    *,
    spins: str = "j",
    order: str = OURS,
    transposed: bool = False,
    max_spin: Spin = None,
    samples: int = selection.SAMPLES,
    seed: int = 0,
    forbidden: str = FORBIDDEN[0],
    symbol: str = "f",
    whole: bool = False,
    gauge: bool = False,
) -> list[tuple[Fraction, ...]]:
    """The labels at which `audit` would call a function, for code that runs elsewhere.

    With `gauge`, a sample gets the further labels that it takes to decide a gauge.

    >>> from qgroup_exact import SU2k
    >>> len(select_labels(SU2k(3), forbidden="skip"))
    120
    """
    pins = {"symbol": symbol, "spins": spins, "transposed": transposed}
    pins["order"] = None if order == OURS else order
    plan = _plan(_request(group, None, None, forbidden, pins), max_spin, samples, seed)
    ((which, labels, _),) = plan.labels(symbol, whole)
    if gauge and symbol in functions.GAUGED and not which.exhaustive(samples):
        more, loose = functions.closing(which, labels)
        labels = np.concatenate([labels[~loose], more])
    return list(map(halves, conventions.to_given(Space(pins).plain, labels).tolist()))
