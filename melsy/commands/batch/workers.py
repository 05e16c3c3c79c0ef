"""Where the work is done: in local processes, or on a dask.distributed cluster.

`run` calls a function with an argument and an empty folder, and leaves what it wrote in `folder`.
"""

import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import contextmanager
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from melsy.disk.provenance import code_version
from priors.errors import InputError

T = TypeVar("T")
ATTEMPTS = 3
PATIENCE = 120  # seconds for a cluster to get workers again
_LOOK = 2  # seconds between looks at it
_LOST = "its worker died each time that it was tried. It may need more memory: run it alone."


class Local:
    """Each worker is a pool of one, so that a stock which kills its worker takes no other along."""

    def __init__(self, count: int | None) -> None:
        import loky

        self.count = count or loky.cpu_count()
        self._pools: list[Any] = []
        self._idle: SimpleQueue[Any] = SimpleQueue()
        self.is_closed = False

    def run(self, function: Callable[[Any, Path], T], argument: Any, folder: Path) -> T:
        from loky import BrokenProcessPool

        for _ in range(ATTEMPTS):
            pool = self._take()
            folder.mkdir()
            try:
                with _ctrl_c_blocked():  # the first call starts the worker
                    future = pool.submit(function, argument, folder)
                result = future.result()
            except BrokenProcessPool:
                shutil.rmtree(folder)
                continue
            self._idle.put(pool)
            return result
        raise InputError(_LOST)

    def close(self) -> None:
        self.is_closed = True
        for pool in self._pools:
            pool.shutdown(kill_workers=True)

    def _take(self) -> Any:
        from loky import ProcessPoolExecutor

        if self.is_closed:
            raise InterruptedError("the run was stopped")
        try:
            return self._idle.get_nowait()
        except Empty:
            pool = ProcessPoolExecutor(1, initializer=_follow_parent, initargs=(os.getpid(),))
            self._pools.append(pool)
            return pool


class Cluster:
    """The scheduler itself gives a lost worker's task to another."""

    is_closed = _is_deserted = False

    def __init__(self, address: str, count: int | None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs dask.distributed; in melsy's folder, pip install '.[cluster]'."
            ) from None
        try:
            self._client = Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no scheduler answers at {address} ({error}); check it.") from None
        if not (threads := self._client.nthreads()):
            self.close()
            raise InputError(f"the scheduler at {address} has no workers; start some.")
        self._address = address
        self.count = count or sum(threads.values()) + 1

    def run(self, function: Callable[[Any, Path], T], argument: Any, folder: Path) -> T:
        from distributed import KilledWorker

        # Bound together, or dask would take the argument apart in search of its own tasks.
        call = _FarCall(function, argument, code_version())
        try:
            result, files = self._result_of(call)
        except KilledWorker:
            raise InputError(_LOST) from None
        except Exception as error:
            if isinstance(error, CancelledError) or self._client.status != "running":
                raise InputError(self._stopped("was lost")) from None
            raise
        _unpack(files, folder)
        return result

    def close(self) -> None:
        self.is_closed = True
        self._client.close()

    def _result_of(self, call: "_FarCall") -> Any:
        """Left to itself, dask waits for ever for a scheduler or for workers that have gone."""
        done, future, deserted = threading.Event(), None, 0
        while not self._is_deserted:
            if self._client.status != "running":
                raise CancelledError
            if future is None:
                future = self._client.submit(call, pure=False)
                future.add_done_callback(lambda _: done.set())
            if done.wait(_LOOK):
                return future.result()
            deserted = 0 if self._client.nthreads() else deserted + _LOOK
            self._is_deserted |= deserted >= PATIENCE
        raise InputError(self._stopped(f"had no workers for {PATIENCE} s"))

    def _stopped(self, what: str) -> str:
        return f"the scheduler at {self._address} {what}. Mend that, and run this again."


class _FarCall:
    """A call on a machine that shares no disk, and may have other code."""

    def __init__(self, function: Callable[[Any, Path], Any], argument: Any, version: str) -> None:
        self.function, self.argument, self.version = function, argument, version

    def __call__(self) -> tuple[Any, dict[str, bytes]]:
        if code_version() != self.version:
            raise InputError("its worker runs another version of melsy; install the same one.")
        with tempfile.TemporaryDirectory(prefix="melsy-") as name:
            result = self.function(self.argument, folder := Path(name))
            paths = (path for path in folder.rglob("*") if path.is_file())
            return result, {p.relative_to(folder).as_posix(): p.read_bytes() for p in paths}


def _unpack(files: Mapping[str, bytes], folder: Path) -> None:
    folder.mkdir()
    for name, content in files.items():
        if not (path := folder / name).resolve().is_relative_to(folder.resolve()):
            raise InputError(f"a worker sent a file named {name!r}; check the cluster.")
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)


@contextmanager
def _ctrl_c_blocked() -> Iterator[None]:
    """A worker inherits this, and so prints no traceback. The run itself stops its workers."""
    if sys.platform == "win32":
        yield
    else:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _follow_parent(parent: int) -> None:
    """A run that is killed outright must not leave its workers behind."""

    def watch() -> None:
        if sys.platform == "win32":  # where an orphan keeps its parent's number
            import _winapi

            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
        else:
            while os.getppid() == parent:
                time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows, nothing was inherited
    threading.Thread(target=watch, daemon=True).start()
