"""A stock file: TOML that names a stock's data, model and priors."""

import re
import tomllib
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from melsy.tables import read_text
from priors.errors import InputError, check_choice, located

_ASSIGNMENT = re.compile(r"""^\s*(\[priors[\w.]*\]|[a-z_.]+\s*=\s*["'{\d])""", re.MULTILINE)


class StockFile(BaseModel):
    """Every key but `data` may be left out. docs/stock-file.md explains each."""

    model_config = ConfigDict(strict=True, frozen=True)

    data: str
    index: str | None = None
    se: str | None = None
    sheet: str | None = None
    name: str | None = None
    model: Literal["catch-driven", "constant-rate"] | None = None
    engine: Literal["pymc", "exact"] | None = None
    shape: str | float | None = None
    natural_mortality: float | None = None
    catch_log_sd: float | None = None
    nuisance: Literal["profile", "integrate"] | None = None
    seed: int | None = None
    timing: float | dict[str, float] | None = None
    priors: dict[str, Any] = {}


def is_stock_file(head: str) -> bool:
    """Whether the first line that is not a comment is TOML."""
    lines = (
        line for line in head.splitlines() if line.strip() and not line.lstrip().startswith("#")
    )
    first = next(lines, "")
    return bool(_ASSIGNMENT.match(first) or re.search(r"^\s*data\s*=", head, re.MULTILINE))


def read_stock_file(path: Path) -> StockFile:
    """The file's settings, with its paths made relative to where the command runs."""
    with located(path):
        stock = _validate(parse_toml(read_text(path)))
        paths = {key: getattr(stock, key) for key in ("data", "index", "se")}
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


def _validate(settings: dict[str, Any]) -> StockFile:
    priors = settings.get("priors")
    for key in set(StockFile.model_fields) & set(priors if isinstance(priors, dict) else ()):
        raise InputError(f"{key} stands under [priors]; move it above that line.")
    for key in settings:
        check_choice("key", key, StockFile.model_fields)
    if not settings.get("data"):
        raise InputError('it names no data; add a line such as data = "catch_and_index.csv".')
    try:
        return StockFile.model_validate(settings)
    except ValidationError as error:
        first = error.errors()[0]
        key, mend = str(first["loc"][0]), first["msg"].replace("Input should", "it must")
        raise InputError(f"{key} is {settings[key]!r}; {mend}.") from None
