"""The keys of a stock file, and their types."""

import re
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from priors.errors import InputError, check_choice


class StockFile(BaseModel):
    """Every key but `data` may be left out. docs/stock-file.md explains each."""

    model_config = ConfigDict(strict=True, frozen=True)

    data: str
    index: str | None = None
    se: str | None = None
    use: str | dict[str, Any] | None = None
    sheet: str | None = None
    name: str | None = None
    units: str | None = None
    model: str | None = None
    region: str | None = None
    no_model_error: bool | None = None
    engine: Literal["pymc", "nuts", "exact"] | None = None
    shape: str | float | None = None
    year: int | None = None
    interim_catch: float | list[float] | None = None
    natural_mortality: float | None = None
    catch_log_sd: float | None = None
    catch_cv: float | None = None
    nuisance: Literal["profile", "integrate"] | None = None
    seed: int | None = None
    max_seconds: float | None = None
    timing: float | dict[str, float] | None = None
    priors: dict[str, Any] = {}
    column: str | None = None
    burn_in: int | None = None
    biomass: float | None = None
    status: float | None = None
    rate: Literal["fraction", "instantaneous"] | None = None
    last_catch: float | None = None
    extra_cv: float | None = None
    history: str | None = None
    history_sd: float | None = None
    years_ahead: int | None = None


_CHOICES = ("model", "engine", "nuisance", "rate")
_NUMBERS = (
    *("year", "interim_catch", "natural_mortality", "catch_log_sd", "seed", "timing"),
    *("burn_in", "biomass", "status", "last_catch", "extra_cv", "max_seconds"),
    *("history_sd", "years_ahead", "catch_cv"),
)


def _as_meant(key: str, value: Any) -> Any:
    """A choice in any case, and a plain number in quotes."""
    if isinstance(value, str) and key in _CHOICES:
        return value.strip().lower()
    if isinstance(value, str) and key in _NUMBERS and re.fullmatch(r"\s*\d+(\.\d+)?\s*", value):
        return float(value) if "." in value else int(value)
    return value


def validate(settings: dict[str, Any]) -> StockFile:
    priors = settings.get("priors")
    for key, value in priors.items() if isinstance(priors, dict) else ():
        is_prior = isinstance(value, dict) and key in ("shape", "status")
        if key in StockFile.model_fields and not is_prior:
            raise InputError(f"{key} stands under [priors]; move it above that line.")
    for key in settings:
        check_choice("key", key, StockFile.model_fields)
    if not settings.get("data"):
        raise InputError('it names no data; add a line such as data = "catch_and_index.csv".')
    try:
        return StockFile.model_validate({k: _as_meant(k, x) for k, x in settings.items()})
    except ValidationError as error:
        first = error.errors()[0]
        key, mend = str(first["loc"][0]), first["msg"].replace("Input should", "it must")
        raise InputError(f"{key} is {settings[key]!r}; {mend}.") from None
