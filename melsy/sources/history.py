"""The error between assessments: fitted to a file of them, or read from a saved answer."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from melsy.sources.paths import locate
from melsy.sources.readers.history.reader import Past, read_past
from melsy.sources.tables import TableSource
from melsy.sources.trust import FORCED, UntrustedFit, untrusted
from melsy.tables import read_text
from melsy.tables.text import decode, find_encoding, read_bytes
from melsy.text.history import describe_sampling, doubts_of, fit_remarks, reading_remarks
from melsy.text.plain import JSON_FORMAT, findings_in_json, plain
from posteriors.assessments.fit import ErrorFit, fit_errors
from posteriors.diagnostics import Diagnostics
from posteriors.settings import DEFAULT_SEED, Progress, check_seed, quiet
from priors.errors import InputError, check_range, located
from priors.findings import Finding
from priors.regions import WORLD, region_named

HISTORY_FORMAT = 1  # of a saved answer


@dataclass(frozen=True)
class Sigmas:
    """Each stock's sigma, and `pooled` for any other stock. `name` is the file's.

    The `unmeasured` stocks have their group's figure. Those `of_ofl` have the OFL's own error,
    which holds that of the fishing rate as well as that of biomass.
    """

    by_stock: Mapping[str, float]
    pooled: float
    name: str
    findings: tuple[Finding, ...] = ()
    unmeasured: frozenset[str] = frozenset()
    of_ofl: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Measured:
    past: Past
    fit: ErrorFit
    findings: tuple[Finding, ...]


class UntrustedHistory(UntrustedFit):
    """A fit to past assessments that failed its checks."""

    def __init__(self, name: str, problems: Sequence[str], diagnostics: Diagnostics) -> None:
        RuntimeError.__init__(self, name, problems, diagnostics)
        self.name, self.problems, self.diagnostics = name, tuple(problems), diagnostics

    def __str__(self) -> str:
        verdict = f"the fit to {self.name} cannot be trusted, so it gives no sigma."
        remedy = "Look for a stock whose series change in unit or measure, and fit without it."
        way_out = "To go on regardless, add --force."
        sampling = describe_sampling(self.diagnostics)
        return "\n".join([verdict, *self.problems, remedy, sampling, way_out])

    def to_dict(self) -> dict[str, Any]:
        found = findings_in_json(untrusted(self.problems))
        return {"format": JSON_FORMAT, "diagnostics": plain(self.diagnostics), **found}


def measure(
    given: TableSource,
    *,
    region: str | None = None,
    sheet: str | None = None,
    seed: int = DEFAULT_SEED,
    force: bool = False,
    progress: Progress = quiet,
) -> Measured:
    """Read past assessments and fit them. `region` is for the stocks that have no group."""
    fallback, seed = WORLD if region is None else region_named(region).name, check_seed(seed)
    if is_saved(given):
        raise InputError(
            f"{given}: this is JSON, and no table of past assessments. If it is a saved answer, "
            "give it to another command, as --history."
        )
    past = read_past(locate(given) if isinstance(given, str | os.PathLike) else given, sheet=sheet)
    group_of = {one.stock: past.groups.get(one.stock, fallback) for one in past.records}
    fit = fit_errors(past.records, group_of, seed=seed, progress=progress)
    if fit.problems and not force:
        raise UntrustedHistory(past.source["description"], fit.problems, fit.diagnostics)
    warnings = (*fit_remarks(fit), *reading_remarks(past.records), *past.notes)
    return Measured(past, fit, (*untrusted(fit.problems, FORCED), *warnings))


def read_sigmas(
    given: Any,
    *,
    region: str | None = None,
    seed: int = DEFAULT_SEED,
    force: bool = False,
    progress: Progress = quiet,
) -> Sigmas:
    """From past assessments, which are fitted; a saved answer; or a result of `melsy.history`.

    Where `region` is one of several groups among the stocks, `pooled` is that group's.
    """
    if hasattr(given, "history_format"):
        return _from_answer(given.to_dict(), given.source["description"], region, force)
    if is_saved(given):
        return _from_saved(locate(given), region, force)
    found = measure(given, region=region, seed=seed, force=force, progress=progress)
    fit = found.fit
    sigmas = Sigmas(
        by_stock={stock: fit.sigma(stock).median for stock in fit.group_of},
        pooled=fit.pooled_sigma().median,
        name=found.past.source["description"],
        findings=untrusted(fit.problems, FORCED),
        unmeasured=frozenset(fit.group_of) - frozenset(fit.fitted),
        of_ofl=frozenset(record.stock for record in found.past.records if record.is_of_ofl),
    )
    groups = {group: fit.group_sigma(group).median for group in fit.groups}
    return _for_region(_with_doubts(sigmas, fit.estimate("persistence").median), groups, region)


def is_saved(given: Any) -> bool:
    """Whether this is a file of JSON. A shell may have saved it as UTF-16."""
    if not isinstance(given, str | os.PathLike):
        return False
    head = read_bytes(locate(given), 64)
    return decode(head, find_encoding(head)).lstrip().startswith("{")


def _from_saved(path: Path, region: str | None, force: bool) -> Sigmas:
    again = "Save it again, with melsy history FILE -o FILE.json."
    try:
        answer = json.loads(read_text(path))
        version = answer.get("history_format")
        if version is None:
            raise InputError(f"{path.name}: this is not an answer of melsy history. {again}")
        if version > HISTORY_FORMAT:
            raise InputError(f"{path.name}: a later melsy saved this. Upgrade melsy. Or: {again}")
        with located(path.name):
            return _from_answer(answer, path.name, region, force)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path.name}: this is damaged or cut short ({fault}). {again}") from None


def _from_answer(answer: Mapping[str, Any], name: str, region: str | None, force: bool) -> Sigmas:
    rows, problems = answer["rows"], answer["problems"]
    if problems and not force:
        found = answer["diagnostics"]
        found |= {"r_hat": found["r_hat"] or math.inf}  # JSON has no infinity
        raise UntrustedHistory(name, problems, Diagnostics(**found))
    sigmas = Sigmas(
        by_stock={row["stock"]: _sigma(row, row["stock"]) for row in rows},
        pooled=_sigma(answer["pooled"], "all stocks"),
        name=name,
        findings=untrusted(problems, FORCED),
        unmeasured=frozenset(row["stock"] for row in rows if not row["revisions"]),
        of_ofl=frozenset(row["stock"] for row in rows if row["quantity"] == "ofl"),
    )
    groups = {one["group"]: _sigma(one, one["group"]) for one in answer["groups"]}
    return _for_region(_with_doubts(sigmas, answer["pooled"]["persistence"]), groups, region)


def _sigma(entry: Mapping[str, Any], whose: str) -> float:
    return check_range(f"the sigma of {whose}", entry["sigma"], above=0)


def _with_doubts(sigmas: Sigmas, persistence: float) -> Sigmas:
    doubts = list(doubts_of(sigmas.by_stock, persistence))
    if len(sigmas.unmeasured) == len(sigmas.by_stock):
        doubts.append(
            Finding.warning(
                "assumption",
                "no two of its assessments can be compared, so its sigma is only the default. "
                "Run melsy history on them to see why.",
            )
        )
    named = (doubt.about(sigmas.name) for doubt in doubts)
    return replace(sigmas, findings=(*sigmas.findings, *named))


def _for_region(sigmas: Sigmas, groups: Mapping[str, float], region: str | None) -> Sigmas:
    own = WORLD if region is None else region_named(region).name
    if own not in groups or own == WORLD or len(groups) == 1:
        return sigmas
    note = Finding.note(
        "assumption",
        f"{sigmas.name}: a stock that is not in it gets the sigma of its {own} stocks.",
    )
    return replace(sigmas, pooled=groups[own], findings=(*sigmas.findings, note))
