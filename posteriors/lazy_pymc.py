"""PyMC and PyTensor, imported when first used. They take seconds, and only a fit needs them."""

import atexit
import os
import shutil
import sys
import tempfile
import warnings
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any


class _Lazy:
    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # doctest and the like look for these, and need no import
            raise AttributeError(name)
        return getattr(_imported(self._module), name)


pm: Any = _Lazy("pymc")
pt: Any = _Lazy("pytensor.tensor")
pytensor: Any = _Lazy("pytensor")


@cache
def _imported(module: str) -> ModuleType:
    if "pytensor" not in sys.modules:
        _replace_unwritable_folders()
    with warnings.catch_warnings(action="ignore"):  # ArviZ 0.23 announces its successor
        return import_module(module)


def _replace_unwritable_folders() -> None:
    """PyTensor and ArviZ 0.23 write under the home folder on import, and fail if they cannot."""
    if os.name == "nt":  # there they use a folder of the system's, which is always writable
        return
    if not _is_writable("~/.pytensor"):
        flags = os.environ.get("PYTENSOR_FLAGS", "")  # a user's own come later, and so prevail
        os.environ["PYTENSOR_FLAGS"] = f'base_compiledir="{_scratch_folder()}",{flags}'
    if not _is_writable(os.environ.get("XDG_CACHE_HOME") or "~/.cache"):
        os.environ["XDG_CACHE_HOME"] = os.environ["MPLCONFIGDIR"] = _scratch_folder()


def _is_writable(folder: str) -> bool:
    folder = os.path.expanduser(folder)  # noqa: PTH111
    try:
        os.makedirs(folder, exist_ok=True)  # noqa: PTH103
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _scratch_folder() -> str:
    folder = tempfile.mkdtemp(prefix="melsy-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
