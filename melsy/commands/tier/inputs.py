"""The flags given to a tier: checked, handed out by name, and reported if never asked for."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from melsy.disk.provenance import fingerprints
from melsy.options import Options, flag
from melsy.sources.paths import locate
from melsy.sources.readers.programs.text_files import refuse_as_table
from melsy.sources.tables import open_table
from melsy.tables import Table
from priors.errors import InputError, check_range
from priors.findings import Finding

_RATE = {"above": 0, "at_most": 20}
_SIZE = {"above": 0, "at_most": 1e18}
_CV = {"at_least": 0, "below": 10}
_RANGES: dict[str, dict[str, Any]] = {
    **dict.fromkeys(("fmsy", "f40", "f35", "f30", "gamma"), _RATE),
    **dict.fromkeys(("biomass", "spawning_biomass", "bmsy", "b40", "recruitment"), _SIZE),
    **dict.fromkeys(("cv", "fmsy_cv", "cv_process", "cv_abundance"), _CV),
    "extra_cv": {"at_least": 0, "at_most": 2},
    **{name: {"at_least": 0} for name in ("status", "mean_catch", "seed")},
    "natural_mortality": {"above": 0, "at_most": 5},
    "depletion": {"at_least": 0, "at_most": 3},
    "spawning_month": {"at_least": 1, "below": 13},
    "mating_delay": {"at_least": 0, "at_most": 1},
    "p_star": {"above": 0, "at_most": 0.5},
    "draws": {"at_least": 1000, "at_most": 10_000_000},
}


class TierInputs:
    """`warnings` go to standard error, and `notes` under the table."""

    def __init__(self, number: int, rule: str, source: Any, flags: dict[str, Any]) -> None:
        self.number, self.rule, self.source = number, rule, source
        self.given = {name: x for name, x in flags.items() if x is not None and x is not False}
        for name, value in self.given.items():
            if name in _RANGES:
                check_range(flag(name), value, **_RANGES[name])
        self.findings: list[Finding] = []
        self.notes: list[str] = []
        self._asked: set[str] = set()

    @property
    def title(self) -> str:
        versions = {"current": "", "crab": " for crab"}
        return f"Tier {self.number}" + versions.get(self.rule, f" under the {self.rule} rule")

    def get(self, name: str, default: Any = None) -> Any:
        self._asked.add(name)
        return self.given.get(name, default)

    def options(self, *names: str) -> Options:
        """The named options for a SOURCE; or, with no names, all of them."""
        wanted = names or vars(Options())
        return Options(**{name: self.get(name) for name in wanted if name in self.given}).checked()

    def need(self, *names: str, instead: str = "") -> list[Any]:
        if missing := [flag(name) for name in names if name not in self.given]:
            other = f"; or, in place of {instead}" if instead else ""
            raise InputError(f"{self.title} needs {' and '.join(missing)}{other}.")
        return [self.get(name) for name in names]

    def trial(self) -> "TierInputs":
        """The same flags, for a calculation whose remarks are not wanted."""
        return TierInputs(self.number, self.rule, self.source, self.given)

    def unused(self) -> list[Finding]:
        return [
            Finding.warning(
                "unused_option",
                f"{flag(name)} was not used: with these inputs, {self.title} has no need of it.",
            )
            for name in self.given
            if name not in self._asked
        ]

    @property
    def path(self) -> Path | None:
        return Path(self.source) if isinstance(self.source, str | os.PathLike) else None

    @property
    def stock(self) -> str | None:
        return (
            self.get("name") or self.given.get("group") or (self.path.stem if self.path else None)
        )

    @property
    def origin(self) -> dict[str, Any]:
        return {"inputs": fingerprints([locate(self.path)] if self.path else [])}

    def table(self, expect: Sequence[str]) -> Table:
        if self.path:
            refuse_as_table(locate(self.path), self.title)
        return open_table(self.source, sheet=self.get("sheet"), expect=expect)[0]

    def years(self) -> list[int] | None:
        """`--years`, from spans and single years such as 1978-1995,1998."""
        if (given := self.get("years")) is None:
            return None
        parts = given.split(",") if isinstance(given, str) else pd.Series(given).tolist()
        return sorted({year for part in parts for year in _span(str(part), given)})


def _span(text: str, given: Any) -> range:
    found = re.fullmatch(r"\s*(\d{4})\s*(?:[-–:]\s*(\d{4})\s*)?", text)
    if not found or not (years := range(int(found[1]), int(found[2] or found[1]) + 1)):
        raise InputError(f"--years is {given!r}; write years or spans, such as 1978-1995,1998.")
    return years
