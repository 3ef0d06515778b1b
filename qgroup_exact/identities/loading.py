"""Find a user's identities from a name such as file.py:name, here or in a worker."""

import hashlib
import importlib
import importlib.util
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import replace
from functools import cache, partial, reduce
from pathlib import Path
from types import ModuleType
from typing import Any

from qgroup_exact.identities.statement import Case, Identity
from qgroup_exact.recoupling.kernel import Kernel


def is_target(text: str) -> bool:
    return ":" in text or text.endswith(".py")


def load(target: str) -> list[Identity]:
    """The identity `file.py:name` or `module:name`, or all those of `file.py`. This runs it."""
    source, _, name = (target, "", "") if target.endswith(".py") else target.rpartition(":")
    if source.endswith(".py"):
        if not Path(source).is_file():
            raise ValueError(f"there is no file {source!r}; name an identity as file.py:name")
        source = str(Path(source).resolve())
    module = _module(source)
    stated = {
        x: n for n, x in reversed(vars(module).items()) if isinstance(x, Identity) and x._sides
    }
    names = [*reversed(stated.values())]
    if name and not isinstance(found := _attribute(module, name), Identity):
        problem = "is not there" if found is None else "lacks the decorator @identity(...)"
        others = f"; it has {', '.join(names)}" * bool(names)
        raise ValueError(f"{name} in {source} {problem}{others}")
    if not name and not names:
        raise ValueError(f"{source} holds no identity; decorate a function with @identity(...)")
    return [_portable(source, each) for each in ([name] if name else names)]


def _attribute(module: Any, name: str) -> Any:
    return reduce(lambda x, part: getattr(x, part, None), name.split("."), module)


@cache
def _module(source: str) -> ModuleType:
    """A file gets a module name of its own, so that it may be called anything."""
    try:
        with redirect_stdout(sys.stderr):
            if not source.endswith(".py"):
                sys.path.append(str(Path.cwd()))
                return importlib.import_module(source)
            sys.path.append(str(Path(source).parent))
            name = f"_identities_{hashlib.sha256(ascii(source).encode()).hexdigest()[:16]}"
            spec = importlib.util.spec_from_file_location(name, source)
            assert spec and spec.loader
            sys.modules[name] = module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            return module
    except (Exception, SystemExit) as error:
        raise ValueError(f"{source} cannot be run: {type(error).__name__}: {error}") from error


def _portable(source: str, name: str) -> Identity:
    """The identity, with work that any process can look up."""
    found: Identity = _attribute(_module(source), name)
    if found._sides is None:
        return found
    method = replace(found._exhaustive, cases=partial(_cases, source, name))
    return replace(found, _exhaustive=method)


def _cases(source: str, name: str, kernel: Kernel, task: Any) -> Iterator[Case | int | None]:
    """A fault in the user's function is bad input, and what it prints is not a result."""
    try:
        with redirect_stdout(sys.stderr):
            yield from _attribute(_module(source), name)._exhaustive.cases(kernel, task)
    except (Exception, SystemExit) as error:
        text = f"{name} raises {type(error).__name__} at k = {kernel.k}: {error}"
        raise ValueError(" ".join([text, *getattr(error, "__notes__", ())])) from error
