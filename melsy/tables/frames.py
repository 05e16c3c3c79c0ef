"""Tables that Python hands over: a DataFrame, or a dict of columns."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from priors.errors import InputError


def is_columns(given: Any) -> bool:
    """Whether this is a table by year, by age or by stock, and so holds no draws."""
    if not isinstance(given, pd.DataFrame | Mapping):
        return False
    names = [*given, *given.index.names] if isinstance(given, pd.DataFrame) else given
    plain = {str(name).strip().lower() for name in names}
    is_by_stock = plain & {"stock", "species"} and not any("msy" in name for name in plain)
    return bool(plain & {"year", "yr", "age"} or is_by_stock)


def as_frame(given: Any, name: str) -> pd.DataFrame:
    """With any index of years, chains or draws as a column."""
    if isinstance(given, pd.Series):
        given = given.to_frame(given.name or "index")
    if isinstance(given, Mapping):
        given = _from_columns(given, name)
    if not isinstance(given, pd.DataFrame):
        raise InputError(f"a {type(given).__name__} is not a table; give a path or a DataFrame.")
    levels = [level for level in given.index.names if level]
    if any(str(level).lower() in ("chain", "draw", "year", "age") for level in levels):
        return given.reset_index([level for level in levels if level not in given.columns])
    return given


def _from_columns(columns: Mapping[str, Any], name: str) -> pd.DataFrame:
    """By position: pandas would align Series by their own labels, and fill the gaps."""
    lists = {key: list(x) for key, x in columns.items() if pd.api.types.is_list_like(x)}
    if len({len(values) for values in lists.values()}) != 1:
        sizes = ", ".join(f"{key} has {len(values)}" for key, values in lists.items()) or "none has"
        raise InputError(
            f"{name}: its columns need as many values each, and {sizes}. Write None where a year "
            "has no value."
        )
    return pd.DataFrame({**columns, **lists})
