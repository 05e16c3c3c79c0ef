"""From what a user typed to a file."""

import os
from pathlib import Path

from melsy import examples
from priors.errors import InputError, suggestion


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
