"""Atomic file output."""

import os
import secrets
import shutil
from pathlib import Path


def write_file(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file at `path` in one step, so that a failure leaves the old content whole."""
    data = content.encode() if isinstance(content, str) else content
    given = Path(path)
    target = Path(os.path.realpath(given))
    temporary = target.parent / f".qgroup-exact-{secrets.token_hex(6)}.tmp"
    try:
        if given.exists() and not given.is_file():
            given.write_bytes(data)  # A pipe or a device must not be replaced by a file.
            return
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
    except BrokenPipeError:
        raise
    except OSError as error:
        raise type(error)(
            f"cannot write {os.fspath(path)!r}: {error.strerror}; "
            "name a file in a folder that exists and is writable"
        ) from None
