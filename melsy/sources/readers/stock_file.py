"""A stock file: TOML that names a stock's data, model and priors."""

import re
import tomllib
from pathlib import Path
from typing import Any

from melsy.tables import read_text
from priors.errors import InputError, located

_ASSIGNMENT = re.compile(r"""^\s*(\[priors[\w.]*\]|[a-z_.]+\s*=\s*["'{\d])""", re.MULTILINE)


def is_stock_file(head: str) -> bool:
    """Whether the first line that is not a comment is TOML."""
    lines = (
        line for line in head.splitlines() if line.strip() and not line.lstrip().startswith("#")
    )
    first = next(lines, "")
    return bool(_ASSIGNMENT.match(first) or re.search(r"^\s*data\s*=", head, re.MULTILINE))


def read_stock_file(path: Path) -> dict[str, Any]:
    """The file's settings, with each path as a `Path` from where the command runs."""
    from melsy.sources.readers.stock_keys import PATHS, validate  # pydantic is slow to import

    with located(path):
        stock = validate(parse_toml(read_text(path)))
        files = {
            key: path.parent / stock[key].replace("\\", "/") for key in PATHS if stock.get(key)
        }
        for key, file in files.items():
            if not file.is_file():
                raise InputError(
                    f"{key} is {stock[key]!r}, and there is no file at {file}. "
                    "Paths start from the stock file's folder."
                )
        return stock | files


def parse_toml(text: str) -> dict[str, Any]:
    lines = text.splitlines()
    try:
        return tomllib.loads("\n".join(lines) + "\n")
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        shown = f" in {lines[int(place[1]) - 1].strip()!r}" if place else ""
        raise InputError(
            f'{error}{shown}. Write key = value, with text in straight quotes ("cod"), decimal '
            "points in numbers, and / between folders."
        ) from None
