"""A quota file: TOML that holds the coefficients of a linear-quadratic quota rule."""

import re
from dataclasses import MISSING, dataclass, fields
from pathlib import Path

from decision.information.quota_rule import QuotaRule
from melsy.sources.readers.stock_file import parse_toml
from melsy.tables import read_text
from priors.errors import InputError, check_choice, check_range, located

_NEEDED = [field.name for field in fields(QuotaRule) if field.default is MISSING]
_MARK = re.compile(rf"^\s*({'|'.join(_NEEDED[1:])})\s*[=:]", re.MULTILINE | re.IGNORECASE)
_LARGEST_BYTES = 100_000


@dataclass(frozen=True)
class QuotaFile:
    name: str
    rule: QuotaRule
    stock_sd: float | None


def is_quota_file(path: Path) -> bool:
    try:
        return path.stat().st_size < _LARGEST_BYTES and bool(_MARK.search(read_text(path)))
    except InputError:  # not text, so it is another reader's to explain
        return False


def read_quota_file(path: Path, horizon: int | None = None) -> QuotaFile:
    """`horizon` overrides the file's."""
    with located(path):
        given = parse_toml(read_text(path)) | ({} if horizon is None else {"horizon": horizon})
        for key in given:
            check_choice("key", key, [*_NEEDED, "horizon", "name", "stock_sd"])
        if missing := [key for key in _NEEDED if key not in given]:
            raise InputError(
                f"it lacks {', '.join(missing)}. Add each; melsy example halibut-quota shows how."
            )
        name, sd = str(given.pop("name", "") or path.stem), given.pop("stock_sd", None)
        if sd is not None:
            check_range("stock_sd", sd, at_least=0, below=1e30)
        return QuotaFile(name, QuotaRule(**given), sd)
