"""The one timer of the benchmarks: a fresh Python process, from its start to its exit."""

import os
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple


class Run(NamedTuple):
    """Seconds, and the peak megabytes of the largest process. CPU time includes any workers."""

    wall: float
    cpu: float
    megabytes: float
    output: str

    def __str__(self):
        return f"{self.wall:7.2f} s wall {self.cpu:7.2f} s CPU {self.megabytes:5.0f} MB"


def python(*arguments, expect=0):
    """Time `python ARGUMENTS` on Linux or macOS, and stop unless it exits with `expect`.

    The peak is never below this process's size at the start, so keep large work out of it.
    """
    words = [sys.executable, *map(str, arguments)]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(words, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        text, message = output.read().decode(), errors.read().decode()
    if process.returncode != expect:
        sys.exit(f"{' '.join(words)} exited with {process.returncode}:\n{message or text}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(wall, usage.ru_utime + usage.ru_stime, megabytes, text)


def command(*words, expect=0):
    """Time `qgroup-exact WORDS`."""
    return python("-m", "qgroup_exact", *words, expect=expect)
