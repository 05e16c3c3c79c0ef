"""`melsy example`: list the bundled examples, or copy one out to edit."""

import os
import shutil
from pathlib import Path

from melsy import examples
from melsy.calling import command
from melsy.disk.files import unwritable, whole_file
from melsy.options.files import ExampleOptions
from melsy.results.example import Examples
from priors.errors import InputError


@command(ExampleOptions)
def example(name: str | None = None, directory: str | os.PathLike[str] | None = None) -> Examples:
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
