"""Writing a file whole or not at all, and never over an input."""

import errno
import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from melsy.disk.scratch import scratch_in
from priors.errors import InputError


class Unwritable(InputError):
    """The fault is the disk's, and says nothing of the result."""


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a path that cannot or must not be written, before any work is spent on it."""
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path}: this is one of the inputs; choose another name for the output.")
    if path.is_dir():
        raise InputError(f"{path}: this is a folder; give a file's name.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}; create it first.")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"{path}: the folder cannot be written to; choose another.")


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` only if the block succeeds."""
    with writing(path), scratch_in(path.parent) as scratch:
        yield (new := scratch / "new")
        with new.open("rb+") as written:
            os.fsync(written.fileno())
        new.replace(path)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Report a failure under the name that the user gave, and not that of a scratch file."""
    try:
        yield
    except OSError as error:
        raise unwritable(path, error) from None


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def unwritable(path: Path | str, error: OSError) -> Unwritable:
    cause = error.strerror or error
    mend = "Free some room"
    if isinstance(error, PermissionError):  # on Windows, an open file cannot be replaced
        mend = "Close any of these files that are open in Excel or another program"
    elif error.errno == errno.EFBIG:
        mend = "Raise the limit on a file's size (ulimit -f)"
    return Unwritable(f"{path}: could not be written ({cause}). {mend}, or write elsewhere.")
