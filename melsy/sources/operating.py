"""From a SOURCE to the true stock of a closed loop, and the rates that its manager works from."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from decision.age_structured.model import LifeHistory
from decision.closed_loop.age_errors import errors_of, spread_over_ages
from decision.closed_loop.ages import schedule_of
from decision.closed_loop.truth import Truth, truth_of_draws
from melsy.disk.provenance import fingerprints
from melsy.options import Options, SourceKind, flag, not_for, unused_by
from melsy.options.testing import SimulateOptions
from melsy.sources.flags import seed_of
from melsy.sources.loading import Source, as_list, identify, settle
from melsy.sources.paths import locate
from melsy.sources.readers.ages import AGE_COLUMNS, AgeData, has_mortality, read_ages
from melsy.sources.readers.life_histories import LifeHistories
from melsy.sources.readers.projection import is_projection_file, read_projection
from melsy.sources.readers.recruits import with_recruits
from melsy.tables import is_workbook, limits
from melsy.tables.frames import is_columns
from melsy.tables.given import read_tabular
from posteriors.fitting import Progress
from priors.errors import InputError, check_choice, located
from priors.findings import Finding

DRAWS, AGE_DRAWS = 5000, 250


@dataclass(frozen=True)
class _Ages:
    """MSY falls at the F that leaves `spr`. `ratio` and `life` are a life history's."""

    data: AgeData
    origin: Mapping[str, Any]
    spr: float = 0.35
    ratio: float | None = None
    life: LifeHistory | None = None


def true_stock(
    source: Source, asked: SimulateOptions, options: Options, progress: Progress
) -> Truth:
    if ages := _age_data(source, options):
        _refuse_unused(asked, SourceKind.AGES | SourceKind.LOOP)
        return _by_age(ages, asked, options)
    found = identify(source, options)
    if isinstance(found, LifeHistories):
        _refuse_unused(asked, found.kind | SourceKind.LOOP)
        unused = unused_by(options, found.kind, also=SourceKind.LOOP)
        found = replace(found, findings=(*found.findings, *unused))
        return _by_age(_one_life(found, asked.stock), asked, options)
    _refuse_unused(asked, SourceKind.DRAWS)
    sd = 0.0 if options.no_process_error else asked.process_sd
    return truth_of_draws(settle(found, options, progress), asked.draws or DRAWS, sd)


def _by_age(ages: _Ages, asked: SimulateOptions, options: Options) -> Truth:
    data, notes = ages.data, []
    schedule, recruits = data.schedule, 1.0
    if data.recruitments is None:
        schedule = replace(schedule, numbers=None)
        notes.append(
            Finding.warning(
                "assumption",
                "With no recruitments, the stock starts at B_MSY and catch is per recruit.",
            )
        )
    else:
        recruits = float(data.recruitments.mean())
    errors = errors_of(schedule, data.recruitments, ages.life, asked.assessment_cv)
    stated: dict[str, Any] = {
        "recruitment_sd": asked.recruitment_sd,
        "abundance_cv": options.cv_abundance,
    }
    if options.cv_process is not None:
        stated["survival_cv"] = options.cv_process * spread_over_ages(schedule)
    errors = replace(errors, **{key: x for key, x in stated.items() if x is not None})
    if options.no_process_error:
        errors = replace(errors, recruitment_sd=0.0, survival_cv=0.0)
    with located(data.name):
        size = asked.draws or AGE_DRAWS
        model = errors.stock(schedule, size, recruits, ages.spr, seed_of(options))
    described = f"{data.name}, with steepness {model.steepness:.3f}, {errors}"
    rates = model.fmsy, model.fmsy * (ages.ratio or schedule.rate_at(0.4) / schedule.rate_at(0.35))
    return Truth(
        model,
        *rates,
        stock=options.name or data.stock,
        origin={**ages.origin, "description": described},
        findings=(*data.findings, *notes),
        depletion_at_msy=ages.spr,
        cost=schedule.mortality.size,
    )


def _age_data(source: Source, options: Options) -> _Ages | None:
    sources = as_list(source)
    if len(sources) != 1:
        return None
    path = locate(sources[0]) if isinstance(sources[0], str | os.PathLike) else None
    if path and path.stat().st_size > limits.STREAM_FROM_BYTES:
        return None
    if not (path or is_columns(sources[0])):
        return None
    try:
        table = None
        if not (path and is_projection_file(path)):
            table = read_tabular(path or sources[0], sheet=options.sheet, expect=AGE_COLUMNS)
    except InputError:
        return None  # some other kind of file, whose own reader will speak
    if table is None:
        assert path is not None
        data = read_projection(path)
    elif table.find("age") and table.find("selectivity", "sel"):
        data = read_ages(table, options.natural_mortality, 1)
    else:
        return None
    data = with_recruits(data, options.recruits)
    unused = unused_by(options, SourceKind.AGES, also=SourceKind.LOOP)
    if table is None or has_mortality(table):
        unused += options.unused("natural_mortality", because="the file gives M by age")
    if not (path and is_workbook(path)):
        unused += options.unused("sheet", because="the source is no workbook")
    return _Ages(
        replace(data, findings=(*data.findings, *unused)),
        {"inputs": fingerprints([path] if path else [])},
    )


def _one_life(table: LifeHistories, name: str | None) -> _Ages:
    stocks = {stock.name: stock for stock in table.stocks}
    if name is None and len(stocks) > 1:
        raise InputError(
            f"{table.name}: it holds {len(stocks)} stocks; choose one, as in "
            f'--stock "{table.stocks[0].name}".'
        )
    check_choice("stock", name := name or table.stocks[0].name, stocks)
    if (life := stocks[name].life) is None:
        raise InputError(stocks[name].error)
    ages, fmsy = schedule_of(life), -np.log1p(-life.fmsy)  # the row's rate is discrete
    spr = ages.per_recruit(fmsy) / ages.per_recruit(0)
    data = AgeData(table.name, name, ages, findings=table.findings)
    return _Ages(data, {}, spr, stocks[name].ratio, life)


def _refuse_unused(asked: SimulateOptions, kinds: SourceKind) -> None:
    if unused := not_for(asked, kinds):
        raise InputError(
            f"{flag(unused[0].name)} has no meaning for this kind of SOURCE; leave it out."
        )
