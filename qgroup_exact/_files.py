"""Output that loses nothing: files are replaced in one step, and streams are added to."""

import errno
import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_DESCRIPTORS = re.compile(r"/dev/fd|/proc/(\d+)(?:/task/\d+)?/fd")
_MAX_LINKS = 40


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now what `write_file` would raise after the work, as far as that can be foreseen."""
    with _explained(path):
        target = Path(os.path.realpath(path))
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise IsADirectoryError(errno.EISDIR, "it names a folder")
        if _stream(Path(path)) is not None:
            return
        if not target.parent.is_dir():
            raise FileNotFoundError(errno.ENOENT, f"there is no folder {str(target.parent)!r}")
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise PermissionError(errno.EACCES, "it is read-only")
        if not os.access(target.parent, os.W_OK | os.X_OK):
            raise PermissionError(errno.EACCES, "its folder is read-only")


def write_file(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file at `path` in one step, so that a failure leaves the old content whole."""
    data = content.encode() if isinstance(content, str) else content
    check_writable(path)
    with _explained(path):
        if (stream := _stream(Path(path))) is not None:
            for own in filter(None, (sys.stdout, sys.stderr)):
                own.flush()
            with open(stream, "ab", closefd=not isinstance(stream, int)) as file:
                file.write(data)
            return
        target = Path(os.path.realpath(path))
        temporary = target.parent / f".qgroup-exact-{secrets.token_hex(6)}.tmp"
        try:
            with open(temporary, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
            os.replace(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)


def _stream(path: Path) -> int | Path | None:
    """What to append to, if `path` is a pipe, a device, or a name such as /dev/stdout.

    Such a name can lead to a plain file that the shell holds open, which must not be replaced.
    """
    step = path
    for _ in range(_MAX_LINKS):
        if (match := _DESCRIPTORS.fullmatch(os.path.realpath(step.parent))) and step.name.isdigit():
            return int(step.name) if match[1] in (None, str(os.getpid())) else step
        if not step.is_symlink():
            return path if path.exists() and not path.is_file() else None
        step = step.parent / os.readlink(step)
    raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))


@contextmanager
def _explained(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise type(error)(
            f"cannot write {os.fspath(path)!r}: {error.strerror}; "
            "name a writable file, in a folder that exists and has room"
        ) from None
