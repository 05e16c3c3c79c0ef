"""Bayesian decision theory for the buffer between a fishery's limit and its target.

Each function mirrors the command of its name, and takes that command's flags as keywords.
"""

# ruff: noqa: E402 - Ctrl-C is seen to before any import that takes time
import _signal  # type: ignore[import-not-found]  # unlike `signal`, it is already loaded
import os
import sys


def _stop(*_: object) -> None:
    """Ctrl-C before or after `melsy.cli.main`, when there is nothing to tidy."""
    try:
        os.write(2, b"Interrupted.\n")
    finally:
        os._exit(130)


# Only as the command, `melsy` or `python -m melsy`: a program that imports us keeps its Ctrl-C.
_PROGRAM = "".join(sys.orig_argv[-len(sys.argv) :][:1]).replace("\\", "/").rpartition("/")[2]
if _PROGRAM in ("melsy", "melsy.exe") and _signal.getsignal(_signal.SIGINT) != _signal.SIG_IGN:
    _signal.signal(_signal.SIGINT, _stop)

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

__all__ = [
    "Finding",
    "InputError",
    "Options",
    "UntrustedFit",
    "advise",
    "batch",
    "charts",
    "check",
    "compare",
    "derby",
    "elicit",
    "example",
    "fit",
    "halibut",
    "history",
    "implied",
    "model",
    "multiyear",
    "pool",
    "prices",
    "pstar",
    "rebuild",
    "scenarios",
    "simulate",
    "tier",
    "tradeoff",
    "value",
    "vulnerability",
]

# Loaded on first use, so that `melsy --help` need not wait for NumPy.
_HOMES = {"InputError": "priors.errors", "UntrustedFit": "melsy.sources.trust"}
_HOMES |= {"Finding": "priors.findings", "Options": "melsy.options"}
_HOMES |= {name: f"melsy.commands.{name}.command" for name in ("batch", "implied", "tier")}
_METHODS = ("derby", "halibut", "prices", "rebuild", "vulnerability")
_HOMES |= {name: f"melsy.methods.{name}.command" for name in _METHODS}


def _refuse_shadows() -> None:
    """A user's own priors.py would be imported in place of ours, with a baffling error."""
    home = Path(__file__).resolve().parents[1]
    for name in ("priors", "posteriors", "decision"):
        origin = getattr(find_spec(name), "origin", None)
        if origin and Path(origin).resolve() != (home / name / "__init__.py").resolve():
            raise ImportError(
                f"{origin} hides melsy's own package {name!r}, since Python finds it first. "
                f"Rename it, say to my_{name}, and start Python again."
            )


_refuse_shadows()


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("melsy")
    if name not in __all__:
        raise AttributeError(f"module 'melsy' has no attribute {name!r}")
    if name == "charts":
        return import_module("melsy.charts")
    return getattr(import_module(_HOMES.get(name, f"melsy.commands.{name}")), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
