"""`melsy fit`: a posterior to reuse."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from decision.means import Means, fmsy_means
from melsy import storage
from melsy.options import Options
from melsy.output.files import check_writable
from melsy.output.result import Result, Summary
from melsy.provenance import prior_grids, source_note
from melsy.sources import Source
from melsy.sources.loading import identify, input_files, settle
from melsy.sources.trust import describe
from posteriors.diagnostics import Diagnostics, diagnose
from posteriors.draws import Draws
from posteriors.fitting import Progress, quiet
from priors.errors import InputError


@dataclass(frozen=True, repr=False)
class Saved(Result):
    """What the command line says of a posterior that it has saved."""

    stock: str | None
    file: Path
    fmsy: Means
    diagnostics: Diagnostics
    source: Mapping[str, Any]
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, draws: Draws, file: Path) -> "Saved":
        means, warnings = fmsy_means(draws)
        return cls(
            draws.stock, file, means, diagnose(draws), draws.origin, draws.warnings + warnings
        )

    def summary(self) -> Summary:
        return Summary(
            self.stock or "Posterior",
            f"Saved to {self.file}, which any command takes as its SOURCE.",
            prior_grids(self.source),
            [source_note(self.source), describe(self.diagnostics)],
        )


def fit(
    source: Source = None,
    output: str | os.PathLike[str] | None = None,
    *,
    progress: Progress = quiet,
    **options: Any,
) -> Draws:
    """The posterior for `source`, saved as NetCDF at `output` if that is given.

    `options` are the command line's flags, such as `model="constant-rate"`.
    """
    chosen = Options.of(options)
    found = identify(source, chosen)
    if output is not None:
        _check_output(Path(output), input_files(source, found))
    draws = settle(found, chosen, progress)
    if output is not None:
        storage.save(draws, Path(output))
    return draws


def _check_output(path: Path, inputs: list[Path]) -> None:
    check_writable(path, inputs)
    if path.is_file() and path.stat().st_size and path.suffix != ".nc":
        raise InputError(f"{path}: this file exists and is not a .nc file; choose another name.")
