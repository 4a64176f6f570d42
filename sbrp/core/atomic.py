"""Write a file whole or not at all."""

import os
import shutil
import tempfile
import uuid
from os import PathLike
from pathlib import Path

from sbrp.core import InputError


def _unwritable(path: Path, error: OSError) -> InputError:
    cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror
    return InputError(f"cannot be written: {cause}; choose another path", path)


def require_writable(path: str | PathLike[str]) -> None:
    """Raise now the error that writing `path` would raise later, leaving the file as it is."""
    path = Path(path)
    try:
        if path.is_dir():
            raise InputError("is a folder; give a file name", path)
        if path.exists() and not path.is_file():
            raise InputError("is not a regular file; choose another path", path)
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError("is read-only; choose another path", path)
        tempfile.TemporaryFile(dir=path.resolve().parent).close()
    except OSError as error:
        raise _unwritable(path, error) from None


def write_atomically(path: str | PathLike[str], content: str | bytes) -> None:
    """Replace `path` with `content` in one step. Text is written as UTF-8."""
    require_writable(path)
    target = Path(path).resolve()
    scratch = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with scratch.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise _unwritable(Path(path), error) from None
    finally:
        scratch.unlink(missing_ok=True)
