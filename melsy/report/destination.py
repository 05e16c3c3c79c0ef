"""Where a command's report goes, checked before the work and written after it."""

import os
import shlex
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self, TypeVar

from melsy.disk.folders import check_folder, whole_folder
from melsy.options import flag
from melsy.report.parts import Sections

R = TypeVar("R")
_IS_WINDOWS = os.name == "nt"  # whose shells know no single quotes
_REPEATED = ("where", "rule")  # given once for each value
_POSITIONAL = ("number", "source", "table")


@dataclass(frozen=True)
class Destination:
    """`name` is that of the JSON file. A folder is reused only for a result of the same name."""

    folder: Path | None
    name: str
    command: str

    @classmethod
    def of(cls, command: str, arguments: Mapping[str, Any]) -> Self:
        """From a command's name and all its arguments, which hold `out`."""
        given = dict(arguments)
        out = given.pop("out")
        name = "advice" if command in ("advise", "check") else command
        if out is None:
            return cls(None, name, "")
        values = [item for value in given.values() for item in _listed(value)]
        inputs = [Path(value) for value in values if isinstance(value, str | Path)]
        check_folder(Path(out), name, inputs, files=("report.html", f"{name}.json"))
        return cls(Path(out), name, command_line(command, given))

    def write(self, result: R, sections: Sections | None = None) -> R:
        if self.folder is not None:
            from melsy.report.contents import write_contents  # charts are slow to import

            with whole_folder(self.folder, self.name) as scratch:
                write_contents(scratch, result, self.name, self.command, sections=sections)
        return result


def command_line(command: str, given: Mapping[str, Any]) -> str:
    words = ["melsy", command]
    words += [_word(item) for name in _POSITIONAL for item in _listed(given.get(name))]
    for name, value in given.items():
        if name not in _POSITIONAL and value is not None and value is not False:
            items = [_word(item) for item in _listed(value)]
            texts = items if name in _REPEATED else [",".join(items)]
            words += [flag(name)] if value is True else [f"{flag(name)}={text}" for text in texts]
    return subprocess.list2cmdline(words) if _IS_WINDOWS else shlex.join(words)


def _listed(value: Any) -> list[Any]:
    return [] if value is None else list(value) if isinstance(value, list | tuple) else [value]


def _word(value: Any) -> str:
    is_plain = isinstance(value, str | int | float | Path)
    return str(value) if is_plain else f"<{type(value).__name__} given in Python>"
