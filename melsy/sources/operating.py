"""From a SOURCE to the true stock of a closed loop, and the rates that its manager works from."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from decision.closed_loop.ages import RECRUITMENT_SD, AgeStock, schedule_of
from decision.closed_loop.biomass import BiomassStock
from decision.closed_loop.loop import OperatingModel
from decision.dynamics import Dynamics
from decision.tier_one import tier1
from melsy.options import Options, flag
from melsy.provenance import fingerprints
from melsy.readers.ages import AGE_COLUMNS, AgeData, read_ages
from melsy.readers.life_histories import LifeHistories
from melsy.readers.projection import is_projection, read_projection
from melsy.sources.loading import Source, as_list, load_any, locate
from melsy.tables import is_workbook, limits, read_head, read_table
from posteriors.diagnostics import diagnose
from posteriors.draws import Draws
from posteriors.fitting import Progress
from priors.errors import InputError, check_choice, located

DRAWS, AGE_DRAWS = 5000, 250


@dataclass(frozen=True)
class Truth:
    """`limit` and `target` are the tier's full rates. Each draw and year costs `cost` steps."""

    model: OperatingModel
    limit: float
    target: float
    stock: str | None
    origin: Mapping[str, Any]
    warnings: tuple[str, ...]
    cost: int = 1
    inflation: float = 1.0


def true_stock(
    source: Source, size: int | None, own: Mapping[str, Any], options: Options, progress: Progress
) -> Truth:
    """`own` holds those of `stock`, `process_sd` and `recruitment_sd` that were given."""
    if data := _age_data(source, options):
        return _by_age(data, size, own, options, reads=("recruitment_sd",))
    found = load_any(source, options, progress)
    if isinstance(found, Draws):
        _refuse_unread(own, ("process_sd",))
        sd = 0.0 if options.no_process_error else own.get("process_sd")
        return _by_draw(found, size or DRAWS, sd)
    data, spr = _one_life(found, own.get("stock"))
    return _by_age(data, size, own, options, spr, reads=("recruitment_sd", "stock"))


def _by_draw(draws: Draws, size: int, process_sd: float | None) -> Truth:
    model, rule = BiomassStock(Dynamics.of(draws, size, process_sd)), tier1(draws)
    if process_sd == 0:
        model.includes = model.includes[:-1]
    ess, means = diagnose(draws).ess, rule.fmsy
    warnings = (*draws.warnings, *rule.fmsy_warnings)
    truth = Truth(model, means.arithmetic, means.harmonic, draws.stock, draws.origin, warnings)
    return replace(truth, inflation=(1 + size / ess) ** 0.5) if ess else truth


def _by_age(
    found: tuple[AgeData, Mapping[str, Any]],
    size: int | None,
    own: Mapping[str, Any],
    options: Options,
    spr: float = 0.35,
    *,
    reads: tuple[str, ...],
) -> Truth:
    _refuse_unread(own, reads)
    (data, origin), notes = found, []
    schedule, recruits = data.schedule, 1.0
    if data.recruitments is None:
        schedule = replace(schedule, numbers=None)
        notes.append("With no recruitments, the stock starts at B_MSY and catch is per recruit.")
    else:
        recruits = float(data.recruitments.mean())
    sd = 0.0 if options.no_process_error else own.get("recruitment_sd", RECRUITMENT_SD)
    with located(data.name):
        model = AgeStock(schedule, size or AGE_DRAWS, recruits=recruits, spr=spr, recruitment_sd=sd)
    unread = ("biomass", "status", "rate", "shape", "model", "engine", "column", "cv_process")
    notes += options.unused(*unread, "cv_abundance", because="the stock is age-structured")
    described = f"{data.name}, with steepness {model.steepness:.3f} and σ_R {sd:g}"
    rates = model.fmsy, min(schedule.rate_at(0.4), model.fmsy)
    warnings, cost = (*data.warnings, *notes), schedule.mortality.size
    return Truth(model, *rates, data.stock, {**origin, "description": described}, warnings, cost)


def _age_data(source: Source, options: Options) -> tuple[AgeData, Mapping[str, Any]] | None:
    sources = as_list(source)
    if len(sources) != 1 or not isinstance(sources[0], str | os.PathLike):
        return None
    path = locate(sources[0])
    if path.stat().st_size > limits.STREAM_FROM_BYTES:
        return None
    try:
        is_program_input = not is_workbook(path) and is_projection(read_head(path))
        table = (
            None if is_program_input else read_table(path, sheet=options.sheet, expect=AGE_COLUMNS)
        )
    except InputError:
        return None  # some other kind of file, whose own reader will speak
    origin = {"inputs": fingerprints([path])}
    if table is None:
        return read_projection(path), origin
    if table.find("age") and table.find("selectivity", "sel"):
        return read_ages(table, options.natural_mortality, 1), origin
    return None


def _one_life(
    table: LifeHistories, name: str | None
) -> tuple[tuple[AgeData, Mapping[str, Any]], float]:
    stocks = {stock.name: stock for stock in table.stocks}
    if name is None and len(stocks) > 1:
        raise InputError(
            f"{table.name}: it holds {len(stocks)} stocks; choose one, as in "
            f'--stock "{table.stocks[0].name}".'
        )
    check_choice("stock", name := name or table.stocks[0].name, stocks)
    if (life := stocks[name].life) is None:
        raise InputError(stocks[name].error)
    return (AgeData(table.name, name, schedule_of(life), warnings=table.warnings), {}), life.spr_msy


def _refuse_unread(own: Mapping[str, Any], reads: tuple[str, ...]) -> None:
    for name in own.keys() - set(reads):
        raise InputError(f"{flag(name)} has no meaning for this kind of SOURCE; leave it out.")
