"""Decide an identity by deciding each of its equations exactly."""

from typing import Any

from qgroup_exact._progress import progress
from qgroup_exact.identities.catalogue import lookup
from qgroup_exact.identities.result import Proof, Verdict, Witness
from qgroup_exact.identities.statement import Identity, Method
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.groups import Group, kernel_of
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.spins import checked_level, halves


def prove(identity: str | Identity, group: Group) -> Proof:
    """Prove or refute an identity, named or your own, over all its cases in `group`.

    >>> from qgroup_exact import SU2, SU2k
    >>> prove("unitarity", SU2k(2)).verdict, prove("unitarity", SU2(2)).verdict
    ('proved', 'refuted')
    """
    statement = lookup(identity)
    method = statement._exhaustive
    given = kernel_of(group)
    k = checked_level(given.levels()[-1], method.limit, statement.name)
    kernel = Kernel(k, given.deformed, given.altered, direct=True)
    cases, witness = 0, None
    for task in progress(method.tasks(kernel), f"{statement.name}, k = {k}"):
        count, witness = _decide(method, kernel, task)
        cases += count
        if witness:
            break
    verdict: Verdict = "refuted" if witness else "proved" if cases else "undecided"
    return Proof(statement.name, k, statement.claim, verdict, method.description, cases, witness)


def _decide(method: Method, kernel: Kernel, task: Any) -> tuple[int, Witness | None]:
    """The number of equations decided in one task, and the first that fails."""
    count = 0
    for count, (equation, names, labels, lhs, rhs) in enumerate(method.cases(kernel, task), 1):
        if lhs != rhs:
            spins = dict(zip(names, halves(labels), strict=True))
            return count, Witness(equation, spins, Number(lhs), Number(rhs))
    return count, None
