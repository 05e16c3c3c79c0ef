"""The command line. It loads nothing numerical until a command runs."""

import gc
import os
import signal
import sys
from collections.abc import Sequence

from cyclopts import App, CycloptsError

from melsy.cli.flags import build
from melsy.cli.statuses import BAD_INPUT, INTERRUPTED


def __getattr__(name: str) -> App:
    """`app` has every command. A run builds only its own."""
    if name != "app":
        raise AttributeError(f"module 'melsy.cli' has no attribute {name!r}")
    return build()


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # an old Windows console has no ± or σ
    if "numpy" not in sys.modules:
        # Our arrays are too small to gain from threads, whose sums also round differently.
        os.environ.update(OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    if arguments is None:  # most of a run is imports, which make many objects and no garbage
        gc.disable()
    # So that a killed run tidies its scratch files, as an interrupted one does.
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        words = list(sys.argv[1:] if arguments is None else arguments)
        return build(words[0] if words else "")(words, exit_on_error=False) or 0
    except CycloptsError:
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)  # noqa: T201
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, before)
        if arguments is None:  # the process is ending, and a last sweep for garbage takes 0.3 s
            gc.freeze()
