"""A posterior that has been saved."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from decision.limits.means import Means, fmsy_means
from melsy.results.base import Result
from melsy.text.notes import describe, prior_grids, source_note
from melsy.text.summary import Summary
from posteriors.diagnostics import Diagnostics, diagnose
from posteriors.draws import Draws
from priors.findings import Finding


@dataclass(frozen=True, repr=False)
class Saved(Result):
    """What the command line says of a posterior that it has saved."""

    stock: str | None
    file: Path
    fmsy: Means
    diagnostics: Diagnostics
    source: Mapping[str, Any]
    findings: tuple[Finding, ...]

    @classmethod
    def of(cls, draws: Draws, file: Path) -> "Saved":
        means, warnings = fmsy_means(draws)
        return cls(
            draws.stock, file, means, diagnose(draws), draws.origin, draws.findings + warnings
        )

    def summary(self) -> Summary:
        return Summary(
            self.stock or "Posterior",
            f"Saved to {self.file}, which any command takes as its SOURCE.",
            prior_grids(self.source),
            [source_note(self.source), describe(self.diagnostics)],
        )
