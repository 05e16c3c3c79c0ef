"""Writing a file whole or not at all, and never over an input."""

import hashlib
import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from priors.errors import InputError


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
    scratch = scratch_beside(path)
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        scratch.unlink(missing_ok=True)


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def scratch_beside(path: Path) -> Path:
    """A hidden name on the same disk, so that a rename is all or nothing."""
    return path.with_name(f".melsy-{secrets.token_hex(6)}.partial")


def unwritable(path: Path, error: OSError) -> InputError:
    cause = error.strerror or error
    mend = "Free some room"
    if isinstance(error, PermissionError):  # on Windows, an open file cannot be replaced
        mend = "Close any of these files that are open in Excel or another program"
    return InputError(f"{path}: could not be written ({cause}). {mend}, or write elsewhere.")
