"""`melsy example`: list the bundled examples, or copy one out to edit."""

import filecmp
import os
from contextlib import ExitStack
from pathlib import Path

from melsy import examples
from melsy.calling import command
from melsy.disk.files import whole_file, writing
from melsy.disk.scratch import clear_abandoned
from melsy.options.files import ExampleOptions
from melsy.results.example import Examples
from priors.errors import InputError


@command(ExampleOptions)
def example(name: str | None = None, directory: str | os.PathLike[str] | None = None) -> Examples:
    if name is None:
        return Examples({name: one.about for name, one in examples.EXAMPLES.items()})
    folder = Path(directory or ".")
    copies = {source: folder / source.name for source in examples.files(name)}
    clear_abandoned(folder)
    missing = {source: copy for source, copy in copies.items() if not os.path.lexists(copy)}
    for source, copy in copies.items():
        # A run that was killed may have copied only some of the files.
        is_resumed = missing and copy.is_file() and filecmp.cmp(source, copy, shallow=False)
        if source not in missing and not is_resumed:
            raise InputError(f"{copy}: this file exists, and was left alone. Name another folder.")
    with writing(folder), ExitStack() as written:  # none is in place until all are written
        folder.mkdir(parents=True, exist_ok=True)
        for source, copy in missing.items():
            written.enter_context(whole_file(copy)).write_bytes(source.read_bytes())
    return Examples({name: examples.EXAMPLES[name].about}, tuple(copies.values()))
