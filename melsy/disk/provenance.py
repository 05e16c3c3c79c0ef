"""The record that lets advice be traced and repeated: inputs, priors, seed and versions."""

import hashlib
import platform
from collections.abc import Iterable
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from melsy.disk.files import digest

_PACKAGES = ("melsy", "numpy", "scipy", "xarray", "arviz", "pymc", "pytensor", "nutpie")


def fingerprints(paths: Iterable[Path]) -> list[dict[str, str]]:
    return [{"file": path.name, "sha256": digest(path)} for path in paths]


@cache
def versions() -> dict[str, str | None]:
    def installed(package: str) -> str | None:
        try:
            return version(package)
        except PackageNotFoundError:
            return None

    return {"python": platform.python_version(), **{name: installed(name) for name in _PACKAGES}}


@cache
def code_version() -> str:
    """A hash of melsy's own source, which changes even where its version number does not."""
    root, whole = Path(__file__).parents[1], hashlib.sha256()
    for package in ("melsy", "decision", "posteriors", "priors"):
        for path in sorted((root / package).rglob("*.py"), key=Path.as_posix):
            whole.update(path.read_text(encoding="utf-8").encode())
    return whole.hexdigest()
