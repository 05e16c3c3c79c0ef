"""A stock file: TOML that names a stock's data, model and priors."""

import re
import tomllib
from pathlib import Path
from typing import TYPE_CHECKING, Any

from melsy.tables import read_text
from priors.errors import InputError, located

if TYPE_CHECKING:
    from melsy.sources.readers.stock_keys import StockFile

_ASSIGNMENT = re.compile(r"""^\s*(\[priors[\w.]*\]|[a-z_.]+\s*=\s*["'{\d])""", re.MULTILINE)


def is_stock_file(head: str) -> bool:
    """Whether the first line that is not a comment is TOML."""
    lines = (
        line for line in head.splitlines() if line.strip() and not line.lstrip().startswith("#")
    )
    first = next(lines, "")
    return bool(_ASSIGNMENT.match(first) or re.search(r"^\s*data\s*=", head, re.MULTILINE))


def read_stock_file(path: Path) -> "StockFile":
    """The file's settings, with its paths made relative to where the command runs."""
    from melsy.sources.readers.stock_keys import validate  # pydantic is slow to import

    with located(path):
        stock = validate(parse_toml(read_text(path)))
        paths = {key: getattr(stock, key) for key in ("data", "index", "se", "history")}
        beside = {key: path.parent / name.replace("\\", "/") for key, name in paths.items() if name}
        for key, file in beside.items():
            if not file.is_file():
                raise InputError(
                    f"{key} is {paths[key]!r}, and there is no file at {file}. "
                    "Paths start from the stock file's folder."
                )
        return stock.model_copy(update={key: str(file) for key, file in beside.items()})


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
