"""What a function's code could do, on any branch."""

import dis
import itertools
import re
from collections.abc import Iterator
from types import CodeType
from typing import Any

from qgroup_exact.identities.every_level.tracing.paths import Untraceable

STATE = "the function keeps state from one call to the next; use g.sum and local variables"
_OPCODES = {
    "STORE_GLOBAL": STATE,
    "DELETE_GLOBAL": STATE,
    "PUSH_EXC_INFO": "try and with would hide a case; use if",
    "IS_OP": "`is` does not compare values; use ==",
    "STORE_ATTR": "setting an attribute keeps state; use a local variable",
    "DELETE_ATTR": "deleting an attribute keeps state; use a local variable",
    "LOAD_BUILD_CLASS": "a class cannot be followed; use functions",
    "MATCH_CLASS": "matching a class tests a type; use if",
}
_WRITERS = {"append", "extend", "insert", "add", "update", "setdefault"}
_WRITERS |= {"pop", "popitem", "remove", "discard", "clear"}
_LITERALS = "BUILD_LIST", "LIST_EXTEND", "BUILD_SET", "BUILD_MAP", "BUILD_CONST_KEY_MAP"
_KEYS = "LOAD", "LOAD_CONST", "LOAD_DEREF", "LOAD_SMALL_INT"


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _codes(inner)


def _rebinds(code: CodeType, outer: set[str]) -> bool:
    """Whether some code assigns to one of these variables of an enclosing function."""
    outer = outer.intersection(code.co_freevars)
    return any(
        x.opname in ("STORE_DEREF", "DELETE_DEREF") and x.argval in outer
        for x in dis.get_instructions(code)
    ) or any(_rebinds(x, outer) for x in code.co_consts if isinstance(x, CodeType))


def names(code: CodeType) -> tuple[set[str], set[str]]:
    """The globals and the attributes that some code uses, once it is found harmless."""
    if _rebinds(code, set(code.co_freevars)):
        raise Untraceable(STATE)
    found: tuple[set[str], set[str]] = set(), set()
    for inner in _codes(code):
        for before, x in itertools.pairwise(dis.get_instructions(inner)):
            singleton = before.opname == "LOAD_CONST" and isinstance(before.argval, bool | None)
            if x.opname == "IS_OP" and singleton and not x.is_jump_target:
                continue
            if x.opname in _OPCODES:
                raise Untraceable(_OPCODES[x.opname])
            if x.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                found[0].add(x.argval)
            elif x.opcode in dis.hasname:
                if x.argval.startswith(("_", "gi_", "cr_", "ag_", "format", "mro")):
                    raise Untraceable(f"the attribute {x.argval} looks inside; use public methods")
                found[1].update(x.argval.split("."))
    return found


def _steps(code: CodeType) -> Iterator[tuple[str, Any]]:
    """The instructions, with each use of a local variable as one LOAD or STORE."""
    for x in dis.get_instructions(code):
        if x.is_jump_target:
            yield "JOIN", None
        kinds = re.findall("(LOAD|STORE)_FAST", x.opname) or [x.opname]
        yield from zip(kinds, x.argval if len(kinds) > 1 else [x.argval], strict=True)


def _written(steps: list[tuple[str, Any]]) -> Iterator[tuple[str, Any] | None]:
    """For each change to a container, the step that loads it, or None if that is not plain."""
    for n, (kind, name) in enumerate(steps):
        if kind in ("LOAD_ATTR", "LOAD_METHOD") and name in _WRITERS:
            yield steps[n - 1]
        elif kind in ("STORE_SUBSCR", "DELETE_SUBSCR"):
            yield steps[n - 2] if steps[n - 1][0] in _KEYS else None
        elif kind == "STORE_SLICE":
            yield None


def may_write(code: CodeType) -> bool:
    """Whether some code may change a container, other than one that it has just made.

    A memo that earlier calls have filled is only read when it is traced, so the code must tell.
    """
    for inner in _codes(code):
        steps = [*_steps(inner)]
        stores = [(x[0], y[1]) for x, y in itertools.pairwise(steps) if y[0] == "STORE"]
        shared = {name for source, name in stores if source not in _LITERALS}
        shared |= {*inner.co_varnames[: inner.co_argcount + inner.co_kwonlyargcount]}
        own = [("LOAD", name) for _, name in stores if name not in shared]
        if any(target not in own for target in _written(steps)):
            return True
    return False
