"""Ctrl-C as a KeyboardInterrupt, whatever code it lands in."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from traceback import walk_stack
from types import FrameType
from typing import Any


@contextmanager
def interruptible() -> Iterator[None]:
    """SIGTERM counts as Ctrl-C, so that a terminated run tidies its scratch files too."""
    is_asked = False

    def interrupt(number: int, frame: FrameType | None) -> None:
        nonlocal is_asked
        is_repeated, is_asked = is_asked, True
        imports = [one for one, _ in walk_stack(frame) if one.f_code.co_name == "_find_and_load"]
        if is_repeated or not imports:
            raise KeyboardInterrupt
        # An extension that is stopped while it loads may print a traceback, go on, or crash.
        _interrupt_at("return", imports[-1])

    def unraisable(lost: Any) -> None:
        if isinstance(lost.exc_value, KeyboardInterrupt):  # in a finaliser or a callback
            _interrupt_at("line", sys._getframe(1))
        else:
            hook(lost)

    numbers = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) != signal.SIG_IGN]
    before = {number: signal.signal(number, interrupt) for number in numbers}
    hook, sys.unraisablehook = sys.unraisablehook, unraisable
    try:
        yield
    finally:
        sys.unraisablehook = hook
        for number, handler in before.items():
            signal.signal(number, handler)
        if is_asked:  # a library may have made another error of it
            raise KeyboardInterrupt


def _interrupt_at(moment: str, frame: FrameType) -> None:
    def trace(frame: FrameType, event: str, argument: Any) -> Any:
        if event in (moment, "return"):
            raise KeyboardInterrupt  # which also ends the tracing
        return trace

    frame.f_trace = trace
    sys.settrace(lambda *_: None)  # only this frame is traced
