"""The command line. It loads nothing numerical until a command runs."""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout

from cyclopts import App, CycloptsError

from melsy.cli.flags import build
from melsy.cli.help import help_for
from melsy.cli.interrupts import interruptible
from melsy.cli.statuses import BAD_INPUT, CLOSED_PIPE, INTERRUPTED
from melsy.cli.streams import GuardedStream


def __getattr__(name: str) -> App:
    """`app` has every command. A run builds only its own."""
    if name != "app":
        raise AttributeError(f"module 'melsy.cli' has no attribute {name!r}")
    return build()


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    if "numpy" not in sys.modules:
        # Our arrays are too small to gain from threads, whose sums also round differently.
        os.environ.update(OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    if arguments is None:  # most of a run is imports, which make many objects and no garbage
        gc.disable()
    out, err = GuardedStream(sys.stdout), GuardedStream(sys.stderr)
    try:
        with redirect_stdout(out), redirect_stderr(err), interruptible():
            return _delivered(_run(list(sys.argv[1:] if arguments is None else arguments)), out)
    except KeyboardInterrupt:
        err.write("Interrupted.\n")
        return INTERRUPTED
    finally:
        out.flush()
        err.flush()
        if arguments is None:  # the process is ending, and a last sweep for garbage takes 0.3 s
            gc.freeze()


def _run(words: list[str]) -> int:
    if text := help_for(words):
        sys.stdout.write(text)
        return 0
    try:
        return build(words[0])(words, exit_on_error=False) or 0
    except CycloptsError:
        return BAD_INPUT


def _delivered(status: int, out: GuardedStream) -> int:
    """The status of a run, given what became of its output."""
    out.flush()
    if out.failure is None:
        return status
    if out.has_lost_its_reader:  # as with `| head`, which is no error to speak of
        return status or CLOSED_PIPE
    from melsy.disk.files import unwritable

    sys.stderr.write(f"Error: {unwritable('standard output', out.failure)}\n")
    return BAD_INPUT
