"""Identities that users state, over admissible labels."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from types import CodeType
from typing import Any

from qgroup_exact.identities.statement import Case, Identity, Method, Sides
from qgroup_exact.lattice.states.labellings import labellings
from qgroup_exact.numbers.number import Number, exact_fraction
from qgroup_exact.recoupling.groups import MAX_LEVEL, Group, group_of
from qgroup_exact.recoupling.kernel import Kernel, Labels
from qgroup_exact.recoupling.spins import halves
from qgroup_exact.recoupling.summands import Statement, plain

Function = Callable[..., Any]
MAX_CASES = 2 * 10**8


def identity(*triads: str) -> Callable[[Function], Identity]:
    """Turn a function `(group, *spins) -> (lhs, rhs)` into an identity to prove.

    Its spins range over all values that make each of the `triads`, such as "a b c", admissible.
    It may return None to leave a case out, which the result counts. Its docstring is the claim.

    >>> from qgroup_exact import SU2k
    >>> from qgroup_exact.identities import prove
    >>> @identity()
    ... def fusion(g, a, b):
    ...     return g.dimension(a) * g.dimension(b), sum(map(g.dimension, g.fuse(a, b)))
    >>> prove(fusion, SU2k(5)).verdict
    'proved'
    """
    for triad in triads:
        if not isinstance(triad, str):
            raise TypeError(f'{triad!r} is not a triad; write @identity("a b c") or @identity()')

    def state(sides: Function) -> Identity:
        name = getattr(sides, "__name__", "identity")
        names = _spin_names(name, sides)
        vertices = [tuple(triad.replace(",", " ").split()) for triad in triads]
        for text, vertex in zip(triads, vertices, strict=True):
            if len(vertex) != 3 or not set(vertex) <= set(names):
                raise ValueError(
                    f"the triad {text!r} must name three of the function's spins; "
                    f"after the group, it takes {names}"
                )
        claim = " ".join((inspect.getdoc(sides) or f"The two sides of {name} are equal.").split())
        stated = Sides(sides, names, vertices)
        definition = names, vertices, _text(getattr(inspect.unwrap(sides), "__code__", None))

        def cases(kernel: Kernel, task: tuple[object, int]) -> Iterator[Case | None]:
            wanted, first = task
            if wanted != definition:
                raise ValueError(
                    f"a worker holds another definition of {name}; start a new pool of workers"
                )
            return _cases(name, stated, kernel, first)

        # The decorator rebinds the function's name, so this is where pickle can find the work.
        cases.__module__ = sides.__module__
        cases.__qualname__ = f"{getattr(sides, '__qualname__', name)}._exhaustive.cases"
        # Each triad leaves about a third of the labellings.
        limit = int((MAX_CASES * 3 ** len(vertices)) ** (1 / max(len(names), 1))) - 1
        method = Method(
            "exhaustive: both sides evaluated exactly for every admissible labelling",
            partial(_tasks, definition, len(names)),
            cases,
            min(limit, MAX_LEVEL),
        )
        return Identity(name, claim, method, _sides=stated)

    return state


def _spin_names(name: str, sides: Function) -> list[str]:
    """Every parameter after the group is a spin, so none may look like anything else."""
    parameters = list(inspect.signature(sides).parameters.values())
    remedy = f"write it like {name}(g, a, b), with the group first and then each spin"
    if not parameters:
        raise TypeError(f"{name} does not take a group; {remedy}")
    for x in parameters:
        if x.kind not in (x.POSITIONAL_ONLY, x.POSITIONAL_OR_KEYWORD) or x.default is not x.empty:
            raise TypeError(
                f"the parameter {x} of {name} is not one positional argument with no default; "
                f"{remedy}"
            )
    return [x.name for x in parameters[1:]]


def _text(code: object) -> object:
    """What a function's body says, wherever it was compiled, in a form that can be pickled."""
    if not isinstance(code, CodeType):
        return code
    return code.co_code, code.co_names, tuple(map(_text, code.co_consts))


def _tasks(definition: object, labels: int, kernel: Kernel) -> Sequence[tuple[object, int]]:
    """One task for each value of the first spin. A worker may have looked the work up by name."""
    return [(definition, first) for first in (kernel.levels() if labels else [0])]


def _cases(name: str, sides: Sides, kernel: Kernel, first: int) -> Iterator[Case | None]:
    group, names, statement = group_of(kernel), sides.names, Statement()
    for labels in labellings(kernel, names, sides.triads, dict.fromkeys(names[:1], first)):
        yield evaluate(name, sides, group, labels, statement)


def evaluate(
    name: str, sides: Sides, group: Group, labels: Labels, statement: Statement
) -> Case | None:
    """The identity's equation at some doubled spins, unless it leaves them out."""
    try:
        result = statement.run(sides.function, group, *halves(labels))
        if isinstance(result, tuple | list):
            result = tuple(map(plain, result))
    except Exception as error:
        error.add_note(f"(the spins are {', '.join(map(str, halves(labels))) or 'none'})")
        raise
    if result is None:
        return None
    if not (isinstance(result, tuple | list) and len(result) == 2 and all(map(_exact, result))):
        spins = ", ".join(map(str, halves(labels)))
        raise TypeError(
            f"{name} returned {result!r} at ({spins}), but a proof needs two exact sides; "
            "return (lhs, rhs) as Numbers, ints or Fractions"
        )
    return name, sides.names, labels, Number(result[0]), Number(result[1])


def _exact(value: object) -> bool:
    return isinstance(value, Number) or exact_fraction(value) is not None
