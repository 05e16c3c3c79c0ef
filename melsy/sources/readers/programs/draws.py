"""A table of draws, whoever wrote it: which columns to take, and what they are known to mean."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from melsy.options import Options
from melsy.sources.readers.programs import (
    jabba,
    names,
    stock_synthesis_draws,
    stock_synthesis_labels,
)
from melsy.sources.readers.programs.columns import Arrays, Columns
from melsy.sources.readers.programs.not_draws import (
    FEW_DRAWS,
    MOST_LISTED,
    mixed_rows,
    refuse_other_rows,
)
from melsy.sources.readers.programs.ofl import OflOptions, ofl_column
from melsy.sources.readers.programs.ordering import UNORDERED, arrange
from melsy.sources.readers.programs.summary_rows import without_summaries
from posteriors import diagnostics
from posteriors.draws import Draws, Rate
from posteriors.origin import Origin
from priors.errors import InputError, located
from priors.findings import Finding

_STOCKS = (
    *(kind + word for kind in ("stock", "species") for word in ("", "name", "id", "code")),
    *("stocks", "fishstock", "stockkeylabel", "stocklong", "assessid", "spp", "taxon"),
    *("commonname", "scientificname"),
)
# Biomass is taken only under a name that says it is the one that the rate applies to.
_ROLES = {
    "biomass": ("abcbiom", "biomass"),
    "status": ("status", "bbmsy", "btobmsy", "boverbmsy"),
    "process_sd": ("processsd",),
    "msy": ("msy",),
    "ofl": ("ofl",),
    "chain": ("chain", "chainid"),
    "iteration": ("iteration", "iter", "draw", "sample"),
    "weight": ("weight", "weights", "logweight"),
    "divergent": ("divergent", "diverging"),
    "depletion_at_msy": ("bmsyk",),
    "group": ("model", "scenario", "run"),
    "stock": _STOCKS,
    "year": ("year", "yr", "years", "season", "fishingyear", "assessmentyear", "projyear"),
}
_LABELS = ("chain", "group", "stock", "year")
_QUANTITIES = ("biomass", "status", "process_sd", "msy", "ofl")
_YIELD_RATIOS = ("lnfmsy2", "fmsy2", "logfmsyr", "fmsyr")
NOT_THE_STATUS = "was not taken for the status, since its year is not known. Give --status."
_SERIES_NAMES = {"catch", "landings", "cpue", "fishingyear", "obsc", "timec", "obsi", "timei"}
_A_YEAR = re.compile(r"x?(19|20)\d\d")


@dataclass(frozen=True)
class ColumnChoice:
    """The column for each role, and what else the names give away."""

    columns: Mapping[str, str]
    program: str | None = None
    rate: Rate | None = None
    year: int | None = None
    notes: Sequence[Finding] = field(default_factory=list)
    beside: Sequence[str] = ()


def holds_draws(columns: Sequence[str], options: Options) -> bool:
    """Whether a table has F_MSY or an OFL in it, and is not catches by year."""
    plain = {names.plain(name) for name in columns[:200]}
    if plain & {"year", "yr"} and (plain & {"catch", "landings", "logcatch"} or options.model):
        return False
    if options.column is not None or any(map(names.is_fmsy, columns)):
        return True
    if plain & {"year", "yr", "years", "season"}:
        return False
    # A series with no plain column of years is for the series reader to read, or to explain.
    is_series = plain & _SERIES_NAMES or sum(map(bool, map(_A_YEAR.fullmatch, plain))) > 5
    return not is_series or any("ofl" in name.lower() or "msy" in name.lower() for name in columns)


def read_draws(
    source: Columns,
    options: Options,
    program: str | None = None,
    known: Mapping[str, str] | None = None,
) -> Draws:
    """`known` gives the column for any role that a name alone would not earn."""
    with located(source.name):
        plan = _choose(source, options)
        plan = replace(plan, columns={**plan.columns, **(known or {})})
        by_name, mixed = _checked_rows(source, plan, options)
        if plan.program == "Stock Synthesis":
            plan = _of_stock_synthesis(plan, by_name, options)
        values = {role: by_name[c] for role, c in plan.columns.items() if c in by_name}
        draws = _assemble(values, plan, options)
    described = " ".join(filter(None, (program or plan.program, "draws in", source.name)))
    draws = draws.with_origin(description=described).with_origin(
        **stock_synthesis_labels.dated(plan.beside)
    )
    return draws.with_warnings(*mixed, *source.notes, *_cautions(draws))


def _choose(source: Columns, options: Options) -> ColumnChoice:
    try:
        fmsy, ofl = _fmsy_and_ofl(source, options)
    except InputError:
        refuse_other_rows(source, None)  # a better reason, where it holds
        raise
    plan = _plan(source.names, fmsy, options)
    return replace(plan, columns={**plan.columns, "ofl": ofl}) if ofl else plan


def _fmsy_and_ofl(source: Columns, options: Options) -> tuple[str, str | None]:
    """A table that is read for its OFL alone has that column in F_MSY's place too."""
    rates = [name for name in source.names if names.is_fmsy(name)]
    if stock_synthesis_labels.is_ofl(options.column) and not isinstance(options, OflOptions):
        (named,) = names.candidates(source.names, options.column)
        return _settle(source, names.candidates(source.names, None)), named
    if options.column is None and options.year and isinstance(options, OflOptions) and not rates:
        of_year = stock_synthesis_labels.roles(source.names, options.year)
        options = replace(options, column=of_year.get("ofl"))
    if (ofl := ofl_column(source.names, options)) is None:
        return _settle(source, names.candidates(source.names, options.column)), None
    return rates[0] if len(rates) == 1 else ofl, ofl


def _checked_rows(
    source: Columns, plan: ColumnChoice, options: Options
) -> tuple[Arrays, list[Finding]]:
    """The columns, once their rows are seen to be draws, and any doubt of that."""
    main = plan.columns["fmsy"]
    is_named = names.is_fmsy(main) or names.plain(main).startswith("ofl")
    if not (is_named or plan.columns.keys() & {"stock", "year"}):
        refuse_other_rows(source, main)
    by_name, below = without_summaries(_read(source, plan, options), main, source)
    mixed = [
        note
        for kind in ("stock", "year", "group")
        if (column := plan.columns.get(kind))
        for note in mixed_rows(kind, column, by_name[column])
    ]
    if by_name[main].size <= MOST_LISTED:
        refuse_other_rows(source, main)
    return by_name, [*below, *mixed]


def _read(source: Columns, plan: ColumnChoice, options: Options) -> Arrays:
    """In one pass, since the file may be large."""
    spare = {*stock_synthesis_draws.ONLY_FOR_REMARKS}
    if options.status is not None:
        spare |= {"spawning", "spawning_at_msy"}
    needed = {role: column for role, column in plan.columns.items() if role not in spare}
    wanted = dict.fromkeys(column for role, column in needed.items() if role not in _LABELS)
    labels = [column for role, column in needed.items() if role in _LABELS and column not in wanted]
    if plan.program == "Stock Synthesis":
        more = [column for column in plan.columns.values() if column not in labels]
        more += stock_synthesis_draws.evidence(plan.beside)
        with suppress(InputError):
            return source.read(list(dict.fromkeys(more)), labels)
    return source.read(list(wanted), labels)


def _of_stock_synthesis(plan: ColumnChoice, by_name: Arrays, options: Options) -> ColumnChoice:
    columns = {role: column for role, column in plan.columns.items() if column in by_name}
    sizes = stock_synthesis_draws.sizes_of(by_name)
    if alone := stock_synthesis_draws.why_only_the_ofl(columns, sizes, options):
        columns["fmsy"] = columns["ofl"]
    notes = [
        *plan.notes,
        *alone,
        *stock_synthesis_labels.year_remarks(plan.beside, sizes, plan.year, options),
        *stock_synthesis_labels.depletion_remarks(columns, sizes),
    ]
    if not columns.keys() & {"status", "spawning_at_msy"} and options.status is None:
        notes += stock_synthesis_labels.unused_status(plan.beside, plan.year)
    return replace(plan, columns=columns, notes=notes)


def is_yield_ratio(name: str, others: Sequence[str]) -> bool:
    """Whether this is the rate that Alaska's Tier 1 assessments apply to their ABC_biom."""
    return names.plain(name) in _YIELD_RATIOS and any("abc_biom" in o.lower() for o in others)


def _settle(source: Columns, found: list[str]) -> str:
    """One quantity saved both as itself and as its log is no ambiguity."""
    if len(found) == 2 and names.is_logged(found[0]) != names.is_logged(found[1]):
        natural, logged = sorted(found, key=names.is_logged)
        values = source.read(found, [])
        if np.allclose(values[natural], np.exp(values[logged].clip(max=700)), rtol=1e-3, atol=0):
            return natural
    if len(found) > 1:
        raise names.ambiguous(found)
    return found[0]


def _plan(all_names: Sequence[str], fmsy: str, options: Options) -> ColumnChoice:
    within = fmsy.rpartition("$")[0]
    beside = [name for name in all_names if name.rpartition("$")[0] == within]
    if beside.count(fmsy) > 1:
        raise InputError(f"two columns are named {fmsy!r}; rename or delete one.")
    short = {name: names.plain(name) for name in beside if not re.search(r"\d\]?$", name)}
    columns, notes = {"fmsy": fmsy}, []
    for role, aliases in _ROLES.items():
        matches = [name for alias in aliases for name in short if short[name] == alias]
        matches = [name for name in matches if name != fmsy or role in _QUANTITIES[3:]]
        if len(matches) > 1 and role in ("biomass", "status", "weight"):
            raise InputError(f"{names.listed(matches)} could each be the {role}; keep one.")
        if matches and not options.given("biomass", "status").get(role):
            columns[role] = matches[0]
    if columns.get("ofl") == fmsy and not isinstance(options, OflOptions):
        del columns["ofl"]
    for name in (columns[role] for role in ("fmsy", "status") if role in columns):
        if re.search(r"%|percent|pct", name, re.IGNORECASE):
            raise InputError(f"{name!r} is in per cent; write it as a fraction: 0.2 for 20%.")
    yield_ratio = is_yield_ratio(fmsy, beside)
    if "biomass" in columns and short[columns["biomass"]] == "abcbiom" and not yield_ratio:
        notes.append(
            Finding.warning(
                "left_out", f"{columns.pop('biomass')} was not used: it goes with a yield ratio."
            )
        )
    if "status" not in columns and options.status is None:
        notes += status_hint(beside)
    year = stock_synthesis_labels.advice_year(beside, options)
    labels = stock_synthesis_labels.roles(beside, year)
    if labels or stock_synthesis_labels.proxies(beside):
        labels = {role: label for role, label in labels.items() if label != fmsy}
        return ColumnChoice(labels | columns, "Stock Synthesis", None, year, notes, beside)
    if "depletion_at_msy" in columns and names.is_fmsy(fmsy):
        return ColumnChoice(columns, "JABBA", "fraction", None, notes)
    return ColumnChoice(columns, None, "fraction" if yield_ratio else None, None, notes)


def status_hint(others: Sequence[str]) -> list[Finding]:
    found = dict.fromkeys(name.partition("[")[0] for name in names.statuses(others))
    return (
        [Finding.warning("status_not_used", f"{names.listed(list(found)[-3:])} {NOT_THE_STATUS}")]
        if found
        else []
    )


def _assemble(values: Arrays, plan: ColumnChoice, options: Options) -> Draws:
    columns, notes = plan.columns, list(plan.notes)
    rows, chain, assumed = arrange(
        values["fmsy"].size, values.get("chain"), values.get("iteration"), options.burn_in or 0
    )
    values = {role: column[rows] for role, column in values.items()}
    taken = {role: f"column {columns[role]}" for role in ("fmsy", *_QUANTITIES) if role in values}
    main = "ofl" if columns.get("ofl") == columns["fmsy"] else "fmsy"
    with np.errstate(all="ignore"):
        if main == "ofl":  # read for the OFL alone, so F_MSY is only a placeholder
            values["fmsy"] = np.ones(rows.size)
            del taken["fmsy"]
        if names.is_logged(columns[main]):
            values[main] = np.exp(values[main])
            taken[main] += ", read as a natural log"
        taken |= stock_synthesis_draws.add_ratios(values, columns, options)
        if "weight" in values and names.is_logged(columns["weight"].lstrip(".")):
            values["weight"] = np.exp(values["weight"] - values["weight"].max())
    if "msy" in values and not np.all((values["msy"] > 0) & np.isfinite(values["msy"])):
        notes.append(
            Finding.warning(
                "left_out", f"{columns['msy']} was not used: some of its draws are not above 0."
            )
        )
        del values["msy"], taken["msy"]
    with located(f"column {columns['fmsy']!r}"):
        roles = (*_QUANTITIES, "depletion", "shape")
        others = {role: values[role] for role in roles if role in values}
        draws = Draws.from_arrays(
            values["fmsy"], weight=values.get("weight"), chain=chain, **others
        )
        _refuse_a_constant(draws, main)
    if "weight" in values:
        taken["weight"] = f"column {columns['weight']}"
    origin: Origin = {"taken": taken, "mcse_is_lower_bound": UNORDERED in assumed}
    if "divergent" in values:
        origin["divergences"] = int(np.count_nonzero(values["divergent"]))
    draws = draws.replace(rate=plan.rate, year=plan.year, origin=origin)
    if plan.program == "JABBA":
        draws = jabba.with_shape(draws, values["depletion_at_msy"])
    return draws.with_warnings(*notes, *assumed)


def _refuse_a_constant(draws: Draws, name: str) -> None:
    if np.ptp(draws[name][draws.weights > 0]) == 0:
        raise InputError(
            f"every draw is {draws[name][0]:g} ({len(draws):,} in all), which would give no "
            "buffer. It was fixed or not computed in that run, or this is a point estimate: "
            "run MCMC with it, or give --fmsy with --fmsy-cv."
        )


def _cautions(draws: Draws) -> list[Finding]:
    found = []
    if len(draws) < FEW_DRAWS:
        found.append(
            Finding.warning(
                "sampling", f"There are only {len(draws)} draws, too few to trust a harmonic mean."
            )
        )
    name, label = ("fmsy", "F_MSY") if np.ptp(draws["fmsy"]) else ("ofl", "the OFL")
    if (r_hat := diagnostics.r_hat(draws, name)) and r_hat > diagnostics.MOST_R_HAT:
        parts = "chains" if draws["chain"].any() else "two halves of the chain"
        found.append(
            Finding.serious(
                "not_converged",
                f"The {parts} disagree: R-hat of {label} is {r_hat:.3f}, above "
                f"{diagnostics.MOST_R_HAT}. Run longer, or drop unmarked warm-up with --burn-in.",
            )
        )
    if (divergent := draws.origin.get("divergences", 0)) > diagnostics.MOST_DIVERGENT * len(draws):
        found.append(
            Finding.warning(
                "not_converged", f"{divergent:,} draws diverged. Sample again with smaller steps."
            )
        )
    return found
