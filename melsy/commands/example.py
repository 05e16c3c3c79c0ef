"""`melsy example`: list the bundled examples, or copy one out to edit."""

import os
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from melsy import examples
from melsy.output.files import unwritable, whole_file
from melsy.output.result import Grid, Result, Summary
from priors.errors import InputError


@dataclass(frozen=True, repr=False)
class Examples(Result):
    """What each example is, and the files copied, if any."""

    examples: Mapping[str, str]
    files: tuple[Path, ...] = ()
    warnings: tuple[str, ...] = ()

    def summary(self) -> Summary:
        if self.files:
            copied = ", ".join(map(str, self.files))
            (about,) = self.examples.values()
            return Summary(about, f"Copied {copied}. The first is the SOURCE.")
        grid = Grid("", ("Name", "What it is"), list(self.examples.items()), labels=2)
        return Summary(
            "Examples", "Use a name as SOURCE, or copy it: melsy example NAME DIR", [grid]
        )


def example(name: str | None = None, directory: str | os.PathLike[str] | None = None) -> Examples:
    """List the examples; or copy one into `directory`, by default the current one."""
    if name is None:
        return Examples({name: one.about for name, one in examples.EXAMPLES.items()})
    folder = Path(directory or ".")
    copies = {source: folder / source.name for source in examples.files(name)}
    for copy in copies.values():
        if os.path.lexists(copy):
            raise InputError(f"{copy}: this file exists, and was left alone. Name another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(folder, error) from None
    for source, copy in copies.items():
        with whole_file(copy) as scratch:
            shutil.copyfile(source, scratch)
    return Examples({name: examples.EXAMPLES[name].about}, tuple(copies.values()))
