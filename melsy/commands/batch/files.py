"""Which of the files and folders that a user names hold stocks."""

import os
import re
from collections.abc import Collection, Sequence
from pathlib import Path

from melsy.sources.readers.programs.stan import is_stan
from melsy.sources.readers.stock_file import is_stock_file, read_stock_file
from melsy.tables import read_head
from priors.errors import InputError, some_of
from priors.findings import Finding

_DOCUMENTS = {".md", ".pdf", ".png", ".jpg", ".html", ".docx", ".pptx"}
_SCRIPTS = {".r", ".rmd", ".py", ".ipynb"}
_BETWEEN_NAMES = re.compile(r"""["'\u2018-\u201d=/\\#\n]""")  # with a word processor's quotes


def find_files(sources: Sequence[str]) -> tuple[list[str], list[Finding]]:
    """Each file once, as the user named it, and notes on what was passed over."""
    files, notes = dict[str, str](), list[Finding]()
    for source in sources:
        named = _in_folder(Path(source), notes) if os.path.isdir(source) else [source]  # noqa: PTH112
        files |= {os.path.realpath(file): file for file in named}
    tables = {os.path.realpath(table) for file in files.values() for table in _tables(file, files)}
    if passed := [source for source in sources if os.path.realpath(source) in tables]:
        notes.append(
            Finding.warning(
                "as_read",
                f"These were read only through the stock files that name them: {some_of(passed)}.",
            )
        )
    kept = [file for path, file in files.items() if path not in tables]
    if len(chains := [file for file in kept if is_stan(_head(file))]) > 1:
        notes.append(
            Finding.warning(
                "guess",
                f"Each of Stan's files was taken as a stock: {some_of(chains)}. Join the chains of "
                "one run first, with melsy fit CHAIN... -o STOCK.nc.",
            )
        )
    return kept, notes


def _in_folder(folder: Path, notes: list[Finding]) -> list[str]:
    entries = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    others = [p for p in entries if p.is_dir() or p.suffix.lower() in _DOCUMENTS | _SCRIPTS]
    if names := ", ".join(path.name for path in others):
        notes.append(
            Finding.warning("left_out", f"{folder}: passed over folders and documents: {names}.")
        )
    return [str(path) for path in entries if path not in others]


def _tables(file: str, among: Collection[str]) -> list[str]:
    """The tables that a stock file names. Alone they would be fitted, without its priors."""
    if not is_stock_file(text := _head(file)[:20_000]):
        return []
    try:
        stock = read_stock_file(Path(file))
    except (InputError, OSError):  # its own turn will say what is wrong
        words = {word.strip() for word in _BETWEEN_NAMES.split(text)}
        return [path for path in among if Path(path).name in words - {Path(file).name}]
    return [str(value) for value in stock.values() if isinstance(value, Path)]


def _head(file: str) -> str:
    try:
        return read_head(file)
    except InputError:
        return ""
