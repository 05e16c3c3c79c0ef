"""The keys of a stock file, and their types. Both follow from the fields of `Options`."""

import re
from typing import Any, Literal, get_args, get_origin

from pydantic import ConfigDict, ValidationError, create_model

from melsy.options import Options, SourceKind
from melsy.options.keywords import keywords
from melsy.options.values import Numbers, Roles, Tabular
from priors.errors import InputError, check_choice

_DATA = SourceKind.TABLE | SourceKind.OUTPUT | SourceKind.SAVED  # what `data` may name
_KEYS = {one.name: one.kind for one in keywords(Options) if one.is_key and one.kinds & _DATA}
# Python may give these in more forms than TOML can.
_IN_TOML: dict[Any, Any] = {
    Tabular: str | None,
    Roles: str | dict[str, Any] | None,
    Numbers: float | list[float] | None,
    _KEYS["priors"]: dict[str, Any] | None,
    _KEYS["model"]: str | None,  # a slip is named later, with the near one
}
_FIELDS: dict[str, Any] = {key: (_IN_TOML.get(kind, kind), None) for key, kind in _KEYS.items()}
_StockFile = create_model(
    "StockFile", __config__=ConfigDict(strict=True), data=(str, ...), **_FIELDS
)
PATHS = ("data", *(key for key, kind in _KEYS.items() if kind == Tabular))


def _as_meant(key: str, value: Any) -> Any:
    """A choice in any case, and a plain number in quotes."""
    if not isinstance(value, str) or key == "data":
        return value
    if any(get_origin(part) is Literal for part in get_args(_KEYS[key])):
        return value.strip().lower()
    if str not in get_args(_FIELDS[key][0]) and re.fullmatch(r"\s*\d+(\.\d+)?\s*", value):
        return float(value) if "." in value else int(value)
    return value


def validate(settings: dict[str, Any]) -> dict[str, Any]:
    priors = settings.get("priors")
    for key, value in priors.items() if isinstance(priors, dict) else ():
        is_prior = isinstance(value, dict) and key in ("shape", "status")
        if key in _StockFile.model_fields and not is_prior:
            raise InputError(f"{key} stands under [priors]; move it above that line.")
    for key in settings:
        check_choice("key", key, _StockFile.model_fields)
    if not settings.get("data"):
        raise InputError('it names no data; add a line such as data = "catch_and_index.csv".')
    try:
        stock = _StockFile.model_validate({k: _as_meant(k, x) for k, x in settings.items()})
    except ValidationError as error:
        first = error.errors()[0]
        key, fault = str(first["loc"][0]), first["msg"].replace("Input should", "it must")
        raise InputError(f"{key} is {settings[key]!r}; {fault}.") from None
    return stock.model_dump(exclude_none=True)
