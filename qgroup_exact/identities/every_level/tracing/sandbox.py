"""Keep a function from telling a stand-in from the number that it stands for.

The function runs as a copy, among copies of all that it can reach. What is not known to be harmless
is refused: no `type`, `isinstance`, `is`, `try` or private attribute, no outside source of values,
and no state that outlives a call. This guards a proof against slips. It is no barrier to malice.
"""

from __future__ import annotations

import builtins
import functools
import itertools
import math
import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from types import (
    BuiltinMethodType,
    CellType,
    FunctionType,
    MethodType,
    ModuleType,
    SimpleNamespace,
)
from typing import Any

from qgroup_exact.identities.every_level.tracing import bytecode, spins, values
from qgroup_exact.identities.every_level.tracing.paths import Opaque, Untraceable
from qgroup_exact.identities.statement import Identity
from qgroup_exact.numbers.number import Number, sqrt

_SAME = (
    *(abs, all, any, bool, dict, divmod, enumerate, filter, frozenset, iter, len, list, map, max),
    *(min, next, pow, range, reversed, set, sorted, sum, tuple, zip),
    *(math.ceil, math.floor, math.trunc, math.prod, math.comb, math.factorial, math.gcd),
    *(itertools.chain, itertools.combinations, itertools.pairwise, itertools.permutations),
    *(itertools.product, itertools.starmap, functools.partial, functools.reduce),
    *(operator.add, operator.sub, operator.mul, operator.truediv, operator.neg),
    *(AssertionError, ValueError, TypeError, NotImplementedError, ZeroDivisionError),
)
_UNKNOWN = spins.Unknown, values.Value
_STAND_INS: dict[int, Any] = {
    **{id(x): x for x in _SAME},
    id(int): spins.integer,
    id(Fraction): spins.fraction,
    id(Number): lambda x=0: values.lifted(x if isinstance(x, _UNKNOWN) else Number(x)),
    id(sqrt): lambda x: values.lifted(sqrt(x)),
    id(print): lambda *_, **__: None,
}
_PLAIN = type(None), bool, int, float, complex, Fraction, str, range
_ADVICE = {
    "float": "use Fraction and exact numbers",
    "complex": "use I and exact numbers",
    "round": "use int or math.floor",
    "isinstance": "test x % 1 or x.denominator",
    "type": "test x % 1 or x.denominator",
    "sqrt": "use qgroup_exact.sqrt",
}


def _is_ours(function: FunctionType) -> bool:
    return str(function.__globals__.get("__name__")).partition(".")[0] == "qgroup_exact"


def _shareable(x: Any) -> bool:
    if type(x) in (tuple, frozenset):
        return all(map(_shareable, x))
    return isinstance(x, (*_PLAIN, Opaque))


def _uncached(function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
    """A cache makes no difference only if no caller can change or use up the result."""
    if not _shareable(result := function(*arguments, **keywords)):
        raise Untraceable("a cached result could keep state; return numbers or tuples of them")
    return result


class _Module(SimpleNamespace):
    """An attribute is refused only when it is read, since its name may be meant for another."""

    def __getattr__(self, name: str) -> Any:
        raise Untraceable(self._refused.get(name, f"a module has no attribute {name}"))


class Sandbox:
    """Copies of functions, and of the values that they refer to."""

    def __init__(self) -> None:
        self._copies: dict[int, tuple[Any, Any]] = {}  # with the original, to keep its id in use
        self._attributes: set[str] = set()
        self._modules: dict[ModuleType, _Module] = {}
        self._scopes: dict[int, dict[str, Any]] = {}
        self._container: str | None = None  # the name of one that outlives a call
        self._writes = False

    def function(self, function: Any) -> Any:
        copy = self._copy(function, getattr(function, "__name__", "the function"))
        self._fill()
        if self._container and self._writes:
            raise Untraceable(
                f"{self._container} could keep state, as the code may change a list, set or dict; "
                "make it a tuple or a local variable, or use functools.cache"
            )
        return copy

    def _fill(self) -> None:
        """Give each module the attributes that any of the code names."""
        while missing := [
            (copy, name, vars(module)[name] if name in vars(module) else getattr(module, name))
            for module, copy in self._modules.items()
            for name in sorted(self._attributes - vars(copy).keys() - copy._refused.keys())
            if name in dir(module)
        ]:
            for copy, name, value in missing:
                saved = dict(self._copies)
                try:
                    setattr(copy, name, self._copy(value, name))
                except Untraceable as error:
                    self._copies, copy._refused[name] = saved, str(error)

    def _import(self, name: str, _: Any, __: Any, names: Any, level: int) -> Any:
        if level or name.partition(".")[0] not in ("fractions", "math", "qgroup_exact"):
            raise Untraceable(f"{name} is imported inside the function; import it at the top")
        return self.function(__import__(name, fromlist=names or ()))

    def _copy(self, x: Any, name: str) -> Any:
        if id(x) in _STAND_INS:
            return _STAND_INS[id(x)]
        if type(x) in _PLAIN:
            return x
        if id(x) not in self._copies:
            self._copies[id(x)] = x, self._new(x, name)
        return self._copies[id(x)][1]

    def _new(self, x: Any, name: str) -> Any:
        if type(x) is Number:
            return values.lifted(x)
        if type(x) in (list, set, dict):
            self._container = name
        if type(x) in (tuple, list):
            return type(x)(self._copy(item, name) for item in x)
        if type(x) in (set, frozenset) and all(type(item) in _PLAIN for item in x):
            return type(x)(x)
        if type(x) is dict:
            return {self._copy(key, name): self._copy(item, name) for key, item in x.items()}
        if type(x) is ModuleType:
            return self._modules.setdefault(x, _Module(_refused={}))
        if type(x) is functools.partial:
            return functools.partial(
                *self._copy((x.func, *x.args), name), **self._keywords(x.keywords, name)
            )
        if type(x) is type(functools.cache(len)):
            return functools.partial(_uncached, self._copy(x.__wrapped__, name))
        if type(x) is FunctionType and not _is_ours(x):
            return self._function(x)
        advice = "call the plain function" if isinstance(x, Identity) else _ADVICE.get(name)
        advice = advice or "use g's methods, int, Fraction, sqrt, I and plain functions of your own"
        raise Untraceable(f"{name} cannot run on unknown spins; {advice}")

    def _keywords(self, given: dict[str, Any], name: str) -> dict[str, Any]:
        return {key: self._copy(item, name) for key, item in given.items()}

    def _function(self, x: FunctionType) -> FunctionType:
        names, attributes = bytecode.names(x.__code__)
        self._writes |= bytecode.may_write(x.__code__)
        self._attributes |= attributes
        fresh = {"__builtins__": {"__import__": self._import}}
        scope = self._scopes.setdefault(id(x.__globals__), fresh)
        cells = x.__closure__ or ()
        new = [cell for cell in cells if id(cell) not in self._copies]
        self._copies |= {id(cell): (cell, CellType()) for cell in new}
        closure = tuple(self._copies[id(cell)][1] for cell in cells)
        copy = FunctionType(x.__code__, scope, None, None, closure)
        self._copies[id(x)] = x, copy
        for name, cell, ours in zip(x.__code__.co_freevars, cells, closure, strict=True):
            if any(cell is other for other in new):
                ours.cell_contents = self._copy(cell.cell_contents, name)
        copy.__defaults__ = self._copy(x.__defaults__, "a default value")
        copy.__kwdefaults__ = self._keywords(x.__kwdefaults__ or {}, "a default value")
        for name in sorted(names):
            if name in x.__globals__ or hasattr(builtins, name):
                scope[name] = self._copy(x.__globals__.get(name, vars(builtins).get(name)), name)
        return copy


def _reachable(x: Any, seen: dict[int, Any]) -> Iterator[Any]:
    """Every object that a call of x could read, with a mark at the end of each container."""
    yield x
    if id(x) in seen or id(x) in _STAND_INS or isinstance(x, (*_PLAIN, Opaque)):
        return
    seen[id(x)] = x
    inside: Any
    if isinstance(x, tuple | list | set | frozenset):
        inside = x
    elif isinstance(x, dict):
        inside = (*x, *x.values())
    elif isinstance(x, SimpleNamespace):
        inside = vars(x).values()
    elif isinstance(x, functools.partial):
        inside = x.func, x.args, x.keywords
    elif isinstance(x, MethodType | BuiltinMethodType):
        inside = [x.__self__]
    elif isinstance(x, CellType):
        inside = [] if x == CellType() else [x.cell_contents]
    elif isinstance(x, FunctionType):
        held = x.__closure__, x.__defaults__, x.__kwdefaults__, x.__globals__
        inside = () if _is_ours(x) else held
    elif isinstance(x, Sandbox):
        inside = ()
    else:
        raise Untraceable(f"a term of g.sum uses up a {type(x).__name__}; make it a list first")
    for item in inside:
        yield from _reachable(item, seen)
    yield None


def unchanging(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function, which must leave everything that it can reach as it was."""
    seen: dict[int, Any] = {}
    before = list(_reachable(function, seen))
    try:
        return function(*arguments)
    finally:
        after = list(_reachable(function, {}))
        if len(before) != len(after) or any(map(operator.is_not, before, after)):
            raise Changed(bytecode.STATE)


class Changed(Exception):
    """State was kept. Unlike `Untraceable`, this spoils every path, and not only its own."""
