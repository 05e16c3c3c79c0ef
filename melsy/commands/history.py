"""`melsy history`: assessments' real error, from how later ones revised them."""

import math
import os
from pathlib import Path

from melsy.calling import command
from melsy.disk.files import check_writable, whole_file
from melsy.disk.provenance import versions
from melsy.options.history import HistoryOptions
from melsy.report.parts import Section
from melsy.results.history import AssessmentHistory, GroupHistory, PooledHistory, StockHistory
from melsy.sources.history import HISTORY_FORMAT, Measured, measure
from melsy.sources.paths import locate
from melsy.sources.tables import TableSource
from posteriors.assessments.fit import ErrorFit
from posteriors.assessments.revisions import Record
from posteriors.settings import DEFAULT_SEED, Progress, quiet
from priors.errors import InputError, check_count
from priors.findings import Finding

DEFAULT_HORIZON = 5
_LONGEST_HORIZON = 100


def _sections(result: AssessmentHistory) -> list[Section]:
    from melsy.report.history import history_sections  # charts are slow to import

    return history_sections(result)


@command(HistoryOptions, _sections)
def history(
    table: TableSource, *, asked: HistoryOptions, progress: Progress = quiet
) -> AssessmentHistory:
    years = DEFAULT_HORIZON if asked.horizon is None else asked.horizon
    horizon = check_count("--horizon", years, 1, _LONGEST_HORIZON)
    if asked.output is not None:
        _check_output(Path(asked.output), table, asked)
    seed = DEFAULT_SEED if asked.seed is None else asked.seed
    found = measure(
        table,
        region=asked.region,
        sheet=asked.sheet,
        seed=seed,
        force=asked.force,
        progress=progress,
    )
    result = _answer(found, horizon, _unused_region(found, asked.region))
    if asked.output is not None:
        with whole_file(Path(asked.output)) as scratch:
            scratch.write_text(result.to_json() + "\n", encoding="utf-8")
    return result


def _check_output(path: Path, table: TableSource, asked: HistoryOptions) -> None:
    check_writable(path, [locate(table)] if isinstance(table, str | os.PathLike) else [])
    if path.is_file() and path.stat().st_size and path.suffix != ".json":
        raise InputError(f"{path}: this file exists and is not a .json file; choose another name.")
    if asked.out is not None and path.resolve().is_relative_to(Path(asked.out).resolve()):
        raise InputError(
            f"{path}: --out replaces that folder, and saves history.json in it anyway."
        )


def _unused_region(found: Measured, region: str | None) -> tuple[Finding, ...]:
    if region is None or len(found.past.groups) < len(found.past.records):
        return ()
    return (
        Finding.warning(
            "unused_option", "--region was not used: the file gives every stock's group."
        ),
    )


def _answer(found: Measured, horizon: int, findings: tuple[Finding, ...]) -> AssessmentHistory:
    fit, records = found.fit, found.past.records
    sampling = {"sampler": fit.sampler, "seed": fit.seed, "versions": versions()}
    return AssessmentHistory(
        history_format=HISTORY_FORMAT,
        horizon=horizon,
        pooled=PooledHistory(
            *fit.pooled_sigma(), *fit.estimate("persistence"), fit.estimate("degrees").median
        ),
        groups=tuple(_group(fit, group) for group in fit.groups),
        rows=tuple(_row(fit, record, horizon) for record in records),
        left_out=tuple(remark for record in records for remark in record.left_out),
        changes=tuple(remark for record in records for remark in record.changes),
        diagnostics=fit.diagnostics,
        problems=fit.problems,
        source={**found.past.source, **sampling},
        findings=(*found.findings, *findings),
        records=records,
    )


def _group(fit: ErrorFit, group: str) -> GroupHistory:
    stocks = sum(fit.group_of[stock] == group for stock in fit.fitted)
    return GroupHistory(group, stocks, *fit.group_sigma(group))


def _row(fit: ErrorFit, record: Record, horizon: int) -> StockHistory:
    sigma, limit = fit.sigma(record.stock), fit.revision_limit(record.stock, horizon)
    return StockHistory(
        stock=record.stock,
        group=fit.group_of[record.stock],
        quantity="ofl" if record.is_of_ofl else "biomass",
        assessments=sum(len(run.assessments) for run in record.compared)
        or min(len(record.runs), 1),
        revisions=sum(len(run.revisions) for run in record.compared),
        sigma=sigma.median,
        sigma_interval=sigma.interval,
        revision_interval=(-limit, limit),
        later_over_latest=(math.exp(-limit), math.exp(limit)),
    )
