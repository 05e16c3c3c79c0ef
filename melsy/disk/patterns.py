"""Patterns such as *.rds, which the shells of Windows leave to the program."""

import glob
import os
from pathlib import Path
from typing import Any


def expanded(source: Any) -> Any:
    """A source, or a list of them, with each pattern replaced by its files, in order."""
    if isinstance(source, list | tuple):
        return [file for one in source for file in _matches(one)]
    found = _matches(source)
    return found if found[1:] else found[0]


def _matches(source: Any) -> list[Any]:
    if not _is_pattern(source) or os.path.lexists(source):
        return [source]
    # Brackets may be a pattern, or a part of a folder's name.
    name = os.fspath(source)
    found = glob.glob(name) or glob.glob(name.replace("[", "[[]"))  # noqa: PTH207
    return sorted(x for x in found if not Path(x).name.startswith("~$")) or [source]


def _is_pattern(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) and bool(set("*?[") & set(os.fspath(source)))
