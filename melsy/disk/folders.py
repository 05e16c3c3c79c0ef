"""Writing a folder whole or not at all. Only an earlier run's untouched files are replaced."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path

from melsy.disk.files import digest, writing
from melsy.disk.scratch import clear_abandoned, scratch_in
from priors.errors import InputError

MANIFEST = ".melsy.json"
_LOCK = ".melsy.lock"


def check_folder(folder: Path, name: str, inputs: Iterable[Path], *, files: Iterable[str]) -> None:
    """Refuse a folder that cannot take a result of this name, before any work is spent."""
    if not folder.is_dir():
        nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
        if not nearest.is_dir() or not os.access(nearest, os.W_OK):
            raise InputError(f"{nearest}: this is no folder to write in; choose another --out.")
        return
    ours = our_files(folder, name)
    _refuse_others(folder, files, ours)
    for source in filter(os.path.isfile, inputs):
        if any(source.samefile(folder / file) for file in ours):
            raise InputError(f"{source}: this input would be replaced; choose another --out.")


@contextmanager
def whole_folder(folder: Path, name: str) -> Iterator[Path]:
    """Yield a scratch folder, whose files reach `folder` only if the block succeeds."""
    with writing(folder), _scratch_for(folder) as scratch:
        (new := scratch / "new").mkdir()
        yield new
        files = sorted(path for path in new.rglob("*") if path.is_file())
        record = {path.relative_to(new).as_posix(): digest(path) for path in files}
        (new / MANIFEST).write_text(
            json.dumps({"result": name, "files": record}, indent=1), "utf-8"
        )
        if folder.is_dir():
            _swap(folder, scratch, list(record), our_files(folder, name))
        else:
            new.rename(folder)


def our_files(folder: Path, name: str) -> list[str]:
    """The files of an earlier result of this name that nobody has changed since."""
    try:
        manifest = json.loads((folder / MANIFEST).read_text("utf-8"))
        recorded = dict(manifest["files"]) if manifest["result"] == name else {}
    except (OSError, ValueError, KeyError, TypeError):
        return []
    inside = folder.resolve()
    return [
        file
        for file, expected in recorded.items()
        if (path := inside / file).is_file() and path.resolve() == path
        if path.is_relative_to(inside) and digest(path) == expected
    ]


def changed_files(folder: Path) -> list[str]:
    """Those that are no longer as they were written. One that is gone raises an OSError."""
    recorded = dict(json.loads((folder / MANIFEST).read_text("utf-8"))["files"])
    return [file for file, expected in recorded.items() if digest(folder / file) != expected]


@contextmanager
def sole_writer(folder: Path) -> Iterator[None]:
    """Keep a second run out of the folder. The lock ends with its process, however that ends."""
    from filelock import FileLock, Timeout  # slow to import

    with ExitStack() as held:
        try:
            held.enter_context(FileLock(folder / _LOCK, timeout=0))
        except Timeout:
            raise InputError(
                f"{folder}: another run is writing here. Wait for it, or choose another --out."
            ) from None
        except (OSError, NotImplementedError):
            pass  # some network disks have no locks
        yield


def _scratch_for(folder: Path) -> AbstractContextManager[Path]:
    if folder.is_dir():
        clear_abandoned(folder.parent)  # where the run that made the folder had its scratch
        return scratch_in(folder)
    folder.parent.mkdir(parents=True, exist_ok=True)
    return scratch_in(folder.parent)


def _refuse_others(folder: Path, files: Iterable[str], ours: list[str]) -> None:
    for file in files:
        if file not in ours and os.path.lexists(folder / file):
            raise InputError(
                f"{folder / file}: this file is yours, or another command's, and would be "
                "overwritten. Move it, or choose another --out."
            )


def _swap(folder: Path, scratch: Path, files: list[str], ours: list[str]) -> None:
    """Move the old files out and the new ones in; on any failure, move them all back.

    A manifest leaves last and comes first, so that what a killed run leaves is known to be ours.
    """
    _refuse_others(folder, files, ours)
    old = [*ours, MANIFEST] if (folder / MANIFEST).exists() else ours
    moves = [(folder / file, scratch / "old" / file) for file in old]
    moves += [(scratch / "new" / file, folder / file) for file in (MANIFEST, *files)]
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.rename(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            with suppress(OSError):
                target.rename(source)
        raise
