"""A table of life histories: one stock a row, with the age-structured model's inputs."""

import math
from dataclasses import dataclass

import numpy as np

from decision.age_structured.model import CVS, LifeHistory
from melsy.options import Options, SourceKind, flag
from melsy.sources.readers.ages import AgeData
from melsy.sources.readers.recruits import with_recruits
from melsy.tables import Table
from priors.errors import InputError, check_range, located
from priors.findings import Finding

LIFE_HISTORY_COLUMNS = (*CVS, "spr_msy", "fmsy_position", "death_fraction")
_NEEDED_CVS = ("cv_process", "cv_abundance")  # a projection-model file does not hold them
_USUAL_POSITION = 0.1


@dataclass(frozen=True)
class ListedStock:
    """One row. If it cannot be used, `life` is None and `error` says why."""

    name: str
    tier: str | None = None
    life: LifeHistory | None = None
    ratio: float | None = None
    error: str | None = None


@dataclass(frozen=True)
class LifeHistories:
    name: str
    stocks: tuple[ListedStock, ...]
    findings: tuple[Finding, ...] = ()
    extra_cv: float = 0.0
    kind: SourceKind = SourceKind.LIFE_HISTORIES


def is_life_histories(table: Table) -> bool:
    return sum(table.find(name) is not None for name in LIFE_HISTORY_COLUMNS) >= 2


def read_life_histories(table: Table, fmsy_position: float | None = None) -> LifeHistories:
    """A bad row does not stop the others. `fmsy_position` replaces every row's f_msy."""
    columns = {name: table.require(name) for name in (*CVS, "spr_msy")}
    columns |= _either(table, "death_fraction", "natural_mortality", "m")
    if fmsy_position is None:
        columns |= _either(table, "fmsy_position", "fmsy")
    if ratio := table.find("ratio"):
        columns["ratio"] = ratio
    labels = (table.find("stock", "name") or table.find("species"), table.find("tier"))
    names, tiers = (table.texts(c) if c else [""] * len(table) for c in labels)
    stocks = []
    for row, tier in enumerate(tiers):
        name = names[row] or f"row {row + 1}"
        try:
            values = {key: table.number(column, row) for key, column in columns.items()}
            given = {key: value for key, value in values.items() if not math.isnan(value)}
            if fmsy_position is not None:
                given["fmsy_position"] = fmsy_position
            with located(table.where(row)):
                stocks.append(ListedStock(name, tier or None, _life(given), given.get("ratio")))
        except InputError as error:
            stocks.append(ListedStock(name, tier or None, error=f"{name}: {error}"))
    return LifeHistories(table.name, tuple(stocks), tuple(table.notes))


def from_projection(data: AgeData, options: Options) -> LifeHistories:
    """A projection-model file as it was read, as one stock."""
    return as_life_history(with_recruits(data, options.recruits), options)


def as_life_history(data: AgeData, options: Options) -> LifeHistories:
    """After Thompson (2009, section 5.2). Stocks of Tiers 1 to 3 all have such files."""
    if missing := [flag(name) for name in _NEEDED_CVS if getattr(options, name) is None]:
        raise InputError(
            f"{data.name}: this is a projection-model file, which has no distribution of F_MSY. "
            "For a limit from F40 and F35, give it to melsy tier 3. For melsy implied or "
            f"tradeoff, add {' and '.join(missing)}. --cv-process is 0.05 if selectivity changes "
            "at least once a decade, else 0.1; --cv-abundance is the CV of current spawning "
            "biomass."
        )
    with located(data.name):
        given = _projection_inputs(data, options)
        ratio = data.schedule.rate_at(0.4) / data.schedule.rate_at(0.35)
        stock = ListedStock(data.stock or data.name, None, _life(given), ratio)
    taken = ", ".join(f"{name} {value:.4g}" for name, value in given.items())
    notes = [
        Finding.note("as_read", f"{data.name}: the age-structured model's inputs are {taken}."),
        Finding.note(
            "as_read",
            f"{data.name}: F40 over F35 is {ratio:.3g}. The file does not give the stock's tier.",
        ),
    ]
    if options.fmsy_position is None:
        notes.append(
            Finding.warning(
                "assumption",
                f"f_msy was put at {_USUAL_POSITION} of its admissible range, as in the 2009 "
                "paper. The answer leans on that: try --fmsy-position 0.25.",
            )
        )
    return LifeHistories(data.name, (stock,), (*data.findings, *notes), kind=SourceKind.PROJECTION)


def _projection_inputs(data: AgeData, options: Options) -> dict[str, float]:
    ages, recruits, cvs = data.schedule, data.recruitments, options.given(*_NEEDED_CVS)
    if recruits is None or ages.maturity is None or ages.maturity.max() < 0.5:
        raise InputError("maturity never reaches 0.5, the age at which M is taken. Correct it.")
    if not (spawners := ages.females * ages.fecundity).any():
        raise InputError("there are no mature females in the numbers at age. Correct them.")
    return {
        # The CV that, acting on each age apart, gives the total its stated CV.
        "cv_management": float(cvs["cv_abundance"] * spawners.sum() / np.linalg.norm(spawners)),
        "cv_process": cvs["cv_process"],
        "cv_recruitment": float(recruits.std(ddof=1) / recruits.mean()),
        "spr_msy": 0.35,
        "natural_mortality": float(ages.mortality[0, np.argmax(ages.maturity >= 0.5)]),
        "fmsy_position": options.fmsy_position or _USUAL_POSITION,
    }


def _either(table: Table, usual: str, *other: str) -> dict[str, str]:
    found = {usual: table.find(usual), other[0]: table.find(*other)}
    if not any(found.values()):
        raise InputError(
            f"{table.name}: no column is named {usual!r} or {other[0]!r}. The columns are "
            f"{table.listing()}. Add one of the two."
        )
    return {name: column for name, column in found.items() if column}


def _life(given: dict[str, float]) -> LifeHistory:
    if missing := [name for name in (*CVS, "spr_msy") if name not in given]:
        raise InputError(f"{missing[0]} is empty; fill it in.")
    for pair in (("death_fraction", "natural_mortality"), ("fmsy_position", "fmsy")):
        if (count := sum(name in given for name in pair)) != 1:
            found = "are both filled in" if count else "are both empty"
            raise InputError(f"{' and '.join(pair)} {found}; give just one of them.")
    inputs = {name: value for name, value in given.items() if name != "ratio"}
    if (mortality := inputs.pop("natural_mortality", None)) is not None:
        check_range("natural_mortality", mortality, at_least=0.0101, at_most=2.3)
        inputs["death_fraction"] = -math.expm1(-mortality)
    return LifeHistory(**inputs) if "fmsy" in inputs else LifeHistory.at_position(**inputs)
