"""The notes under a result: its source, priors, sampling and model."""

from collections.abc import Mapping, Sequence
from typing import Any

from melsy.text.digits import number
from melsy.text.summary import Grid
from posteriors.diagnostics import Diagnostics
from priors.defaults import STATED
from priors.errors import some_of
from priors.findings import Finding

_ROLES = {"fmsy": "F_MSY", "msy": "MSY", "ofl": "OFL", "process_sd": "Process error"}
_PROFILE = (
    " That repeats the 1996 paper, but tends to put F_MSY too high: for advice, write "
    'nuisance = "integrate" in a stock file.'
)


def prior_grids(origin: Mapping[str, Any]) -> list[Grid]:
    def whence(name: str, reason: str) -> str:
        if reason == STATED:
            return STATED
        mortality = origin.get("natural_mortality")
        return f"from M {mortality:.3g}" if name == "fmsy" and mortality else "default"

    priors = origin.get("priors", {}).items()
    rows = [(name, used["prior"], whence(name, used["reason"])) for name, used in priors]
    return [Grid("", ("Prior", "", ""), rows, labels=3)] if rows else []


def priors_note(origin: Mapping[str, Any]) -> str:
    priors = origin.get("priors", {})
    stated = [name for name, used in priors.items() if used["reason"] == STATED]
    if len(stated) == len(priors):
        return "Every prior was stated." if priors else ""
    mortality = origin.get("natural_mortality") if "fmsy" not in stated else None
    from_m = f", with F_MSY's from M {mortality:.3g}" if mortality else ""
    if stated:
        return f"Priors were stated for {some_of(stated)}; the rest are the defaults{from_m}."
    return f"The priors are the defaults{from_m}."


def source_note(origin: Mapping[str, Any]) -> str:
    """Where the draws came from, and which of a file's rows or columns were taken."""
    found = origin.get("taken", {}).items()
    taken = "".join(f" {_ROLES.get(role, role.capitalize())}: {where}." for role, where in found)
    caution = _PROFILE if origin.get("nuisance") == "profile" else ""
    return f"From {origin.get('description', 'the draws given')}.{taken}{caution}"


def describe(diagnostics: Diagnostics) -> str:
    if diagnostics.draws is None:
        return "Computed by quadrature, so there is no Monte Carlo error."
    effective = number(diagnostics.ess, digits=2)
    parts = [f"{diagnostics.draws:,} draws; effective sample size of F_MSY {effective}"]
    if diagnostics.r_hat is not None:
        parts.append(f"R-hat {diagnostics.r_hat:.3f}")
    if diagnostics.pareto_k is not None:
        parts.append(f"importance weights' Pareto k {diagnostics.pareto_k:.2f}")
    elif diagnostics.divergences is not None:
        parts.append(f"{diagnostics.divergences:,} divergent")
    return "; ".join(parts) + "."


FOX_NOTE = (
    "Fox is for the same variance of yield about the Fox curve, with any --extra-cv. Its ara is on "
    "the scale of a posterior's; the 2009 model's is not, since its own curve is very flat."
)
REGRESSION_NOTE = (
    "The regression is the 2009 paper's shortcut (its Eq. 4). Outside counts the inputs that lie "
    "outside the cases it was fitted to; --json names them."
)


def model_note(model: str, includes: Sequence[str]) -> str:
    return f"Model: the {model}. Uncertain: {', '.join(includes)}."


def counted(median: dict[str, Any]) -> str:
    answered = median["stocks"] - median["unanswered"]
    return f"{answered} of {median['stocks']}" if median["unanswered"] else str(answered)


def extrapolation_warning(rows: Sequence[Any]) -> list[Finding]:
    """How many stocks lie outside the regression's range, on each input."""
    names = dict.fromkeys(name for row in rows for name in row.outside_regression)
    counts = {n: len({r.stock for r in rows if n in r.outside_regression}) for n in names}
    listed = ", ".join(f"{name} ({count})" for name, count in counts.items())
    warning = Finding.warning(
        "extrapolated",
        f"The regression is extrapolated. Stocks outside its range, by input: {listed}.",
    )
    return [warning] if counts else []
