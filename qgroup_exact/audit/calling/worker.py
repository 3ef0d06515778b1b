"""Run `module:function` in a process of its own.

Compiled code can print, exit, hang or crash there without touching the report.
The two sides exchange lines of JSON.
"""

import contextlib
import ctypes
import functools
import importlib
import json
import os
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO, Any

from qgroup_exact.audit.calling.calls import HUNG, Local, Setting, describe
from qgroup_exact.audit.entries import Value, failed

MAX_CRASHES = 5
_SET_PARENT_DEATH_SIGNAL = 1
_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv.pop()); "
    "from qgroup_exact.audit.calling.worker import serve; serve(sys.argv.pop())"
)


def _load(target: str) -> Local:
    module, _, name = target.rpartition(":")
    sys.path.insert(0, os.getcwd())
    if module.endswith(".py"):
        sys.path.insert(0, str(Path(module).resolve(strict=True).parent))
        module = Path(module).stem
    function = functools.reduce(getattr, name.split("."), importlib.import_module(module))
    if not callable(function):
        raise TypeError(f"{name} is a {type(function).__name__}, not a function")
    return Local(function)


def _follow_parent(requests: IO[str]) -> "queue.SimpleQueue[str]":
    """The parent's requests. Their end, which comes however it dies, ends this process."""

    def listen() -> None:
        _forward(requests, lines)
        os._exit(0)

    if sys.platform == "linux":  # Compiled code that hangs may never let a thread run.
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    lines: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=listen, daemon=True).start()
    return lines


def serve(target: str) -> None:
    """Answer requests on the standard streams, which the audited code no longer reaches."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    pending = _follow_parent(requests)
    with contextlib.suppress(BrokenPipeError):
        try:
            caller = _load(target)
        except (Exception, SystemExit) as error:
            print(json.dumps(describe(error)), file=replies, flush=True)
            return
        print(json.dumps(list(caller.takes.items())), file=replies, flush=True)
        for request in iter(pending.get, ""):
            for value in caller.values(*json.loads(request)):
                print(json.dumps(value), file=replies, flush=True)


def _forward(stream: IO[str], lines: "queue.SimpleQueue[str]") -> None:
    with stream:
        for line in stream:
            lines.put(line)
    lines.put("")


class Remote:
    """The function that `target` names, restarted whenever it ends its process."""

    def __init__(self, target: str, timeout: float) -> None:
        self._target, self._timeout = target, timeout
        self._start()

    def _start(self) -> None:
        command = [sys.executable, "-P", "-u", "-c", _START, self._target, json.dumps(sys.path)]
        self._process: Any = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self._lines: queue.SimpleQueue[str] = queue.SimpleQueue()
        pipe = self._process.stdout, self._lines
        threading.Thread(target=_forward, args=pipe, daemon=True).start()
        try:
            greeting = self._reply(max(self._timeout, 120))
            if isinstance(greeting, str):
                raise ValueError(
                    f"cannot load {self._target}: {greeting}; name a function in a module that "
                    "is installed or in the current directory"
                )
        except BaseException:
            self.close()
            raise
        self.takes: Mapping[int, str] = dict(greeting)

    def _reply(self, timeout: float) -> Any:
        """The next reply, or the text of why there is none."""
        try:
            if line := self._lines.get(timeout=timeout):
                return json.loads(line)
            code = self._process.wait(timeout)
        except (queue.Empty, subprocess.TimeoutExpired):
            return f"{HUNG} in {timeout:g} s"
        return f"crashed: {signal.strsignal(-code)}" if code < 0 else f"exited with status {code}"

    def values(self, rows: Sequence[Sequence[int]], setting: Setting) -> Iterator[Value]:
        done = 0
        for _ in range(MAX_CRASHES):
            with contextlib.suppress(BrokenPipeError):
                print(json.dumps([rows[done:], setting]), file=self._process.stdin, flush=True)
            while done < len(rows) and not isinstance(reply := self._reply(self._timeout), str):
                done += 1
                yield Value(*reply)
            if done == len(rows):
                return
            done += 1
            yield failed(reply)
            self.close()
            self._start()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(BrokenPipeError):
            self._process.stdin.close()
