"""Hidden folders for unfinished output, and the clearing of those that a killed run left.

A run holds a lock in its scratch folder, and the system frees it however the run ends. The lock's
file is made first and removed last, so a folder without one is empty.
"""

import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_NAME = ".melsy-{}.partial"
_DIGITS = 12
_LOCK, _WORK = "lock", "work"


@contextmanager
def scratch_in(folder: Path) -> Iterator[Path]:
    """Yield an empty folder on the same disk as `folder`, so that a rename is all or nothing."""
    clear_abandoned(folder)
    while True:
        scratch = folder / _NAME.format(secrets.token_hex(_DIGITS // 2))
        try:
            scratch.mkdir()
            try:
                lock = (scratch / _LOCK).open("xb")
            except FileNotFoundError:
                continue  # until it is locked, another run may take it for abandoned
            with lock:
                with suppress(OSError):  # some network disks have no locks
                    _take(lock, wait=True)
                if not (scratch / _LOCK).exists():
                    continue
                try:
                    (scratch / _WORK).mkdir()
                    yield scratch / _WORK
                    return
                finally:
                    _empty(scratch, lock)
        finally:
            with suppress(OSError):
                scratch.rmdir()


def clear_abandoned(folder: Path) -> None:
    """Remove the scratch folders whose locks are free. One that is in any doubt stays."""
    with suppress(OSError):
        for scratch in list(folder.glob(_NAME.format("[0-9a-f]" * _DIGITS))):
            if not scratch.is_symlink():
                with suppress(OSError), (scratch / _LOCK).open("rb+") as lock:
                    _take(lock, wait=False)
                    _empty(scratch, lock)
                with suppress(OSError):
                    scratch.rmdir()


def _take(lock: BinaryIO, *, wait: bool) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(lock.fileno(), msvcrt.LK_LOCK if wait else msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(lock, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))


def _empty(scratch: Path, lock: BinaryIO) -> None:
    shutil.rmtree(scratch / _WORK, ignore_errors=True)
    if sys.platform == "win32":  # where an open file cannot be removed
        lock.close()
    with suppress(OSError):
        if not (scratch / _WORK).exists():
            (scratch / _LOCK).unlink()
