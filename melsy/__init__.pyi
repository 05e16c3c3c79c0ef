# Written by tests/stub.py.
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypedDict, Unpack

from melsy import charts
from melsy.commands.batch.summary import Batch
from melsy.methods.derby.result import Derby
from melsy.methods.halibut.result import FilteredStock
from melsy.methods.prices.result import Prices
from melsy.methods.rebuild.result import Rebuilding
from melsy.methods.vulnerability.result import Vulnerability
from melsy.options.source import Options
from melsy.options.values import (
    Folder,
    Frame,
    Names,
    Numbers,
    Place,
    Roles,
    Rule,
    Rules,
    Tabular,
    Years,
)
from melsy.results.advise import Advice
from melsy.results.check import Check
from melsy.results.compare import Comparison
from melsy.results.elicit import Elicited
from melsy.results.example import Examples
from melsy.results.history import AssessmentHistory
from melsy.results.implied import ImpliedAversion
from melsy.results.multiyear import Multiyear
from melsy.results.pstar import PStar
from melsy.results.scenarios import Scenarios
from melsy.results.simulate import Simulation
from melsy.results.tier import TierAdvice
from melsy.results.tradeoff import Tradeoff
from melsy.results.value import Value
from melsy.results.value_quota import QuotaValue
from melsy.sources.trust import UntrustedFit
from posteriors.draws import Draws
from posteriors.fitting import Progress
from priors.errors import InputError
from priors.findings import Finding
from priors.statements import Priors

__version__: str
__all__ = [
    "Finding",
    "InputError",
    "Options",
    "UntrustedFit",
    "advise",
    "batch",
    "charts",
    "check",
    "compare",
    "derby",
    "elicit",
    "example",
    "fit",
    "halibut",
    "history",
    "implied",
    "model",
    "multiyear",
    "pool",
    "prices",
    "pstar",
    "rebuild",
    "scenarios",
    "simulate",
    "tier",
    "tradeoff",
    "value",
    "vulnerability",
]

class _Source(TypedDict, total=False):
    fmsy: float | None
    fmsy_cv: float | None
    name: str | None
    units: str | None
    model: Literal["varying-rate", "catch-driven", "constant-rate"] | None
    engine: Literal["pymc", "nuts", "exact"] | None
    shape: str | float | None
    priors: Priors | Mapping[str, Any] | None
    timing: float | Mapping[str, float] | None
    nuisance: Literal["profile", "integrate"] | None
    catch_log_sd: float | None
    catch_cv: float | None
    year: int | None
    interim_catch: Numbers
    last_catch: float | None
    index: Tabular
    se: Tabular
    use: Roles
    sheet: str | None
    column: str | None
    burn_in: int | None
    biomass: float | None
    status: float | None
    natural_mortality: float | None
    rate: Literal["fraction", "instantaneous"] | None
    extra_cv: float | None
    weights: Numbers
    no_process_error: bool
    fmsy_position: float | None
    cv_process: float | None
    cv_abundance: float | None
    recruits: Literal["female", "both"] | None
    seed: int | None
    force: bool
    max_seconds: float | None
    region: str | None
    no_model_error: bool
    uncertainty: Literal["fmsy", "assessment", "whole"] | None
    history: Tabular
    history_sd: float | None
    years_ahead: int | None

def advise(
    source: Any = ...,
    *,
    ara: float | None = ...,
    rra: float | None = ...,
    p_star: float | None = ...,
    out: Folder = ...,
    options: Options = ...,
    progress: Progress = ...,
    **shared: Unpack[_Source],
) -> Advice: ...
def batch(
    source: Any,
    *,
    out: Place,
    ara: float | None = ...,
    rra: float | None = ...,
    figures: bool = ...,
    workers: int | None = ...,
    scheduler: str | None = ...,
    options: Options = ...,
    progress: Progress = ...,
    **shared: Unpack[_Source],
) -> Batch: ...
def check(
    source: Any = ...,
    *,
    peels: int = ...,
    ara: float | None = ...,
    rra: float | None = ...,
    out: Folder = ...,
    options: Options = ...,
    progress: Progress = ...,
    **shared: Unpack[_Source],
) -> Check: ...
def compare(
    source: Any = ...,
    *,
    ara: float | None = ...,
    rra: float | None = ...,
    rule: Rules = ...,
    out: Folder = ...,
    options: Options = ...,
    progress: Progress = ...,
    **shared: Unpack[_Source],
) -> Comparison: ...
def derby(
    table: str | PathLike[str] | Frame | Mapping[str, Any],
    *,
    quota: float,
    daily_limit: float | None = ...,
    trip_limit: float | None = ...,
    threshold: float | None = ...,
    after: Literal["close", "discard"] = ...,
    order: Literal["derby", "calendar"] = ...,
    price: float | None = ...,
    scale: float = ...,
    sheet: str | None = ...,
    out: Folder = ...,
) -> Derby: ...
def elicit(
    *, chance: float | None = ..., payment: float | None = ..., ara: float | None = ...
) -> Elicited: ...
def example(name: str | None = ..., directory: Folder = ...) -> Examples: ...
def fit(
    source: Any = ...,
    output: Folder = ...,
    *,
    options: Options = ...,
    progress: Progress = ...,
    **shared: Unpack[_Source],
) -> Draws: ...
def halibut(
    table: str | PathLike[str] | Frame | Mapping[str, Any],
    *,
    elasticity: float | None = ...,
    cv: float | None = ...,
    discount_rate: float = ...,
    sheet: str | None = ...,
    out: Folder = ...,
) -> FilteredStock: ...
def history(
    table: str | PathLike[str] | Frame | Mapping[str, Any],
    *,
    horizon: int | None = ...,
    region: str | None = ...,
    output: Folder = ...,
    sheet: str | None = ...,
    seed: int | None = ...,
    force: bool = ...,
    out: Folder = ...,
    progress: Progress = ...,
) -> AssessmentHistory: ...
def implied(
    source: Any = ...,
    *,
    ratio: float | None = ...,
    abc: float | None = ...,
    ofl: float | None = ...,
    limit: Literal["ofl", "mean", "median", "neutral"] = ...,
    cv: float | None = ...,
    where: Names = ...,
    ara: float | None = ...,
    p_star: float | None = ...,
    elasticities: bool = ...,
    cap: float | None = ...,
    out: Folder = ...,
    options: Options = ...,
    progress: Progress = ...,
    **shared: Unpack[_Source],
) -> ImpliedAversion: ...
def model(source: Any, *, options: Options = ..., **shared: Unpack[_Source]) -> Any: ...
def multiyear(
    source: Any = ...,
    *,
    years: int = ...,
    abc: float | None = ...,
    bmsy: float | None = ...,
    growth: Numbers = ...,
    cv: Numbers = ...,
    process_sd: float | None = ...,
    policy: Literal["mid-atlantic", "mid-atlantic-2019", "mid-atlantic-2019-atypical"] = ...,
    status: Numbers = ...,
    out: Folder = ...,
    fmsy: float | None = ...,
    fmsy_cv: float | None = ...,
    name: str | None = ...,
    units: str | None = ...,
    model: Literal["varying-rate", "catch-driven", "constant-rate"] | None = ...,
    engine: Literal["pymc", "nuts", "exact"] | None = ...,
    shape: str | float | None = ...,
    priors: Priors | Mapping[str, Any] | None = ...,
    timing: float | Mapping[str, float] | None = ...,
    nuisance: Literal["profile", "integrate"] | None = ...,
    catch_log_sd: float | None = ...,
    catch_cv: float | None = ...,
    year: int | None = ...,
    interim_catch: Numbers = ...,
    last_catch: float | None = ...,
    index: Tabular = ...,
    se: Tabular = ...,
    use: Roles = ...,
    sheet: str | None = ...,
    column: str | None = ...,
    burn_in: int | None = ...,
    biomass: float | None = ...,
    natural_mortality: float | None = ...,
    rate: Literal["fraction", "instantaneous"] | None = ...,
    extra_cv: float | None = ...,
    weights: Numbers = ...,
    no_process_error: bool = ...,
    fmsy_position: float | None = ...,
    cv_process: float | None = ...,
    cv_abundance: float | None = ...,
    recruits: Literal["female", "both"] | None = ...,
    seed: int | None = ...,
    force: bool = ...,
    max_seconds: float | None = ...,
    region: str | None = ...,
    no_model_error: bool = ...,
    uncertainty: Literal["fmsy", "assessment", "whole"] | None = ...,
    history: Tabular = ...,
    history_sd: float | None = ...,
    years_ahead: int | None = ...,
    options: Options = ...,
    progress: Progress = ...,
) -> Multiyear: ...
def pool(
    sources: Sequence[Any],
    output: Folder = ...,
    *,
    weights: Numbers,
    fmsy: float | None = ...,
    fmsy_cv: float | None = ...,
    name: str | None = ...,
    units: str | None = ...,
    model: Literal["varying-rate", "catch-driven", "constant-rate"] | None = ...,
    engine: Literal["pymc", "nuts", "exact"] | None = ...,
    shape: str | float | None = ...,
    priors: Priors | Mapping[str, Any] | None = ...,
    timing: float | Mapping[str, float] | None = ...,
    nuisance: Literal["profile", "integrate"] | None = ...,
    catch_log_sd: float | None = ...,
    catch_cv: float | None = ...,
    year: int | None = ...,
    interim_catch: Numbers = ...,
    last_catch: float | None = ...,
    index: Tabular = ...,
    se: Tabular = ...,
    use: Roles = ...,
    sheet: str | None = ...,
    column: str | None = ...,
    burn_in: int | None = ...,
    biomass: float | None = ...,
    status: float | None = ...,
    natural_mortality: float | None = ...,
    rate: Literal["fraction", "instantaneous"] | None = ...,
    extra_cv: float | None = ...,
    no_process_error: bool = ...,
    fmsy_position: float | None = ...,
    cv_process: float | None = ...,
    cv_abundance: float | None = ...,
    recruits: Literal["female", "both"] | None = ...,
    seed: int | None = ...,
    force: bool = ...,
    max_seconds: float | None = ...,
    region: str | None = ...,
    no_model_error: bool = ...,
    uncertainty: Literal["fmsy", "assessment", "whole"] | None = ...,
    history: Tabular = ...,
    history_sd: float | None = ...,
    years_ahead: int | None = ...,
    options: Options = ...,
    progress: Progress = ...,
) -> Draws: ...
def prices(
    table: str | PathLike[str] | Frame | Mapping[str, Any],
    *,
    lead: str | None = ...,
    independent: Names = ...,
    instrument: bool = ...,
    coefficients: Tabular = ...,
    base_year: int | None = ...,
    sheet: str | None = ...,
    out: Folder = ...,
) -> Prices: ...
def pstar(
    source: Any = ...,
    *,
    p_star: float | None = ...,
    abc: float | None = ...,
    ofl: float | None = ...,
    cv: float | None = ...,
    distribution: Literal["lognormal", "normal"] | None = ...,
    policy: Literal[
        "mid-atlantic",
        "mid-atlantic-2019",
        "mid-atlantic-2019-atypical",
        "pacific",
        "ices",
        "hanselman",
    ]
    | None = ...,
    category: int | None = ...,
    sigma: float | None = ...,
    years_since: float | None = ...,
    depletion: float | None = ...,
    rule: Literal["40-10", "25-5"] | None = ...,
    cv_method: Literal["last", "mean", "last3", "series", "kalman"] | None = ...,
    group: str | None = ...,
    overages: int | None = ...,
    years: int | None = ...,
    margin: float | None = ...,
    percentile: float | None = ...,
    out: Folder = ...,
    options: Options = ...,
    progress: Progress = ...,
    **shared: Unpack[_Source],
) -> PStar: ...
def rebuild(
    table: str | PathLike[str] | Frame | Mapping[str, Any],
    *,
    target: float | None = ...,
    years: int | None = ...,
    column: str | None = ...,
    draws: int | None = ...,
    seed: int = ...,
    sheet: str | None = ...,
    out: Folder = ...,
) -> Rebuilding: ...
def scenarios(
    source: Any = ...,
    *,
    catch: Numbers = ...,
    max_change: float | None = ...,
    years: int = ...,
    ara: float | None = ...,
    rra: float | None = ...,
    process_sd: float | None = ...,
    rule: Rules = ...,
    out: Folder = ...,
    options: Options = ...,
    progress: Progress = ...,
    **shared: Unpack[_Source],
) -> Scenarios: ...
def simulate(
    source: Any = ...,
    *,
    ara: float | None = ...,
    rra: float | None = ...,
    rule: Rule = ...,
    multipliers: Numbers = ...,
    years: int = ...,
    draws: int | None = ...,
    assessment_cv: float = ...,
    autocorrelation: float = ...,
    implementation_cv: float = ...,
    interval: int = ...,
    relative_to: Literal["msy", "rule"] = ...,
    process_sd: float | None = ...,
    recruitment_sd: float | None = ...,
    stock: str | None = ...,
    out: Folder = ...,
    options: Options = ...,
    progress: Progress = ...,
    **shared: Unpack[_Source],
) -> Simulation: ...
def tier(
    number: int,
    source: Any = ...,
    *,
    rule: Literal["current", "1996", "1990", "crab"] = ...,
    f40: float | None = ...,
    f35: float | None = ...,
    f30: float | None = ...,
    b40: float | None = ...,
    bmsy: float | None = ...,
    spawning_biomass: float | None = ...,
    recruitment: float | None = ...,
    spawning_month: float | None = ...,
    sea_lion: bool = ...,
    depletion: float | None = ...,
    group: str | None = ...,
    years: Years = ...,
    mean_catch: float | None = ...,
    recent_catch: Numbers = ...,
    cv: float | None = ...,
    p_star: float | None = ...,
    gamma: float | None = ...,
    mating_delay: float | None = ...,
    draws: int | None = ...,
    out: Folder = ...,
    flags: Options = ...,
    progress: Progress = ...,
    **shared: Unpack[_Source],
) -> Advice | TierAdvice: ...
def tradeoff(
    source: Any = ...,
    *,
    ara: Numbers = ...,
    rra: Numbers = ...,
    years: int | None = ...,
    cv: float | None = ...,
    where: Names = ...,
    cap: float | None = ...,
    out: Folder = ...,
    options: Options = ...,
    progress: Progress = ...,
    **shared: Unpack[_Source],
) -> Tradeoff: ...
def value(
    source: Any = ...,
    *,
    ara: float | None = ...,
    rra: float | None = ...,
    price: float | None = ...,
    msy: float | None = ...,
    surveys: Numbers = ...,
    survey_cv: Numbers = ...,
    survey_index: str | None = ...,
    catch: float | None = ...,
    process_sd: float | None = ...,
    horizon: int | None = ...,
    stock_sd: float | None = ...,
    out: Folder = ...,
    options: Options = ...,
    progress: Progress = ...,
    **shared: Unpack[_Source],
) -> Value | QuotaValue: ...
def vulnerability(
    table: str | PathLike[str] | Frame | Mapping[str, Any],
    *,
    sheet: str | None = ...,
    out: Folder = ...,
) -> Vulnerability: ...
