"""A fit waiting to be run: a series, with a stock file's settings under the flags."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

import posteriors
from melsy.disk.cache import DiskCache
from melsy.disk.provenance import fingerprints, versions
from melsy.options import Options, SourceKind, catches, unused_flags
from melsy.options.keywords import keywords
from melsy.sources.flags import apply_flags
from melsy.sources.readers.series import read_series, stated_columns
from melsy.sources.readers.series.mortality import natural_mortality
from melsy.sources.readers.series.region import region, region_columns
from melsy.sources.trust import within_time
from melsy.tables import Table
from melsy.tables.given import read_tabular
from melsy.text.plain import plain
from posteriors.draws import Draws
from posteriors.fitting import DEFAULT_SEED, Engine, Fit, Progress
from posteriors.models import DEFAULT_MODEL, MODELS, Model
from posteriors.origin import Origin, PriorUsed
from posteriors.series import Series
from posteriors.shapes import ESTIMATE, FOX, parse_shape, shape_prior
from priors.errors import InputError, check_choice, located
from priors.families import log_sd_from_cv
from priors.findings import Finding
from priors.growth_rate import fmsy_from_r
from priors.regions import region_named
from priors.statements import Priors

ADVICE_YEAR = ("year", "interim_catch")
# These were released before M could be a column, and keep their answers.
_BLIND_TO_M_COLUMN = ("catch-driven", "constant-rate")


@dataclass(frozen=True)
class Job:
    model: Model
    engine: Engine = "pymc"
    seed: int = DEFAULT_SEED
    max_seconds: float | None = None
    stock: str | None = None
    inputs: tuple[Path, ...] = ()
    fingerprints: tuple[dict[str, str], ...] = ()
    findings: tuple[Finding, ...] = ()
    labels: Options = field(default_factory=Options)  # a stock file's, to be added to the draws

    @property
    def needs_history(self) -> bool:
        """Model error holds the error between assessments, unless the fit's biomass is replaced."""
        return self.model.region_in_force is None or self.labels.biomass is not None

    def run(self, progress: Progress) -> Draws:
        with within_time():
            draws = posteriors.fit(
                self.model,
                engine=self.engine,
                seed=self.seed,
                cache=DiskCache(),
                progress=progress,
                max_seconds=self.max_seconds,
            )
        assert draws.fit is not None
        origin: Origin = {**fit_record(draws.fit), "inputs": list(self.fingerprints)}
        draws = draws.replace(stock=self.stock, origin=origin).with_warnings(*self.findings)
        return apply_flags(draws, self.labels)


def job_from_table(
    table: Table, path: Path | None, options: Options, others: Mapping[str, Table] | None
) -> Job:
    settings = {"name": path.stem if path else None} | _settings(options)
    with located(table.name):
        return _job(table, settings, (path,) if path else (), others)


def job_from_series(series: Series, options: Options) -> Job:
    return _assemble(_timed(series, options.timing), _settings(options))


def job_from_model(model: Model, options: Options) -> Job:
    if options.given(*ADVICE_YEAR):
        model = model.advising_on(*advice_year(options.given(*ADVICE_YEAR)))
    return Job(model, **options.given("engine", "seed", "max_seconds"))


def _settings(options: Options) -> dict[str, Any]:
    """One that has the name of a model's field is handed to that model."""
    return options.given(*options.stated())


def advice_year(settings: Mapping[str, Any]) -> tuple[int | None, tuple[float, ...]]:
    """The year to advise on and the catches until then, from flags or a stock file."""
    catch = settings.get("interim_catch")
    return settings.get("year"), () if catch is None else catches("--interim-catch", catch)


def _job(
    table: Table,
    settings: dict[str, Any],
    inputs: tuple[Path, ...],
    given: Mapping[str, Table] | None = None,
) -> Job:
    others = {key: settings[key] for key in ("index", "se") if key in settings and not given}
    tables = given or {
        key: read_tabular(other, name=f"the {key} table", expect=("year",))
        for key, other in others.items()
    }
    series, notes = read_series(table, **tables, use=settings.get("use"))
    settings = settings | _mortality_column(table, settings) | _region_column(table, settings)
    timed = _timed(series, settings.get("timing"))
    for before, after in zip(series.indices, timed.indices, strict=True):
        if before.timings.any() and (before.timings != after.timings).any():
            table.note(
                f"the stock file's timing for {before.name!r}, {after.timing:g}, replaces the "
                f"table's {before.timings.mean():g}.",
                "replaced",
            )
    notes = list(dict.fromkeys([*notes, *table.notes]))
    job = _assemble(timed, settings)
    paths = (*inputs, *(Path(x) for x in others.values() if isinstance(x, str | os.PathLike)))
    job = replace(job, inputs=paths, fingerprints=tuple(fingerprints(paths)))
    return replace(job, findings=(*notes, *job.findings))


def _mortality_column(table: Table, settings: Mapping[str, Any]) -> dict[str, float]:
    """M from the table, unless a flag or the stock file has given one."""
    stated = stated_columns(table, settings.get("use"), "natural_mortality")
    if (found := natural_mortality(table, stated)) is None:
        return {}
    given, model = settings.get("natural_mortality"), settings.get("model")
    if given is None and model not in _BLIND_TO_M_COLUMN:
        return {"natural_mortality": found}
    if given is None:
        table.note(f"the {model} model takes M only from --natural-mortality, not from a column.")
    elif given != found:
        table.note(
            f"took {given:g} for natural mortality, in place of the table's {found:g}.", "replaced"
        )
    return {}


def _region_column(table: Table, settings: Mapping[str, Any]) -> dict[str, str]:
    """The table's region, unless a flag or the stock file has given one, or none is of use."""
    stated = stated_columns(table, settings.get("use"), "region")
    if not (columns := region_columns(table) if stated is None else stated):
        return {}
    is_default = settings.get("model", DEFAULT_MODEL) == DEFAULT_MODEL
    if "region" in settings or "no_model_error" in settings or not is_default:
        table.note("did not use the column of regions.", "left_out")
        return {}
    return {"region": found} if (found := region(table, columns)) else {}


def statements(priors: Any) -> dict[str, Any]:
    if isinstance(priors, Priors):
        return priors.stated()
    if not isinstance(priors, Mapping | None):
        raise InputError(f'priors is {priors!r}; write {{"fmsy": {{"median": 0.2, "cv": 0.5}}}}.')
    return dict(priors or {})


def _timed(series: Series, timing: float | Mapping[str, float] | None) -> Series:
    if timing is None:
        return series
    with located("timing"):
        by_name = (
            timing if isinstance(timing, Mapping) else dict.fromkeys(series.index_names, timing)
        )
        return series.with_timing(by_name)


def _with_catch_cv(series: Series, cv: float | None) -> tuple[Series, list[Finding]]:
    if cv is None:
        return series, []
    Options(catch_cv=cv).checked()  # a stock file's has not been yet
    note = Finding.note("replaced", f"A catch CV of {cv:g} takes the place of those in the data.")
    errors = np.full(series.years.size, log_sd_from_cv(cv))
    return replace(series, catch_log_se=errors), [] if series.catch_log_se is None else [note]


def _assemble(series: Series, settings: dict[str, Any]) -> Job:
    name = settings.get("model", DEFAULT_MODEL)
    check_choice("model", name, MODELS)
    kind = MODELS[name]
    takes = {one.name for one in fields(kind)}
    if "shape" not in takes and parse_shape(settings.get("shape", FOX)) != FOX:
        raise InputError(
            f"the shape is {settings['shape']!r}, and the {name} model has only the Fox shape; "
            "use --model varying-rate for another."
        )
    if "region" in settings:
        region_named(settings["region"])  # a slip is named, whichever the model
    if settings.get("no_model_error"):
        settings = settings | {"model_error": False}
    chosen = {key: settings[key] for key in takes - set(ADVICE_YEAR) if key in settings}
    chosen["priors"] = priors = Priors.from_statements(statements(settings.get("priors")))
    if priors.shape and "shape" in takes:
        chosen.setdefault("shape", ESTIMATE)
    later: dict[str, Any] = dict(zip(ADVICE_YEAR, advice_year(settings), strict=True))
    series, replaced = _with_catch_cv(series, settings.get("catch_cv"))
    model = kind(series, **chosen, **{key: later[key] for key in takes & later.keys()})
    if settings.keys() & later.keys() - takes:
        model = model.advising_on(*advice_year(settings))
    unused = _of_other_models(settings, name)
    return Job(
        model,
        engine=settings.get("engine", "pymc"),
        seed=settings.get("seed", DEFAULT_SEED),
        max_seconds=settings.get("max_seconds"),
        stock=settings.get("name"),
        findings=(*replaced, *unused, *_how_r_was_taken(priors, chosen.get("shape"))),
    )


def _of_other_models(settings: Mapping[str, Any], model: str) -> list[Finding]:
    """A warning for each setting that has no use once a model is built, and that this one lacks."""
    takes = {name: {one.name for one in fields(kind)} for name, kind in MODELS.items()}
    others = set().union(*takes.values()) - takes[model]
    names = [x.name for x in keywords(Options) if x.kinds == SourceKind.TO_MODEL]
    lacked = [name for name in names if name in settings and name.removeprefix("no_") in others]
    return unused_flags(settings, lacked, f"the {model} model has no such setting")


def _how_r_was_taken(priors: Priors, shape: str | float | None) -> list[Finding]:
    if priors.r is None:
        return []
    _, how = fmsy_from_r(priors.r, shape_prior(shape or FOX, priors.shape))
    if shape is not None:
        return [Finding.note("as_read", how)]
    return [
        Finding.warning(
            "assumption",
            f"{how} No shape was stated, so that is for Fox's. If r is Schaefer's, F_MSY is half "
            'as much: state shape = "schaefer", or fmsy in place of r.',
        )
    ]


def fit_record(fit: Fit) -> Origin:
    """Set down when the fit is made, so that a saved posterior outlives a change of default."""
    model = fit.model
    nuisance = getattr(model, "nuisance", None)
    by = "on an exact grid" if fit.engine == "exact" else f"by {fit.sampler}, seed {fit.seed}"
    priors: dict[str, PriorUsed] = {
        name: {
            "prior": str(choice.prior),
            "parameters": plain(choice.prior),
            "reason": choice.reason,
        }
        for name, choice in model.priors_used.items()
    }
    return {
        "description": f"the {model.name} model ({model.form}), fitted {by}",
        "model": model.name,
        "nuisance": nuisance,
        "natural_mortality": model.natural_mortality,
        "engine": fit.engine,
        "sampler": fit.sampler,
        "seed": fit.seed,
        "priors": priors,
        "versions": versions(),
    }
