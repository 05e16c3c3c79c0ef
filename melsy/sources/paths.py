"""From what a user typed to a file."""

import glob
import os
from pathlib import Path
from typing import Any

from melsy import examples
from priors.errors import InputError, suggestion


def expanded(source: Any) -> Any:
    """With each pattern, such as *.rds, replaced by its files. Windows' shells leave that to us."""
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


def locate(source: str | os.PathLike[str]) -> Path:
    """A file of that name, or else the bundled example."""
    path, name = Path(source), os.fspath(source)
    if os.path.isfile(path):  # noqa: PTH113 - this one does not raise on an overlong name
        return path
    if name in examples.EXAMPLES:
        return examples.main_file(name)
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"{path}: this is a folder; give a file in it.")
    if "*" in name:
        raise InputError(f"{path}: no file matches this pattern. Check the folder and the ending.")
    hint = suggestion(name, examples.EXAMPLES).replace("Use one of", "The examples are")
    raise InputError(f"{path}: there is no such file or example. {hint}")
