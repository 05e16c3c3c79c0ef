"""Any value as strict JSON's types."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from priors.findings import Finding, texts

JSON_FORMAT = 1
NOT_IN_JSON = {"json": False}  # as a field's metadata


def plain(value: Any) -> Any:
    """As strict JSON's types. What is not a finite number becomes null."""
    if type(value) is float:  # by far the commonest
        return value if math.isfinite(value) else None
    if value is None or type(value) in (str, int, bool):
        return value
    if is_dataclass(value):
        return {name: plain(getattr(value, name)) for name in _keys(type(value))}  # type: ignore[arg-type]
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return str(value) if isinstance(value, Path | str) else value


def findings_in_json(findings: Sequence[Finding]) -> dict[str, Any]:
    """The two keys that list them: as text, and with their codes."""
    return {"warnings": list(texts(findings)), "findings": plain(findings)}


@cache
def _keys(kind: Any) -> list[str]:
    """Findings stand as their text. Only a whole result adds their codes."""
    names = (field.name for field in fields(kind) if field.metadata.get("json", True))
    return ["warnings" if name == "findings" else name for name in names]
