"""Finding the fits among an R file's objects, and choosing the one to read."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import pandas as pd

from melsy.options import Options
from melsy.sources.readers.programs import names
from melsy.sources.readers.programs.columns import Columns
from melsy.sources.readers.programs.draws import read_draws
from melsy.sources.readers.programs.r import (
    age_structured,
    jabba_fit,
    samplers,
    sdreport,
    summaries,
)
from melsy.sources.readers.programs.r.objects import SavedObject, within
from melsy.sources.readers.programs.r_data import RFile
from posteriors.draws import Draws
from priors.errors import InputError, some_of
from priors.findings import Finding

_DEEPEST = 6
_FEWEST_DRAWS = 100  # beside a fit, a shorter column of F_MSY is likelier to run over years


class _Kind(NamedTuple):
    name: str
    is_one: Callable[[Any], bool]
    read: Callable[[SavedObject, Options], Draws]
    is_part: bool = False  # of a fit, so that it gives way to a whole one


_KINDS = (
    _Kind("a JABBA fit", jabba_fit.is_jabba, jabba_fit.read_jabba),
    _Kind("an sdreport", sdreport.is_sdreport, sdreport.read_sdreport),
    _Kind("r4ss's output", age_structured.is_r4ss, age_structured.read_r4ss),
    _Kind("BAM's output", age_structured.is_bam, age_structured.refuse_bam),
    _Kind("a JAGS or BUGS fit", samplers.is_bugs, samplers.read_bugs),
    _Kind("an adnuts fit", samplers.is_adnuts, samplers.read_adnuts),
    _Kind("an array of draws", samplers.is_array, samplers.read_array),
    _Kind("a list of chains", samplers.is_chain_list, samplers.read_chain_list),
    _Kind("WHAM's report", sdreport.is_wham_report, sdreport.refuse_wham_report, True),
    _Kind("a table of estimates", summaries.is_saved_summary, summaries.read_saved, True),
)


class _Fit(NamedTuple):
    kind: _Kind
    saved: SavedObject

    def holds(self, path: str) -> bool:
        return not self.saved.path or f"{path}$".startswith(f"{self.saved.path}$")

    def read(self, options: Options) -> Draws:
        """--column may name this fit, something within it, or both."""
        column = options.column
        if column and self.saved.path and self.holds(column):
            column = column[len(self.saved.path) + 1 :] or None
        if column and self.kind.read is not jabba_fit.read_jabba:
            column = column.rpartition("$")[2]
        return self.kind.read(self.saved, replace(options, column=column))


@dataclass(frozen=True)
class Held:
    """A file's fits, and the tables that lie outside them."""

    name: str
    fits: list[_Fit]
    tables: dict[str, pd.DataFrame]

    @classmethod
    def of(cls, file: RFile, name: str) -> Self:
        fits = list(_fits(SavedObject(file.content, name), 0))
        if not fits and not file.tables:
            raise InputError(
                f"{name}: it holds no data frame, named numbers or fit that can be read. Save "
                "those with saveRDS(); for rstan, save as.array(fit)."
            )
        outside = {k: x for k, x in file.long_tables.items() if not any(f.holds(k) for f in fits)}
        return cls(name, [fit for fit in fits if not fit.kind.is_part] or fits, outside)

    def read(self, options: Options) -> Draws | None:
        """None if the file holds no fit."""
        if not self.fits:
            return None
        column = options.column
        if named := [fit for fit in self.fits if column and fit.holds(column)]:
            return named[0].read(options)
        if self._has_own_draws(column):
            draws = read_tables(self.tables, self.name, options)
            return draws.with_warnings(*(() if column else self.passed_over()))
        if len(self.fits) > 1:
            listed = some_of([f"{fit.saved.path} ({fit.kind.name})" for fit in self.fits])
            raise InputError(
                f"{self.name}: it holds {len(self.fits)} fits: {listed}. Name one, as with "
                f"--column '{within(self.fits[0].saved.path, column or '').rstrip('$')}'."
            )
        return self.fits[0].read(options)

    def passed_over(self) -> list[Finding]:
        return [
            Finding.warning(
                "left_out",
                f"{self.name}: {fit.saved.path} is {fit.kind.name}, and was not used. To use it, "
                f"give --column '{fit.saved.path}'.",
            )
            for fit in self.fits[:3]
            if not fit.kind.is_part
        ]

    def _has_own_draws(self, column: str | None) -> bool:
        held = {name: x.size for name, x in _arrays(self.tables).items()}
        if column in held and "$" in column:
            return True
        fewest = 0 if self.fits[0].kind.is_part else _FEWEST_DRAWS
        long = [name for name, size in held.items() if size >= fewest]
        if column is None:
            return any(map(names.is_fmsy, long))
        return any(name.rpartition("$")[2].casefold() == column.casefold() for name in long)


def holds_a_fit(file: RFile) -> bool:
    return any(_fits(SavedObject(file.content, ""), 0))


def read_tables(tables: Mapping[str, pd.DataFrame], name: str, options: Options) -> Draws:
    """Draws from among several tables, whose columns are named as in `base$Fmsy`."""
    return read_draws(Columns.of_arrays(name, _arrays(tables)), options)


def _arrays(tables: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    return {
        within(path, column): table.iloc[:, i].to_numpy()
        for path, table in tables.items()
        for i, column in enumerate(table.columns)
    }


def _fits(saved: SavedObject, depth: int) -> Iterator[_Fit]:
    value = saved.content
    if kind := next((kind for kind in _KINDS if kind.is_one(value)), None):
        yield _Fit(kind, saved)
    elif isinstance(value, Mapping | list) and depth < _DEEPEST:
        for name, item in value.items() if isinstance(value, Mapping) else enumerate(value, 1):
            yield from _fits(SavedObject(item, saved.file, within(saved.path, name)), depth + 1)
