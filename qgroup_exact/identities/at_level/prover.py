"""Choose a method for an identity, run it, and give the verdict."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from qgroup_exact.identities.at_level.running import decide, run
from qgroup_exact.identities.catalogue import lookup
from qgroup_exact.identities.result import Proof, Verdict, with_level, witness_of
from qgroup_exact.identities.statement import Identity, Method, Shortcut
from qgroup_exact.recoupling.groups import Group, SU2k, group_of, kernel_of
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.spins import checked_level

if TYPE_CHECKING:
    from concurrent.futures import Executor

METHODS = "auto", "fast", "exhaustive"
_NO_CASE = "there is no case to check at this level"


def prove(
    identity: str | Identity,
    group: Group | range,
    *,
    method: str = "auto",
    executor: Executor | None = None,
) -> Proof:
    """Prove or refute an identity, named or your own, over all its cases in `group`.

    `method` is "exhaustive" to decide every equation as it stands, "fast" to use the identity's
    shortcut if it has one, or "auto" for exhaustive on small cases and fast on others. With a
    `concurrent.futures.Executor` the work is spread over its workers, with the same result.
    A `range` of levels stands for `SU2k(k)` at each, and is proved only if every one is.

    >>> from qgroup_exact import SU2, SU2k
    >>> prove("unitarity", SU2k(2)).verdict, prove("unitarity", SU2(2)).verdict
    ('proved', 'refuted')
    """
    if isinstance(group, range):
        return _over_levels(lookup(identity), group, method, executor)
    statement, given = lookup(identity), kernel_of(group)
    if executor is not None:
        _check_executor(executor)
    k = given.levels()[-1]
    chosen = widest_method(statement, given.deformed, method)
    checked_level(k, chosen.limit, limited(statement, chosen))
    if k == 0 or (method == "auto" and k <= statement._small):  # Shortcuts need a spin 1/2.
        chosen = statement._exhaustive
    kernel = Kernel(k, given.deformed, given.altered)
    return _run_method(statement, chosen, kernel, executor)


def _over_levels(
    statement: Identity, levels: range, method: str, executor: Executor | None
) -> Proof:
    if not levels:
        raise ValueError(f"{levels!r} holds no level; write it like range(1, 9)")
    widest = widest_method(statement, True, method)
    for k in levels[0], levels[-1]:
        checked_level(k, widest.limit, limited(statement, widest))
    proofs = []
    for k in levels:
        proofs.append(prove(statement, SU2k(k), method=method, executor=executor))
        if proofs[-1].witness:
            break
    # A level at which the identity has no case takes nothing from the others.
    failed = [x for x in proofs if not x and x.reason != _NO_CASE]
    last = failed[-1] if failed else next((x for x in proofs if x), proofs[-1])
    return replace(
        last,
        k=f"{levels[0]}..{levels[-1]}" if levels.step == 1 else ", ".join(map(str, levels)),
        method="; ".join(dict.fromkeys(x.method for x in proofs)),
        cases=sum(x.cases for x in proofs),
        witness=last.witness and with_level(last.witness, int(last.k)),
        reason=last.reason and f"at k = {last.k}, {last.reason}",
        group="SU2k(k)",
        skipped=sum(x.skipped for x in proofs),
        levels=tuple(proofs),
    )


def widest_method(statement: Identity, deformed: bool, method: str) -> Method:
    """What the option `method` stands for at large k, and so the one that sets the limit."""
    if method not in METHODS:
        raise ValueError(f"there is no method {method!r}; choose from {', '.join(METHODS)}")
    if statement._deformed_only and not deformed:
        raise ValueError(
            f"{statement.name} is stated only for SU(2)_k, not for the undeformed SU(2); "
            "use SU2k, or leave this identity out"
        )
    fast = statement._fast
    if fast is None or method == "exhaustive" or (fast.deformed_only and not deformed):
        return statement._exhaustive
    return fast


def limited(statement: Identity, method: Method) -> str:
    """What a limit on k is said to be for."""
    slower = statement._fast is not None and method is not statement._fast
    return statement.name + " by the exhaustive method" * slower


def _check_executor(executor: object) -> None:
    from concurrent.futures import Executor

    if not isinstance(executor, Executor):
        raise TypeError(
            f"{executor!r} is not a concurrent.futures.Executor; pass one such as "
            "ProcessPoolExecutor(4), or client.get_executor() for Dask"
        )


def _run_method(
    statement: Identity,
    method: Method,
    kernel: Kernel,
    executor: Executor | None,
    reason: str | None = None,
) -> Proof:
    k = kernel.levels()[-1]
    cases, skipped, failure, lost = run(method, kernel, f"{statement.name}, k = {k}", executor)
    verdict: Verdict = "undecided"
    if lost:
        reason = f"the executor did not finish the work ({lost})"
    elif not cases:
        reason = _NO_CASE
    elif failure and isinstance(method, Shortcut):
        reason = f"a premise of the fast method fails ({failure[0]})"
        searched, _, failure, _ = decide(method.suspects(kernel, failure))
        if failure:
            cases, verdict, reason = cases + searched, "refuted", None
        elif obstacle := _obstacle(statement._exhaustive, kernel):
            reason += f", and the exhaustive method {obstacle}"
        else:
            return _run_method(statement, statement._exhaustive, kernel, executor, reason)
    else:
        verdict = "refuted" if failure else "proved"
    claim = (None if kernel.deformed else statement._undeformed_claim) or statement.claim
    details = witness_of(failure) if failure else None, reason, repr(group_of(kernel)), skipped
    return Proof(statement.name, k, claim, verdict, method.description, cases, *details)


def _obstacle(method: Method, kernel: Kernel) -> str | None:
    """Why a method would refuse this work, if it would."""
    if kernel.levels()[-1] > method.limit:
        return f"stops at k = {method.limit}"
    try:
        method.tasks(kernel)
    except ValueError as error:
        return f"cannot run: {error}"
    return None
