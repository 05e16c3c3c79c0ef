"""From a SOURCE and its flags to draws that can be trusted."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from decision.limits.doubts import doubts
from decision.limits.size_error import rows_of
from decision.limits.tier_one import tier1_figures
from melsy.options import Options, SourceKind, numbers, unused_by
from melsy.sources import kinds
from melsy.sources.flags import apply_flags, check_flags, mortality_moves_prior, typed_estimate
from melsy.sources.job import Job
from melsy.sources.paths import locate
from melsy.sources.pymc_job import PymcJob
from melsy.sources.readers.life_histories import LifeHistories
from melsy.sources.readers.specifications import Specifications
from melsy.sources.readers.stock_file import read_stock_file
from melsy.sources.reuse import reused
from melsy.sources.trust import trusted
from melsy.sources.uncertainty import with_history_read
from posteriors.draws import Draws
from posteriors.fitting import Progress, quiet
from posteriors.pooling import pool
from priors.errors import InputError
from priors.findings import Finding

Source = Any  # a name or path, Draws, a Series, a model, a table, arrays, or a list of these


@dataclass(frozen=True)
class Runs:
    """Sources to be pooled, once each has become draws."""

    parts: tuple["Identified", ...]
    weights: list[float]


Identified = Draws | Job | PymcJob | Runs | LifeHistories | Specifications


def load(source: Source, options: Options, progress: Progress = quiet) -> Draws:
    """The draws that `source` holds or leads to, fitting it if need be."""
    return settle(identify(source, options), options, progress)


def as_draws(source: Source) -> Draws:
    """A result's own draws, or those of a source with no flags."""
    held = getattr(source, "draws", source)
    return held if isinstance(held, Draws) else load(source, Options())


def settle_any(found: Identified, options: Options, progress: Progress) -> Draws | LifeHistories:
    if isinstance(found, LifeHistories):
        unused = unused_by(options, found.kind)
        return replace(found, findings=(*found.findings, *unused), extra_cv=options.extra_cv or 0)
    return settle(found, options, progress)


def settle(found: Identified, options: Options, progress: Progress) -> Draws:
    """Fit what must be fitted, add what the flags supply, and refuse what cannot be trusted."""
    if isinstance(found, LifeHistories):
        by_age = "melsy tier 3, " if found.kind is SourceKind.PROJECTION else ""
        raise InputError(
            f"{found.name}: this holds life histories, which have no distribution of F_MSY. "
            f"Give it to {by_age}melsy tradeoff or melsy implied."
        )
    if isinstance(found, Specifications):
        raise InputError(
            f"{found.table.name}: this is a table of OFL and ABC by stock or year, and its rows "
            "are not draws. Give it to melsy implied or melsy tradeoff."
        )
    if needs_history(found, options):
        options = with_history_read(options)
    if isinstance(found, Runs):
        runs = [settle(part, options, progress) for part in found.parts]
        return pool(runs, found.weights).with_warnings(*_doubts_of_each(runs, found.weights))
    if isinstance(found, Job):
        check_flags(replace(options, shape=None))
        draws = found.run(progress).with_warnings(*mortality_moves_prior(found.model, options))
    elif isinstance(found, PymcJob):
        check_flags(replace(options, rate=None))
        draws = found.run(progress)
    else:
        draws = reused(found, options)
    return trusted(apply_flags(draws, options), force=options.force)


def needs_history(found: Identified, options: Options) -> bool:
    """Whether past assessments would be used. They take a while to fit."""
    if isinstance(found, Runs):
        return any(needs_history(part, options) for part in found.parts)
    if options.biomass is not None:
        return True
    if isinstance(found, Job):
        return found.needs_history
    return not isinstance(found, Draws) or "whole" in rows_of(found)


def _doubts_of_each(runs: list[Draws], weights: list[float]) -> list[Finding]:
    """A pool holds no series, so each run's doubts are found before it is pooled."""
    return [
        doubt.about(f"Run {number}")
        for number, (run, weight) in enumerate(zip(runs, weights, strict=True), start=1)
        if weight
        for doubt in doubts(run, tier1_figures(run).max_abc)
    ]


def identify(source: Source, options: Options) -> Identified:
    """Read and check a source, but fit nothing."""
    sources = as_list(source)
    if not sources:
        return typed_estimate(options)
    if options.fmsy is not None:
        raise InputError("--fmsy stands in for a SOURCE; give one or the other.")
    if options.weights is not None:
        weights = numbers("--weights", options.weights)
        if len(weights) != len(sources):
            raise InputError(
                f"--weights has {len(weights)} numbers for {len(sources)} sources; give one each."
            )
        return Runs(tuple(_one(part, options) for part in sources), weights)
    if len(sources) > 1:
        paths = [locate(one) for one in sources if isinstance(one, str | os.PathLike)]
        if len(paths) == len(sources) and (run := kinds.from_chains(paths, options)):
            return run
        if tables := _council_tables(sources, options):
            return tables
        raise InputError(
            f"there are {len(sources)} sources. To pool them, give one weight each with "
            "--weights; for separate tables of index and errors, use --index and --se."
        )
    return _one(sources[0], options)


def _council_tables(sources: list[Source], options: Options) -> Specifications | None:
    """Several councils' tables need no weights, since their stocks are added and not pooled."""
    try:
        first = _one(sources[0], options)
    except InputError:
        return None
    if not isinstance(first, Specifications):
        return None
    others = [_one(source, options) for source in sources[1:]]
    if len(tables := [x for x in others if isinstance(x, Specifications)]) < len(others):
        raise InputError(f"{first.table.name} is a council's table; give only such tables with it.")
    return replace(first, others=tables)


def as_list(source: Source) -> list[Source]:
    if source is None:
        return []
    if not isinstance(source, list | tuple):
        return [source]
    is_draws = source and all(isinstance(item, int | float | np.number) for item in source)
    return [np.array(source)] if is_draws else list(source)


def input_files(source: Source, found: Identified) -> list[Path]:
    """Every file that was read, which no output may replace."""
    named = [locate(one) for one in as_list(source) if isinstance(one, str | os.PathLike)]
    parts = found.parts if isinstance(found, Runs) else (found,)
    data = [read_stock_file(path)["data"] for path in named if kinds.is_a_stock_file(path)]
    return [
        *named,
        *data,
        *(path for part in parts if isinstance(part, Job) for path in part.inputs),
    ]


def _one(source: Source, options: Options) -> Identified:
    if isinstance(source, str | os.PathLike):
        return kinds.from_file(locate(source), options)
    from melsy.sources.objects import from_object  # it imports pandas and xarray

    return from_object(source, options)
